"""The pieces of a pier's page, in the current language, and its style for screen and A4."""

import base64
import io
import re
from collections.abc import Iterable
from html import escape

import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from seisrel_core.output.display import table_html
from seisrel_core.output.language import current, retold

CSS = """
li, h1 { overflow-wrap: anywhere; }
.verdict { border: 2px solid #1b1b1b; padding: 0 1rem; }
.verdict strong { display: block; font-size: 1.25em; }
.fails { font-weight: bold; color: #a33c00; }
.word { white-space: nowrap; }
:lang(ja) { line-break: strict; }
@page { size: A4; margin: 16mm 16mm 18mm;
        @bottom-center { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
@media print {
  body { font-size: 9.5pt; line-height: 1.35; max-width: none; padding: 0; }
  h1 { margin-top: 0; }
  h2 { margin: 1rem 0 0.5rem; padding-top: 0.6rem; }
  h3 { margin: 0.8rem 0 0.4rem; }
  p, figure { margin: 0.5rem 0; }
  h2, h3, summary, p:has(+ table), p:has(+ figure) { break-after: avoid; }
  p, figure, tr, li, .verdict, .inputs, table:not(:has(tr:nth-child(21))) { break-inside: avoid; }
  img { zoom: 0.66; max-height: 330mm; object-fit: contain; object-position: left; }
  table { display: table; font-size: 8pt; margin: 0.6rem 0; }
  th, td { padding: 0.06rem 0.4rem; }
  figcaption, .quiet { font-size: 8.5pt; }
  a, summary { color: inherit; text-decoration: none; }
  summary { font-weight: bold; list-style: none; }
  details::details-content { content-visibility: visible; display: contents; }
  .inputs { columns: 2; }
  .inputs table { font-size: 7pt; margin: 0; width: 100%; }
  .inputs td + td { overflow-wrap: anywhere; }
  .screen-only, .notice a, summary:has(+ h3) { display: none; }
}
"""
_DPI = 150
_USERS_TEXT = ("inputs", "records")
# A line of Japanese can break anywhere, so a crowded table would stand short words on end.
_JAPANESE_WORD = re.compile(r"<(t[dh])>(?=[ぁ-鿿]{1,8}<)")


def table(name: str, found: pd.DataFrame) -> str:
    """Tables are made in English, for their CSV files. `name` is the context of their words."""
    if current() != "en":
        found = found.rename(columns=lambda heading: retold(heading, name))
    if name in _USERS_TEXT:
        return table_html(found)
    if current() != "en":
        found = found.map(lambda cell: retold(cell, name) if isinstance(cell, str) else cell)
    fails = retold("FAILS")
    html = table_html(found).replace(f"<td>{fails}</td>", f'<td class="fails">{fails}</td>')
    return _JAPANESE_WORD.sub(r'<\1 class="word">', html)


def sheets(number: int, title: str, body: Iterable[str]) -> str:
    """A part that starts a sheet, and has its title atop each. The title must not be a user's."""
    top = f'@top-right {{ content: "{title}"; font: 8pt system-ui, embedded, sans-serif; }}'
    style = f"<style>@page part{number} {{ {top} }}</style>"
    start = f'<section style="page: part{number}">'
    return "\n".join([style, start, heading(2, title), *body, "</section>"])


def paragraph(text: str) -> str:
    return f"<p>{escape(text, quote=False)}</p>"


def heading(level: int, text: str) -> str:
    return f"<h{level}>{escape(text, quote=False)}</h{level}>"


def bullets(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def picture(figure: Figure, caption: str) -> str:
    encoded = base64.b64encode(_png(figure)).decode()
    return (
        f'<figure><img src="data:image/png;base64,{encoded}" alt="{escape(caption)}" '
        f'width="{figure.get_figwidth() * 120:.0f}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def _png(figure: Figure) -> bytes:
    """`savefig` would walk through the figure twice."""
    figure.set_dpi(_DPI)
    pixels, size = figure.canvas.print_to_buffer()  # type: ignore[attr-defined]
    buffer = io.BytesIO()
    Image.frombytes("RGBA", size, pixels).convert("RGB").save(buffer, "png", compress_level=3)
    return buffer.getvalue()

"""A table that the reader can sort and filter, written row by row. It is whole without scripts."""

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

from seisrel_core.output.language import tr

PAGE_ROWS = 50
CSS = """
.sortable th { cursor: pointer; vertical-align: bottom; }
.sortable th button { font: inherit; color: inherit; background: none; border: 0; padding: 0;
                      text-align: left; cursor: inherit; }
.sortable th button::after { content: "\\a0↕"; color: #888; }
.sortable th[aria-sort=ascending] button::after { content: "\\a0↑"; color: inherit; }
.sortable th[aria-sort=descending] button::after { content: "\\a0↓"; color: inherit; }
.tools:not([hidden]) { display: flex; flex-wrap: wrap; gap: 0.5rem; align-items: center; }
.tools input, .tools button { font: inherit; padding: 0.25rem 0.6rem; }
"""


def cell(text: str, sort: float | None = None) -> str:
    """`sort` is what the cell is ordered by, where `text` is rounded or is more than a number."""
    return f"<td>{escape(text)}" if sort is None else f'<td data-sort="{sort:.9g}">{escape(text)}'


def sortable_table(headings: Iterable[str], rows: Iterable[str]) -> Iterator[str]:
    """The HTML in pieces. A row is its cells joined. The page needs `CSS`, and `script()` last."""
    search = escape(tr("Filter the rows"))
    yield (
        "<noscript><style>.sortable tr[hidden] { display: table-row; }</style></noscript>"
        f'<p class="tools" hidden><input type="search" placeholder="{search}" '
        f'aria-label="{search}"><button>{tr("Previous")}</button><button>{tr("Next")}</button>'
        f'<output></output></p><table class="sortable" data-page="{PAGE_ROWS}"><thead><tr>'
    )
    yield from (f"<th><button>{escape(heading)}</button></th>" for heading in headings)
    yield "</tr></thead><tbody>\n"
    for place, row in enumerate(rows):
        yield f"<tr{' hidden' * (place >= PAGE_ROWS)}>{row}</tr>\n"
    yield "</tbody></table>"


def script() -> str:
    return f"<script>{Path(__file__).with_suffix('.js').read_text(encoding='utf-8')}</script>"

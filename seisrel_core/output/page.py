"""The shell of every HTML page: one file, with nothing fetched."""

import html
from collections.abc import Iterable, Iterator

from seisrel_core.output import japanese_font, language

_CSS = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff;
       max-width: 62rem; margin: 0 auto; padding: 1rem 1.25rem 4rem; }
h1, h2, h3 { line-height: 1.25; }
h2 { margin-top: 2.5rem; padding-top: 1rem; border-top: 1px solid #ccc; }
a { color: #005a8e; }
img { max-width: 100%; height: auto; }
figure { margin: 1rem 0; }
figcaption, .quiet { color: #555; font-size: 0.9rem; }
table { border-collapse: collapse; margin: 1rem 0; font-size: 0.9rem;
        display: block; max-width: 100%; overflow-x: auto; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.75rem; border-bottom: 1px solid #ddd;
         text-align: left; vertical-align: top; }
th { border-bottom-color: #555; }
summary { cursor: pointer; margin: 0.5rem 0; color: #005a8e; }
.findings li { margin: 0.6rem 0; }
p code, li code { overflow-wrap: anywhere; }
.notice { border-left: 4px solid #D55E00; background: #fdf3ea; padding: 0.5rem 1rem; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr));
           gap: 0 2rem; }
"""


def page(title: str, body: str, css: str = "") -> str:
    """`title` is plain text; `body` is HTML in which users' text is already escaped."""
    return "".join(page_in_pieces(title, [body], css))


def page_in_pieces(title: str, body: Iterable[str], css: str = "") -> Iterator[str]:
    """The same, for a body that is too long to hold at once."""
    yield (
        f'<!DOCTYPE html>\n<html lang="{language.current()}">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_CSS}{css}</style>\n</head>\n<body>\n"
    )
    characters = set[str]()
    for piece in body:
        characters.update(piece)
        yield piece
    if language.current() == "ja":
        yield japanese_font.embedded(characters)
    yield "\n</body>\n</html>\n"

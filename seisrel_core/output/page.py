"""A page around HTML that is already made."""

from collections.abc import Iterable, Iterator

from seisrel_core.output.html import stream_page


def page(title: str, body: str, css: str = "") -> str:
    """`title` is plain text; `body` is HTML in which users' text is already escaped."""
    return "".join(page_in_pieces(title, [body], css))


def page_in_pieces(title: str, body: Iterable[str], css: str = "") -> Iterator[str]:
    """The same, for a body that is too long to hold at once."""
    return stream_page("plain-page.html", title=title, body=body, css=css)

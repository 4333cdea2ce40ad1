"""All HTML comes from the Jinja2 templates in `templates/`, which escape whatever they are given.

A page extends `page.html`, and builds on the macros of `parts.html`.
"""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from seisrel_core.output import japanese_font, language


def render(template: str, /, **fields: Any) -> str:
    """A piece of HTML. A whole page should come from `render_page`."""
    return _environment().get_template(template).render(fields)


def render_page(template: str, /, **fields: Any) -> str:
    return "".join(stream_page(template, **fields))


def stream_page(template: str, /, **fields: Any) -> Iterator[str]:
    """A page in pieces, for one that is too long to hold at once.

    A Japanese page carries a font for its own characters, which are known only at its end.
    """
    characters = set[str]()

    def font() -> str:
        return japanese_font.embedded(characters) if language.current() == "ja" else ""

    for piece in _environment().get_template(template).generate(fields, embedded_font=font):
        characters.update(piece)
        yield piece


def source_of(template: str) -> str:
    """The text of a template that another library renders."""
    return (files("seisrel_core.output") / "templates" / template).read_text(encoding="utf-8")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("seisrel_core.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(tr=language.tr, current_language=language.current)
    environment.filters.update(translate=language.translate)
    return environment

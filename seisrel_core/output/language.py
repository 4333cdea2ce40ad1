"""Pages, figures and messages in English or Japanese.

    with speaking("ja"):
        tr("{count} piers", count=12)

The English template is the key into the catalogue: every TOML file in the folder beside this one
that is named after the language. Where one template needs two translations, give it the field
`context`, and key that translation `context|template`. Headings of CSV files and names of files are
never translated.
"""

import tomllib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from seisrel_core.messages import Message
from seisrel_core.output import japanese_font

LANGUAGES = ("en", "ja")

_MARKS = {
    " ": Message(" "),
    ", ": Message(", "),
    "; ": Message("; "),
    ": ": Message(": "),
    " and ": Message(" and "),
    " or ": Message(" or "),
    "\n": "\n",
}
_language = ContextVar("language", default="en")


class Listing(Message):
    """A message that is a list of others, as `listed` makes it."""

    @property
    def items(self) -> list[str]:
        return [value for name, value in self.fields.items() if name != "mark"]


def current() -> str:
    return _language.get()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Use this language in the block. Figures must be both made and saved inside it."""
    if language not in LANGUAGES:
        raise ValueError(f"the language must be {' or '.join(LANGUAGES)}, got {language!r}")
    with ExitStack() as stack:
        stack.callback(_language.reset, _language.set(language))
        if language == "ja":
            stack.enter_context(japanese_font.in_figures())
        yield


def tr(template: str, /, **fields: object) -> str:
    """`template.format(**fields)` in the current language. The template must be a literal."""
    return translate(Message(template, **fields))


def translate(text: str) -> str:
    """A message in the current language, with the messages among its fields. Other text stays."""
    if not isinstance(text, Message):
        return text
    fields = {name: translate(value) for name, value in text.fields.items()}
    key = f"{text.fields['context']}|{text.template}" if "context" in fields else text.template
    return catalogue(current()).get(key, text.template).format(**fields)


def listed(parts: Iterable[str], mark: str = "; ") -> Listing:
    """`mark.join(parts)` as one message, so that the parts and the mark can still be translated."""
    items = {f"item{number}": part for number, part in enumerate(parts)}
    return Listing("{mark}".join(f"{{{name}}}" for name in items), mark=_MARKS[mark], **items)


def one_per_line(lines: Iterable[str]) -> Listing:
    return listed(lines, "\n")


def joined(parts: Iterable[str], mark: str = " ") -> str:
    """`mark.join(parts)`, with the current language's punctuation."""
    return translate(listed(parts, mark))


@cache
def catalogue(language: str) -> dict[str, str]:
    files = sorted(Path(__file__).with_name(language).glob("*.toml"))
    tables = (tomllib.loads(file.read_text(encoding="utf-8")) for file in files)
    return {english: other for table in tables for english, other in table.items()}

"""Pages, figures and messages in English or Japanese.

    with speaking("ja"):
        tr("{count} piers", count=12)

The English template is the key into the catalogue: every TOML file in the folder beside this one
that is named after the language. Where one template needs two translations, give it the field
`context`, and key that translation `context|template`. Headings of CSV files and names of files are
never translated.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter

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
# Otherwise "row {row}" would fit any sentence that starts with "row".
_ONE_WORD_FIELDS = ("count", "row", "motion")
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


def retold(text: str, context: str = "") -> str:
    """Finished English text in the current language, or as it is if no template fits it.

    This is for text from where the language is not known: the core's errors, a worker, a journal.
    The field `text` is retold in turn, and `texts` is a list of such with `; ` between. So is
    `term`, but the template fits only if it can be. `keys` is a list with `and` or `or` between.
    The others are copied. Where a word has two translations, the key `context|word` holds the one
    for this `context`.
    """
    if isinstance(text, Message):
        return translate(text)
    return catalogue(current()).get(f"{context}|{text}") or _retold(text, current())


def retold_message(text: str) -> str:
    """`retold`, for lines that may start with where they arose, as in `file: key: cause`."""
    lines = []
    for line in text.split("\n"):
        starts = [0, *(found.end() for found in re.finditer(": ", line))]
        lines.append(_retold(line, current(), tuple(reversed(starts))))
    return "\n".join(lines)


def joined(parts: Iterable[str], mark: str = " ") -> str:
    """`mark.join(parts)`, with the current language's punctuation."""
    return translate(listed(parts, mark))


@cache
def catalogue(language: str) -> dict[str, str]:
    files = sorted(Path(__file__).with_name(language).glob("*.toml"))
    tables = (tomllib.loads(file.read_text(encoding="utf-8")) for file in files)
    return {english: other for table in tables for english, other in table.items()}


@lru_cache(maxsize=1024)
def _retold(text: str, language: str, starts: tuple[int, ...] = (0,)) -> str:
    """The text from one of `starts` on is translated, and what stands before it is copied."""
    for pattern, translation in _patterns(language):
        for start in starts:
            if not (found := pattern.fullmatch(text, start)):
                continue
            given = found.groupdict()
            fields = {name: _field(name, value, language) for name, value in given.items()}
            if "term" in given and fields["term"] == given["term"]:
                continue
            parts = Formatter().parse(translation)
            told = "".join(words + fields.get(name or "", "") for words, name, *_ in parts)
            return text[:start] + told
    return text


def _field(name: str, value: str, language: str) -> str:
    if name.startswith("keys"):
        return re.sub(" and | or ", "、", value)
    if name == "texts":
        return "、".join(_retold(item, language) for item in value.split("; "))
    return _retold(value, language) if name in ("text", "term") else value


@cache
def _patterns(language: str) -> list[tuple[re.Pattern[str], str]]:
    """The templates with the most words of their own come first."""
    found = []
    for english, translation in catalogue(language).items():
        pattern, length = "", 0
        for words, name, number_format, _ in Formatter().parse(english):
            pattern, length = pattern + re.escape(words), length + len(words)
            if name:
                is_word = number_format or name in _ONE_WORD_FIELDS
                group = rf"(?P<{name}>\S+?)" if is_word else f"(?P<{name}>.+?)"
                pattern += f"(?P={name})" if f"(?P<{name}>" in pattern else group
        found.append((-length, pattern, translation))
    return [(re.compile(pattern, re.S), translation) for _, pattern, translation in sorted(found)]

"""Pages, figures and messages in English or Japanese.

    with speaking("ja"):
        tr("{count} piers", count=12)

The English template is the key into the catalogue: every TOML file in the folder beside this one
that is named after the language. Headings of CSV files and names of files are never translated.
"""

import re
import tomllib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter

from seisrel_core.output import japanese_font

LANGUAGES = ("en", "ja")

_language = ContextVar("language", default="en")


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
    return catalogue(current()).get(template, template).format(**fields)


def retold(text: str) -> str:
    """Finished English text in the current language, or as it is if no template fits it.

    This is for text from where the language is not known: the core's errors, a worker, a journal.
    A field whose name starts with `text` is retold in turn, and `texts` is a list of such with
    `; ` between. The others are copied.
    """
    return _retold(text, current())


@cache
def catalogue(language: str) -> dict[str, str]:
    files = sorted(Path(__file__).with_name(language).glob("*.toml"))
    tables = (tomllib.loads(file.read_text(encoding="utf-8")) for file in files)
    return {english: other for table in tables for english, other in table.items()}


@lru_cache(maxsize=1024)
def _retold(text: str, language: str) -> str:
    for pattern, translation in _patterns(language):
        if found := pattern.fullmatch(text):
            fields = found.groupdict()
            for field in (name for name in fields if name.startswith("text")):
                items = fields[field].split("; ") if field == "texts" else [fields[field]]
                fields[field] = "、".join(_retold(item, language) for item in items)
            parts = Formatter().parse(translation)
            return "".join(words + fields.get(name or "", "") for words, name, *_ in parts)
    return text


@cache
def _patterns(language: str) -> list[tuple[re.Pattern[str], str]]:
    """The templates with the most words of their own come first."""
    found = []
    for english, translation in catalogue(language).items():
        pattern, length = "", 0
        for words, name, *_ in Formatter().parse(english):
            pattern, length = pattern + re.escape(words), length + len(words)
            if name:
                pattern += f"(?P={name})" if f"(?P<{name}>" in pattern else f"(?P<{name}>.+?)"
        found.append((-length, pattern, translation))
    return [(re.compile(pattern, re.S), translation) for _, pattern, translation in sorted(found)]

"""Read a pier file, and explain what is wrong with it."""

import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from seisrel_core import locations
from seisrel_core.assessment.pier_file.building import build_pier as build_pier
from seisrel_core.assessment.pier_file.problems import PierFileError, Problem, problem_of
from seisrel_core.assessment.pier_file.schema import VERSION, PierFile
from seisrel_core.messages import Message, located, message_of
from seisrel_core.output.language import listed
from seisrel_core.readers.formats.text import decode_text, fold

EXAMPLE = locations.DATA / "your_pier" / "pier.toml"
RETROFIT_EXAMPLE = EXAMPLE.with_name("pier-1970s.toml")
MAX_BYTES = 1 << 20

_MOST_LINES_MENDED = 2000  # Each mended line has the whole file parsed again.
_LINE_IN_ERROR = re.compile(r"at line (\d+)")  # tomllib gives the line only in its message.
_PLAIN_QUOTES = str.maketrans("“”‘’", "\"\"''")


def read_pier(path: str | os.PathLike[str]) -> PierFile:
    """Read a pier file, and check every key of it.

    Parameters
    ----------
    path : str or path
        A TOML file. The name of each key gives its unit.

    Returns
    -------
    PierFile
        The file's tables as read-only attributes, in the file's own units, with defaults filled in.

    Raises
    ------
    ValueError
        With a line for each key that is wrong.

    Examples
    --------
    >>> read_pier(EXAMPLE).ties.spacing_mm
    150.0
    """
    if Path(path).is_dir():
        cause = Message("a folder, not a pier file; `seisrel init DIR` writes an example pier.toml")
        raise ValueError(located(path, cause))
    if not Path(path).exists():
        cause = Message("no such file; `seisrel init DIR` writes an example pier.toml")
        raise ValueError(located(path, cause))
    with Path(path).open("rb") as stream:
        content = stream.read(MAX_BYTES + 1)
    try:
        if len(content) > MAX_BYTES:
            raise ValueError("over 1 MB, so not a pier file")
        file = validated(parse_toml(decode_text(content)))
    except PierFileError as error:
        raise PierFileError(error.problems, str(path)) from None
    except ValueError as error:
        raise ValueError(located(path, message_of(error))) from None
    file.read_from(Path(path))
    words = [file.name, *([file.costs.unit] if file.costs else [])]
    guessed = [word for word in words if not word.isascii()]
    # Only such free text depends on the code page. UTF-16 has zero bytes, and is not a guess.
    if guessed and b"\0" not in content and not _is_utf8(content):
        guess = Message(
            "not UTF-8, so its text was read as {words}; if that is wrong, save it as UTF-8",
            words=listed(map(repr, guessed), " and "),
        )
        warnings.warn(located(path, guess), stacklevel=2)
    return file


def changed(file: PierFile, table: str, **values: Any) -> PierFile:
    """Copy a pier file with other values in one of its tables, and check the copy.

    Parameters
    ----------
    file : PierFile
        It stays as it is.
    table : str
        The table's name, such as ``"ties"``. One that the file lacks is added.
    **values
        The keys of that table, in the units that their names give.

    Returns
    -------
    PierFile
        The copy. A wrong value raises a ValueError that names its key.

    Examples
    --------
    >>> changed(read_pier(EXAMPLE), "ties", spacing_mm=100).ties.spacing_mm
    100.0
    """
    content = file.model_dump()
    copy = validated(content | {table: (content.get(table) or {}) | values})
    copy.read_from(file.source)
    return copy


def _is_utf8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content


def parse_toml(text: str) -> dict[str, Any]:
    """Lines that TOML refuses are read again with full-width signs and curly quotes as ASCII."""
    lines = text.split("\n")
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise ValueError(Message("not valid TOML: nested too deeply")) from None
        except tomllib.TOMLDecodeError as error:
            place = _LINE_IN_ERROR.search(str(error))
            number = int(place[1]) - 1 if place else len(lines) - 1
            line = lines[number]
            plain = fold(line).translate(_PLAIN_QUOTES)
            if plain == line or len(lines) > _MOST_LINES_MENDED:
                shown = f": {line.strip()[:80]!r}" if line.strip() else ""
                cause = Message("not valid TOML: {cause}", cause=f"{error}{shown}")
                raise ValueError(cause) from None
            lines[number] = plain


def validated(content: dict[str, Any]) -> PierFile:
    """A checked pier file from its tables, as TOML gives them."""
    version = content.get("version")
    if type(version) is int and version > VERSION:
        cause = f"version {version} needs a newer seisrel; this one reads up to {VERSION}"
        raise PierFileError([Problem("", "version", cause)])
    if type(version) is not int or version < 1:
        cause = Message(
            "the file must start with `version = {version}`, a plain number", version=VERSION
        )
        raise PierFileError([Problem("", "version", cause)])
    try:
        return PierFile.model_validate(content)
    except ValidationError as error:
        raise PierFileError([problem_of(one, PierFile) for one in error.errors()]) from None

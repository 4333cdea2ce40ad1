"""Read a pier file, and explain what is wrong with it."""

import difflib
import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from seisrel_core import locations
from seisrel_core.assessment.pier_file.building import build_pier as build_pier
from seisrel_core.assessment.pier_file.schema import VERSION, PierFile
from seisrel_core.readers.formats.text import decode_text, fold

EXAMPLE = locations.DATA / "your_pier" / "pier.toml"
RETROFIT_EXAMPLE = EXAMPLE.with_name("pier-1970s.toml")

_MAX_BYTES = 1 << 20
_PLAIN_QUOTES = str.maketrans("“”‘’", "\"\"''")


def read_pier(path: str | os.PathLike[str]) -> PierFile:
    """A checked pier file. One ValueError lists what is wrong with it, a line for each key."""
    if not Path(path).exists() or Path(path).is_dir():
        cause = "a folder, not a pier file" if Path(path).is_dir() else "no such file"
        raise ValueError(f"{path}: {cause}; `seisrel init DIR` writes an example pier.toml")
    with Path(path).open("rb") as stream:
        content = stream.read(_MAX_BYTES + 1)
    try:
        if len(content) > _MAX_BYTES:
            raise ValueError("over 1 MB, so not a pier file")
        file = validated(_parsed(decode_text(content)))
    except ValueError as error:
        raise ValueError("\n".join(f"{path}: {line}" for line in str(error).splitlines())) from None
    file.read_from(Path(path))
    words = [file.name, *([file.costs.unit] if file.costs else [])]
    guessed = [word for word in words if not word.isascii()]
    # Only such free text depends on the code page. UTF-16 has zero bytes, and is not a guess.
    if guessed and b"\0" not in content and not _is_utf8(content):
        warnings.warn(
            f"{path}: not UTF-8, so its text was read as {' and '.join(map(repr, guessed))}; "
            "if that is wrong, save it as UTF-8",
            stacklevel=2,
        )
    return file


def changed(file: PierFile, table: str, **values: Any) -> PierFile:
    """A checked copy with other values, as in `changed(file, "ties", spacing_mm=100)`."""
    content = file.model_dump()
    copy = validated(content | {table: (content.get(table) or {}) | values})
    copy.read_from(file.source)
    return copy


def _is_utf8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content


def _parsed(text: str) -> dict[str, Any]:
    """Lines that TOML refuses are read again with full-width signs and curly quotes as ASCII."""
    lines = text.split("\n")
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise ValueError("not valid TOML: nested too deeply") from None
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"at line (\d+)", str(error))
            number = int(place[1]) - 1 if place else len(lines) - 1
            line = lines[number]
            plain = fold(line).translate(_PLAIN_QUOTES)
            if plain == line or len(lines) > 2000:
                shown = f": {line.strip()[:80]!r}" if line.strip() else ""
                raise ValueError(f"not valid TOML: {error}{shown}") from None
            lines[number] = plain


def validated(content: dict[str, Any]) -> PierFile:
    """A checked pier file from its tables, as TOML gives them."""
    version = content.get("version")
    if type(version) is int and version > VERSION:
        raise ValueError(f"version {version} needs a newer seisrel; this one reads up to {VERSION}")
    if type(version) is not int or version < 1:
        raise ValueError(f"the file must start with `version = {VERSION}`, a plain number")
    try:
        return PierFile.model_validate(content)
    except ValidationError as error:
        raise ValueError("\n".join(map(_explained, error.errors()))) from None


def _explained(problem: Any) -> str:
    """One of pydantic's errors in the file's own terms. Layers and values count from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in problem["loc"])
    key = " ".join("".join(parts).removeprefix(".").split())
    got = f"got {problem['input']!r:.60}"
    match problem["type"]:
        case "extra_forbidden":
            known = _keys_of(problem["loc"][:-1])
            close = difflib.get_close_matches(problem["loc"][-1], known, 1)
            hint = f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(known)}"
            cause = f"unknown key; {hint}"
        case "missing":
            cause = "missing"
        case "value_error":
            cause = str(problem["ctx"]["error"])
        case "model_type":
            cause = f"must be a table, {got}"
        case "list_type" if key.endswith("bars"):
            cause = f"head each layer with [[{key}]], in double brackets"
        case _:
            cause = f"{re.sub('^[A-Za-z]+ should', 'must', problem['msg'])}, {got}"
    return f"{key}: {cause}" if key else cause


def _keys_of(place: tuple[str | int, ...]) -> list[str]:
    table: type[BaseModel] = PierFile
    for part in place:
        if isinstance(part, str):
            kind: Any = table.model_fields[part].annotation
            while inside := get_args(kind):  # A list, or an optional table.
                kind = inside[0]
            table = kind
    return list(table.model_fields)

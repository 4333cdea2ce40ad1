"""Read a pier file, and turn its engineers' units into a `Pier`."""

import difflib
import math
import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from seisrel_core import jra1996, locations
from seisrel_core.assessment.schema import VERSION, Bars, PierFile
from seisrel_core.concrete.design_check import Pier
from seisrel_core.concrete.section import BarLayer, Section, circular_layer, rectangular_layer
from seisrel_core.readers.formats.text import decode_text, fold
from seisrel_core.units import SI_FACTORS

EXAMPLE = locations.DATA / "your_pier" / "pier.toml"

_MAX_BYTES = 1 << 20
_CONCRETE_WEIGHT = 24.5e3  # N/m³
_MM, _MM2, _KN, _MPA = (SI_FACTORS[unit] for unit in ("mm", "mm2", "kN", "MPa"))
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
        file = _validated(_parsed(decode_text(content)))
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
    copy = _validated(content | {table: (content.get(table) or {}) | values})
    copy.read_from(file.source)
    return copy


def build_pier(file: PierFile) -> Pier:
    """The pier at its nominal values, in SI."""
    column, ties, materials = file.pier, file.ties, file.materials
    is_circle = file.section.shape == "circle"
    width, depth = (size * _MM for size in file.section.sizes_mm)
    area = width * depth * (math.pi / 4 if is_circle else 1)
    carried = column.superstructure_weight_kN * _KN
    own = _CONCRETE_WEIGHT * area * column.height_m
    if column.own_weight_kN is not None:
        own = column.own_weight_kN * _KN
    strength = materials.concrete_strength_MPa * _MPA
    given = materials.concrete_modulus_MPa
    modulus = given * _MPA if given else jra1996.concrete_modulus(strength)
    section = Section(
        shape="circle" if is_circle else "rectangle",
        width=None if is_circle else width,
        depth=depth,
        layers=tuple(map(_layer, file.bars)),
        concrete_strength=strength,
        concrete_modulus=modulus,
        steel_strength=materials.steel_yield_MPa * _MPA,
        steel_modulus=materials.steel_modulus_MPa * _MPA,
        tie_ratio=4 * ties.bar_area_mm2 / (ties.spacing_mm * ties.effective_length_mm),
        tie_strength=(materials.tie_yield_MPa or materials.steel_yield_MPa) * _MPA,
        axial_load=carried + own if column.axial_load_kN is None else column.axial_load_kN * _KN,
    )
    return Pier(
        section=section,
        height=column.height_m,
        superstructure_weight=carried,
        own_weight=own,
        tie_area=ties.legs * ties.bar_area_mm2 * _MM2,
        tie_spacing=ties.spacing_mm * _MM,
        period=column.period_s,
    )


def _layer(bars: Bars) -> BarLayer:
    cover, bar_area = bars.cover_mm * _MM, bars.bar_area_mm2 * _MM2
    if bars.count:
        return circular_layer(cover, bar_area * bars.count, bars.count)
    face, side = bars.per_face or 0, bars.per_side or 0
    return rectangular_layer(cover, bar_area * 2 * (face + side), face, side)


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


def _validated(content: dict[str, Any]) -> PierFile:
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
        case "list_type" if key == "bars":
            cause = "head each layer with [[bars]], in double brackets"
        case _:
            cause = f"{re.sub('^[A-Za-z]+ should', 'must', problem['msg'])}, {got}"
    return f"{key}: {cause}" if key else cause


def _keys_of(place: tuple[str | int, ...]) -> list[str]:
    table: type[BaseModel] = PierFile
    for part in place:
        if isinstance(part, str):
            kind: Any = table.model_fields[part].annotation
            table = (get_args(kind) or (kind,))[0]  # Inside a list, or an optional table.
    return list(table.model_fields)

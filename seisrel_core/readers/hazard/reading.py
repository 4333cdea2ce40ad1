"""The hazard curves in a file. The format is told from the content."""

import json
import math
import os
from collections.abc import Sequence
from pathlib import Path

from seisrel_core.readers.formats.text import decode_text
from seisrel_core.readers.hazard import openquake, services, table
from seisrel_core.readers.hazard.curve import HazardOptions, Measure, SiteCurve
from seisrel_core.readers.sheets import find_sheet

_MOST_BYTES = 200 << 20
_NOT_A_CURVE = (
    "not a hazard curve: expected J-SHIS or USGS JSON, an OpenQuake hazard-curve CSV, or a table "
    "with headings such as 'PGA (gal)' and 'annual rate'"
)


def read_hazard(
    path: str | os.PathLike[str],
    years: float | None = None,
    measure: Measure | None = None,
    unit: str | None = None,
    site: int | None = None,
) -> list[SiteCurve]:
    """One site's curves, a measure each. Raises a ValueError that names the file and the cause.

    `years` is the span of probabilities, and `unit` that of a table's levels, where the file does
    not say. `measure` names that of a table too, and keeps only such curves. `site` counts from 1.
    """
    try:
        curves = _read(Path(path), HazardOptions(years, measure, unit, site))
        if not (wanted := [curve for curve in curves if measure in (None, curve.measure)]):
            held = ", ".join(sorted({curve.measure for curve in curves})) or "none of these"
            raise ValueError(f"has no curve of {measure or 'PGA, Sa or PGV'}; it has {held}")
    except OSError as error:
        raise ValueError(f"{path}: {(error.strerror or str(error)).lower()}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {str(error).removeprefix(f'{Path(path)}: ')}") from None
    return wanted


def best_curve(curves: Sequence[SiteCurve], period: float) -> SiteCurve:
    """For a structure of this period (s): Sa at the nearest period, or else PGA, or else PGV."""

    def distance(curve: SiteCurve) -> tuple[int, float]:
        order = ("sa", "pga", "pgv").index(curve.measure)
        return order, abs(math.log((curve.period or period) / period))

    return min(curves, key=distance)


def _read(path: Path, options: HazardOptions) -> list[SiteCurve]:
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError("over 200 MB; export the curve of one site")
    content = path.read_bytes()
    try:
        text = "" if content.startswith(b"PK\x03\x04") else decode_text(content).lstrip()
    except ValueError:
        raise ValueError(_NOT_A_CURVE) from None
    if text.startswith("<"):
        raise ValueError("not a hazard curve that can be read: XML or HTML; ask for JSON or CSV")
    if text.startswith(("{", "[")):
        try:
            return services.read_reply(json.loads(text), options)
        except (json.JSONDecodeError, RecursionError) as error:
            raise ValueError(f"not a hazard curve, or cut short: bad JSON ({error})") from None
    if found := find_sheet(path, _are_levels):
        return openquake.read_export(*found, options)
    if found := find_sheet(path, _are_plain_headings) or find_sheet(
        path, _are_plain_headings, True
    ):
        return table.read_table(found[0], options)
    raise ValueError(_NOT_A_CURVE)


def _are_levels(headings: list[str]) -> bool:
    return sum(bool(openquake.LEVEL.fullmatch(name)) for name in headings) > 1


def _are_plain_headings(headings: list[str]) -> bool:
    return any(map(table.is_level, headings)) and any(map(table.frequency_kind, headings))

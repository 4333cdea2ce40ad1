"""Curves that run along rows, with the levels or the return periods in the headings.

OpenQuake heads its columns `poe-0.1`, its QGIS plug-in `mean_PGA_0.1`, and the USGS's nshmp-haz
plain `0.1`. OpenQuake's levels are in g, or in cm/s for PGV (its module hazardlib.imt).
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from seisrel_core.messages import Message
from seisrel_core.readers.hazard.curve import HazardOptions, named_measure, usual_unit
from seisrel_core.readers.hazard.headings import (
    Heading,
    is_period_heading,
    normalised,
    read_heading,
)
from seisrel_core.readers.hazard.layout import is_comment, numeric_columns
from seisrel_core.readers.hazard.openquake import MOST_TITLE_ROWS, Title, other_measure, read_title
from seisrel_core.readers.hazard.series import Series, TableCurve, is_numeric
from seisrel_core.readers.sheets import Grid, Line, Row, Sheet, Value, number_readings
from seisrel_core.readers.sheets.cells import shown

_EXPORTED_LEVEL = re.compile(  # poe-0.1, mean_SA(0.2)_0.1, PGA_0.1
    r"""(?P<stem> poe- | ((?P<statistic>[^_\s]+) _)? (?P<measure>[a-z]+(?:\([\d.]+\))?) _ )
    (?P<level> \d[\d.]* (?:e[-+]?\d+)? )""",
    re.VERBOSE | re.IGNORECASE,
)
# OpenQuake's maps and spectra, whose numbers are probabilities: PGA-0.1, 0.1~SA(0.2)
_MAP_HEADING = re.compile(r"(PGA|PGV|SA\([\d.]+\))-[\d.]+|[\d.]+~(PGA|PGV|SA\([\d.]+\))")
_NUMBER_AND_UNIT = re.compile(r"(rp)? ?([\d.,]+(?:e[-+]?\d+)?)[ -]?(\D.*)?")  # 0.1g, 475年, RP475
_USGS_LABELS = ["name", "lon", "lat"]


@dataclass(frozen=True)
class _Axis:
    """The numbers in a row of headings, by column, and the words that they share."""

    words: str
    numbers: dict[int, Value]


def exported_curves(
    path: Path, grid: Grid, top: Sequence[Line], options: HazardOptions
) -> Iterator[TableCurve]:
    """Those of OpenQuake and QGIS. `top` is the start of the grid, and may not be all of it."""
    for index, line in enumerate(top[:MOST_TITLE_ROWS]):
        if "lon" in line.values and any(_MAP_HEADING.fullmatch(shown(v)) for v in line.values):
            raise ValueError(
                Message("is a hazard map or a uniform hazard spectrum: export the hazard curves")
            )
        if not (axes := _exported_axes(line)):
            continue
        title = read_title(top[:index])
        sheet = Sheet(path, grid, line.number, line.values)
        first = min(min(axis.numbers) for axis in axes.values())
        rows = [row for row in sheet if not row.is_hidden]
        readable = {key: axis for key, axis in axes.items() if not key[1] or named_measure(key[1])}
        if not readable:
            raise other_measure(next(iter(axes))[1])
        if not rows:
            raise ValueError("holds no site")
        for (statistic, name), axis in readable.items():
            measure = named_measure(name) or title.measure or (options.measure, options.period_s)
            if measure[0] is None:
                raise ValueError(
                    Message(
                        "has lost the first line of the OpenQuake export: give measure and years"
                    )
                )
            heading = Heading(axis.words, measure[0], measure[1])
            levels = _series(heading, axis, line, sheet)
            for row in rows:
                yield TableCurve(
                    levels,
                    Series(Heading(kind="probability"), [row], levels.columns, line.values),
                    title,
                    source="OpenQuake",
                    site=_site(row, range(first)),
                    aliases=(_site(row, range(first)),),
                    statistic=statistic,
                    unit=usual_unit(measure[0]) if statistic or not name else None,
                )
        return


def _exported_axes(line: Line) -> dict[tuple[str, str], _Axis]:
    """By statistic and measure. A plain table may have `mean_SA_0.2` too, but for its period."""
    axes: dict[tuple[str, str], _Axis] = {}
    has_places = "lon" in line.values
    if has_places and any(
        read_heading(shown(value)).kind == "return period" for value in line.values
    ):
        return {}
    for column, value in enumerate(line.values):
        found = _EXPORTED_LEVEL.fullmatch(shown(value))
        is_known = found and (found["statistic"] or named_measure(found["measure"] or ""))
        if found and ((has_places and is_known) or not found["measure"]):
            key = (found["statistic"] or "", found["measure"] or "")
            axes.setdefault(key, _Axis(found["stem"] + "…", {})).numbers[column] = found["level"]
    return {key: axis for key, axis in axes.items() if len(axis.numbers) > 1}


def typed_curves(path: Path, grid: Grid, lines: Sequence[Line]) -> Iterator[TableCurve]:
    """Those under a row of plain numbers, which the cell before them or over them may name."""
    for index, line in enumerate(lines[: min(MOST_TITLE_ROWS, len(lines) - 1)]):
        axis = _typed_axis(line)
        if axis and len(axis.numbers.keys() & numeric_columns(lines[index + 1])) > 1:
            break
    else:
        return
    first, above = min(axis.numbers), list(lines[:index])
    over = [shown(value) for value in above[-1].typed[first:] if value] if above else []
    if len(over) > 1:  # These are the headings of columns, and the numbers are their first row.
        return
    if over:
        above.pop()
    corners = [shown(value) for value in line.values[:first]]
    if not any(corners) and over and index:
        corners = [*map(shown, lines[index - 1].values[:first]), *[""] * first][:first]
    naming = [text for text in corners if read_heading(text).has_role]
    heading = read_heading(" ".join([*over, *naming, axis.words]))
    if not heading.text:
        heading = Heading(Message("row {row}", row=line.number))
    is_usgs = [corner.lower() for corner in corners] == _USGS_LABELS
    sheet = Sheet(path, grid, line.number, line.values)
    title, along = read_title(above, grid.name), _series(heading, axis, line, sheet)
    for each in lines[index + 1 :]:
        if is_comment(each) or not axis.numbers.keys() & numeric_columns(each):
            continue
        row = Row(each.number, each.values, sheet, each)
        facts, site = _row_labels(row, corners)
        own = Series(read_heading(facts), [row], along.columns, line.values)
        if naming and is_numeric(row.cell(corners.index(naming[0])).value):
            return  # That heading is its column's, and does not name the numbers beside it.
        levels, values = (own, along) if heading.kind else (along, own)
        yield TableCurve(
            levels,
            _with_title(values, title),
            title,
            source="USGS" if is_usgs else "a table",
            site=site,
            aliases=(site,),
            holds_rates=is_usgs,
        )


def _typed_axis(line: Line) -> _Axis | None:
    """Three numbers or more after the labels, rising or falling, all with the same unit or none."""
    numbers: dict[int, Value] = {}
    words = set()
    for column, value in enumerate(line.values):
        if found := _NUMBER_AND_UNIT.fullmatch(normalised(shown(value))):
            numbers[column] = value if isinstance(value, float) else found[2]
            words.add(f"{found[1] or ''} {found[3] or ''}".strip())
        elif numbers and value is not None:
            break
    if len(numbers) < 3 or len(words) > 1 or 0 in numbers:
        return None
    unit = words.pop()
    sizes = [min(number_readings(shown(each)).values(), default=0) for each in numbers.values()]
    is_plain = not any("," in shown(each) for each in numbers.values())
    if is_plain and len({after > before for before, after in pairwise(sizes)}) > 1:
        return None
    if read_heading(f"1 {unit}").years == 1:
        unit = f"return period ({unit})"
    return None if read_heading(unit).label else _Axis(unit, numbers)


def _series(heading: Heading, axis: _Axis, line: Line, sheet: Sheet) -> Series:
    values = [axis.numbers.get(column) for column in range(len(line.values))]
    return Series(heading, [Row(line.number, values, sheet)], list(axis.numbers), line.values)


def _row_labels(row: Row, corners: Sequence[str]) -> tuple[str, str]:
    """What a row's first cells say of its numbers, and the rest, which name its site."""
    facts, others = [], []
    for column, corner in enumerate(corners):
        text = row.cell(column).text
        heading = read_heading(text)
        if is_period_heading(corner) and is_numeric(text):
            facts.append(f"Sa T={text}")
        elif heading.has_role or heading.statistic or heading.is_spread:
            facts.append(text)
        else:
            others.append(column)
    return " ".join(facts), _site(row, others)


def _site(row: Row, columns: Sequence[int]) -> str:
    return ", ".join(filter(None, (row.cell(column).text for column in columns)))[:80]


def _with_title(values: Series, title: Title) -> Series:
    if values.heading.kind or not title.understood.kind:
        return values
    return replace(values, heading=read_heading(f"{title.understood.text} {values.heading.text}"))

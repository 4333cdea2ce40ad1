"""PEER AT2, with `NPTS= 7999, DT= .005 SEC` or the older `4096 0.01 NPTS, DT`."""

import re

from seisrel_core.readers.formats import directions, labels
from seisrel_core.readers.formats.channel import (
    HEADER_NUMBER,
    Channel,
    bare,
    positive_field,
    without_padding,
)
from seisrel_core.readers.formats.numbers import read_rest

# The database's name, or else its third and fourth lines.
SIGNATURE = re.compile(
    r"^\W*(PEER\s.*(DATABASE|RECORD)|PACIFIC\sENGINEERING)"
    r"|TIME\s(HISTORY|SERIES)\sIN\sUNITS\sOF[\s\S]*NPTS|\d\s+NPTS[,;\s]+DT",
    re.I | re.M,
)

_COUNT, _STEP, _IS = r"(?P<count>\d+)", rf"(?P<step>{HEADER_NUMBER})", r"\s*[=:][\s,;]*?"
# `NPTS= 7999, DT= .005` and `4096 0.01 NPTS, DT`, each in either order.
_SIZE_LINES = [
    re.compile(pattern, re.I)
    for pattern in (
        rf"NPTS{_IS}{_COUNT}[\s,;]*DT{_IS}{_STEP}",
        rf"DT{_IS}{_STEP}\D*NPTS{_IS}{_COUNT}",
        rf"^{_COUNT}[\s,;]+{_STEP}([\s,;]+NPTS|$)",
        rf"^{_STEP}[\s,;]+{_COUNT}[\s,;]+DT",
    )
]
# `FN component, azimuth …`
_ROTATED = re.compile(r"(\w+) component[,;] azimuth", re.I)
# `ACCELERATION TIME SERIES IN UNITS OF G`, without the remarks after it.
_DESCRIPTION = re.compile(r"(.*?UNITS\s+OF\s+[^\s,;]+)", re.I)
_OWNER = re.compile(r"\([^()]*\)?\s*$")  # The brackets that end a title.
_DATE = re.compile(r"\d/\d+/\d")  # `10/18/1989`
_HEADER_END = 60


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    top = lines[:_HEADER_END]
    sizes = (
        (index, size)
        for index, line in enumerate(map(bare, top))
        for pattern in _SIZE_LINES
        if (size := pattern.search(line))
    )
    index, size = next(sizes, (0, None))
    if size is None:
        raise ValueError("the PEER header has no line that gives NPTS and DT")
    header = ["", "", *filter(None, map(bare, top[:index]))]
    described = _DESCRIPTION.match(header[-1])
    description = described[1] if described else header[-1]
    labels.refuse_other_quantity(description)

    count, block = int(positive_field("NPTS", size["count"])), read_rest(lines, index + 1)
    samples = without_padding(block.values, count, block.width, notes)
    station, component = _station_and_component(header[-2])
    metadata = {"format": "PEER", "title": header[-2]}
    unit, dt = labels.unit_in(description), positive_field("DT", size["step"])
    return [Channel(samples, unit, dt, component, station, metadata=metadata)]


def _station_and_component(title: str) -> tuple[str, str]:
    """From `event, date, station, component (owner)`, where the first comma may be absent."""
    parts = [part.strip() for part in _OWNER.sub("", title).replace(";", ",").split(",")]
    if rotated := _ROTATED.match(title):
        return "", rotated[1]
    if len(parts) < 3:
        last_word = parts[0].rpartition(" ")[2]
        is_up = last_word.endswith("-UP") or directions.of_label(last_word) == directions.VERTICAL
        vertical = last_word if is_up else ""
        return "", parts[1] if len(parts) == 2 else vertical
    dated = [place for place, part in enumerate(parts[:-2]) if _DATE.search(part)]
    return ", ".join(parts[dated[0] + 1 if dated else -2 : -1]), " ".join(parts[-1].split())

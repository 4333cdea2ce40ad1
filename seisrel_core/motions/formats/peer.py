"""PEER AT2, with `NPTS= 7999, DT= .005 SEC` or the older `4096 0.01 NPTS, DT`."""

import re

from seisrel_core.motions.formats import labels
from seisrel_core.motions.formats.channel import (
    HEADER_NUMBER,
    Channel,
    bare,
    check_count,
    positive_field,
)
from seisrel_core.motions.formats.numbers import read_block

SIGNATURE = re.compile(
    r"^\W*(PEER\s.*(DATABASE|RECORD)|PACIFIC\sENGINEERING)"
    r"|TIME\s(HISTORY|SERIES)\sIN\sUNITS\sOF[\s\S]*NPTS|\d\s+NPTS[,;\s]+DT",
    re.I | re.M,
)

_SIZE_LINES = (
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,;]*DT\s*=\s*({HEADER_NUMBER})", re.I),
    re.compile(rf"^(\d+)[\s,;]+({HEADER_NUMBER})[\s,;]+NPTS", re.I),
)
_DESCRIPTION = re.compile(r"(.*?UNITS\s+OF\s+[^\s,;]+)", re.I)
_HEADER_END = 60


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    top = [bare(line) for line in lines[:_HEADER_END]]
    sizes = (
        (index, size)
        for index, line in enumerate(top)
        for pattern in _SIZE_LINES
        if (size := pattern.search(line))
    )
    index, size = next(sizes, (0, None))
    if size is None:
        raise ValueError("the PEER header has no line that gives NPTS and DT")
    header = ["", "", *filter(None, top[:index])]
    described = _DESCRIPTION.match(header[-1])
    description = described[1] if described else header[-1]
    labels.refuse_other_quantity(description)

    count, block = int(positive_field("NPTS", size[1])), read_block(lines, index + 1)
    samples = block.values
    fills_last_row = 0 < samples.size - count < block.width and samples.size % block.width == 0
    if fills_last_row and not samples[count:].any():
        notes.append(f"the zeros after its {count} samples were not read")
        samples = samples[:count]
    check_count(samples.size, count)
    station, component = _station_and_component(header[-2])
    metadata = {"format": "PEER", "title": header[-2]}
    unit, dt = labels.unit_in(description), positive_field("DT", size[2])
    return [Channel(samples, unit, dt, component, station, metadata=metadata)]


def _station_and_component(title: str) -> tuple[str, str]:
    """From `event, date, station, component (owner)`, where the first comma may be absent."""
    parts = [part.strip() for part in re.split("[,;]", re.sub(r"\([^()]*\)?\s*$", "", title))]
    if len(parts) < 3:
        return "", parts[-1] if len(parts) == 2 else ""
    dated = [place for place, part in enumerate(parts[:-2]) if re.search(r"\d/\d+/\d", part)]
    return ", ".join(parts[dated[0] + 1 if dated else -2 : -1]), " ".join(parts[-1].split())

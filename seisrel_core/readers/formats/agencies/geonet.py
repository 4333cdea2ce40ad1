"""GeoNet (New Zealand) V2A and V1A.

Each component has 16 lines of text, 10 of numbers, and then acceleration, velocity and
displacement, each in rows of 10. The fourth row of numbers counts the three series. A field full
of nines stands for no sample.
"""

import re

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import (
    Channel,
    check_count,
    first_number,
    positive_field,
    without_padding,
)
from seisrel_core.readers.formats.numbers import is_blank, is_row, read_block

# The title, with the agency's name or with two fields of its header.
SIGNATURE = re.compile(
    r"^\W*(un)?corrected accelerogram(.*GNS Science|[\s\S]*^Number of points[\s\S]*^Component )",
    re.I | re.M,
)

# A component's first line, and the fields of its text.
_TITLE = re.compile(r"\W*(un)?corrected accelerogram", re.I)
_FIELDS = {
    "station": r"^Site\s+(\S+)",
    "count": r"^Number of points\s+(\d+)",
    "step": r"(?:data at|intervals of)\s+(\S+)",
    "factor": r"in units of\s+(\S+)",
    "component": r"^Component\s+(\S+)",
    "peak": r"^Acceleration:\s*peak\s+(\S+)",
    "unit": r"^Acceleration:\s*peak\s+\S+\s+(\S+)",
}
_NUMBER_ROWS, _ROW_LENGTH = 10, 10
_NO_SAMPLE = (999999.9, 99999.99, 9999.999, 99.99999)


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    starts = [
        index for index, line in enumerate(lines) if "cc" in line.lower() and _TITLE.match(line)
    ]
    stops = [*starts[1:], len(lines)]
    return [_channel(lines, range(*ends), notes) for ends in zip(starts, stops, strict=True)]


def _channel(lines: list[str], span: range, notes: list[str]) -> Channel:
    filled = [index for index in span if not is_blank(lines[index])]
    # A line of the text may be a bare number, but not ten.
    numbers = (
        n for n, at in enumerate(filled[:40]) if is_row(lines[at]) and len(lines[at].split()) > 5
    )
    first = next(numbers, len(filled))
    rows = filled[first + _NUMBER_ROWS :]
    if not rows:
        raise ValueError("truncated: a GeoNet header is incomplete")
    text = "\n".join(lines[index].strip() for index in filled[:first])
    found = {name: re.search(pattern, text, re.I | re.M) for name, pattern in _FIELDS.items()}
    header = {name: field[1] for name, field in found.items() if field}

    count = int(positive_field("Number of points", header.get("count")))
    length = -(-count // _ROW_LENGTH)
    block = read_block(lines, rows[0], rows[:length][-1] + 1)
    samples = _recorded(block.values, count, notes)
    later = [int(cell) for cell in lines[filled[first + 3]].split()[4:6] if cell.isdecimal()]
    if len(rows) > length:  # An excerpt may hold the acceleration alone.
        expected = length + sum(-(-size // _ROW_LENGTH) for size in later)
        if len(rows) < expected:
            raise ValueError(f"truncated: component {header.get('component')} lacks its last rows")
        if len(rows) > expected and len(rows) != 3 * length:
            check_count(count + (len(rows) - expected) * _ROW_LENGTH, count)

    is_raw = text.lstrip().lower().startswith("un")
    if is_raw:
        notes.append(Message("is uncorrected (GeoNet V1A); the V2A file is filtered"))
    return Channel(
        samples * positive_field("the units", header.get("factor", "1")),
        labels.parse_unit(header.get("unit", "")),
        positive_field("the interval", header.get("step")),
        header.get("component", ""),
        header.get("station", ""),
        stated_peak=first_number(header.get("peak", "")),
        metadata={"format": "GeoNet V1A" if is_raw else "GeoNet V2A"},
    )


def _recorded(values: Floats, count: int, notes: list[str]) -> Floats:
    missing = np.isin(values, _NO_SAMPLE)
    samples = without_padding(np.where(missing, 0, values), count, _ROW_LENGTH, notes)
    kept = np.flatnonzero(~missing[:count])
    if not kept.size or kept[-1] - kept[0] >= kept.size:
        raise ValueError("has a gap: fields full of nines stand in place of samples")
    if kept.size < count:
        notes.append(f"{count - kept.size} fields full of nines at its ends were not read")
    return samples[kept]

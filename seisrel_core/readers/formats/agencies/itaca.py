"""ITACA's older files (`.cor.acc`): nine `Name : value` lines, a line on the unit, then samples."""

import re

from seisrel_core.messages import Message
from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import (
    Channel,
    NotAcceleration,
    first_number,
    header_fields,
    positive_field,
    without_padding,
)
from seisrel_core.readers.formats.numbers import NUMBER, read_rest

# Two of the nine fields.
SIGNATURE = re.compile(r"^\W*Station Code / Name\s*:[\s\S]*^\W*Orientation\s*:", re.I | re.M)

# `Name : value`
_FIELD = re.compile(r"([A-Z][^:]*):(.*)", re.I)
_HEADER_END = 40
# Spectra come under the same header.
_SPECTRUM = re.compile(r"spectr|damping", re.I)


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    header, end = header_fields(lines[:_HEADER_END], _FIELD)
    if _SPECTRUM.search("\n".join(lines[max(0, end - 1) : end + 2])):
        raise NotAcceleration.holding(Message("a spectrum"))
    numeric = (index for index in range(end, len(lines)) if NUMBER.match(lines[index].lstrip()))
    start = next(numeric, len(lines))
    description = " ".join(lines[end:start])
    labels.refuse_other_quantity(description)
    block = read_rest(lines, start)
    count = int(positive_field("Number of Data", header.get("NUMBER OF DATA")))
    peak = next((name for name in header if name.startswith("PGA")), "")
    unit = labels.unit_in(description) or labels.unit_in(peak)
    channel = Channel(
        without_padding(block.values, count, block.width, notes),
        unit,
        positive_field("Time Increment (s)", header.get("TIME INCREMENT (S)")),
        header.get("ORIENTATION", ""),
        header.get("STATION CODE / NAME", "").partition("/")[0].strip(),
        stated_peak=first_number(header[peak]) if peak and labels.unit_in(peak) == unit else None,
        metadata={"format": "ITACA", **header},
    )
    return [channel]

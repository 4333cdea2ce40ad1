"""The Japan Meteorological Agency's strong-motion CSV: `NAME= value` lines, then NS, EW, UD."""

import re

from seisrel_core.motions.formats import labels
from seisrel_core.motions.formats.channel import Channel, bare, positive_field
from seisrel_core.motions.formats.numbers import read_block

SIGNATURE = re.compile(r"^\W*SITE\sCODE\s*=", re.I | re.M)

_FIELD = re.compile(r"([A-Z][A-Z. \t]*?)\s*=(.*)", re.I)
_HEADER_END = 60


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    header, start = {}, 0
    for number, line in enumerate(lines[:_HEADER_END], 1):
        if field := _FIELD.match(bare(line)):
            header[" ".join(field[1].upper().split())], start = bare(field[2]), number
    labels.refuse_other_quantity(header.get("UNIT", ""))
    rate = positive_field("SAMPLING RATE", header.get("SAMPLING RATE", header.get("SAMPLING FREQ")))
    start = next((index for index in range(start, len(lines)) if bare(lines[index])), len(lines))
    names = re.split(r"[\s,;]+", bare(lines[start])) if start < len(lines) else []
    if not names or not all(name[0].isalpha() for name in names):
        raise ValueError("the line of component names (NS,EW,UD) is missing after the header")
    columns = read_block(lines, start + 1).columns().T
    if len(columns) != len(names):
        raise ValueError(f"names {len(names)} components, but its rows have {len(columns)} values")
    station = re.split("[,;\t]", header.get("SITE CODE", ""))[0].strip()
    unit = labels.unit_in(header.get("UNIT", ""))
    return [
        Channel(column, unit, 1 / rate, name, station, metadata={"format": "JMA", **header})
        for name, column in zip(names, columns, strict=True)
    ]

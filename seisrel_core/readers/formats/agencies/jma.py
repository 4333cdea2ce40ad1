"""The Japan Meteorological Agency's strong-motion CSV: `NAME= value` lines, then NS, EW, UD."""

import re
from dataclasses import replace

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import Channel, check_step, header_fields, positive_field
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import read_table

# The first field.
SIGNATURE = re.compile(r"^\W*SITE\sCODE\s*=", re.I | re.M)

# `NAME= value`
_FIELD = re.compile(r"([A-Z][A-Z. \t]*?)\s*=(.*)", re.I)
_HEADER_END = 60
# Whichever a spreadsheet has saved.
_DELIMITER = re.compile("[,;\t]")


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    header, start = header_fields(lines[:_HEADER_END], _FIELD)
    labels.refuse_other_quantity(header.get("UNIT", ""))
    rate = positive_field("SAMPLING RATE", header.get("SAMPLING RATE", header.get("SAMPLING FREQ")))
    # The rest is a table, to which people add a time column or units.
    channels = read_table([""] * start + lines[start:], ReadOptions(layout="columns"), notes)
    if not all(channel.component for channel in channels):
        raise ValueError("needs a line of component names (NS,EW,UD) that matches its rows")
    check_step(channels[0].dt, 1 / rate)
    station = _DELIMITER.split(header.get("SITE CODE", ""))[0].strip()
    unit, metadata = labels.unit_in(header.get("UNIT", "")), {"format": "JMA", **header}
    return [
        replace(channel, unit=channel.unit or unit, dt=1 / rate, station=station, metadata=metadata)
        for channel in channels
    ]

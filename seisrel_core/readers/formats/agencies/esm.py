"""The ASCII (DYNA) format of the Engineering Strong Motion database and ITACA."""

import re

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import (
    BOREHOLE_DEPTH,
    Channel,
    check_count,
    first_number,
    header_fields,
    positive_field,
)
from seisrel_core.readers.formats.numbers import read_rest

# The first field, or one that only this header has.
SIGNATURE = re.compile(r"^\W*(EVENT_NAME|SAMPLING_INTERVAL_S):", re.I | re.M)

# `NAME: value`
_FIELD = re.compile(r"([A-Z][\w/^ .()-]*):(.*)", re.I)
_HEADER_END = 200


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    header, start = header_fields(lines[:_HEADER_END], _FIELD)
    labels.refuse_other_quantity(header.get("DATA_TYPE", ""))
    labels.refuse_other_quantity(f"({header.get('UNITS', '')})")
    dt = positive_field("SAMPLING_INTERVAL_S", header.get("SAMPLING_INTERVAL_S"))
    count = positive_field("NDATA", header.get("NDATA"))
    samples = read_rest(lines, start).values
    check_count(samples.size, count)
    unit = labels.parse_unit(header.get("UNITS", ""))
    peak = next((text for key, text in header.items() if _is_peak_in(key, unit)), "")
    channel = Channel(
        samples,
        unit,
        dt,
        header.get("STREAM") or header.get("COMPONENT", ""),
        header.get("STATION_CODE", ""),
        borehole=(first_number(header.get("SENSOR_DEPTH_M", "")) or 0) > BOREHOLE_DEPTH,
        stated_peak=first_number(peak),
        metadata={"format": "ESM", **header},
    )
    return [channel]


def _is_peak_in(key: str, unit: str | None) -> bool:
    return key.startswith("PGA_") and labels.parse_unit(key.removeprefix("PGA_")) == unit

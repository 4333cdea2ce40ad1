"""COSMOS V2c, in which CESMD gives the corrected acceleration of some networks."""

import re

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import Channel, NotAcceleration, check_count
from seisrel_core.readers.formats.numbers import read_block

SIGNATURE = re.compile(r"\(Format v01\.\d+ with +\d+ text lines\)", re.I)

_REAL_HEADER = re.compile(r"\s*\d+\s+Real-header", re.I)
_COMMENTS = re.compile(r"\s*\d+\s+Comment", re.I)
_SERIES = re.compile(r"\s*(\d+)\s+acceleration\s+pts.*units\s*=\s*([^\s(,]+)", re.I)
_END = re.compile(r"\s*End-of-data", re.I)
_CHANNEL = re.compile(r"Sta\s+Chan\s*\d*\s*:\s*(\d+\s*deg|[^\s(]+)", re.I)
_STATION = re.compile(r"Code:\s*(\S+)", re.I)
_STEP_IN_MS, _PEAK = 61, 63  # Places in the real header, from zero.


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    starts = [index for index, line in enumerate(lines) if "(" in line and SIGNATURE.search(line)]
    stops = [*starts[1:], len(lines)]
    return [_channel(lines, range(*ends), notes) for ends in zip(starts, stops, strict=True)]


def _channel(lines: list[str], span: range, notes: list[str]) -> Channel:
    def find(pattern: re.Pattern[str]) -> int | None:
        return next((index for index in span if pattern.match(lines[index])), None)

    if not re.match(r"\W*Corrected\s+acc", lines[span.start], re.I):
        raise NotAcceleration("a COSMOS file without corrected acceleration; use the acc.V2c file")
    reals_at, comments_at, series_at = find(_REAL_HEADER), find(_COMMENTS), find(_SERIES)
    series = _SERIES.match(lines[series_at or 0])
    if not (reals_at and comments_at and series_at and series):
        raise ValueError("truncated: the COSMOS header is incomplete")
    reals = read_block(lines, reals_at + 1, comments_at).values
    if reals.size <= _PEAK:
        raise ValueError("the COSMOS real header is too short to give the time step")
    samples = read_block(lines, series_at + 1, find(_END) or span.stop).values
    check_count(samples.size, int(series[1]))
    text = "\n".join(lines[span.start : reals_at])
    component, station = _CHANNEL.search(text), _STATION.search(text)
    name, location = component[1] if component else "", labels.location_in(text)
    labels.note_if_on_structure(name, location, notes)
    return Channel(
        samples,
        labels.parse_unit(series[2]),
        float(reals[_STEP_IN_MS]) / 1000 if reals[_STEP_IN_MS] > 0 else None,
        name,
        station[1] if station else "",
        borehole=labels.is_underground(location),
        stated_peak=float(reals[_PEAK]) if reals[_PEAK] != -999 else None,
        metadata={"format": "COSMOS V2c", "location": location},
    )

"""COSMOS V2c, in which CESMD gives the corrected acceleration of some networks."""

import re

from seisrel_core.messages import Message
from seisrel_core.readers.formats import directions, labels
from seisrel_core.readers.formats.channel import (
    BOREHOLE_DEPTH,
    Channel,
    NotAcceleration,
    check_count,
)
from seisrel_core.readers.formats.numbers import read_block

# The end of the first line.
SIGNATURE = re.compile(r"\(Format v01\.\d+ with +\d+ text lines\)", re.I)

# The lines that start a channel's text, its two headers, its comments and its samples.
_CORRECTED = re.compile(r"\W*Corrected\s+acc", re.I)
_INTEGER_HEADER = re.compile(r"\s*\d+\s+Integer.header", re.I)
_REAL_HEADER = re.compile(r"\s*\d+\s+Real.header", re.I)
_COMMENTS = re.compile(r"\s*\d+\s+Comment", re.I)
_SERIES = re.compile(r"\s*(\d+)\s+acceleration\s+pts.*units\s*=\s*([^\s(,]+)", re.I)
# `Sta Chan 1: 90 deg`, `Sta Cha: Up` or `Sta Chan ?:Up`
_CHANNEL = re.compile(r"Sta\s+Chan?(?:[\s\d?]*:| +\d+ )[ \t]*(\d+\s*deg|[^\s(]+)", re.I)
# A code such as `HNZ`, in a comment or in the last line.
_SEED_CHANNEL = re.compile(r"<SCNL>\s*[^.\s]*\.(\w{3})\.|End-of-data for Chan\s*([A-Z]{2}\w)\b")
_STATION = re.compile(r"Code:\s*(\S+)", re.I)
_UNKNOWN = -999
# Places in the headers, from zero. That of the sensor's height (m) is recalled, not checked.
_AZIMUTH, _RELATIVE_AZIMUTH = 53, 54
_HEIGHT, _STEP_IN_MS, _PEAK = 51, 61, 63
_VERTICAL_AZIMUTHS = {400: "Up", 401: "Down", 402: "Vert"}


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    starts = [index for index, line in enumerate(lines) if "(" in line and SIGNATURE.search(line)]
    spans = [range(*ends) for ends in zip(starts, [*starts[1:], len(lines)], strict=True)]
    # Velocity and displacement may follow each channel in the same file.
    if not (spans := [span for span in spans if _CORRECTED.match(lines[span.start])]):
        raise NotAcceleration(
            Message("a COSMOS file without corrected acceleration; use the acc.V2c file")
        )
    return [_channel(lines, span, notes) for span in spans]


def _channel(lines: list[str], span: range, notes: list[str]) -> Channel:
    def find(pattern: re.Pattern[str]) -> int | None:
        return next((index for index in span if pattern.match(lines[index])), None)

    reals_at, comments_at, series_at = find(_REAL_HEADER), find(_COMMENTS), find(_SERIES)
    series = _SERIES.match(lines[series_at or 0])
    if not (reals_at and comments_at and series_at and series):
        raise ValueError("truncated: the COSMOS header is incomplete")
    reals = read_block(lines, reals_at + 1, comments_at).values
    if reals.size <= _PEAK:
        raise ValueError("the COSMOS real header is too short to give the time step")
    tail = range(max(series_at, span.stop - 20), span.stop)
    end = next((index for index in tail if "end-of-data" in lines[index].lower()), span.stop)
    samples = read_block(lines, series_at + 1, end).values
    check_count(samples.size, int(series[1]))

    text = "\n".join(
        [*lines[span.start : reals_at], *lines[comments_at:series_at], *lines[end:][:1]]
    )
    integers_at = find(_INTEGER_HEADER)
    integers = read_block(lines, integers_at + 1, reals_at).values.tolist() if integers_at else []
    name, direction = _component(text, integers[_AZIMUTH : _RELATIVE_AZIMUTH + 1])
    station, location = _STATION.search(text), directions.location_in(text)
    directions.note_if_on_structure(name, location, notes)
    return Channel(
        samples,
        labels.parse_unit(series[2]),
        float(reals[_STEP_IN_MS]) / 1000 if reals[_STEP_IN_MS] > 0 else None,
        name,
        station[1] if station else "",
        borehole=directions.is_underground(location)
        or bool(_UNKNOWN != reals[_HEIGHT] < -BOREHOLE_DEPTH),
        stated_peak=float(reals[_PEAK]) if reals[_PEAK] != _UNKNOWN else None,
        metadata={"format": "COSMOS V2c", "location": location},
        direction=direction,
    )


def _component(text: str, azimuths: list[float]) -> tuple[str, str]:
    """The name and direction. Any of the text, the azimuth and the SEED code may be missing."""
    written, seed = _CHANNEL.search(text), _SEED_CHANNEL.search(text)
    names = [
        written[1] if written else "",
        (seed[1] or seed[2]) if seed else "",
        *(_VERTICAL_AZIMUTHS.get(int(azimuth), "") for azimuth in azimuths),
    ]
    known = [name for name in names if directions.of_code(name)]
    is_vertical = directions.VERTICAL in map(directions.of_code, known)
    return [*known, names[0]][0], directions.VERTICAL if is_vertical else ""

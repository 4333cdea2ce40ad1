"""CESMD (CSMIP) Volume 2: for each channel a header, acceleration, velocity and displacement."""

import re

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import (
    HEADER_NUMBER,
    Channel,
    NotAcceleration,
    bare,
    check_count,
    first_number,
    positive_field,
)
from seisrel_core.readers.formats.numbers import read_block

SIGNATURE = re.compile(
    r"^\W*((UN)?CORRECTED\s+ACCELEROGRAM|RESPONSE\s+AND\s+FOURIER)|POINTS\sOF\sACCEL\sDATA\sEQUALLY",
    re.I | re.M,
)

_SERIES = re.compile(
    rf"\W*(\d+)\s+POINTS\s+OF\s+(\w+)\s+DATA\s+EQUALLY\s+SPACED\s+AT\s+({HEADER_NUMBER})(.*)", re.I
)
_CHANNEL = re.compile(r"CHAN\s*\d+\s*:\s*(\d+\s+DEG|\S+)", re.I)
_STATION = re.compile(r"STATION\s+(?:NO|ID)\.?\s*(\S+)", re.I)
_PEAK = re.compile(r"PEAK\s+ACCELERATION\s*=\s*(\S+)\s+(\S+)", re.I)


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    # A run of numbers ends where the next series or the end of the channel is announced.
    marks = [
        index
        for index, line in enumerate(lines)
        if "/&" in line or (("Q" in line or "q" in line) and _SERIES.match(line))
    ]
    channels, header_start = [], 0
    for index, stop in zip(marks, [*marks[1:], None], strict=False):
        series = _SERIES.match(lines[index])
        if series is None:
            header_start = index + 1
        elif series[2].upper().startswith("ACC"):
            samples = read_block(lines, index + 1, stop).values
            check_count(samples.size, int(series[1]))
            header = "\n".join(map(bare, lines[header_start:index]))
            unit, dt = labels.unit_in(series[4]), positive_field("the step", series[3])
            channels.append(_channel(header, Channel(samples, unit, dt), notes))
    if not channels and not re.search(r"^\W*CORRECTED", "\n".join(lines[:3]), re.I):
        raise NotAcceleration("a CESMD file without corrected acceleration; use the V2 file")
    unfinished = any(map(bare, lines[header_start:]))
    # An excerpt of one channel's acceleration alone has no end mark.
    if not channels or (unfinished and len(marks) > 1):
        raise ValueError("truncated: the last channel has no end mark (/&)")
    return channels


def _channel(header: str, series: Channel, notes: list[str]) -> Channel:
    def field(pattern: re.Pattern[str]) -> str:
        return " ".join(found[1].split()) if (found := pattern.search(header)) else ""

    peak, location = _PEAK.search(header), labels.location_in(header)
    peak_unit = labels.parse_unit(peak[2]) if peak else None
    unit = series.unit or peak_unit  # Some old files give it only for the peak.
    labels.note_if_on_structure(field(_CHANNEL), location, notes)
    return Channel(
        series.samples,
        unit,
        series.dt,
        field(_CHANNEL),
        field(_STATION),
        borehole=labels.is_underground(location),
        stated_peak=first_number(peak[1]) if peak and peak_unit == unit else None,
        metadata={"format": "CESMD V2", "location": location},
    )

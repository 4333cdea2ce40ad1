"""Volume 2 of CESMD (CSMIP) and USC: for each channel a header, then its series.

CESMD names a channel `CHAN 1: 90 DEG` and ends it with `/&`. USC writes `COMP S58W`, and no mark.
"""

import re

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.readers.formats import directions, labels
from seisrel_core.readers.formats.channel import (
    HEADER_NUMBER,
    Channel,
    NotAcceleration,
    bare,
    first_number,
    positive_field,
    without_padding,
)
from seisrel_core.readers.formats.numbers import read_block

# A volume's title and then a field of its header, or the line that announces the samples.
SIGNATURE = re.compile(
    r"^\W*((UN)?CORRECTED\s+ACCELEROGRAM|RESPONSE\s+AND\s+FOURIER)"
    r"[\s\S]*(CHAN\s*\d+\s*:|STATION\s+(NO|ID|USC)|INSTR\s+PERIOD|POINTS\s+OF)"
    r"|POINTS\sOF\sACC(EL)?\sDATA\sEQUALLY",
    re.I | re.M,
)

# `3251 POINTS OF ACCEL DATA EQUALLY SPACED AT .020 SEC. (UNITS: CM/SEC/SEC)`
_SERIES = re.compile(
    rf"\W*(\d+)\s+POINTS\s+OF\s+(\w+)\.?\s+DATA\s+EQUALLY\s+SPACED\s+AT\s+({HEADER_NUMBER})(.*)",
    re.I,
)
# A channel's first line, and the fields of its header.
_TITLE = re.compile(r"\W*CORRECTED\s+ACCELEROGRAM", re.I)
_CHANNEL = re.compile(r"CHAN\s*\d+\s*:\s*(\d+\s+DEG|\S+)", re.I)
_COMPONENT = re.compile(r"\bCOMP\s+(\S+)", re.I)
_STATION = re.compile(r"STATION\s+(?:NO|ID|USC)[.#]?\s*(\S+)", re.I)
_PEAK = re.compile(r"PEAK\s+ACCELERATION\s*=\s*(\S+)\s+(\S+)", re.I)
# How Volume 2 starts, and Volumes 1 and 3 do not.
_CORRECTED = re.compile(r"^\W*CORRECTED", re.I)


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    # A run of numbers ends where a series, the end of a channel or a new one is announced.
    marks = [
        index
        for index, line in enumerate(lines)
        if "/&" in line
        or (("C" in line or "c" in line) and (_SERIES.match(line) or _TITLE.match(line)))
    ]
    channels, header_start, open_series = [], 0, []
    for index, stop in zip(marks, [*marks[1:], None], strict=False):
        if series := _SERIES.match(lines[index]):
            open_series.append((index, stop, int(series[1])))
            if series[2].upper().startswith("ACC"):
                samples = _series(lines, *open_series[-1], notes)
                header = "\n".join(map(bare, lines[header_start:index]))
                unit, dt = labels.unit_in(series[4]), positive_field("the step", series[3])
                channels.append(_channel(header, Channel(samples, unit, dt), notes))
        elif "/&" in lines[index]:
            header_start, open_series = index + 1, []
        elif open_series:
            header_start, open_series = index, []
    if not channels and not _CORRECTED.search("\n".join(lines[:3])):
        raise NotAcceleration(
            Message(
                "a CESMD or USC Volume 1 or 3 file, without corrected acceleration; use the V2 file"
            )
        )
    if not channels:
        raise ValueError("truncated: no line announces the POINTS OF ACCEL DATA")
    if any(map(bare, lines[header_start:])):
        # An excerpt of one channel's acceleration alone has no end mark either.
        is_excerpt = len(channels) == len(open_series) == 1
        if not (open_series and (is_excerpt or channels[-1].metadata["format"] == "USC V2")):
            raise ValueError("truncated: the last channel has no end mark (/&)")
        _series(lines, *open_series[-1], notes)
    return channels


def _series(lines: list[str], index: int, stop: int | None, count: int, notes: list[str]) -> Floats:
    block = read_block(lines, index + 1, stop)
    return without_padding(block.values, count, block.width, notes)


def _channel(header: str, series: Channel, notes: list[str]) -> Channel:
    def field(pattern: re.Pattern[str]) -> str:
        return " ".join(found[1].split()) if (found := pattern.search(header)) else ""

    peak, location = _PEAK.search(header), directions.location_in(header)
    peak_unit = labels.parse_unit(peak[2]) if peak else None
    unit = series.unit or peak_unit  # Old files give it only for the peak.
    name = field(_CHANNEL) or field(_COMPONENT)
    directions.note_if_on_structure(name, location, notes)
    is_usc = name and not field(_CHANNEL)
    return Channel(
        series.samples,
        unit,
        series.dt,
        name,
        field(_STATION),
        borehole=directions.is_underground(location),
        stated_peak=first_number(peak[1]) if peak and peak_unit == unit else None,
        metadata={"format": "USC V2" if is_usc else "CESMD V2", "location": location},
    )

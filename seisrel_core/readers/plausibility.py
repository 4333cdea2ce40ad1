"""What was read, checked as a signal: a misreading seldom looks like a ground motion."""

import re
from collections.abc import Iterator

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.motions.record import Record
from seisrel_core.readers.formats import directions
from seisrel_core.readers.formats.channel import Channel
from seisrel_core.readers.formats.layout import repeats_with_row
from seisrel_core.units import GAL, GRAVITY

_HIGHEST_PEAK = 5 * GRAVITY
_LOWEST_PEAK = 0.001 * GAL
# Values in g that were declared as gal fall under this.
_LOWEST_PEAK_IN_GIVEN_UNIT = 2 * GAL
_PEAK_TOLERANCE, _PEAK_ROUNDING = 0.005, 0.001 * GAL
_FEWEST_SAMPLES = 30
# `UD`, `Kobe_NS`, `vertical` or `上下動`.
_COMPONENT_FOLDER = re.compile(r"U-?D|N-?S|E-?W|上下|鉛直|(?i:(?:^|[-_ .])ud$|^ud[-_ .\d]|^vert)")
_MOST_STRAYS, _NEIGHBOURS = 4, 8


def doubts(
    record: Record, stated_peak: float | None, unit_is_stated: bool, row_length: int
) -> Iterator[str]:
    """A warning for each thing that suggests a misreading. `stated_peak` is in m/s²."""
    samples, peak, name = record.acceleration, record.pga, f"component {record.component}"
    said = f"{name} peaks at {peak / GAL:.6g} gal"
    tolerance = _PEAK_TOLERANCE * (stated_peak or 0) + _PEAK_ROUNDING
    if stated_peak is not None and abs(peak - stated_peak) > tolerance:
        yield f"{said}, but the header says {stated_peak / GAL:.6g} gal"
    lowest = _LOWEST_PEAK if unit_is_stated else _LOWEST_PEAK_IN_GIVEN_UNIT
    if not lowest <= peak <= _HIGHEST_PEAK:
        yield f"{said}, which is implausible; is the unit really {record.metadata['unit']}?"
    if (place := _lone_spike(samples)) is not None:
        option = "--skip-lines" if place < _MOST_STRAYS else "--last-line"
        yield (
            f"{name} has a lone spike of {samples[place] / GAL:.6g} gal at sample {place + 1}; "
            f"if that is not a sample, see {option}"
        )
    if row_length and repeats_with_row(samples, row_length):
        yield (
            f"{name} has a pattern that repeats every {row_length} samples, the length of a row; "
            "check --layout and --columns"
        )


def doubts_from_name(path: str, channels: list[Channel]) -> Iterator[str]:
    """A warning if the file's name, or a folder's, says vertical and no component is taken so."""
    found = {channel.direction for channel in channels}
    if directions.VERTICAL in found or not directions.says_vertical(path):
        return
    *folders, file = path.replace("\\", "/").split("/")
    # A folder's name may be about anything, so there only a code or a whole name counts.
    names = [file, *filter(_COMPONENT_FOLDER.search, reversed(folders))]
    nearest = next(filter(directions.in_name, names), "")
    named = directions.in_name(nearest)
    if directions.VERTICAL in named and ("" in found or directions.HORIZONTAL not in named):
        yield Message(
            "the name {name} suggests a vertical, but the file marks none, so it was taken as "
            "horizontal. Pass --orientation to settle it",
            name=repr(nearest),
        )


def _lone_spike(samples: Floats) -> int | None:
    """A value far above its neighbours: among the first or last few, or the peak itself."""
    if samples.size < _FEWEST_SAMPLES:
        return None
    size = np.abs(samples)
    top = int(size.argmax())
    peak = float(size[top])
    ends = _MOST_STRAYS + _NEIGHBOURS
    for edge, places in (
        (size[:ends], range(ends)),
        (size[: -ends - 1 : -1], range(size.size - 1, 0, -1)),
    ):
        values = edge.tolist()
        for strays in range(1, _MOST_STRAYS + 1):
            highest, beside = max(values[:strays]), max(values[strays : strays + _NEIGHBOURS])
            if highest > max(8 * beside, 0.05 * peak):
                return places[values.index(highest)]
    size[top] = 0
    near = max(size[max(0, top - _NEIGHBOURS) : top + 1 + _NEIGHBOURS].tolist())
    if peak <= 2.5 * near:
        return None
    return top if peak > (1.5 if peak > 4 * near else 2.5) * size.max() else None

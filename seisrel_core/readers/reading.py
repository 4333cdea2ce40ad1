"""Records from files, folders and archives. The format is told from the content."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from seisrel_core import checks
from seisrel_core.motions.record import Record
from seisrel_core.motions.repeats import Repeats, sighting
from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.channel import Channel, NotAcceleration
from seisrel_core.readers.formats.detection import read_channels
from seisrel_core.readers.formats.labels import UNITS, is_vertical, parse_unit
from seisrel_core.readers.formats.layout import LAYOUTS
from seisrel_core.readers.sources import PathLike, Source, iter_sources
from seisrel_core.units import GAL, GRAVITY

Paths = PathLike | Iterable[PathLike]

_HIGHEST_PEAK = 5 * GRAVITY
_LOWEST_PEAK = 0.001 * GAL
# Values in g that were declared as gal fall under this.
_LOWEST_PEAK_IN_GIVEN_UNIT = 2 * GAL
_PEAK_TOLERANCE, _PEAK_ROUNDING = 0.005, 0.001 * GAL

_SYSTEM_FILE = re.compile(r"(^|/)(\.[^/]*|~\$[^/]*|thumbs\.db|desktop\.ini)$|/__MACOSX/", re.I)
_DOCUMENT = re.compile(
    r"(^|/)_?(read_?me|licen[cs]e|searchresults)[^/]*$"
    r"|\.(pdf|e?ps|png|jpe?g|gif|svg|html?|xml|json|kml|md|docx?|kwin|ch)(\.gz)?$",
    re.I,
)


class RecordWarning(UserWarning):
    """Something doubtful in a file that was read, or a file that was passed over."""


@dataclass(frozen=True)
class ReadOptions:
    """What to take where a file does not say: unit, step (s), and `rows` or `columns`."""

    unit: str | None = None
    dt: float | None = None
    layout: str | None = None

    def __post_init__(self) -> None:
        if self.unit is not None:
            if (unit := parse_unit(str(self.unit))) is None:
                raise ValueError(f"unit must be one of {', '.join(UNITS)}, got {self.unit!r}")
            object.__setattr__(self, "unit", unit)
        if self.dt is not None:
            object.__setattr__(self, "dt", float(checks.within("dt", self.dt, *limits.STEP_RANGE)))
        if self.layout not in (None, *LAYOUTS):
            raise ValueError(f"layout must be {' or '.join(LAYOUTS)}, got {self.layout!r}")


@dataclass(frozen=True)
class Reading:
    """What came of one file. Each message is one line that starts with the file's name."""

    records: list[Record] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str = ""


def read_records(
    paths: Paths,
    unit: str | None = None,
    dt: float | None = None,
    *,
    layout: str | None = None,
    skip_bad: bool = False,
) -> list[Record]:
    """Every component in a file, folder, zip or tar.gz, or in a list of them, in m/s².

    `unit` (such as "gal", "g" or "m/s2") and `dt` (s) serve the files that state none. `layout`
    says whether a table without times holds one record along its "rows", or one in each of its
    "columns". One ValueError lists every bad file; with `skip_bad`, each is a warning instead.
    """
    records = list(iter_records(paths, unit, dt, layout=layout, skip_bad=skip_bad))
    repeats = Repeats()
    for record in records:
        for message in repeats.among([sighting(record)]):
            warnings.warn(message, RecordWarning, stacklevel=2)
    return records


def iter_records(
    paths: Paths,
    unit: str | None = None,
    dt: float | None = None,
    *,
    layout: str | None = None,
    skip_bad: bool = False,
) -> Iterator[Record]:
    """As `read_records`, holding one file at a time. The error comes after the last record."""
    options = ReadOptions(unit, dt, layout)
    listed = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if "" in listed:
        raise ValueError("paths holds an empty name")
    errors, found = [], False
    for source in iter_sources(listed):
        reading = read_source(source, options)
        for message in reading.warnings:
            warnings.warn(message, RecordWarning, stacklevel=2)
        if reading.error and skip_bad:
            warnings.warn(reading.error, RecordWarning, stacklevel=2)
        elif reading.error:
            errors.append(reading.error)
        found = found or bool(reading.records)
        yield from reading.records
    if errors or not found:
        raise ValueError("\n".join(errors) or nothing_found(listed))


def nothing_found(paths: Iterable[PathLike]) -> str:
    return f"{', '.join(map(str, paths)) or 'paths'}: no acceleration record found"


def read_source(source: Source, options: ReadOptions) -> Reading:
    """Read one file. What downloads carry beside their records is passed over with a warning."""
    if source.collected and _SYSTEM_FILE.search(source.name.replace(os.sep, "/")):
        return Reading(warnings=[f"{source.name}: skipped: hidden, or a system file"])
    notes: list[str] = []
    try:
        if source.problem:
            raise ValueError(source.problem)
        channels = read_channels(source.content, options.layout, notes)
        _require_unit_and_step(channels, options)
        records = [
            _record(source.name, component, channel, options, notes)
            for component, channel in zip(_distinct_names(channels), channels, strict=True)
        ]
    except ValueError as error:
        cause = " ".join(str(error).split())
        if source.collected and isinstance(error, NotAcceleration):
            return Reading(warnings=[f"{source.name}: skipped: {cause}"])
        if source.collected and _DOCUMENT.search(source.name.replace(os.sep, "/")):
            return Reading(warnings=[f"{source.name}: skipped: a document, not a record"])
        return Reading(error=f"{source.name}: {cause}")
    return Reading(records, [f"{source.name}: {note}" for note in dict.fromkeys(notes)])


def _require_unit_and_step(channels: list[Channel], options: ReadOptions) -> None:
    missing = {}
    if options.unit is None and any(channel.unit is None for channel in channels):
        missing["unit"] = "--unit (such as gal, g or m/s2)"
    if options.dt is None and any(channel.dt is None for channel in channels):
        missing["time step"] = "--dt (in seconds)"
    if missing:
        raise ValueError(f"states no {' or '.join(missing)}: pass {' and '.join(missing.values())}")


def _distinct_names(channels: list[Channel]) -> list[str]:
    """A channel's place in the file stands in for a missing name, and tells equal names apart."""
    uses = Counter(channel.component for channel in channels)
    return [
        channel.component
        if channel.component and uses[channel.component] == 1
        else f"{channel.component} {place}".strip()
        for place, channel in enumerate(channels, 1)
    ]


def _record(
    file: str, component: str, channel: Channel, options: ReadOptions, notes: list[str]
) -> Record:
    unit = channel.unit or options.unit or ""
    dt = options.dt if channel.dt is None else channel.dt
    step = float(checks.within("the time step (s)", dt or 0.0, *limits.STEP_RANGE))
    if options.unit and UNITS[options.unit] != UNITS[unit]:
        notes.append(f"states its unit as {unit}, so --unit {options.unit} was not used")
    if options.dt and abs(options.dt / step - 1) > 1e-4:
        notes.append(f"has a step of {step:g} s, so --dt {options.dt:g} was not used")
    limits.check_samples(channel.samples.size)
    if not np.abs(channel.samples).max() < 1e30:
        raise ValueError("holds values too large to be accelerations")

    record = Record(
        channel.samples * UNITS[unit],
        step,
        file=file,
        component=component,
        station=channel.station,
        vertical=is_vertical(channel.component),
        borehole=channel.borehole,
        metadata={**channel.metadata, "unit": unit},
    )
    peak = record.pga
    said = f"component {component} peaks at {peak / GAL:.6g} gal"
    if channel.stated_peak is not None:
        stated = abs(channel.stated_peak) * UNITS[unit]
        if abs(peak - stated) > _PEAK_TOLERANCE * stated + _PEAK_ROUNDING:
            notes.append(f"{said}, but the header says {stated / GAL:.6g} gal")
    lowest = _LOWEST_PEAK if channel.unit else _LOWEST_PEAK_IN_GIVEN_UNIT
    if not lowest <= peak <= _HIGHEST_PEAK:
        notes.append(f"{said}, which is implausible; is the unit really {unit}?")
    return record

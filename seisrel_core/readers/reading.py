"""Records from files, folders and archives. The format is told from the content."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from seisrel_core.motions.record import Record
from seisrel_core.motions.repeats import Repeats, sighting
from seisrel_core.readers.conversion import to_records
from seisrel_core.readers.formats.agencies import traces
from seisrel_core.readers.formats.channel import NotAcceleration
from seisrel_core.readers.formats.detection import read_channels
from seisrel_core.readers.formats.options import ReadOptions as ReadOptions
from seisrel_core.readers.sources import PathLike, Source, iter_sources


class Trace(Protocol):
    """An ObsPy trace."""

    id: str
    data: Any
    stats: Any


Paths = PathLike | Trace | Iterable[PathLike | Trace]

_SYSTEM_FILE = re.compile(r"\.|~\$|(thumbs\.db|desktop\.ini)$", re.I)
_DOCUMENT = re.compile(
    r"(^|/)_?(read_?me|licen[cs]e|searchresults)[^/]*$"
    r"|\.(pdf|e?ps|png|jpe?g|gif|svg|html?|xml|json|kml|md|docx?|kwin|ch)(\.gz)?$",
    re.I,
)


class RecordWarning(UserWarning):
    """Something doubtful in a file that was read, or a file that was passed over."""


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
    skip_lines: int | None = None,
    last_line: int | None = None,
    columns: Sequence[int] | str | int | None = None,
    fixed_width: str | None = None,
    blocks: str | None = None,
    scale: float | None = None,
    orientation: Sequence[str] | str | None = None,
) -> list[Record]:
    """Every component in a file, folder, archive or ObsPy trace, or in a list of them, in m/s².

    `unit` (such as "gal", "g" or "m/s2") and `dt` (s) serve the files that state none. `layout`
    says whether a table without times holds one record along its "rows", or one in each of its
    "columns". One ValueError lists every bad file; with `skip_bad`, each is a warning instead.

    The samples of any text file can be pointed out: after `skip_lines` lines, up to `last_line`,
    in `columns` (from 1, as [2, 3] or "2-3"), in the Fortran format `fixed_width`, and with its
    `blocks` "separate" or "joined". `scale` multiplies every value. `orientation` is "horizontal",
    "vertical", "borehole" or "borehole-vertical", for all components or as a list.
    """
    options = ReadOptions(
        unit, dt, layout, skip_lines, last_line, columns, fixed_width, blocks, scale, orientation
    )
    records = list(_records(paths, options, skip_bad))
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
    **more: Any,
) -> Iterator[Record]:
    """As `read_records`, holding one file at a time. The error comes after the last record."""
    return _records(paths, ReadOptions(unit, dt, layout, **more), skip_bad)


def _records(paths: Any, options: ReadOptions, skip_bad: bool) -> Iterator[Record]:
    is_one = isinstance(paths, str | os.PathLike) or traces.is_trace(paths)
    listed = [paths] if is_one else list(paths)
    if any(isinstance(given, str) and not given for given in listed):
        raise ValueError("paths holds an empty name")
    errors, found = [], False
    for reading in _readings(listed, options):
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


def _readings(listed: list[Any], options: ReadOptions) -> Iterator[Reading]:
    for given in listed:
        if traces.is_trace(given):
            yield _read_trace(given, options)
        else:
            yield from (read_source(source, options) for source in iter_sources([given]))


def _read_trace(trace: Trace, options: ReadOptions) -> Reading:
    name = trace.id if trace.id.strip(".") else "trace"
    notes: list[str] = []
    try:
        records = to_records(name, [traces.from_trace(trace, notes)], options, notes)
    except ValueError as error:
        return Reading(error=f"{name}: {error}")
    return Reading(records, [f"{name}: {note}" for note in notes])


def _is_system_file(name: str) -> bool:
    return "/__MACOSX/" in name.upper() or bool(_SYSTEM_FILE.match(name.rpartition("/")[2]))


def nothing_found(paths: Iterable[PathLike]) -> str:
    return f"{', '.join(map(str, paths)) or 'paths'}: no acceleration record found"


def read_source(source: Source, options: ReadOptions) -> Reading:
    """Read one file. What downloads carry beside their records is passed over with a warning."""
    if source.collected and _is_system_file(source.name.replace(os.sep, "/")):
        return Reading(warnings=[f"{source.name}: skipped: hidden, or a system file"])
    notes: list[str] = []
    try:
        if source.problem:
            raise ValueError(source.problem)
        channels = read_channels(source.content, options, notes)
        records = to_records(source.name, channels, options, notes)
    except ValueError as error:
        cause = " ".join(str(error).split())
        if source.collected and isinstance(error, NotAcceleration):
            return Reading(warnings=[f"{source.name}: skipped: {cause}"])
        if source.collected and _DOCUMENT.search(source.name.replace(os.sep, "/")):
            return Reading(warnings=[f"{source.name}: skipped: a document, not a record"])
        return Reading(error=f"{source.name}: {cause}")
    return Reading(records, [f"{source.name}: {note}" for note in dict.fromkeys(notes)])

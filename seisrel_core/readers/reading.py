"""Records from files, folders and archives. The format is told from the content."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from seisrel_core.messages import Message, located, message_of
from seisrel_core.motions.record import Record
from seisrel_core.motions.repeats import Repeats, sighting
from seisrel_core.readers.conversion import to_records
from seisrel_core.readers.formats.agencies import traces
from seisrel_core.readers.formats.channel import NotAcceleration
from seisrel_core.readers.formats.detection import read_channels
from seisrel_core.readers.formats.options import ReadOptions as ReadOptions
from seisrel_core.readers.plausibility import doubts_from_name
from seisrel_core.readers.sources import PathLike, Source, iter_sources


class Trace(Protocol):
    """An ObsPy trace."""

    id: str
    data: Any
    stats: Any


Paths = PathLike | Trace | Iterable[PathLike | Trace]

# How the names of hidden files, Office's locks and Windows' own files start.
_SYSTEM_FILE = re.compile(r"\.|~\$|(thumbs\.db|desktop\.ini)$", re.I)
# The names and extensions of what downloads carry beside their records.
_DOCUMENT = re.compile(
    r"(^|/)_?(read_?me|licen[cs]e|searchresults)[^/]*$"
    r"|\.(pdf|e?ps|png|jpe?g|gif|svg|html?|xml|json|kml|md|docx?|kwin|ch)(\.gz)?$",
    re.I,
)


class RecordWarning(UserWarning):
    """Something doubtful in a file that was read, or a file that was passed over.

    The message is one line that starts with the file's name. To stop at the first doubt, call
    ``warnings.simplefilter("error", RecordWarning)``.
    """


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
    """Read every component in files, folders, archives or ObsPy traces.

    The format is told from the content. A unit or a time step is never guessed. What a file states
    in a heading or a field wins over `unit` and `dt`, with a warning, so one call can mix formats.

    Parameters
    ----------
    paths : path, obspy.Trace, or iterable of these
        Files, folders, or zip, tar or gzip archives. A name may hold ``*`` and ``?``.
    unit : str, optional
        The unit of files that state none: "gal", "g", "m/s2", "cm/s2", "mm/s2", "nm/s2", "mg",
        "%g", "in/s2" or "ft/s2".
    dt : float, optional
        The time step (s) of files that state none.
    layout : {"rows", "columns"}, optional
        Whether a table without times holds one record along its rows, or one in each column.
    skip_bad : bool
        Warn of each file that cannot be read, instead of raising an error.
    skip_lines, last_line : int, optional
        A table's samples start after line `skip_lines` and end on `last_line`, counted from 1.
        With `skip_lines`, your `unit` and `dt` win over the lines above.
    columns : int, sequence of int, or str, optional
        The columns to take, counted from 1, as ``[2, 3]`` or ``"2-3"``.
    fixed_width : str, optional
        The Fortran format of the rows, such as "10F7.2".
    blocks : {"separate", "joined"}, optional
        Whether blocks of numbers below each other are a record each, or one record.
    scale : float, optional
        A factor for every value, in place of any that a file states.
    orientation : str or sequence of str, optional
        "horizontal", "vertical", "borehole" or "borehole-vertical": one for all components, or
        one for each.

    Returns
    -------
    list of Record
        One for each component, in file order, with `acceleration` in m/s², of shape (samples,),
        and `dt` in s. Vertical and borehole components are included, and marked.

    Raises
    ------
    ValueError
        If an option is wrong, no record is found, or files cannot be read. It lists them all.

    Warns
    -----
    RecordWarning
        For each doubt about a file, and each file that is passed over.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     file = Path(folder, "wave.csv")
    ...     _ = file.write_text("time (s),NS (gal),UD (gal)\\n0,10,1\\n0.01,-200,2\\n0.02,30,-3\\n")
    ...     north, up = read_records(file)
    >>> north.component, north.dt, north.pga, up.vertical
    ('NS', 0.01, 2.0, True)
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
    """Yield the records that `read_records` would return, holding one file at a time.

    Use it for an archive that is too large for memory. It does not look for repeated records.

    Parameters
    ----------
    paths, unit, dt, layout, skip_bad
        As for `read_records`.
    **more
        Its other keywords, such as `columns`.

    Returns
    -------
    iterator of Record
        One for each component, in file order, in m/s² and s.

    Raises
    ------
    ValueError
        At once for a wrong option. Files that cannot be read are listed after the last record.
    """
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
    return Reading(records, [located(name, note) for note in notes])


def _is_system_file(name: str) -> bool:
    return "/__MACOSX/" in name.upper() or bool(_SYSTEM_FILE.match(name.rpartition("/")[2]))


def _skipped(source: Source, cause: str) -> Reading:
    return Reading(warnings=[located(source.name, Message("skipped: {cause}", cause=cause))])


def nothing_found(paths: Iterable[PathLike]) -> str:
    return f"{', '.join(map(str, paths)) or 'paths'}: no acceleration record found"


def read_source(source: Source, options: ReadOptions) -> Reading:
    """Read one file. What downloads carry beside their records is passed over with a warning."""
    if source.collected and _is_system_file(source.name.replace(os.sep, "/")):
        return _skipped(source, Message("hidden, or a system file"))
    notes: list[str] = []
    try:
        if source.problem:
            raise ValueError(source.problem)
        channels = read_channels(source.content, options, notes)
        records = to_records(source.name, channels, options, notes)
        if not options.orientation:
            notes += doubts_from_name(source.name, channels)
    except ValueError as error:
        if source.collected and isinstance(error, NotAcceleration):
            return _skipped(source, message_of(error))
        if source.collected and _DOCUMENT.search(source.name.replace(os.sep, "/")):
            return _skipped(source, Message("a document, not a record"))
        one_line = " ".join(str(error).split())
        cause = message_of(error) if one_line == str(error) else one_line
        return Reading(error=located(source.name, cause))
    return Reading(records, [located(source.name, note) for note in dict.fromkeys(notes)])

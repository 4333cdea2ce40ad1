"""The spectra of every file in an archive, one file at a time, resuming from a journal.

A file is the unit of work, and a finished one is not parsed again on resuming. In a long run a
worker reads, hashes, parses and analyses its own files, and formats their rows and journal lines.
The main process only lists the files and writes the results, so that it can keep many cores busy.
"""

import hashlib
import multiprocessing
import zlib
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, TypeVar

from seisrel_core.motions.repeats import sighting
from seisrel_core.motions.selection import reason_to_leave_out
from seisrel_core.output.long_run import recalled
from seisrel_core.output.saving.journal import Journal, journal_line
from seisrel_core.parallel.ensemble import map_records
from seisrel_core.parallel.threads import thread_count
from seisrel_core.parallel.workers import can_fork, in_processes
from seisrel_core.readers.reading import Reading, ReadOptions, read_source
from seisrel_core.readers.sources import Entry, Source, SourceWalk, read_entries
from seisrel_core.survey.tables import RecordSpectrum, SpectrumGrid

FILES_BEFORE_FORKING, FILES_BEFORE_SPAWNING = 32, 1000
_BATCH_FILES, _BATCH_BYTES, _FILES_A_THREAD_TO_GROW = 16, 2_000_000, 12

AnyEntry = TypeVar("AnyEntry", bound=Entry)


@dataclass
class FileOutcome:
    """What came of one file."""

    spectra: list[RecordSpectrum] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)  # label, reason
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    sightings: list[tuple[str, str]] = field(default_factory=list)  # as `Repeats` takes them
    recalled: bool = False  # from the journal
    csv_lines: str = ""
    journal_line: bytes = b""


@dataclass(frozen=True)
class FileAnalysis:
    """What is done to each file. With `keep_lone`, a file's only component is never left out."""

    grid: SpectrumGrid
    reading: ReadOptions
    all_components: bool = False
    keep_lone: bool = False

    def __call__(self, source: Source) -> FileOutcome:
        return self.of_batch([source])[0]

    def of_batch(self, entries: Iterable[Entry]) -> list[FileOutcome]:
        """Each step is taken for several files in a row, while it is in the processor's cache."""
        finished: list[FileOutcome] = []
        # Small archives may hold far more than their size, so what they give is batched again.
        for sources in _batches(read_entries(entries), grow=False):
            readings = [read_source(source, self.reading) for source in sources]
            outcomes = list(map(self._outcome, sources, readings))
            for source, outcome in zip(sources, outcomes, strict=True):
                outcome.csv_lines = self._csv_lines(outcome.spectra)
                outcome.journal_line = journal_line(_key(source), _to_json(outcome))
            finished += outcomes
        return finished

    def from_journal(self, saved: dict[str, Any]) -> FileOutcome:
        spectra = [RecordSpectrum(**spectrum) for spectrum in saved["spectra"]]
        return FileOutcome(
            spectra,
            saved["left_out"],
            saved["warnings"],
            saved["errors"],
            saved.get("sightings", []),  # Version 0.1 kept none.
            recalled=True,
            csv_lines=self._csv_lines(spectra),
        )

    def _csv_lines(self, spectra: list[RecordSpectrum]) -> str:
        return "".join(self.grid.record_lines(spectrum) for spectrum in spectra)

    def _outcome(self, source: Source, reading: Reading) -> FileOutcome:
        outcome = FileOutcome(warnings=reading.warnings)
        if reading.error:
            outcome.errors.append(reading.error)
        lone = self.keep_lone and not source.collected and len(reading.records) == 1
        for record in reading.records:
            if not (self.all_components or lone) and (reason := reason_to_leave_out(record)):
                outcome.left_out.append((record.label, reason))
            elif isinstance(found := self.grid.spectrum_or_error(record), str):
                outcome.errors.append(found)
            else:
                outcome.spectra.append(found)
                outcome.sightings.append(sighting(record))
        return outcome


def analyse_files(
    analysis: FileAnalysis,
    walk: SourceWalk,
    journal: Journal | None = None,
    executor: Executor | None = None,
    in_flight: int | None = None,
) -> Generator[FileOutcome, None, None]:
    """The outcome of each file in order: recalled as far as the journal matches, then computed."""
    entries = iter(walk)
    sources = read_entries(entries)
    if journal:
        sources = yield from recalled(sources, journal, _accepted_keys, analysis.from_journal)
    if executor:  # Its workers may have no disk in common with this machine.
        outcomes = map_records(analysis, sources, executor, in_flight=in_flight)
    else:
        outcomes = _on_this_machine(analysis, sources, walk, entries)
    for outcome in outcomes:
        if journal:
            journal.append_line(outcome.journal_line)
        yield outcome


def _on_this_machine(
    analysis: FileAnalysis, sources: Iterator[Source], walk: SourceWalk, entries: Iterator[Entry]
) -> Iterator[FileOutcome]:
    """Threads wait on each other for the interpreter lock, so a long run moves to processes.

    The threads take `sources`, which are read here from the walk's `entries`. The processes take
    the rest of the entries unread.
    """
    fork = can_fork()
    for outcomes in map_records(analysis.of_batch, _batches(islice(sources, _on_threads(fork)))):
        yield from outcomes
    first = next(sources, None)
    if first is None:
        return
    walk.leave_unread = True
    with in_processes(analysis.of_batch, fork and can_fork()) as workers:
        for outcomes in workers.map(_batches(chain([first], entries))):
            yield from outcomes


def _on_threads(fork: bool) -> int | None:
    """How many files it takes to make up for starting processes."""
    if thread_count() == 1 or multiprocessing.current_process().daemon:
        return None
    return FILES_BEFORE_FORKING if fork else FILES_BEFORE_SPAWNING


def _batches(entries: Iterable[AnyEntry], grow: bool = True) -> Iterator[list[AnyEntry]]:
    """They grow as a run goes on, so that the last one keeps the other threads waiting little."""
    batch: list[AnyEntry] = []
    size, ramp = 0, _FILES_A_THREAD_TO_GROW * thread_count()
    for seen, entry in enumerate(entries):
        batch.append(entry)
        size += entry.size
        most = min(_BATCH_FILES, 1 + seen // ramp) if grow else _BATCH_FILES
        if len(batch) >= most or size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _key(source: Source) -> str:
    """Changes with a file's name or content, so that an edited file is analysed again."""
    checksum = f"{source.size} {zlib.crc32(source.content):08x}"
    return f"{source.name} {source.problem or checksum}"


def _accepted_keys(source: Source) -> Iterator[str]:
    """Versions 0.1 and 0.2 took SHA-256, which costs up to a tenth of a file's analysis."""
    yield _key(source)
    yield f"{source.name} {hashlib.sha256(source.content).hexdigest()}"


def _to_json(outcome: FileOutcome) -> dict[str, Any]:
    return {
        "spectra": [vars(spectrum) for spectrum in outcome.spectra],
        "left_out": outcome.left_out,
        "warnings": outcome.warnings,
        "errors": outcome.errors,
        "sightings": outcome.sightings,
    }

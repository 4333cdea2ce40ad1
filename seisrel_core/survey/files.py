"""The spectra of every file in an archive, one file at a time, resuming from a journal.

A file is the unit of work: it is parsed where it is analysed, and a finished one is not parsed
again on resuming.
"""

import hashlib
import multiprocessing
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from seisrel_core.motions.repeats import sighting
from seisrel_core.motions.selection import reason_to_leave_out
from seisrel_core.output.long_run import resumed
from seisrel_core.output.saving.journal import Journal
from seisrel_core.parallel.ensemble import map_records
from seisrel_core.parallel.threads import thread_count
from seisrel_core.parallel.workers import can_fork, in_processes
from seisrel_core.readers.reading import Reading, ReadOptions, read_source
from seisrel_core.readers.sources import Source
from seisrel_core.survey.tables import RecordSpectrum, SpectrumGrid

FILES_BEFORE_FORKING, FILES_BEFORE_SPAWNING = 32, 1000
_BATCH_FILES, _BATCH_BYTES, _FILES_A_THREAD_TO_GROW = 8, 1_000_000, 12


@dataclass
class FileOutcome:
    key: str = ""  # Only journals of version 0.1 repeat it here.
    spectra: list[RecordSpectrum] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)  # label, reason
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    recalled: bool = False
    sightings: list[tuple[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class FileAnalysis:
    """What is done to each file. With `keep_lone`, a file's only component is never left out."""

    grid: SpectrumGrid
    reading: ReadOptions
    all_components: bool = False
    keep_lone: bool = False

    def __call__(self, source: Source) -> FileOutcome:
        return self.of_batch([source])[0]

    def of_batch(self, sources: list[Source]) -> list[FileOutcome]:
        """Files read in a row find the reader in the processor's cache; an analysis evicts it."""
        readings = [read_source(source, self.reading) for source in sources]
        return [self._outcome(*pair) for pair in zip(sources, readings, strict=True)]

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
    sources: Iterable[Source],
    journal: Journal | None = None,
    executor: Executor | None = None,
    in_flight: int | None = None,
) -> Generator[FileOutcome, None, None]:
    """The outcome of each file in order: recalled as far as the journal matches, then computed."""

    def compute(remaining: Iterator[Source]) -> Iterator[FileOutcome]:
        if executor:
            return map_records(analysis, remaining, executor, in_flight=in_flight)
        return _on_this_machine(analysis, remaining)

    with closing(resumed(compute, sources, journal, _key, _to_json, _from_json)) as outcomes:
        yield from (outcome for outcome, _ in outcomes)


def _on_this_machine(analysis: FileAnalysis, sources: Iterator[Source]) -> Iterator[FileOutcome]:
    """Threads wait on each other for the interpreter lock, so a long run moves to processes."""
    fork = can_fork()
    for outcomes in map_records(analysis.of_batch, _batches(islice(sources, _on_threads(fork)))):
        yield from outcomes
    for source in sources:  # Once at most, as the workers take the rest.
        with in_processes(analysis.of_batch, fork and can_fork()) as workers:
            for outcomes in workers.map(_batches(chain([source], sources))):
                yield from outcomes


def _on_threads(fork: bool) -> int | None:
    """How many files it takes to make up for starting processes."""
    if thread_count() == 1 or multiprocessing.current_process().daemon:
        return None
    return FILES_BEFORE_FORKING if fork else FILES_BEFORE_SPAWNING


def _batches(sources: Iterable[Source]) -> Iterator[list[Source]]:
    """They grow as a run goes on, so that the last one keeps the other threads waiting little."""
    batch: list[Source] = []
    size, ramp = 0, _FILES_A_THREAD_TO_GROW * thread_count()
    for seen, source in enumerate(sources):
        batch.append(source)
        size += len(source.content)
        if len(batch) >= min(_BATCH_FILES, 1 + seen // ramp) or size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _key(source: Source) -> str:
    """Changes with a file's name or content, so that an edited file is analysed again."""
    return f"{source.name} {source.problem or hashlib.sha256(source.content).hexdigest()}"


def _to_json(outcome: FileOutcome) -> dict[str, Any]:
    return vars(outcome) | {"spectra": [vars(spectrum) for spectrum in outcome.spectra]}


def _from_json(saved: dict[str, Any]) -> FileOutcome:
    spectra = [RecordSpectrum(**spectrum) for spectrum in saved["spectra"]]
    return FileOutcome(**saved | {"spectra": spectra, "recalled": True})

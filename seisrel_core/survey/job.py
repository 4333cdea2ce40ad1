"""A `seisrel spectrum` run as its user sees it: output files, progress and messages."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from seisrel_core.motions.repeats import Repeats
from seisrel_core.motions.selection import LeftOut
from seisrel_core.output.console import csv_stdout, message
from seisrel_core.output.long_run import print_message
from seisrel_core.output.progress import Progress
from seisrel_core.output.saving.files import DRAFT_PREFIX, check_folder, naming, writing_file
from seisrel_core.output.saving.journal import journal_files, open_journal
from seisrel_core.output.spreadsheet import table_writer, write_rows
from seisrel_core.parallel.cluster import cluster_executor
from seisrel_core.readers.reading import nothing_found
from seisrel_core.readers.sources import SourceWalk, count_sources, expand_wildcards
from seisrel_core.survey.files import FileAnalysis, FileOutcome, analyse_files
from seisrel_core.survey.tables import (
    RECORD_HEADINGS,
    SUMMARY_HEADINGS,
    SpectrumGrid,
    Summary,
    is_spectrum_table,
    refuse_record,
)

_FILES_A_THREAD, _FEWEST_FILES_SENT = 4, 16
# Takes a file's spectra, and whether the headings must come before them.
_Writer = Callable[[FileOutcome, bool], None]


@dataclass(frozen=True)
class SpectrumJob:
    """Without `output`, rows go to standard output and nothing is kept for resuming."""

    files: list[str]
    analysis: FileAnalysis
    output: Path | None = None
    summary: Path | None = None

    def run(self, scheduler: str | None = None, restart: bool = False) -> bool:
        """Returns whether every file was good and there was something to analyse."""
        targets = [path for path in (self.output, self.summary) if path]
        self._check_targets(targets)
        with ExitStack() as stack:
            executor, in_flight, journal = None, None, None
            if scheduler is not None:
                executor, threads = stack.enter_context(cluster_executor(scheduler))
                in_flight = max(_FILES_A_THREAD * threads, _FEWEST_FILES_SENT)
                if not threads:
                    print_message("note", f"waiting for a worker to join {scheduler}")
            own = list(targets)
            draft, summary = None, Summary(self.analysis.grid) if self.summary else None
            if self.output:
                path = self.output.with_name(f"{self.output.name}.journal")
                journal = stack.enter_context(open_journal(path, self._settings(), restart))
                draft = stack.enter_context(writing_file(self.output))
                own += [*journal_files(path), *self.output.parent.glob(f"{DRAFT_PREFIX}*")]
            with ExitStack() as rows:
                write = rows.enter_context(_spectrum_writer(self.analysis.grid, draft))
                walk = SourceWalk(self.files, ignore=own)
                outcomes = analyse_files(self.analysis, walk, journal, executor, in_flight)
                count, errors = self._report(rows.enter_context(closing(outcomes)), write, summary)
            if draft and not count:
                draft.unlink()
            if self.summary and summary and count:
                with writing_file(self.summary) as new, table_writer(new) as write_summary:
                    write_summary([SUMMARY_HEADINGS, *summary.rows()])
        return bool(count) and not errors

    def _settings(self) -> dict[str, Any]:
        return {
            "version": version("seisrel"),
            "files": [str(Path(file)) for file in self.files],
            **asdict(self.analysis.grid),
            **asdict(self.analysis.reading),
            "all-components": self.analysis.all_components,
        }

    def _check_targets(self, targets: list[Path]) -> None:
        """Fail now and not after hours, and never write over a record."""
        if len({path.resolve() for path in targets}) < len(targets):
            raise ValueError("--output and --summary must be different files")
        inputs = {path.resolve() for path in expand_wildcards(self.files)}
        for path in targets:
            if not path.parent.is_dir() or (path.exists() and not path.is_file()):
                raise ValueError(f"{path}: the output must be a file in a folder that exists")
            check_folder(path.parent)
            is_input = bool(inputs & {path.resolve(), *path.resolve().parents})
            if is_input and path.exists() and not is_spectrum_table(path):
                raise ValueError(f"{path}: is one of the inputs; choose another output")
            refuse_record(path, self.analysis.reading)

    def _report(
        self, outcomes: Iterator[FileOutcome], write: _Writer, summary: Summary | None
    ) -> tuple[int, int]:
        """The number of spectra, and of errors."""
        left_out, repeats, count, errors, recalled = LeftOut(), Repeats(), 0, 0, 0
        with closing(Progress(count_sources(self.files), "file")) as progress:
            for outcome in outcomes:
                for text in [*outcome.warnings, *repeats.among(outcome.sightings)]:
                    progress.print_line(message("warning", text))
                for text in outcome.errors:
                    progress.print_line(message("error", text))
                for label, reason in outcome.left_out:
                    left_out.add(label, reason)
                if outcome.spectra:
                    write(outcome, count == 0)
                    count += len(outcome.spectra)
                if summary:
                    for spectrum in outcome.spectra:
                        summary.add(spectrum)
                errors += len(outcome.errors)
                recalled += outcome.recalled
                progress.advance()
        if recalled:
            print_message(
                "note", f"resumed after {recalled} files that an earlier run had finished"
            )
        if left_out:
            print_message("note", f"{left_out} Pass --all-components to keep them.")
        if not (count or errors):
            print_message(
                "error", "nothing is left to analyse" if left_out else nothing_found(self.files)
            )
        return count, errors


@contextmanager
def _spectrum_writer(grid: SpectrumGrid, path: Path | None) -> Iterator[_Writer]:
    """CSV goes out as the workers' whole lines; a workbook has to be filled here, cell by cell."""

    def as_cells(outcome: FileOutcome, is_first: bool) -> None:
        if is_first:
            write([RECORD_HEADINGS])
        for spectrum in outcome.spectra:
            write(grid.record_rows(spectrum))

    def as_lines(outcome: FileOutcome, is_first: bool) -> None:
        if is_first:
            write_rows(stream, [RECORD_HEADINGS])
        stream.write(outcome.csv_lines)

    if path is None:
        stream = csv_stdout()
        with naming("standard output"):
            yield as_lines
    elif path.suffix.lower() == ".xlsx":
        with table_writer(path) as write:
            yield as_cells
    else:
        with path.open("w", encoding="utf-8", newline="") as stream:
            yield as_lines

"""A `seisrel inventory` run as its user sees it: output files, progress and messages."""

import hashlib
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from itertools import tee
from operator import attrgetter
from pathlib import Path
from typing import Any

from seisrel_core.assessment.inventory import findings
from seisrel_core.assessment.inventory.outcome import Outcome, PierAnalysis
from seisrel_core.assessment.inventory.page import PAGE, InventoryPage
from seisrel_core.assessment.inventory.results import Results
from seisrel_core.assessment.inventory.stock import Entry, Stock
from seisrel_core.assessment.inventory.tables import write_tables
from seisrel_core.assessment.inventory.task import Task, task_for
from seisrel_core.assessment.views.report import NOTICE
from seisrel_core.motions.recordings import recording_labels
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.output.console import csv_stdout, message
from seisrel_core.output.language import retold, tr
from seisrel_core.output.long_run import print_message, resumed, workers_for
from seisrel_core.output.progress import Progress
from seisrel_core.output.saving.files import check_folder, writing_folder
from seisrel_core.output.saving.journal import Journal, open_journal

JOURNAL = "inventory.journal"
FEWEST_FOR_PROCESSES = 40  # Starting them costs more than they save on fewer piers.


@dataclass(frozen=True)
class InventoryJob:
    """`command` gives the command line for one pier's report, from that pier's tag."""

    stock: Stock
    analysis: PierAnalysis
    output: Path
    command: Callable[[str], str]
    rank_by: str = "failure"

    def run(self, scheduler: str | None = None, restart: bool = False) -> bool:
        """Returns whether every row was good."""
        recordings = recording_labels(surface_horizontals(self.analysis.records)[0])
        settings = {"version": version("seisrel"), "records": self._records_digest()}
        with ExitStack() as stack:
            stack.enter_context(_folder(self.output))
            journal = stack.enter_context(open_journal(self.output / JOURNAL, settings, restart))
            spool = stack.enter_context(tempfile.TemporaryFile(dir=self.output))
            results = Results(spool, recordings, self.rank_by)
            self._assess(results, journal, scheduler)
            if not results.count:
                print_message("error", tr("{path}: no row could be assessed", path=self.stock.path))
                return False
            self._save(results)
            self._tell(results)
        return not results.problems

    def _assess(self, results: Results, journal: Journal, scheduler: str | None) -> None:
        entries, ahead = tee(self.stock)
        tasks, recalled = (_task(entry, travels=scheduler is not None) for entry in ahead), 0
        with ExitStack() as stack:
            many = self.stock.count >= FEWEST_FOR_PROCESSES
            workers = stack.enter_context(workers_for(self.analysis, scheduler, many))
            progress = stack.enter_context(closing(Progress(self.stock.count, "pier")))
            outcomes = resumed(workers.map, tasks, journal, attrgetter("key"), vars, _from_json)
            stack.enter_context(closing(outcomes))
            for (outcome, was_recalled), entry in zip(outcomes, entries, strict=True):
                entry.blame(outcome.error)
                for problem in entry.problems:
                    progress.print_line(message("error", f"{self.stock.path}: {problem.told()}"))
                results.add(entry, outcome)
                recalled += was_recalled
                progress.advance()
        if recalled:
            note = tr("resumed after {count} rows that an earlier run had finished", count=recalled)
            print_message("note", note)

    def _save(self, results: Results) -> None:
        if self.rank_by == "loss" and len(results.losses) > 1:
            units = ", ".join(map(repr, results.losses))
            raise ValueError(f"losses in different units cannot be ranked: costs.unit is {units}")
        with writing_folder(self.output, "inventory") as draft:
            draft.about("inventory", str(self.stock.path.resolve()))
            write_tables(draft.folder, results, self.stock.carried_headings)
            InventoryPage(self.stock, results, self.command).save(draft.folder)

    def _tell(self, results: Results) -> None:
        for caution in [*findings.stock_cautions(results), *findings.pier_cautions(results)]:
            print_message("warning", caution)
        if bad := {problem.row for problem in results.problems}:
            print_message("error", tr("rows left out: {count}; see problems.csv", count=len(bad)))
        where = tr("Report: {path}", path=self.output / PAGE)
        print(*findings.summary(results), retold(NOTICE), where, sep="\n", file=csv_stdout())

    def _records_digest(self) -> str:
        digest = hashlib.sha256()
        for record in self.analysis.records:
            facts = record.label, record.dt, record.vertical, record.borehole
            digest.update(repr(facts).encode() + record.acceleration.tobytes())
        return f"{len(self.analysis.records)} components, {digest.hexdigest()[:16]}"


def _task(entry: Entry, travels: bool) -> Task:
    try:
        return task_for(entry.file, travels)
    except ValueError as error:
        entry.blame(str(error))
        return Task()


def _from_json(saved: dict[str, Any]) -> Outcome:
    return Outcome(**saved)


@contextmanager
def _folder(path: Path) -> Iterator[None]:
    """One that was made for nothing is removed again."""
    check_folder(path)
    is_new = not path.exists()
    path.mkdir(parents=True, exist_ok=True)
    try:
        yield
    finally:
        with suppress(OSError):
            if is_new:
                path.rmdir()

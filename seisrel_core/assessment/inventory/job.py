"""A `seisrel inventory` run as its user sees it: output files, progress and messages."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from importlib.metadata import version
from itertools import groupby, tee
from operator import attrgetter
from pathlib import Path

from seisrel_core.assessment.inventory import findings
from seisrel_core.assessment.inventory.account import bad_rows, what_was_read, write_account
from seisrel_core.assessment.inventory.entry import Entry
from seisrel_core.assessment.inventory.outcome import Outcome, PierAnalysis
from seisrel_core.assessment.inventory.page import PAGE, InventoryPage
from seisrel_core.assessment.inventory.results import Results
from seisrel_core.assessment.inventory.stock import Stock
from seisrel_core.assessment.inventory.tables import write_tables
from seisrel_core.assessment.inventory.task import Task, task_for
from seisrel_core.assessment.views.terms import NOTICE
from seisrel_core.messages import Message, located, message_of
from seisrel_core.motions.recordings import recording_labels
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.output.console import csv_stdout, message
from seisrel_core.output.language import tr, translate
from seisrel_core.output.long_run import print_message, resumed, workers_for
from seisrel_core.output.progress import Progress
from seisrel_core.output.saving.files import check_folder, scratch_file, writing_folder
from seisrel_core.output.saving.journal import Journal, open_journal
from seisrel_core.parallel.workers import Workers

JOURNAL = "inventory.journal"
FEWEST_FOR_PROCESSES = 40  # Starting them costs more than they save on fewer piers.


@dataclass(frozen=True)
class _Finished:
    entry: Entry
    task: Task
    outcome: Outcome
    was_recalled: bool


@dataclass(frozen=True)
class InventoryJob:
    """`command` gives the command line for one pier's report, from that pier's tag."""

    stock: Stock
    analysis: PierAnalysis
    output: Path
    command: Callable[[str], str]
    rank_by: str = "failure"
    verbose: bool = False

    def run(self, scheduler: str | None = None, restart: bool = False) -> bool:
        """Returns whether every row was good."""
        recordings = recording_labels(surface_horizontals(self.analysis.records)[0])
        settings = {"version": version("seisrel"), "records": self._records_digest()}
        with ExitStack() as stack:
            stack.enter_context(_folder(self.output))
            journal = stack.enter_context(open_journal(self.output / JOURNAL, settings, restart))
            spool = stack.enter_context(scratch_file(self.output))
            results = Results(spool, recordings, self.rank_by)
            self._assess(results, journal, scheduler)
            if not results.count:
                print_message("error", tr("{path}: no row could be assessed", path=self.stock.path))
                return False
            self._save(results)
            self._print_summary(results)
        return not results.problems

    def _assess(self, results: Results, journal: Journal, scheduler: str | None) -> None:
        recalled = 0
        with ExitStack() as stack:
            many = self.stock.count >= FEWEST_FOR_PROCESSES
            workers = stack.enter_context(workers_for(self.analysis, scheduler, many))
            progress = stack.enter_context(closing(Progress(self.stock.count, "pier")))
            travels = scheduler is not None
            rows, ahead = tee((entry, _task(entry, travels)) for entry in self.stock)
            tasks, key = (task for _, task in ahead), attrgetter("key")
            outcomes = resumed(workers.map, tasks, journal, key, Outcome.to_json, Outcome.from_json)
            stack.enter_context(closing(outcomes))
            finished = (
                _Finished(entry, task, outcome, was_recalled)
                for (outcome, was_recalled), (entry, task) in zip(outcomes, rows, strict=True)
            )
            for one in self._with_the_models_asked_for(finished, workers):
                if one.outcome.error:
                    one.entry.add_error(one.outcome.error)
                for problem in one.entry.problems:
                    line = translate(located(self.stock.path, problem.text))
                    progress.print_line(message("error", line))
                results.add(one.entry, one.outcome)
                recalled += one.was_recalled
                progress.advance()
        if recalled:
            note = tr("resumed after {count} rows that an earlier run had finished", count=recalled)
            print_message("note", note)

    def _with_the_models_asked_for(
        self, finished: Iterable[_Finished], workers: Workers[Task, Outcome]
    ) -> Iterator[_Finished]:
        """A row that version 0.2 or --one-capacity saved gets its second model now."""

        def lacks_other_model(one: _Finished) -> bool:
            was_assessed = bool(one.outcome.cells)
            return self.analysis.both_models and was_assessed and one.outcome.other is None

        for is_lacking, group in groupby(finished, lacks_other_model):
            if is_lacking:
                lacking, ahead = tee(group)
                tasks = (replace(one.task, is_for_other_model_only=True) for one in ahead)
                for other, one in zip(workers.map(tasks), lacking, strict=True):
                    one.outcome.other = other
                    yield one
            else:
                for one in group:
                    if not self.analysis.both_models:
                        one.outcome.other = None
                    yield one

    def _save(self, results: Results) -> None:
        if self.rank_by == "loss" and len(results.cost_units) > 1:
            raise ValueError(
                Message(
                    "losses in different units cannot be ranked: costs.unit is {units}",
                    units=", ".join(map(repr, results.cost_units)),
                )
            )
        with writing_folder(self.output, "inventory") as draft:
            draft.about("inventory", str(self.stock.path.resolve()))
            write_tables(draft.folder, results, self.stock.carried_headings)
            write_account(draft.folder, self.stock, results.problems)
            page = InventoryPage(self.stock, results, self.command, self.analysis.are_default)
            page.save(draft.folder)

    def _print_summary(self, results: Results) -> None:
        cautions = list(findings.stock_cautions(results, self.analysis.are_default))
        if self.verbose:
            cautions += findings.lesser_cautions(results)
        for caution in cautions:
            print_message("warning", translate(caution))
        if bad := bad_rows(results.problems):
            print_message("error", tr("rows left out: {count}; see problems.csv", count=len(bad)))
        lines = [
            *findings.headline(results),
            *findings.summary(results),
            *findings.on_the_ranking(results),
            *what_was_read(self.stock, results.problems),
            NOTICE,
            Message("Report: {path}", path=self.output / PAGE),
        ]
        print(*map(translate, lines), sep="\n", file=csv_stdout())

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
        entry.add_error(message_of(error))
        return Task()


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

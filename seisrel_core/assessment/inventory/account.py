"""What was read from a stock, said back: its sheets and rows, and each pier's values."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

from seisrel_core.assessment.inventory.entry import Entry, Problem
from seisrel_core.assessment.inventory.keys import Place, dotted
from seisrel_core.assessment.inventory.stock import Stock, text_of
from seisrel_core.assessment.inventory.template import flattened
from seisrel_core.assessment.pier_file.site_hazard import site_curves
from seisrel_core.messages import Message, located, message_of
from seisrel_core.output.console import csv_stdout, message
from seisrel_core.output.language import listed, tr, translate
from seisrel_core.output.progress import Progress
from seisrel_core.output.saving.files import writing_folder
from seisrel_core.output.spreadsheet import FOR_EXCEL, table_writer, unrounded

ROW_HEADINGS = ("worksheet", "row", "id", "taken", "note")
VALUE_HEADINGS = ("id", "key", "value", "origin", "worksheet", "cell")

_HEADINGS_NAMED = 12


def check_stock(stock: Stock, output: Path) -> bool:
    """All of a run but its analysis. Returns whether every row was good."""
    problems: list[Problem] = []
    with closing(Progress(stock.count, "pier")) as progress:
        for entry in stock:
            _try_the_hazard(entry)
            for problem in entry.problems:
                progress.print_line(message("error", translate(located(stock.path, problem.text))))
            problems += entry.problems
            progress.advance()
    with (
        writing_folder(output, "inventory check") as draft,
        closing(Progress(stock.count, "saved pier")) as progress,
    ):
        draft.about("inventory check", str(stock.path.resolve()))
        write_account(draft.folder, stock, problems, progress.advance)
    lines = [translate(line) for line in what_was_read(stock, problems)]
    lines.append(tr("Nothing was analysed. Each pier's values: {path}", path=output / "values.csv"))
    print(*lines, sep="\n", file=csv_stdout())
    return not problems


def what_was_read(stock: Stock, problems: Iterable[Problem]) -> Iterator[str]:
    """A sentence for each sheet that was taken, and one for the columns that are no keys."""
    bad = bad_rows(problems)
    for found in stock.sheets:
        sheet = found.sheet
        faulty = sum(worksheet == sheet.name for worksheet, _ in bad)
        counts = Message(
            "headings in row {row}; piers: {piers}; bad rows: {faulty}; other rows: {others}.",
            row=sheet.heading_row,
            piers=found.count - faulty,
            faulty=faulty,
            others=sum(remark.is_left_out for remark in found.remarks.values()),
        )
        name = Message("Sheet {name!r}", name=sheet.name) if sheet.name else stock.path.name
        yield located(name, counts)
    if carried := stock.carried_headings:
        named = carried[:_HEADINGS_NAMED] + (["…"] if len(carried) > _HEADINGS_NAMED else [])
        yield Message("Columns that are only carried through: {names}.", names=listed(named, ", "))


def bad_rows(problems: Iterable[Problem]) -> dict[tuple[str, int], list[Problem]]:
    """By the sheet's name and the row's number."""
    found = defaultdict(list)
    for problem in problems:
        found[problem.worksheet, problem.row].append(problem)
    return dict(found)


def write_account(
    folder: Path,
    stock: Stock,
    problems: list[Problem],
    on_pier: Callable[[], None] = lambda: None,
) -> None:
    """Write rows.csv, values.csv and, if there are any, problems.csv."""
    bad = bad_rows(problems)
    with ExitStack() as stack:
        write_rows = stack.enter_context(table_writer(folder / "rows.csv", FOR_EXCEL))
        write_values = stack.enter_context(table_writer(folder / "values.csv", FOR_EXCEL))
        write_rows([ROW_HEADINGS])
        write_values([VALUE_HEADINGS])
        for found in stock.sheets:
            name = found.sheet.name
            for row in found.sheet.rows_and_comments():
                remark = found.remarks.get(row.number)
                note = remark.text if remark else ""
                is_taken = not (remark and remark.is_left_out)
                if faults := bad.get((name, row.number)):
                    is_taken = False
                    note = "; ".join(": ".join(filter(None, (f.key, f.cause))) for f in faults)
                write_rows([[name, row.number, text_of(row), "yes" if is_taken else "no", note]])
                if is_taken:
                    write_values(value_rows(stock.entry(found, row)))
                    on_pier()
        write_rows([name, None, None, "no", reason] for name, reason in stock.left_sheets.items())
    if problems:
        with table_writer(folder / "problems.csv", FOR_EXCEL) as write:
            write([[field.name for field in fields(Problem)]])
            write(map(astuple, problems))


def value_rows(entry: Entry) -> Iterator[list[Any]]:
    """Under VALUE_HEADINGS, a row for each key of the pier's file as the analysis takes it."""
    if entry.file is None:
        return
    for place_in_file, value in flattened(entry.file.model_dump()):
        place = entry.place_in_sheet(place_in_file)
        if place == ("version",):
            continue
        if cells := _own_cells(entry, place):
            origin = "row"
        else:
            origin = "template" if place in entry.values and place != ("name",) else "default"
        yield [entry.id, dotted(place), _written(value), origin, entry.row.sheet.name, cells]


def _own_cells(entry: Entry, place: Place) -> str:
    """One cell, or those of a list's items, or the one that removed a whole table."""
    own = [given for given in entry.given if given[: len(place)] == place]
    return ", ".join(entry.row[dotted(given)].address for given in own)


def _written(value: Any) -> Any:
    if isinstance(value, list):
        return "; ".join(f"{item:.15g}" for item in value)
    return str(value).lower() if isinstance(value, bool) else unrounded(value)


def _try_the_hazard(entry: Entry) -> None:
    if entry.file and entry.file.hazard and entry.file.hazard.file:
        try:
            site_curves(entry.file)
        except ValueError as error:
            entry.add_error(message_of(error))

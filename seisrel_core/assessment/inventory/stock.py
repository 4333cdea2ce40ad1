"""A file of piers: which sheets and rows are taken, and an entry for each pier."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise, takewhile
from pathlib import Path

from seisrel_core.assessment.inventory.entry import Entry as Entry
from seisrel_core.assessment.inventory.entry import Problem as Problem
from seisrel_core.assessment.inventory.entry import not_a_value, row_label, says_not_available
from seisrel_core.assessment.inventory.keys import is_numbered_too_high, keys, meant_key
from seisrel_core.assessment.inventory.rows import Remark, RowSorter, id_of, sheet_label
from seisrel_core.assessment.inventory.template import Template
from seisrel_core.messages import Message, located
from seisrel_core.output.language import one_per_line
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import Cell, Formatted, Row, Sheet, Value, read_sheets

_TAG_LENGTH = 40
_MOST_SLIPS_NAMED = 10
_MOST_ROWS_WARNED_OF = 20
_MOST_CARRIED_COLUMNS = 1000
# pandas would not read these as text, and pelicun keeps the last two for itself.
_RESERVED = {"na", "nan", "none", "null", "true", "false", "inf", "infinity", "all", "collapse"}
_NOT_IN_A_TAG = re.compile(r"\W+")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][\d,]*)(\.\d*)?(E[-+]\d+)?")  # not `007` or `P-7`


@dataclass
class StockSheet:
    """A sheet of piers. `remarks` are by row, and `count` is that of the rows that are taken."""

    sheet: Sheet
    count: int = 0
    remarks: dict[int, Remark] = field(default_factory=dict)
    rows_of: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # by id
    column_warnings: dict[tuple[int, str], str] = field(default_factory=dict)

    @cached_property
    def key_headings(self) -> list[str]:
        return [heading for heading in self.sheet.columns if heading in keys()]

    @cached_property
    def carried_columns(self) -> dict[tuple[str, int], int]:
        """By the heading, and how many columns before it have the same one."""
        seen: Counter[str] = Counter()
        columns = {}
        for column, heading in self.sheet.others.items():
            columns[heading, seen[heading]] = column
            seen[heading] += 1
        return columns

    def pier_rows(self) -> Iterator[Row]:
        for row in self.sheet.rows_and_comments():
            remark = self.remarks.get(row.number)
            if not (remark and remark.is_left_out):
                yield row

    def only_repeats(self, other: "StockSheet") -> bool:
        """Ids alone do not show that, since every route may number its piers from P1."""
        adds_ids = not self.rows_of.keys() <= other.rows_of.keys()
        adds_keys = not set(self.key_headings) <= set(other.key_headings)
        if not self.rows_of or adds_ids or adds_keys:
            return False
        carried = [name for name in self.carried_columns if name in other.carried_columns]
        own = self._contents(self.key_headings, carried)
        return own <= other._contents(self.key_headings, carried)

    def _contents(self, headings: list[str], carried: list[tuple[str, int]]) -> set[object]:
        columns = [self.sheet.columns[heading] for heading in headings]
        columns += [self.carried_columns[name] for name in carried]
        return {
            (fold(id_of(row)), *(row.cell(column).value for column in columns))
            for row in self.pier_rows()
        }

    def sort_rows(self, on_thousand_rows: Callable[[], None]) -> None:
        _refuse_misspelt_keys(self.sheet)
        _refuse_an_earlier_table(self.sheet)
        sorter = RowSorter(self.sheet)
        for count, row in enumerate(self.sheet.rows_and_comments(), 1):
            if not count % 1000:
                on_thousand_rows()
            if remark := sorter.remark(row):
                self.remarks[row.number] = remark
            if not (remark and remark.is_left_out):
                self.count += 1
                if name := id_of(row):
                    self.rows_of[fold(name)].append(row.number)
                self._look_over_cells(row)

    def _look_over_cells(self, row: Row) -> None:
        """One warning of each kind is enough for a column."""
        for column, value in enumerate(row.typed):
            if value is None:
                continue
            heading = self._headings.get(column)
            if heading is None and not (self.sheet.separator and column >= self.sheet.width):
                warning = Message(
                    "{cell} has no heading, so its column is not read",
                    cell=row.cell(column).address,
                )
                self.column_warnings.setdefault((column, "no heading"), warning)
            elif heading in keys() and isinstance(value, str) and not value[0].isdigit():
                self._warn_if_not_available(row.cell(column, heading))

    def _warn_if_not_available(self, cell: Cell) -> None:
        if cell.column is not None and says_not_available(cell):
            warning = Message(
                "{key} is {shown!r}, first in row {row} ({cell}); such a cell gives no value, so "
                "the key takes its default or is left out",
                key=cell.heading,
                shown=cell.text,
                row=cell.row,
                cell=cell.address,
            )
            self.column_warnings.setdefault((cell.column, "not available"), warning)

    @cached_property
    def _headings(self) -> dict[int, str]:
        return {column: name for name, column in self.sheet.columns.items()} | self.sheet.others


class Stock:
    """Iterate for the entries, which are read as they are asked for.

    `sheets` are those that are taken, and `left_sheets` gives the reason for each other one.
    `warnings` are issued, and kept for the page. `on_thousand_rows` is called to show progress.
    Raises ValueError for what spoils every row, such as a misspelt key.
    """

    def __init__(
        self,
        path: Path,
        template: Template | None = None,
        on_thousand_rows: Callable[[], None] = lambda: None,
    ) -> None:
        self.path, self.template = path, template or Template()
        self.left_sheets: dict[str, str] = {}
        self.sheets: list[StockSheet] = []
        for found in self._tables_of_piers():
            found.sort_rows(on_thousand_rows)
            self.sheets.append(found)
        self._leave_copies()
        self.count = sum(one.count for one in self.sheets)
        self.warnings = [*self._sheet_warnings(), *self._row_warnings()]
        for warning in self.warnings:
            warnings.warn(UserWarning(located(path, warning)), stacklevel=1)
        if not self.count:
            raise ValueError(located(path, Message("there are no rows under the headings")))
        self._carried = list({key: 0 for one in self.sheets for key in one.carried_columns})

    @property
    def title(self) -> str:
        """The text above the first sheet's headings."""
        return self.sheets[0].sheet.title

    @property
    def carried_headings(self) -> list[str]:
        return [heading for heading, _ in self._carried]

    def __iter__(self) -> Iterator[Entry]:
        return (self.entry(one, row) for one in self.sheets for row in one.pier_rows())

    def find(self, name: str) -> Entry:
        """By its id, or else by its tag."""
        wanted: str | None = fold(name).strip()
        if not any(wanted in one.rows_of for one in self.sheets):
            wanted = next((other for other in self._ids() if self._tag(other) == name), None)
        if wanted is None:
            raise ValueError(located(self.path, Message("no pier has the id {name!r}", name=name)))
        found, number = self._places(wanted)[0]
        return self.entry(found, next(row for row in found.pier_rows() if row.number == number))

    def entry(self, found: StockSheet, row: Row) -> Entry:
        carried = [_carried_value(row.cell(found.carried_columns.get(k))) for k in self._carried]
        cell, entry = row["id"], Entry(row, id_of(row), carried)
        if not entry.id:
            cause = not_a_value(cell) if cell.is_error else Message("missing")
            entry.add_problem(cell.address, "id", cause)
            return entry
        entry.tag = self._tag(fold(entry.id))
        for other, number in self._places(fold(entry.id)):
            if other is not found or number != row.number:
                place = row_label(other.sheet.name if other is not found else "", number)
                cause = Message(
                    "is repeated in {place}; give each pier its own id, such as with its route in "
                    "front, or delete the copy",
                    place=place,
                )
                entry.add_problem(cell.address, "id", cause)
                break
        entry.build(found.key_headings, self.template)
        return entry

    def _tables_of_piers(self) -> list[StockSheet]:
        tables, grids = read_sheets(self.path, ["id", *keys()])
        for grid in grids:
            if grid.is_hidden:
                self.left_sheets[grid.name] = Message("it is hidden")
            elif next(grid.lines(), None):
                self.left_sheets[grid.name] = Message("it has no id and no key as a heading")
        with_ids = [table for table in tables if "id" in table.columns]
        if not with_ids:
            fullest = max(tables, key=lambda table: len(table.columns.keys() & keys().keys()))
            cause = Message(
                "the headings in row {row} lack {missing}", row=fullest.heading_row, missing="id"
            )
            raise ValueError(located(sheet_label(fullest), cause))
        taken = [table for table in with_ids if _has_keys(table)] or with_ids
        for table in tables:
            if table not in with_ids:
                self.left_sheets[table.name] = Message("it has no column headed id")
            elif table not in taken:
                self.left_sheets[table.name] = Message("it has ids, but no key as a heading")
        return [StockSheet(table) for table in taken]

    def _leave_copies(self) -> None:
        """A copy of another sheet's rows would only make every id a repeat."""
        for found in self.sheets[::-1]:
            for other in self.sheets:
                if other is not found and found.only_repeats(other):
                    reason = Message(
                        "all its rows are on sheet {name!r} too. If these are other piers, give "
                        "them other ids",
                        name=other.sheet.name,
                    )
                    self.left_sheets[found.sheet.name] = reason
                    self.sheets = [one for one in self.sheets if one is not found]
                    break

    def _sheet_warnings(self) -> Iterator[str]:
        for name, reason in self.left_sheets.items():
            yield Message("sheet {name!r} is not read: {reason}", name=name, reason=reason)
        for found in self.sheets:
            sheet, said = found.sheet, list(found.column_warnings.values())
            if not found.key_headings:
                said.append(Message("no heading is a key, so every pier is the template's"))
            for heading in found.key_headings:
                if sheet.columns[heading] in sheet.grid.hidden_columns():
                    said.append(Message("the column {key} is hidden, but is read", key=heading))
            for warning in said:
                label = Message("sheet {name!r}", name=sheet.name)
                yield located(label, warning) if sheet.name else warning

    def _row_warnings(self) -> Iterator[str]:
        count = 0
        for found in self.sheets:
            numbers = {row for row, remark in found.remarks.items() if not remark.is_routine}
            rows = (row for row in found.sheet.rows_and_comments() if row.number in numbers)
            for row in islice(rows, max(min(len(numbers), _MOST_ROWS_WARNED_OF - count), 0)):
                label = row_label(found.sheet.name, row.number)
                remark = found.remarks[row.number].text
                yield Message(
                    "{place}, {shown!r:.80}, {remark}",
                    place=label,
                    shown=text_of(row),
                    remark=remark,
                )
            count += len(numbers)
        if count > _MOST_ROWS_WARNED_OF:
            yield Message(
                "more such rows: {count}; rows.csv lists them all",
                count=count - _MOST_ROWS_WARNED_OF,
            )

    def _ids(self) -> Iterator[str]:
        return iter({name: None for one in self.sheets for name in one.rows_of})

    def _places(self, name: str) -> list[tuple[StockSheet, int]]:
        """The first two rows with this id on each sheet."""
        return [(one, row) for one in self.sheets for row in one.rows_of.get(name, [])[:2]]

    @cached_property
    def _tag_counts(self) -> Counter[str]:
        return Counter(_plain_tag(name).lower() for name in self._ids())

    def _tag(self, name: str) -> str:
        tag = _plain_tag(name)
        if self._tag_counts[tag.lower()] == 1:
            return tag
        # No plain tag has a dot, so these are free.
        found, row = self._places(name)[0]
        sheet = next(number for number, one in enumerate(self.sheets, 1) if one is found)
        return f"{tag}.row{row}" if sheet == 1 else f"{tag}.sheet{sheet}.row{row}"


def text_of(row: Row) -> str:
    """What a row is known by: its id, or else its first cell."""
    first = next(column for column, value in enumerate(row.values) if value is not None)
    return row["id"].text or row.cell(first).text


def _has_keys(sheet: Sheet) -> bool:
    """`name` and `version` alone may head any table."""
    return any("." in heading and heading in keys() for heading in sheet.columns)


def _refuse_misspelt_keys(sheet: Sheet) -> None:
    top, slips = Row(sheet.heading_row, [], sheet), []
    for column, heading in islice(sheet.others.items(), _MOST_CARRIED_COLUMNS):
        cell = top.cell(column).address
        if is_numbered_too_high(heading):
            slips.append(
                Message(
                    "{heading} ({cell}) has a number that no pier file has: there are at most 10 "
                    "layers of bars and 100 points of hazard, counted from 1",
                    heading=heading,
                    cell=cell,
                )
            )
        elif meant := meant_key(heading):
            slips.append(
                Message(
                    "{heading} ({cell}) is not a key; did you mean {key}? To carry it through as "
                    "it is, give it a heading that is less like a key",
                    heading=heading,
                    cell=cell,
                    key=meant,
                )
            )
        if len(slips) == _MOST_SLIPS_NAMED:
            break
    if len(sheet.others) > _MOST_CARRIED_COLUMNS:
        slips.append(
            Message(
                "{count:,} headings are not keys, and at most {most:,} can be carried through",
                count=len(sheet.others),
                most=_MOST_CARRIED_COLUMNS,
            )
        )
    if slips:
        raise ValueError(one_per_line(located(sheet_label(sheet), slip) for slip in slips))


def _refuse_an_earlier_table(sheet: Sheet) -> None:
    """The row with the most keys is the headings, so a smaller table above it would be lost."""
    above = takewhile(lambda line: line.number < sheet.heading_row, sheet.grid.lines())
    for line, below in pairwise(above):
        texts = [fold(value).lower() if isinstance(value, str) else "" for value in line.typed]
        has_key = any(name.lower() in texts for name in keys() if "." in name)
        if has_key and "id" in texts and any(below.typed[texts.index("id") :][:1]):
            cause = Message(
                "row {row} begins a table with other headings; give each table its own sheet",
                row=sheet.heading_row,
            )
            raise ValueError(located(sheet_label(sheet), cause))


def _carried_value(cell: Cell) -> Value:
    """A number stays one, unless its format makes a code or a percentage of it."""
    if isinstance(cell.value, Formatted):
        is_plain = cell.value.scaled == cell.value and _PLAIN_NUMBER.fullmatch(cell.text)
        return float(cell.value) if is_plain else cell.text
    return cell.value


def _plain_tag(name: str) -> str:
    tag = _NOT_IN_A_TAG.sub("_", name).strip("_")[:_TAG_LENGTH]
    return tag if tag[:1].isalpha() and tag.lower() not in _RESERVED else f"pier_{tag}"

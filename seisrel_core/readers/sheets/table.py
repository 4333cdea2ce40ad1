"""The table under a caller's headings.

    sheet = read_sheet(path, ["id", "depth_mm"], required=["depth_mm"])
    for row in sheet:
        try:
            depth = row["depth_mm"].number()
        except ValueError as error:
            ...  # "depth_mm (B7) is 'deep', not a number"; the other rows can still be read.

The headings find the table: its sheet, its separator, and its first row under any title.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice, takewhile
from pathlib import Path

from seisrel_core.messages import Message, located, message_of
from seisrel_core.readers.formats.text import decode_text, fold
from seisrel_core.readers.sheets.cells import Cell, column_letters, number_readings, shown
from seisrel_core.readers.sheets.grid import SEPARATORS, Grid, Line, Value, text_grid

_TITLE_ROWS = 100
_ROWS_THAT_SHOW_THE_MARK = 5000
_MOST_HEADING_ROWS = 3  # as `bars` over `1` over `size`
_MOST_COLUMNS = 1 << 14  # as in Excel
_MOST_BYTES = 250_000_000
_OLD_OFFICE_FILE, _ZIP_FILE = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_NOT_LETTERS_OR_DIGITS = re.compile(r"[\W_]+")


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """What is compared: `Depth (mm)`, ` DEPTH_MM` and `depth-mm` are the same."""
    return _NOT_LETTERS_OR_DIGITS.sub("", fold(heading).casefold())


def read_grids(content: bytes, multiline: bool = True) -> list[Grid]:
    """Each sheet of a workbook, hidden ones too, or a text file under each likely separator."""
    if content.startswith(_OLD_OFFICE_FILE):
        raise ValueError(
            Message("an xls or password-protected workbook: save it as plain xlsx or CSV")
        )
    if content.startswith(_ZIP_FILE):
        from seisrel_core.readers.sheets.xlsx import workbook_grids  # openpyxl is slow to import.

        return workbook_grids(content)
    text = decode_text(content)
    return [text_grid(text, separator, multiline) for separator in SEPARATORS]


@dataclass(frozen=True, slots=True)
class Row:
    """`row[heading]` is a Cell. `number` counts from 1 at the top of the sheet."""

    number: int
    values: Sequence[Value]
    sheet: "Sheet"
    line: Line | None = None

    def __getitem__(self, heading: str) -> Cell:
        return self.cell(self.sheet.columns.get(heading), heading)

    def cell(self, column: int | None, heading: str = "") -> Cell:
        """By its column, from 0."""
        value = None if column is None or column >= len(self.values) else self.values[column]
        return Cell(value, heading, self.number, column, self.sheet)

    @property
    def typed(self) -> Sequence[Value]:
        """The values with a merged cell's only once, at its top left."""
        return self.line.typed if self.line else self.values

    @property
    def is_hidden(self) -> bool:
        return self.line is not None and self.line.is_hidden

    @property
    def is_comment(self) -> bool:
        """One cell alone, which starts with `#`."""
        filled = [value for value in self.typed if value is not None]
        return len(filled) == 1 and str(filled[0]).startswith("#")

    def check_width(self) -> None:
        """Raise ValueError if a stray separator seems to have moved this row's cells along."""
        if self.sheet.separator and any(self.values[self.sheet.width :]):
            raise ValueError(
                Message(
                    "it has more cells than there are headings: put quotes round a cell that "
                    "holds {separator!r}",
                    separator=self.sheet.separator,
                )
            )


class Sheet:
    """Iterate for the rows under the headings, hidden ones too. Blank rows, comments (`# …`) and
    repeats of the headings are passed over. A damaged file raises ValueError.

    `top` is the number of the last row of headings, and `known` maps the `heading_key` of each
    heading that the caller expects to the caller's spelling.

    `columns` gives the column, from 0, of each heading found, under the caller's spelling. Other
    headings are there as written, and are listed in `unknown`; `others` has them by column, repeats
    too. `name` is a workbook's sheet's.
    """

    def __init__(
        self,
        path: Path,
        grid: Grid,
        top: int,
        headings: Sequence[Value],
        known: Mapping[str, str] | None = None,
    ) -> None:
        self.path, self.grid, self.name, self.separator = path, grid, grid.name, grid.separator
        self.heading_row, self.width = top, len(headings)
        self.columns: dict[str, int] = {}
        self.others: dict[int, str] = {}
        for column, written in enumerate(headings):
            if written is None:
                continue
            heading = (known or {}).get(heading_key(shown(written)))
            if heading is None:
                self.others[column] = heading = shown(written)
            elif heading in self.columns:
                raise ValueError(
                    Message(
                        "columns {first} and {second} are both {heading}",
                        first=column_letters(self.columns[heading]),
                        second=column_letters(column),
                        heading=heading,
                    )
                )
            self.columns.setdefault(heading, column)
        self.unknown = list(self.others.values())

    def __iter__(self) -> Iterator[Row]:
        return (row for row in self.rows_and_comments() if not row.is_comment)

    def rows_and_comments(self) -> Iterator[Row]:
        """For a caller that accounts for every row that it leaves."""
        headings: list[list[Value]] = []
        with _naming(self.path):
            for line in self.grid.lines():
                if line.number <= self.heading_row:
                    headings = [line.values]
                elif line.values not in headings:
                    yield Row(line.number, line.values, self, line)

    @property
    def title(self) -> str:
        """The text above the headings."""
        above = takewhile(lambda line: line.number < self.heading_row, self.grid.lines())
        return " ".join(cell for line in above for cell in line.typed if isinstance(cell, str))

    def decimal_mark(self, cell: Cell) -> str | None:
        """The mark that the cell's column shows, or else the whole table. None if neither does."""
        in_column = self._marks.get(cell.column, set())
        for marks in (in_column, set().union(*self._marks.values())):
            if len(marks) == 1:
                return next(iter(marks))
        # Only where semicolons or commas suggest another locale is a point in doubt.
        is_plain = self.separator != ";" and "," not in in_column and "," not in fold(cell.text)
        return "." if is_plain else None

    @cached_property
    def _marks(self) -> dict[int | None, set[str]]:
        found: dict[int | None, set[str]] = defaultdict(set)
        for row in islice(self, _ROWS_THAT_SHOW_THE_MARK):
            for column, value in enumerate(row.values):
                if isinstance(value, str) and len(readings := number_readings(value)) == 1:
                    found[column].update(readings)
        return found


def read_sheet(
    path: str | Path, headings: Iterable[str] | Mapping[str, str], required: Iterable[str] = ()
) -> Sheet:
    """The table that has the most of `headings`, which may map other spellings to the caller's.

    Warns of another visible sheet that would do. Raises ValueError, naming the file, if there is
    no such table or it lacks a `required` heading.
    """
    required = list(required)
    sheets, _ = read_sheets(path, headings)
    best = max(sheets, key=_count_known)
    if missing := [name for name in required if name not in best.columns]:
        problem = Message(
            "the headings in row {row} lack {missing}",
            row=best.heading_row,
            missing=", ".join(missing),
        )
        raise ValueError(located(path, problem))
    rivals = [
        repr(sheet.name)
        for sheet in sheets
        if sheet is not best and all(name in sheet.columns for name in required)
    ]
    if rivals:
        choice = Message(
            "sheet {name} is read, and not {others}", name=repr(best.name), others=", ".join(rivals)
        )
        warnings.warn(UserWarning(located(path, choice)), stacklevel=1)
    return best


def read_sheets(
    path: str | Path, headings: Iterable[str] | Mapping[str, str]
) -> tuple[list[Sheet], list[Grid]]:
    """The table of each visible sheet that has any of `headings`, and the sheets that are left.

    A heading may be split over two or three rows. Raises ValueError if there is no table.
    """
    path = Path(path)
    spellings = headings if isinstance(headings, Mapping) else {name: name for name in headings}
    known = {heading_key(name): name for name in spellings.values()}
    known |= {heading_key(spelling): name for spelling, name in spellings.items()}
    with _naming(path):
        if path.stat().st_size > _MOST_BYTES:
            raise ValueError(Message("over {size} MB; split it", size=_MOST_BYTES // 10**6))
        grids = read_grids(path.read_bytes())
        found = [_find_headings(grid, known) for grid in grids if not grid.is_hidden]
        found = [each for each in found if each.count]
        if not found:
            some = ", ".join(islice(dict.fromkeys(known.values()), 4))
            raise ValueError(Message("found no row of headings, such as {some}", some=some))
        if grids[0].separator:
            grids = []
            found = [max(found, key=lambda each: each.count)]
        sheets = [Sheet(path, each.grid, each.row, each.cells, known) for each in found]
    taken = {sheet.name for sheet in sheets}
    return sheets, [grid for grid in grids if grid.name not in taken]


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ValueError(located(path, error.strerror or str(error))) from None
    except ValueError as error:
        raise ValueError(located(path, message_of(error))) from None


def _count_known(sheet: Sheet) -> int:
    return len(sheet.columns.keys() - set(sheet.unknown))


def _top_lines(grid: Grid) -> list[Line]:
    if not grid.separator:
        return list(islice(grid.lines(), _TITLE_ROWS))
    lines = []
    with suppress(ValueError):  # A wrong separator may well make the quotes look wrong.
        for line in islice(grid.lines(), _TITLE_ROWS):
            lines.append(line)
    return lines


@dataclass(frozen=True)
class _Headings:
    """`count` of the `cells` are known headings. `row` is the last that they take."""

    grid: Grid
    count: int
    row: int
    cells: list[Value]


def _find_headings(grid: Grid, known: Mapping[str, str]) -> _Headings:
    """The row with the most known headings, or several rows if together they give more."""
    lines, best = _top_lines(grid), _Headings(grid, 0, 0, [])
    if any(len(line.values) > _MOST_COLUMNS for line in lines):
        raise ValueError(Message("it has over {count:,} columns", count=_MOST_COLUMNS))
    for depth in range(1, _MOST_HEADING_ROWS + 1):
        for first in range(len(lines) - depth + 1):
            if depth > 1 and best.count and lines[first].number > best.row:
                break
            rows = lines[first : first + depth]
            cells = _one_row(rows[0]) if depth == 1 else _stacked(rows, known)
            count = len({heading_key(c) for c in cells if isinstance(c, str)} & known.keys())
            if count > best.count:
                best = _Headings(grid, count, rows[-1].number, cells)
    return best


def _one_row(line: Line) -> list[Value]:
    """A heading that is merged over several columns heads the first of them."""
    cells = list(line.values)
    for column, (_, first_column) in (line.copies or {}).items():
        if column != first_column:
            cells[column] = None
    return cells


def _stacked(lines: list[Line], known: Mapping[str, str]) -> list[Value]:
    """Headings from parts that stand over one another, as `pier` over `height_m`.

    A group's name that is not merged reaches to the right as far as the next one. The result is
    empty if the last row is data: it has a value of its own under a heading that is whole.
    """
    groups = [""] * len(lines)
    headings: list[Value] = []
    typed = [line.typed for line in lines]
    for column in range(max(len(line.values) for line in lines)):
        parts = [_heading_part(line, column) for line in lines]
        is_new = [column < len(row) and row[column] is not None for row in typed]
        if not any(is_new):
            headings.append(None)
            continue
        level = is_new.index(True)
        groups = [part or group for part, group in zip(parts[:level], groups, strict=False)]
        groups += parts[level:]
        own = [part for part in parts if part]
        spellings = [".".join(filter(None, groups)), ".".join(own), ".".join(own[1:]), own[-1]]
        heading = next((each for each in spellings if heading_key(each) in known), None)
        if heading is None and parts[-1] and any(heading_key(part) in known for part in own):
            return []
        headings.append(heading or ".".join(own))
    return headings


def _heading_part(line: Line, column: int) -> str:
    """Nothing for a cell that is merged with the row above, which has given its text already."""
    typed_row, _ = (line.copies or {}).get(column, (line.number, column))
    is_there = column < len(line.values) and typed_row == line.number
    return shown(line.values[column]) if is_there else ""

"""A table with headings, from CSV or xlsx as people save them.

    sheet = read_sheet(path, ["id", "depth_mm"], required=["depth_mm"])
    for row in sheet:
        try:
            depth = row["depth_mm"].number()
        except ValueError as error:
            ...  # "depth_mm (B7) is 'deep', not a number"; the other rows can still be read.

The caller's headings find the table: its sheet, its separator, and its first row under any title.
"""

import csv
import io
import math
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

from seisrel_core.readers.formats.text import decode_text, fold

_SEPARATORS = ",;\t|，、"
_TITLE_ROWS = 100
_MOST_UNPACKED_BYTES = 1 << 30
_OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"
_UNSAVED_FORMULA = "a formula with no saved value"
_NOTHING = {"", "-", "--", "ー", "na", "n/a", "#n/a", "nan", "null"}
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_NUMBER_FORMS = {
    point: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}([{group}]\d{{3}})+|\d+)([{point}]\d*)?|[{point}]\d+)"
        r"([eE][-+]?\d+)?"
    )
    for point, group in (".,", ",.")
}

Value = str | float | None


def heading_key(heading: str) -> str:
    """What is compared: `Depth (mm)`, ` DEPTH_MM` and `depth-mm` are the same."""
    return re.sub(r"[\W_]+", "", fold(heading).casefold())


@dataclass(frozen=True, slots=True)
class Cell:
    """`value` is text, a workbook's number, or None if the cell is empty or its column absent."""

    value: Value
    heading: str
    row: int
    column: int | None  # from 0
    sheet: "Sheet"

    @property
    def address(self) -> str:
        """As a spreadsheet shows it, such as `C12`."""
        return f"row {self.row}" if self.column is None else f"{_letters(self.column)}{self.row}"

    @property
    def text(self) -> str:
        """As typed, without outer spaces. A workbook's whole number has no decimal point."""
        return f"{self.value:.15g}" if isinstance(self.value, float) else self.value or ""

    @property
    def is_blank(self) -> bool:
        """Empty, or marked as having no value by a dash, `NA` or the like."""
        return not isinstance(self.value, float) and fold(self.text).lower() in _NOTHING

    def number(self, unit: str = "") -> float | None:
        """None if blank. The number may have `unit` after it, as in `400 mm`.

        Raises ValueError for other text, and if `1,234` could mean two things.
        """
        if self.is_blank:
            return None
        if isinstance(self.value, float):
            return self.value
        readings = _readings(fold(self.text).removesuffix(unit).strip() if unit else self.text)
        if not readings:
            raise self.error(f"is {self.text!r:.60}, not a number")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if mark := self.sheet.decimal_mark(self):
            return readings[mark]
        small, large = sorted(readings.values())
        raise self.error(
            f"is {self.text!r}, which could be {small:g} or {large:g}: "
            "write it without a thousands mark, or with one more decimal"
        )

    def error(self, problem: str) -> ValueError:
        """An error to raise, which names this cell and goes on with `problem`."""
        return ValueError(f"{self.heading} ({self.address}) {problem}")


@dataclass(frozen=True, slots=True)
class Row:
    """`row[heading]` is a Cell. `number` counts from 1 at the top of the sheet."""

    number: int
    values: Sequence[Value]
    sheet: "Sheet"

    def __getitem__(self, heading: str) -> Cell:
        return self.cell(self.sheet.columns.get(heading), heading)

    def cell(self, column: int | None, heading: str = "") -> Cell:
        """By its column, from 0."""
        value = None if column is None or column >= len(self.values) else self.values[column]
        return Cell(value, heading, self.number, column, self.sheet)

    def check_width(self) -> None:
        """Raise ValueError if a stray separator seems to have moved this row's cells along."""
        if self.sheet.separator and any(self.values[self.sheet.width :]):
            raise ValueError(
                f"it has more cells than there are headings: put quotes round a cell that holds "
                f"{self.sheet.separator!r}"
            )


@dataclass(frozen=True)
class _Grid:
    """One way to see the file as rows of cells: a sheet of a workbook, or text and a separator."""

    rows: Callable[[], Iterator[list[Value]]]
    name: str = ""
    separator: str = ""


class Sheet:
    """Iterate for the rows under the headings, read as they are asked for. Blank rows, comments
    (`# …`) and repeats of the headings are passed over. A damaged file raises ValueError.

    `columns` gives the column, from 0, of each heading found, under the caller's spelling. Other
    headings are there as written, and are listed in `unknown`; `others` has them by column, repeats
    too. `name` is a workbook's sheet's.
    """

    def __init__(
        self, path: Path, grid: _Grid, top: int, headings: list[Value], known: Mapping[str, str]
    ) -> None:
        self.path, self.name, self.separator = path, grid.name, grid.separator
        self.heading_row, self.width = top, len(headings)
        self._grid, self._headings = grid, headings
        self.columns: dict[str, int] = {}
        self.others: dict[int, str] = {}
        for column, written in enumerate(headings):
            if written is None:
                continue
            heading = known.get(heading_key(str(written)))
            if heading is None:
                self.others[column] = heading = Cell(written, "", top, column, self).text
            elif heading in self.columns:
                both = f"{_letters(self.columns[heading])} and {_letters(column)}"
                raise ValueError(f"columns {both} are both {heading}")
            self.columns.setdefault(heading, column)
        self.unknown = list(self.others.values())

    def __iter__(self) -> Iterator[Row]:
        try:
            for number, values in islice(enumerate(self._grid.rows(), 1), self.heading_row, None):
                filled = [value for value in values if value is not None]
                is_comment = len(filled) == 1 and str(filled[0]).startswith("#")
                if filled and not is_comment and values != self._headings:
                    yield Row(number, values, self)
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from None

    @property
    def title(self) -> str:
        """The text above the headings."""
        above = islice(self._grid.rows(), self.heading_row - 1)
        return " ".join(cell for row in above for cell in row if isinstance(cell, str))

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
        for row in self:
            for column, value in enumerate(row.values):
                if isinstance(value, str) and len(readings := _readings(value)) == 1:
                    found[column].update(readings)
        return found


def read_sheet(
    path: str | Path, headings: Iterable[str] | Mapping[str, str], required: Iterable[str] = ()
) -> Sheet:
    """The table that has the most of `headings`, which may map other spellings to the caller's.

    Raises ValueError, naming the file, if there is no such table or it lacks a `required` heading.
    """
    path = Path(path)
    spellings = headings if isinstance(headings, Mapping) else {name: name for name in headings}
    known = {heading_key(name): name for name in spellings.values()}
    known |= {heading_key(spelling): name for spelling, name in spellings.items()}
    try:
        found = [(*_heading_row(grid, known), grid) for grid in _grids(path.read_bytes())]
        most = max((count for count, *_ in found), default=0)
        if not most:
            some = ", ".join(islice(dict.fromkeys(known.values()), 4))
            raise ValueError(f"found no row of headings, such as {some}")
        (_, top, cells, grid), *others = (each for each in found if each[0] == most)
        sheet = Sheet(path, grid, top, cells, known)
        if missing := [name for name in required if name not in sheet.columns]:
            raise ValueError(f"the headings in row {top} lack {', '.join(missing)}")
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if grid.name and others:
        names = ", ".join(repr(other.name) for *_, other in others)
        warnings.warn(f"{path}: sheet {grid.name!r} is read, and not {names}", stacklevel=1)
    return sheet


def find_sheet(
    path: Path, are_headings: Callable[[list[str]], bool], spaced: bool = False
) -> tuple[Sheet, str] | None:
    """For headings that are free text: the table under the last row that `are_headings` accepts
    before its numbers, with the text above it. None if there is no such row. With `spaced`,
    text is split at spaces."""
    content = path.read_bytes()
    grids = _grids(content)
    if spaced and grids and grids[0].separator:
        text = re.sub(r"(?m)^# *| +$| +(?=[(\[])", "", decode_text(content))
        grids = [_Grid(partial(_text_rows, text, " "), separator=" ")]
    for grid in grids:
        found = None
        above: list[str] = []
        with suppress(ValueError):  # A wrong separator may well make the quotes look wrong.
            for number, cells in enumerate(islice(grid.rows(), _TITLE_ROWS), 1):
                texts = [cell for cell in cells if isinstance(cell, str)]
                if are_headings(texts):
                    found = Sheet(path, grid, number, cells, {}), " ".join(above)
                elif found and any(isinstance(c, float) or (c and _readings(c)) for c in cells):
                    break
                above += texts
        if found:
            return found
    return None


def _heading_row(grid: _Grid, known: Mapping[str, str]) -> tuple[int, int, list[Value]]:
    """How many known headings the best row has, its number, and its cells."""
    best: tuple[int, int, list[Value]] = (0, 0, [])
    try:
        for number, cells in enumerate(islice(grid.rows(), _TITLE_ROWS), 1):
            count = len({heading_key(c) for c in cells if isinstance(c, str)} & known.keys())
            if count > best[0]:
                best = count, number, cells
    except ValueError:
        if not grid.separator:  # A wrong separator may well make the quotes look wrong.
            raise
    return best


def _grids(content: bytes) -> list[_Grid]:
    if content.startswith(_OLD_OFFICE_FILE):
        raise ValueError("an xls or password-protected workbook: save it as plain xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        return _workbook_grids(content)
    text = decode_text(content)
    return [_Grid(partial(_text_rows, text, mark), separator=mark) for mark in _SEPARATORS]


def _text_rows(text: str, separator: str) -> Iterator[list[Value]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from (line[0] for line in re.finditer(r".*\n|.+", text))
        ended = True

    number = 0
    try:
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            if ended:  # The reader ran out of lines inside a cell.
                raise csv.Error
            number += 1
            yield [cell.strip() or None for cell in cells]
    except csv.Error:
        raise ValueError(f"row {number + 1} opens a quote that is never closed") from None


def _workbook_grids(content: bytes) -> list[_Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise ValueError("it unpacks to more than 1 GiB")
            parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            unsaved = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
            has_unsaved = any(unsaved.search(archive.read(name)) for name in parts)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions.
            load = partial(openpyxl.load_workbook, read_only=True)
            book = load(io.BytesIO(content), data_only=True)
            formulas = load(io.BytesIO(content)) if has_unsaved else None
    except Exception as error:  # openpyxl has no error class of its own for a bad file.
        raise ValueError(f"not a readable xlsx workbook: {error}") from None
    return [
        _Grid(partial(_workbook_rows, sheet, formulas and formulas[sheet.title]), sheet.title)
        for sheet in book.worksheets
        if sheet.sheet_state == "visible"
    ]


def _workbook_rows(sheet: Any, formulas: Any) -> Iterator[list[Value]]:
    """A formula that no spreadsheet has calculated must not pass for an empty cell."""
    try:
        sheet.reset_dimensions()  # Some programs store a wrong size, which would cut rows short.
        if formulas is None:
            yield from (list(map(_value, row)) for row in sheet.iter_rows(values_only=True))
            return
        formulas.reset_dimensions()
        for saved, typed in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
            yield [
                _UNSAVED_FORMULA
                if (cell.value, cell.data_type, source.data_type) == (None, "n", "f")
                else _value(cell.value)
                for cell, source in zip(saved, typed, strict=True)
            ]
    except Exception as error:
        raise ValueError(f"sheet {sheet.title!r} is damaged: {error}") from None


def _value(stored: object) -> Value:
    if isinstance(stored, int | float) and not isinstance(stored, bool):
        return float(stored)
    if isinstance(stored, datetime):
        return str(stored).removesuffix(" 00:00:00")
    return None if stored is None else str(stored).strip() or None


def _readings(text: str) -> dict[str, float]:
    """The number that `text` is under each decimal mark that can read it."""
    text = text if text.isascii() else fold(text).strip()
    text = _GROUPING_SPACE.sub("", text.removeprefix("'"))
    numbers = {
        point: float(text.replace(group, "").replace(point, "."))
        for point, group in (".,", ",.")
        if _NUMBER_FORMS[point].fullmatch(text)
    }
    return {point: number for point, number in numbers.items() if math.isfinite(number)}


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)

"""CSV and xlsx in which users' text stays text: no cell can become a spreadsheet formula."""

import csv
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    import pandas as pd

RowWriter = Callable[[Iterable[Iterable[object]]], None]

SHEET_ROWS = 1 << 20
FOR_EXCEL = "utf-8-sig"  # Without a byte-order mark, it garbles Japanese.
_FORMULA_STARTS = ("=", "+", "-", "@")
_SIGNED_NUMBER = re.compile(r"[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f\ufffe\uffff]")


def safe_cell(value: object) -> str:
    """A number to 6 significant figures; text that would start a formula gets a leading `'`."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.6g}"  # Adding 0.0 turns -0.0 into 0.
    text = "" if value is None else _CONTROL.sub(" ", str(value))
    # Japanese spreadsheets take full-width signs as formulas too.
    starts_formula = unicodedata.normalize("NFKC", text).lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if starts_formula and not _SIGNED_NUMBER.fullmatch(text) else text


def unrounded(value: object) -> object:
    """A user's own number, such as a latitude, in a form that a table will not round."""
    if not isinstance(value, float):
        return value
    if value.is_integer():
        return int(value)
    return value if f"{value:.6g}" == f"{value:.15g}" else f"{value:.15g}"


def write_rows(stream: TextIO, rows: Iterable[Iterable[object]]) -> None:
    csv.writer(stream, lineterminator="\n").writerows(map(safe_cell, row) for row in rows)


def write_table(path: Path, table: "pd.DataFrame", encoding: str = "utf-8") -> None:
    """Save the headings and rows of `table`, without its index."""
    with table_writer(path, encoding) as write:
        write([table.columns])
        write(table.itertuples(index=False))


@contextmanager
def table_writer(path: Path, encoding: str = "utf-8") -> Iterator[RowWriter]:
    """Takes rows as they come, headings first: a workbook if `path` ends in .xlsx, or else CSV."""
    if path.suffix.lower() == ".xlsx":
        with _workbook_writer(path) as write:
            yield write
    else:
        with path.open("w", encoding=encoding, newline="") as stream:
            yield partial(write_rows, stream)


@contextmanager
def _workbook_writer(path: Path) -> Iterator[RowWriter]:
    """Rows past a sheet's limit go on to the next sheet, under the same headings."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book, headings, room = Workbook(write_only=True), None, 0

    def cell(value: object) -> object:
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return None
        if isinstance(value, Real) and math.isfinite(value):
            return float(safe_cell(value)) if isinstance(value, float) else value
        text = WriteOnlyCell(book.worksheets[-1], _CONTROL.sub(" ", str(value)))
        text.data_type = "s"  # Never a formula or an error code, whatever it starts with.
        return text

    def write(rows: Iterable[Iterable[object]]) -> None:
        nonlocal headings, room
        for row in map(list, rows):
            if not room:
                book.create_sheet(f"Sheet{len(book.worksheets) + 1}").freeze_panes = "A2"
                book.worksheets[-1].append([cell(value) for value in headings or row])
                room = SHEET_ROWS - 1
            if headings is None:
                headings = row
            else:
                book.worksheets[-1].append([cell(value) for value in row])
                room -= 1

    try:
        yield write
        book.save(path)
    finally:
        for sheet in book.worksheets:
            if not sheet.closed:
                with suppress(OSError):
                    sheet.close()

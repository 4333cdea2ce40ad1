"""Rows of numbers, whatever separates them. A cell that is not a number is an error."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.readers.formats import limits

NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_COMMA_DECIMAL = re.compile(r"[-+]?(?:\d+|\d*,\d+)(?:[eEdD][-+]?\d+)?")
_TOUCHING_SIGN = re.compile(r"(?<=[\d.])(?=[-+]\d*\.)")
_QUOTED = re.compile(r'"([^"\n]*)"')
# Spreadsheet errors such as #N/A and #DIV/0! are cells, not comments.
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A|#+\s*$)|%|!|//)")
_END_MARK = re.compile(r"\W*(end|eof)\b", re.I)
_THOUSANDS = re.compile(r'"[-+]?\d{1,3}(,\d{3})+\.\d+"')
_STRAY_COMMA = "\0"
_PADDING = " \t,;\x0c\x1a"
_SAMPLE_ROWS = 200
_FEWEST_TO_SHOW_A_FORMAT = 20


@dataclass(frozen=True)
class Block:
    """Rows of `width` numbers, flattened; only the last row may be shorter."""

    values: Floats
    width: int
    delimiter: str | None
    filled_cells: list[int]
    line_numbers: list[int]

    @property
    def full_rows(self) -> Floats:
        return self.values[: self.values.size // self.width * self.width].reshape(-1, self.width)

    def columns(self) -> Floats:
        """The array [row, column], for a table that must have no short row."""
        if short := self.values.size % self.width:
            raise ValueError(
                f"line {self.line_numbers[-1]} has {short} of {self.width} values: "
                "an empty cell, or the file is truncated"
            )
        return self.full_rows


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def read_block(lines: list[str], start: int, stop: int | None = None) -> Block:
    """The numbers in `lines[start:stop]`. Blank rows, comments and an end mark are passed over."""
    numbers, rows = _data_rows(lines, start, stop)
    if not rows:
        raise ValueError("truncated: no samples follow the header")
    ends_mid_line = numbers[-1] == len(lines) and rows[-1][-1] not in _PADDING
    delimiter, rows = _standardise(rows)
    values, width, filled = _read_regular(rows, delimiter) or _read_cells(rows, delimiter, numbers)
    if ends_mid_line and values[-1] != 0 and _last_number_is_cut(rows, delimiter):
        raise ValueError(f"truncated: line {numbers[-1]} ends in the middle of a number")
    return Block(values, width, delimiter, filled, numbers)


def _data_rows(lines: list[str], start: int, stop: int | None) -> tuple[list[int], list[str]]:
    rows = lines[start:stop]
    while rows and (not rows[-1].strip(_PADDING) or _END_MARK.match(rows[-1])):
        rows.pop()
    body = "\n".join(rows)
    if len(body) > 2 * limits.FILE_VALUES:
        limits.check_table_size(len(rows), _count_cells(body))
    has_comments = any(mark in body for mark in "#%!/")
    numbers = [number for number, row in enumerate(rows, start + 1) if row.strip(_PADDING)]
    if has_comments or '"' in body:
        numbers = [number for number in numbers if not _holds_no_data(lines[number - 1])]
    return numbers, rows if len(numbers) == len(rows) else [lines[n - 1] for n in numbers]


def _count_cells(body: str) -> int:
    """Roughly, and without the memory that splitting would take."""
    printed = np.frombuffer(body.encode(), np.uint8) > ord(" ")
    return max(int(np.count_nonzero(printed[1:] > printed[:-1])), *map(body.count, ",;\t"))


def _holds_no_data(row: str) -> bool:
    # A lone "" is how a missing value of a single column is written.
    return is_comment(row) or (row.count('""') > 1 and not row.strip(_PADDING + '"'))


def _standardise(rows: list[str]) -> tuple[str | None, list[str]]:
    """The delimiter (None for spaces), and the rows with decimal points, `E` and no quotes."""
    body = original = "\n".join(rows)
    if '"' in body:
        # Beside decimal points a quoted comma is a fault; it must not become a delimiter.
        comma = _STRAY_COMMA if "." in body else "."
        body = _THOUSANDS.sub(lambda cell: cell[0].replace(",", ""), body)
        body = _QUOTED.sub(lambda cell: cell[1].strip().replace(",", comma), body)
    sample = body[: 80 * _SAMPLE_ROWS]
    delimiter: str | None
    if ";" in sample:
        delimiter = ";"
    elif "," in sample and not _commas_are_decimal(body):
        delimiter = ","
    else:
        # Tabs that only align numbers are spaces.
        delimiter = "\t" if "\t" in sample and not re.search(r"[\d.] +[-+\d.]", sample) else None
    if delimiter != "," and "." not in body:
        body = body.replace(",", ".")
    if "D" in body or "d" in body:
        body = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "E", body)
    return delimiter, rows if body == original else body.split("\n")


def _commas_are_decimal(body: str) -> bool:
    if "." in body or ",-" in body:
        return False
    cells = body[: 80 * _SAMPLE_ROWS].split()[:-1] or body.split()
    if sum(map(bool, map(_COMMA_DECIMAL.fullmatch, cells))) < 0.9 * len(cells):
        return False
    # 1,25 / 2,31 / 3,18 is a counter and whole numbers.
    leading = [int(whole) for whole in re.findall(r"^ *(\d{1,9}),\d+ *$", body[:400], re.M)]
    return not (len(leading) > 2 and len(set(np.diff(leading))) == 1 and leading[1] > leading[0])


def _read_regular(rows: list[str], delimiter: str | None) -> tuple[Floats, int, list[int]] | None:
    """The quick way, for rows that need no repair and no error message."""
    if "" in rows:
        return None
    parts = [rows[:-1], rows[-1:]] if len(rows) > 1 else [rows]
    try:
        tables = [np.loadtxt(part, delimiter=delimiter, comments=None, ndmin=2) for part in parts]
    except ValueError:
        return None if delimiter else _read_fixed_width(rows)
    values, width = np.concatenate([table.ravel() for table in tables]), tables[0].shape[1]
    if tables[-1].size > width or not np.isfinite(values).all():
        return None
    return values, width, list(range(width))


def _read_fixed_width(rows: list[str]) -> tuple[Floats, int, list[int]] | None:
    """Right-aligned Fortran fields of one width, which touch where a number fills its field."""
    rows = [row.rstrip() for row in rows]
    length, text = len(rows[0]), "".join(rows)
    if {len(row) for row in rows[:-1]} - {length} or len(rows[-1]) > length or not text.isascii():
        return None
    if "_" in text:  # Python would read 1_000.
        return None
    characters = np.frombuffer(text.encode(), np.uint8)
    for size in range(min(length // 2, 30), 3, -1):
        if length % size or len(text) % size:
            continue
        fields = characters.reshape(-1, size)
        points = (fields == ord(".")).sum(axis=1)
        if (fields[:, -1] == ord(" ")).any() or points.min() != points.max():
            continue
        try:
            values = characters.view(f"S{size}").astype(float)
        except ValueError:
            continue
        if np.isfinite(values).all():
            return values, length // size, list(range(length // size))
    return None


def _read_cells(
    rows: list[str], delimiter: str | None, numbers: list[int]
) -> tuple[Floats, int, list[int]]:
    """Cell by cell: drops columns that are empty throughout, and names the first fault."""
    if delimiter:
        table = [[cell.strip() for cell in row.rstrip(_PADDING).split(delimiter)] for row in rows]
    else:
        table = [_TOUCHING_SIGN.sub(" ", row).split() for row in rows]
    shapes = Counter(_filled(cells) for cells in table[: min(len(table) - 1, _SAMPLE_ROWS) or 1])
    filled = list(max((uses, len(shape), shape) for shape, uses in shapes.items())[2])
    width, values = len(filled), []
    for number, cells in zip(numbers, table, strict=True):
        present = [cell for cell in cells if cell]
        for cell in present:
            if not NUMBER.fullmatch(cell) or abs(value := float(cell)) == np.inf:
                shown = cell.replace(_STRAY_COMMA, ",")
                hint = " (use one decimal mark, and no thousands separator)" if "," in shown else ""
                raise ValueError(f"line {number}: {shown!r:.40} is not a number{hint}")
            values.append(value)
        if len(present) > width:
            raise ValueError(f"line {number} has {len(present)} values, other lines have {width}")
        found = list(_filled(cells))
        may_be_short = number == numbers[-1] and found
        if not found or found != (filled[: len(found)] if may_be_short else filled):
            raise ValueError(
                f"line {number} has an empty cell: {len(found)} of {width or 1} values"
            )
    return np.array(values), width, filled


def _filled(cells: list[str]) -> tuple[int, ...]:
    return tuple(place for place, cell in enumerate(cells) if cell)


def _last_number_is_cut(rows: list[str], delimiter: str | None) -> bool:
    """Whether the last number breaks a format that those before it keep."""
    *earlier, last = rows[-_SAMPLE_ROWS:]
    table = [_TOUCHING_SIGN.sub(" ", row).split(delimiter) for row in [*earlier, last]]
    *before, final = [len(cell.strip().partition(".")[2]) for cells in table for cell in cells]
    if len({len(cells) for cells in table}) == 1:  # Each column may have its own format.
        before = before[len(table[0]) - 1 :: len(table[0])]
    if len(before) < _FEWEST_TO_SHOW_A_FORMAT or len(set(before)) > 1:
        return False
    if before[0]:
        return final < before[0]
    ends = {tuple(cell.end() for cell in re.finditer(r"\S+", row)) for row in earlier}
    return len(ends) == 1 and len(table[0]) > 3 and not delimiter and len(last) not in ends.pop()

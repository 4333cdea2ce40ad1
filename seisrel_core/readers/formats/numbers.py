"""Rows of numbers, whatever separates them. A cell that is not a number is an error."""

import math
import re
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.text import plain_lines

# A number as Fortran, C or a spreadsheet prints it: `-12`, `.5`, `1.2D-03`.
NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_COMMA_DECIMAL = re.compile(r"[-+]?(?:\d+|\d*,\d+)(?:[eEdD][-+]?\d+)?")  # `-1,25`
_D_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d)")  # The D of `1.2D-03`.
_THOUSANDS = re.compile(r'"[-+]?\d{1,3}(,\d{3})+\.\d+"')  # `"1,234.5"`
_NO_VALUE = re.compile(r"nan|#?n/?a|-+|", re.I)  # What programs put below a shorter column.
# Fixed-width fields may touch: `1.25-3.50`, `1.25013.500` or `-1200-1300`. A date is not that.
_TOUCHING_NUMBERS = re.compile(r"[-+]?\d*\.[-+.\deEdD]*|-?\d+(-\d{4,})+")
_TOUCHING_SIGN = re.compile(r"(?<=[\d.])(?=[-+]\d*\.)")  # Between the two of `1.25-3.50`.
_DATE = re.compile(r"\d{1,4}\.\d\d?\.\d{1,4}")  # `1995.1.17`
_SEPARATORS = re.compile(r'[\s,;"]+')  # Whatever may stand between two cells.
_WORD = re.compile(r"\S+")  # A cell between spaces.
_QUOTED = re.compile(r'"([^"\n]*)"')  # A cell in quotes.
_SPACED_NUMBERS = re.compile(r"[\d.] +[-+\d.]")  # `1.5 -2.5`
_COUNTER_AND_WHOLE = re.compile(r"^ *(\d{1,9}),\d+ *$", re.M)  # `1,25`, which may also be 1.25.
# A line that starts with a comment mark. Spreadsheet errors such as #N/A and #DIV/0! are cells.
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A|#+\s*$)|%|!|//)")
_END_MARK = re.compile(r"\W*(end|eof)\b|\s*(/&|[-=*_+]{4,}\s*$)", re.I)  # `END`, `/&` or a ruler.
# The number of a punched card ends its line: alone, as `00000027`, or touching, as `1.2500000026`.
_LONE_CARD = re.compile(r"\s0\d+\s*$")
_TOUCHING_CARD = re.compile(r"\.\d*000\d+\s*$")
LONGEST_LINE = 2000  # No more of a line is needed to tell what kind of line it is.
_STRAY_COMMA = "\0"
_PADDING = " \t,;\x0c\x1a"
_SAMPLE_ROWS = 200
_FEWEST_TO_SHOW_A_FORMAT = 20
_SHORTEST_TO_COMPILE = 10_000


class BadLine(ValueError):
    """A fault in the line with this `number`, from 1."""

    def __init__(self, number: int, cause: str) -> None:
        super().__init__(f"line {number}{cause}")
        self.number = number


@dataclass(frozen=True)
class Block:
    """Rows of `width` numbers, flattened; only the last row may be shorter.

    `filled_cells` are the places of its columns among a row's cells, of which others may be empty.
    NaN stands below a column that ends early, which only `read_ragged` allows.
    """

    values: Floats
    width: int
    delimiter: str | None
    filled_cells: list[int]
    line_numbers: Sequence[int]

    @property
    def full_rows(self) -> Floats:
        return self.values[: self.values.size // self.width * self.width].reshape(-1, self.width)

    def columns(self) -> Floats:
        """The array [row, column], for a table that must have no short row."""
        if short := self.values.size % self.width:
            cause = f" has {short} of {self.width} values: an empty cell, or the file is truncated"
            raise BadLine(self.line_numbers[-1], cause)
        return self.full_rows

    def rows(self, start: int, stop: int | None = None) -> "Block":
        values = self.values[start * self.width : None if stop is None else stop * self.width]
        return replace(self, values=values, line_numbers=self.line_numbers[start:stop])


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def is_blank(line: str) -> bool:
    return not line.strip(_PADDING)


def cells_of(line: str) -> list[str]:
    """The first cells of a line, whatever separates them."""
    return [cell for cell in _SEPARATORS.split(line[:LONGEST_LINE].rstrip("-+eEdD.")) if cell]


def is_numeric(cell: str) -> bool:
    """Whether it is a number, or several that touch."""
    if NUMBER.fullmatch(cell):
        return True
    touching = _TOUCHING_NUMBERS.fullmatch(cell) and not _DATE.fullmatch(cell)
    return bool(touching) and any(map(str.isdecimal, cell))


def is_row(line: str) -> bool:
    """Whether a line holds numbers and nothing else."""
    if NUMBER.fullmatch(line.strip()):  # A single column, which needs no splitting.
        return True
    cells = cells_of(line)
    return bool(cells) and all(map(is_numeric, cells))


def read_block(lines: list[str], start: int, stop: int | None = None) -> Block:
    """The numbers in `lines[start:stop]`. Blank rows, comments and an end mark are passed over."""
    rows = _trimmed(lines[start:stop])
    if not (block := _read_compiled("\n".join([*rows, ""]), start)):
        numbers, rows = _data_rows(rows, start)
        delimiter, rows = _standardise(rows)
        found = _read_regular(rows, delimiter) or _read_cells(rows, delimiter, numbers)
        values, width, filled_cells = found
        block = Block(values, width, delimiter, filled_cells, numbers)
    ends_mid_line = block.line_numbers[-1] == len(lines) and lines[-1][-1] not in _PADDING
    if ends_mid_line and block.values[-1] != 0 and _last_number_is_cut(rows, block.delimiter):
        raise ValueError(f"truncated: line {len(lines)} ends in the middle of a number")
    if _LONE_CARD.search(rows[-1]) and _TOUCHING_CARD.search(rows[0]):
        cause = " ends in a card number, which touches the last sample on other lines"
        raise ValueError(f"line {block.line_numbers[-1]}{cause}: pass --fixed-width, as in 10F7.2")
    return block


def read_rest(lines: list[str], start: int) -> Block:
    """As `read_block` to the end, where the last of `lines` may be the rest of a file unsplit."""
    body = "\n".join(lines[start:])
    block = _read_compiled(body, start) if body.endswith("\n") else None
    return block or read_block(plain_lines("\n".join(lines)), start)


def read_ragged(lines: list[str], start: int, stop: int | None = None) -> Block | None:
    """Columns of unequal length side by side, if every cell shows which column it is in."""
    numbers, rows = _data_rows(_trimmed(lines[start:stop]), start)
    delimiter, rows = _standardise(rows)
    between = delimiter
    if delimiter is None and len({len(row.split()) for row in rows}) == 1:
        between, rows = "\t", ["\t".join(row.split()) for row in rows]
    places = list(_placed_cells(rows[0], between))
    limits.check_table_size(len(rows), len(rows) * len(places))
    table, alive = np.full((len(rows), len(places)), np.nan), set(places)
    for values, row in zip(table, rows, strict=True):
        cells = _placed_cells(row, between)
        if not (cells and cells.keys() <= alive and all(map(NUMBER.fullmatch, cells.values()))):
            return None
        alive = set(cells)
        values[:] = [float(cells.get(place, "nan")) for place in places]
    # A fault in the first rows is not a short wave.
    if np.isinf(table).any() or np.isnan(table[: _FEWEST_TO_SHOW_A_FORMAT // 2]).any():
        return None
    filled = places if delimiter else list(range(len(places)))
    return Block(table.ravel(), len(places), delimiter, filled, numbers)


def _placed_cells(row: str, delimiter: str | None) -> dict[int, str]:
    """By their place among delimiters, or else by where they end."""
    if delimiter is None:
        cells = {cell.end(): cell[0] for cell in _WORD.finditer(row)}
    else:
        cells = dict(enumerate(map(str.strip, row.split(delimiter))))
    return {place: cell for place, cell in cells.items() if not _NO_VALUE.fullmatch(cell)}


def _trimmed(rows: list[str]) -> list[str]:
    while rows and (is_blank(rows[-1]) or _END_MARK.match(rows[-1])):
        rows.pop()
    return rows


def _read_compiled(body: str, start: int) -> Block | None:
    """Only a process that has loaded numba gains by it, so `seisrel info` starts without."""
    if "numba" not in sys.modules or len(body) < _SHORTEST_TO_COMPILE:
        return None
    from seisrel_core.readers.formats.scanner import scan

    delimiter = _delimiter(body)
    if not (found := scan(body, delimiter, limits.FILE_VALUES)):
        return None
    values, width = found
    numbers = range(start + 1, start + 1 + math.ceil(values.size / width))
    return Block(values, width, delimiter, list(range(width)), numbers)


def _data_rows(rows: list[str], start: int) -> tuple[list[int], list[str]]:
    """The rows that are neither blank nor comments, after their line numbers."""
    body = "\n".join(rows)
    if len(body) > 2 * limits.FILE_VALUES:
        limits.check_table_size(len(rows), _count_cells(body))
    numbers = [number for number, row in enumerate(rows, start + 1) if row.strip(_PADDING)]
    if any(mark in body for mark in '#%!/"'):
        numbers = [number for number in numbers if not _holds_no_data(rows[number - start - 1])]
    if not numbers:
        raise ValueError("truncated: no samples follow the header")
    return numbers, rows if len(numbers) == len(rows) else [rows[n - start - 1] for n in numbers]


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
    delimiter = _delimiter(body)
    if delimiter != "," and "." not in body:
        body = body.replace(",", ".")
    if "D" in body or "d" in body:
        body = _D_EXPONENT.sub("E", body)
    return delimiter, rows if body == original else body.split("\n")


def _delimiter(body: str) -> str | None:
    sample = body[: 80 * _SAMPLE_ROWS]
    if ";" in sample:
        return ";"
    if "," in sample and not _commas_are_decimal(body):
        return ","
    # Tabs that only align numbers are spaces.
    spaced = " " in sample and "\t" in sample and _SPACED_NUMBERS.search(sample)
    return "\t" if "\t" in sample and not spaced else None


def _commas_are_decimal(body: str) -> bool:
    if "." in body or ",-" in body:
        return False
    cells = body[: 80 * _SAMPLE_ROWS].split()[:-1] or body.split()
    if sum(map(bool, map(_COMMA_DECIMAL.fullmatch, cells))) < 0.9 * len(cells):
        return False
    # 1,25 / 2,31 / 3,18 is a counter and whole numbers.
    leading = [int(whole) for whole in _COUNTER_AND_WHOLE.findall(body[:400])]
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
    filled = _usual_places(table)
    width, values = len(filled), []
    for number, cells in zip(numbers, table, strict=True):
        present = [cell for cell in cells if cell]
        for cell in present:
            if not NUMBER.fullmatch(cell) or abs(value := float(cell)) == np.inf:
                raise _not_a_number(cell, number)
            values.append(value)
        if len(present) > width:
            raise BadLine(number, f" has {len(present)} values, other lines have {width}")
        found = list(_filled(cells))
        may_be_short = number == numbers[-1] and found
        if not found or found != (filled[: len(found)] if may_be_short else filled):
            raise BadLine(number, f" has an empty cell: {len(found)} of {width or 1} values")
    return np.array(values), width, filled


def _usual_places(table: list[list[str]]) -> list[int]:
    """The places of the filled cells in most of the first rows. The last row may be short."""
    sample = table[:-1][:_SAMPLE_ROWS] or table
    uses = Counter(map(_filled, sample))
    commonest = max(uses, key=lambda places: (uses[places], len(places), places))
    return list(commonest)


def _not_a_number(cell: str, line_number: int) -> BadLine:
    shown = cell.replace(_STRAY_COMMA, ",")
    hint = " (use one decimal mark, and no thousands separator)" if "," in shown else ""
    return BadLine(line_number, f": {shown!r:.40} is not a number{hint}")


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
    ends = {tuple(cell.end() for cell in _WORD.finditer(row)) for row in earlier}
    return len(ends) == 1 and len(table[0]) > 3 and not delimiter and len(last) not in ends.pop()

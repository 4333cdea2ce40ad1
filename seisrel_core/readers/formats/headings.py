"""Where a plain table's numbers start, and which words above them head its columns."""

import csv
import re
from itertools import pairwise

from seisrel_core.readers.formats import labels, limits
from seisrel_core.readers.formats.channel import NoNumbers, bare
from seisrel_core.readers.formats.numbers import NUMBER, Block, is_comment

_SEPARATORS = re.compile(r'[\s,;"]+')
_TOUCHING_NUMBERS = re.compile(r"[-+]?\d*\.[-+.\deEdD]*|-?\d+(-\d{4,})+")
_DATE = re.compile(r"\d{1,4}\.\d\d?\.\d{1,4}")
_MISSING_VALUE = re.compile(r"[-+]?(nan|inf\w*)|n/?a|null|none|#[A-Z/0]+[!?]|#N/A", re.I)
_FIRST_VALUE = re.compile(r"[-+]?\d*\.\d+[^\d.]*\d*|0")
_SETTING = re.compile(r"[:=]|\b(dt|npts|max|min|peak|pga)\b|最大|刻み", re.I)
_SPACED_HEADING = re.compile(r"[^\s(\[]*(?:\s*[(\[][^)\]]*[)\]])+\S*|\S+")
_LONGEST_LINE = 2000


def first_data_line(lines: list[str]) -> int:
    """The index of the first row of numbers that is not part of the title."""
    top = [_cells(line) for line in lines[: limits.HEADER_LINES]]
    filled = [index for index, cells in enumerate(top) if cells]
    numeric = [index for index in filled if all(map(_is_number, top[index]))]
    if not numeric:
        raise NoNumbers("not a record in a known format: no row of numbers was found")
    # A year or a list of settings may stand above the headings, in a row of its own.
    first = next(
        (
            index
            for index, following in pairwise(numeric[:6])
            if not _stands_above_headings(lines[index + 1 : following])
        ),
        numeric[0],
    )
    # A faulty first row is data, to be refused, and not a title to be passed over.
    clean = lines[first]
    for index, above in pairwise([*reversed(filled[: filled.index(first)]), None]):
        heading = "" if above is None else lines[above][:_LONGEST_LINE]
        if index is None or not _belongs_to_data(lines[index], heading, clean):
            break
        first = index
    return first


def leading_count(lines: list[str], start: int) -> int | None:
    """The whole number in a first row such as `2688` or `2688 0.02`, which may count the rest."""
    cells = _cells(lines[start])
    counts = [int(cell) for cell in cells if cell.isdecimal() and 10 <= int(cell[:12]) < 1e9]
    return counts[0] if counts and len(cells) <= 2 else None


def split_header(header: list[str], block: Block) -> tuple[str, list[str]]:
    """The title, and a heading for each column or none. A row of units joins the row of names."""
    lines = [line[:_LONGEST_LINE] for line in header if re.search(r"\w", line)]
    rows: list[list[str]] = []
    while lines and len(rows) < 2 and (cells := _headings(lines[-1], block)):
        if rows and not all(map(_is_unit_cell, rows[0])):
            break
        rows.insert(0, cells)
        lines.pop()
    if len(rows) == 2:
        rows[1] = [f"({unit.strip('()[]')})" if unit.strip("-") else "" for unit in rows[1]]
    return "\n".join(lines), [" ".join(parts).strip() for parts in zip(*rows, strict=True)]


def empty_columns(lines: list[str], start: int, block: Block) -> list[str]:
    """The headings, with a unit or a direction, that have nothing under them."""
    above = [line[:_LONGEST_LINE] for line in lines[:start] if bare(line)]
    if not (above and block.delimiter):
        return []
    cells = next(csv.reader(above[-1:], delimiter=block.delimiter))
    first_row = next(csv.reader([lines[start][:_LONGEST_LINE]], delimiter=block.delimiter))
    return [
        cell.strip()
        for place, cell in enumerate(cells)
        if place not in block.filled_cells and place < len(first_row)
        if labels.names_column(cell) and not labels.is_time(cell)
    ]


def _cells(line: str) -> list[str]:
    return [cell for cell in _SEPARATORS.split(line[:_LONGEST_LINE].rstrip("-+eEdD.")) if cell]


def _is_number(cell: str) -> bool:
    if NUMBER.fullmatch(cell):
        return True
    touching = _TOUCHING_NUMBERS.fullmatch(cell) and not _DATE.fullmatch(cell)
    return bool(touching and re.search(r"\d", cell))


def _stands_above_headings(between: list[str]) -> bool:
    worded = (line[:_LONGEST_LINE] for line in between if len(bare(line)) > 1)
    return any(labels.names_column(line) and not _starts_as_row(line) for line in worded)


def _starts_as_row(line: str) -> bool:
    cells = _cells(line)
    return bool(cells and (_FIRST_VALUE.fullmatch(cells[0]) or _MISSING_VALUE.fullmatch(cells[0])))


def _belongs_to_data(line: str, above: str, below: str) -> bool:
    """Whether a line just above the first clean row is a row of data too."""
    if len(line) == len(below) > 12 and re.fullmatch(r"[-+.\d ]+", line):
        return True  # Whole numbers that touch.
    cells, clean = _cells(line), _cells(below)
    numbers = [cell for cell in cells if _is_number(cell)]
    words = [cell for cell in cells if not (_is_number(cell) or _MISSING_VALUE.fullmatch(cell))]
    if is_comment(line) or _SETTING.search(line[:_LONGEST_LINE]):
        return False
    if _starts_as_row(line):
        return len(cells) <= len(clean) or len(numbers) >= len(clean) > 1
    if len(words) != 1 or len(numbers) < max(1, len(clean) - 1) or labels.names_column(words[0]):
        return not words and len(cells) <= len(clean)
    # One word among numbers that are printed as those below, or under the headings.
    same_format = len(numbers[-1].partition(".")[2]) == len(clean[-1].partition(".")[2])
    if len(numbers) == len(clean) > 1 and same_format and "." in numbers[-1]:
        return True
    return len(numbers) > 2 or (labels.names_column(above) and (same_format or len(numbers) > 1))


def _is_unit_cell(cell: str) -> bool:
    text = cell.strip("()[] ")
    return bool(labels.parse_unit(text) or re.fullmatch(r"-?|m?s(ec)?|秒|[cm]?m(/s(ec)?)?", text))


def _headings(line: str, block: Block) -> list[str] | None:
    line = re.sub(r"^ *[#%!]+ *", "", line)
    if labels.step_in(line) or labels.count_in(line):
        return None
    if block.width == 1:
        if block.delimiter:
            cells = next(csv.reader([line], delimiter=block.delimiter))
            line = "".join(cells[block.filled_cells[0] :][:1]) or line
        return [bare(line)] if labels.names_column(line) else None
    for delimiter in dict.fromkeys([block.delimiter or "\t", "\t", ";", ","]):
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]
        if delimiter == block.delimiter and len(cells) > block.filled_cells[-1]:
            cells = [cells[place] for place in block.filled_cells]
        # One word and empty cells is a title, unless it is a unit or the first column is unnamed.
        named = sum(map(bool, cells))
        if len(cells) == block.width and (named > 1 or (named and not cells[0])):
            return cells
    for cells in (re.split(r"\s{2,}", line.strip()), _SPACED_HEADING.findall(line)):
        known = sum(map(labels.names_column, cells))
        if len(cells) == block.width and (known > len(cells) / 2 or labels.is_time(cells[0])):
            return cells
    return None

"""Where a plain table's numbers start, and which words above them head its columns."""

import csv
import re
from itertools import islice, pairwise

from seisrel_core.readers.formats import directions, labels, limits
from seisrel_core.readers.formats.channel import NoNumbers, bare
from seisrel_core.readers.formats.layout import counts_rows, rises, smoother_way
from seisrel_core.readers.formats.numbers import NUMBER, Block, is_comment
from seisrel_core.readers.formats.plain import statements

_SEPARATORS = re.compile(r'[\s,;"]+')
_TOUCHING_NUMBERS = re.compile(r"[-+]?\d*\.[-+.\deEdD]*|-?\d+(-\d{4,})+")
_DATE = re.compile(r"\d{1,4}\.\d\d?\.\d{1,4}")
_MISSING_VALUE = re.compile(r"[-+]?(nan|inf\w*)|n/?a|null|none|#[A-Z/0]+[!?]|#N/A", re.I)
_FIRST_VALUE = re.compile(r"[-+]?\d*\.\d+[^\d.]*\d*|0")
_SETTING = re.compile(r"\b(dt|npts|max|min|peak|pga)\b|最大|刻み", re.I)
_SPACED_HEADING = re.compile(r"[^\s(\[]*(?:\s*[(\[][^)\]]*[)\]])+\S*|\S+")
_LONGEST_LINE = 2000
_FEWEST_TO_CONTRADICT = 10


def first_data_line(lines: list[str], start: int = 0) -> int:
    """The index of the first row of numbers, from `start` on, that is not part of the title."""
    top = range(start, min(len(lines), start + limits.HEADER_LINES))
    numeric = list(islice((index for index in top if is_row(lines[index])), 6))
    if not numeric:
        raise NoNumbers(
            "not a record in a known format: no row of numbers was found. If its rows hold text "
            "too, pass --columns or --fixed-width"
        )
    # A year or a list of settings may stand above the headings, in a row of its own.
    first = next(
        (
            index
            for index, following in pairwise(numeric)
            if not _stands_above_headings(lines[index + 1 : following])
        ),
        numeric[0],
    )
    # A faulty first row is data, to be refused, and not a title to be passed over.
    clean = lines[first]
    filled = [index for index in range(start, first) if cells_of(lines[index])]
    for index, above in pairwise([*reversed(filled), None]):
        heading = "" if above is None else lines[above][:_LONGEST_LINE]
        if index is None or not _belongs_to_data(lines[index], heading, clean):
            break
        first = index
    return first


def split_header(header: list[str], block: Block) -> tuple[str, list[str]]:
    """The title, and a heading for each column or none. A row of units joins the row of names.

    Words head the columns only if the numbers under them bear that out.
    """
    worded = [line[:_LONGEST_LINE] for line in header if re.search(r"\w", line)]
    lines = [line for line in worded if not is_row(line)]
    rows: list[list[str]] = []
    while lines and len(rows) < 2 and (cells := _headings(lines[-1], block)):
        if rows and not all(map(_is_unit_cell, rows[0])):
            break
        rows.insert(0, cells)
        lines.pop()
    if len(rows) == 2:
        rows[1] = [f"({unit.strip('()[]')})" if unit.strip("-") else "" for unit in rows[1]]
    headings = [" ".join(parts).strip() for parts in zip(*rows, strict=True)]
    if headings and block.width > 1 and _contradicted(headings, block):
        return "\n".join(worded), []
    if headings and lines and (groups := _groups(lines[-1], block)):
        lines.pop()
        headings = [f"{group} {name}".strip() for group, name in zip(groups, headings, strict=True)]
    return "\n".join(lines), headings


def _groups(line: str, block: Block) -> list[str]:
    """For each column, the merged cell above its heading: `,GL-0m,,GL-32m,` or `,Acc,,Vel,`."""
    cells = _delimited(line, block.delimiter) if block.delimiter else []
    tests = directions.names_level, labels.names_acceleration, labels.other_quantity
    groups = [cell if any(test(cell) for test in tests) else "" for cell in cells]
    # A title is not padded to the table's width, and starts over the times.
    if len(cells) != block.filled_cells[-1] + 1 or groups[0] or len(set(groups) - {""}) < 2:
        return []
    return [next(filter(None, groups[place::-1]), "") for place in block.filled_cells]


def heading_cells(line: str, width: int, delimiter: str | None) -> list[str] | None:
    """A line as `width` headings, if it divides so."""
    line = _without_mark(line)[:_LONGEST_LINE]
    ways = [_delimited(line, delimiter)] if delimiter else []
    return next((cells for cells in [*ways, *_spaced(line)] if len(cells) == width), None)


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


def cells_of(line: str) -> list[str]:
    return [cell for cell in _SEPARATORS.split(line[:_LONGEST_LINE].rstrip("-+eEdD.")) if cell]


def is_row(line: str) -> bool:
    cells = cells_of(line)
    return bool(cells) and all(map(_is_number, cells))


def _is_number(cell: str) -> bool:
    if NUMBER.fullmatch(cell):
        return True
    touching = _TOUCHING_NUMBERS.fullmatch(cell) and not _DATE.fullmatch(cell)
    return bool(touching and re.search(r"\d", cell))


def _stands_above_headings(between: list[str]) -> bool:
    worded = (line[:_LONGEST_LINE] for line in between if len(bare(line)) > 1)
    return any(labels.names_column(line) and not starts_as_row(line) for line in worded)


def starts_as_row(line: str) -> bool:
    """Whether a line that is not all numbers is a faulty row, and not a title."""
    cells = cells_of(line)
    return bool(cells and (_FIRST_VALUE.fullmatch(cells[0]) or _MISSING_VALUE.fullmatch(cells[0])))


def _belongs_to_data(line: str, above: str, below: str) -> bool:
    """Whether a line just above the first clean row is a row of data too."""
    if len(line) == len(below) > 12 and re.fullmatch(r"[-+.\d ]+", line):
        return True  # Whole numbers that touch.
    cells, clean = cells_of(line), cells_of(below)
    numbers = [cell for cell in cells if _is_number(cell)]
    words = [cell for cell in cells if not (_is_number(cell) or _MISSING_VALUE.fullmatch(cell))]
    if is_comment(line) or _SETTING.search(line[:_LONGEST_LINE]):
        return False
    form = list(map(_decimals, clean))
    if len(form) > 3 and all(form) and list(map(_decimals, cells[-len(form) :])) == form:
        return True  # A whole row after a name, as in `acc = 0.00 0.03 …`.
    if re.search("[:=]", line[:_LONGEST_LINE]):
        return False
    if starts_as_row(line):
        return len(cells) <= len(clean) or len(numbers) >= len(clean) > 1
    if len(words) != 1 or len(numbers) < max(1, len(clean) - 1) or labels.names_column(words[0]):
        return not words and len(cells) <= len(clean)
    # One word among numbers that are printed as those below, or under the headings.
    same_format = _decimals(numbers[-1]) == _decimals(clean[-1])
    if len(numbers) == len(clean) > 1 and same_format and "." in numbers[-1]:
        return True
    return len(numbers) > 2 or (labels.names_column(above) and (same_format or len(numbers) > 1))


def _decimals(cell: str) -> int:
    return len(cell.partition(".")[2])


def _is_unit_cell(cell: str) -> bool:
    text = cell.strip("()[] ")
    other = re.fullmatch(r"-?|m?s(ec)?\.?|秒|[cm]?m(/s(ec)?)?|kine|カイン", text, re.I)
    return bool(other or labels.parse_unit(text) or labels.multiple_in(f"({text})"))


def _without_mark(line: str) -> str:
    return re.sub(r"^ *[#%!]+ *", "", line)


def _delimited(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]


def _spaced(line: str) -> list[list[str]]:
    return [re.split(r"\s{2,}", line.strip()), _SPACED_HEADING.findall(line)]


def _headings(line: str, block: Block) -> list[str] | None:
    line = _without_mark(line)
    if statements.steps_in(line) or statements.counts_in(line):
        return None
    if block.width == 1:
        if block.delimiter:
            line = "".join(_delimited(line, block.delimiter)[block.filled_cells[0] :][:1]) or line
        return [bare(line)] if labels.names_column(line) else None
    for delimiter in dict.fromkeys([block.delimiter or "\t", "\t", ";", ","]):
        cells = _delimited(line, delimiter)
        if delimiter == block.delimiter and len(cells) > block.filled_cells[-1]:
            cells = [cells[place] for place in block.filled_cells]
        # One word and empty cells is a title, unless it is a unit or the first column is unnamed.
        named = sum(map(bool, cells))
        # Commas in a title are not those of headings, over numbers that have none.
        fits = delimiter in (block.delimiter, "\t") or any(map(_is_known, cells))
        fits = fits or rises(block.full_rows[:, 0])
        if fits and len(cells) == block.width and (named > 1 or (named and not cells[0])):
            return cells
    for cells in _spaced(line):
        if len(cells) == block.width:
            known, table = sum(map(_is_known, cells)), block.full_rows
            if known == len(cells):
                return cells
            likely = known > len(cells) / 2 or labels.is_time(cells[0])
            if likely and (any(map(rises, table.T)) or smoother_way(table) == "columns"):
                return cells
    return None


def _is_known(heading: str) -> bool:
    is_azimuth = re.fullmatch(r"0\d\d|[123]\d[05]", heading)
    return bool(is_azimuth or labels.names_column(heading) or directions.names_level(heading))


def _contradicted(headings: list[str], block: Block) -> bool:
    """Whether a title only happens to have as many words as a row has numbers."""
    table, first = block.full_rows, headings[0]
    if rises(table[:, 0]):
        # Times are not headed `UD` or `acceleration`, though they may be headed `x` or `N`.
        names_motion = labels.names_column(first) and not labels.is_time(first) and len(first) > 1
        return names_motion and len(table) >= _FEWEST_TO_CONTRADICT
    timed = [place for place, heading in enumerate(headings) if labels.is_time(heading)]
    if any(rises(table[:, place]) for place in timed):
        return False
    way = smoother_way(table[:, :-1] if counts_rows(table[:, -1]) else table)
    if way == "columns" or all(map(directions.of_label, headings)):
        return False
    false_times = any(table[:, place].min() < 0 for place in timed)
    return false_times or (way == "rows" and not all(map(labels.names_column, headings)))

"""Step 3: where a plain table's numbers start, and which words above them head its columns."""

import csv
import re
from itertools import islice, pairwise

from seisrel_core.readers.formats import directions, labels, limits
from seisrel_core.readers.formats.channel import NoNumbers, bare
from seisrel_core.readers.formats.layout import counts_rows, rises, smoother_way
from seisrel_core.readers.formats.numbers import (
    LONGEST_LINE,
    Block,
    cells_of,
    is_comment,
    is_numeric,
    is_row,
)
from seisrel_core.readers.formats.plain import statements

_TEXT = re.compile(r"\w")  # Any letter or digit.
_COMMENT_MARK = re.compile(r"^ *[#%!]+ *")
# What programs write in place of a number: `NaN`, `n/a`, `#DIV/0!`.
_MISSING_VALUE = re.compile(r"[-+]?(nan|inf\w*)|n/?a|null|none|#[A-Z/0]+[!?]|#N/A", re.I)
# How a faulty row starts, and a title does not: `0`, `0.00` or `0.00x`.
_FIRST_VALUE = re.compile(r"[-+]?\d*\.\d+[^\d.]*\d*|0")
_ONLY_DIGITS = re.compile(r"[-+.\d ]+")  # With signs, points and spaces.
# A word that makes a header value of the number beside it, as in `max,300.0`.
_SETTING = re.compile(r"\b(dt|npts|max|min|peak|pga)\b|最大|刻み", re.I)
_WIDE_GAP = re.compile(r"\s{2,}")  # Between headings that have spaces of their own.
# A word with any brackets that follow it: `acc (cm/s2)`.
_SPACED_HEADING = re.compile(r"[^\s(\[]*(?:\s*[(\[][^)\]]*[)\]])+\S*|\S+")
# What a row of units holds beside accelerations: nothing, or a time, a length or a speed.
_OTHER_UNIT = re.compile(r"-?|m?s(ec)?\.?|秒|[cm]?m(/s(ec)?)?|kine|カイン", re.I)
_AZIMUTH = re.compile(r"0\d\d|[123]\d[05]")  # `090`, `360`
_FEWEST_TO_CONTRADICT = 10
_MOST_ROWS_IN_A_TITLE, _MOST_VALUES_IN_A_TITLE = 6, 20


def first_data_line(lines: list[str], start: int = 0) -> int:
    """The index of the first row of numbers, from `start` on, that is not part of the title."""
    top = range(start, min(len(lines), start + limits.HEADER_LINES))
    numeric = list(islice((index for index in top if is_row(lines[index])), _MOST_ROWS_IN_A_TITLE))
    if not numeric:
        raise NoNumbers(
            "not a record in a known format: no row of numbers was found. If its rows hold text "
            "too, pass --columns or --fixed-width"
        )
    # A year or a list of settings may stand above the headings, in a row of its own.
    unheaded = (
        index
        for index, following in pairwise(numeric)
        if not _stands_above_headings(lines[index + 1 : following])
    )
    first = _below_time_heading(lines, start, numeric) or next(unheaded, numeric[0])
    return _above_faulty_rows(lines, start, first)


def _below_time_heading(lines: list[str], start: int, numeric: list[int]) -> int | None:
    """The first row under `time (s), acc (gal)`: the few numbers above that are a title's."""
    values_above = 0
    for index, following in pairwise(numeric):
        nearest = [line[:LONGEST_LINE] for line in lines[start:index] if has_text(line)][-2:]
        words = [line for line in nearest if not starts_as_row(line)]
        is_headed = labels.unit_in("\n".join(words)) and any(map(_starts_with_time, words))
        if is_headed and not any(map(has_text, lines[index + 1 : following])):
            return index
        values_above += len(cells_of(lines[index]))
        start = index + 1
        if values_above >= _MOST_VALUES_IN_A_TITLE:
            break
    return None


def _starts_with_time(line: str) -> bool:
    return any(map(labels.is_time, cells_of(_without_mark(line))[:1]))


def _above_faulty_rows(lines: list[str], start: int, first: int) -> int:
    """A faulty first row is data, to be refused, and not a title to be passed over."""
    clean = lines[first]
    filled = [index for index in range(start, first) if cells_of(lines[index])]
    while filled:
        index = filled.pop()
        above = lines[filled[-1]][:LONGEST_LINE] if filled else ""
        if not _belongs_to_data(lines[index], above, clean):
            break
        first = index
    return first


def split_header(header: list[str], block: Block) -> tuple[str, list[str]]:
    """The title, and a heading for each column or none.

    Words head the columns only if the numbers under them bear that out.
    """
    worded = [line[:LONGEST_LINE] for line in header if has_text(line)]
    title, headings = _take_headings([line for line in worded if not is_row(line)], block)
    if headings and block.width > 1 and _contradicted(headings, block):
        return "\n".join(worded), []
    if headings and title and (groups := _groups(title[-1], block)):
        title = title[:-1]
        headings = [f"{group} {name}".strip() for group, name in zip(groups, headings, strict=True)]
    return "\n".join(title), headings


def _take_headings(lines: list[str], block: Block) -> tuple[list[str], list[str]]:
    """The lines above the headings, and the headings. A row of units joins the row of names."""
    last = _headings(lines[-1], block) if lines else None
    if not last:
        return lines, []
    is_row_of_units = len(lines) > 1 and all(map(_is_unit_cell, last))
    names = _headings(lines[-2], block) if is_row_of_units else None
    if not names:
        return lines[:-1], [cell.strip() for cell in last]
    units = [f"({unit.strip('()[]')})" if unit.strip("-") else "" for unit in last]
    return lines[:-2], [f"{name} {unit}".strip() for name, unit in zip(names, units, strict=True)]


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
    line = _without_mark(line)[:LONGEST_LINE]
    ways = [_delimited(line, delimiter)] if delimiter else []
    return next((cells for cells in [*ways, *_spaced(line)] if len(cells) == width), None)


def empty_columns(lines: list[str], start: int, block: Block) -> list[str]:
    """The headings, with a unit or a direction, that have nothing under them."""
    above = [line[:LONGEST_LINE] for line in lines[:start] if bare(line)]
    if not (above and block.delimiter):
        return []
    cells = next(csv.reader(above[-1:], delimiter=block.delimiter))
    first_row = next(csv.reader([lines[start][:LONGEST_LINE]], delimiter=block.delimiter))
    return [
        cell.strip()
        for place, cell in enumerate(cells)
        if place not in block.filled_cells and place < len(first_row)
        if labels.names_column(cell) and not labels.is_time(cell)
    ]


def has_text(line: str) -> bool:
    """Whether a line has a letter or a digit, and so is neither blank nor a ruler."""
    return bool(_TEXT.search(line))


def _stands_above_headings(between: list[str]) -> bool:
    worded = (line[:LONGEST_LINE] for line in between if len(bare(line)) > 1)
    return any(labels.names_column(line) and not starts_as_row(line) for line in worded)


def starts_as_row(line: str) -> bool:
    """Whether a line that is not all numbers is a faulty row, and not a title."""
    cells = cells_of(line)
    return bool(cells and (_FIRST_VALUE.fullmatch(cells[0]) or _MISSING_VALUE.fullmatch(cells[0])))


def _belongs_to_data(line: str, above: str, below: str) -> bool:
    """Whether a line just above the first clean row, `below`, is a row of data too."""
    if len(line) == len(below) > 12 and _ONLY_DIGITS.fullmatch(line):
        return True  # Whole numbers that touch.
    start = line[:LONGEST_LINE]
    if is_comment(line) or _SETTING.search(start):
        return False
    cells, clean = cells_of(line), cells_of(below)
    form = list(map(_decimals, clean))
    if len(form) > 3 and all(form) and list(map(_decimals, cells[-len(form) :])) == form:
        return True  # A whole row after a name, as in `acc = 0.00 0.03 …`.
    if ":" in start or "=" in start:
        return False
    if starts_as_row(line):
        return len(cells) <= len(clean) or sum(map(is_numeric, cells)) >= len(clean) > 1
    return _is_row_with_a_word(cells, clean, above)


def _is_row_with_a_word(cells: list[str], clean: list[str], above: str) -> bool:
    """At most one word, among numbers that are printed as those below or stand under headings."""
    numbers = list(filter(is_numeric, cells))
    words = [cell for cell in cells if not (is_numeric(cell) or _MISSING_VALUE.fullmatch(cell))]
    if not words:
        return len(cells) <= len(clean)
    if len(words) > 1 or len(numbers) < max(1, len(clean) - 1) or labels.names_column(words[0]):
        return False
    same_format = _decimals(numbers[-1]) == _decimals(clean[-1])
    if len(numbers) == len(clean) > 1 and same_format and "." in numbers[-1]:
        return True
    return len(numbers) > 2 or (labels.names_column(above) and (same_format or len(numbers) > 1))


def _decimals(cell: str) -> int:
    return len(cell.partition(".")[2])


def _is_unit_cell(cell: str) -> bool:
    text = cell.strip("()[] ")
    other = _OTHER_UNIT.fullmatch(text)
    return bool(other or labels.parse_unit(text) or labels.multiple_in(f"({text})"))


def _without_mark(line: str) -> str:
    return _COMMENT_MARK.sub("", line)


def _delimited(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]


def _spaced(line: str) -> list[list[str]]:
    """The two ways to part headings that spaces separate."""
    return [_WIDE_GAP.split(line.strip()), _SPACED_HEADING.findall(line)]


def _headings(line: str, block: Block) -> list[str] | None:
    """A line as one heading for each of the block's columns, if it can be that."""
    line = _without_mark(line)
    if statements.trusted(statements.steps_in(line) + statements.counts_in(line)):
        return None
    if block.width > 1:
        return _delimited_headings(line, block) or _spaced_headings(line, block)
    if block.delimiter:
        cells, place = _delimited(line, block.delimiter), block.filled_cells[0]
        if place < len(cells) and cells[place]:
            line = cells[place]
    return [bare(line)] if labels.names_column(line) else None


def _delimited_headings(line: str, block: Block) -> list[str] | None:
    for delimiter in dict.fromkeys([block.delimiter or "\t", "\t", ";", ","]):
        cells = _delimited(line, delimiter)
        if delimiter == block.delimiter and len(cells) > block.filled_cells[-1]:
            cells = [cells[place] for place in block.filled_cells]
        # One word and empty cells is a title, unless the first column is the unnamed one.
        if len(cells) != block.width or not any(cells[1:]):
            continue
        # Commas in a title are not those of headings, over numbers that have none.
        is_same_mark = delimiter in (block.delimiter, "\t")
        if is_same_mark or any(map(_is_known, cells)) or rises(block.full_rows[:, 0]):
            return cells
    return None


def _spaced_headings(line: str, block: Block) -> list[str] | None:
    """Any title has spaces, so most of the words must be known as headings."""
    table = block.full_rows
    for cells in _spaced(line):
        if len(cells) != block.width:
            continue
        known = _count_known(cells)
        if known == len(cells):
            return cells
        is_likely = known > len(cells) / 2 or labels.is_time(cells[0])
        if is_likely and (any(map(rises, table.T)) or smoother_way(table) == "columns"):
            return cells
    return None


def _count_known(headings: list[str]) -> int:
    """Some are known only by their neighbours, as the `D` of `N E D` or of `A V D`."""
    sensed, derived = directions.of_headings(headings), labels.quantities_by_initial(headings)
    known = sum(map(any, zip(map(_is_known, headings), sensed, derived, strict=True)))
    has_initial_a = any(derived) and "a" in map(str.lower, headings)
    return known + has_initial_a


def _is_known(heading: str) -> bool:
    is_azimuth = _AZIMUTH.fullmatch(heading)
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
    if way == "columns" or all(directions.of_headings(headings)):
        return False
    false_times = any(table[:, place].min() < 0 for place in timed)
    return false_times or (way == "rows" and not all(map(labels.names_column, headings)))

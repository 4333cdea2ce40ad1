"""Where a sheet's tables are: their title, their rows of headings, and their rows of numbers."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from seisrel_core.messages import Message
from seisrel_core.readers.hazard.choice import some
from seisrel_core.readers.hazard.headings import Heading, read_heading
from seisrel_core.readers.hazard.openquake import MOST_TITLE_ROWS, Title, read_title
from seisrel_core.readers.hazard.rows import tangles
from seisrel_core.readers.hazard.series import is_numeric
from seisrel_core.readers.sheets import Grid, Line, Row, Sheet, number_readings
from seisrel_core.readers.sheets.cells import shown

_MOST_HEADING_ROWS = 3
_NEAR = 10  # rows from the headings to the numbers, with comments


@dataclass(frozen=True)
class Block:
    """One table. `caption` is the line just above its headings."""

    title: Title
    caption: str
    headings: list[str]
    rows: list[Row]
    hidden_columns: frozenset[int]
    notes: tuple[str, ...] = ()


def find_blocks(path: Path, grid: Grid, lines: Sequence[Line]) -> list[Block]:
    lines = _without_page_headings(lines)
    starts = _starts(lines)
    stacks = [_heading_rows(lines, start) for start in starts]
    ends = [start - len(stack) for start, stack in zip(starts[1:], stacks[1:], strict=True)]
    ends.append(len(lines))
    blocks, end_of_last = [], 0
    for number, (start, stack) in enumerate(zip(starts, stacks, strict=True)):
        end = ends[number]
        body = [line for line in lines[start:end] if not is_comment(line)]
        if not body:
            continue
        _refuse_a_lone_number(stack)
        titles = _section_titles(body)
        if titles and len(stack) > 1 and _is_first_section_title(stack[-1], titles[0]):
            titles.insert(0, stack.pop())
        headings = stacked(stack) if stack else [""] * len(body[0].values)
        top = stack[-1].number if stack else 0
        sheet = Sheet(path, grid, top, [heading or None for heading in headings])
        taken = {line.number for line in stack + titles}
        above = [line for line in lines[end_of_last:start] if line.number not in taken]
        above = above[-MOST_TITLE_ROWS:]
        rows = [
            Row(line.number, line.values, sheet, line) for line in body if line.number not in taken
        ]
        caption = _text(above[-1]) if above else ""
        block = Block(read_title(above, grid.name), caption, headings, rows, grid.hidden_columns())
        blocks += _in_sections(block, titles, above) if titles else [block]
        if any(read_heading(heading).has_role for heading in headings):
            end_of_last = max(n for n in range(start, end) if numeric_columns(lines[n])) + 1
    return blocks


def _refuse_a_lone_number(stack: Sequence[Line]) -> None:
    """Under the headings, it may be a first point that lacks a value, a period or a multiplier."""
    for above, line in pairwise(stack):
        is_lone = len(_filled(line)) == 1 and number_readings(_text(line).rstrip("%"))
        if is_lone and any(read_heading(shown(value)).has_role for value in above.values):
            raise ValueError(
                Message(
                    "row {row} holds {number} alone: complete or delete the row, or move the "
                    "number into its heading",
                    row=line.number,
                    number=_text(line),
                )
            )


def _section_titles(body: Sequence[Line]) -> list[Line]:
    """The lone words in the midst of a table, each with more of its numbers right below."""
    columns = numeric_columns(body[0])
    return [
        line
        for line, below in pairwise(body)
        if len(_filled(line)) == 1
        and not numeric_columns(line)
        and any(map(str.isalpha, _text(line)))
        and len(columns & numeric_columns(below)) > 1
    ]


def _is_first_section_title(line: Line, second: Line) -> bool:
    """It stands right under the headings, where a unit may stand too."""
    heading = read_heading(_text(line))
    is_a_unit = not (heading.label or heading.measure or heading.period or heading.statistic)
    return _filled(line) == _filled(second) and not is_a_unit


def _in_sections(block: Block, titles: list[Line], above: list[Line]) -> list[Block]:
    """Sections are tables of their own, unless the curve runs on and their titles are labels."""
    parts: list[list[Row]] = [[] for _ in range(len(titles) + 1)]
    numbers = [line.number for line in titles]
    for row in block.rows:
        parts[bisect(numbers, row.number)].append(row)
    roles = [n for n, heading in enumerate(block.headings) if read_heading(heading).has_role]
    columns = roles or range(len(block.headings))
    runs_on = not any(tangles(block.rows, column) for column in columns)
    if runs_on and all(_is_a_label(read_heading(_text(line))) for line in titles):
        note = Message(
            "These titles inside the hazard table were passed over, and its rows were read as one "
            "curve: {titles}.",
            titles=some([_text(line) for line in titles]),
        )
        return [replace(block, notes=(note,))]
    sheet = block.rows[0].sheet.name
    sections = [replace(block, rows=parts[0])] if parts[0] else []
    for line, rows in zip(titles, parts[1:], strict=True):
        title = read_title([*above, line], sheet)
        sections.append(replace(block, title=title, caption=_text(line), rows=rows))
    return sections


def _is_a_label(heading: Heading) -> bool:
    """It says nothing of what the numbers below it are."""
    says = (heading.has_role, heading.period, heading.statistic, heading.is_spread)
    return not any(says) and heading.multiplier == 1 and not heading.is_percent


def _text(line: Line) -> str:
    return " ".join(filter(None, map(shown, line.typed)))


def numeric_columns(line: Line) -> set[int]:
    return {column for column, value in enumerate(line.values) if is_numeric(value)}


def is_comment(line: Line) -> bool:
    filled = _filled(line)
    return len(filled) == 1 and str(line.values[filled[0]]).startswith("#")


def stacked(lines: Sequence[Line]) -> list[str]:
    """Headings from the parts that stand over one another.

    A group's name in an upper row reaches to the right as far as the next, if it is not merged.
    """
    width = max(len(line.values) for line in lines)
    rows = [[*map(shown, line.values), *[""] * (width - len(line.values))] for line in lines]
    for row, below in pairwise(rows):
        for column in range(1, width):
            if not row[column] and below[column] and below[column - 1]:
                row[column] = row[column - 1]
    return [" ".join(filter(None, dict.fromkeys(parts))) for parts in zip(*rows, strict=True)]


def _filled(line: Line) -> list[int]:
    return [column for column, value in enumerate(line.typed) if value is not None]


def _words_over(line: Line, columns: set[int]) -> list[str]:
    values = (line.values[column] for column in columns if column < len(line.values))
    return [value for value in values if isinstance(value, str) and not is_numeric(value)]


def _without_page_headings(lines: Sequence[Line]) -> list[Line]:
    """A table that was printed repeats its headings in the midst of its numbers."""
    kept: list[Line] = []
    headings = None
    for line in lines:
        if not numeric_columns(line):
            follows_numbers = kept and line.number == kept[-1].number + 1
            if line.values == headings and follows_numbers and numeric_columns(kept[-1]):
                continue
            headings = line.values
        kept.append(line)
    return kept


def _starts(lines: Sequence[Line]) -> list[int]:
    """The index of each table's first row of numbers."""
    starts: list[int] = []
    is_in_a_curve = False
    for index, line in enumerate(lines):
        columns = numeric_columns(line)
        if not columns or is_comment(line) or len(_filled(line)) < 2:
            continue
        above = _lowest_heading_rows(lines, index)
        if starts[-1:] == [index - 1] and _continues_headings(lines, index):
            starts[-1] = index
            continue
        words = [word for each in above for word in _words_over(each, columns)]
        has_role = any(read_heading(word).has_role for word in words)
        is_bare = not starts and len(columns) == len(_filled(line))
        if has_role or is_bare or (words and not is_in_a_curve):
            if starts[-1:] == [index - 1]:  # That row's numbers were headings, such as 84%.
                starts.pop()
            starts.append(index)
            is_in_a_curve = has_role
    return starts


def _continues_headings(lines: Sequence[Line], index: int) -> bool:
    """The row above has numbers under a group's name, and nothing over the first column."""
    if index < 2:
        return False
    first, numbers = min(numeric_columns(lines[index])), numeric_columns(lines[index - 1])
    is_under_a_group = len(numbers - set(_filled(lines[index - 2]))) > 0
    return first not in _filled(lines[index - 1]) and is_under_a_group


def _lowest_heading_rows(lines: Sequence[Line], start: int) -> list[Line]:
    """The nearest row with two cells or more, and any single cells under it, such as a unit."""
    found: list[Line] = []
    for line in reversed(lines[max(start - _NEAR, 0) : start]):
        if not is_comment(line):
            found.insert(0, line)
        if len(_filled(line)) > 1:
            is_data = len(found) > 1 and numeric_columns(line)
            return found if len(found) <= _MOST_HEADING_ROWS and not is_data else []
    return []


def _heading_rows(lines: Sequence[Line], start: int) -> list[Line]:
    """Rows are added upwards while the headings need them, or they are understood whole."""
    stack = _lowest_heading_rows(lines, start)
    columns = numeric_columns(lines[start])
    while stack and len(stack) < _MOST_HEADING_ROWS:
        index = lines.index(stack[0], max(start - _NEAR - _MOST_HEADING_ROWS, 0))
        if index == 0 or not _is_part_of_headings(lines[index - 1], stack, columns):
            break
        stack.insert(0, lines[index - 1])
    return stack


def _is_part_of_headings(line: Line, stack: list[Line], columns: set[int]) -> bool:
    is_title = len(_filled(line)) == 1 and _filled(line)[0] <= min(columns)
    if is_title or line.number != stack[0].number - 1 or str(line.values[0]).startswith("#"):
        return False
    before, after = stacked(stack), stacked([line, *stack])
    before += [""] * (len(after) - len(before))
    pairs = [(read_heading(before[n]), read_heading(after[n])) for n in columns if n < len(after)]
    has_kind = any(old.kind for old, _ in pairs)
    if has_kind and any(old.is_level and new.kind for old, new in pairs):
        return False
    has_names = has_kind and any(old.measure for old, _ in pairs)
    gains_a_name = any((new.measure, new.kind) != (old.measure, old.kind) for old, new in pairs)
    gains_a_role = any(new.has_role and not old.has_role for old, new in pairs)
    tells_apart = len({new.text for _, new in pairs}) > len({old.text for old, _ in pairs})
    is_whole = not any(read_heading(shown(value)).label for value in line.typed)
    if numeric_columns(line) and not is_whole:  # Such as `Return period, 475`.
        return tells_apart and not gains_a_role
    return (gains_a_name and not has_names) or gains_a_role or tells_apart or is_whole

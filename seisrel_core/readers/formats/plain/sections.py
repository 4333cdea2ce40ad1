"""Step 2: every line of a plain text as header, or as a row of one of its blocks of numbers.

The text is first read as one block. If that fails, or if lines interrupt the rows, it is read again
as several, and the evidence decides between the two.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.readers.formats import directions, labels, limits
from seisrel_core.readers.formats.layout import is_seam, rises, smoother_way
from seisrel_core.readers.formats.numbers import (
    BadLine,
    Block,
    cells_of,
    is_blank,
    is_comment,
    is_row,
    read_block,
)
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import statements
from seisrel_core.readers.formats.plain.headings import first_data_line, starts_as_row
from seisrel_core.readers.formats.plain.one_section import FEWEST_VALUES, Section, read_section

_MOST_EQUAL_BLOCKS = 12
_LONG_ROW = 50
_PAGE = re.compile(r"page\W*\d+|\d+ ?(?:ページ|頁)", re.I)  # `page 2`
# A word for one motion among several: `acceleration`, `ch 2`, `component`.
_MOTION = re.compile(r"(?<![a-z])(acc|ch(an\w*)?\W*\d|comp)|加速度|成分", re.I)
_DIGITS = re.compile(r"[-+]?\d+")  # With their sign.
ASK_BLOCKS = "pass --blocks separate if each is a record, or --blocks joined if they are one"


def find_sections(lines: list[str], options: ReadOptions, notes: list[str]) -> list[Section]:
    """One section, or one for each record that stands below another."""
    start = first_data_line(lines, options.skip_lines or 0)
    trusted = options.skip_lines is not None
    try:
        whole = read_section(lines, 0, start, len(lines), trusted)
    except ValueError as error:
        return _after_fault(lines, start, error, options)
    if _first_gap(whole.block) is None:
        return _split_long_rows(whole, options) or _split_at_restarts(whole, options)
    return _across_gaps(lines, start, whole, options, notes)


def _after_fault(
    lines: list[str], start: int, fault: ValueError, options: ReadOptions
) -> list[Section]:
    """The text is not one block. Unless it proves to be several, its `fault` stands."""
    parts: list[Section] = []
    spans = _spans(lines, start)
    try:
        for part in _parts(lines, spans, options):
            parts.append(part)
    except ValueError:
        # A doubt about the first lines is told best with all the samples in view.
        if parts or isinstance(fault, BadLine):
            raise
    if not parts:
        raise fault
    verdict = options.blocks or _separate_or_joined(parts, readable_as_one=False)
    if verdict is None:
        raise ValueError(f"{fault}. If a block starts there, {ASK_BLOCKS}")
    if verdict == "separate":
        return parts
    rows = {number for part in parts for number in part.block.line_numbers}
    joined = [line if number in rows else "" for number, line in enumerate(lines, 1)]
    return [Section(parts[0].header, read_block(joined, start))]


def _across_gaps(
    lines: list[str], start: int, whole: Section, options: ReadOptions, notes: list[str]
) -> list[Section]:
    """The text reads as one block, but comments or blank lines may part several records."""
    spans = _spans(lines, start)
    try:
        parts = list(_parts(lines, spans, options))
    except ValueError:
        (_, first_stop), (second_start, _) = spans[:2]
        between = "\n".join(lines[first_stop:second_start])
        if directions.in_title(between) and not options.blocks:
            raise  # Joined, the components would pass for one.
        parts = []
    verdict = None
    if parts:
        verdict = options.blocks or _separate_or_joined(parts, readable_as_one=True)
    if verdict is None:
        _note_gap(lines, whole.block, notes)
    return parts if verdict == "separate" else [whole]


def _parts(
    lines: list[str], spans: list[tuple[int, int]], options: ReadOptions
) -> Iterator[Section]:
    """A section for each span, if there are several."""
    if len(spans) == 1:
        return
    top = 0
    for start, stop in spans:
        yield read_section(
            lines, top, start, stop, trusted=top == 0 and options.skip_lines is not None
        )
        top = stop


def _first_gap(block: Block) -> int | None:
    """The first line that interrupts the rows, which may be evenly spaced out."""
    if isinstance(block.line_numbers, range) or len(block.line_numbers) < 3:
        return None
    spacing = np.diff(block.line_numbers)
    wider = spacing > spacing.min()
    return block.line_numbers[int(np.argmax(wider))] + 1 if wider.any() else None


def _note_gap(lines: list[str], block: Block, notes: list[str]) -> None:
    """Without times, nothing shows whether samples are missing there."""
    number = _first_gap(block)
    if number is None or _has_times(block):
        return
    if not is_blank(lines[number - 1]):
        notes.append(
            Message(
                "the comment on line {number} was passed over; check that one record goes on",
                number=number,
            )
        )
    elif block.width == 1:
        notes.append(
            Message(
                "line {number} is blank and was passed over; check that no sample is missing",
                number=number,
            )
        )


def _spans(lines: list[str], start: int) -> list[tuple[int, int]]:
    """Runs of rows between titles, comments, blank lines, or rows of counts like the first."""
    rows = [index for index in range(start, len(lines)) if _is_meant_as_row(lines[index])]
    spacing = np.median(np.diff(rows)) if len(rows) > 1 else 1
    count_pattern, count = _leading_count(lines, start)
    spans: list[tuple[int, int]] = []
    first, size = start, 0
    for index, following in pairwise(rows):
        if size < max(count, FEWEST_VALUES):  # Counting further would only cost time.
            size += len(cells_of(lines[index]))
        if size < FEWEST_VALUES:
            continue
        # Until the first count is reached, a whole number is a sample.
        may_be_count = count_pattern and (spans or size >= count)
        is_count = may_be_count and _pattern(lines[following]) == count_pattern
        if is_count or following - index > spacing:
            spans.append((first, index + 1))
            first, size = following, 0
    if spans and size + len(cells_of(lines[rows[-1]])) < FEWEST_VALUES:
        first, _ = spans.pop()
    limits.check_channels(len(spans) + 1)
    return [*spans, (first, len(lines))]


def _is_meant_as_row(line: str) -> bool:
    return is_row(line) or (starts_as_row(line) and not is_comment(line))


def _leading_count(lines: list[str], start: int) -> tuple[list[str], int]:
    """The first row's pattern and its count, if it has a whole number and is unlike the next."""
    pattern = _pattern(lines[start])
    if "0" not in pattern or pattern in map(_pattern, lines[start + 3 : start + 9]):
        return [], 0
    wholes = (int(cell) for cell in cells_of(lines[start]) if cell.isdecimal() and len(cell) < 9)
    return pattern, min((whole for whole in wholes if whole >= FEWEST_VALUES), default=0)


def _pattern(row: str) -> list[str]:
    """A row's shape without its digits: `2688 0.02` gives `0` and `0.0`."""
    return cells_of(_DIGITS.sub("0", row))


def _has_times(block: Block) -> bool:
    return block.width > 1 and rises(block.full_rows[:, 0])


def _separate_or_joined(parts: list[Section], readable_as_one: bool) -> str | None:
    """By times, counts, or titles and shapes. None if nothing shows several records."""
    blocks = [part.block for part in parts]
    if all(map(_has_times, blocks)):
        return _judge_by_times(parts)
    counts = {parts[0].bare.count, *statements.trusted_counts("\n".join(parts[0].header))}
    if blocks[0].values.size in counts or len(blocks[0].line_numbers) in counts:
        return "separate"
    if sum(block.values.size for block in blocks) in counts:
        return "joined" if readable_as_one else None
    return _judge_by_titles_and_seams(parts)


def _judge_by_times(parts: list[Section]) -> str | None:
    for before, after in pairwise(part.block for part in parts):
        if not after.values[0] > before.full_rows[-1, 0]:
            return "separate"
    between = [line for part in parts[1:] for line in part.words]
    only_repeats = all(is_comment(line) or line in parts[0].words for line in between)
    return "joined" if only_repeats else None


def _judge_by_titles_and_seams(parts: list[Section]) -> str | None:
    """Raises where the blocks look like several records, but nothing proves it."""
    blocks = [part.block for part in parts]
    titles = [_PAGE.sub("", "\n".join(part.words[-len(parts[1].words) :])) for part in parts]
    titled = all(part.words for part in parts)
    if titled and len(set(titles)) == len(titles) and all(map(_names_a_motion, titles)):
        return "separate"
    seams = [is_seam(_motion(a), _motion(b)) for a, b in pairwise(blocks)]
    if titled and all(seams):
        return "separate"
    equal = len({block.values.size for block in blocks}) == 1 and len(parts) <= _MOST_EQUAL_BLOCKS
    if equal or 2 * sum(seams) >= len(seams):
        raise ValueError(
            f"holds {len(parts)} blocks of numbers, the second from line "
            f"{blocks[1].line_numbers[0]}: {ASK_BLOCKS}"
        )
    return None


def _names_a_motion(title: str) -> bool:
    return bool(_MOTION.search(title) or directions.in_title(title) or labels.other_quantity(title))


def _motion(block: Block) -> Floats:
    down = smoother_way(block.full_rows) == "columns"
    return np.nan_to_num(block.full_rows[:, -1] if down else block.values)


def _split_at_restarts(whole: Section, options: ReadOptions) -> list[Section]:
    """Records may follow each other with nothing between them but times that start again."""
    block, times = whole.block, whole.block.full_rows[:, 0]
    if block.width == 1 or times.size < 2 * FEWEST_VALUES or not rises(times):
        return [whole]
    starts = np.flatnonzero(times == times[0]).tolist()
    spans = list(pairwise([*starts, len(block.line_numbers)]))
    if len(spans) < 2 or min(stop - start for start, stop in spans) < FEWEST_VALUES:
        return [whole]
    limits.check_channels(len(spans))
    parts = [Section(whole.words[-1:] if a else whole.header, block.rows(a, b)) for a, b in spans]
    # Card numbers start again too, and so do the seconds of a clock.
    is_clock = np.isclose(2 * times[starts[1] - 1] - times[starts[1] - 2], 60)
    if options.blocks == "separate" or ((times % 1).any() and not is_clock):
        return parts
    raise ValueError(
        f"column 1 starts again on line {block.line_numbers[starts[1]]}: pass --blocks separate "
        "if another record starts there"
    )


def _split_long_rows(whole: Section, options: ReadOptions) -> list[Section] | None:
    """A few very long rows may be a record each."""
    block, table = whole.block, whole.block.full_rows
    few = 1 < len(table) < block.width >= _LONG_ROW and table.size == block.values.size
    if not few or options.layout or options.blocks == "joined" or rises(table[0]):
        return None
    if options.blocks is None:
        if rises(table[:, 0]) and len(table) > 3:
            return None
        seams = [is_seam(before, after) for before, after in pairwise(table)]
        if len(table) > 3 and 2 * sum(seams) < len(seams):
            return None
        raise ValueError(f"holds {len(table)} rows of {block.width} values: {ASK_BLOCKS}")
    return [
        Section([] if place else whole.header, Block(row, 1, None, [0], [number] * row.size))
        for place, (row, number) in enumerate(zip(table, block.line_numbers, strict=True))
    ]

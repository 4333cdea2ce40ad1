"""Step 2: every line of a plain text as header, or as a row of one of its blocks of numbers.

The text is first read as one block. If that fails, or if lines interrupt the rows, it is read again
as several, and the evidence decides between the two.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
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
    read_ragged,
)
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import bare_header, statements
from seisrel_core.readers.formats.plain.bare_header import BareHeader
from seisrel_core.readers.formats.plain.headings import first_data_line, has_text, starts_as_row

_FEWEST_VALUES = 20  # in a block; fewer are header values, or rows beside a fault
_DEEPEST_BARE_HEADER = 30
_MOST_EQUAL_BLOCKS = 12
_LONG_ROW = 50
_PAGE = re.compile(r"page\W*\d+|\d+ ?(?:ページ|頁)", re.I)  # `page 2`
# A word for one motion among several: `acceleration`, `ch 2`, `component`.
_MOTION = re.compile(r"(?<![a-z])(acc|ch(an\w*)?\W*\d|comp)|加速度|成分", re.I)
_TOUCHING_FIELDS = re.compile(r"\.\d+\.\d")  # `1.25013.500`
_DIGITS = re.compile(r"[-+]?\d+")  # With their sign.
ASK_BLOCKS = "pass --blocks separate if each is a record, or --blocks joined if they are one"


@dataclass(frozen=True)
class Section:
    """A block of numbers, the lines above it, and what the bare numbers among those say."""

    header: list[str]
    block: Block
    bare: BareHeader = field(default_factory=BareHeader)

    @property
    def words(self) -> list[str]:
        return [line for line in self.header if has_text(line)]


def find_sections(lines: list[str], options: ReadOptions, notes: list[str]) -> list[Section]:
    """One section, or one for each record that stands below another."""
    start = first_data_line(lines, options.skip_lines or 0)
    trusted = options.skip_lines is not None
    try:
        whole = _section(lines, 0, start, len(lines), trusted)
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
        yield _section(lines, top, start, stop, trusted=top == 0 and options.skip_lines is not None)
        top = stop


def _section(lines: list[str], top: int, start: int, stop: int, trusted: bool) -> Section:
    """The numbers in `lines[start:stop]`, under a header that begins at `top`.

    With `trusted`, the user has said that the first numbers are samples.
    """
    try:
        block = _read(lines, start, stop)
    except BadLine as fault:
        is_on_top = not trusted and fault.number <= start + _DEEPEST_BARE_HEADER
        found = _below_bare_header(lines, top, start, stop, fault) if is_on_top else None
        if found is None:
            raise _add_hint(fault, lines, start, stop) from None
        block = found
    if trusted:
        return Section(lines[top : block.line_numbers[0] - 1], block)
    above = lines[top : block.line_numbers[0] - 1]
    block = block.rows(bare_header.rows_of_header(lines, block, above))
    header = lines[top : block.line_numbers[0] - 1]
    bare_header.refuse_strays(lines, block)
    bare_header.refuse_end_mark(lines, block)
    bare = bare_header.explain(header, block)
    # Beside numbers of unknown meaning, only a count makes a header of them.
    return Section(header, block, bare if bare.count or not bare.others else BareHeader())


def _read(lines: list[str], start: int, stop: int) -> Block:
    try:
        return read_block(lines, start, stop)
    except BadLine:
        if ragged := read_ragged(lines, start, stop):
            return ragged
        raise


def _below_bare_header(
    lines: list[str], top: int, start: int, stop: int, fault: BadLine
) -> Block | None:
    """The regular rows under a few irregular ones, if those prove to be a header."""
    block = _regular_rows_below(lines, start, stop)
    if block is None or block.values.size < _FEWEST_VALUES // 2:
        return None
    above = lines[top : block.line_numbers[0] - 1]
    block = block.rows(bare_header.rows_of_header(lines, block, above))
    first = block.line_numbers[0] - 1
    rows = [line for line in lines[start:first] if not is_blank(line)]
    is_alike = len(rows[0]) == len(lines[first]) and len(cells_of(rows[0])) == block.width > 3
    if is_alike and not is_row(lines[fault.number - 1]):
        return None  # Samples stand above a faulty cell.
    _require_header(rows, block, fault)
    return block


def _regular_rows_below(lines: list[str], start: int, stop: int) -> Block | None:
    """The block from the first line after `start` at which regular rows begin."""
    for first in range(start + 1, min(stop - 2, start + _DEEPEST_BARE_HEADER)):
        if not is_row(lines[first]):
            continue
        try:
            read_block(lines, first, min(stop, first + _DEEPEST_BARE_HEADER + 10))
        except ValueError:
            continue
        try:
            return _read(lines, first, stop)
        except BadLine as fault:
            raise _add_hint(fault, lines, first, stop) from None
    return None


def _require_header(rows: list[str], block: Block, fault: BadLine) -> None:
    """Refuse irregular `rows` above a block, unless they give its count, or just its step."""
    # Rows as wide as the samples' may be another block, and hold the count by chance.
    is_long = sum(len(cells_of(row)) for row in rows if is_row(row)) >= _FEWEST_VALUES
    if is_long:
        rows = [row for row in rows if len(cells_of(row)) != block.width][:1]
    bare = bare_header.explain(rows, block)
    is_just_a_step = bare.step and not (is_long or bare.others) and all(map(is_row, rows))
    if bare.count or is_just_a_step:
        return
    size, first = block.values.size, block.line_numbers[0]
    cause = f"{fault}. Nothing there counts the {size} values from line {first} on"
    if len(bare.others) == 1 and (count := bare.others[0]) > size and count % 1 == 0:
        cause = f"may be truncated: {size} values follow a header that says {count:.0f}"
    raise ValueError(f"{cause}; if those are the whole record, pass --skip-lines {first - 1}")


def _add_hint(fault: BadLine, lines: list[str], start: int, stop: int) -> ValueError:
    """The fault, with the options that would get past it if there are any."""
    line, below = lines[fault.number - 1], lines[fault.number : stop]
    if _TOUCHING_FIELDS.search(line):
        return ValueError(f"{fault}. If its fields touch, pass --fixed-width, such as 10F7.2")
    if fault.number - start > _FEWEST_VALUES // 2 and sum(map(is_row, below[:50])) < 5:
        return ValueError(f"{fault}. If the samples end above, pass --last-line {fault.number - 1}")
    if any(delimiter in line for delimiter in ",;\t"):
        return fault
    # Between spaces, a short row does not show which of its values is missing.
    rows = lines[start:stop]
    widths = [len(row.split()) for row in rows]
    end = next((place for place, width in enumerate(widths) if width != widths[0]), 0)
    if not (end >= _FEWEST_VALUES // 2 and is_row(rows[end]) and widths[end] < widths[0]):
        return fault
    cause = f"line {start + end + 1} has an empty cell: {widths[end]} of {widths[0]} values"
    if widths[0] in widths[end:]:
        return ValueError(
            f"{cause}. If a record ends there, pass --last-line {start + end + 1} for it, and "
            f"--skip-lines {start + end + 1} for the next"
        )
    return ValueError(
        f"{cause}. If it is the last column that ends there, pass --columns 1-{widths[end]} for "
        f"the others, and --last-line {start + end} for that one"
    )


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
        if size < max(count, _FEWEST_VALUES):  # Counting further would only cost time.
            size += len(cells_of(lines[index]))
        if size < _FEWEST_VALUES:
            continue
        # Until the first count is reached, a whole number is a sample.
        may_be_count = count_pattern and (spans or size >= count)
        is_count = may_be_count and _pattern(lines[following]) == count_pattern
        if is_count or following - index > spacing:
            spans.append((first, index + 1))
            first, size = following, 0
    if spans and size + len(cells_of(lines[rows[-1]])) < _FEWEST_VALUES:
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
    return pattern, min((whole for whole in wholes if whole >= _FEWEST_VALUES), default=0)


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
    if block.width == 1 or times.size < 2 * _FEWEST_VALUES or not rises(times):
        return [whole]
    starts = np.flatnonzero(times == times[0]).tolist()
    spans = list(pairwise([*starts, len(block.line_numbers)]))
    if len(spans) < 2 or min(stop - start for start, stop in spans) < _FEWEST_VALUES:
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

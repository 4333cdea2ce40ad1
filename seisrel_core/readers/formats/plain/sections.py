"""Every line of a plain text as header, or as a row of one of its blocks of numbers."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.readers.formats import directions, labels, limits
from seisrel_core.readers.formats.layout import is_seam, rises, smoother_way
from seisrel_core.readers.formats.numbers import (
    BadLine,
    Block,
    is_blank,
    is_comment,
    read_block,
    read_ragged,
)
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import bare_header, statements
from seisrel_core.readers.formats.plain.bare_header import BareHeader
from seisrel_core.readers.formats.plain.headings import (
    cells_of,
    first_data_line,
    is_row,
    starts_as_row,
)

_FEWEST_VALUES = 20  # in a block; fewer are header values, or rows beside a fault
_DEEPEST_BARE_HEADER = 30
_MOST_EQUAL_BLOCKS = 12
_LONG_ROW = 50
_PAGE = re.compile(r"page\W*\d+|\d+ ?(?:ページ|頁)", re.I)
ASK_BLOCKS = "pass --blocks separate if each is a record, or --blocks joined if they are one"


@dataclass(frozen=True)
class Section:
    """A block of numbers, the lines above it, and what the bare numbers among those say."""

    header: list[str]
    block: Block
    bare: BareHeader = field(default_factory=BareHeader)

    @property
    def words(self) -> list[str]:
        return [line for line in self.header if re.search(r"\w", line)]


def find_sections(lines: list[str], options: ReadOptions, notes: list[str]) -> list[Section]:
    """One section, or one for each record that stands below another."""
    start = first_data_line(lines, options.skip_lines or 0)
    trusted = options.skip_lines is not None
    whole: Section | ValueError
    try:
        whole = _section(lines, 0, start, len(lines), trusted)
    except ValueError as error:
        whole = error
    else:
        if _first_gap(whole.block) is None:
            return _one_a_line(whole, options) or _at_restarts(whole, options)

    spans = _spans(lines, start)
    parts = []
    if len(spans) > 1:
        limits.check_channels(len(spans))
        tops = [0, *(stop for _, stop in spans)]
        try:
            for top, span in zip(tops, spans, strict=False):
                parts.append(_section(lines, top, *span, trusted and not top))
        except ValueError:
            # A doubt about the first lines is told best with all the samples in view.
            if isinstance(whole, BadLine) or (parts and isinstance(whole, ValueError)):
                raise
            between = "\n".join(lines[spans[0][1] : spans[1][0]])
            if isinstance(whole, Section) and directions.in_title(between) and not options.blocks:
                raise  # Joined, the components would pass for one.
            parts = []
    verdict = (options.blocks or _judge(parts, isinstance(whole, Section))) if parts else None
    if verdict == "separate":
        return parts
    if verdict == "joined" and isinstance(whole, ValueError):
        rows = {number for part in parts for number in part.block.line_numbers}
        joined = [line if number in rows else "" for number, line in enumerate(lines, 1)]
        return [replace(parts[0], block=read_block(joined, start), bare=BareHeader())]
    if isinstance(whole, ValueError):
        raise ValueError(f"{whole}. If a block starts there, {ASK_BLOCKS}") if parts else whole
    if verdict is None:
        _note_gap(lines, whole.block, notes)
    return [whole]


def _section(lines: list[str], top: int, start: int, stop: int, trusted: bool) -> Section:
    """With `trusted`, the user has said that the first numbers are samples."""
    try:
        block = _read(lines, start, stop)
    except BadLine as fault:
        is_on_top = not trusted and fault.number <= start + _DEEPEST_BARE_HEADER
        found = _below_bare_header(lines, top, start, stop, fault) if is_on_top else None
        if found is None:
            raise _with_way_on(fault, lines, start, stop) from None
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
    for first in range(start + 1, min(stop - 2, start + _DEEPEST_BARE_HEADER)):
        if not is_row(lines[first]):
            continue
        try:
            read_block(lines, first, min(stop, first + _DEEPEST_BARE_HEADER + 10))
        except ValueError:
            continue
        try:
            block = _read(lines, first, stop)
        except BadLine as below:
            raise _with_way_on(below, lines, first, stop) from None
        if block.values.size < _FEWEST_VALUES // 2:
            break
        block = block.rows(bare_header.rows_of_header(lines, block, lines[top:first]))
        first = block.line_numbers[0] - 1
        rows = [line for line in lines[start:first] if not is_blank(line)]
        is_alike = len(rows[0]) == len(lines[first]) and len(cells_of(rows[0])) == block.width > 3
        if is_alike and not is_row(lines[fault.number - 1]):
            break  # Samples stand above a faulty cell.
        # Rows as wide as the samples' may be another block, and hold the count by chance.
        is_long = sum(len(cells_of(row)) for row in rows if is_row(row)) >= _FEWEST_VALUES
        if is_long:
            rows = [row for row in rows if len(cells_of(row)) != block.width][:1]
        bare = bare_header.explain(rows, block)
        if bare.count or (bare.step and not (is_long or bare.others) and all(map(is_row, rows))):
            return block
        size = block.values.size
        cause = f"{fault}. Nothing there counts the {size} values from line {first + 1} on"
        if len(bare.others) == 1 and (count := bare.others[0]) > size and count % 1 == 0:
            cause = f"may be truncated: {size} values follow a header that says {count:.0f}"
        raise ValueError(f"{cause}; if those are the whole record, pass --skip-lines {first}")
    return None


def _with_way_on(fault: BadLine, lines: list[str], start: int, stop: int) -> ValueError:
    line, below = lines[fault.number - 1], lines[fault.number : stop]
    if re.search(r"\.\d+\.\d", line):
        return ValueError(f"{fault}. If its fields touch, pass --fixed-width, such as 10F7.2")
    if fault.number - start > _FEWEST_VALUES // 2 and sum(map(is_row, below[:50])) < 5:
        return ValueError(f"{fault}. If the samples end above, pass --last-line {fault.number - 1}")
    # Between spaces, a short row does not show which of its values is missing.
    rows = [] if re.search(r"[,;\t]", line) else lines[start:stop]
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
    if number is None or (block.width > 1 and rises(block.full_rows[:, 0])):
        return
    if not is_blank(lines[number - 1]):
        notes.append(f"the comment on line {number} was passed over; check that one record goes on")
    elif block.width == 1:
        notes.append(f"line {number} is blank and was passed over; check that no sample is missing")


def _spans(lines: list[str], start: int) -> list[tuple[int, int]]:
    """Runs of rows between titles, comments, blank lines, or rows of counts like the first."""
    rows = [
        index
        for index in range(start, len(lines))
        if is_row(lines[index]) or (starts_as_row(lines[index]) and not is_comment(lines[index]))
    ]
    spacing = np.median(np.diff(rows)) if len(rows) > 1 else 1
    first_row, *next_rows = map(_pattern, lines[start : start + 9])
    leads = "0" in first_row and first_row not in next_rows[2:]  # It has a whole number.
    # A whole number among the first row's count of values is a sample.
    wholes = (int(cell) for cell in cells_of(lines[start]) if cell.isdecimal() and len(cell) < 9)
    count = min((whole for whole in wholes if whole >= _FEWEST_VALUES), default=0) if leads else 0
    spans: list[tuple[int, int]] = []
    first, size = start, 0
    for index, following in zip(rows, [*rows[1:], None], strict=False):
        size += len(cells_of(lines[index])) if size < max(count, _FEWEST_VALUES) else 0
        if following is None or size < _FEWEST_VALUES:
            continue
        may_lead = leads and (spans or size >= count)
        if following - index > spacing or (may_lead and _pattern(lines[following]) == first_row):
            spans.append((first, index + 1))
            first, size = following, 0
    if spans and size < _FEWEST_VALUES:
        first = spans.pop()[0]
    return [*spans, (first, len(lines))]


def _pattern(row: str) -> list[str]:
    return cells_of(re.sub(r"[-+]?\d+", "0", row))


def _judge(parts: list[Section], readable_as_one: bool) -> str | None:
    """`separate` or `joined` on evidence, or None for no sign of several records. Else it asks."""
    blocks = [part.block for part in parts]
    if all(block.width > 1 and rises(block.full_rows[:, 0]) for block in blocks):
        goes_on = all(b.values[0] > a.full_rows[-1, 0] for a, b in pairwise(blocks))
        headed = all(is_comment(w) or w in parts[0].words for p in parts[1:] for w in p.words)
        return "separate" if not goes_on else "joined" if headed else None
    counts = [{p.bare.count, *statements.counts_in("\n".join(p.header))} for p in parts]
    sizes = [{block.values.size, len(block.line_numbers)} for block in blocks]
    if counts[0] & sizes[0]:
        return "separate"
    if sum(block.values.size for block in blocks) in counts[0]:
        return "joined" if readable_as_one else None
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
    named = re.search(r"(?<![a-z])(acc|ch(an\w*)?\W*\d|comp)|加速度|成分", title, re.I)
    return bool(named or directions.in_title(title) or labels.other_quantity(title))


def _motion(block: Block) -> Floats:
    down = smoother_way(block.full_rows) == "columns"
    return np.nan_to_num(block.full_rows[:, -1] if down else block.values)


def _at_restarts(whole: Section, options: ReadOptions) -> list[Section]:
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


def _one_a_line(whole: Section, options: ReadOptions) -> list[Section] | None:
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

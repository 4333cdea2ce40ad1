"""Part of step 2: one block of numbers under its header, or a fault with its remedy."""

import re
from dataclasses import dataclass, field

from seisrel_core.readers.formats.numbers import (
    BadLine,
    Block,
    cells_of,
    is_blank,
    is_row,
    read_block,
    read_ragged,
)
from seisrel_core.readers.formats.plain import bare_header
from seisrel_core.readers.formats.plain.bare_header import BareHeader
from seisrel_core.readers.formats.plain.headings import has_text

FEWEST_VALUES = 20  # in a block; fewer are header values, or rows beside a fault
_DEEPEST_BARE_HEADER = 30
_STARTS_AS_A_SAMPLE = re.compile(r"\s*[-+]?(\d*\.\d|0(?!\d))")  # and not as a count or a year
_TOUCHING_FIELDS = re.compile(r"\.\d+\.\d")  # `1.25013.500`


@dataclass(frozen=True)
class Section:
    """A block of numbers, the lines above it, and what the bare numbers among those say."""

    header: list[str]
    block: Block
    bare: BareHeader = field(default_factory=BareHeader)

    @property
    def words(self) -> list[str]:
        return [line for line in self.header if has_text(line)]


def read_section(lines: list[str], top: int, start: int, stop: int, trusted: bool) -> Section:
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
    if block is None or block.values.size < FEWEST_VALUES // 2:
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
    is_long = sum(len(cells_of(row)) for row in rows if is_row(row)) >= FEWEST_VALUES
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
    elif any(len(cells_of(row)) == block.width and _STARTS_AS_A_SAMPLE.match(row) for row in rows):
        raise ValueError(f"{fault}. Correct that line: the samples seem to have begun by then")
    raise ValueError(f"{cause}; if those are the whole record, pass --skip-lines {first - 1}")


def _add_hint(fault: BadLine, lines: list[str], start: int, stop: int) -> ValueError:
    """The fault, with the options that would get past it if there are any."""
    line, below = lines[fault.number - 1], lines[fault.number : stop]
    if _TOUCHING_FIELDS.search(line):
        return ValueError(f"{fault}. If its fields touch, pass --fixed-width, such as 10F7.2")
    if fault.number - start > FEWEST_VALUES // 2 and sum(map(is_row, below[:50])) < 5:
        return ValueError(f"{fault}. If the samples end above, pass --last-line {fault.number - 1}")
    if any(delimiter in line for delimiter in ",;\t"):
        return fault
    # Between spaces, a short row does not show which of its values is missing.
    rows = lines[start:stop]
    widths = [len(row.split()) for row in rows]
    end = next((place for place, width in enumerate(widths) if width != widths[0]), 0)
    if not (end >= FEWEST_VALUES // 2 and is_row(rows[end]) and widths[end] < widths[0]):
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

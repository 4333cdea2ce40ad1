"""Part of step 2: numbers without words above a table, such as `2688 0.02`, are no samples.

They are header values if one of them counts the samples below, or if each is their step or peak.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from seisrel_core.messages import Message
from seisrel_core.readers.formats.channel import first_number
from seisrel_core.readers.formats.layout import counts_rows, is_usual_step, rises
from seisrel_core.readers.formats.numbers import NUMBER, Block, cells_of, is_row

_MOST_ROWS, _WIDEST_LIKE_SAMPLES = 8, 3
_FEWEST_COUNTED = 10
_FEWEST_TO_SHOW_A_STYLE, _ROWS_SEEN = 5, 120
_FRACTION = re.compile(r"\.\d*[eEdD]?")  # The `.250E` of `1.250E+02`.
# A fraction that ends in zero, as only a fixed format prints it: `1.50` or `1.50E+02`.
_PADDED_FRACTION = re.compile(r"\.\d*0(?:\b|[eEdD])")
_SPACED_DECIMAL_COMMA = re.compile(r"\d\s+\d+,\d")  # `2688 0,02`


@dataclass(frozen=True)
class BareHeader:
    """What the numbers say; `others` are those that are none of count, step, peak and duration."""

    count: int | None = None
    step: float | None = None
    others: list[float] = field(default_factory=list)


def explain(rows: list[str], block: Block) -> BareHeader:
    """The meaning of the numbers in these rows, which stand above `block`."""
    values = _values_in(rows)
    if not values:
        return BareHeader()
    count = max((int(value) for value in values if _counts(value, block)), default=None)
    columns = np.abs(np.nan_to_num(block.full_rows)).max(axis=0, initial=0)
    peaks = [*columns, np.nanmax(np.abs(block.values))]
    rest = [v for v in values if v != count and not np.isclose(abs(v), peaks, 2e-3, 0).any()]
    steps = {value for value in rest if is_usual_step(value)}
    step = steps.pop() if len(steps) == 1 else None
    durations = [count * step, (count - 1) * step] if count and step else []
    others = [v for v in rest if v != step and not np.isclose(v, durations, 1e-4, 0).any()]
    return BareHeader(count, step, others)


def rows_of_header(lines: list[str], block: Block, above: list[str]) -> int:
    """How many of a block's first rows are header values. Raises if two readings fit.

    `above` are the lines over the block, whose count may reach into it.
    """
    if len(block.line_numbers) < _FEWEST_COUNTED + 1:
        return 0
    rows = [lines[number - 1] for number in block.line_numbers[:_ROWS_SEEN]]
    odd = _odd_rows(rows)
    values_above = _values_in(above)
    if not odd and any(_counts(value, block) for value in values_above):
        return 0
    proven, suspected = _rows_shown_by_a_count(rows, block, values_above, odd)
    if proven:
        return proven
    taken = suspected or odd or int(_is_first_value_unlike(rows, block))
    if not taken:
        return 0
    found = explain(rows[:taken], block.rows(taken))
    if found.step and not found.others:
        return taken
    if not (found.step or _stands_out(block, taken)):
        return 0
    number, size = block.line_numbers[taken - 1], block.values.size - taken * block.width
    raise ValueError(
        f"line {number} ({rows[taken - 1].strip()!r:.30}) is unlike the {size} values below it, "
        f"and does not count them. Unless the file is truncated, pass --skip-lines {number} to "
        f"start below it, or --skip-lines {block.line_numbers[0] - 1} if it holds samples"
    )


def _rows_shown_by_a_count(
    rows: list[str], block: Block, values_above: list[float], odd: int
) -> tuple[int, int]:
    """How many of the first rows a count of the rest proves to be header, and how many may be.

    The first `odd` rows are known to break the samples' format.
    """
    suspected = 0
    for taken in range(1, min(_MOST_ROWS, len(rows) - _FEWEST_COUNTED) + 1):
        rest = block.rows(taken)
        top = block.values[: taken * block.width].tolist()
        counted_above = any(_counts(value, rest) for value in values_above)
        if not (counted_above or any(_counts(value, rest) for value in top)):
            continue
        last_row = explain([rows[taken - 1]], rest)
        has_step = bool(explain(rows[:taken], rest).step)
        if last_row.count is None and last_row.others and taken > odd:
            # That row may as well be a sample, and the count wrong.
            if has_step and (taken == 1 or block.width == 1):
                suspected = taken
        elif counted_above or odd or _is_set_apart(rows[:taken], block, has_step):
            return taken, 0
    return 0, suspected


def check_step_on_top(block: Block, step: float | None, notes: list[str]) -> None:
    """A single column may start with its `step` (s), printed just like the samples.

    Nothing can prove that. It is refused where the rest looks more like a whole record than the
    column does: by a round count, or by starting from zero. Weaker signs draw a warning.
    """
    if block.width > 1 or block.values.size <= _FEWEST_COUNTED or block.values[0] != step:
        return
    size, number = block.values.size, block.line_numbers[0]
    rest_starts_at_zero = block.values[1] == 0
    if _is_round(size) and not rest_starts_at_zero:
        return
    if _is_round(size - 1) or (rest_starts_at_zero and not _is_round(size)):
        raise ValueError(
            f"line {number} holds {step:g}, which may be the step or the first sample: pass "
            f"--skip-lines {number} if it is the step, or --skip-lines {number - 1} if it is not"
        )
    notes.append(
        Message(
            "line {number} equals the step, and was read as a sample; "
            "if it is none, pass --skip-lines {number}",
            number=number,
        )
    )


def _is_round(count: int) -> bool:
    """A multiple of ten, or a power of two."""
    return count % 10 == 0 or count.bit_count() == 1


def refuse_strays(lines: list[str], block: Block) -> None:
    """A whole number among rows that all have decimals is a count, a name or an end mark."""
    rows = lines[block.line_numbers[0] - 1 : block.line_numbers[-1]]
    if block.width > 1:  # Elsewhere it would have broken the rows' width.
        rows = rows[:_ROWS_SEEN] + rows[-1:]
    without_point = [row for row in rows if "." not in row]
    if not 0 < len(without_point) <= max(2, len(rows) / 20):
        return
    if len({_style(row) for row in rows[:_ROWS_SEEN] if "." in row}) > 1:
        return
    if not any(map(_PADDED_FRACTION.search, rows[:_ROWS_SEEN])):
        return
    for number in block.line_numbers if block.width == 1 else block.line_numbers[-1:]:
        row = lines[number - 1]
        if "." not in row and max(map(abs, _values(row)), default=0) >= _FEWEST_COUNTED:
            raise ValueError(
                f"line {number} ({row.strip()!r:.30}) is a whole number, unlike the samples: pass "
                f"--last-line {number - 1} if they end above it, or --skip-lines "
                f"{block.line_numbers[0] - 1} if it is one of them"
            )


def refuse_end_mark(lines: list[str], block: Block) -> None:
    """A last value that breaks the format of those before it, and leaps from them, is no sample."""
    rows = [lines[number - 1] for number in block.line_numbers[-_ROWS_SEEN:]]
    if len(rows) <= _FEWEST_COUNTED or (block.delimiter and block.width > 1):
        return
    *before, last = [cell for row in rows for cell in cells_of(row)]
    values = np.abs(block.values[-_FEWEST_COUNTED:])
    if values[-1] > 4 * values[:-1].max() + 1 and _style(last) not in map(_style, before):
        number = block.line_numbers[-1]
        option = "--fixed-width" if len(cells_of(rows[-1])) > 1 else f"--last-line {number - 1}"
        raise ValueError(
            f"line {number} ends in {last!r:.30}, which is unlike the samples: pass {option} to "
            f"leave it out, or --skip-lines {block.line_numbers[0] - 1} if it is one of them"
        )


def _values_in(lines: list[str]) -> list[float]:
    return [value for line in lines if is_row(line) for value in _values(line)]


def _values(row: str) -> list[float]:
    cells = row.split() if "." not in row and _SPACED_DECIMAL_COMMA.search(row) else cells_of(row)
    return [first_number(c) or 0.0 for c in cells if NUMBER.fullmatch(c.replace(",", "."))]


def _counts(value: float, block: Block) -> bool:
    """Whether it is the number of samples, of rows, of pairs, or of one component's samples."""
    size = block.values.size
    if value < _FEWEST_COUNTED or value % 1:
        return False
    padded = 0 < size - value < block.width and not block.values[int(value) :].any()
    numbered = block.width > 2 and value == size - len(block.line_numbers)
    numbered = numbered and any(map(counts_rows, block.full_rows.T[[0, -1]]))
    return bool(value in (size, size / 2, size / 3, len(block.line_numbers)) or padded or numbered)


def _odd_rows(rows: list[str]) -> int:
    """Up to which of the first rows they break a format that all the rest keep.

    Only zeros at the end of a fraction show that its length is a format's, and not chance.
    """
    top, rest = rows[:_MOST_ROWS], rows[_MOST_ROWS:-1]
    if len(set(map(_style, top + rest[:1]))) == 1 or len(rest) < _FEWEST_TO_SHOW_A_STYLE:
        return 0
    styles, fractions = set(map(_style, rest)), [_FRACTION.findall(row) for row in rest]
    if len(styles) > 1:
        return 0
    fixed = [any(map(_PADDED_FRACTION.search, column)) for column in zip(*fractions, strict=True)]
    (usual,) = styles

    def is_odd(row: str) -> bool:
        own = _style(row)
        kept = (a == b or not is_fixed for a, b, is_fixed in zip(own, usual, fixed, strict=False))
        return not all(kept) if len(own) == len(usual) else len(own) > len(usual) or all(fixed)

    odd = (place for place, row in enumerate(top, 1) if is_odd(row) and any(_values(row)))
    return max(odd, default=0)


def _style(row: str) -> tuple[int, ...]:
    """How a row is printed: the length of each number's fraction."""
    return tuple(map(len, _FRACTION.findall(row)))


def _is_first_value_unlike(rows: list[str], block: Block) -> bool:
    """Whether a single column starts as with a count or a peak, above values in no one format."""
    if block.width > 1:
        return False
    share_of_fractions = np.mean(block.values[1 : 2 * _ROWS_SEEN] % 1 != 0)
    if rows[0].strip(" \t,;").isdecimal() and share_of_fractions > 0.5:
        return True
    is_peak = not explain(rows[:1], block.rows(1)).others
    return is_peak and _stands_out(block, 1)


def _is_set_apart(rows: list[str], block: Block, has_step: bool) -> bool:
    """Whether more than chance made a value in the first rows equal the count of the others."""
    if block.width > _WIDEST_LIKE_SAMPLES:
        return has_step and len(rows) == 1
    printed_whole = any(cell.isdecimal() for row in rows for cell in cells_of(row))
    among_fractions = bool((block.values[len(rows) * block.width :] % 1).any())
    is_alone = len(rows) == 1 and (block.width <= 2 or among_fractions)
    is_alone = is_alone and not (block.width > 1 and rises(block.full_rows[:3, 0]))
    return _stands_out(block, len(rows)) or (
        printed_whole and (is_alone or (among_fractions and block.width == 1))
    )


def _stands_out(block: Block, rows: int) -> bool:
    """Whether the first rows hold a value far larger than those that follow in its column."""
    table = np.abs(block.full_rows)
    top, following = table[:rows].max(axis=0), table[rows : rows + 6].max(axis=0)
    return bool(((top >= _FEWEST_COUNTED) & (top > 4 * following)).any())

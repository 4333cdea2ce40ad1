"""Step 4: each column of a block as times, a counter or samples, and the records that result."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.readers.formats import labels, limits
from seisrel_core.readers.formats.layout import (
    counts_rows,
    even_step,
    repeats_with_row,
    rises,
    smoother_way,
)
from seisrel_core.readers.formats.numbers import Block
from seisrel_core.readers.formats.options import ReadOptions

TIMES, COUNTER, SAMPLES = "times", "row numbers", "samples"

_WIDEST_PRINTED_ROW = 20
_MOST_COMPONENTS = 3
_FEWEST_TO_JUDGE = 10


@dataclass(frozen=True)
class Series:
    """One record's values. `step` (s) is that of its times, if it has any."""

    heading: str
    values: Floats
    step: float | None = None
    row_length: int = 0


def arrange(
    block: Block, headings: list[str], counts: list[int], options: ReadOptions, notes: list[str]
) -> tuple[list[Series], str]:
    """The records in a block, and in words how its numbers were taken."""
    block, printed = _as_time_and_value(block)
    names = headings if len(headings) == block.width else [""] * block.width
    if block.width == 1:
        return [_only_column(block.values, names[0], notes)], "one column of samples"

    columns = [column[~np.isnan(column)] for column in block.full_rows.T]
    roles = [_role(place, columns, names[place]) for place in range(block.width)]
    if SAMPLES not in roles:
        raise ValueError("needs one time column, with accelerations in the columns after it")
    if not options.columns:
        _refuse_code_columns(block, roles, names, options.layout)
    # A table with times and a heading on each column says how it runs.
    layout = "columns" if TIMES in roles and all(names) else options.layout
    layout = layout or _layout(block, roles, names, counts, notes)
    if layout == "rows" and not printed:
        series = [_along_rows(block, roles)]
    else:
        series = _down_columns(block, roles, names)
        if options.layout and smoother_way(_samples(block, roles)) == "rows":
            notes.append(
                Message("its values run smoothly along the rows; check that --layout is right")
            )
    return series, printed or _describe(block, roles, series)


def _describe(block: Block, roles: list[str], series: list[Series]) -> str:
    """Such as `times in column 1, a record in each of columns 2-4`."""

    def columns_of(role: str) -> str:
        noun = "columns" if roles.count(role) > 1 else "column"
        return f"{noun} {_column_numbers(block, [own == role for own in roles])}"

    parts = [f"{role} in {columns_of(role)}" for role in (TIMES, COUNTER) if role in roles]
    if series[0].row_length:
        parts.append(f"one record along the rows, {series[0].row_length} samples a row")
    elif len(series) == 1:
        parts.append(f"a record in {columns_of(SAMPLES)}")
    else:
        parts.append(f"a record in each of {columns_of(SAMPLES)}")
    if len({each.values.size for each in series}) > 1:
        parts.append("of unequal length")
    return ", ".join(parts)


def _column_numbers(block: Block, chosen: Iterable[bool]) -> str:
    """The chosen columns as --columns takes them: `2,3` or `2-4`."""
    numbers = [place + 1 for place in compress(block.filled_cells, chosen)]
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{numbers[0]}-{numbers[-1]}"
    return ",".join(map(str, numbers))


def _samples(block: Block, roles: list[str]) -> Floats:
    return block.full_rows[:, [role == SAMPLES for role in roles]]


def _as_time_and_value(block: Block) -> tuple[Block, str]:
    """Two other ways to print a history: a row of times above the values, or pairs along rows."""
    rows = block.full_rows
    if block.width > max(_WIDEST_PRINTED_ROW, len(rows)) and len(rows) > 1 and rises(rows[0]):
        lines, cells = [block.line_numbers[0]] * block.width, list(range(len(rows)))
        turned = Block(block.columns().T.ravel(), len(rows), None, cells, lines)
        return turned, "times in the first row, a record in each other row"
    paired = block.width > 2 and block.width % 2 == 0 and block.values.size % 2 == 0
    if paired and len(rows) > 2 and (np.diff(block.values[::2]) > 0).all():
        lines = np.repeat(block.line_numbers, block.width // 2).tolist()
        pairs = replace(block, width=2, line_numbers=lines)
        return pairs, "pairs of time and sample along the rows"
    return block, ""


def _only_column(values: Floats, heading: str, notes: list[str]) -> Series:
    if labels.is_time(heading) and rises(values):
        raise ValueError("holds times but no accelerations")
    if _climbs(values):
        notes.append(
            Message("its only column rises steadily, as times do; check that it is a motion")
        )
    elif _climbs(values[::2]):
        raise ValueError("every second value rises as times do; put times and samples side by side")
    return Series(heading, values)


def _climbs(values: Floats) -> bool:
    return values.size > _WIDEST_PRINTED_ROW and bool((values[1:] > values[:-1]).all())


def _role(place: int, columns: list[Floats], heading: str) -> str:
    """The numbers decide, and a heading where there are too few of them."""
    values = columns[place]
    if labels.is_time(heading):
        # Faulty times are refused later; `T` over a motion is its transverse component.
        timed = rises(values) or (place == 0 and values.min() >= 0)
    elif labels.unit_in(heading) or labels.other_quantity(heading):
        timed = place == 0 and _climbs(values) and values[0] >= 0
    elif place == 0 and not labels.names_column(heading):
        timed = _may_be_unheaded_times(values, len(columns))
    else:
        timed = _climbs(values) or (values.size >= _FEWEST_TO_JUDGE // 2 and counts_rows(values))
    if not timed:
        return SAMPLES
    return COUNTER if counts_rows(values) and labels.seconds_per_unit(heading) == 1 else TIMES


def _may_be_unheaded_times(values: Floats, width: int) -> bool:
    """A few wide rows of a motion may well rise, but not in equal steps."""
    if values.size >= _FEWEST_TO_JUDGE or width <= _MOST_COMPONENTS:
        return rises(values)
    return rises(values) and values.size >= 3 and bool(np.ptp(np.diff(values)) <= 1e-9)


def _layout(
    block: Block, roles: list[str], names: list[str], counts: list[int], notes: list[str]
) -> str:
    """`rows` or `columns`, as the samples run. Raises where the evidence does not tell."""
    table = _samples(block, roles)
    width = table.shape[1]
    if width == 1:
        return "columns"
    if TIMES in roles:
        if not any(names) and smoother_way(table) == "rows":
            raise ValueError(
                "seems to hold one record along its rows, after a time: pass --layout rows if it "
                "does, or --layout columns if each column is a record"
            )
        return "columns"

    smoother = smoother_way(table)
    for_rows, for_columns = _evidence(block, table, smoother, any(names), counts)
    if for_rows:
        if not (for_columns or smoother == "columns"):
            return "rows"
    elif for_columns or roles[0] == COUNTER:
        return "columns"
    elif smoother is None and _may_take_as_rows(block, table, notes):
        return "rows"
    raise ValueError(
        f"has {width} values a row and no time column: pass --layout rows if they are "
        "one record, or --layout columns if each column is one"
    )


def _evidence(
    block: Block, table: Floats, smoother: str | None, is_headed: bool, counts: list[int]
) -> tuple[bool, bool]:
    """Whether anything speaks for rows, and whether anything speaks for columns."""
    size = table.size + block.values.size % block.width
    counts_all_values = any(0 <= size - count < table.shape[1] for count in counts)
    if is_headed and smoother == "columns":
        counts_all_values = False  # It is the total of several records.
    counts_the_rows = len(block.line_numbers) in counts
    is_ragged = bool(np.isnan(table).any())
    for_rows = smoother == "rows" or counts_all_values
    for_columns = (is_headed and not counts_all_values) or counts_the_rows or is_ragged
    return for_rows, for_columns


def _may_take_as_rows(block: Block, table: Floats, notes: list[str]) -> bool:
    """Without other evidence: a short last row, or more columns than one sensor has."""
    width = table.shape[1]
    if block.values.size % block.width or len(table) == 1:
        return True
    if width <= _MOST_COMPONENTS or repeats_with_row(table.ravel(), width):
        return False
    notes.append(
        Message(
            "nothing shows which way its rows of {width} values run; they were read as one "
            "record. Pass --layout rows to confirm that, or else --layout columns",
            width=width,
        )
    )
    return True


def _refuse_code_columns(
    block: Block, roles: list[str], names: list[str], layout: str | None
) -> None:
    """A column of codes, dates or card numbers must not pass for a motion."""
    table = block.full_rows
    if len(table) < _FEWEST_TO_JUDGE:
        return
    whole = (np.nan_to_num(table) % 1 == 0).all(axis=0)
    sampled = np.array(roles) == SAMPLES
    coded = whole & (np.nanmin(table, axis=0) >= 0) & (np.nanmax(table, axis=0) > 0) & sampled
    if layout != "rows":
        coded &= np.array([not labels.names_motion(name) for name in names])
    # Among whole numbers, a motion shows itself by changing sign in every place of a long row.
    signed = block.width > _MOST_COMPONENTS + 1 and bool((table[:, sampled & ~coded] < 0).any())
    if coded.any() and (not whole[sampled].all() or (signed and not coded[2:-2].any())):
        timed = np.array([False, *(role == TIMES for role in roles[1:])])  # Column 1 stays anyway.
        kept = (sampled & ~coded) | timed
        number = block.filled_cells[int(np.argmax(coded))] + 1
        raise ValueError(
            f"column {number} holds whole numbers from 0 up, unlike the samples beside it: pass "
            f"--columns {_column_numbers(block, kept)} to leave it out"
        )


def _along_rows(block: Block, roles: list[str]) -> Series:
    table = block.full_rows
    if np.isnan(table).any():
        line = block.line_numbers[int(np.argmax(np.isnan(table).any(axis=1)))]
        raise ValueError(f"line {line} has an empty cell, in a record that runs along the rows")
    last = block.values[table.size :]
    if last.size and roles[-1] == COUNTER and last[-1] == 2 * table[-1, -1] - table[-2, -1]:
        last = last[:-1]  # A short last row still ends in its card number.
    last = last[[role == SAMPLES for role in roles[: last.size]]] if last.size else last
    length, step = roles.count(SAMPLES), None
    if TIMES in roles:
        step = even_step(table[:, roles.index(TIMES)], block.line_numbers) / length
    return Series("", np.r_[_samples(block, roles).ravel(), last], step, length)


def _down_columns(block: Block, roles: list[str], names: list[str]) -> list[Series]:
    columns = [column[~np.isnan(column)] for column in block.columns().T]
    limits.check_samples(len(block.line_numbers))
    timed = [place for place, role in enumerate(roles) if role == TIMES]
    steps = {place: _step(columns[place], names[place], block) for place in timed}
    sampled = [place for place, role in enumerate(roles) if role == SAMPLES]
    longest = max(columns[place].size for place in sampled)
    if longest < len(block.line_numbers):
        raise ValueError(
            f"line {block.line_numbers[longest]} has an empty cell, as have those below. If the "
            f"samples end above, pass --last-line {block.line_numbers[longest - 1]}"
        )
    series = []
    for place in sampled:
        own = _times_of(place, timed, sampled)
        if own is not None and columns[own].size < columns[place].size:
            line = block.line_numbers[columns[own].size]
            raise ValueError(f"line {line} has an empty cell where its time should be")
        series.append(Series(names[place], columns[place], None if own is None else steps[own]))
    return series


def _times_of(place: int, timed: list[int], sampled: list[int]) -> int | None:
    """A column takes the times on its left, or on its right where the table starts with samples."""
    if not timed:
        return None
    left = max((other for other in timed if other < place), default=timed[0])
    right = min((other for other in timed if other > place), default=timed[-1])
    return right if sampled[0] < timed[0] else left


def _step(times: Floats, heading: str, block: Block) -> float | None:
    step = even_step(times, block.line_numbers) * labels.seconds_per_unit(heading)
    return step if step < limits.STEP_RANGE[1] else None  # Not seconds, whatever they are.

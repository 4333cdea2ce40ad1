"""Plain text and CSV: one column, times and one or more columns, or many values a row."""

from dataclasses import replace

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.readers.formats import labels, limits
from seisrel_core.readers.formats.channel import Channel, NotAcceleration, check_count
from seisrel_core.readers.formats.headings import (
    empty_columns,
    first_data_line,
    leading_count,
    split_header,
)
from seisrel_core.readers.formats.layout import (
    choose_layout,
    counts_rows,
    even_step,
    rises,
    smoother_way,
)
from seisrel_core.readers.formats.numbers import Block, read_block
from seisrel_core.readers.formats.remarks import without_remarks

_WIDEST_PRINTED_ROW = 20


def read(lines: list[str], layout: str | None, notes: list[str]) -> list[Channel]:
    lines = without_remarks(lines, notes)
    start = first_data_line(lines)
    block = _after_count_row(lines, start) or read_block(lines, start)
    title, headings = split_header(lines[:start], block)
    if headings:
        notes.extend(f"column {name!r} is empty" for name in empty_columns(lines, start, block))
    count, dt = labels.count_in(title), labels.step_in("\n".join(lines[:start])[:20_000])
    if headings and labels.is_spectrum_axis(headings[0]):
        raise NotAcceleration("holds a spectrum, not an acceleration history")

    block = _as_time_and_value(block)
    names = headings if len(headings) == block.width else [""] * block.width
    block, names = _time_first(block, names)
    if block.width == 1:
        if labels.is_time(names[0]) and rises(block.values):
            raise ValueError("holds times but no accelerations")
        if _are_times("", block.values):
            notes.append("its only column rises steadily, as times do; check that it is a motion")
        columns = [(names[0], block.values)]
        _note_gaps(block, notes)
    elif layout != "rows" and _starts_with_time(block, names[0]):
        columns, step = _timed_columns(block, names, layout)
        check_step(step, dt)
        dt = step or dt
    elif (layout or choose_layout(block, any(names), count)) == "rows":
        columns, title = [("", block.values)], "\n".join([title, *headings])
    else:
        columns = list(zip(names, block.columns().T, strict=True))

    if count is not None:
        check_count(columns[0][1].size, count)
    if len(columns) > limits.FILE_CHANNELS:
        raise ValueError(f"wider than the limit of {limits.FILE_CHANNELS:,} components a file")
    return _accelerations(columns, title, dt, notes)


def check_step(found: float | None, stated: float | None) -> None:
    if found and stated and abs(found / stated - 1) > 1e-3:
        raise ValueError(f"its times step by {found:g} s, but its header says {stated:g} s")


def _after_count_row(lines: list[str], start: int) -> Block | None:
    """The rest of the table, if its first row only says how many samples follow."""
    count = leading_count(lines, start)
    if count is None or not any(lines[start + 1 :]):
        return None
    rest = read_block(lines, start + 1)
    return rest if count in (rest.values.size, len(rest.line_numbers)) else None


def _as_time_and_value(block: Block) -> Block:
    """Two other ways to print a history: a row of times above the values, or pairs along rows."""
    rows = block.full_rows
    if block.width > max(_WIDEST_PRINTED_ROW, len(rows)) and len(rows) > 1 and rises(rows[0]):
        lines = [block.line_numbers[0]] * block.width
        return replace(block, values=block.columns().T.ravel(), width=len(rows), line_numbers=lines)
    paired = block.width > 2 and block.width % 2 == 0 and block.values.size % 2 == 0
    if paired and len(rows) > 2 and (np.diff(block.values[::2]) > 0).all():
        lines = np.repeat(block.line_numbers, block.width // 2).tolist()
        return replace(block, width=2, line_numbers=lines)
    return block


def _time_first(block: Block, names: list[str]) -> tuple[Block, list[str]]:
    """Bring a column that is headed as time to the front."""
    timed = [place for place, name in enumerate(names) if labels.is_time(name)]
    if len(timed) != 1 or timed[0] == 0 or counts_rows(block.full_rows[:, 0]):
        return block, names
    order = [*timed, *(place for place in range(block.width) if place != timed[0])]
    return replace(block, values=block.columns()[:, order].ravel()), [names[n] for n in order]


def _note_gaps(block: Block, notes: list[str]) -> None:
    """In a single column, a blank row cannot be told from a missing sample."""
    spacing = np.diff(block.line_numbers)
    if spacing.size and spacing.max() > spacing.min():
        line = block.line_numbers[int(np.argmax(spacing > spacing.min()))] + 1
        notes.append(f"line {line} is blank and was passed over; check that no sample is missing")


def _starts_with_time(block: Block, heading: str) -> bool:
    first = block.full_rows[:, 0]
    if labels.names_column(heading):
        return labels.is_time(heading)
    # A few rows of a motion may well rise, but not in equal steps.
    few = first.size < 10 and block.width > 3
    return rises(first) and not (few and (first.size < 3 or np.ptp(np.diff(first)) > 1e-9))


def _timed_columns(
    block: Block, names: list[str], layout: str | None
) -> tuple[list[tuple[str, Floats]], float | None]:
    """The columns after the times and any row counter, and the step if the times give one."""
    columns = list(zip(names, block.columns().T, strict=True))
    limits.check_samples(len(columns[0][1]))
    name, times = columns.pop(0)
    if counts_rows(times) and len(columns) > 1 and _are_times(*columns[0]):
        name, times = columns.pop(0)
    step = None
    if not counts_rows(times) or labels.seconds_per_unit(name) != 1:
        step = even_step(times, block.line_numbers) * labels.seconds_per_unit(name)
    if step and step >= limits.STEP_RANGE[1]:
        step = None  # Not seconds, whatever they are.

    columns = [(name, values) for name, values in columns if not np.array_equal(values, times)]
    if not columns or any(_are_times(name, values) for name, values in columns):
        raise ValueError("needs one time column, with accelerations in the columns after it")
    unnamed = len(columns) > 3 and not any(names) and layout is None
    if unnamed and smoother_way(block.full_rows[:, -len(columns) :]) == "rows":
        raise ValueError(
            "seems to hold one record along its rows, after a time or counter: remove the first "
            "column, or pass --layout columns if each column is a record"
        )
    return columns, step


def _are_times(heading: str, values: Floats) -> bool:
    if labels.names_column(heading):
        return labels.is_time(heading) and rises(values)
    return values.size > _WIDEST_PRINTED_ROW and bool((np.diff(values) > 0).all())


def _accelerations(
    columns: list[tuple[str, Floats]], title: str, dt: float | None, notes: list[str]
) -> list[Channel]:
    channels = []
    title_unit, title_quantity = labels.unit_in(title), labels.other_quantity(title)
    for heading, values in columns:
        quantity = labels.other_quantity(heading)
        if not quantity and title_quantity:
            quantity = labels.other_quantity(f"{title}\n{heading}")
        if quantity:
            notes.append(f"column {heading!r} holds {quantity} and was not read")
            continue
        unit = labels.unit_in(heading) or title_unit
        name = labels.without_unit(heading)
        borehole = labels.is_underground(name)
        channels.append(
            Channel(values, unit, dt, name, borehole=borehole, metadata={"format": "table"})
        )
    if not channels:
        raise NotAcceleration(f"holds {quantity}, not an acceleration history")
    return channels

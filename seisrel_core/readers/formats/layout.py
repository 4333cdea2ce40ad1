"""What the numbers of a table show about its layout: a time column, or one record along rows."""

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.readers.formats.numbers import Block

LAYOUTS = ("rows", "columns")

_STEP_TOLERANCE = 0.02
_CLEARLY_SMOOTHER = 0.5
_FEWEST_ROWS_TO_JUDGE = 20
_MOST_COMPONENTS = 3


def rises(column: Floats) -> bool:
    """Whether a column climbs as times do, even faulty ones. A ground motion does not."""
    steps = np.diff(column)
    if steps.size < 10:
        return bool(steps.size and (steps >= 0).all() and column[-1] > column[0] >= 0)
    return bool(np.mean(steps >= 0) >= 0.9 and np.mean(steps > 0) >= 0.4)


def counts_rows(column: Floats) -> bool:
    """Whether a column is whole numbers in equal steps, which say nothing about seconds."""
    steps = np.diff(column)
    return bool(steps.size and steps[0] >= 1 and steps[0] % 1 == 0 and (steps == steps[0]).all())


def even_step(times: Floats, line_numbers: list[int]) -> float:
    """The step of a time column, allowing for the rounding with which it was printed."""
    intervals = times.size - 1
    step = float(times[-1] - times[0]) / intervals
    scatter = float(np.abs(times - times[0] - step * np.arange(times.size)).max())
    if step <= 0 or scatter > max(_STEP_TOLERANCE * step, _rounding(times, step)):
        steps = np.diff(times)
        usual = float(np.median(steps))
        off = np.abs(steps - usual)
        first = int(np.argmax(off >= 0.5 * off.max()))
        raise ValueError(
            f"uneven time steps: {steps[first]:.6g} at line {line_numbers[first + 1]}, "
            f"but usually {usual:.6g}"
        )
    # The shortest number, as a step or as a rate, that the times cannot tell from their mean step.
    slack = (2 * scatter + 4 * float(np.spacing(np.abs(times).max()))) / intervals
    for digits in range(1, 10):
        rounded = float(f"{step:.{digits}g}"), 1 / float(f"{1 / step:.{digits}g}")
        simple = min(rounded, key=lambda candidate: abs(candidate - step))
        if abs(simple - step) <= slack:
            return simple
    return step


def _rounding(times: Floats, step: float) -> float:
    """The last printed digit of the times, where the step is no multiple of it; otherwise 0."""
    late = times[-max(10, times.size // 20) :]
    for decimals in range(9):
        digit = 10.0**-decimals
        if np.abs(late / digit - np.round(late / digit)).max() < 1e-3:
            drift = abs(step / digit - round(step / digit)) * times.size
            return 1.01 * digit if step > 2.2 * digit and drift > 2 else 0.0
    return 0.0


def smoother_way(table: Floats) -> str | None:
    """`rows` or `columns`, if neighbouring samples are clearly closer when read that way."""
    if table.shape[0] < _FEWEST_ROWS_TO_JUDGE or table.shape[1] < 2:
        return None
    down = np.abs(np.diff(table, axis=0)).mean()
    # Similar columns are close along a row too, but not from its end to the next row's start.
    along = max(np.abs(np.diff(table, axis=1)).mean(), np.abs(table[1:, 0] - table[:-1, -1]).mean())
    if along < _CLEARLY_SMOOTHER * down:
        return "rows"
    return "columns" if down < _CLEARLY_SMOOTHER * along else None


def choose_layout(block: Block, has_headings: bool, stated_count: int | None) -> str:
    """For several numbers a row and no time column. Where the evidence is split, it asks."""
    if stated_count in (block.values.size, len(block.line_numbers)):
        return "rows" if stated_count == block.values.size else "columns"
    smoother = smoother_way(block.full_rows)
    if has_headings and smoother != "rows":
        return "columns"
    many = block.width > _MOST_COMPONENTS or block.values.size % block.width
    if not has_headings and (smoother == "rows" or (many and smoother is None)):
        return "rows"
    raise ValueError(
        f"has {block.width} values a row and no time column: pass --layout rows if they are "
        "one record, or --layout columns if each column is one"
    )

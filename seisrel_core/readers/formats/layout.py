"""What numbers show by themselves: times, a counter, or the way in which a motion runs."""

from collections.abc import Sequence

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.units import GAL, GRAVITY

_USUAL_RATES = (10, 20, 25, 40, 50, 80, 100, 125, 128, 200, 250, 256, 400, 500, 512, 1000, 2000)
_STEP_TOLERANCE = 0.02
_CLEARLY_SMOOTHER = 0.5
_FEWEST_ROWS_TO_JUDGE, _MOST_ROWS_TO_JUDGE = 20, 2000
_FEWEST_VALUES_TO_JUDGE = 40
_UNEVEN_ROUGHNESS = 3.0
_LULL = 0.2
_INTEGRAL_MISFIT, _TO_SAME = 0.15, (1, GRAVITY / GAL)


def is_usual_step(step: float) -> bool:
    """Whether recorders sample at this step (s)."""
    return any(abs(step * rate - 1) < 1e-6 for rate in _USUAL_RATES)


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


def even_step(times: Floats, line_numbers: Sequence[int]) -> float:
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
    if len(table) > _MOST_ROWS_TO_JUDGE:  # The strongest part decides either way.
        strongest = int(np.argmax(np.nan_to_num(np.abs(table[:, -1]))))
        table = table[max(0, strongest - _MOST_ROWS_TO_JUDGE // 2) :][:_MOST_ROWS_TO_JUDGE]
    table = table[~np.isnan(table).any(axis=1)]
    if table.size < _FEWEST_VALUES_TO_JUDGE or table.shape[0] < 4 or table.shape[1] < 2:
        return None
    down = np.abs(np.diff(table, axis=0)).mean()
    # Similar columns are close along a row too, but not from its end to the next row's start.
    along = max(np.abs(np.diff(table, axis=1)).mean(), np.abs(table[1:, 0] - table[:-1, -1]).mean())
    # The more rows, the smaller the difference that chance cannot explain.
    clearly = max(_CLEARLY_SMOOTHER, min(0.85, 1 - 2.5 / np.sqrt(len(table))))
    if along < clearly * down:
        return "rows"
    return "columns" if down < clearly * along and len(table) >= _FEWEST_ROWS_TO_JUDGE else None


def repeats_with_row(samples: Floats, length: int) -> bool:
    """Whether samples read along rows of this length show where each row began.

    A motion knows nothing of the rows in which it is printed: it is as rough at each place.
    """
    rows = (samples.size - 2) // length
    if length < 2 or rows < _FEWEST_ROWS_TO_JUDGE:
        return False
    if smoother_way(samples[: rows * length].reshape(rows, length)) == "columns":
        return True
    roughness = np.abs(np.diff(samples, 2))[: rows * length].reshape(rows, length)
    totals = roughness.sum(axis=1, keepdims=True)
    moving = totals[:, 0] > 0
    if moving.sum() < _FEWEST_ROWS_TO_JUDGE:
        return False
    shares = (roughness[moving] / totals[moving]).mean(axis=0)
    return bool(shares.max() > _UNEVEN_ROUGHNESS * shares.min())


def is_integral(values: Floats, of: Floats, step: float) -> bool:
    """Whether `values` are the velocity of an acceleration `of`, or the displacement of a velocity.

    The two must agree in size too, if need be from g to cm; two sines would agree in shape.
    """
    if values.size != of.size or values.size < _FEWEST_VALUES_TO_JUDGE:
        return False
    slope = np.diff(values) / step
    rules = (of[1:] + of[:-1]) / 2, of[1:], of[:-1]
    allowed = _INTEGRAL_MISFIT * np.linalg.norm(slope)
    return any(np.linalg.norm(slope - size * rule) < allowed for size in _TO_SAME for rule in rules)


def is_seam(before: Floats, after: Floats) -> bool:
    """Whether one motion seems to end and another to begin: a lull between two, or a jump."""
    near = max(3, min(before.size, after.size) // 25)
    end, start = before[-near:], after[:near]
    smaller = min(np.ptp(before), np.ptp(after))
    if max(np.ptp(end), np.ptp(start)) < _LULL * smaller:
        return True
    steps = np.r_[np.diff(before[-20:]), np.diff(after[:20])]
    return bool(abs(after[0] - before[-1]) > 3 * np.abs(steps).max())

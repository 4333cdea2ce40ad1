"""The limits of `PierTrials.passed`, counted over many intensities in one compiled pass.

All is in logarithms, so that the inner loop has only sums and comparisons.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.jit import kernel

LIMIT_COUNT = 8
_ROUNDING = 1e-9


class Limits(NamedTuple):
    """A row of `limits`: the system's ductility at four limits, then four shear strengths."""

    yielding: float
    residual: float
    ultimate: float
    shear_ductility: float
    cracking_yielded: float
    cracking_intact: float
    failure_yielded: float
    failure_intact: float


@kernel()
def passed_counts(
    levels: Floats,
    reductions: Floats,
    limits: Floats,
    drawn: NDArray[np.intp],
    rows: NDArray[np.intp],
    log_ratio: Floats,
    unstable: NDArray[np.bool_],
    rungs_per_unit: float,
) -> NDArray[np.int64]:
    """How the count of trials past a limit changes from the level before: [limit, record, level].

    `reductions` are the trials' at an intensity of 1. `limits` is [trial, column], and its shear
    strengths are over the yield force.
    """
    changes = np.zeros((LIMIT_COUNT, drawn.max() + 1, levels.size), np.int64)
    last = log_ratio.shape[1] - 1
    is_rising, floors = (levels[1:] >= levels[:-1]).all(), _floors(log_ratio, rungs_per_unit)
    for trial in range(drawn.size):
        row, own, before = rows[trial], _named(limits[trial]), 0
        # Rising levels matter only from the first limit until the curve stays past the last.
        first, settled = 0, math.inf
        if is_rising:
            untouched = _first_limit(own)
            first = int(np.searchsorted(levels, untouched - reductions[trial] - _ROUNDING))
            settled = _last_limit(own) + _ROUNDING
        for level in range(first, levels.size):
            below = -1
            reduction = ductility = levels[level] + reductions[trial]
            if reduction > 0:
                place = min(reduction * rungs_per_unit, last)
                below = min(int(place), last - 1)
                share, left = place - below, log_ratio[row, below]
                ductility += left + share * (log_ratio[row, below + 1] - left)
                if unstable[row, below + (share > 0.5)]:
                    ductility = math.inf
            state = _state(own, ductility, min(reduction, 0.0))
            if state != before:
                now, then = _with_overall(state), _with_overall(before)
                for bit in range(LIMIT_COUNT):
                    changes[bit, drawn[trial], level] += (now >> bit & 1) - (then >> bit & 1)
                before = state
            if below >= 0 and floors[row, below] > settled:
                break
    return changes


@kernel(inline="always")
def _named(row: Floats) -> Limits:
    """`Limits(*row)`, which numba cannot compile."""
    return Limits(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7])


@kernel(inline="always")
def _state(limits: Limits, ductility: float, shear: float) -> int:
    """One bit for each limit passed in flexure and shear, in the order of `pier_damage.MODES`."""
    yielded = ductility > limits.yielding
    ultimate = yielded & (ductility >= limits.ultimate)
    residual = ultimate | (ductility > limits.residual)
    cracking = limits.cracking_yielded if yielded else limits.cracking_intact
    strength = limits.failure_yielded if yielded else limits.failure_intact
    sheared = (shear > strength) | (ductility > limits.shear_ductility)
    cracked = sheared | (shear > cracking)
    return int(yielded | residual << 1 | ultimate << 2 | cracked << 3 | sheared << 4)


@kernel(inline="always")
def _with_overall(state: int) -> int:
    """With three more bits, for the overall limits."""
    yielded, residual, ultimate = state & 1, state >> 1 & 1, state >> 2 & 1
    cracked, sheared = state >> 3 & 1, state >> 4 & 1
    minor, major, failure = yielded | cracked, residual | sheared, ultimate | sheared
    return state | minor << 5 | major << 6 | failure << 7


@kernel(inline="always")
def _first_limit(limits: Limits) -> float:
    """Below this reduction a trial is elastic, and passes no limit."""
    by_ductility = min(limits.yielding, limits.residual, limits.shear_ductility)
    cracking = min(limits.cracking_yielded, limits.cracking_intact)
    failure = min(limits.failure_yielded, limits.failure_intact)
    return min(0.0, by_ductility, cracking, failure)


@kernel(inline="always")
def _last_limit(limits: Limits) -> float:
    """Past this ductility nothing more can happen to a trial."""
    in_shear = limits.shear_ductility if limits.shear_ductility < math.inf else 0.0
    return max(limits.yielding, limits.ultimate, in_shear)


@kernel()
def _floors(log_ratio: Floats, rungs_per_unit: float) -> Floats:
    """The least ductility at each rung or any later one."""
    floors = np.empty_like(log_ratio)
    for row in range(log_ratio.shape[0]):
        least = math.inf
        for rung in range(log_ratio.shape[1] - 1, -1, -1):
            floors[row, rung] = least = min(least, rung / rungs_per_unit + log_ratio[row, rung])
    return floors

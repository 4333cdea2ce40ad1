"""The limits of `PierTrials.passed`, counted over many intensities in one compiled pass.

All is in logarithms, so that the inner loop has only sums and comparisons.
"""

import math

import numpy as np
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.jit import kernel

LIMIT_COUNT = 8
_ROUNDING = 1e-9

# The columns of `limits`: the system's ductility at four limits, then four shear strengths.
YIELD, RESIDUAL, ULTIMATE, SHEAR_DUCTILITY = range(4)
CRACKING_YIELDED, CRACKING_INTACT, FAILURE_YIELDED, FAILURE_INTACT = range(4, 8)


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
        row, own, before = rows[trial], limits[trial], 0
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
                for bit in range(LIMIT_COUNT):
                    changes[bit, drawn[trial], level] += (state >> bit & 1) - (before >> bit & 1)
                before = state
            if below >= 0 and floors[row, below] > settled:
                break
    return changes


@kernel(inline="always")
def _state(limits: Floats, ductility: float, shear: float) -> int:
    """One bit for each limit that is passed, in the order of `pier_damage.MODES`."""
    yielded = ductility > limits[YIELD]
    ultimate = yielded & (ductility >= limits[ULTIMATE])
    residual = ultimate | (ductility > limits[RESIDUAL])
    cracking = limits[CRACKING_YIELDED] if yielded else limits[CRACKING_INTACT]
    strength = limits[FAILURE_YIELDED] if yielded else limits[FAILURE_INTACT]
    sheared = (shear > strength) | (ductility > limits[SHEAR_DUCTILITY])
    cracked = sheared | (shear > cracking)
    minor, major, failure = yielded | cracked, residual | sheared, ultimate | sheared
    by_mode = yielded | residual << 1 | ultimate << 2 | cracked << 3 | sheared << 4
    return int(by_mode | minor << 5 | major << 6 | failure << 7)


@kernel(inline="always")
def _first_limit(limits: Floats) -> float:
    """Below this reduction a trial is elastic, and passes no limit."""
    by_ductility = min(limits[YIELD], limits[RESIDUAL], limits[SHEAR_DUCTILITY])
    cracking = min(limits[CRACKING_YIELDED], limits[CRACKING_INTACT])
    failure = min(limits[FAILURE_YIELDED], limits[FAILURE_INTACT])
    return min(0.0, by_ductility, cracking, failure)


@kernel(inline="always")
def _last_limit(limits: Floats) -> float:
    """Past this ductility nothing more can happen to a trial."""
    in_shear = limits[SHEAR_DUCTILITY] if limits[SHEAR_DUCTILITY] < math.inf else 0.0
    return max(limits[YIELD], limits[ULTIMATE], in_shear)


@kernel()
def _floors(log_ratio: Floats, rungs_per_unit: float) -> Floats:
    """The least ductility at each rung or any later one."""
    floors = np.empty_like(log_ratio)
    for row in range(log_ratio.shape[0]):
        least = math.inf
        for rung in range(log_ratio.shape[1] - 1, -1, -1):
            floors[row, rung] = least = min(least, rung / rungs_per_unit + log_ratio[row, rung])
    return floors

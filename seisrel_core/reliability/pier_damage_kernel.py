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

    `reductions` are the trials' at an intensity of 1. `limits` is [trial, (the system's ductility
    at yield, residual, ultimate and shear failure; the shear over the strength at cracking after
    and before yield, and at failure after and before yield)].
    """
    changes = np.zeros((LIMIT_COUNT, drawn.max() + 1, levels.size), np.int64)
    last = log_ratio.shape[1] - 1
    is_rising, floors = (levels[1:] >= levels[:-1]).all(), _floors(log_ratio, rungs_per_unit)
    for trial in range(drawn.size):
        row, own, before = rows[trial], limits[trial], 0
        # Rising levels matter only from the first limit until the curve stays past the last.
        first, settled = 0, math.inf
        if is_rising:
            untouched = min(0.0, own[0], own[1], own[3], own[4], own[5], own[6], own[7])
            first = int(np.searchsorted(levels, untouched - reductions[trial] - _ROUNDING))
            settled = max(own[0], own[2], own[3] if own[3] < math.inf else 0.0) + _ROUNDING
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
            yielded, shear = ductility > own[0], min(reduction, 0.0)
            ultimate = yielded & (ductility >= own[2])
            residual = ultimate | (ductility > own[1])
            sheared = (shear > (own[6] if yielded else own[7])) | (ductility > own[3])
            cracked = sheared | (shear > (own[4] if yielded else own[5]))
            state = yielded | residual << 1 | ultimate << 2 | cracked << 3 | sheared << 4
            if state != before & 0b11111:
                state |= (yielded | cracked) << 5 | (residual | sheared) << 6
                state |= (ultimate | sheared) << 7
                for bit in range(LIMIT_COUNT):
                    changes[bit, drawn[trial], level] += (state >> bit & 1) - (before >> bit & 1)
                before = state
            if below >= 0 and floors[row, below] > settled:
                break
    return changes


@kernel()
def _floors(log_ratio: Floats, rungs_per_unit: float) -> Floats:
    """The least ductility at each rung or any later one."""
    floors = np.empty_like(log_ratio)
    for row in range(log_ratio.shape[0]):
        least = math.inf
        for rung in range(log_ratio.shape[1] - 1, -1, -1):
            floors[row, rung] = least = min(least, rung / rungs_per_unit + log_ratio[row, rung])
    return floors

"""The compiled search for the largest strength that reaches a ductility.

Ductility is not monotonic in strength, so a root finder may land on the wrong crossing. Trial
reduction factors R lie on one geometric grid. It is scanned coarsely from R = 1 upward. Then, at
ever finer strides, each target's first crossing is subdivided, along with every earlier interval
in which ductility could rise to the target and fall back unseen.
"""

import math

import numpy as np
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.dynamics.bilinear_kernel import step_loads
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.dynamics.strength_trials import prepare, trial_peaks
from seisrel_core.jit import kernel

LARGEST_REDUCTION = 1e4

_SPACING = 0.003  # of the grid, in ln R
_COARSEST_STRIDE, _SPLIT = 16, 4
_GRID_SIZE = int(math.log(LARGEST_REDUCTION) / _SPACING) + WIDTH * _COARSEST_STRIDE + 1
_STEEPEST = 3.0  # |d ln μ / d ln R| allowed for on the flanks of an unseen hump
_UNTRIED, _QUEUED = -np.inf, np.inf

Indices = NDArray[np.int64]


@kernel()
def _try(
    oscillator: tuple[Floats, Floats],
    loads: Floats,
    sd: float,
    points: Indices,
    log_ductility: Floats,
) -> float:
    """Fill in ln μ at these grid points, and return the largest."""
    yields = np.empty(points.size)
    for place, point in enumerate(points):
        yields[place] = sd * math.exp(-_SPACING * point)
    peaks = trial_peaks(oscillator[0], oscillator[1], loads, yields)
    largest = 0.0
    for place, point in enumerate(points):
        log_ductility[point] = math.log(peaks[place] / yields[place])
        largest = max(largest, log_ductility[point])
    return largest


@kernel()
def _queue_refinements(
    log_ductility: Floats, log_targets: Floats, stride: int, points: Indices
) -> int:
    """List the points that subdivide the intervals still in doubt, and return their number."""
    queued = 0
    for target in log_targets:
        for left in range(0, _GRID_SIZE - stride, stride):
            low, high = log_ductility[left], log_ductility[left + stride]
            highest_possible = (low + high + _STEEPEST * _SPACING * stride) / 2
            if high >= target or highest_possible >= target:
                for point in range(left + stride // _SPLIT, left + stride, stride // _SPLIT):
                    if log_ductility[point] == _UNTRIED:
                        log_ductility[point] = _QUEUED
                        points[queued] = point
                        queued += 1
            if high >= target:
                break
    return queued


@kernel()
def _first_crossing(log_ductility: Floats, target: float) -> float:
    left = 0
    for right in range(1, _GRID_SIZE):
        if log_ductility[right] >= target > 0:
            share = (target - log_ductility[left]) / (log_ductility[right] - log_ductility[left])
            return math.exp(_SPACING * (left + share * (right - left)))
        if log_ductility[right] != _UNTRIED:
            left = right
    return np.inf if target > 0 else 1.0


@kernel()
def reductions(
    ground: Floats,
    dt: float,
    periods: Floats,
    sd: Floats,
    substeps: Indices,
    log_targets: Floats,
    damping: float,
    hardening: float,
) -> Floats:
    """R as [period, target], given elastic peaks `sd`; infinite where a target is not reached."""
    result = np.empty((periods.size, log_targets.size))
    log_ductility = np.empty(_GRID_SIZE)
    points = np.empty(_GRID_SIZE, np.int64)
    highest = 0.0
    for target in log_targets:
        highest = max(highest, target)

    for row in range(periods.size):
        if row == 0 or substeps[row] != substeps[row - 1]:
            loads = step_loads(ground, substeps[row])
        oscillator = prepare(loads, dt / substeps[row], periods[row], damping, hardening)
        log_ductility[:] = _UNTRIED
        log_ductility[0] = reached = 0.0
        end = 0
        while reached < highest and end + WIDTH * _COARSEST_STRIDE < _GRID_SIZE:
            for lane in range(WIDTH):
                end += _COARSEST_STRIDE
                points[lane] = end
            reached = _try(oscillator, loads, sd[row], points[:WIDTH], log_ductility)

        stride = _COARSEST_STRIDE
        while stride > 1:
            queued = _queue_refinements(log_ductility, log_targets, stride, points)
            _try(oscillator, loads, sd[row], points[:queued], log_ductility)
            stride //= _SPLIT
        for column, target in enumerate(log_targets):
            result[row, column] = _first_crossing(log_ductility, target)
    return result

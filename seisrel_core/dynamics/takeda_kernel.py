"""The compiled Takeda-type oscillator, in vector lanes and in yield units.

Each lane is mirrored so that its force is never negative. An ordinary step is then the least of
three lines: the unloading line, the line to the peak, and the skeleton. Only a reversal from a new
peak and a pass through zero force need more, and they share one rare branch.

Nothing here checks its arguments; `takeda` does.
"""

import math
from typing import Any

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.dynamics.lanes import (
    WIDTH,
    any_negative,
    load,
    multiply_add,
    power_where_negative,
    spread,
    store,
    where_negative,
)
from seisrel_core.jit import kernel

_STRETCH = 256  # samples between two looks at whether every lane has gone far enough


@kernel(inline="always")
def _new_memory() -> Any:
    """What changes only in the rare branch, before any yielding.

    The unloading slope and the peak that it was worked out for; the slope and intercept of the
    line to the peak; the other side's peak and unloading slope.
    """
    one = spread(1.0)
    return one, one, one, spread(0.0), one, one


@kernel(inline="always")
def _move(u: Any, du: Any, side: Any, force: Any, peak: Any, memory: Any, exponent: float) -> Any:
    """The first six arguments after a move of `du`. `side` changes sign with each mirroring."""
    slope, softened_at, aim, intercept, far_peak, far_slope = memory
    zero, one = spread(0.0), spread(1.0)
    moved, trial = u + du, multiply_add(slope, du, force)
    leaves_new_peak = max(du, softened_at - peak)
    if any_negative(min(trial, leaves_new_peak)):
        if any_negative(leaves_new_peak):
            slope = power_where_negative(leaves_new_peak, peak, spread(-exponent), slope)
            softened_at = where_negative(leaves_new_peak, peak, softened_at)
            trial = multiply_add(slope, du, force)
        origin = force / slope - u  # of the line to the far peak, once mirrored
        aim = where_negative(trial, one / (far_peak - origin), aim)
        intercept = where_negative(trial, zero - aim * origin, intercept)
        mirror = where_negative(trial, spread(-1.0), one)
        moved, du, side = moved * mirror, du * mirror, side * mirror
        softened_at = where_negative(trial, far_peak, softened_at)
        peak, far_peak = _swapped(trial, peak, far_peak)
        slope, far_slope = _swapped(trial, slope, far_slope)
        trial = where_negative(trial, one, trial)
    force = min(min(trial, one), multiply_add(aim, moved, intercept))
    memory = slope, softened_at, aim, intercept, far_peak, far_slope
    return moved, du, side, force, max(peak, moved), memory


@kernel(inline="always")
def _swapped(test: Any, near: Any, far: Any) -> Any:
    return where_negative(test, far, near), where_negative(test, near, far)


@kernel()
def forces(path: Floats, exponent: float) -> Floats:
    """The force along a path of displacements, from rest."""
    result, row = np.empty_like(path), np.empty(WIDTH)
    u, force, side, peak, memory = spread(0.0), spread(0.0), spread(1.0), spread(1.0), _new_memory()
    for place in range(path.size):
        du = side * spread(path[place]) - u
        u, du, side, force, peak, memory = _move(u, du, side, force, peak, memory, exponent)
        store(row, side * force)
        result[place] = row[0]
    return result


@kernel()
def peaks(
    ground: Floats,
    dt: float,
    substeps: int,
    period: float,
    damping: float,
    exponent: float,
    stability: float,
    yields: Floats,
    enough: float,
) -> Floats:
    """Peak ductility for each yield displacement. A block stops once all are past `enough`."""
    step, share = dt / substeps, 1 / substeps
    turn = 2 * math.pi * step / period
    inertia = 1 + damping * turn
    decay, spring = spread((1 - damping * turn) / inertia), spread(-(turn**2) / inertia)
    gravity = spread(stability * turn**2 / inertia)
    result, row = np.empty(yields.size), np.empty(WIDTH)

    for first in range(0, yields.size, WIDTH):
        for lane in range(WIDTH):
            row[lane] = -(step**2) / (inertia * yields[min(first + lane, yields.size - 1)])
        gain = load(row)  # It is mirrored with its lane.
        u, force, peak, memory = spread(0.0), spread(0.0), spread(1.0), _new_memory()
        largest = spread(0.0)
        du = gain * spread(-ground[0] / 2)  # The step before the first, for a start from rest.
        for start in range(0, ground.size - 1, _STRETCH):
            for sample in range(start, min(start + _STRETCH, ground.size - 1)):
                push, rise = ground[sample], (ground[sample + 1] - ground[sample]) * share
                for _ in range(substeps):
                    du = multiply_add(gravity, u, multiply_add(decay, du, gain * spread(push)))
                    du = multiply_add(spring, force, du)
                    u, du, gain, force, peak, memory = _move(
                        u, du, gain, force, peak, memory, exponent
                    )
                    largest = max(largest, u)
                    push += rise
            if not any_negative(largest - spread(enough)):
                break
        store(row, largest)
        for lane in range(min(WIDTH, yields.size - first)):
            result[first + lane] = row[lane]
    return result

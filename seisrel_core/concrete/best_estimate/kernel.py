"""Compiled equilibrium of a section with its cover and with bars that harden.

Depths are shares of the section's depth, from the compression face, and compression is positive.
Concrete is a parabola with a plateau, summed by strips; bars are summed by row.
"""

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.jit import kernel

# The columns of `properties`.
_AREA, _STRENGTH, _MODULUS, _STEEL_MODULUS, _TENSILE_RATIO, _LOAD = range(6)
# The rows of `strips` and of `bars`; only bars have a yield stress.
_DEPTH, _AMOUNT, _YIELD_STRESS = range(3)
# What the secant method hands from one sample to the next.
_AXIS, _SLOPE = range(2)
# The nominal moment is at the first of these strains, in the concrete and in the outermost bar.
_CONCRETE_LIMIT, _STEEL_LIMIT = 0.004, 0.015
_LARGEST_PEAK_STRAIN = 0.003
_HARDENING_STARTS, _HARDENING_ENDS = 0.008, 0.10
_SHALLOWEST_AXIS, _DEEPEST_AXIS = -5.0, 20.0
_TOLERANCE = 1e-8  # of the concrete's crushing load
_MAX_ITERATIONS = 100

_compiled = kernel(error_model="numpy", fastmath={"reassoc", "contract", "nnan", "nsz"})


@_compiled
def _resultants(
    p: Floats, strips: Floats, bars: Floats, axis: float, gradient: float
) -> tuple[float, float]:
    """The force in excess of the load, and the moment over the depth (both N)."""
    peak_strain = min(2 * p[_STRENGTH] / p[_MODULUS], _LARGEST_PEAK_STRAIN)
    scale, force, moment = gradient / peak_strain, 0.0, 0.0
    for strip in range(strips.shape[1]):
        if strips[_DEPTH, strip] >= axis:
            break
        x = min(scale * (axis - strips[_DEPTH, strip]), 1.0)
        share = x * (2 - x) * strips[_AMOUNT, strip]
        force += share
        moment += share * (0.5 - strips[_DEPTH, strip])
    force, moment = force * p[_STRENGTH] * p[_AREA], moment * p[_STRENGTH] * p[_AREA]
    modulus, gain = p[_STEEL_MODULUS], p[_TENSILE_RATIO] - 1
    for row in range(bars.shape[1]):
        strain, strength = gradient * (axis - bars[_DEPTH, row]), bars[_YIELD_STRESS, row]
        x = max(-strain - _HARDENING_STARTS, 0.0) * (1 / (_HARDENING_ENDS - _HARDENING_STARTS))
        stress = max(min(modulus * strain, strength), -strength * (1 + gain * x * (2 - x)))
        force += stress * bars[_AMOUNT, row]
        moment += stress * bars[_AMOUNT, row] * (0.5 - bars[_DEPTH, row])
    return force - p[_LOAD], moment


@_compiled
def _balance(
    p: Floats, strips: Floats, bars: Floats, limits: tuple[float, float, float], start: Floats
) -> tuple[float, float]:
    """Curvature × depth and moment / depth where the first strain limit is met; zeros if nowhere.

    `limits` are the concrete's strain, the outermost bar's, and that bar's depth. The secant
    method starts from the axis and slope in `start`, and leaves its own there for the next sample.
    """
    concrete, steel, deepest = limits
    low, high, axis, slope = _SHALLOWEST_AXIS, _DEEPEST_AXIS, start[_AXIS], start[_SLOPE]
    crushing = p[_STRENGTH] * p[_AREA]
    last_axis = last_excess = 0.0
    for iteration in range(_MAX_ITERATIONS):
        gradient = 1 / max(axis / concrete, (deepest - axis) / steel)
        excess, moment = _resultants(p, strips, bars, axis, gradient)
        excess /= crushing
        if abs(excess) <= _TOLERANCE:
            start[_AXIS], start[_SLOPE] = axis, slope
            return gradient, moment
        low, high = (axis, high) if excess < 0 else (low, axis)
        if iteration and axis != last_axis:
            slope = max((excess - last_excess) / (axis - last_axis), 1e-9)
        last_axis, last_excess = axis, excess
        axis -= excess / slope
        if not low < axis < high or iteration % 8 == 7:
            axis = (low + high) / 2
    return 0.0, 0.0


@_compiled
def section_states(properties: Floats, layers: Floats, rows: Floats, strips: Floats) -> Floats:
    """[(φy D, My / D, Mn / D), sample] at first yield and the nominal moment; zero if overloaded.

    `properties` is [sample, (area, f'c, Ec, Es, fu / fy, axial load)], and `layers` is [sample,
    (reach / depth, area, fy) of each layer]. `rows` is [row of bars, (layer, height as a share of
    the reach, share of the area)]; `strips` is [(depth, share of the area), strip], from the top.
    """
    states = np.empty((3, properties.shape[0]))
    bars = np.empty((3, rows.shape[0]))
    yielding, nominal = np.array([0.3, 1.0]), np.array([0.2, 1.0])
    for i in range(properties.shape[0]):
        p, deepest, strength = properties[i], 0.0, 0.0
        for row in range(rows.shape[0]):
            layer, height, share = rows[row, 0], rows[row, 1], rows[row, 2]
            first = 3 * int(layer)
            reach, area, yield_stress = layers[i, first], layers[i, first + 1], layers[i, first + 2]
            bars[_DEPTH, row] = 0.5 - height * reach
            bars[_AMOUNT, row] = share * area
            bars[_YIELD_STRESS, row] = yield_stress
            if bars[_DEPTH, row] > deepest:
                deepest, strength = bars[_DEPTH, row], bars[_YIELD_STRESS, row]
        softening = min(1.8 * p[_STRENGTH] / p[_MODULUS], _LARGEST_PEAK_STRAIN)
        limits = softening, strength / p[_STEEL_MODULUS], deepest
        curvature, yield_moment = _balance(p, strips, bars, limits, yielding)
        limits = _CONCRETE_LIMIT, _STEEL_LIMIT, deepest
        _, nominal_moment = _balance(p, strips, bars, limits, nominal)
        states[0, i], states[1, i], states[2, i] = curvature, yield_moment, nominal_moment
    return states

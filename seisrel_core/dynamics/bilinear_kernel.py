"""The compiled bilinear oscillator: ü + 2hωu̇ + ω²(r u + (1 − r) z) = −a(t), with |z| ≤ uy.

z is the elastic part of the displacement u, and r the hardening ratio. The scheme is the central
difference (Newmark, β = 0), so a step needs no iteration. Two choices make it fourth-order until
yield: the coefficients are fitted so that free vibration is exact, and the load of a step is the
ground acceleration averaged with the step's triangular weight.

Nothing here checks its arguments; `oscillator` and `spectra` do.
"""

import math

import numpy as np
from numba import njit

from seisrel_core.checks import Floats
from seisrel_core.dynamics.lanes import WIDTH, load, magnitude, multiply_add, spread, store

# Rows of a block: WIDTH oscillators side by side. Their constants come first, then their state.
DECAY, SPRING, HARDENING, GAIN, YIELD, INCREMENT, DISPLACEMENT, ELASTIC, PEAK = range(9)
BLOCK_ROWS = 9


@njit(cache=True, nogil=True)
def set_lane(block: Floats, lane: int, step: float, period: float, h: float, r: float) -> None:
    """Fill in one oscillator's constants, all but its yield displacement."""
    omega = 2 * math.pi / period
    decay = math.exp(-h * omega * step)
    half_turn = 0.5 * omega * step * math.sqrt(1 - h * h)
    # 1 − 2 decay cos(ωd Δ) + decay², in a form that keeps its digits at long periods.
    stiffness = math.expm1(-h * omega * step) ** 2 + 4 * decay * math.sin(half_turn) ** 2
    block[DECAY, lane] = decay * decay
    block[SPRING, lane] = -stiffness * (1 - r)
    block[HARDENING, lane] = -stiffness * r
    block[GAIN, lane] = -stiffness / omega**2


@njit(cache=True, nogil=True)
def advance(block: Floats, ground: Floats, substeps: int, start: int, stop: int) -> None:
    """Take a block's state from sample `start` of the record to sample `stop`."""
    decay, spring, hardening = load(block[DECAY]), load(block[SPRING]), load(block[HARDENING])
    gain, upper = load(block[GAIN]), load(block[YIELD])
    lower = upper * spread(-1.0)
    du, u = load(block[INCREMENT]), load(block[DISPLACEMENT])
    z, peak = load(block[ELASTIC]), load(block[PEAK])

    share = 1.0 / substeps
    # The ground is still before the record, so the first step carries half a sample.
    last_rise = (ground[start] - ground[start - 1]) * share if start else 3 * ground[0]
    for sample in range(start, stop):
        level = ground[sample]
        rise = (ground[sample + 1] - level) * share
        # The triangular average differs from the value itself only at a kink.
        push = level + (rise - last_rise) * (1 / 6)
        last_rise = rise
        for _ in range(substeps):
            du = multiply_add(decay, du, gain * spread(push))
            du = multiply_add(spring, z, multiply_add(hardening, u, du))
            u = u + du
            z = max(min(z + du, upper), lower)
            peak = max(peak, magnitude(u))
            level += rise
            push = level

    store(block[INCREMENT], du)
    store(block[DISPLACEMENT], u)
    store(block[ELASTIC], z)
    store(block[PEAK], peak)


@njit(cache=True, nogil=True)
def _fill(block: Floats, step: float, oscillators: Floats) -> None:
    """Start a block at rest. Lanes past the last oscillator stay idle."""
    block[:] = 0.0
    for lane in range(min(WIDTH, len(oscillators))):
        period, yield_displacement, h, r = oscillators[lane]
        set_lane(block, lane, step, period, h, r)
        block[YIELD, lane] = yield_displacement


@njit(cache=True, nogil=True)
def peaks(ground: Floats, dt: float, substeps: int, oscillators: Floats) -> Floats:
    """Peak |u| of each oscillator, given as a row (period, uy, h, r)."""
    result = np.empty(len(oscillators))
    block = np.empty((BLOCK_ROWS, WIDTH))
    for first in range(0, len(oscillators), WIDTH):
        _fill(block, dt / substeps, oscillators[first:])
        advance(block, ground, substeps, 0, ground.size - 1)
        for lane in range(min(WIDTH, len(oscillators) - first)):
            result[first + lane] = block[PEAK, lane]
    return result


@njit(cache=True, nogil=True)
def histories(ground: Floats, dt: float, substeps: int, oscillators: Floats) -> Floats:
    """u and z at every sample of the record, as [2, oscillator, sample]."""
    result = np.zeros((2, len(oscillators), ground.size))
    block = np.empty((BLOCK_ROWS, WIDTH))
    for first in range(0, len(oscillators), WIDTH):
        _fill(block, dt / substeps, oscillators[first:])
        for sample in range(1, ground.size):
            advance(block, ground, substeps, sample - 1, sample)
            for lane in range(min(WIDTH, len(oscillators) - first)):
                result[0, first + lane, sample] = block[DISPLACEMENT, lane]
                result[1, first + lane, sample] = block[ELASTIC, lane]
    return result

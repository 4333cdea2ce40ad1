"""The compiled bilinear oscillator: ü + 2hωu̇ + ω²(r u + (1 − r) z) = −a(t), with |z| ≤ uy.

z is the elastic part of the displacement u, and r the hardening ratio. The scheme is the central
difference (Newmark, β = 0), so a step needs no iteration. Two choices make it fourth-order until
yield: the coefficients are fitted so that free vibration is exact, and the load of a step is the
ground acceleration averaged with the step's triangular weight.

Nothing here checks its arguments; `oscillator` and `spectra` do.
"""

import math

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.dynamics.lanes import WIDTH, load, magnitude, multiply_add, spread, store
from seisrel_core.jit import kernel

# Rows of a block: WIDTH oscillators side by side. Their constants come first, then their state.
# Lengths are in units of SCALE, the displacement that a unit load gives in one step.
DECAY, SPRING, HARDENING, SCALE, YIELD, INCREMENT, DISPLACEMENT, ELASTIC, PEAK = range(9)
BLOCK_ROWS = 9


@kernel()
def step_loads(ground: Floats, substeps: int) -> Floats:
    """The load per unit mass of every step."""
    loads = np.empty((ground.size - 1, substeps))
    share = 1 / substeps
    # The ground is still before the record, so the first step carries half a sample.
    last_rise = 3 * ground[0]
    for sample in range(ground.size - 1):
        rise = (ground[sample + 1] - ground[sample]) * share
        # The triangular average differs from the value itself only at a kink.
        loads[sample, 0] = (last_rise - rise) * (1 / 6) - ground[sample]
        for step in range(1, substeps):
            loads[sample, step] = -ground[sample] - step * rise
        last_rise = rise
    return loads.ravel()


@kernel()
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
    block[SCALE, lane] = stiffness / omega**2


@kernel()
def advance(block: Floats, loads: Floats) -> None:
    """Take one time step of a block for each load."""
    decay, spring, hardening = load(block[DECAY]), load(block[SPRING]), load(block[HARDENING])
    upper = load(block[YIELD])
    lower = upper * spread(-1.0)
    du, u = load(block[INCREMENT]), load(block[DISPLACEMENT])
    z, peak = load(block[ELASTIC]), load(block[PEAK])

    for push in loads:
        du = multiply_add(decay, du, spread(push))
        du = multiply_add(spring, z, multiply_add(hardening, u, du))
        u = u + du
        z = max(min(z + du, upper), lower)
        peak = max(peak, magnitude(u))

    store(block[INCREMENT], du)
    store(block[DISPLACEMENT], u)
    store(block[ELASTIC], z)
    store(block[PEAK], peak)


@kernel()
def _at_rest(step: float, oscillators: Floats) -> Floats:
    """A block of the first WIDTH oscillators. Lanes past the last one stay idle."""
    block = np.zeros((BLOCK_ROWS, WIDTH))
    for lane in range(min(WIDTH, len(oscillators))):
        own = oscillators[lane]
        set_lane(block, lane, step, own[0], own[2], own[3])
        block[YIELD, lane] = own[1] / block[SCALE, lane]
    return block


@kernel()
def peaks(ground: Floats, dt: float, substeps: int, oscillators: Floats) -> Floats:
    """Peak |u| of each oscillator, given as a row (period, uy, h, r)."""
    result = np.empty(len(oscillators))
    loads = step_loads(ground, substeps)
    for first in range(0, len(oscillators), WIDTH):
        block = _at_rest(dt / substeps, oscillators[first:])
        advance(block, loads)
        for lane in range(min(WIDTH, len(oscillators) - first)):
            result[first + lane] = block[PEAK, lane] * block[SCALE, lane]
    return result


@kernel()
def histories(ground: Floats, dt: float, substeps: int, oscillators: Floats) -> Floats:
    """u and z at every sample of the record, as [2, oscillator, sample]."""
    result = np.zeros((2, len(oscillators), ground.size))
    loads = step_loads(ground, substeps)
    for first in range(0, len(oscillators), WIDTH):
        block = _at_rest(dt / substeps, oscillators[first:])
        for sample in range(1, ground.size):
            advance(block, loads[(sample - 1) * substeps : sample * substeps])
            for lane in range(min(WIDTH, len(oscillators) - first)):
                result[0, first + lane, sample] = block[DISPLACEMENT, lane] * block[SCALE, lane]
                result[1, first + lane, sample] = block[ELASTIC, lane] * block[SCALE, lane]
    return result

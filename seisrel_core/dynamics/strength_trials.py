"""Oscillators that differ only in strength, stepped only while their peak is in doubt.

Until it first yields, each follows the linear response, so it starts from that. Whenever it is
elastic again, its response is the linear one plus a free vibration; once the two together can no
longer reach yield or the peak so far, it stops. Neither shortcut changes a digit of the result.
"""

import math

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.dynamics.bilinear_kernel import (
    BLOCK_ROWS,
    DECAY,
    DISPLACEMENT,
    ELASTIC,
    HARDENING,
    INCREMENT,
    PEAK,
    SCALE,
    SPRING,
    YIELD,
    advance,
    set_lane,
    step_loads,
)
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.jit import kernel

_STRETCH = 128  # steps between two looks at whether to stop

# Columns of a guide: the linear response at the start of each stretch, and its peak either side.
_INCREMENT, _DISPLACEMENT, _PEAK_BEFORE, _PEAK_AFTER = range(4)


@kernel()
def prepare(loads: Floats, step: float, period: float, h: float, r: float) -> tuple[Floats, Floats]:
    """A block of this oscillator, and the guide of its linear response."""
    block = np.zeros((BLOCK_ROWS, WIDTH))
    for lane in range(WIDTH):
        set_lane(block, lane, step, period, h, r)
        block[YIELD, lane] = np.inf
    stretches = (loads.size - 1) // _STRETCH + 1
    guide = np.zeros((stretches + 1, 4))
    for stretch in range(stretches):
        block[PEAK, 0] = 0.0
        advance(block, loads[stretch * _STRETCH : (stretch + 1) * _STRETCH])
        guide[stretch + 1, _INCREMENT] = block[INCREMENT, 0]
        guide[stretch + 1, _DISPLACEMENT] = block[DISPLACEMENT, 0]
        guide[stretch + 1, _PEAK_BEFORE] = max(guide[stretch, _PEAK_BEFORE], block[PEAK, 0])
        guide[stretch, _PEAK_AFTER] = block[PEAK, 0]
    for stretch in range(stretches - 1, -1, -1):
        guide[stretch, _PEAK_AFTER] = max(
            guide[stretch, _PEAK_AFTER], guide[stretch + 1, _PEAK_AFTER]
        )
    return block, guide


@kernel()
def _settled(block: Floats, linear: Floats) -> bool:
    """Whether no lane can yield again or pass its peak, given this row of the guide."""
    stiffness = -(block[SPRING, 0] + block[HARDENING, 0])
    r = -block[HARDENING, 0] / stiffness
    decay = math.sqrt(block[DECAY, 0])
    # Of the turn of a free vibration in one step; see `set_lane`.
    versine = (stiffness - (1 - decay) ** 2) / (2 * decay)
    sine = math.sqrt(max(versine * (2 - versine), 1e-300))
    for lane in range(WIDTH):
        u, z = block[DISPLACEMENT, lane], block[ELASTIC, lane]
        spring = r * u + (1 - r) * z
        free = spring - linear[_DISPLACEMENT]
        free_before = free - (block[INCREMENT, lane] - linear[_INCREMENT])
        quadrature = ((1 - versine) * free - decay * free_before) / sine
        reach = linear[_PEAK_AFTER] + math.sqrt(free**2 + quadrature**2)
        if reach >= min(block[YIELD, lane] - abs(z - spring), block[PEAK, lane] - abs(u - spring)):
            return False
    return True


@kernel()
def trial_peaks(block: Floats, guide: Floats, loads: Floats, yields: Floats) -> Floats:
    """Peak |u| for each yield displacement. It is quickest when neighbours are alike."""
    result = np.empty(yields.size)
    scale, stretches = block[SCALE, 0], len(guide) - 1
    for first in range(0, yields.size, WIDTH):
        weakest = np.inf
        for lane in range(WIDTH):
            block[YIELD, lane] = yields[min(first + lane, yields.size - 1)] / scale
            weakest = min(weakest, block[YIELD, lane])
        start = 0
        while start < stretches and guide[start + 1, _PEAK_BEFORE] <= weakest:
            start += 1
        for lane in range(WIDTH):
            block[INCREMENT, lane] = guide[start, _INCREMENT]
            block[DISPLACEMENT, lane] = block[ELASTIC, lane] = guide[start, _DISPLACEMENT]
            block[PEAK, lane] = guide[start, _PEAK_BEFORE]

        for stretch in range(start, stretches):
            if guide[stretch, _PEAK_AFTER] < weakest and _settled(block, guide[stretch]):
                break
            advance(block, loads[stretch * _STRETCH : (stretch + 1) * _STRETCH])
        for lane in range(min(WIDTH, yields.size - first)):
            result[first + lane] = block[PEAK, lane] * scale
    return result


@kernel()
def peaks_at_period(
    ground: Floats, dt: float, substeps: int, period: float, h: float, r: float, yields: Floats
) -> Floats:
    loads = step_loads(ground, substeps)
    block, guide = prepare(loads, dt / substeps, period, h, r)
    return trial_peaks(block, guide, loads, yields)

"""When linear oscillators peak, and the smallest change to a record that moves those peaks.

With the pole λ = −hω + iωd, a unit impulse of the ground at τ adds −Im exp(λ(t − τ)) to ωd u(t).
Nothing here checks its arguments; `matching` does.
"""

import cmath

import numpy as np
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.dynamics.linear_kernel import STRETCH, recurrence, sweep
from seisrel_core.jit import kernel

Complexes = NDArray[np.complex128]

_RIVAL = 0.85  # At ten samples a period, a crest is within 5% of its highest sample.
_FADED = 6.0  # An impulse response is dropped after it has decayed by exp(−6).


@kernel()
def crests(ground: Floats, dt: float, poles: Complexes, count: int) -> Floats:
    """The highest `count` crests of ωd u, signed, and their times (s), as [2, oscillator, rank].

    Crests well below the highest may be missed, and a rank with none is left at zero.
    """
    result = np.zeros((2, poles.size, count))
    marks, weights = np.empty(((ground.size - 2) // STRETCH + 1, 3, WIDTH)), np.zeros((6, WIDTH))
    for first in range(0, poles.size, WIDTH):
        lanes = min(WIDTH, poles.size - first)
        for lane in range(lanes):
            for row, weight in enumerate(recurrence(poles[first + lane], dt)):
                weights[2 * row, lane], weights[2 * row + 1, lane] = weight.real, weight.imag
        sweep(ground, weights, marks)

        for lane in range(lanes):
            turn, start, end = recurrence(poles[first + lane], dt)
            values, times = result[0, first + lane], result[1, first + lane]
            highest = 0.0
            for stretch in range(len(marks)):
                highest = max(highest, marks[stretch, 2, lane])
            for stretch in range(len(marks)):
                if marks[stretch, 2, lane] < _RIVAL * highest:
                    continue
                q = complex(marks[stretch, 0, lane], marks[stretch, 1, lane])
                before = q.imag
                last = min((stretch + 1) * STRETCH + 1, ground.size)
                for sample in range(stretch * STRETCH, last):
                    here, ended = q.imag, sample == ground.size - 1
                    if not ended:
                        q = turn * q + start * ground[sample] + end * ground[sample + 1]
                    if abs(here) > abs(before) and abs(here) >= abs(q.imag):
                        # The top of a parabola through three samples.
                        tilt = 0.0 if ended else before - q.imag
                        shift = 0.5 * tilt / (before - 2 * here + q.imag)
                        _rank(values, times, here - 0.25 * tilt * shift, (sample + shift) * dt)
                    before = here
    return result


@kernel(inline="always")
def _rank(values: Floats, times: Floats, value: float, time: float) -> None:
    """Put a crest in its place among the highest."""
    for rank in range(values.size):
        if abs(value) > abs(values[rank]):
            values[rank], value = value, values[rank]
            times[rank], time = time, times[rank]


@kernel()
def overlaps(poles: Complexes, times: Floats) -> Floats:
    """The integrals of the products of the impulse responses that lead up to these times.

    They run from long before the record. Cutting them at its taper makes the steps overshoot.
    """
    result = np.zeros((poles.size, poles.size))
    for i in range(poles.size):
        for j in range(i + 1):
            later, earlier = (poles[i], poles[j]) if times[i] > times[j] else (poles[j], poles[i])
            lag = later * abs(times[i] - times[j])
            if lag.real > -3 * _FADED:
                both = 1 / (later + earlier) - 1 / (later + earlier.conjugate())
                result[i, j] = result[j, i] = 0.5 * (cmath.exp(lag) * both).real
    return result


@kernel()
def solve(system: Floats, right: Floats) -> Floats:
    """Gaussian elimination of a symmetric system with a ridge, overwriting it.

    LAPACK's threads would fight those of the records, for ten times the work, and its last digits
    would depend on their number.
    """
    result = right.copy()
    for pivot in range(right.size):
        for row in range(pivot + 1, right.size):
            factor = system[pivot, row] / system[pivot, pivot]
            if factor:
                source, changed = system[pivot, row:], system[row, row:]
                for column in range(source.size):
                    changed[column] -= factor * source[column]
                result[row] -= factor * result[pivot]
    for row in range(right.size - 1, -1, -1):
        for column in range(row + 1, right.size):
            result[row] -= system[row, column] * result[column]
        result[row] /= system[row, row]
    return result


@kernel()
def wavelets(size: int, dt: float, poles: Complexes, times: Floats, amplitudes: Floats) -> Floats:
    """The sum of those impulse responses, reversed in time, at `size` samples."""
    result = np.zeros(size)
    for i in range(poles.size):
        last, turn = min(int(times[i] / dt), size - 1), cmath.exp(poles[i] * dt)
        wave = -amplitudes[i] * cmath.exp(poles[i] * (times[i] - last * dt))
        length = min(last + 1.0, _FADED / (-poles[i].real * dt))
        for sample in range(last, last - int(length), -1):
            result[sample] += wave.imag
            wave *= turn
    return result

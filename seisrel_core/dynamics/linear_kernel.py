"""The exact peak of a linear oscillator under a piecewise linear record.

The recurrence is Nigam and Jennings's, in complex form: with the pole λ = −hω + iωd, the state
q = u̇ − λ̄u obeys q̇ = λq − a(t), and u = Im q / ωd. A vector pass finds the peak at the samples.
Only the stretches that could hide a higher one between samples are then looked at again.
"""

import cmath
import math

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.dynamics.lanes import WIDTH, load, magnitude, multiply_add, spread, store
from seisrel_core.jit import kernel

STRETCH = 32
_TOLERANCE = 1e-6


@kernel()
def recurrence(pole: complex, dt: float) -> tuple[complex, complex, complex]:
    """Weights of q, and of the ground at the start and the end of a step, in the next q."""
    x = pole * dt
    if abs(x) < 0.01:
        second = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x / 720)))
    else:
        second = (cmath.exp(x) - 1 - x) / (x * x)
    first = 1 + x * second
    return 1 + x * first, -dt * (first - second), -dt * second


@kernel()
def sweep(ground: Floats, weights: Floats, marks: Floats) -> None:
    """For each stretch, mark Re q and Im q at its start and the largest |Im q| at its samples."""
    turn_re, turn_im = load(weights[0]), load(weights[1])
    start_re, start_im = load(weights[2]), load(weights[3])
    end_re, end_im = load(weights[4]), load(weights[5])
    minus_turn_im = turn_im * spread(-1.0)
    re = im = spread(0.0)
    for stretch in range(len(marks)):
        store(marks[stretch, 0], re)
        store(marks[stretch, 1], im)
        peak = magnitude(im)
        for sample in range(stretch * STRETCH, min((stretch + 1) * STRETCH, ground.size - 1)):
            start, end = spread(ground[sample]), spread(ground[sample + 1])
            push_re = multiply_add(start_re, start, end_re * end)
            push_im = multiply_add(start_im, start, end_im * end)
            re, im = (
                multiply_add(turn_re, re, multiply_add(minus_turn_im, im, push_re)),
                multiply_add(turn_re, im, multiply_add(turn_im, re, push_im)),
            )
            peak = max(peak, magnitude(im))
        store(marks[stretch, 2], peak)


@kernel()
def _peak_in_stretch(ground: Floats, dt: float, pole: complex, q: complex, peak: float) -> float:
    """The larger of `peak` and the largest |Im q| at any time in this piece of the record."""
    turn, start, end = recurrence(pole, dt)
    inverse = 1 / pole
    bend = (pole.real**2 + pole.imag**2) * dt * dt / 8
    for sample in range(ground.size - 1):
        following = turn * q + start * ground[sample] + end * ground[sample + 1]
        # Within a step, q is a straight line plus a decaying free vibration.
        rise = (ground[sample + 1] - ground[sample]) * inverse
        line = (ground[sample] + rise * (1 / dt)) * inverse
        free = q - line
        amplitude = math.sqrt(free.real**2 + free.imag**2)
        by_curvature = max(abs(q.imag), abs(following.imag)) + bend * amplitude
        by_envelope = max(abs(line.imag), abs(line.imag + rise.imag)) + amplitude
        if min(by_curvature, by_envelope) > peak > 0:
            points = 1 + int(min(math.sqrt(bend * amplitude / (_TOLERANCE * peak)), 1e5))
            small_turn = cmath.exp(pole * (dt / points))
            for point in range(1, points):
                free *= small_turn
                peak = max(peak, abs(line.imag + rise.imag * (point / points) + free.imag))
        q = following
    return peak


@kernel()
def linear_peaks(ground: Floats, dt: float, periods: Floats, damping: float) -> Floats:
    """Peak |u| at each period, to one part in a million."""
    return damped_peaks(ground, dt, periods, np.full(periods.size, damping))


@kernel()
def damped_peaks(ground: Floats, dt: float, periods: Floats, dampings: Floats) -> Floats:
    """`linear_peaks`, with a damping ratio for each period."""
    result = np.empty(periods.size)
    marks = np.empty(((ground.size - 2) // STRETCH + 1, 3, WIDTH))
    weights = np.zeros((6, WIDTH))
    poles = np.empty(periods.size, np.complex128)
    for place, damping in enumerate(dampings):
        poles[place] = 2 * math.pi * complex(-damping, math.sqrt(1 - damping**2)) / periods[place]
    pga = 0.0
    for value in ground:
        pga = max(pga, abs(value))

    for first in range(0, periods.size, WIDTH):
        lanes = min(WIDTH, periods.size - first)
        for lane in range(lanes):
            for row, weight in enumerate(recurrence(poles[first + lane], dt)):
                weights[2 * row, lane], weights[2 * row + 1, lane] = weight.real, weight.imag
        sweep(ground, weights, marks)

        for lane in range(lanes):
            pole = poles[first + lane]
            peak = 0.0
            for stretch in range(len(marks)):
                peak = max(peak, marks[stretch, 2, lane])
            # u rises at most |ü| dt²/8 above its samples; twice that covers the damping force.
            slack = (pga * pole.imag + abs(pole) ** 2 * peak) * dt * dt / 4
            for stretch in range(len(marks)):
                if marks[stretch, 2, lane] + slack > peak:
                    piece = ground[stretch * STRETCH : (stretch + 1) * STRETCH + 1]
                    q = complex(marks[stretch, 0, lane], marks[stretch, 1, lane])
                    peak = _peak_in_stretch(piece, dt, pole, q, peak)
            result[first + lane] = peak / pole.imag
    return result

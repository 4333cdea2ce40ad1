"""The three stages of spectrum matching.

1. The Fourier amplitudes are multiplied by the target over the record's spectrum, and the phases
   are kept. That alone stalls, since an oscillator's peak draws on its neighbours' frequencies.
2. A stiff oscillator follows the ground, so it cannot peak much below it. Where the target is too
   low at short periods for the ground's peak, that is clipped and the amplitudes are restored.
3. The record gets the least change that would move every oscillator's peak to the target: a sum of
   impulse responses, reversed in time, that end at the peaks. The idea is Lilhanand and Tseng's
   (1988; recalled). Peaks move as the record changes, so this is repeated.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.dynamics.baseline import Baseline
from seisrel_core.dynamics.linear_kernel import linear_peaks
from seisrel_core.dynamics.matching_kernel import crests, overlaps, solve, wavelets

CHECKS_PER_PERIOD = 4  # Every fourth period is matched from the start, and the rest if they stray.

_FOURIER_STEPS, _MOST_CLIPS, _MOST_WAVELET_STEPS = 3, 30, 40
_STIFF = 0.2  # s
_HEADROOM = 0.85  # the ground's peak over the lowest target at stiff periods

# Shares of the tolerance.
_AIM = 0.7  # at the matched periods
MARGIN = 0.95  # at the checked periods, since the spectrum can stray between them
_OVER = 0.3  # from which a crest counts as too high

_NOTCH = 0.025  # allowed for a dip of the spectrum between two of the goal's periods
_BETWEEN = np.array([-5, -4, -3, -2, -1, 1, 2, 3, 4, 5]) / 6

_CRESTS, _HELD = 6, 0.9  # how many crests of an oscillator may be held, above this share of target

# Close periods that peak together ask for nearly the same wavelet, so each equation has a ridge.
_RIDGE, _RIDGES = 0.2, (0.01, 3.0)
_FIRMER, _LOOSER = 0.6, 1.3


@dataclass(frozen=True)
class Goal:
    periods: Floats  # s, rising
    target: Floats  # pseudo-acceleration, m/s²
    guides: int  # So many periods come before the range, and steer only the Fourier amplitudes.
    damping: float
    tolerance: float


class Fit:
    """The stages, for motions of one length and step."""

    def __init__(self, goal: Goal, baseline: Baseline, dt: float) -> None:
        periods, target, damping = goal.periods, goal.target, goal.damping
        self.goal, self.baseline, self.dt, self.tolerance = goal, baseline, dt, goal.tolerance
        omega = 2 * np.pi / periods
        self.poles = omega * complex(-damping, math.sqrt(1 - damping**2))
        self.peaks = target / omega**2 * self.poles.imag  # of ωd u, as `crests` gives them
        places = np.arange(periods.size) - goal.guides
        self.inside = places >= 0
        self.regular = ~self.inside | (places % CHECKS_PER_PERIOD == 0)
        stiff = self.inside & (periods <= _STIFF)
        self.cap = _HEADROOM * np.min(target, where=stiff, initial=np.inf)
        self.log_periods, self.log_lines = np.log(periods[self.regular]), np.log(baseline.periods)
        outside = np.abs(self.log_lines - np.clip(self.log_lines, *self.log_periods[[0, -1]]))
        self.fade = np.clip(1 - outside / math.log(2), 0, 1)

    def by_fourier_amplitudes(self, seed: Floats) -> tuple[Floats, float]:
        """The reshaped motion, and the overall scale."""
        scale = float(np.exp(self._shortfall(seed)[self.goal.guides :].mean()))
        ground, log_gain = scale * seed, np.zeros(self.log_periods.size)
        for _ in range(_FOURIER_STEPS):
            log_gain += self._shortfall(ground)
            ground = self.baseline.at_rest(seed, scale * self._gain(log_gain))
        return ground, scale

    def by_clipping(self, ground: Floats) -> Floats:
        for _ in range(_MOST_CLIPS):
            if np.abs(ground).max() <= self.cap * (1 + self.tolerance):
                break
            ground = ground + self.baseline.at_rest(np.clip(ground, -self.cap, self.cap) - ground)
            ground = ground + self.baseline.at_rest(ground, self._gain(self._shortfall(ground)) - 1)
        return ground

    def by_wavelets(self, ground: Floats) -> tuple[Floats, Floats, Floats]:
        """The best motion found, the periods checked, and its spectrum over the target at them."""
        active, best, least = self.regular & self.inside, ground, np.inf
        ridges, aim = np.full(active.size, _RIDGE), _AIM * self.tolerance
        for _ in range(_MOST_WAVELET_STEPS):
            poles, wanted = self.poles[active], self.peaks[active, None]
            values, times = crests(ground, self.dt, poles, _CRESTS)
            errors = np.abs(np.abs(values[:, 0]) / wanted[:, 0] - 1)
            if errors.max() < least:
                best, least = ground, errors.max()
            # A period that stays out is held ever more firmly, and the others give way.
            firmer = np.where(errors > aim, _FIRMER, _LOOSER)
            ridges[active] = own_ridges = np.clip(ridges[active] * firmer, *_RIDGES)
            if errors.max() <= aim:
                checked, ratio = self._checked(ground)
                strays = checked[np.abs(ratio - 1) > MARGIN * self.tolerance]
                if not strays.size:
                    return ground, checked, ratio
                active[np.abs(self.goal.periods - strays[:, None]).argmin(axis=1)] = True

            moves, held = self._moves(values, wanted)
            owners = np.nonzero(held)[0]
            system = overlaps(poles[owners], times[held])
            system[np.diag_indices(owners.size)] *= 1 + own_ridges[owners]
            amplitudes = solve(system, moves[held])
            change = wavelets(ground.size, self.dt, poles[owners], times[held], amplitudes)
            ground = ground + self.baseline.at_rest(change)
        return best, *self._checked(best)

    def _moves(self, values: Floats, wanted: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """How far each crest should move, and which of them to act on, as [period, rank].

        Pushing a crest down lifts those beside it, so where one is too high, its rivals are held.
        """
        heights = np.abs(values) / wanted
        held = (heights[:, :1] > 1 + _OVER * self.tolerance) & (heights > _HELD)
        held[:, 0] = True
        shortfalls = 1 - heights
        shortfalls[:, 1:] = np.minimum(shortfalls[:, 1:], 0)
        return shortfalls * np.copysign(wanted, values), held

    def _gain(self, log_gain: Floats) -> Floats:
        """At each Fourier line. Outside the range a cut is kept, and a boost fades in an octave."""
        spread = np.interp(self.log_lines, self.log_periods, log_gain)
        return np.exp(np.minimum(spread, self.fade * spread))

    def _shortfall(self, ground: Floats) -> Floats:
        """ln(target / spectrum) at the regular periods."""
        peaks = crests(ground, self.dt, self.poles[self.regular], 1)[0, :, 0]
        return np.log(self.peaks[self.regular] / np.abs(peaks))

    def _checked(self, ground: Floats) -> tuple[Floats, Floats]:
        """Rising periods in the range, and the exact spectrum over the target at each.

        A spectrum has sharp notches, so more periods are put round the worst ones.
        """
        periods = self.goal.periods[self.inside]
        ratio = self._ratio(ground, periods)
        errors = np.pad(np.abs(ratio - 1), 1)
        own = errors[1:-1]
        worst = (own >= np.maximum(errors[:-2], errors[2:])) & (own > own.max() - _NOTCH)
        places = (np.nonzero(worst)[0][:, None] + _BETWEEN).ravel()
        places = places[(places > 0) & (places < periods.size - 1)]
        more = np.interp(places, np.arange(periods.size), periods)
        periods, order = np.unique(np.append(periods, more), return_index=True)
        return periods, np.append(ratio, self._ratio(ground, more))[order]

    def _ratio(self, ground: Floats, periods: Floats) -> Floats:
        peaks = linear_peaks(ground, self.dt, periods, self.goal.damping)
        target = np.interp(periods, self.goal.periods, self.goal.target)
        return peaks * (2 * np.pi / periods) ** 2 / target

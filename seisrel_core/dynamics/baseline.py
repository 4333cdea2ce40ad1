"""Motions that start and end at rest, for spectrum matching.

A motion is integrated twice in the frequency domain, its displacement is tapered to zero at both
ends, and that is differenced twice. Its final velocity and displacement are then zero to rounding,
and so are those of any sum of such motions.
"""

import math

import numpy as np

from seisrel_core.checks import Floats

_QUIET = 0.005  # the share of ∫a² dt that may lie under each taper
_FILTER_ORDER = 8


def with_quiet_ends(ground: Floats, dt: float, length: float) -> tuple[Floats, int]:
    """The motion with just enough zeros for `length` (s) of quiet at each end; and those before."""
    energy = np.cumsum(ground**2)
    start, end = np.searchsorted(energy, energy[-1] * np.array([_QUIET, 1 - _QUIET])).tolist()
    samples = math.ceil(length / dt)
    before, after = max(samples - start, 0), max(samples - (ground.size - 1 - end), 0)
    return np.pad(ground, (before, after)), before


class Baseline:
    """For motions of `size` samples. It keeps periods up to `slowest` (s), the tapers' length."""

    def __init__(self, size: int, dt: float, slowest: float) -> None:
        self.size = size
        # The padding keeps the filter's ringing from wrapping round.
        self._padded = _quick_length(size + math.ceil(4 * slowest / dt))
        frequencies = np.fft.rfftfreq(self._padded, dt)[1:]
        self.periods = 1 / frequencies
        high_pass = 1 / (1 + (self.periods / (2 * slowest)) ** _FILTER_ORDER)
        self._integrator = high_pass / -((2 * np.sin(np.pi * frequencies * dt)) ** 2)
        from_end = np.minimum(np.arange(size), np.arange(size)[::-1])
        rise = np.clip((from_end - 1) * dt / slowest, 0, 1)
        self._taper = rise**3 * (10 - 15 * rise + 6 * rise**2)

    def at_rest(self, ground: Floats, gain: Floats | float = 1.0) -> Floats:
        """The motion without drift, and with its Fourier amplitudes at `periods` times `gain`."""
        spectrum = np.fft.rfft(ground, self._padded)
        spectrum[0] = 0
        spectrum[1:] *= gain * self._integrator
        displacement = np.fft.irfft(spectrum, self._padded)[: self.size] * self._taper
        return np.diff(displacement, 2, prepend=0.0, append=0.0)


def _quick_length(least: int) -> int:
    """The least length of at least this that is a power of two times a small odd number."""
    lengths = []
    for odd in (1, 3, 5, 9, 15):
        doublings = max(math.ceil(math.log2(least / odd)), 1)
        lengths.append(odd * 2**doublings)
    return min(lengths)

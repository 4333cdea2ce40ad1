"""Artificial ground motions: a stationary random process under an envelope."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from seisrel_core import checks
from seisrel_core.checks import Floats


def jennings_envelope(time: ArrayLike, rise_end: float, strong_end: float, decay: float) -> Floats:
    """(t / rise_end)², then 1 until `strong_end`, then exp(−decay (t − strong_end)).

    Times are in s and `decay` in 1/s (Jennings, Housner & Tsai).
    """
    t = checks.at_least("time", time, 0)
    rise = np.minimum(t / checks.positive("rise_end", rise_end), 1) ** 2
    late = np.maximum(t - checks.at_least("strong_end", strong_end, rise_end), 0)
    return rise * np.exp(-checks.at_least("decay", decay, 0) * late)


def synthesize(
    density: Callable[[Floats], ArrayLike],
    band: ArrayLike,
    envelope: ArrayLike,
    dt: float,
    waves: int,
    rng: np.random.Generator,
) -> Floats:
    """Accelerations `[wave, sample]` (m/s²): envelope × Σ √(2 G(ω) Δω) cos(ωt + φ), φ random.

    `density(omega)` is the one-sided spectrum G (m²/s³) at `omega` (rad/s): one row for all the
    waves, or one row for each. It counts within `band`, the lowest and highest frequency (rad/s).
    `envelope` has a value for each sample, `dt` (s) apart. The sum is taken by FFT, over a period
    no shorter than the envelope, so a wave does not repeat.
    """
    shape = checks.at_least("envelope", envelope, 0)
    if shape.ndim != 1 or shape.size < 2:
        raise ValueError(f"envelope must be one row of at least 2 samples, got shape {shape.shape}")
    length = fft.next_fast_len(shape.size, real=True)
    omega = 2 * np.pi * fft.rfftfreq(length, checks.single("dt", checks.positive("dt", dt)))
    lines = _lines_in(band, omega)
    power = checks.at_least("density", density(omega[lines]), 0)
    phase = rng.uniform(0, 2 * np.pi, (checks.count("waves", waves), lines.size))
    spectrum = np.zeros((waves, omega.size), dtype=complex)
    spectrum[:, lines] = np.sqrt(power * omega[1] / 2) * np.exp(1j * phase)
    return shape * fft.irfft(spectrum, length, norm="forward")[:, : shape.size]


def _lines_in(band: ArrayLike, omega: Floats) -> np.ndarray:
    ends = checks.positive("band", band)
    if ends.shape != (2,) or not ends[0] < ends[1] < omega[-1] * (1 - 1e-9):
        raise ValueError(
            f"band must be a lowest and a highest frequency, under the {omega[-1]:.4g} rad/s "
            f"that dt can carry, got {ends.tolist()}"
        )
    # The margin keeps a line that falls on an end from coming and going with round-off.
    lines = np.flatnonzero((omega >= ends[0] * (1 - 1e-9)) & (omega <= ends[1] * (1 + 1e-9)))
    if not lines.size:
        raise ValueError(f"band holds none of the frequencies, {omega[1]:.3g} rad/s apart")
    return lines

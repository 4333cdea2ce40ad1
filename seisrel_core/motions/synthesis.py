"""Artificial ground motions: a stationary random process under an envelope."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from seisrel_core import checks
from seisrel_core.checks import Floats


def jennings_envelope(time: ArrayLike, rise_end: float, strong_end: float, decay: float) -> Floats:
    """Give the envelope of an earthquake's shaking, after Jennings, Housner & Tsai.

    It is (t / rise_end)², then 1 until ``strong_end``, then exp(−decay (t − strong_end)).

    Parameters
    ----------
    time : array_like
        Times from the start (s).
    rise_end, strong_end : float
        When the strong part begins and ends (s).
    decay : float
        The rate of decay after it (1/s).

    Returns
    -------
    ndarray
        Values from 0 to 1, in the shape of ``time``.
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
    """Make artificial ground motions: a stationary random process under an envelope.

    Each is envelope × Σ √(2 G(ω) Δω) cos(ωt + φ), with random phases φ. The sum is taken by FFT,
    over a period no shorter than the envelope, so a wave does not repeat.

    Parameters
    ----------
    density : callable
        ``density(omega)`` is the one-sided spectrum G (m²/s³) at ``omega`` (rad/s). It gives one
        row for all the waves, or one row for each.
    band : (float, float)
        The lowest and highest frequency that count (rad/s).
    envelope : array_like, shape (samples,)
        A factor for each sample.
    dt : float
        The time step (s).
    waves : int
        The number of motions.
    rng : numpy.random.Generator
        The source of the phases.

    Returns
    -------
    ndarray, shape (waves, samples)
        Ground accelerations (m/s²).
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

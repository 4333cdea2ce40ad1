"""The probability that a stationary Gaussian response leaves ±threshold within a duration."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.optimize.elementwise import find_root

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.motions.record import Record
from seisrel_core.structures.random_vibration import GroundSpectrum, ModalSystem

# Beyond this many deviations the probability underflows.
_HIGHEST_RATIO = 37.0
_STEPS_PER_CYCLE = 8  # at the cut-off frequency
_WARM_UP_DECAYS = 4  # the variance is then within exp(−8) of stationary
_BATCH_SAMPLES, _MOST_SAMPLES = 2**19, 2**23


def envelope_failure_probability(
    threshold: ArrayLike, deviation: ArrayLike, frequency_spread: ArrayLike, duration: ArrayLike
) -> Floats:
    """Find the probability that a stationary Gaussian response leaves ±threshold in a duration.

    Crossings of the envelope are taken as Poisson events (Shiraki & Matsuho, eqs. 2.14 and
    2.15). The formula counts the one envelope once for each sign, so it overstates a small
    probability at least twofold.

    Parameters
    ----------
    threshold : array_like
        The limit, in the unit of the response.
    deviation : array_like
        The standard deviation of the response.
    frequency_spread : array_like
        σ1 (rad/s), as `SpectralMoments` gives it.
    duration : array_like
        The length of the shaking (s).

    Returns
    -------
    ndarray
        The probability, in the broadcast shape of the arguments.
    """
    ratio = checks.positive("threshold", threshold) / checks.positive("deviation", deviation)
    return _failure_probability(ratio, _exposure(frequency_spread, duration))


def threshold_for_probability(
    probability: ArrayLike, deviation: ArrayLike, frequency_spread: ArrayLike, duration: ArrayLike
) -> Floats:
    """The inverse of `envelope_failure_probability`, for thresholds above one deviation."""

    def misfit(ratio: Floats, exposure: Floats, target: Floats) -> Floats:
        return np.log(_failure_probability(ratio, exposure) / target)

    target = checks.fraction("probability", checks.positive("probability", probability))
    arguments = (_exposure(frequency_spread, duration), target)
    root = find_root(misfit, (1.0, _HIGHEST_RATIO), args=arguments)
    if not np.all(root.success):
        raise ValueError(
            f"probability needs a threshold outside 1 to {_HIGHEST_RATIO:g} deviations"
        )
    return root.x * checks.positive("deviation", deviation)


def simulated_peaks(
    system: ModalSystem,
    ground: GroundSpectrum,
    duration: float,
    trials: int,
    rng: np.random.Generator,
) -> Floats:
    """Simulate the largest absolute response of a structure to random ground motion.

    Trials are successive windows of long stationary histories, found by time stepping. So
    neighbours are correlated where a mode takes as long as a window to decay.

    Parameters
    ----------
    system : ModalSystem
        The structure, and the quantities to follow.
    ground : KanaiTajimi
        Or any other `GroundSpectrum`: a one-sided density of ground acceleration (m²/s³).
    duration : float
        The length of one trial (s).
    trials : int
        The number of trials.
    rng : numpy.random.Generator
        The source of the ground motion.

    Returns
    -------
    ndarray, shape (trials, quantities)
        Each trial's peak, in the unit of each quantity.
    """
    duration = checks.single("duration", checks.positive("duration", duration))
    trials = checks.count("trials", trials)
    window = math.ceil(duration * ground.cutoff * _STEPS_PER_CYCLE / (2 * np.pi))
    dt = duration / window
    slowest_decay = np.min(system.frequencies * np.asarray(system.damping))
    warm_up = math.ceil(_WARM_UP_DECAYS / slowest_decay / dt)
    batch = min(trials, math.ceil(max(_BATCH_SAMPLES, 2 * warm_up) / window))
    if (needed := warm_up + batch * window) > _MOST_SAMPLES:
        raise ValueError(
            f"a stationary history needs {needed:.2g} steps, over the limit of {_MOST_SAMPLES}: "
            "raise the damping, or lower the cutoff or the duration"
        )
    length = fft.next_fast_len(needed, real=True)
    omega = 2 * np.pi * fft.rfftfreq(length, dt)
    # Unit white noise has density dt/π. The sinc undoes what straight lines between samples lose.
    gain = np.sqrt(ground.density(omega) * np.pi / dt) / np.sinc(omega * dt / (2 * np.pi)) ** 2
    peaks = []
    for _ in range(math.ceil(trials / batch)):
        acceleration = fft.irfft(fft.rfft(rng.standard_normal(length)) * gain, length)
        history = system.history(Record(acceleration, dt))[warm_up:needed]
        peaks.append(np.abs(history.T, order="C").reshape(-1, batch, window).max(axis=2).T)
    return np.concatenate(peaks)[:trials]


def _exposure(frequency_spread: ArrayLike, duration: ArrayLike) -> Floats:
    spread = checks.at_least("frequency_spread", frequency_spread, 0)
    return 2 * spread * checks.at_least("duration", duration, 0) / np.sqrt(2 * np.pi)


def _failure_probability(ratio: Floats, exposure: Floats) -> Floats:
    outside = np.exp(-(ratio**2) / 2)
    # A sum of positive terms, so that nothing cancels in the far tail.
    starts_outside = outside * (2 - outside)
    return starts_outside - (1 - starts_outside) * np.expm1(-exposure * ratio * outside)

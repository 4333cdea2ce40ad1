"""Loads that come and go as rectangular pulses (Borges and Castanheta), and how often they meet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.reliability.convolution import Distribution, PerStructure, upper_quantile

SECONDS_A_YEAR = 365.25 * 86400


@dataclass(frozen=True)
class PulseLoad:
    """A load that comes and goes as rectangular pulses (Borges and Castanheta).

    Time is cut into equal intervals, and some of them hold a pulse. Each pulse has a constant
    intensity, independent of the others.

    Parameters
    ----------
    intensity : scipy.stats distribution or PerStructure
        The intensity of one pulse, in any unit.
    rate : float
        Pulses a year.
    duration : float
        The length of one pulse (s). A year must have room for all its pulses.
    """

    intensity: Distribution
    rate: float
    duration: float

    def __post_init__(self) -> None:
        for name in ("rate", "duration"):
            checks.single(name, checks.positive(name, getattr(self, name)))
        if (share := self.rate * self.duration / SECONDS_A_YEAR) > 1 + 1e-9:
            raise ValueError(
                f"pulses would overlap: rate {self.rate:g} a year times duration "
                f"{self.duration:g} s fills {share:.3g} years in each year"
            )
        median = upper_quantile(self.intensity, 0.5)
        allowed_axes = 1 if isinstance(self.intensity, PerStructure) else 0
        if not np.isfinite(median).all() or median.ndim > allowed_axes:
            raise ValueError("intensity must be one distribution with valid parameters")

    @property
    def presence(self) -> float:
        """The share of time for which the load acts."""
        return min(self.rate * self.duration / SECONDS_A_YEAR, 1.0)

    def lifetime_level(self, probability: float, years: float) -> float:
        """The intensity that is exceeded in `years` with this probability."""
        pulses = self.rate * float(checks.positive("years", years))
        chance = checks.fraction("probability", checks.positive("probability", probability))
        if (each := -np.log1p(-chance) / pulses) >= 1:
            raise ValueError(
                f"probability {probability:g} is more than that of any pulse in {years:g} years"
            )
        return checks.single("intensity", upper_quantile(self.intensity, each))


def coincidence_rate(present: Sequence[PulseLoad], absent: Sequence[PulseLoad] = ()) -> float:
    """Find how often some pulse loads come to act together while others do not act.

    This is Wen's Π(λτ) Σ(1/τ), or λ₁λ₂(τ₁ + τ₂) for two loads, times the chance that the others
    are off. It counts each start of a pulse that completes the combination.

    Parameters
    ----------
    present : sequence of PulseLoad
        The loads that all act.
    absent : sequence of PulseLoad
        The loads of which none acts.

    Returns
    -------
    float
        Coincidences a year.
    """
    together = math.prod(load.presence for load in present)
    alone = math.prod(1 - load.presence for load in absent)
    return together * alone * sum(SECONDS_A_YEAR / load.duration for load in present)


def gumbel(mean: float, cov: float) -> Distribution:
    """Make the extreme value distribution of type I from its mean and scatter.

    Parameters
    ----------
    mean : float
        The mean, in any unit.
    cov : float
        The coefficient of variation: the standard deviation over the mean.

    Returns
    -------
    scipy.stats distribution
        A frozen ``gumbel_r``, in the unit of the mean.
    """
    scale = checks.positive("mean", mean) * checks.positive("cov", cov) * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


@dataclass(frozen=True)
class Pressure:
    """The distribution of V|V| / reference², for a frozen scipy.stats distribution of speed V."""

    speed: Distribution
    reference: float

    def __post_init__(self) -> None:
        checks.positive("reference", self.reference)

    def sf(self, ratio: ArrayLike) -> Floats:
        return self.speed.sf(self._speed(ratio))

    def cdf(self, ratio: ArrayLike) -> Floats:
        return self.speed.cdf(self._speed(ratio))

    def isf(self, probability: ArrayLike) -> Floats:
        return self._ratio(self.speed.isf(probability))

    def ppf(self, probability: ArrayLike) -> Floats:
        return self._ratio(self.speed.ppf(probability))

    def _speed(self, ratio: ArrayLike) -> Floats:
        return self.reference * np.sign(ratio) * np.sqrt(np.abs(ratio))

    def _ratio(self, speed: Floats) -> Floats:
        return speed * np.abs(speed) / self.reference**2

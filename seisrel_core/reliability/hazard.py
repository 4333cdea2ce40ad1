"""How often a site is shaken, and how hard. Earthquakes arrive as a Poisson process.

Rates are per year. Intensity is any measure in any one unit, such as peak acceleration in m/s².
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats


@dataclass(frozen=True)
class Hazard:
    """Earthquakes sorted into bins: `rate[i]` of them a year, each shaking at `intensity[i]`."""

    intensity: Floats
    rate: Floats

    def annual_rate(self, probability: ArrayLike) -> Floats:
        """Yearly rate of an outcome with `probability[..., bin]` in one earthquake of each bin."""
        return checks.within("probability", probability, 0, 1) @ self.rate


@dataclass(frozen=True)
class ExponentialHazard:
    """`rate` earthquakes a year reach `threshold`, and pass it by an exponential amount."""

    threshold: float
    rate: float
    mean_excess: float

    def exceedance_rate(self, intensity: ArrayLike) -> Floats:
        excess = checks.at_least("intensity", intensity, self.threshold) - self.threshold
        return self.rate * np.exp(-excess / self.mean_excess)

    def binned(self, edges: ArrayLike) -> Hazard:
        """Each bin stands at its centre. Shaking beyond the last edge counts in the last bin."""
        bounds = _rising("edges", edges)
        return Hazard(_centres(bounds), -np.diff(self.exceedance_rate(bounds[:-1]), append=0))


def fit_exponential_hazard(
    intensities: ArrayLike, years: float, threshold: float
) -> ExponentialHazard:
    """Fit a hazard with an exponential tail to a site's history, by maximum likelihood.

    Parameters
    ----------
    intensities : array_like, shape (earthquakes,)
        What each earthquake caused at the site, in any one unit.
    years : float
        The length of the history (years).
    threshold : float
        The intensity from which earthquakes count. At least two must reach it.

    Returns
    -------
    ExponentialHazard
        ``rate`` earthquakes a year reach the threshold, and pass it by ``mean_excess`` on
        average. ``binned(edges)`` turns it into a `Hazard`.
    """
    felt = checks.at_least("intensities", intensities, 0)
    excess = felt[felt >= checks.at_least("threshold", threshold, 0)] - threshold
    if excess.size < 2 or not excess.any():
        raise ValueError(
            f"a hazard needs at least 2 earthquakes above the threshold, got {(excess > 0).sum()}"
        )
    rate = excess.size / checks.positive("years", years)
    return ExponentialHazard(float(threshold), float(rate), float(excess.mean()))


def counted_hazard(intensities: ArrayLike, years: float, edges: ArrayLike) -> Hazard:
    """The observed rate in each bin. Shaking beyond the last edge counts in the last bin."""
    bounds = _rising("edges", edges)
    felt = np.minimum(checks.at_least("intensities", intensities, 0), bounds[-1])
    return Hazard(_centres(bounds), np.histogram(felt, bounds)[0] / checks.positive("years", years))


def hazard_from_curve(intensity: ArrayLike, exceedance_rate: ArrayLike, bins: int = 200) -> Hazard:
    """Turn points on a hazard curve into narrow bins of intensity, each with its yearly rate.

    The points are joined by straight lines on log-log axes. Nothing is extrapolated: shaking
    below the first point is left out, and shaking beyond the last counts at the last. Both make
    a risk too low, so the points should span the fragility.

    Parameters
    ----------
    intensity : array_like, shape (points,)
        Rising intensities, in any one unit.
    exceedance_rate : array_like, shape (points,)
        How many times a year each is exceeded. The rates must fall.
    bins : int
        The number of bins between the first point and the last.

    Returns
    -------
    Hazard
        ``intensity`` and ``rate`` (a year) have shape (bins + 1,); the last bin is the shaking
        beyond the curve. ``annual_rate(probability)`` sums an outcome over the bins.

    Examples
    --------
    >>> from seisrel_core.reliability import hazard_from_curve
    >>> hazard = hazard_from_curve([1, 10], exceedance_rate=[1 / 20, 1 / 5000])
    >>> print(f"{hazard.rate.sum():.4f} {hazard.rate[-1]:.4f}")
    0.0500 0.0002
    """
    levels = _rising("intensity", checks.positive("intensity", intensity))
    rates = checks.positive("exceedance_rate", exceedance_rate)
    if rates.shape != levels.shape or (np.diff(rates) >= 0).any():
        raise ValueError("exceedance_rate must have one value for each intensity, and must fall")
    edges = np.linspace(np.log(levels[0]), np.log(levels[-1]), checks.count("bins", bins) + 1)
    exceeded = np.exp(np.interp(edges, np.log(levels), np.log(rates)))
    return Hazard(np.append(np.exp(_centres(edges)), levels[-1]), -np.diff(exceeded, append=0))


def lifetime_probability(annual_rate: ArrayLike, years: ArrayLike) -> Floats:
    """Find the chance of at least one occurrence in a lifetime: 1 − exp(−rate × years).

    Parameters
    ----------
    annual_rate : array_like
        Occurrences a year, of a Poisson process.
    years : array_like
        The lifetime (years).

    Returns
    -------
    ndarray
        The probability, in the broadcast shape of the arguments.

    Examples
    --------
    >>> from seisrel_core.reliability import lifetime_probability
    >>> print(f"{lifetime_probability(1 / 475, years=50):.2f}")
    0.10
    """
    rate = checks.at_least("annual_rate", annual_rate, 0)
    return -np.expm1(-rate * checks.positive("years", years))


def repeated_probability(probability: ArrayLike, count: ArrayLike) -> Floats:
    """Chance of at least one occurrence in `count` tries: 1 − (1 − p)ⁿ (Matsushima et al., eq. 4).

    With a mean count below 1 this overstates the Poisson chance, most of all at p = 1, where it
    gives 1 however rare the earthquake.
    """
    single = checks.within("probability", probability, 0, 1)
    return 1 - (1 - single) ** checks.at_least("count", count, 0)


def _rising(name: str, values: ArrayLike) -> Floats:
    array = checks.at_least(name, values, 0)
    if array.ndim != 1 or array.size < 2 or (np.diff(array) <= 0).any():
        raise ValueError(f"{name} must be at least 2 values in rising order")
    return array


def _centres(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2

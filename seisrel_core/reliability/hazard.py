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
    """Maximum-likelihood fit to the `intensities` felt at a site in `years` of observation."""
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
    """Narrow bins from points on a hazard curve, joined by straight lines on log-log axes.

    Nothing is extrapolated: shaking below the first point is left out, and shaking beyond the
    last counts at the last. Both make a risk too low, so the points should span the fragility.
    """
    levels = _rising("intensity", checks.positive("intensity", intensity))
    rates = checks.positive("exceedance_rate", exceedance_rate)
    if rates.shape != levels.shape or (np.diff(rates) >= 0).any():
        raise ValueError("exceedance_rate must have one value for each intensity, and must fall")
    edges = np.linspace(np.log(levels[0]), np.log(levels[-1]), checks.count("bins", bins) + 1)
    exceeded = np.exp(np.interp(edges, np.log(levels), np.log(rates)))
    return Hazard(np.append(np.exp(_centres(edges)), levels[-1]), -np.diff(exceeded, append=0))


def lifetime_probability(annual_rate: ArrayLike, years: ArrayLike) -> Floats:
    """Chance of at least one occurrence in `years`: 1 − exp(−rate × years)."""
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

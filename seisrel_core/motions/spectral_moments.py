"""Spectral moments of a stationary Gaussian process, and the peaks that follow from them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats

GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)  # on [−1, 1]
# Davenport's formula has its minimum here, and would rise again for fewer crossings.
_FEWEST_CROSSINGS = np.exp(np.euler_gamma / 2)


@dataclass(frozen=True, eq=False)
class SpectralMoments:
    """λk = ∫ ω^k G(ω) dω of a one-sided spectrum, for one process or an array of them."""

    zeroth: Floats
    first: Floats
    second: Floats

    def __post_init__(self) -> None:
        for name in ("zeroth", "first", "second"):
            moment = checks.positive(f"the {name} spectral moment", getattr(self, name))
            object.__setattr__(self, name, moment)
        if np.any((self.first / self.zeroth) * (self.first / self.second) > 1 + 1e-9):
            raise ValueError("no spectrum has these moments: first² exceeds zeroth × second")

    def __getitem__(self, index: int | slice | list[int]) -> "SpectralMoments":
        return SpectralMoments(self.zeroth[index], self.first[index], self.second[index])

    @property
    def deviation(self) -> Floats:
        """Standard deviation of the process."""
        return np.sqrt(self.zeroth)

    @property
    def crossing_rate(self) -> Floats:
        """Zero crossings per second, upward and downward (Shiraki & Matsuho, eq. 3.4)."""
        return np.sqrt(self.second / self.zeroth) / np.pi

    @property
    def frequency_spread(self) -> Floats:
        """Standard deviation σ1 of frequency under the spectrum (rad/s): the envelope's pace."""
        variance = self.second / self.zeroth - (self.first / self.zeroth) ** 2
        return np.sqrt(np.maximum(variance, 0))

    def expected_peak(self, duration: ArrayLike) -> Floats:
        """Mean of the largest absolute value in `duration` (s) (Shiraki & Matsuho, eq. 3.3)."""
        crossings = self.crossing_rate * checks.positive("duration", duration)
        return peak_factor(crossings) * self.deviation


def peak_factor(crossings: ArrayLike) -> Floats:
    """Expected peak over standard deviation, for that many zero crossings (Davenport)."""
    name = "the number of zero crossings in the duration"
    root = np.sqrt(2 * np.log(checks.at_least(name, crossings, _FEWEST_CROSSINGS)))
    return root + np.euler_gamma / root


def resonance_quadrature(
    frequencies: ArrayLike, dampings: ArrayLike, cutoff: float
) -> tuple[Floats, Floats]:
    """Nodes (rad/s) and weights on [0, cutoff] for an integrand with these resonances.

    Gauss panels double in width away from each resonance, so none is wider than its distance
    from a pole, and the error is near round-off however light the damping.
    """
    cutoff = float(checks.positive("cutoff", cutoff))
    centres, ratios = np.broadcast_arrays(
        checks.positive("frequencies", frequencies), checks.positive("damping", dampings)
    )
    edges = [np.array([0, cutoff])]
    for centre, ratio in zip(centres.ravel(), ratios.ravel(), strict=True):
        # From critical damping on, the poles lie on the imaginary axis.
        peak = centre * np.sqrt(max(1 - ratio**2, 0))
        width = centre * min(ratio, 0.5 / ratio)
        doublings = np.ceil(np.log2(max(cutoff, centre) / width))
        offsets = width * 2.0 ** np.arange(-1, doublings + 1)
        edges += [peak - offsets, peak + offsets]
    bounds = np.unique(np.clip(np.concatenate(edges), 0, cutoff))
    half = np.diff(bounds)[:, None] / 2
    return (bounds[:-1, None] + half * (1 + GAUSS_POINTS)).ravel(), (half * GAUSS_WEIGHTS).ravel()

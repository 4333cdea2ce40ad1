"""The Kanai-Tajimi model of ground acceleration: white noise through one or more soil filters."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.motions.spectral_moments import SpectralMoments, resonance_quadrature


def filter_gain(omega: ArrayLike, frequency: ArrayLike, damping: ArrayLike) -> Floats:
    """Surface over bedrock spectral density at `omega` (Shiraki & Matsuho, eq. 3.1 with ζ²).

    `omega` and the filter's `frequency` are in rad/s. All three arguments broadcast.
    """
    ratio = (checks.at_least("omega", omega, 0) / checks.positive("frequency", frequency)) ** 2
    viscous = 4 * checks.positive("damping", damping) ** 2 * ratio
    return (1 + viscous) / ((1 - ratio) ** 2 + viscous)


@dataclass(frozen=True)
class KanaiTajimi:
    """A one-sided spectrum of ground acceleration: white noise through soil filters.

    Its density is ``intensity`` times the sum of the filters' gains (Shiraki & Matsuho, eq. 3.2).

    Parameters
    ----------
    filters : sequence of (float, float)
        Each filter's circular frequency (rad/s) and damping ratio.
    cutoff : float
        The frequency (rad/s) above which the spectrum is zero. It has no default, since without
        one the second moment diverges.
    intensity : float
        G0, the density of the white noise at the bedrock (m²/s³).
    """

    filters: tuple[tuple[float, float], ...]
    cutoff: float
    intensity: float = 1.0

    def __post_init__(self) -> None:
        filters = checks.positive("filters", self.filters)
        if filters.ndim != 2 or filters.shape[1] != 2 or not filters.size:
            raise ValueError(f"filters must be rows of (frequency, damping), got {self.filters!r}")
        object.__setattr__(self, "filters", tuple(map(tuple, filters.tolist())))
        for name in ("cutoff", "intensity"):
            checks.single(name, checks.positive(name, getattr(self, name)))

    def density(self, omega: ArrayLike) -> Floats:
        """Spectral density (m²/s³) at `omega` (rad/s) (Shiraki & Matsuho, eq. 3.2)."""
        gain = np.sum([filter_gain(omega, *soil) for soil in self.filters], axis=0)
        return self.intensity * gain * (np.asarray(omega) <= self.cutoff)

    def moments(self) -> SpectralMoments:
        """Spectral moments of the ground acceleration, up to the cut-off."""
        frequencies, dampings = np.transpose(self.filters)
        omega, weights = resonance_quadrature(frequencies, dampings, self.cutoff)
        power = weights * self.density(omega)
        return SpectralMoments(*(power @ omega**order for order in range(3)))

    def scaled_to_peak(self, peak: float, duration: float) -> "KanaiTajimi":
        """The same filters, with the G0 whose expected peak in `duration` (s) is `peak` (m/s²)."""
        ratio = checks.positive("peak", peak) / self.moments().expected_peak(duration)
        return replace(self, intensity=self.intensity * float(ratio) ** 2)

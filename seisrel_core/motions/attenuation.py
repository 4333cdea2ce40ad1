"""Regressions of a ground-motion measure on magnitude and epicentral distance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats

_KILOMETRE = 1000.0


@dataclass(frozen=True)
class Attenuation:
    """A regression of a ground-motion measure on magnitude M and epicentral distance Δ.

    The measure is coefficient · 10^(magnitude_exponent · M) · ((Δ + distance_offset) / 1 km)^−decay
    (Shiraki & Matsuho, eqs. 3.9 and 3.10).

    Parameters
    ----------
    coefficient : float
        In the measure's SI unit, such as m/s² for a peak acceleration.
    magnitude_exponent : float
        The rise in the measure's base-10 logarithm for one unit of magnitude.
    distance_offset : float
        Added to the distance (m).
    decay : float
        The power of distance. A duration grows with distance, so its decay is negative.
    """

    coefficient: float
    magnitude_exponent: float
    distance_offset: float
    decay: float

    def __post_init__(self) -> None:
        checks.positive("coefficient", self.coefficient)
        checks.positive("magnitude_exponent", self.magnitude_exponent)
        checks.at_least("distance_offset", self.distance_offset, 0)
        checks.finite("decay", self.decay)

    def predict(self, magnitude: ArrayLike, distance: ArrayLike) -> Floats:
        """The measure at an epicentral `distance` (m)."""
        magnitude = checks.within("magnitude", magnitude, 0, 10)
        return self._at_zero_magnitude(distance) * 10 ** (self.magnitude_exponent * magnitude)

    def magnitude_for(self, value: ArrayLike, distance: ArrayLike) -> Floats:
        """The magnitude that gives `value` at an epicentral `distance` (m)."""
        ratio = checks.positive("value", value) / self._at_zero_magnitude(distance)
        return np.log10(ratio) / self.magnitude_exponent

    def _at_zero_magnitude(self, distance: ArrayLike) -> Floats:
        reach = checks.at_least("distance", distance, 0) + self.distance_offset
        reach = checks.positive("distance + distance_offset", reach)
        return self.coefficient * (reach / _KILOMETRE) ** -self.decay

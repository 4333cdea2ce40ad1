"""The Gumbel distribution of a largest value, from its parent and its characteristic maximum."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx

from seisrel_core import checks
from seisrel_core.checks import Floats


@dataclass(frozen=True)
class Gumbel:
    """F(x) = exp(−exp(−(x − mode) / scale)), as `scipy.stats.gumbel_r(mode, scale)`."""

    mode: Floats
    scale: Floats

    @property
    def mean(self) -> Floats:
        return self.mode + np.euler_gamma * self.scale


def largest_of_normal(mean: ArrayLike, std: ArrayLike, characteristic_maximum: ArrayLike) -> Gumbel:
    """The largest of n normal values, of which one on average exceeds `characteristic_maximum`.

    That value u is the mode, and 1 / scale = n f(u) with n = 1 / (1 − F(u)). For a large n this
    tends to (u − mean) / std². The arguments share any one unit, and broadcast.
    """
    spread = checks.positive("std", std)
    mode = checks.finite("characteristic_maximum", characteristic_maximum)
    gap = checks.positive("characteristic_maximum less mean", mode - checks.finite("mean", mean))
    # (1 − Φ) / φ through erfcx, which does not underflow far out in the tail.
    return Gumbel(mode, spread * np.sqrt(np.pi / 2) * erfcx(gap / spread / np.sqrt(2)))

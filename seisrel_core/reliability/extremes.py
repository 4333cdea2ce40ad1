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
    """Find the Gumbel distribution of the largest of many normal values.

    The characteristic maximum u is the mode, and 1 / scale = n f(u) with n = 1 / (1 − F(u)). For
    a large n this tends to (u − mean) / std².

    Parameters
    ----------
    mean, std : array_like
        The mean and standard deviation of one value, in any one unit.
    characteristic_maximum : array_like
        The level that, on average, one of the n values exceeds. It must be above the mean.

    Returns
    -------
    Gumbel
        Its ``mode``, ``scale`` and ``mean``, in that unit. They broadcast as the arguments do.
    """
    spread = checks.positive("std", std)
    mode = checks.finite("characteristic_maximum", characteristic_maximum)
    gap = checks.positive("characteristic_maximum less mean", mode - checks.finite("mean", mean))
    # (1 − Φ) / φ through erfcx, which does not underflow far out in the tail.
    return Gumbel(mode, spread * np.sqrt(np.pi / 2) * erfcx(gap / spread / np.sqrt(2)))

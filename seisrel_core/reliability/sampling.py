"""Quasi-random trials: scrambled Sobol points, which cut sampling error at no bias."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special
from scipy.stats import qmc

from seisrel_core import checks
from seisrel_core.checks import Floats

_BITS = 30


def uniform_trials(rng: np.random.Generator, variables: int, trials: int) -> Floats:
    """Points strictly inside the unit cube, as [variable, trial]. Put what matters most first."""
    trials = checks.count("trials", trials)
    sobol = qmc.Sobol(checks.count("variables", variables), bits=_BITS, rng=rng)
    points = sobol.random_base2((trials - 1).bit_length())[:trials]
    return np.ascontiguousarray(points.T) + 0.5 ** (_BITS + 1)


def normal_values(uniforms: ArrayLike, mean: ArrayLike, cov: ArrayLike) -> Floats:
    """Normal variates with this mean and coefficient of variation."""
    spread = checks.at_least("cov", cov, 0) * special.ndtri(uniforms)
    return checks.finite("normal variate", checks.finite("mean", mean) * (1 + spread))


def choices(uniforms: ArrayLike, options: int) -> NDArray[np.intp]:
    """Equally likely indices from 0 to `options` − 1."""
    return (np.asarray(uniforms) * checks.count("options", options)).astype(np.intp)

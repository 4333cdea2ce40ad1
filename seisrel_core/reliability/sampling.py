"""Quasi-random trials: scrambled Sobol points, which cut sampling error at no bias."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.reliability.sobol import BITS, MOST_DIMENSIONS, sobol_integers


def uniform_trials(rng: np.random.Generator, variables: int, trials: int) -> Floats:
    """Points strictly inside the unit cube, as [variable, trial]. Put what matters most first."""
    trials, variables = checks.count("trials", trials), checks.count("variables", variables)
    power = (trials - 1).bit_length()
    if variables <= MOST_DIMENSIONS and isinstance(rng, np.random.Generator):
        points = sobol_integers(rng, variables, power) * 0.5**BITS
    else:
        from scipy.stats import qmc

        points = qmc.Sobol(variables, bits=BITS, rng=rng).random_base2(power).T
    return np.ascontiguousarray(points[:, :trials]) + 0.5 ** (BITS + 1)


def normal_values(uniforms: ArrayLike, mean: ArrayLike, cov: ArrayLike) -> Floats:
    """Normal variates with this mean and coefficient of variation."""
    spread = checks.at_least("cov", cov, 0) * special.ndtri(uniforms)
    return checks.finite("normal variate", checks.finite("mean", mean) * (1 + spread))


def choices(uniforms: ArrayLike, options: int) -> NDArray[np.intp]:
    """Equally likely indices from 0 to `options` − 1."""
    return (np.asarray(uniforms) * checks.count("options", options)).astype(np.intp)

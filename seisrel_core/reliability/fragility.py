"""Lognormal fragility curves, fitted by maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr

from seisrel_core import checks
from seisrel_core.checks import ConvergenceError, Floats

_MAX_ITERATIONS = 200


@dataclass(frozen=True)
class Fragility:
    """P(limit passed | x) = Φ(ln(x / median) / dispersion), in any unit of intensity x."""

    median: float
    dispersion: float

    def __post_init__(self) -> None:
        checks.positive("median", self.median)
        checks.positive("dispersion", self.dispersion)

    def probability(self, intensity: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            logarithm = np.log(checks.at_least("intensity", intensity, 0) / self.median)
        return ndtr(logarithm / self.dispersion)


def fit_fragility(intensity: ArrayLike, failures: ArrayLike, trials: ArrayLike = 1) -> Fragility:
    """Fit a lognormal fragility curve to counts of failures, by maximum likelihood.

    The arguments broadcast, so single outcomes (0 or 1, out of one trial) fit as well as counts.

    Parameters
    ----------
    intensity : array_like
        The intensity of shaking, in any one unit.
    failures : array_like
        How many trials failed at each intensity.
    trials : array_like
        How many trials there were at each intensity.

    Returns
    -------
    Fragility
        Its ``median`` is in the unit of ``intensity``, and its ``dispersion`` is the standard
        deviation of the natural logarithm. ``probability(intensity)`` evaluates the curve.

    Raises
    ------
    ValueError
        If the data fix no rising curve, as with a clean jump from no failures to all.

    Examples
    --------
    >>> from seisrel_core.reliability import fit_fragility
    >>> curve = fit_fragility(intensity=[2, 4, 8], failures=[10, 50, 90], trials=100)
    >>> print(f"{curve.median:.2f} {curve.dispersion:.2f}")
    4.00 0.54
    """
    columns = np.broadcast_arrays(
        np.log(checks.positive("intensity", intensity)),
        checks.at_least("failures", failures, 0),
        checks.positive("trials", trials),
    )
    level, failed, total = (column.ravel() for column in columns)
    survived = checks.at_least("trials less failures", total - failed, 0)
    _require_overlap(level[failed > 0], level[survived > 0])
    centre, spread = level.mean(), level.std()
    intercept, slope = _probit((level - centre) / spread, failed, survived)
    # A slope of round-off size is a flat line, whose median would overflow.
    if slope < 1e-6 or abs(intercept / slope * spread) > 100:
        raise ValueError("no fragility curve fits: failures do not rise with intensity")
    return Fragility(float(np.exp(centre - intercept / slope * spread)), float(spread / slope))


def _require_overlap(failing: Floats, surviving: Floats) -> None:
    """The likelihood has a maximum only if failures and survivals share a range of intensity."""
    if not failing.size:
        cause = "nothing failed; add higher intensities"
    elif not surviving.size:
        cause = "everything failed; add lower intensities"
    elif failing.min() >= surviving.max():
        cause = "no failure lies below a survival, so the dispersion is unknown; add intensities"
    elif failing.max() <= surviving.min():
        cause = "failures do not rise with intensity"
    else:
        return
    raise ValueError(f"no fragility curve fits: {cause}")


def _probit(level: Floats, failed: Floats, survived: Floats) -> Floats:
    """Intercept and slope, by Newton's method on the concave binomial log-likelihood."""
    design = np.column_stack([np.ones_like(level), level])
    # A survival at z counts as a failure at −z.
    design, weight = np.concatenate([design, -design]), np.concatenate([failed, survived])
    design, weight = design[weight > 0], weight[weight > 0] / weight.sum()
    line = np.zeros(2)
    for _ in range(_MAX_ITERATIONS):
        z = design @ line
        log_cdf = log_ndtr(z)
        ratio = np.exp(-(z**2) / 2 - log_cdf) / np.sqrt(2 * np.pi)
        gradient = design.T @ (weight * ratio)
        step = np.linalg.solve((design.T * (weight * ratio * (z + ratio))) @ design, gradient)
        if np.abs(step).max() <= 1e-8 * (1 + np.abs(line).max()):
            return line + step
        while weight @ log_ndtr(design @ (line + step)) < weight @ log_cdf - 1e-12:
            step /= 2
        line += step
    raise ConvergenceError("the fragility fit did not converge")

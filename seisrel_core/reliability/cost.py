"""Expected lifetime cost of earthquake damage, and the knee of a cost curve."""

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats


def expected_loss(
    annual_rates: ArrayLike, costs: ArrayLike, years: float, discount_rate: float = 0.0
) -> Floats:
    """Find the present value of the earthquake damage that is expected in a lifetime.

    The structure is restored after each earthquake, so occurrences are Poisson, and the loss is
    Σ cost × rate × (1 − exp(−r years)) / r.

    Parameters
    ----------
    annual_rates : array_like, shape (states, ...)
        Occurrences a year of each damage state. The states must be exclusive.
    costs : array_like, shape (states,)
        What one occurrence of each state costs, in any currency.
    years : float
        The lifetime (years).
    discount_rate : float
        The continuous yearly discount r, as a ratio.

    Returns
    -------
    ndarray
        The loss in the currency of ``costs``, in the shape of ``annual_rates`` without its first
        axis.

    Examples
    --------
    >>> from seisrel_core.reliability import expected_loss
    >>> print(expected_loss([0.01, 0.001], costs=[10, 200], years=50).round(6))
    15.0
    """
    rates = checks.at_least("annual_rates", annual_rates, 0)
    prices = checks.at_least("costs", costs, 0)
    if prices.ndim != 1 or prices.shape != rates.shape[:1]:
        raise ValueError(
            f"costs must have one value for each state of annual_rates, "
            f"got shapes {prices.shape} and {rates.shape}"
        )
    life = checks.positive("years", years)
    discount = checks.fraction("discount_rate", discount_rate)
    annuity = -np.expm1(-discount * life) / discount if discount else life
    return np.tensordot(prices, rates, axes=1) * annuity


def knee(strength: ArrayLike, cost: ArrayLike) -> float | None:
    """The strength at which the cost lies farthest below the chord between the curve's two ends.

    It does not depend on the scale of either axis, but does on where the curve starts and ends.
    A curve that never dips below its chord has no knee, and gives None.
    """
    x, y = checks.finite("strength", strength), checks.finite("cost", cost)
    if x.ndim != 1 or x.size < 3 or x.shape != y.shape or (np.diff(x) <= 0).any():
        raise ValueError("strength must be at least 3 values in rising order, each with a cost")
    gap = np.interp(x, x[[0, -1]], y[[0, -1]]) - y
    return float(x[gap.argmax()]) if gap.max() > 1e-12 * np.abs(y).max() else None

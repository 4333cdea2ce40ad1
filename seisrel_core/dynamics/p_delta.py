"""P-Δ: gravity on the swayed mass takes θ k u from the restoring force of any hysteresis.

The stability ratio θ is P / (k H) = P δy / (Py H), for a load P at height H. The period, the
damping coefficient, the strength Py, the yield displacement δy and the elastic force in a strength
reduction are all those of the oscillator *without* P-Δ, so switching it on changes no input.
Ductility stays peak over δy. With P-Δ the elastic period is T / √(1 − θ), and the oscillator
resists (1 − θ) Py at yield.

Past the ductility at which the skeleton's net force is zero, gravity alone overturns it. An
oscillator that gets there before the record ends is unstable, and its peak is reported as infinite.
"""

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats


def stability_ratio(load: ArrayLike, stiffness: ArrayLike, height: ArrayLike) -> Floats:
    """Find θ = P / (k H), the share of the lateral stiffness that gravity takes away.

    Parameters
    ----------
    load : array_like
        The vertical load P (N).
    stiffness : array_like
        The lateral stiffness k without P-Δ (N/m).
    height : array_like
        The height H of the load (m).

    Returns
    -------
    ndarray
        θ, in the broadcast shape of the arguments.
    """
    buckling_load = checks.positive("stiffness", stiffness) * checks.positive("height", height)
    return checks.at_least("load", load, 0) / buckling_load


def collapse_ductility(stability: ArrayLike, hardening: ArrayLike = 0.0) -> Floats:
    """Find the ductility past which gravity alone overturns an oscillator.

    There the net force is zero, at (1 − r) / (θ − r).

    Parameters
    ----------
    stability : array_like
        The ratio θ of `stability_ratio`.
    hardening : array_like
        The post-yield over the elastic stiffness, r.

    Returns
    -------
    ndarray
        The ductility, in the broadcast shape of the arguments. It is infinite where r ≥ θ.

    Examples
    --------
    >>> from seisrel_core.dynamics import collapse_ductility, stability_ratio
    >>> theta = stability_ratio(load=8e6, stiffness=2e7, height=10)
    >>> print(theta, collapse_ductility(theta))
    0.04 25.0
    """
    ratio = checks.fraction("hardening", hardening)
    fall = checks.fraction("stability", stability) - ratio
    with np.errstate(divide="ignore", over="ignore"):
        return (1 - ratio) / np.where(fall > 0, fall, 0.0)


def softened(period: ArrayLike, damping: ArrayLike, stability: ArrayLike) -> tuple[Floats, Floats]:
    """The period (s) and damping ratio of small vibrations under P-Δ."""
    root = np.sqrt(1 - checks.fraction("stability", stability))
    ratio = checks.fraction("damping", damping) / root
    if (ratio >= 1).any():
        raise ValueError("stability must be under 1 − damping², or nothing is left to vibrate")
    return checks.positive("period", period) / root, ratio


def marked_unstable(label: str, peaks: Floats, collapse: Floats | float) -> Floats:
    """Peaks, made infinite from `collapse` on. A fall can overflow; nothing else may."""
    fallen = np.isfinite(collapse) & ~(peaks < collapse)
    checks.finite(f"{label}: the response", np.where(fallen, 0.0, peaks))
    return np.where(fallen, np.inf, peaks)

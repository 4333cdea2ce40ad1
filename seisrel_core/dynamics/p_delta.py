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
    """θ, for a vertical load (N) at a height (m) on a lateral stiffness (N/m) without P-Δ."""
    buckling_load = checks.positive("stiffness", stiffness) * checks.positive("height", height)
    return checks.at_least("load", load, 0) / buckling_load


def collapse_ductility(stability: ArrayLike, hardening: ArrayLike = 0.0) -> Floats:
    """Where the net force is zero: (1 − r) / (θ − r), and infinite if hardening r outweighs θ."""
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

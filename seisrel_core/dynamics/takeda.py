"""A Takeda-type oscillator: an elastoplastic skeleton whose stiffness degrades.

It unloads at k μ^−α, where μ is the peak ductility on the side that it leaves. Past zero force it
heads for the peak on the other side, or for the yield point if that side has not yielded. A
reversal before zero force retraces the unloading line. Time stepping is by central difference.
"""

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics import takeda_kernel
from seisrel_core.dynamics.oscillator import elastic_displacement
from seisrel_core.dynamics.p_delta import collapse_ductility, marked_unstable
from seisrel_core.motions.record import Record

UNLOADING_EXPONENT = 0.4
_STEPS_PER_PERIOD = 100


def takeda_ductility(
    record: Record,
    period: float,
    reduction: ArrayLike,
    damping: float = 0.05,
    exponent: float = UNLOADING_EXPONENT,
    stability: float = 0.0,
) -> Floats:
    """Find the ductility that a record demands of Takeda-type oscillators of one period.

    Parameters
    ----------
    record : Record
        The ground motion.
    period : float
        The elastic period (s).
    reduction : array_like
        The record's elastic force over the yield strength.
    damping : float
        The ratio of critical damping.
    exponent : float
        α in the unloading stiffness k μ^−α.
    stability : float
        The P-Δ ratio θ of `stability_ratio`.

    Returns
    -------
    ndarray
        The peak over the yield displacement, in the shape of `reduction`. It is infinite where
        P-Δ makes an oscillator unstable.
    """
    period = checks.single("period", checks.positive("period", period))
    elastic = elastic_displacement(record, period, damping)
    yields = elastic / checks.positive("reduction", reduction)
    stability = checks.single("stability", checks.fraction("stability", stability))
    steps, exponent = takeda_substeps(record, period), checked_exponent(exponent)
    ground, dt, collapse = record.acceleration, record.dt, float(collapse_ductility(stability))
    peaks = takeda_kernel.peaks(
        ground, dt, steps, period, float(damping), exponent, stability, yields.flatten(), collapse
    )
    return marked_unstable(record.label, peaks.reshape(yields.shape), collapse)


def takeda_force(path: ArrayLike, exponent: float = UNLOADING_EXPONENT) -> Floats:
    """Force over yield force along a path of displacement over yield displacement, from rest."""
    return takeda_kernel.forces(checks.finite("path", path).flatten(), checked_exponent(exponent))


def takeda_substeps(record: Record, period: float) -> int:
    """Time steps between two samples."""
    return int(np.ceil(_STEPS_PER_PERIOD * record.dt / period))


def checked_exponent(exponent: float) -> float:
    return checks.single("exponent", checks.fraction("exponent", exponent))

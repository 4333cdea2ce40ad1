"""Bilinear oscillators under one record, per unit mass.

Hardening is kinematic, the viscous damping coefficient is constant, and the oscillator starts at
rest and is followed to the record's last sample. Oscillator properties broadcast together.
`stability` is the ratio θ of `p_delta`, and an unstable oscillator's peak is infinite.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics import bilinear_kernel
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.dynamics.linear_kernel import linear_peaks
from seisrel_core.dynamics.p_delta import collapse_ductility, marked_unstable, softened
from seisrel_core.dynamics.strength_trials import peaks_at_period
from seisrel_core.motions.record import Record

STEPS_PER_PERIOD = 50
_FEWEST_STEPS_PER_PERIOD = 4  # The scheme is explicit, and means nothing with fewer.
_SHORTEST_PERIOD_IN_STEPS = 0.01
_LONGEST_PERIOD = 1e4
_MOST_STEPS = 1e8  # Their loads are held in memory.
# The columns of the kernel's table. The last is the displacement at which P-Δ overturns it.
_PERIOD, _YIELD_DISPLACEMENT, _DAMPING, _HARDENING, _COLLAPSE = range(5)


@dataclass(frozen=True)
class History:
    """The response at the record's samples, as [*oscillators, sample]."""

    time: Floats  # s
    displacement: Floats  # m, relative to the ground
    restoring_force: Floats  # per unit mass, m/s²


def peak_displacement(
    record: Record,
    period: ArrayLike,
    yield_strength: ArrayLike,
    damping: ArrayLike = 0.05,
    hardening: ArrayLike = 0.0,
    *,
    substeps: int | None = None,
    stability: ArrayLike = 0.0,
) -> Floats:
    """Find the peak displacement of bilinear oscillators under a record.

    Hardening is kinematic, and the viscous damping coefficient is constant. An oscillator starts
    at rest, and is followed to the record's last sample.

    Parameters
    ----------
    record : Record
        The ground motion.
    period : array_like
        The elastic period (s).
    yield_strength : array_like
        The yield force per unit mass (m/s²).
    damping : array_like
        The ratio of critical damping.
    hardening : array_like
        The post-yield over the elastic stiffness.
    substeps : int, optional
        Steps between two samples. By default there are at least 50 steps a period.
    stability : array_like
        The P-Δ ratio θ of `stability_ratio`.

    Returns
    -------
    ndarray
        The largest absolute displacement relative to the ground (m), in the broadcast shape of
        the oscillators' properties. It is infinite where P-Δ makes an oscillator unstable.

    Examples
    --------
    A sudden, constant load moves an undamped elastic oscillator twice as far as a slow one.

    >>> import numpy as np
    >>> from seisrel_core import Record
    >>> from seisrel_core.dynamics import peak_displacement
    >>> step = Record(np.ones(200), dt=0.01)
    >>> peak = peak_displacement(step, period=1.0, yield_strength=10.0, damping=0.0)
    >>> static = 1 / (2 * np.pi) ** 2
    >>> print(f"{peak / static:.2f}")
    2.00
    """
    shape, table = _oscillators(record, period, yield_strength, damping, hardening, stability)
    result = np.empty(len(table))
    for steps, rows in _by_substeps(record, table, substeps):
        result[rows] = _peaks(record, steps, table[rows])
    return marked_unstable(record.label, result, table[:, _COLLAPSE]).reshape(shape)


def response_history(
    record: Record,
    period: ArrayLike,
    yield_strength: ArrayLike,
    damping: ArrayLike = 0.05,
    hardening: ArrayLike = 0.0,
    *,
    substeps: int | None = None,
    stability: ArrayLike = 0.0,
) -> History:
    """Find the whole response of the oscillators of `peak_displacement`.

    Parameters
    ----------
    record : Record
        The ground motion.
    period : array_like
        The elastic period (s).
    yield_strength : array_like
        The yield force per unit mass (m/s²).
    damping : array_like
        The ratio of critical damping.
    hardening : array_like
        The post-yield over the elastic stiffness.
    substeps : int, optional
        Steps between two samples. By default there are at least 50 steps a period.
    stability : array_like
        The P-Δ ratio θ of `stability_ratio`.

    Returns
    -------
    History
        ``time`` (s) has shape (samples,). ``displacement`` (m) and ``restoring_force`` (per unit
        mass, m/s²) have the broadcast shape of the properties, and then the samples. The force is
        net of P-Δ. From the sample at which an oscillator is unstable, its displacement is
        infinite and its force zero.
    """
    shape, table = _oscillators(record, period, yield_strength, damping, hardening, stability)
    states = np.empty((2, len(table), record.acceleration.size))
    for steps, rows in _by_substeps(record, table, substeps):
        states[:, rows] = bilinear_kernel.histories(
            record.acceleration, record.dt, steps, table[rows]
        )
    unchecked, _ = states  # The displacement, which may have overflowed after a fall.
    fallen = np.logical_or.accumulate(np.abs(unchecked) >= table[:, _COLLAPSE, None], axis=1)
    fallen &= np.isfinite(table[:, _COLLAPSE, None])
    heading = np.take_along_axis(unchecked, fallen.argmax(axis=1, keepdims=True), axis=1)
    states[:, fallen] = 0.0
    displacement, elastic_part = checks.finite(f"{record.label}: the response", states)
    stiffness = (2 * np.pi / table[:, _PERIOD, None]) ** 2
    ratio = table[:, _HARDENING, None]
    force = stiffness * (ratio * displacement + (1 - ratio) * elastic_part)
    displacement = np.where(fallen, np.copysign(np.inf, heading), displacement)
    full = (*shape, record.acceleration.size)
    return History(record.time, displacement.reshape(full), force.reshape(full))


def elastic_displacement(record: Record, period: ArrayLike, damping: float = 0.05) -> Floats:
    """Exact peak displacement (m) of a linear oscillator, peaks between samples included."""
    periods = checked_periods(record, period)
    damping = checks.single("damping", checks.fraction("damping", damping))
    peaks = linear_peaks(record.acceleration, record.dt, periods.flatten(), damping)
    return checks.positive(f"{record.label}: the elastic response", peaks.reshape(periods.shape))


def ductility_demand(
    record: Record,
    period: ArrayLike,
    reduction: ArrayLike,
    damping: float = 0.05,
    hardening: ArrayLike = 0.0,
    stability: ArrayLike = 0.0,
) -> Floats:
    """Find the ductility that a record demands of oscillators weaker than its elastic force.

    Parameters
    ----------
    record : Record
        The ground motion.
    period : array_like
        The elastic period (s).
    reduction : array_like
        The record's elastic force over the yield strength.
    damping : float
        The ratio of critical damping.
    hardening : array_like
        The post-yield over the elastic stiffness.
    stability : array_like
        The P-Δ ratio θ of `stability_ratio`.

    Returns
    -------
    ndarray
        The peak over the yield displacement, in the broadcast shape of the arguments. It is
        infinite where P-Δ makes an oscillator unstable.
    """
    periods = checks.positive("period", period)
    distinct, places = np.unique(periods, return_inverse=True)
    elastic = elastic_displacement(record, distinct, damping)[places].reshape(periods.shape)
    yield_displacement = elastic / checks.positive("reduction", reduction)
    strength = yield_displacement * (2 * np.pi / periods) ** 2
    peak = peak_displacement(record, periods, strength, damping, hardening, stability=stability)
    return peak / yield_displacement


def substep_counts(record: Record, periods: Floats, substeps: int | None) -> NDArray[np.int64]:
    """Steps between samples. They follow from each period alone, not from its neighbours."""
    if substeps is None:
        counts = np.ceil(STEPS_PER_PERIOD * record.dt / periods * (1 - 1e-9)).astype(np.int64)
    else:
        counts = np.full(periods.shape, checks.count("substeps", substeps), dtype=np.int64)
        if np.any(periods * counts < _FEWEST_STEPS_PER_PERIOD * record.dt):
            raise ValueError(f"substeps={substeps} is too few for period {periods.min():g} s")
    if np.any(counts * record.acceleration.size > _MOST_STEPS):
        raise ValueError(
            f"{record.label}: period {periods.min():g} s takes over {_MOST_STEPS:.0e} time steps; "
            "use a longer period or a shorter record"
        )
    return counts


def _peaks(record: Record, steps: int, table: Floats) -> Floats:
    shared = table[:, [_PERIOD, _DAMPING, _HARDENING]]
    if len(table) <= WIDTH or (shared != shared[0]).any():
        return bilinear_kernel.peaks(record.acceleration, record.dt, steps, table)
    period, damping, hardening = shared[0]
    order = np.argsort(table[:, _YIELD_DISPLACEMENT])
    yields = table[order, _YIELD_DISPLACEMENT]
    result = np.empty(len(table))
    result[order] = peaks_at_period(
        record.acceleration, record.dt, steps, period, damping, hardening, yields
    )
    return result


def checked_periods(record: Record, period: ArrayLike) -> Floats:
    if not isinstance(record, Record):
        raise TypeError(f"record must be one Record, got {type(record).__name__}")
    if not record.acceleration.any():
        raise ValueError(f"{record.label}: the acceleration is all zero")
    shortest = _SHORTEST_PERIOD_IN_STEPS * record.dt
    return checks.within("period (s)", checks.positive("period", period), shortest, _LONGEST_PERIOD)


def _oscillators(
    record: Record,
    period: ArrayLike,
    strength: ArrayLike,
    damping: ArrayLike,
    hardening: ArrayLike,
    stability: ArrayLike,
) -> tuple[tuple[int, ...], Floats]:
    """The broadcast shape, and the kernel's rows of (period, uy, damping, hardening, collapse).

    With P-Δ an oscillator is still bilinear, with a longer period and less hardening.
    """
    periods = checked_periods(record, period)
    yields = checks.positive("yield_strength", strength) * (periods / (2 * np.pi)) ** 2
    theta, ratio = checks.fraction("stability", stability), checks.fraction("hardening", hardening)
    longer, damped = softened(periods, damping, theta)
    collapse = yields * collapse_ductility(theta, ratio)
    columns = np.broadcast_arrays(longer, yields, damped, (ratio - theta) / (1 - theta), collapse)
    return columns[0].shape, np.stack([column.ravel() for column in columns], axis=1)


def _by_substeps(
    record: Record, table: Floats, substeps: int | None
) -> Iterator[tuple[int, NDArray[np.bool_]]]:
    counts = substep_counts(record, table[:, _PERIOD], substeps)
    return ((int(steps), counts == steps) for steps in np.unique(counts))

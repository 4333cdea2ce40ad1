"""Elastic and constant-ductility response spectra."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import ConvergenceError, Floats
from seisrel_core.dynamics.linear_kernel import linear_peaks
from seisrel_core.dynamics.oscillator import checked_periods, elastic_displacement, substep_counts
from seisrel_core.dynamics.strength_search import LARGEST_REDUCTION, reductions
from seisrel_core.motions.record import Record
from seisrel_core.parallel.threads import share_out


@dataclass(frozen=True)
class ElasticSpectrum:
    periods: Floats  # s
    displacement: Floats  # m

    @property
    def pseudo_acceleration(self) -> Floats:
        """Peak spring force per unit mass (m/s²)."""
        return (2 * np.pi / self.periods) ** 2 * self.displacement


@dataclass(frozen=True)
class DuctilitySpectrum:
    elastic: ElasticSpectrum
    ductilities: Floats
    strength_reduction: Floats  # [period, ductility]: elastic force over yield strength

    @property
    def yield_strength(self) -> Floats:
        """Yield force per unit mass (m/s²), as [period, ductility]."""
        return self.elastic.pseudo_acceleration[:, None] / self.strength_reduction


def elastic_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> ElasticSpectrum:
    """Find the peak response of linear oscillators to a record.

    It is exact for a motion that is linear between samples, and includes peaks between them.

    Parameters
    ----------
    record : Record
        The ground motion.
    periods : float or array_like of shape (periods,)
        Elastic periods (s).
    damping : float
        The ratio of critical damping.

    Returns
    -------
    ElasticSpectrum
        ``periods`` (s), ``displacement`` (m) and ``pseudo_acceleration`` (m/s²), each of shape
        (periods,).

    Examples
    --------
    Without damping, a sudden and constant acceleration is doubled at every period.

    >>> import numpy as np
    >>> from seisrel_core import Record
    >>> from seisrel_core.dynamics import elastic_spectrum
    >>> step = Record(np.ones(200), dt=0.01)
    >>> elastic_spectrum(step, [0.2, 1.0], damping=0.0).pseudo_acceleration.round(3)
    array([2., 2.])
    """
    periods = _row("periods", checks.positive("periods", periods))
    return ElasticSpectrum(periods, elastic_displacement(record, periods, damping))


def ductility_spectrum(
    record: Record,
    periods: ArrayLike,
    ductilities: ArrayLike,
    damping: float = 0.05,
    hardening: float = 0.0,
    *,
    substeps: int | None = None,
) -> DuctilitySpectrum:
    """Find the largest strength at which a bilinear oscillator reaches each ductility.

    Parameters
    ----------
    record : Record
        The ground motion.
    periods : float or array_like of shape (periods,)
        Elastic periods (s).
    ductilities : float or array_like of shape (ductilities,)
        Target ratios of peak to yield displacement, each at least 1.
    damping : float
        The ratio of critical damping.
    hardening : float
        The post-yield over the elastic stiffness.
    substeps : int, optional
        Steps between two samples. By default there are at least 50 steps a period.

    Returns
    -------
    DuctilitySpectrum
        ``yield_strength`` (per unit mass, m/s²) and ``strength_reduction`` (the elastic force
        over it) have shape (periods, ductilities). ``elastic`` is the `ElasticSpectrum`.

    Raises
    ------
    ConvergenceError
        If no strength in the range of the search reaches a ductility.
    """
    periods = _row("periods", checked_periods(record, checks.positive("periods", periods)))
    targets = _row("ductilities", checks.at_least("ductilities", ductilities, 1))
    damping = checks.single("damping", checks.fraction("damping", damping))
    hardening = checks.single("hardening", checks.fraction("hardening", hardening))
    steps, log_targets = substep_counts(record, periods, substeps), np.log(targets)
    ground, dt = record.acceleration, record.dt
    displacement, result = np.empty(periods.size), np.empty((periods.size, targets.size))

    def search(share: slice) -> None:
        own, own_steps = periods[share].copy(), steps[share].copy()
        displacement[share] = peaks = linear_peaks(ground, dt, own, damping)
        result[share] = reductions(
            ground, dt, own, peaks, own_steps, log_targets, damping, hardening
        )

    share_out(search, periods.size)
    checks.positive(f"{record.label}: the elastic response", displacement)
    if not np.isfinite(result).all():
        row, column = np.argwhere(~np.isfinite(result))[0]
        raise ConvergenceError(
            f"{record.label}: no strength down to 1/{LARGEST_REDUCTION:g} of the elastic force "
            f"reaches ductility {targets[column]:g} at period {periods[row]:g} s"
        )
    return DuctilitySpectrum(ElasticSpectrum(periods, displacement), targets, result)


def strength_reduction(
    record: Record, periods: ArrayLike, ductilities: ArrayLike, damping: float = 0.05
) -> Floats:
    """Find how far below the elastic force a strength may be, for each period and ductility.

    This is the elastic force over the largest elastoplastic strength that reaches the ductility
    (Adachi & Unjoh, section 4). For hardening, or the strengths, use `ductility_spectrum`.

    Parameters
    ----------
    record : Record
        The ground motion.
    periods : float or array_like of shape (periods,)
        Elastic periods (s).
    ductilities : float or array_like of shape (ductilities,)
        Target ratios of peak to yield displacement, each at least 1.
    damping : float
        The ratio of critical damping.

    Returns
    -------
    ndarray, shape (periods, ductilities)
        The strength reduction factors.

    Examples
    --------
    Under a sudden, constant load and no damping, the factor is 2 − 1/μ at a ductility of μ.

    >>> import numpy as np
    >>> from seisrel_core import Record, strength_reduction
    >>> step = Record(np.ones(500), dt=0.01)
    >>> strength_reduction(step, periods=[1.0], ductilities=[2, 5], damping=0.0).round(1)
    array([[1.5, 1.8]])
    """
    return ductility_spectrum(record, periods, ductilities, damping).strength_reduction


def equal_energy_reduction(ductility: ArrayLike) -> Floats:
    """Elastic force over yield strength under the equal-energy rule (Adachi & Unjoh, eq. 1)."""
    return np.sqrt(2 * checks.at_least("ductility", ductility, 1) - 1)


def equal_energy_ductility(reduction: ArrayLike) -> Floats:
    """Ductility demand under the equal-energy rule (Adachi & Unjoh, eq. 7); elastic below yield."""
    ratio = checks.positive("reduction", reduction)
    return np.where(ratio > 1, (ratio**2 + 1) / 2, ratio)


def _row(name: str, values: Floats) -> Floats:
    if values.ndim > 1 or values.size == 0:
        raise ValueError(f"{name} must be a number or a non-empty list, got shape {values.shape}")
    return values.flatten()

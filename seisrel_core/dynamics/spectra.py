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
    """Exact peak response of linear oscillators at these periods (s)."""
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
    """The largest strength at which a bilinear oscillator reaches each ductility.

    `hardening` and `substeps` are those of `oscillator.peak_displacement`.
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
    """Elastic force over the largest elastoplastic strength that reaches each ductility.

    Returns [period, ductility] (Adachi & Unjoh, section 4). Periods are in seconds.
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

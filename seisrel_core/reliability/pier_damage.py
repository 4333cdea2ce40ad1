"""The limit states that sampled piers pass under scaled records."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.reliability.demand_curves import RUNGS_PER_LOG_UNIT, DemandCurves
from seisrel_core.reliability.pier_damage_kernel import passed_counts

Passed = NDArray[np.bool_]

# Each mode's limits, from the mildest to the worst.
MODES = {
    "flexure": ("yield", "residual", "ultimate"),
    "shear": ("shear cracking", "shear failure"),
    "overall": ("minor", "major", "failure"),
}


@dataclass(frozen=True, kw_only=True)
class PierTrials:
    """One sampled pier and one record in each trial. Forces are in N.

    `flexibility` is the whole system's over the column's: only the column yields, so its plastic
    ductility is that many times the system's. The shares of the shear capacity may be
    [segment, trial], and the weakest segment then governs.

    `rows` are the trials' rows of `curves`, if those are not `drawn`. Where shear caps the force,
    `yield_force` is that cap, and flexure yields only at `yield_ductility`. Shear also fails past
    `shear_ductility`.
    """

    curves: DemandCurves
    drawn: NDArray[np.intp]
    yield_force: Floats
    residual_ductility: Floats
    ultimate_ductility: Floats
    concrete_shear: Floats
    tie_shear: Floats
    cyclic_shear_factor: float
    flexibility: float | Floats = 1.0
    rows: NDArray[np.intp] | None = None
    yield_ductility: float | Floats = 1.0
    shear_ductility: float | Floats = np.inf

    @property
    def curve_rows(self) -> NDArray[np.intp]:
        return self.drawn if self.rows is None else self.rows

    @property
    def last_limit(self) -> Floats:
        """The system's ductility past which nothing more can happen to each trial."""
        yielding, _residual, ultimate, in_shear = self._system_limits
        limits = np.array([yielding, ultimate, in_shear])
        return np.maximum(np.where(np.isfinite(limits), limits, 0).max(axis=0), 1)

    def ductility(self, elastic_force: ArrayLike) -> Floats:
        """The column's demand, for the peak force `[..., trial]` that it would take if elastic."""
        reduction = checks.positive("elastic_force", elastic_force) / self.yield_force
        system = self.curves.ductility(self.curve_rows, reduction)
        return np.where(system > 1, 1 + self.flexibility * (system - 1), system)

    def passed(self, elastic_force: ArrayLike) -> dict[str, Passed]:
        """Whether each trial passes each limit of MODES. A limit includes the worse ones."""
        ductility = self.ductility(elastic_force)
        yielded = ductility > self.yield_ductility
        ultimate = yielded & (ductility >= self.ultimate_ductility)
        residual = ultimate | (ductility > self.residual_ductility)
        # Yielding caps the shear force, and weakens the concrete that resists it.
        shear = np.minimum(np.asarray(elastic_force) * self._sway_ratio, self.yield_force)
        cracking_yielded, cracking_intact, failure_yielded, failure_intact = self._shear_limits
        sheared = shear > np.where(yielded, failure_yielded, failure_intact)
        sheared = sheared | (ductility > self.shear_ductility)
        cracked = sheared | (shear > np.where(yielded, cracking_yielded, cracking_intact))
        return {
            "yield": yielded,
            "residual": residual,
            "ultimate": ultimate,
            "shear cracking": cracked,
            "shear failure": sheared,
            "minor": yielded | cracked,
            "major": residual | sheared,
            "failure": ultimate | sheared,
        }

    def shares(self, unit_force: Floats, intensities: ArrayLike) -> Floats:
        """The share of each record's trials that `passed` each limit, as [limit, record, level],
        for the elastic forces at an intensity of 1."""
        levels = np.log(np.atleast_1d(checks.positive("intensity", intensities)))
        table, unstable = self.curves.log_ratio, self.curves.unstable
        changes = passed_counts(
            levels,
            np.log(unit_force * self._sway_ratio / self.yield_force),
            self._log_limits,
            self.drawn,
            self.curve_rows,
            table,
            np.zeros(table.shape, bool) if unstable is None else unstable,
            RUNGS_PER_LOG_UNIT,
        )
        return changes.cumsum(axis=-1) / np.bincount(self.drawn)[:, None]

    @property
    def _sway_ratio(self) -> float | Floats:
        return 1.0 if self.curves.sway_ratio is None else self.curves.sway_ratio[self.curve_rows]

    @cached_property
    def _log_limits(self) -> Floats:
        """As `passed_counts` takes them: [trial, field of `Limits`]."""
        shear = self._shear_limits / self.yield_force
        with np.errstate(divide="ignore"):
            return np.log(np.ascontiguousarray(np.vstack([self._system_limits, shear]).T))

    @cached_property
    def _system_limits(self) -> Floats:
        """The system's ductility, as [(yield, residual, ultimate, shear failure), trial]."""
        limits = (
            self.yield_ductility,
            self.residual_ductility,
            self.ultimate_ductility,
            self.shear_ductility,
        )
        column = np.array([np.broadcast_to(limit, self.drawn.shape) for limit in limits])
        return np.where(column > 1, 1 + (column - 1) / self.flexibility, column)

    @cached_property
    def _shear_limits(self) -> Floats:
        """The shear (N) at cracking after and before yielding, then at failure after and before."""
        intact = np.atleast_2d(self.concrete_shear)
        yielded = self.cyclic_shear_factor * intact
        by_segment = yielded, intact, yielded + self.tie_shear, intact + self.tie_shear
        return np.array([limit.min(axis=0) for limit in by_segment])

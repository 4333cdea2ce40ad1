"""The limit states that sampled piers pass under scaled records."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.reliability.demand_curves import DemandCurves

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
    """

    curves: DemandCurves
    drawn: NDArray[np.intp]
    yield_force: Floats
    residual_ductility: Floats
    ultimate_ductility: Floats
    concrete_shear: Floats
    tie_shear: Floats
    cyclic_shear_factor: float
    flexibility: float = 1.0

    def ductility(self, elastic_force: ArrayLike) -> Floats:
        """The column's demand, for the peak force `[..., trial]` that it would take if elastic."""
        reduction = checks.positive("elastic_force", elastic_force) / self.yield_force
        system = self.curves.ductility(self.drawn, reduction)
        return np.where(system > 1, 1 + self.flexibility * (system - 1), system)

    def passed(self, elastic_force: ArrayLike) -> dict[str, Passed]:
        """Whether each trial passes each limit of MODES. A limit includes the worse ones."""
        ductility = self.ductility(elastic_force)
        yielded = ductility > 1
        ultimate = yielded & (ductility >= self.ultimate_ductility)
        residual = ultimate | (ductility > self.residual_ductility)
        # Yielding caps the shear force, and weakens the concrete that resists it.
        shear = np.minimum(elastic_force, self.yield_force)
        cracked, sheared = (shear > np.where(yielded, *limit) for limit in self._shear_limits)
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

    @cached_property
    def _shear_limits(self) -> Floats:
        """[(cracking, failure), (after yielding, before), trial]."""
        intact = np.atleast_2d(self.concrete_shear)
        concrete = np.array([self.cyclic_shear_factor * intact, intact])
        return np.array([concrete.min(axis=1), (concrete + self.tie_shear).min(axis=1)])

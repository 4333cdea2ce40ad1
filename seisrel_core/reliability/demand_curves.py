"""Each record's ductility demand against the strength reduction, tabulated once for many trials."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.motions.record import Record
from seisrel_core.parallel.ensemble import map_records

_REDUCTIONS = np.geomspace(1, 64, 128)


@dataclass(frozen=True)
class DemandCurves:
    """ln(ductility / reduction), as [record, reduction]."""

    log_ratio: Floats

    def ductility(self, drawn: NDArray[np.intp], reduction: ArrayLike) -> Floats:
        """The demand of record `drawn[i]` at `reduction[..., i]`, interpolated on log-log axes.

        Below yield, and past a reduction of 64, it is proportional to the reduction.
        """
        reduction = checks.positive("reduction", reduction)
        last = _REDUCTIONS.size - 1
        place = np.clip(np.log(reduction) * (last / np.log(_REDUCTIONS[-1])), 0, last)
        below = np.minimum(place.astype(np.intp), last - 1)
        left, right = self.log_ratio[drawn, below], self.log_ratio[drawn, below + 1]
        return reduction * np.exp(left + (place - below) * (right - left))


def demand_curves(
    records: Sequence[Record], ductility: Callable[[Record, Floats], Floats]
) -> DemandCurves:
    """`ductility(record, reductions)` runs the time histories of one record."""
    table = np.array(list(map_records(lambda record: ductility(record, _REDUCTIONS), records)))
    log_ratio = np.log(table / _REDUCTIONS)
    log_ratio[:, 0] = 0  # Yield is exactly at a reduction of 1, whatever the time step's error.
    return DemandCurves(log_ratio)

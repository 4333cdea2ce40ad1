"""What a set of records does to an elastoplastic pier, kept so that nothing is run twice."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks, dynamics
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.adachi_unjoh.model import curves
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.dynamics.linear_kernel import linear_peaks
from seisrel_core.dynamics.oscillator import substep_counts
from seisrel_core.dynamics.strength_trials import peaks_at_period
from seisrel_core.motions.record import Record
from seisrel_core.parallel.ensemble import map_records
from seisrel_core.reliability.demand_curves import (
    RUNGS_PER_LOG_UNIT,
    DemandCurves,
    oscillator_demand,
)

Demands = Callable[[float, NDArray[np.intp], Floats], Floats]
_RUNGS = 128  # the columns of `DemandCurves`
_STEPS_IN_AN_OCTAVE = 24


class DemandTables:
    """Each trial's ductility demand, from a period (s), its record's index and its reduction R.

    The demand is interpolated between time histories at strengths 3% apart. One pier's trials span
    few of those strengths, so only those are run, filled out to the kernel's width.
    """

    def __init__(self, records: Sequence[Record], damping: float) -> None:
        self._records = records
        self._damping = checks.single("damping", checks.fraction("damping", damping))
        self._tables: dict[float, Floats] = {}

    def __call__(self, period: float, drawn: NDArray[np.intp], reduction: Floats) -> Floats:
        period = float(period)
        if period not in self._tables:
            checks.positive("period", period)
            self._tables[period] = np.full((len(self._records), _RUNGS), np.nan)
            self._tables[period][:, 0] = 0  # Yield is exactly at R = 1.
        table = self._tables[period]
        first, last = _rung_below(reduction.min()), _rung_below(reduction.max()) + 1
        missing = first + np.flatnonzero(np.isnan(table[0, first : last + 1]))
        if missing.size:
            whole_blocks = WIDTH * math.ceil((missing[-1] - missing[0] + 1) / WIDTH)
            rungs = np.arange(missing[0], min(missing[0] + whole_blocks, _RUNGS))
            table[:, rungs] = self._log_ratios(period, rungs)
        return DemandCurves(table).ductility(drawn, reduction)

    def _log_ratios(self, period: float, rungs: NDArray[np.intp]) -> Floats:
        """The kernels are called directly: checking each record anew would triple the time."""
        reductions, periods = np.exp(rungs / RUNGS_PER_LOG_UNIT), np.array([period])
        one_of_each_step = {record.dt: record for record in self._records}
        steps = {dt: substep_counts(one, periods, None)[0] for dt, one in one_of_each_step.items()}
        rows = []
        for record in self._records:
            ground, dt = record.acceleration, record.dt
            (elastic,) = linear_peaks(ground, dt, periods, self._damping)
            yields = elastic / reductions
            peaks = peaks_at_period(ground, dt, steps[dt], period, self._damping, 0.0, yields)
            rows.append(peaks / elastic)
        return np.log(checks.positive("the peak displacement", rows))


def _rung_below(reduction: float) -> int:
    return min(int(math.log(max(reduction, 1.0)) * RUNGS_PER_LOG_UNIT), _RUNGS - 2)


def reduction_spectra(
    records: Sequence[Record],
    damping: float,
    periods: ArrayLike = curves.PERIODS,
    ductilities: ArrayLike = curves.MAPPED_DUCTILITIES,
) -> Floats:
    """R as [record, period, ductility]."""

    def spectrum(record: Record) -> Floats:
        return dynamics.strength_reduction(record, periods, ductilities, damping)

    return np.array(list(map_records(spectrum, records)))


@dataclass(frozen=True)
class Shaking:
    """`reductions` gives R at a period (s), as [record, one of `DUCTILITIES`]."""

    demands: Demands
    reductions: Callable[[float], Floats]


def exact_shaking(records: Sequence[Record], damping: float) -> Shaking:
    @cache
    def reductions(period: float) -> Floats:
        return reduction_spectra(records, damping, [period], curves.DUCTILITIES)[:, 0]

    return Shaking(DemandTables(records, damping), reductions)


def quick_shaking(records: Sequence[Record], damping: float) -> Shaking:
    """Each period is rounded by up to 1.5%, so that many piers share one table of demands."""

    @cache
    def table(step: int) -> DemandCurves:
        return oscillator_demand(records, 2 ** (step / _STEPS_IN_AN_OCTAVE), damping).curves

    def demands(period: float, drawn: NDArray[np.intp], reduction: Floats) -> Floats:
        return table(round(_STEPS_IN_AN_OCTAVE * math.log2(period))).ductility(drawn, reduction)

    return Shaking(demands, exact_shaking(records, damping).reductions)

"""Each record's ductility demand against the strength reduction, tabulated once for many trials."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics.p_delta import collapse_ductility
from seisrel_core.dynamics.strength_ladder import Hysteresis, strength_ladder
from seisrel_core.dynamics.takeda import UNLOADING_EXPONENT
from seisrel_core.motions.record import Record
from seisrel_core.parallel.ensemble import map_records

_REDUCTIONS = np.geomspace(1, 64, 128)
RUNGS_PER_LOG_UNIT = (_REDUCTIONS.size - 1) / np.log(_REDUCTIONS[-1])
_SURELY_ELASTIC = np.array([1e-3])
_QUICK_STRIDE = 3  # Odd, so that each strength has one nearest among those that are run.


@dataclass(frozen=True)
class DemandCurves:
    """ln(ductility / reduction), as [record, reduction].

    P-Δ multiplies each record's elastic peak by `sway_ratio`. The table is then over reduction ×
    `sway_ratio`, so that it still starts at yield, and `unstable` marks the levels that fell.
    """

    log_ratio: Floats
    sway_ratio: Floats | None = None
    unstable: NDArray[np.bool_] | None = None

    def ductility(self, drawn: NDArray[np.intp], reduction: ArrayLike) -> Floats:
        """The demand of record `drawn[i]` at `reduction[..., i]`, interpolated on log-log axes.

        Below yield, and past a reduction of 64, it is proportional to the reduction. It is
        infinite where the nearest level is unstable, and so exceeds any capacity.
        """
        reduction = checks.positive("reduction", reduction)
        if self.sway_ratio is not None:
            reduction = reduction * self.sway_ratio[drawn]
        last = _REDUCTIONS.size - 1
        place = np.clip(np.log(reduction) * RUNGS_PER_LOG_UNIT, 0, last)
        below = np.minimum(place.astype(np.intp), last - 1)
        # One flat index is several times as quick as a row and a column.
        cell, share = np.asarray(drawn) * _REDUCTIONS.size + below, place - below
        left, right = self.log_ratio.take(cell), self.log_ratio.take(cell + 1)
        ductility = reduction * np.exp(left + share * (right - left))
        if self.unstable is None:
            return ductility
        return np.where(self.unstable.take(cell + (share > 0.5)), np.inf, ductility)


@dataclass(frozen=True)
class OscillatorDemand:
    """What a set of records does to an oscillator. The accelerations leave P-Δ out."""

    curves: DemandCurves
    elastic_acceleration: Floats  # each record's pseudo-acceleration (m/s²) at its damping
    spectral_acceleration: Floats  # the same at 5%, the measure of hazards and design spectra


def demand_curves(
    records: Sequence[Record],
    ductility: Callable[[Record, Floats], Floats],
    stability: float = 0.0,
) -> DemandCurves:
    """`ductility(record, reductions)` runs the time histories of one record.

    If it includes P-Δ, give its `stability` here too.
    """
    stability = checks.single("stability", checks.fraction("stability", stability))

    def run(record: Record) -> tuple[float, Floats]:
        ratio = (ductility(record, _SURELY_ELASTIC) / _SURELY_ELASTIC)[0] if stability else 1.0
        return ratio, ductility(record, _REDUCTIONS / ratio)

    found = list(map_records(run, records))
    ratios = np.array([ratio for ratio, _ in found])
    table = np.array([row for _, row in found])
    if not stability and np.isinf(table).any():
        raise ValueError("a ductility is infinite; with P-Δ, give demand_curves the stability too")
    return _curves(table, ratios, stability)


def oscillator_demand(
    records: Sequence[Record],
    period: ArrayLike,
    damping: float = 0.05,
    hysteresis: Hysteresis = "bilinear",
    exponent: float = UNLOADING_EXPONENT,
    stability: ArrayLike = 0.0,
    ceiling: ArrayLike = np.inf,
    spectral_period: float | None = None,
    quick: bool = False,
) -> OscillatorDemand:
    """Tabulate what each record demands of an oscillator, at strengths down to 1/64 of elastic.

    A table stands for a time history in each of many trials. It has 128 strengths, 3.3% apart.

    Parameters
    ----------
    records : sequence of Record
        The ground motions.
    period : float or array_like, shape (oscillators,)
        The elastic period (s), without P-Δ. With several, the results have a row for each record
        under the first oscillator, then for each under the next.
    damping : float
        The ratio of critical damping.
    hysteresis : {"bilinear", "takeda"}
        Either has an elastoplastic skeleton.
    exponent : float
        Takeda's unloading exponent α.
    stability : float or array_like, shape (oscillators,)
        The P-Δ ratio θ of `stability_ratio`.
    ceiling : float or array_like, shape (oscillators, records)
        The largest ductility that the demand will be compared with. Time is saved above it, where
        a demand is only known to be above it, stable or not.
    spectral_period : float, optional
        That (s) of ``spectral_acceleration``. The default is the first period.
    quick : bool
        Run only every third strength, and step Takeda's rule at least 40 times a period in place
        of 100. That moves a probability by about 1% of its value.

    Returns
    -------
    OscillatorDemand
        ``curves.ductility(drawn, reduction)`` gives the demand of the rows with the indices
        ``drawn``, at elastic forces of ``reduction`` times the strength. ``elastic_acceleration``
        (m/s²) is each row's at `damping`, and ``spectral_acceleration`` each record's at 5%.
    """
    stride = _QUICK_STRIDE if quick else 1
    ladder = strength_ladder(
        records,
        _REDUCTIONS[::stride].copy(),
        period,
        damping,
        hysteresis,
        exponent,
        stability,
        ceiling,
        spectral_period,
        quick,
    )
    periods = np.repeat(np.asarray(period, float), len(records))
    thetas = np.repeat(np.broadcast_to(stability, np.size(period)), len(records))
    return OscillatorDemand(
        curves=_curves(ladder.ductility, ladder.swayed / ladder.elastic, thetas, stride),
        elastic_acceleration=(2 * np.pi / periods) ** 2 * ladder.elastic,
        spectral_acceleration=(2 * np.pi / (spectral_period or periods[0])) ** 2 * ladder.spectral,
    )


def _curves(
    table: Floats, sway_ratio: Floats, stability: ArrayLike, stride: int = 1
) -> DemandCurves:
    """`table` holds the ductility at every `stride` of the reductions. Each row may have its θ."""
    unstable = np.isinf(table)
    # On the way to an unstable level, a curve heads for the ductility at which it fell.
    reached = np.where(unstable, collapse_ductility(stability).reshape(-1, 1), table)
    log_ratio = np.log(reached / _REDUCTIONS[::stride])
    # Yield is exactly at a reduction of 1, whatever the time step's error.
    log_ratio[:, 0], unstable[:, 0] = 0, False
    if stride > 1:
        places = np.minimum(np.arange(_REDUCTIONS.size) / stride, table.shape[1] - 1)
        below = np.minimum(places.astype(np.intp), table.shape[1] - 2)
        left, right = log_ratio.take(below, axis=1), log_ratio.take(below + 1, axis=1)
        log_ratio = left + (places - below) * (right - left)
        unstable = unstable.take(np.rint(places).astype(np.intp), axis=1)
    return (
        DemandCurves(log_ratio, sway_ratio, unstable)
        if np.any(stability)
        else DemandCurves(log_ratio)
    )

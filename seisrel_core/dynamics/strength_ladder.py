"""A few oscillators at ever lower strengths, under each record of a set.

The ladder is climbed a block of lanes at a time. A weaker oscillator can sway less than a stronger
one, but seldom by much. So once a stretch of rungs has passed the ceiling, or is unstable, the
weaker ones are taken to do the same and are not run.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics import takeda_kernel
from seisrel_core.dynamics.bilinear_kernel import step_loads
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.dynamics.linear_kernel import damped_peaks
from seisrel_core.dynamics.oscillator import checked_periods, elastic_displacement, substep_counts
from seisrel_core.dynamics.p_delta import collapse_ductility, marked_unstable, softened
from seisrel_core.dynamics.strength_trials import prepare, trial_peaks
from seisrel_core.dynamics.takeda import checked_exponent, takeda_substeps
from seisrel_core.jit import kernel
from seisrel_core.motions.record import Record
from seisrel_core.parallel.threads import share_out

Hysteresis = Literal["bilinear", "takeda"]

_CONVINCING_STRETCH = 1.45  # its strongest oscillator's strength over that of the next stretch
_QUICK_STEPS_PER_PERIOD = 40
_SPECTRUM_DAMPING = 0.05


@dataclass(frozen=True)
class Ladder:
    """A row for each record under the first oscillator, then for each under the next."""

    ductility: Floats  # [row, rung]; infinite where unstable
    elastic: Floats  # each row's elastic peak (m) without P-Δ
    swayed: Floats  # and with it; rung i yields at swayed / rungs[i]
    spectral: Floats  # each record's elastic peak (m) at the spectral period and 5% damping


def strength_ladder(
    records: Sequence[Record],
    rungs: Floats,
    period: ArrayLike,
    damping: float,
    hysteresis: Hysteresis,
    exponent: float,
    stability: ArrayLike,
    ceiling: ArrayLike,
    spectral_period: float | None = None,
    quick: bool = False,
) -> Ladder:
    """Ductilities at rising `rungs`. The other arguments are those of `oscillator_demand`."""
    if hysteresis not in ("bilinear", "takeda"):
        raise ValueError(f"hysteresis must be 'bilinear' or 'takeda', got {hysteresis!r}")
    if not len(records):
        raise ValueError("records must not be empty")
    periods = checks.positive("period", period).reshape(-1)
    damping = checks.single("damping", checks.fraction("damping", damping))
    thetas = np.broadcast_to(checks.fraction("stability", stability), periods.shape)
    ceilings = np.broadcast_to(np.asarray(ceiling, float), (periods.size, len(records)))
    checks.at_least("ceiling", ceilings[ceilings != np.inf], 1)
    exponent, collapses = checked_exponent(exponent), collapse_ductility(thetas)
    longer, damped = softened(periods, damping, thetas)

    # One pass over a record gives all its elastic responses.
    peaks = _elastic_peaks(
        records,
        np.array([*periods, *longer, spectral_period or periods[0]]),
        np.array([*np.full(periods.size, damping), *damped, _SPECTRUM_DAMPING]),
    )
    elastic, swayed, spectral = np.split(peaks, [periods.size, 2 * periods.size])
    ductility = np.empty((periods.size, len(records), rungs.size))

    def climb(kind: int, row: int) -> Floats:
        record, theta, collapse = records[row], thetas[kind], collapses[kind]
        yields, ceiling = swayed[kind, row] / rungs, ceilings[kind, row]
        if hysteresis == "takeda":
            ground, dt, steps = _takeda_steps(record, periods[kind], quick)
            return _takeda(
                ground,
                dt,
                steps,
                periods[kind],
                damping,
                exponent,
                theta,
                yields,
                ceiling,
                collapse,
            )
        steps = int(substep_counts(record, np.array(longer[kind]), None))
        hardening, enough = -theta / (1 - theta), min(ceiling, collapse)
        ground, dt = record.acceleration, record.dt
        return _bilinear(ground, dt, steps, longer[kind], damped[kind], hardening, yields, enough)

    def work(share: slice) -> None:
        for row in range(len(records))[share]:
            for kind in range(periods.size):
                ductility[kind, row] = climb(kind, row)

    share_out(work, len(records))
    fallen = ~(ductility < collapses[:, None, None])
    # A fall can overflow. Without P-Δ nothing may, and `marked_unstable` names the record.
    for kind, row in np.argwhere(fallen.any(axis=2) & np.isinf(collapses)[:, None]):
        marked_unstable(records[row].label, ductility[kind, row], np.inf)
    ductility[fallen] = np.inf
    return Ladder(ductility.reshape(-1, rungs.size), elastic.ravel(), swayed.ravel(), spectral[0])


def _elastic_peaks(records: Sequence[Record], periods: Floats, dampings: Floats) -> Floats:
    """`elastic_displacement`, as [oscillator, record]."""
    # Checking each record would take longer than its response. Only the longest step can be too
    # long for a period.
    others = [record for record in records if not isinstance(record, Record)]
    checked_periods(others[0] if others else max(records, key=lambda one: one.dt), periods)
    peaks = np.empty((periods.size, len(records)))

    def work(share: slice) -> None:
        for row in range(len(records))[share]:
            record = records[row]
            peaks[:, row] = damped_peaks(record.acceleration, record.dt, periods, dampings)

    share_out(work, len(records))
    for kind, row in np.argwhere(~((peaks > 0) & (peaks < np.inf))):
        elastic_displacement(records[row], periods[kind], dampings[kind])  # It says what is wrong.
    return peaks


def _takeda_steps(record: Record, period: float, quick: bool) -> tuple[Floats, float, int]:
    """The ground's acceleration, the time between its samples (s), and the steps in that time."""
    if not quick:
        return record.acceleration, record.dt, takeda_substeps(record, period)
    samples_in_a_step = period / _QUICK_STEPS_PER_PERIOD / record.dt
    if samples_in_a_step < 2:
        return record.acceleration, record.dt, ceil(1 / samples_in_a_step)
    joined = int(samples_in_a_step)
    return _thinned(record.acceleration, joined), joined * record.dt, 1


@kernel()
def _thinned(ground: Floats, joined: int) -> Floats:
    """One sample for each `joined`. Those between are shared out by nearness, to keep their
    impulse."""
    thinned = np.zeros((ground.size - 1) // joined + 2)
    for step in range(thinned.size - 1):
        for offset in range(min(joined, ground.size - step * joined)):
            impulse, later = ground[step * joined + offset] / joined, offset / joined
            thinned[step] += (1 - later) * impulse
            thinned[step + 1] += later * impulse
    return thinned


@kernel()
def _finished(found: Floats, yields: Floats, first: int, enough: float) -> bool:
    """If the block at `first` ends in a stretch past `enough`, give the rest its last peak."""
    end = min(first + WIDTH, yields.size)
    if end == yields.size:
        return True
    for rung in range(end - 1, first - 1, -1):
        if found[rung] < enough:
            return False
        if yields[rung] > _CONVINCING_STRETCH * yields[end]:
            break
    for rung in range(end, yields.size):
        found[rung] = found[end - 1] * yields[end - 1] / yields[rung]
    return True


@kernel()
def _takeda(
    ground: Floats,
    dt: float,
    substeps: int,
    period: float,
    damping: float,
    exponent: float,
    stability: float,
    yields: Floats,
    ceiling: float,
    collapse: float,
) -> Floats:
    found, enough = np.empty(yields.size), min(ceiling, collapse)
    for first in range(0, yields.size, WIDTH):
        # A curve is interpolated, so the first rung past the ceiling needs its true value.
        stop = enough if first and found[first - 1] >= enough else collapse
        own = yields[first : first + WIDTH]
        peaks = takeda_kernel.peaks(
            ground, dt, substeps, period, damping, exponent, stability, own, stop
        )
        for lane in range(own.size):
            found[first + lane] = peaks[lane]
        if _finished(found, yields, first, enough):
            break
    return found


@kernel()
def _bilinear(
    ground: Floats,
    dt: float,
    substeps: int,
    period: float,
    damping: float,
    hardening: float,
    yields: Floats,
    enough: float,
) -> Floats:
    found, loads = np.empty(yields.size), step_loads(ground, substeps)
    block, guide = prepare(loads, dt / substeps, period, damping, hardening)
    for first in range(0, yields.size, WIDTH):
        own = yields[first : first + WIDTH]
        peaks = trial_peaks(block, guide, loads, own)
        for lane in range(own.size):
            found[first + lane] = peaks[lane] / own[lane]
        if _finished(found, yields, first, enough):
            break
    return found

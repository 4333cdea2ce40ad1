"""One oscillator at ever lower strengths, under each record of a set.

The ladder is climbed a block of lanes at a time. A weaker oscillator can sway less than a stronger
one, but seldom by much. So once a stretch of rungs has passed the ceiling, or is unstable, the
weaker ones are taken to do the same and are not run.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics import takeda_kernel
from seisrel_core.dynamics.bilinear_kernel import step_loads
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.dynamics.linear_kernel import linear_peaks
from seisrel_core.dynamics.oscillator import checked_periods, elastic_displacement, substep_counts
from seisrel_core.dynamics.p_delta import collapse_ductility, marked_unstable, softened
from seisrel_core.dynamics.strength_trials import prepare, trial_peaks
from seisrel_core.dynamics.takeda import checked_exponent, takeda_substeps
from seisrel_core.jit import kernel
from seisrel_core.motions.record import Record
from seisrel_core.parallel.threads import share_out

Hysteresis = Literal["bilinear", "takeda"]

_CONVINCING_STRETCH = 1.45  # its strongest oscillator's strength over that of the next stretch


@dataclass(frozen=True)
class Ladder:
    ductility: Floats  # [record, rung]; infinite where unstable
    elastic: Floats  # each record's elastic peak (m) without P-Δ
    swayed: Floats  # and with it; rung i yields at swayed / rungs[i]


def strength_ladder(
    records: Sequence[Record],
    rungs: Floats,
    period: float,
    damping: float,
    hysteresis: Hysteresis,
    exponent: float,
    stability: float,
    ceiling: ArrayLike,
) -> Ladder:
    """Ductilities at rising `rungs`. Those above `ceiling` are only known to be above it.

    The rungs are in equal ratios. `ceiling` is one number, or one for each record.
    """
    if hysteresis not in ("bilinear", "takeda"):
        raise ValueError(f"hysteresis must be 'bilinear' or 'takeda', got {hysteresis!r}")
    if not len(records):
        raise ValueError("records must not be empty")
    period = checks.single("period", checks.positive("period", period))
    damping = checks.single("damping", checks.fraction("damping", damping))
    theta = checks.single("stability", checks.fraction("stability", stability))
    ceilings = np.broadcast_to(np.asarray(ceiling, float), len(records))
    checks.at_least("ceiling", ceilings[ceilings != np.inf], 1)
    exponent, collapse = checked_exponent(exponent), float(collapse_ductility(theta))
    longer, damped = map(float, softened(period, damping, theta))
    _check_records(records, np.array([period, longer]))
    ductility = np.empty((len(records), rungs.size))
    elastic, swayed = np.empty(len(records)), np.empty(len(records))

    def climb(record: Record, yields: Floats, ceiling: float) -> Floats:
        ground, dt = record.acceleration, record.dt
        if hysteresis == "takeda":
            steps = takeda_substeps(record, period)
            return _takeda(
                ground, dt, steps, period, damping, exponent, theta, yields, ceiling, collapse
            )
        steps = int(substep_counts(record, np.array(longer), None))
        hardening = -theta / (1 - theta)
        return _bilinear(
            ground, dt, steps, longer, damped, hardening, yields, min(ceiling, collapse)
        )

    def work(share: slice) -> None:
        for row in range(len(records))[share]:
            record = records[row]
            elastic[row] = _elastic_peak(record, period, damping)
            swayed[row] = _elastic_peak(record, longer, damped) if theta else elastic[row]
            ductility[row] = climb(record, swayed[row] / rungs, ceilings[row])

    share_out(work, len(records))
    for row in np.flatnonzero(~(ductility < collapse).all(axis=1)):
        ductility[row] = marked_unstable(records[row].label, ductility[row], collapse)
    return Ladder(ductility, elastic, swayed)


def _check_records(records: Sequence[Record], periods: Floats) -> None:
    """Only the longest step can be too long for a period. Checking each record would take longer
    than its elastic response."""
    others = [record for record in records if not isinstance(record, Record)]
    checked_periods(others[0] if others else max(records, key=lambda one: one.dt), periods)


def _elastic_peak(record: Record, period: float, damping: float) -> float:
    """`elastic_displacement`, for arguments that are already checked."""
    (peak,) = linear_peaks(record.acceleration, record.dt, np.array([period]), damping)
    if not 0 < peak < np.inf:
        return float(elastic_displacement(record, period, damping))  # It says what is wrong.
    return peak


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

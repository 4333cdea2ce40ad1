"""One oscillator at ever lower strengths, under each record of a set.

The ladder is climbed a block of lanes at a time. Once a whole block has passed the ceiling, or is
unstable, the weaker ones are taken to do the same and are not run.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics import takeda_kernel
from seisrel_core.dynamics.bilinear_kernel import step_loads
from seisrel_core.dynamics.lanes import WIDTH
from seisrel_core.dynamics.oscillator import elastic_displacement, substep_counts
from seisrel_core.dynamics.p_delta import collapse_ductility, marked_unstable, softened
from seisrel_core.dynamics.strength_trials import prepare, trial_peaks
from seisrel_core.dynamics.takeda import checked_exponent, takeda_substeps
from seisrel_core.jit import kernel
from seisrel_core.motions.record import Record
from seisrel_core.parallel.threads import share_out

Hysteresis = Literal["bilinear", "takeda"]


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
    ceiling: float,
) -> Ladder:
    """Ductilities at rising `rungs`. Those above `ceiling` are only known to be above it."""
    if hysteresis not in ("bilinear", "takeda"):
        raise ValueError(f"hysteresis must be 'bilinear' or 'takeda', got {hysteresis!r}")
    if not len(records):
        raise ValueError("records must not be empty")
    period = checks.single("period", checks.positive("period", period))
    damping = checks.single("damping", checks.fraction("damping", damping))
    theta = checks.single("stability", checks.fraction("stability", stability))
    if ceiling != np.inf:
        ceiling = checks.single("ceiling", checks.at_least("ceiling", ceiling, 1))
    exponent, collapse = checked_exponent(exponent), float(collapse_ductility(theta))
    longer, damped = map(float, softened(period, damping, theta))
    ladder = Ladder(
        ductility=np.empty((len(records), rungs.size)),
        elastic=np.empty(len(records)),
        swayed=np.empty(len(records)),
    )

    def climb(record: Record, yields: Floats) -> Floats:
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
            ladder.elastic[row] = peak = elastic_displacement(record, period, damping)
            ladder.swayed[row] = elastic_displacement(record, longer, damped) if theta else peak
            found = climb(record, ladder.swayed[row] / rungs)
            ladder.ductility[row] = marked_unstable(record.label, found, collapse)

    share_out(work, len(records))
    return ladder


@kernel()
def _finished(found: Floats, yields: Floats, first: int, enough: float) -> bool:
    """If the block at `first` is all past `enough`, give the rest its last peak displacement."""
    end = min(first + WIDTH, yields.size)
    for rung in range(first, end):
        if found[rung] < enough:
            return False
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

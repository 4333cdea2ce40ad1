"""One pier's Takeda demand curves and elastic responses under the 100 default records.

The probability is that of a lognormal ductility capacity being passed, with each record at several
hundred strengths. It is compared with the full curves' and with that of a time history for each.
"""

import sys
import time
from functools import partial

import numpy as np

from benchmarks.timing import best_times
from seisrel_core.checks import Floats
from seisrel_core.dynamics.takeda import takeda_ductility
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record
from seisrel_core.reliability.demand_curves import demand_curves, oscillator_demand

TARGET = 0.12  # CPU s
CASES = [(0.3, 0.0), (0.6, 0.0), (0.6, 0.03), (1.5, 0.1)]  # period (s), stability ratio
MEDIAN_REDUCTIONS, TRIALS = np.array([2.0, 3.0, 5.0, 8.0]), 60
TOLERANCE = 0.003


def histories(period: float, theta: float, record: Record, reductions: Floats) -> Floats:
    return takeda_ductility(record, period, reductions, stability=theta)


def main() -> int:
    records, rng = default_records(), np.random.default_rng(0)
    drawn = np.arange(len(records))
    reductions = MEDIAN_REDUCTIONS[:, None, None] * rng.lognormal(0, 0.15, (TRIALS, drawn.size))
    capacities = rng.lognormal(np.log(6), 0.35, (TRIALS, drawn.size))
    ceiling, worst = capacities.max(), 0.0
    print(f"Capacities have a median of 6; the largest, {ceiling:.0f}, is the ceiling")
    for period, theta in CASES:
        run = partial(histories, period, theta)
        fast = partial(
            oscillator_demand,
            records,
            period,
            0.05,
            "takeda",
            stability=theta,
            ceiling=ceiling,
            quick=True,
        )
        full = partial(demand_curves, records, run, theta)
        times = best_times(fast, full, seconds=0, clock=time.process_time)
        demands = [
            fast().curves.ductility(drawn, reductions),
            full().ductility(drawn, reductions),
            np.stack([run(records[i], reductions[..., i]) for i in drawn], axis=-1),
        ]
        ours, *others = (np.array(demands) >= capacities).mean(axis=(2, 3))
        by_curves, by_histories = np.abs(others - ours).max(axis=1)
        worst = max(worst, by_curves, by_histories)
        print(
            f"T = {period} s, θ = {theta:g}: {times[0]:.3f} CPU s, {times[0] / TARGET:.2f} of the "
            f"target {TARGET} s; {times[1] / times[0]:.1f} times as fast as demand_curves.\n"
            f"  Probabilities of {ours.min():.1%} to {ours.max():.1%} differ by at most "
            f"{100 * by_curves:.2f} points from its, and {100 * by_histories:.2f} from time "
            f"histories (allowed {100 * TOLERANCE:g})"
        )
    return int(worst > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())

"""Spectrum matching against reqpy-M, at an equal misfit.

The target is the JRA Type II spectrum on ground II. The peer runs first, and ours must then reach
both its largest and its root-mean-square misfit, or 10% if that is less. One exact spectrum
measures both. The peer's time is also given for 5 iterations, where it has done less.
"""

import logging
import sys
import time
from functools import partial

import numpy as np
from reqpy_M import generate_single_component_compatible_record

from benchmarks.motion import nishi_akashi
from benchmarks.timing import best_times
from seisrel_core import jra1996
from seisrel_core.checks import Floats
from seisrel_core.dynamics.matching import match_records, match_spectrum
from seisrel_core.dynamics.spectra import elastic_spectrum
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record
from seisrel_core.units import GRAVITY

SHORTEST, LONGEST, TOLERANCE = 0.1, 5.0, 0.1
PEER_ITERATIONS = (5, 30)  # The latter is its default.


def target(periods: Floats) -> Floats:
    return GRAVITY * jra1996.standard_coefficient(periods, "II", "II")


def misfits(record: Record) -> tuple[float, float]:
    """The largest, and the root mean square."""
    periods = np.geomspace(SHORTEST, LONGEST, 1000)
    errors = elastic_spectrum(record, periods).pseudo_acceleration / target(periods) - 1
    return np.abs(errors).max(), np.sqrt(np.mean(errors**2))


def peer(record: Record, iterations: int) -> Record:
    periods = np.geomspace(0.01, 20, 400)
    found = generate_single_component_compatible_record(
        record.acceleration / GRAVITY,
        1 / record.dt,
        periods,
        target(periods) / GRAVITY,
        T1PSA=SHORTEST,
        T2PSA=LONGEST,
        nit=iterations,
    )
    return Record(found["sc"] * GRAVITY, record.dt)


def compare(record: Record, iterations: int) -> bool:
    start = time.process_time()
    theirs = peer(record, iterations)
    peer_time, goal = time.process_time() - start, misfits(theirs)
    for tolerance in min(goal[0], TOLERANCE) * 0.8 ** np.arange(6):
        ours = partial(match_spectrum, record, target, SHORTEST, LONGEST, tolerance=tolerance)
        reached = misfits(ours().record)
        if equal := all(np.less_equal(reached, goal)):
            break
    (own_time,) = best_times(ours, seconds=0, clock=time.process_time)
    print(
        f"{record.component}, {iterations} iterations: {peer_time / own_time:.0f} times as fast "
        f"(target 10). Ours {1e3 * own_time:.0f} ms, misfit {reached[0]:.1%} (rms {reached[1]:.1%})"
        f"; reqpy-M {1e3 * peer_time:.0f} ms, {goal[0]:.1%} ({goal[1]:.1%})"
    )
    return equal


def main() -> int:
    logging.disable(logging.WARNING)
    peer(nishi_akashi(), 1)  # It compiles.
    records = [nishi_akashi(), default_records()[0]]
    equal = [compare(record, iterations) for record in records for iterations in PEER_ITERATIONS]
    start = time.process_time()
    matches = match_records(default_records(), target, SHORTEST, LONGEST)
    seconds, worst = time.process_time() - start, max(misfits(each.record)[0] for each in matches)
    peaks = [each.record.pga / GRAVITY for each in matches]
    print(
        f"All {len(matches)} default records: {seconds:.1f} CPU s; largest misfit {worst:.1%} "
        f"(allowed {TOLERANCE:.0%}); peaks of {min(peaks):.2f} to {max(peaks):.2f} g"
    )
    return int(worst > TOLERANCE or not all(equal))


if __name__ == "__main__":
    sys.exit(main())

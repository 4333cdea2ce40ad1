"""The elastic spectrum at 100 periods on one core, against gmspy and eqsig.

The peers look for the peak at the samples only, and are timed so. The reference is gmspy's exact
recurrence on the same motion at 40 times as many samples.
"""

import sys

import numpy as np
from eqsig.sdof import pseudo_response_spectra
from gmspy import elas_resp_spec

from benchmarks.motion import nishi_akashi, refined
from benchmarks.timing import best_times
from seisrel_core.dynamics.spectra import elastic_spectrum

PERIODS, DAMPING = np.geomspace(0.05, 10, 100), 0.05
REFINEMENT, TOLERANCE = 40, 0.001


def main() -> int:
    record = nishi_akashi()
    ground, dt = record.acceleration.copy(), record.dt
    runs = {
        "ours": lambda: elastic_spectrum(record, PERIODS, DAMPING).displacement,
        "gmspy": lambda: elas_resp_spec(dt, ground, PERIODS, DAMPING)[:, 4],
        "eqsig": lambda: pseudo_response_spectra(ground, dt, PERIODS, DAMPING)[0],
    }
    fine = refined(record, REFINEMENT)
    reference = elas_resp_spec(dt / REFINEMENT, fine, PERIODS, DAMPING)[:, 4]
    errors = [np.abs(run() / reference - 1).max() for run in runs.values()]
    times = best_times(*runs.values())
    print(f"{min(times[1:]) / times[0]:.1f} times as fast as the faster peer (target 5)")
    for name, time, error in zip(runs, times, errors, strict=True):
        print(f"  {name}: {1e3 * time:.2f} ms, largest error {error:.3%}")
    return bool(errors[0] > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())

"""The 18 × 4 constant-ductility spectrum, against gmspy on the same record at the same step.

The reference owes nothing to our kernel: gmspy's integrator at an eighth of the step, on a 1% grid
of strengths from the elastic force down.
"""

import sys
from collections.abc import Callable
from unittest.mock import patch

import numba
import numpy as np
from gmspy import const_duct_spec
from gmspy._const_duct_spec import sdf_response

from benchmarks.motion import nishi_akashi, refined
from benchmarks.timing import best_times
from seisrel_core.checks import Floats
from seisrel_core.dynamics.spectra import ductility_spectrum
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record
from seisrel_core.parallel.ensemble import map_records

PERIODS, DUCTILITIES = np.logspace(-1, 0.7, 18), (2.0, 4.0, 6.0, 8.0)
REFINEMENT = 8


def ours(record: Record, substeps: int | None = 1) -> Floats:
    return ductility_spectrum(record, PERIODS, DUCTILITIES, substeps=substeps).strength_reduction


def peer(record: Record) -> Floats:
    spectra = [
        const_duct_spec(record.dt, record.acceleration, PERIODS, harden_ratio=0.0, mu=ductility)
        for ductility in DUCTILITIES
    ]
    return np.array(spectra)[:, :, 4].T


def reference_row(ground: Floats, step: float, period: float) -> list[float]:
    stiffness = (2 * np.pi / period) ** 2

    def peak(yielding: float) -> float:
        return sdf_response(1.0, 0.05, stiffness, stiffness * yielding, 0.0, ground, step)[0]

    elastic, reductions, demands = peak(1e9), [1.0], [1.0]
    while demands[-1] < max(DUCTILITIES):
        reductions.append(1.01 * reductions[-1])
        demands.append(peak(elastic / reductions[-1]) * reductions[-1] / elastic)
    firsts = (int(np.argmax(np.array(demands) >= target)) for target in DUCTILITIES)
    return [
        float(np.interp(target, demands[i - 1 : i + 1], reductions[i - 1 : i + 1]))
        for target, i in zip(DUCTILITIES, firsts, strict=True)
    ]


def on_threads(count: int, work: Callable[[], object]) -> Callable[[], None]:
    def run() -> None:
        with patch.object(numba.config, "NUMBA_NUM_THREADS", count):
            work()

    return run


def main() -> int:
    record, ensemble = nishi_akashi(), default_records()
    fine = refined(record, REFINEMENT)
    reference = np.array([reference_row(fine, record.dt / REFINEMENT, t) for t in PERIODS])
    answers = {"ours": ours(record), "ours, sub-stepped": ours(record, None), "gmspy": peer(record)}
    errors = {name: np.abs(answer / reference - 1) for name, answer in answers.items()}

    one, two, automatic, theirs = best_times(
        on_threads(1, lambda: ours(record)),
        on_threads(2, lambda: ours(record)),
        on_threads(1, lambda: ours(record, None)),
        lambda: peer(record),
        seconds=6,
    )
    # Between gmspy's turns the second core goes idle, and waking it is a large part of one call.
    again_on_one, again_on_two = best_times(
        *(on_threads(count, lambda: [ours(record) for _ in range(20)]) for count in (1, 2))
    )
    many_on_one, many_on_two = best_times(
        *(on_threads(count, lambda: list(map_records(ours, ensemble))) for count in (1, 2))
    )
    print(
        f"One core: {1e3 * one:.2f} ms against gmspy's {1e3 * theirs:.0f} ms: "
        f"{theirs / one:.0f} times as fast (target 20)\n"
        f"  with automatic sub-steps: {1e3 * automatic:.2f} ms, {theirs / automatic:.0f} times\n"
        f"Two cores, times more (target 1.7): {many_on_one / many_on_two:.2f} on {len(ensemble)} "
        f"records, in {many_on_two:.2f} s\n"
        f"  one record: {again_on_one / again_on_two:.2f} in repeated calls, "
        f"{one / two:.2f} in a lone call"
    )
    for name, error in errors.items():
        print(f"  error of {name}: median {np.median(error):.2%}, largest {error.max():.2%}")
    no_worse = all(of(errors["ours"]) <= of(errors["gmspy"]) for of in (np.median, np.max))
    return not (no_worse and errors["ours, sub-stepped"].max() <= 0.01)


if __name__ == "__main__":
    sys.exit(main())

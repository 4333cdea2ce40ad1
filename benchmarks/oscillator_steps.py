"""Elastoplastic oscillator-steps a second on one core, against gmspy and OpenSeesPy.

Every oscillator has a period of its own, so ours takes every step: none starts late or stops early.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from gmspy._const_duct_spec import sdf_response

from benchmarks.motion import nishi_akashi
from benchmarks.timing import best_times
from seisrel_core.checks import Floats
from seisrel_core.dynamics.oscillator import elastic_displacement, peak_displacement
from seisrel_core.motions.record import Record

PERIODS, DAMPING, REDUCTION = np.geomspace(0.5, 5, 1200), 0.05, 4
TOLERANCE = 0.01


def opensees_peak(record: Record, stiffness: float, strength: float, envelope: Path) -> float:
    """All the steps are taken in one call, so Python adds nothing to them."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("ElasticPP", 1, stiffness, strength / stiffness)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(2 * DAMPING * stiffness**0.5, 0.0, 0.0, 0.0)
    ops.recorder("EnvelopeNode", "-file", str(envelope), "-node", 2, "-dof", 1, "disp")
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 1e-8, 20)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 1 / 6)
    ops.analysis("Transient")
    if ops.analyze(record.acceleration.size - 1, record.dt):
        raise RuntimeError("OpenSees did not converge")
    ops.wipe()
    return float(envelope.read_text().split()[-1])


def main() -> int:
    record = nishi_akashi()
    stiffness = (2 * np.pi / PERIODS) ** 2
    strength = stiffness * elastic_displacement(record, PERIODS) / REDUCTION
    pairs = list(zip(stiffness.tolist(), strength.tolist(), strict=True))
    ground = record.acceleration.copy()

    def ours() -> Floats:
        return peak_displacement(record, PERIODS, strength, DAMPING, substeps=1)

    def gmspy() -> list[float]:
        return [sdf_response(1.0, DAMPING, *pair, 0.0, ground, record.dt)[0] for pair in pairs]

    with tempfile.TemporaryDirectory() as scratch:

        def opensees() -> list[float]:
            return [opensees_peak(record, *pair, Path(scratch, "peak")) for pair in pairs[::100]]

        answers = [np.array(run()) for run in (ours, gmspy, opensees)]
        times = best_times(ours, gmspy, opensees)
    rates = [a.size * (ground.size - 1) / time for a, time in zip(answers, times, strict=True)]
    print(f"Ours: {rates[0]:.2e} steps/s")
    agree = True
    for name, target, rate, answer in zip(
        ("gmspy", "OpenSeesPy"), (15, 1000), rates[1:], answers[1:], strict=True
    ):
        difference = np.abs(answers[0][:: PERIODS.size // answer.size] / answer - 1).max()
        agree &= difference <= TOLERANCE
        print(
            f"  {name}: {rate:.2e} steps/s: {rates[0] / rate:,.0f} times as fast "
            f"(target {target:,}); peaks differ by at most {difference:.2%}"
        )
    return not agree


if __name__ == "__main__":
    sys.exit(main())

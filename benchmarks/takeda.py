"""The Takeda-type oscillator against OpenSees' Hysteretic material without pinching."""

import sys

import numpy as np
import openseespy.opensees as ops

from seisrel_core.dynamics.oscillator import elastic_displacement
from seisrel_core.dynamics.takeda import UNLOADING_EXPONENT, takeda_ductility, takeda_force
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record

FORCE_TOLERANCE, PEAK_TOLERANCE = 1e-3, 0.01
DAMPING, PEER_STEPS_PER_PERIOD = 0.05, 200


def define_spring() -> None:
    """Unit stiffness and strength. The peer needs a rising skeleton, so it rises by very little."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    skeleton = np.array([1.0, 1.0, 1 + 1e-6, 1e4])
    no_pinching, no_damage = (1.0, 1.0), (0.0, 0.0)
    points = [*skeleton.tolist(), *(-skeleton).tolist()]
    ops.uniaxialMaterial("Hysteretic", 1, *points, *no_pinching, *no_damage, UNLOADING_EXPONENT)


def force_difference() -> float:
    """The peer takes one slope for the whole of a step that crosses zero force, an error of the
    order of the step. So the path is cut into steps about as small as the tolerance."""
    corners = np.cumsum(np.append(0, np.random.default_rng(0).normal(0, 0.5, 500)))
    path = np.interp(np.arange(0, 500, 2 * FORCE_TOLERANCE), np.arange(501), corners)
    define_spring()
    ops.testUniaxialMaterial(1)
    forces = []
    for displacement in path:
        ops.setStrain(float(displacement))
        forces.append(ops.getStress())
    return float(np.abs(takeda_force(path) - forces).max())


def peer_ductility(record: Record, period: float, reduction: float) -> float:
    mass = (period / (2 * np.pi)) ** 2
    ground = record.acceleration * reduction / elastic_displacement(record, period, DAMPING)
    define_spring()
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", mass)
    ops.fix(1, 1)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *ground.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(4 * np.pi * DAMPING / period, 0.0, 0.0, 0.0)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    substeps = int(np.ceil(PEER_STEPS_PER_PERIOD * record.dt / period))
    peak = 0.0
    for _ in range(substeps * (ground.size - 1)):
        if ops.analyze(1, record.dt / substeps):
            raise RuntimeError("OpenSees did not converge")
        peak = max(peak, abs(ops.nodeDisp(2, 1)))
    return peak


def main() -> int:
    force = force_difference()
    cases = [(r, t, x) for r in default_records()[::10] for t in (0.3, 1.0) for x in (2.0, 5.0)]
    peak = max(abs(takeda_ductility(*case, DAMPING) / peer_ductility(*case) - 1) for case in cases)
    print(
        f"Takeda against OpenSees: force on a random path differs by {force:.1e} of yield "
        f"(allowed {FORCE_TOLERANCE:.0e}); peak ductility in {len(cases)} runs by at most "
        f"{peak:.2%} (allowed {PEAK_TOLERANCE:.0%})"
    )
    return int(force > FORCE_TOLERANCE or peak > PEAK_TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())

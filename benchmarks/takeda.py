"""The Takeda-type oscillator against OpenSees' Hysteretic material without pinching, and P-Δ."""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from benchmarks.motion import nishi_akashi
from benchmarks.timing import best_times
from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics.oscillator import (
    ductility_demand,
    elastic_displacement,
    peak_displacement,
)
from seisrel_core.dynamics.takeda import UNLOADING_EXPONENT, takeda_ductility, takeda_force
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record

FORCE_TOLERANCE, PEAK_TOLERANCE = 1e-3, 0.01
DAMPING, PEER_STEPS_PER_PERIOD = 0.05, 200
STABILITY = 0.06
STRETCH = 50  # samples between two looks at whether the peer has fallen
TAKEDA, ELASTOPLASTIC = 1, 2  # the peer's material tags


def define_springs(dimensions: int, freedoms: int) -> None:
    """Unit stiffness and strength. The peer needs a rising skeleton, so it rises by very little."""
    ops.wipe()
    ops.model("basic", "-ndm", dimensions, "-ndf", freedoms)
    skeleton = np.array([1.0, 1.0, 1 + 1e-6, 1e4])
    no_pinching, no_damage = (1.0, 1.0), (0.0, 0.0)
    points = [*skeleton.tolist(), *(-skeleton).tolist()]
    ops.uniaxialMaterial(
        "Hysteretic", TAKEDA, *points, *no_pinching, *no_damage, UNLOADING_EXPONENT
    )
    ops.uniaxialMaterial("ElasticPP", ELASTOPLASTIC, 1.0, 1.0)


def force_difference() -> float:
    """The peer takes one slope for the whole of a step that crosses zero force, an error of the
    order of the step. So the path is cut into steps about as small as the tolerance."""
    corners = np.cumsum(np.append(0, np.random.default_rng(0).normal(0, 0.5, 500)))
    path = np.interp(np.arange(0, 500, 2 * FORCE_TOLERANCE), np.arange(501), corners)
    define_springs(1, 1)
    ops.testUniaxialMaterial(TAKEDA)
    forces = []
    for displacement in path:
        ops.setStrain(float(displacement))
        forces.append(ops.getStress())
    return float(np.abs(takeda_force(path) - forces).max())


def define_column(material: int, mass: float, stability: float) -> None:
    """The peer's own P-Δ: a rigid column of unit height on a hinge, under a load of `stability`."""
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 1.0, "-mass", mass, 0.0, 0.0)
    ops.node(3, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(3, 1, 1, 0)
    ops.element("zeroLength", 1, 1, 3, "-mat", material, "-dir", 3)
    ops.geomTransf("PDelta", 1)
    ops.element("elasticBeamColumn", 2, 3, 2, 1.0, 1e6, 1.0, 1)
    ops.timeSeries("Constant", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0.0, -stability, 0.0)


def define_oscillator(material: int, mass: float, stability: float) -> None:
    """The peer's quickest model, with one freedom: P-Δ is a spring of negative stiffness."""
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", mass)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 3, -stability)
    ops.element("zeroLength", 1, 1, 2, "-mat", material, 3, "-dir", 1, 1)


def peer_ductility(
    record: Record, period: float, reduction: float, stability: float, material: int, quick: bool
) -> float:
    """Infinite past 1 / `stability`. Steps go in stretches, so Python adds little to them.

    `quick` takes the simplest model at the record's own step.
    """
    ground = record.acceleration * reduction / elastic_displacement(record, period, DAMPING)
    as_column = stability > 0 and not quick
    define_springs(*((2, 3) if as_column else (1, 1)))
    define = define_column if as_column else define_oscillator
    define(material, (period / (2 * np.pi)) ** 2, stability)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *ground.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(4 * np.pi * DAMPING / period, 0.0, 0.0, 0.0)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-8, 50, 0)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    substeps = 1 if quick else int(np.ceil(PEER_STEPS_PER_PERIOD * record.dt / period))
    with tempfile.TemporaryDirectory() as scratch:
        envelope = Path(scratch, "peak")
        ops.recorder("EnvelopeNode", "-file", str(envelope), "-node", 2, "-dof", 1, "disp")
        for start in range(0, ground.size - 1, STRETCH):
            samples = min(STRETCH, ground.size - 1 - start)
            if ops.analyze(substeps * samples, record.dt / substeps):
                raise RuntimeError("OpenSees did not converge")
            if stability * abs(ops.nodeDisp(2, 1)) > 2:
                break
        ops.wipe()
        peak = float(envelope.read_text().split()[-1])
    return peak if stability * peak < 1 else np.inf


def peaks_agree(name: str, model: Callable[..., Floats], material: int, stability: float) -> bool:
    records = default_records()[:: 20 if stability else 10]
    cases = [(r, t, x) for r in records for t in (0.3, 1.0) for x in (2.0, 5.0)]
    ours = np.array([model(*case, DAMPING, stability=stability) for case in cases])
    theirs = np.array([peer_ductility(*case, stability, material, quick=False) for case in cases])
    stable = np.isfinite(ours) & np.isfinite(theirs)
    difference = np.abs(ours[stable] / theirs[stable] - 1).max()
    disputed = (np.isinf(ours) != np.isinf(theirs)).sum()
    print(
        f"{name}, θ = {stability:g}: peak ductility in {len(cases)} runs differs by at most "
        f"{difference:.2%} (allowed {PEAK_TOLERANCE:.0%}); "
        f"{np.isinf(theirs).sum()} unstable in OpenSees, {disputed} in dispute"
    )
    return difference <= PEAK_TOLERANCE and not disputed


def print_speeds() -> None:
    """At 1 s the record's step is the time step. None falls, so every step is taken."""
    record, reductions = nishi_akashi(), np.geomspace(1.5, 4, 1200)
    periods = np.geomspace(0.5, 5, reductions.size)
    strengths = (2 * np.pi / periods) ** 2 * elastic_displacement(record, periods) / 4

    def ours() -> Floats:
        return takeda_ductility(record, 1.0, reductions, DAMPING, stability=STABILITY)

    def peer() -> list[float]:
        return [peer_ductility(record, 1.0, x, STABILITY, TAKEDA, True) for x in reductions[::200]]

    if not np.allclose(ours()[::200], checks.finite("the peer's peaks", peer()), PEAK_TOLERANCE):
        raise RuntimeError("the timed runs disagree")
    times = best_times(
        ours,
        lambda: peak_displacement(record, periods, strengths, DAMPING, substeps=1),
        peer,
        seconds=1.0,
        clock=time.process_time,
    )
    runs = np.array([reductions.size, periods.size, reductions[::200].size])
    takeda, bilinear, opensees = runs * (record.acceleration.size - 1) / times
    print(
        f"Takeda with P-Δ: {takeda:.2e} steps/s\n"
        f"  {takeda / bilinear:.2f} of the bilinear kernel's {bilinear:.2e} (target 0.35)\n"
        f"  {takeda / opensees:,.0f} times OpenSeesPy's {opensees:.2e} (target 1,000)"
    )


def main() -> int:
    force = force_difference()
    print(
        f"Takeda: force on a random path differs by {force:.1e} of yield "
        f"(allowed {FORCE_TOLERANCE:.0e})"
    )
    agree = [
        peaks_agree("Takeda", takeda_ductility, TAKEDA, 0.0),
        peaks_agree("Takeda", takeda_ductility, TAKEDA, STABILITY),
        peaks_agree("Bilinear", ductility_demand, ELASTOPLASTIC, STABILITY),
    ]
    print_speeds()
    return int(force > FORCE_TOLERANCE or not all(agree))


if __name__ == "__main__":
    sys.exit(main())

"""The plane frame against OpenSeesPy: statics and modes of a random irregular frame.

Usage: python -m benchmarks.frame_check
"""

import sys

import numpy as np
import openseespy.opensees as ops

from seisrel_core.checks import Floats
from seisrel_core.structures.frame import DIRECTIONS, Frame, Member
from seisrel_core.structures.frame_modes import natural_modes
from seisrel_core.structures.frame_statics import LoadCase, solve_static

# Both programs solve the same linear equations, so only round-off may separate them.
TOLERANCE = 1e-8
FRAMES, MODES = 20, 6
STEEL, SHEAR_MODULUS = 2e11, 8e10


def random_frame(rng: np.random.Generator) -> Frame:
    """Two bays and two storeys, with hinges, shear-flexible columns, braces and one tie."""
    nodes = np.array([(6.0 * bay, 4.0 * storey) for storey in range(3) for bay in range(3)])
    nodes += rng.uniform(-1, 1, nodes.shape)

    def section() -> tuple[float, float, float]:
        return STEEL, rng.uniform(0.005, 0.03), rng.uniform(1e-4, 1e-3)

    members = [
        *(Member(n, n + 3, *section(), shear_stiffness=rng.uniform(1e8, 1e9)) for n in range(6)),
        Member(3, 4, *section()),
        Member(4, 5, *section(), end_hinge=True),
        Member(6, 7, *section(), start_hinge=True),
        Member(9, 7, *section()),
        Member(0, 4, STEEL, 1e-3),
        Member(8, 4, STEEL, 1e-3),
    ]
    supports = {0: "xyr", 1: "xy", 2: "y"}
    return Frame(np.vstack([nodes, nodes[8]]), members, supports, ties=[(8, 9, "xy")])


def build_peer(frame: Frame, masses: dict[int, Floats], loads: LoadCase) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node, point in enumerate(frame.points.tolist()):
        ops.node(node, *point)
    for node, held in frame.supports.items():
        ops.fix(node, *(int(direction in held) for direction in DIRECTIONS))
    for first, second, shared in frame.ties:
        ops.equalDOF(first, second, *(DIRECTIONS.index(direction) + 1 for direction in shared))
    for node, mass in masses.items():
        ops.mass(node, *mass.tolist())
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", 1, STEEL)
    for tag, member in enumerate(frame.members):
        ends, area, inertia = (member.start, member.end), member.area, member.inertia
        if not inertia:
            ops.element("Truss", tag, *ends, area, 1)
        elif np.isfinite(member.shear_stiffness):
            section = (STEEL, SHEAR_MODULUS, area, inertia, member.shear_stiffness / SHEAR_MODULUS)
            ops.element("ElasticTimoshenkoBeam", tag, *ends, *section, 1)
        else:
            release = ("-release", member.start_hinge + 2 * member.end_hinge)
            ops.element("elasticBeamColumn", tag, *ends, area, STEEL, inertia, 1, *release)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in loads.nodal.items():
        ops.load(node, *np.asarray(force).tolist())
    for tag, load in loads.distributed.items():
        cosine, sine = frame.chords[tag] / frame.lengths[tag]
        local = np.array([[-sine, cosine], [cosine, sine]]) @ np.asarray(load)
        ops.eleLoad("-ele", tag, "-type", "-beamUniform", *local.tolist())
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def differences(rng: np.random.Generator) -> dict[str, float]:
    frame = random_frame(rng)
    masses = {node: rng.uniform(1, 5, 3) * (1e3, 1e3, 100 * (node % 2)) for node in range(3, 9)}
    loads = LoadCase(
        nodal={node: rng.normal(0, 1e4, 3) for node in range(3, 10)},
        distributed={member: rng.normal(0, 5e3, 2) for member in range(6, 10)},
    )
    static, modes = solve_static(frame, [loads]), natural_modes(frame, masses)
    start, end = static.member_forces(0), static.member_forces(1)
    end_forces = [-start.axial, start.shear, -start.moment, end.axial, -end.shear, end.moment]

    build_peer(frame, masses, loads)
    if ops.analyze(1):
        sys.exit("OpenSees did not solve the frame")
    ops.reactions()
    nodes, beams = range(len(frame.points)), range(10)
    pairs = {
        "displacements": (static.displacements[0], [ops.nodeDisp(node) for node in nodes]),
        "reactions": (static.reactions[0, :3], [ops.nodeReaction(node) for node in range(3)]),
        "member end forces": (
            np.vstack(end_forces).T[beams],
            [ops.eleResponse(tag, "localForce") for tag in beams],
        ),
        "frequencies": (modes.frequencies[:MODES], np.sqrt(ops.eigen(MODES))),
    }
    shapes = np.array([[ops.nodeEigenvector(n, k + 1) for n in nodes] for k in range(MODES)])
    shapes /= np.sqrt((shapes**2 * modes.masses).sum(axis=(1, 2), keepdims=True))
    pairs["mode shapes"] = (np.abs(modes.shapes[:MODES]), np.abs(shapes))
    return {
        name: float(np.abs(ours - peer).max() / np.abs(peer).max())
        for name, (ours, peer) in pairs.items()
    }


def main() -> int:
    rng = np.random.default_rng(0)
    runs = [differences(rng) for _ in range(FRAMES)]
    worst = {name: np.max([run[name] for run in runs]) for name in runs[0]}
    print(f"Plane frame against OpenSees {ops.version()}, {FRAMES} random frames")
    for name, difference in worst.items():
        print(f"  {name:<18} differ by at most {difference:.1e} of the largest value")
    return 0 if all(difference < TOLERANCE for difference in worst.values()) else 1


if __name__ == "__main__":
    sys.exit(main())

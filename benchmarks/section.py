"""Yield and ultimate points of sampled sections, against an OpenSeesPy fibre section.

The peer is given its best case: one-dimensional strips, bars merged by row, a tabulated concrete
law, and one step of strain control that ends exactly on each limit state. Both sides must come
within TOLERANCE of a very fine OpenSees mesh, and the peer is timed on the coarsest mesh that
does. Both are timed on one core, from the sampled properties to the four results.
"""

import sys

import numpy as np
import openseespy.opensees as ops

from benchmarks.timing import best_times
from seisrel_core import jra1996
from seisrel_core.checks import Floats
from seisrel_core.concrete.flexure import analyse_section
from seisrel_core.concrete.section import Section, circular_layer, rectangular_layer

SAMPLES, PEER_SAMPLES = 20_000, 100
TOLERANCE, TARGET, LONE_TARGET = 0.005, 50, 2
# Strips, and points on the rising branch of the concrete law.
MESHES = [(strips, 4 + strips // 6) for strips in (12, 18, 24, 30, 36, 42, 48, 54, 60, 80, 120)]
FINE_MESH = (1000, 100)
DEPTHS, WIDTH, COVERS = {"rectangle": 2.2, "circle": 3.742}, 5.0, (0.12, 0.22)


def sampled_section(shape: str, z: Floats) -> Section:
    """`z` holds six standard normal variables, for one sample or for many."""
    concrete, steel = 28.2e6 * (1 + 0.1 * z[0]), 354e6 * (1 + 0.07 * z[1])
    area, size = 0.07 * (1 + 0.01 * z[2]), 1 + 0.01 * z[3]
    round_section = shape == "circle"
    return Section(
        shape="circle" if round_section else "rectangle",
        depth=DEPTHS[shape] * size,
        width=None if round_section else WIDTH * size,
        layers=tuple(
            circular_layer(c * size, area, 72)
            if round_section
            else rectangular_layer(c * size, area, 34, 7)
            for c in COVERS
        ),
        concrete_strength=concrete,
        concrete_modulus=jra1996.concrete_modulus(concrete),
        steel_strength=steel,
        steel_modulus=200e9 * (1 + 0.01 * z[4]),
        tie_ratio=0.0053,
        tie_strength=steel,
        axial_load=13.6e6 * (1 + 0.05 * z[5]),
    )


def peer_inputs(section: Section) -> tuple[list[float], list[tuple[float, float]]]:
    """Plain numbers and rows of bars, prepared outside the timing."""
    names = "depth concrete_strength concrete_modulus steel_strength steel_modulus axial_load"
    rows = []
    for layer in section.layers:
        heights, counts = np.unique(layer.along.round(12), return_counts=True)
        areas = counts / counts.sum() * layer.area
        rows += list(zip((heights * section.reach(layer)).tolist(), areas.tolist(), strict=True))
    width = 0.0 if section.shape == "circle" else float(section.breadth)
    return [width, *(float(getattr(section, name)) for name in names.split())], rows


def peer_points(
    values: list[float], rows: list[tuple[float, float]], strips: int, law_points: int
) -> list[float]:
    width, depth, fc, ec, fy, es, load = values
    alpha, beta = (0.2, 0.4) if width else (1.0, 1.0)
    pressure = 0.0053 * fy
    fcc, ecc = fc + 3.8 * alpha * pressure, 0.002 + 0.033 * beta * pressure / fc
    ecu = ecc + 0.2 * fcc * pressure / (11.2 * fc**2)
    n = ec * ecc / (ec * ecc - fcc)
    rising = ecc * np.linspace(1, 0, law_points) ** 1.5
    strains = [-1.0, -ecu, *(-rising).tolist(), 1.0]
    stresses = [-0.8 * fcc] * 2 + (-ec * rising * (1 - (rising / ecc) ** (n - 1) / n)).tolist()
    radius, reach = depth / 2, max(rows)[0]

    def point(pivot: float, strain: float, low: float, high: float) -> list[float]:
        """Concrete lies between `low` and `high`; the axis is put at the bar that is controlled."""
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.uniaxialMaterial(
            "ElasticMultiLinear", 1, "-strain", *strains, "-stress", *stresses, 0.0
        )
        ops.uniaxialMaterial("ElasticBilin", 2, es, 1e-6 * es, fy / es)
        ops.section("Fiber", 1, "-noCentroid")
        thickness = (high - low) / strips
        for strip in range(strips):
            y = low + (strip + 0.5) * thickness
            ops.fiber(y - pivot, 0.0, thickness * (width or 2 * (radius**2 - y * y) ** 0.5), 1)
        for y, area in rows:
            ops.fiber(y - pivot, 0.0, area, 2)
        ops.node(1, 0.0, 0.0)
        ops.node(2, 0.0, 0.0)
        ops.fix(1, 1, 1, 1)
        ops.fix(2, 0, 1, 0)
        ops.element("zeroLengthSection", 1, 1, 2, 1)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(2, -load, 0.0, -load * pivot)
        ops.system("BandGeneral")
        ops.numberer("Plain")
        ops.constraints("Plain")
        ops.test("NormUnbalance", 1e-4 * load, 50)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")
        ops.analyze(1)
        ops.timeSeries("Linear", 2)
        ops.pattern("Plain", 2, 2)
        ops.load(2, 0.0, 0.0, load)
        ops.integrator("DisplacementControl", 2, 1, strain - ops.nodeDisp(2, 1))
        if ops.analyze(1):
            raise RuntimeError("OpenSees did not converge")
        return [ops.nodeDisp(2, 3), load * ops.getLoadFactor(2)]

    return point(-reach, fy / es, 0.0, radius) + point(reach, -ecu, 0.0, reach)


def compare(shape: str) -> bool:
    z = np.random.default_rng(0).standard_normal((6, SAMPLES))
    inputs = [peer_inputs(sampled_section(shape, column)) for column in z.T[:PEER_SAMPLES]]

    def ours(z: Floats) -> Floats:
        found = analyse_section(sampled_section(shape, z))
        first_yield = found.first_yield_curvature, found.first_yield_moment
        return np.array([*first_yield, found.ultimate_curvature, found.ultimate_moment]).T

    def peer(mesh: tuple[int, int]) -> Floats:
        return np.array([peer_points(*one, *mesh) for one in inputs])

    reference = peer(FINE_MESH)

    def error(points: Floats) -> float:
        return float(np.abs(points[:PEER_SAMPLES] / reference - 1).max())

    mesh = next((mesh for mesh in MESHES if error(peer(mesh)) <= TOLERANCE), MESHES[-1])
    our_error, peer_error = error(ours(z)), error(peer(mesh))
    columns = z.T[:PEER_SAMPLES]
    times = best_times(lambda: ours(z), lambda: list(map(ours, columns)), lambda: peer(mesh))
    batched, alone, peer_time = 1e6 * np.array(times) / (SAMPLES, PEER_SAMPLES, PEER_SAMPLES)
    print(
        f"Section, {shape}: {batched:.2f} µs a sample in a batch of {SAMPLES:,}, against "
        f"OpenSeesPy's {peer_time:.0f} µs: {peer_time / batched:.0f} times as fast "
        f"(target {TARGET})\n"
        f"  one section in a call of its own: {alone:.0f} µs, {peer_time / alone:.1f} times "
        f"(target {LONE_TARGET})\n"
        f"  largest difference from {FINE_MESH[0]} strips: ours {our_error:.3%}, "
        f"OpenSeesPy's {mesh[0]} strips {peer_error:.3%} (allowed {TOLERANCE:.1%})"
    )
    return max(our_error, peer_error) <= TOLERANCE


def main() -> int:
    agreed = [compare(shape) for shape in DEPTHS]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())

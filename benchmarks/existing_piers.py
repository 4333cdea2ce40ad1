"""Hollow, oval and jacketed sections and a bar cut-off, against OpenSeesPy fibre models.

Ours start from a pier file. The peer's geometry and confinement are written out again here, and
its concrete is a grid of cells that are each inside or outside the outline. Both have the same
laws, so this checks the geometry and the solving, not how real piers behave.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import openseespy.opensees as ops

from seisrel_core.assessment.pier_file.building import Case, build_pier
from seisrel_core.assessment.pier_file.reading import validated
from seisrel_core.checks import Floats
from seisrel_core.concrete.design_check import check_pier

TOLERANCE = 0.01
FC, EC, FY, NEW_FY, ES, LOAD, HEIGHT = 21e6, 23.5e9, 295e6, 345e6, 200e9, 7e6, 12.0
BAR, TIE = 794.2e-6, 198.6e-6
PRESSURE = 4 * TIE / (0.15 * 1.0) * FY
Bars = tuple[Floats, float, float]  # Heights, the area of one, and the yield stress.


@dataclass(frozen=True)
class Peer:
    """A rectangle with corners of this radius. `core` is the height of the confined core's edge."""

    width: float
    depth: float
    radius: float
    bars: list[Bars]
    core: float
    pressure: float = PRESSURE
    round_face: bool = False
    wall: float = np.inf
    strength: float = FC
    load: float = LOAD


def box(depth: float, per_face: int, per_side: int, fy: float = FY) -> Bars:
    sides = np.linspace(-depth / 2, depth / 2, per_side + 2)[1:-1]
    return np.r_[np.repeat([-depth / 2, depth / 2], per_face), sides, sides], BAR, fy


def loop(width: float, depth: float, count: int, turned: bool = False) -> Bars:
    """Evenly round an oval, by walking along a fine polygon from the middle of its lower face."""
    angle = np.linspace(0, 2 * np.pi, 40_001) + 1e-9
    normal, radius = np.array([np.sin(angle), -np.cos(angle)]), min(width, depth) / 2
    points = radius * normal + np.sign(normal) * (np.array([[width], [depth]]) / 2 - radius)
    points[:, -1] = start = [0, -depth / 2]
    points = np.column_stack([start, points])
    walked = np.r_[0, np.cumsum(np.hypot(*np.diff(points)))]
    places = np.arange(count) / count * walked[-1]
    return np.interp(places, walked, points[0 if turned else 1]), BAR, FY


def define_section(tag: int, peer: Peer, spalled: bool = False) -> tuple[float, float]:
    """Returns the ultimate strains for Types I and II."""
    alpha, beta = (1.0, 1.0) if peer.round_face else (0.2, 0.4)
    peak = peer.strength + 3.8 * alpha * peer.pressure
    at_peak = 0.002 + 0.033 * beta * peer.pressure / peer.strength
    to_zero = peak * peer.pressure / (11.2 * peer.strength**2)
    n, rising = EC * at_peak / (EC * at_peak - peak), np.linspace(at_peak, 0, 60)
    # A trace of tension gives Newton's first step the concrete's stiffness.
    strains = [-9.0, -at_peak - to_zero, *-rising, 1e-9, 9.0]
    stresses = [0.0, 0.0, *(-EC * rising * (1 - (rising / at_peak) ** (n - 1) / n))]
    stresses += [1e-9 * EC] * 2
    ops.uniaxialMaterial("ElasticMultiLinear", 10 * tag, "-strain", *strains, "-stress", *stresses)
    for index, (_, _, fy) in enumerate(peer.bars, 1):
        ops.uniaxialMaterial("ElasticBilin", 10 * tag + index, ES, 1e-6 * ES, fy / ES)
    ops.section("Fiber", tag, "-noCentroid")
    step, across = 0.002, (np.arange(2000) + 0.5) / 4000 * peer.width
    heights = np.arange(
        -peer.depth / 2, peer.core - 1e-9 if spalled else peer.depth / 2 - 1e-9, step
    )
    y = heights[:, None] + step / 2
    dx, dy = across - peer.width / 2 + peer.radius, np.abs(y) - peer.depth / 2 + peer.radius
    outside = np.hypot(np.maximum(dx, 0), np.maximum(dy, 0)) + np.minimum(np.maximum(dx, dy), 0)
    solid = (outside < peer.radius) & (outside > peer.radius - peer.wall)
    for height, share in zip(y.ravel(), solid.mean(axis=1), strict=True):
        ops.fiber(height, 0.0, share * peer.width * step, 10 * tag)
    for index, (places, area, _) in enumerate(peer.bars, 1):
        for height in places:
            ops.fiber(height, 0.0, area, 10 * tag + index)
    return at_peak, at_peak + 0.2 * to_zero


def start_model() -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)


def push(
    loads: dict[int, float], node: int, dof: int, step: float, strain: Callable[[], float]
) -> Floats:
    """Hold the axial loads, and step one displacement until `strain()`, a share of its limit,
    reaches 1. Returns that displacement and its force there."""
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for loaded, load in loads.items():
        ops.load(loaded, -load, 0.0, 0.0)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(node, *(LOAD * (dof == each) for each in (1, 2, 3)))
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 10.0, 200)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    path = [(0.0, 0.0, 0.0)]
    while path[-1][0] < 1:
        if ops.analyze(1):
            raise RuntimeError("OpenSees did not converge")
        path.append((strain(), ops.nodeDisp(node, dof), LOAD * ops.getLoadFactor(2)))
        if len(path) == 2:
            ops.integrator("DisplacementControl", node, dof, step)
    shares, *values = np.transpose(path[-2:])
    return np.array([np.interp(1, shares, value) for value in values])


def section_point(peer: Peer, state: str) -> Floats:
    """Curvature and moment at first yield, or at the ultimate state of Type "I" or "II"."""
    start_model()
    ultimate = define_section(1, peer, spalled=state == "II")
    for node, fixed in ((1, (1, 1, 1)), (2, (0, 1, 0))):
        ops.node(node, 0.0, 0.0)
        ops.fix(node, *fixed)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    lowest, stretch = min((places.min(), fy / ES) for places, _, fy in peer.bars)
    height, limit = (lowest, stretch) if state == "yield" else (peer.core, -ultimate[state == "II"])
    step = (4e-5 if state == "yield" else 2e-4) / peer.depth

    def strain() -> float:
        return (ops.nodeDisp(2, 1) - height * ops.nodeDisp(2, 3)) / limit

    return push({2: peer.load}, 2, 3, step, strain)


def pier_file(section: dict[str, Any], bars: list[dict[str, Any]], **more: Any) -> dict[str, Any]:
    materials = {"concrete_strength_MPa": 21, "concrete_modulus_MPa": 23_500}
    return {
        "version": 1,
        "pier": {"height_m": HEIGHT, "superstructure_weight_kN": 7000, "own_weight_kN": 0},
        "section": section,
        "bars": [{"size": "D32"} | layer for layer in bars],
        "ties": {"size": "D16", "spacing_mm": 150, "legs": 2, "effective_length_mm": 1000},
        "materials": materials | {"steel_yield_MPa": "SD295", "steel_modulus_MPa": 200_000},
        "site": {"ground_type": "II"},
        **more,
    }


def sections() -> dict[str, tuple[dict[str, Any], Peer]]:
    rectangle = {"shape": "rectangle", "width_mm": 3000, "depth_mm": 2400}
    circle, oval = {"shape": "circle", "diameter_mm": 2400}, rectangle | {"shape": "oval"}
    oval["width_mm"] = 5000
    rows, ring = {"cover_mm": 100, "per_face": 22, "per_side": 15}, {"cover_mm": 100, "count": 60}
    plain = Peer(3.0, 2.4, 0.0, [box(2.2, 22, 15)], 1.1)
    disc = Peer(2.4, 2.4, 1.2, [loop(2.2, 2.2, 60)], 1.1, round_face=True)
    found = {
        "hollow rectangle": (
            pier_file(rectangle | {"wall_mm": 300}, [rows, rows | {"cover_mm": 200}]),
            replace(plain, wall=0.3, bars=[*plain.bars, box(2.0, 22, 15)]),
        ),
        "hollow circle": (pier_file(circle | {"wall_mm": 400}, [ring]), replace(disc, wall=0.4)),
        "oval": (pier_file(oval, [ring]), Peer(5.0, 2.4, 1.2, [loop(4.8, 2.2, 60)], 1.1)),
        "oval, transverse": (
            pier_file(oval, [ring], transverse={"superstructure_weight_kN": 5000}),
            Peer(2.4, 5.0, 1.2, [loop(4.8, 2.2, 60, turned=True)], 2.4, round_face=True),
        ),
    }
    ties = {"size": "D16", "spacing_mm": 100, "legs": 4, "effective_length_mm": 1200}
    concrete = {"material": "concrete", "thickness_mm": 250, "steel_yield_MPa": "SD345"}
    thick = Peer(3.5, 2.9, 0.0, plain.bars, 1.35, 4 * TIE / (0.1 * 1.2) * NEW_FY)
    thick = replace(thick, load=LOAD + 24.5e3 * (3.5 * 2.9 - 3 * 2.4) * HEIGHT)
    for anchored in (True, False):
        jacket = concrete | {"ties": ties, "bars": [rows | {"size": "D32", "anchored": anchored}]}
        found[f"concrete jacket, {'anchored' if anchored else 'not anchored'}"] = (
            pier_file(rectangle, [rows], jacket=jacket),
            replace(thick, bars=plain.bars + [box(2.7, 22, 15, NEW_FY)] * anchored),
        )
    steel = {"material": "steel", "thickness_mm": 6, "steel_yield_MPa": "SM400"}
    plated = replace(disc, core=1.2, pressure=PRESSURE + 4 * 0.006 / 2.4 * 235e6)
    plated = replace(plated, load=LOAD + 77e3 * np.pi * 2.406 * 0.006 * HEIGHT)
    found["steel jacket, not anchored"] = pier_file(circle, [ring], jacket=steel), plated
    anchors = {"size": "D32", "count": 24, "steel_yield_MPa": "SD295"}
    found["steel jacket, anchored"] = (
        pier_file(circle, [ring], jacket=steel | {"anchors": anchors}),
        replace(plated, bars=[*disc.bars, loop(2.4, 2.4, 24)]),
    )
    return found


def compare_section(name: str, content: dict[str, Any], peer: Peer) -> bool:
    pier = build_pier(validated(content), Case("transverse" in content, "jacket" in content))
    one, two = (check_pier(replace(pier, upper=()), "II", kind).flexure for kind in ("I", "II"))
    ours = [[one.first_yield_curvature, one.first_yield_moment]]
    ours += [[found.ultimate_curvature, found.ultimate_moment] for found in (one, two)]
    theirs = [section_point(peer, state) for state in ("yield", "I", "II")]
    curvature, moment = np.abs(np.array(ours) / theirs - 1).max(axis=0)
    print(f"  {name}: curvatures within {curvature:.2%}, moments within {moment:.2%}")
    return bool(max(curvature, moment) <= TOLERANCE)


def compare_cut_off(end: float) -> bool:
    """A cantilever of force-based elements, pushed to the ultimate state of either section."""
    outer = {"cover_mm": 100, "count": 48}
    inner = {"cover_mm": 200, "count": 48, "ends_at_m": end, "anchorage_mm": 1000}
    content = pier_file({"shape": "circle", "diameter_mm": 2400}, [outer, inner])
    check = check_pier(build_pier(validated(content)), "II", "I")
    upper = Peer(2.4, 2.4, 1.2, [loop(2.2, 2.2, 48)], 1.1, round_face=True)
    start_model()
    for node, height in enumerate((0.0, end - 1, HEIGHT), 1):
        ops.node(node, height, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    for tag, peer in enumerate((replace(upper, bars=[*upper.bars, loop(2, 2, 48)]), upper), 1):
        limit = define_section(tag, peer)[0]
        ops.beamIntegration("Lobatto", tag, tag, 5)
        ops.element("forceBeamColumn", tag, tag, tag + 1, 1, tag, "-iter", 50, 1e-8)

    def strains() -> list[float]:
        states = (ops.eleResponse(tag, "section", 1, "deformation") for tag in (1, 2))
        return [(1.1 * abs(curvature) - axial) / limit for axial, curvature in states]

    load = push({3: LOAD}, 3, 2, 5e-4, lambda: max(strains()))[1]
    hinge, error = int(np.argmax(strains())), abs(float(check.capacity.yield_force) / load - 1)
    places = ("base", "cut-off")
    print(
        f"  bars cut off at {end:g} m: Pu within {error:.2%}; hinge at the {places[check.hinge]}, "
        f"and OpenSees' at the {places[hinge]}"
    )
    return error <= TOLERANCE and hinge == check.hinge


def main() -> int:
    print(f"First yield and both ultimate states, against OpenSeesPy (allowed {TOLERANCE:.0%}):")
    agreed = [compare_section(name, *pair) for name, pair in sections().items()]
    agreed += [compare_cut_off(end) for end in (3.0, 8.0)]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())

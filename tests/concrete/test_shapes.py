"""Hollow, oval, jacketed and stepped columns against thin slices and a general root finder."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.optimize import brentq

from seisrel_core.concrete.bars import circular_layer, perimeter_layer, rectangular_layer
from seisrel_core.concrete.design_check import Pier, check_pier, lengthened_period, shear_section
from seisrel_core.concrete.flexure import analyse_section, moment_curvature
from seisrel_core.concrete.pier import pier_capacity
from seisrel_core.concrete.section import Section
from seisrel_core.concrete.stepped import Segment, stepped_capacity

MATERIALS = {
    "concrete_strength": 24e6,
    "concrete_modulus": 25e9,
    "steel_strength": 295e6,
    "steel_modulus": 200e9,
    "tie_strength": 295e6,
}
OUTLINES = [("rectangle", 1.6), ("circle", 1), ("oval", 2.5), ("oval", 0.45)]


def drawn(shape, aspect, hollow=False, jacketed=False, seed=0):
    rng = np.random.default_rng([seed, hollow, jacketed])
    depth = rng.uniform(2, 5)
    width, least = aspect * depth, min(aspect, 1) * depth
    area = width * depth * (0.35 if hollow else 0.8)

    def layer(cover):
        steel = rng.uniform(0.003, 0.009) * area
        if shape == "rectangle":
            return rectangular_layer(cover, steel, 14, 6)
        if shape == "circle":
            return circular_layer(cover, steel, 31)
        return perimeter_layer(cover, steel, 45, width, depth)

    outer, inner = layer(0.04 * least), layer(0.09 * least)
    return Section(
        shape=shape,
        depth=depth,
        width=None if shape == "circle" else width,
        wall=rng.uniform(0.11, 0.16) * least if hollow else None,
        layers=(replace(outer, strength=390e6) if jacketed else outer, inner),
        core_cover=rng.uniform(0, 0.03) * least if jacketed else None,
        tie_ratio=rng.uniform(0.001, 0.012),
        axial_load=rng.uniform(0.02, 0.2) * 24e6 * area,
        **MATERIALS,
    )


def limits(section):
    return np.array(astuple(analyse_section(section)))


def chord(section, y, inset=0.0):
    """The width at each height, of the outline or of a line inside it."""
    width, depth = (section.width or section.depth) - 2 * inset, section.depth - 2 * inset
    radius = 0 if section.shape == "rectangle" else min(width, depth) / 2
    into_curve = np.maximum(np.abs(y) - (depth / 2 - radius), 0)
    inside = width - 2 * radius + 2 * np.sqrt(np.maximum(radius**2 - into_curve**2, 0))
    return np.where(np.abs(y) < depth / 2, inside, 0)


def slices(section, low, high):
    """Heights and areas. The void's edges are edges of slices."""
    void = np.array([-1, 1]) * (section.depth / 2 - (section.wall or 0))
    edges = np.union1d(np.linspace(low, high, 3001), np.clip(void, low, high))
    y = (edges[1:] + edges[:-1]) / 2
    hole = chord(section, y, section.wall) if section.wall else 0
    return y, (chord(section, y) - hole) * np.diff(edges)


def slow_limit_states(s, motion_type):
    round_face = s.shape == "circle" or (s.shape == "oval" and s.depth > s.width)
    pressure, fc, ec = s.tie_ratio * s.tie_strength, s.concrete_strength, s.concrete_modulus
    fcc = fc + 3.8 * (1 if round_face else 0.2) * pressure
    ecc = 0.002 + 0.033 * (1 if round_face else 0.4) * pressure / fc
    slope, n = 11.2 * fc**2 / pressure, ec * ecc / (ec * ecc - fcc)
    ecu = ecc + 0.2 * fcc / slope * (motion_type == "II")
    heights, areas, strengths = np.transpose(
        [
            (along * (s.depth / 2 - x.cover), x.area / x.along.size, x.strength or s.steel_strength)
            for x in s.layers
            for along in x.along
        ]
    )
    core = heights.max() if s.core_cover is None else s.depth / 2 - s.core_cover

    def resultants(height, strain, curvature):
        top = height + (ecu - strain) / curvature if motion_type == "II" else np.inf
        y, area = slices(s, height - strain / curvature, min(top, s.depth / 2))
        e = np.maximum(strain + curvature * (y - height), 0)
        falling = np.maximum(fcc - slope * (e - ecc), 0)
        concrete = area * np.where(e < ecc, ec * e * (1 - (e / ecc) ** (n - 1) / n), falling)
        elastic = s.steel_modulus * (strain + curvature * (heights - height))
        steel = areas * np.clip(elastic, -strengths, strengths)
        return concrete.sum() + steel.sum() - s.axial_load, concrete @ y + steel @ heights

    def point(height, strain, low, high):
        curvature = brentq(lambda k: resultants(height, strain, k)[0], low, high)
        return curvature, resultants(height, strain, curvature)[1]

    stretch = strengths[heights.argmin()] / s.steel_modulus
    balanced = (stretch + ecu) / (core - heights.min())
    first_yield = point(heights.min(), -stretch, stretch / s.depth, balanced)
    return *first_yield, *point(core, ecu, balanced, 3.0)


@pytest.mark.slow
@pytest.mark.parametrize("motion_type", ["I", "II"])
@pytest.mark.parametrize("jacketed", [False, True])
@pytest.mark.parametrize("hollow", [False, True])
@pytest.mark.parametrize(("shape", "aspect"), OUTLINES)
def test_limit_states_match_thin_slices(shape, aspect, hollow, jacketed, motion_type):
    for seed in range(3):
        section = drawn(shape, aspect, hollow, jacketed, seed)
        slow = slow_limit_states(section, motion_type)
        assert astuple(analyse_section(section, motion_type))[2:] == pytest.approx(slow, rel=3e-4)
        curve = moment_curvature(section, motion_type, points=8)
        assert (curve[0][-1], curve[1][-1]) == pytest.approx(slow[2:], rel=3e-4)


@pytest.mark.parametrize("hollow", [False, True])
@pytest.mark.parametrize(("shape", "aspect"), OUTLINES)
def test_area_and_inertia_match_thin_slices(shape, aspect, hollow):
    section = drawn(shape, aspect, hollow)
    y, area = slices(section, -section.depth / 2, section.depth / 2)
    found = section.gross_area, section.gross_inertia
    assert found == pytest.approx((area.sum(), area @ y**2), rel=1e-4)


def test_an_oval_with_no_straight_part_is_a_circle():
    circle = drawn("circle", 1, hollow=True)
    size = circle.depth
    layers = tuple(perimeter_layer(x.cover, x.area, 31, size, size) for x in circle.layers)
    oval = replace(circle, shape="oval", width=size, layers=layers)
    assert limits(oval) == pytest.approx(limits(circle))
    assert astuple(shear_section(pier(oval))) == pytest.approx(astuple(shear_section(pier(circle))))


@pytest.mark.parametrize("size", [(6.0, 2.0), (2.0, 6.0)])
def test_an_ovals_bars_are_evenly_spaced_at_their_cover(size):
    layer = perimeter_layer(0.1, 1.0, 97, *size)
    points = np.array([layer.across, layer.along]).T * (np.array(size) / 2 - 0.1)
    from_spine = np.maximum(np.abs(points) - (np.array(size) / 2 - 1), 0)
    assert np.hypot(*from_spine.T) == pytest.approx(0.9)
    pitches = np.hypot(*(points - np.roll(points, 1, axis=0)).T)
    assert pitches == pytest.approx((8 + 1.8 * np.pi) / 97, rel=2e-3)


def test_a_turned_rectangle_is_the_one_described_the_other_way():
    wide = replace(drawn("rectangle", 1.6), layers=(rectangular_layer(0.1, 0.1, 14, 6),))
    layers = (rectangular_layer(0.1, 0.1, 8, 12),)
    deep = replace(wide, width=wide.depth, depth=wide.width, layers=layers)
    assert limits(wide.turned()) == pytest.approx(limits(deep))


def test_only_the_webs_of_a_hollow_section_take_shear():
    box, tube = drawn("rectangle", 1.6, hollow=True), drawn("circle", 1, hollow=True)
    assert shear_section(pier(box)).width == pytest.approx(2 * box.wall)
    assert shear_section(pier(tube)).width == pytest.approx(np.sqrt(np.pi) * tube.wall)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wall": 9.0}, "wall reaches the centre"),
        ({"wall": 0.01}, "layer 1 reaches the void"),
        ({"core_cover": -0.1}, "core_cover must be at least 0"),
    ],
)
def test_impossible_sections_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        replace(drawn("circle", 1), **changes)


def pier(section, **changes):
    loads = {"height": 15.0, "superstructure_weight": 5e6, "own_weight": 2e6}
    return Pier(section=section, tie_area=8e-4, tie_spacing=0.15, **loads | changes)


BASE = replace(drawn("circle", 1), axial_load=6e6)
THINNED = replace(BASE, layers=BASE.layers[:1])


def steps(start, upper=THINNED):
    return Segment(0.0, BASE, 8e-4, 0.15), Segment(start, upper, 8e-4, 0.15)


def test_a_step_that_changes_nothing_gives_the_uniform_pier():
    uniform = pier_capacity(BASE, 15.0, uncracked_top=True)
    found = stepped_capacity(steps(4.0, BASE), 15.0).capacity
    assert astuple(found) == pytest.approx(astuple(uniform))


@pytest.mark.parametrize(("start", "governing"), [(1.5, 1), (9.0, 0)])
def test_a_stepped_pier_matches_integration_up_its_height(start, governing):
    found = stepped_capacity(steps(start), 15.0)
    flexures = analyse_section(BASE), analyse_section(THINNED)
    hinge, arm = flexures[governing], 15 - governing * start
    height = (np.arange(30_000) + 0.5) / 2000
    moment = hinge.first_yield_moment / arm * (15 - height)
    below, above = (
        np.interp(
            moment,
            [0, f.cracking_moment, f.first_yield_moment],
            [0, f.cracking_curvature, f.first_yield_curvature],
        )
        for f in flexures
    )
    sway = np.where(height < start, below, above) @ (15 - height) / 2000
    sway *= hinge.ultimate_moment / hinge.first_yield_moment
    length = min(0.2 * arm - 0.1 * BASE.depth, BASE.depth / 2)
    plastic = (hinge.ultimate_curvature - hinge.yield_curvature) * length * (arm - length / 2)
    assert found.governing == governing
    expected = hinge.ultimate_moment / arm, sway, sway + plastic
    assert astuple(found.capacity) == pytest.approx(expected)
    assert check_pier(pier(BASE, upper=steps(start)[1:]), "II", "II").hinge == governing


def test_each_sample_follows_its_own_governing_section():
    strengths = np.array([200e6, 700e6])
    found = stepped_capacity(steps(1.5, replace(THINNED, steel_strength=strengths)), 15.0)
    assert found.governing.tolist() == [1, 0]
    for strength, *values in zip(strengths, *astuple(found.capacity), strict=True):
        alone = stepped_capacity(steps(1.5, replace(THINNED, steel_strength=strength)), 15.0)
        assert values == pytest.approx(astuple(alone.capacity))


def test_segments_out_of_order_are_refused():
    with pytest.raises(ValueError, match="rise in order"):
        stepped_capacity(steps(16.0), 15.0)


def test_an_altered_column_keeps_the_flexibility_of_its_supports():
    before, after = pier(THINNED, period=2.0), pier(BASE, own_weight=3e6)
    old, new = (check_pier(one, "II", "II").capacity.stiffness for one in (before, after))
    support = 9.80665 / 5.6e6 / np.pi**2 - 1 / old
    period = 2 * np.pi * np.sqrt(5.9e6 / 9.80665 * (support + 1 / new))
    assert lengthened_period(before, after) == pytest.approx(period)

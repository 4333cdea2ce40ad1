"""A pier file's jackets, loads and anchorage in SI, each against a calculation by hand."""

from math import pi, sqrt

import pytest

from seisrel_core.assessment.pier_file.building import Case, build_pier
from seisrel_core.assessment.pier_file.reading import validated

RETROFITTED = Case(retrofitted=True)
D16, D22, D29, D32 = 198.6e-6, 387.1e-6, 642.4e-6, 794.2e-6  # m²
COLUMN = {
    "version": 1,
    "pier": {"height_m": 10.0, "superstructure_weight_kN": 5000},
    "section": {"shape": "circle", "diameter_mm": 2000},
    "bars": [{"size": "D32", "cover_mm": 100, "count": 50}],
    "ties": {"size": "D16", "spacing_mm": 300, "legs": 2, "effective_length_mm": 1800},
    "materials": {"concrete_strength_MPa": 25, "steel_yield_MPa": 295, "tie_yield_MPa": 200},
    "site": {"ground_type": "II"},
}
PLATE = {"material": "steel", "thickness_mm": 10, "steel_yield_MPa": 250}
CONCRETE = {
    "material": "concrete",
    "thickness_mm": 250,
    "steel_yield_MPa": 400,
    "bars": [{"size": "D29", "cover_mm": 100, "count": 40, "anchored": True}],
    "ties": {"size": "D22", "spacing_mm": 100, "legs": 2, "effective_length_mm": 2300},
}


def jacketed(jacket, **tables):
    return build_pier(validated(COLUMN | {"jacket": jacket} | tables), RETROFITTED)


def test_old_ties_in_a_concrete_jacket_count_by_their_yield_force():
    pier = jacketed(CONCRETE)
    force_per_metre = 2 * D22 * 400e6 / 0.1 + 2 * D16 * 200e6 / 0.3
    found = pier.tie_area * pier.section.tie_strength / pier.tie_spacing
    assert found == pytest.approx(force_per_metre)
    assert pier.section.tie_ratio == pytest.approx(4 * D22 / (0.1 * 2.3))


def test_old_ties_in_a_plate_count_by_their_yield_force():
    pier = jacketed(PLATE)
    found = pier.tie_area * pier.section.tie_strength / pier.tie_spacing
    assert found == pytest.approx(2 * 0.010 * 250e6 + 2 * D16 * 200e6 / 0.3)
    confinement = 4 * 0.010 / 2.0 * 250e6 + 4 * D16 / (0.3 * 1.8) * 200e6
    assert pier.section.tie_ratio * pier.section.tie_strength == pytest.approx(confinement)


@pytest.mark.parametrize(("new", "taken"), [(18, 18), (40, 25)])
def test_a_jacketed_section_has_the_weaker_concrete(new, taken):
    section = jacketed(CONCRETE | {"concrete_strength_MPa": new}).section
    assert section.concrete_strength == taken * 1e6


def plate_areas(pier):
    return {x.start: float(x.section.steel_area) - 50 * D32 for x in pier.segments}


@pytest.mark.parametrize(
    ("thickness", "counted"), [(8, {2: 8}), (15, {2: 10, 4: 15}), (30, {2: 10, 4: 20, 8: 30})]
)
def test_a_plate_counts_for_the_force_that_bond_has_put_into_it(thickness, counted):
    """Each metre of bond at 0.25 √25 MPa loads 5 mm of plate to 250 MPa."""
    expected = {0: 0} | {height: pi * 2.0 * mm / 1e3 for height, mm in counted.items()}
    found = plate_areas(jacketed(PLATE | {"thickness_mm": thickness}))
    assert found == pytest.approx(expected, abs=1e-12)


def test_a_plate_unloads_towards_its_top():
    found = plate_areas(jacketed(PLATE | {"ends_at_m": 2.5}))
    assert found == pytest.approx({0: 0, 2: pi * 2.0 * 0.0025, 2.5: 0}, abs=1e-12)


def test_anchors_hand_over_to_the_plate():
    jacket = PLATE | {"thickness_mm": 20, "anchors": {"size": "D32", "count": 20}}
    plate = pi * 2.0 * 0.020
    expected = {0: 20 * D32, 2: 10 * D32 + plate / 2, 4: plate}
    assert plate_areas(jacketed(jacket)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("extent", "index", "plated"),
    [({"ends_at_m": 9.6}, -1, 0.75), ({"starts_at_m": 0.8}, 0, 0.5), ({"ends_at_m": 8.0}, -1, 0)],
)
def test_a_crack_through_a_short_bare_length_crosses_the_plate_too(extent, index, plated):
    """The crack is 0.8 × 2 m long."""
    bare = jacketed(PLATE | extent).segments[index]
    found = bare.tie_area * bare.section.tie_strength / bare.tie_spacing
    assert found == pytest.approx(plated * 2 * 0.010 * 250e6 + 2 * D16 * 200e6 / 0.3)


def test_a_hinge_in_the_gap_under_a_plate_is_confined_by_its_share_of_the_plate():
    """The hinge is 0.5 × 2 m long."""
    pier = jacketed(PLATE | {"starts_at_m": 0.2})
    confinement = 0.8 * 4 * 0.010 / 2.0 * 250e6 + 4 * D16 / (0.3 * 1.8) * 200e6
    assert pier.section.tie_ratio * pier.section.tie_strength == pytest.approx(confinement)
    assert (pier.section.core_cover, pier.tie_spacing) == pytest.approx((0.02, 0.06))


def test_a_jackets_loose_bars_are_anchored_in_its_own_concrete():
    bars = [CONCRETE["bars"][0] | {"anchored": False}]
    pier = jacketed(CONCRETE | {"bars": bars, "concrete_strength_MPa": 36})
    assert pier.upper[0].start == pytest.approx(400 * sqrt(4 * D29 / pi) / (4 * 0.5 * 6))


def test_each_segment_carries_only_the_jacket_above_it():
    pier = jacketed(PLATE | {"starts_at_m": 1.0, "ends_at_m": 6.0})
    column, plate = 24.5e3 * pi, 77e3 * pi * (1.01**2 - 1)  # N/m
    loads = {x.start: x.section.axial_load for x in pier.segments}
    above = {0: 5, 1: 5, 3: 3, 6: 0}
    expected = {z: 5e6 + column * (10 - z) + plate * length for z, length in above.items()}
    assert loads == pytest.approx(expected)


def test_a_plate_round_a_rectangle_spans_its_longer_side():
    section = {"shape": "rectangle", "width_mm": 2000, "depth_mm": 4000}
    bars = [{"size": "D32", "cover_mm": 100, "per_face": 12, "per_side": 20}]
    found = jacketed(PLATE, section=section, bars=bars).section.tie_ratio
    assert found == pytest.approx(4 * 0.010 / 4.0 + 200 / 250 * 4 * D16 / (0.3 * 1.8))


def test_the_core_stays_inside_the_ties_when_the_outer_bars_end():
    outer = {"size": "D32", "cover_mm": 100, "count": 50, "ends_at_m": 5.0}
    inner = {"size": "D32", "cover_mm": 200, "count": 50}
    pier = build_pier(validated(COLUMN | {"bars": [outer, inner]}))
    assert pier.upper[0].section.core_cover == pytest.approx(0.1)


def test_a_concrete_jacket_leaves_the_void_as_it_is():
    hollow = {"shape": "circle", "diameter_mm": 2000, "wall_mm": 400}
    assert jacketed(CONCRETE, section=hollow).section.void == pytest.approx((1.2, 1.2))


def test_round_bars_have_half_the_bond():
    cut = {"size": "φ32", "cover_mm": 200, "count": 50, "ends_at_m": 5.0}
    pier = build_pier(validated(COLUMN | {"bars": [*COLUMN["bars"], cut]}))
    assert pier.upper[0].start == pytest.approx(5 - 295 * 0.032 / (4 * 0.25 * 5))


def test_anchors_have_their_own_grade():
    anchors = {"size": "D32", "count": 20, "steel_yield_MPa": 390}
    assert jacketed(PLATE | {"anchors": anchors}).section.layers[-1].strength == 390e6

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


def test_a_plate_counts_from_its_anchorage_length_up():
    # 250 MPa × 10 mm over a bond of 0.25 √25 MPa.
    base, plated = jacketed(PLATE).segments
    assert plated.start == pytest.approx(2.0)
    assert plated.section.steel_area - base.section.steel_area == pytest.approx(pi * 2.0 * 0.010)


def test_a_jackets_loose_bars_are_anchored_in_its_own_concrete():
    bars = [CONCRETE["bars"][0] | {"anchored": False}]
    pier = jacketed(CONCRETE | {"bars": bars, "concrete_strength_MPa": 36})
    assert pier.upper[0].start == pytest.approx(400 * sqrt(4 * D29 / pi) / (4 * 0.5 * 6))

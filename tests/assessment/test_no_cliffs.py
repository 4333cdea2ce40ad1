"""More ties, more jacket and stronger concrete do not raise a pier's risk, on seeded random piers.

They may raise it by over a tenth only where the failure changes its mode or its place. That
includes a taller jacket which adds to the shear failures of the bare column above it.
"""

import copy
from itertools import pairwise

import numpy as np
import pytest

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.pier_file.reading import validated
from seisrel_core.assessment.views.comparisons import weak_point
from seisrel_core.assessment.views.verdict import retrofit_changes
from seisrel_core.motions.default_ensemble import default_records

RECORDS = default_records()[::2]
HAZARD = {
    "measure": "pga",
    "acceleration_gal": [50, 200, 600, 2000],
    "return_period_years": [5, 60, 1300, 400_000],
    "life_years": 50,
}
PLATE = {"material": "steel", "thickness_mm": 9, "steel_yield_MPa": "SM400"}

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("capacity", ["code", "best-estimate"])]


def circular_pier(capacity, diameter=2600, height=11.0, weight=6000, cut_off=5.0):
    bars = {"size": "D32", "count": round(60 * diameter / 2600)}
    ties = {"size": "D16", "spacing_mm": 300, "legs": 2, "effective_length_mm": diameter - 200}
    return {
        "version": 1,
        "pier": {"height_m": height, "superstructure_weight_kN": weight},
        "section": {"shape": "circle", "diameter_mm": diameter},
        "bars": [bars | {"cover_mm": 100}, bars | {"cover_mm": 200, "ends_at_m": cut_off}],
        "ties": ties,
        "materials": {"concrete_strength_MPa": 21, "steel_yield_MPa": 295, "tie_yield_MPa": 235},
        "site": {"ground_type": "II"},
        "analysis": {"capacity": capacity, "trials": 512},
        "hazard": HAZARD,
    }


def random_pier(capacity, rng):
    diameter, height = rng.uniform(1800, 3000), rng.uniform(8, 15)
    weight = rng.uniform(0.6, 1.1) * (diameter / 1e3) ** 2 * 1e3
    pier = circular_pier(capacity, diameter, height, weight, rng.uniform(0.3, 0.7) * height)
    if rng.random() < 0.5:
        pier["section"] = {"shape": "rectangle", "width_mm": 1.2 * diameter, "depth_mm": diameter}
        pier["ties"] |= {"legs": 4, "effective_length_mm": 1000}
        for layer in pier["bars"]:
            count = layer.pop("count")
            layer |= {"per_face": count // 3, "per_side": count // 6}
    return pier


def concrete_jacket(pier):
    bars = {key: value for key, value in pier["bars"][0].items() if key != "size"}
    return {
        "material": "concrete",
        "thickness_mm": 250,
        "steel_yield_MPa": 345,
        "bars": [bars | {"size": "D25", "anchored": False}],
        "ties": pier["ties"] | {"size": "D19", "spacing_mm": 125},
    }


def assessed(pier, table, key, value):
    pier = copy.deepcopy(pier)
    pier[table][key] = value
    return Assessment(validated(pier), RECORDS, Case(retrofitted="jacket" in pier))


def risk(found):
    return float(lifetime.lifetime_failure(found, found.case.retrofitted).probability)


def changes_how_it_fails(before, after):
    if weak_point(before) != weak_point(after):
        return True
    if not after.file.jacket or before.file.jacket.ends_at_m == after.file.jacket.ends_at_m:
        return False
    old, new = before.annual_rates, after.annual_rates
    more_shear = new["shear failure"].probability - old["shear failure"].probability
    return new["failure"].probability - more_shear < 1.1 * old["failure"].probability


def unexplained_rises(pier, table, key, values):
    steps = [assessed(pier, table, key, float(value)) for value in values]
    return [
        (value, risk(before), risk(after))
        for value, (before, after) in zip(values[1:], pairwise(steps), strict=True)
        if risk(after) > 1.1 * risk(before) and not changes_how_it_fails(before, after)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_more_ties_and_stronger_concrete(capacity, seed):
    pier = random_pier(capacity, np.random.default_rng(seed))
    assert not unexplained_rises(pier, "ties", "spacing_mm", [300, 220, 170, 120, 75])
    assert not unexplained_rises(pier, "materials", "concrete_strength_MPa", [21, 24, 27, 30])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_thicker_or_taller_jacket(capacity, seed):
    pier = random_pier(capacity, np.random.default_rng(seed))
    heights = pier["pier"]["height_m"] * np.array([0.3, 0.5, 0.7, 0.85, 0.99, 1.0])
    # More concrete round the same steel adds weight and costs drift. The best estimate's risk
    # then rises smoothly, by up to 15% for 50 mm, so these steps only show that it does not jump.
    for jacket, thicknesses in ((PLATE, [6, 12, 22, 36]), (concrete_jacket(pier), [200, 225, 250])):
        pier["jacket"] = jacket
        assert not unexplained_rises(pier, "jacket", "thickness_mm", thicknesses)
        assert not unexplained_rises(pier, "jacket", "ends_at_m", heights)


def test_a_plate_whose_bond_length_passes_the_cut_off(capacity):
    """At 19.4 mm the bond length is the 3.98 m at which the second layer stops counting."""
    pier = circular_pier(capacity) | {"jacket": PLATE}
    thin, thick = (assessed(pier, "jacket", "thickness_mm", mm) for mm in (19, 23))
    assert risk(thick) < 1.02 * risk(thin)
    assert not thick.capacity.hinge.any()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "whole", "short"), [("ends_at_m", 11, 10.95), ("starts_at_m", 0, 0.02)]
)
@pytest.mark.parametrize("material", ["steel", "concrete"])
def test_a_sliver_of_bare_column_changes_little(capacity, material, key, whole, short):
    pier = circular_pier(capacity)
    pier["jacket"] = PLATE if material == "steel" else concrete_jacket(pier)
    covered, with_sliver = (risk(assessed(pier, "jacket", key, end)) for end in (whole, short))
    # A gap under a concrete jacket does take the jacket's depth from the hinge.
    most = 1.8 if (material, key) == ("concrete", "starts_at_m") else 1.1
    assert 0.9 * covered < with_sliver < most * covered


@pytest.mark.slow
@pytest.mark.parametrize("top", [4.5, 5.0])
def test_the_report_says_when_a_jacket_moves_the_failure(capacity, top):
    pier = circular_pier(capacity)
    found = assessed(pier | {"jacket": concrete_jacket(pier)}, "jacket", "ends_at_m", top)
    assert weak_point(found.cases[Case()]).height < weak_point(found).height == top
    assert any(f"{top:.2f} m" in sentence for sentence in retrofit_changes(found))

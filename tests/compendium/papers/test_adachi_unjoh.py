from types import SimpleNamespace

import numpy as np
import pytest

from seisrel_core import Record, concrete, dynamics, locations, motions
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.papers.adachi_unjoh.model import nominal_section, record_sets
from seisrel_core.compendium.papers.adachi_unjoh.sketches import rule_figure

INPUTS = Inputs(locations.DATA / "adachi_unjoh" / "inputs.toml")
REFERENCE = {name: variation.reference for name, variation in INPUTS.variations.items()}


@pytest.mark.parametrize("shape", ["rectangle", "circle", "wall"])
def test_every_shape_has_the_variants_area_steel_and_load(shape):
    rng = np.random.default_rng(0)
    for _ in range(20):
        a = SimpleNamespace(**{n: v.value(rng.random()) for n, v in INPUTS.variations.items()})
        section = nominal_section(INPUTS, shape, a)
        assert section.gross_area == pytest.approx(a.area)
        assert 100 * section.steel_area / a.area == pytest.approx(a.steel_ratio)
        whole = 295e6 * section.steel_area if a.axial_load == "steel" else 23.5e6 * a.area
        assert section.axial_load == pytest.approx(0.05 * whole)


def test_the_record_sets_are_those_of_fema_p695_and_other_records_have_none():
    sets = record_sets(motions.default_records())
    assert list(sets) == INPUTS.variations["record_set"].choices
    assert [members.sum() for members in sets.values()] == [100, 44, 28, 28, 54]
    assert list(record_sets([Record([0.0, 1.0], 0.01)])) == ["all"]


def test_the_two_areas_that_figure_5_shades_are_equal():
    section = nominal_section(INPUTS, "rectangle", SimpleNamespace(**REFERENCE))
    pier = concrete.pier_capacity(section, 10.0)
    piers = dict.fromkeys("ab", (pier, dynamics.equal_energy_ductility(3.0)))
    axes = rule_figure(3 * pier.yield_force, piers, equal_areas=True).axes[0]
    triangle = np.ptp(axes.patches[0].get_xy(), axis=0).prod() / 2
    rectangle = np.ptp(axes.collections[0].get_paths()[0].vertices, axis=0).prod()
    assert triangle == pytest.approx(rectangle)
    assert triangle == pytest.approx(2 * pier.yield_force * pier.yield_displacement / 1e3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"trials": 10}, "trials"),
        ({"damping": 5}, "damping"),
        ({"safety_factors": []}, "safety_factors"),
        ({"heights": [1.0]}, "heights"),
        ({"ground_type": "IV"}, "ground_type"),
        ({"site_classes": "Z"}, "site_classes"),
        ({"site_classes": "D", "records": "knet.tar.gz"}, "cannot go with records"),
        ({"records": 3}, "records must be a path"),
        ({"column_tests": "no-such-table.csv"}, "column_tests: there is no file"),
    ],
)
def test_a_bad_parameter_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        check_parameters("adachi_unjoh", INPUTS.parameters | change)

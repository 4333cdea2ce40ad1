import os
import runpy
import tomllib
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from seisrel_core import Record, concrete, dynamics, locations, motions, reliability
from seisrel_core.compendium.evidence import is_within, read_published
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.papers.adachi_unjoh import model, scores
from seisrel_core.compendium.papers.adachi_unjoh.model import nominal_section, record_sets
from seisrel_core.compendium.papers.adachi_unjoh.sketches import rule_figure

INPUTS = Inputs(locations.DATA / "adachi_unjoh" / "inputs.toml")
REFERENCE = {name: variation.reference for name, variation in INPUTS.variations.items()}

ROWS = read_published(INPUTS.path.with_name("published.csv"), INPUTS.parameters)
JAPANESE_RECORDS = os.environ.get("SEISREL_JAPANESE_RECORDS", "")


def noise_records():
    rows = np.random.default_rng(0).normal(size=(4, 600))
    return [Record(row, dt) for row, dt in zip(rows, (0.005, 0.01, 0.02, 0.02), strict=True)]


def small_setting():
    return model.Setting.reference(INPUTS, INPUTS.parameters | {"trials": 256}, noise_records())


@pytest.mark.parametrize("shape", ["rectangle", "circle", "wall"])
def test_every_shape_has_the_variants_area_steel_and_load(shape):
    rng = np.random.default_rng(0)
    for _ in range(20):
        a = SimpleNamespace(**{n: v.value(rng.random()) for n, v in INPUTS.variations.items()})
        a.axial_load = rng.choice(["concrete", "steel"])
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


@pytest.mark.parametrize("period", [0.2, 1.0])
def test_tables_filled_bit_by_bit_give_the_demands_of_time_histories(period):
    records, rng = noise_records(), np.random.default_rng(1)
    demands = model.DemandTables(records, 0.03)
    for low, high in [(3, 4), (0.5, 1.5), (8, 9), (1, 12), (63, 64)]:
        drawn, reduction = rng.integers(4, size=50), rng.uniform(low, high, 50)
        direct = reliability.trial_demands(records, drawn, period, reduction, 0.03)
        assert demands(period, drawn, reduction) == pytest.approx(direct, rel=0.05)


def test_a_pier_built_as_drawn_under_an_exact_rule_has_the_iddr_of_the_closed_form():
    setting = small_setting()
    exact = model.Shaking(
        lambda _period, _drawn, reduction: dynamics.equal_energy_ductility(reduction), None
    )
    as_drawn = dict.fromkeys(setting.scatter, (1.0, 0.0))
    median_error = np.full_like(setting.uniforms, 0.5)
    setting = replace(setting, shaking=exact, scatter=as_drawn, uniforms=median_error)
    simulation = model.Simulation(setting)
    ductility = simulation.design("wall", [8.0, 30.0]).ductility
    piers = simulation.sweep("wall", [8.0, 30.0], 1.5)
    expected = (ductility - 1) / 1.5 / (1.16 * ductility - 1)
    assert [pier.mean_iddr for pier in piers] == pytest.approx(expected)
    assert [pier.percent for pier in piers] == [0, 0]


@pytest.mark.parametrize("khc", ["plateau", "spectrum"])
def test_the_heights_found_for_periods_give_those_periods(khc):
    simulation = model.Simulation(small_setting().assuming(khc=khc))
    piers = simulation.sweep("rectangle", simulation.heights_for([0.5, 1.5]), 1.0)
    assert [pier.period for pier in piers] == pytest.approx([0.5, 1.5], rel=1e-3)


def test_a_curve_is_averaged_over_the_periods_that_it_reaches():
    curve = [
        model.PierResult(10.0, period, np.arange(100) < percent, 0.5)
        for period, percent in [(0.4, 20), (0.8, 40), (1.2, 60)]
    ]
    assert model.between(curve, 0.6, 1.0) == pytest.approx(40)
    assert model.between(curve, 0.8, np.inf) == pytest.approx(50)


def test_the_stored_run_has_every_result_that_depends_on_the_records():
    needed = {key for key, r in ROWS.items() if r.role == "result" and "records" in r.depends_on}
    assert needed <= scores.stored_run().rows.keys() <= ROWS.keys()


def test_the_text_quotes_the_stored_run():
    stored = scores.stored_run()
    without, with_factor = (stored.rows["figure-14", row] for row in scores.LEVELS.values())
    assert f"{stored.about['components']} records" in INPUTS.answer.ours
    assert f"gives {with_factor:.1f}% and {without:.1f}%" in INPUTS.answer.ours
    gammas = [key for key in stored.rows if key[1].startswith("γ at")]
    assert len(gammas) == 8
    assert all(is_within(stored.rows[k], ROWS[k].published, ROWS[k].tolerance) for k in gammas)


@pytest.mark.slow
@pytest.mark.skipif(not JAPANESE_RECORDS, reason="SEISREL_JAPANESE_RECORDS names no folder")
def test_the_japanese_records_give_the_stored_run():
    tool = runpy.run_path(str(Path(__file__).parents[3] / "tools" / "store_japanese_records.py"))
    found = tomllib.loads(tool["stored_text"](Path(JAPANESE_RECORDS)))
    stored = tomllib.loads(scores.STORED_FILE.read_text(encoding="utf-8"))
    assert found["about"] == stored["about"]
    assert found["findings"] == pytest.approx(stored["findings"], rel=0.005)
    assert found["rows"].keys() == stored["rows"].keys()
    for item, values in stored["rows"].items():
        assert found["rows"][item] == pytest.approx(values, rel=0.005)

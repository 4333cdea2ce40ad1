"""The best-estimate capacity, P-Δ, matched waves and the 2012 demand, from the pier file."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seisrel_core import read_records
from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.pier_file.reading import (
    EXAMPLE,
    RETROFIT_EXAMPLE,
    changed,
    read_pier,
    validated,
)
from seisrel_core.assessment.pier_file.schema import Scatter
from seisrel_core.assessment.trials.scatter import draw_trials
from seisrel_core.assessment.validation.statistics import QUANTITIES, scatter_table
from seisrel_core.assessment.views import comparisons, matched_waves, report, tables
from seisrel_core.assessment.views.cautions import cautions
from seisrel_core.assessment.views.verdict import headline
from seisrel_core.concrete.best_estimate import MODEL_ERRORS, best_estimate_capacity
from seisrel_core.dynamics.oscillator import elastic_displacement, peak_displacement
from seisrel_core.dynamics.takeda import takeda_ductility
from seisrel_core.motions.record import Record
from seisrel_core.units import GRAVITY


def shaking(seed):
    noise = np.convolve(np.random.default_rng(seed).standard_normal(800), np.hanning(9), "same")
    return Record(0.4 * noise * np.hanning(800), 0.02)


RECORDS = [shaking(seed) for seed in range(6)]
EXACT = {name: {"mean": 1, "cov": 0} for name in Scatter.model_fields}
PLAIN = {"capacity": "code", "hysteresis": "bilinear", "p_delta": False}
SLENDER = {"height_m": 30.0, "superstructure_weight_kN": 9000.0}


def pier(path=EXAMPLE, **tables):
    file = changed(read_pier(path), "analysis", trials=1024, **PLAIN)
    for table, values in tables.items():
        file = changed(file, table, **values)
    return file


def said(file, records=RECORDS[:2]):
    return " ".join(cautions(Assessment(file, records)))


def sa(record, period):
    return (2 * np.pi / period) ** 2 * elastic_displacement(record, period)


@pytest.mark.parametrize("legs", [8, 2])
def test_the_best_estimate_with_no_scatter_is_that_of_the_model(legs):
    file = pier(analysis={"capacity": "best-estimate"}, scatter=EXACT, ties={"legs": legs})
    found = Assessment(changed(file, "pier", height_m=6.0 + legs), RECORDS)
    column, check = found.pier, found.check
    best = best_estimate_capacity(column.section, column.height, column.tie_area, 0.15)
    assert best.mode == {8: 0, 2: 2}[legs]
    table = comparisons.capacity_models(found).set_index("quantity")["best-estimate capacity"]
    assert table.filter(like="mode is shear").item() == 100 * (legs == 2)
    period = check.period * np.sqrt(check.capacity.stiffness / best.stiffness)
    strength = best.peak_force / check.weight * GRAVITY
    levels, failed = np.geomspace(3, 90, 40), []
    for record in RECORDS:
        scales = levels / sa(record, check.period)
        ductility = peak_displacement(record, period, strength / scales) * scales / strength
        sway = ductility * (2 * np.pi / period) ** 2 * best.peak_force / best.stiffness
        failed.append(sway > best.ultimate_displacement)
    chances = found.probabilities(levels, "sa")["failure"].probability
    assert (chances[0], chances[-1]) == (0, 1)
    assert chances == pytest.approx(np.mean(failed, axis=0))


def test_the_best_estimates_errors_have_their_spread_and_survive_a_copy():
    factors = draw_trials(pier(analysis={"capacity": "best-estimate"}), 6).factors
    keys = ("flexural_strength", "stiffness", "ultimate_displacement", "shear_capacity")
    logs = np.log([factors[key] for key in keys])
    assert logs.std(axis=1) == pytest.approx(MODEL_ERRORS, rel=0.01)
    assert logs.mean(axis=1) == pytest.approx(0, abs=0.002)
    assert np.abs(np.corrcoef(logs) - np.eye(4)).max() < 0.02


def test_a_stiffness_error_lengthens_the_column_s_period_alone():
    scatter = EXACT | {"stiffness": {"mean": 0.25, "cov": 0}}
    found = Assessment(pier(scatter=scatter, pier={"period_s": 0.8}), RECORDS[:1])
    period = np.sqrt(0.8**2 + 3 * found.check.fixed_base_period**2)
    force = found.check.weight / GRAVITY * sa(RECORDS[0], period) / sa(RECORDS[0], 0.8)
    assert found.elastic_force(1.0, "sa") == pytest.approx(force)


def test_a_cut_off_governs_the_best_estimate_and_one_that_changes_nothing_does_not():
    file = pier(RETROFIT_EXAMPLE, analysis={"capacity": "best-estimate"}, scatter=EXACT)
    found = Assessment(file, RECORDS[:1])
    upper = found.pier.upper[0]
    alone = best_estimate_capacity(upper.section, 11 - upper.start, upper.tie_area, 0.3)
    assert found.capacity.hinge.all()
    assert found.capacity.yield_force == pytest.approx(float(alone.yield_force))
    assert (found.capacity.ultimate_displacement > alone.buckling_displacement).all()

    whole, stepped = (Assessment(file, RECORDS[:1]) for _ in range(2))
    whole.pier = replace(found.pier, upper=())
    stepped.pier = replace(found.pier, upper=(replace(upper, section=found.pier.section),))
    assert stepped.capacity.stiffness == pytest.approx(whole.capacity.stiffness, rel=0.03)
    assert stepped.capacity.yield_force == pytest.approx(whole.capacity.yield_force)


@pytest.mark.parametrize("capacity", ["code", "best-estimate"])
def test_the_scatter_that_validate_writes_can_be_pasted(capacity):
    medians = dict(zip(QUANTITIES, [1.28, 1.9, 0.7, 2.9, 3.2, 2.4], strict=True))
    statistics = pd.DataFrame(
        {
            "quantity": name,
            "group": group,
            "tests": 20,
            "lower_bounds": 0,
            "median": median,
            "log_sd": 0.6,
        }
        for name, median in medians.items()
        for group in ("like a pier", "all")
    )
    text = EXAMPLE.read_text(encoding="utf-8") + scatter_table(statistics, capacity)
    file = changed(validated(tomllib.loads(text)), "analysis", capacity=capacity, trials=1024)
    found = Assessment(file, RECORDS)
    keys = ("flexural_strength", "stiffness", "ultimate_displacement", "shear_capacity")
    logs = np.log([found.draws.factors[key] for key in keys])
    assert np.exp(logs.mean(axis=1)) == pytest.approx([1.28, 0.7, 2.9, 2.4], rel=0.01)
    assert logs.std(axis=1) == pytest.approx(0.6, rel=0.01)

    plain = Assessment(pier(analysis={"capacity": capacity}), RECORDS)
    gain = np.median(found.capacity.yield_force) / np.median(plain.capacity.yield_force)
    assert gain == pytest.approx(1.28, rel=0.03)
    pasted, unpasted = (comparisons.capacity_models(one) for one in (found, plain))
    assert not np.allclose(pasted.iloc[:, 1], unpasted.iloc[:, 1])
    assert pasted.iloc[:, 2].equals(unpasted.iloc[:, 2])  # The other model keeps its own errors.


@pytest.mark.slow
def test_each_model_gives_the_same_beside_the_other_as_alone():
    code, best = (
        pier(RETROFIT_EXAMPLE, analysis={"capacity": c}) for c in ("code", "best-estimate")
    )
    first, second = (Assessment(file, RECORDS[:2]) for file in (code, best))
    for case, one in first.cases.items():
        assert np.array_equal(one.alternative.record_rates, second.cases[case].record_rates)
    assert "lightly tied" in " ".join(cautions(first, both_models=True))
    assert "lightly tied" not in " ".join(cautions(first))


@pytest.mark.parametrize("hysteresis", ["bilinear", "takeda"])
def test_with_p_delta_an_unstable_pier_fails(hysteresis):
    scatter = EXACT | {"ultimate_displacement": {"mean": 20, "cov": 0}}
    analysis = {"p_delta": True, "hysteresis": hysteresis}
    found = Assessment(pier(pier=SLENDER, analysis=analysis, scatter=scatter), RECORDS)
    check, column = found.check, found.pier
    theta = (9e6 + column.own_weight / 2) / (check.capacity.stiffness * 30)
    strength = check.capacity.yield_force / check.weight * GRAVITY
    reductions, fallen = np.geomspace(2, 60, 30), []
    for record in RECORDS:
        if hysteresis == "takeda":
            peaks = takeda_ductility(record, check.period, reductions, stability=theta)
        else:
            strengths = sa(record, check.period) / reductions
            peaks = peak_displacement(record, check.period, strengths, stability=theta)
        fallen.append(np.isinf(peaks))
    chances = found.probabilities(strength * reductions, "sa")["failure"].probability
    assert chances[0] == 0 and chances[-1] > 0.5
    assert np.abs(chances - np.mean(fallen, axis=0)).mean() < 0.012  # Two of 180 at a rung's edge.


@pytest.mark.parametrize("capacity", ["code", "best-estimate"])
@pytest.mark.parametrize("p_delta", [False, True])
def test_the_fast_count_matches_whole_curves_level_by_level(capacity, p_delta):
    analysis = {"capacity": capacity, "p_delta": p_delta, "hysteresis": "takeda"}
    file = pier(RETROFIT_EXAMPLE, analysis=analysis, pier={"period_s": 0.9})
    found, levels = Assessment(file, RECORDS), [40.0, 0.5, 2, 4, 8, 16]
    fast = found.probabilities(levels, "pga")
    for place, level in enumerate(levels):
        passed, drawn = found.trials.passed(found.elastic_force(level, "pga")), found.trials.drawn
        for limit in LIMITS:
            slow = np.mean(np.bincount(drawn, passed[limit]) / np.bincount(drawn))
            assert fast[limit].probability[place] == pytest.approx(slow)


def test_p_delta_is_pointed_out_where_it_matters_and_is_off():
    assert "P-Δ is off" in said(pier(pier=SLENDER))
    assert "P-Δ is off" not in said(pier()) + said(pier(pier=SLENDER, analysis={"p_delta": True}))


def test_extreme_scaling_is_pointed_out():
    spiky = Record(RECORDS[0].acceleration + 30 * np.resize([1, -1], 800), 0.02)
    assert "scale factors are extreme" in said(pier(), [spiky])
    assert "scale factors are extreme" not in said(pier())


@pytest.mark.parametrize(
    ("section", "bars", "height", "weight"),
    [
        ({"diameter_mm": 1500}, {"size": "D29", "count": 32}, 7, 2080),
        ({"diameter_mm": 2400}, {"size": "D32", "count": 52}, 9, 2080),
        ({"width_mm": 1200, "depth_mm": 1200}, {"size": "D29", "per_face": 8}, 6, 2080),
        ({"width_mm": 8000, "depth_mm": 1500}, {"size": "D25", "per_face": 54}, 8, 1800),
        ({"width_mm": 1500, "depth_mm": 8000}, {"size": "D32", "per_face": 12}, 8, 2500),
        ({"width_mm": 4000, "depth_mm": 3000}, {"size": "D38", "per_face": 32}, 30, 7000),
    ],
)
def test_a_weight_in_tonnes_is_pointed_out_and_one_in_kilonewtons_is_not(
    section, bars, height, weight
):
    is_round = "count" in bars
    content = pier().model_dump() | {
        "section": section | {"shape": "circle" if is_round else "rectangle"},
        "bars": [bars | {"cover_mm": 100} | ({} if is_round else {"per_side": 6})],
    }
    content["ties"] |= {"legs": 2}
    for value in (weight, round(weight / GRAVITY)):
        file = validated(
            content | {"pier": {"height_m": height, "superstructure_weight_kN": value}}
        )
        assert ("tonnes" in said(file, RECORDS[:1])) == (value != weight)


@pytest.mark.parametrize(("key", "value"), [("own_weight_kN", 2700), ("axial_load_kN", 9700)])
def test_the_other_weights_in_tonnes_are_pointed_out(key, value):
    assert f"pier.{key} is" in said(pier(pier={key: value / 10}))
    assert "tonnes" not in said(pier(pier={key: value}))


def test_the_2012_demand_raises_type_i_and_keeps_the_capacity():
    old, new = pier(), pier(site={"edition": 2012, "region": "b1"})
    before, after = (Assessment(file, RECORDS[:1]) for file in (old, new))
    assert after.checks["I"].coefficient == pytest.approx(1.2 * 1.3)
    assert after.checks["II"].coefficient == pytest.approx(0.85 * 1.75)
    assert after.check.capacity == before.check.capacity
    assert "half of today's" in said(old) and "half of today's" not in said(new)
    assert headline(before)[0][0] == "The pier passes the JRA 1996 checks."
    assert headline(after)[0][0] == "The pier fails the JRA checks (2012 demand, 1996 capacity)."
    assert "ductility in Type I motion" in headline(after)[0][1]


@pytest.mark.parametrize(
    ("table", "values", "message"),
    [
        ("site", {"edition": 2012}, "needs region"),
        ("site", {"region": "A1"}, "needs edition = 2012"),
        ("scatter", {"stiffness": {"mean": 1, "cov": 2}}, 'needs distribution = "lognormal"'),
        ("scatter", {"steel_yield": {"mean": 12, "cov": 0}}, "steel_yield.mean must be from"),
        ("hazard", {"years": 30}, "not years"),
        ("hazard", {"measure": "pgv"}, "needs a file"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(table, values, message):
    with pytest.raises(ValueError, match=message):
        pier(**{table: values})


@pytest.mark.slow
def test_matched_waves_follow_the_spectrum_and_are_read_back(tmp_path):
    site = {"edition": 2012, "region": "C"}
    found = Assessment(pier(analysis={"motions": "matched"}, site=site), RECORDS[:2])
    periods = np.geomspace(0.1, 4, 57)
    gal = np.minimum(np.minimum(3224 * periods ** (2 / 3), 1750), 2371 * periods ** (-5 / 3))
    waves = read_records(sorted(matched_waves.save_waves(found, tmp_path / "w").glob("*.csv")))
    for wave, used in zip(waves, found.records, strict=True):
        assert (wave.dt, *wave.acceleration) == pytest.approx((used.dt, *used.acceleration))
        assert sa(wave, periods) == pytest.approx(0.007 * gal, rel=0.1)
    assert found.design_scales == pytest.approx(1)
    assert tables.records(found)["largest misfit (%)"].between(0.1, 10).all()
    html = report.save_report(found, tmp_path).read_text(encoding="utf-8")
    assert (
        html.index("The governing check") < html.index("largest misfit is") < html.index("<details")
    )
    assert "<th>JRA 1996 capacity</th><th>best-estimate capacity</th>" in html

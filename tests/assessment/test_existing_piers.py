"""Voids, cut-offs, jackets and two directions, from the pier file to the report."""

import re
import tomllib
from dataclasses import astuple, replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.building import Case, build_pier
from seisrel_core.assessment.pier_file.reading import (
    EXAMPLE,
    RETROFIT_EXAMPLE,
    changed,
    read_pier,
    validated,
)
from seisrel_core.assessment.pier_file.schema import Scatter
from seisrel_core.assessment.trials.capacity import sampled_section
from seisrel_core.assessment.views import comparisons, report, tables
from seisrel_core.assessment.views.cautions import cautions
from seisrel_core.concrete.design_check import check_pier, shear_capacity
from seisrel_core.concrete.pier import pier_capacity
from seisrel_core.dynamics.oscillator import elastic_displacement, peak_displacement
from seisrel_core.motions.record import Record
from seisrel_core.units import GRAVITY

RECORDS = [
    Record(np.random.default_rng(seed).standard_normal(400) * np.hanning(400), 0.02)
    for seed in range(4)
]
RETROFITTED = Case(retrofitted=True)
STEEL = {"material": "steel", "thickness_mm": 9, "steel_yield_MPa": "SM400"}
NO_SCATTER = {name: {"mean": 1, "cov": 0} for name in Scatter.model_fields}


def edited(values=None, source=RETROFIT_EXAMPLE):
    """An example with other values, by dotted keys. None takes a key out."""
    content = tomllib.loads(source.read_text(encoding="utf-8")) | {"analysis": {"trials": 256}}
    for key, value in (values or {}).items():
        *path, last = (int(part) - 1 if part.isdigit() else part for part in key.split("."))
        table = content
        for part in path:
            table = table[part]
        table[last] = value
        if value is None:
            del table[last]
    return validated(content)


def limits(pier):
    check = check_pier(pier, "II", "II")
    return np.array([*astuple(check.capacity), check.shear_capacity, check.period], dtype=float)


@pytest.mark.parametrize(
    ("key", "typed", "plain"),
    [
        *(("materials.steel_yield_MPa", x, 345) for x in ("SD345", "ｓｄ３４５", "SD 345", "SD35")),
        ("materials.tie_yield_MPa", "SR24", 235),
        ("jacket.steel_yield_MPa", "SM490YB", 355),
        *(("site.ground_type", x, "III") for x in ("III種", "Ⅲ種地盤", "３種", "第3種")),
        ("site.bridge_class", "Ａ種の橋", "A"),
        ("analysis.motion_type", "タイプⅠ", "I"),
        ("section.shape", "小判形", "oval"),
        *(("ties.size", x, "φ16") for x in ("Φ16", "ϕ１６", "ø16", "16φ", "R16")),
        ("ties.size", "D-16", "D16"),
    ],
)
def test_what_engineers_type(key, typed, plain):
    assert edited({key: typed}) == edited({key: plain})


def test_a_round_bar_has_the_area_of_its_circle_and_survives_a_copy():
    assert changed(edited(), "ties", legs=2).ties.bar_area_mm2 == pytest.approx(132.73, rel=1e-4)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"section.wall_mm": 1000}, "section: wall_mm = 1000 leaves no void"),
        ({"section.wall_mm": 0.5}, "section.wall_mm: must be greater"),
        ({"section.wall_mm": 210}, r"bars\[2\]: cover_mm = 200 puts the bars in the void"),
        ({"section.wall_mm": 300, "ties.legs": 50}, "ties.legs = 50 do not fit in .* walls"),
        ({"bars.1.count": None, "bars.1.per_face": 9}, r"bars\[1\]: an oval needs count"),
        ({"bars.1.count": 300}, "count = 300 makes the bars overlap"),
        ({"bars.2.ends_at_m": 13}, r"bars\[2\]: ends_at_m = 13 is above"),
        ({"bars.2.ends_at_m": 4000}, r"bars\[2\].ends_at_m: must be less"),
        ({"bars.2.ends_at_m": 0.9}, r"bars\[2\]: ends_at_m is too low .* 1.02 m of anchorage"),
        ({"bars.2.anchorage_mm": 1.1}, "anchorage_mm = 1.1 must be 0, or at least 100"),
        ({"bars.1.ends_at_m": 9}, "every layer has ends_at_m"),
        ({"bars.2.cover_mm": 100, "bars.2.count": 250}, "their count do not fit together"),
        ({"bars.2.cover_mm": 100, "bars.2.ends_at_m": None}, "cover_mm are too close"),
        ({"ties.size": "φ130"}, "ties: size must be .* round bar from φ4 to φ60"),
        ({"ties.transverse_legs": 200}, "ties.transverse_legs = 200 do not fit"),
        ({"materials.steel_yield_MPa": "SD999"}, "materials.steel_yield_MPa: .* SD345"),
        ({"site.ground_type": "IV種"}, "site.ground_type: must be"),
        ({"transverse.height_m": 1.5}, "transverse.height_m is under half"),
        ({"jacket.thickness_mm": 9}, "thickness_mm of a concrete jacket must be from 50"),
        ({"jacket.ties": None}, "jacket: a concrete jacket needs ties"),
        ({"jacket.ties.spacing_mm": 10}, "jacket.ties.spacing_mm = 10 makes the ties overlap"),
        ({"jacket.bars.1.cover_mm": 245}, r"jacket.bars\[1\]: .* in the old concrete"),
        ({"jacket.bars.1.anchored": None}, r"jacket.bars\[1\].anchored: missing"),
        ({"jacket.bars.1.ancored": True}, r"unknown key; did you mean anchored\?"),
        ({"jacket.starts_at_m": 2}, "no bars can be anchored"),
        ({"jacket.ends_at_m": 20}, "jacket.ends_at_m is above"),
        ({"jacket.ends_at_m": 1.5}, r"jacket.bars\[2\]: ends_at_m is too low"),
        ({"jacket": STEEL | {"starts_at_m": 5, "ends_at_m": 4}}, "must be above starts_at_m"),
        ({"jacket": STEEL | {"thickness_mm": 250}}, "thickness_mm of a steel jacket"),
        ({"jacket": STEEL | {"concrete_strength_MPa": 24}}, "takes no concrete_strength_MPa"),
        ({"jacket": STEEL | {"anchors": {"size": "D51", "count": 400}}}, "anchors.count = 400"),
    ],
)
def test_impossible_piers_are_refused_by_key(values, message):
    with pytest.raises(ValueError, match=message):
        edited(values)


def test_an_error_in_another_case_names_it():
    with pytest.raises(ValueError, match=r"transverse: period is 0\.1 s"):
        report.summary(Assessment(edited({"transverse.period_s": 0.1}), RECORDS))


def test_a_void_weighs_nothing():
    pier = build_pier(edited({"section.wall_mm": 400}))
    assert pier.own_weight == pytest.approx(24.5e3 * 11 * (1.6 * 0.8 + np.pi * (1 - 0.6**2)))


def test_cut_bars_count_up_to_their_anchorage():
    base, upper = build_pier(edited()).segments
    assert upper.start == pytest.approx(4 - 295 * 0.0318 / (4 * 0.5 * 21**0.5), rel=1e-4)
    assert upper.section.steel_area == pytest.approx(60 * 794.2e-6)
    lighter = base.section.axial_load - upper.section.axial_load
    assert lighter == pytest.approx(24.5e3 * (3.2 + np.pi) * upper.start)
    assert build_pier(edited({"bars.2.anchorage_mm": 0})).upper[0].start == 4


def test_every_other_bar_of_a_row_can_be_cut_off():
    halves = {"bars.2.cover_mm": 100, "bars.2.count": 60, "bars.2.ends_at_m": 10}
    halved, whole = edited(halves), edited({"bars.2": None, "bars.1.count": 120})
    assert limits(build_pier(halved))[0] == pytest.approx(limits(build_pier(whole))[0])


@pytest.mark.parametrize(("end", "hinge"), [(4, 1), (9, 0)])
def test_the_probabilities_follow_the_governing_section(end, hinge):
    scatter = NO_SCATTER | {"shear_capacity": {"mean": 1, "cov": 0.2}}
    found = Assessment(edited({"bars.2.ends_at_m": end, "scatter": scatter}), RECORDS)
    pier, check = found.pier, found.check
    governing, weakest = pier.segments[hinge], pier.segments[1]
    force = pier_capacity(governing.section, 11 - governing.start).yield_force
    concrete, ties = shear_capacity(pier.uniform(weakest), 21e6, 235e6)
    levels = np.array([0.99, 1.01]) * force / check.weight * GRAVITY
    chances = found.probabilities(levels, "sa")
    assert check.hinge == hinge
    assert chances["yield"].probability.tolist() == [0, 1]
    ratios = [0.99 * force / (concrete + ties), force / (0.8 * concrete + ties)]
    assert chances["shear failure"].probability == pytest.approx(norm.cdf(ratios, 1, 0.2), abs=0.01)


def test_the_transverse_case_is_the_pier_described_the_other_way():
    loading = {"height_m": 12, "superstructure_weight_kN": 5000, "period_s": 0.9}
    both = edited({"transverse": loading, "ties.transverse_legs": 3}, EXAMPLE)
    turned = {
        "pier": loading | {"own_weight_kN": 2695, "axial_load_kN": 9695},
        **{"section.width_mm": 2200, "section.depth_mm": 5000, "ties.legs": 3},
        **{"bars.1.per_face": 10, "bars.1.per_side": 37},
        **{"bars.2.per_face": 9, "bars.2.per_side": 35},
    }
    expected = limits(build_pier(edited(turned, EXAMPLE)))
    assert limits(build_pier(both, Case(transverse=True))) == pytest.approx(expected)


def test_a_concrete_jacket_is_the_larger_column_with_both_sets_of_bars():
    new_bars = {"size": "D29", "cover_mm": 100, "per_face": 30, "per_side": 9}
    ties = {"size": "D16", "spacing_mm": 100, "legs": 4, "effective_length_mm": 1500}
    jacket = {"material": "concrete", "thickness_mm": 250, "steel_yield_MPa": 295, "ties": ties}
    jacketed = edited({"jacket": jacket | {"bars": [new_bars | {"anchored": True}]}}, EXAMPLE)
    old = [x | {"cover_mm": x["cover_mm"] + 250} for x in jacketed.model_dump()["bars"]]
    # The 6 old legs at 150 mm are as much steel as 4 more at 100 mm.
    whole = {"bars": [*old, new_bars], "ties": ties | {"legs": 8}}
    whole |= {"section.width_mm": 5500, "section.depth_mm": 2700}
    expected = limits(build_pier(edited(whole, EXAMPLE)))
    assert limits(build_pier(jacketed, RETROFITTED)) == pytest.approx(expected)


def test_bars_that_are_not_anchored_count_only_above_the_base():
    areas = [x.section.steel_area for x in build_pier(edited(), RETROFITTED).segments]
    bars = [(116, 40), (116, 80), (60, 80)]
    assert areas == pytest.approx([old * 794.2e-6 + new * 642.4e-6 for old, new in bars])


def test_a_steel_jacket_confines_takes_shear_and_bridges_the_cut_off():
    file = edited({"jacket": STEEL})
    bare, plated = build_pier(file), build_pier(file, RETROFITTED)
    assert plated.section.tie_ratio == pytest.approx(bare.section.tie_ratio + 4 * 9 / 3600)
    assert plated.tie_area == pytest.approx(bare.tie_area + 2 * 0.009 * 0.3)
    assert plated.section.steel_area == bare.section.steel_area
    plate = plated.upper[-1].section.steel_area - bare.upper[-1].section.steel_area
    assert plate == pytest.approx(0.009 * (3.2 + 2 * np.pi))
    assert [check_pier(pier, "II", "II").hinge for pier in (bare, plated)] == [1, 0]
    anchored = edited({"jacket": STEEL | {"anchors": {"size": "D35", "count": 30}}})
    assert limits(build_pier(anchored, RETROFITTED))[0] > 1.1 * limits(plated)[0]


def test_a_short_jacket_moves_the_failure_to_its_top():
    found = Assessment(edited({"jacket.ends_at_m": 4.5, "transverse": None}), RECORDS)
    assert "at 4.50 m (the top of the jacket)" in report.summary(found)[1]


def test_the_saved_loss_is_the_difference_of_the_two_expected_costs():
    found = Assessment(edited({"transverse": None}), RECORDS)
    before, after = (tables.expected_cost(one).iloc[-1, -1] for one in found.cases.values())
    benefit = lifetime.retrofit_benefit(found)
    assert (benefit.saved, benefit.net) == pytest.approx((before - after, before - after - 25))
    assert benefit.lower < benefit.saved < benefit.upper
    verdicts = {0.9 * benefit.lower: "pays", 1.1 * benefit.upper: "does not pay"}
    verdicts[benefit.saved] = "too close to call"
    for cost, words in verdicts.items():
        assert replace(benefit, cost=cost).verdict == words


def test_the_worse_direction_stands_for_the_pier():
    found = Assessment(edited({"jacket": None}), RECORDS)
    along, across = (one.annual_rates["failure"].probability for one in found.cases.values())
    assert across > along
    assert lifetime.lifetime_failure(found).probability == pytest.approx(1 - np.exp(-50 * across))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"section.wall_mm": 230}, "compression zone is deeper than the wall"),
        ({"section.wall_mm": 600}, "with experiments: hollow sections"),
        ({"bars.1.size": "φ32"}, "Round main bars slip"),
        ({"bars.2.ends_at_m": 6}, "it may yield too"),
        ({"ties.transverse_legs": None}, "only the hoop's 2 legs count"),
        ({"jacket.ties.legs": 2}, "Longitudinal, retrofitted: jacket.ties.effective_length_mm"),
        ({"jacket.ends_at_m": 4.5}, "bare column above the jacket"),
        ({"pier.period_s": 1.0}, "give transverse.period_s"),
        ({"hazard.measure": "sa"}, "One curve of Sa serves"),
    ],
)
def test_a_caution_appears_only_where_it_applies(values, words, usual_cautions):
    assert words not in usual_cautions
    assert words in " ".join(cautions(Assessment(edited(values), RECORDS[:1])))


@pytest.fixture(scope="module")
def usual_cautions():
    return " ".join(cautions(Assessment(edited(), RECORDS[:1])))


@pytest.mark.slow
def test_the_report_sets_the_cases_side_by_side(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_png", lambda *_: b"")
    found = Assessment(edited({"costs.unit": "<i>円"}), RECORDS)
    html = report.save_report(found, tmp_path).read_text(encoding="utf-8")
    assert html.index("fails first in shear at 2.98 m (the cut-off") < html.index("<table")
    assert "<td>concrete jackets</td><td>no</td>" in html
    assert not re.search(r"<i>|>nan<|>None<|steel jackets", html)
    side = pd.read_csv(tmp_path / "pier-comparison.csv", index_col=0)
    assert side.loc["JRA 1996 checks, both types"].tolist() == ["FAILS", "passes"] * 2
    for case in found.cases:
        own = pd.read_csv(
            tmp_path / f"{'-'.join(['pier-capacities', *case.words])}.csv", index_col=0
        )
        period = float(side.loc["period T (s)", comparisons.case_name(found.file, case)])
        assert own.loc["period T (s)", "Type II"] == period


def test_demand_and_capacity_are_compared_as_displacements():
    """Stiff bars raise the trial's ductility but not the oscillator's stiffness."""
    scatter = {
        "steel_modulus": {"mean": 1.4, "cov": 0},
        "ultimate_displacement": {"mean": 1, "cov": 0.2},
    }
    found = Assessment(edited({"scatter": NO_SCATTER | scatter}, EXAMPLE), RECORDS)
    check, factors = found.check, {name: x.mean() for name, x in found.draws.factors.items()}
    own = pier_capacity(sampled_section(found.pier.section, factors), 10, uncracked_top=True)
    assert own.stiffness > 1.2 * check.capacity.stiffness
    mass, level, chances = check.weight / GRAVITY, 25.0, []
    # The code's weight in the force is not that in the period, so sways are scaled to the column's.
    to_column = mass * (2 * np.pi / check.period) ** 2 / check.capacity.stiffness
    for record in RECORDS:
        size = (2 * np.pi / check.period) ** 2 * elastic_displacement(record, check.period)
        scaled = Record(record.acceleration * level / size, record.dt)
        sway = to_column * peak_displacement(scaled, check.period, own.yield_force / mass)
        chances.append(norm.cdf(sway / own.ultimate_displacement, 1, 0.2))
    assert 0.1 < np.mean(chances) < 0.9
    ultimate = found.probabilities(level, "sa")["ultimate"].probability
    assert ultimate == pytest.approx(np.mean(chances), abs=0.02)


def test_the_examples_probability_of_failure():
    failure = Assessment(read_pier(EXAMPLE)).at_design["failure"].probability
    assert failure == pytest.approx(0.063, abs=0.001)

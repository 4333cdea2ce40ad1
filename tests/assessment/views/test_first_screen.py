"""The answer at the top of a report: both models, the retrofit's verdict and the chief doubts."""

import html
import re
import tomllib
import weakref
from dataclasses import replace

import numpy as np
import pytest

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.pier_file.reading import EXAMPLE, RETROFIT_EXAMPLE, changed, validated
from seisrel_core.assessment.views import comparisons, report, tables, verdict
from seisrel_core.assessment.views.cautions import WhatIf, cautions
from seisrel_core.assessment.views.doubts import doubts, probability_if
from seisrel_core.cli.commands.pier import print_summary
from seisrel_core.motions.record import Record


def shaking(seed):
    noise = np.convolve(np.random.default_rng(seed).standard_normal(500), np.hanning(15), "same")
    return Record(0.4 * noise * np.hanning(500), 0.02)


RECORDS = [shaking(seed) for seed in range(10)]


def pier(source=RETROFIT_EXAMPLE, capacity="code", **replaced):
    """An example with few trials, and with other tables. None takes a table out."""
    content = tomllib.loads(source.read_text(encoding="utf-8")) | replaced
    content["analysis"] = {"trials": 256, "capacity": capacity}
    return validated({name: table for name, table in content.items() if table is not None})


def page_of(assessment, folder, monkeypatch):
    """The text of the first screen, and that of the rest."""
    monkeypatch.setattr(report, "_png", lambda _: b"")
    page = report.save_report(assessment, folder).read_text(encoding="utf-8")
    parts = page[page.index("<body>") :].split('<section class="audit">')
    return [html.unescape(re.sub(r"<.*?>", " ", part)) for part in parts]


@pytest.fixture(scope="module")
def old_pier():
    return Assessment(pier(), RECORDS)


def test_the_cases_share_their_results_and_are_freed_without_the_collector():
    first = Assessment(pier(transverse=None), RECORDS[:1])
    retrofitted = Case(retrofitted=True)
    by_one_way = first.cases[retrofitted].alternative
    assert by_one_way.capacity is first.alternative.cases[retrofitted].capacity
    assert by_one_way.alternative.cases[first.case].draws is first.draws
    owner = weakref.ref(first.owner)
    del first, by_one_way
    assert owner() is None


@pytest.mark.slow
def test_the_table_is_the_same_whichever_model_the_file_names(old_pier):
    overview = comparisons.overview(old_pier)
    assert overview == comparisons.overview(Assessment(pier(capacity="best-estimate"), RECORDS))
    assert overview.models == ["Design limit exceeded (code)", "Failure (best estimate)"]
    rate = old_pier.cases[Case(transverse=True)].alternative.annual_rates["failure"].probability
    row = overview.rows[2]
    assert (row.name, row.passes) == ("Transverse, as it is", False)
    assert float(row.cells[3][0][:-1]) == pytest.approx(100 * (1 - np.exp(-50 * rate)), rel=0.05)


@pytest.mark.slow
def test_the_first_screen_is_short_and_the_codes_number_is_never_called_failure(
    old_pier, tmp_path, monkeypatch
):
    first, rest = page_of(old_pier, tmp_path, monkeypatch)
    assert len(first.split()) < 600
    assert "no lap splice in the hinge" in first and "models differ by more" in first
    assert "2119 kN before yielding (Ps0)" in first and "Ps, after yielding (kN)" in rest
    assert "Design limit exceeded (code), in 50 years (%)" in rest
    assert "failure in 50 years" not in first + rest
    assert "failure in 50 years (%)" in (tmp_path / "pier-comparison.csv").read_text("utf-8")
    shown = tables.for_reader(tables.lifetime_risk(old_pier))["limit"]
    assert "design limit" in set(shown) and not shown.str.contains("failure").any()


def test_the_terminal_is_brief_unless_asked(old_pier, capsys):
    print_summary(old_pier)
    brief = capsys.readouterr()
    print_summary(old_pier, verbose=True)
    whole = capsys.readouterr()
    assert len(brief.out.splitlines()) <= 14 and len(brief.err.splitlines()) == 3
    others = len(whole.err.splitlines()) - 3
    assert f"other cautions ({others})." in brief.out and "checks that fail" in whole.out


def test_at_the_break_even_cost_of_failure_the_saving_equals_the_cost(old_pier):
    benefit = lifetime.retrofit_benefit(old_pier)
    priced = changed(old_pier.file, "costs", failure=benefit.break_even)
    assert 0 < benefit.break_even != 400
    assert lifetime.retrofit_benefit(Assessment(priced, RECORDS)).saved == pytest.approx(25)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cost", "words"),
    [(0.001, "retrofit pays."), (1e6, "does not pay"), (None, "depends on the model")],
)
def test_a_retrofit_pays_only_if_both_models_say_so(old_pier, cost, words):
    if cost is None:
        both = (lifetime.retrofit_benefit(one).saved for one in (old_pier, old_pier.alternative))
        cost = float(np.sqrt(np.prod(list(both))))
    priced = Assessment(changed(old_pier.file, "jacket", cost=cost), RECORDS)
    assert words in verdict.retrofit_verdict(priced).verdict


def test_a_jacket_that_raises_the_risk_is_explained():
    plate = {"material": "steel", "thickness_mm": 20, "steel_yield_MPa": 235, "ends_at_m": 7}
    ties = {"size": "D13", "spacing_mm": 300, "legs": 2, "effective_length_mm": 4800}
    found = Assessment(pier(EXAMPLE, jacket=plate, ties=ties), RECORDS)
    assert lifetime.retrofit_benefit(found).saved < 0
    said = verdict.chief_retrofit_changes(found)[0]
    assert "from shear at the base to shear at 7.00 m" in said
    assert "design limit rises from" in said and "lies outside the jacket" in said
    assert said in report.console_summary(found)


def test_a_jacket_that_changes_neither_mode_nor_place_draws_no_remark():
    plate = {"material": "steel", "thickness_mm": 9, "steel_yield_MPa": 235}
    said = verdict.retrofit_changes(Assessment(pier(EXAMPLE, jacket=plate), RECORDS))
    assert not [sentence for sentence in said if sentence.startswith("JRA")]


def test_each_caution_stands_once_with_a_range_over_its_cases(old_pier):
    found = doubts(old_pier)
    every = found.chief + found.others
    assert sum("footing" in text for text in cautions(old_pier)) == 2
    (footing,) = (text for text in every if "footing" in text)
    assert re.match(r"Retrofitted: The pier sends 1\.\d–2\.\d times", footing)
    (outside,) = (text for text in every if "outside the tests" in text)
    assert outside.count("depth (m) is 2–4.1") == outside.count("has a jacket") == 1
    assert sum("less ultimate displacement" in text for text in found.chief) == 1


def test_a_likely_slip_in_the_input_is_the_first_doubt():
    in_tonnes = changed(pier(EXAMPLE), "pier", superstructure_weight_kN=700)
    assert "tonnes" in doubts(Assessment(in_tonnes, RECORDS)).chief[0]


def test_a_what_if_is_the_pier_with_that_change():
    file = pier(EXAMPLE)
    found = Assessment(file, RECORDS)
    error = {"mean": 0.7 * 1.16, "cov": 0.25 / 1.16}
    variants = {
        WhatIf(displacement=0.7): changed(file, "scatter", ultimate_displacement=error),
        WhatIf(demand=1.2): changed(file, "hazard", amplification=1.2),
    }
    for what_if, variant in variants.items():
        expected = lifetime.lifetime_failure(Assessment(variant, RECORDS)).probability
        assert probability_if(found, what_if) == pytest.approx(expected, rel=1e-3)
        assert expected > 1.2 * probability_if(found, replace(what_if, displacement=1, demand=1))


@pytest.mark.slow
def test_a_pier_that_the_code_refuses_is_reported_by_the_best_estimate_alone(tmp_path, monkeypatch):
    file = pier(EXAMPLE, "best-estimate", hazard=None, costs=None)
    file = changed(file, "scatter", axial_load={"mean": 2.5, "cov": 0.1})
    found = Assessment(changed(file, "pier", axial_load_kN=60_000), RECORDS[:2])
    first, _ = page_of(found, tmp_path, monkeypatch)
    assert "The other capacity model has no result" in doubts(found).chief[0]
    assert "Failure (best estimate)" in first and "Design limit exceeded" not in first


def test_the_hazard_is_said_back_and_one_that_no_site_has_is_the_first_doubt():
    points = {"acceleration_gal": [100, 400, 1600], "return_period_years": [47.5, 4750, 475_000]}
    file = changed(pier(EXAMPLE), "hazard", **points)
    assert "at 475 years is 200 gal" in verdict.hazard_taken(Assessment(file, RECORDS))[-1]
    too_strong = changed(file, "hazard", acceleration_gal=[9000, 12_000, 16_000])
    assert "far outside what any site has" in doubts(Assessment(too_strong, RECORDS)).chief[0]

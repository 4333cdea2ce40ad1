"""What is kept of each pier, and how the two models' ranks are compared."""

import json
from pathlib import Path

import numpy as np
import pytest

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.inventory.example import EXAMPLE
from seisrel_core.assessment.inventory.fragility import period_label
from seisrel_core.assessment.inventory.models import ModelRanks, ranks_of
from seisrel_core.assessment.inventory.outcome import Outcome, PierAnalysis
from seisrel_core.assessment.inventory.stock import Stock
from seisrel_core.assessment.inventory.task import task_for
from seisrel_core.assessment.pier_file.reading import changed, read_pier
from seisrel_core.messages import Message
from seisrel_core.motions.default_ensemble import default_records


@pytest.mark.slow
def test_a_row_is_within_2_percent_of_its_piers_own_report_by_both_models():
    """V-2 and V-3 have a cut-off, Takeda's rule, P-Δ and nearly one period."""
    stock, records = Stock(EXAMPLE), default_records()[:8]
    analysis = PierAnalysis(records, are_default=True)
    files = [stock.find(name).file for name in ("V-2", "V-3", "C-2")]
    rows = [analysis(task_for(file, travels=False)) for file in files]
    for file, row in zip(files, rows, strict=True):
        for capacity, cells in (("best-estimate", row.cells), ("code", row.other.cells)):
            own = Assessment(changed(file, "analysis", capacity=capacity), records)
            expected = {
                "lifetime_probability_percent": 100 * lifetime.lifetime_failure(own).probability,
                "design_probability_percent": 100 * own.at_design["failure"].probability,
                "expected_loss": lifetime.record_losses(own).mean(),
            }
            assert {name: cells[name] for name in expected} == pytest.approx(expected, rel=0.02)


def test_a_pier_keeps_the_key_that_version_0_2_gave_it_in_a_journal():
    file = read_pier(Path(__file__).parents[1] / "version-1.toml")
    key = "e4e42047c2cd59a5d974575d010e79b4bac33c6fe9155e98f8f1ec6e39a425e3"
    assert task_for(file, travels=False).key == key


def test_a_journal_keeps_messages_and_takes_version_0_2s_rows():
    caution = Message("θ is {theta:.1f}", theta=0.25)
    saved = Outcome(cautions=[caution], other=Outcome(error=caution)).to_json()
    found = Outcome.from_json(json.loads(json.dumps(saved)))
    assert found.cautions[0].template == found.other.error.template == caution.template

    curves = {"as it is": {"demand": "Peak Spectral Acceleration|1.00"}}
    found = Outcome.from_json({"error": "", "cautions": ["Plain."], "fragility": curves})
    assert found.fragility["as it is"]["demand"] == "Spectral Acceleration|1.0"
    assert found.other is None and found.cautions == ["Plain."]


def test_a_period_is_named_as_pelicun_names_it():
    assert [period_label(t) for t in (1, 0.3, 0.075, 0.61849)] == ["1.0", "0.3", "0.075", "0.618"]


def test_ranks_go_by_group_then_risk_and_skip_a_pier_with_no_result():
    groups, risks = np.array([1, 0, 0, 0, 0]), np.array([9, 2, np.nan, 2, 5])
    ranks = ranks_of(groups, risks, ties=np.array([1.0, 5, 3, 4, 2]))
    np.testing.assert_array_equal(ranks, [4, 3, np.nan, 2, 1])


def test_the_leaders_are_high_under_both_models_and_not_only_under_one():
    code, best = np.arange(1, 9), np.array([8, 4, 2, 1, 3, 5, 6, 7])
    ranks = ModelRanks(np.arange(8), {"code": code, "best-estimate": best})
    assert (list(ranks.leaders), ranks.last_leading_rank) == ([2, 3], 4)
    assert list(ranks.first_only_by("code")) == [0, 1]
    assert not ranks.first_only_by("best-estimate").size
    assert list(ranks.moves) == [7, 2, 1, 3, 2, 1, 1, 1]

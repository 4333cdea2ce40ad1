"""Verdicts, shares and influences, on measures whose answers are known."""

import numpy as np
import pytest

from seisrel_core.compendium.findings import COLUMNS, Finding, try_findings
from seisrel_core.compendium.findings_figure import findings_figure
from seisrel_core.compendium.variations import Variation, draw_design, influences

VARIATIONS = {
    "a": Variation("A", "why", 0.5, range=(0, 1)),
    "b": Variation("B", "why", 10, range=(1, 100), log=True),
    "c": Variation("C", "why", "x", choices=["x", "y"]),
}


def outcome(measure, low, high=np.inf, wrong=-1, held=None, count=100, **keys):
    keys = {
        "measure": "measure",
        "holds": (low, high),
        "criterion": "why",
        "reproduced": "yes",
    } | keys
    finding = Finding("claim", "abstract", "holds", "note", paper=0.5, **keys)
    outcomes, _ = try_findings(
        {"f": finding},
        VARIATIONS,
        lambda v: {"f": measure(v)},
        {"a constant": {"f": wrong}},
        held or {},
        count,
        np.random.default_rng(0),
    )
    return outcomes["f"]


@pytest.mark.parametrize(
    ("low", "verdict"), [(0.1, "holds"), (0.11, "depends"), (0.89, "depends"), (0.9, "fails")]
)
def test_the_share_of_a_uniform_measure_decides_the_verdict(low, verdict):
    found = outcome(lambda v: v.a, low)
    assert found.share == pytest.approx(1 - low) and found.verdict == verdict
    assert found.decided_by == ("A" if verdict == "depends" else "") and found.reference == 0.5


def test_ranges_may_be_logarithmic_and_choices_are_equally_likely():
    assert outcome(lambda v: v.b, 10).share == outcome(lambda v: v.c == "y", 0.5).share == 0.5


def test_influences_are_close_to_the_shares_of_the_variance():
    found = outcome(lambda v: 2 * v.a + np.log10(v.b) / 2, 1, count=2000).influence
    assert found.to_dict() == pytest.approx({"A": 0.8, "B": 0.2, "C": 0}, abs=0.05)
    assert outcome(lambda v: abs(v.a - 0.5) + 0.01 * (v.c == "y"), 0.25).decided_by == "A"


def test_many_idle_variations_neither_hide_a_cause_nor_pass_for_one():
    many = {f"x{i}": Variation("", "", 0, range=(0, 1)) for i in range(29)}
    false_alarms = 0
    for rng in map(np.random.default_rng, range(20)):
        design = draw_design(list(many), 64, rng)
        found = influences(many, design, design["x7"].to_numpy() + 0.25 * rng.normal(size=64))
        assert found.index[0] == "x7" and 0.35 < found.iloc[0] < 0.8  # 0.57 in the limit
        false_alarms += found.iloc[1] > 0
    assert false_alarms <= 5


@pytest.mark.parametrize(("low", "verdict"), [(0, "holds"), (0.4, "depends"), (2, "fails")])
def test_a_test_that_a_wrong_model_passes_is_weak_and_keeps_its_verdict(low, verdict):
    row = dict(zip(COLUMNS, outcome(lambda v: v.a, low, wrong=3).row("paper", []), strict=True))
    assert (row["verdict"], row["weak"]) == (verdict, "yes") and "a constant" in row["note"]
    assert not outcome(lambda v: v.a, low).weak


def test_the_data_of_version_0_2_keep_their_rule_for_a_weak_test():
    assert outcome(lambda v: v.a, 0, wrong=3, reproduced="").verdict == "untestable"


@pytest.mark.parametrize(
    ("low", "missing", "reproduced", "verdict"),
    [
        (0.4, "", "yes", "depends"),
        (0.6, "", "no", "depends"),
        (2, "", "no", "fails"),
        (0, "the records", "yes", "holds"),
        (0.6, "the records", "cannot tell", "depends"),
        (2, "the records", "cannot tell", "untestable"),
    ],
)
def test_stand_ins_alone_never_refute_a_paper(low, missing, reproduced, verdict):
    found = outcome(lambda v: v.a, low, missing=missing)  # 0.5 in the reference run
    assert (found.reproduced, found.verdict) == (reproduced, verdict)


def test_each_pinned_answer_is_held():
    assert outcome(lambda v: v.a, 0).surprises() == []
    assert len(outcome(lambda v: v.a, 2, wrong=3).surprises()) == 3


def test_a_held_variation_does_not_vary_and_a_missing_measure_is_not_counted():
    assert set(outcome(lambda v: v.a, 0, held={"a": 0.25}).values) == {0.25}
    assert outcome(lambda v: v.a, 0, held={"a": 1, "b": 1, "c": "x"}).values.size == 100
    found = outcome(lambda v: v.a if v.c == "x" else np.nan, 0)
    assert found.values.size == 50 and found.share == 1


def test_the_figure_shows_every_variant():
    found = outcome(lambda v: v.a, 0.3, wrong=-1e9)
    spread, causes = findings_figure({"f": found}).axes
    assert list(spread.lines[0].get_xdata()) == list(found.values)
    assert "Depends (met in 70%)" in spread.get_title("left") and spread.get_xlim()[0] > -1
    assert causes.texts[0].get_text() == "A"

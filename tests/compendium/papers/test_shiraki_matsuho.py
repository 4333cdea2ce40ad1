import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seisrel_core import locations
from seisrel_core.compendium.audit import Audit
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.papers.shiraki_matsuho import model as kamome
from seisrel_core.compendium.papers.shiraki_matsuho import scores as tables
from seisrel_core.compendium.papers.shiraki_matsuho.audit import findings, girder
from seisrel_core.compendium.study import Study
from seisrel_core.structures import Frame, Member

PAPER = "shiraki_matsuho"
INPUTS = Inputs(locations.DATA / PAPER / "inputs.toml")
BRIDGE = kamome.kamome_bridge(INPUTS, kamome.fitted_values(INPUTS))
REFERENCE = {name: variation.reference for name, variation in INPUTS.variations.items()}
REFERENCE["lower_reach"] = 48


def method(name, **parameters):
    return kamome.Method.of(INPUTS, INPUTS.parameters | parameters, name)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("model", "as-built"),
        ("damping", 2),
        ("modes_kept", 30),
        ("peak_accelerations", [180, 200]),
        ("hyuga_filters", [9.0, 0.15]),
        ("site_cutoff", 5),
        ("trials", 10),
        ("seed", -1),
    ],
)
def test_a_bad_parameter_is_named(name, value):
    check_parameters(PAPER, INPUTS.parameters)
    with pytest.raises(ValueError, match=name):
        check_parameters(PAPER, INPUTS.parameters | {name: value})


def test_a_grounded_cable_loses_only_the_terms_that_join_its_ends():
    columns = [Member(0, 1, 2e11, 0.1, 0.01), Member(2, 3, 2e11, 0.1, 0.01)]
    points, feet = [(0, 0), (0, 8), (6, 0), (6, 3)], {0: "xyr", 2: "xyr"}
    frame = Frame(points, [Member(1, 3, 2e11, 0.01), *columns], feet)
    expected = frame.stiffness.copy()
    assert expected[:3, 3:].any()
    expected[:3, 3:] = expected[3:, :3] = 0
    assert_allclose(kamome.with_grounded_cables(frame).stiffness, expected, atol=1e-3)


def test_mirror_sections_have_the_same_moments_in_the_first_mode():
    modes = BRIDGE.modes()
    girder = kamome.girder_moments(modes)[0]
    assert_allclose(girder, girder[::-1], rtol=1e-6)
    for members in (kamome.TOWER_MEMBERS, kamome.FOOT_MEMBERS):
        left, right = modes.member_forces(0).moment[0, members].reshape(2, 4)
        assert_allclose(left, -right, rtol=1e-6)
    points = kamome.section_points(modes.frame)
    assert points[[kamome.MIDSPAN, kamome.TOWER_BASE]].tolist() == [[220, 0], [100, 0]]


def test_the_reference_variant_is_the_bridge_and_each_variation_changes_it():
    def frequencies(**changes):
        variant = SimpleNamespace(**REFERENCE | changes)
        return kamome.varied_bridge(INPUTS, variant).modes().frequencies

    assert_allclose(frequencies(), BRIDGE.modes().frequencies)
    weights = dict.fromkeys(["girder_weight", "tower_weight", "cable_weight"], 4)
    assert_allclose(frequencies(**weights), frequencies() / 2)
    for name, value in {"tower_height": 1.08, "section_22": "larger", "lower_reach": 72}.items():
        changed = frequencies(**{name: value})
        assert not np.allclose(changed, frequencies(), rtol=1e-3), name


def test_a_lost_cell_is_blank_and_round_off_is_not_compared():
    study = Study(PAPER, INPUTS.parameters, edition=2)
    printed = {f"4.{n}": tables.printed_response(study, f"4.{n}") for n in range(2, 8)}
    assert sum(table.isna().sum().sum() for table in printed.values()) == 4
    ours = {n: 2 * t.assign(**{tables.FROM_PRINTED: t.Pf}) for n, t in printed.items()}
    ratios = tables.response_ratios(ours, printed)
    assert ratios.Pf.dropna().tolist() == [2] * 53


def test_the_girder_moments_are_all_fitted_and_count_as_ten_results():
    rows = pd.read_csv(locations.DATA / PAPER / "published.csv")
    moment = re.compile(r"section 1?\d (RMS|CQC|peak)")
    girder = rows[rows.quantity.str.fullmatch(moment)]
    assert set(girder.basis) == {"fitted"}
    assert (girder.role == "result").sum() == 10


def test_the_frame_of_the_text_gets_the_exact_rule_of_the_core():
    described = method("as-described")
    ground, duration = described.earthquakes()["4.2"]
    exact, table = described.system().response(ground), described.tables()["4.2"]
    assert ground.cutoff == INPUTS.parameters["site_cutoff"]
    assert_allclose(table.RMS, exact.srss, rtol=1e-7)
    assert_allclose(table.peak, exact.moments.expected_peak(duration), rtol=1e-7)


def test_dropping_negative_terms_is_eq_2_11_with_correlations_from_0_to_1():
    theirs = method("as-computed")
    system, (ground, _) = theirs.system(), theirs.earthquakes()["4.7"]
    alone = replace(system, effects=np.eye(19)).response(ground)
    assert alone.correlation.min() < -0.05
    each = system.effects * alone.srss[:, None]
    variance = np.einsum("js,jk,ks->s", each, alone.correlation.clip(0, 1), each)
    assert_allclose(theirs.tables()["4.7"].CQC, np.sqrt(variance), rtol=1e-7)


def test_only_table_4_2_has_fewer_modes_and_a_readers_count_serves_every_table():
    assert [kamome.modes_in_table(INPUTS, number, 19) for number in ("4.2", "4.3")] == [17, 19]
    assert [kamome.modes_in_table(INPUTS, "4.2", kept) for kept in (1, 29)] == [1, 29]


def test_the_stored_thresholds_are_those_that_table_4_7_gives():
    study = Audit(PAPER, INPUTS.parameters, edition=3)
    found = girder.worked_back(study, method("as-computed"))
    assert_allclose(found, INPUTS["thresholds.moments"], atol=0.51)


def test_the_eight_independent_probabilities_of_the_girder_are_its_results():
    study = Audit(PAPER, INPUTS.parameters, edition=3)
    ratios = girder.independent_ratios(study, method("as-computed").tables())
    rows = pd.read_csv(locations.DATA / PAPER / "published.csv")
    results = rows.query("role == 'result' and expected != 'input'")
    assert ratios.count().sum() == results.quantity.str.fullmatch(r"section 1?\d Pf").sum() == 8


def test_the_reference_variant_measures_what_the_tables_show():
    study = Audit(PAPER, INPUTS.parameters, edition=3)
    found = findings.measures(findings.varied_method(study, study.reference_variant()), 220)
    results = method("as-computed").tables()
    ratios = results["4.7"].CQC / results["4.4"].CQC
    assert found["distant_is_worse"] == pytest.approx(ratios[[10, 23]].min())


def test_a_printed_value_is_one_result_however_many_models_score_it():
    rows = pd.read_csv(locations.DATA / PAPER / "published.csv").query("role == 'result'")
    assert (
        not rows.assign(value=rows.quantity.str.split(", ").str[0])
        .duplicated(["item", "value"])
        .any()
    )

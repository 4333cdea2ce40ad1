"""Kawatani et al.: the parameter checks, and the model behind the audit."""

import numpy as np
import pytest

from seisrel_core import locations, steel
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers.kawatani import audit, model
from seisrel_core.compendium.parameters import plan_run
from seisrel_core.compendium.study import Study
from seisrel_core.units import GAL, GRAVITY


@pytest.fixture(scope="module")
def study():
    inputs = Inputs(locations.DATA / "kawatani" / "inputs.toml")
    return Study("kawatani", inputs.parameters, inputs.edition)


@pytest.fixture(scope="module")
def ours(study):
    """The reference model, with one reduction for every pier in place of the records'."""
    live_mean, wind_mean = model.fitted_means(study)
    plain = model.Model(study.inputs, model.assumptions(study), lambda *_: np.full(12, 0.5))
    return plain.but(live_mean=live_mean, wind_mean=wind_mean)


def test_both_sizing_rules_are_accepted():
    for rule in ("section", "member"):
        assert plan_run(["kawatani"], [("sizing", rule)]) == {"kawatani": {"sizing": rule}}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("sizing", "frame", "sizing must be 'section' or 'member'"),
        ("targets", "0.1,0.05", "targets must have 8 values"),
        ("weights", ",".join("0" * 12), "not all zero"),
        ("service_life", "0", r"service_life \(years\) must be between"),
        ("wind_cov", "30", "wind_cov must be between"),
        ("seed", "-1", "seed must be a whole number"),
    ],
)
def test_a_bad_parameter_is_named_before_the_run(name, text, message):
    with pytest.raises(ValueError, match=message):
        plan_run(["kawatani"], [(name, text)])


def test_both_codes_size_the_piers_for_the_dead_load_that_acts(ours):
    equations = [*ours.old_equations, *ours.equations({"E": {"E": 1.0}})]
    assert {equation.factors["D"] for equation in equations} == {ours.given.acting_dead_factor}


@pytest.mark.parametrize("forces", ["kept", "solved again"])
def test_a_pier_sized_for_an_earthquake_alone_fails_at_the_factored_acceleration(ours, forces):
    variant = ours.but(forces=forces)
    design = variant.finished(variant.equations({"E": {"E": 0.8}}))
    table_4 = [np.array(ours.inputs[f"earthquake.{k}"]) for k in ("lower_bound", "scale", "shape")]
    lower_bound, scale, shape = table_4
    once = np.exp(-(((0.8 * 0.25 * GRAVITY / GAL - lower_bound) / scale) ** shape))
    expected = 1 - np.exp(-25 * once)
    assert variant.probability("reduced", "E", design) == pytest.approx(expected, rel=2e-3)


def test_the_lessons_rule_for_members_is_the_librarys(ours):
    equations = ours.equations({"TE": {"T": 2.0, "E": 0.6}})
    first = ours.but(sizing="member").first_design
    by_section, by_member = (
        steel.resize_plates(first, equations, by).thickness for by in ("section", "member")
    )
    assert model.thicker_in_each_member(by_section) == pytest.approx(by_member)


@pytest.mark.parametrize(("letter", "printed"), [("L", 1.09), ("W", 1.21)])
def test_a_search_confirms_the_closed_form_of_the_fitted_means(ours, letter, printed):
    assert ours.calibrated("shared", letter).factors[letter] == pytest.approx(printed, abs=2e-3)


def test_the_wind_is_fitted_from_a_factor_of_nearly_zero(study, ours):
    # Slack in the dead load covers this wind whole. An unbounded step from here once diverged,
    # in a variant of seed 1.
    calm = ours.but(acting_dead_factor=1.0, deck_weight=20, barrier_height=0.5, wind_mean=6.0)
    assert calm.calibrated("shared", "W").factors["W"] < 0.02
    fitted = audit.refitted(study, calm)
    assert fitted.calibrated("shared", "W").factors["W"] == pytest.approx(1.21, rel=0.01)

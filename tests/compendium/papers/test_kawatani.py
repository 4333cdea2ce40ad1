"""The parameter checks of Kawatani et al."""

import pytest

from seisrel_core.compendium.parameters import plan_run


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

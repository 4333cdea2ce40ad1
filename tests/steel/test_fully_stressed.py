"""The force method and its sizing, against the general frame solver."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seisrel_core import steel
from seisrel_core.steel.portal import LOADS

PIER = steel.PortalPier(
    height=9,
    span=27,
    breadth=2,
    beam_depth=2.5,
    column_width=2.3,
    deck_width=18,
    modulus=2.06e11,
    density=7850,
    thermal_expansion=1.2e-5,
    dead_load=6e6,
    live_load=2.7e6,
    temperature=25,
    seismic_coefficient=0.25,
    deck_wind_load=4e5,
    wind_pressure=3e3,
)


def equations(temperature=1.0, earthquake=1.0):
    return [
        steel.DesignEquation({"D": 1.05, "L": 1.1, "W": 0.3}, 2.06e8),
        steel.DesignEquation({"D": 1.05, "T": temperature, "E": earthquake}, 3.5e8),
    ]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(8, 20), st.floats(15, 40), st.floats(0, 4), st.floats(0.3, 2))
def test_every_section_just_reaches_a_limit_in_a_fresh_solution(height, span, heat, quake):
    pier, rules = replace(PIER, height=height, span=round(span, 1)), equations(heat, quake)
    designs = steel.size_piers([PIER, pier], rules)
    fresh = steel.stress_parts(pier, designs.plates(1)).sum(axis=0)
    signed = np.concatenate([fresh[:3] * np.sign(fresh[0]), np.abs(fresh[3:])])
    for load, stress in zip(LOADS, signed, strict=True):
        assert designs.stresses[load][1] == pytest.approx(stress, abs=200)
    used = [
        sum(f * np.abs(fresh[LOADS.index(k)]) for k, f in rule.factors.items()) / rule.limit
        for rule in rules
    ]
    assert np.max(used, axis=(0, 2)) == pytest.approx(np.ones(4), abs=1e-6)


@pytest.mark.parametrize("height", [9, 19])
def test_one_pier_is_sized_by_member(height):
    pier = replace(PIER, height=height)
    plates = steel.size_plates(pier, equations()).plates
    (thickness,) = steel.size_piers([pier], equations(), by="member").thickness
    assert thickness == pytest.approx(np.repeat([plates.column, plates.beam], 2))


@pytest.mark.parametrize("by", ["section", "member"])
def test_resizing_keeps_the_forces_and_just_meets_the_new_equations(by):
    first = steel.size_piers([PIER, replace(PIER, height=19)], equations(), by="member")
    rules = equations(temperature=3, earthquake=1.5)
    second = steel.resize_plates(first, rules, by)
    for load in LOADS:
        before, after = (d.stresses[load] * d.thickness[..., None] for d in (first, second))
        assert after == pytest.approx(before)
    used = [
        sum(f * np.abs(second.stresses[k]) for k, f in rule.factors.items()) / rule.limit
        for rule in rules
    ]
    by_plate = np.max(used, axis=(0, 3)).reshape(2, 4 if by == "section" else 2, -1).max(axis=2)
    assert by_plate == pytest.approx(np.ones_like(by_plate))


def test_resizing_a_settled_design_changes_nothing():
    settled = steel.size_piers([PIER], equations())
    assert steel.resize_plates(settled, equations()).thickness == pytest.approx(settled.thickness)


def test_equal_steps_leave_the_period_alone_and_a_thin_base_lengthens_it():
    plain, stepped, thin = (
        steel.sway_periods(PIER, steel.Plates(0.02, 0.03, *steps)).energy_method
        for steps in ((), (0.02, 0.03), (0.01, 0.03))
    )
    assert stepped == pytest.approx(plain, rel=1e-3)
    assert 1.1 * plain < thin < np.sqrt(2) * plain


def test_no_plate_helps_against_too_much_own_weight():
    assert steel.size_piers([PIER], [steel.DesignEquation({"D": 1}, 1e6)]) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: steel.size_piers([PIER], equations(), by="frame"), "by must be one of"),
        (lambda: steel.size_piers([], equations()), "piers"),
        (lambda: steel.size_piers([PIER], []), "equations"),
        (lambda: steel.Plates(0.01, 0.01, base=0), "plate thickness"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()

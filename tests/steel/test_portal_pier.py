from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seisrel_core.steel.fully_stressed import DesignEquation, size_plates
from seisrel_core.steel.portal import (
    LOADS,
    Plates,
    PortalPier,
    box_section,
    stress_parts,
    sway_periods,
)
from seisrel_core.units import GRAVITY

PIER = PortalPier(
    height=12,
    span=24,
    breadth=3,
    beam_depth=2.4,
    column_width=2.2,
    deck_width=19,
    modulus=2e11,
    density=7850,
    thermal_expansion=1.2e-5,
    dead_load=9e6,
    live_load=3e6,
    temperature=25,
    seismic_coefficient=0.25,
    deck_wind_load=7e5,
    wind_pressure=3e3,
)
# So slender and light that the textbook formulas, which know only bending, apply.
SLENDER = replace(
    PIER, beam_depth=0.03, column_width=0.02, deck_width=30, density=1e-6, wind_pressure=1e-6
)
PLATES = Plates(0.001, 0.002)
COLUMN_INERTIA = box_section(3, 0.02, 0.001)[1]
BEAM_INERTIA = box_section(3, 0.03, 0.002)[1]
K = BEAM_INERTIA / COLUMN_INERTIA * 12 / 24


def moments(pier, load):
    """At the base, the column top, the beam end and midspan; tension inside is positive."""
    outer, inner = stress_parts(pier, PLATES).sum(axis=0)[LOADS.index(load)].T
    return (inner - outer) * np.repeat([COLUMN_INERTIA / 0.02, BEAM_INERTIA / 0.03], 2)


def test_box_is_the_difference_of_two_rectangles():
    area, inertia = box_section(3, 2, 0.01)
    assert area == pytest.approx(3.01 * 2.01 - 2.99 * 1.99)
    assert inertia == pytest.approx((3.01 * 2.01**3 - 2.99 * 1.99**3) / 12, 1e-4)


@pytest.mark.parametrize(("load", "force"), [("D", 9e6), ("L", 3e6)])
def test_vertical_load_in_closed_form(load, force):
    corner = force * 24 / (6 * (K + 2))
    exact = [corner / 2, -corner, -corner, force * 24 / 8 - corner]
    assert moments(SLENDER, load) == pytest.approx(exact, 1e-4)


@pytest.mark.parametrize(("load", "force"), [("E", 0.25 * 9e6), ("W", 7e5)])
def test_lateral_load_in_closed_form(load, force):
    exact = force * 6 / (6 * K + 1) * np.array([-3 * K - 1, 3 * K, 3 * K, 0])
    assert moments(SLENDER, load) == pytest.approx(exact, 1e-4, abs=1)


def test_temperature_in_closed_form():
    corner = 3 * 2e11 * BEAM_INERTIA * 1.2e-5 * 25 / (12 * (K + 2))
    exact = corner * np.array([(K + 1) / K, -1, -1, -1])
    assert moments(SLENDER, "T") == pytest.approx(exact, 1e-4)


def test_the_bases_carry_all_the_weight_and_all_the_overturning():
    (column, inertia), (beam, _) = box_section(3, 2.2, 0.02), box_section(3, 2.4, 0.03)
    base = stress_parts(PIER, Plates(0.02, 0.03)).sum(axis=0)[:, 0]
    axial, moment = base.mean(axis=1) * column, (base[:, 0] - base[:, 1]) * inertia / 2.2
    columns, top = 7850 * GRAVITY * column * 24, 9e6 + 7850 * GRAVITY * beam * 24
    assert -2 * axial[0] == pytest.approx(columns + top)
    assert (24 * axial + 2 * moment)[3:] == pytest.approx(
        [0.25 * (12 * top + 6 * columns), 12 * 7e5 + 6 * 3e3 * 3 * 12]
    )


def test_periods_in_closed_form():
    narrow = replace(SLENDER, deck_width=0.5, density=1000)
    stiffness = 24 * 2e11 * COLUMN_INERTIA / 12**3 * (6 * K + 1) / (6 * K + 4)
    exact = 2 * np.pi * np.sqrt(9e6 / GRAVITY / stiffness)
    periods = sway_periods(narrow, PLATES)
    assert (periods.energy_method, periods.eigenvalue) == pytest.approx((exact, exact), 1e-3)


def test_the_energy_method_is_just_short_of_the_eigenvalue():
    periods = sway_periods(PIER, Plates(0.02, 0.02))
    assert 0.98 < periods.energy_method / periods.eigenvalue < 1


def utilisation(pier, plates, equation):
    """By member, from a fresh solution: every face, in both senses, with reversed loads."""
    dead, live, *reversible = stress_parts(pier, plates).sum(axis=0)
    factors = [equation.factors.get(load, 0) for load in LOADS]
    stress = np.abs(factors[0] * dead + factors[1] * live)
    stress += np.tensordot(factors[2:], np.abs(reversible), 1)
    return stress.reshape(2, -1).max(axis=1) / equation.limit


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.floats(8, 20), st.floats(15, 30), st.floats(0, 2), st.floats(0.3, 2))
def test_both_members_just_reach_a_limit(height, span, temperature, earthquake):
    pier = replace(PIER, height=height, span=span)
    equations = [
        DesignEquation({"D": 1.05, "L": 1.1, "W": 0.3}, 2.06e8),
        DesignEquation({"D": 1.05, "T": temperature, "E": earthquake}, 3.5e8),
    ]
    design = size_plates(pier, equations)
    used = np.max([utilisation(pier, design.plates, equation) for equation in equations], axis=0)
    assert used == pytest.approx([1, 1], abs=5e-3)
    assert used.max() == pytest.approx(1, abs=5e-4)
    fresh = stress_parts(pier, design.plates).sum(axis=0)
    for load, stress in zip(LOADS, fresh, strict=True):
        assert np.abs(design.stresses[load]) == pytest.approx(np.abs(stress), abs=2e5)


def test_a_rise_adds_to_the_dead_stress_at_the_base_and_relieves_midspan():
    stresses = size_plates(PIER, [DesignEquation({"D": 1}, 2e8)]).stresses
    assert (stresses["D"][1:] > 0).all()
    assert (stresses["E"] > -1).all()
    assert stresses["T"][0, 0] > 0 > stresses["T"][3].max()


def test_no_plate_helps_against_too_much_own_weight():
    assert size_plates(PIER, [DesignEquation({"D": 1}, 1e6)]) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(PIER, span=0), "span must be positive"),
        (lambda: Plates(0.01, np.nan), "plate thickness"),
        (lambda: DesignEquation({"D": 1, "S": 1}, 2e8), "factors must be among"),
        (lambda: DesignEquation({"L": 1}, 2e8), "dead-load factor"),
        (lambda: DesignEquation({"D": 1, "L": -1}, 2e8), "factors must be at least"),
        (lambda: size_plates(PIER, []), "equations"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()

"""The JRA 1996 checks against hand calculations."""

from dataclasses import replace

import numpy as np
import pytest

from seisrel_core.concrete.design_check import Pier, check_pier, shear_capacity, shear_section
from seisrel_core.concrete.section import Section, circular_layer, rectangular_layer

SECTION = Section(
    shape="rectangle",
    width=4.0,
    depth=2.1,
    layers=(rectangular_layer(0.1, 0.08, 30, 10),),
    concrete_strength=24e6,
    concrete_modulus=25e9,
    steel_strength=345e6,
    steel_modulus=200e9,
    tie_ratio=0.008,
    tie_strength=345e6,
    axial_load=8e6,
)
PIER = Pier(
    section=SECTION,
    height=8.0,
    superstructure_weight=6e6,
    own_weight=2e6,
    tie_area=1e-3,
    tie_spacing=0.15,
)
# d = 2 m, so ce = 0.85; pt = 0.5%, so cpt = 1.2.
CONCRETE_SHARE = 0.85 * 1.2 * 0.35e6 * 4 * 2
TIE_SHARE = 1e-3 * 345e6 * 2 / (1.15 * 0.15)


def test_a_flexural_pier_by_hand():
    check = check_pier(PIER, "II", "II")
    strength, yielding = check.capacity.yield_force, check.capacity.yield_displacement
    allowable = 1 + (check.capacity.ultimate_displacement - yielding) / (1.5 * yielding)
    response = ((1.75 * 7e6 / strength) ** 2 + 1) / 2
    assert check.failure_mode == "flexure"
    assert check.period == pytest.approx(2.01 * np.sqrt(6.6e6 * yielding / strength), rel=2e-3)
    assert check.initial_shear_capacity == pytest.approx(CONCRETE_SHARE + TIE_SHARE)
    assert check.shear_capacity == pytest.approx(0.8 * CONCRETE_SHARE + TIE_SHARE)
    assert check.allowable_ductility == pytest.approx(allowable)
    assert check.lateral_demand == pytest.approx(max(1.75 / np.sqrt(2 * allowable - 1), 0.4) * 7e6)
    assert check.residual_displacement == pytest.approx(0.6 * (response - 1) * yielding)
    assert check.allowable_residual == pytest.approx(0.08)


@pytest.mark.parametrize(
    ("concrete_needed", "mode", "weight"),
    [(0.59, "flexure", 7e6), (0.61, "shear after yielding", 7e6), (1.01, "shear", 8e6)],
)
def test_failure_modes_change_at_the_shear_capacities(concrete_needed, mode, weight):
    strength = check_pier(PIER, "II", "I").capacity.yield_force
    ties = strength - concrete_needed * CONCRETE_SHARE
    check = check_pier(replace(PIER, tie_area=1e-3 * ties / TIE_SHARE), "II", "I")
    assert (check.failure_mode, check.weight) == (mode, weight)
    assert (check.allowable_ductility == 1) == (mode != "flexure")
    assert check.lateral_capacity == pytest.approx(min(strength, ties + CONCRETE_SHARE))


def test_a_long_period_meets_the_floors_and_leaves_no_residual():
    check = check_pier(replace(PIER, period=6.0), "I", "I", zone_factor=0.7)
    assert (check.coefficient, check.equivalent_coefficient) == pytest.approx((0.3, 0.28))
    assert check.residual_displacement == 0


def test_a_circle_counts_as_a_square_with_a_quarter_ring():
    layers = (circular_layer(0.1, 0.05, 2000),)
    web = shear_section(
        replace(PIER, section=replace(SECTION, shape="circle", width=None, layers=layers))
    )
    side = 1.05 * np.sqrt(np.pi)
    assert web.width == pytest.approx(side)
    assert web.effective_depth == pytest.approx(side / 2 + 0.95 * np.sinc(1 / 4), rel=1e-3)


def test_a_squat_column_counts_only_the_ties_in_its_height():
    assert shear_capacity(replace(PIER, height=1.5), 24e6, 345e6)[1] == pytest.approx(10 * 345e3)


def test_a_barely_reinforced_pier_is_uncracked_up_to_yield():
    section = replace(SECTION, layers=(rectangular_layer(0.1, 1e-3, 30, 10),), axial_load=1e6)
    check = check_pier(replace(PIER, section=section), "II", "II")
    assert check.cracking_force > check.capacity.yield_force
    assert check.capacity.stiffness == pytest.approx(3 * 25e9 * 4 * 2.1**3 / 12 / 8**3, rel=0.01)

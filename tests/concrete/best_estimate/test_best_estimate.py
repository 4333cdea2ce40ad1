from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from seisrel_core import concrete
from seisrel_core.concrete.bars import perimeter_layer
from seisrel_core.concrete.best_estimate import (
    CALIBRATION,
    MODEL_ERRORS,
    ModelFactors,
    best_estimate_capacity,
)
from seisrel_core.concrete.best_estimate.mechanics import column_mechanics

BAR = np.pi / 4 * 0.032**2
PIER = concrete.Section(
    shape="rectangle",
    depth=2.0,
    width=3.0,
    layers=(concrete.rectangular_layer(0.12, 76 * BAR, 25, 13),),
    concrete_strength=25e6,
    concrete_modulus=25e9,
    steel_strength=350e6,
    steel_modulus=200e9,
    tie_ratio=0.005,
    tie_strength=300e6,
    axial_load=7.5e6,
)
RING = (concrete.circular_layer(0.12, 60 * BAR, 60),)
OVAL = (perimeter_layer(0.12, 60 * BAR, 60, 2.0, 3.0),)
SECTIONS = {
    "rectangle": PIER,
    "heavily loaded": replace(PIER, axial_load=100e6),
    "in tension": replace(PIER, axial_load=-5e6),
    "hollow": replace(PIER, wall=0.3, axial_load=20e6),
    "circle": replace(PIER, shape="circle", width=None, layers=RING),
    "tube": replace(PIER, shape="circle", width=None, layers=RING, wall=0.3),
    "oval": replace(PIER, shape="oval", depth=3.0, width=2.0, layers=OVAL),
    "two grades": replace(PIER, layers=(*PIER.layers, replace(RING[0], cover=0.3, strength=500e6))),
}


def slow_state(section, concrete_limit, steel_limit):
    """Curvature and moment by 4,000 equal strips, each bar on its own, and Brent's method."""
    y = ((np.arange(4000) + 0.5) / 4000 - 0.5) * section.depth

    def width(inset):
        half, radius = section.depth / 2 - inset, max(float(section.radius) - inset, 0)
        into_curve = np.clip(abs(y) - (half - radius), 0, radius)
        straight = section.breadth - 2 * inset - 2 * radius
        return (abs(y) < half) * (straight + 2 * np.sqrt(radius**2 - into_curve**2))

    areas = (width(0) - (width(section.wall) if section.wall else 0)) * section.depth / 4000
    heights, bars, fy = np.hstack(
        [
            np.broadcast_arrays(
                one.along * section.reach(one), one.area / one.along.size, one.strength or 350e6
            )
            for one in section.layers
        ]
    )

    def state(axis):
        top = concrete_limit / (section.depth / 2 - axis)
        curvature = min(top, steel_limit / max(axis - heights.min(), 1e-9))
        x = np.clip(curvature * (y - axis) / 0.002, 0, 1)
        strain = curvature * (heights - axis)
        hardened = 1.5 - 0.5 * ((0.1 - np.maximum(-strain, 0.008)) / 0.092) ** 2
        forces = np.r_[
            25e6 * x * (2 - x) * areas, np.clip(2e11 * strain, -fy * hardened, fy) * bars
        ]
        return forces.sum() - section.axial_load, curvature, forces @ np.r_[y, heights]

    return state(brentq(lambda axis: state(axis)[0], -20, section.depth / 2 - 1e-6))[1:]


@pytest.mark.parametrize("name", SECTIONS)
def test_the_nominal_moment_matches_a_slow_analysis(name):
    found = column_mechanics(SECTIONS[name], 10, 1e-3, 0.15).nominal_force * 10
    assert found == pytest.approx(slow_state(SECTIONS[name], 0.004, 0.015)[1], rel=2e-3)


def test_a_full_size_pier_by_hand():
    found = column_mechanics(PIER, 10, 1.2e-3, 0.15)
    curvature, moment = slow_state(PIER, 0.0018, 0.00175)
    flexibility = curvature * 10.2464**2 / 3 / (moment / 10) + 10 / (5 * 5e9)
    assert found.stiffness == pytest.approx(1 / flexibility, rel=3e-3)
    # 0.679 × 2.5 / 4 × √1.5 MPa × 4.8 m² = 2.495 MN, and 1,200 mm² × 300 MPa × 1.6 / 0.15.
    assert found.shear_strength == pytest.approx(2.495e6 + 3.84e6, rel=1e-3)
    # 3.25% × (1 + 40 × 0.0688 × 0.016) × 0.95 × 1.4, and a hinge of 1.046 m for 1.185 m.
    assert found.buckling_displacement == pytest.approx(0.4513 * 0.8830, rel=1e-3)
    stress = found.nominal_force / 5.64e6
    drift = 0.03 + 4 * 0.002667 - stress / 5 / 40 - 0.05 / 40
    assert found.shear_failure_displacement == pytest.approx(10 * drift, rel=1e-3)


def test_fewer_ties_lead_through_each_mode_without_a_jump():
    found = best_estimate_capacity(PIER, 6, np.linspace(4e-3, 0, 400), 0.15)
    assert list(dict.fromkeys(found.mode)) == [0, 1, 2]
    steps = np.diff(np.log(found.ultimate_displacement))
    assert (steps <= 0).all() and steps.min() > -0.03
    onset, in_shear = found.shear_onset_displacement, found.mode > 0
    assert np.isinf(onset[~in_shear]).all()
    meets = in_shear & (onset < found.ultimate_displacement)
    ductility = np.where(meets, onset / found.yield_displacement, 0)
    demand = found.yield_force * np.minimum(ductility, 1)
    assert set(found.mode[meets]) == {1, 2}
    assert found.shear_strength(ductility)[meets] == pytest.approx(demand[meets])


def test_the_shear_strength_falls_between_ductilities_of_two_and_six():
    found, left = best_estimate_capacity(PIER, 10, 1e-3, 0.15), CALIBRATION.residual_shear
    shares = found.shear_strength([0, 2, 4, 6, 20]) / found.initial_shear_strength
    assert shares == pytest.approx([1, 1, (1 + left) / 2, left, left])


def test_each_error_multiplies_its_own_quantity():
    median = best_estimate_capacity(PIER, 10, 4e-3, 0.1)
    trial = best_estimate_capacity(PIER, 10, 4e-3, 0.1, errors=ModelFactors(1.1, 0.7, 0.6, 1.3))
    names = "yield_force", "stiffness", "ultimate_displacement", "initial_shear_strength"
    ratios = [getattr(trial, name) / getattr(median, name) for name in names]
    assert ratios == pytest.approx([1.1, 0.7, 0.6, 1.3])


def test_no_ties_make_a_web_stronger_than_its_crushing():
    found = best_estimate_capacity(PIER, 10, 0.1, 0.1)
    assert found.initial_shear_strength == pytest.approx(0.83 * 5e6 * 3.0 * 1.6)


@pytest.mark.parametrize(("percent", "spacing"), [(0.6, 1), (0.15, 2), (0.05, 6), (0.01, 6)])
def test_few_ties_and_thick_cover_cost_drift(percent, spacing):
    section = replace(PIER, layers=(replace(PIER.layers[0], cover=0.32),))
    column = section, 20, percent / 100 * 3.0 * 0.3, 0.3
    share = CALIBRATION.drift * np.exp(-0.1 * CALIBRATION.cover) * spacing**-CALIBRATION.spacing
    expected = share * column_mechanics(*column).buckling_displacement
    assert best_estimate_capacity(*column).buckling_displacement == pytest.approx(expected)


def test_the_band_widens_for_shear_for_an_unusual_column_and_for_size():
    bars = (concrete.rectangular_layer(0.05, 8 * BAR, 3, 1),)
    small = replace(PIER, depth=0.6, width=0.6, layers=bars, axial_load=1e6)

    def deviation(*column):
        return best_estimate_capacity(*column).log_deviations.ultimate_displacement

    assert deviation(small, 3, 6e-4, 0.1) == MODEL_ERRORS.ultimate_displacement == 0.36
    assert deviation(small, 1.5, 0, 0.1) == pytest.approx(0.5)
    assert deviation(replace(small, axial_load=0.25 * 9e6), 3, 6e-4, 0.1) == pytest.approx(0.43)
    large = best_estimate_capacity(PIER, 10, 4e-3, 0.1).log_deviations
    for_size = 0.2 * np.log(2 / 0.92)
    assert large.ultimate_displacement == pytest.approx(np.hypot(0.36, for_size))
    assert large.shear == pytest.approx(np.hypot(MODEL_ERRORS.shear, for_size))


def test_samples_give_what_each_gives_alone():
    rng = np.random.default_rng(0)
    strength, share = rng.uniform(15e6, 100e6, 200), rng.uniform(-0.02, 0.85, 200)
    sampled = {
        "concrete_strength": strength,
        "concrete_modulus": 4700e3 * np.sqrt(strength),
        "steel_strength": rng.uniform(240e6, 700e6, 200),
        "axial_load": share * strength * 6,
    }
    together = best_estimate_capacity(replace(PIER, **sampled), [[4.0], [12.0]], 1e-3, 0.15)
    assert together.mode.shape == (2, 200) and (together.ultimate_displacement > 0).all()
    for i in range(0, 200, 10):
        section = replace(PIER, **{name: values[i] for name, values in sampled.items()})
        alone = best_estimate_capacity(section, 12, 1e-3, 0.15)
        for name, value in vars(alone).items():
            assert getattr(together, name)[1, i] == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("load", [300e6, -40e6])
def test_an_impossible_load_is_refused(load):
    with pytest.raises(ValueError, match=f"cannot carry an axial load of {load / 1e3:g} kN"):
        best_estimate_capacity(replace(PIER, axial_load=load), 10, 1e-3, 0.15)


def test_a_column_outside_the_tests_is_told_how():
    bars = (concrete.rectangular_layer(0.05, 8 * BAR, 3, 1),)
    specimen = replace(PIER, depth=0.6, width=0.6, layers=bars, axial_load=1e6)
    assert concrete.outside_tests(specimen, 2.4, 2e-4, 0.1) == []
    phrases = concrete.outside_tests(SECTIONS["hollow"], 10, 1e-3, 0.15)
    assert "solid" in phrases[0] and phrases[1].startswith("depth (m) is 2, and the tests cover")


def test_a_steel_plate_holds_the_bars_as_close_ties_do():
    plate = best_estimate_capacity(replace(PIER, core_cover=0.0), 10, 6e-3, 0.3)
    close, wide = (best_estimate_capacity(PIER, 10, 0.02 * s, s) for s in (0.05, 0.3))
    assert plate.buckling_displacement == pytest.approx(close.buckling_displacement)
    # Ties 300 mm apart lose Berry and Eberhard's 40 ρs fyt / f'c × db / D, with ρs = 0.04 / 2.792.
    gain = 1 + 40 * 0.04 / 2.792 * 12 * 0.016
    assert plate.buckling_displacement == pytest.approx(gain * wide.buckling_displacement)


def test_a_circles_hoops_hold_its_bars_by_hand():
    found = column_mechanics(SECTIONS["circle"], 10, 1e-3, 0.1).buckling_displacement
    # 3.25% × (1 + 150 × 0.06 × 0.016) × (1 − 0.0955) × 1.4, and a hinge of 1.046 m for 1.185 m.
    assert found == pytest.approx(10 * 0.04708 * 0.8830, rel=1e-3)


def test_a_squat_hollow_columns_two_side_walls_carry_the_shear():
    found = column_mechanics(SECTIONS["hollow"], 2.4, 0, 0.15).shear_strength
    # The span counts as 2 d. The gross area is 2.64 m², and the walls are 2 × 0.3 m × 2 m.
    assert found == pytest.approx(0.679 * 2.5e6 / 2 * np.sqrt(1 + 20 / 6.6) * 0.8 * 1.2, rel=1e-3)


def test_few_ties_shorten_a_failure_in_shear_too():
    column = PIER, 5, 0.0005 * 3.0 * 0.3, 0.3
    found, formulas = best_estimate_capacity(*column), column_mechanics(*column)
    by_ductility = CALIBRATION.shear_ductility * found.initial_shear_strength / found.stiffness
    with_ample_ties = min(by_ductility, formulas.shear_failure_displacement)
    assert found.mode == 2
    assert found.ultimate_displacement == pytest.approx(with_ample_ties / 6**CALIBRATION.spacing)

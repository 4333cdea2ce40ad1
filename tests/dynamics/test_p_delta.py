"""P-Δ against closed forms; the slow integrator for both models is in test_takeda.py."""

import numpy as np
import pytest

from seisrel_core.dynamics.oscillator import (
    ductility_demand,
    elastic_displacement,
    peak_displacement,
    response_history,
)
from seisrel_core.dynamics.p_delta import collapse_ductility, stability_ratio
from seisrel_core.dynamics.takeda import takeda_ductility
from seisrel_core.motions.record import Record

NOISE = Record(np.random.default_rng(0).standard_normal(1500) * np.hanning(1500), 0.01)
STEP = Record(np.ones(4000), 0.005)
MODELS = pytest.mark.parametrize("model", [ductility_demand, takeda_ductility])


def test_the_ratio_and_the_collapse_ductility():
    assert stability_ratio(load=6e6, stiffness=4e6, height=30) == pytest.approx(0.05)
    assert collapse_ductility([0.05, 0.1, 0.1, 0], [0, 0.05, 0.1, 0]) == pytest.approx(
        [20, 19, np.inf, np.inf]
    )


@MODELS
def test_below_yield_it_is_a_softer_oscillator(model):
    softer = elastic_displacement(NOISE, 0.8 / 0.9, 0.05 / 0.9) / elastic_displacement(NOISE, 0.8)
    assert model(NOISE, 0.8, 0.2, stability=0.19) == pytest.approx(0.2 * softer, rel=3e-3)


@MODELS
@pytest.mark.parametrize("theta", [0.05, 0.2])
def test_a_step_load_follows_the_energy_balance(model, theta):
    # Undamped, under p = R / 2 of the strength: p μ + θ μ² / 2 = μ − 1/2. No root means a fall.
    critical = 1 - np.sqrt(theta)
    loads = np.array([0.95, 0.98]) * critical
    expected = (1 - loads - np.sqrt((1 - loads) ** 2 - theta)) / theta
    assert model(STEP, 1.0, 2 * loads, 0.0, stability=theta) == pytest.approx(expected, rel=3e-3)
    assert model(STEP, 1.0, 2.01 * critical, 0.0, stability=theta) == np.inf


@MODELS
def test_a_fall_that_overflows_is_still_only_unstable(model):
    long = Record(np.tile(NOISE.acceleration, 8), 0.01)
    found = model(long, 0.1, np.geomspace(0.1, 50, 30), stability=0.5)
    assert np.isfinite(found[:5]).all() and np.isposinf(found[-10:]).all()


def test_hardening_that_outweighs_gravity_never_falls():
    found = ductility_demand(NOISE, 0.3, 30, hardening=[0.0, 0.11], stability=0.1)
    assert found[0] == np.inf and 10 < found[1] < np.inf


def test_the_shortcuts_of_a_shared_period_change_nothing():
    strengths = np.geomspace(0.02, 2, 60)
    alone = np.array([peak_displacement(NOISE, 0.5, each, stability=0.06) for each in strengths])
    assert 5 < np.isinf(alone).sum() < 55
    assert peak_displacement(NOISE, 0.5, strengths, stability=0.06) == pytest.approx(alone)


def test_a_history_runs_down_the_net_skeleton_and_then_ends():
    history = response_history(STEP, 1.0, [5.0, 1.0], stability=0.1)
    assert np.isfinite(history.displacement[0]).all()
    sway, force = history.displacement[1] * (2 * np.pi) ** 2, history.restoring_force[1]
    falling = (sway < -1) & np.isfinite(sway)
    assert force[falling] == pytest.approx(-1 - 0.1 * sway[falling])
    assert sway[falling].min() == pytest.approx(-10, rel=0.03)
    assert (sway[-1], force[-1]) == (-np.inf, 0)


@MODELS
@pytest.mark.parametrize("stability", [-0.1, 1.0, np.nan])
def test_a_bad_ratio_is_named(model, stability):
    with pytest.raises(ValueError, match="stability"):
        model(NOISE, 1.0, 2.0, stability=stability)

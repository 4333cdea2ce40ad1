import numpy as np
import pytest
from scipy import signal
from scipy.integrate import solve_ivp

from seisrel_core import Record
from seisrel_core.dynamics.oscillator import (
    ductility_demand,
    elastic_displacement,
    peak_displacement,
    response_history,
)


def noise_burst(seed, dt=0.01, samples=900):
    """Filtered noise that builds up and dies away, with a quiet start and end."""
    time = np.linspace(0, 1, samples)
    noise = signal.lfilter([1], [1, -0.8], np.random.default_rng(seed).normal(size=samples))
    return Record(noise * np.exp(-(((time - 0.35) / 0.12) ** 2)), dt)


def newmark_newton(record, period, strength, damping, hardening, substeps):
    """The textbook method: average acceleration, with Newton iteration on a return mapping."""
    dt, omega = record.dt / substeps, 2 * np.pi / period
    time = np.arange((record.acceleration.size - 1) * substeps + 1) * dt
    loads = (-np.interp(time, record.time, record.acceleration)).tolist()
    k, c = omega**2, 2 * damping * omega
    u = v = force = peak = 0.0
    a = loads[0]
    for load in loads[1:]:
        du = 0.0
        for _ in range(6):
            centre, trial = hardening * k * (u + du), force + k * du
            band = (1 - hardening) * strength
            new_force = min(max(trial, centre - band), centre + band)
            new_a, new_v = 4 * (du / dt - v) / dt - a, 2 * du / dt - v
            residual = load - new_a - c * new_v - new_force
            if abs(residual) < 1e-9:
                break
            du += residual / (4 / dt**2 + 2 * c / dt + (k if new_force == trial else hardening * k))
        u, v, a, force = u + du, new_v, new_a, new_force
        peak = max(peak, abs(u))
    return peak


@pytest.mark.parametrize("damping", [0.0, 0.05, 0.6])
@pytest.mark.parametrize("period", [0.013, 0.31, 2.0])
def test_sudden_constant_load_overshoots_by_the_closed_form(period, damping):
    static = 3.0 / (2 * np.pi / period) ** 2
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    record = Record(np.full(150, 3.0), 0.02)
    expected = static * (1 + overshoot)
    assert elastic_displacement(record, period, damping) == pytest.approx(expected, rel=2e-6)
    assert peak_displacement(record, period, 1e3, damping) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("share", [0.6, 0.75, 0.9])
def test_sudden_load_on_an_elastoplastic_spring_balances_work_and_energy(share):
    period, strength = 0.5, 2.0
    peak = peak_displacement(Record(np.full(400, share * strength), 0.01), period, strength, 0.0)
    ductility = peak * (2 * np.pi / period) ** 2 / strength
    assert ductility == pytest.approx(1 / (2 * (1 - share)), rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_peak_matches_newmark_with_newton_iteration(seed):
    rng = np.random.default_rng(seed)
    record, period = noise_burst(seed, samples=500), 10 ** rng.uniform(-1.2, 0.4)
    damping, hardening = rng.uniform(0.01, 0.2), rng.choice([0, 0.05, 0.3])
    elastic_force = elastic_displacement(record, period, damping) * (2 * np.pi / period) ** 2
    strength = float(elastic_force / rng.uniform(1.5, 6))
    expected = newmark_newton(record, period, strength, damping, hardening, 40)
    arguments = record, period, strength, damping, hardening
    assert peak_displacement(*arguments) == pytest.approx(expected, rel=0.01)
    assert peak_displacement(*arguments, substeps=40) == pytest.approx(expected, rel=3e-4)


@pytest.mark.slow
@pytest.mark.parametrize("period", [0.004, 0.03, 0.11, 0.9, 12.0])
def test_elastic_peak_includes_the_peaks_between_samples(period):
    record, omega = noise_burst(3, dt=0.02, samples=120), 2 * np.pi / period
    time = np.linspace(0, record.time[-1], 119 * 300 + 1)
    ground = np.interp(time, record.time, record.acceleration)
    _, response, _ = signal.lsim(([-1], [1, 0.04 * omega, omega**2]), ground, time)
    assert elastic_displacement(record, period, 0.02) == pytest.approx(
        abs(response).max(), rel=2e-5
    )


def test_elastic_history_matches_an_adaptive_integrator():
    record, omega = noise_burst(1, samples=200), 2 * np.pi / 0.7

    def slope(t, y):
        ground = np.interp(t, record.time, record.acceleration)
        return y[1], -ground - 0.1 * omega * y[1] - omega**2 * y[0]

    exact = solve_ivp(slope, (0, record.time[-1]), (0, 0), t_eval=record.time, max_step=0.002).y[0]
    history = response_history(record, 0.7, 1e3)
    np.testing.assert_allclose(history.displacement, exact, atol=1e-3 * abs(exact).max())
    np.testing.assert_allclose(history.restoring_force, omega**2 * history.displacement)


def test_history_stays_on_or_inside_the_bilinear_envelope():
    record, strengths, stiffness = noise_burst(2), np.array([0.3, 0.8]), (2 * np.pi / 0.6) ** 2
    history = response_history(record, 0.6, strengths, hardening=0.1)
    beyond_hardening = history.restoring_force - 0.1 * stiffness * history.displacement
    np.testing.assert_allclose(abs(beyond_hardening).max(axis=1), 0.9 * strengths)
    peaks = peak_displacement(record, 0.6, strengths, hardening=0.1)
    np.testing.assert_allclose(abs(history.displacement).max(axis=1), peaks)


@pytest.mark.parametrize("seed", range(12))
def test_starting_late_and_stopping_early_change_no_digit(seed):
    rng = np.random.default_rng(seed)
    record, period = noise_burst(seed, samples=2500), 10 ** rng.uniform(-1.3, 0.5)
    damping, hardening = rng.choice([0, 0.02, 0.3]), rng.choice([0, 0.1, 0.6])
    force = elastic_displacement(record, period, damping) * (2 * np.pi / period) ** 2
    strengths = force / 10 ** rng.uniform(-0.5, 1.3, 61)
    one_by_one = [peak_displacement(record, period, s, damping, hardening) for s in strengths]
    together = peak_displacement(record, period, strengths, damping, hardening)
    np.testing.assert_array_equal(together, one_by_one)


def test_an_oscillator_does_not_depend_on_its_neighbours():
    record, periods, strengths = noise_burst(4), np.geomspace(0.05, 3, 9), [0.2, 0.5, 1.0]
    grid = peak_displacement(record, periods[:, None], strengths)
    alone = [[peak_displacement(record, period, s) for s in strengths] for period in periods]
    np.testing.assert_array_equal(grid, alone)


@pytest.mark.parametrize("seed", range(4))
def test_ductility_is_unchanged_by_the_scale_of_amplitude_and_time(seed):
    record = noise_burst(seed)
    scaled = Record(-7 * record.acceleration, 3 * record.dt)
    reductions = [0.5, 2, 5]
    demand = ductility_demand(record, 0.4, reductions)
    np.testing.assert_allclose(ductility_demand(scaled, 1.2, reductions), demand, rtol=1e-6)
    assert demand[0] == pytest.approx(0.5, rel=3e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"period": 0}, "period must be positive"),
        ({"period": [1, np.nan]}, "period must be finite, got nan at index 1"),
        ({"period": 1e-7}, "period .* must be between"),
        ({"yield_strength": -1}, "yield_strength must be positive"),
        ({"damping": 5}, "damping must be a ratio"),
        ({"hardening": 1}, "hardening must be a ratio"),
        ({"substeps": 0}, "substeps must be a whole number"),
        ({"period": 0.02, "substeps": 1}, "too few for period 0.02"),
        ({"record": Record(np.zeros(9), 0.01, file="dead.txt")}, "dead.txt: .* all zero"),
        ({"record": Record(np.ones(50_000), 0.01), "period": 2e-4}, "takes over .* time steps"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        peak_displacement(**{"record": noise_burst(0), "period": 1, "yield_strength": 1} | changes)

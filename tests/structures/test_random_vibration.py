import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, signal

from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.motions.record import Record
from seisrel_core.structures.random_vibration import ModalSystem


def state_space(system):
    stiffness, viscosity = system.frequencies**2, 2 * system.damping * system.frequencies
    count = stiffness.size
    zero = np.zeros((count, count))
    dynamics = np.block([[zero, np.eye(count)], [-np.diag(stiffness), -np.diag(viscosity)]])
    return dynamics, np.repeat([0.0, 1.0], count)


def random_system(rng):
    frequencies = rng.uniform(2, 60, 6)
    frequencies[1] = frequencies[0] * 1.001
    damping = [0.005, 0.005, *rng.uniform(0.005, 0.2, 4)]
    return ModalSystem(frequencies, damping, rng.normal(size=(6, 3)))


@pytest.mark.parametrize("seed", range(8))
def test_moments_match_the_lyapunov_equation(seed):
    rng = np.random.default_rng(seed)
    system, w, h = random_system(rng), rng.uniform(5, 40), rng.uniform(0.05, 0.8)
    structure, load = state_space(system)
    dynamics = linalg.block_diag(structure, [[0, 1], [-(w**2), -2 * h * w]])
    dynamics[:12, 12:] = np.outer(load, [w**2, 2 * h * w])
    covariance = linalg.solve_continuous_lyapunov(dynamics, -np.diag([0] * 13 + [np.pi * 0.003]))
    response = system.response(KanaiTajimi(((w, h),), cutoff=1e6, intensity=0.003))
    effects, modal = system.effects, covariance[:6, :6]
    assert_allclose(response.cqc**2, np.diag(effects.T @ modal @ effects), rtol=1e-8)
    assert_allclose(response.srss**2, np.diag(modal) @ effects**2, rtol=1e-8)
    rates = np.diag(effects.T @ covariance[6:12, 6:12] @ effects)
    assert_allclose(response.moments.second, rates, rtol=1e-8)
    pairs = system.pair_moments(KanaiTajimi(((w, h),), cutoff=1e6, intensity=0.003))
    assert_allclose(pairs[0], modal, atol=1e-8 * modal.max())
    assert_allclose(pairs[2], covariance[6:12, 6:12], atol=1e-8 * pairs[2].max())
    assert_allclose(pairs[1] @ effects[:, 0] @ effects[:, 0], response.moments.first[0])


@pytest.mark.parametrize("h", [0.005, 0.05])
def test_white_noise_gives_the_closed_forms(h):
    white, r = KanaiTajimi(((1e9, 0.5),), cutoff=1e6), 0.9
    response = ModalSystem([10, 10 * r], h, np.eye(2)).response(white)
    der_kiureghian = 8 * h**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * h**2 * r * (1 + r) ** 2)
    assert_allclose(response.correlation[0, 1], der_kiureghian)
    mean_frequency = 10 * (1 - 2 / np.pi * np.arcsin(h)) / np.sqrt(1 - h**2)
    assert_allclose(response.moments[0].first / response.moments[0].zeroth, mean_frequency)


def test_transfer_at_rest_and_at_resonance():
    transfer = ModalSystem([10], 0.02, [[3]]).transfer([0, 10])
    assert_allclose(transfer[:, 0], [0.03, -0.75j])


def test_history_matches_state_space_integration():
    rng = np.random.default_rng(0)
    system, record = random_system(rng), Record(np.r_[0, rng.normal(size=800)], 0.01)
    dynamics, load = state_space(system)
    output = np.hstack([system.effects.T, np.zeros((3, 6))])
    model = (dynamics, load[:, None], output, np.zeros((3, 1)))
    slow = signal.lsim(model, record.acceleration, record.time)[1]
    assert_allclose(system.history(record), slow, atol=1e-9 * abs(slow).max())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([5], 0, [[1]]), "damping must be positive"),
        (([5], 2, [[1]]), "damping must be a ratio"),
        (([5], [0.1, 0.1], [[1]]), "one ratio or one per mode"),
        (([5, 6], 0.02, [[1]]), "a row for each frequency"),
        (([5], 0.02, [[1, 0]]), "quantity 1 is zero in every mode"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        ModalSystem(*arguments)


@pytest.mark.parametrize("soil_damping", [0.01, 1, 30])
def test_pair_moments_add_up_to_the_response_under_any_soil(soil_damping):
    system = random_system(np.random.default_rng(0))
    ground = KanaiTajimi(((12, soil_damping), (90, 0.3)), cutoff=45)
    found = np.sum(system.effects * (system.pair_moments(ground) @ system.effects), axis=1)
    moments = system.response(ground).moments
    assert_allclose(found, [moments.zeroth, moments.first, moments.second], rtol=1e-8)

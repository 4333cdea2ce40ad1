import numpy as np
import pytest
from scipy import integrate, stats

from seisrel_core.reliability.damage import damage_matrix, state_probabilities


def test_matrix_matches_numerical_integration_when_states_are_not_nested():
    # Two demands on one capacity: the worse state can be reached without the milder one.
    rng = np.random.default_rng(1)
    trials, scales = 200_000, np.array([0.6, 1.0, 1.4])
    strength, mild, severe = stats.lognorm(0.2), stats.gumbel_r(1.0, 0.1), stats.norm(0.8, 0.2)
    capacity = strength.rvs(trials, random_state=rng)
    matrix = damage_matrix(
        {
            "mild": (scales[:, None] * mild.rvs(trials, random_state=rng), capacity),
            "severe": (scales[:, None] * severe.rvs(trials, random_state=rng), capacity),
        }
    )

    def given(r):
        one, two = mild.sf(r / scales), severe.sf(r / scales)
        return strength.pdf(r) * np.array([(1 - one) * (1 - two), one * (1 - two), two])

    exact = integrate.quad_vec(given, 0.2, 5)[0]
    assert matrix.states == ("none", "mild", "severe")
    assert (np.abs(matrix.probability - exact) < 4 * matrix.standard_error).all()
    np.testing.assert_allclose(matrix.at_least("mild"), 1 - exact[0], atol=0.005)


def test_standard_error_is_the_scatter_of_repeated_runs():
    matrix = damage_matrix({"failed": (np.random.default_rng(2).normal(size=(2000, 400)), 0.5)})
    assert matrix.probability[1].std() == pytest.approx(matrix.standard_error[1].mean(), rel=0.05)


@pytest.mark.parametrize("seed", range(10))
def test_each_trial_counts_once_in_its_worst_state(seed):
    rng = np.random.default_rng(seed)
    demand = rng.normal(size=(rng.integers(1, 6), 3, 50))
    matrix = damage_matrix({f"s{i}": (sample, 0.3) for i, sample in enumerate(demand)})
    expected = np.zeros((len(demand) + 1, 3))
    for column, trial in np.ndindex(3, 50):
        reached = [i + 1 for i, value in enumerate(demand[:, column, trial]) if value > 0.3]
        expected[max(reached, default=0), column] += 1 / 50
    np.testing.assert_allclose(matrix.probability, expected)
    np.testing.assert_allclose(matrix.probability.sum(axis=0), 1)


def test_state_probabilities_are_differences_and_the_worse_of_crossed_curves_governs():
    states = state_probabilities([[0.7, 0.1], [0.2, 0.3]])
    np.testing.assert_allclose(states, [[0.3, 0.7], [0.5, 0.0], [0.2, 0.3]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: damage_matrix({}), "at least one state"),
        (lambda: damage_matrix({"none": ([1], [2])}), "none called"),
        (lambda: damage_matrix({"A": ([1, np.nan], 2)}), "demand of state A"),
        (lambda: damage_matrix({"A": (1, 2)}), "at least one trial"),
        (lambda: damage_matrix({"A": ([1], 2)}).at_least("B"), "one of none, A"),
        (lambda: state_probabilities([1.2]), "exceedance"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()

import numpy as np
import pytest

from seisrel_core.reliability.cost import expected_loss, knee


@pytest.mark.parametrize("discount", [0, 0.04])
def test_expected_loss_matches_simulated_lifetimes(discount):
    rng = np.random.default_rng(0)
    lives, years, rates, costs = 200_000, 50, [0.02, 0.005], [0.6, 2.0]
    total = 0
    for rate, cost in zip(rates, costs, strict=True):
        times = rng.exponential(1 / rate, (lives, 10)).cumsum(axis=1)
        total += cost * np.exp(-discount * times[times < years]).sum()
    assert expected_loss(rates, costs, years, discount) == pytest.approx(total / lives, rel=0.012)


def test_expected_loss_keeps_the_axes_after_the_states():
    np.testing.assert_allclose(expected_loss([[0.1, 0.2], [0.0, 0.1]], [1, 5], 10), [1, 7])


@pytest.mark.parametrize("seed", range(5))
def test_knee_of_a_hyperbola_is_the_geometric_mean_of_its_ends_at_any_scale(seed):
    low, high, scale = np.random.default_rng(seed).uniform([0.1, 2, 0.01], [1, 9, 100])
    strength = np.linspace(low, high, 5001)
    assert knee(strength, 3 + scale / strength) == pytest.approx(np.sqrt(low * high), abs=0.002)


@pytest.mark.parametrize("cost", [[1, 1, 1], [0.3, 0.2, 0.1], [3, 2.9, 1]])
def test_a_flat_straight_or_concave_curve_has_no_knee(cost):
    assert knee([0.1, 0.2, 0.3], cost) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: expected_loss([0.1, 0.2], [1], 50), "one value for each state"),
        (lambda: expected_loss([0.1], [1], 50, 4), "discount_rate"),
        (lambda: knee([1, 3, 2], [3, 1, 2]), "rising"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()

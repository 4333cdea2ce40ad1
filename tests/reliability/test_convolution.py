import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from seisrel_core.reliability.convolution import sum_exceedance

TAILS = np.array([0.9, 0.5, 1e-1, 1e-3, 1e-6, 1e-10, 1e-13])
NORMAL, EXPONENTIAL, UNIFORM = stats.norm(), stats.expon(), stats.uniform()


def promised(count):
    return 1e-3 * count


@pytest.mark.parametrize(
    "distribution",
    [
        stats.gumbel_r(3, 2),
        stats.weibull_min(0.85, 9, 9),
        stats.lognorm(1.2),
        stats.pareto(1.5),
        stats.t(3),
        stats.cauchy(),
        stats.norm(1e9, 1e3),
        stats.norm(0, 1e-9),
    ],
)
def test_one_variable_is_its_own_tail(distribution):
    levels = distribution.isf(TAILS)
    assert sum_exceedance([distribution], [1], levels) == pytest.approx(TAILS, 1e-3, 0)
    levels = -2 * distribution.ppf(TAILS[:4])
    assert sum_exceedance([distribution], [-2], levels) == pytest.approx(TAILS[:4], 1e-3, 0)


def test_sums_that_start_alike_keep_their_own_tails():
    for weights in ([1, 2, 2], [1, 2, 2, 4], [1, 2, 0, 2], [1, -2, 3], [1, 2, 2]):
        found = sum_exceedance([NORMAL] * len(weights), weights, 12)
        exact = NORMAL.sf(12 / np.linalg.norm(weights))
        assert found == pytest.approx(exact, promised(len(weights)), 0)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.floats(-6, 6), st.sampled_from([-1, 1])), min_size=2, max_size=4))
def test_normal_sums_with_any_signs_and_sizes(terms):
    weights = np.array([sign * 10**exponent for exponent, sign in terms])
    levels = stats.norm(3 * weights.sum(), 2 * np.linalg.norm(weights)).isf(TAILS)
    computed = sum_exceedance([stats.norm(3, 2)] * len(weights), weights, levels)
    assert computed == pytest.approx(TAILS, promised(len(weights)), 0)


@pytest.mark.parametrize("shapes", [(1, 1), (0.5, 3), (0.3, 0.3, 7), (1, 2, 3, 4)])
def test_gamma_variables_add_their_shapes(shapes):
    levels = stats.gamma(sum(shapes)).isf(TAILS)
    computed = sum_exceedance([stats.gamma(shape) for shape in shapes], [1] * len(shapes), levels)
    assert computed == pytest.approx(TAILS, promised(len(shapes)), 0)


def test_bounded_variables_up_to_their_corner():
    assert sum_exceedance([UNIFORM] * 2, [1, 1], 2 - np.sqrt(2 * TAILS[1:])) == pytest.approx(
        TAILS[1:], promised(2), 0
    )
    assert sum_exceedance([UNIFORM] * 3, [1] * 3, 3 - np.cbrt(6 * TAILS[2:])) == pytest.approx(
        TAILS[2:], promised(3), 0
    )
    assert sum_exceedance([UNIFORM] * 2, [1, 1], [-0.1, 2.1]).tolist() == [1, 0]


def test_heavy_tails_on_both_sides():
    levels = stats.cauchy(0, 3).isf(TAILS)
    computed = sum_exceedance([stats.cauchy()] * 2, [1, -2], levels)
    assert computed == pytest.approx(TAILS, promised(2), 0)


@pytest.mark.parametrize("level", [40, 150, 400, 800])
def test_gumbel_and_weibull_against_quadrature(level):
    traffic, quake = stats.gumbel_r(30, 6), stats.weibull_min(0.92, 19, 17)
    exact = integrate.quad(
        lambda x: traffic.pdf(x) * quake.sf(level - x),
        0,
        level + 200,
        points=[30, level - 19],
        epsabs=0,
        epsrel=1e-6,
    )[0]
    for pair in ([traffic, quake], [quake, traffic]):
        assert sum_exceedance(pair, [1, 1], level) == pytest.approx(exact, promised(2), 0)


def test_discrete_variables():
    counts = np.arange(0, 30, 3)
    computed = sum_exceedance([stats.poisson(mean) for mean in (1, 2, 3)], [1] * 3, counts + 0.5)
    assert computed == pytest.approx(stats.poisson(6).sf(counts), promised(3), 0)


def test_the_newer_distributions_and_a_gap_between_modes():
    mixture = stats.Mixture([stats.Normal(), stats.Normal(mu=30)], weights=[0.999, 0.001])
    levels = np.array([0, 4, 15, 28, 37])
    exact = stats.norm(0, np.sqrt(2)).sf([levels, levels - 30]).T @ [0.999, 0.001]
    computed = sum_exceedance([mixture, stats.Normal()], [1, -1], levels)
    assert computed == pytest.approx(exact, promised(2), 0)


def test_zero_and_negligible_coefficients_drop_out():
    computed = sum_exceedance([NORMAL, EXPONENTIAL], [[[0], [1e-20]], 1], [1, 20])
    assert computed == pytest.approx(np.exp([[-1, -20]] * 2), promised(2), 0)
    assert sum_exceedance([EXPONENTIAL, NORMAL], [1, 1e-20], 20) == pytest.approx(
        np.exp(-20), promised(2), 0
    )
    assert sum_exceedance([NORMAL], [0], [-1, 1]).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("distributions", "coefficients", "level", "message"),
    [
        ([NORMAL], [1, 2], 0, "one for each"),
        ([NORMAL], [np.nan], 0, "coefficients must be finite"),
        ([NORMAL], [1], np.inf, "level must be finite"),
        ([3.0], [1], 0, "scipy.stats distribution"),
        ([stats.norm(0, -1)], [1], 0, "check its parameters"),
    ],
)
def test_bad_input_is_named(distributions, coefficients, level, message):
    with pytest.raises(ValueError, match=message):
        sum_exceedance(distributions, coefficients, level)


def test_signs_may_differ_between_the_points_of_one_call():
    first, second = np.array([[2], [-2], [0]]), np.array([3, -3, 0.5])
    computed = sum_exceedance([stats.norm(1, 1), stats.norm(2, 1)], [first, second], 4)
    exact = stats.norm(first + 2 * second, np.hypot(first, second)).sf(4)
    assert computed == pytest.approx(exact, promised(2), 0)

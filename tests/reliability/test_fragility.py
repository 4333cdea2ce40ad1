import numpy as np
import pytest
from scipy import optimize, stats

from seisrel_core.reliability.fragility import Fragility, fit_fragility


def test_curve_is_the_lognormal_distribution():
    levels = [0, 0.5, 2, 9]
    expected = stats.lognorm(0.4, scale=2).cdf(levels)
    np.testing.assert_allclose(Fragility(2, 0.4).probability(levels), expected)


def test_two_intensities_are_fitted_exactly():
    fit = fit_fragility([1, 4], [10, 70], 100)
    dispersion = np.log(4) / (stats.norm.ppf(0.7) - stats.norm.ppf(0.1))
    assert fit.dispersion == pytest.approx(dispersion)
    assert fit.median == pytest.approx(np.exp(-dispersion * stats.norm.ppf(0.1)))


@pytest.mark.parametrize("seed", range(8))
def test_fit_matches_a_direct_search_of_the_binomial_likelihood(seed):
    rng = np.random.default_rng(seed)
    median, dispersion = 10 ** rng.uniform(-3, 3), rng.uniform(0.05, 0.9)
    levels = median * np.exp(dispersion * np.linspace(-3, rng.uniform(0, 3), 9))
    trials = rng.integers(20, 200, 9)
    failures = rng.binomial(trials, stats.lognorm(dispersion, scale=median).cdf(levels))

    def misfit(logs):
        chance = stats.norm.cdf((np.log(levels) - logs[0]) / np.exp(logs[1]))
        return -stats.binom.logpmf(failures, trials, chance).sum()

    start = np.log([median, dispersion])
    best = optimize.minimize(misfit, start, method="Nelder-Mead", options={"xatol": 1e-7})
    fit = fit_fragility(levels, failures, trials)
    np.testing.assert_allclose([fit.median, fit.dispersion], np.exp(best.x), rtol=1e-5)


def test_single_outcomes_recover_the_curve_that_made_them():
    rng = np.random.default_rng(0)
    levels = rng.lognormal(1, 1, 20_000)
    fit = fit_fragility(levels, levels > 3 * rng.lognormal(0, 0.3, levels.size))
    assert (fit.median, fit.dispersion) == pytest.approx((3, 0.3), rel=0.04)


def test_a_steep_curve_among_distant_intensities_is_found():
    fit = fit_fragility([1e-3, 0.999, 1.001, 1e3], [0, 1, 999, 1000], 1000)
    np.testing.assert_allclose(fit.probability([0.999, 1.001]), [0.001, 0.999], rtol=1e-5)


@pytest.mark.parametrize(
    ("failures", "message"),
    [
        ([0, 0, 0], "nothing failed"),
        ([5, 5, 5], "everything failed"),
        ([0, 0, 5], "dispersion is unknown"),
        ([0, 2, 5], "dispersion is unknown"),
        ([5, 0, 0], "do not rise"),
        ([4, 2, 1], "do not rise"),
        ([2, 2, 2], "do not rise"),
        ([0, 2, 6], "trials less failures"),
    ],
)
def test_data_that_fix_no_curve_are_refused(failures, message):
    with pytest.raises(ValueError, match=message):
        fit_fragility([1, 2, 3], failures, 5)

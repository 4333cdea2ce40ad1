import numpy as np
import pytest
from scipy import stats

from seisrel_core.reliability.fragility import Fragility
from seisrel_core.reliability.hazard import (
    ExponentialHazard,
    counted_hazard,
    fit_exponential_hazard,
    hazard_from_curve,
    lifetime_probability,
    repeated_probability,
)


def test_exponential_fit_matches_scipy_and_ignores_weak_shaking():
    felt = np.random.default_rng(0).exponential(0.9, 300)
    strong = felt[felt >= 0.5]
    fit = fit_exponential_hazard(felt, 400, 0.5)
    assert fit.mean_excess == pytest.approx(stats.expon.fit(strong, floc=0.5)[1])
    assert fit.exceedance_rate(0.5) == pytest.approx(strong.size / 400)


def test_fitted_bins_match_the_counts_of_a_long_catalogue_and_lose_no_earthquake():
    felt = 0.5 + np.random.default_rng(1).exponential(0.9, 200_000)
    edges = np.arange(0.5, 3.1, 0.5)
    counted = counted_hazard(felt, 1e6, edges)
    fitted = ExponentialHazard(0.5, 0.2, 0.9).binned(edges)
    np.testing.assert_allclose(counted.rate, fitted.rate, rtol=0.03)
    np.testing.assert_allclose(counted.intensity, [0.75, 1.25, 1.75, 2.25, 2.75])
    assert (counted.rate.sum(), fitted.rate.sum()) == pytest.approx((0.2, 0.2))


@pytest.mark.parametrize("seed", range(5))
def test_risk_matches_the_closed_form_for_a_power_law_hazard(seed):
    slope, median, dispersion = np.random.default_rng(seed).uniform([1.5, 2, 0.2], [3.5, 8, 0.5])
    levels = np.array([0.05, 1, 200])
    hazard = hazard_from_curve(levels, 0.01 * levels**-slope)
    rate = hazard.annual_rate(Fragility(median, dispersion).probability(hazard.intensity))
    exact = 0.01 * median**-slope * np.exp((slope * dispersion) ** 2 / 2)
    assert rate == pytest.approx(exact, rel=0.003)
    assert hazard.rate.sum() == pytest.approx(0.01 * 0.05**-slope)


def test_lifetime_probability_is_the_poisson_mixture_of_repeated_tries():
    counts = np.arange(60)
    mixture = stats.poisson(0.08 * 50).pmf(counts) @ repeated_probability(0.3, counts)
    assert lifetime_probability(0.08 * 0.3, 50) == pytest.approx(mixture)


def test_repeated_probability_is_binomial_and_saturates_on_certain_failure():
    assert repeated_probability(0.2, 7) == pytest.approx(stats.binom(7, 0.2).sf(0))
    np.testing.assert_array_equal(repeated_probability(1, [0, 0.001]), [0, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_exponential_hazard([0.1, 0.7], 100, 0.5), "at least 2 earthquakes"),
        (lambda: fit_exponential_hazard([0.6, 0.7], 0, 0.5), "years"),
        (lambda: counted_hazard([1], 10, [2, 1]), "edges"),
        (lambda: ExponentialHazard(0.5, 0.1, 1).exceedance_rate(0.2), "intensity"),
        (lambda: hazard_from_curve([1, 2], [0.01, 0.02]), "must fall"),
        (lambda: hazard_from_curve([2, 1], [0.02, 0.01]), "rising"),
        (lambda: lifetime_probability(-1, 50), "annual_rate"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_earthquakes_past_the_curves_end_count_at_its_last_level():
    hazard = hazard_from_curve([1, 10], [1 / 20, 1 / 5000])
    assert hazard.annual_rate(hazard.intensity >= 10) == pytest.approx(1 / 5000)
    assert hazard.rate.sum() == pytest.approx(1 / 20)

"""The order and its certainty against closed forms, and fragilities as pelicun needs them."""

import numpy as np
import pytest
from scipy import stats

from seisrel_core.assessment.inventory.fragility import _described
from seisrel_core.assessment.inventory.ranking import CLEAR, fewest_that_carry, ranked

LEVELS = np.geomspace(0.05, 10, 80)


def order_of(*piers):
    return ranked(np.array(piers), np.arange(len(piers[0])), np.random.default_rng(0))


def test_a_small_gap_is_clear_if_the_records_move_both_piers_alike():
    rng = np.random.default_rng(1)
    risk = rng.lognormal(size=50)
    paired, unrelated = order_of(risk, 1.02 * risk), order_of(risk, 1.02 * rng.permutation(risk))
    assert list(paired.order) == list(unrelated.order) == [1, 0]
    assert paired.ahead[0] == 1 and list(paired.first) == list(paired.last) == [1, 2]
    assert unrelated.ahead[0] < CLEAR
    assert (list(unrelated.first), list(unrelated.last)) == ([1, 1], [2, 2])


def test_the_share_ahead_is_binomial():
    # One pier fails under 13 of 21 recordings, and the other under the rest.
    first = (np.arange(21) < 13).astype(float)
    expected = stats.binom.sf(10, 21, 13 / 21)
    assert order_of(first, 1 - first).ahead[0] == pytest.approx(expected, abs=0.035)


def test_equal_piers_keep_their_order_and_share_a_band():
    risk = np.random.default_rng(2).lognormal(size=50)
    found = order_of(risk, 3 * risk, risk, risk)
    assert list(found.order) == [1, 0, 2, 3] and list(found.ahead[:3]) == [1, 0, 0]
    assert (list(found.first), list(found.last)) == ([1, 2, 2, 2], [1, 4, 4, 4])


def test_the_fewest_that_carry_a_share():
    risks = np.array([1.0, 5, 1, 3])
    assert [fewest_that_carry(risks, share) for share in (0.5, 0.51, 0.8, 1)] == [1, 2, 2, 4]


def lognormal(median, dispersion):
    return stats.lognorm.cdf(LEVELS, dispersion, scale=median)


@pytest.mark.parametrize(
    ("curve", "median", "is_poor"),
    [
        (lognormal(0.7, 0.4), 0.7, False),
        ((LEVELS > 0.7).astype(float), 0.7, False),
        ((lognormal(0.2, 0.05) + lognormal(2.45, 0.05)) / 2, 0.7, True),
    ],
    ids=["lognormal", "a jump", "two modes"],
)
def test_every_curve_has_a_fit_and_a_multilinear_form(curve, median, is_poor):
    found = _described(LEVELS, curve)
    assert found["median"] == pytest.approx(median, rel=0.04)
    assert (found["misfit"] > 0.15) if is_poor else (found["misfit"] < 0.01)
    x, p = (np.array(part.split(","), float) for part in found["points"].split("|"))
    assert (p[0], p[-1]) == (0, 1) and (np.diff(p) > 0).all() and (np.diff(x) > 0).all()
    assert np.interp(LEVELS, x, p) == pytest.approx(curve, abs=2e-4)

import numpy as np
import pytest
from scipy import stats

from seisrel_core.reliability.extremes import largest_of_normal


@pytest.mark.parametrize(("count", "error"), [(1e3, 0.025), (1e7, 0.01)])
def test_gumbel_approaches_the_exact_distribution_of_the_largest(count, error):
    parent = stats.norm(0.44, 0.08)
    largest = largest_of_normal(0.44, 0.08, parent.isf(1 / count))
    gumbel = stats.gumbel_r(largest.mode, largest.scale)
    values = np.linspace(0.5, 1.1, 600)
    assert np.abs(gumbel.cdf(values) - parent.cdf(values) ** count).max() < error
    assert 1 / largest.scale == pytest.approx(count * parent.pdf(largest.mode))
    assert largest.mean == pytest.approx(gumbel.mean())


def test_far_tail_reaches_the_asymptote_without_underflow():
    assert largest_of_normal(0, 2, 200).scale == pytest.approx(2**2 / 200, rel=1e-3)


def test_a_maximum_below_the_mean_is_refused():
    with pytest.raises(ValueError, match="characteristic_maximum less mean"):
        largest_of_normal([0.1, 0.5], 0.1, 0.4)

"""The Sobol points against SciPy's."""

import numpy as np
import pytest
from scipy.stats import qmc

from seisrel_core.reliability.sampling import uniform_trials


@pytest.mark.parametrize(
    ("variables", "trials"), [(1, 1), (2, 5), (9, 16_384), (12, 3000), (13, 8)]
)
def test_the_points_are_scipys_and_use_the_generator_alike(variables, trials):
    ours, theirs = np.random.default_rng(trials), np.random.default_rng(trials)
    for _ in range(2):
        points = qmc.Sobol(variables, rng=theirs).random_base2((trials - 1).bit_length())
        assert np.array_equal(uniform_trials(ours, variables, trials), points[:trials].T + 0.5**31)

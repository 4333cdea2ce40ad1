import numpy as np
import pytest

from seisrel_core.reliability.demand_curves import DemandCurves
from seisrel_core.reliability.pier_damage import PierTrials


@pytest.mark.parametrize("seed", range(8))
def test_the_compiled_counts_are_those_of_each_trial_at_each_level(seed):
    """The curves rise and fall, so that a trial can pass a limit and come back."""
    rng, records, count = np.random.default_rng(seed), 4, 200
    log_ratio = np.cumsum(rng.normal(0, 0.15, (records, 128)), axis=1)
    p_delta = (rng.uniform(0.8, 1.3, records), rng.random((records, 128)) < 0.05)
    trials = PierTrials(
        curves=DemandCurves(log_ratio - log_ratio[:, :1], *p_delta[: 2 * (seed % 2)]),
        drawn=np.arange(count) % records,
        yield_force=rng.lognormal(0, 0.2, count),
        residual_ductility=rng.uniform(1, 6, count),
        ultimate_ductility=rng.uniform(0.8, 10, count),
        concrete_shear=rng.uniform(0.2, 1.5, count),
        tie_shear=rng.uniform(0, 1, count),
        cyclic_shear_factor=0.6,
        flexibility=rng.uniform(1, 2),
        yield_ductility=rng.choice([1.0, 1.4], count),
        shear_ductility=rng.choice([0.7, 3, 14, np.inf], count),
    )
    force, levels = rng.lognormal(0, 0.3, count), np.geomspace(0.05, 100, 60)
    if seed > 5:
        rng.shuffle(levels)
    passed = np.array(list(trials.passed(levels[:, None] * force).values()))
    expected = passed.reshape(8, levels.size, -1, records).mean(axis=2).transpose(0, 2, 1)
    assert trials.shares(force, levels) == pytest.approx(expected)


def test_yielding_weakens_the_concrete_against_shear():
    """A force of 1 is under the intact 1 + 0.3, and over the 0.6 + 0.3 that is left."""
    one = np.ones(1)
    trials = PierTrials(
        curves=DemandCurves(np.zeros((1, 128))),
        drawn=np.zeros(1, np.intp),
        yield_force=one,
        residual_ductility=3 * one,
        ultimate_ductility=6 * one,
        concrete_shear=one,
        tie_shear=0.3 * one,
        cyclic_shear_factor=0.6,
    )
    assert trials.passed([[0.99], [1.01]])["shear failure"].ravel().tolist() == [False, True]

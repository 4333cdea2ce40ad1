import numpy as np
import pytest
from scipy import stats

from seisrel_core import dynamics, motions
from seisrel_core.reliability import incremental_fragility

LEVELS = np.geomspace(0.1, 100, 61)


def lognormal_quantiles(median, dispersion):
    return stats.lognorm(dispersion, scale=median).ppf((np.arange(400) + 0.5) / 400)


@pytest.mark.parametrize(
    ("median", "dispersion"),
    [(2.0, 0.4), (1.06, 0.01), (0.01, 0.2), (900.0, 0.2)],
    ids=["overlapping counts", "within one step", "below the range", "above the range"],
)
def test_it_recovers_the_distribution_of_the_motions_capacities(median, dispersion):
    response = 4 * LEVELS / lognormal_quantiles(median, dispersion)[:, None]
    curve = incremental_fragility(LEVELS, response, 4)
    assert (curve.median, curve.dispersion) == pytest.approx((median, dispersion), rel=0.02)


def test_one_motion_gives_a_step_where_it_reaches_the_limit():
    curve = incremental_fragility(LEVELS, [LEVELS**2], 9)
    assert curve.probability([2.97, 3, 3.03]) == pytest.approx([0, 0.5, 1], abs=1e-6)


def test_a_nearly_rigid_oscillator_yields_at_the_peak_ground_acceleration():
    time, period = np.arange(400) * 0.01, 0.05
    shapes = [np.sin(np.pi * time / 4) * np.sin(2 * np.pi * hertz * time) for hertz in (1, 2)]
    records = [motions.Record(shape / np.abs(shape).max(), 0.01) for shape in shapes]
    peaks = np.array([dynamics.peak_displacement(one, period, 1 / LEVELS) for one in records])
    ductility = peaks * LEVELS * (2 * np.pi / period) ** 2
    assert incremental_fragility(LEVELS, ductility, 1).median == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize(
    ("intensity", "response", "named"),
    [([2, 1], [[1, 2]], "intensity"), ([1, 2], [1, 2], "response"), ([1, 2], [[0, 2]], "response")],
)
def test_bad_input_is_named(intensity, response, named):
    with pytest.raises(ValueError, match=named):
        incremental_fragility(intensity, response, 1)

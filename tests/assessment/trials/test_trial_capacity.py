"""The capacities of a pier's trials, against the models that they sample."""

import numpy as np
import pytest

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import EXAMPLE, changed, read_pier
from seisrel_core.assessment.pier_file.schema import Scatter
from seisrel_core.concrete.best_estimate import best_estimate_capacity
from seisrel_core.motions.record import Record

RECORDS = [Record(np.random.default_rng(0).standard_normal(400) * np.hanning(400), 0.02)]
EXACT = {name: {"mean": 1, "cov": 0} for name in Scatter.model_fields}


def best_estimate(scatter, **tables):
    file = changed(read_pier(EXAMPLE), "analysis", trials=2048, capacity="best-estimate")
    for table, values in (tables | {"scatter": scatter}).items():
        file = changed(file, table, **values)
    return Assessment(file, RECORDS)


@pytest.mark.parametrize(("legs", "height", "mode"), [(30, 14.0, 0), (2, 4.0, 2)])
def test_the_trials_have_the_band_of_the_model(legs, height, mode):
    others = {key: factor for key, factor in EXACT.items() if key != "ultimate_displacement"}
    found = best_estimate(others, ties={"legs": legs}, pier={"height_m": height})
    pier, trials = found.pier, found.capacity
    median = best_estimate_capacity(pier.section, height, pier.tie_area, pier.tie_spacing)
    assert median.mode == mode
    ends = np.minimum(trials.ultimate_displacement, trials.shear_displacement)
    sigma = median.log_deviations
    band = median.ultimate_displacement * np.exp(
        np.array([-1.645, 0]) * sigma.ultimate_displacement
    )
    assert np.quantile(ends, [0.05, 0.5]) == pytest.approx(band, rel=0.01)


def test_the_trials_shear_error_is_widened_for_size():
    others = {key: factor for key, factor in EXACT.items() if key != "shear_capacity"}
    deviation = np.log(best_estimate(others).capacity.shear_strength).std()
    assert deviation == pytest.approx(np.hypot(0.28, 0.2 * np.log(2.2 / 0.92)), rel=0.01)


def test_an_error_that_the_file_states_is_not_widened():
    stated = {"mean": 1, "cov": 0.1, "distribution": "lognormal"}
    trials = best_estimate(EXACT | {"ultimate_displacement": stated}).capacity
    assert np.log(trials.ultimate_displacement).std() == pytest.approx(0.1, rel=0.01)

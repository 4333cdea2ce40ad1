"""The capacities of a pier's trials, against the models that they sample."""

import numpy as np
import pytest

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import EXAMPLE, RETROFIT_EXAMPLE, changed, read_pier
from seisrel_core.assessment.pier_file.schema import Scatter
from seisrel_core.assessment.trials.capacity import sampled_section
from seisrel_core.concrete.best_estimate import CALIBRATION, best_estimate_capacity
from seisrel_core.concrete.design_check import shear_capacity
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


def test_a_trials_ties_and_modulus_follow_its_materials():
    means = {"steel_area": 0.9, "steel_yield": 1.3, "concrete_strength": 27 / 21}
    scatter = EXACT | {key: {"mean": mean, "cov": 0} for key, mean in means.items()}
    file = changed(read_pier(EXAMPLE), "materials", concrete_strength_MPa=21 * 0.980665)
    found = Assessment(
        changed(changed(file, "analysis", trials=128), "scatter", **scatter), RECORDS
    )
    pier = found.pier
    _, ties = shear_capacity(pier, 21e6, pier.section.tie_strength)
    assert found.capacity.tie_shear == pytest.approx(0.9 * 1.3 * ties)
    # The code's table has 2.35 at 210 kgf/cm² and 2.65 at 270.
    sampled = sampled_section(pier.section, found.draws.factors)
    assert sampled.concrete_modulus == pytest.approx(2.65 / 2.35 * pier.section.concrete_modulus)


def test_shear_cracks_at_the_concretes_share():
    found = best_estimate(EXACT, ties={"legs": 2})
    pier = found.pier
    ties = CALIBRATION.shear * pier.tie_area * pier.section.tie_strength * 0.8 * 2.2 / 0.15
    assert found.capacity.concrete_shear == pytest.approx(found.capacity.shear_strength - ties)


def test_the_column_under_a_cut_off_adds_its_sway_to_a_shear_failure():
    file = changed(read_pier(RETROFIT_EXAMPLE), "analysis", trials=128, capacity="best-estimate")
    found = Assessment(changed(file, "scatter", **EXACT), RECORDS)
    pier, arm = found.pier, 11 - found.pier.upper[0].start
    whole = best_estimate_capacity(pier.section, 11, pier.tie_area, 0.3)
    top = best_estimate_capacity(pier.upper[0].section, arm, pier.tie_area, 0.3)
    assert top.mode and found.capacity.weakest.all()
    under = top.peak_force / whole.stiffness * (1 - (arm / 11) ** 3)
    assert found.capacity.shear_displacement == pytest.approx(top.ultimate_displacement + under)

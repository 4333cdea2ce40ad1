"""The limits and oscillators of a pier's trials, against calculations by hand."""

import numpy as np
import pytest

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import EXAMPLE, RETROFIT_EXAMPLE, changed, read_pier
from seisrel_core.assessment.pier_file.schema import Scatter, Site
from seisrel_core.assessment.trials.design_motion import code_spectrum
from seisrel_core.motions.record import Record
from seisrel_core.units import GRAVITY

RECORDS = [Record(np.random.default_rng(0).standard_normal(400) * np.hanning(400), 0.02)]
EXACT = {name: {"mean": 1, "cov": 0} for name in Scatter.model_fields}


def exact_pier(**tables):
    file = changed(changed(read_pier(EXAMPLE), "analysis", trials=128), "scatter", **EXACT)
    for table, values in tables.items():
        file = changed(file, table, **values)
    return Assessment(file, RECORDS)


def test_the_residual_limit_is_where_six_tenths_of_the_plastic_sway_is_a_hundredth_of_the_height():
    found = exact_pier()
    yielding = float(found.check.capacity.yield_displacement)
    plastic_sway = (found.demand.trials.residual_ductility - 1) * yielding
    assert 0.6 * plastic_sway == pytest.approx(10.0 / 100)


def test_theta_is_the_load_over_the_whole_systems_stiffness_and_the_hinges_arm():
    file = changed(read_pier(RETROFIT_EXAMPLE), "analysis", trials=128, capacity="code")
    file = changed(changed(file, "scatter", **EXACT), "pier", period_s=1.2)
    found = Assessment(file, RECORDS)
    pier = found.pier
    assert found.check.hinge == 1
    stiffness = (4500e3 + 0.3 * pier.own_weight) / GRAVITY * (2 * np.pi / 1.2) ** 2
    theta = (4500e3 + pier.own_weight / 2) / (stiffness * (11 - pier.upper[0].start))
    assert found.oscillators.stability == pytest.approx([theta])


def test_a_pier_that_shear_caps_yields_only_at_its_flexural_strength():
    found = exact_pier(
        analysis={"capacity": "best-estimate"}, ties={"legs": 2}, pier={"height_m": 5.0}
    )
    capacity, trials = found.capacity, found.demand.trials
    assert (capacity.peak_force < 0.9 * capacity.yield_force).all()
    sway = trials.yield_ductility * capacity.peak_force / capacity.stiffness
    assert sway == pytest.approx(capacity.yield_force / capacity.stiffness)


def test_the_1996_spectrum_has_its_zone_factor():
    site = Site(ground_type="II", zone_factor=0.7)
    assert code_spectrum(site, "II", 0.8) == pytest.approx(0.7 * 1.75 * GRAVITY)

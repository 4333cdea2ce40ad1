"""Which direction stands for a pier, on cases whose rates are given by hand."""

from types import SimpleNamespace

import numpy as np
import pytest

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import LIMITS
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.pier_file.schema import Costs


def direction(**rates):
    return SimpleNamespace(
        record_rates=np.array([[rates.get(limit, 0.0)] for limit in LIMITS]),
        at_design={limit: SimpleNamespace(probability=rate) for limit, rate in rates.items()},
    )


ALONG = direction(minor=0.05, major=0.002, failure=0.001)
ACROSS = direction(minor=0.02, major=0.004, failure=0.003)
CASES = {Case(): ALONG, Case(transverse=True): ACROSS}


def test_each_state_costs_by_the_direction_that_reaches_it_more_often():
    costs = Costs(unit="yen", minor=1, major=10, failure=100)
    file = SimpleNamespace(hazard=SimpleNamespace(life_years=50), costs=costs)
    found = lifetime.record_losses(SimpleNamespace(file=file, cases=CASES))
    assert found == pytest.approx([50 * (0.046 * 1 + 0.001 * 10 + 0.003 * 100)])


def test_without_a_hazard_the_design_motion_picks_the_direction():
    pier = SimpleNamespace(file=SimpleNamespace(hazard=None), cases=CASES)
    assert lifetime.worse_direction(pier) is ACROSS
    assert lifetime.worse_direction(pier, limit="minor") is ALONG

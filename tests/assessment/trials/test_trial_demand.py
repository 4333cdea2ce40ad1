"""The limits and oscillators of a pier's trials, against calculations by hand."""

import numpy as np
import pytest

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import EXAMPLE, changed, read_pier
from seisrel_core.assessment.pier_file.schema import Scatter
from seisrel_core.motions.record import Record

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

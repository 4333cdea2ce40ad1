"""The branches are checked against the corner periods, which the module does not hold."""

import numpy as np
import pytest

from seisrel_core import jra1996, jra2012

CORNERS = {
    ("I", "I"): (0.16, 0.6, 14.0),
    ("II", "I"): (0.22, 0.9, 13.0),
    ("III", "I"): (0.34, 1.4, 12.0),
    ("I", "II"): (0.3, 0.7, 20.0),
    ("II", "II"): (0.4, 1.2, 17.5),
    ("III", "II"): (0.5, 1.5, 15.0),
}


@pytest.mark.parametrize(("ground", "motion"), CORNERS)
def test_the_branches_leave_the_plateau_at_the_corner_periods(ground, motion):
    first, last, plateau = CORNERS[ground, motion]
    periods = [first / 8, first, last, 8 * last]
    rise, fall, coefficient_fall = {"I": (2, 8, 4), "II": (4, 32, 16)}[motion]
    spectrum = jra2012.standard_spectrum(periods, ground, motion)
    np.testing.assert_allclose(spectrum, plateau / np.array([rise, 1, 1, fall]), rtol=1e-3)
    coefficient = jra2012.standard_coefficient(periods, ground, motion)
    expected = plateau / 10 / np.array([rise, 1, 1, coefficient_fall])
    np.testing.assert_allclose(coefficient, expected, rtol=5e-3)


def test_type_i_on_rock_in_region_a1_is_over_twice_that_of_1996():
    today = jra2012.design_coefficient(0.4, "I", "I", "A1")
    assert today / jra1996.design_coefficient(0.4, "I", "I", 1.0) == pytest.approx(2.4)
    with pytest.raises(ValueError, match="region must be one of A1, A2, B1, B2, C"):
        jra2012.regional_factor("A", "I")

import numpy as np
import pytest

from seisrel_core import locations
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.papers.matsushima import figures as matsushima_views
from seisrel_core.compendium.papers.matsushima import observed_earthquakes
from seisrel_core.output.style import subplots

REFERENCE = Inputs(locations.DATA / "matsushima" / "inputs.toml").parameters


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("catalogue", "no-such-file.csv"),
        ("catalogue_years", [1987, 1600]),
        ("catalogue_years", [1990, 2000]),
        ("attenuation", [232.5, 0.313, 30]),
        ("attenuation", [232500, 0.313, 30, 1.218]),
        ("attenuation", [2.325, 0.313, 30, 1.218]),
        ("highest_acceleration", 7),
        ("ground_period", [0.4, 0.2]),
        ("frequency_band", [0.1, 60]),
        ("period", 0),
        ("damping", 5),
        ("yield_coefficients", [0.1, 0.3, 0.2]),
        ("cost_ratios", [2]),
        ("strength_cost", -1),
        ("waves", 5),
    ],
)
def test_a_bad_parameter_is_named(name, value):
    check_parameters("matsushima", REFERENCE)
    with pytest.raises(ValueError, match=name):
        check_parameters("matsushima", REFERENCE | {name: value})


def test_the_years_of_observation_select_the_earthquakes(tmp_path):
    events, span = observed_earthquakes("", [])
    assert (events.year.size, span) == (33, (1600, 1987))
    events, span = observed_earthquakes("", [1855, 1894])
    assert (events.year.tolist(), span) == ([1855, 1891, 1894], (1855, 1894))
    own = tmp_path / "site.csv"
    own.write_text("year,magnitude,distance (km)\n1923.7,7.9,69\n1855.9,7.0,5\n")
    events, span = observed_earthquakes(str(own), [])
    assert (events.distance.tolist(), span) == ([69e3, 5e3], (1855, 1923))


def test_the_papers_optimum_is_a_vertical_band_beside_the_steepest_step():
    _, axes = subplots()
    strengths, cost = np.array([0.1, 0.2, 0.3, 0.4]), np.array([9.0, 8, 2, 1])
    matsushima_views.draw_cost(axes, strengths, cost, 0.25, np.nan, np.array([0.15, 0.25]))
    (band,) = axes.patches
    assert band.get_bbox().bounds == pytest.approx((0.15, 0, 0.1, 1))
    (step,) = (line for line in axes.lines if line.get_label().startswith("Steepest"))
    assert step.get_xydata().tolist() == [[0.2, 8], [0.3, 2]]

from types import SimpleNamespace

import numpy as np
import pytest

from seisrel_core import locations
from seisrel_core.compendium.evidence import read_published
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.papers.inoue import figures as inoue_views
from seisrel_core.reliability import DamageMatrix

INPUTS = Inputs(locations.DATA / "inoue" / "inputs.toml")
ROWS = read_published(locations.DATA / "inoue" / "published.csv", INPUTS.parameters)
STUDY = SimpleNamespace(published=lambda item, quantity: ROWS[item, quantity].published)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("concrete_strength", 20600),
        ("steel_grade", [390, 490]),
        ("weight", 0),
        ("coefficient_std", [0.02, 0.08]),
        ("coefficient_maximum", [0.24, 0.84, 0.6]),
        ("section_width", 1500),
        ("tie_area", -1),
        ("decompression_ratio", "none"),
        ("trials", 1e6),
        ("seed", -1),
    ],
)
def test_a_bad_parameter_is_named(name, value):
    check_parameters("inoue", INPUTS.parameters)
    with pytest.raises(ValueError, match=name):
        check_parameters("inoue", INPUTS.parameters | {name: value})


def printed_odds(table, worst_states):
    chance = inoue_views.printed_matrix(STUDY, table)[:worst_states, 2].sum()
    return chance / (100 - chance)


def test_the_papers_odds_ratios_follow_from_its_tables():
    concrete, steel = INPUTS.findings["concrete"], INPUTS.findings["steel"]
    ratio = printed_odds(5, 3) / printed_odds(4, 3)
    assert concrete.paper == pytest.approx(ratio, rel=0.005)
    assert concrete.holds == pytest.approx(ratio ** np.array([1 / 1.5, 1.5]), rel=0.005)
    assert steel.paper == pytest.approx(printed_odds(6, 2) / printed_odds(5, 2), rel=0.005)


def test_the_printed_matrix_gives_pairs_of_equal_bars():
    printed = inoue_views.printed_matrix(STUDY, 4)
    matrix = DamageMatrix(("D", "C", "B", "A", "AS"), printed[::-1] / 100, 1000)
    heavy, medium, _ = inoue_views.paired_bars(matrix, printed).axes
    assert [bar.get_height() for bar in heavy.patches] == pytest.approx([0, 0.6, 9.6] * 2)
    assert [bar.get_height() for bar in medium.patches] == pytest.approx([0, 8.5, 38.8] * 2)
    assert inoue_views.cells(matrix)["B, intensity 7"] == pytest.approx(29.2)

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, stats

from seisrel_core import locations
from seisrel_core.compendium.evidence import read_published
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.papers.inoue import audit, figures, model, scores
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


def test_the_papers_value_of_each_finding_follows_from_its_tables():
    states = ("D", "C", "B", "A", "AS")
    printed = {
        number: DamageMatrix(states, scores.printed_matrix(STUDY, number)[::-1] / 100, 1000)
        for number in (4, 5, 6)
    }
    for name, value in audit.measures(printed).items():
        assert INPUTS.findings[name].paper == pytest.approx(value), name


def test_medium_damage_agrees_with_quadrature():
    """The force is kh W, and W / Vc is lognormal, so one integral over kh gives P(kh W > Vc)."""
    variant = SimpleNamespace(**{name: v.reference for name, v in INPUTS.variations.items()})
    draws = model.draw_trials(np.random.default_rng(0), 2**15)
    given = SimpleNamespace(**INPUTS.parameters)
    matrix = model.Simulation(model.printed_pier(INPUTS), given, draws, variant).matrices()[4]

    weight, concrete = np.log1p((279 / 2793) ** 2), np.log1p((4.74 / 20.6) ** 2) / 9
    median = 1632 / 2793 * np.exp((weight - concrete) / 2)
    needed = stats.lognorm(np.sqrt(weight + concrete), scale=median)
    exact, _ = integrate.quad(lambda kh: stats.norm.pdf(kh, 0.62, 0.08) * needed.cdf(kh), 0, 1.5)
    assert matrix.at_least("B")[model.AT_7] == pytest.approx(exact, abs=0.005)


def test_the_printed_matrix_gives_pairs_of_equal_bars():
    printed = scores.printed_matrix(STUDY, 4)
    matrix = DamageMatrix(("D", "C", "B", "A", "AS"), printed[::-1] / 100, 1000)
    heavy, medium, _ = figures.paired_bars(matrix, printed).axes
    assert [bar.get_height() for bar in heavy.patches] == pytest.approx([0, 0.6, 9.6] * 2)
    assert [bar.get_height() for bar in medium.patches] == pytest.approx([0, 8.5, 38.8] * 2)
    assert scores.cells(matrix)["B, intensity 7"] == pytest.approx(29.2)

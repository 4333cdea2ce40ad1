"""Our values under the names of the rows in published.csv. Probabilities are in per cent."""

from collections.abc import Mapping

import numpy as np

from seisrel_core import jra1996
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.inoue.model import AT_6, AT_7, INTENSITIES, STATES
from seisrel_core.compendium.study import Study
from seisrel_core.reliability.damage import DamageMatrix


def printed_matrix(study: Study, number: int) -> Floats:
    """The paper's percentages, as [state from AS to D, intensity]."""
    item = f"table-{number}"
    return np.array(
        [[study.published(item, f"{s}, intensity {i}") for i in INTENSITIES] for s in STATES]
    )


def cells(matrix: DamageMatrix) -> dict[str, float]:
    return {
        f"{state}, intensity {level}": 100 * chance
        for state, row in zip(matrix.states, matrix.probability, strict=True)
        for level, chance in zip(INTENSITIES, row, strict=True)
    }


def at_intensity_7(matrix: DamageMatrix, state: str) -> float:
    """The chance of this state or a worse one."""
    return float(100 * matrix.at_least(state)[AT_7])


def score_design_coefficients(study: Study) -> None:
    """Table 2's characteristic maxima should be the design code's values at the pier's period."""
    inputs = study.inputs
    period, ground = inputs["pier.period"], inputs["pier.ground_type"]
    values = {
        5: inputs["code.rising_factor"] * np.cbrt(period),
        6: jra1996.standard_coefficient(period, ground, "I"),
        7: jra1996.standard_coefficient(period, ground, "II"),
    }
    study.score("table-2", {f"maximum coefficient, intensity {i}": v for i, v in values.items()})


def score_means(study: Study, means: Mapping[str, float]) -> None:
    """Table 3. Vc and Vs themselves are inputs."""
    computed = {name: value for name, value in means.items() if name not in ("Vc", "Vs")}
    member, material = (study.inputs[f"capacity.{k}_factor"] for k in ("member", "material"))
    computed["Vc, factored as in the JSCE formula"] = means["Vc"] / member / np.cbrt(material)
    study.score("table-3", computed)


def score_matrix(study: Study, number: int, matrix: DamageMatrix, cracks: float | None) -> None:
    """`cracks` is the chance that the typical force at intensity 7 exceeds Vc, from 0 to 1.

    It is B or worse under any reading of the safety factors. Table 6 repeats Table 4's.
    """
    computed = cells(matrix)
    if cracks is not None:
        computed["B or worse, intensity 7"] = 100 * cracks
    study.score(f"table-{number}", computed)


def score_statements(study: Study, matrices: Mapping[int, DamageMatrix]) -> None:
    """What section 2(5) says in words, from the matrices of Tables 4 to 6."""
    heavy = {number: at_intensity_7(matrix, "A") for number, matrix in matrices.items()}
    medium = {number: at_intensity_7(matrix, "B") for number, matrix in matrices.items()}
    statements = {
        "A or worse at intensity 7 (%)": heavy[4],
        "B or worse at intensity 7 (%)": medium[4],
        "no damage is almost 0% at intensities 6 and 7": undamaged(matrices[4]) < 1,
        "weaker concrete raises B or worse": medium[5] > medium[4],
        "steel grade moves A or worse more than concrete does": heavy[6] > heavy[5] > heavy[4],
    }
    study.score("section-2", statements)
    study.score("figure-3")


def undamaged(matrix: DamageMatrix) -> float:
    """The chance of no damage at intensity 6 or 7, whichever is larger."""
    return float(100 * (1 - matrix.at_least("C")[[AT_6, AT_7]]).max())


def key_numbers(matrices: Mapping[int, DamageMatrix]) -> dict[str, float]:
    return {
        "medium": at_intensity_7(matrices[4], "B"),
        "heavy": at_intensity_7(matrices[4], "A"),
        "medium_at_6": float(100 * matrices[4].at_least("B")[AT_6]),
        "medium_weak_concrete": at_intensity_7(matrices[5], "B"),
        "heavy_weak_steel": at_intensity_7(matrices[6], "A"),
    }

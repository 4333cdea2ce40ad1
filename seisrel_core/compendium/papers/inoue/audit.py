"""What the audit measures in each variant, and the tables of its detective work."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.inoue.model import (
    AT_6,
    AT_7,
    INTENSITIES,
    STATES,
    Draws,
    Simulation,
    lognormal_factor,
)
from seisrel_core.compendium.papers.inoue.scores import (
    at_intensity_7,
    cells,
    printed_matrix,
    undamaged,
)
from seisrel_core.compendium.study import Study
from seisrel_core.reliability.damage import DamageMatrix

Matrices = Mapping[int, DamageMatrix]  # by the number of the paper's table


def measures(matrices: Matrices) -> dict[str, float]:
    """One number for each finding, from Tables 4 to 6. Chances are in per cent."""
    heavy = {number: at_intensity_7(matrix, "A") for number, matrix in matrices.items()}
    medium = {number: at_intensity_7(matrix, "B") for number, matrix in matrices.items()}
    return {
        "medium": medium[4],
        "heavy": heavy[4],
        "concrete": medium[5] - medium[4],
        "steel": heavy[6] - heavy[5],
        "undamaged": undamaged(matrices[4]),
    }


def wrong_models(ours: Simulation) -> dict[str, dict[str, float]]:
    """The measures under models that are plainly wrong, each where it bears on the finding."""
    no_scatter = replace(ours, draws=Draws(*np.zeros((len(Draws._fields), 1))))
    matrices = ours.matrices()
    return {
        "no scatter": measures(no_scatter.matrices()),
        "Vc in proportion to fc": measures(replace(ours, concrete_power=1).matrices()),
        "Vc ignores fc": {"concrete": measures(matrices | {5: matrices[4]})["concrete"]},
        "Vs ignores fy": {"steel": measures(matrices | {6: matrices[4]})["steel"]},
    }


def score_factored(study: Study, factored: Matrices) -> None:
    names = [f"{state}, intensity {level}" for state in "AB" for level in (6, 7)]
    for number, matrix in factored.items():
        computed = cells(matrix)
        study.score(f"table-{number}", {f"{n}, with safety factors": computed[n] for n in names})


def medium_damage_table(study: Study, ours: Simulation, scaled_up: Floats) -> pd.DataFrame:
    """`scaled_up` is each trial's typical force at intensity 7, if made from intensity 6's."""
    typical, _ = ours.forces()
    return pd.DataFrame(
        {
            "table": number,
            "printed B (%)": _printed(study, number, "B")[AT_7],
            "printed B or worse (%)": sum(
                _printed(study, number, s)[AT_7] for s in ("AS", "A", "B")
            ),
            "normal force > Vc (%)": 100 * np.mean(typical[AT_7] > concrete),
            "the same, with intensity 6 scaled up (%)": 100 * np.mean(scaled_up > concrete),
        }
        for number, (concrete, _) in ours.table_capacities().items()
    )


def exclusive_states_table(study: Study, ours: Simulation, matrices: Matrices) -> pd.DataFrame:
    (typical, _), capacities = ours.forces(), ours.table_capacities()
    concrete = {number: concrete for number, (concrete, _) in capacities.items()}
    return pd.DataFrame(
        {
            "intensity": INTENSITIES[column],
            "table": number,
            "printed A (%)": _printed(study, number, "A")[column],
            "printed B (%)": _printed(study, number, "B")[column],
            "exclusive B (%)": _ours(matrices[number], "B")[column],
            "normal force > Vc (%)": 100 * np.mean(typical[column] > concrete[number]),
        }
        for column in (AT_6, AT_7)
        for number in (4, 6)
    )


def heavy_damage_beside(
    study: Study, number: int, readings: Mapping[str, DamageMatrix]
) -> pd.DataFrame:
    """A printed table's state A, and ours under each reading, which heads its column."""
    printed = {"intensity": INTENSITIES, "printed A (%)": _printed(study, number, "A")}
    return pd.DataFrame(printed | {label: _ours(m, "A") for label, m in readings.items()})


def heavy_damage_table(
    study: Study, ours: Simulation, matrices: Matrices, wider: Matrices
) -> pd.DataFrame:
    """State A of Tables 4 and 5, with more scatter in the capacity or in the extreme force."""
    (_, extreme), capacities = ours.forces(), ours.table_capacities()
    cov = ours.pier.cov["concrete_strength"]
    like_concrete = lognormal_factor(ours.draws.concrete, cov, ours.concrete_power)
    whole = {number: np.mean(concrete + ties) for number, (concrete, ties) in capacities.items()}
    return pd.DataFrame(
        {
            "table": number,
            "intensity": INTENSITIES[column],
            "printed A (%)": _printed(study, number, "A")[column],
            "computed A (%)": _ours(matrices[number], "A")[column],
            "with Vc's scatter (%)": 100 * np.mean(extreme[column] > whole[number] * like_concrete),
            "with a wider extreme (%)": _ours(wider[number], "A")[column],
        }
        for number in (4, 5)
        for column in (AT_6, AT_7)
    )


def _printed(study: Study, number: int, state: str) -> Floats:
    return printed_matrix(study, number)[list(STATES).index(state)]


def _ours(matrix: DamageMatrix, state: str) -> Floats:
    return 100 * matrix.probability[matrix.states.index(state)]

"""The Inoue notebook's damage matrices, laid out as tables and figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrel_core.checks import Floats
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import COLOURS, MARKERS, mark_published, subplots
from seisrel_core.reliability.damage import DamageMatrix

INTENSITIES = (5, 6, 7)
STATES = {"AS": "collapse", "A": "heavy", "B": "medium", "C": "light", "D": "none"}

Grid = Mapping[tuple[int, int], DamageMatrix]  # by concrete strength and steel grade


def tabulate(matrix: DamageMatrix) -> pd.DataFrame:
    """In per cent, with the worst state first, as the paper prints it."""
    table = pd.DataFrame(index=pd.Index(matrix.states, name="state"))
    for column, level in enumerate(INTENSITIES):
        table[f"intensity {level} (%)"] = 100 * matrix.probability[:, column]
        table[f"standard error at {level} (%)"] = 100 * matrix.standard_error[:, column]
    return table[::-1]


def cells(matrix: DamageMatrix) -> dict[str, float]:
    """In per cent, by the names of the rows in published.csv."""
    return {
        f"{state}, intensity {level}": 100 * chance
        for state, row in zip(matrix.states, matrix.probability, strict=True)
        for level, chance in zip(INTENSITIES, row, strict=True)
    }


def printed_matrix(study: Study, number: int) -> Floats:
    """The paper's percentages, as [state from AS to D, intensity]."""
    item = f"table-{number}"
    return np.array(
        [[study.published(item, f"{s}, intensity {i}") for i in INTENSITIES] for s in STATES]
    )


def paired_bars(matrix: DamageMatrix, printed: Floats, label: str = "Paper, Table 4") -> Figure:
    """The chance of each state or a worse one, beside that of a printed matrix."""
    figure, panels = subplots(1, 3, sharey=True, height=2.8)
    levels = np.array(INTENSITIES)
    for axes, state, paper in zip(panels, "ABC", printed.cumsum(axis=0)[1:4], strict=True):
        ours = axes.bar(levels - 0.21, 100 * matrix.at_least(state), 0.4, label="Computed")
        theirs = axes.bar(levels + 0.21, paper, 0.4, color="0.85")
        mark_published(axes, levels + 0.21, paper, label, clip_on=False)
        for bars in (ours, theirs):
            axes.bar_label(bars, fmt=_percent, padding=4, fontsize=7.5)
        title = f"{STATES[state].capitalize()} ({state}) or worse"
        axes.set(xlabel="JMA intensity", xticks=levels, ylim=(0, 112), title=title)
        axes.grid(False, axis="x")
    panels[0].set_ylabel("Probability (%)")
    panels[0].legend(loc="upper left")
    return figure


def _percent(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def look_up_rows(grid: Grid) -> pd.DataFrame:
    """One row for each pair of materials and each intensity."""
    return pd.DataFrame(
        {"steel (N/mm²)": steel, "concrete (N/mm²)": concrete, "intensity": level}
        | {f"{s} (%)": 100 * p for s, p in zip(STATES, m.probability[::-1, column], strict=True)}
        | {"largest standard error (%)": 100 * m.standard_error[:, column].max()}
        for (concrete, steel), m in grid.items()
        for column, level in enumerate(INTENSITIES)
    )


def look_up_table(grid: Grid) -> pd.DataFrame:
    """One row for each pair of materials, with a matrix's column in each cell."""
    return pd.DataFrame(
        {"steel (N/mm²)": steel, "concrete (N/mm²)": concrete}
        | {
            f"intensity {level} (%)": " / ".join(f"{100 * p:.1f}" for p in column[::-1])
            for level, column in zip(INTENSITIES, matrix.probability.T, strict=True)
        }
        for (concrete, steel), matrix in grid.items()
    )


def look_up_figure(grid: Grid, printed: Mapping[tuple[float, int], Floats]) -> Figure:
    """Each `printed` matrix is marked at its materials, and tied to its grade's curve."""
    strengths, grades = (sorted(set(values)) for values in zip(*grid, strict=True))
    figure, panels = subplots(2, 2, sharex=True, sharey=True, height=4.6)
    for (row, column), axes in np.ndenumerate(panels):
        state, level = "AB"[row], column + 1
        for steel, marker, colour in zip(grades, MARKERS, COLOURS, strict=False):
            chance = [100 * grid[concrete, steel].at_least(state)[level] for concrete in strengths]
            axes.plot(strengths, chance, marker=marker, color=colour, label=f"Steel {steel}")
            for concrete in (concrete for concrete, grade in printed if grade == steel):
                paper = printed[concrete, steel][: row + 2, level].sum()
                ours = np.interp(concrete, strengths, chance)
                axes.plot([concrete] * 2, [ours, paper], ":", color=colour)
                mark_published(axes, concrete, paper, None)
        axes.set_title(f"{state} or worse, intensity {INTENSITIES[level]}")
    for axes in panels[:, 0]:
        axes.set_ylabel("Probability (%)")
    for axes in panels[1]:
        axes.set(xlabel="Mean concrete strength (N/mm²)", xticks=strengths)
    mark_published(axes, [], [])
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return figure

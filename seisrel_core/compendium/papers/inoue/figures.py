"""The lesson's figures and tables. A function that takes the `study` shows and saves its item."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from seisrel_core import jra1996
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.inoue.model import (
    AT_7,
    INTENSITIES,
    STATES,
    Pair,
    PrintedPier,
)
from seisrel_core.compendium.papers.inoue.scores import cells as cells  # released here
from seisrel_core.compendium.papers.inoue.scores import printed_matrix
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import COLOURS, LINES, MARKERS, mark_published, subplots
from seisrel_core.reliability.damage import DamageMatrix

Grid = Mapping[tuple[int, int], DamageMatrix]  # by concrete strength and steel grade


def show_design_levels(study: Study) -> None:
    methods = [
        "Seismic coefficient method",
        "Ductility method, Type I motion",
        "Ductility method, Type II motion",
    ]
    table = pd.DataFrame({"JMA intensity": INTENSITIES, "design coefficient taken from": methods})
    study.table(1, table, "The design seismic coefficient that stands for each intensity.")


def show_coefficient(study: Study, mean: float, std: float, mode: float, scale: float) -> None:
    """Figure 2, from the statistics of the seismic coefficient at intensity 7."""
    period, ground = study.inputs["pier.period"], study.inputs["pier.ground_type"]
    periods = np.geomspace(0.1, 3, 120)
    shape = jra1996.standard_coefficient(periods, ground, "II")
    shape /= jra1996.standard_coefficient(period, ground, "II")
    levels = {"Characteristic maximum": mode, "Mean, μ": mean, "μ − 3σ": mean - 3 * std}
    spectra = {label: level * shape for label, level in levels.items()}
    coefficient = np.linspace(0, 1.3 * mode, 300)
    densities = {
        "Normal": stats.norm(mean, std).pdf(coefficient),
        "Largest value": stats.gumbel_r(mode, scale).pdf(coefficient),
    }

    figure, (left, right) = subplots(1, 2, sharey=True, width_ratios=[1.5, 1])
    colours = (COLOURS[1], COLOURS[0], "0.4")
    for (label, values), line, colour in zip(spectra.items(), LINES, colours, strict=False):
        left.semilogx(periods, values, line, color=colour, label=label)
        right.axhline(levels[label], linestyle=line, color=colour, linewidth=0.7)
    left.axvline(period, color="0.6", linewidth=0.7)
    given = [
        study.published("table-2", f"{statistic} coefficient, intensity 7")
        for statistic in ("mean", "maximum")
    ]
    mark_published(left, [period] * 2, given, "Paper (inputs)")
    left.set(xlabel="Natural period (s)", ylabel="Seismic coefficient", title="(a) At all periods")
    left.set_xticks([0.1, 0.2, 0.5, 1, 2], ["0.1", "0.2", "0.5", "1", "2"])
    left.set_ylim(0, 1.3 * spectra["Characteristic maximum"].max())
    left.legend(ncols=2, loc="upper right")
    for label, values in zip(("Typical", "Extreme"), densities.values(), strict=True):
        right.fill_betweenx(coefficient, values, alpha=0.6, label=label)
    right.set(xlabel="Probability density", xlim=(0, None), title=f"(b) At the pier's {period} s")
    right.legend(loc="upper right")

    data = pd.concat(
        [
            pd.DataFrame({"panel": "a", "period (s)": periods} | spectra),
            pd.DataFrame({"panel": "b", "seismic coefficient": coefficient} | densities),
        ]
    )
    caption = (
        "The typical and the extreme seismic coefficient at intensity 7. The curves follow the "
        "1996 design spectrum for medium ground, and the pier's natural period picks one point on "
        "each. The paper's points from recorded motions are not available."
    )
    study.figure(2, figure, caption, data)


def show_variables(study: Study, pier: PrintedPier) -> None:
    given, inputs = study.parameters, study.inputs
    rows: list[tuple[str, float, float, float | None]] = list(
        zip(
            [f"Seismic coefficient, intensity {level}" for level in INTENSITIES],
            given["coefficient_mean"],
            given["coefficient_std"],
            given["coefficient_maximum"],
            strict=True,
        )
    )
    cutoff_weight = inputs["pier.cutoff_weight"] * given["weight"] / inputs["pier.weight"]
    lognormals = {
        "weight": ("Weight on the base (kN)", given["weight"]),
        "cutoff_weight": ("Weight on the bar cut-off (kN)", cutoff_weight),
        "concrete_strength": ("Concrete strength (N/mm²)", given["concrete_strength"]),
        "steel_strength": ("Steel strength (N/mm²)", given["steel_grade"]),
    }
    for name, (label, mean) in lognormals.items():
        rows.append((label, mean, mean * pier.cov[name], None))
    columns = ["variable", "mean", "standard deviation", "characteristic maximum"]
    caption = (
        "The random variables of this run. The bar cut-off is the height at which some main bars "
        "end. We do not use its weight."
    )
    study.table(2, pd.DataFrame(rows, columns=columns), caption)


def mean_values(pier: PrintedPier, force: Pair, capacity: tuple[float, float]) -> dict[str, float]:
    """Table 3 in kN, from the mean forces at each intensity and the mean capacities."""
    means = {
        f"{kind} force, intensity {level}": float(value)
        for kind, values in zip(("normal", "extreme"), force, strict=True)
        for level, value in zip(INTENSITIES, values.flat, strict=True)
    }
    concrete, ties = capacity
    design_concrete = concrete / pier.member_factor / pier.material_factor
    design_ties = ties / pier.member_factor
    return means | {
        "Vc": concrete,
        "Vs": ties,
        "Vc + Vs": concrete + ties,
        "Vc, factored": design_concrete,
        "Vs, factored": design_ties,
        "Vc + Vs, factored": design_concrete + design_ties,
    }


def show_means(study: Study, means: Mapping[str, float]) -> None:
    data = pd.DataFrame({"quantity": list(means), "mean (kN)": list(means.values())})
    table = data.assign(quantity=data["quantity"].str.replace("normal", "typical"))
    table["paper (kN)"] = [study.published("table-3", name) for name in means]
    caption = "The mean forces and capacities. A factored capacity is divided by safety factors."
    study.table(3, table, caption, fold=True, data=data)


def show_overlap(study: Study, force: Pair, capacity: Pair) -> None:
    (typical, extreme), (concrete, ties) = force, capacity
    # The column of the saved data: its label, its trials, its row in Table 3, and its colour.
    samples = {
        "Normal force": ("Typical force", typical[AT_7], "normal force, intensity 7", 0),
        "Extreme force": ("Extreme force", extreme[AT_7], "extreme force, intensity 7", 1),
        "Capacity Vc": ("Vc: the concrete cracks", concrete, "Vc", 2),
        "Capacity Vc + Vs": ("Vc + Vs: the ties give way", concrete + ties, "Vc + Vs", 3),
    }
    bounds = np.linspace(0, 1.4 * max(np.mean(concrete + ties), extreme[AT_7].mean()), 141)
    middles = (bounds[1:] + bounds[:-1]) / 2
    data = pd.DataFrame({"force (kN)": middles})
    figure, axes = subplots(width=6.4, height=2.7)
    for column, (label, values, row, colour) in samples.items():
        data[column] = density = 1000 * np.histogram(values, bounds)[0] / values.size / bounds[1]
        if column.endswith("force"):
            axes.fill_between(middles, density, color=COLOURS[colour], alpha=0.35, label=label)
        else:
            axes.plot(middles, density, color=COLOURS[colour], label=label)
        mean = study.published("table-3", row)
        mark_published(axes, mean, np.interp(mean, middles, density), None)
    mark_published(axes, [], [], "Paper's means")
    axes.set(xlabel="Shear force (kN)", ylabel="Probability density (per MN)", ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=3)
    caption = "The two forces at intensity 7, and the two capacities that resist them."
    study.figure("overlap", figure, caption, data)


def show_matrix(study: Study, number: int, matrix: DamageMatrix, caption: str) -> None:
    """Ours, with the paper's entry in brackets. The saved table has the standard errors too."""
    printed = printed_matrix(study, number)
    table = pd.DataFrame({"state": [f"{state}, {damage}" for state, damage in STATES.items()]})
    data = tabulate(matrix)
    for column, level in enumerate(INTENSITIES):
        pairs = zip(data[f"intensity {level} (%)"], printed[:, column], strict=True)
        table[f"intensity {level}"] = [f"{ours:.1f} ({paper:.1f})" for ours, paper in pairs]
        data[f"printed at {level} (%)"] = printed[:, column]
    caption += f" In per cent, from {matrix.trials:,} trials; the paper's values are in brackets."
    study.table(number, table, caption, data=data)


def show_bars(study: Study, matrix: DamageMatrix) -> None:
    caption = (
        "The chance of each state of damage or a worse one, ours beside the paper's. The paper "
        "also draws the damage observed in the 1995 Kobe earthquake. Those data are not "
        "available: the text says only that B or worse was more frequent there."
    )
    study.figure(3, paired_bars(matrix, printed_matrix(study, 4)), caption, tabulate(matrix))


def show_look_up(study: Study, pier: PrintedPier, grid: Grid) -> None:
    concrete, steel = pier.concrete_strength, int(pier.steel_strength)
    materials = {
        4: (concrete, steel),
        5: (pier.weak_concrete_share * concrete, steel),
        6: (concrete, int(pier.low_grade)),
    }
    printed = {pair: printed_matrix(study, number) for number, pair in materials.items()}
    rows = look_up_rows(grid)
    caption = (
        "Heavy damage (top) follows the steel, and medium damage (bottom) mostly the concrete. "
        "Strengths are in N/mm². A dotted line ties each printed value to its grade's curve."
    )
    study.figure("look-up", look_up_figure(grid, printed), caption, rows)
    caption = (
        "The whole matrix for each pair of materials, as AS / A / B / C / D. No standard error "
        f"exceeds {rows['largest standard error (%)'].max():.2f}%."
    )
    study.table("look-up", look_up_table(grid), caption, fold=True)


def tabulate(matrix: DamageMatrix) -> pd.DataFrame:
    """In per cent, with the worst state first, as the paper prints it."""
    table = pd.DataFrame(index=pd.Index(matrix.states, name="state"))
    for column, level in enumerate(INTENSITIES):
        table[f"intensity {level} (%)"] = 100 * matrix.probability[:, column]
        table[f"standard error at {level} (%)"] = 100 * matrix.standard_error[:, column]
    return table[::-1]


def paired_bars(matrix: DamageMatrix, printed: Floats, label: str = "Paper, Table 4") -> Figure:
    """The chance of each state or a worse one, beside that of a printed matrix."""
    figure, panels = subplots(1, 3, sharey=True, height=2.8)
    levels = np.array(INTENSITIES)
    for axes, state, paper in zip(panels, "ABC", printed.cumsum(axis=0)[1:4], strict=True):
        ours = axes.bar(levels - 0.21, 100 * matrix.at_least(state), 0.4, label="Ours")
        theirs = axes.bar(levels + 0.21, paper, 0.4, color="0.85", label=label)
        mark_published(axes, levels + 0.21, paper, None, clip_on=False)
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

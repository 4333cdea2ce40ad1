"""The paper's sections 6 and 7: how often piers are exceeded."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisrel_core import dynamics
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.adachi_unjoh import model, scores
from seisrel_core.compendium.papers.adachi_unjoh.figures.demand import (
    factor_look,
    factor_style,
    records_used,
)
from seisrel_core.compendium.papers.adachi_unjoh.model import BAND, Bands, Curve
from seisrel_core.compendium.papers.adachi_unjoh.sketches import panels_with_margins
from seisrel_core.compendium.study import Study
from seisrel_core.concrete import PierCapacity
from seisrel_core.output.style import COLOURS, LINES, mark_published, plot_band

_CHANCE = "Exceedance probability (%)"
_PIERS_DRAWN = 25


def show_overlap(
    study: Study, design: PierCapacity, real: PierCapacity, demand: Floats, capacity: Floats
) -> None:
    """Figure 10, from each trial's two ductilities."""
    figure, (above, below) = panels_with_margins(
        2, 1, width=5.2, height=3.6, sharex=True, gaps=(0, 0.15)
    )
    yielding = 1e3 * real.yield_displacement
    samples = {"Demand": demand * yielding, "Capacity": capacity * yielding}
    for trial in range(_PIERS_DRAWN):
        strength = real.yield_force[trial] / 1e6
        above.plot(
            [0, yielding[trial], samples["Capacity"][trial]],
            [0, strength, strength],
            color=COLOURS[1],
            linewidth=0.5,
            alpha=0.6,
            marker="|",
            markevery=[2],
            label=None if trial else f"{_PIERS_DRAWN} real piers, up to their capacity",
        )
    corners = 1e3 * np.array([0, design.yield_displacement, design.ultimate_displacement])
    above.plot(corners, np.array([0, 1, 1]) * design.yield_force / 1e6, "0.2", label="As designed")
    edges = np.linspace(0, 2.5 * corners[-1], 61)
    data = {name: np.histogram(x, edges)[0] / x.size for name, x in samples.items()}
    for (name, shares), colour in zip(data.items(), COLOURS, strict=False):
        below.stairs(100 * shares, edges, fill=True, color=colour, alpha=0.5, label=name)
    above.set(ylabel="Lateral load (MN)", ylim=0)
    below.set(xlabel="Displacement (mm)", ylabel="Trials (%)", xlim=(0, edges[-1]))
    above.legend(loc="lower right")
    below.legend(loc="upper right")
    caption = (
        "Demand and capacity both scatter, and a pier can be exceeded where they overlap. This is "
        f"the worked pier ({records_used(study)})."
    )
    table = pd.DataFrame({"displacement (mm)": edges[1:] - edges[1] / 2} | data)
    study.figure(10, figure, caption, table)


def show_ductility(study: Study, heights: Floats, ductility: Mapping[str, Floats]) -> None:
    table = pd.DataFrame(ductility, pd.Index(heights, name="height (m)"))
    figure, axes = panels_with_margins(height=2.6)
    for shape, line in zip(table, ("-o", "--s", ":^"), strict=True):
        axes.plot(table[shape], line, label=shape.capitalize())
    axes.set(xlabel="Pier height (m)", ylabel="Design ductility capacity", ylim=0)
    axes.legend(loc="upper right")
    caption = (
        "Above 10 m, a taller pier has less ductility. The short circular piers have little, "
        "because the code's hinge is short in a deep section. The sections are assumed."
    )
    study.figure(11, figure, caption, table)


def show_margin(study: Study, periods: Floats, ductility: Floats, mean_reduction: Floats) -> None:
    table = pd.DataFrame(
        {
            "Equal energy": dynamics.equal_energy_reduction(ductility),
            "Equal displacement": ductility,
            "Mean of the records": mean_reduction,
        },
        pd.Index(periods, name="period (s)"),
    )
    figure, axes = panels_with_margins(height=2.6)
    for name, line in zip(table, LINES, strict=False):
        axes.plot(table[name], line, marker="o", label=name)
    axes.set(xlabel="Period (s)", ylabel="Strength reduction R", xlim=0, ylim=0)
    axes.legend(loc="upper right")
    caption = (
        "The strength reduction of each rectangular pier, by the two rules and by the records "
        f"({records_used(study)}). The gap from the equal-energy rule up to the records is a "
        "hidden margin of safety."
    )
    study.figure(12, figure, caption, table)


def show_exceedance(study: Study, curves: scores.Curves, bands: Bands) -> None:
    """Figures 13 and 14."""
    tables = {key: bands.table(curve).set_index("height (m)") for key, curve in curves.items()}
    results = pd.concat(tables, names=["section", "SF"])
    figure, axes = panels_with_margins(height=2.6)
    for factor in study.parameters["safety_factors"]:
        points = tables["rectangle", factor][["period (s)", "mean IDDR"]].to_numpy().T
        axes.plot(*points, marker="o", label=f"SF = {factor:g}", **factor_look(study, factor))
    axes.axhline(0.5, color="black", linewidth=0.8, label="Paper, SF = 1: about 1/2 or less")
    axes.set(xlabel="Period (s)", ylabel="Mean IDDR", xlim=0, ylim=(0, max(1, axes.get_ylim()[1])))
    axes.legend(loc="upper right")
    caption = (
        "The share of its plastic range that each rectangular pier uses on average "
        f"({records_used(study)})."
    )
    study.figure(13, figure, caption, results.loc["rectangle", ["period (s)", "mean IDDR"]])

    lowest = results[BAND[0]].min()
    caption = (
        "The chance that the design earthquake pushes a pier past its capacity, by period, shape "
        f"and safety factor SF. The sections are assumed, and the curves are for "
        f"{records_used(study)}, with 90% bands. The stars are a stored run on one Japanese "
        "earthquake."
    )
    if lowest < 0.1:
        caption += " Values under 0.1% lie below the axis."
    figure = _exceedance_figure(study, tables, bottom=0.5 if lowest > 0.5 else 0.1)
    study.figure(14, figure, caption, results.drop(columns="mean IDDR"))


def _exceedance_figure(
    study: Study, tables: Mapping[tuple[str, float], pd.DataFrame], bottom: float
) -> Figure:
    figure, panels = panels_with_margins(
        1, 3, sharex=True, sharey=True, height=3.3, legend_below=True
    )
    _log_percent(panels[0], bottom)
    for axes, letter, shape in zip(panels, "abc", model.SHAPES, strict=True):
        for factor in study.parameters["safety_factors"]:
            style = factor_style(study, factor)
            _draw_curve(axes, tables[shape, factor], style, f"SF = {factor:g}")
        axes.set(title=f"({letter}) {shape.capitalize()}", xlabel="Period (s)")
    _draw_printed_levels(study, panels[0])
    stored = scores.stored_run().rows
    for factor, quantity in scores.LEVELS.items():
        panels[0].plot(
            0.75,
            stored["figure-14", quantity],
            "*",
            color=factor_look(study, factor)["color"],
            markersize=9,
            markeredgecolor="black",
            markeredgewidth=0.5,
            label="Japanese records (stored)" if factor == 1 else None,
        )
    panels[0].set_xlim(0)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncols=5)
    return figure


def panel_figure(study: Study, plain: Curve, chosen: Curve, bands: Bands) -> Figure:
    figure, axes = panels_with_margins(width=5.6, height=3.2)
    _log_percent(axes, 0.1)
    periods = [pier.period for pier in plain]
    axes.plot(periods, model.percents(plain), color="0.6", label="Rectangle, SF = 1, all records")
    _draw_curve(axes, bands.table(chosen), 0, "Your choice")
    _draw_printed_levels(study, axes)
    axes.set(xlabel="Period (s)", xlim=0, title=records_used(study).capitalize())
    axes.legend(loc="upper right")
    return figure


def show_cut_piers(study: Study, reduced: Mapping[int, Curve], bands: Bands) -> None:
    tables = {key: bands.table(curve).set_index("height (m)") for key, curve in reduced.items()}
    figure, axes = panels_with_margins(height=2.8)
    for style, (percent, table) in enumerate(tables.items()):
        _draw_curve(axes, table, style, f"{percent}% of the plastic range")
    axes.set(xlabel="Period (s)", ylabel=_CHANCE, xlim=0, ylim=0)
    axes.legend(loc="upper right")
    caption = (
        "The chance of exceedance for rectangular piers that are designed with less ductility. "
        f"The safety factor is 1, and the bands hold 90% ({records_used(study)})."
    )
    data = pd.concat(tables, names=["plastic displacement (%)"]).drop(columns="mean IDDR")
    study.figure(15, figure, caption, data)


def show_gammas(study: Study, curves: scores.GammaCurves, bands: Bands) -> None:
    """Figures 16 and 17."""
    gammas = pd.Index(model.GAMMAS, name="γ")
    tables = {key: bands.table(curves[key]).set_axis(gammas) for key in sorted(curves)}
    figure, panels = panels_with_margins(
        3, 2, sharex=True, sharey="col", height=5.4, gaps=(0.7, 0.35)
    )
    rows = zip(panels, ("ab", "cd", "ef"), model.QUOTED_PERIODS, strict=True)
    for (left, right), letters, period in rows:
        for factor in study.parameters["safety_factors"]:
            table = tables[period, factor]
            _draw_curve(left, table, factor_style(study, factor), f"SF = {factor:g}", x="γ")
            right.plot(table["mean IDDR"], **factor_look(study, factor))
        left.set(title=f"({letters[0]}) T = {period} s", ylabel="Exceedance (%)")
        right.set(title=f"({letters[1]}) T = {period} s", ylabel="Mean IDDR")
    for axes in panels[-1]:
        axes.set(xlabel="Factor γ on the mean R", ylim=0)
    panels[0, 0].legend(loc="upper left")
    caption = (
        "A smaller factor γ on the records' mean strength reduction makes a pier safer (left), but "
        "leaves more of its ductility unused (right). These are rectangular piers, with 90% bands "
        f"({records_used(study)})."
    )
    study.figure(16, figure, caption, pd.concat(tables, names=["T", "SF"]).droplevel("T"))
    _show_needed_gammas(study, {period: tables[period, 1.5] for period in model.DESIGN_PERIODS})


def _show_needed_gammas(study: Study, tables: Mapping[float, pd.DataFrame]) -> None:
    needed = pd.DataFrame(
        {
            "exceedance (%)": percent,
            "period (s)": period,
            "γ": model.gamma_for(percent, table["exceedance (%)"], beyond=np.nan),
            "lower γ": model.gamma_for(percent, table["upper (%)"]),
            "upper γ": model.gamma_for(percent, table["lower (%)"]),
        }
        for percent in scores.GAMMA_TARGETS
        for period, table in tables.items()
    ).set_index(["exceedance (%)", "period (s)"])
    figure, panels = panels_with_margins(
        1, 3, sharex=True, sharey=True, height=2.9, legend_below=True
    )
    stored = scores.stored_run().rows
    for axes, letter, (percent, given) in zip(
        panels, "abc", scores.GAMMA_TARGETS.items(), strict=True
    ):
        lines = needed.loc[percent].to_numpy().T
        label = f"{records_used(study).capitalize()}, with a 90% band"
        plot_band(axes, list(tables), *lines, marker=".", label=label)
        keys = [("figure-17", scores.gamma_row(period, percent)) for period in given]
        mark_published(axes, given, [study.published(*key) for key in keys], markersize=6)
        label = "Japanese records (stored)"
        axes.plot(given, [stored[key] for key in keys], "*", color=COLOURS[1], ms=7, label=label)
        axes.set(title=f"({letter}) {percent}% exceedance", xlabel="Period (s)")
    panels[0].set(ylabel="Factor γ on the mean R", ylim=(0.5, 1), xticks=model.QUOTED_PERIODS)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncols=3)
    caption = (
        "The factor γ that holds the chance of exceedance at 10, 5 or 2%, by period. The safety "
        "factor SF is 1.5. The bands stop at the ends of the paper's range of γ."
    )
    study.figure(17, figure, caption, needed)


def _draw_curve(
    axes: Axes, table: pd.DataFrame, style: int, label: str, x: str = "period (s)"
) -> None:
    columns = table.reset_index()[[x, *BAND]].to_numpy().T
    plot_band(axes, *columns, style=style, label=label, marker=".")


def _draw_printed_levels(study: Study, axes: Axes) -> None:
    """The two values that the paper gives for a range of periods."""
    for factor, quantity in scores.LEVELS.items():
        level = study.published("figure-14", quantity)
        axes.plot([0.5, 1.0], [level, level], color="black", linewidth=0.8)
        label = "Paper's rectangle, 0.5-1 s" if factor == 1 else None
        mark_published(axes, 0.75, level, label, markersize=5.5)
        axes.text(0.48, level, f"SF = {factor:g}", ha="right", va="center", fontsize=7)


def _log_percent(axes: Axes, bottom: float) -> None:
    axes.set(ylim=(bottom, 100), yscale="log", ylabel=_CHANCE)
    ticks = [tick for tick in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50) if tick >= bottom]
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()

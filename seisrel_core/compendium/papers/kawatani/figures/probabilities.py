"""The finished piers: Figures 1 and 9 to 11, and the panel."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.kawatani.figures.common import (
    NO_4,
    NUMBERS,
    probability_axis,
    records_in_words,
)
from seisrel_core.compendium.papers.kawatani.model import (
    CHECKS,
    KGF_CM2,
    SHAPES,
    TABLES,
    Stresses,
    label,
    lifetime,
)
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import COLOURS, LINES, mark_published, subplots

# The stress levels of the curves, over the allowable stress, and the place of yield among them.
LEVELS = np.concatenate([np.linspace(1, 1.9, 19), np.linspace(2, 2.4, 5)])
AT_YIELD = 14
_NEAR_YIELD = slice(19)
_METHODS = {"Old code": "Allowable-stress design", "Load factors": "Load-factor design"}
_FIGURES = {"shared": 9, "elastic": 10, "reduced": 11}
_STRESS = "Stress over the allowable stress"

Omega = Callable[[Floats], float]  # of twelve probabilities of yield


def show_combinations(
    study: Study, counts: Callable[..., Floats], design: Stresses, at_worst_point: Floats
) -> None:
    """Figure 1, under the reduced load. `at_worst_point` is [combination, pier, level]."""
    allowable = study.inputs.si("steel.allowable_stress")
    points = {k: stresses.reshape(len(NUMBERS), -1, 1) for k, stresses in design.items()}
    data = pd.DataFrame(index=pd.Index(LEVELS * allowable / KGF_CM2, name="stress (kgf/cm²)"))
    data["All"] = lifetime(at_worst_point[:, NO_4])
    for check in CHECKS:
        at_each_point = counts("reduced", check, points, LEVELS * allowable)[NO_4]
        data[label(check)] = lifetime(at_each_point.max(axis=0, keepdims=True))
    data["The other seven"] = lifetime(at_worst_point[len(CHECKS) :, NO_4])
    parts = data.drop(columns="All")
    leaders = set(parts.idxmax(axis=1))
    figure, axes = subplots(width=6.2, height=3.3)
    axes.plot(LEVELS, data["All"], color="0.8", linewidth=5, label="All together")
    for n, (name, colour) in enumerate(zip(parts, [*COLOURS[:7], "navy", "k"], strict=True)):
        width = 1.9 if name in leaders else 0.8
        axes.plot(LEVELS, parts[name], LINES[n % 4], color=colour, linewidth=width, label=name)
    _mark_targets(study, axes, "Paper's targets")
    strength = study.inputs.si("steel.tensile_strength") / allowable
    for name, level in {
        "allowable": 1,
        "yield": LEVELS[AT_YIELD],
        "tensile strength": strength,
    }.items():
        axes.axvline(level, color="0.4", linewidth=0.8)
        axes.annotate(name, (level, 3), ha="center", annotation_clip=False)
    axes.set(xlabel=_STRESS, ylabel="Lifetime probability of exceeding it")
    probability_axis(axes, 1e-10)
    figure.legend(loc="outside right center")
    caption = (
        "Different combinations of loads threaten a pier at different stresses. This is No. 4 with "
        "the factors of Table 8. A combination that leads at some stress is drawn thick. The "
        "analysis is elastic, so the part beyond yield shows only the trend."
    )
    study.figure(1, figure, caption, data)


def show_designs(study: Study, quake: str, old: Floats, new: Floats, omega: Omega) -> None:
    """Figure 9, 10 or 11, from the lifetime probabilities of each code as [pier, level]."""
    figure, (sides, (points, bars)) = subplots(2, 2, height=4.9)
    levels = LEVELS[_NEAR_YIELD]
    curves = dict(zip(_METHODS, (old[:, _NEAR_YIELD], new[:, _NEAR_YIELD]), strict=True))
    for axes, (method, chances), letter in zip(sides, curves.items(), "ab", strict=True):
        for n, curve in enumerate(chances):
            name = f"Nos. {n + 1}, {n + 5}, {n + 9}" if n < SHAPES and letter == "a" else None
            axes.plot(levels, curve, LINES[n % SHAPES], color=COLOURS[n % SHAPES], lw=1, label=name)
        _mark_targets(study, axes, "Paper's targets" if letter == "a" else None)
        axes.axvline(LEVELS[AT_YIELD], color="0.4", linewidth=0.8)
        axes.annotate(" yield", (LEVELS[AT_YIELD], 0.1), fontsize=7.5)
        axes.set(xlabel=_STRESS, title=f"({letter}) {method}")
    at_yield = {method: chances[:, AT_YIELD] for method, chances in curves.items()}
    _draw_at_yield(study, points, bars, quake, at_yield, omega)
    for axes in sides:
        probability_axis(axes, points.get_ylim()[0])
    sides[0].set_ylabel("Probability of exceeding it")
    points.set_title("(c) At yield")
    bars.set_title("(d) Distance from the target")
    figure.legend(loc="outside lower center", ncols=4)
    stresses = levels * study.inputs["steel.allowable_stress"]
    index = pd.MultiIndex.from_product(
        [_METHODS.values(), NUMBERS, stresses], names=["method", "No.", "stress (kgf/cm²)"]
    )
    meaning = {
        "shared": "when all share one earthquake load",
        "elastic": "when each has the earthquake load of its own period",
        "reduced": "when the earthquake load allows for damping and ductility",
    }
    caption = (
        f"How safe the twelve piers are by the old code and by load factors, {meaning[quake]}. "
        f"Probabilities are for the whole life. The factors are ours, from Table {TABLES[quake]}."
    )
    if quake != "reduced":
        caption += f" The load rests on {records_in_words(study)}."
    data = pd.DataFrame({"probability": np.ravel([*curves.values()])}, index)
    study.figure(_FIGURES[quake], figure, caption, data)


def panel_figure(study: Study, quake: str, old: Floats, new: Floats, omega: Omega) -> Figure:
    """From each pier's probability of yield by the two codes."""
    figure, (points, bars) = subplots(1, 2, height=2.7, width_ratios=[1.6, 1])
    _draw_at_yield(study, points, bars, quake, dict(zip(_METHODS, (old, new), strict=True)), omega)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _mark_targets(study: Study, axes: Axes, name: str | None) -> None:
    targets = [study.published("table-6", f"{label(check)}: target") for check in CHECKS]
    mark_published(axes, study.inputs["equations.increases"], targets, name)


def _draw_at_yield(
    study: Study, points: Axes, bars: Axes, quake: str, chances: Mapping[str, Floats], omega: Omega
) -> None:
    for place, (method, fill) in enumerate(zip(chances, ("white", "0.6"), strict=True)):
        points.plot(NUMBERS, chances[method], "o", color="0.25", mfc=fill, label=method)
        bars.bar(place, omega(chances[method]), 0.6, color=fill, edgecolor="0.25", alpha=0.8)
    target = study.parameters["targets"][CHECKS.index("TE")]
    points.axhline(target, color="black", linestyle="--", linewidth=0.8, label="Target at yield")
    points.set(xlabel="Pier No.", xticks=NUMBERS, ylabel="Probability of yield")
    probability_axis(points, min(1e-10, np.min([*chances.values()]) / 5))
    names = [f"{method}\nΩ = {omega(values):.1f}" for method, values in chances.items()]
    bars.set(xticks=[0, 1], xticklabels=names, ylabel="Ω at yield", xlim=(-0.6, 1.6))
    if quake == "reduced":
        printed = [study.published("figure-11", f"Ω of {m.lower()}") for m in _METHODS.values()]
        mark_published(bars, [0, 1], printed, None, markersize=7)
        for place, value in enumerate(printed):
            bars.annotate("paper", (place, value), (5, 3), textcoords="offset points", fontsize=7.5)
        bars.margins(y=0.15)

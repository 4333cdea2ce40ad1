"""The paper's sections 4 and 5: what a record does to a pier, and the two rules of thumb."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from seisrel_core import dynamics
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.adachi_unjoh import model, scores, sketches
from seisrel_core.compendium.papers.adachi_unjoh.sketches import panels_with_margins
from seisrel_core.compendium.study import Study
from seisrel_core.concrete import PierCapacity
from seisrel_core.motions.record import Record
from seisrel_core.output.style import COLOURS, LINES, mark_published

_RULE_CAPTIONS = {
    "equal energy": "Under the equal-energy rule, real materials leave a margin on average.",
    "equal displacement": "Under the equal-displacement rule, they leave almost none.",
    "mixed rules": (
        "A pier that is designed by equal energy, but responds by equal displacement, uses under "
        "half of its plastic range on average."
    ),
}


def records_used(study: Study) -> str:
    return "your records" if study.parameters["records"] else "stand-in records"


def factor_style(study: Study, safety_factor: float) -> int:
    """One colour and line for each safety factor, in every figure."""
    return sorted({1.0, 1.5, *study.parameters["safety_factors"]}).index(safety_factor)


def factor_look(study: Study, safety_factor: float) -> dict[str, Any]:
    style = factor_style(study, safety_factor)
    return {"color": COLOURS[style % len(COLOURS)], "linestyle": LINES[style % len(LINES)]}


def show_history(study: Study, record: Record, period: float, reduction: float) -> None:
    """An elastic and a yielding oscillator, in units of the second one's yield point."""
    damping = study.parameters["damping"]
    yielding = float(dynamics.elastic_displacement(record, period, damping)) / reduction
    strength = yielding * (2 * np.pi / period) ** 2
    history = dynamics.response_history(
        record, period, [2 * reduction * strength, strength], damping
    )
    sway, force = history.displacement / yielding, history.restoring_force / strength
    figure, (in_time, loops) = panels_with_margins(
        1, 2, height=2.5, width_ratios=[2, 1], gaps=(0.65, 0), legend_below=True
    )
    looks = {"Elastic pier": "0.7", f"Yielding pier, R = {reduction:g}": COLOURS[0]}
    for row, (label, colour) in enumerate(looks.items()):
        in_time.plot(history.time, sway[row], color=colour, linewidth=0.9, label=label)
        loops.plot(sway[row], force[row], color=colour, linewidth=0.9)
    peak = np.abs(sway[1]).argmax()
    in_time.plot(history.time[peak], sway[1, peak], "o", color=COLOURS[1], label="The demand")
    loops.plot(sway[1, peak], force[1, peak], "o", color=COLOURS[1])
    in_time.set(xlabel="Time (s)", ylabel=r"Displacement / $\delta_y$", xlim=(0, history.time[-1]))
    loops.set(xlabel=r"Displacement / $\delta_y$", ylabel=r"Force / $P_y$")
    figure.legend(loc="lower center", ncols=3)
    caption = (
        "One record shakes an elastic pier, and a weaker pier that yields. The yielding pier's "
        f"force never passes its strength, and its loops absorb energy ({records_used(study)})."
    )
    study.figure("time-history", figure, caption)


def show_spectra(study: Study, spectra: Floats) -> None:
    mean, cov = model.mean_and_cov(spectra)
    figure, panels = panels_with_margins(1, 2, sharey=True, height=3.0)
    maps = {
        "(a) Mean of R": (mean, np.arange(1, 12), np.arange(2, 10)),
        "(b) CoV of R": (cov, np.arange(0, 0.6, 0.05), [0.1, 0.2, 0.3, 0.4, 0.5]),
    }
    for axes, (title, (table, levels, labelled)) in zip(panels, maps.items(), strict=True):
        grid = table.index, table.columns, table.T
        axes.set(title=title, xlabel="Period (s)", xscale="log")
        axes.contourf(*grid, levels, extend="max", cmap="Blues", alpha=0.6)
        lines = axes.contour(*grid, labelled, colors="0.15", linewidths=0.6)
        for label in axes.clabel(lines, fmt="%g", fontsize=8):
            label.set(clip_on=False, rotation=0)
        axes.set_xticks([0.1, 0.2, 0.5, 1, 2, 5], ["0.1", "0.2", "0.5", "1", "2", "5"])
        axes.minorticks_off()
        axes.grid(False)
    panels[0].set_ylabel("Ductility demand μ")
    data = pd.DataFrame({"mean R": mean.stack(), "CoV of R": cov.stack()})
    caption = (
        "The strength reduction R that records allow, by period and ductility: its mean, and its "
        f"scatter. Darker is larger. These are {len(spectra)} components ({records_used(study)})."
    )
    study.figure(4, figure, caption, data.rename_axis(["period (s)", "ductility"]).round(12))


def show_rules(study: Study, design: PierCapacity, built: PierCapacity, allowed: float) -> None:
    """Figures 5 and 6, for a pier that is designed for this `allowed` ductility."""
    piers = {"(a) As designed": design, "(b) With mean materials": built}
    captions = {
        "equal energy": (
            "Under the equal-energy rule, a pier yields until it has absorbed the energy A that an "
            "elastic pier would store above its strength. A stronger pier stops sooner."
        ),
        "equal displacement": (
            "Under the equal-displacement rule, a pier goes as far as an elastic one, whatever "
            "its strength. So stronger materials help very little. This rule allows a heavier deck."
        ),
    }
    for number, (rule, caption) in enumerate(captions.items(), 5):
        reduction, demand = model.RULES[rule]
        force = float(reduction(allowed) * design.yield_force)
        loaded = {title: (pier, demand(force / pier.yield_force)) for title, pier in piers.items()}
        figure = sketches.rule_figure(force, loaded, equal_areas=rule == "equal energy")
        study.figure(number, figure, f"{caption} This is the worked pier.")


def show_iddr(study: Study, iddr: Mapping[tuple[str, bool, float], Floats]) -> None:
    """Figures 7 to 9, from the trials' IDDR by rule, whether the error is in, and safety factor."""
    for number, rule in enumerate(model.RULES, 7):
        figure, panels = panels_with_margins(1, 2, sharex=True, height=2.4)
        edges, data = np.linspace(0, 1 if rule == "mixed rules" else 2, 81), {}
        sources = {"materials": False, "materials and capacity error": True}
        for axes, letter, (source, with_error) in zip(panels, "ab", sources.items(), strict=True):
            for factor in study.parameters["safety_factors"]:
                values = iddr[rule, with_error, factor]
                density = np.histogram(values, edges)[0] / (values.size * edges[1])
                label = f"SF = {factor:g}: mean {values.mean():.2f}"
                axes.stairs(density, edges, label=label, lw=1.2, **factor_look(study, factor))
                data[f"density, {source}, SF = {factor:g}"] = density
            printed = study.published(f"figure-{number}", scores.iddr_row(rule, with_error))
            mark_published(axes, printed, 0, f"Paper, SF = 1: {printed:.2f}", clip_on=False)
            axes.axvline(1, color="0.2", linewidth=0.9, label="IDDR = 1: exceeded")
            axes.set(title=f"({letter}) {source.capitalize()}", xlabel="IDDR", yticks=[])
            axes.set_xlim(0, 1.1 * edges[-1])
            corner = (0.91, 1) if rule == "mixed rules" else (1, 1)
            axes.legend(loc="upper right", bbox_to_anchor=corner)
        panels[0].set_ylabel("How likely")
        caption = (
            f"The share of its plastic range that a pier uses, with {rule} for design and "
            f"response. {_RULE_CAPTIONS[rule]} This is the worked pier."
        )
        study.figure(
            number, figure, caption, pd.DataFrame({"IDDR": edges[1:] - edges[1] / 2} | data)
        )

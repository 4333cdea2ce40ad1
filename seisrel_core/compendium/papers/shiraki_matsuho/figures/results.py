"""Tables 4.2 to 4.7, and figures of their moments and probabilities beside the paper's."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrel_core.compendium.papers.shiraki_matsuho import scores
from seisrel_core.compendium.papers.shiraki_matsuho.figures.response import model_look
from seisrel_core.compendium.papers.shiraki_matsuho.model import (
    AS_DESCRIBED,
    GIRDER,
    QUAKES,
    SECTIONS,
    SWAY_RESTORED,
    Tables,
    table_cases,
)
from seisrel_core.compendium.papers.shiraki_matsuho.scores import FROM_PRINTED, MATCH, ROUND_OFF
from seisrel_core.compendium.study import Study
from seisrel_core.output.display import say
from seisrel_core.output.style import COLOURS, mark_published, subplots

_TABLES_OF = {"Bungo": ("4.2", "4.3", "4.4"), "Hyuga": ("4.5", "4.6", "4.7")}
_SHOWN_RATIOS = (0.05, 20)


def show_answer(study: Study, by_model: Mapping[str, Tables]) -> None:
    """The mid-span probability under each earthquake, in the chosen model and the text's."""
    model, peaks = study.parameters["model"], study.parameters["peak_accelerations"]
    printed, levels = scores.printed_tables(study), study.inputs.parameters["peak_accelerations"]
    figure, axes = subplots(height=3.2)
    data = pd.DataFrame({"peak (gal)": peaks})
    words = {"Bungo": "Near earthquake", "Hyuga": "Distant earthquake"}
    for (quake, numbers), colour in zip(_TABLES_OF.items(), COLOURS, strict=False):
        for name, line in {AS_DESCRIBED: ":", model: "-"}.items():
            chances = data[f"{quake}, {name}"] = [by_model[name][n].Pf[10] for n in numbers]
            label = words[quake] if name == model else None
            axes.semilogy(peaks, np.maximum(chances, ROUND_OFF), line, color=colour, label=label)
        stated = [printed[number].Pf[10] for number in numbers]
        mark_published(axes, levels, stated, "Paper" if quake == "Hyuga" else None)
    if model != AS_DESCRIBED:
        axes.plot([], [], ":", color="0.3", label="Without the probable errors")
    axes.set(xlabel="Peak ground acceleration (gal)", ylabel="Chance of failure at mid-span")
    axes.set_xticks(sorted({*peaks, *levels}))
    figure.legend(loc="outside lower center", ncols=2)
    caption = (
        "The chance that the middle of the bridge fails, in a near and in a distant earthquake of "
        f"the same peak acceleration. Solid lines are for the {model} frame, and the threshold "
        "is fitted."
    )
    study.figure("earthquakes", figure, caption, data)


def show_moments(study: Study, moments: Mapping[str, pd.Series]) -> None:
    """`moments` holds each model's R.M.S. values in Table 4.7."""
    paper = scores.printed_response(study, "4.7").RMS
    figure, panels = subplots(1, 2, width_ratios=[2.2, 1], height=3.2, sharey=True)
    parts = {"(a) Girder": GIRDER, "(b) Tower, top to base": slice(19, 23)}
    for axes, (title, part) in zip(panels, parts.items(), strict=True):
        for name, values in moments.items():
            line = ":" if name == SWAY_RESTORED else "-"
            axes.plot(values.iloc[part], linestyle=line, marker=".", label=name, **model_look(name))
        mark_published(axes, SECTIONS[part], paper.iloc[part], "Paper, 220 gal")
        axes.set(title=title, xlabel="Section", xticks=SECTIONS[part])
    panels[0].set(ylabel="R.M.S. moment (tf·m)", ylim=0)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    caption = (
        "R.M.S. bending moments along the girder and down a tower, beside the paper's. "
        f"The earthquake is Hyuga-nada at {study.parameters['peak_accelerations'][2]:g} gal."
    )
    study.figure("moments", figure, caption, pd.DataFrame(moments).add_suffix(" (tf·m)"))


def show_probabilities(study: Study, checked: Tables) -> None:
    ratios = scores.response_ratios(checked, scores.printed_tables(study))
    ratios = ratios.dropna(subset="paper Pf")
    in_girder = ratios.index.get_level_values("section") <= GIRDER.stop
    girder, towers = ratios[in_girder], ratios[~in_girder]
    figure, axes = subplots(height=3.1)
    axes.axhspan(*MATCH, color="0.88", linewidth=0, label="Within a factor of 1.25")
    for part, marker, colour, label in (
        (girder, "o", COLOURS[0], "Girder"),
        (towers, "v", COLOURS[3], "Towers"),
    ):
        held = part.Pf.clip(*_SHOWN_RATIOS)
        axes.loglog(part["paper Pf"], held, marker, color=colour, label=label, clip_on=False)
    axes.set(xlabel="The paper's probability", ylabel="Ours over the paper's", ylim=_SHOWN_RATIOS)
    axes.set_yticks([0.1, 0.3, 1, 3, 10], ["0.1", "0.3", "1", "3", "10"])
    axes.minorticks_off()
    figure.legend(loc="outside lower center", ncols=3)
    caption = (
        "Our probabilities of failure, divided by the paper's. The thresholds are fitted. A "
        "point on the top or bottom edge lies outside the range of the axis."
    )
    data = ratios[["Pf", FROM_PRINTED]].add_suffix(" / paper Pf").join(ratios["paper Pf"])
    study.figure("probabilities", figure, caption, data)
    say(
        f"**In the girder, {girder.Pf.between(*MATCH).sum()} of the {len(girder)} printed "
        "probabilities are matched** within a factor of 1.25. In the towers, "
        f"{towers.Pf.between(*MATCH).sum()} of {len(towers)} are."
    )


def show_tables(study: Study, checked: Tables) -> None:
    printed = scores.printed_tables(study)
    for number, (name, peak) in table_cases(study.parameters["peak_accelerations"]).items():
        caption = (
            f"Moments and probabilities of failure: {QUAKES[name]}, {peak:g} gal, "
            f"{study.parameters['model']} frame."
        )
        table = scores.side_by_side(checked[number], printed[number])
        study.table(number, table, caption, 4, fold=True)
    spans = scores.ratio_spans(scores.response_ratios(checked, printed))
    study.table("agreement", spans, "Ours over the paper's, in all six tables.", fold=True)


def panel_figure(study: Study, table: pd.DataFrame, quake: str, peak: float) -> Figure:
    """One table's moments and probabilities, with the paper's at the nearest peak that it has."""
    levels = study.inputs.parameters["peak_accelerations"]
    nearest = int(np.abs(np.subtract(levels, peak)).argmin())
    paper = scores.printed_response(study, _TABLES_OF[quake][nearest])
    sections = [pair[0] for pair in study.inputs["thresholds.sections"]]
    figure, (left, right) = subplots(1, 2, height=3.0, width_ratios=[1.5, 1])
    left.vlines(SECTIONS, 0, table.CQC, color=COLOURS[5], linewidth=6, label="Computed")
    mark_published(left, SECTIONS, paper.CQC, f"Paper, {levels[nearest]} gal")
    left.set(xlabel="Section (20 to 27: the towers)", ylabel="CQC moment (tf·m)", ylim=0)
    left.set_title(f"{QUAKES[quake]}, {peak:g} gal")
    places = range(len(sections))
    # Powers of ten on a plain axis draw several times faster than a logarithmic axis does.
    ours, stated = (np.log10(each.Pf[sections].clip(lower=ROUND_OFF)) for each in (table, paper))
    right.plot(places, ours, "o", color=COLOURS[5], markersize=6)
    mark_published(right, places, stated, None)
    right.set(xlabel="Section", xticks=places, xticklabels=sections, ylim=(-14.5, 0.5))
    right.set(ylabel="log₁₀ Pf (floor −14)", title=f"Mid-span: Pf = {table.Pf[10]:.2g}")
    figure.legend(loc="outside lower center", ncols=2)
    return figure

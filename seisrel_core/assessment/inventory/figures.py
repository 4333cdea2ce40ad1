"""The figures of an inventory's page."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seisrel_core.assessment.inventory.findings import state_names
from seisrel_core.assessment.inventory.models import ModelRanks
from seisrel_core.assessment.inventory.outcome import MATRIX_PGA_GAL
from seisrel_core.assessment.inventory.results import Results
from seisrel_core.assessment.views.terms import MODEL_NAMES
from seisrel_core.checks import Floats
from seisrel_core.output.language import current, tr, translate
from seisrel_core.output.style import COLOURS, subplots

_STATE_COLOURS = ("0.85", COLOURS[5], COLOURS[4], "#8B2A00")  # Darker is worse, in grey too.
_MOST_PIERS_FOR_LABELS, _LONGEST_LABEL = 20, 14


def rank_against_rank(ranks: ModelRanks, leaders: Sequence[str]) -> Figure:
    """`leaders` are the ids of those piers. The first rank is at the top left."""
    figure, axes = subplots(height=3.7)
    x, y = ranks.by_model["code"], ranks.by_model["best-estimate"]
    last = max(x.max(), y.max())
    ends = 1 - 0.04 * last - 0.2, 1.04 * last + 0.2
    axes.plot(ends, ends, "--", color="0.5", linewidth=0.8, label=tr("Same rank"))
    size = np.interp(np.log10(x.size), [1, 4], [5, 1])
    axes.plot(x, y, "o", markersize=size, color=COLOURS[0], markeredgewidth=0)
    first = x[ranks.leaders], y[ranks.leaders]
    axes.plot(*first, "s", markersize=5.5, color=COLOURS[1], label=tr("First under both"))
    if x.size <= _MOST_PIERS_FOR_LABELS:
        for name, *point in zip(leaders, *first, strict=True):
            if name.isascii() or current() == "ja":  # Only then is there a font for it.
                axes.annotate(
                    name[:_LONGEST_LABEL],
                    point,
                    xytext=(5, 2),
                    textcoords="offset points",
                    parse_math=False,
                )
    axes.set(xlim=ends, ylim=ends[::-1])
    axes.set_xlabel(tr("Rank by the {model}", model=MODEL_NAMES["code"]))
    axes.set_ylabel(tr("Rank by the {model}", model=MODEL_NAMES["best-estimate"]))
    ticks = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(1, last + 1)
    ticks = [1, *(tick for tick in ticks if 1 < tick <= last)]
    axes.set(xticks=ticks, yticks=ticks)
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def concentration(risks: Floats) -> Figure:
    """`risks` run from the largest."""
    figure, axes = subplots()
    carried = 100 * np.cumsum([0, *risks]) / risks.sum()
    axes.plot(carried, label=tr("This stock"), clip_on=False)
    axes.plot([0, risks.size], [0, 100], "--", color="0.5", label=tr("If all were alike"))
    axes.set(xlim=(0, risks.size), ylim=(0, 100))
    axes.set(xlabel=tr("Number of piers, from the riskiest"), ylabel=tr("Share of the risk (%)"))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.legend(loc="lower right")
    return figure


def damage(results: Results) -> Figure:
    figure, axes = subplots()
    counts = np.array([results.damage[f"pga_{level}_gal"] for level in MATRIX_PGA_GAL]).T
    labels, below = [str(level) for level in MATRIX_PGA_GAL], np.zeros(len(MATRIX_PGA_GAL))
    states = list(zip(state_names(results), _STATE_COLOURS, counts, strict=True))
    for name, colour, row in reversed(states):
        axes.bar(labels, row, bottom=below, color=colour, label=translate(name))
        below = below + row
    axes.set(xlabel=tr("Peak ground acceleration (gal)"), ylabel=tr("Expected number of piers"))
    axes.set_ylim(0, results.count)
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper center", ncols=len(counts), reverse=True)
    return figure

"""The figures of an inventory's page."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seisrel_core.assessment.inventory.outcome import MATRIX_PGA_GAL
from seisrel_core.assessment.inventory.results import Results
from seisrel_core.checks import Floats
from seisrel_core.output.language import tr
from seisrel_core.output.style import COLOURS, subplots

_STATE_COLOURS = ("0.85", COLOURS[5], COLOURS[4], "#8B2A00")  # Darker is worse, in grey too.


def state_names() -> list[str]:
    return [tr("none"), tr("minor"), tr("major"), tr("failure")]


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
    for name, colour, row in reversed([*zip(state_names(), _STATE_COLOURS, counts, strict=True)]):
        axes.bar(labels, row, bottom=below, color=colour, label=name)
        below = below + row
    axes.set(xlabel=tr("Peak ground acceleration (gal)"), ylabel=tr("Expected number of piers"))
    axes.set_ylim(0, results.count)
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper center", ncols=len(counts), reverse=True)
    return figure

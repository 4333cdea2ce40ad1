"""Drawings that need no run: the idea of the paper, and its flow chart."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisrel_core.output.diagrams import flow_chart
from seisrel_core.output.style import COLOURS, subplots


def idea_figure() -> Figure:
    """Hazard times damage gives cost. The curves are sketches, with no scale."""
    figure, (hazard, damage, cost) = subplots(1, 3, height=2.0)
    x = np.linspace(0.03, 1, 200)

    hazard.bar(np.linspace(0.1, 0.9, 7), np.exp(-0.6 * np.arange(7)), 0.11)
    _label(hazard, "1. How often is it shaken?", "Shaking →", "Earthquakes")

    for middle, name, colour in ((0.25, "weak", COLOURS[1]), (0.7, "strong", COLOURS[2])):
        damage.plot(x, 1 / (1 + np.exp((middle - x) / 0.06)), color=colour)
        damage.text(middle + 0.03, 0.35, name, color=colour)
    _label(damage, "2. What does shaking do?", "Shaking →", "Chance of damage")

    cost.plot(x, 0.15 + 0.85 / (1 + (x / 0.3) ** 4))
    cost.text(0.42, 0.55, "which strength\nis enough?")
    _label(cost, "3. What does damage cost?", "Strength →", "Expected cost")
    return figure


def steps_figure() -> Figure:
    return flow_chart(
        [
            ["Past earthquakes: magnitude and distance"],
            ["Peak acceleration at the site"],
            [
                "Expected count of each acceleration\nin the service life",
                "Response of the structure\nto simulated waves",
            ],
            ["Probabilities of damage and collapse"],
            ["Expected total cost"],
            ["Optimal design seismic coefficient"],
        ]
    )


def _label(axes: Axes, title: str, across: str, up: str) -> None:
    axes.set(title=title, xlabel=across, ylabel=up, xticks=[], yticks=[])
    axes.set(xlim=(0, 1), ylim=(0, 1.08))
    axes.grid(False)

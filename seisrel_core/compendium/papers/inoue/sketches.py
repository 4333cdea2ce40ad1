"""Drawings that need no run: the idea of the paper, and its flow chart."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from scipy import stats

from seisrel_core.output.diagrams import flow_chart
from seisrel_core.output.style import COLOURS, subplots

_FORCE, _CRACK, _BREAK = COLOURS[0], COLOURS[2], COLOURS[3]


def idea_figure() -> Figure:
    """A squat pier with its crack, beside the overlap of force and capacity. Not to scale."""
    figure, (pier, curves) = subplots(1, 2, height=2.1, width_ratios=[1, 1.9])
    _draw_pier(pier)
    _draw_overlap(curves)
    return figure


def steps_figure() -> Figure:
    return flow_chart(
        [
            ["Group the piers by specification, structure and ground"],
            ["Choose a pier to stand for the group"],
            [
                "Distribution of inertia force\n(ground, weight)",
                "Distribution of shear capacity\n(concrete, steel)",
            ],
            ["Monte Carlo simulation of the damage states"],
            ["Damage probability matrix, for screening the group"],
        ]
    )


def _draw_pier(axes: Axes) -> None:
    outline = [(-1, 0), (1, 0), (1, 3), (2.4, 3.5), (2.4, 4), (-2.4, 4), (-2.4, 3.5), (-1, 3)]
    axes.add_patch(Polygon(outline, facecolor="0.88", edgecolor="0.3"))
    axes.add_patch(Rectangle((-2.7, 4.1), 5.4, 0.75, facecolor="0.7", edgecolor="0.3"))
    axes.text(0, 4.45, "deck, weight W", ha="center", va="center")
    axes.hlines(np.linspace(0.3, 2.8, 6), -0.9, 0.9, color=_BREAK, linewidth=1)
    axes.plot([-1, -0.55, -0.3, 0.2, 0.45, 1], [2.5, 2.15, 1.55, 1.3, 0.7, 0.3], color=COLOURS[1])
    axes.plot([-3, 3], [0, 0], color="0.3")
    arrow = {"arrowstyle": "-|>", "color": _FORCE, "linewidth": 2}
    axes.annotate("", (-2.8, 4.45), (-4.9, 4.45), arrowprops=arrow)
    axes.text(-4, 4.1, "force\nF", color=_FORCE, ha="center", va="top")
    axes.text(1.2, 2.2, "steel ties", color=_BREAK)
    axes.text(1.2, 0.4, "shear crack", color=COLOURS[1])
    axes.set(xlim=(-5, 4.4), ylim=(-0.2, 5.2), aspect="equal")
    axes.set_axis_off()


def _draw_overlap(axes: Axes) -> None:
    x = np.linspace(0, 10, 400)
    bells = {
        "earthquake\nforce": (stats.norm(2.6, 0.85), _FORCE),
        "the concrete\ncracks": (stats.norm(4.3, 0.55), _CRACK),
        "the ties\ngive way": (stats.norm(7.8, 0.65), _BREAK),
    }
    for label, (bell, colour) in bells.items():
        axes.fill_between(x, bell.pdf(x), color=colour, alpha=0.3, linewidth=0)
        peak = bell.mean()
        axes.text(peak, bell.pdf(peak) + 0.02, label, color=colour, ha="center", va="bottom")
    axes.set(xlim=(0, 10), ylim=(0, 1), xticks=[], yticks=[])
    axes.set(xlabel="Sideways force on the pier →", ylabel="How likely")
    axes.grid(False)

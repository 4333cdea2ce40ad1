"""Figures 2 and 3 of Kawatani et al.: the viaduct, and the skeleton of a pier. Lengths are in m."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from seisrel_core.output.style import COLOURS, subplots
from seisrel_core.steel.portal import SECTIONS, PortalPier

Point = tuple[float, float]


def draw_viaduct(pier: PortalPier, girder_span: float) -> Figure:
    a, b, c, deck = pier.breadth, pier.beam_depth, pier.column_width, pier.deck_width
    height, width = pier.height + b / 2, pier.span + c
    figure, (side, front) = subplots(1, 2, height=2.3, width_ratios=[2.1, 1])
    supports = girder_span * np.arange(4)
    _box(side, 0, height, supports[-1], a, COLOURS[5])
    for support in supports:
        _box(side, support - a / 2, 0, a, height)
    for start, end in pairwise(supports):
        _dimension(side, (start, -5), (end, -5), "L")
    _thickness(side, (girder_span - a / 2, height / 2), (girder_span + a / 2, height / 2), 7, "a")
    side.set(xlim=(-4, supports[-1] + 4), ylim=(-22, 44), title="(a) Along the bridge")
    for x in (0, width - c):
        _box(front, x, 0, c, height - b)
    _box(front, 0, height - b, width, b)
    edge = (width - deck) / 2
    _box(front, edge, height, deck, a, COLOURS[5])
    _dimension(front, (0, -2.5), (width, -2.5), "B")
    _dimension(front, (-5, 0), (-5, height), "H")
    _dimension(front, (edge, height + 4.5), (edge + deck, height + 4.5), "W")
    _thickness(front, (width - c - 1, height), (width - c - 1, height - b), 3, "")
    front.text(width - c - 2, height - b - 2, "b", ha="right", va="center")
    _thickness(front, (0, height / 4), (c, height / 4), 3, "c")
    front.set(xlim=(-7, width + 1), ylim=(-6, 32.5), title="(b) Across it")
    for axes in (side, front):
        axes.set_aspect("equal", anchor="N")
        axes.set_axis_off()
    return figure


def draw_skeleton(pier: PortalPier) -> Figure:
    """Each section is marked, and the stretch that takes its plate is in its colour."""
    height, span = pier.height, pier.span
    figure, axes = subplots(height=2.7)
    x, y = np.array([0, 0, 0, span / 4, span / 2]), height * np.array([0, 0.5, 1, 1, 1])
    places = [(0, 0.7), (0, height - 1.2), (1.2, height), (span / 2, height)]
    shifts = [(8, 0), (8, -9), (-6, 7), (-16, 7)]
    for n, name in enumerate(SECTIONS):
        for xs in (x, span - x):
            axes.plot(xs[n : n + 2], y[n : n + 2], color=COLOURS[n], lw=3, solid_capstyle="butt")
        axes.plot(*places[n], "o", color=COLOURS[n], markersize=7, mec="white", zorder=3)
        axes.annotate(name, places[n], shifts[n], textcoords="offset points")
    axes.plot([0, span], [0, 0], "_", color="0.2", markersize=18, markeredgewidth=3)
    _dimension(axes, (0, -2.5), (span, -2.5), "$l$")
    _dimension(axes, (span + 3, 0), (span + 3, height), "$h$")
    axes.set(xlim=(-2, span + 5), ylim=(-4, height + 3), aspect="equal")
    axes.set_axis_off()
    return figure


def _box(axes: Axes, x: float, y: float, width: float, height: float, colour: str = "0.8") -> None:
    axes.add_patch(Rectangle((x, y), width, height, facecolor=colour, edgecolor="0.25", lw=0.7))


def _arrow(axes: Axes, tail: Point, head: Point, style: str) -> None:
    axes.annotate("", head, tail, arrowprops={"arrowstyle": style, "shrinkA": 0, "shrinkB": 0})


def _dimension(axes: Axes, start: Point, end: Point, text: str) -> None:
    _arrow(axes, start, end, "<->")
    x, y = np.mean([start, end], axis=0)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.text(x, y, text, ha="center", va="center", bbox=backing)


def _thickness(axes: Axes, start: Point, end: Point, reach: float, text: str) -> None:
    """Arrows from outside, for a size too small to hold them."""
    dx, dy = reach * np.sign(np.subtract(end, start))
    _arrow(axes, (start[0] - dx, start[1] - dy), start, "->")
    _arrow(axes, (end[0] + dx, end[1] + dy), end, "->")
    axes.text(end[0] + 1.15 * dx, end[1] + dy, text, va="center")

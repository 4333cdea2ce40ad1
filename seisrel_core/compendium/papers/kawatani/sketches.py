"""Drawings that need no results: the idea, the viaduct and a pier's skeleton. Lengths are in m."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from seisrel_core.output.style import COLOURS, subplots
from seisrel_core.steel.portal import SECTIONS, PortalPier

Point = tuple[float, float]


def idea_figure() -> Figure:
    figure, (piers, chances) = subplots(1, 2, height=2.1, width_ratios=[1.25, 1])
    shapes = {"low and wide": (0, 26, 9), "tall and narrow": (40, 15, 19), "between": (64, 20, 14)}
    for (name, (left, width, height)), colour in zip(shapes.items(), COLOURS, strict=False):
        right = left + width
        piers.plot([left, left, right, right], [0, height, height, 0], color=colour, lw=4)
        _box(piers, left + width / 2 - 7, height + 0.9, 14, 2)
        piers.text(left + width / 2, -2.5, name, ha="center", va="top")
    _arrow(piers, (13, 20), (13, 12.5), "->")
    piers.text(13, 21, "weight, traffic", ha="center")
    piers.text(13, 3.5, "temperature", ha="center")
    _arrow(piers, (32, 21), (40, 21), "->")
    piers.text(41, 24, "earthquake, wind", ha="center")
    piers.plot([-3, 87], [-0.7, -0.7], color="0.4", lw=1)
    piers.set(xlim=(-4, 88), ylim=(-7, 29), aspect="equal", title="One code sizes many piers")
    piers.set_axis_off()
    for row, places in enumerate([(-0.25, 0.2, 0.0), (-1.7, 0.9, -0.7)]):
        chances.scatter(places, [row] * 3, s=55, color=COLOURS[:3], zorder=3)
    chances.axvline(0, color="black", linestyle="--", lw=0.8)
    chances.set_yticks([0, 1], ["A tuned factor\non each load", "Old code: loads\nsimply added"])
    chances.set_xticks([-1.6, 0, 1.1], ["too safe", "target", "too risky"])
    chances.set(xlim=(-2.1, 1.5), ylim=(-0.6, 1.6), title="The aim: equal chances of damage")
    return figure


def draw_viaduct(pier: PortalPier, girder_span: float, in_words: bool = False) -> Figure:
    """`in_words` names the main sizes, where the paper's letters could be taken for loads."""
    names = ("girder span", "width", "height", "deck") if in_words else ("L", "B", "H", "W")
    span_name, width_name, height_name, deck_name = names
    a, b, c, deck = pier.breadth, pier.beam_depth, pier.column_width, pier.deck_width
    height, width = pier.height + b / 2, pier.span + c
    figure, (side, front) = subplots(1, 2, height=2.3, width_ratios=[2.1, 1])
    supports = girder_span * np.arange(4)
    _box(side, 0, height, supports[-1], a, COLOURS[5])
    for support in supports:
        _box(side, support - a / 2, 0, a, height)
    for start, end in pairwise(supports):
        _dimension(side, (start, -5), (end, -5), span_name)
    _thickness(side, (girder_span - a / 2, height / 2), (girder_span + a / 2, height / 2), 7, "a")
    side.set(xlim=(-4, supports[-1] + 4), ylim=(-22, 44), title="(a) Along the bridge")
    for x in (0, width - c):
        _box(front, x, 0, c, height - b)
    _box(front, 0, height - b, width, b)
    edge = (width - deck) / 2
    _box(front, edge, height, deck, a, COLOURS[5])
    _dimension(front, (0, -2.5), (width, -2.5), width_name)
    _dimension(front, (-5, 0), (-5, height), height_name)
    _dimension(front, (edge, height + 4.5), (edge + deck, height + 4.5), deck_name)
    _thickness(front, (width - c - 1, height), (width - c - 1, height - b), 3, "")
    front.text(width - c - 2, height - b - 2, "b", ha="right", va="center")
    _thickness(front, (0, height / 4), (c, height / 4), 3, "c")
    front.set(xlim=(-7, width + 1), ylim=(-6, 32.5), title="(b) Across it")
    for axes in (side, front):
        axes.set_aspect("equal", anchor="N")
        axes.set_axis_off()
    return figure


def draw_skeleton(pier: PortalPier, in_words: bool = False) -> Figure:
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
    _dimension(axes, (0, -2.5), (span, -2.5), "frame span" if in_words else "$l$")
    _dimension(axes, (span + 3, 0), (span + 3, height), "frame height" if in_words else "$h$")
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
    is_upright_word = start[0] == end[0] and len(text.strip("$")) > 1
    rotation = 90 if is_upright_word else 0
    axes.text(x, y, text, ha="center", va="center", rotation=rotation, bbox=backing)


def _thickness(axes: Axes, start: Point, end: Point, reach: float, text: str) -> None:
    """Arrows from outside, for a size too small to hold them."""
    dx, dy = reach * np.sign(np.subtract(end, start))
    _arrow(axes, (start[0] - dx, start[1] - dy), start, "->")
    _arrow(axes, (end[0] + dx, end[1] + dy), end, "->")
    axes.text(end[0] + 1.15 * dx, end[1] + dy, text, va="center")

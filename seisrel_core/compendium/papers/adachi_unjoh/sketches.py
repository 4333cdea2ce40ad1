"""Drawings: the idea of the paper, the sections of Figure 1, and the rules of Figures 5 and 6."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle

from seisrel_core.concrete.pier import PierCapacity
from seisrel_core.concrete.section import Section
from seisrel_core.output.section_drawing import draw_section
from seisrel_core.output.style import COLOURS, subplots

_TIE: dict[str, Any] = {"color": COLOURS[1], "linewidth": 0.7}
_TIE_OUTSIDE_BARS, _LEG_SPACING = 0.045, 1.0  # m
_MARGIN = 0.9  # m, for the dimensions
_LEFT, _RIGHT, _BOTTOM, _TOP, _LEGEND = 0.58, 0.15, 0.45, 0.25, 0.25  # inches


def panels_with_margins(
    rows: int = 1,
    columns: int = 1,
    *,
    gaps: tuple[float, float] = (0.25, 0.35),
    legend_below: bool = False,
    **options: Any,
) -> tuple[Figure, Any]:
    """As `subplots`, but nearly twice as quick to draw, because no label is measured.

    `gaps` are the inches between columns and between rows.
    """
    figure, panels = subplots(rows, columns, **options)
    figure.set_layout_engine(None)
    width, height = figure.get_size_inches()
    bottom = _BOTTOM + (_LEGEND if legend_below else 0)
    panel_width = (width - _LEFT - _RIGHT - (columns - 1) * gaps[0]) / columns
    panel_height = (height - bottom - _TOP - (rows - 1) * gaps[1]) / rows
    figure.subplots_adjust(
        left=_LEFT / width,
        right=1 - _RIGHT / width,
        bottom=bottom / height,
        top=1 - _TOP / height,
        wspace=gaps[0] / panel_width,
        hspace=gaps[1] / panel_height,
    )
    return figure, panels


def idea_figure() -> Figure:
    """A pier that bends at its base, beside the overlap of demand and capacity. Not to scale."""
    figure, (pier, bells) = subplots(1, 2, height=2.1, width_ratios=[1, 1.9])
    _draw_swaying_pier(pier)
    _draw_overlap(bells)
    return figure


def _draw_swaying_pier(axes: Axes) -> None:
    sway, top = 1.3, 3.4
    heights = np.linspace(0, top, 30)
    bent = np.hypot(heights, 0.5) - 0.5
    centre = sway * bent / bent[-1]
    axes.plot([0, 0], [0, top + 1.3], ":", color="0.5", linewidth=0.8)
    axes.fill_betweenx(heights, centre - 0.4, centre + 0.4, facecolor="0.88", edgecolor="0.3")
    axes.fill_betweenx(heights[:7], centre[:7] - 0.4, centre[:7] + 0.4, color=COLOURS[4])
    axes.add_patch(Rectangle((sway - 1.1, top), 2.2, 0.7, facecolor="0.7", edgecolor="0.3"))
    axes.text(sway, top + 0.33, "deck", ha="center", va="center")
    arrow = {"arrowstyle": "-|>", "color": COLOURS[0], "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (sway, top + 1.05), (0, top + 1.05), arrowprops=arrow)
    axes.text(sway + 0.15, top + 1.05, "sway", color=COLOURS[0], va="center")
    axes.text(0.9, 0.2, "the base yields")
    axes.plot([-2.6, 3.4], [0, 0], color="0.3")
    time = np.linspace(0, 1, 200)
    shaking = np.sin(60 * time) * np.sin(np.pi * time**0.6) ** 3
    axes.plot(2.6 * time - 2.6, 0.4 * shaking - 0.55, color="0.3", linewidth=0.8)
    axes.text(0.2, -0.55, "earthquake", va="center")
    axes.set(xlim=(-2.7, 4), ylim=(-1.1, 4.9), aspect="equal")
    axes.set_axis_off()


def _draw_overlap(axes: Axes) -> None:
    sway = np.linspace(0.01, 10, 400)
    demand = 0.8 * np.exp(-0.5 * (np.log(sway / 2.8) / 0.42) ** 2)
    capacity = 0.8 * np.exp(-0.5 * ((sway - 7) / 1.1) ** 2)
    bells = {
        "Demand: how far the\nearthquake pushes it": (2.8, demand, COLOURS[0]),
        "Capacity: how far\nit can safely go": (7, capacity, COLOURS[1]),
    }
    for label, (peak, bell, colour) in bells.items():
        axes.fill_between(sway, bell, color=colour, alpha=0.3, linewidth=0)
        axes.text(peak, 0.83, label, color=colour, ha="center", va="bottom")
    axes.fill_between(sway, np.minimum(demand, capacity), color="0.35", linewidth=0)
    pointer = {"arrowstyle": "-", "linewidth": 0.6}
    axes.annotate("risk", (5.2, 0.2), (5.05, 0.55), ha="center", arrowprops=pointer)
    axes.set(xlim=(0, 10), ylim=(0, 1.15), xticks=[], yticks=[])
    axes.set(xlabel="Sway of the deck →", ylabel="How likely")
    axes.grid(False)


def sections_figure(sections: Mapping[str, Section]) -> Figure:
    """The sections to one scale, with their ties and dimensions."""
    widths = [section.breadth.item() + 1.3 * _MARGIN for section in sections.values()]
    half_height = max(float(section.depth) for section in sections.values()) / 2
    figure, panels = subplots(1, len(sections), height=2.5, width_ratios=widths)
    for axes, letter, (name, section) in zip(panels, "abc", sections.items(), strict=True):
        draw_section(axes, section)
        _draw_ties(axes, section)
        x, y = section.breadth.item() / 2, float(section.depth) / 2
        _dimension(axes, (-x, -y - 0.3), (x, -y - 0.3))
        if section.shape == "rectangle":
            _dimension(axes, (-x - 0.3, -y), (-x - 0.3, y))
        axes.set(
            title=f"({letter}) {name.capitalize()}",
            xlim=(-x - _MARGIN, x + 0.3 * _MARGIN),
            ylim=(-half_height - _MARGIN, half_height + 0.1),
        )
        axes.set_axis_off()
    handles = [
        Line2D([], [], color=COLOURS[0], marker=".", linestyle="", label="Main bars"),
        Line2D([], [], label="Ties", **_TIE),
        Line2D([], [], color="0.2", marker=r"$\updownarrow$", ms=11, mew=0, ls="", label="Loading"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure


def _draw_ties(axes: Axes, section: Section) -> None:
    inset = float(section.layers[0].cover) - _TIE_OUTSIDE_BARS
    x, y = section.breadth.item() / 2 - inset, float(section.depth) / 2 - inset
    if section.shape == "circle":
        axes.add_patch(Circle((0, 0), y, fill=False, **_TIE))
        return
    axes.add_patch(Rectangle((-x, -y), 2 * x, 2 * y, fill=False, **_TIE))
    across, along = (np.linspace(-h, h, int(2 * h / _LEG_SPACING) + 2)[1:-1] for h in (x, y))
    axes.vlines(across, -y, y, **_TIE)
    axes.hlines(along, -x, x, **_TIE)


def _dimension(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.6}
    axes.annotate("", start, end, arrowprops=arrow)
    x, y = np.mean([start, end], axis=0)
    text = f"{np.hypot(*np.subtract(end, start)):.3g} m"
    if start[0] == end[0]:
        axes.text(x - 0.08, y, text, rotation=90, ha="right", va="center")
    else:
        axes.text(x, y - 0.12, text, ha="center", va="top")


def rule_figure(
    force: float, piers: Mapping[str, tuple[PierCapacity, float]], equal_areas: bool
) -> Figure:
    """A panel for each pier and its ductility demand, under one elastic force (N)."""
    figure, panels = panels_with_margins(
        1, len(piers), height=2.9, sharex=True, sharey=True, legend_below=True
    )
    top = force / 1e6
    for axes, (title, (pier, demand)) in zip(panels, piers.items(), strict=True):
        strength = float(pier.yield_force) / 1e6
        yielding, ultimate = 1e3 * np.array([pier.yield_displacement, pier.ultimate_displacement])
        elastic, reached = yielding * top / strength, yielding * demand
        axes.plot([0, elastic], [0, top], ":o", color="0.3", markevery=[1], label="If elastic")
        axes.plot([0, yielding, ultimate], [0, strength, strength], label="The pier")
        axes.plot(ultimate, strength, "|", color=COLOURS[0], ms=14, mew=2, label="Capacity")
        axes.plot(reached, strength, "o", color=COLOURS[1], ms=5, label="Demand")
        if equal_areas:
            shade: dict[str, Any] = {"color": COLOURS[4], "alpha": 0.35, "linewidth": 0}
            axes.fill([yielding, elastic, elastic], [strength, top, strength], **shade)
            axes.fill_between([elastic, reached], 0, strength, label="Equal areas", **shade)
            axes.text((yielding + 2 * elastic) / 3, (2 * strength + top) / 3, "A", ha="center")
            axes.text((elastic + reached) / 2, strength / 2, "A", ha="center", va="center")
        else:
            axes.vlines(elastic, 0, top, COLOURS[4], "--", label="Equal displacements")
        used = (reached - yielding) / (ultimate - yielding)
        axes.set(title=f"{title}: IDDR = {used:.2f}", xlabel="Displacement (mm)")
    panels[0].set(ylabel="Lateral load (MN)", xlim=0, ylim=(0, 1.08 * top))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncols=5)
    return figure

"""To-scale drawings of a reinforced concrete pier: its section, and its elevation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.patches import Circle, Patch, Polygon, Rectangle

from seisrel_core.concrete.section import Section
from seisrel_core.output.language import tr
from seisrel_core.output.style import COLOURS

_CONCRETE: dict[str, Any] = {"facecolor": "0.9", "edgecolor": "0.25", "linewidth": 0.9}


def draw_section(axes: Axes, section: Section) -> None:
    """Draw the outline and the bars of a single (not sampled) section, loaded up the page."""
    width, depth = section.breadth.item(), np.asarray(section.depth).item()
    axes.add_patch(_outline(section, 0.0, **_CONCRETE))
    if section.wall is not None:
        void = _CONCRETE | {"facecolor": "white"}
        axes.add_patch(_outline(section, np.asarray(section.wall).item(), **void))
    for layer in (layer for layer in section.layers if not layer.plate):
        reach = section.reach(layer).item()
        radius = np.sqrt(np.asarray(layer.area).item() / layer.along.size / np.pi)
        across = layer.across * (reach + (width - depth) / 2)
        bars = EllipseCollection(
            widths=2 * radius,
            heights=2 * radius,
            angles=0,
            units="xy",
            offsets=np.column_stack([across, layer.along * reach]),
            offset_transform=axes.transData,
            color=COLOURS[0],
            linewidth=0.3,
        )
        axes.add_collection(bars)
    margin = 0.04 * max(width, depth)
    axes.set(
        xlim=(-width / 2 - margin, width / 2 + margin),
        ylim=(-depth / 2 - margin, depth / 2 + margin),
        xlabel=tr("Across the loading (m)"),
        ylabel=tr("Along the loading (m)"),
        aspect="equal",
    )
    axes.grid(False)


def draw_jacket(axes: Axes, section: Section, thickness: float, steel: bool) -> None:
    """On a drawn section, mark a plate at its face, or the old face under new concrete (m)."""
    # A plate lies under the anchor bars, so that they show.
    look: dict[str, Any] = {"linewidth": 3, "zorder": 0.9} if steel else {"linestyle": "--"}
    inset = -thickness if steel else thickness
    axes.add_patch(_outline(section, inset, fill=False, edgecolor=COLOURS[1], **look))


def draw_elevation(
    axes: Axes,
    *,
    height: float,
    depth: float,
    bars: Sequence[tuple[float, float | None]],
    jacket: tuple[float, float, float] | None,
    failure_height: float,
) -> None:
    """Draw a column that is loaded from the left, and cross the place where it fails. All in m.

    `bars` gives each layer's cover and the height at which it ends, if it does. `jacket` is its
    bottom, its top and its thickness. The footing and the deck are only sketched.
    """
    slab = 0.08 * height
    half = depth / 2
    if jacket:
        bottom, top, thickness = jacket
        reach = half + max(thickness, 0.015 * height)  # A plate would be too thin to see.
        axes.add_patch(Rectangle((-reach, bottom), 2 * reach, top - bottom, color=COLOURS[2], lw=0))
    axes.add_patch(Rectangle((-half, 0), depth, height, **_CONCRETE))
    overhang = half + 1.5 * slab
    for level in (-slab, height):
        axes.add_patch(Rectangle((-overhang, level), 2 * overhang, slab, **_CONCRETE))
    offset = half
    for cover, end in sorted(bars, key=lambda layer: layer[0]):
        offset = max(min(half - cover, offset - 0.02 * height), 0)  # Close layers are drawn apart.
        axes.vlines([-offset, offset], 0, end or height, color=COLOURS[0], linewidth=0.9)
    axes.plot(0, failure_height, "X", color=COLOURS[1], markersize=11, markeredgecolor="white")
    start, tip = -overhang - 2.2 * slab, -overhang
    load = height + slab / 2
    axes.annotate("", (tip, load), (start, load), arrowprops={"arrowstyle": "-|>", "color": "0.25"})
    axes.text(
        half + 0.6 * slab, 0.75 * height, f"{height:g} m", color="0.25", va="center", ha="left"
    )
    axes.update_datalim([(start, -slab), (-start, height + slab)])
    axes.margins(0.01)
    axes.set_aspect("equal")
    axes.set_axis_off()


def _outline(section: Section, inset: float, **look: Any) -> Patch:
    half = np.array([section.breadth.item(), np.asarray(section.depth).item()]) / 2 - inset
    if section.shape == "circle":
        return Circle((0, 0), half[1], **look)
    if section.shape == "rectangle":
        return Rectangle((-half[0], -half[1]), 2 * half[0], 2 * half[1], **look)
    angles = (np.arange(200) + 0.5) * np.pi / 100
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    return Polygon(half.min() * normals + np.sign(normals) * (half - half.min()), **look)

"""A to-scale drawing of one reinforced concrete section."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Polygon, Rectangle

from seisrel_core.concrete.section import Section
from seisrel_core.output.language import tr
from seisrel_core.output.style import COLOURS


def draw_section(axes: Axes, section: Section) -> None:
    """Draw the outline and the bars of a single (not sampled) section, loaded up the page."""
    width, depth = section.breadth.item(), np.asarray(section.depth).item()
    concrete: dict[str, Any] = {"facecolor": "0.9", "edgecolor": "0.25", "linewidth": 0.9}
    axes.add_patch(_outline(section, 0.0, **concrete))
    if section.wall is not None:
        void = concrete | {"facecolor": "white"}
        axes.add_patch(_outline(section, np.asarray(section.wall).item(), **void))
    for layer in (layer for layer in section.layers if not layer.plate):
        reach = section.reach(layer).item()
        radius = np.sqrt(np.asarray(layer.area).item() / layer.along.size / np.pi)
        across = layer.across * (reach + (width - depth) / 2)
        for centre in zip(across, layer.along * reach, strict=True):
            axes.add_patch(Circle(centre, radius, color=COLOURS[0], linewidth=0.3))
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


def _outline(section: Section, inset: float, **look: Any) -> Patch:
    half = np.array([section.breadth.item(), np.asarray(section.depth).item()]) / 2 - inset
    if section.shape == "circle":
        return Circle((0, 0), half[1], **look)
    if section.shape == "rectangle":
        return Rectangle((-half[0], -half[1]), 2 * half[0], 2 * half[1], **look)
    angles = (np.arange(200) + 0.5) * np.pi / 100
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    return Polygon(half.min() * normals + np.sign(normals) * (half - half.min()), **look)

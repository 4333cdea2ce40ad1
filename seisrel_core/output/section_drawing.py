"""A to-scale drawing of one reinforced concrete section."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from seisrel_core.concrete.section import Section
from seisrel_core.output.style import COLOURS


def draw_section(axes: Axes, section: Section) -> None:
    """Draw the outline and the bars of a single (not sampled) section, loaded up the page."""
    width, depth = section.breadth.item(), np.asarray(section.depth).item()
    concrete: dict[str, Any] = {"facecolor": "0.9", "edgecolor": "0.25", "linewidth": 0.9}
    axes.add_patch(
        Circle((0, 0), depth / 2, **concrete)
        if section.shape == "circle"
        else Rectangle((-width / 2, -depth / 2), width, depth, **concrete)
    )
    for layer in section.layers:
        reach = section.reach(layer).item()
        radius = np.sqrt(np.asarray(layer.area).item() / layer.along.size / np.pi)
        across = layer.across * (reach + (width - depth) / 2)
        for centre in zip(across, layer.along * reach, strict=True):
            axes.add_patch(Circle(centre, radius, color=COLOURS[0], linewidth=0.3))
    margin = 0.04 * max(width, depth)
    axes.set(
        xlim=(-width / 2 - margin, width / 2 + margin),
        ylim=(-depth / 2 - margin, depth / 2 + margin),
        xlabel="Across the loading (m)",
        ylabel="Along the loading (m)",
        aspect="equal",
    )
    axes.grid(False)

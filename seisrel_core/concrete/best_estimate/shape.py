"""All that the best-estimate model needs to know of a section's shape."""

from typing import NamedTuple

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.concrete.section import Section

# Strips are thinnest at the faces, where a wall's shallow compression zone lies.
_EDGES = (1 - np.cos(np.linspace(0, np.pi, 49))) / 2


class Web(NamedTuple):
    """The concrete that carries shear (m and m²), and whether hoops alone confine the core."""

    width: Floats
    area: Floats
    is_round: bool


def web(section: Section) -> Web:
    """Of a hollow section, only the two walls along the loading count."""
    if section.wall is None:
        return Web(section.breadth, section.gross_area, section.shape == "circle")
    walls = 2 * np.asarray(section.wall)
    return Web(walls, np.minimum(walls * section.depth, section.gross_area), False)


def unheld_length(section: Section, tie_spacing: Floats) -> Floats:
    """Of a main bar (m). A core that reaches the face is in a plate, which holds all of it."""
    if section.core_cover is None:
        return tie_spacing
    return np.where(np.asarray(section.core_cover) == 0, 0.0, tie_spacing)


def strips(section: Section) -> Floats:
    """[(depth / D, share of the area), strip], from the compression face down.

    All the samples share them, so an oval or hollow section has its samples' mean proportions.
    """
    width, radius = (float(np.mean(x / section.depth)) for x in (section.breadth, section.radius))
    above = _area_above(_EDGES, width, 1.0, radius)
    if section.wall is not None:
        wall = float(np.mean(np.asarray(section.wall) / section.depth))
        above -= _area_above(_EDGES - wall, width - 2 * wall, 1 - 2 * wall, max(radius - wall, 0))
    return np.array([(_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(above) / above[-1]])


def _area_above(levels: Floats, width: float, depth: float, radius: float) -> Floats:
    """Between each level and the top of a rectangle with rounded corners."""

    def corners(level: Floats) -> Floats:
        """What two corners take from the rectangle, from its end to this level."""
        level = np.clip(level, 0, radius)
        chord = np.sqrt(level * (2 * radius - level))
        segment = radius**2 * np.arctan2(chord, radius - level) - (radius - level) * chord
        return 2 * radius * level - segment

    levels = np.clip(levels, 0, depth)
    return width * levels - corners(levels) - corners(np.array(depth)) + corners(depth - levels)

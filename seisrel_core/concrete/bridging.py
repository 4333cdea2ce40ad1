"""Let a short segment share its neighbours' ties, so that no sliver decides a column's fate.

A shear crack and a plastic hinge each have a length. Where a jacket starts or ends within it, they
meet the ties of both sides. These rules are this tool's choice, and no experiment is behind them.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.concrete.stepped import Segment

# Over the section's depth: a crack at 45° across the lever arm, and the code's longest hinge.
_CRACK_LENGTH, _HINGE_LENGTH = 0.8, 0.5
_ROUNDING = 1e-9


def bridged(segments: Sequence[Segment], height: float) -> list[Segment]:
    """Nominal (not sampled) segments from the base up, with the ties that act on each."""
    result = []
    for index, hinge in enumerate(hinge_shares(segments, height)):
        tie_area = _tie_area_in_crack(segments, height, index)
        result.append(_confined(replace(segments[index], tie_area=tie_area), segments, hinge))
    return result


def hinge_shares(segments: Sequence[Segment], height: float) -> Floats:
    """For a hinge at each segment's foot, the share of it in each segment: [hinge, segment]."""
    edges = _edges(segments, height)
    return np.array(
        [_shares(edges, one.start, _HINGE_LENGTH * float(one.section.depth)) for one in segments]
    )


def _edges(segments: Sequence[Segment], height: float) -> Floats:
    return np.array([*(segment.start for segment in segments), height])


def _shares(edges: Floats, foot: float, length: float) -> Floats:
    """Each segment's share of the column from `foot` to `length` above it, or to the top."""
    overlaps = np.diff(np.clip(edges, foot, foot + length))
    return overlaps / overlaps.sum()


def _tie_area_in_crack(segments: Sequence[Segment], height: float, index: int) -> float:
    """That which gives a segment the ties of the weakest crack that spans all of it."""
    own, edges = segments[index], _edges(segments, height)
    length = min(_CRACK_LENGTH * float(own.section.depth), height)
    # Where the foot of such a crack can be.
    lowest, highest = max(edges[index + 1] - length, 0.0), min(own.start, height - length)
    if lowest > highest:  # The segment holds a whole crack.
        return own.tie_area
    forces = np.array(
        [one.tie_area * one.section.tie_strength / one.tie_spacing for one in segments]
    )
    # The weakest crack has one of its ends at an edge.
    feet = np.clip([*edges, *(edges - length)], lowest, highest)
    weakest = min(float(_shares(edges, foot, length) @ forces) for foot in feet)
    gain = float(weakest / forces[index])
    return gain * own.tie_area if gain > 1 + _ROUNDING else own.tie_area


def _confined(own: Segment, segments: Sequence[Segment], shares: Floats) -> Segment:
    """With the mean confinement of a hinge that has these shares of the segments."""
    sections = [segment.section for segment in segments]
    confinement = shares @ [one.tie_ratio * one.tie_strength for one in sections]
    tie_ratio = float(confinement / own.section.tie_strength)
    if isclose(tie_ratio, float(own.section.tie_ratio), rel_tol=_ROUNDING):
        return own
    section = replace(own.section, tie_ratio=tie_ratio)
    # A core that reaches the face is in a plate, which holds the cover and the bars all along.
    unplated = shares * [one.core_cover != 0 for one in sections]
    exposed = float(unplated.sum())
    if not _ROUNDING < exposed < 1 - _ROUNDING:
        return replace(own, section=section)
    bare = sections[int(unplated.argmax())]
    cover = bare.core_cover or min(float(layer.cover) for layer in bare.layers)
    return Segment(
        own.start,
        replace(section, core_cover=exposed * cover),
        exposed * own.tie_area,
        exposed * own.tie_spacing,
    )

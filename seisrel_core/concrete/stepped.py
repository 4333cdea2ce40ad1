"""Load and displacement of a cantilever whose section changes in steps, as at bar cut-offs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core.checks import Floats
from seisrel_core.concrete.flexure import Flexure, analyse_section
from seisrel_core.concrete.pier import PierCapacity, hinge_length, pier_capacity, plastic_curvature
from seisrel_core.concrete.section import Section
from seisrel_core.jra1996 import MotionType


@dataclass(frozen=True)
class Segment:
    """A length of column with one section, from `start` (m above the base) to the next one.

    `tie_area` (m²) is that of all the legs of one set along the loading, `tie_spacing` (m) apart.
    """

    start: float
    section: Section
    tie_area: float
    tie_spacing: float


@dataclass(frozen=True)
class SteppedCapacity:
    """`strengths[segment, ...]` is the lateral load (N) that brings a segment's foot to its
    ultimate moment. The hinge forms in the `governing` segment, which has the least."""

    flexures: tuple[Flexure, ...]
    strengths: Floats
    governing: NDArray[np.intp]
    capacity: PierCapacity


def stepped_capacity(
    segments: Sequence[Segment], height: float, motion_type: MotionType = "II"
) -> SteppedCapacity:
    """`pier_capacity` with `uncracked_top`, for segments from the base up. Sections may be samples.

    δy integrates each segment's own curvature at the governing one's first yield. The hinge is
    that of a cantilever which stands on the governing section.
    """
    arms = [height - segment.start for segment in segments]
    if not segments or segments[0].start != 0 or (np.diff([*arms, 0]) >= 0).any():
        raise ValueError("segments must start at the base, and rise in order to below the height")
    flexures = tuple(analyse_section(segment.section, motion_type) for segment in segments)
    strengths = _stacked([f.ultimate_moment / arm for f, arm in zip(flexures, arms, strict=True)])
    governing = np.asarray(strengths.argmin(axis=0))
    if len(segments) == 1:
        uniform = pier_capacity(
            segments[0].section, height, flexure=flexures[0], uncracked_top=True
        )
        return SteppedCapacity(flexures, strengths, governing, uniform)

    def at_hinge(values: Sequence[ArrayLike]) -> Floats:
        """Of one value for each segment, that of each sample's governing one."""
        by_segment = np.array([np.broadcast_to(value, governing.shape) for value in values])
        return np.take_along_axis(by_segment, governing[None], axis=0)[0]

    hinge = Flexure(
        cracking_curvature=at_hinge([one.cracking_curvature for one in flexures]),
        cracking_moment=at_hinge([one.cracking_moment for one in flexures]),
        first_yield_curvature=at_hinge([one.first_yield_curvature for one in flexures]),
        first_yield_moment=at_hinge([one.first_yield_moment for one in flexures]),
        ultimate_curvature=at_hinge([one.ultimate_curvature for one in flexures]),
        ultimate_moment=at_hinge([one.ultimate_moment for one in flexures]),
    )
    arm, depth = at_hinge(arms), at_hinge([segment.section.depth for segment in segments])
    load = hinge.first_yield_moment / arm
    sway = sum(
        _sway(flexure, load, foot) - _sway(flexure, load, head)
        for flexure, foot, head in zip(flexures, arms, [*arms[1:], 0.0], strict=True)
    )
    yielding = sway * hinge.ultimate_moment / hinge.first_yield_moment
    length = hinge_length(arm, depth)
    ultimate = yielding + plastic_curvature(hinge) * length * (arm - length / 2)
    capacity = PierCapacity(strengths.min(axis=0), yielding, ultimate)
    return SteppedCapacity(flexures, strengths, governing, capacity)


def _stacked(values: Sequence[ArrayLike]) -> Floats:
    return np.stack(np.broadcast_arrays(*values))


def _sway(flexure: Flexure, load: Floats, length: float) -> Floats:
    """∫φ x dx from the load down to `length`, with φ linear in moment on each side of cracking."""
    cracking, rise = flexure.cracking_moment, flexure.first_yield_moment - flexure.cracking_moment
    uncracked = flexure.cracking_curvature / cracking
    opening = flexure.first_yield_curvature - uncracked * flexure.first_yield_moment
    # With very few bars, a section yields as it cracks, and is uncracked until then.
    extra = opening / np.where(rise > 0, rise, np.inf)
    onset = np.minimum(cracking / load, length)
    cracked = load * (length**3 - onset**3) / 3 - cracking * (length**2 - onset**2) / 2
    return uncracked * load * length**3 / 3 + extra * cracked

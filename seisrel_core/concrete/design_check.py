"""The checks of the 1996 JRA ductility design method, for one single-column pier."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks, jra1996, jra2012
from seisrel_core.checks import Floats
from seisrel_core.concrete.flexure import Flexure
from seisrel_core.concrete.pier import PierCapacity
from seisrel_core.concrete.section import Section, outline_area
from seisrel_core.concrete.shear import ShearSection, tie_shear
from seisrel_core.concrete.stepped import Segment, stepped_capacity
from seisrel_core.dynamics.spectra import equal_energy_ductility, equal_energy_reduction
from seisrel_core.messages import Message

FailureMode = Literal["flexure", "shear after yielding", "shear"]

# The share of the column's own weight that acts at the top.
_SHARE_IN_PERIOD = 0.3
_SHARE_IN_FORCE = {"flexure": 0.5, "shear after yielding": 0.5, "shear": 1.0}
_LOWEST_EQUIVALENT_COEFFICIENT = 0.4


@dataclass(frozen=True, kw_only=True)
class Pier:
    """A single-column pier at its nominal (not sampled) values.

    Attributes
    ----------
    section : Section
        That at the base.
    height : float
        From the base to the lateral load (m).
    superstructure_weight, own_weight : float
        The weight (N) that the column carries sideways, and its own.
    tie_area : float
        Of all the legs of one set of ties along the loading, at the base (m²).
    tie_spacing : float
        Between those sets (m).
    period : float, optional
        In s. It stands in for the fixed-base period where bearings or the foundation lengthen it.
    upper : tuple of Segment
        Any other segments, such as above a bar cut-off, from the lowest up.
    """

    section: Section
    height: float
    superstructure_weight: float
    own_weight: float
    tie_area: float
    tie_spacing: float
    period: float | None = None
    upper: tuple[Segment, ...] = ()

    @property
    def segments(self) -> tuple[Segment, ...]:
        return Segment(0.0, self.section, self.tie_area, self.tie_spacing), *self.upper

    def uniform(self, segment: Segment) -> "Pier":
        """The column with this segment's section and ties all the way up."""
        return replace(
            self,
            section=segment.section,
            tie_area=segment.tie_area,
            tie_spacing=segment.tie_spacing,
            upper=(),
        )


@dataclass(frozen=True)
class SegmentCheck:
    """The lateral loads (N) that one segment can take, from `start` (m) up."""

    start: float
    flexural_strength: float
    shear_capacity: float
    initial_shear_capacity: float


@dataclass(frozen=True)
class DesignCheck:
    """The quantities of the checks for one type of motion, in N, m and s.

    `flexure` is that of `segments[hinge]`, which is the first to reach its flexural strength. The
    shear capacities are the least of any segment.
    """

    flexure: Flexure
    capacity: PierCapacity
    fixed_base_period: float
    period: float
    cracking_force: float  # Pc
    shear_capacity: float  # Ps, after cyclic yielding
    initial_shear_capacity: float  # Ps0
    failure_mode: FailureMode
    weight: float  # W
    lateral_capacity: float  # Pa
    allowable_ductility: float  # μa
    coefficient: float  # khc
    equivalent_coefficient: float  # khe
    response_ductility: float  # μR
    residual_displacement: float
    allowable_residual: float
    segments: tuple[SegmentCheck, ...] = ()
    hinge: int = 0

    @property
    def first_failure(self) -> int:
        """The segment that fails first, in the failure mode."""
        if self.failure_mode == "flexure":
            return self.hinge
        if self.failure_mode == "shear":
            return int(np.argmin([one.initial_shear_capacity for one in self.segments]))
        return int(np.argmin([one.shear_capacity for one in self.segments]))

    @property
    def lateral_demand(self) -> float:
        return self.equivalent_coefficient * self.weight


def check_pier(
    pier: Pier,
    ground_type: jra1996.GroundType,
    motion_type: jra1996.MotionType,
    bridge_class: jra1996.BridgeClass = "B",
    zone_factor: float = 1.0,
    region: jra2012.Region | None = None,
) -> DesignCheck:
    """Compare a pier's capacity with the design earthquake, by the JRA ductility design method.

    It finds the flexural and shear capacities of 1996, the mode of failure, the period and the
    seismic force. The pier passes if ``lateral_demand`` is at most ``lateral_capacity``, and for
    class B, if ``residual_displacement`` is at most ``allowable_residual``.

    Parameters
    ----------
    pier : Pier
        At its nominal values.
    ground_type : {"I", "II", "III"}
        From stiff to soft.
    motion_type : {"I", "II"}
        Plate-boundary or inland motion.
    bridge_class : {"A", "B"}
        Ordinary or important, which sets the safety factor.
    zone_factor : float
        cz of 1996.
    region : {"A1", "A2", "B1", "B2", "C"}, optional
        With it, the demand is that of 2012, and its factor stands for `zone_factor`.

    Returns
    -------
    DesignCheck
        Both sides of each check, as single numbers in N, m and s, and the ``failure_mode``.

    Examples
    --------
    >>> from seisrel_core.assessment.pier_file.reading import EXAMPLE, build_pier, read_pier
    >>> check = check_pier(build_pier(read_pier(EXAMPLE)), ground_type="II", motion_type="II")
    >>> check.failure_mode, check.lateral_demand <= check.lateral_capacity
    ('flexure', True)
    """
    carried = float(checks.positive("superstructure_weight", pier.superstructure_weight))
    own = float(checks.at_least("own_weight", pier.own_weight, 0))
    column = stepped_capacity(pier.segments, pier.height, motion_type)
    hinge, capacity = int(column.governing), column.capacity
    flexure = column.flexures[hinge]
    fixed_base = float(capacity.period(carried + _SHARE_IN_PERIOD * own))
    period = fixed_base if pier.period is None else float(checks.positive("period", pier.period))
    if period < fixed_base:
        raise ValueError(
            Message(
                "period is {period} s, below the fixed-base one of {fixed} s",
                period=f"{period:g}",
                fixed=f"{fixed_base:.4f}",
            )
        )

    segments = tuple(
        _segment_check(pier, segment, float(force), motion_type)
        for segment, force in zip(pier.segments, column.strengths, strict=True)
    )
    initial = min(one.initial_shear_capacity for one in segments)
    degraded = min(one.shear_capacity for one in segments)
    strength = float(capacity.yield_force)
    mode = _failure_mode(strength, degraded, initial)
    factor = jra1996.safety_factor(bridge_class, motion_type)
    allowable = float(capacity.allowable_ductility(factor)) if mode == "flexure" else 1.0
    weight, lateral = carried + _SHARE_IN_FORCE[mode] * own, min(strength, initial)

    if region is None:
        demand = jra1996.design_coefficient(period, ground_type, motion_type, zone_factor)
    else:
        demand = jra2012.design_coefficient(period, ground_type, motion_type, region)
        zone_factor = jra2012.regional_factor(region, motion_type)
    coefficient = float(demand)
    reduced = coefficient / float(equal_energy_reduction(allowable))
    response = float(equal_energy_ductility(coefficient * weight / lateral))
    plastic_sway = max(response - 1, 0) * float(capacity.yield_displacement)
    return DesignCheck(
        flexure=flexure,
        capacity=capacity,
        fixed_base_period=fixed_base,
        period=period,
        cracking_force=float(flexure.cracking_moment) / (pier.height - segments[hinge].start),
        shear_capacity=degraded,
        initial_shear_capacity=initial,
        failure_mode=mode,
        weight=weight,
        lateral_capacity=lateral,
        allowable_ductility=allowable,
        coefficient=coefficient,
        equivalent_coefficient=max(reduced, _LOWEST_EQUIVALENT_COEFFICIENT * zone_factor),
        response_ductility=response,
        residual_displacement=jra1996.RESIDUAL_FACTOR * plastic_sway,
        allowable_residual=jra1996.RESIDUAL_DRIFT * pier.height,
        segments=segments,
        hinge=hinge,
    )


def lengthened_period(before: Pier, after: Pier) -> float | None:
    """The period (s) of an altered column on the bearings and foundation that gave `before` its
    `period`. Flexibilities in series add, and each is T² over the mass."""
    if before.period is None:
        return None
    old_weight, old_period = _weight_and_period(before)
    new_weight, new_period = _weight_and_period(after)
    support = max(before.period**2 - old_period**2, 1e-12) / old_weight
    return float(np.sqrt(new_period**2 + support * new_weight))


def _weight_and_period(pier: Pier) -> tuple[float, float]:
    """The weight (N) that vibrates, and the longer fixed-base period (s) of the two types."""
    weight = pier.superstructure_weight + _SHARE_IN_PERIOD * pier.own_weight
    columns = (stepped_capacity(pier.segments, pier.height, kind) for kind in ("I", "II"))
    return weight, max(float(one.capacity.period(weight)) for one in columns)


def _failure_mode(strength: float, degraded_shear: float, initial_shear: float) -> FailureMode:
    if strength <= degraded_shear:
        return "flexure"
    return "shear after yielding" if strength <= initial_shear else "shear"


def _segment_check(
    pier: Pier, segment: Segment, strength: float, motion_type: jra1996.MotionType
) -> SegmentCheck:
    section = segment.section
    concrete, ties = shear_capacity(
        pier.uniform(segment), section.concrete_strength, section.tie_strength
    )
    degraded = jra1996.cyclic_shear_factor(motion_type) * concrete + ties
    return SegmentCheck(segment.start, strength, float(degraded), float(concrete + ties))


def shear_capacity(
    pier: Pier, concrete_strength: ArrayLike, tie_strength: ArrayLike
) -> tuple[Floats, Floats]:
    """The concrete's share before yielding, and the ties' (N), at the base. Strengths broadcast."""
    web = shear_section(pier)
    area = web.width * web.effective_depth
    ratio = web.tension_steel_area / area
    stress = jra1996.shear_stress(concrete_strength, web.effective_depth, ratio)
    # A crack cannot cross more ties than the column holds.
    crossed = min(1.0, 1.15 * pier.height / web.effective_depth)
    return stress * area, crossed * tie_shear(web, tie_strength, yield_limit=None)


def shear_section(pier: Pier) -> ShearSection:
    """A circle or oval counts as the rectangle of equal area and proportions. Of a hollow
    section, only the two walls along the loading count.

    The effective depth reaches the centroid of the bars of the tension face, which on a curve
    lie within 45° of the loading. All the bars of the tension half count as tension steel.
    """
    section = pier.section
    width, depth = _equal_rectangle(section, section.breadth, section.depth)
    if section.wall is not None:
        void_width, _ = _equal_rectangle(section, *section.void)
        width -= void_width
    face_area = face_moment = 0.0
    for layer in section.layers:
        reach = section.reach(layer)
        curve = max(np.asarray(section.radius - layer.cover).item(), 0.0)
        face_starts = 1 - (1 - np.sqrt(0.5)) * curve / reach
        face_starts = min(face_starts, -layer.along.min())
        arms = -layer.along[-layer.along > face_starts - 1e-9] * reach
        bar_area = np.asarray(layer.area).item() / layer.along.size
        face_area += bar_area * arms.size
        face_moment += bar_area * arms.sum()
    effective_depth = depth / 2 + face_moment / face_area
    tension_steel = float(section.steel_area) / 2
    return ShearSection(width, effective_depth, tension_steel, pier.tie_area, pier.tie_spacing)


def _equal_rectangle(section: Section, width: ArrayLike, depth: ArrayLike) -> tuple[float, float]:
    across, along = np.asarray(width).item(), np.asarray(depth).item()
    shrink = float(np.sqrt(outline_area(section.shape, across, along) / (across * along)))
    return shrink * across, shrink * along

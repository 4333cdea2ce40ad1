"""The checks of the 1996 JRA ductility design method, for one single-column pier."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks, jra1996
from seisrel_core.checks import Floats
from seisrel_core.concrete.flexure import Flexure, analyse_section
from seisrel_core.concrete.pier import PierCapacity, pier_capacity
from seisrel_core.concrete.section import Section
from seisrel_core.concrete.shear import ShearSection, tie_shear
from seisrel_core.dynamics.spectra import equal_energy_ductility, equal_energy_reduction

FailureMode = Literal["flexure", "shear after yielding", "shear"]

# The share of the column's own weight that acts at the top.
_SHARE_IN_PERIOD = 0.3
_SHARE_IN_FORCE = {"flexure": 0.5, "shear after yielding": 0.5, "shear": 1.0}
_LOWEST_EQUIVALENT_COEFFICIENT = 0.4


@dataclass(frozen=True, kw_only=True)
class Pier:
    """A uniform column with one (not sampled) section, in m, m² and N.

    `tie_area` is that of all the legs of one set along the loading. `period` (s) stands in for
    the fixed-base period where bearings or the foundation lengthen it.
    """

    section: Section
    height: float
    superstructure_weight: float
    own_weight: float
    tie_area: float
    tie_spacing: float
    period: float | None = None


@dataclass(frozen=True)
class DesignCheck:
    """The quantities of the checks for one type of motion, in N, m and s."""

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

    @property
    def lateral_demand(self) -> float:
        return self.equivalent_coefficient * self.weight


def check_pier(
    pier: Pier,
    ground_type: jra1996.GroundType,
    motion_type: jra1996.MotionType,
    bridge_class: jra1996.BridgeClass = "B",
    zone_factor: float = 1.0,
) -> DesignCheck:
    section = pier.section
    carried = float(checks.positive("superstructure_weight", pier.superstructure_weight))
    own = float(checks.at_least("own_weight", pier.own_weight, 0))
    flexure = analyse_section(section, motion_type)
    capacity = pier_capacity(section, pier.height, flexure=flexure, uncracked_top=True)
    fixed_base = float(capacity.period(carried + _SHARE_IN_PERIOD * own))
    period = fixed_base if pier.period is None else float(checks.positive("period", pier.period))
    if period < fixed_base:
        raise ValueError(f"period is {period:g} s, below the fixed-base one of {fixed_base:.4f} s")

    concrete, ties = shear_capacity(pier, section.concrete_strength, section.tie_strength)
    initial = float(concrete + ties)
    degraded = float(jra1996.cyclic_shear_factor(motion_type) * concrete + ties)
    strength = float(capacity.yield_force)
    mode: FailureMode = (
        "flexure"
        if strength <= degraded
        else "shear after yielding"
        if strength <= initial
        else "shear"
    )
    factor = jra1996.safety_factor(bridge_class, motion_type)
    allowable = float(capacity.allowable_ductility(factor)) if mode == "flexure" else 1.0
    weight, lateral = carried + _SHARE_IN_FORCE[mode] * own, min(strength, initial)

    coefficient = float(jra1996.design_coefficient(period, ground_type, motion_type, zone_factor))
    reduced = coefficient / float(equal_energy_reduction(allowable))
    response = float(equal_energy_ductility(coefficient * weight / lateral))
    plastic_sway = max(response - 1, 0) * float(capacity.yield_displacement)
    return DesignCheck(
        flexure=flexure,
        capacity=capacity,
        fixed_base_period=fixed_base,
        period=period,
        cracking_force=float(flexure.cracking_moment) / pier.height,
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
    )


def shear_capacity(
    pier: Pier, concrete_strength: ArrayLike, tie_strength: ArrayLike
) -> tuple[Floats, Floats]:
    """The concrete's share before any yielding, and the ties' (N). Strengths may be samples."""
    web = shear_section(pier)
    area = web.width * web.effective_depth
    ratio = web.tension_steel_area / area
    stress = jra1996.shear_stress(concrete_strength, web.effective_depth, ratio)
    # A crack cannot cross more ties than the column holds.
    crossed = min(1.0, 1.15 * pier.height / web.effective_depth)
    return stress * area, crossed * tie_shear(web, tie_strength, yield_limit=None)


def shear_section(pier: Pier) -> ShearSection:
    """A circle counts as the square of equal area.

    The effective depth reaches the centroid of the bars of the tension face, which on a circle
    is a quarter of each ring. All the bars of the tension half count as tension steel.
    """
    section = pier.section
    if section.shape == "circle":
        width = depth = float(np.sqrt(section.gross_area))
        face_starts = np.sqrt(0.5)
    else:
        width, depth, face_starts = float(section.breadth), np.asarray(section.depth).item(), 1.0
    face_area = face_moment = 0.0
    for layer in section.layers:
        arms = -layer.along[-layer.along > face_starts - 1e-9] * section.reach(layer)
        bar_area = np.asarray(layer.area).item() / layer.along.size
        face_area += bar_area * arms.size
        face_moment += bar_area * arms.sum()
    effective_depth = depth / 2 + face_moment / face_area
    tension_steel = float(section.steel_area) / 2
    return ShearSection(width, effective_depth, tension_steel, pier.tie_area, pier.tie_spacing)

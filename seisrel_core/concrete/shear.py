"""Shear capacity of a reinforced-concrete member, by the JSCE Standard Specification.

The factors default to 1, which gives the unfactored capacity. Strengths broadcast, so they may be
samples. The formulas are for slender members: a shear span of 2.5 depths or more.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.units import SI_FACTORS

_MPA = SI_FACTORS["MPa"]


@dataclass(frozen=True)
class ShearSection:
    """Lengths in m, areas in m². `tie_area` is that of all the legs in one set of ties."""

    width: float
    effective_depth: float
    tension_steel_area: float
    tie_area: float
    tie_spacing: float

    def __post_init__(self) -> None:
        for name in ("width", "effective_depth", "tension_steel_area", "tie_spacing"):
            checks.positive(name, getattr(self, name))
        checks.at_least("tie_area", self.tie_area, 0)
        if self.tension_steel_area >= self.width * self.effective_depth:
            raise ValueError("tension_steel_area must be less than width × effective_depth")
        if self.tie_area >= self.width * self.tie_spacing:
            raise ValueError("tie_area must be less than width × tie_spacing")


def concrete_shear(
    section: ShearSection,
    strength: ArrayLike,
    decompression_ratio: float = 0.0,
    material_factor: float = 1.0,
    member_factor: float = 1.0,
) -> Floats:
    """Vc = βd βp βn fvc bw d / γb (N), with fvc = 0.20 (f'c / γc)^⅓ ≤ 0.72 in N/mm².

    `strength` is f'c (Pa). `decompression_ratio` is M0 / Md: the moment that cancels the axial
    stress at the tension face over the design moment, negative under axial tension.
    """
    design = checks.positive("strength", strength) / checks.positive(
        "material_factor", material_factor
    )
    stress = np.minimum(0.20 * np.cbrt(design / _MPA), 0.72) * _MPA
    area = section.width * section.effective_depth
    size = min(section.effective_depth**-0.25, 1.5)
    steel = min(np.cbrt(100 * section.tension_steel_area / area), 1.5)
    ratio = float(checks.finite("decompression_ratio", decompression_ratio))
    axial = min(1 + ratio, 2) if ratio >= 0 else max(1 + 2 * ratio, 0)
    return size * steel * axial * stress * area / checks.positive("member_factor", member_factor)


def tie_shear(
    section: ShearSection,
    yield_strength: ArrayLike,
    member_factor: float = 1.0,
    yield_limit: float | None = 400 * _MPA,
) -> Floats:
    """Vs = Aw fwy z / (s γb) (N), with z = d / 1.15, for ties square to the member's axis.

    The specification counts no more than `yield_limit` of `yield_strength` (Pa); None lifts that.
    """
    stress = checks.positive("yield_strength", yield_strength)
    if yield_limit is not None:
        stress = np.minimum(stress, checks.positive("yield_limit", yield_limit))
    sets_crossed = section.effective_depth / 1.15 / section.tie_spacing
    factor = checks.positive("member_factor", member_factor)
    return section.tie_area * stress * sets_crossed / factor

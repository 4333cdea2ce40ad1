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
    """The part of a member that carries shear.

    Attributes
    ----------
    width : float
        Of the web (m).
    effective_depth : float
        From the compression face to the tension bars' centroid (m).
    tension_steel_area : float
        Of the tension bars (m²).
    tie_area : float
        Of all the legs in one set of ties (m²). It may be zero.
    tie_spacing : float
        Between sets of ties (m).
    """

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
    """Find the shear that the concrete carries, by the JSCE Standard Specification.

    Vc = βd βp βn fvc bw d / γb, with fvc = 0.20 (f'c / γc)^⅓ ≤ 0.72 in N/mm².

    Parameters
    ----------
    section : ShearSection
        The member.
    strength : array_like
        The concrete's f'c (Pa).
    decompression_ratio : float
        M0 / Md: the moment that cancels the axial stress at the tension face, over the design
        moment. It is negative under axial tension.
    material_factor, member_factor : float
        γc and γb. The default of 1 gives the unfactored capacity.

    Returns
    -------
    ndarray
        Vc (N), in the shape of `strength`.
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
    """Find the shear that ties square to the member carry, by the JSCE Standard Specification.

    Vs = Aw fwy z / (s γb), with z = d / 1.15.

    Parameters
    ----------
    section : ShearSection
        The member.
    yield_strength : array_like
        The ties' fwy (Pa).
    member_factor : float
        γb.
    yield_limit : float or None
        The most of `yield_strength` (Pa) that counts. None lifts the specification's limit.

    Returns
    -------
    ndarray
        Vs (N), in the shape of `yield_strength`.
    """
    stress = checks.positive("yield_strength", yield_strength)
    if yield_limit is not None:
        stress = np.minimum(stress, checks.positive("yield_limit", yield_limit))
    sets_crossed = section.effective_depth / 1.15 / section.tie_spacing
    factor = checks.positive("member_factor", member_factor)
    return section.tie_area * stress * sets_crossed / factor

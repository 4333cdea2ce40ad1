"""Load and displacement of a uniform cantilever pier with a plastic hinge (JRA 1996)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.concrete.flexure import Flexure, analyse_section
from seisrel_core.concrete.section import Section
from seisrel_core.jra1996 import MotionType
from seisrel_core.messages import Message
from seisrel_core.units import GRAVITY


@dataclass(frozen=True)
class PierCapacity:
    """The elastoplastic load-displacement curve at the height of the load, in N and m."""

    yield_force: Floats
    yield_displacement: Floats
    ultimate_displacement: Floats

    @property
    def ductility(self) -> Floats:
        return self.ultimate_displacement / self.yield_displacement

    @property
    def stiffness(self) -> Floats:
        return self.yield_force / self.yield_displacement

    def allowable_ductility(self, safety_factor: ArrayLike) -> Floats:
        """μa = 1 + (δu − δy) / (SF δy) (Adachi & Unjoh, eq. 3)."""
        return 1 + (self.ductility - 1) / checks.positive("safety_factor", safety_factor)

    def period(self, weight: ArrayLike) -> Floats:
        """The natural period (s) at the yield stiffness, with this weight (N) on top."""
        return 2 * np.pi * np.sqrt(checks.positive("weight", weight) / GRAVITY / self.stiffness)


def hinge_length(height: ArrayLike, depth: ArrayLike) -> Floats:
    """Lp = 0.2 h − 0.1 D, kept between 0.1 D and 0.5 D (m)."""
    height, depth = checks.positive("height", height), checks.positive("depth", depth)
    if np.any(height < 0.1 * depth):
        raise ValueError("height is less than the plastic hinge, a tenth of the section's depth")
    return np.clip(0.2 * height - 0.1 * depth, 0.1 * depth, 0.5 * depth)


def pier_capacity(
    section: Section,
    height: ArrayLike,
    motion_type: MotionType = "II",
    *,
    flexure: Flexure | None = None,
    uncracked_top: bool = False,
) -> PierCapacity:
    """Find the elastoplastic load-displacement curve of a uniform cantilever, by JRA 1996.

    Py = Mu / h, δy = φy h² / 3 and δu = δy + (φu − φy) Lp (h − Lp/2).

    Parameters
    ----------
    section : Section
        Its numbers may be arrays of samples.
    height : array_like
        From the base to the lateral load (m). It broadcasts against the samples.
    motion_type : {"I", "II"}
        Plate-boundary or inland motion, which sets the concrete's ultimate strain.
    flexure : Flexure, optional
        The result of `analyse_section`, if you have it already.
    uncracked_top : bool
        Integrate the curvature through the cracking point, as the code does, in place of taking
        the yield stiffness over the whole height.

    Returns
    -------
    PierCapacity
        ``yield_force`` (N), ``yield_displacement`` and ``ultimate_displacement`` (m), in the
        broadcast shape.
    """
    height = checks.positive("height", height)
    hinge = hinge_length(height, section.depth)
    flexure = flexure or analyse_section(section, motion_type)
    plastic = plastic_curvature(flexure)
    shape_factor = _cracked_shape_factor(flexure) if uncracked_top else 1 / 3
    yielding = shape_factor * flexure.yield_curvature * height**2
    ultimate = yielding + plastic * hinge * (height - hinge / 2)
    return PierCapacity(flexure.ultimate_moment / height, yielding, ultimate)


def plastic_curvature(flexure: Flexure) -> Floats:
    """φu − φy (1/m), which a hinge needs to be positive."""
    plastic = flexure.ultimate_curvature - flexure.yield_curvature
    if np.any(plastic <= 0):
        raise ValueError(
            Message(
                "the section has no ductility: under this axial load its ultimate curvature is "
                "below its yield curvature"
            )
        )
    return plastic


def _cracked_shape_factor(flexure: Flexure) -> Floats:
    """∫φ y dy / (φy0 h²), with curvature linear in moment on each side of cracking."""
    # With very few bars, only the base cracks before they yield.
    uncracked = np.minimum(flexure.cracking_moment / flexure.first_yield_moment, 1)
    kink = (
        uncracked * flexure.yield_stiffness * flexure.cracking_curvature / flexure.cracking_moment
    )
    cracked_part = (1 - uncracked) * (kink * (2 * uncracked + 1) + uncracked + 2) / 6
    return kink * uncracked**2 / 3 + cracked_part

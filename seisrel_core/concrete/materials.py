"""The confined-concrete law of the 1996 JRA specifications."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import jra1996
from seisrel_core.checks import Floats
from seisrel_core.concrete.scalars import anywhere, positive

# How well ties raise the peak stress (α) and the strain at the peak (β).
_SHAPE_FACTORS = {"circle": (1.0, 1.0), "rectangle": (0.2, 0.4)}
# The share of the peak stress that is lost at the ultimate strain.
_ULTIMATE_DROP = {"I": 0.0, "II": 0.2}


@dataclass(frozen=True)
class ConfinedConcrete:
    """σ = Ec ε [1 − (ε/εcc)^(n−1)/n] up to the peak, then σcc − Edes (ε − εcc). Stresses in Pa."""

    modulus: Floats
    peak_stress: Floats
    peak_strain: Floats
    falling_slope: Floats
    ultimate_strain: Floats


def confined_concrete(
    shape: str,
    strength: ArrayLike,
    modulus: ArrayLike,
    tie_ratio: ArrayLike,
    tie_strength: ArrayLike,
    motion_type: jra1996.MotionType = "II",
) -> ConfinedConcrete:
    """The law's constants. A volumetric tie ratio over 1.8% counts as 1.8%, as in the code."""
    alpha, beta = jra1996.look_up("shape", shape, _SHAPE_FACTORS)
    drop = jra1996.look_up("motion_type", motion_type, _ULTIMATE_DROP)
    strength = positive("concrete_strength", strength)
    modulus = positive("concrete_modulus", modulus)
    counted_ratio = np.minimum(positive("tie_ratio", tie_ratio), jra1996.MAX_TIE_RATIO)
    confinement = counted_ratio * positive("tie_strength", tie_strength)

    peak_stress = strength + 3.8 * alpha * confinement
    peak_strain = 0.002 + 0.033 * beta * confinement / strength
    falling_slope = 11.2 * strength**2 / confinement
    if anywhere(modulus * peak_strain <= peak_stress):
        raise ValueError(
            "concrete_modulus is too low for concrete_strength: "
            "it must exceed the secant modulus at the peak stress"
        )
    ultimate_strain = peak_strain + drop * peak_stress / falling_slope
    return ConfinedConcrete(modulus, peak_stress, peak_strain, falling_slope, ultimate_strain)


def cracking_stress(strength: ArrayLike) -> Floats:
    """Flexural tensile strength (Pa): 0.23 σck^⅔, with σck in MPa."""
    return 0.23e6 * (positive("concrete_strength", strength) / 1e6) ** (2 / 3)

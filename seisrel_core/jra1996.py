"""Coefficients of the 1996 JRA Specifications for Highway Bridges, Part V (seismic design).

docs/jra1996.md says which formulas are confirmed in a secondary source and which are recalled.
"""

from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.units import SI_FACTORS

MotionType = Literal["I", "II"]
GroundType = Literal["I", "II", "III"]
BridgeClass = Literal["A", "B"]

MAX_TIE_RATIO = 0.018
RESIDUAL_FACTOR = 0.6  # cR
RESIDUAL_DRIFT = 0.01

_SAFETY_FACTORS = {"A": {"I": 2.4, "II": 1.2}, "B": {"I": 3.0, "II": 1.5}}

# Rising coefficient, its floor, plateau, falling coefficient.
_SPECTRA = {
    "I": {
        "I": (0.0, 0.7, 0.7, 0.876),
        "II": (1.51, 0.7, 0.85, 1.16),
        "III": (1.51, 0.7, 1.0, 1.59),
    },
    "II": {
        "I": (4.46, 0.0, 2.0, 1.24),
        "II": (3.22, 0.0, 1.75, 2.23),
        "III": (2.38, 0.0, 1.5, 2.57),
    },
}
_RISING_EXPONENTS = {"I": 1 / 3, "II": 2 / 3}
_LOWEST_COEFFICIENTS = {"I": 0.3, "II": 0.6}
_CYCLIC_SHEAR_FACTORS = {"I": 0.6, "II": 0.8}

# The 1996 edition is in kgf/cm². The outer rows extend its end segments, for sampled strengths.
_STRENGTHS = np.array([0, 210, 240, 270, 300, 400, 500, 600, 2000]) * SI_FACTORS["kgf/cm2"]
_MODULI = np.array([1.3, 2.35, 2.5, 2.65, 2.8, 3.1, 3.3, 3.5, 6.3]) * 1e5 * SI_FACTORS["kgf/cm2"]

_Entry = TypeVar("_Entry")


def look_up(name: str, key: str, table: dict[str, _Entry]) -> _Entry:
    """A table's entry, or an error that lists the valid keys."""
    if not isinstance(key, str) or key not in table:
        raise ValueError(f"{name} must be one of {', '.join(table)}, got {key!r}")
    return table[key]


def concrete_modulus(strength: ArrayLike) -> Floats:
    """Young's modulus (Pa) of concrete, interpolated in the code's table at a strength (Pa)."""
    strength = checks.within("concrete strength (Pa)", strength, 1e6, _STRENGTHS[-1])
    return np.asarray(np.interp(strength, _STRENGTHS, _MODULI))


def safety_factor(bridge_class: BridgeClass, motion_type: MotionType) -> float:
    """The factor that divides the plastic displacement capacity."""
    by_motion = look_up("bridge_class", bridge_class, _SAFETY_FACTORS)
    return look_up("motion_type", motion_type, by_motion)


def standard_coefficient(
    period: ArrayLike, ground_type: GroundType, motion_type: MotionType = "II"
) -> Floats:
    """khc0, the elastic lateral force coefficient of the ductility design method; period in s."""
    period = checks.positive("period", period)
    by_ground = look_up("motion_type", motion_type, _SPECTRA)
    rising, floor, plateau, falling = look_up("ground_type", ground_type, by_ground)
    exponent = _RISING_EXPONENTS[motion_type]
    short = np.clip(rising * period**exponent, floor, plateau)
    return np.minimum(short, falling * period ** (-2 * exponent))


def plateau_coefficient(ground_type: GroundType, motion_type: MotionType = "II") -> float:
    """The largest khc0 on this ground."""
    by_ground = look_up("motion_type", motion_type, _SPECTRA)
    _rising, _floor, plateau, _falling = look_up("ground_type", ground_type, by_ground)
    return plateau


def design_coefficient(
    period: ArrayLike, ground_type: GroundType, motion_type: MotionType, zone_factor: float
) -> Floats:
    """khc = cz khc0, and at least 0.3 for Type I or 0.6 for Type II."""
    standard = standard_coefficient(period, ground_type, motion_type)
    zoned = checks.positive("zone_factor", zone_factor) * standard
    return np.maximum(zoned, _LOWEST_COEFFICIENTS[motion_type])


def cyclic_shear_factor(motion_type: MotionType) -> float:
    """cc, the share of the concrete's shear capacity that is left in a yielded hinge."""
    return look_up("motion_type", motion_type, _CYCLIC_SHEAR_FACTORS)


def shear_stress(strength: ArrayLike, effective_depth: float, tension_ratio: float) -> Floats:
    """ce cpt τc (Pa), for a concrete strength (Pa), a depth (m) and a ratio of tension bars.

    Below the tables' first strength and ratio it falls as their cube roots; above, it is held.
    """
    megapascals = checks.positive("concrete strength", strength) / 1e6
    depth = checks.positive("effective_depth", effective_depth)
    percent = 100 * checks.positive("tension_ratio", tension_ratio)
    basic = np.interp(megapascals, [21, 24, 27, 30, 40], [0.33, 0.35, 0.36, 0.37, 0.41])
    size = np.interp(depth, [1, 3, 5, 10], [1.0, 0.7, 0.6, 0.5])
    bars = np.interp(percent, [0.2, 0.3, 0.5, 1.0], [0.9, 1.0, 1.2, 1.5])
    below_tables = np.cbrt(np.minimum(megapascals / 21, 1) * np.minimum(percent / 0.2, 1))
    return 1e6 * basic * size * bars * below_tables

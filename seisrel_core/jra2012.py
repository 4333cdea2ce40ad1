"""The Level 2 demand of the 2012 JRA specifications, which the 2017 edition kept.

Only the demand: the later editions' capacity rules could not be confirmed. docs/jra1996.md gives
each number's standing.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks, jra1996
from seisrel_core.checks import Floats
from seisrel_core.jra1996 import GroundType, MotionType, look_up
from seisrel_core.units import GAL

Region = Literal["A1", "A2", "B1", "B2", "C"]

_REGIONAL_FACTORS = {
    "A1": {"I": 1.2, "II": 1.0},
    "A2": {"I": 1.0, "II": 1.0},
    "B1": {"I": 1.2, "II": 0.85},
    "B2": {"I": 1.0, "II": 0.85},
    "C": {"I": 0.8, "II": 0.7},
}
# Each is a rising coefficient, a plateau and a falling coefficient.
_TYPE_I_COEFFICIENTS = {"I": (2.58, 1.4, 0.996), "II": (2.15, 1.3, 1.21), "III": (1.72, 1.2, 1.5)}
_SPECTRA_GAL = {
    "I": {"I": (2579, 1400, 840), "II": (2153, 1300, 1170), "III": (1719, 1200, 1680)},
    "II": {"I": (4463, 2000, 1104), "II": (3224, 1750, 2371), "III": (2381, 1500, 2948)},
}
_SPECTRUM_EXPONENTS = {"I": (1 / 3, -1.0), "II": (2 / 3, -5 / 3)}


def regional_factor(region: Region, motion_type: MotionType) -> float:
    """cIz or cIIz."""
    return look_up("motion_type", motion_type, look_up("region", region, _REGIONAL_FACTORS))


def standard_coefficient(
    period: ArrayLike, ground_type: GroundType, motion_type: MotionType
) -> Floats:
    """khc0 at a period (s). Type II's is that of 1996."""
    if motion_type != "I":
        return jra1996.standard_coefficient(period, ground_type, motion_type)
    branches = look_up("ground_type", ground_type, _TYPE_I_COEFFICIENTS)
    return _lowest_branch(period, branches, (1 / 3, -2 / 3))


def design_coefficient(
    period: ArrayLike, ground_type: GroundType, motion_type: MotionType, region: Region
) -> Floats:
    """khc, the regional factor times khc0."""
    standard = standard_coefficient(period, ground_type, motion_type)
    return regional_factor(region, motion_type) * standard


def standard_spectrum(
    period: ArrayLike, ground_type: GroundType, motion_type: MotionType
) -> Floats:
    """The acceleration response spectrum (m/s²) at 5% damping, before the regional factor.

    Past the plateau it falls faster than khc0, which allows for long periods' lower damping.
    """
    by_ground = look_up("motion_type", motion_type, _SPECTRA_GAL)
    branches = look_up("ground_type", ground_type, by_ground)
    return GAL * _lowest_branch(period, branches, _SPECTRUM_EXPONENTS[motion_type])


def _lowest_branch(
    period: ArrayLike, branches: tuple[float, float, float], exponents: tuple[float, float]
) -> Floats:
    period = checks.positive("period", period)
    (rising, plateau, falling), (up, down) = branches, exponents
    return np.minimum(np.minimum(rising * period**up, plateau), falling * period**down)

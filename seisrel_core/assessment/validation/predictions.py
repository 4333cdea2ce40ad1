"""What each capacity model says of one specimen."""

from collections.abc import Callable
from math import exp
from statistics import NormalDist
from typing import NamedTuple

from seisrel_core import jra1996
from seisrel_core.assessment.pier_file.schema import DISPLACEMENT_ERRORS
from seisrel_core.assessment.validation.specimens import Specimen
from seisrel_core.concrete.best_estimate import (
    FAILURE_MODES,
    BestEstimate,
    calibrated_capacity,
)
from seisrel_core.concrete.best_estimate.mechanics import (
    TENSILE_RATIO,
    ColumnMechanics,
    column_mechanics,
)
from seisrel_core.concrete.design_check import shear_capacity
from seisrel_core.concrete.pier import pier_capacity

BAND_DEVIATIONS = NormalDist().inv_cdf(0.95)


class Prediction(NamedTuple):
    """In N and m. `low` and `high` bound the ultimate displacement with 90% probability."""

    force: float
    yielding: float
    ultimate: float
    low: float
    high: float
    shear: float
    mode: str


def by_code(specimen: Specimen, motion_type: jra1996.MotionType) -> Prediction:
    """Pu, δy, δu and Ps0 of JRA 1996. The band is the error that `seisrel pier` assumes."""
    pier, section = specimen.pier, specimen.pier.section
    if not pier.tie_area:
        raise ValueError("the code's concrete law needs ties")
    capacity = pier_capacity(section, pier.height, motion_type, uncracked_top=True)
    concrete, ties = shear_capacity(pier, section.concrete_strength, section.tie_strength)
    force, ultimate = float(capacity.yield_force), float(capacity.ultimate_displacement)
    initial = float(concrete + ties)
    degraded = float(jra1996.cyclic_shear_factor(motion_type) * concrete + ties)
    error = DISPLACEMENT_ERRORS[motion_type]
    low = ultimate * error.mean * (1 - BAND_DEVIATIONS * error.cov)
    high = ultimate * error.mean * (1 + BAND_DEVIATIONS * error.cov)
    mode = "flexure"
    if force > initial:
        mode = "shear"
    elif force > degraded:
        mode = "flexure-shear"
    return Prediction(force, float(capacity.yield_displacement), ultimate, low, high, initial, mode)


def by_best_estimate(specimen: Specimen, motion_type: jra1996.MotionType) -> Prediction:
    """It is the same for both types of motion."""
    capacity = calibrated_capacity(specimen_mechanics(specimen))
    return best_estimate_prediction(capacity, float(capacity.log_deviations.ultimate_displacement))


def specimen_mechanics(specimen: Specimen) -> ColumnMechanics:
    pier, tensile_ratio = specimen.pier, specimen.tensile_ratio or TENSILE_RATIO
    return column_mechanics(
        pier.section, pier.height, pier.tie_area, pier.tie_spacing, tensile_ratio
    )


def best_estimate_prediction(capacity: BestEstimate, log_deviation: float) -> Prediction:
    ultimate, spread = float(capacity.ultimate_displacement), exp(BAND_DEVIATIONS * log_deviation)
    return Prediction(
        float(capacity.yield_force),
        float(capacity.yield_displacement),
        ultimate,
        ultimate / spread,
        ultimate * spread,
        float(capacity.initial_shear_strength),
        FAILURE_MODES[int(capacity.mode)],
    )


MODELS: dict[str, Callable[[Specimen, jra1996.MotionType], Prediction]] = {
    "code": by_code,
    "best-estimate": by_best_estimate,
}

"""The capacity that a cantilever column is likely to have: published mechanics, fitted to tests.

docs/validation.md gives the model, how well it does, and its limits. `tools/calibrate_capacity.py`
reproduces `CALIBRATION`, `MODEL_ERRORS` and `TESTED_RANGES`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.concrete.best_estimate.mechanics import (
    TENSILE_RATIO,
    ColumnMechanics,
    broadcast_together,
    column_mechanics,
)
from seisrel_core.concrete.pier import PierCapacity
from seisrel_core.concrete.section import Section, Values

FAILURE_MODES = ("flexure", "flexure-shear", "shear")

# Sezen & Moehle: the shear strength falls between these two ductilities.
_SHEAR_FALLS_FROM, _SHEAR_FALLS_TO = 2.0, 6.0
# Cover and spacing cost drift only between these ratios, so that nothing is extrapolated.
_THIN_COVER, _THICK_COVER = 0.06, 0.25
_CLOSE_TIES, _WIDE_TIES = 4.0, 16.0


class Calibration(NamedTuple):
    """The fitted constants."""

    strength: float  # The peak force over the nominal one.
    stiffness: float  # The secant stiffness over that of the formula.
    drift: float  # The ultimate drift over that at bar buckling, with thin cover and close ties.
    cover: float  # How fast it falls with cover over depth.
    spacing: float  # The power of the ties' spacing by which it falls.
    shear: float  # The shear strength over that of the formula.
    residual_shear: float  # The share of it that is left at a ductility of 6.
    shear_ductility: float  # The ductility at failure when shear and flexural strengths are equal.


class ModelFactors(NamedTuple):
    """One number, or one array of samples, for each of the model's four errors."""

    strength: Values = 1.0
    stiffness: Values = 1.0
    ultimate_displacement: Values = 1.0
    shear: Values = 1.0


CALIBRATION = Calibration(
    strength=1.13,
    stiffness=0.95,
    drift=1.22,
    cover=1.87,
    spacing=0.46,
    shear=1.3,
    residual_shear=0.48,
    shear_ductility=3.93,
)

# Standard deviations of ln(measured / calculated), whose median is 1. The tests' own material
# strengths were measured, so these leave out the scatter of materials: sample that as well.
MODEL_ERRORS = ModelFactors(strength=0.08, stiffness=0.39, ultimate_displacement=0.36, shear=0.21)

_NO_ERRORS = ModelFactors()


@dataclass(frozen=True)
class BestEstimate(PierCapacity):
    """An elastoplastic curve and how it ends, in N and m, one value for each sample.

    `yield_force` is the flexural strength, as the base moment over the height, so P-Δ is still to
    come off it. At `ultimate_displacement` a fifth of the strength is lost, in whichever `mode`.
    """

    buckling_displacement: Floats  # The ultimate displacement if shear did not fail.
    initial_shear_strength: Floats
    residual_shear_strength: Floats
    mode: NDArray[np.int64]  # An index into FAILURE_MODES.

    @property
    def peak_force(self) -> Floats:
        return np.minimum(self.yield_force, self.initial_shear_strength)

    def shear_strength(self, ductility: ArrayLike) -> Floats:
        """The shear strength (N) after cycles to this multiple of the yield displacement."""
        ductility = checks.at_least("ductility", ductility, 0)
        return _degraded(self.initial_shear_strength, self.residual_shear_strength, ductility)

    @property
    def shear_onset_displacement(self) -> Floats:
        """Where the force meets the shear strength, at the latest the ultimate displacement;
        infinite in a flexural failure. Take this as failure to count on nothing past the peak."""
        initial, force = self.initial_shear_strength, self.yield_force
        fallen = (initial - force) / (initial - self.residual_shear_strength)
        after_yield = _SHEAR_FALLS_FROM + fallen * (_SHEAR_FALLS_TO - _SHEAR_FALLS_FROM)
        onset = np.where(force > initial, initial / force, after_yield) * self.yield_displacement
        return np.where(self.mode == 0, np.inf, np.minimum(onset, self.ultimate_displacement))


def best_estimate_capacity(
    section: Section,
    height: ArrayLike,
    tie_area: ArrayLike,
    tie_spacing: ArrayLike,
    *,
    errors: ModelFactors = _NO_ERRORS,
    tensile_ratio: ArrayLike = TENSILE_RATIO,
) -> BestEstimate:
    """The median capacity, or with `errors` that of each trial. Every argument broadcasts.

    Give the strengths that the materials have, not those specified. `tie_area` (m²) is that of all
    the legs of one set along the loading, and may be zero. `tensile_ratio` is the bars' fu / fy.
    `errors` are factors, such as exp(σ z) with σ from `MODEL_ERRORS`.
    """
    mechanics = column_mechanics(section, height, tie_area, tie_spacing, tensile_ratio)
    return calibrated_capacity(mechanics, CALIBRATION, errors)


def calibrated_capacity(
    mechanics: ColumnMechanics,
    calibration: Calibration = CALIBRATION,
    errors: ModelFactors = _NO_ERRORS,
) -> BestEstimate:
    """The second half of `best_estimate_capacity`, to try other constants or errors cheaply."""
    strength_error = checks.positive("the error of strength", errors.strength)
    stiffness_error = checks.positive("the error of stiffness", errors.stiffness)
    ultimate_error = checks.positive(
        "the error of ultimate_displacement", errors.ultimate_displacement
    )
    shear_error = checks.positive("the error of shear", errors.shear)
    stiffness = calibration.stiffness * mechanics.stiffness
    shear = calibration.shear * mechanics.shear_strength
    cover = np.clip(mechanics.cover_ratio, _THIN_COVER, _THICK_COVER) - _THIN_COVER
    spacing = np.clip(mechanics.spacing_ratio, _CLOSE_TIES, _WIDE_TIES) / _CLOSE_TIES
    detailing = (
        calibration.drift * np.exp(-calibration.cover * cover) * spacing**-calibration.spacing
    )
    in_flexure = ultimate_error * detailing * mechanics.buckling_displacement
    # Its scatter was measured about the median shear and stiffness, so their errors stay out.
    in_shear = ultimate_error * np.minimum(
        calibration.shear_ductility * shear / stiffness, mechanics.shear_failure_displacement
    )

    force = strength_error * calibration.strength * mechanics.nominal_force
    yielding = force / (stiffness_error * stiffness)
    initial = shear_error * shear
    residual = calibration.residual_shear * initial
    in_flexure = np.maximum(in_flexure, yielding)
    last = _degraded(initial, residual, in_flexure / yielding)
    mode = (force > last).astype(np.int64) + (force > initial)
    # The tests show no cliff between the modes: shear takes over as its margin is used up.
    share = np.clip((force - last) / np.maximum(initial - last, 1e-9 * initial), 0, 1)
    ultimate = in_flexure * np.minimum(in_shear / in_flexure, 1) ** share
    ultimate = np.maximum(ultimate, yielding * np.minimum(initial / force, 1))
    values = {
        "yield_force": force,
        "yield_displacement": yielding,
        "ultimate_displacement": ultimate,
        "buckling_displacement": in_flexure,
        "initial_shear_strength": initial,
        "residual_shear_strength": residual,
        "mode": mode,
    }
    return BestEstimate(**broadcast_together(values))


def _degraded(initial: Floats, residual: Floats, ductility: Floats) -> Floats:
    fallen = np.clip((ductility - _SHEAR_FALLS_FROM) / (_SHEAR_FALLS_TO - _SHEAR_FALLS_FROM), 0, 1)
    return initial - fallen * (initial - residual)

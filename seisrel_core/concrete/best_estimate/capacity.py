"""The capacity that a cantilever column is likely to have: published mechanics, fitted to tests.

The mode is shear if the flexural strength exceeds the shear strength, flexure-shear if it exceeds
what is left of that when the bars buckle, and otherwise flexure. In flexure-shear, the ultimate
displacement moves geometrically from that of buckling to that of shear between those two limits.

docs/validation.md says how well it does. `tools/calibrate_capacity.py` reproduces `CALIBRATION`,
`MODEL_ERRORS`, `WIDE_ULTIMATE_ERROR` and `TESTED_RANGES`.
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
# Thick cover and few ties cost drift only between these ratios, so that nothing is extrapolated.
_THIN_COVER, _THICK_COVER = 0.06, 0.25
_FEWEST_TIES, _AMPLE_TIES = 0.0005, 0.003
# Only two tests are deeper than this (m). Past it, an assumed error joins those that were
# measured: this much σ for each unit of ln(depth).
_TESTED_DEPTH, _SIZE_ERROR = 0.92, 0.2


class Calibration(NamedTuple):
    """The fitted constants."""

    strength: float  # The peak force over the nominal one.
    stiffness: float  # The secant stiffness over that of the formula.
    drift: float  # The ultimate drift over that at bar buckling, with thin cover and ample ties.
    cover: float  # How fast it falls with cover over depth.
    spacing: float  # The power by which any failure's drift falls as ties are spaced past ample.
    shear: float  # The shear strength over that of the formula.
    residual_shear: float  # The share of it that is left at a ductility of 6.
    shear_ductility: float  # The ductility at failure when shear and flexural strengths are equal.


class ModelFactors(NamedTuple):
    """One number, or one array of samples, for each of the best estimate's four errors.

    They are factors when passed as `errors`, and standard deviations of the factors' logarithms
    in `MODEL_ERRORS` and `BestEstimate.log_deviations`. None has a unit.

    Attributes
    ----------
    strength : float or ndarray
        Of the flexural strength.
    stiffness : float or ndarray
        Of the secant stiffness at yield.
    ultimate_displacement : float or ndarray
        Of the ultimate displacement, in any mode of failure.
    shear : float or ndarray
        Of the shear strength, before and after yielding.
    """

    strength: Values = 1.0
    stiffness: Values = 1.0
    ultimate_displacement: Values = 1.0
    shear: Values = 1.0


CALIBRATION = Calibration(
    strength=1.14,
    stiffness=0.89,
    drift=1.3,
    cover=3.34,
    spacing=0.27,
    shear=1.31,
    residual_shear=0.56,
    shear_ductility=6.26,
)

#: Standard deviations of ln(measured / calculated), for a column like a pier that fails in flexure
#: and is no larger than the tests. `BestEstimate.log_deviations` gives those of any other. The
#: tests' material strengths were measured, so sample the scatter of materials as well.
MODEL_ERRORS = ModelFactors(strength=0.1, stiffness=0.37, ultimate_displacement=0.36, shear=0.28)
# That of the ultimate displacement in shear, or of a column unlike a pier.
WIDE_ULTIMATE_ERROR = 0.5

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
    # How far (0 to 1) shear or an unusual column moves its error to `WIDE_ULTIMATE_ERROR`.
    widening: Floats | float = 0.0
    size_error: Floats | float = 0.0

    @property
    def log_deviations(self) -> ModelFactors:
        """`MODEL_ERRORS`, widened for this column's mode of failure, kind and size."""
        narrow = MODEL_ERRORS.ultimate_displacement
        as_tested = narrow + self.widening * (WIDE_ULTIMATE_ERROR - narrow)
        return MODEL_ERRORS._replace(
            ultimate_displacement=np.hypot(as_tested, self.size_error),
            shear=np.hypot(MODEL_ERRORS.shear, self.size_error),
        )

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
    """Estimate the strength, displacements and mode of failure that a cantilever is likely to have.

    The result is the median capacity, or with `errors` that of each trial. Every argument
    broadcasts against the section's samples.

    Parameters
    ----------
    section : Section
        With the strengths that the materials have, not those specified.
    height : array_like
        From the base to the lateral load (m).
    tie_area : array_like
        Of all the legs of one set of ties along the loading (m²). It may be zero.
    tie_spacing : array_like
        Between sets of ties (m).
    errors : ModelFactors, optional
        Factors such as exp(σ z), with σ from the median capacity's ``log_deviations``.
    tensile_ratio : array_like, optional
        The bars' tensile strength over their yield strength.

    Returns
    -------
    BestEstimate
        Forces (N) and displacements (m) in the broadcast shape, and ``mode`` as an index into
        ``FAILURE_MODES``.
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
    shear = np.minimum(calibration.shear * mechanics.shear_strength, mechanics.crushing_shear)
    cover = np.clip(mechanics.cover_ratio, _THIN_COVER, _THICK_COVER) - _THIN_COVER
    spacing = _AMPLE_TIES / np.clip(mechanics.tie_ratio, _FEWEST_TIES, _AMPLE_TIES)
    either_mode = ultimate_error * spacing**-calibration.spacing
    detailing = calibration.drift * np.exp(-calibration.cover * cover)
    in_flexure = either_mode * detailing * mechanics.buckling_displacement
    # Its scatter was measured about the median shear and stiffness, so their errors stay out.
    in_shear = either_mode * np.minimum(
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
        "widening": np.maximum(share, mechanics.unlikeness),
        "size_error": _SIZE_ERROR * np.log(np.maximum(mechanics.depth / _TESTED_DEPTH, 1)),
    }
    return BestEstimate(**broadcast_together(values))


def _degraded(initial: Floats, residual: Floats, ductility: Floats) -> Floats:
    fallen = np.clip((ductility - _SHEAR_FALLS_FROM) / (_SHEAR_FALLS_TO - _SHEAR_FALLS_FROM), 0, 1)
    return initial - fallen * (initial - residual)

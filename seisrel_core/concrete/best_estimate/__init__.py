"""The capacity that a column is likely to have: published mechanics, fitted to tests."""

from seisrel_core.concrete.best_estimate.capacity import (
    CALIBRATION,
    FAILURE_MODES,
    MODEL_ERRORS,
    WIDE_ULTIMATE_ERROR,
    BestEstimate,
    Calibration,
    ModelFactors,
    best_estimate_capacity,
    calibrated_capacity,
)

__all__ = [
    "CALIBRATION",
    "FAILURE_MODES",
    "MODEL_ERRORS",
    "WIDE_ULTIMATE_ERROR",
    "BestEstimate",
    "Calibration",
    "ModelFactors",
    "best_estimate_capacity",
    "calibrated_capacity",
]

"""The random factors of each trial: the scatter of materials, and the capacity model's errors."""

from functools import lru_cache
from math import exp, expm1, log1p, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from seisrel_core.assessment.pier_file.schema import (
    DISPLACEMENT_ERRORS,
    MODEL_ERROR_KEYS,
    Factor,
    PierFile,
)
from seisrel_core.checks import Floats
from seisrel_core.concrete.bars import Values
from seisrel_core.concrete.best_estimate import MODEL_ERRORS
from seisrel_core.reliability.sampling import choices, uniform_trials

Factors = dict[str, Floats]

# Each key keeps its Sobol dimension, so that a stored file keeps its results.
_FIRST_KEYS = (
    "ultimate_displacement",
    "concrete_strength",
    "steel_yield",
    "steel_area",
    "steel_modulus",
    "axial_load",
    "dimensions",
    "shear_capacity",
)
_LATER_KEYS = ("stiffness", "flexural_strength")
_FEWEST_TRIALS_A_RECORD = 8  # Sobol points then reach every record.
# A normal factor with a large CoV can go negative in a rare trial.
_LOWEST_FACTOR = 0.1
_EXACT = Factor(mean=1.0, cov=0.0)


class Draws(NamedTuple):
    """For each trial: the index of its record, and its factor for each key of [scatter]."""

    record: NDArray[np.intp]
    factors: Factors


def factors_used(file: PierFile) -> dict[str, Factor]:
    """Every key of [scatter]: as given, or else the default of the file's capacity model."""
    if file.analysis.capacity == "code":
        defaults = dict.fromkeys(MODEL_ERROR_KEYS, _EXACT)
        defaults["ultimate_displacement"] = DISPLACEMENT_ERRORS[file.analysis.motion_type]
    else:
        defaults = {
            "flexural_strength": _about_one(MODEL_ERRORS.strength),
            "stiffness": _about_one(MODEL_ERRORS.stiffness),
            "ultimate_displacement": _about_one(MODEL_ERRORS.ultimate_displacement),
            "shear_capacity": _about_one(MODEL_ERRORS.shear),
        }
    return dict(file.scatter) | defaults | given_errors(file)


def _about_one(log_deviation: Values) -> Factor:
    """A lognormal factor whose median is 1."""
    variance = float(log_deviation) ** 2
    return Factor(mean=exp(variance / 2), cov=sqrt(expm1(variance)), distribution="lognormal")


def given_errors(file: PierFile) -> dict[str, Factor]:
    """The errors of the capacity model that the file itself states."""
    stated = (key for key in MODEL_ERROR_KEYS if key in file.scatter.model_fields_set)
    return {key: factor for key in stated if (factor := getattr(file.scatter, key))}


def with_other_capacity(file: PierFile) -> PierFile:
    """The same pier and materials under the other capacity model, with that model's own errors."""
    other = "best-estimate" if file.analysis.capacity == "code" else "code"
    materials = {key: factor for key, factor in file.scatter if key not in MODEL_ERROR_KEYS}
    analysis = file.analysis.model_copy(update={"capacity": other})
    scatter = type(file.scatter)(**materials)
    return file.model_copy(update={"analysis": analysis, "scatter": scatter})


def draw_trials(file: PierFile, records: int) -> Draws:
    """The draws do not depend on the column, so the cases of a file, and piers with one seed,
    differ by no sampling noise."""
    count = max(file.analysis.trials, _FEWEST_TRIALS_A_RECORD * records)
    which_record, normals = _standard_trials(file.analysis.seed, count)
    factors = {key: _values(factor, normals[key]) for key, factor in factors_used(file).items()}
    return Draws(choices(which_record, records), factors)


@lru_cache(maxsize=2)
def _standard_trials(seed: int, count: int) -> tuple[Floats, Factors]:
    """A uniform value for the record, and a standard normal one for each key."""
    first = 1 + len(_FIRST_KEYS)
    which_record, *uniforms = uniform_trials(np.random.default_rng(seed), first, count)
    later = uniform_trials(np.random.default_rng([seed, 2]), first + len(_LATER_KEYS), count)
    normals = dict(zip(_FIRST_KEYS + _LATER_KEYS, ndtri([*uniforms, *later[first:]]), strict=True))
    # Each stiffness needs time histories of its own, so it takes the three values of the
    # Gauss-Hermite rule: −√3, 0 and √3, in 1/6, 2/3 and 1/6 of the trials.
    normals["stiffness"] = sqrt(3) * (np.digitize(later[first], [1 / 6, 5 / 6]) - 1)
    return which_record, normals


def _values(factor: Factor, normals: Floats) -> Floats:
    if factor.distribution == "normal":
        lowest = min(_LOWEST_FACTOR, factor.mean)
        return np.maximum(factor.mean * (1 + factor.cov * normals), lowest)
    variance = log1p(factor.cov**2)
    return factor.mean * np.exp(sqrt(variance) * normals - variance / 2)

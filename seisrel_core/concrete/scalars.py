"""Checks with a short cut for plain numbers, on which numpy's cost more than a whole analysis."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats


def positive(name: str, value: ArrayLike) -> Floats:
    """As `checks.positive`, but one number stays a numpy scalar."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, float) and 0 < value < math.inf:
        return np.float64(value)
    return checks.positive(name, value)


def not_negative(name: str, value: ArrayLike) -> Floats:
    if isinstance(value, float) and 0 <= value < math.inf:
        return np.float64(value)
    return checks.at_least(name, value, 0)


def anywhere(condition: Any) -> bool:
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)

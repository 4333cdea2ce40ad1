"""Argument checks that name the parameter and the cause."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class ConvergenceError(RuntimeError):
    """An iteration or a search ended without an answer."""


def finite(name: str, value: ArrayLike) -> Floats:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numeric, got {value!r:.60}") from None
    return _require(name, array, np.isfinite(array), "finite")


def positive(name: str, value: ArrayLike) -> Floats:
    array = finite(name, value)
    return _require(name, array, array > 0, "positive")


def at_least(name: str, value: ArrayLike, lowest: float) -> Floats:
    array = finite(name, value)
    return _require(name, array, array >= lowest, f"at least {lowest:g}")


def within(name: str, value: ArrayLike, lowest: float, highest: float) -> Floats:
    array = finite(name, value)
    inside = (array >= lowest) & (array <= highest)
    return _require(name, array, inside, f"between {lowest:g} and {highest:g}")


def fraction(name: str, value: ArrayLike) -> Floats:
    """A ratio in [0, 1), such as damping or hardening."""
    array = finite(name, value)
    return _require(name, array, (array >= 0) & (array < 1), "a ratio from 0 to under 1")


def single(name: str, array: Floats) -> float:
    if array.ndim:
        raise ValueError(f"{name} must be one number, got shape {array.shape}")
    return float(array)


def count(name: str, value: object, lowest: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < lowest:
        raise ValueError(f"{name} must be a whole number of at least {lowest}, got {value!r}")
    return int(value)


def _require(name: str, array: Floats, holds: NDArray[np.bool_], condition: str) -> Floats:
    if not holds.all():
        first = int(np.argmin(holds))
        place = f" at index {first}" if array.size > 1 else ""
        raise ValueError(f"{name} must be {condition}, got {array.flat[first]:g}{place}")
    return array

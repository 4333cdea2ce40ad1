"""The upper tail of a weighted sum of independent random variables.

Each variable is tabulated as x against H = −ln P(X > x), finely enough that H is straight between
nodes. The convolution of two such tables has a closed form with no cancelling terms, so the
relative error is that of the tables however small the probability is.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.jit import kernel

Distribution = Any  # A scipy.stats distribution: frozen, or of the newer kind such as Normal().

_Table = tuple[Floats, Floats]  # x and H

_TOLERANCE = 1e-3  # on H between nodes, and so on the relative error of a probability
_REFINED_TO = 32.0  # H beyond which (P < 1e-14) the table keeps its first, coarse nodes
_LAST_H = 60.0  # probabilities under exp(−60) ≈ 1e-26 come out as zero
_NARROWEST = 1e-12  # of the magnitude of x; a step in H narrower than this is an atom
_FIRST_TAILS = ndtr(-np.arange(-5.0, 10.6, 0.5))
_FIRST_H = -np.log(_FIRST_TAILS)


def sum_exceedance(
    distributions: Sequence[Distribution], coefficients: Sequence[ArrayLike], level: ArrayLike
) -> Floats:
    """P(Σ cᵢXᵢ > level) for independent Xᵢ; each coefficient and the level broadcast together.

    The relative error is under 0.1% a variable down to 1e-13. Coefficients may be negative or
    zero. With discrete variables, keep the level off the values that the sum can take exactly.
    """
    if len(distributions) != len(coefficients):
        raise ValueError(
            f"coefficients must be one for each of {len(distributions)} distributions, "
            f"got {len(coefficients)}"
        )
    arrays = [checks.finite("coefficients", coefficient) for coefficient in coefficients]
    points = np.broadcast(levels := checks.finite("level", level), 0, *arrays)
    if len(distributions) in (1, 2):
        return _short_sum_tails(distributions, [levels, *arrays], points.shape)
    # Levels that share their coefficients share the work.
    tail_for = lru_cache(maxsize=64)(partial(_tail_of_sum, distributions))
    result = [tail_for(*factors)(limit) for limit, _, *factors in points]
    return np.reshape(result, points.shape)


def upper_quantile(distribution: Distribution, probability: ArrayLike) -> Floats:
    """The value exceeded with this probability, for either kind of scipy.stats distribution."""
    return np.asarray(_method(distribution, "isf", "iccdf")(probability), dtype=float)


def _short_sum_tails(
    distributions: Sequence[Distribution], arrays: list[Floats], shape: tuple[int, ...]
) -> Floats:
    """One or two variables need no table of a partial sum, so one compiled call serves."""
    rows = np.zeros((3, *shape))  # the level, then each coefficient
    for row, array in enumerate(arrays):
        rows[row] = array
    tables = [
        (_table(distribution, False), _table(distribution, bool((coefficient < 0).any())))
        for distribution, coefficient in zip(distributions, arrays[1:], strict=True)
    ]
    return _scaled_pair_tails(tables[0], tables[-1], rows.reshape(3, -1)).reshape(shape)


def _tail_of_sum(
    distributions: Sequence[Distribution], *coefficients: float
) -> Callable[[float], float]:
    terms = []
    for distribution, coefficient in zip(distributions, coefficients, strict=True):
        if coefficient:
            x, h = _table(distribution, coefficient < 0)
            terms.append((abs(coefficient) * x, h))
    if not terms:
        return lambda level: float(level < 0)
    if len(terms) == 1:
        return partial(_tail, *terms[0])
    return partial(_pair_tail, *reduce(_add, terms[:-1]), *terms[-1])


@lru_cache(maxsize=512)
def _table(distribution: Distribution, negated: bool) -> _Table:
    # The far quantiles of some distributions overflow or are undefined; those nodes are dropped.
    with np.errstate(all="ignore"):
        if negated:
            nodes = -_method(distribution, "ppf", "icdf")(_FIRST_TAILS)
            return _tabulate(lambda x: distribution.cdf(-x), nodes)
        nodes = upper_quantile(distribution, _FIRST_TAILS)
        return _tabulate(_method(distribution, "sf", "ccdf"), nodes)


def _method(distribution: Distribution, frozen_name: str, newer_name: str) -> Any:
    method = getattr(distribution, frozen_name, None) or getattr(distribution, newer_name, None)
    if method is None:
        raise ValueError(f"expected a scipy.stats distribution, got {distribution!r:.60}")
    return method


def _add(first: _Table, second: _Table) -> _Table:
    """The table of a sum, starting from the sums of equal quantiles."""
    nodes = sum(np.interp(_FIRST_H, h, x) for x, h in (first, second))
    return _tabulate(partial(_pair_tails, *first, *second), np.asarray(nodes))


def _tabulate(tail: Callable[[Floats], Floats], nodes: Floats) -> _Table:
    """Halve each interval until H is straight across it."""

    def hazard(at: Floats) -> Floats:
        return -np.log(np.clip(tail(at), np.exp(-_LAST_H), 1))

    x = np.unique(nodes[np.isfinite(nodes)])
    if not x.size:
        raise ValueError("a distribution has no finite quantile: check its parameters")
    h = hazard(x)
    floor = _NARROWEST * (np.abs(x[: x.size // 2 + 1]).max() or 1.0)
    all_x, all_h = [x], [h]
    left, right = np.stack([x[:-1], h[:-1]]), np.stack([x[1:], h[1:]])
    while left.size:
        middle = (left + right) / 2
        straight = middle[1].copy()
        middle[1] = hazard(middle[0])
        all_x.append(middle[0])
        all_h.append(middle[1])
        # Keeping the middle node has already cut the error to a quarter; half allows for kinks.
        split = (np.abs(middle[1] - straight) > 2 * _TOLERANCE) & (left[1] < _REFINED_TO)
        split &= right[0] - left[0] > np.maximum(floor, _NARROWEST * np.abs(middle[0]))
        left = np.hstack([left[:, split], middle[:, split]])
        right = np.hstack([middle[:, split], right[:, split]])
    x, order = np.unique(np.concatenate(all_x), return_index=True)
    h = np.concatenate(all_h)[order]
    if np.isnan(h).any():
        raise ValueError(f"a distribution gives no probability at {x[np.isnan(h)][0]:g}")
    ends = np.maximum(floor, _NARROWEST * np.abs(x[[0, -1]]))
    return (
        np.concatenate([[x[0] - ends[0]], x, [x[-1] + ends[1]]]),
        np.concatenate([[0.0], np.maximum.accumulate(h), [_LAST_H]]),
    )


@kernel()
def _hazard_in(x: Floats, h: Floats, interval: int, at: float) -> float:
    width = x[interval + 1] - x[interval]
    share = min(max((at - x[interval]) / width, 0.0), 1.0) if width > 0 else 0.0
    return h[interval] + share * (h[interval + 1] - h[interval])


@kernel()
def _interval(x: Floats, at: float) -> int:
    return min(max(int(np.searchsorted(x, at)) - 1, 0), x.size - 2)


@kernel()
def _tail(x: Floats, h: Floats, level: float) -> float:
    return np.exp(-_hazard_in(x, h, _interval(x, level), level)) if level < x[-1] else 0.0


@kernel()
def _pair_tail(xa: Floats, ha: Floats, xb: Floats, hb: Floats, level: float) -> float:
    """P(A + B > level) = ∫ exp(−Ha − Hb) dHa along a + b = level, plus where A suffices alone."""
    total = _tail(xa, ha, level - xb[0])
    start = max(xa[0], level - xb[-1])
    if start >= min(xa[-1], level - xb[0]):
        return total
    i, j = _interval(xa, start), _interval(xb, level - start)
    own = _hazard_in(xa, ha, i, start)
    joint = own + _hazard_in(xb, hb, j, level - start)
    density = np.exp(-joint)
    while i < xa.size - 1 and j >= 0:
        if xa[i + 1] <= level - xb[j]:
            i += 1
            next_own = ha[i]
            next_joint = next_own + _hazard_in(xb, hb, j, level - xa[i])
        else:
            next_own = _hazard_in(xa, ha, i, level - xb[j])
            next_joint = next_own + hb[j]
            j -= 1
        next_density, rise = np.exp(-next_joint), next_joint - joint
        mean = (density - next_density) / rise if abs(rise) > 1e-6 else density
        total += (next_own - own) * mean
        own, joint, density = next_own, next_joint, next_density
    return min(total, 1.0)


@kernel()
def _pair_tails(xa: Floats, ha: Floats, xb: Floats, hb: Floats, levels: Floats) -> Floats:
    return np.array([_pair_tail(xa, ha, xb, hb, level) for level in levels])


@kernel()
def _scaled_pair_tails(
    first: tuple[_Table, _Table], second: tuple[_Table, _Table], points: Floats
) -> Floats:
    """Each variable is the tables of X and −X. `points` has rows of levels and coefficients."""
    tails = np.empty(points.shape[1])
    for point in range(tails.size):
        level, a, b = points[0, point], points[1, point], points[2, point]
        xa, ha = first[1] if a < 0 else first[0]
        xb, hb = second[1] if b < 0 else second[0]
        if a and b:
            tails[point] = _pair_tail(abs(a) * xa, ha, abs(b) * xb, hb, level)
        elif a or b:
            tails[point] = _tail(abs(a) * xa, ha, level) if a else _tail(abs(b) * xb, hb, level)
        else:
            tails[point] = level < 0
    return tails

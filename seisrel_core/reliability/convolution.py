"""The upper tail of a weighted sum of independent random variables.

Each variable is tabulated as x against H = −ln P(X > x), finely enough that H is straight between
nodes. The convolution of two such tables has a closed form with no cancelling terms, so the
relative error is that of the tables however small the probability is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.jit import kernel

Distribution = Any  # A scipy.stats distribution: frozen, or of the newer kind such as Normal().

_Table = tuple[Floats, Floats]  # x and H
_Terms = tuple[tuple[Distribution, float], ...]  # each variable of a sum, and its coefficient

_TOLERANCE = 1e-3  # on H between nodes, and so on the relative error of a probability
_REFINED_TO = 32.0  # H beyond which (P < 1e-14) the table keeps its first, coarse nodes
_LAST_H = 60.0  # probabilities under exp(−60) ≈ 1e-26 come out as zero
_NARROWEST = 1e-12  # of the magnitude of x; a step in H narrower than this is an atom
_FIRST_TAILS = ndtr(-np.arange(-5.0, 10.6, 0.5))
_FIRST_H = -np.log(_FIRST_TAILS)


@dataclass(frozen=True, eq=False)
class PerStructure:
    """A random variable whose distribution differs from one structure to the next.

    For structure i it is ``scales[i]`` times ``distributions[i]``. In `sum_exceedance`, the
    structures lie along the first axis of the coefficients. A distribution is tabulated only
    once, so a new scale costs nothing.

    Parameters
    ----------
    distributions : sequence of scipy.stats distributions
        One for each structure.
    scales : float or array_like of shape (structures,)
        Positive multipliers.
    """

    distributions: Sequence[Distribution]
    scales: ArrayLike = 1.0

    def __post_init__(self) -> None:
        count, scales = len(self.distributions), checks.positive("scales", self.scales)
        if not count or scales.shape not in ((), (count,)):
            raise ValueError(
                f"scales must be one number, or one for each of at least one distribution: "
                f"got {scales.size} for {count}"
            )
        object.__setattr__(self, "distributions", tuple(self.distributions))
        object.__setattr__(self, "scales", scales * np.ones(count))

    def isf(self, probability: float) -> Floats:
        """Each structure's value that is exceeded with this probability."""
        values = [upper_quantile(each, probability) for each in self.distributions]
        return np.multiply(self.scales, values)


def sum_exceedance(
    distributions: Sequence[Distribution], coefficients: Sequence[ArrayLike], level: ArrayLike
) -> Floats:
    """Find the probability that a weighted sum of independent variables passes a level.

    This is P(Σ cᵢXᵢ > level), by numerical convolution. The relative error is under 0.1% a
    variable, down to a probability of 1e-13.

    Parameters
    ----------
    distributions : sequence of scipy.stats distributions or PerStructure
        The variables Xᵢ.
    coefficients : sequence of array_like
        One cᵢ for each variable. They may be negative or zero.
    level : array_like
        In the unit of the sum. With discrete variables, keep it off the values that the sum can
        take exactly.

    Returns
    -------
    ndarray
        The probability, in the broadcast shape of the coefficients and the level.

    Examples
    --------
    3X + 4Y has a standard deviation of 5, so 15 is three deviations out.

    >>> from scipy import stats
    >>> from seisrel_core.reliability import sum_exceedance
    >>> print(f"{sum_exceedance([stats.norm(), stats.norm()], [3, 4], level=15):.5f}")
    0.00135
    """
    if len(distributions) != len(coefficients):
        raise ValueError(
            f"coefficients must be one for each of {len(distributions)} distributions, "
            f"got {len(coefficients)}"
        )
    arrays = [checks.finite("coefficients", coefficient) for coefficient in coefficients]
    levels = checks.finite("level", level)
    shape = np.broadcast_shapes(levels.shape, *(array.shape for array in arrays))
    rows = np.zeros((1 + max(len(arrays), 2), *shape))  # the level, then each coefficient
    for row, array in enumerate([levels, *arrays]):
        rows[row] = array
    for row, variable in enumerate(distributions, 1):
        if isinstance(variable, PerStructure):
            count = len(variable.distributions)
            if shape[:1] != (count,):
                raise ValueError(
                    f"the coefficients' first axis must be the {count} structures, got {shape}"
                )
            rows[row].T[...] *= variable.scales
    points = rows.reshape(len(rows), -1)
    if len(distributions) in (1, 2):
        # These need no table of a partial sum, so one compiled call serves.
        packs = [
            _pack(variable, with_negated=bool((points[row] < 0).any()))
            for row, variable in enumerate(distributions, 1)
        ]
        first, second = packs[0], packs[-1]  # A lone variable is repeated, with a coefficient of 0.
        return _scaled_pair_tails(*first, *second, points).reshape(shape)
    choices, result = [_members(variable) for variable in distributions], []
    for place, (limit, *factors) in enumerate(points[: 1 + len(arrays)].T.tolist()):
        chosen = [each[place * len(each) // points.shape[1]] for each in choices]
        terms = tuple(term for term in zip(chosen, factors, strict=True) if term[1] != 0)
        result.append(_tail_of_sum(terms, limit))
    return np.reshape(result, shape)


def upper_quantile(distribution: Distribution, probability: ArrayLike) -> Floats:
    """The value exceeded with this probability, for either kind of scipy.stats distribution."""
    return np.asarray(_method(distribution, "isf", "iccdf")(probability), dtype=float)


def _members(variable: Distribution) -> Sequence[Distribution]:
    return variable.distributions if isinstance(variable, PerStructure) else (variable,)


@lru_cache(maxsize=128)
def _pack(variable: Distribution, with_negated: bool) -> tuple[Floats, Floats]:
    """The tables of X and −X for each structure, end to end as [x or H, node], and their starts."""
    tables = [_table(d, negated) for d in _members(variable) for negated in (False, with_negated)]
    return np.hstack(tables), np.cumsum([0, *(x.size for x, _ in tables)])


def _tail_of_sum(terms: _Terms, level: float) -> float:
    if not terms:
        return float(level < 0)
    if len(terms) == 1:
        return _tail(*_table_of_sum(terms), level)
    return _pair_tail(*_table_of_sum(terms[:-1]), *_table_of_sum(terms[-1:]), level)


@lru_cache(maxsize=1024)
def _table_of_sum(terms: _Terms) -> _Table:
    """Remembered, so that other levels, and longer sums that start alike, share the work."""
    if len(terms) > 1:
        return _add(_table_of_sum(terms[:-1]), _table_of_sum(terms[-1:]))
    ((distribution, coefficient),) = terms
    x, h = _table(distribution, coefficient < 0)
    return abs(coefficient) * x, h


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
def _unpacked(pack: Floats, starts: Floats, point: int, points: int, coefficient: float) -> _Table:
    """The table of coefficient · X for the structure that a point belongs to."""
    structures = starts.size // 2
    structure = point * structures // points
    table = 2 * structure + 1 if coefficient < 0 else 2 * structure
    first, last = starts[table], starts[table + 1]
    return abs(coefficient) * pack[0, first:last], pack[1, first:last]


@kernel()
def _scaled_pair_tails(
    first: Floats, first_starts: Floats, second: Floats, second_starts: Floats, points: Floats
) -> Floats:
    """Each variable is a `_pack`. `points` has rows of levels and coefficients."""
    tails = np.empty(points.shape[1])
    for point in range(tails.size):
        level, a, b = points[0, point], points[1, point], points[2, point]
        xa, ha = _unpacked(first, first_starts, point, tails.size, a)
        xb, hb = _unpacked(second, second_starts, point, tails.size, b)
        if a and b:
            tails[point] = _pair_tail(xa, ha, xb, hb, level)
        elif a or b:
            tails[point] = _tail(xa, ha, level) if a else _tail(xb, hb, level)
        else:
            tails[point] = 1.0 if level < 0 else 0.0
    return tails

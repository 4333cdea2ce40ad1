"""Load factors that bring a set of structures closest to target probabilities."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, least_squares
from scipy.stats import qmc

from seisrel_core import checks
from seisrel_core.checks import Floats

Structure = TypeVar("Structure")
Design = TypeVar("Design")

# Eq. 1 takes logarithms, so a smaller probability counts as this one.
SMALLEST_PROBABILITY = 1e-25
_SCAN_POINTS_A_FACTOR = 8
_ON_BOUND = 1e-3  # of a factor's range


def scatter(probabilities: ArrayLike, targets: ArrayLike, weights: ArrayLike = 1.0) -> float:
    """Ω = Σ w ((log P − log P*) / log P*)² (Kawatani et al., eq. 1); the arguments broadcast."""
    chances = checks.within("probabilities", probabilities, 0, 1)
    misses = _misses(chances, _log_targets(targets), checks.at_least("weights", weights, 0))
    return float(np.sum(misses**2))


@dataclass(frozen=True)
class CodeFormat(Generic[Structure, Design]):
    """A design rule to calibrate: the structures, how they are sized, and their targets.

    Parameters
    ----------
    structures : sequence
        Any objects that ``size`` and ``probability`` understand.
    size : callable
        ``size(structure, factors)`` gives a design, or None if no design meets those factors.
        ``factors`` maps each factor's name to its value.
    probability : callable
        ``probability(structure, design)`` gives the probability of failure, shaped like
        ``targets``.
    targets : float or array_like of shape (limit states,)
        The probabilities of failure that every design should have.
    weights : float or array_like of shape (structures,)
        How much each structure counts.
    all_at_once : bool
        If true, both functions take the whole of ``structures``, and the probabilities have the
        structures on their first axis. If ``size`` then gives None, no structure counts as sized.
    """

    structures: Sequence[Structure]
    size: Callable[[Any, Mapping[str, float]], Design | None]
    probability: Callable[[Any, Design], ArrayLike]
    targets: ArrayLike
    weights: ArrayLike = 1.0
    all_at_once: bool = False

    def __post_init__(self) -> None:
        if not len(self.structures):
            raise ValueError("structures must hold at least one structure")
        weights = checks.at_least("weights", self.weights, 0)
        if weights.shape not in ((), (len(self.structures),)) or not weights.any():
            raise ValueError(
                f"weights must be one number, or one for each of {len(self.structures)} "
                "structures, and not all zero"
            )
        if _log_targets(self.targets).ndim > 1:
            raise ValueError("targets must be one number, or one for each limit state")

    def probabilities(self, factors: Mapping[str, float]) -> Floats:
        """[structure] or [structure, limit state]; zero for a structure that cannot be sized."""
        result = np.zeros((len(self.structures), *np.shape(self.targets)))
        for place, structure in self._batches():
            if (design := self.size(structure, factors)) is not None:
                value = self.probability(structure, design)
                if np.shape(value) != result[place].shape:
                    each = " for each structure" if self.all_at_once else ""
                    raise ValueError(
                        f"probability must give the shape of targets{each}, "
                        f"{result[place].shape}, got {np.shape(value)}"
                    )
                result[place] = value
        return checks.within("probability", result, 0, 1)

    def can_size(self, factors: Mapping[str, float]) -> bool:
        """Whether every structure has a design with these factors."""
        return all(self.size(structure, factors) is not None for _, structure in self._batches())

    def residuals(self, factors: Mapping[str, float]) -> Floats:
        """The terms whose squares sum to Ω."""
        table = self.probabilities(factors).reshape(len(self.structures), -1)
        return _misses(table, np.log(self.targets), np.reshape(self.weights, (-1, 1))).ravel()

    def scatter(self, factors: Mapping[str, float]) -> float:
        """Ω of the designs that these factors give."""
        return float(np.sum(self.residuals(factors) ** 2))

    def _batches(self) -> list[tuple[int | slice, Any]]:
        if self.all_at_once:
            return [(slice(None), self.structures)]
        return list(enumerate(self.structures))


@dataclass(frozen=True)
class Calibration:
    """The best factors found. Read `caution` before using them."""

    factors: dict[str, float]
    scatter: float
    probabilities: Floats
    failure: str  # why the search did not converge; empty if it did
    on_bound: tuple[str, ...]

    @property
    def converged(self) -> bool:
        return not self.failure

    @property
    def caution(self) -> str:
        """Empty for a minimum inside the bounds."""
        remarks = [f"not converged: {self.failure}"] if self.failure else []
        return "; ".join(remarks + [f"{name} is on a bound" for name in self.on_bound])


def calibrate(
    code: CodeFormat,
    bounds: Mapping[str, tuple[float, float]],
    *,
    start: Mapping[str, float] | None = None,
    max_steps: int = 100,
) -> Calibration:
    """Find the factors that bring a set of designs closest to their target probabilities.

    It minimises Ω = Σ w ((log P − log Pt) / log Pt)², where Pt is the target (Kawatani et al.,
    eq. 1). Ω is level wherever every probability is 0 or 1, and may have several minima, so the
    search descends from two points found by scanning the bounds.

    Parameters
    ----------
    code : CodeFormat
        The structures, their design rule and their targets.
    bounds : mapping of str to (float, float)
        The lowest and highest value of each factor.
    start : mapping of str to float, optional
        A point to descend from, in place of the scan.
    max_steps : int
        The most steps of one descent.

    Returns
    -------
    Calibration
        The best ``factors``, their ``scatter`` Ω, and the ``probabilities``, of shape
        (structures,) or (structures, limit states). Read ``caution`` first: it is empty only if
        the search converged inside the bounds.
    """
    names = list(bounds)
    limits = checks.finite("bounds", list(bounds.values()))
    if limits.shape[1:] != (2,) or (limits[:, 0] >= limits[:, 1]).any():
        raise ValueError(f"bounds must give each factor a rising (low, high), got {dict(bounds)}")
    low, span = limits[:, 0], limits[:, 1] - limits[:, 0]
    checks.count("max_steps", max_steps)

    # The search runs from 1 to 2 in each factor, so that relative steps do not vanish at a bound.
    def factors_at(point: Floats) -> dict[str, float]:
        return dict(zip(names, (low + span * (point - 1)).tolist(), strict=True))

    def residuals_at(point: Floats) -> Floats:
        return code.residuals(factors_at(point))

    if start is None:
        starts = _starts(residuals_at, len(names))
    elif start.keys() != bounds.keys():
        raise ValueError(f"start must name the factors of bounds: {', '.join(names)}")
    else:
        given = [checks.within(f"start of {name}", start[name], *bounds[name]) for name in names]
        starts = [1 + (np.array(given) - low) / span]
    descents = [
        least_squares(
            residuals_at,
            point,
            bounds=(1, 2),
            diff_step=1e-5,
            xtol=1e-5,
            ftol=1e-7,
            gtol=1e-10,
            max_nfev=max_steps,
        )
        for point in starts
    ]
    best = min(descents, key=lambda descent: descent.cost)
    factors = factors_at(best.x)
    idle = [name for name, slopes in zip(names, best.jac.T, strict=True) if not slopes.any()]
    if not best.success:
        failure = f"stopped after {max_steps} steps"
    elif not code.can_size(factors):
        failure = "a structure cannot be sized with these factors"
    elif idle:
        failure = f"Ω does not change with {', '.join(idle)}"
    else:
        failure = ""
    at_edge = np.minimum(best.x - 1, 2 - best.x) < _ON_BOUND
    on_bound = tuple(name for name, edge in zip(names, at_edge, strict=True) if edge)
    return Calibration(
        factors, float(2 * best.cost), code.probabilities(factors), failure, on_bound
    )


def _starts(residuals_at: Callable[[Floats], Floats], size: int) -> list[Floats]:
    """The best of a scan, and the point on the diagonal that meets the targets on average."""
    scan = 1 + qmc.Halton(size, scramble=False).random(_SCAN_POINTS_A_FACTOR * size + 1)[1:]
    starts = [min(scan, key=lambda point: np.sum(residuals_at(point) ** 2))]

    def bias(position: float) -> float:
        return float(residuals_at(np.full(size, position)).sum())

    # The corners themselves are avoided: zero factors may size nothing.
    low, high = 1 + _ON_BOUND, 2 - _ON_BOUND
    if bias(low) * bias(high) < 0:
        starts.append(np.full(size, brentq(bias, low, high, xtol=1e-3)))
    return starts


def _log_targets(targets: ArrayLike) -> Floats:
    return np.log(checks.fraction("targets", checks.positive("targets", targets)))


def _misses(probabilities: Floats, log_targets: Floats, weights: Floats) -> Floats:
    floored = np.maximum(probabilities, SMALLEST_PROBABILITY)
    return np.sqrt(weights) * (np.log(floored) / log_targets - 1)

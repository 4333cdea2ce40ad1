"""All that a notebook had to assume, varied jointly; and which assumption moves a result most."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from seisrel_core.checks import Floats

FEWEST_VARIANTS = 64
_SIGNIFICANCE = 0.1


@dataclass(frozen=True)
class Variation:
    """A `[variations.NAME]` table: a `range`, uniform or `log`, or equally likely `choices`."""

    label: str
    reason: str
    reference: Any
    range: tuple[float, float] | None = None
    choices: list[Any] | None = None
    log: bool = False

    def __post_init__(self) -> None:
        if (self.range is None) == (self.choices is None):
            raise ValueError("needs either a range or choices")
        if self.range and not (0 if self.log else -np.inf) < self.range[0] < self.range[1]:
            raise ValueError("a range must rise, and be positive with log")
        if self.choices is not None and len(self.choices) < 2:
            raise ValueError("needs two choices or more")

    def value(self, uniform: float) -> Any:
        if self.choices:
            return self.choices[int(uniform * len(self.choices))]
        low, high = self.range or (0, 0)
        return float(low * (high / low) ** uniform if self.log else low + (high - low) * uniform)

    def describe(self) -> str:
        if self.choices:
            return "; ".join(map(str, self.choices))
        low, high = self.range or (0, 0)
        return f"{low:g} to {high:g}{', log-uniform' if self.log else ''}"


def draw_design(names: list[str], count: int, rng: np.random.Generator) -> pd.DataFrame:
    """Uniform values, as [variant, variation].

    A Latin hypercube: among so few Sobol points, two yes-or-no choices can coincide exactly.
    """
    points = stats.qmc.LatinHypercube(len(names), rng=rng).random(count)
    return pd.DataFrame(points, columns=names)


def influences(
    variations: Mapping[str, Variation], design: pd.DataFrame, values: Floats
) -> pd.Series:
    """The share of the variance of the values' ranks that each variation explains, largest first.

    The ranks are fitted by a sum of a parabola for each range and a level for each choice. The
    variations enter one at a time, the most telling first, until the next could be chance (an
    F test, corrected for their number). The rest get no share.
    """
    # Rounded, so that round-off in a constant result is not ranked.
    ranks = stats.rankdata([float(f"{value:.9g}") for value in values])
    total = ranks.var() * ranks.size
    terms = {name: _terms(variations[name], design[name].to_numpy()) for name in design}

    def residual(names: list[str]) -> tuple[float, int]:
        matrix = np.column_stack([np.ones(ranks.size), *(terms[name] for name in names)])
        weights, _, rank, _ = np.linalg.lstsq(matrix, ranks)
        return float(np.sum((ranks - matrix @ weights) ** 2)), ranks.size - int(rank)

    shares = dict.fromkeys(terms, 0.0)
    entered: list[str] = []
    before, free = residual(entered)
    while before > 1e-9 * total > 0 and len(entered) < len(terms):
        trials = {name: residual([*entered, name]) for name in terms if name not in entered}
        ratios = {
            name: (before - left) / (free - rest) / max(left / rest, 1e-12 * total)
            for name, (left, rest) in trials.items()
            if 0 < rest < free
        }
        chances = {n: stats.f.sf(r, free - trials[n][1], trials[n][1]) for n, r in ratios.items()}
        best = min(chances, key=lambda name: (chances[name], -ratios[name]), default=None)
        if best is None or chances[best] > _SIGNIFICANCE / len(chances):
            break
        shares[best] = (before - trials[best][0]) / total
        entered.append(best)
        before, free = trials[best]
    return pd.Series(shares, dtype=float).round(4).sort_values(ascending=False, kind="stable")


def _terms(variation: Variation, uniform: Floats) -> Floats:
    if variation.choices:
        count = len(variation.choices)
        return np.eye(count)[(uniform * count).astype(int), 1:]
    return np.column_stack([uniform, uniform**2])

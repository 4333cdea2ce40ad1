"""How far the order of a stock depends on the capacity model."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisrel_core.assessment.pier_file.schema import Capacity
from seisrel_core.checks import Floats

CAPACITIES: tuple[Capacity, ...] = ("code", "best-estimate")
_MOST_LEADERS = 10
_VERY_FIRST = 3


def other_capacity(capacity: Capacity) -> Capacity:
    return "best-estimate" if capacity == "code" else "code"


def leader_count(piers: int) -> int:
    """How many piers are named as the first: a quarter of them, up to ten."""
    return min(math.ceil(piers / 4), _MOST_LEADERS)


def ranks_of(groups: NDArray[np.integer], risks: Floats, ties: Floats) -> Floats:
    """From 1: by group, then from the largest risk, then by `ties`. NaN where the risk is NaN."""
    known = np.flatnonzero(~np.isnan(risks))
    order = known[np.lexsort((ties[known], -risks[known], groups[known]))]
    ranks = np.full(risks.size, np.nan)
    ranks[order] = np.arange(1, order.size + 1)
    return ranks


@dataclass(frozen=True)
class ModelRanks:
    """The rank of each pier that has a result by both models. `piers` are their numbers."""

    piers: NDArray[np.intp]
    by_model: dict[Capacity, NDArray[np.intp]]

    @cached_property
    def leaders(self) -> NDArray[np.intp]:
        """Where in `piers` those are whose later rank is earliest."""
        code, best = self.by_model["code"], self.by_model["best-estimate"]
        order = np.lexsort((code + best, np.maximum(code, best)))
        return order[: leader_count(order.size)]

    @property
    def last_leading_rank(self) -> int:
        """No leader comes later than this by either model."""
        return int(max(ranks[self.leaders].max() for ranks in self.by_model.values()))

    def first_only_by(self, capacity: Capacity) -> NDArray[np.intp]:
        """Where in `piers` those are that head this model's order, but are no leaders."""
        first = np.argsort(self.by_model[capacity])[: min(_VERY_FIRST, self.leaders.size)]
        return first[~np.isin(first, self.leaders)]

    @property
    def moves(self) -> NDArray[np.intp]:
        """How many places lie between each pier's two ranks."""
        return np.abs(self.by_model["code"] - self.by_model["best-estimate"])

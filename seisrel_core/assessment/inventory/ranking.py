"""The order of the piers, and how far it would hold with another set of as many recordings.

Every resample of the recordings is applied to all the piers at once. What the records do to two
piers alike then cancels, and an order can be clear even though the piers' own bands overlap.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisrel_core.assessment.assessment import CONFIDENCE
from seisrel_core.checks import Floats

RESAMPLES = 1000
CLEAR = (1 + CONFIDENCE) / 2

_AT_ONCE = 25


@dataclass(frozen=True)
class Order:
    """`order` lists the piers from the riskiest, and the other arrays follow it. Ranks count from
    1. `ahead` is the share of resamples in which a pier is riskier than the next: NaN for the last.
    """

    order: NDArray[np.intp]
    risk: Floats
    first: NDArray[np.intp]
    last: NDArray[np.intp]
    ahead: Floats

    @cached_property
    def total(self) -> float:
        return float(self.risk.sum())


def recording_sums(by_record: Sequence[float], recordings: NDArray[np.intp]) -> Floats:
    return np.bincount(recordings, np.asarray(by_record)).astype(float)


def ranked(sums: Floats, recordings: NDArray[np.intp], rng: np.random.Generator) -> Order:
    """`sums[pier, recording]` adds up a pier's risk under that recording's components.

    Piers of equal risk keep the order that they came in.
    """
    risk = sums.sum(axis=1) / recordings.size
    order = np.argsort(-risk, kind="stable")
    sums, (piers, count) = sums[order], sums.shape
    # Equal piers are resampled as one, so that round-off cannot put either ahead.
    distinct, kind, copies = np.unique(sums, axis=0, return_inverse=True, return_counts=True)
    kind = kind.ravel()
    ranks = np.empty((RESAMPLES, len(distinct)), np.min_scalar_type(piers))
    ahead = np.zeros(piers - 1)
    for start in range(0, RESAMPLES, _AT_ONCE):
        # A resample's number of components is the same for every pier, so sums will do.
        totals = rng.multinomial(count, np.full(count, 1 / count), _AT_ONCE) @ distinct.T
        for place, total in enumerate(totals[:, kind], start):
            ahead += total[:-1] > total[1:]
            ranks[place, kind] = np.searchsorted(np.sort(-total), -total) + 1
    ranks.sort(axis=0)
    tail, own = round((1 - CLEAR) * RESAMPLES), np.arange(1, piers + 1)
    first, last = ranks[tail, kind], ranks[-1 - tail, kind] + (copies[kind] - 1)
    shares = np.append(ahead / RESAMPLES, np.nan)
    return Order(order, risk[order], np.minimum(first, own), np.maximum(last, own), shares)


def fewest_that_carry(risks: Floats, share: float) -> int:
    """How many piers, from the riskiest, carry this share of the total."""
    carried = np.cumsum(np.sort(risks)[::-1])
    return int(np.searchsorted(carried, share * carried[-1] * (1 - 1e-12))) + 1

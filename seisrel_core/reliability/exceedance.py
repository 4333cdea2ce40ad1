"""The probability that demand exceeds capacity, when each trial draws one record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics.oscillator import ductility_demand
from seisrel_core.motions.record import Record
from seisrel_core.parallel.ensemble import map_records


@dataclass(frozen=True)
class Exceedance:
    """A probability and its confidence band."""

    probability: Floats
    lower: Floats
    upper: Floats


def draw_records(uniforms: ArrayLike, weights: ArrayLike) -> NDArray[np.intp]:
    """A record's index for each uniform value in [0, 1), in proportion to its weight."""
    totals = np.cumsum(checks.at_least("weights", weights, 0))
    if not totals.any():
        raise ValueError("weights must give at least one record a chance")
    return np.searchsorted(totals / totals[-1], checks.fraction("uniforms", uniforms), "right")


def resampled_weights(source: ArrayLike, rng: np.random.Generator) -> Floats:
    """A weight for each record in one resample of the set; records of one `source` share theirs.

    This is the Bayesian bootstrap. No weight is zero, so any part of the set is resampled too.
    """
    names, label = np.unique(np.asarray(source), return_inverse=True)
    return rng.exponential(size=names.size)[label]


def trial_demands(
    records: Sequence[Record],
    drawn: NDArray[np.intp],
    period: float,
    reduction: ArrayLike,
    damping: float = 0.05,
) -> Floats:
    """Ductility demand from one time history a trial (Adachi & Unjoh, eq. 10).

    Trial i uses `records[drawn[i]]` and an elastoplastic oscillator of this period (s), whose
    strength is that record's elastic force over `reduction[..., i]`.
    """
    checks.within("drawn", drawn, 0, len(records) - 1)
    ratios = checks.positive("reduction", reduction)
    ratios = np.broadcast_to(ratios, np.broadcast_shapes(ratios.shape, drawn.shape))
    order = np.argsort(drawn, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(drawn[order])) + 1)

    def analyse(trials: NDArray[np.intp]) -> Floats:
        return ductility_demand(records[drawn[trials[0]]], period, ratios[..., trials], damping)

    demand = np.empty(ratios.shape)
    for trials, part in zip(groups, map_records(analyse, groups), strict=True):
        demand[..., trials] = part
    return demand


def exceedance(
    exceeded: ArrayLike,
    source: ArrayLike,
    rng: np.random.Generator,
    confidence: float = 0.9,
    resamples: int = 4000,
) -> Exceedance:
    """The mean of `exceeded` over its last axis, with a band that includes the finite record set.

    `source` labels each trial with the record it used; give the components of one recording the
    same label. Whole labels are resampled, each with its own trials, so the percentile band holds
    the error of both. It cannot show what no record did: with no exceedance, or with one label,
    it has no width.
    """
    copies = resampled_copies(np.unique(np.asarray(source)).size, rng, resamples)
    return exceedance_over(exceeded, source, copies, confidence)


def resampled_copies(labels: int, rng: np.random.Generator, resamples: int = 4000) -> Floats:
    """How often each label is drawn in each resample, as [resample, label]."""
    count = max(labels, 1)
    shares = np.full(count, 1 / count)
    return rng.multinomial(count, shares, checks.count("resamples", resamples)).astype(float)


def exceedance_over(
    exceeded: ArrayLike, source: ArrayLike, copies: Floats, confidence: float = 0.9
) -> Exceedance:
    """`exceedance` over `resampled_copies` that were drawn before, for many calls to share."""
    outcomes = checks.within("exceeded", exceeded, 0, 1)
    tail = (1 - float(checks.fraction("confidence", confidence))) / 2
    _, label, sizes = np.unique(np.asarray(source), return_inverse=True, return_counts=True)
    if label.size == 0 or outcomes.shape[-1:] != label.shape:
        raise ValueError(f"source must label each trial, got {label.size} for {outcomes.shape}")
    hits = np.array([np.bincount(label, row) for row in outcomes.reshape(-1, label.size)])
    band = np.quantile(hits @ copies.T / (copies @ sizes), [tail, 1 - tail], axis=1)
    lower, upper = band.reshape(2, *outcomes.shape[:-1])
    return Exceedance(outcomes.mean(axis=-1), lower, upper)


def total_effects(model: Callable[[Floats], ArrayLike], first: Floats, second: Floats) -> Floats:
    """Each variable's share of the variance of `model`, interactions included.

    These are Sobol's total indices by Jansen's estimator. `first` and `second` are independent
    samples as [variable, trial]; `model` maps one to outcomes as [..., trial], and the shares are
    [variable, ...]. If an outcome never varies, its shares are zero.
    """
    base = checks.finite("the model's outcome", model(first))
    variance = base.var(axis=-1)
    shares = np.zeros((len(first), *variance.shape))
    for variable in range(len(first)):
        mixed = first.copy()
        mixed[variable] = second[variable]
        change = checks.finite("the model's outcome", model(mixed)) - base
        shares[variable] = np.mean(change**2, axis=-1) / np.where(variance, 2 * variance, np.inf)
    return shares


# The name that the package hands on, since `reliability.exceedance` is this module.
exceedance_probability = exceedance

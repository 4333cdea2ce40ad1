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
    """Choose a record for each trial, in proportion to the records' weights.

    Parameters
    ----------
    uniforms : array_like
        One value from 0 to under 1 for each trial.
    weights : array_like, shape (records,)
        Relative chances. They need not sum to one.

    Returns
    -------
    ndarray of int
        Each trial's record, as an index, in the shape of ``uniforms``.
    """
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
    """Find each trial's ductility demand from one time history (Adachi & Unjoh, eq. 10).

    The oscillator is elastoplastic. Its strength is the elastic force of the trial's record over
    the trial's strength reduction.

    Parameters
    ----------
    records : sequence of Record
        The ground motions.
    drawn : ndarray of int, shape (trials,)
        Each trial's record, as an index into ``records``.
    period : float
        The elastic period (s).
    reduction : float or array_like of shape (..., trials)
        The elastic force over the yield strength.
    damping : float
        The ratio of critical damping.

    Returns
    -------
    ndarray, shape (..., trials)
        The peak displacement over the yield displacement.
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


def exceedance_probability(
    exceeded: ArrayLike,
    source: ArrayLike,
    rng: np.random.Generator,
    confidence: float = 0.9,
    resamples: int = 4000,
) -> Exceedance:
    """Estimate a probability from trials, with a band that includes the finite set of records.

    Whole recordings are resampled, each with its own trials, so the percentile band holds the
    error of both. It cannot show what no record did: with no exceedance, or with one recording,
    it has no width.

    Parameters
    ----------
    exceeded : array_like, shape (..., trials)
        Whether each trial exceeded the limit, or its probability of doing so.
    source : array_like, shape (trials,)
        A label for the recording that each trial used. Give the components of one recording the
        same label.
    rng : numpy.random.Generator
        The source of the resamples.
    confidence : float
        The share of the resamples that the band holds.
    resamples : int
        The number of resamples.

    Returns
    -------
    Exceedance
        ``probability``, ``lower`` and ``upper``, each in the shape of ``exceeded`` without its
        last axis.

    Examples
    --------
    Of ten recordings, two exceed the limit in every trial. A thousand trials do not narrow the
    band, since there are still only ten recordings.

    >>> import numpy as np
    >>> from seisrel_core.reliability import exceedance_probability
    >>> recording = np.arange(1000) % 10
    >>> found = exceedance_probability(recording < 2, recording, np.random.default_rng(0))
    >>> print(found.probability, found.lower, found.upper)
    0.2 0.0 0.4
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
    """`exceedance_probability` over `resampled_copies` drawn before, for many calls to share."""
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


# An earlier name. The package cannot hand it on, since `reliability.exceedance` is this module.
exceedance = exceedance_probability

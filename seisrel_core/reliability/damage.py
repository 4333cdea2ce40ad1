"""Damage probability matrices: the chance of each exclusive damage state at each intensity."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats


@dataclass(frozen=True)
class DamageMatrix:
    """`probability[state, ...]` from `trials` samples. States run from undamaged to the worst."""

    states: tuple[str, ...]
    probability: Floats
    trials: int

    @property
    def standard_error(self) -> Floats:
        """Binomial sampling error of each entry, for independent trials."""
        return np.sqrt(self.probability * (1 - self.probability) / self.trials)

    def at_least(self, state: str) -> Floats:
        """Probability of this state or a worse one."""
        if state not in self.states:
            raise ValueError(f"state must be one of {', '.join(self.states)}, got {state!r}")
        return np.minimum(self.probability[self.states.index(state) :].sum(axis=0), 1.0)


def damage_matrix(
    limits: Mapping[str, tuple[ArrayLike, ArrayLike]], undamaged: str = "none"
) -> DamageMatrix:
    """Find the chance of each damage state, by counting trials.

    A state is reached where demand exceeds capacity. The states need not be nested: a trial
    counts once, in the worst state that it reaches, so the chances sum to 1.

    Parameters
    ----------
    limits : mapping of str to (array_like, array_like)
        For each state, from the mildest to the worst, its samples of (demand, capacity) in any
        one unit. All broadcast to (..., trials). The leading axes, such as intensities, are the
        matrix's columns.
    undamaged : str
        The name of the state that reaches no limit.

    Returns
    -------
    DamageMatrix
        ``states`` names them, the undamaged one first. ``probability`` and its
        ``standard_error`` have shape (states, ...).

    Examples
    --------
    >>> from seisrel_core.reliability import damage_matrix
    >>> ductility = [0.5, 0.8, 2.0, 7.0]
    >>> found = damage_matrix({"yield": (ductility, 1), "failure": (ductility, 6)})
    >>> found.states, found.probability.tolist()
    (('none', 'yield', 'failure'), [0.5, 0.25, 0.25])
    """
    if not limits or undamaged in limits:
        raise ValueError(f"limits must name at least one state, and none called {undamaged!r}")
    worst: NDArray[np.int16] = np.zeros((), dtype=np.int16)
    for rank, (state, (demand, capacity)) in enumerate(limits.items(), 1):
        load = checks.finite(f"demand of state {state}", demand)
        resistance = checks.finite(f"capacity of state {state}", capacity)
        worst = np.where(load > resistance, np.int16(rank), worst)
    if worst.ndim == 0 or worst.shape[-1] == 0:
        raise ValueError("limits must hold samples, with at least one trial on their last axis")
    states = (undamaged, *limits)
    counts = np.array([np.count_nonzero(worst == rank, axis=-1) for rank in range(len(states))])
    return DamageMatrix(states, counts / worst.shape[-1], worst.shape[-1])


def state_probabilities(exceedance: ArrayLike) -> Floats:
    """Exclusive probabilities `[state, ...]`, undamaged first, from those of passing each limit.

    `exceedance[limit, ...]` runs from the mildest limit to the worst. Fitted curves can cross;
    where they do the worse state governs, so that no probability is negative.
    """
    passed = np.atleast_1d(checks.within("exceedance", exceedance, 0, 1))
    nested = np.maximum.accumulate(passed[::-1], axis=0)[::-1]
    bounds = np.concatenate([np.ones_like(nested[:1]), nested, np.zeros_like(nested[:1])])
    return bounds[:-1] - bounds[1:]

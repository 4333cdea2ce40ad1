"""A whole pier's lifetime risk and loss, in both directions, and what its retrofit saves.

Each limit counts in the direction that passes it more often. An earthquake may pass it in the
other direction alone, so the true rate lies between this one and the sum of the two.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisrel_core.assessment.assessment import CONFIDENCE, LIMITS, Assessment
from seisrel_core.checks import Floats
from seisrel_core.reliability.cost import expected_loss
from seisrel_core.reliability.exceedance import Exceedance, exceedance
from seisrel_core.reliability.hazard import lifetime_probability
from seisrel_core.reliability.pier_damage import MODES

Verdict = Literal["pays", "does not pay", "too close to call", "depends on the model"]


@dataclass(frozen=True)
class RetrofitBenefit:
    """What a retrofit saves by one capacity model, as present values in the unit of ``[costs]``.

    Attributes
    ----------
    loss_as_it_is, loss_retrofitted : float
        The expected losses over the life. `saved` is their difference.
    lower, upper : float
        The 90% band of `saved`.
    cost : float or None
        That of the jacket, if the file gives it. `net`, `ratio` and `verdict` need it.
    break_even : float or None
        The ``costs.failure`` at which `saved` equals `cost`, with the other costs as they are. It
        is 0 if the milder damage alone pays for the retrofit, and None if the retrofit has no cost
        or makes failure no rarer.
    """

    loss_as_it_is: float
    loss_retrofitted: float
    lower: float
    upper: float
    cost: float | None
    break_even: float | None = None

    @property
    def saved(self) -> float:
        return self.loss_as_it_is - self.loss_retrofitted

    @property
    def net(self) -> float | None:
        return None if self.cost is None else self.saved - self.cost

    @property
    def ratio(self) -> float | None:
        return self.saved / self.cost if self.cost else None

    @property
    def verdict(self) -> Verdict | None:
        if self.cost is None:
            return None
        if self.saved > 0 and self.lower < self.cost < self.upper:
            return "too close to call"
        return "pays" if self.saved > self.cost else "does not pay"


def joint_verdict(benefits: Iterable[RetrofitBenefit]) -> Verdict | None:
    """The verdict on which the capacity models agree, if they do."""
    verdicts = {benefit.verdict for benefit in benefits}
    return verdicts.pop() if len(verdicts) == 1 else "depends on the model"


def worse_direction(
    assessment: Assessment, retrofitted: bool = False, limit: str = "failure"
) -> Assessment:
    """The case that exceeds a limit more often, or without a hazard, in the design motion."""
    found = [one for case, one in assessment.cases.items() if case.retrofitted == retrofitted]
    if not found:
        raise ValueError("the pier file has no [jacket] table")
    if assessment.file.hazard:
        return max(found, key=lambda one: one.record_rates[LIMITS.index(limit)].mean())
    return max(found, key=lambda one: float(one.at_design[limit].probability))


def lifetime_failure(assessment: Assessment, retrofitted: bool = False) -> Exceedance:
    """The probability that the pier exceeds its last limit at least once in its life.

    By the code's capacity that is the design limit, and by the best estimate it is failure. The
    worse direction stands for the pier.

    Parameters
    ----------
    assessment : Assessment
        Of a file with a ``[hazard]`` table. Give ``assessment.alternative`` for the other model.
    retrofitted : bool
        Whether the pier has the file's ``[jacket]``.

    Returns
    -------
    Exceedance
        One probability from 0 to 1, with its 90% band.

    Examples
    --------
    >>> from seisrel_core.assessment.pier_file.reading import EXAMPLE, read_pier
    >>> found = lifetime_failure(Assessment(read_pier(EXAMPLE)))
    >>> bool(0 < found.lower < found.probability < found.upper < 0.1)
    True
    """
    if not (hazard := assessment.file.hazard):
        raise ValueError("the pier file has no [hazard] table")
    rate = worse_direction(assessment, retrofitted).annual_rates["failure"]
    rates = [rate.probability, rate.lower, rate.upper]
    return Exceedance(*lifetime_probability(rates, hazard.life_years))


def record_losses(assessment: Assessment, retrofitted: bool = False) -> Floats:
    """The expected loss if every earthquake were like each record. Their mean is the pier's."""
    hazard, costs, states = assessment.file.hazard, assessment.file.costs, MODES["overall"]
    if not (hazard and costs):
        raise ValueError("the pier file has no [costs] table")
    passing = [
        worse_direction(assessment, retrofitted, state).record_rates[LIMITS.index(state)]
        for state in states
    ]
    # Passing a limit adds the step from the milder state's cost to its own.
    steps = np.diff([getattr(costs, state) for state in states], prepend=0)
    life = hazard.life_years, costs.discount_rate
    return steps @ np.array(passing) * expected_loss([1.0], [1.0], *life)


def retrofit_benefit(assessment: Assessment) -> RetrofitBenefit:
    """Weigh the loss that the file's jacket saves against what it costs.

    Parameters
    ----------
    assessment : Assessment
        Of a file with ``[jacket]``, ``[hazard]`` and ``[costs]``. Give ``assessment.alternative``
        for the other capacity model.

    Returns
    -------
    RetrofitBenefit
        Present values in the unit of ``[costs]``. The band resamples whole recordings, the same
        ones before and after.
    """
    before = record_losses(assessment)
    after = record_losses(assessment, retrofitted=True)
    saved, jacket = before - after, assessment.file.jacket
    # `exceedance` takes values from 0 to 1, so the savings are scaled to that range and back.
    least, spread = saved.min(), np.ptp(saved) or 1.0
    rng = np.random.default_rng([assessment.file.analysis.seed, 1])
    found = exceedance((saved - least) / spread, assessment.recordings, rng, CONFIDENCE)
    lower, upper = (float(least + spread * edge) for edge in (found.lower, found.upper))
    cost = jacket.cost if jacket else None
    break_even = None if cost is None else _break_even(assessment, cost - float(saved.mean()))
    return RetrofitBenefit(
        float(before.mean()), float(after.mean()), lower, upper, cost, break_even
    )


def _break_even(assessment: Assessment, shortfall: float) -> float | None:
    """The saving is linear in the cost of failure. Its slope is the discounted failures avoided."""
    hazard, costs = assessment.file.hazard, assessment.file.costs
    before = worse_direction(assessment).annual_rates["failure"].probability
    after = worse_direction(assessment, retrofitted=True).annual_rates["failure"].probability
    if not (hazard and costs) or after >= before:
        return None
    avoided = float(expected_loss([before - after], [1.0], hazard.life_years, costs.discount_rate))
    return max(costs.failure + shortfall / avoided, 0.0)

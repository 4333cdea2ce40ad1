"""A whole pier's lifetime risk and loss, in both directions, and what its retrofit saves.

Each limit counts in the direction that passes it more often. An earthquake may pass it in the
other direction alone, so the true rate lies between this one and the sum of the two.
"""

from dataclasses import dataclass

import numpy as np

from seisrel_core.assessment.assessment import CONFIDENCE, LIMITS, Assessment
from seisrel_core.checks import Floats
from seisrel_core.reliability.cost import expected_loss
from seisrel_core.reliability.exceedance import Exceedance, exceedance
from seisrel_core.reliability.hazard import lifetime_probability
from seisrel_core.reliability.pier_damage import MODES


@dataclass(frozen=True)
class RetrofitBenefit:
    """Present values over the life, in the unit of [costs]. The band is that of `saved`."""

    loss_as_it_is: float
    loss_retrofitted: float
    lower: float
    upper: float
    cost: float | None

    @property
    def saved(self) -> float:
        return self.loss_as_it_is - self.loss_retrofitted

    @property
    def net(self) -> float | None:
        return None if self.cost is None else self.saved - self.cost

    @property
    def ratio(self) -> float | None:
        return self.saved / self.cost if self.cost else None


def worse_direction(
    assessment: Assessment, retrofitted: bool = False, limit: str = "failure"
) -> Assessment:
    """The case that passes a limit more often, or without a hazard, in the design motion."""
    found = [one for case, one in assessment.cases.items() if case.retrofitted == retrofitted]
    if not found:
        raise ValueError("the pier file has no [jacket] table")
    if assessment.file.hazard:
        return max(found, key=lambda one: one.record_rates[LIMITS.index(limit)].mean())
    return max(found, key=lambda one: float(one.at_design[limit].probability))


def lifetime_failure(assessment: Assessment, retrofitted: bool = False) -> Exceedance:
    """The chance of failing at least once in the life, with its band."""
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
    """The band resamples whole recordings, the same ones before and after."""
    before, after = (record_losses(assessment, state) for state in (False, True))
    saved, jacket = before - after, assessment.file.jacket
    least, spread = saved.min(), np.ptp(saved) or 1.0
    rng = np.random.default_rng([assessment.file.analysis.seed, 1])
    found = exceedance((saved - least) / spread, assessment.recordings, rng, CONFIDENCE)
    lower, upper = (float(least + spread * edge) for edge in (found.lower, found.upper))
    cost = jacket.cost if jacket else None
    return RetrofitBenefit(float(before.mean()), float(after.mean()), lower, upper, cost)

"""What a stock's results say, and what limits them, as messages."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from seisrel_core.assessment.assessment import CONFIDENCE
from seisrel_core.assessment.inventory.fragility import POOR_FIT_POINTS
from seisrel_core.assessment.inventory.models import leader_count
from seisrel_core.assessment.inventory.outcome import STATES
from seisrel_core.assessment.inventory.ranking import CLEAR, fewest_that_carry
from seisrel_core.assessment.inventory.results import RankedPier, Results
from seisrel_core.assessment.views.terms import MODEL_NAMES, PROBABILITY_NAMES, STATE_NAMES
from seisrel_core.messages import Message
from seisrel_core.output.display import rounded
from seisrel_core.output.language import listed

MOST = 0.8


def measure_name(measure: str, results: Results) -> Message:
    capacity = results.capacity
    chance = PROBABILITY_NAMES[capacity] if capacity else Message("probability by each row's model")
    if measure == "failure":
        return Message("{probability} in the service life", probability=chance)
    if measure == "design":
        return Message("{probability} in the design motion", probability=chance)
    if capacity:
        return Message("expected loss by the {model}", model=MODEL_NAMES[capacity])
    return Message("expected loss by each row's model")


def state_names(results: Results) -> list[Message]:
    """For no damage, and for each of STATES by the piers' own model."""
    names = dict(STATE_NAMES[results.capacity or "code"])
    if not results.capacity:
        names["failure"] = Message("design limit or failure")
    return [names[state] for state in ("none", *STATES)]


def leaders(results: Results) -> list[RankedPier]:
    """The piers that come first under both models, or under the only one."""
    if ranks := results.model_ranks:
        return [results.pier(number) for number in ranks.piers[ranks.leaders]]
    return list(islice(results, leader_count(results.count)))


def headline(results: Results) -> Iterator[str]:
    """Which piers come first. One that heads a single model's order must not go unnamed."""
    ids = listed((pier.cells["id"] for pier in leaders(results)), ", ")
    if not (ranks := results.model_ranks):
        yield Message(
            "Most at risk: {ids}. Each pier was assessed by one capacity model only, and the other "
            "may give another order.",
            ids=ids,
        )
        return
    yield Message(
        "Most at risk under both capacity models: {ids}. Each is among the first {last} of "
        "{count} by both.",
        ids=ids,
        last=ranks.last_leading_rank,
        count=results.count,
    )
    for capacity in results.models:
        if (numbers := ranks.piers[ranks.first_only_by(capacity)]).size:
            yield Message(
                "At the top by the {model} alone: {ids}.",
                model=MODEL_NAMES[capacity],
                ids=listed((results.pier(number).cells["id"] for number in numbers), ", "),
            )


def summary(results: Results) -> Iterator[str]:
    tally = results.tally
    yield Message(
        "Piers assessed: {count}. Of these, {failing} fail a JRA check, and the code gives "
        "{shear} a shear mode.",
        count=results.count,
        failing=tally["fails checks"],
        shear=tally["shear"],
    )
    yield from _on_the_service_life(results)
    yield from _on_the_losses(results)
    if tally["priced retrofit"]:
        yield Message(
            "Retrofits with a cost: {count}. Pays: {pays}; does not pay: {loses}; depends on the "
            "model: {depends}; too close to call: {close}.",
            count=tally["priced retrofit"],
            pays=tally["pays"],
            loses=tally["does not pay"],
            depends=tally["depends on the model"],
            close=tally["too close to call"],
        )
    if (ranks := results.model_ranks) and ranks.piers.size > 1:
        yield Message(
            "A pier's ranks by the two models typically differ by {typical:g}, and at most by "
            "{most}.",
            typical=np.median(ranks.moves),
            most=ranks.moves.max(),
        )


def on_the_ranking(results: Results) -> Iterator[str]:
    before = 0
    for measure, found in results.orders.items():
        first, before = before + 1, before + found.order.size
        name = measure_name(measure, results)
        if len(results.orders) == 1:
            yield Message("The ranking is by the {measure}.", measure=name)
        else:
            ranks = f"{first}–{before}" if before > first else first
            yield Message("Ranks by the {measure}: {ranks}.", measure=name, ranks=ranks)
    ahead = np.concatenate([found.ahead[:-1] for found in results.orders.values()])
    if results.has_bands and ahead.size:
        yield Message(
            "Neighbours in the ranking that are too close to call: {close} of {pairs} pairs. "
            "Each rank has a {confidence:.0%} band, for the choice of records alone.",
            close=np.count_nonzero(ahead < CLEAR),
            pairs=ahead.size,
            confidence=CONFIDENCE,
        )


def stock_cautions(results: Results, has_default_records: bool) -> Iterator[str]:
    """The doubts that could change the order."""
    tally, count = results.tally, results.count
    if not results.capacity:
        yield Message(
            "The rows differ in analysis.capacity, so the column rank sets probabilities of "
            "exceeding the design limit against probabilities of failure. Give all rows one model."
        )
    if lacking := results.without_other_model:
        yield Message(
            "Piers with no result by their other capacity model, and so no other rank: {count}. "
            "For {id}: {cause}",
            count=lacking.piers,
            id=lacking.id,
            cause=lacking.sentence,
        )
    if without_hazard := count - tally["hazard"]:
        yield Message(
            "Piers with no hazard, and so no lifetime risk or loss: {lacking} of {count}. A low "
            "place in the ranking does not make them safer than piers that have one.",
            lacking=without_hazard,
            count=count,
        )
    if 0 < tally["costs"] < tally["hazard"]:
        yield Message(
            "Piers with a hazard but no costs, left out of the expected loss: {count}.",
            count=tally["hazard"] - tally["costs"],
        )
    if len(results.lives) > 1:
        yield Message(
            "Service lives run from {least:g} to {most:g} years, and a longer life ranks higher.",
            least=min(results.lives),
            most=max(results.lives),
        )
    if len(results.draws) > 1:
        yield Message(
            "The rows differ in analysis.seed or analysis.trials, so not all piers share their "
            "draws, and the order is noisier than its bands say."
        )
    if has_default_records:
        yield Message("The records are a stand-in set, not chosen for these sites; see --records.")


def lesser_cautions(results: Results) -> Iterator[str]:
    """Those of the piers' own reports, the commonest first, and that of the exported curves."""
    for caution in sorted(results.cautions.values(), key=lambda one: -one.piers):
        if caution.piers == results.count and not caution.varies:
            yield caution.sentence
        elif caution.piers == 1:
            yield Message("Pier {id}: {text}", id=caution.id, text=caution.sentence)
        else:
            yield Message(
                "{count} piers, such as {id}: {text}",
                count=caution.piers,
                id=caution.id,
                text=caution.sentence,
            )
    if results.tally["poor fit"]:
        yield Message(
            "Piers whose lognormal fragility is off by over {points:g} points somewhere: {count}. "
            "fragility-multilinear.csv has the curves themselves. The ranking uses no fit.",
            points=POOR_FIT_POINTS,
            count=results.tally["poor fit"],
        )


def _on_the_service_life(results: Results) -> Iterator[str]:
    for capacity, totals in results.totals.items():
        if not totals.piers_with_hazard:
            continue
        expected, count = rounded(totals.expected_count), totals.piers_with_hazard
        if capacity == "code":
            yield Message(
                "By the JRA 1996 capacity, {expected} of {count} piers are expected to exceed the "
                "design limit in their service life.",
                expected=expected,
                count=count,
            )
        else:
            yield Message(
                "By the best-estimate capacity, {expected} of {count} piers are expected to fail "
                "in their service life.",
                expected=expected,
                count=count,
            )


def _on_the_losses(results: Results) -> Iterator[str]:
    for capacity, totals in results.totals.items():
        for unit, losses in totals.losses.items():
            if total := sum(losses):
                yield Message(
                    "Expected loss by the {model}: {total} {unit}. Piers that carry {share:.0%} "
                    "of it: {few} of {count}.",
                    model=MODEL_NAMES[capacity],
                    total=rounded(total),
                    unit=unit,
                    share=MOST,
                    few=fewest_that_carry(np.array(losses), MOST),
                    count=len(losses),
                )

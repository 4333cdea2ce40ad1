"""What a stock's results say, and what limits them, as sentences in the current language."""

from collections.abc import Iterator

import numpy as np

from seisrel_core.assessment.assessment import CONFIDENCE
from seisrel_core.assessment.inventory.fragility import POOR_FIT_POINTS
from seisrel_core.assessment.inventory.ranking import CLEAR, fewest_that_carry
from seisrel_core.assessment.inventory.results import Results
from seisrel_core.assessment.views.cautions import told
from seisrel_core.output.display import rounded
from seisrel_core.output.language import tr

MOST = 0.8


def measure_name(measure: str) -> str:
    return {
        "loss": tr("expected loss"),
        "failure": tr("probability of failure in the service life"),
        "design": tr("probability of failure in the design motion"),
    }[measure]


def summary(results: Results) -> Iterator[str]:
    tally = results.tally
    yield tr(
        "Piers assessed: {count}. Of these, {failing} fail a JRA check, and {shear} fail in shear.",
        count=results.count,
        failing=tally["fails checks"],
        shear=tally["shear"],
    )
    yield from _on_the_order(results)
    if tally["hazard"]:
        yield tr(
            "Expected number of piers that fail in their service life: {failures} of {count}.",
            failures=rounded(float(results.damage["lifetime"][-1])),
            count=tally["hazard"],
        )
    for unit, losses in results.losses.items():
        if total := sum(losses):
            yield tr(
                "Expected loss: {total} {unit}. Piers that carry {share:.0%} of it: "
                "{few} of {count}.",
                total=rounded(total),
                unit=unit,
                share=MOST,
                few=fewest_that_carry(np.array(losses), MOST),
                count=len(losses),
            )
    if tally["priced retrofit"]:
        yield tr(
            "Retrofits with a cost: {count}. Of these, {pays} pay, and {close} are too close "
            "to call.",
            count=tally["priced retrofit"],
            pays=tally["pays"],
            close=tally["may pay"],
        )


def stock_cautions(results: Results) -> Iterator[str]:
    tally, count = results.tally, results.count
    if lacking := count - tally["hazard"]:
        yield tr(
            "Piers with no hazard, and so no lifetime risk or loss: {lacking} of {count}. A low "
            "place in the ranking does not make them safer than piers that have one.",
            lacking=lacking,
            count=count,
        )
    if 0 < tally["costs"] < tally["hazard"]:
        yield tr(
            "Piers with a hazard but no costs, left out of the expected loss: {count}.",
            count=tally["hazard"] - tally["costs"],
        )
    if len(results.lives) > 1:
        yield tr(
            "Service lives run from {least:g} to {most:g} years, and a longer life ranks higher.",
            least=min(results.lives),
            most=max(results.lives),
        )
    if len(results.draws) > 1:
        yield tr(
            "The rows differ in analysis.seed or analysis.trials, so not all piers share their "
            "draws, and the order is noisier than its bands say."
        )
    if tally["poor fit"]:
        yield tr(
            "Piers whose lognormal fragility is off by over {points:g} points somewhere: {count}. "
            "fragility-multilinear.csv has the curves themselves. The ranking uses no fit.",
            points=POOR_FIT_POINTS,
            count=tally["poor fit"],
        )


def pier_cautions(results: Results) -> Iterator[str]:
    """Those of the piers' own reports, the commonest first."""
    for caution in sorted(results.cautions.values(), key=lambda one: -one.piers):
        text = told(caution.sentence)
        if caution.piers == results.count and not caution.varies:
            yield text
        elif caution.piers == 1:
            yield tr("Pier {id}: {text}", id=caution.id, text=text)
        else:
            yield tr(
                "{count} piers, such as {id}: {text}", count=caution.piers, id=caution.id, text=text
            )


def _on_the_order(results: Results) -> Iterator[str]:
    before = 0
    if len(results.orders) == 1:
        yield tr("The ranking is by {measure}.", measure=measure_name(*results.orders))
    for measure, found in results.orders.items() if len(results.orders) > 1 else ():
        first, before = before + 1, before + found.order.size
        ranks = f"{first}–{before}" if before > first else first
        yield tr("Ranks by {measure}: {ranks}.", measure=measure_name(measure), ranks=ranks)
    ahead = np.concatenate([found.ahead[:-1] for found in results.orders.values()])
    if results.has_bands and ahead.size:
        yield tr(
            "Neighbours in the ranking that are too close to call: {close} of {pairs} pairs. "
            "Each rank has a {confidence:.0%} band.",
            close=np.count_nonzero(ahead < CLEAR),
            pairs=ahead.size,
            confidence=CONFIDENCE,
        )

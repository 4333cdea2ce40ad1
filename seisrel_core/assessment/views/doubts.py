"""The cautions of a report, once each, and the few that could move its result the most.

A caution with a `WhatIf` is sized by counting the pier's own trials again under that change.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.views import comparisons, terms
from seisrel_core.assessment.views.cautions import Caution, WhatIf, cautions_by_case, with_cases
from seisrel_core.messages import Message
from seisrel_core.output.language import Listing, listed
from seisrel_core.reliability.hazard import hazard_from_curve, lifetime_probability

MOST_CHIEF_DOUBTS = 3

_LEAST_FACTOR = 1.1
# A change in a probability counts less where it is small beside that of the pier as it is.
_NEGLIGIBLE_SHARE, _NEGLIGIBLE_PROBABILITY = 0.1, 1e-5


class Doubts(NamedTuple):
    """Messages. `chief` are in falling order of size, and `others` holds all the rest."""

    chief: list[str]
    others: list[str]


class Effect(NamedTuple):
    """The factor by which a result could move, and a sentence that says so if it was computed."""

    factor: float
    sentence: str = ""
    tried: str = ""


@dataclass(frozen=True)
class _Range:
    """Stands in a message for a number that differs from case to case."""

    least: float
    most: float

    def __format__(self, style: str) -> str:
        least, most = format(self.least, style), format(self.most, style)
        return least if least == most else f"{least}–{most}"


def doubts(assessment: Assessment) -> Doubts:
    """Of several cautions that try the same change, only the largest can be a chief one."""
    groups: dict[Hashable, list[tuple[Case, Caution]]] = {}
    for case, caution in cautions_by_case(assessment, both_models=True):
        groups.setdefault(_subject(caution.text), []).append((case, caution))
    effects = _Effects(assessment)
    sized = []
    for group in groups.values():
        text = _merged([caution.text for _, caution in group])
        text = with_cases(assessment, list(dict.fromkeys(case for case, _ in group)), text)
        each = (effects.of(case, caution.size) for case, caution in group)
        sized.append((text, max(each, key=lambda effect: effect.factor)))
    chief: list[str] = []
    others: list[str] = []
    tried = set()
    for text, effect in sorted(sized, key=lambda pair: -pair[1].factor):
        has_room = len(chief) < MOST_CHIEF_DOUBTS and effect.tried not in tried
        if has_room and effect.factor > _LEAST_FACTOR:
            chief.append(listed([text, effect.sentence], " ") if effect.sentence else text)
            if effect.tried:
                tried.add(effect.tried)
        else:
            others.append(text)
    return Doubts(chief, others)


def probability_if(assessment: Assessment, what_if: WhatIf) -> float:
    """This case's `comparisons.chief_probability`, under that change."""
    trials = assessment.demand.trials
    if what_if.displacement != 1:
        trials = replace(
            trials,
            ultimate_ductility=what_if.displacement * trials.ultimate_ductility,
            shear_ductility=what_if.displacement * trials.shear_ductility,
        )
    last, curve, hazard = LIMITS.index("failure"), assessment.curve, assessment.file.hazard
    if not (curve and hazard):
        return float(trials.shares(assessment.design_force, what_if.demand)[last].mean())
    bins = hazard_from_curve(curve.intensity, curve.rate)
    force = assessment.elastic_force(what_if.demand, assessment.measure)
    rate = bins.annual_rate(trials.shares(force, bins.intensity)[last].mean(axis=0))
    return float(lifetime_probability(rate, hazard.life_years))


class _Effects:
    """Sizes one pier's cautions, and tries each change only once on each case."""

    def __init__(self, assessment: Assessment) -> None:
        self._assessment = assessment
        self._models = comparisons.models_with_results(assessment)
        self._known: dict[tuple[Case, WhatIf], Effect] = {}

    def of(self, case: Case, size: WhatIf | float) -> Effect:
        if not isinstance(size, WhatIf):
            return Effect(size)
        if (case, size) not in self._known:
            self._known[case, size] = self._try(case, size)
        return self._known[case, size]

    def _try(self, case: Case, what_if: WhatIf) -> Effect:
        own = self._assessment
        model = self._models.get(what_if.capacity or own.file.analysis.capacity, own)
        before = _whole_pier(model, case.retrofitted)
        after = max(before, probability_if(model.cases[case], what_if))
        floor = _NEGLIGIBLE_SHARE * _whole_pier(model, False) + _NEGLIGIBLE_PROBABILITY
        if what_if.displacement != 1:
            change = Message(
                "With {share:.0%} less ultimate displacement", share=1 - what_if.displacement
            )
        else:
            change = Message("With {share:.0%} more demand", share=what_if.demand - 1)
        name: str = terms.PROBABILITY_NAMES[model.file.analysis.capacity]
        if case.retrofitted:
            name = Message("retrofitted {name}", name=name)
        sentence = Message(
            "{change}, the {name} goes from {before}% to {after}%.",
            change=change,
            name=name,
            before=terms.percent(before),
            after=terms.percent(after),
        )
        return Effect((after + floor) / (before + floor), sentence, change.template)


def _whole_pier(model: Assessment, retrofitted: bool) -> float:
    worse = lifetime.worse_direction(model, retrofitted)
    return float(comparisons.chief_probability(worse).probability)


def _subject(text: str) -> Hashable:
    """The same for messages that differ only in their numbers and in the items of their lists."""
    if not isinstance(text, Message):
        return text
    words = (
        _subject(field)
        for field in text.fields.values()
        if isinstance(field, str) and not isinstance(field, Listing)
    )
    return text.template, *words


def _merged(alike: Sequence[Any]) -> Any:
    """Messages of one `_subject` as one, with ranges for their numbers and with all their items."""
    first = alike[0]
    if isinstance(first, Listing):
        items: dict[Hashable, list[str]] = {}
        for item in (item for listing in alike for item in listing.items):
            items.setdefault(_subject(item), []).append(item)
        return listed(map(_merged, items.values()), first.fields["mark"])
    if isinstance(first, Message):
        fields = {name: _merged([text.fields[name] for text in alike]) for name in first.fields}
        return Message(first.template, **fields)
    return _Range(min(alike), max(alike)) if isinstance(first, Real) else first

"""What limits one assessment's results: a rule for each topic, and the sentences that it gives.

Each caution also says how far it could move the result, so that `doubts` can choose the chief ones.
"""

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.views import comparisons, terms
from seisrel_core.assessment.views.cautions import capacity, demand
from seisrel_core.assessment.views.cautions.demand import left_out_sentence
from seisrel_core.assessment.views.cautions.sizes import Caution, WhatIf
from seisrel_core.messages import Message
from seisrel_core.output.language import listed

__all__ = ["Caution", "WhatIf", "cautions", "cautions_by_case", "left_out_sentence", "with_cases"]


def cautions(assessment: Assessment, both_models: bool = False) -> list[str]:
    """For every case of the file, as messages. One that holds for only some of them names those.

    `both_models` is for where the other capacity model's results are shown too.
    """
    holders: dict[str, list[Case]] = {}
    for case, caution in cautions_by_case(assessment, both_models):
        holders.setdefault(caution.text, []).append(case)
    return [with_cases(assessment, cases, text) for text, cases in holders.items()]


def cautions_by_case(assessment: Assessment, both_models: bool) -> list[tuple[Case, Caution]]:
    rules = [
        demand.on_the_weights,
        demand.on_p_delta,
        demand.on_the_edition,
        demand.on_the_hazard,
        capacity.on_both_capacities if both_models else capacity.on_the_capacity,
        capacity.on_the_models,
        capacity.on_the_pier,
        capacity.on_the_hinge,
        capacity.on_the_ties,
        capacity.on_the_directions,
        capacity.on_the_jacket,
        demand.on_the_records,
    ]
    cases = assessment.cases.items()
    return [(case, caution) for rule in rules for case, one in cases for caution in rule(one)]


def with_cases(assessment: Assessment, cases: list[Case], text: str) -> str:
    """The text, after the names of the cases for which it holds, unless that is all of them."""
    every = list(assessment.cases)
    if len(cases) == len(every):
        return text
    names: list[str] = [terms.case_name(assessment.file, case) for case in cases]
    for retrofitted in comparisons.states(assessment.file):
        if set(cases) == {case for case in every if case.retrofitted == retrofitted}:
            names = [terms.state_name(retrofitted)]
    return Message("{cases}: {text}", cases=listed(names), text=text)

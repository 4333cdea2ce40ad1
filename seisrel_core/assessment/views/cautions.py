"""What limits one assessment's results, as plain sentences."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seisrel_core import jra1996
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.views import capacity_cautions, demand_cautions
from seisrel_core.assessment.views.case_tables import case_name, models
from seisrel_core.assessment.views.model_tables import alternative_problem
from seisrel_core.concrete.materials import confined_concrete
from seisrel_core.output.language import current, joined, retold

_LARGE_BAR_STRAIN = 0.06
_SLENDER_DEPTHS = 2.5
_ORDINARY_CONCRETE_MPA = 40
_NARROW_MARGIN = 1.2
_SPAN_ALLOWANCE = 0.9  # Spans are often measured between the legs' inner faces.
_NAMED_CASES = re.compile(r"((?:longitudinal|transverse|as it is|retrofitted|[,;] )+): (.+)", re.I)


def cautions(assessment: Assessment, both_models: bool = False) -> list[str]:
    """For every case of the file. A sentence that holds for only some of them names those.

    `both_models` is for where the other capacity model's results are shown too.
    """
    problem = alternative_problem(assessment) if both_models else ""

    def on_the_capacities(one: Assessment) -> Iterator[str]:
        if one.file.analysis.capacity != "code":
            yield from capacity_cautions.on_the_best_estimate(one)
        elif both_models and not problem:
            yield from capacity_cautions.on_the_best_estimate(one.alternative)
        if problem:
            yield f"The other capacity model has no result to set beside these: {problem}."

    topics = (
        *(demand_cautions.on_the_weights, demand_cautions.on_p_delta),
        *(demand_cautions.on_the_edition, demand_cautions.on_the_hazard),
        *(_on_the_models, _on_the_pier, _on_the_hinge, _on_the_ties),
        *(capacity_cautions.on_the_code, capacity_cautions.on_the_errors, on_the_capacities),
        *(_on_the_cases, demand_cautions.on_the_records),
    )
    cases, holders = assessment.cases, dict[str, list[str]]()
    for topic in topics:
        for case, one in cases.items():
            for sentence in topic(one):
                holders.setdefault(sentence, []).append(case_name(assessment.file, case))
    return [
        sentence if len(names) == len(cases) else f"{'; '.join(names).capitalize()}: {sentence}"
        for sentence, names in holders.items()
    ]


def told(caution: str) -> str:
    """One of `cautions` in the current language. Those are English, since journals keep them."""
    if current() == "en" or not (found := _NAMED_CASES.match(caution)):
        return retold(caution)
    names = (retold(name.capitalize()) for name in found[1].split("; "))
    return joined([joined(names, ", "), retold(caution[found.start(2) :])], ": ")


def _on_the_models(assessment: Assessment) -> Iterator[str]:
    file = assessment.file
    used = models(file).drop(index="any")
    if untested := list(used.loc[used["compared with experiments"] == "no", "model"]):
        yield f"These models have not been compared with experiments: {'; '.join(untested)}."
    if any(layer.is_round for layer in file.bars):
        yield (
            "Round main bars slip, so the pier is softer than this and may rock. They count here "
            "as fully bonded, but for a longer anchorage."
        )


def _on_the_hinge(assessment: Assessment) -> Iterator[str]:
    check, jacket = assessment.check, assessment.file.jacket
    section = assessment.pier.segments[check.hinge].section
    if share := np.mean(assessment.capacity.hinge > 0):
        yield (
            f"The hinge forms above the base in {max(share, 0.01):.0%} of the trials. It is given "
            "the ductility of a hinge at a base, which is probably too much: damage at a cut-off "
            "tends to turn into shear failure."
        )
    elif len(check.segments) > 1:
        weakest = min(check.segments[1:], key=lambda one: one.flexural_strength)
        margin = weakest.flexural_strength / check.segments[0].flexural_strength
        if margin < _NARROW_MARGIN:
            yield (
                f"The section at {weakest.start:.2f} m takes only {margin:.2f} times the load that "
                "the base does. Hardening and inclined cracks are left out, so it may yield too."
            )
    if section.wall is not None:
        reach = section.depth / 2 - max(section.reach(layer) for layer in section.layers)
        cover = reach if section.core_cover is None else section.core_cover
        strain = confined_concrete(
            section.confined_as,
            section.concrete_strength,
            section.concrete_modulus,
            section.tie_ratio,
            section.tie_strength,
            assessment.file.analysis.motion_type,
        ).ultimate_strain
        if cover + strain / check.flexure.ultimate_curvature > section.wall:
            yield (
                "At the ultimate state the compression zone is deeper than the wall. The inner "
                "face counts as confined but may spall, so the ductility is probably overstated."
            )
    if jacket and assessment.case.retrofitted and jacket.covers(check.segments[check.hinge].start):
        yield (
            "The jacket is taken as fully bonded, with the code's hinge length. A jacket can "
            "shorten the hinge, which would lower the ductility."
        )


def _on_the_cases(assessment: Assessment) -> Iterator[str]:
    file, cases = assessment.file, assessment.cases
    if file.transverse:
        yield (
            "The directions are taken one at a time, and the worse one stands for the pier. Its "
            "risk lies between that and the sum of the two."
        )
        if file.pier.period_s and not file.transverse.period_s:
            yield "pier.period_s does not hold transversely; give transverse.period_s too."
        tables = {"ties": file.ties, "jacket.ties": file.jacket and file.jacket.ties}
        for key, ties in tables.items():
            if ties and ties.legs > 2 and not ties.transverse_legs:
                yield f"{key}.transverse_legs is not given, so only the hoop's 2 legs count."
    if file.jacket:
        before = cases[replace(assessment.case, retrofitted=False)].check.lateral_capacity
        if (gain := assessment.check.lateral_capacity / before) > _NARROW_MARGIN:
            yield (
                f"The pier passes {gain:.1f} times as much force to its footing and bearings as "
                "before. They are not checked."
            )
        check, top = assessment.check, file.jacket.ends_at_m
        if assessment.case.retrofitted and check.segments[check.first_failure].start == top:
            yield (
                "The bare column above the jacket fails first. If the jacket reaches the cap, "
                "leave out jacket.ends_at_m."
            )
    periods = [one.check.period for one in cases.values()]
    if file.hazard and assessment.measure == "sa" and max(periods) > 1.1 * min(periods):
        yield (
            f"One curve of Sa serves periods from {min(periods):.2f} to {max(periods):.2f} s, "
            'which biases the comparison. With measure = "pga", the records supply the difference.'
        )


def _on_the_pier(assessment: Assessment) -> Iterator[str]:
    section = assessment.pier.section
    if assessment.pier.height < _SLENDER_DEPTHS * np.asarray(section.depth):
        yield f"The height is under {_SLENDER_DEPTHS} depths; the formulas are for slender columns."
    if assessment.file.materials.concrete_strength_MPa > _ORDINARY_CONCRETE_MPA:
        yield (
            f"The concrete is over {_ORDINARY_CONCRETE_MPA} MPa. The stress-strain law and the "
            "shear table are for ordinary strengths, and are stretched here."
        )
    between_bars = 2 * max(float(section.reach(layer)) for layer in section.layers)
    curvature = max(float(one.flexure.ultimate_curvature) for one in assessment.checks.values())
    if curvature * between_bars > _LARGE_BAR_STRAIN:
        yield (
            f"The tension bars stretch by about {curvature * between_bars:.0%} at the ultimate "
            "state. The method ignores their buckling and fracture, so the ductility is probably "
            "overstated."
        )
    if (flexibility := (assessment.check.period / assessment.check.fixed_base_period) ** 2) > 1.1:
        yield (
            "With period_s, the bearings and foundation stay elastic, so the column's plastic "
            f"ductility is {flexibility:.1f} times the whole system's. The checks ignore this; "
            "the probabilities count it."
        )


def _on_the_ties(assessment: Assessment) -> Iterator[str]:
    file, case, section = assessment.file, assessment.case, assessment.pier.section
    jacket = file.jacket if case.retrofitted and file.jacket and file.jacket.covers(0) else None
    key, ties, bars = (
        ("jacket.ties", jacket.ties, jacket.bars) if jacket else ("ties", file.ties, file.bars)
    )
    # A plate needs no ties, and those of a hollow section span its walls.
    if ties and bars and section.wall is None:
        span = 1e3 * float(section.breadth) - 2 * min(layer.cover_mm for layer in bars)
        if section.confined_as == "rectangle":
            span /= ties.legs_along(case.transverse) - 1
        if (given := ties.span_mm(case.transverse)) < _SPAN_ALLOWANCE * span:
            name = f"{key}.{'transverse_' * case.transverse}effective_length_mm"
            yield (
                f"{name} is {given:g}, but these ties span at least {span:.0f} mm. Unless others "
                "confine the core, the ductility is overstated."
            )
    ratio = section.tie_ratio
    if ratio > jra1996.MAX_TIE_RATIO:
        yield f"The tie ratio of {ratio:.2%} confines as {jra1996.MAX_TIE_RATIO:.1%}, the limit."

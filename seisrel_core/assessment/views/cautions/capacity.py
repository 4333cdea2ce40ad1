"""What limits the capacity: its two models, and the column, its ties and its jacket."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seisrel_core import jra1996
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.trials.scatter import factors_used, given_errors
from seisrel_core.assessment.views import comparisons
from seisrel_core.assessment.views.cautions.sizes import (
    CHECK_THIS_FIRST,
    FAR_LESS_DUCTILE,
    LARGE,
    LESS_DUCTILE,
    LESS_DUCTILE_BY_THE_CODE,
    MODERATE,
    Caution,
)
from seisrel_core.concrete.best_estimate.ranges import outside_tests
from seisrel_core.concrete.materials import confined_concrete
from seisrel_core.messages import Message
from seisrel_core.output.language import listed

_LARGE_BAR_STRAIN = 0.06
_SLENDER_DEPTHS = 2.5
_ORDINARY_CONCRETE_MPA = 40
_NARROW_MARGIN = 1.2
_SPAN_ALLOWANCE = 0.9  # Spans are often measured between the legs' inner faces.
_MUCH_MORE_DUCTILE = 2
_LIGHT_TIES = 0.005  # ρs


def on_both_capacities(assessment: Assessment) -> Iterator[Caution]:
    for model in comparisons.models_with_results(assessment).values():
        yield from on_the_capacity(model)
    if problem := comparisons.alternative_problem(assessment):
        text = Message(
            "The other capacity model has no result to set beside these: {text}.", text=problem
        )
        yield Caution(text, CHECK_THIS_FIRST)


def on_the_capacity(assessment: Assessment) -> Iterator[Caution]:
    capacity = assessment.file.analysis.capacity
    yield from on_the_code(assessment) if capacity == "code" else on_the_best_estimate(assessment)
    if keys := given_errors(assessment.file):
        text = Message(
            'The errors in [scatter] ({keys}) apply only to capacity = "{model}". Errors measured '
            "for one model do not hold for the other, and those of small specimens may not hold "
            "at full size.",
            keys=listed(keys, ", "),
            model=capacity,
        )
        yield Caution(text, MODERATE)


def on_the_code(assessment: Assessment) -> Iterator[Caution]:
    shear = factors_used(assessment.file)["shear_capacity"]
    if (shear.mean, shear.cov) == (1, 0):
        yield Caution(
            Message(
                "The code's shear formula is taken as exact. It is meant to err on the safe side, "
                "so shear damage is probably overstated, and its band is too narrow."
            )
        )
    if assessment.check.failure_mode != "flexure":
        yield Caution(
            Message(
                "By the code, this pier fails in shear. Its flexural results are as if shear did "
                "not fail, so read the overall ones: minor, major and the design limit."
            )
        )


def on_the_best_estimate(assessment: Assessment) -> Iterator[Caution]:
    pier = assessment.pier
    hinge = pier.segments[np.bincount(assessment.capacity.hinge).argmax()]
    by_the_code = float(assessment.check.capacity.ultimate_displacement)
    gain = comparisons.median_ultimate_displacement(assessment) / by_the_code
    if gain > _MUCH_MORE_DUCTILE and hinge.section.tie_ratio < _LIGHT_TIES:
        text = Message(
            "The best estimate gives this lightly tied pier {ratio:.1f} times the code's δu, and "
            "no full-size test supports that. Do not accept the pier on it alone.",
            ratio=gain,
        )
        yield Caution(text, FAR_LESS_DUCTILE)
    elif gain > _MUCH_MORE_DUCTILE:
        text = Message(
            "The best estimate gives {ratio:.1f} times the code's δu, and few of the tests behind "
            "it are full size.",
            ratio=gain,
        )
        yield Caution(text, LESS_DUCTILE)
    arm = pier.height - hinge.start
    if ways := outside_tests(hinge.section, arm, hinge.tie_area, hinge.tie_spacing):
        yield Caution(
            Message(
                "The pier lies outside the tests behind the best estimate: {ways}.",
                ways=listed(ways),
            )
        )


def on_the_models(assessment: Assessment) -> Iterator[Caution]:
    file = assessment.file
    text = Message(
        "The pier is assumed to have no lap splice in its hinge. In tests, spliced columns often "
        "lose their strength at a much smaller displacement."
    )
    yield Caution(text, LESS_DUCTILE)
    used = comparisons.models(file).drop(index="any")
    if untested := list(used.loc[used["compared with experiments"] == "no", "model"]):
        yield Caution(
            Message(
                "These models have not been compared with experiments: {models}.",
                models=listed(untested),
            )
        )
    if any(layer.is_round for layer in file.bars):
        text = Message(
            "Round main bars slip, so the pier is softer than this and may rock. They count here "
            "as fully bonded, but for a longer anchorage."
        )
        yield Caution(text, MODERATE)


def on_the_pier(assessment: Assessment) -> Iterator[Caution]:
    section, check, checks = assessment.pier.section, assessment.check, assessment.checks
    if assessment.pier.height < _SLENDER_DEPTHS * np.asarray(section.depth):
        text = Message(
            "The height is under {depths} depths; the formulas are for slender columns.",
            depths=_SLENDER_DEPTHS,
        )
        yield Caution(text, MODERATE)
    if assessment.file.materials.concrete_strength_MPa > _ORDINARY_CONCRETE_MPA:
        yield Caution(
            Message(
                "The concrete is over {strength} MPa. The stress-strain law and the shear table "
                "are for ordinary strengths, and are stretched here.",
                strength=_ORDINARY_CONCRETE_MPA,
            )
        )
    between_bars = 2 * max(float(section.reach(layer)) for layer in section.layers)
    curvature = max(float(one.flexure.ultimate_curvature) for one in checks.values())
    if (strain := curvature * between_bars) > _LARGE_BAR_STRAIN:
        text = Message(
            "The tension bars stretch by about {strain:.0%} at the code's ultimate state. It "
            "ignores their buckling and fracture, so its ductility is probably overstated.",
            strain=strain,
        )
        yield Caution(text, LESS_DUCTILE_BY_THE_CODE)
    if checks["I"].capacity.ultimate_displacement > checks["II"].capacity.ultimate_displacement:
        yield Caution(
            Message(
                "δu is larger for Type I than for Type II, which loses its cover concrete. That "
                "follows from two recalled rules, so Type I's ductility may be overstated."
            )
        )
    if (flexibility := (check.period / check.fixed_base_period) ** 2) > 1.1:
        yield Caution(
            Message(
                "With period_s, the bearings and foundation stay elastic, so the column's plastic "
                "ductility is {ratio:.1f} times the whole system's. The checks ignore this; the "
                "probabilities count it.",
                ratio=flexibility,
            )
        )


def on_the_hinge(assessment: Assessment) -> Iterator[Caution]:
    check = assessment.check
    if share := float(np.mean(assessment.capacity.hinge > 0)):
        text = Message(
            "The hinge forms above the base in {share:.0%} of the trials. It is given the "
            "ductility of a hinge at a base, which is probably too much: damage at a cut-off "
            "tends to turn into shear failure.",
            share=max(share, 0.01),
        )
        yield Caution(text, FAR_LESS_DUCTILE if share > 0.5 else 1 + share)
    elif len(check.segments) > 1:
        weakest = min(check.segments[1:], key=lambda one: one.flexural_strength)
        margin = weakest.flexural_strength / check.segments[0].flexural_strength
        if margin < _NARROW_MARGIN:
            text = Message(
                "The section at {height:.2f} m takes only {margin:.2f} times the load that the "
                "base does. Hardening and inclined cracks are left out, so it may yield too.",
                height=weakest.start,
                margin=margin,
            )
            yield Caution(text, MODERATE)
    section = assessment.pier.segments[check.hinge].section
    if section.wall is None:
        return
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
        text = Message(
            "At the ultimate state the compression zone is deeper than the wall. The inner face "
            "counts as confined but may spall, so the ductility is probably overstated."
        )
        yield Caution(text, FAR_LESS_DUCTILE)


def on_the_ties(assessment: Assessment) -> Iterator[Caution]:
    file, case, section = assessment.file, assessment.case, assessment.pier.section
    jacket = file.jacket if case.retrofitted and file.jacket and file.jacket.covers(0) else None
    table = "jacket.ties" if jacket else "ties"
    ties, bars = (jacket.ties, jacket.bars) if jacket else (file.ties, file.bars)
    # A plate needs no ties, and those of a hollow section span its walls.
    if ties and bars and section.wall is None:
        span = 1e3 * float(section.breadth) - 2 * min(layer.cover_mm for layer in bars)
        if section.confined_as == "rectangle":
            span /= ties.legs_along(case.transverse) - 1
        if (given := ties.span_mm(case.transverse)) < _SPAN_ALLOWANCE * span:
            key = "transverse_effective_length_mm" if case.transverse else "effective_length_mm"
            text = Message(
                "{key} is {given:g}, but these ties span at least {span:.0f} mm. Unless others "
                "confine the core, the ductility is overstated.",
                key=f"{table}.{key}",
                given=given,
                span=span,
            )
            yield Caution(text, span / given)
    if section.tie_ratio > jra1996.MAX_TIE_RATIO:
        yield Caution(
            Message(
                "The tie ratio of {ratio:.2%} confines as {limit:.1%}, the limit.",
                ratio=float(section.tie_ratio),
                limit=jra1996.MAX_TIE_RATIO,
            )
        )


def on_the_directions(assessment: Assessment) -> Iterator[Caution]:
    file = assessment.file
    if not file.transverse:
        return
    yield Caution(
        Message(
            "The directions are taken one at a time, and the worse one stands for the pier. Its "
            "risk lies between that and the sum of the two."
        ),
        MODERATE,
    )
    if file.pier.period_s and not file.transverse.period_s:
        text = Message("pier.period_s does not hold transversely; give transverse.period_s too.")
        yield Caution(text, LARGE)
    for table, ties in {"ties": file.ties, "jacket.ties": file.jacket and file.jacket.ties}.items():
        if ties and ties.legs > 2 and not ties.transverse_legs:
            text = Message(
                "{table}.transverse_legs is not given, so only the hoop's 2 legs count.",
                table=table,
            )
            yield Caution(text, MODERATE)


def on_the_jacket(assessment: Assessment) -> Iterator[Caution]:
    check, case, jacket = assessment.check, assessment.case, assessment.file.jacket
    if not (jacket and case.retrofitted):
        return
    if jacket.covers(check.segments[check.hinge].start):
        text = Message(
            "The jacket is taken as fully bonded, with the code's hinge length. A jacket can "
            "shorten the hinge, which would lower the ductility."
        )
        yield Caution(text, LESS_DUCTILE)
    before = assessment.cases[replace(case, retrofitted=False)].check.lateral_capacity
    if (gain := check.lateral_capacity / before) > _NARROW_MARGIN:
        text = Message(
            "The pier sends {ratio:.1f} times as much force to its footing and bearings as "
            "before. They are not checked.",
            ratio=gain,
        )
        yield Caution(text, gain)
    if jacket.ends_at_m and _gives_way_above(assessment, jacket.ends_at_m):
        text = Message(
            "The bare column above the jacket is the weak point. If the jacket reaches the cap, "
            "leave out jacket.ends_at_m."
        )
        yield Caution(text, LARGE)


def _gives_way_above(assessment: Assessment, height: float) -> bool:
    """At nominal values, or because shear there is behind most of the probability."""
    check = assessment.check
    if check.segments[check.first_failure].start >= height:
        return True
    found = assessment.annual_rates if assessment.file.hazard else assessment.at_design
    is_mostly_shear = found["shear failure"].probability > found["failure"].probability / 2
    weakest = min(check.segments, key=lambda segment: segment.shear_capacity)
    return bool(is_mostly_shear) and weakest.start >= height

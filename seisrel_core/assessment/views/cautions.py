"""What limits one assessment's results: a rule for each topic, and the sentences that it gives.

Each caution also says how far it could move the result, so that `doubts` can choose the chief ones.
Those sizes are judgements, unless the rule computes its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from seisrel_core import jra1996
from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.pier_file.schema import Capacity
from seisrel_core.assessment.trials.design_motion import TOLERANCE
from seisrel_core.assessment.trials.scatter import factors_used, given_errors
from seisrel_core.assessment.views import comparisons, tables, terms
from seisrel_core.concrete.best_estimate.ranges import outside_tests
from seisrel_core.concrete.materials import confined_concrete
from seisrel_core.messages import Message
from seisrel_core.motions.selection import LeftOut
from seisrel_core.output.language import listed
from seisrel_core.units import GRAVITY


@dataclass(frozen=True)
class WhatIf:
    """Factors to try on the ultimate displacement and on the demand.

    `capacity` is the model to try them on; by default, the file's own.
    """

    displacement: float = 1.0
    demand: float = 1.0
    capacity: Capacity | None = None


@dataclass(frozen=True)
class Caution:
    """`size` is a `WhatIf` to try on the pier, or the factor by which the result could move."""

    text: str
    size: WhatIf | float = 1.0


_MODERATE, _LARGE, _CHECK_THIS_FIRST = 1.5, 3.0, inf
_LESS_DUCTILE = WhatIf(displacement=0.7, capacity="best-estimate")
_FAR_LESS_DUCTILE = WhatIf(displacement=0.5, capacity="best-estimate")
_LESS_DUCTILE_BY_THE_CODE = WhatIf(displacement=0.7, capacity="code")
_OTHER_RECORDS = WhatIf(demand=1.2)
_SOIL = WhatIf(demand=1.5)

_LARGE_BAR_STRAIN = 0.06
_SLENDER_DEPTHS = 2.5
_ORDINARY_CONCRETE_MPA = 40
_NARROW_MARGIN = 1.2
_SPAN_ALLOWANCE = 0.9  # Spans are often measured between the legs' inner faces.
_MUCH_MORE_DUCTILE = 2
_LIGHT_TIES = 0.005  # ρs
_FEW_RECORDINGS = 10
_LARGE_SCALE = 10
_EXTREME_PGA = 4 * GRAVITY
_LARGE_GRAVITY_SHARE = 0.1
_FAR_PERIOD = 1.5
_CONCRETE_KN_PER_M3 = 24.5
# A deck presses on an ordinary column with 0.3 to 3 MPa, and on a broad wall with 0.1 or more.
_LEAST_STRESS, _LOW_STRESS = 0.08e6, 0.3e6
# Mu over the deck's weight times the depth is about 1 to 7, and nine times that in tonnes.
_NEEDLESS_STRENGTH = 9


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
        _on_the_weights,
        _on_p_delta,
        _on_the_edition,
        _on_the_hazard,
        _on_both_capacities if both_models else _on_the_capacity,
        _on_the_models,
        _on_the_pier,
        _on_the_hinge,
        _on_the_ties,
        _on_the_directions,
        _on_the_jacket,
        _on_the_records,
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


def left_out_sentence(left_out: LeftOut) -> Message:
    kinds = []
    if count := left_out.counts.get("borehole"):
        kinds.append(Message("{count} borehole", count=count))
    if count := left_out.counts.get("vertical"):
        kinds.append(Message("{count} vertical", count=count))
    labels: str = ", ".join(left_out.first_labels)
    if unnamed := len(left_out) - len(left_out.first_labels):
        labels = Message("{labels} and {count} more", labels=labels, count=unnamed)
    if len(left_out) == 1:
        return Message("Left out {kinds} component: {labels}.", kinds=kinds[0], labels=labels)
    return Message(
        "Left out {kinds} components: {labels}.", kinds=listed(kinds, " and "), labels=labels
    )


# The demand


def _on_the_weights(assessment: Assessment) -> Iterator[Caution]:
    file, pier, case = assessment.file, assessment.pier, assessment.case
    table, given = ("transverse", file.transverse) if case.transverse else ("pier", file.pier)
    if case.retrofitted or not given:
        return
    area, weight = float(pier.section.gross_area), pier.superstructure_weight
    moment = assessment.check.segments[0].flexural_strength * pier.height
    is_needless = moment / (weight * float(pier.section.depth)) > _NEEDLESS_STRENGTH
    suspects = {}
    if weight / area < (_LOW_STRESS if is_needless else _LEAST_STRESS):
        suspects["superstructure_weight_kN"] = given.superstructure_weight_kN
    concrete_kN = _CONCRETE_KN_PER_M3 * area * file.pier.height_m
    if given.own_weight_kN and given.own_weight_kN < 0.25 * concrete_kN:
        suspects["own_weight_kN"] = given.own_weight_kN
    if given.axial_load_kN and given.axial_load_kN < 0.6 * concrete_kN:
        suspects["axial_load_kN"] = given.axial_load_kN
    for key, value in suspects.items():
        text = Message(
            "{key} is {value:g}, which is very light for this column. If that is in tonnes, give "
            "{force:.0f} kN.",
            key=f"{table}.{key}",
            value=value,
            force=value * GRAVITY,
        )
        yield Caution(text, _CHECK_THIS_FIRST)


def _on_p_delta(assessment: Assessment) -> Iterator[Caution]:
    if assessment.file.analysis.p_delta:
        return
    capacity, kinds = assessment.capacity, assessment.oscillators
    ends = np.minimum(capacity.ultimate_displacement, capacity.shear_displacement)
    column = ends * capacity.stiffness / capacity.yield_force
    system = 1 + np.maximum(column - 1, 0) / kinds.flexibility[kinds.kind]
    if (share := float(np.median(kinds.stability[kinds.kind] * system))) > _LARGE_GRAVITY_SHARE:
        text = Message(
            "P-Δ is off, but it matters: at the ultimate displacement, gravity takes {share:.0%} "
            "of the lateral strength. The probabilities are too low; give p_delta = true in "
            "[analysis].",
            share=share,
        )
        yield Caution(text, WhatIf(demand=1 + share))


def _on_the_edition(assessment: Assessment) -> Iterator[Caution]:
    site = assessment.file.site
    if not site.region:
        text = Message(
            "The demand is that of 1996, whose Type I can be half of today's. For today's, give "
            "edition = 2012 and region in [site]."
        )
        # It matters most where twice the demand would turn a pass into a fail.
        ratio = max(row.ratio for row in tables.check_rows(assessment) if row.motion == "I")
        could_fail = ratio > 0.5 and not tables.failed_checks(assessment)
        yield Caution(text, 2 * ratio if could_fail else 1.0)
        return
    yield Caution(
        Message(
            "Only the demand is that of 2012. The checks use the capacity and safety factors of "
            "1996, so they are not those of the 2012 or 2017 edition."
        )
    )
    if site.zone_factor != 1:
        yield Caution(
            Message(
                "site.zone_factor is not used: the factors of region {region} stand for it.",
                region=site.region,
            )
        )


def _on_the_hazard(assessment: Assessment) -> Iterator[Caution]:
    hazard, curve = assessment.file.hazard, assessment.curve
    if not (hazard and curve):
        return
    for warning in curve.warnings:
        yield Caution(warning, _MODERATE if warning in curve.notes else _CHECK_THIS_FIRST)
    minor, failure = LIMITS.index("minor"), LIMITS.index("failure")
    damaged = assessment.record_shares(curve.intensity[0], assessment.measure)[minor].mean()
    if damaged > 0.05:
        text = Message(
            "Damage is already {share:.0%} likely at the hazard's first point. Weaker shaking is "
            "left out, so the risk is understated: add shorter return periods.",
            share=damaged,
        )
        yield Caution(text, 1 + (_LARGE - 1) * damaged)
    passed = assessment.record_shares(curve.intensity[-1], assessment.measure)[failure].mean()
    seen, unseen = assessment.record_rates[failure].mean(), (1 - passed) * curve.rate[-1]
    if not curve.reaches_zero and unseen > 0.1 * seen:
        text = Message(
            "The hazard curve stops too early: at its last point, only {share:.0%} of the trials "
            "exceed their last limit. Stronger shaking counts as that point, so the risk may be "
            "understated by over a tenth: add longer return periods.",
            share=passed,
        )
        yield Caution(text, 1 + unseen / seen if seen else _CHECK_THIS_FIRST)
    if curve.on_bedrock and not hazard.amplification:
        text = Message(
            "The hazard is of velocity on engineering bedrock, and hazard.amplification is not "
            "given. Soil shakes more, so the risk is understated unless the pier stands on rock."
        )
        yield Caution(text, _SOIL)
    if curve.source == "J-SHIS":
        yield Caution(
            Message(
                "J-SHIS probabilities are not Poisson: those of {years:g} years depend on when "
                "each fault last broke. They are turned into constant rates here, so the result "
                "is best for a life of about {years:g} years.",
                years=curve.years,
            )
        )
    period = assessment.check.period
    if curve.period and not 1 / _FAR_PERIOD < curve.period / period < _FAR_PERIOD:
        text = Message(
            "The hazard is of Sa at {period:g} s, far from the pier's {own:.2f} s, so the "
            "records' spectra supply the difference.",
            period=curve.period,
            own=period,
        )
        yield Caution(text, _OTHER_RECORDS)
    periods = [one.check.period for one in assessment.cases.values()]
    if assessment.measure == "sa" and max(periods) > 1.1 * min(periods):
        text = Message(
            "One curve of Sa serves periods from {least:.2f} to {most:.2f} s, which biases the "
            'comparison. With measure = "pga", the records supply the difference.',
            least=min(periods),
            most=max(periods),
        )
        yield Caution(text, _MODERATE)


def _on_the_records(assessment: Assessment) -> Iterator[Caution]:
    if assessment.uses_default_records:
        text = Message(
            "The records are the FEMA P695 set (PEER NGA), a stand-in that was not chosen for "
            "this site, its ground type or the type of motion."
        )
        yield Caution(text, _OTHER_RECORDS)
    if assessment.left_out:
        yield Caution(left_out_sentence(assessment.left_out))
    recordings, scales = assessment.recordings.max() + 1, tables.recorded_scales(assessment)
    if recordings == 1:
        yield Caution(Message("There is only one recording, so no band can be given."), 2 * _LARGE)
    elif recordings < _FEW_RECORDINGS:
        text = Message(
            "There are only {count} recordings, so the bands are too narrow.", count=recordings
        )
        yield Caution(text, _LARGE)
    if weak := np.count_nonzero(scales > _LARGE_SCALE):
        text = Message(
            "To reach the design motion, {weak} of {count} components are scaled by over {limit} "
            "(at most {most:.0f}). Weak shaking scaled up may not resemble strong shaking.",
            weak=weak,
            count=scales.size,
            limit=_LARGE_SCALE,
            most=scales.max(),
        )
        yield Caution(text, 1 + (_LARGE - 1) * weak / scales.size)
    peaks = assessment.design_scales * assessment.intensities("pga")
    if extreme := np.count_nonzero(peaks > _EXTREME_PGA):
        text = Message(
            "The scale factors are extreme: in the design motion, {extreme} of {count} components "
            "peak at over {limit:g} g (at most {most:.1f} g). Choose records that suit the pier's "
            'period, or give motions = "matched" in [analysis].',
            extreme=extreme,
            count=peaks.size,
            limit=_EXTREME_PGA / GRAVITY,
            most=peaks.max() / GRAVITY,
        )
        yield Caution(text, 1 + (_LARGE - 1) * extreme / peaks.size)
    if matched := assessment.matched:
        if missed := sum(not match.converged for match in matched.matches):
            yield Caution(
                Message(
                    "{missed} of {count} matched waves miss the code's spectrum by over "
                    "{limit:.0%} (at most {most:.0%}).",
                    missed=missed,
                    count=len(matched.matches),
                    limit=TOLERANCE,
                    most=matched.misfit,
                )
            )
        if assessment.file.hazard:
            text = Message(
                "The fragility and the lifetime risk scale the matched waves, so every earthquake "
                "has the shape of the code's spectrum. That can change the risk several times "
                'over, and narrows its band. For the risk, prefer motions = "scaled".'
            )
            yield Caution(text, _LARGE)
    if assessment.at_design["failure"].probability == 0:
        yield Caution(
            Message(
                "No trial exceeded its last limit in the design motion: the chance is small, not "
                "zero."
            )
        )


# The capacity


def _on_both_capacities(assessment: Assessment) -> Iterator[Caution]:
    for model in comparisons.models_with_results(assessment).values():
        yield from _on_the_capacity(model)
    if problem := comparisons.alternative_problem(assessment):
        text = Message(
            "The other capacity model has no result to set beside these: {text}.", text=problem
        )
        yield Caution(text, _CHECK_THIS_FIRST)


def _on_the_capacity(assessment: Assessment) -> Iterator[Caution]:
    capacity = assessment.file.analysis.capacity
    yield from _on_the_code(assessment) if capacity == "code" else _on_the_best_estimate(assessment)
    if keys := given_errors(assessment.file):
        text = Message(
            'The errors in [scatter] ({keys}) apply only to capacity = "{model}". Errors measured '
            "for one model do not hold for the other, and those of small specimens may not hold "
            "at full size.",
            keys=listed(keys, ", "),
            model=capacity,
        )
        yield Caution(text, _MODERATE)


def _on_the_code(assessment: Assessment) -> Iterator[Caution]:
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


def _on_the_best_estimate(assessment: Assessment) -> Iterator[Caution]:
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
        yield Caution(text, _FAR_LESS_DUCTILE)
    elif gain > _MUCH_MORE_DUCTILE:
        text = Message(
            "The best estimate gives {ratio:.1f} times the code's δu, and few of the tests behind "
            "it are full size.",
            ratio=gain,
        )
        yield Caution(text, _LESS_DUCTILE)
    arm = pier.height - hinge.start
    if ways := outside_tests(hinge.section, arm, hinge.tie_area, hinge.tie_spacing):
        yield Caution(
            Message(
                "The pier lies outside the tests behind the best estimate: {ways}.",
                ways=listed(ways),
            )
        )


def _on_the_models(assessment: Assessment) -> Iterator[Caution]:
    file = assessment.file
    text = Message(
        "The pier is assumed to have no lap splice in its hinge. In tests, spliced columns often "
        "lose their strength at a much smaller displacement."
    )
    yield Caution(text, _LESS_DUCTILE)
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
        yield Caution(text, _MODERATE)


def _on_the_pier(assessment: Assessment) -> Iterator[Caution]:
    section, check, checks = assessment.pier.section, assessment.check, assessment.checks
    if assessment.pier.height < _SLENDER_DEPTHS * np.asarray(section.depth):
        text = Message(
            "The height is under {depths} depths; the formulas are for slender columns.",
            depths=_SLENDER_DEPTHS,
        )
        yield Caution(text, _MODERATE)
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
        yield Caution(text, _LESS_DUCTILE_BY_THE_CODE)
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


def _on_the_hinge(assessment: Assessment) -> Iterator[Caution]:
    check = assessment.check
    if share := float(np.mean(assessment.capacity.hinge > 0)):
        text = Message(
            "The hinge forms above the base in {share:.0%} of the trials. It is given the "
            "ductility of a hinge at a base, which is probably too much: damage at a cut-off "
            "tends to turn into shear failure.",
            share=max(share, 0.01),
        )
        yield Caution(text, _FAR_LESS_DUCTILE if share > 0.5 else 1 + share)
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
            yield Caution(text, _MODERATE)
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
        yield Caution(text, _FAR_LESS_DUCTILE)


def _on_the_ties(assessment: Assessment) -> Iterator[Caution]:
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


def _on_the_directions(assessment: Assessment) -> Iterator[Caution]:
    file = assessment.file
    if not file.transverse:
        return
    yield Caution(
        Message(
            "The directions are taken one at a time, and the worse one stands for the pier. Its "
            "risk lies between that and the sum of the two."
        ),
        _MODERATE,
    )
    if file.pier.period_s and not file.transverse.period_s:
        text = Message("pier.period_s does not hold transversely; give transverse.period_s too.")
        yield Caution(text, _LARGE)
    for table, ties in {"ties": file.ties, "jacket.ties": file.jacket and file.jacket.ties}.items():
        if ties and ties.legs > 2 and not ties.transverse_legs:
            text = Message(
                "{table}.transverse_legs is not given, so only the hoop's 2 legs count.",
                table=table,
            )
            yield Caution(text, _MODERATE)


def _on_the_jacket(assessment: Assessment) -> Iterator[Caution]:
    check, case, jacket = assessment.check, assessment.case, assessment.file.jacket
    if not (jacket and case.retrofitted):
        return
    if jacket.covers(check.segments[check.hinge].start):
        text = Message(
            "The jacket is taken as fully bonded, with the code's hinge length. A jacket can "
            "shorten the hinge, which would lower the ductility."
        )
        yield Caution(text, _LESS_DUCTILE)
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
        yield Caution(text, _LARGE)


def _gives_way_above(assessment: Assessment, height: float) -> bool:
    """At nominal values, or because shear there is behind most of the probability."""
    check = assessment.check
    if check.segments[check.first_failure].start >= height:
        return True
    found = assessment.annual_rates if assessment.file.hazard else assessment.at_design
    is_mostly_shear = found["shear failure"].probability > found["failure"].probability / 2
    weakest = min(check.segments, key=lambda segment: segment.shear_capacity)
    return bool(is_mostly_shear) and weakest.start >= height

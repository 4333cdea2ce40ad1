"""An assessment's findings, as plain sentences in the current language."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.pier_file.reinforcement import column_runs
from seisrel_core.assessment.views import comparisons, tables, terms
from seisrel_core.jra1996 import MotionType
from seisrel_core.output.display import rounded
from seisrel_core.output.language import joined, listed, tr, translate
from seisrel_core.readers.hazard.curve import SiteCurve
from seisrel_core.reliability.exceedance import Exceedance
from seisrel_core.units import GAL

# A probability that rises by less than this factor has not risen, within the sampling error.
_RISE = 1.01
_HAZARD_SERVICES = ("J-SHIS", "OpenQuake", "USGS")


class RetrofitVerdict(NamedTuple):
    """`reasons` has a sentence for each capacity model."""

    verdict: str
    reasons: list[str]


def headline(assessment: Assessment, brief: bool = False) -> list[tuple[str, str]]:
    """The code's verdict and its reason: for the pier as it is, and with any jacket."""
    found = []
    for one in comparisons.governing_cases(assessment):
        motion, name, ratio = tables.closest_check(one)
        if brief:
            reason = [tr("The demand is {ratio:.2f} times the limit.", ratio=ratio)]
            check = one.checks[motion]
            how = tr(
                "Its weak point is {mode} {place}.",
                mode=terms.FAILURE_EVENTS[check.failure_mode],
                place=terms.place_name(check.segments[check.first_failure].start),
            )
        else:
            reason = [
                tr(
                    "The governing check is {name} in Type {motion} motion, where the demand is "
                    "{ratio:.2f} times the limit.",
                    name=name,
                    motion=motion,
                    ratio=ratio,
                )
            ]
            if one.file.transverse:
                reason.append(_direction(one))
            how = where_it_fails(one, motion)
        found.append((_verdict(one), joined([*reason, how])))
    return found


def _verdict(assessment: Assessment) -> str:
    checks, fails = terms.checks_name(assessment.file), bool(tables.failed_checks(assessment))
    if not assessment.file.jacket:
        if fails:
            return tr("The pier fails the {checks}.", checks=checks)
        return tr("The pier passes the {checks}.", checks=checks)
    state = terms.state_name(assessment.case.retrofitted)
    if fails:
        return tr("{state}, the pier fails the {checks}.", state=state, checks=checks)
    return tr("{state}, the pier passes the {checks}.", state=state, checks=checks)


def _direction(assessment: Assessment) -> str:
    if assessment.case.transverse:
        return tr("That is in the transverse direction.")
    return tr("That is in the longitudinal direction.")


def where_it_fails(assessment: Assessment, motion_type: MotionType | None = None) -> str:
    """By the code's formulas; by default for the type of motion of the probabilities."""
    motion = motion_type or assessment.file.analysis.motion_type
    check = assessment.checks[motion]
    place, force = _place(assessment, check.first_failure), float(check.capacity.yield_force) / 1e3
    if check.failure_mode != "flexure":
        if check.failure_mode == "shear":
            shear = tr(
                "{force:.0f} kN before yielding (Ps0)", force=check.initial_shear_capacity / 1e3
            )
        else:
            shear = tr("{force:.0f} kN after yielding (Ps)", force=check.shear_capacity / 1e3)
        return tr(
            "In Type {motion} motion it fails first in {mode} {place}. Its shear capacity is "
            "{shear}, against a flexural strength of {force:.0f} kN.",
            motion=motion,
            mode=terms.FAILURE_EVENTS[check.failure_mode],
            place=place,
            shear=shear,
            force=force,
        )
    if check.hinge:
        return tr(
            "In Type {motion} motion it fails first in flexure {place}, at a load of {force:.0f} "
            "kN; the base would take {base:.0f} kN.",
            motion=motion,
            place=place,
            force=force,
            base=check.segments[0].flexural_strength / 1e3,
        )
    return tr(
        "In Type {motion} motion it would give way in flexure at the base, if pushed to "
        "{force:.0f} kN.",
        motion=motion,
        force=force,
    )


def _place(assessment: Assessment, segment: int) -> str:
    file, height = assessment.file, assessment.pier.segments[segment].start
    if not segment:
        return tr("at the base")
    runs = column_runs(file.bars, file.section, file.materials)
    for run, bars in zip(runs, file.bars, strict=True):
        if run.high == height:
            return tr(
                "at {height:.2f} m (the cut-off of {key} at {end:g} m, less {anchorage:.2f} m of "
                "anchorage)",
                height=height,
                key=run.key,
                end=bars.ends_at_m,
                anchorage=run.anchorage,
            )
    if file.jacket and height == file.jacket.ends_at_m:
        return tr("at {height:.2f} m (the top of the jacket)", height=height)
    return tr(
        "at {height:.2f} m (where the jacket's steel starts or ceases to count)", height=height
    )


def meanings(assessment: Assessment) -> list[str]:
    """What each model's probability is of."""
    return [translate(terms.MEANINGS[name]) for name in comparisons.models_with_results(assessment)]


def on_the_bands(assessment: Assessment) -> list[str]:
    """What the overview's brackets hold, and whether the two models differ by more."""
    sentences = []
    if assessment.recordings.any():
        sentences.append(
            tr(
                "Brackets hold {confidence:.0%} bands, for the choice of records alone.",
                confidence=CONFIDENCE,
            )
        )
    if comparisons.alternative_problem(assessment):
        return sentences
    gap = max(_gap(one) for one in assessment.cases.values())
    if gap == inf:  # No trial of one model reached its limit, so there is no factor to give.
        return sentences
    factor = rounded(gap, 2)
    if gap > 1 and sentences:
        sentences.append(
            tr("The two models differ by more: a factor of up to {factor}.", factor=factor)
        )
    elif gap > 1:
        sentences.append(tr("The two models differ by a factor of up to {factor}.", factor=factor))
    elif sentences:
        sentences.append(tr("Here the two models agree, within those bands."))
    return sentences


def _gap(assessment: Assessment) -> float:
    """The factor between the two models, or 1 if either lies within the other's band."""
    low, high = sorted(
        map(comparisons.chief_probability, (assessment, assessment.alternative)),
        key=lambda found: float(found.probability),
    )
    is_apart = low.upper < high.probability and low.probability < high.lower
    if not is_apart:
        return 1.0
    return float(high.probability / low.probability) if low.probability else inf


def retrofit_verdict(assessment: Assessment) -> RetrofitVerdict | None:
    """Whether the jacket pays, and what each model makes of it. It needs a jacket and costs."""
    costs, jacket = assessment.file.costs, assessment.file.jacket
    if not (costs and jacket):
        return None
    models = comparisons.models_with_results(assessment).values()
    benefits = [lifetime.retrofit_benefit(model) for model in models]
    cost = f"{rounded(jacket.cost)} {costs.unit}"
    match lifetime.joint_verdict(benefits):
        case "pays":
            verdict = tr("At {cost}, the retrofit pays.", cost=cost)
        case "does not pay":
            verdict = tr("At {cost}, the retrofit does not pay, on these losses alone.", cost=cost)
        case "too close to call":
            verdict = tr("At {cost}, whether the retrofit pays is too close to call.", cost=cost)
        case "depends on the model":
            verdict = tr("At {cost}, whether the retrofit pays depends on the model.", cost=cost)
        case None:
            verdict = tr(
                "The retrofit pays if it costs less than it saves, in {unit}; give jacket.cost to "
                "compare.",
                unit=costs.unit,
            )
    reasons = [_saving(model, benefit) for model, benefit in zip(models, benefits, strict=True)]
    return RetrofitVerdict(verdict, reasons)


def _saving(model: Assessment, benefit: lifetime.RetrofitBenefit) -> str:
    name, costs = comparisons.model_name(model), model.file.costs
    if benefit.saved <= 0:
        return tr(
            "By the {model}, it does not lower the expected loss: {before} becomes {after}.",
            model=name,
            before=rounded(benefit.loss_as_it_is),
            after=rounded(benefit.loss_retrofitted),
        )
    saved = f"{rounded(benefit.saved)} {costs.unit if costs else ''}"
    if benefit.break_even is None:
        return tr("By the {model}, it saves {saved}.", model=name, saved=saved)
    if benefit.break_even == 0:
        return tr(
            "By the {model}, it saves {saved}, and the milder damage alone pays for it.",
            model=name,
            saved=saved,
        )
    is_code = model.file.analysis.capacity == "code"
    return tr(
        "By the {model}, it saves {saved}, and breaks even if {event} costs {cost} (the file says "
        "{given}).",
        model=name,
        saved=saved,
        event=tr("exceeding the design limit") if is_code else tr("a failure"),
        cost=rounded(benefit.break_even),
        given=rounded(costs.failure if costs else None),
    )


def retrofit_changes(assessment: Assessment) -> list[str]:
    """By each model and direction: where the jacket moves the failure or raises the risk."""
    changes = (
        _change(one)
        for model in comparisons.models_with_results(assessment).values()
        for case, one in model.cases.items()
        if case.retrofitted
    )
    return [change for change in changes if change]


def retrofit_harms(assessment: Assessment) -> list[str]:
    """Those of `retrofit_changes` by which the whole pier's risk rises."""
    if not assessment.file.jacket:
        return []
    models = comparisons.models_with_results(assessment).values()
    worse = (
        lifetime.worse_direction(one, retrofitted=True) for one in models if _raises_the_risk(one)
    )
    return [_change(one) for one in worse]


def chief_retrofit_changes(assessment: Assessment) -> list[str]:
    """Any harms; or else the first change, in the direction that governs the checks as it is."""
    if harms := retrofit_harms(assessment):
        return harms
    if not assessment.file.jacket:
        return []
    case = replace(comparisons.governing_cases(assessment)[0].case, retrofitted=True)
    changes = (
        _change(one.cases[case]) for one in comparisons.models_with_results(assessment).values()
    )
    return [change for change in changes if change][:1]


def _raises_the_risk(model: Assessment) -> bool:
    before = lifetime.worse_direction(model)
    after = lifetime.worse_direction(model, retrofitted=True)
    return _chance(after) > _RISE * _chance(before) or _raises_the_loss(model)


def _raises_the_loss(model: Assessment) -> bool:
    if not model.file.costs:
        return False
    before, after = lifetime.record_losses(model), lifetime.record_losses(model, retrofitted=True)
    return bool(after.mean() > before.mean())


def _chance(assessment: Assessment) -> float:
    return float(comparisons.chief_probability(assessment).probability)


def _change(after: Assessment) -> str:
    """Empty if this retrofitted case fails as it did before, and no more often."""
    before = after.cases[replace(after.case, retrofitted=False)]
    old, new = comparisons.weak_point(before), comparisons.weak_point(after)
    sentences = []
    if old != new:
        sentences.append(
            tr(
                "The jacket moves the first failure from {old_mode} {old_place} to {mode} {place}.",
                old_mode=terms.FAILURE_EVENTS[old.mode],
                old_place=terms.place_name(old.height),
                mode=terms.FAILURE_EVENTS[new.mode],
                place=terms.place_name(new.height),
            )
        )
    rises = _chance(after) > _RISE * _chance(before)
    if rises:
        sentences.append(
            tr(
                "The {name} rises from {before:.3g}% to {after:.3g}%.",
                name=terms.PROBABILITY_NAMES[after.file.analysis.capacity],
                before=100 * _chance(before),
                after=100 * _chance(after),
            )
        )
    if rises or _raises_the_loss(after):
        sentences.append(_why_the_risk_rises(before, after, new.height))
    if not sentences:
        return ""
    where = [comparisons.model_name(after)]
    if after.file.transverse:
        where.insert(0, terms.direction_name(after.case.transverse))
    opening = translate(listed(where, ", "))
    return joined([opening[0].upper() + opening[1:], joined(sentences)], ": ")


def _why_the_risk_rises(before: Assessment, after: Assessment, height: float) -> str:
    jacket = after.file.jacket
    if jacket and not jacket.covers(height):
        cause = tr("The weak point lies outside the jacket, and gains nothing from it.")
    else:
        cause = tr("What the jacket adds in capacity does not make up for the change in response.")
    changes = tr(
        "The period goes from {old_period:.2f} to {period:.2f} s, the weight from {old_weight:.0f} "
        "to {weight:.0f} kN, and δu from {old_sway:.0f} to {sway:.0f} mm.",
        old_period=before.check.period,
        period=after.check.period,
        old_weight=before.check.weight / 1e3,
        weight=after.check.weight / 1e3,
        old_sway=1e3 * comparisons.median_ultimate_displacement(before),
        sway=1e3 * comparisons.median_ultimate_displacement(after),
    )
    return joined([cause, changes])


def hazard_taken(assessment: Assessment) -> list[str]:
    """What was read as the hazard, so that the user can check it."""
    hazard, curve = assessment.file.hazard, assessment.curve
    if not (hazard and curve):
        return []
    measure = tables.measure_name(assessment)
    if assessment.measure == "sa":
        measure = tr("Sa at the pier's period")
    if hazard.file:
        sentences = [
            tr(
                "The hazard is {measure}, from {file} ({details}).",
                measure=measure,
                file=hazard.file,
                details=listed(_what_was_read(curve)),
            )
        ]
    else:
        sentences = [tr("The hazard is {measure}, from the pier file's points.", measure=measure)]
    if factor := hazard.amplification:
        sentences.append(
            tr("The hazard's levels are multiplied by {factor:g} for the site.", factor=factor)
        )
    if curve.level_475:
        level, unit = rounded(curve.level_475 / GAL), tables.measure_unit(assessment)
        sentences.append(tr("Its level at 475 years is {level} {unit}.", level=level, unit=unit))
    else:
        sentences.append(tr("It does not cover a return period of 475 years."))
    return sentences


def _what_was_read(curve: SiteCurve) -> list[str]:
    details = []
    if curve.source in _HAZARD_SERVICES:
        details.append(curve.source)
    if curve.sheet:
        details.append(tr("sheet “{name}”", name=curve.sheet))
    if curve.column:
        details.append(tr("column “{name}”", name=curve.column))
    if curve.site:
        details.append(tr("site “{name}”", name=curve.site))
    if curve.years:
        details.append(tr("probabilities in {years:g} years", years=curve.years))
    else:
        details.append(tr("yearly rates or return periods"))
    return [*details, tr("{count} usable levels", count=curve.rate.size)]


def case_findings(assessment: Assessment) -> list[str]:
    """One case: how it fails, its checks, and its probabilities by both models."""
    file, models = assessment.file, comparisons.models_with_results(assessment).values()
    findings = [
        where_it_fails(assessment),
        _checks(assessment),
        tr(
            "In the Type {motion} design motion (Sa = {level:.0f} gal at {period:.2f} s): "
            "{chances}.",
            motion=file.analysis.motion_type,
            level=assessment.design_intensity / GAL,
            period=assessment.check.period,
            chances=listed(_named_chance(one, one.at_design["failure"]) for one in models),
        ),
    ]
    if file.hazard:
        chances = listed(_named_chance(one, tables.in_its_life(one)) for one in models)
        findings.append(
            tr("In {years:g} years: {chances}.", years=file.hazard.life_years, chances=chances)
        )
    return findings


def expected_losses(assessment: Assessment) -> list[str]:
    """For a pier with costs and no jacket; `retrofit_verdict` covers one with a jacket."""
    costs = assessment.file.costs
    if not costs or assessment.file.jacket:
        return []
    losses = (
        tr(
            "{loss} {unit} by the {model}",
            loss=rounded(float(lifetime.record_losses(model).mean())),
            unit=costs.unit,
            model=comparisons.model_name(model),
        )
        for model in comparisons.models_with_results(assessment).values()
    )
    return [tr("Expected cost of damage over the life: {losses}.", losses=listed(losses))]


def basis(assessment: Assessment) -> list[str]:
    """What the probabilities of both models rest on."""
    analysis = assessment.file.analysis
    sentences = [
        tr(
            "The trials meet {components} record components, with {hysteresis} hysteresis.",
            components=len(assessment.records),
            hysteresis=tr("Takeda-type") if analysis.hysteresis == "takeda" else tr("bilinear"),
        )
    ]
    if analysis.p_delta:
        sentences.append(tr("P-Δ and the instability that it can cause are included."))
    if matched := assessment.matched:
        sentences.append(
            tr(
                "The records are matched to the code's spectrum from {shortest:g} to "
                "{longest:g} s; the largest misfit is {misfit:.1%}.",
                shortest=matched.shortest,
                longest=matched.longest,
                misfit=matched.misfit,
            )
        )
    return sentences


def summary(assessment: Assessment) -> list[str]:
    """All the findings but the headline: those of each case, and then of the whole pier."""
    findings = []
    for case, one in assessment.cases.items():
        if name := terms.case_name(assessment.file, case):
            findings.append(joined([name, joined(case_findings(one))], ": "))
        else:
            findings += case_findings(one)
    findings += [*meanings(assessment), *expected_losses(assessment)]
    if retrofit := retrofit_verdict(assessment):
        findings.append(joined([retrofit.verdict, *retrofit.reasons]))
    return [*findings, *retrofit_changes(assessment), *basis(assessment), *hazard_taken(assessment)]


def _checks(assessment: Assessment) -> str:
    checks = terms.checks_name(assessment.file)
    names = [
        tr("{name} (Type {motion})", name=name, motion=motion)
        for motion, name in tables.failed_checks(assessment)
    ]
    if names:
        return tr("{checks} that fail: {names}.", checks=checks, names=listed(names, ", "))
    return tr("The {checks} all pass.", checks=checks)


def _named_chance(model: Assessment, found: Exceedance) -> str:
    name = terms.PROBABILITY_NAMES[model.file.analysis.capacity]
    chance, lower, upper = tables.percent_with_band(model, found)
    # A band of no width says only that the records agree, not that the answer is certain.
    if lower is None or f"{lower:.2g}" == f"{upper:.2g}":
        return tr("the {name} is {chance:.3g}%", name=name, chance=chance)
    return tr(
        "the {name} is {chance:.3g}% ({confidence:.0%} band {lower:.3g} to {upper:.3g}%)",
        name=name,
        chance=chance,
        confidence=CONFIDENCE,
        lower=lower,
        upper=upper,
    )

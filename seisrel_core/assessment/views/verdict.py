"""An assessment's main findings, as plain sentences in the current language."""

import pandas as pd

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.pier_file.reinforcement import column_runs
from seisrel_core.assessment.views import model_tables, tables
from seisrel_core.assessment.views.case_tables import case_name
from seisrel_core.jra1996 import MotionType
from seisrel_core.output.display import rounded
from seisrel_core.output.language import joined, retold, tr
from seisrel_core.units import GAL


def headline(assessment: Assessment) -> list[tuple[str, str]]:
    """The verdict and its reason: for the pier as it is, and with any jacket."""
    file, checks, said = assessment.file, retold(tables.checks_name(assessment.file)), []
    for state in sorted({case.retrofitted for case in assessment.cases}):
        cases = [one for case, one in assessment.cases.items() if case.retrofitted == state]
        worst = max(cases, key=lambda one: tables.closest_check(one)[-1])
        motion, name, ratio = tables.closest_check(worst)
        fails = bool(tables.failed_checks(worst))
        verdict = {
            (False, False, False): tr("The pier passes the {checks}.", checks=checks),
            (False, False, True): tr("The pier fails the {checks}.", checks=checks),
            (True, False, False): tr("As it is, the pier passes the {checks}.", checks=checks),
            (True, False, True): tr("As it is, the pier fails the {checks}.", checks=checks),
            (True, True, False): tr("Retrofitted, the pier passes the {checks}.", checks=checks),
            (True, True, True): tr("Retrofitted, the pier fails the {checks}.", checks=checks),
        }[bool(file.jacket), state, fails]
        reason = [
            tr(
                "The governing check is {name} in Type {motion} motion, where the demand is "
                "{ratio:.2f} times the limit.",
                name=retold(name),
                motion=motion,
                ratio=ratio,
            ),
            *([_direction(worst)] if file.transverse else []),
            where_it_fails(worst, motion),
        ]
        said.append((verdict, joined(reason)))
    return said


def summary(assessment: Assessment) -> list[str]:
    """With several cases: the whole pier first, and then a line for each case."""
    file, cases = assessment.file, assessment.cases
    if len(cases) == 1:
        return _one_case(assessment)
    said = [_whole_pier(assessment, state) for state in sorted({c.retrofitted for c in cases})]
    if file.costs:
        said.append(_retrofit(assessment) if file.jacket else _loss(assessment))
    said += _basis(assessment)
    for case, one in cases.items():
        findings = joined([where_it_fails(one), _checks(one), _design(one)])
        said.append(joined([retold(case_name(file, case)), findings], ": "))
    return said


def where_it_fails(assessment: Assessment, motion_type: MotionType | None = None) -> str:
    """By the code's formulas; by default for the type of motion of the probabilities."""
    motion = motion_type or assessment.file.analysis.motion_type
    check = assessment.checks[motion]
    place, force = _place(assessment, check.first_failure), float(check.capacity.yield_force) / 1e3
    if check.failure_mode != "flexure":
        unyielded = check.failure_mode == "shear"
        shear = check.initial_shear_capacity if unyielded else check.shear_capacity
        return tr(
            "In Type {motion} motion it fails first in {mode} {place}, with {shear:.0f} kN of "
            "shear capacity against a flexural strength of {force:.0f} kN.",
            motion=motion,
            mode=retold(check.failure_mode, "event"),
            place=place,
            shear=shear / 1e3,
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
        "In Type {motion} motion it fails first in flexure at the base, at {force:.0f} kN.",
        motion=motion,
        force=force,
    )


def hazard_taken(assessment: Assessment) -> list[str]:
    """Which of a file's curves was taken, and how."""
    hazard, curve = assessment.file.hazard, assessment.curve
    if not (hazard and curve):
        return []
    measure, said = tables.measure_name(assessment), []
    if hazard.file:
        said.append(
            tr(
                "The hazard is the curve of {measure} in {file} (format: {source}), with {levels} "
                "usable levels. The records are scaled by {measure}.",
                measure=measure,
                file=hazard.file,
                source=retold(curve.source),
                levels=curve.rate.size,
            )
        )
    if factor := hazard.amplification:
        said.append(
            tr("The hazard's levels are multiplied by {factor:g} for the site.", factor=factor)
        )
    return said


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


def _one_case(assessment: Assessment) -> list[str]:
    file = assessment.file
    first, second = (retold(check.failure_mode) for check in assessment.checks.values())
    said = [
        tr("Failure mode, Type I: {first}; Type II: {second}.", first=first, second=second),
        _checks(assessment),
        tr(
            "Probability of failure (the ultimate displacement or the shear capacity is passed) "
            "in the Type {motion} design motion (Sa = {level:.0f} gal at {period:.2f} s): "
            "{chance}.",
            motion=file.analysis.motion_type,
            level=assessment.design_intensity / GAL,
            period=assessment.check.period,
            chance=_in_design_motion(assessment),
        ),
    ]
    if assessment.pier.upper:
        said.insert(1, where_it_fails(assessment))
    if file.hazard:
        said.append(_lifetime(assessment))
    if file.costs:
        said.append(_loss(assessment))
    return said + _basis(assessment)


def _basis(assessment: Assessment) -> list[str]:
    """What the probabilities rest on, and what the other capacity model makes of them."""
    file = assessment.file
    is_code = file.analysis.capacity == "code"
    said = [
        tr("These probabilities use the capacity of JRA 1996.")
        if is_code
        else tr(
            "These probabilities use the best-estimate capacity, and the checks that of JRA 1996."
        )
    ]
    if not model_tables.alternative_problem(assessment):
        other = assessment.alternative
        name = retold(model_tables.model_name(other))
        states = sorted({case.retrofitted for case in assessment.cases})
        for worse in (lifetime.worse_direction(other, state) for state in states):
            case = retold(case_name(file, worse.case))
            prefix = joined([case, name], ", ") if case else name[0].upper() + name[1:]
            chances = [_design(worse), *([_lifetime(worse)] if file.hazard else [])]
            said.append(joined([prefix, joined(chances)], ": "))
    if file.analysis.p_delta:
        said.append(tr("P-Δ is included, and a pier that becomes unstable counts as failed."))
    if matched := assessment.matched:
        said.append(
            tr(
                "The records are matched to the code's spectrum from {shortest:g} to "
                "{longest:g} s; the largest misfit is {misfit:.1%}.",
                shortest=matched.shortest,
                longest=matched.longest,
                misfit=matched.misfit,
            )
        )
    return said + hazard_taken(assessment)


def _whole_pier(assessment: Assessment, retrofitted: bool) -> str:
    file, worse = assessment.file, lifetime.worse_direction(assessment, retrofitted)
    said = [_lifetime(worse) if file.hazard else _design(worse)]
    if file.jacket:
        said.insert(0, tr("Retrofitted:") if retrofitted else tr("As it is:"))
    return joined([*said, _direction(worse)] if file.transverse else said)


def _direction(assessment: Assessment) -> str:
    if assessment.case.transverse:
        return tr("That is in the transverse direction.")
    return tr("That is in the longitudinal direction.")


def _checks(assessment: Assessment) -> str:
    checks = retold(tables.checks_name(assessment.file))
    names = [
        tr("{name} (Type {motion})", name=retold(name), motion=motion)
        for motion, name in tables.failed_checks(assessment)
    ]
    if names:
        return tr("{checks} that fail: {names}.", checks=checks, names=joined(names, ", "))
    return tr("The {checks} all pass.", checks=checks)


def _design(assessment: Assessment) -> str:
    chance = _in_design_motion(assessment)
    return tr("Probability of failure in the design motion: {chance}.", chance=chance)


def _in_design_motion(assessment: Assessment) -> str:
    return _failure(tables.exceedance(assessment))


def _lifetime(assessment: Assessment) -> str:
    hazard, chance = assessment.file.hazard, _failure(tables.lifetime_risk(assessment))
    years = hazard.life_years if hazard else 0
    return tr("Probability of failure in {years:g} years: {chance}.", years=years, chance=chance)


def _loss(assessment: Assessment) -> str:
    total = float(lifetime.record_losses(assessment).mean())
    return tr("Expected cost of damage over that life: {cost}.", cost=_money(assessment, total))


def _retrofit(assessment: Assessment) -> str:
    found = lifetime.retrofit_benefit(assessment)
    before, after = rounded(found.loss_as_it_is), _money(assessment, found.loss_retrofitted)
    if found.saved <= 0:
        return tr(
            "The retrofit takes the expected loss from {before} to {after}, so it saves nothing.",
            before=before,
            after=after,
        )
    saved, cost = rounded(found.saved), rounded(found.cost)
    if assessment.recordings.any():
        saved = tr(
            "{saved} ({confidence:.0%} band {lower} to {upper})",
            saved=saved,
            confidence=CONFIDENCE,
            lower=rounded(found.lower),
            upper=rounded(found.upper),
        )
    if found.cost is None:
        result = tr("It pays if it costs less than that; give jacket.cost to compare.")
    elif found.lower < found.cost < found.upper:
        result = tr("It costs {cost}: that is too close to call.", cost=cost)
    elif found.saved > found.cost:
        result = tr("It costs {cost}: it pays.", cost=cost)
    else:
        result = tr("It costs {cost}: it does not pay, on these losses alone.", cost=cost)
    saving = tr(
        "The retrofit takes the expected loss from {before} to {after}, and so saves {saved}.",
        before=before,
        after=after,
        saved=saved,
    )
    return joined([saving, result])


def _money(assessment: Assessment, amount: float) -> str:
    costs = assessment.file.costs
    return f"{rounded(amount)} {costs.unit if costs else ''}"


def _failure(table: pd.DataFrame) -> str:
    chance, lower, upper = table.set_index("limit").loc["failure"].iloc[-3:]
    # A band of no width says only that the records agree, not that the answer is certain.
    if lower is None or f"{lower:.2g}" == f"{upper:.2g}":
        return f"{chance:.3g}%"
    return tr(
        "{chance:.3g}% ({confidence:.0%} band {lower:.3g} to {upper:.3g}%)",
        chance=chance,
        confidence=CONFIDENCE,
        lower=lower,
        upper=upper,
    )

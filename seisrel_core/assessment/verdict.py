"""An assessment's main findings, as plain sentences."""

import pandas as pd

from seisrel_core.assessment import lifetime, model_tables, tables
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.case_tables import case_name
from seisrel_core.assessment.reinforcement import column_runs
from seisrel_core.jra1996 import MotionType
from seisrel_core.output.display import rounded
from seisrel_core.units import GAL


def headline(assessment: Assessment) -> list[tuple[str, str]]:
    """The verdict and its reason: for the pier as it is, and with any jacket."""
    file, checks, said = assessment.file, tables.checks_name(assessment.file), []
    for state in sorted({case.retrofitted for case in assessment.cases}):
        cases = [one for case, one in assessment.cases.items() if case.retrofitted == state]
        worst = max(cases, key=lambda one: tables.closest_check(one)[-1])
        motion, name, ratio = tables.closest_check(worst)
        fails = bool(tables.failed_checks(worst))
        verdict = {
            (False, False, False): f"The pier passes the {checks}.",
            (False, False, True): f"The pier fails the {checks}.",
            (True, False, False): f"As it is, the pier passes the {checks}.",
            (True, False, True): f"As it is, the pier fails the {checks}.",
            (True, True, False): f"Retrofitted, the pier passes the {checks}.",
            (True, True, True): f"Retrofitted, the pier fails the {checks}.",
        }[bool(file.jacket), state, fails]
        reason = [
            f"The governing check is {name} in Type {motion} motion, where the demand is "
            f"{ratio:.2f} times the limit.",
            *([_direction(worst)] if file.transverse else []),
            where_it_fails(worst, motion),
        ]
        said.append((verdict, " ".join(reason)))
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
        said.append(f"{case_name(file, case)}: {where_it_fails(one)} {_checks(one)} {_design(one)}")
    return said


def where_it_fails(assessment: Assessment, motion_type: MotionType | None = None) -> str:
    """By the code's formulas; by default for the type of motion of the probabilities."""
    motion = motion_type or assessment.file.analysis.motion_type
    check = assessment.checks[motion]
    place, force = _place(assessment, check.first_failure), float(check.capacity.yield_force) / 1e3
    if check.failure_mode != "flexure":
        unyielded = check.failure_mode == "shear"
        shear = check.initial_shear_capacity if unyielded else check.shear_capacity
        return (
            f"In Type {motion} motion it fails first in {check.failure_mode} {place}, with "
            f"{shear / 1e3:.0f} kN of shear capacity against a flexural strength of {force:.0f} kN."
        )
    if check.hinge:
        return (
            f"In Type {motion} motion it fails first in flexure {place}, at a load of {force:.0f} "
            f"kN; the base would take {check.segments[0].flexural_strength / 1e3:.0f} kN."
        )
    return f"In Type {motion} motion it fails first in flexure at the base, at {force:.0f} kN."


def hazard_taken(assessment: Assessment) -> list[str]:
    """Which of a file's curves was taken, and how."""
    hazard, curve = assessment.file.hazard, assessment.curve
    if not (hazard and curve):
        return []
    measure, said = tables.measure_name(assessment), []
    if hazard.file:
        said.append(
            f"The hazard is the curve of {measure} in {hazard.file} (format: {curve.source}), with "
            f"{curve.rate.size} usable levels. The records are scaled by {measure}."
        )
    if hazard.amplification:
        said.append(f"The hazard's levels are multiplied by {hazard.amplification:g} for the site.")
    return said


def _place(assessment: Assessment, segment: int) -> str:
    file, height = assessment.file, assessment.pier.segments[segment].start
    if not segment:
        return "at the base"
    runs = column_runs(file.bars, file.section, file.materials)
    for run, bars in zip(runs, file.bars, strict=True):
        if run.high == height:
            return (
                f"at {height:.2f} m (the cut-off of {run.key} at {bars.ends_at_m:g} m, less "
                f"{run.anchorage:.2f} m of anchorage)"
            )
    if file.jacket and height == file.jacket.ends_at_m:
        return f"at {height:.2f} m (the top of the jacket)"
    return f"at {height:.2f} m (where the jacket's steel starts or ceases to count)"


def _one_case(assessment: Assessment) -> list[str]:
    file, (first, second) = assessment.file, assessment.checks.values()
    said = [f"Failure mode, Type I: {first.failure_mode}; Type II: {second.failure_mode}."]
    said += [
        _checks(assessment),
        "Probability of failure (the ultimate displacement or the shear capacity is passed) in "
        f"the Type {file.analysis.motion_type} design motion "
        f"(Sa = {assessment.design_intensity / GAL:.0f} gal at {assessment.check.period:.2f} s): "
        f"{_in_design_motion(assessment)}.",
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
        "These probabilities use the capacity of JRA 1996."
        if is_code
        else "These probabilities use the best-estimate capacity, and the checks that of JRA 1996."
    ]
    if not model_tables.alternative_problem(assessment):
        other, name = assessment.alternative, model_tables.model_name(assessment.alternative)
        states = sorted({case.retrofitted for case in assessment.cases})
        for worse in (lifetime.worse_direction(other, state) for state in states):
            prefix = f"{case_name(file, worse.case)}, {name}" if len(other.cases) > 1 else name
            chances = [_design(worse), *([_lifetime(worse)] if file.hazard else [])]
            said.append(f"{prefix[0].upper()}{prefix[1:]}: {' '.join(chances)}")
    if file.analysis.p_delta:
        said.append("P-Δ is included, and a pier that becomes unstable counts as failed.")
    if matched := assessment.matched:
        said.append(
            f"The records are matched to the code's spectrum from {matched.shortest:g} to "
            f"{matched.longest:g} s; the largest misfit is {matched.misfit:.1%}."
        )
    return said + hazard_taken(assessment)


def _whole_pier(assessment: Assessment, retrofitted: bool) -> str:
    file, worse = assessment.file, lifetime.worse_direction(assessment, retrofitted)
    said = [_lifetime(worse) if file.hazard else _design(worse)]
    if file.jacket:
        said.insert(0, "Retrofitted:" if retrofitted else "As it is:")
    return " ".join([*said, _direction(worse)] if file.transverse else said)


def _direction(assessment: Assessment) -> str:
    if assessment.case.transverse:
        return "That is in the transverse direction."
    return "That is in the longitudinal direction."


def _checks(assessment: Assessment) -> str:
    checks = tables.checks_name(assessment.file)
    names = ", ".join(f"{name} (Type {kind})" for kind, name in tables.failed_checks(assessment))
    return f"{checks} that fail: {names}." if names else f"The {checks} all pass."


def _design(assessment: Assessment) -> str:
    return f"Probability of failure in the design motion: {_in_design_motion(assessment)}."


def _in_design_motion(assessment: Assessment) -> str:
    return _failure(tables.exceedance(assessment))


def _lifetime(assessment: Assessment) -> str:
    hazard, chance = assessment.file.hazard, _failure(tables.lifetime_risk(assessment))
    return f"Probability of failure in {hazard.life_years if hazard else 0:g} years: {chance}."


def _loss(assessment: Assessment) -> str:
    total = float(lifetime.record_losses(assessment).mean())
    return f"Expected cost of damage over that life: {_money(assessment, total)}."


def _retrofit(assessment: Assessment) -> str:
    found = lifetime.retrofit_benefit(assessment)
    before, after = rounded(found.loss_as_it_is), _money(assessment, found.loss_retrofitted)
    if found.saved <= 0:
        return (
            f"The retrofit takes the expected loss from {before} to {after}, so it saves nothing."
        )
    saved, cost = rounded(found.saved), rounded(found.cost)
    if assessment.recordings.any():
        saved = f"{saved} ({CONFIDENCE:.0%} band {rounded(found.lower)} to {rounded(found.upper)})"
    if found.cost is None:
        result = "It pays if it costs less than that; give jacket.cost to compare."
    elif found.lower < found.cost < found.upper:
        result = f"It costs {cost}: that is too close to call."
    elif found.saved > found.cost:
        result = f"It costs {cost}: it pays."
    else:
        result = f"It costs {cost}: it does not pay, on these losses alone."
    saving = f"The retrofit takes the expected loss from {before} to {after}, and so saves {saved}."
    return f"{saving} {result}"


def _money(assessment: Assessment, amount: float) -> str:
    costs = assessment.file.costs
    return f"{rounded(amount)} {costs.unit if costs else ''}"


def _failure(table: pd.DataFrame) -> str:
    chance, lower, upper = table.set_index("limit").loc["failure"].iloc[-3:]
    # A band of no width says only that the records agree, not that the answer is certain.
    if lower is None or f"{lower:.2g}" == f"{upper:.2g}":
        return f"{chance:.3g}%"
    return f"{chance:.3g}% ({CONFIDENCE:.0%} band {lower:.3g} to {upper:.3g}%)"

"""An assessment's main findings, as plain sentences."""

import pandas as pd

from seisrel_core.assessment import lifetime, tables
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.case_tables import case_name
from seisrel_core.assessment.reinforcement import column_runs
from seisrel_core.output.display import rounded
from seisrel_core.units import GAL


def summary(assessment: Assessment) -> list[str]:
    """With several cases: the whole pier first, and then a line for each case."""
    file, cases = assessment.file, assessment.cases
    if len(cases) == 1:
        return _one_case(assessment)
    said = [_whole_pier(assessment, state) for state in sorted({c.retrofitted for c in cases})]
    if file.costs:
        said.append(_retrofit(assessment) if file.jacket else _loss(assessment))
    for case, one in cases.items():
        said.append(f"{case_name(file, case)}: {where_it_fails(one)} {_checks(one)} {_design(one)}")
    return said


def where_it_fails(assessment: Assessment) -> str:
    """For the type of motion of the probabilities."""
    check, motion = assessment.check, assessment.file.analysis.motion_type
    place = _place(assessment, check.first_failure) if assessment.pier.upper else "at the base"
    if check.failure_mode == "flexure":
        reason = f"at a load of {float(check.capacity.yield_force) / 1e3:.0f} kN"
        if check.hinge:
            reason += f"; the base would take {check.segments[0].flexural_strength / 1e3:.0f} kN"
    else:
        unyielded = check.failure_mode == "shear"
        shear = check.initial_shear_capacity if unyielded else check.shear_capacity
        reason = (
            f"with {shear / 1e3:.0f} kN of shear capacity against a flexural strength of "
            f"{float(check.capacity.yield_force) / 1e3:.0f} kN"
        )
    return f"In Type {motion} motion it fails first in {check.failure_mode} {place}, {reason}."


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
    file = assessment.file
    modes = "; ".join(f"Type {motion}: {c.failure_mode}" for motion, c in assessment.checks.items())
    said = [f"Failure mode, {modes}."]
    if assessment.pier.upper:
        said.append(where_it_fails(assessment))
    said += [
        _checks(assessment),
        "Probability of failure (the ultimate displacement or the shear capacity is passed) in "
        f"the Type {file.analysis.motion_type} design motion "
        f"(Sa = {assessment.design_intensity / GAL:.0f} gal at {assessment.check.period:.2f} s): "
        f"{_failure(tables.exceedance(assessment))}.",
    ]
    if file.hazard:
        chance = _failure(tables.lifetime_risk(assessment))
        said.append(f"Probability of failure in {file.hazard.life_years:g} years: {chance}.")
    if file.costs:
        said.append(_loss(assessment))
    return said


def _whole_pier(assessment: Assessment, retrofitted: bool) -> str:
    file, worse = assessment.file, lifetime.worse_direction(assessment, retrofitted)
    cases = (one for case, one in assessment.cases.items() if case.retrofitted == retrofitted)
    result = "fails" if any(map(tables.failed_checks, cases)) else "passes"
    subject = ("Retrofitted, the" if retrofitted else "As it is, the") if file.jacket else "The"
    if file.hazard:
        chance = f"{file.hazard.life_years:g} years: {_failure(tables.lifetime_risk(worse))}"
    else:
        chance = f"the design motion: {_failure(tables.exceedance(worse))}"
    if file.transverse:
        chance += f", in the {'transverse' if worse.case.transverse else 'longitudinal'} direction"
    return f"{subject} pier {result} the JRA 1996 checks. Probability of failure in {chance}."


def _checks(assessment: Assessment) -> str:
    names = ", ".join(f"{name} (Type {kind})" for kind, name in tables.failed_checks(assessment))
    return f"JRA 1996 checks that fail: {names}." if names else "The JRA 1996 checks all pass."


def _design(assessment: Assessment) -> str:
    chance = _failure(tables.exceedance(assessment))
    return f"Probability of failure in the design motion: {chance}."


def _loss(assessment: Assessment) -> str:
    total = float(lifetime.record_losses(assessment).mean())
    return f"Expected cost of damage over that life: {_money(assessment, total)}."


def _retrofit(assessment: Assessment) -> str:
    found = lifetime.retrofit_benefit(assessment)
    said = (
        f"The retrofit takes the expected loss from {rounded(found.loss_as_it_is)} to "
        f"{_money(assessment, found.loss_retrofitted)}"
    )
    if found.saved <= 0:
        return f"{said}, so it saves nothing."
    said += f", and so saves {rounded(found.saved)}"
    if assessment.recordings.any():
        said += f" ({CONFIDENCE:.0%} band {rounded(found.lower)} to {rounded(found.upper)})"
    if found.cost is None:
        return f"{said}. It pays if it costs less than that; give jacket.cost to compare."
    result = "it pays" if found.saved > found.cost else "it does not pay, on these losses alone"
    if found.lower < found.cost < found.upper:
        result = "that is too close to call"
    return f"{said}. It costs {rounded(found.cost)}: {result}."


def _money(assessment: Assessment, amount: float) -> str:
    costs = assessment.file.costs
    return f"{rounded(amount)} {costs.unit if costs else ''}"


def _failure(table: pd.DataFrame) -> str:
    chance, lower, upper = table.set_index("limit").loc["failure"].iloc[-3:]
    # A band of no width says only that the records agree, not that the answer is certain.
    if lower is None or f"{lower:.2g}" == f"{upper:.2g}":
        return f"{chance:.3g}%"
    band = f" ({CONFIDENCE:.0%} band {lower:.3g} to {upper:.3g}%)"
    return f"{chance:.3g}%{band}"

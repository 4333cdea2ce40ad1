"""What an inventory keeps of one pier's assessment, in plain values that can be saved as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.inventory.fragility import pier_fragility
from seisrel_core.assessment.inventory.task import Task, unpacked
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.assessment.views import tables
from seisrel_core.assessment.views.cautions import cautions
from seisrel_core.checks import ConvergenceError, Floats
from seisrel_core.motions.record import Record
from seisrel_core.reliability.damage import state_probabilities
from seisrel_core.reliability.exceedance import Exceedance
from seisrel_core.reliability.hazard import lifetime_probability
from seisrel_core.reliability.pier_damage import MODES
from seisrel_core.units import GAL

STATES = MODES["overall"]
MATRIX_PGA_GAL = (100, 200, 400, 600, 800, 1200, 2000)

_FAILURE = LIMITS.index("failure")


@dataclass
class Outcome:
    """`cells` are under their headings in the ranking. `by_record` holds each measure of risk as
    it would be if every earthquake were like one record; the pier's own is their mean."""

    error: str = ""
    cells: dict[str, Any] = field(default_factory=dict)
    by_record: dict[str, list[float]] = field(default_factory=dict)
    damage: dict[str, list[float]] = field(default_factory=dict)  # "none" and STATES, by column
    fragility: dict[str, dict[str, Any]] = field(default_factory=dict)  # as it is, retrofitted
    cautions: list[str] = field(default_factory=list)
    draws: str = ""


@dataclass(frozen=True)
class PierAnalysis:
    """What is done to each pier. It holds the records, and so goes to each worker once."""

    records: Sequence[Record]
    are_default: bool

    def assessment(self, file: PierFile) -> Assessment:
        found = Assessment(file, self.records)
        found.uses_default_records = self.are_default
        return found

    def __call__(self, task: Task) -> Outcome:
        if task.file is None:
            return Outcome()
        try:
            with unpacked(task.file, task.hazard_file) as file:
                return _outcome(self.assessment(file))
        except (ValueError, ConvergenceError) as error:
            return Outcome(error=str(error))


def _outcome(assessment: Assessment) -> Outcome:
    file, worse = assessment.file, lifetime.worse_direction(assessment)
    found = Outcome(
        cells=_as_it_is(assessment, worse),
        damage=_damage(assessment),
        fragility={"as it is": pier_fragility(assessment)},
        cautions=cautions(assessment),
        draws=f"{file.analysis.seed} {file.analysis.trials}",
    )
    by_record = {"design": worse.design_shares[_FAILURE]}
    if file.hazard:
        by_record["failure"] = worse.record_rates[_FAILURE] * file.hazard.life_years
    if file.costs:
        by_record["loss"] = lifetime.record_losses(assessment)
        found.cells |= {"expected_loss": by_record["loss"].mean(), "cost_unit": file.costs.unit}
    if file.jacket:
        found.cells |= _retrofit(assessment)
        found.fragility["retrofitted"] = pier_fragility(assessment, retrofitted=True)
    misfits = (curve["misfit"] for curve in found.fragility["as it is"]["curves"])
    found.cells["fragility_misfit_points"] = round(100 * max(misfits), 1)
    found.by_record = {measure: values.tolist() for measure, values in by_record.items()}
    return found


def _as_it_is(assessment: Assessment, worse: Assessment) -> dict[str, Any]:
    file, failed = assessment.file, _failed_checks(assessment, retrofitted=False)
    cells = {
        "name": file.name,
        "checks": "fails" if failed else "passes",
        "failed_checks": failed,
        "failure_mode": worse.check.failure_mode,
        "period_s": float(worse.check.period),
        **_percent(assessment, "design", worse.at_design["failure"]),
    }
    if file.transverse:
        cells["direction"] = "transverse" if worse.case.transverse else "longitudinal"
    if file.hazard:
        cells["life_years"] = file.hazard.life_years
        cells |= _percent(assessment, "lifetime", lifetime.lifetime_failure(assessment))
    return cells


def _retrofit(assessment: Assessment) -> dict[str, Any]:
    file, after = assessment.file, lifetime.worse_direction(assessment, retrofitted=True)
    cells: dict[str, Any] = {
        "retrofitted_checks": "fails" if _failed_checks(assessment, True) else "passes",
        "retrofitted_design_probability_percent": 100
        * float(after.at_design["failure"].probability),
    }
    if file.hazard:
        chance = lifetime.lifetime_failure(assessment, retrofitted=True).probability
        cells["retrofitted_lifetime_probability_percent"] = 100 * float(chance)
    if file.costs:
        benefit = lifetime.retrofit_benefit(assessment)
        cells |= {
            "retrofit_benefit": benefit.saved,
            "retrofit_cost": benefit.cost,
            "retrofit_net_benefit": benefit.net,
            "retrofit_benefit_cost_ratio": benefit.ratio,
        }
        if assessment.recordings.any():
            cells |= {"retrofit_band_from": benefit.lower, "retrofit_band_to": benefit.upper}
        if benefit.cost is not None:
            is_close = benefit.saved > 0 and benefit.lower < benefit.cost < benefit.upper
            pays = "yes" if benefit.saved > benefit.cost else "no"
            cells["retrofit_pays"] = "too close to call" if is_close else pays
    return cells


def _failed_checks(assessment: Assessment, retrofitted: bool) -> str:
    cases = (one for case, one in assessment.cases.items() if case.retrofitted == retrofitted)
    failed = (f"{name} (Type {kind})" for one in cases for kind, name in tables.failed_checks(one))
    return "; ".join(dict.fromkeys(failed))


def _percent(assessment: Assessment, name: str, found: Exceedance) -> dict[str, float]:
    cells = {f"{name}_probability_percent": found.probability}
    if assessment.recordings.any():
        cells |= {f"{name}_band_from_percent": found.lower, f"{name}_band_to_percent": found.upper}
    return {heading: 100 * float(value) for heading, value in cells.items()}


def _damage(assessment: Assessment) -> dict[str, list[float]]:
    """Each state counts in the direction that reaches it more often."""
    cases = [one for case, one in assessment.cases.items() if not case.retrofitted]
    rows = [LIMITS.index(state) for state in STATES]

    def worst(by_case: list[Floats]) -> Floats:
        return np.max([shares[rows].mean(axis=-1) for shares in by_case], axis=0)

    passed = {
        f"pga_{level}_gal": worst([one.record_shares(level * GAL, "pga") for one in cases])
        for level in MATRIX_PGA_GAL
    }
    passed["design"] = worst([one.design_shares for one in cases])
    if hazard := assessment.file.hazard:
        rates = worst([one.record_rates for one in cases])
        passed["lifetime"] = lifetime_probability(rates, hazard.life_years)
    return {name: state_probabilities(np.minimum(p, 1)).tolist() for name, p in passed.items()}

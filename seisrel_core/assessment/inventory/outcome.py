"""What an inventory keeps of one pier's assessment, in plain values that can be saved as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seisrel_core import messages
from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.inventory.fragility import pier_fragility, with_todays_demand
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
# What the column `retrofit_pays` says for each verdict.
PAYS = {"pays": "yes", "does not pay": "no", "too close to call": "too close to call"}

_FAILURE = LIMITS.index("failure")


@dataclass
class Outcome:
    """`cells` are under their headings in the ranking. `by_record` holds each measure of risk as
    it would be if every earthquake were like one record; the pier's own is their mean.

    `other` is by the other capacity model, if that was asked for. It has the risk or an error.
    """

    error: str = ""
    cells: dict[str, Any] = field(default_factory=dict)
    by_record: dict[str, list[float]] = field(default_factory=dict)
    damage: dict[str, list[float]] = field(default_factory=dict)  # "none" and STATES, by column
    fragility: dict[str, dict[str, Any]] = field(default_factory=dict)  # as it is, retrofitted
    cautions: list[str] = field(default_factory=list)
    draws: str = ""
    other: "Outcome | None" = None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "error": messages.to_json(self.error),
            "cautions": [messages.to_json(caution) for caution in self.cautions],
            "other": self.other and self.other.to_json(),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Outcome":
        """Version 0.2 saved no `other`, and its texts are plain English."""
        found = cls(**saved)
        found.error = messages.from_json(saved["error"])
        found.cautions = [messages.from_json(caution) for caution in saved["cautions"]]
        found.fragility = {name: with_todays_demand(one) for name, one in found.fragility.items()}
        found.other = cls.from_json(saved["other"]) if saved.get("other") else None
        return found


@dataclass(frozen=True)
class PierAnalysis:
    """What is done to each pier. It holds the records, and so goes to each worker once."""

    records: Sequence[Record]
    are_default: bool
    both_models: bool = True

    def assessment(self, file: PierFile) -> Assessment:
        found = Assessment(file, self.records)
        found.uses_default_records = self.are_default
        return found

    def __call__(self, task: Task) -> Outcome:
        if task.file is None:
            return Outcome()
        try:
            with unpacked(task.file, task.hazard_file) as file:
                assessment = self.assessment(file)
                if task.is_for_other_model_only:
                    return _risk(assessment.alternative)
                return _outcome(assessment, self.both_models)
        except (ValueError, ConvergenceError) as error:
            return Outcome(error=messages.message_of(error))


def _outcome(assessment: Assessment, both_models: bool) -> Outcome:
    file, found = assessment.file, _risk(assessment)
    found.cells |= _checks(assessment)
    found.damage = _damage(assessment)
    found.fragility["as it is"] = pier_fragility(assessment)
    if file.jacket:
        found.fragility["retrofitted"] = pier_fragility(assessment, retrofitted=True)
    misfits = (curve["misfit"] for curve in found.fragility["as it is"]["curves"])
    found.cells["fragility_misfit_points"] = round(100 * max(misfits), 1)
    found.draws = f"{file.analysis.seed} {file.analysis.trials}"
    if both_models:
        try:
            found.other = _risk(assessment.alternative)
        except (ValueError, ConvergenceError) as error:
            found.other = Outcome(error=messages.message_of(error))
    has_other = found.other is not None and not found.other.error
    found.cautions = list(cautions(assessment, both_models=has_other))
    return found


def _risk(assessment: Assessment) -> Outcome:
    """The part that is found under both capacity models."""
    file, worse = assessment.file, lifetime.worse_direction(assessment)
    cells: dict[str, Any] = _percent(assessment, "design", worse.at_design["failure"])
    by_record = {"design": worse.design_shares[_FAILURE]}
    if file.hazard:
        cells["life_years"] = file.hazard.life_years
        cells |= _percent(assessment, "lifetime", lifetime.lifetime_failure(assessment))
        by_record["failure"] = worse.record_rates[_FAILURE] * file.hazard.life_years
    if file.costs:
        by_record["loss"] = lifetime.record_losses(assessment)
        cells |= {"expected_loss": by_record["loss"].mean(), "cost_unit": file.costs.unit}
    if file.jacket:
        cells |= _retrofit(assessment)
    return Outcome(cells=cells, by_record={name: one.tolist() for name, one in by_record.items()})


def _checks(assessment: Assessment) -> dict[str, Any]:
    file, worse = assessment.file, lifetime.worse_direction(assessment)
    failed = _failed_checks(assessment, retrofitted=False)
    cells = {
        "name": file.name,
        "checks": "fails" if failed else "passes",
        "failed_checks": failed,
        "failure_mode": worse.check.failure_mode,
        "period_s": float(worse.check.period),
    }
    if file.transverse:
        cells["direction"] = "transverse" if worse.case.transverse else "longitudinal"
    if file.jacket:
        still_fails = _failed_checks(assessment, retrofitted=True)
        cells["retrofitted_checks"] = "fails" if still_fails else "passes"
    return cells


def _retrofit(assessment: Assessment) -> dict[str, Any]:
    file, after = assessment.file, lifetime.worse_direction(assessment, retrofitted=True)
    chance = after.design_shares[_FAILURE].mean()
    cells: dict[str, Any] = {"retrofitted_design_probability_percent": 100 * float(chance)}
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
        if benefit.verdict:
            cells["retrofit_pays"] = PAYS[benefit.verdict]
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
        """From shares as [limit, record] or [limit, record, level]."""
        return np.max([shares[rows].mean(axis=1) for shares in by_case], axis=0)

    levels = GAL * np.array(MATRIX_PGA_GAL)
    by_level = worst(
        [one.demand.trials.shares(one.elastic_force(1.0, "pga"), levels) for one in cases]
    )
    passed = {f"pga_{gal}_gal": by_level[:, at] for at, gal in enumerate(MATRIX_PGA_GAL)}
    passed["design"] = worst([one.design_shares for one in cases])
    if hazard := assessment.file.hazard:
        rates = worst([one.record_rates for one in cases])
        passed["lifetime"] = lifetime_probability(rates, hazard.life_years)
    return {name: state_probabilities(np.minimum(p, 1)).tolist() for name, p in passed.items()}

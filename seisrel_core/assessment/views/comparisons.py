"""Results side by side: a pier's segments, its cases, and its two capacity models."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.pier_file.schema import Capacity, PierFile
from seisrel_core.assessment.views import tables, terms
from seisrel_core.assessment.views.tables import Renamed, make_table, side_by_side
from seisrel_core.assessment.views.terms import case_name as case_name
from seisrel_core.checks import ConvergenceError
from seisrel_core.concrete.design_check import FailureMode
from seisrel_core.messages import Message, message_of
from seisrel_core.output.language import tr, translate
from seisrel_core.reliability.exceedance import Exceedance


class WeakPoint(NamedTuple):
    """How a pier gives way first, and at what height (m)."""

    mode: FailureMode
    height: float


class OverviewRow(NamedTuple):
    """`cells` hold a probability and its band as text, for each model and, within it, each span."""

    name: str
    passes: bool
    cells: list[tuple[str, str]]


class Overview(NamedTuple):
    """The table of the first screen, in the current language."""

    models: list[str]
    spans: list[str]
    rows: list[OverviewRow]


def states(file: PierFile) -> list[bool]:
    """The values of `Case.retrofitted` that the file has."""
    return [False, True] if file.jacket else [False]


def governing_cases(assessment: Assessment) -> list[Assessment]:
    """For each of `states`, the direction with the highest ratio in the JRA checks."""
    return [
        max(
            (one for case, one in assessment.cases.items() if case.retrofitted == retrofitted),
            key=lambda one: max(row.ratio for row in tables.check_rows(one)),
        )
        for retrofitted in states(assessment.file)
    ]


def model_name(assessment: Assessment) -> Message:
    return terms.MODEL_NAMES[assessment.file.analysis.capacity]


def alternative_problem(assessment: Assessment) -> str:
    """Why the other capacity model has no result for some case; empty if it has one for all."""
    problems = assessment.owner.capacity_problems
    other = assessment.alternative.file.analysis.capacity
    if other not in problems:
        try:
            for one in assessment.alternative.cases.values():
                _ = one.demand
            problems[other] = ""
        except (ValueError, ConvergenceError) as error:
            problems[other] = message_of(error)
    return problems[other]


def models_with_results(assessment: Assessment) -> dict[Capacity, Assessment]:
    """This case by each model that has a result, the code's first."""
    found = {assessment.file.analysis.capacity: assessment}
    if not alternative_problem(assessment):
        found[assessment.alternative.file.analysis.capacity] = assessment.alternative
    return {capacity: found[capacity] for capacity in terms.MODEL_NAMES if capacity in found}


def chief_probability(assessment: Assessment) -> Exceedance:
    """That of this case's last limit: in its life, or without a hazard, in the design motion."""
    if assessment.file.hazard:
        return tables.in_its_life(assessment)
    return assessment.at_design["failure"]


def weak_point(assessment: Assessment) -> WeakPoint:
    """By this case's own capacity: the code's at nominal values, or the commonest in the trials."""
    check, capacity = assessment.check, assessment.capacity
    if assessment.file.analysis.capacity == "code":
        return WeakPoint(check.failure_mode, check.segments[check.first_failure].start)
    in_shear = np.isfinite(capacity.shear_displacement)
    unyielded = capacity.peak_force < capacity.yield_force
    trials_by_mode: dict[FailureMode, Any] = {
        "flexure": ~in_shear,
        "shear after yielding": in_shear & ~unyielded,
        "shear": in_shear & unyielded,
    }
    mode = max(trials_by_mode, key=lambda name: trials_by_mode[name].sum())
    segments = capacity.hinge if mode == "flexure" else capacity.weakest
    segment = np.bincount(segments[trials_by_mode[mode]]).argmax()
    return WeakPoint(mode, assessment.pier.segments[segment].start)


def median_ultimate_displacement(assessment: Assessment) -> float:
    """In m, over the trials, in flexure or in shear."""
    capacity = assessment.capacity
    return float(np.median(np.minimum(capacity.ultimate_displacement, capacity.shear_displacement)))


def overview(assessment: Assessment) -> Overview:
    """Both models for each case, under the same records, hysteresis and draws."""
    file, models = assessment.file, models_with_results(assessment)
    spans: dict[str, Callable[[Assessment], Exceedance]] = {
        tr("design motion"): lambda one: one.at_design["failure"]
    }
    if file.hazard:
        spans[tr("in {years:g} years", years=file.hazard.life_years)] = tables.in_its_life
    rows = []
    for case, one in assessment.cases.items():
        cells = [
            _overview_cell(probability(model.cases[case]))
            for model in models.values()
            for probability in spans.values()
        ]
        name = translate(case_name(file, case)) or tr("This pier")
        rows.append(OverviewRow(name, not tables.failed_checks(one), cells))
    return Overview([translate(terms.EVENT_NAMES[name]) for name in models], list(spans), rows)


def _overview_cell(found: Exceedance) -> tuple[str, str]:
    """A band of no width says only that the records agree, so it is left out."""
    lower, upper = terms.percent(float(found.lower)), terms.percent(float(found.upper))
    band = "" if lower == upper else f"({lower}–{upper})"
    return f"{terms.percent(float(found.probability))}%", band


def up_the_height(assessment: Assessment) -> pd.DataFrame:
    """Each segment's capacities, as lateral loads at the top."""
    pier, rows = assessment.pier, []
    tops = [*(segment.start for segment in pier.upper), pier.height]
    for motion, check in assessment.checks.items():
        mode = terms.FAILURE_MODES[check.failure_mode]
        for index, (one, top) in enumerate(zip(check.segments, tops, strict=True)):
            section = pier.segments[index].section
            row = {
                tables.MOTION_TYPE: motion,
                Message("from (m)"): one.start,
                Message("to (m)"): top,
                Message("steel that counts (%)"): float(
                    100 * section.steel_area / section.gross_area
                ),
                "Mu (kN·m)": one.flexural_strength * (pier.height - one.start) / 1e3,
                "Pu (kN)": one.flexural_strength / 1e3,
                "Ps0 (kN)": one.initial_shear_capacity / 1e3,
                "Ps (kN)": one.shear_capacity / 1e3,
                Message("fails first in"): mode if index == check.first_failure else None,
            }
            rows.append(row)
    return make_table(list(rows[0]), (list(row.values()) for row in rows))


def comparison(assessment: Assessment) -> pd.DataFrame:
    """A column for each case, for the type of motion and the capacity of the probabilities."""
    file = assessment.file
    return side_by_side(
        {case_name(file, case): _case_column(one) for case, one in assessment.cases.items()}
    )


def _case_column(assessment: Assessment) -> dict[str, Any]:
    check, file = assessment.check, assessment.file
    checks = Message("{checks}, both types", checks=terms.checks_name(file))
    yielded = Renamed("shear capacity Ps (kN)", Message("shear capacity Ps, after yielding (kN)"))
    limit = terms.EVENT_NAMES[file.analysis.capacity]
    found: dict[str, Any] = {
        checks: tables.FAILS if tables.failed_checks(assessment) else tables.PASSES,
        Message("failure mode"): terms.FAILURE_MODES[check.failure_mode],
        Message("fails first at (m)"): check.segments[check.first_failure].start,
        Message("period T (s)"): check.period,
        Message("flexural strength Pu (kN)"): float(check.capacity.yield_force) / 1e3,
        yielded: check.shear_capacity / 1e3,
        Message("allowable ductility μa"): check.allowable_ductility,
        "khe W / Pa": check.lateral_demand / check.lateral_capacity,
        _in_design_motion(limit): 100 * assessment.at_design["failure"].probability,
    }
    if file.hazard:
        chance = tables.in_its_life(assessment).probability
        found[_in_years(limit, file.hazard.life_years)] = 100 * chance
    return found | _expected_loss(assessment)


def capacity_models(assessment: Assessment) -> pd.DataFrame:
    """A column for each model, the file's own first. Capacities are the medians of the trials."""
    both = (assessment, assessment.alternative)
    return side_by_side({model_name(one): _model_column(one) for one in both})


def _model_column(assessment: Assessment) -> dict[str, Any]:
    file, capacity, kinds = assessment.file, assessment.capacity, assessment.oscillators
    weakened = capacity.cyclic_shear_factor * capacity.concrete_shear + capacity.tie_shear
    by_force = np.atleast_2d(weakened).min(axis=0) < capacity.yield_force
    in_shear = by_force | np.isfinite(capacity.shear_displacement)
    strength, shear_strength = np.median(capacity.yield_force), np.median(capacity.shear_strength)
    yielding = np.median(capacity.yield_force / capacity.stiffness)
    ultimate = median_ultimate_displacement(assessment)
    found: dict[str, Any] = {
        Message("median flexural strength (kN)"): strength / 1e3,
        Message("median shear strength, before yielding (kN)"): shear_strength / 1e3,
        Message("median yield displacement (mm)"): 1e3 * yielding,
        Message("median ultimate displacement (mm)"): 1e3 * ultimate,
        Message("median period (s)"): np.median(kinds.period[kinds.kind]),
        Message("trials whose mode is shear, before or after yielding (%)"): 100 * in_shear.mean(),
    }
    limit = Message("design limit (code) or failure (best estimate)")
    chance, lower, upper = tables.percent_with_band(assessment, assessment.at_design["failure"])
    found |= {
        _in_design_motion(limit): chance,
        Message("design motion, {confidence:.0%} band from (%)", confidence=CONFIDENCE): lower,
        Message("design motion, {confidence:.0%} band to (%)", confidence=CONFIDENCE): upper,
    }
    if file.hazard:
        chance, lower, upper = tables.percent_with_band(assessment, tables.in_its_life(assessment))
        found |= {
            _in_years(limit, file.hazard.life_years): chance,
            Message("lifetime, {confidence:.0%} band from (%)", confidence=CONFIDENCE): lower,
            Message("lifetime, {confidence:.0%} band to (%)", confidence=CONFIDENCE): upper,
        }
    return found | _expected_loss(assessment)


def _in_design_motion(limit: Message) -> Renamed:
    shown = Message("{limit}, in the design motion (%)", limit=limit)
    return Renamed("failure in the design motion (%)", shown)


def _in_years(limit: Message, years: float) -> Renamed:
    shown = Message("{limit}, in {years:g} years (%)", limit=limit, years=years)
    return Renamed(f"failure in {years:g} years (%)", shown)


def _expected_loss(assessment: Assessment) -> dict[str, Any]:
    if not (costs := assessment.file.costs):
        return {}
    total = tables.expected_cost(assessment).iloc[-1, -1]
    return {Message("expected loss ({unit})", unit=costs.unit): total}


def retrofit(assessment: Assessment) -> pd.DataFrame:
    """Present values for the whole pier. It needs a jacket and costs.

    The column `value` is by the file's own capacity. The other model's follows, if it has a result.
    """
    columns: dict[str, dict[str, Any]] = {
        Renamed("value", model_name(assessment)): _retrofit_column(assessment)
    }
    if not alternative_problem(assessment):
        other = assessment.alternative
        columns[Renamed("other capacity", model_name(other))] = _retrofit_column(other)
    return side_by_side(columns)


def _retrofit_column(assessment: Assessment) -> dict[str, Any]:
    benefit, costs = lifetime.retrofit_benefit(assessment), assessment.file.costs
    unit, has_band = costs.unit if costs else "", assessment.recordings.any()
    band_from = Message(
        "loss saved, {confidence:.0%} band from ({unit})", confidence=CONFIDENCE, unit=unit
    )
    band_to = Message(
        "loss saved, {confidence:.0%} band to ({unit})", confidence=CONFIDENCE, unit=unit
    )
    return {
        Message("expected loss as it is ({unit})", unit=unit): benefit.loss_as_it_is,
        Message("expected loss retrofitted ({unit})", unit=unit): benefit.loss_retrofitted,
        Message("loss saved ({unit})", unit=unit): benefit.saved,
        band_from: benefit.lower if has_band else None,
        band_to: benefit.upper if has_band else None,
        Message("cost of the retrofit ({unit})", unit=unit): benefit.cost,
        Message("net benefit ({unit})", unit=unit): benefit.net,
        Message("loss saved / cost"): benefit.ratio,
        Message("costs.failure at which it breaks even ({unit})", unit=unit): benefit.break_even,
    }


def models(file: PierFile) -> pd.DataFrame:
    """The models that this pier needs, and what each has been compared with, by feature."""
    layers = [*file.bars, *((file.jacket and file.jacket.bars) or [])]
    hollow, oval = bool(file.section.wall_mm), file.section.shape == "oval"
    material = file.jacket.material if file.jacket else None
    is_used = {
        "any": True,
        "solid": not (hollow or oval),
        "best estimate": True,
        "P-Δ": file.analysis.p_delta,
        "hollow": hollow,
        "oval": oval,
        "cut-off": any(layer.ends_at_m for layer in layers),
        "round bars": any(layer.is_round for layer in layers),
        "transverse": bool(file.transverse),
        "concrete jacket": material == "concrete",
        "steel jacket": material == "steel",
    }
    (_, *headings), *lines = tables.described("models.csv")
    rows = {str(feature): cells for feature, *cells in lines if is_used[feature]}
    return make_table(headings, rows.values()).set_axis(pd.Index(list(rows), name="feature"))

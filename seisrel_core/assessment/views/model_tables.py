"""The code's capacity and the best estimate, side by side."""

import numpy as np
import pandas as pd

from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.views import tables
from seisrel_core.checks import ConvergenceError


def model_name(assessment: Assessment) -> str:
    is_code = assessment.file.analysis.capacity == "code"
    return "JRA 1996 capacity" if is_code else "best-estimate capacity"


def alternative_problem(assessment: Assessment) -> str:
    """Why the other capacity model has no result for some case; empty if it has one for all."""
    try:
        for one in assessment.alternative.cases.values():
            _ = one.demand
    except (ValueError, ConvergenceError) as error:
        return str(error)
    return ""


def capacity_models(assessment: Assessment) -> pd.DataFrame:
    """A column for each model, the file's own first. Capacities are the medians of the trials."""
    both = (assessment, assessment.alternative)
    columns = {model_name(one): _column(one) for one in both}
    return pd.DataFrame(columns, dtype=float).rename_axis("quantity").reset_index()


def _column(assessment: Assessment) -> dict[str, object]:
    file, capacity, kinds = assessment.file, assessment.capacity, assessment.oscillators
    ends = np.minimum(capacity.ultimate_displacement, capacity.shear_displacement)
    weakened = capacity.cyclic_shear_factor * capacity.concrete_shear + capacity.tie_shear
    by_force = np.atleast_2d(weakened).min(axis=0) < capacity.yield_force
    in_shear = by_force | np.isfinite(capacity.shear_displacement)
    found: dict[str, object] = {
        "median flexural strength (kN)": np.median(capacity.yield_force) / 1e3,
        "median shear strength, before yielding (kN)": np.median(capacity.shear_strength) / 1e3,
        "median yield displacement (mm)": 1e3
        * np.median(capacity.yield_force / capacity.stiffness),
        "median ultimate displacement (mm)": 1e3 * np.median(ends),
        "median period (s)": np.median(kinds.period[kinds.kind]),
        "trials whose mode is shear, before or after yielding (%)": 100 * in_shear.mean(),
    }
    chance, lower, upper = _failure(tables.exceedance(assessment))
    found["failure in the design motion (%)"] = chance
    found[f"design motion, {CONFIDENCE:.0%} band from (%)"] = lower
    found[f"design motion, {CONFIDENCE:.0%} band to (%)"] = upper
    if file.hazard:
        chance, lower, upper = _failure(tables.lifetime_risk(assessment))
        found[f"failure in {file.hazard.life_years:g} years (%)"] = chance
        found[f"lifetime, {CONFIDENCE:.0%} band from (%)"] = lower
        found[f"lifetime, {CONFIDENCE:.0%} band to (%)"] = upper
    if file.costs:
        found[f"expected loss ({file.costs.unit})"] = tables.expected_cost(assessment).iloc[-1, -1]
    return found


def _failure(table: pd.DataFrame) -> list[object]:
    return list(table.set_index("limit").loc["failure"].iloc[-3:])

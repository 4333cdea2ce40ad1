"""Tables of a pier up its height, and of its cases side by side."""

import pandas as pd

from seisrel_core import locations
from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.assessment.views import tables


def case_name(file: PierFile, case: Case) -> str:
    """Such as "Transverse, retrofitted". It is empty if the file has one case."""
    direction = ["transverse" if case.transverse else "longitudinal"] if file.transverse else []
    state = ["retrofitted" if case.retrofitted else "as it is"] if file.jacket else []
    return ", ".join(direction + state).capitalize()


def up_the_height(assessment: Assessment) -> pd.DataFrame:
    """Each segment's capacities, as lateral loads at the top."""
    pier, rows = assessment.pier, []
    tops = [*(segment.start for segment in pier.upper), pier.height]
    for motion, check in assessment.checks.items():
        for index, (one, top) in enumerate(zip(check.segments, tops, strict=True)):
            section = pier.segments[index].section
            rows.append(
                {
                    "motion type": motion,
                    "from (m)": one.start,
                    "to (m)": top,
                    "steel that counts (%)": float(100 * section.steel_area / section.gross_area),
                    "Mu (kN·m)": one.flexural_strength * (pier.height - one.start) / 1e3,
                    "Pu (kN)": one.flexural_strength / 1e3,
                    "Ps0 (kN)": one.initial_shear_capacity / 1e3,
                    "Ps (kN)": one.shear_capacity / 1e3,
                    "fails first in": check.failure_mode if index == check.first_failure else None,
                }
            )
    return pd.DataFrame(rows)


def comparison(assessment: Assessment) -> pd.DataFrame:
    """A column for each case, for the type of motion of the probabilities."""
    file = assessment.file
    columns = {case_name(file, case): _headline(one) for case, one in assessment.cases.items()}
    return pd.DataFrame(columns).rename_axis("quantity").reset_index()


def _headline(assessment: Assessment) -> dict[str, object]:
    check, file = assessment.check, assessment.file
    found: dict[str, object] = {
        f"{tables.checks_name(file)}, both types": "FAILS"
        if tables.failed_checks(assessment)
        else "passes",
        "failure mode": check.failure_mode,
        "fails first at (m)": check.segments[check.first_failure].start,
        "period T (s)": check.period,
        "flexural strength Pu (kN)": float(check.capacity.yield_force) / 1e3,
        "shear capacity Ps (kN)": check.shear_capacity / 1e3,
        "allowable ductility μa": check.allowable_ductility,
        "khe W / Pa": check.lateral_demand / check.lateral_capacity,
        "failure in the design motion (%)": 100 * assessment.at_design["failure"].probability,
    }
    if file.hazard:
        risk = tables.lifetime_risk(assessment).set_index("limit").loc["failure"]
        found[f"failure in {file.hazard.life_years:g} years (%)"] = risk.iloc[1]
    if file.costs:
        found[f"expected loss ({file.costs.unit})"] = tables.expected_cost(assessment).iloc[-1, -1]
    return found


def retrofit(assessment: Assessment) -> pd.DataFrame:
    """Present values for the whole pier. It needs a jacket and costs."""
    benefit, costs = lifetime.retrofit_benefit(assessment), assessment.file.costs
    unit, has_band = costs.unit if costs else "", assessment.recordings.any()
    rows = {
        f"expected loss as it is ({unit})": benefit.loss_as_it_is,
        f"expected loss retrofitted ({unit})": benefit.loss_retrofitted,
        f"loss saved ({unit})": benefit.saved,
        f"loss saved, {CONFIDENCE:.0%} band from ({unit})": benefit.lower if has_band else None,
        f"loss saved, {CONFIDENCE:.0%} band to ({unit})": benefit.upper if has_band else None,
        f"cost of the retrofit ({unit})": benefit.cost,
        f"net benefit ({unit})": benefit.net,
        "loss saved / cost": benefit.ratio,
    }
    return pd.DataFrame(rows.items(), columns=["quantity", "value"])


def models(file: PierFile) -> pd.DataFrame:
    """The models that this pier needs, and what each has been compared with."""
    layers = [*file.bars, *((file.jacket and file.jacket.bars) or [])]
    hollow, oval = bool(file.section.wall_mm), file.section.shape == "oval"
    used = {
        "any": True,
        "solid": not (hollow or oval),
        "best estimate": True,
        "P-Δ": file.analysis.p_delta,
        "hollow": hollow,
        "oval": oval,
        "cut-off": any(layer.ends_at_m for layer in layers),
        "round bars": any(layer.is_round for layer in layers),
        "transverse": bool(file.transverse),
        **({f"{file.jacket.material} jacket": True} if file.jacket else {}),
    }
    table = pd.read_csv(locations.DATA / "your_pier" / "models.csv", encoding="utf-8")
    return table[table["feature"].isin([name for name in used if used[name]])].set_index("feature")

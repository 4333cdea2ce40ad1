"""An assessment's results as tables in engineers' units, for the notebook, the page and CSV."""

import numpy as np
import pandas as pd

from seisrel_core import locations
from seisrel_core.assessment.assessment import CONFIDENCE, LIMITS, Assessment
from seisrel_core.assessment.pier_file.building import build_pier
from seisrel_core.assessment.pier_file.reinforcement import column_runs, jacket_runs
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.assessment.trials.scatter import factors_used
from seisrel_core.checks import Floats
from seisrel_core.concrete.design_check import DesignCheck
from seisrel_core.concrete.flexure import moment_curvature
from seisrel_core.jra1996 import MotionType
from seisrel_core.reliability.cost import expected_loss
from seisrel_core.reliability.damage import state_probabilities
from seisrel_core.reliability.exceedance import Exceedance
from seisrel_core.reliability.fragility import fit_fragility
from seisrel_core.reliability.hazard import lifetime_probability
from seisrel_core.reliability.pier_damage import MODES
from seisrel_core.units import GAL

MEASURES = {"sa": "Sa", "pga": "PGA", "pgv": "PGV", "curve-sa": "Sa"}
MEANINGS = {
    "yield": "the column yields in flexure",
    "residual": "the code's residual displacement passes h/100, or ultimate",
    "ultimate": "the displacement passes the ultimate one",
    "shear cracking": "the shear force passes the concrete's share",
    "shear failure": "the shear force passes the concrete's and the ties' shares",
    "minor": "yield or shear cracking",
    "major": "residual or shear failure",
    "failure": "ultimate or shear failure",
}
_BEST_ESTIMATE_MEANINGS = {
    "ultimate": "the displacement passes that at which the bars buckle",
    "shear failure": "the displacement passes that at which shear takes a fifth of the strength",
}


def inputs(assessment: Assessment) -> pd.DataFrame:
    """Every value that was used, defaults included."""
    file, pier = assessment.file, build_pier(assessment.file)
    content = file.model_dump()
    content["pier"] |= {
        "own_weight_kN": pier.own_weight / 1e3,
        "axial_load_kN": np.asarray(pier.section.axial_load).item() / 1e3,
    }
    content["materials"] |= {
        "tie_yield_MPa": np.asarray(pier.section.tie_strength).item() / 1e6,
        "concrete_modulus_MPa": np.asarray(pier.section.concrete_modulus).item() / 1e6,
    }
    runs = column_runs(file.bars, file.section, file.materials)
    for bars, run in zip(content["bars"], runs, strict=True):
        if bars["ends_at_m"]:
            bars["anchorage_mm"] = run.anchorage * 1e3
    if file.jacket and file.jacket.bars:
        runs = jacket_runs(file.jacket, file.section, file.materials)
        for bars, run in zip(content["jacket"]["bars"], runs, strict=True):
            bars["anchorage_mm"] = run.anchorage * 1e3
    if file.transverse:
        content["transverse"]["height_m"] = file.transverse.height_m or pier.height
        content["ties"]["transverse_legs"] = file.ties.legs_along(transverse=True)
    content["scatter"] = {key: factor.model_dump() for key, factor in factors_used(file).items()}
    if file.site.region:
        content["site"]["zone_factor"] = None
    return pd.DataFrame(_flattened("", content), columns=["key", "value"])


def _flattened(key: str, value: object) -> list[tuple[str, str]]:
    if isinstance(value, dict):
        parts = {f"{key}.{name}".lstrip("."): part for name, part in value.items()}
    elif isinstance(value, list) and isinstance(value[0], dict):
        parts = {f"{key}[{number}]": part for number, part in enumerate(value, 1)}
    else:
        items = value if isinstance(value, list) else [value]
        text = ", ".join(f"{item:.6g}" if isinstance(item, float) else str(item) for item in items)
        return [] if value is None else [(key, text)]
    return [row for name, part in parts.items() for row in _flattened(name, part)]


def capacities(assessment: Assessment) -> pd.DataFrame:
    columns = {f"Type {motion}": _quantities(check) for motion, check in assessment.checks.items()}
    return pd.DataFrame(columns, dtype=float).rename_axis("quantity").reset_index()


def _quantities(check: DesignCheck) -> dict[str, object]:
    flexure, capacity = check.flexure, check.capacity
    return {
        "cracking moment Mc (kN·m)": flexure.cracking_moment / 1e3,
        "first-yield moment My0 (kN·m)": flexure.first_yield_moment / 1e3,
        "ultimate moment Mu (kN·m)": flexure.ultimate_moment / 1e3,
        "first-yield curvature φy0 (1/km)": flexure.first_yield_curvature * 1e3,
        "ultimate curvature φu (1/km)": flexure.ultimate_curvature * 1e3,
        "flexural strength Pu (kN)": capacity.yield_force / 1e3,
        "shear capacity Ps0, before yielding (kN)": check.initial_shear_capacity / 1e3,
        "shear capacity Ps, after yielding (kN)": check.shear_capacity / 1e3,
        "lateral capacity Pa (kN)": check.lateral_capacity / 1e3,
        "yield displacement δy (mm)": capacity.yield_displacement * 1e3,
        "ultimate displacement δu (mm)": capacity.ultimate_displacement * 1e3,
        "allowable ductility μa": check.allowable_ductility,
        "period T (s)": check.period,
        "equivalent weight W (kN)": check.weight / 1e3,
        "elastic coefficient khc": check.coefficient,
        "equivalent coefficient khe": check.equivalent_coefficient,
    }


def code_checks(assessment: Assessment) -> pd.DataFrame:
    """The failure mode is a finding; the other rows pass or fail."""
    rows: list[tuple[str, str, float, float, float, str]] = []
    for motion, check in assessment.checks.items():
        strength = float(check.capacity.yield_force) / 1e3
        mode = ("failure mode, Pu against Ps (kN)", strength, check.shear_capacity / 1e3)
        rows.append((motion, *mode, mode[1] / mode[2], check.failure_mode))
        limits = [
            ("cracking, Pc ≤ Pu (kN)", check.cracking_force / 1e3, strength),
            ("ductility, μR ≤ μa", check.response_ductility, check.allowable_ductility),
            (
                "lateral capacity, khe W ≤ Pa (kN)",
                check.lateral_demand / 1e3,
                check.lateral_capacity / 1e3,
            ),
        ]
        if assessment.file.site.bridge_class == "B":
            residuals = (check.residual_displacement * 1e3, check.allowable_residual * 1e3)
            limits.append(("residual displacement, δR ≤ h/100 (mm)", *residuals))
        for name, demand, limit in limits:
            result = "passes" if demand <= limit else "FAILS"
            rows.append((motion, name, demand, limit, demand / limit, result))
    return pd.DataFrame(
        rows, columns=["motion type", "check", "demand", "limit", "ratio", "result"]
    )


def failed_checks(assessment: Assessment) -> list[tuple[str, str]]:
    """The type of motion and the short name of each check that fails."""
    rows = code_checks(assessment).to_numpy()
    return [(row[0], row[1].split(",")[0]) for row in rows if row[-1] == "FAILS"]


def closest_check(assessment: Assessment) -> tuple[MotionType, str, float]:
    """The type of motion, the short name and the ratio of the check with the highest ratio."""
    rows = [row for row in code_checks(assessment).to_numpy() if row[-1] in ("passes", "FAILS")]
    motion, name, *_, ratio, _ = max(rows, key=lambda row: row[-2])
    return motion, name.split(",")[0], ratio


def checks_name(file: PierFile) -> str:
    return "JRA checks (2012 demand, 1996 capacity)" if file.site.region else "JRA 1996 checks"


def moment_curvature_curves(assessment: Assessment) -> pd.DataFrame:
    """Those of the section where the hinge forms."""
    parts = []
    for motion, check in assessment.checks.items():
        curvature, moment = moment_curvature(assessment.pier.segments[check.hinge].section, motion)
        curve = {"curvature (1/km)": curvature * 1e3, "moment (kN·m)": moment / 1e3}
        parts.append(pd.DataFrame({"motion type": motion, **curve}))
    return pd.concat(parts, ignore_index=True)


def load_displacement(assessment: Assessment) -> pd.DataFrame:
    """The corners of the elastoplastic curve."""
    rows = []
    for motion, check in assessment.checks.items():
        capacity, force = check.capacity, float(check.capacity.yield_force) / 1e3
        rows += [
            (motion, "rest", 0.0, 0.0),
            (motion, "yield", float(capacity.yield_displacement) * 1e3, force),
            (motion, "ultimate", float(capacity.ultimate_displacement) * 1e3, force),
        ]
    return pd.DataFrame(rows, columns=["motion type", "point", "displacement (mm)", "load (kN)"])


def exceedance(assessment: Assessment) -> pd.DataFrame:
    """At the design intensity."""
    is_code = assessment.file.analysis.capacity == "code"
    meanings = MEANINGS if is_code else MEANINGS | _BEST_ESTIMATE_MEANINGS
    return pd.DataFrame(
        {"limit": limit, "meaning": meanings[limit], **_percent(assessment, found)}
        for limit, found in assessment.at_design.items()
    )


def fragility_curves(assessment: Assessment) -> pd.DataFrame:
    levels = {intensity_heading(assessment): assessment.fragility_intensities / GAL}
    curves = (
        pd.DataFrame({"limit": limit, **levels, **_percent(assessment, found)})
        for limit, found in assessment.fragility.items()
    )
    return pd.concat(curves, ignore_index=True)


def fragility_fits(assessment: Assessment) -> pd.DataFrame:
    """Lognormal curves. One that jumps, or levels off below 99%, has no such fit."""
    levels, rows = assessment.fragility_intensities / GAL, []
    for limit, found in assessment.fragility.items():
        curve = found.probability
        median = dispersion = misfit = None
        if curve[-1] >= 0.99 and np.count_nonzero((curve > 1e-9) & (curve < 1 - 1e-9)) >= 2:
            fit = fit_fragility(levels, np.minimum(curve, 1))
            median, dispersion = fit.median, fit.dispersion
            misfit = round(100 * float(np.abs(fit.probability(levels) - curve).max()), 1)
        rows.append((limit, 100 * curve[-1], median, dispersion, misfit))
    median_heading = f"median {intensity_heading(assessment)}"
    headings = ["limit", "rises to (%)", median_heading, "dispersion", "largest misfit (points)"]
    return pd.DataFrame(rows, columns=headings)


def damage_matrix(assessment: Assessment) -> pd.DataFrame:
    """The chance (%) that each state is the worst one reached. Each mode's column sums to 100."""
    measure, unit = measure_name(assessment), measure_unit(assessment)
    digits = 4 if assessment.file.hazard and assessment.file.hazard.file else 5
    headings = [f"{measure} {x / GAL:.{digits}g} {unit} (%)" for x in assessment.matrix_intensities]
    found, rows = assessment.at_matrix_intensities, []
    for mode, limits in MODES.items():
        states = 100 * state_probabilities([found[limit].probability for limit in limits])
        rows += [(mode, name, *row) for name, row in zip(("none", *limits), states, strict=True)]
    return pd.DataFrame(rows, columns=["mode", "worst state", *headings]).round(4)


def lifetime_risk(assessment: Assessment) -> pd.DataFrame:
    rates, hazard = assessment.annual_rates, assessment.file.hazard
    years = hazard.life_years if hazard else 0
    rows = []
    for limit in LIMITS:
        rate = rates[limit]
        chances = lifetime_probability([rate.probability, rate.lower, rate.upper], years)
        band = _percent(assessment, Exceedance(*chances), f"probability in {years:g} years")
        rows.append({"limit": limit, "annual rate (1/year)": float(rate.probability), **band})
    return pd.DataFrame(rows)


def expected_cost(assessment: Assessment) -> pd.DataFrame:
    """Present values over the life, for a pier that is restored after each earthquake."""
    hazard, costs, states = assessment.file.hazard, assessment.file.costs, MODES["overall"]
    if not (hazard and costs):
        raise ValueError("the pier file has no [costs] table")
    passing = [assessment.annual_rates[state].probability for state in states]
    rates = np.maximum(-np.diff(passing, append=0), 0)
    prices = [getattr(costs, state) for state in states]
    losses = expected_loss(np.diag(rates), prices, hazard.life_years, costs.discount_rate)
    return pd.DataFrame(
        {
            "worst state": [*states, "all"],
            "annual rate (1/year)": [*rates, rates.sum()],
            f"cost of one ({costs.unit})": [*prices, None],
            f"expected in {hazard.life_years:g} years ({costs.unit})": [*losses, losses.sum()],
        }
    )


def records(assessment: Assessment) -> pd.DataFrame:
    rows = [(r.file, r.component, r.station, r.pga / GAL) for r in assessment.recorded]
    table = pd.DataFrame(rows, columns=["file", "component", "station", "recorded PGA (gal)"])
    labels = pd.factorize(assessment.recordings)[0] + 1
    table = table.assign(**{"recording": labels, "scale to design": recorded_scales(assessment)})
    if assessment.matched:
        table["matched PGA (gal)"] = assessment.intensities("pga") / GAL
        table["largest misfit (%)"] = [100 * match.misfit for match in assessment.matched.matches]
    return table


def recorded_scales(assessment: Assessment) -> Floats:
    """The factors on the records as given. A matched one is reshaped as well."""
    if not assessment.matched:
        return assessment.design_scales
    return assessment.design_scales * [match.scale for match in assessment.matched.matches]


def formulas() -> pd.DataFrame:
    """What each group of formulas rests on."""
    return pd.read_csv(locations.DATA / "your_pier" / "formulas.csv", encoding="utf-8")


def intensity_heading(assessment: Assessment) -> str:
    return f"{measure_name(assessment)} ({measure_unit(assessment)})"


def measure_name(assessment: Assessment) -> str:
    if assessment.measure == "curve-sa":
        return f"Sa({assessment.measure_period:g} s)"
    return MEASURES[assessment.measure]


def measure_unit(assessment: Assessment) -> str:
    """Either is a hundredth of the SI unit, which `GAL` stands for."""
    return "cm/s" if assessment.measure == "pgv" else "gal"


def _percent(
    assessment: Assessment, found: Exceedance, name: str = "probability"
) -> dict[str, object]:
    """One recording gives no band, and its cells stay empty."""
    has_band = assessment.recordings.any()
    return {
        f"{name} (%)": 100 * found.probability,
        f"{CONFIDENCE:.0%} band from (%)": 100 * found.lower if has_band else None,
        f"{CONFIDENCE:.0%} band to (%)": 100 * found.upper if has_band else None,
    }

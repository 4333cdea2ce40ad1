"""One case's results as tables in engineers' units.

They are in English, as their CSV files hold them. `for_reader` words one for a page or a notebook.
"""

import csv
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from seisrel_core import locations
from seisrel_core.assessment.assessment import CONFIDENCE, LIMITS, Assessment
from seisrel_core.assessment.pier_file.building import build_pier
from seisrel_core.assessment.pier_file.reinforcement import column_runs, jacket_runs
from seisrel_core.assessment.trials.scatter import factors_used
from seisrel_core.assessment.views import terms
from seisrel_core.assessment.views.terms import checks_name as checks_name
from seisrel_core.checks import Floats
from seisrel_core.concrete.design_check import DesignCheck
from seisrel_core.concrete.flexure import moment_curvature
from seisrel_core.jra1996 import MotionType
from seisrel_core.messages import Message
from seisrel_core.output.language import translate
from seisrel_core.reliability.cost import expected_loss
from seisrel_core.reliability.damage import state_probabilities
from seisrel_core.reliability.exceedance import Exceedance
from seisrel_core.reliability.fragility import fit_fragility
from seisrel_core.reliability.hazard import lifetime_probability
from seisrel_core.reliability.pier_damage import MODES
from seisrel_core.units import GAL


class Renamed(str):
    """A word that a CSV file keeps, since programs look for it. Readers see `shown` instead."""

    shown: str

    def __new__(cls, stored: str, shown: str = "") -> Self:
        word = super().__new__(cls, stored)
        word.shown = shown
        return word


class CheckRow(NamedTuple):
    motion: MotionType
    name: Message
    rule: Message
    demand: float
    limit: float

    @property
    def ratio(self) -> float:
        return self.demand / self.limit

    @property
    def passes(self) -> bool:
        return self.demand <= self.limit


PASSES, FAILS = Message("passes", context="check"), Message("FAILS")
QUANTITY, MOTION_TYPE = Message("quantity"), Message("motion type")
MEASURES = {"sa": "Sa", "pga": "PGA", "pgv": "PGV", "curve-sa": "Sa"}
# By the code's capacity.
MEANINGS = {
    "yield": Message("the column yields in flexure"),
    "residual": Message("the code's residual displacement exceeds h/100, or ultimate"),
    "ultimate": Message("the displacement exceeds the ultimate one"),
    "shear cracking": Message("the shear force exceeds the concrete's share"),
    "shear failure": Message("the shear force exceeds the concrete's and the ties' shares"),
    "minor": Message("yield or shear cracking"),
    "major": Renamed("residual or shear failure", Message("residual or shear limit")),
    "failure": Renamed("ultimate or shear failure", Message("ultimate or shear limit")),
}
_BEST_ESTIMATE_MEANINGS = MEANINGS | {
    "ultimate": Message("the displacement exceeds that at which the bars buckle"),
    "shear failure": Message(
        "the displacement exceeds that at which shear takes a fifth of the strength"
    ),
    "major": Message("residual or shear failure"),
    "failure": Message("ultimate or shear failure"),
}
_LIMIT, _WORST_STATE = Message("limit"), Message("worst state")
_BAND = (
    Message("{confidence:.0%} band from (%)", confidence=CONFIDENCE),
    Message("{confidence:.0%} band to (%)", confidence=CONFIDENCE),
)


def make_table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    """A table whose words stay messages. Left to itself, pandas may store them as plain text."""
    columns = {}
    for number, cells in enumerate(zip(*rows, strict=True)):
        has_words = any(isinstance(cell, str) for cell in cells)
        columns[number] = pd.Series(cells, dtype=object if has_words else None)
    return pd.DataFrame(columns).set_axis(pd.Index(headings, dtype=object), axis="columns")


def side_by_side(columns: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """A row for each quantity, from columns that give the same quantities."""
    quantities = next(iter(columns.values()))
    rows = ([name, *(column[name] for column in columns.values())] for name in quantities)
    return make_table([QUANTITY, *columns], rows)


def for_reader(table: pd.DataFrame) -> pd.DataFrame:
    """The table in the current language, with each word under the name that readers know."""

    def worded(cell: Any) -> Any:
        return translate(cell.shown if isinstance(cell, Renamed) else cell)

    rows = ([worded(cell) for cell in row] for row in table.itertuples(index=False))
    return make_table([worded(heading) for heading in table.columns], rows)


def limit_name(assessment: Assessment, limit: str) -> Renamed:
    return Renamed(limit, terms.STATE_NAMES[assessment.file.analysis.capacity][limit])


def percent_with_band(assessment: Assessment, found: Exceedance) -> tuple[Any, Any, Any]:
    """The probability and the two ends of its band. One recording gives no band."""
    if not assessment.recordings.any():
        return 100 * found.probability, None, None
    return 100 * found.probability, 100 * found.lower, 100 * found.upper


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
    return make_table([Message("key"), Message("value")], _flattened("", content))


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
    return side_by_side(
        {
            Message("Type {motion}", motion=motion): _quantities(check)
            for motion, check in assessment.checks.items()
        }
    )


def _quantities(check: DesignCheck) -> dict[str, float]:
    flexure, capacity = check.flexure, check.capacity
    quantities: dict[str, Any] = {
        Message("cracking moment Mc (kN·m)"): flexure.cracking_moment / 1e3,
        Message("first-yield moment My0 (kN·m)"): flexure.first_yield_moment / 1e3,
        Message("ultimate moment Mu (kN·m)"): flexure.ultimate_moment / 1e3,
        Message("first-yield curvature φy0 (1/km)"): flexure.first_yield_curvature * 1e3,
        Message("ultimate curvature φu (1/km)"): flexure.ultimate_curvature * 1e3,
        Message("flexural strength Pu (kN)"): capacity.yield_force / 1e3,
        Message("shear capacity Ps0, before yielding (kN)"): check.initial_shear_capacity / 1e3,
        Message("shear capacity Ps, after yielding (kN)"): check.shear_capacity / 1e3,
        Message("lateral capacity Pa (kN)"): check.lateral_capacity / 1e3,
        Message("yield displacement δy (mm)"): capacity.yield_displacement * 1e3,
        Message("ultimate displacement δu (mm)"): capacity.ultimate_displacement * 1e3,
        Message("allowable ductility μa"): check.allowable_ductility,
        Message("period T (s)"): check.period,
        Message("equivalent weight W (kN)"): check.weight / 1e3,
        Message("elastic coefficient khc"): check.coefficient,
        Message("equivalent coefficient khe"): check.equivalent_coefficient,
    }
    return {name: float(value) for name, value in quantities.items()}


def check_rows(assessment: Assessment) -> list[CheckRow]:
    """The checks that can pass or fail, for both types of motion."""
    rows = []
    for motion, check in assessment.checks.items():
        cracking = CheckRow(
            motion,
            Message("cracking"),
            Message("cracking, Pc ≤ Pu (kN)"),
            check.cracking_force / 1e3,
            float(check.capacity.yield_force) / 1e3,
        )
        ductility = CheckRow(
            motion,
            Message("ductility"),
            Message("ductility, μR ≤ μa"),
            check.response_ductility,
            check.allowable_ductility,
        )
        lateral = CheckRow(
            motion,
            Message("lateral capacity"),
            Message("lateral capacity, khe W ≤ Pa (kN)"),
            check.lateral_demand / 1e3,
            check.lateral_capacity / 1e3,
        )
        residual = CheckRow(
            motion,
            Message("residual displacement"),
            Message("residual displacement, δR ≤ h/100 (mm)"),
            check.residual_displacement * 1e3,
            check.allowable_residual * 1e3,
        )
        rows += [cracking, ductility, lateral]
        if assessment.file.site.bridge_class == "B":
            rows.append(residual)
    return rows


def code_checks(assessment: Assessment) -> pd.DataFrame:
    """The failure mode is a finding; the other rows pass or fail."""
    rows = []
    for motion, check in assessment.checks.items():
        strength, shear = float(check.capacity.yield_force) / 1e3, check.shear_capacity / 1e3
        rule = Message("failure mode, Pu against Ps (kN)")
        mode = terms.FAILURE_MODES[check.failure_mode]
        rows.append((motion, rule, strength, shear, strength / shear, mode))
        rows += [
            (motion, row.rule, row.demand, row.limit, row.ratio, PASSES if row.passes else FAILS)
            for row in check_rows(assessment)
            if row.motion == motion
        ]
    headings = [
        MOTION_TYPE,
        Message("check"),
        Message("demand"),
        Message("limit", context="check"),
        Message("ratio"),
        Message("result"),
    ]
    return make_table(headings, rows)


def failed_checks(assessment: Assessment) -> list[tuple[str, str]]:
    """The type of motion and the short name of each check that fails."""
    return [(row.motion, row.name) for row in check_rows(assessment) if not row.passes]


def closest_check(assessment: Assessment) -> tuple[MotionType, str, float]:
    """The type of motion, the short name and the ratio of the check with the highest ratio."""
    closest = max(check_rows(assessment), key=lambda row: row.ratio)
    return closest.motion, closest.name, closest.ratio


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
    meanings = MEANINGS if is_code else _BEST_ESTIMATE_MEANINGS
    rows = (
        (limit_name(assessment, limit), meanings[limit], *percent_with_band(assessment, found))
        for limit, found in assessment.at_design.items()
    )
    return make_table([_LIMIT, Message("meaning"), Message("probability (%)"), *_BAND], rows)


def fragility_curves(assessment: Assessment) -> pd.DataFrame:
    headings = ["limit", intensity_heading(assessment), "probability (%)", *_BAND]
    levels, curves = assessment.fragility_intensities / GAL, []
    for limit, found in assessment.fragility.items():
        columns = [limit, levels, *percent_with_band(assessment, found)]
        curves.append(pd.DataFrame(dict(zip(headings, columns, strict=True))))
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
        rows.append((limit_name(assessment, limit), 100 * curve[-1], median, dispersion, misfit))
    headings = [
        _LIMIT,
        Message("rises to (%)"),
        Message(
            "median {measure} ({unit})",
            measure=measure_name(assessment),
            unit=measure_unit(assessment),
        ),
        Message("dispersion"),
        Renamed("largest misfit (points)", Message("largest error of the fit (percentage points)")),
    ]
    return make_table(headings, rows)


def damage_matrix(assessment: Assessment) -> pd.DataFrame:
    """The chance (%) that each state is the worst one reached. Each mode's column sums to 100."""
    measure, unit = measure_name(assessment), measure_unit(assessment)
    digits = 4 if assessment.file.hazard and assessment.file.hazard.file else 5
    headings = [f"{measure} {x / GAL:.{digits}g} {unit} (%)" for x in assessment.matrix_intensities]
    found, rows = assessment.at_matrix_intensities, []
    for mode, limits in MODES.items():
        states = 100 * state_probabilities([found[limit].probability for limit in limits])
        for state, row in zip(("none", *limits), states, strict=True):
            rows.append((terms.LIMIT_GROUPS[mode], limit_name(assessment, state), *row.round(4)))
    return make_table([Message("mode"), _WORST_STATE, *headings], rows)


def in_its_life(assessment: Assessment, limit: str = "failure") -> Exceedance:
    """The probability that this case exceeds a limit at least once. It needs a hazard."""
    rate, hazard = assessment.annual_rates[limit], assessment.file.hazard
    years = hazard.life_years if hazard else 0
    return Exceedance(*lifetime_probability([rate.probability, rate.lower, rate.upper], years))


def lifetime_risk(assessment: Assessment) -> pd.DataFrame:
    rates, hazard = assessment.annual_rates, assessment.file.hazard
    rows = (
        (
            limit_name(assessment, limit),
            float(rates[limit].probability),
            *percent_with_band(assessment, in_its_life(assessment, limit)),
        )
        for limit in LIMITS
    )
    headings = [
        _LIMIT,
        Message("annual rate (1/year)", context="exceeded"),
        Message("probability in {years:g} years (%)", years=hazard.life_years if hazard else 0),
    ]
    return make_table([*headings, *_BAND], rows)


def expected_cost(assessment: Assessment) -> pd.DataFrame:
    """Present values over the life, for a pier that is restored after each earthquake."""
    hazard, costs, states = assessment.file.hazard, assessment.file.costs, MODES["overall"]
    if not (hazard and costs):
        raise ValueError("the pier file has no [costs] table")
    passing = [assessment.annual_rates[state].probability for state in states]
    rates = np.maximum(-np.diff(passing, append=0), 0)
    prices = [getattr(costs, state) for state in states]
    losses = expected_loss(np.diag(rates), prices, hazard.life_years, costs.discount_rate)
    names = [limit_name(assessment, state) for state in states]
    headings = [
        _WORST_STATE,
        Message("annual rate (1/year)"),
        Message("cost of one ({unit})", unit=costs.unit),
        Message("expected in {years:g} years ({unit})", years=hazard.life_years, unit=costs.unit),
    ]
    total = (Message("all"), rates.sum(), None, losses.sum())
    return make_table(headings, [*zip(names, rates, prices, losses, strict=True), total])


def records(assessment: Assessment) -> pd.DataFrame:
    recorded = assessment.recorded
    columns: dict[str, Any] = {
        Message("file"): [record.file for record in recorded],
        Message("component"): [record.component for record in recorded],
        Message("station"): [record.station for record in recorded],
        Message("recorded PGA (gal)"): [record.pga / GAL for record in recorded],
        Message("recording"): pd.factorize(assessment.recordings)[0] + 1,
        Message("scale to design"): recorded_scales(assessment),
    }
    if matched := assessment.matched:
        columns[Message("matched PGA (gal)")] = assessment.intensities("pga") / GAL
        columns[Message("largest misfit (%)")] = [100 * match.misfit for match in matched.matches]
    return make_table(list(columns), zip(*columns.values(), strict=True))


def recorded_scales(assessment: Assessment) -> Floats:
    """The factors on the records as given. A matched one is reshaped as well."""
    if not assessment.matched:
        return assessment.design_scales
    return assessment.design_scales * [match.scale for match in assessment.matched.matches]


def formulas() -> pd.DataFrame:
    """What each group of formulas rests on."""
    headings, *rows = described("formulas.csv")
    return make_table(headings, rows)


@cache
def described(name: str) -> list[list[Message]]:
    """The lines of a table in data/your_pier. Each cell is a template of the catalogue."""
    with (locations.DATA / "your_pier" / name).open(encoding="utf-8", newline="") as stream:
        return [[Message(cell) for cell in line] for line in csv.reader(stream)]


def intensity_heading(assessment: Assessment) -> str:
    return f"{measure_name(assessment)} ({measure_unit(assessment)})"


def measure_name(assessment: Assessment) -> str:
    if assessment.measure == "curve-sa":
        return f"Sa({assessment.measure_period:g} s)"
    return MEASURES[assessment.measure]


def measure_unit(assessment: Assessment) -> str:
    """Either is a hundredth of the SI unit, which `GAL` stands for."""
    return "cm/s" if assessment.measure == "pgv" else "gal"

"""Our values under the names of the rows in published.csv."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.kawatani import model
from seisrel_core.compendium.papers.kawatani.model import CHECKS, PIERS, SEISMIC, Code, Stresses
from seisrel_core.compendium.study import Key, Study
from seisrel_core.reliability.pulse_loads import PulseLoad
from seisrel_core.steel.portal import PortalPier, SwayPeriods

Rows = dict[Key, Any]
LOW_AND_WIDE = {1, 5, 9}  # Nos. 2, 6 and 10
ACCOMPANYING = (("TE", "T"), ("LE", "L"))  # the checks with E, and the load beside it


@dataclass(frozen=True)
class AtYield:
    """Each pier's lifetime probability of yield by the old code and the new, by earthquake load."""

    old: Mapping[str, Floats]
    new: Mapping[str, Floats]
    omega: Callable[[Floats], float]  # the score of twelve such probabilities


def score(study: Study, *groups: Rows) -> None:
    """Score these rows and the inputs of their items, and show the paper's values beside ours."""
    by_item: dict[str, dict[str, Any]] = {}
    for rows in groups:
        for (item, quantity), value in rows.items():
            by_item.setdefault(item, {})[quantity] = value
    for item, computed in by_item.items():
        study.score(item, computed)
    study.show_comparison()


def count_rows(combinations: Sequence[Sequence[str]]) -> Rows:
    factors = sum(1 + len(loads) for loads in combinations)
    return {
        ("table-1", "exclusive combinations"): len(combinations),
        ("table-1", "combinations besides D alone"): sum(map(bool, combinations)),
        ("section-3", "factors for one limit state"): factors,
        ("section-3", "factors for three limit states"): 3 * factors,
    }


def dimensions(pier: PortalPier) -> dict[str, float]:
    """Under Table 3's symbols."""
    boxes = {"a": pier.breadth, "b": pier.beam_depth, "c": pier.column_width}
    return {"h": pier.height, "l": pier.span} | boxes


def pier_rows(
    study: Study, piers: Sequence[PortalPier], old: Stresses, periods: Sequence[SwayPeriods]
) -> Rows:
    seconds = np.array([period.energy_method for period in periods])
    by_shape = seconds.reshape(-1, model.SHAPES)
    heaviest = study.inputs["equations.dead_factor"] * old["D"].max()
    allowable = study.inputs.si("steel.allowable_stress")
    in_range = ((seconds > 0.2) & (seconds < 1)).all()
    similar = (by_shape.max(axis=0) / by_shape.min(axis=0) < 1.05).all()
    rows: Rows = {
        ("table-3", f"No. {number} {symbol} (m)"): size
        for number, pier in enumerate(piers, 1)
        for symbol, size in dimensions(pier).items()
    }
    rows |= {("table-4", f"No. {n + 1} T (s)"): seconds[n] for n in range(PIERS)}
    return rows | {
        ("section-3", "dead load alone reaches no limit state"): heaviest < allowable,
        ("section-4", "every period is between 0.2 and 1.0 s"): in_range,
        ("section-4", "frames of one shape have similar periods whatever the span"): similar,
    }


def median_spread(earthquake: PulseLoad) -> float:
    """The largest median response among the piers, over the smallest."""
    medians = earthquake.intensity.isf(0.5)
    return float(medians.max() / medians.min())


def earthquake_rows(study: Study, damping: Floats, quakes: Mapping[str, PulseLoad]) -> Rows:
    slope, intercept = model.damping_line(study.inputs)
    below_code = slope * 0.5 + intercept < min(study.inputs["earthquake.code_damping"])
    closer = median_spread(quakes["reduced"]) < median_spread(quakes["elastic"])
    rows: Rows = {("table-4", f"No. {n + 1} h"): damping[n] for n in range(PIERS)}
    return rows | {
        ("section-4", "slope of h against T (1/s)"): slope,
        ("section-4", "h at T = 0"): intercept,
        ("section-5", "at 0.5 s the damping is below the highway code's"): below_code,
        ("figure-7", "damping and ductility bring the frames' distributions closer"): closer,
    }


def wind_rows(study: Study, speed: float, chances: Mapping[str, float]) -> Rows:
    """Table 5, from the speed (m/s) and the probabilities of the worst pier by the old code."""
    brief = study.inputs.si("pulses.other_wind_duration")[0] < 9
    rows: Rows = {("table-5", "D + W: wind speed at the limit state (m/s)"): speed}
    for check in ("TW", "LW"):
        rows["table-5", f"{model.label(check)}: limit state probability"] = chances[check]
    return rows | {("section-4", "W2 stays above 40 m/s for under 9 s"): brief}


def factor_rows(quake: str, code: Code) -> Rows:
    """Table 6 has all eight checks. Tables 7 and 8 repeat those with an earthquake."""
    return {
        (f"table-{model.TABLES[quake]}", f"{model.label(check)}: γ{letter}"): factor
        for check in (CHECKS if quake == "shared" else SEISMIC)
        for letter, factor in code[check].items()
    }


def trend_rows(codes: Mapping[str, Code]) -> Rows:
    """What section 5.2 says of how the factors move from table to table."""
    shared, elastic, reduced = (codes[quake] for quake in model.TABLES)

    def fall(check: str, letter: str) -> float:
        return elastic[check][letter] - reduced[check][letter]

    claims = {
        "Table 7's γE are all below Table 6's": [
            elastic[check]["E"] < shared[check]["E"] for check in SEISMIC
        ],
        "Table 7's γT and γL are far above Table 6's": [
            elastic[check][k] > 2 * shared[check][k] for check, k in ACCOMPANYING
        ],
        "from Table 7 to Table 8, γT and γL fall by more than γE does": [
            fall(check, k) > fall(check, "E") for check, k in ACCOMPANYING
        ],
        "Table 8's γT and γL are still above Table 6's": [
            reduced[check][k] > shared[check][k] for check, k in ACCOMPANYING
        ],
    }
    return {("section-5", claim): all(cases) for claim, cases in claims.items()}


def combination_rows(up_to_yield: Floats) -> Rows:
    """From the expected exceedances of Table 8's piers, as [combination, pier, level]."""
    leaders, at_yield = up_to_yield.argmax(axis=0), up_to_yield[..., -1]
    changes = (np.ptp(leaders, axis=1) > 0).all()
    enough = (at_yield[: len(CHECKS)].sum(axis=0) > at_yield.sum(axis=0) / 2).all()
    return {
        ("figure-1", "in every pier, the leading combination changes before yield"): changes,
        ("section-3", "the eight combinations of Table 2 give most of the probability"): enough,
    }


def seismic_yield(counts: Callable[..., Floats], quake: str, design: Stresses, at: float) -> Floats:
    """Each pier's probability of passing the stress `at` in the three checks with an earthquake."""
    beside_midspan = {k: stresses[:, :3] for k, stresses in design.items()}
    total = np.sum([counts(quake, check, beside_midspan, at) for check in SEISMIC], axis=0)
    return model.lifetime(total.max(axis=(1, 2))[None])


def old_code_rows(in_earthquakes: Floats) -> Rows:
    claim = "allowable-stress designs yield in earthquakes with a probability of about 1e-6 to 1e-4"
    return {("section-5", claim): 1e-6 <= np.median(in_earthquakes) <= 1e-4}


def sizing_checks(
    design: Stresses, code: Code, limits: Mapping[str, float], dead_factor: float
) -> list[set[str]]:
    """For each pier, the checks that some point of it just meets."""
    worse = {**design, "T": np.abs(design["T"])}
    used = {
        check: (dead_factor * design["D"] + sum(factor * worse[k] for k, factor in factors.items()))
        / limits[check]
        for check, factors in code.items()
    }
    return [{check for check in code if used[check][n].max() > 0.995} for n in range(PIERS)]


def safest_pier_rows(chances: Floats, design: Stresses, sized_by: Sequence[set[str]]) -> Rows:
    """What section 5.3 says of Nos. 2, 6 and 10 in Figure 10."""
    hottest = np.abs(design["T"]).max(axis=(1, 2)).argsort()[-3:]
    claims = {
        "Nos. 2, 6 and 10 have the smallest probabilities": (
            set(chances.argsort()[:3]) == LOW_AND_WIDE
        ),
        "Nos. 2, 6 and 10 have the largest temperature stress": set(hottest) == LOW_AND_WIDE,
        "D + T + E or D + T + L sizes Nos. 2, 6 and 10": all(
            sized_by[n] & {"TE", "TL"} for n in LOW_AND_WIDE
        ),
    }
    return {("figure-10", claim): holds for claim, holds in claims.items()}


def yield_rows(found: AtYield) -> Rows:
    old, new = found.omega(found.old["reduced"]), found.omega(found.new["reduced"])
    spread = {quake: np.log(chances).std() for quake, chances in found.new.items()}
    wider = spread["elastic"] > spread["shared"]
    closer = new < found.omega(found.new["elastic"])
    narrower = spread["reduced"] < np.log(found.old["reduced"]).std()
    return {
        ("figure-10", "load-factor designs scatter more than in Figure 9"): wider,
        (
            "figure-11",
            "load-factor designs scatter less about the target than in Figure 10",
        ): closer,
        ("figure-11", "Ω of load-factor design"): new,
        ("figure-11", "Ω of allowable-stress design"): old,
        ("figure-11", "Ω is smaller for load-factor design"): new < old,
        ("section-6", "load-factor design is the more uniform"): narrower,
    }


def key_numbers(codes: Mapping[str, Code], found: AtYield) -> dict[str, float]:
    return {
        "omega_new": found.omega(found.new["reduced"]),
        "omega_old": found.omega(found.old["reduced"]),
        "spread_new": float(np.log10(found.new["reduced"]).std()),
        "spread_old": float(np.log10(found.old["reduced"]).std()),
        "omega_shared": found.omega(found.new["shared"]),
        "omega_elastic": found.omega(found.new["elastic"]),
        "earthquake_factor": codes["reduced"]["E"]["E"],
        "temperature_factor": codes["reduced"]["TE"]["T"],
    }

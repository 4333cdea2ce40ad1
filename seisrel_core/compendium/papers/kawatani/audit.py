"""What the audit measures in each variant, and the tables of its detective work."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd

from seisrel_core import motions, reliability, steel
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.kawatani import model, scores
from seisrel_core.compendium.papers.kawatani.figures.factors import written
from seisrel_core.compendium.papers.kawatani.model import (
    CHECKS,
    PIERS,
    SEISMIC,
    SHAPES,
    TABLES,
    Model,
    label,
    printed_code,
    printed_factors,
)
from seisrel_core.compendium.papers.kawatani.scores import ACCOMPANYING, Rows
from seisrel_core.compendium.study import Study
from seisrel_core.motions.record import Record

Equations = Sequence[steel.DesignEquation]
_CASES = [(quake, k) for quake in TABLES for k in (CHECKS if quake == "shared" else SEISMIC)]
_FIT_STEPS = (1, 1, 1, *[0.5] * 3, *[0.25] * 6)  # Shorter steps stop any overshooting.
_AROUND_YIELD = np.array([1.5, 1.25, 1.1, 1, 0.9, 0.75])


def reduction_from(
    study: Study, records: Sequence[Record], damping: float | None = None
) -> Callable[[SimpleNamespace, float], Floats]:
    """Cμ Ch for a `Model`: the mean over a variant's records. `damping` replaces the paper's."""
    periods = study.inputs.si("earthquake.period")[:SHAPES]
    line = model.damping_line(study.inputs) if damping is None else [damping]
    recordings = motions.recording_labels(records)
    sets = np.array([record.metadata.get("set", "") for record in records])

    @cache
    def ratios(ductility: float) -> Floats:
        return model.strength_ratios(records, periods, np.polyval(line, periods), ductility)

    def reduction(given: SimpleNamespace, ductility: float) -> Floats:
        counted = 1.0 * ((sets == given.record_set) | (given.record_set == "all"))
        if given.resample:
            rng = np.random.default_rng(int(given.resample))
            counted = counted * reliability.resampled_weights(recordings, rng)
        return np.tile(np.average(ratios(ductility), axis=0, weights=counted), PIERS // SHAPES)

    return reduction


def reference_model(study: Study, records: Sequence[Record]) -> Model:
    """The lesson's model. Its variants start their searches from its factors."""
    live_mean, wind_mean = model.fitted_means(study)
    ours = Model(study.inputs, model.assumptions(study), reduction_from(study, records))
    ours = ours.but(live_mean=live_mean, wind_mean=wind_mean)
    return replace(ours, starts={case: ours.calibrated(*case).factors for case in _CASES})


def refitted(study: Study, variant: Model) -> Model:
    """A variant, with the two means corrected until it too gives Table 6's γL and γW."""
    usual = variant.but(**{name: study.inputs.parameters[name] for name in study.changed})
    live, wind = (printed_factors(study, "shared", k)[k] for k in "LW")
    return variant.but(
        live_mean=_fit_mean(usual, "L", live, "live_mean", power=1),
        wind_mean=_fit_mean(usual, "W", wind, "wind_mean", power=2),
    )


def codes(ours: Model) -> dict[str, model.Code]:
    return {quake: ours.code(quake) for quake in TABLES}


def at_yield(ours: Model) -> scores.AtYield:
    old = {"reduced": ours.at_yield("reduced", ours.old_equations)}
    new = {quake: ours.at_yield(quake, ours.equations(ours.code(quake))) for quake in TABLES}
    return scores.AtYield(old, new, ours.score)


def factor_rows(ours: Model, quakes: Sequence[str] = tuple(TABLES)) -> Rows:
    rows: Rows = {}
    for quake in quakes:
        rows |= scores.factor_rows(quake, ours.code(quake))
    return rows


def wind_rows(study: Study, ours: Model) -> Rows:
    old, given = ours.finished(ours.old_equations), ours.given
    margin = ours.limits["W"] - given.acting_dead_factor * old["D"]
    speed = given.wind_speed / np.sqrt((old["W"] / margin).max())
    chances = {check: ours.probability("shared", check, old).max() for check in ("TW", "LW")}
    return scores.wind_rows(study, speed, chances)


def combination_rows(ours: Model) -> Rows:
    design = ours.finished(ours.equations(ours.code("reduced")))
    levels = np.linspace(ours.limits["L"], ours.limits["TE"], 15)
    return scores.combination_rows(ours.all_counts("reduced", design, levels))


def score_reading(study: Study, other: Model, name: str) -> None:
    """Score the results that the sizing moves, under a reading that is not the lesson's."""
    found = at_yield(other)
    two_loads = {
        (item, quantity): factor
        for (item, quantity), factor in factor_rows(other).items()
        if quantity.count("+") == 2
    }
    rows = two_loads | scores.yield_rows(found)
    rows |= scores.safest_pier_rows(found.new["elastic"], *_sized_by(other, "elastic"))
    scores.score(study, {(item, f"{what}, {name}"): value for (item, what), value in rows.items()})


def weight_shift(ours: Model) -> float:
    """The most that a factor of Table 6 moves, as a share, when some piers count three times."""
    shifts = []
    for sizes in model.spans_heights_widths(ours.inputs):
        other = ours.but(weights=np.where(sizes == sizes.min(), 3, 1)).code("shared")
        shifts += [
            abs(other[check][letter] - factor) / max(factor, 0.01)
            for check, factors in ours.code("shared").items()
            for letter, factor in factors.items()
        ]
    return max(shifts)


def member_forces_table(study: Study, readings: Mapping[str, Model]) -> pd.DataFrame:
    rows = []
    for name, ours in readings.items():
        lighter = ours.but(old_dead_factor=1.0)
        temperature = {quake: ours.code(quake)["TE"]["T"] for quake in ("elastic", "reduced")}
        rows.append(
            {
                "member forces": name,
                "γT of D + T + E": temperature["reduced"],
                "the same, over Table 7's": temperature["reduced"]
                / max(temperature["elastic"], 1e-9),
                "Ω, allowable stress": ours.omega("reduced", ours.old_equations),
                "Ω, our factors": ours.omega("reduced", ours.equations(ours.code("reduced"))),
                "Ω, paper's factors": ours.omega(
                    "reduced", ours.equations(printed_code(study, "reduced"))
                ),
                "Ω, allowable stress with 1.00 D": lighter.omega("reduced", lighter.old_equations),
            }
        )
    elastic, reduced = (printed_factors(study, quake, "TE")["T"] for quake in temperature)
    paper = {
        "member forces": "(the paper)",
        "γT of D + T + E": reduced,
        "the same, over Table 7's": reduced / elastic,
        "Ω, allowable stress": study.published("figure-11", "Ω of allowable-stress design"),
        "Ω, paper's factors": study.published("figure-11", "Ω of load-factor design"),
    }
    return pd.DataFrame([*rows, paper]).round(2)


def congestion_table(study: Study, daily: Model, rare: Model) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "table": number,
            "paper": written(study, printed_factors(study, quake, "LE")),
            "daily congestion": written(study, daily.calibrated(quake, "LE").factors),
            "accidental congestion": written(study, rare.calibrated(quake, "LE").factors),
        }
        for quake, number in TABLES.items()
    )


def what_sizes_table(study: Study, ours: Model) -> pd.DataFrame:
    def in_earthquakes(quake: str, equations: Equations) -> Floats:
        design = ours.finished([equation for equation in equations if "E" in equation.factors])
        return scores.seismic_yield(ours.counts, quake, design, ours.limits["TE"])

    rows = []
    for figure, quake in enumerate(TABLES, 9):
        old, new = ours.old_equations, ours.equations(ours.code(quake))
        _, sized_by = _sized_by(ours, quake)
        chances = {
            "allowable stress": ours.at_yield(quake, old),
            "load factors": ours.at_yield(quake, new),
            "paper's factors": ours.at_yield(quake, ours.equations(printed_code(study, quake))),
            "earthquakes alone, allowable stress": in_earthquakes(quake, old),
            "earthquakes alone, load factors": in_earthquakes(quake, new),
        }
        row = {
            "figure": figure,
            "frames that D + L sizes": sum("L" in checks for checks in sized_by),
            "that an earthquake sizes": sum(bool(checks & set(SEISMIC)) for checks in sized_by),
        }
        rows.append(row | {f"Ω, {name}": ours.score(values) for name, values in chances.items()})
    return pd.DataFrame(rows).round(1)


def new_equations(study: Study, ours: Model, quake: str) -> Equations:
    is_printed = ours.given.finished_with == "printed"
    return ours.equations(printed_code(study, quake) if is_printed else ours.code(quake))


def inflation(ours: Model) -> float:
    """The lesser growth of γT and γL beside E, from the shared load to the elastic one."""
    growth = _accompanying(ours, "elastic") / _accompanying(ours, "shared")
    return min(growth.min(), 100)  # A factor near zero would give any ratio.


def reduction_measures(study: Study, ours: Model) -> dict[str, float]:
    """What damping and ductility achieve: each a result of the reduced load over the elastic."""

    def omega(quake: str) -> float:
        return ours.omega(quake, new_equations(study, ours, quake))

    alone = {quake: ours.calibrated(quake, "E").scatter for quake in ("elastic", "reduced")}
    return {
        "smaller_factors": (_accompanying(ours, "reduced") / _accompanying(ours, "elastic")).max(),
        "evener_load": alone["reduced"] / alone["elastic"],
        "closer_at_yield": omega("reduced") / omega("elastic"),
    }


def method_measures(ours: Model, equations: Callable[[str], Equations]) -> dict[str, float]:
    """Ω at yield of the piers that `equations(quake)` size, over that of the old code's."""
    return {
        name: ours.omega(quake, equations(quake)) / ours.omega(quake, ours.old_equations)
        for name, quake in (("calibration", "shared"), ("smaller_omega", "reduced"))
    }


def measures(study: Study, ours: Model) -> dict[str, float]:
    by_method = method_measures(ours, lambda quake: new_equations(study, ours, quake))
    return by_method | {"inflated_factors": inflation(ours)} | reduction_measures(study, ours)


def wrong_models(
    study: Study, ours: Model, records: Sequence[Record]
) -> dict[str, dict[str, float]]:
    """The measures under models that are plainly wrong, each where it bears on the finding."""

    def as_if_alone(quake: str) -> Equations:
        code = ours.code(quake)
        alone = {"T": 1.0} | {letter: code[letter][letter] for letter in "LEW"}
        return ours.equations({check: {k: alone[k] for k in check} for check in CHECKS})

    ones = ours.equations({check: dict.fromkeys(check, 1.0) for check in CHECKS})
    weaker = [replace(equation, limit=1.1 * equation.limit) for equation in ours.old_equations]
    methods = {
        "the old code, a tenth weaker": lambda _: weaker,
        "every factor 1": lambda _: ones,
        "each load's factor as if it acted alone": as_if_alone,
    }
    reductions = {
        "damping and ductility left out": lambda *_: np.ones(PIERS),
        "the same reduction at every period": lambda *of: np.full(
            PIERS, ours.reduction(*of).mean()
        ),
        "ductility alone, at 5% damping": reduction_from(study, records, damping=0.05),
    }
    found = {name: method_measures(ours, equations) for name, equations in methods.items()}
    for name, reduction in reductions.items():
        found[name] = reduction_measures(study, replace(ours, reduction=reduction))
    # Undoing a reduction in proportion to each pier's load leaves all the piers about one load.
    load = study.inputs.si("earthquake.scale")
    level = replace(ours, reduction=lambda *of: ours.reduction(*of).mean() * load / load.mean())
    found["the period left out"] = {"inflated_factors": inflation(level)}
    return found


def spread_at_equal_safety(study: Study, ours: Model) -> float:
    """The standard deviation of log P at yield by load factors, over that by the old code.

    The old code's curves are read at the stress where its piers are as safe, on average.
    """
    new = np.log(ours.at_yield("reduced", new_equations(study, ours, "reduced")))
    design, levels = ours.finished(ours.old_equations), ours.limits["TE"] * _AROUND_YIELD
    old = np.log(model.lifetime(ours.all_counts("reduced", design, levels)))
    return float(new.std() / np.interp(new.mean(), old.mean(axis=0), old.std(axis=0)))


def wins_table(
    variants: Sequence[Model], omega_ratios: Floats, spreads: Sequence[float]
) -> pd.DataFrame:
    """How many variants favour load factors, by Ω and by the spread at equal safety."""
    table = pd.DataFrame(
        {
            "a plate for each": ours.given.sizing,
            "member forces": ours.given.forces,
            "factors": ours.given.finished_with,
            "variants": 1,
            "smaller Ω (6)": omega_ratio <= 1,
            "more uniform (7)": spread <= 1,
        }
        for ours, omega_ratio, spread in zip(variants, omega_ratios, spreads, strict=True)
    )
    return table.groupby(["a plate for each", "member forces", "factors"], as_index=False).sum()


def factor_ranges(
    study: Study, ours: Model, variants: Sequence[Model]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The range of each factor that set no load, and its value in each variant."""
    assumed = pd.DataFrame([vars(variant.given) for variant in variants])
    assumed = assumed[list(study.inputs.variations)].drop(columns="resample")
    ranks = assumed.loc[:, assumed.nunique() > 1].rank()
    rows, trials = [], []
    for quake, check in (case for case in _CASES if case[1] not in ("L", "W")):
        found = [variant.calibrated(quake, check) for variant in variants]
        for letter in check:
            values = pd.Series([result.factors[letter] for result in found])
            # Rounded, so that round-off neither ranks equal factors nor chooses between inputs.
            strongest = ranks.corrwith(values.round(3).rank()).abs().round(3).fillna(0).idxmax()
            keys = {"table": TABLES[quake], "combination": label(check), "factor": f"γ{letter}"}
            trial = {"input": strongest, "value": assumed[strongest], "computed": values}
            trials.append(pd.DataFrame(keys | trial | {"caution": [r.caution for r in found]}))
            summary = {
                "paper": printed_factors(study, quake, check)[letter],
                "computed": ours.calibrated(quake, check).factors[letter],
                "lowest": values.min(),
                "highest": values.max(),
                "moved most by": strongest,
                "10%": values.quantile(0.1),
                "90%": values.quantile(0.9),
            }
            rows.append(keys | summary)
    return pd.DataFrame(rows), pd.concat(trials, ignore_index=True)


def _fit_mean(variant: Model, letter: str, wanted: float, name: str, power: float) -> float:
    """A factor grows about as its load's mean to this `power`."""
    for step in _FIT_STEPS:
        # The factor is near zero if the slack in dead load covers the load, so a step is bounded.
        ratio = wanted / max(variant.calibrated("shared", letter).factors[letter], wanted / 2)
        variant = variant.but(**{name: getattr(variant.given, name) * ratio ** (step / power)})
        if abs(ratio - 1) < 0.01:
            return getattr(variant.given, name)
    raise ValueError(f"no {name} gives the paper's γ{letter}")


def _accompanying(ours: Model, quake: str) -> Floats:
    """γT of D + T + E and γL of D + L + E, kept above zero so that they can divide."""
    return np.maximum([ours.calibrated(quake, check).factors[k] for check, k in ACCOMPANYING], 1e-9)


def _sized_by(ours: Model, quake: str) -> tuple[model.Stresses, list[set[str]]]:
    """The piers by load factors, and the checks that size each."""
    code, dead_factor = ours.code(quake), ours.inputs["equations.dead_factor"]
    design = ours.finished(ours.equations(code))
    return design, scores.sizing_checks(design, code, ours.limits, dead_factor)

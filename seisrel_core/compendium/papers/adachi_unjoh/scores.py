"""Our values under the names of the published rows, the key numbers, and the stored run."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from seisrel_core import dynamics, jra1996, locations
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.adachi_unjoh import model
from seisrel_core.compendium.papers.adachi_unjoh.model import Curve, between, percents
from seisrel_core.compendium.study import Key, Study
from seisrel_core.concrete import PierCapacity

Rows = dict[Key, Any]
Curves = Mapping[tuple[str, float], Curve]  # by shape and safety factor
GammaCurves = Mapping[tuple[float, float], Curve]  # by period and safety factor

STORED_FILE = locations.DATA / "adachi_unjoh" / "japanese_records.toml"
LEVELS = {sf: f"exceedance at 0.5-1.0 s, rectangle, SF = {sf:g} (%)" for sf in (1.0, 1.5)}
GAMMA_TARGETS = {10: model.QUOTED_PERIODS, 5: model.QUOTED_PERIODS, 2: model.QUOTED_PERIODS[:2]}
MOSTLY = 0.8  # our reading of the paper's "mostly": four cases in five
_TREND = 0.7  # our reading of "follows the trend": a rank correlation above this


@dataclass(frozen=True)
class StoredRun:
    """The run on Japanese records that `tools/store_japanese_records.py` saved."""

    about: dict[str, Any]
    rows: Rows
    measures: dict[str, float]  # of the findings


def stored_run() -> StoredRun:
    content = tomllib.loads(STORED_FILE.read_text(encoding="utf-8"))
    rows = {
        (item, quantity): value
        for item, values in content["rows"].items()
        for quantity, value in values.items()
    }
    return StoredRun(content["about"], rows, content["findings"])


def score(study: Study, rows: Rows) -> Rows:
    """Score the rows for the next comparison, and hand them back."""
    for item in dict.fromkeys(item for item, _ in rows):
        study.score(item, {quantity: v for (own, quantity), v in rows.items() if own == item})
    return rows


def key_numbers(rows: Rows, by_gamma: GammaCurves) -> dict[str, float]:
    return {
        "without_factor": rows["figure-14", LEVELS[1.0]],
        "with_factor": rows["figure-14", LEVELS[1.5]],
        "record_scatter": rows["section-8", "CoV of R at μ = 5"],
        "at_mean_reduction": by_gamma[1.0, 1.5][-1].percent,
    }


def gamma_row(period: float, percent: int) -> str:
    return f"γ at {period} s for {percent}%"


def under(item: str, values: Mapping[str, Any], prefix: str = "") -> Rows:
    return {(item, prefix + quantity): value for quantity, value in values.items()}


def of_inputs(study: Study) -> Rows:
    modulus = jra1996.concrete_modulus(study.inputs.si("nominal.concrete_strength"))
    return {("table-1", "nominal concrete modulus (MPa)"): modulus / 1e6}


def summary(ratios: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Table 2, from each shape's trials."""
    columns: dict[str, pd.Series] = {}
    for shape, ratio in ratios.items():
        columns |= {f"{shape}, mean": ratio.mean(), f"{shape}, CoV": ratio.std() / ratio.mean()}
    return pd.DataFrame(columns).rename_axis("real / design")


def of_table_2(table: pd.DataFrame, prefix: str = "") -> Rows:
    cells = {
        column.replace(", ", f", {name}, "): value
        for (name, column), value in table.stack().items()
    }
    return under("table-2", cells, prefix)


def of_sections(study: Study, ratios: Mapping[str, pd.DataFrame], alone: pd.DataFrame) -> Rows:
    """Table 2 and the text about it. `alone` has a row for each input, moved alone to its mean."""
    table, scatter = summary(ratios), study.inputs.group("scatter")
    means, covs = (table.filter(like=k).set_axis(list(ratios), axis=1) for k in ("mean", "CoV"))
    effect = alone.set_axis(list(scatter)) - 1
    ultimate, ductility = means.loc["ultimate curvature"], means.loc["curvature ductility"]
    ductility_cov, stiffness = covs.loc["curvature ductility"], means.loc["yield stiffness"].mean()
    modulus_mean, modulus_cov = scatter["steel_modulus"]
    trials = len(ratios["rectangle"])
    text = {
        f"{name}, {kind} of the sections": values.loc[name].mean()
        for kind, values in {"mean": means, "CoV": covs}.items()
        for name in values.index.drop("curvature ductility")
    }
    for name in ("yield curvature", "ultimate moment"):
        driver = effect[name].idxmax()
        text[f"{name} does not depend on shape"] = np.ptp(means.loc[name]) <= 0.01
        text[f"steel strength drives the rise in {name}"] = driver == "steel_strength"
    drivers = set(effect["ultimate curvature"].nlargest(2).index)
    text |= {
        "curvature ductility, lowest mean − s.d.": (ductility * (1 - ductility_cov)).min(),
        "curvature ductility, highest mean − s.d.": (ductility * (1 - ductility_cov)).max(),
        "ultimate moment, mean + s.d.": (means * (1 + covs)).loc["ultimate moment"].mean(),
        "ultimate curvature: rectangle > circle > wall": ultimate.is_monotonic_decreasing,
        "the rectangle's ultimate curvature rises": ultimate["rectangle"] > 1,
        "the wall's ultimate curvature falls": ultimate["wall"] < 1,
        "curvature ductility is 80-90% of design": ductility.between(0.795, 0.905).all(),
        "curvature ductility has a CoV of 4-7%": ductility_cov.between(0.035, 0.075).all(),
        "yield stiffness falls as the steel modulus does": abs(stiffness - modulus_mean) <= 0.01,
        "yield stiffness scatters more than the steel modulus": (
            covs.loc["yield stiffness"].min() > modulus_cov
        ),
        "concrete and steel strength drive the rise in ultimate curvature": (
            drivers == {"concrete_strength", "steel_strength"}
        ),
        "means converge to the second decimal": (means * covs).max(axis=None) / trials**0.5 < 0.01,
        "CoVs converge to the third decimal": covs.max(axis=None) / (2 * trials) ** 0.5 < 0.001,
    }
    strongest = effect[["ultimate moment", "curvature ductility"]].abs().idxmax()
    conclusions = {
        "strength rises and ductility falls in every section": (
            (means.loc["ultimate moment"] > 1).all() and (ductility < 1).all()
        ),
        "loss of ductility: wall > circle > rectangle": ductility.is_monotonic_decreasing,
        "steel strength matters most to strength and ductility": (
            (strongest == "steel_strength").all()
        ),
    }
    return of_table_2(table) | under("section-2", text) | under("section-8", conclusions)


def of_specimens(specimens: pd.DataFrame) -> Rows:
    names = specimens["specimen"] + ", shear span ratio"
    return under("table-3", dict(zip(names, specimens["shear span ratio"], strict=True)))


def of_spectra(spectra: Floats) -> Rows:
    """Section 4, from R as [record, period, ductility]."""
    mean, cov = model.mean_and_cov(spectra)
    cov = cov.mean()
    over_ductility = (mean / model.MAPPED_DUCTILITIES).loc[0.999:]
    text = {
        "equal-energy R at μ = 5": dynamics.equal_energy_reduction(5),
        "mean R at μ = 5 is 3 or more at every period": mean[5].min() >= 3,
        "equal displacement holds from 1 s up": (over_ductility - 1).abs().max(axis=None) <= 0.2,
        "CoV of R at μ = 2 is 20-25%": 0.20 <= cov[2] <= 0.25,
        "CoV of R grows with μ": (np.diff(cov) > 0).all(),
        "CoV of R at μ = 2 is in Miranda's 20-30%": 0.20 <= cov[2] <= 0.30,
        "CoV of R at μ = 5 is in Miranda's 35-45%": 0.35 <= cov[5] <= 0.45,
    }
    conclusions = {f"CoV of R at μ = {ductility}": cov[ductility] for ductility in (2, 5)}
    return under("section-4", text) | under("section-8", conclusions)


def iddr_row(rule: str, with_error: bool) -> str:
    return f"mean IDDR, {rule}, materials{' and capacity error' if with_error else ''}"


def of_rules(
    iddr: Mapping[tuple[str, bool, float], Floats], design: PierCapacity, real: PierCapacity
) -> Rows:
    """Section 5, from the trials' IDDR by rule, whether the error is in, and safety factor."""
    rows: Rows = {
        (f"figure-{number}", iddr_row(rule, with_error)): iddr[rule, with_error, 1.0].mean()
        for number, rule in enumerate(model.RULES, 7)
        for with_error in (False, True)
    }
    same_rules = ("equal energy", "equal displacement")
    for rule in same_rules:
        before, after = iddr[rule, False, 1.0], iddr[rule, True, 1.0]
        rows["section-5", f"{rule}: capacity error lowers the mean but raises mean + s.d."] = (
            after.mean() < before.mean()
            and after.mean() + after.std() > before.mean() + before.std()
        )
    drop = {rule: np.mean(iddr[rule, True, 1.0] - iddr[rule, True, 1.5]) for rule in model.RULES}
    designed_energy, real_energy = (
        np.mean(pier.yield_force * (pier.ultimate_displacement - pier.yield_displacement))
        for pier in (design, real)
    )
    text = {
        "SF lowers IDDR least under mixed rules": drop["mixed rules"] == min(drop.values()),
        "overstrength raises the plastic energy capacity": real_energy > designed_energy,
    }
    rows["section-8", "material scatter is safe on average under both rules"] = all(
        iddr[rule, False, 1.0].mean() < 1 for rule in same_rules
    )
    return rows | under("section-5", text)


def of_designs(heights: Floats, ductility: Mapping[str, Floats]) -> Rows:
    """Figure 11, from each shape's design ductility at these heights."""
    ordered = np.array([ductility[shape] for shape in ("wall", "rectangle", "circle")])
    text = {
        "design ductility tends to fall with height": all(
            _follows(-heights, values) for values in ordered
        ),
        "design ductility: wall > rectangle > circle": (np.diff(ordered, axis=0) < 0).all(),
    }
    return under("figure-11", text)


def of_curves(curves: Curves, ductility: Floats, mean_reduction: Floats) -> Rows:
    """Figures 12 to 14. The two arrays are for the rectangles of `curves`, at SF = 1."""
    plain = curves["rectangle", 1.0]
    periods, exceedance = np.array([pier.period for pier in plain]), percents(plain)
    by_energy = dynamics.equal_energy_reduction(ductility)
    widest_lead = periods[np.argmax(mean_reduction - by_energy)]
    figure_12 = {
        "mean R leads equal energy most at 0.5-1.0 s": 0.5 <= widest_lead <= 1.0,
        "mean R falls with period": mean_reduction[-1] < np.interp(0.5, periods, mean_reduction),
    }
    middle = pd.Series({shape: between(curves[shape, 1.0], 0.5, 1.0) for shape in model.SHAPES})
    figure_14 = {
        "exceedance is higher below 0.5 s": between(plain, 0, 0.5) > middle["rectangle"],
        "exceedance is higher above 1.0 s": between(plain, 1.0, np.inf) > middle["rectangle"],
        "exceedance follows equal-energy R / mean R": _follows(
            exceedance, by_energy / mean_reduction
        ),
        "the wall follows the trend of the rectangle": _follows(
            exceedance, percents(curves["wall", 1.0])
        ),
        "at 0.5-1.0 s the wall is safest": middle.idxmin() == "wall",
        "at 0.5-1.0 s the circle is least safe": middle.idxmax() == "circle",
    }
    every = np.concatenate([percents(curve) for curve in curves.values()])
    with_factor = np.concatenate([percents(curves[shape, 1.5]) for shape in model.SHAPES])
    conclusions = {
        "exceedance is least at 0.5-1.5 s": 0.5 <= periods[exceedance.argmin()] <= 1.5,
        "at SF = 1.5 exceedance is mostly 5% or less": np.mean(with_factor <= 5) >= MOSTLY,
        "at SF = 1.5 mean IDDR is at most 0.5": all(
            pier.mean_iddr <= 0.5 for pier in curves["rectangle", 1.5]
        ),
    }
    about_half = np.mean([pier.mean_iddr < 0.55 for pier in plain]) >= MOSTLY
    return (
        of_levels(curves)
        | under("figure-12", figure_12)
        | {("figure-13", "mean IDDR at SF = 1 is mostly about a half or less"): about_half}
        | under("figure-14", figure_14)
        | {("section-7", "exceedance is mostly 10% or less"): np.mean(every <= 10) >= MOSTLY}
        | under("section-8", conclusions)
    )


def of_levels(curves: Curves, prefix: str = "") -> Rows:
    levels = {name: between(curves["rectangle", sf], 0.5, 1.0) for sf, name in LEVELS.items()}
    return under("figure-14", levels, prefix)


def of_cut_piers(reduced: Mapping[int, Curve]) -> Rows:
    """Figure 15, from curves of falling plastic displacement."""
    longer = [between(curve, 0.75, 1.5) for curve in reduced.values()]
    near = [between(curve, 0.5, 0.5) for curve in reduced.values()]
    text = {
        "less capacity raises exceedance above 0.5 s": (np.diff(longer) > 0).all(),
        "capacity matters little near 0.5 s": max(near) <= 1.25 * min(near),
    }
    return under("figure-15", text)


def of_gammas(curves: GammaCurves) -> Rows:
    """Figures 16 and 17. A γ outside the paper's range is None."""
    exceedance = {period: percents(curves[period, 1.5]) for period in model.QUOTED_PERIODS}
    gammas = {
        (period, percent): model.gamma_for(percent, values, beyond=np.nan)
        for period, values in exceedance.items()
        for percent in GAMMA_TARGETS
    }
    values = {
        gamma_row(period, percent): gammas[period, percent]
        for percent, periods in GAMMA_TARGETS.items()
        for period in periods
    }
    for period in GAMMA_TARGETS[2]:
        iddr = [pier.mean_iddr for pier in curves[period, 1.5]]
        used = np.interp(gammas[period, 2], model.GAMMAS, iddr)
        values[f"mean IDDR at {period} s for 2%"] = float(used)
    rows = under("figure-17", {name: None if np.isnan(x) else x for name, x in values.items()})
    rows["figure-17", "γ must rise with period"] = all(
        gammas[1.5, percent] > gammas[0.5, percent] for percent in GAMMA_TARGETS
    )
    falling = (np.diff([values.mean() for values in exceedance.values()]) < 0).all()
    return rows | {("figure-16", "at equal γ a shorter period gives more exceedance"): falling}


def _follows(first: ArrayLike, second: ArrayLike) -> bool:
    varied = np.size(first) > 2 and np.ptp(first) > 0 and np.ptp(second) > 0
    return bool(varied and stats.spearmanr(first, second).statistic > _TREND)

"""Fit the best-estimate capacity to a table of column tests, and cross-validate it by programme.

    python tools/calibrate_capacity.py TESTS.csv

Prints the constants of `concrete/best_estimate/` and the figures of docs/validation.md.
"""

import argparse
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict
from math import exp, floor, log10, pi, sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, special

from seisrel_core.assessment.validation import statistics
from seisrel_core.assessment.validation.comparison import compare_specimens, comparison_row
from seisrel_core.assessment.validation.predictions import (
    best_estimate_prediction,
    specimen_mechanics,
)
from seisrel_core.assessment.validation.specimens import Specimen, read_specimens
from seisrel_core.checks import Floats
from seisrel_core.concrete.best_estimate import (
    BestEstimate,
    Calibration,
    ModelFactors,
    calibrated_capacity,
)
from seisrel_core.concrete.best_estimate.mechanics import ColumnMechanics
from seisrel_core.concrete.best_estimate.ranges import column_measures

PUBLISHED = Calibration(
    strength=1,
    stiffness=1,
    drift=1,
    cover=0,
    spacing=0,
    shear=1,
    residual_shear=0.7,
    shear_ductility=4,
)


# Tests of one programme lie off together. This is the assumed correlation between their errors.
CORRELATION = 0.5
# A wider band would put its low end over 2.3 times under the median, too far to decide anything.
WIDEST = 0.5
YEAR = re.compile(r"(19|20)\d\d")


class Errors(NamedTuple):
    narrow: ModelFactors
    wide_ultimate: float


def programme(reference: str) -> str:
    """The first author, so that one laboratory's series of several years are held out together.

    Six letters join the spellings of one name, such as Petrovski and Petrovsky.
    """
    return re.split(r"\W", reference.strip().lower())[0][:6].replace("mugumu", "muguru")


def weights(tests: pd.DataFrame, chosen: np.ndarray) -> Floats:
    """What each chosen test is worth as independent evidence; zero for the others."""
    _, programmes = np.unique(tests["programme"].to_numpy(str), return_inverse=True)
    companions = np.bincount(programmes, chosen)[programmes] - chosen
    return chosen / (1 + CORRELATION * companions)


def fit(tests: pd.DataFrame, mechanics: ColumnMechanics, start: Calibration) -> Calibration:
    """The strengths and stiffness; then in turn the displacements and the modes, which interact."""
    mode = tests["observed_mode"].to_numpy()
    piers = (mode == "flexure") & tests["like_a_pier"].to_numpy()
    force, shear = (1e3 * tests[f"measured_{name}_kN"].to_numpy() for name in ("force", "shear"))
    stiffness = force / (1e-3 * tests["measured_yield_mm"].to_numpy())
    found = start._replace(
        strength=_geometric_mean(tests, force / mechanics.nominal_force, piers),
        stiffness=_geometric_mean(tests, stiffness / mechanics.stiffness, piers),
    )
    for _ in range(2):
        uncrushed = found.shear * mechanics.shear_strength < mechanics.crushing_shear
        ratio = shear / mechanics.shear_strength
        found = found._replace(shear=_geometric_mean(tests, ratio, (mode == "shear") & uncrushed))
        found = _fit_modes(tests, mechanics, _fit_displacements(tests, mechanics, found))
    return found


def _fit_displacements(
    tests: pd.DataFrame, mechanics: ColumnMechanics, found: Calibration
) -> Calibration:
    """A few tests lie far off, so the logarithms are taken as logistic, which has heavy tails.
    Columns unlike a pier scatter more, and so count for less."""
    measured = 1e-3 * tests["measured_ultimate_mm"].to_numpy()
    known, like_a_pier = ~np.isnan(measured), tests["like_a_pier"].to_numpy()
    weight = weights(tests, known & like_a_pier) + weights(tests, known & ~like_a_pier)
    is_bound = tests["ultimate_is_lower_bound"].to_numpy()

    def with_constants(drift: float, cover: float, spacing: float, ductility: float) -> Calibration:
        return found._replace(drift=drift, cover=cover, spacing=spacing, shear_ductility=ductility)

    def likelihood(pier_deviation: float, other_deviation: float, *constants: float) -> float:
        capacity = calibrated_capacity(mechanics, with_constants(*constants))
        scale = np.where(like_a_pier, pier_deviation, other_deviation) * sqrt(3) / pi
        z = np.log(measured / capacity.ultimate_displacement) / scale
        survival = special.log_expit(-z)
        each = np.where(is_bound, survival, z + 2 * survival - np.log(scale))
        return float(weight[known] @ each[known])

    start = [0.35, 0.55, found.drift, found.cover, found.spacing, found.shear_ductility]
    _, _, *constants = _most_likely(likelihood, start, highest=20)
    return with_constants(*constants)


def _fit_modes(tests: pd.DataFrame, mechanics: ColumnMechanics, found: Calibration) -> Calibration:
    """A probit for shear against flexure, in which the two kinds of failure weigh the same."""
    mode = tests["observed_mode"].to_numpy()
    like_a_pier = tests["like_a_pier"].to_numpy()
    flexural = weights(tests, like_a_pier & (mode == "flexure"))
    in_shear = weights(tests, like_a_pier & np.isin(mode, ["flexure-shear", "shear"]))

    def likelihood(residual: float, deviation: float) -> float:
        capacity = calibrated_capacity(mechanics, found._replace(residual_shear=residual))
        last = capacity.shear_strength(capacity.buckling_displacement / capacity.yield_displacement)
        z = np.log(capacity.yield_force / last) / deviation
        called_shear = np.average(special.log_ndtr(z), weights=in_shear)
        return float(called_shear + np.average(special.log_ndtr(-z), weights=flexural))

    residual, _ = _most_likely(likelihood, [found.residual_shear, 0.4], highest=0.99)
    return found._replace(residual_shear=residual)


def model_errors(tests: pd.DataFrame, capacities: Sequence[BestEstimate]) -> Errors:
    """Log standard deviations about a median of 1, so any bias counts in them.

    The capacities are held out, so the scatter between programmes counts too.
    """
    ductility = (tests["measured_ultimate_mm"] / tests["yield_mm"]).fillna(0)
    left = [1e-3 * one.shear_strength(at) for one, at in zip(capacities, ductility, strict=True)]
    tests = tests.assign(widening=[float(one.widening) for one in capacities], shear_left=left)
    piers = tests[tests["like_a_pier"]]
    in_shear = tests[tests["observed_mode"].isin(["flexure-shear", "shear"])]
    in_shear = in_shear[~in_shear["ultimate_is_lower_bound"]]
    # One that yielded first failed at what was left of its shear strength.
    strength = in_shear["shear_kN"].where(
        in_shear["observed_mode"] == "shear", in_shear["shear_left"]
    )
    ultimate = tests.assign(
        ratio=tests["measured_ultimate_mm"] / tests["ultimate_mm"],
        is_lower_bound=tests["ultimate_is_lower_bound"],
    ).dropna(subset="ratio")
    narrow = ModelFactors(
        strength=_root_mean_square(statistics.ratios(piers, "force")),
        stiffness=_root_mean_square(statistics.ratios(piers, "stiffness")),
        ultimate_displacement=_deviation(ultimate[ultimate["widening"] < 0.5]),
        shear=_root_mean_square(in_shear.assign(ratio=in_shear["measured_shear_kN"] / strength)),
    )
    return Errors(narrow, _deviation(ultimate[ultimate["widening"] >= 0.5]))


def _root_mean_square(found: pd.DataFrame) -> float:
    weight = weights(found, found["ratio"].notna().to_numpy())
    squares = np.log(found["ratio"].fillna(1)) ** 2
    return round(sqrt(np.average(squares, weights=weight)), 2)


def _deviation(found: pd.DataFrame) -> float:
    """The most likely σ of the lower half, which is the half that decides a risk.

    A test that failed above the calculated value counts only as having passed it.
    """
    logs = np.log(found["ratio"].to_numpy())
    is_bound = found["is_lower_bound"].to_numpy(bool) | (logs > 0)
    weight = weights(found, np.ones(logs.size, bool))

    def likelihood(deviation: float) -> float:
        return statistics.log_likelihood(np.minimum(logs, 0), is_bound, deviation, weight)

    return round(_most_likely(likelihood, [0.4], highest=5)[0], 2)


def calibrate(specimens: list[Specimen]) -> tuple[Calibration, Errors, pd.DataFrame]:
    """The constants from all the tests; and the errors and the comparison, with each test
    calculated from the other programmes' constants."""
    each = [specimen_mechanics(specimen) for specimen in specimens]
    table = pd.DataFrame(map(asdict, each)).astype(float)
    programmes = np.array([programme(specimen.reference) for specimen in specimens])
    if len(set(programmes)) < 2:
        raise ValueError("cross-validation needs at least two programmes in `reference`")
    tests = compare_specimens(specimens, "best-estimate").assign(programme=programmes)

    def fitted_to(chosen: np.ndarray, start: Calibration) -> Calibration:
        columns = {name: table[name].to_numpy()[chosen] for name in table}
        return fit(tests[chosen], ColumnMechanics(**columns), start)

    everything = np.ones(len(specimens), bool)
    constants = fitted_to(everything, fitted_to(everything, PUBLISHED))
    without = {name: fitted_to(programmes != name, constants) for name in set(programmes)}
    capacities = list(map(calibrated_capacity, each, (without[name] for name in programmes)))

    def held_out(narrow: float, wide: float) -> pd.DataFrame:
        rows = []
        for specimen, one in zip(specimens, capacities, strict=True):
            deviation = float(np.hypot(narrow + one.widening * (wide - narrow), one.size_error))
            rows.append(comparison_row(specimen, best_estimate_prediction(one, deviation)))
        return pd.DataFrame(rows).assign(programme=programmes)

    errors = model_errors(held_out(0.0, 0.0), capacities)
    narrow = float(errors.narrow.ultimate_displacement)
    return constants, errors, held_out(narrow, min(errors.wide_ultimate, WIDEST))


def by_kind(specimens: list[Specimen], tests: pd.DataFrame) -> pd.DataFrame:
    """The columns that matter to an old pier. Displacements are of those that failed."""
    years = [YEAR.search(specimen.reference) for specimen in specimens]
    measures = _measures(specimens)
    kinds = {
        "all": np.ones(len(tests), bool),
        "like a pier": tests["like_a_pier"],
        "published by 1990": [bool(year and int(year[0]) <= 1990) for year in years],
        "ties up to 0.3%": measures["ratio of ties in shear (%)"] <= 0.3,
        "shear or flexure-shear": tests["observed_mode"].isin(["flexure-shear", "shear"]),
        "0.55 m deep or more": measures["depth (m)"] >= 0.55,
    }
    rows = {}
    for kind, chosen in kinds.items():
        members = tests[chosen]
        yielded = members[members["observed_mode"] != "shear"]
        failed = members[~members["ultimate_is_lower_bound"]].dropna(subset="measured_ultimate_mm")
        measured = failed["measured_ultimate_mm"]
        rows[kind] = {
            "force": (yielded["measured_force_kN"] / yielded["force_kN"]).median(),
            "failed": len(failed),
            "ultimate": (measured / failed["ultimate_mm"]).median(),
            "under the band": (measured < failed["ultimate_low_mm"]).mean(),
            "over it": (measured > failed["ultimate_high_mm"]).mean(),
            "median over low end": (members["ultimate_mm"] / members["ultimate_low_mm"]).max(),
        }
    return pd.DataFrame(rows).T.rename_axis("kind").reset_index()


def tested_ranges(specimens: list[Specimen]) -> dict[str, tuple[float, float]]:
    """Rounded outwards to two figures."""
    table = _measures([specimen for specimen in specimens if specimen.pier.tie_area])
    return {name: (_down(table[name].min()), -_down(-table[name].max())) for name in table}


def _measures(specimens: list[Specimen]) -> pd.DataFrame:
    piers = (specimen.pier for specimen in specimens)
    return pd.DataFrame(
        column_measures(p.section, p.height, p.tie_area, p.tie_spacing) for p in piers
    )


def _down(value: float) -> float:
    scale = 10 ** (1 - floor(log10(abs(value)))) if value else 1
    return round(floor(value * scale) / scale, 6)


def _geometric_mean(tests: pd.DataFrame, ratios: Floats, chosen: np.ndarray) -> float:
    chosen = chosen & ~np.isnan(ratios)
    return exp(np.average(np.log(ratios[chosen]), weights=weights(tests, chosen)[chosen]))


def _most_likely(
    likelihood: Callable[..., float], start: list[float], highest: float
) -> list[float]:
    bounds = [(1e-3, highest)] * len(start)
    best = optimize.minimize(lambda x: -likelihood(*x), start, bounds=bounds, tol=1e-6)
    return best.x.tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", metavar="TESTS.csv")
    specimens, refusals = read_specimens(parser.parse_args().tests)
    if refusals:
        parser.error("\n".join(map(str, refusals)))
    constants, errors, held_out = calibrate(specimens)
    count = len({programme(specimen.reference) for specimen in specimens})
    print(f"CALIBRATION = {Calibration(*(round(value, 2) for value in constants))}")
    print(f"MODEL_ERRORS = {errors.narrow}")
    wide = errors.wide_ultimate
    print(f"WIDE_ULTIMATE_ERROR = {min(wide, WIDEST)}  # most likely {wide}")
    print(f"TESTED_RANGES = {tested_ranges(specimens)}")
    print(f"\nMeasured over calculated, leaving out each of {count} programmes in turn")
    ratios, modes = statistics.ratio_statistics(held_out), statistics.mode_confusion(held_out)
    for table in (ratios, modes, by_kind(specimens, held_out)):
        print(table.round(2).to_string(index=False, na_rep=""), end="\n\n")


if __name__ == "__main__":
    main()

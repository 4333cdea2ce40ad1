"""Fit the best-estimate capacity to a table of column tests, and cross-validate it by programme.

    python tools/calibrate_capacity.py TESTS.csv

Prints the constants of `concrete/best_estimate*.py` and the figures of docs/validation.md.
"""

import argparse
import re
from collections.abc import Callable
from dataclasses import astuple
from math import exp, floor, log10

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
from seisrel_core.concrete.best_estimate import Calibration, ModelFactors, calibrated_capacity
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


def programme(reference: str) -> str:
    """The first author, so that one laboratory's series of several years are held out together.

    Six letters join the spellings of one name, such as Petrovski and Petrovsky.
    """
    return re.split(r"\W", reference.strip().lower())[0][:6].replace("mugumu", "muguru")


def fit(tests: pd.DataFrame, mechanics: ColumnMechanics) -> Calibration:
    """Each constant in turn, from the tests that show it."""
    mode = tests["observed_mode"].to_numpy()
    flexural, in_shear = mode == "flexure", np.isin(mode, ["flexure-shear", "shear"])
    like_a_pier = tests["like_a_pier"].to_numpy()
    piers = flexural & like_a_pier
    force, yielding, ultimate, shear = (
        tests[f"measured_{name}"].to_numpy()
        for name in ("force_kN", "yield_mm", "ultimate_mm", "shear_kN")
    )
    bounds = tests["ultimate_is_lower_bound"].to_numpy()
    found = PUBLISHED._replace(
        strength=_geometric_mean((1e3 * force / mechanics.nominal_force)[piers]),
        stiffness=_geometric_mean((1e6 * force / yielding / mechanics.stiffness)[piers]),
        shear=_geometric_mean((1e3 * shear / mechanics.shear_strength)[mode == "shear"]),
    )

    def buckling(x: Floats) -> float:
        trial = found._replace(drift=exp(x[0]), cover=x[1], spacing=x[2])
        capacity = calibrated_capacity(mechanics, trial)
        use = flexural & ~np.isnan(ultimate)
        logs = np.log(1e-3 * ultimate / capacity.buckling_displacement)
        return statistics.log_likelihood(logs[use], bounds[use], exp(x[3]))

    drift, cover, spacing, _ = _most_likely(buckling, [0.1, 1.0, 0.3, -1.0])
    found = found._replace(drift=exp(drift), cover=cover, spacing=spacing)

    def modes(x: Floats) -> float:
        """A probit for shear against flexure, in which the two kinds of failure weigh the same."""
        capacity = calibrated_capacity(
            mechanics, found._replace(residual_shear=special.expit(x[0]))
        )
        last = capacity.shear_strength(capacity.buckling_displacement / capacity.yield_displacement)
        z = np.log(capacity.yield_force / last) / exp(x[1])
        return (
            special.log_ndtr(z[in_shear & like_a_pier]).mean() + special.log_ndtr(-z[piers]).mean()
        )

    residual = special.expit(_most_likely(modes, [0.3, -1.0])[0])
    reach = 1e3 * found.shear * mechanics.shear_strength / (found.stiffness * mechanics.stiffness)
    use = in_shear & ~np.isnan(ultimate)
    ductility, _ = statistics.lognormal_fit((ultimate / reach)[use], bounds[use])
    return found._replace(residual_shear=float(residual), shear_ductility=ductility)


def model_errors(tests: pd.DataFrame) -> ModelFactors:
    """The most likely log standard deviations about a median of 1, so any bias counts in them."""

    def deviation(members: pd.DataFrame, *quantities: str) -> float:
        found = pd.concat(statistics.ratios(members, quantity) for quantity in quantities)
        logs, bounds = np.log(found["ratio"].to_numpy()), found["is_lower_bound"].to_numpy()
        best = _most_likely(lambda x: statistics.log_likelihood(logs, bounds, exp(x[0])), [-1.0])
        return round(exp(best[0]), 2)

    piers = tests[tests["like_a_pier"]]
    return ModelFactors(
        deviation(piers, "force"),
        deviation(piers, "stiffness"),
        deviation(piers, "ultimate displacement", "ultimate displacement in shear"),
        deviation(tests, "shear strength"),
    )


def calibrate(specimens: list[Specimen]) -> tuple[Calibration, ModelFactors, pd.DataFrame]:
    """The constants from all the tests; and the errors and the comparison, with each test
    calculated from the other programmes' constants."""
    each = [specimen_mechanics(specimen) for specimen in specimens]
    stacked = np.array([astuple(mechanics) for mechanics in each])
    tests = compare_specimens(specimens, "best-estimate")
    programmes = np.array([programme(specimen.reference) for specimen in specimens])
    if len(set(programmes)) < 2:
        raise ValueError("cross-validation needs at least two programmes in `reference`")
    without = {
        name: fit(tests[programmes != name], ColumnMechanics(*stacked[programmes != name].T))
        for name in set(programmes)
    }
    capacities = list(map(calibrated_capacity, each, (without[name] for name in programmes)))

    def held_out(deviation: float) -> pd.DataFrame:
        predictions = (best_estimate_prediction(one, deviation) for one in capacities)
        return pd.DataFrame(map(comparison_row, specimens, predictions))

    errors = model_errors(held_out(0.0))
    constants = fit(tests, ColumnMechanics(*stacked.T))
    return constants, errors, held_out(float(errors.ultimate_displacement))


def tested_ranges(specimens: list[Specimen]) -> dict[str, tuple[float, float]]:
    """Rounded outwards to two figures."""
    piers = (specimen.pier for specimen in specimens)
    table = pd.DataFrame(
        column_measures(p.section, p.height, p.tie_area, p.tie_spacing) for p in piers if p.tie_area
    )
    return {name: (_down(table[name].min()), -_down(-table[name].max())) for name in table}


def _down(value: float) -> float:
    scale = 10 ** (1 - floor(log10(abs(value)))) if value else 1
    return round(floor(value * scale) / scale, 6)


def _geometric_mean(ratios: Floats) -> float:
    return exp(np.nanmean(np.log(ratios)))


def _most_likely(likelihood: Callable[[Floats], float], start: list[float]) -> list[float]:
    return optimize.minimize(lambda x: -likelihood(x), start, method="Nelder-Mead").x.tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", metavar="TESTS.csv")
    specimens, refusals = read_specimens(parser.parse_args().tests)
    if refusals:
        parser.error("\n".join(map(str, refusals)))
    constants, errors, held_out = calibrate(specimens)
    count = len({programme(specimen.reference) for specimen in specimens})
    print(f"CALIBRATION = {Calibration(*(round(value, 2) for value in constants))}")
    print(f"MODEL_ERRORS = {errors}\nTESTED_RANGES = {tested_ranges(specimens)}")
    print(f"\nMeasured over calculated, leaving out each of {count} programmes in turn")
    for table in (statistics.ratio_statistics(held_out), statistics.mode_confusion(held_out)):
        print(table.round(2).to_string(index=False, na_rep=""), end="\n\n")


if __name__ == "__main__":
    main()

"""Statistics of measured over calculated values, from the table that `compare_tests` gives."""

from math import exp, expm1, isnan, nan, sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, special

from seisrel_core.checks import Floats
from seisrel_core.concrete.best_estimate import FAILURE_MODES

FEWEST_TESTS = 3
_FEWEST_LIKE_A_PIER = 10


class Quantity(NamedTuple):
    """The calculated column, and the observed modes of the tests that measure it ("": unknown)."""

    column: str
    modes: tuple[str, ...]


QUANTITIES = {
    "force": Quantity("force_kN", ("flexure", "")),
    "yield displacement": Quantity("yield_mm", ("flexure", "")),
    "stiffness": Quantity("stiffness", ("flexure", "")),
    "ultimate displacement": Quantity("ultimate_mm", ("flexure", "")),
    "ultimate displacement in shear": Quantity("ultimate_mm", ("flexure-shear", "shear")),
    "shear strength": Quantity("shear_kN", ("shear",)),
}
_SCATTER_KEYS = {
    "flexural_strength": "force",
    "stiffness": "stiffness",
    "ultimate_displacement": "ultimate displacement",
    "shear_capacity": "shear strength",
}


def ratios(tests: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """The tests that measure a quantity, with their `ratio` and whether it `is_lower_bound`."""
    column, modes = QUANTITIES[quantity]
    tests = tests[tests["observed_mode"].isin(modes)].assign(
        stiffness=lambda t: t["force_kN"] / t["yield_mm"],
        measured_stiffness=lambda t: t["measured_force_kN"] / t["measured_yield_mm"],
    )
    return tests.assign(
        ratio=tests[f"measured_{column}"] / tests[column],
        is_lower_bound=tests["ultimate_is_lower_bound"] & (column == "ultimate_mm"),
    ).dropna(subset="ratio")


def log_likelihood(
    logs: Floats, is_lower_bound: np.ndarray, deviation: float, weights: Floats | float = 1.0
) -> float:
    """Of normal `logs` about zero, less a constant. A bound gives its chance of being passed."""
    z = logs / deviation
    each = np.where(is_lower_bound, special.log_ndtr(-z), -z * z / 2 - np.log(deviation))
    return float(np.sum(weights * each))


def lognormal_fit(ratio: Floats, is_lower_bound: np.ndarray) -> tuple[float, float]:
    """The most likely median and log standard deviation; NaN with under three exact values."""
    logs = np.log(ratio)
    exact = logs[~is_lower_bound]
    if exact.size < FEWEST_TESTS:
        return nan, nan
    if exact.size == logs.size or (np.ptp(exact) == 0 and logs.max() == exact[0]):
        return exp(exact.mean()), float(exact.std())

    def misfit(guess: Floats) -> float:
        log_median, log_deviation = guess
        return -log_likelihood(logs - log_median, is_lower_bound, exp(log_deviation))

    start = [exact.mean(), np.log(logs.std())]
    median, deviation = np.exp(optimize.minimize(misfit, start, method="Nelder-Mead").x)
    return float(median), float(deviation)


def ratio_statistics(tests: pd.DataFrame) -> pd.DataFrame:
    """For each group and quantity. `mean`, `cov` and `inside_band` are of the `tests` that reached
    the value; `median` and `log_sd` are a lognormal's, fitted with the `lower_bounds` too."""
    rows = []
    for group, members in _groups(tests).items():
        for quantity in QUANTITIES:
            found = ratios(members, quantity)
            bounds = found["is_lower_bound"].to_numpy(bool)
            exact = found[~bounds]
            ratio, inside = exact["ratio"], nan
            if QUANTITIES[quantity].column == "ultimate_mm":
                band = exact["ultimate_low_mm"], exact["ultimate_high_mm"]
                inside = exact["measured_ultimate_mm"].between(*band).mean()
            median, log_sd = lognormal_fit(found["ratio"].to_numpy(float), bounds)
            rows.append(
                {
                    "group": group,
                    "quantity": quantity,
                    "tests": len(exact),
                    "lower_bounds": int(bounds.sum()),
                    "mean": ratio.mean(),
                    "cov": ratio.std() / ratio.mean(),
                    "median": median,
                    "log_sd": log_sd,
                    "inside_band": inside,
                }
            )
    return pd.DataFrame(rows)


def mode_confusion(tests: pd.DataFrame) -> pd.DataFrame:
    """How many tests of each observed mode were called each mode."""
    rows = []
    for group, members in _groups(tests).items():
        for observed in FAILURE_MODES:
            called = members.loc[members["observed_mode"] == observed, "mode"]
            counts = {f"called {mode}": int((called == mode).sum()) for mode in FAILURE_MODES}
            rows.append({"group": group, "observed": observed, **counts})
    return pd.DataFrame(rows)


def scatter_table(statistics: pd.DataFrame, capacity: str) -> str:
    """The errors as a pier file's `[scatter]`: of the tests like a pier, where there are enough."""
    lines = [
        f'# Measured over calculated, for capacity = "{capacity}" only. The scatter of the',
        "# materials is not in these. Small specimens' ratios may not hold for a full-size pier.",
        "[scatter]",
    ]
    for key, quantity in _SCATTER_KEYS.items():
        like_a_pier, every = statistics[statistics["quantity"] == quantity].itertuples()
        row = like_a_pier if like_a_pier.tests >= _FEWEST_LIKE_A_PIER else every
        if isnan(row.median):
            lines.append(f"# {key}: fewer than {FEWEST_TESTS} tests measure it")
            continue
        mean, cov = row.median * exp(row.log_sd**2 / 2), sqrt(expm1(row.log_sd**2))
        bounds = f" and {row.lower_bounds} lower bounds" if row.lower_bounds else ""
        lines.append(
            f'{key} = {{ mean = {mean:.3f}, cov = {cov:.3f}, distribution = "lognormal" }}'
            f"  # {row.group}: {row.tests} tests{bounds}"
        )
    return "\n".join(lines) + "\n"


def _groups(tests: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {"like a pier": tests[tests["like_a_pier"]], "all": tests}

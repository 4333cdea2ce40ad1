"""Our values under the names of the rows in published.csv, and the key numbers."""

import numpy as np
from scipy import stats

from seisrel_core import reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.study import Study

STEEPEST = "optimal coefficient: steepest slope of eq. 6"
_SIGNIFICANCE = 0.05
_HALF_RANGE = 0.05  # The paper prints 0.15 to 0.25, which its row holds as 0.2 ± 0.05.


def paper_range(study: Study) -> Floats:
    return study.published("figure-7", STEEPEST) + np.array([-_HALF_RANGE, _HALF_RANGE])


def score_exponential(study: Study, peaks: Floats) -> None:
    """By a Kolmogorov-Smirnov test that allows for the fitted mean."""
    lowest = study.inputs.si("bins.lowest")
    test = stats.goodness_of_fit(
        stats.expon,
        peaks[peaks >= lowest] - lowest,
        known_params={"loc": 0},
        statistic="ks",
        rng=np.random.default_rng(study.parameters["seed"]),
    )
    study.score("figure-3", {"an exponential describes the counts": test.pvalue > _SIGNIFICANCE})


def score_other_rules(study: Study, strengths: Floats, cost: Floats, poisson: Floats) -> None:
    """Three more readings of the one printed optimum."""
    flattest = (np.diff(cost) / np.diff(strengths)).argmax()
    middle_of_flattest = (strengths[flattest] + strengths[flattest + 1]) / 2
    study.score(
        "figure-7",
        {
            "optimal coefficient: largest signed slope of eq. 6": middle_of_flattest,
            "optimal coefficient: knee of eq. 6": reliability.knee(strengths, cost),
            "optimal coefficient: knee of the Poisson cost": reliability.knee(strengths, poisson),
        },
    )


def key_numbers(steepest: float, cost: Floats, poisson: Floats, least: float) -> dict[str, float]:
    return {
        "steepest": steepest,
        "weakest_cost": cost[0],
        "weakest_poisson_cost": poisson[0],
        "least_cost": least,
    }

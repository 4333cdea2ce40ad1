"""A pier's fragility curves, as rows of a pelicun damage model."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.lifetime import worse_direction
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.checks import ConvergenceError, Floats
from seisrel_core.reliability.fragility import Fragility, fit_fragility
from seisrel_core.reliability.pier_damage import MODES
from seisrel_core.units import GRAVITY

POOR_FIT_POINTS = 15.0  # The steps of a curve from 100 records alone make about 10.

_STATES = MODES["overall"]
_PARAMETERS = ("Family", "Theta_0", "Theta_1")
HEADINGS = (
    *("ID", "Incomplete", "Demand-Type", "Demand-Unit", "Demand-Offset", "Demand-Directional"),
    *(f"LS{number}-{name}" for number in range(1, len(_STATES) + 1) for name in _PARAMETERS),
)
# pelicun's names for a measure and its unit, and that unit in SI.
_DEMANDS = {
    "pga": ("Peak Ground Acceleration", "g", GRAVITY),
    "pgv": ("Peak Ground Velocity", "mps", 1.0),
    "sa": ("Spectral Acceleration|{period}", "g", GRAVITY),
}
_SMALLEST_RISE = 1e-6


def pier_fragility(assessment: Assessment, retrofitted: bool = False) -> dict[str, Any]:
    """Each state's curve is that of its worse direction. Sa at the pier's own period differs by
    direction, so all three are then those of the direction that fails more often."""
    failing = worse_direction(assessment, retrofitted)
    demand, unit, size = _DEMANDS[failing.measure.removeprefix("curve-")]
    curves = []
    passing: dict[Case, Floats] = {}
    for state in _STATES:
        one = (
            failing if failing.measure == "sa" else worse_direction(assessment, retrofitted, state)
        )
        if one.case not in passing:  # These are the curves of `one.fragility`, without its bands.
            force, levels = one.elastic_force(1.0, one.measure), one.fragility_intensities
            passing[one.case] = np.minimum(one.demand.trials.shares(force, levels).mean(axis=1), 1)
        curve = passing[one.case][LIMITS.index(state)]
        curves.append(_described(one.fragility_intensities / size, curve))
    period = period_label(failing.measure_period)
    return {"demand": demand.format(period=period), "unit": unit, "curves": curves}


def period_label(period: float) -> str:
    """pelicun matches a demand's period as text: `1.0` for 1 s, and `0.075` with all its digits."""
    return str(round(float(period), 3))


def with_todays_demand(fragility: dict[str, Any]) -> dict[str, Any]:
    """Version 0.2 saved such as `Peak Spectral Acceleration|1.00` in its journals."""
    _, _, period = fragility["demand"].partition("|")
    if not period:
        return fragility
    return fragility | {"demand": _DEMANDS["sa"][0].format(period=period_label(float(period)))}


def pelicun_row(tag: str, fragility: Mapping[str, Any], lognormal: bool) -> list[object]:
    """Under HEADINGS. The demand is directional: pelicun would raise any other by a fifth."""
    row: list[object] = [tag, 0, fragility["demand"], fragility["unit"], 0, 1]
    for curve in fragility["curves"]:
        if lognormal:
            row += ["lognormal", curve["median"], curve["dispersion"]]
        else:
            row += ["multilinear_CDF", curve["points"], None]
    return row


def _described(levels: Floats, curve: Floats) -> dict[str, Any]:
    fit = _lognormal(levels, curve)
    return {
        "median": fit.median,
        "dispersion": fit.dispersion,
        "misfit": float(np.abs(fit.probability(levels) - curve).max()),
        "points": _multilinear(levels, curve),
    }


def _lognormal(levels: Floats, curve: Floats) -> Fragility:
    try:
        return fit_fragility(levels, curve)
    except (ValueError, ConvergenceError):
        # It jumps between two levels: take a curve that rises within that step.
        step = np.log(levels[1] / levels[0])
        return Fragility(float(levels[0] * np.exp(step * (np.sum(1 - curve) - 0.5))), step / 6)


def _multilinear(levels: Floats, curve: Floats) -> str:
    """As `x,x,x|p,p,p`. pelicun needs a curve that rises at every point, from 0 to 1."""
    step = levels[1] / levels[0]
    x = np.concatenate([[levels[0] / step], levels, [levels[-1] * step]])
    p = np.concatenate([[0], np.maximum.accumulate(curve), [1]]).round(4)
    inside = slice(np.flatnonzero(p == 0)[-1], np.flatnonzero(p == 1)[0] + 1)
    x, p = x[inside], p[inside]
    # A level stretch keeps both its ends, with the slightest rise between them.
    rises = np.diff(p) > 0
    corners = np.append(True, rises) | np.append(rises, True)
    p = p + _SMALLEST_RISE * np.append(False, ~rises)
    return "|".join(",".join(f"{value:.6g}" for value in row[corners]) for row in (x, p))

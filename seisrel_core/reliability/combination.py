"""How often, and how probably in a lifetime, the summed effects of pulse loads pass a limit."""

from collections.abc import Collection, Iterable, Mapping
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core.checks import Floats
from seisrel_core.reliability.convolution import sum_exceedance
from seisrel_core.reliability.hazard import lifetime_probability
from seisrel_core.reliability.pulse_loads import PulseLoad, coincidence_rate


def exclusive_combinations(names: Iterable[str]) -> list[tuple[str, ...]]:
    """Every set of loads that can be acting at an instant, from none to all."""
    loads = list(dict.fromkeys(names))
    return [subset for size in range(len(loads) + 1) for subset in combinations(loads, size)]


def exceedance_rate(
    loads: Mapping[str, PulseLoad],
    effects: Mapping[str, ArrayLike],
    margin: ArrayLike,
    combination: Collection[str],
) -> Floats:
    """Find how often a limit is passed while one combination of loads, and no other load, acts.

    Parameters
    ----------
    loads : mapping of str to PulseLoad
        The variable loads, by name.
    effects : mapping of str to array_like
        Each load's effect, such as a stress, per unit of its intensity.
    margin : array_like
        The limit less the permanent effect, in the unit of the effects. It broadcasts with them,
        for several points of a structure.
    combination : collection of str
        The names of the loads that are acting.

    Returns
    -------
    ndarray
        Exceedances a year, in the broadcast shape of the effects and the margin.
    """
    for name in combination:
        if name not in loads or name not in effects:
            missing = "loads" if name not in loads else "effects"
            raise ValueError(f"{missing} has no entry for load {name!r}")
    acting = [name for name in loads if name in combination]
    present = [loads[name] for name in acting]
    absent = [load for name, load in loads.items() if name not in acting]
    each_time = sum_exceedance(
        [load.intensity for load in present], [effects[name] for name in acting], margin
    )
    return coincidence_rate(present, absent) * each_time


def lifetime_exceedance(
    loads: Mapping[str, PulseLoad],
    effects: Mapping[str, ArrayLike],
    margin: ArrayLike,
    years: float,
) -> Floats:
    """Find the probability that the summed effects of pulse loads pass a limit in a lifetime.

    It is 1 − exp(−Σ nⱼPⱼ) over all the exclusive combinations (Kawatani et al., eq. 2).
    Exceedances are taken as independent, which errs on the safe side where one long pulse
    outlasts many short ones. An exceedance that begins when a relieving load ends is not counted.

    Parameters
    ----------
    loads : mapping of str to PulseLoad
        The variable loads, by name.
    effects : mapping of str to array_like
        Each load's effect, such as a stress, per unit of its intensity.
    margin : array_like
        The limit less the permanent effect, in the unit of the effects. It broadcasts with them,
        for several points of a structure.
    years : float
        The lifetime (years).

    Returns
    -------
    ndarray
        The probability, in the broadcast shape of the effects and the margin.
    """
    if unknown := effects.keys() - loads.keys():
        raise ValueError(f"effects names no load: {', '.join(sorted(unknown))}")
    rate = sum(
        exceedance_rate(loads, effects, margin, combination)
        for combination in exclusive_combinations(loads)
    )
    # A negative margin is exceeded from the start, by the permanent load.
    return np.where(np.less(margin, 0), 1.0, lifetime_probability(rate, years))

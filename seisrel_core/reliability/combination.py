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
    """Exceedances a year while the loads in `combination`, and no other of `loads`, are acting.

    `effects` holds each load's effect per unit of its intensity, and `margin` is the limit less
    the permanent effect, in the same unit. They broadcast, for several points of a structure.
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
    """1 − exp(−Σ nⱼPⱼ) over all the exclusive combinations (Kawatani et al., eq. 2).

    The arguments are those of `exceedance_rate`. Exceedances are taken as independent, which errs
    on the safe side where one long pulse outlasts many short ones. An exceedance that begins when
    a relieving load ends is not counted.
    """
    if unknown := effects.keys() - loads.keys():
        raise ValueError(f"effects names no load: {', '.join(sorted(unknown))}")
    rate = sum(
        exceedance_rate(loads, effects, margin, combination)
        for combination in exclusive_combinations(loads)
    )
    # A negative margin is exceeded from the start, by the permanent load.
    return np.where(np.less(margin, 0), 1.0, lifetime_probability(rate, years))

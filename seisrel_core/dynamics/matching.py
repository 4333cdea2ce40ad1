"""Records changed to follow a target response spectrum.

The method is in `matching_steps`, and `baseline` keeps every step free of drift.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics.baseline import Baseline, with_quiet_ends
from seisrel_core.dynamics.matching_steps import CHECKS_PER_PERIOD, MARGIN, Fit, Goal
from seisrel_core.dynamics.oscillator import checked_periods
from seisrel_core.motions.record import Record
from seisrel_core.parallel.ensemble import map_records

Target = Callable[[Floats], ArrayLike]

_PERIODS = (0.02, 20.0)  # s; the widest range
_DAMPINGS = (0.01, 0.3)
_SAMPLES_PER_PERIOD = 10
_SLOWEST_KEPT = 3.0  # s. A yielding pier feels periods like this, whatever range is matched.
_SPACING = 0.5  # of the matched periods, in ln T over the damping ratio
_FIRST_GUIDE = 0.1  # s
# A brief pulse can leave no room for long wavelets. Each new attempt gives it more.
_QUIET_LENGTHS = (1, 2, 3, 4)
_MOST_SAMPLES = 2e7


@dataclass(frozen=True)
class Match:
    """A matched record, and how close it came. Check `converged`: a miss raises nothing."""

    record: Record
    periods: Floats  # s, where the spectrum was checked
    ratio: Floats  # the matched record's exact spectrum over the target
    scale: float  # the factor that fits the original best, before its shape is changed
    delay: float  # s of quiet put before the original
    converged: bool  # whether the misfit is within the tolerance

    @property
    def misfit(self) -> float:
        """The largest |spectrum / target − 1| in the range."""
        return float(np.abs(self.ratio - 1).max())


def match_spectrum(
    record: Record,
    target: Target,
    shortest: float,
    longest: float,
    damping: float = 0.05,
    tolerance: float = 0.1,
) -> Match:
    """Change a record so that its response spectrum follows a target.

    The result starts and ends at rest. It is longer than the original if that has too little
    quiet at an end, and its step is divided if ``shortest`` would span under ten samples. To keep
    its peak sensible, it also follows the target loosely from 0.1 s up to ``shortest``. Periods
    past twice ``longest``, or past 6 s if that is more, are filtered out.

    Parameters
    ----------
    record : Record
        The motion to start from.
    target : callable
        ``target(periods)`` gives the pseudo-acceleration (m/s²) at an array of periods (s).
    shortest, longest : float
        The range of periods to match (s), within 0.02 to 20.
    damping : float
        The target's ratio of critical damping, from 0.01 to 0.3.
    tolerance : float
        The largest relative misfit that counts as a match, from 0.01 to 1.

    Returns
    -------
    Match
        The new ``record``, and its spectrum over the target (``ratio``) at the ``periods`` (s)
        that were checked. Look at ``converged``, since a miss raises nothing.
    """
    shortest = checks.single("shortest", checks.within("shortest (s)", shortest, *_PERIODS))
    longest = checks.single("longest", checks.within("longest (s)", longest, shortest, _PERIODS[1]))
    damping = checks.single("damping", checks.within("damping", damping, *_DAMPINGS))
    tolerance = checks.single("tolerance", checks.within("tolerance", tolerance, 0.01, 1))
    checked_periods(record, shortest)
    if not np.ptp(record.acceleration):
        raise ValueError(f"{record.label}: the acceleration is constant")
    intervals = math.ceil(math.log(longest / shortest) / (_SPACING * min(damping, 0.05)))
    checked = np.geomspace(shortest, longest, CHECKS_PER_PERIOD * intervals + 1)
    slowest = max(longest, _SLOWEST_KEPT)
    seed, dt = _refined(record, shortest, slowest)
    seed = (seed - seed.mean()) / record.pga
    guides = np.exp(np.arange(math.log(max(_FIRST_GUIDE, 4 * dt)), math.log(shortest), damping))
    guides = guides[guides < shortest * (1 - damping / 2)]
    periods = np.concatenate([guides, checked])
    wanted = checks.positive("target", target(periods.copy()))
    if wanted.shape not in ((), periods.shape):
        raise ValueError(f"target must give one value for each period, got shape {wanted.shape}")
    goal = Goal(periods, np.broadcast_to(wanted, periods.shape), guides.size, damping, tolerance)

    attempts = []
    for quiet in _QUIET_LENGTHS:
        ground, lead = with_quiet_ends(seed, dt, quiet * slowest)
        fit = Fit(goal, Baseline(ground.size, dt, slowest), dt)
        ground, scale = fit.by_fourier_amplitudes(ground)
        ground, checked, ratio = fit.by_wavelets(fit.by_clipping(ground))
        matched, misfit = replace(record, acceleration=ground, dt=dt), np.abs(ratio - 1).max()
        converged = bool(misfit <= tolerance)
        attempts.append(Match(matched, checked, ratio, scale / record.pga, lead * dt, converged))
        if misfit <= MARGIN * tolerance:
            break
    return min(attempts, key=lambda match: match.misfit)


def match_records(
    records: Iterable[Record],
    target: Target,
    shortest: float,
    longest: float,
    damping: float = 0.05,
    tolerance: float = 0.1,
) -> list[Match]:
    """Apply `match_spectrum` to each of several records, on all cores.

    Parameters
    ----------
    records : iterable of Record
        The motions to start from.
    target : callable
        ``target(periods)`` gives the pseudo-acceleration (m/s²) at an array of periods (s).
    shortest, longest : float
        The range of periods to match (s), within 0.02 to 20.
    damping : float
        The target's ratio of critical damping, from 0.01 to 0.3.
    tolerance : float
        The largest relative misfit that counts as a match, from 0.01 to 1.

    Returns
    -------
    list of Match
        One for each record, in their order.
    """

    def match(record: Record) -> Match:
        return match_spectrum(record, target, shortest, longest, damping, tolerance)

    return list(map_records(match, records))


def _refined(record: Record, shortest: float, slowest: float) -> tuple[Floats, float]:
    """The same motion, linear between samples, at a step that resolves the shortest period."""
    factor = math.ceil(_SAMPLES_PER_PERIOD * record.dt / shortest * (1 - 1e-9))
    size, dt = record.acceleration.size, record.dt / factor
    if size * factor + 2 * _QUIET_LENGTHS[-1] * slowest / dt > _MOST_SAMPLES:
        raise ValueError(
            f"{record.label}: matching at a step of {dt:g} s takes over {_MOST_SAMPLES:.0e} samples"
        )
    places = np.arange((size - 1) * factor + 1) / factor
    return np.interp(places, np.arange(size), record.acceleration), dt

"""The code's demand at a pier's site, and records matched to its spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import ceil

from numpy.typing import ArrayLike

from seisrel_core import jra1996, jra2012
from seisrel_core.assessment.pier_file.building import build_pier, cases_of
from seisrel_core.assessment.pier_file.schema import PierFile, Site
from seisrel_core.checks import Floats
from seisrel_core.concrete.design_check import DesignCheck, Pier, check_pier
from seisrel_core.dynamics.matching import Match, match_records
from seisrel_core.motions.record import Record
from seisrel_core.units import GRAVITY

TOLERANCE = 0.1
# Most piers share the first range, and so share their waves.
_SHORTEST_PERIODS = (0.1, 0.05, 0.02)
_USUAL_LONGEST_PERIOD, _LONGEST_PERIOD = 4, 20


@dataclass(frozen=True)
class MatchedMotions:
    """One match for each record, over the periods from `shortest` to `longest` (s)."""

    matches: tuple[Match, ...]
    shortest: float
    longest: float

    @property
    def misfit(self) -> float:
        return max(match.misfit for match in self.matches)


def site_check(pier: Pier, site: Site, motion_type: jra1996.MotionType) -> DesignCheck:
    return check_pier(
        pier, site.ground_type, motion_type, site.bridge_class, site.zone_factor, site.region
    )


def code_spectrum(site: Site, motion_type: jra1996.MotionType, period: ArrayLike) -> Floats:
    """Sa (m/s²) at 5% damping: the 2012 spectrum, or for 1996, cz khc0 without the floor on khc."""
    if site.region:
        factor = jra2012.regional_factor(site.region, motion_type)
        return factor * jra2012.standard_spectrum(period, site.ground_type, motion_type)
    standard = jra1996.standard_coefficient(period, site.ground_type, motion_type)
    return site.zone_factor * GRAVITY * standard


def matched_motions(file: PierFile, records: Sequence[Record]) -> MatchedMotions:
    """From half the shortest period of the file's cases to three times the longest, which is the
    secant period at a ductility of 9; and at least from 0.1 to 4 s."""
    motion_type = file.analysis.motion_type
    piers = (build_pier(file, case) for case in cases_of(file))
    periods = [site_check(pier, file.site, motion_type).period for pier in piers]
    reaching = (period for period in _SHORTEST_PERIODS if period <= min(periods) / 2)
    shortest = next(reaching, _SHORTEST_PERIODS[-1])
    longest = min(max(ceil(3 * max(periods)), _USUAL_LONGEST_PERIOD), _LONGEST_PERIOD)
    return _matched(tuple(records), file.site, motion_type, shortest, longest)


@lru_cache(maxsize=12)
def _matched(
    records: tuple[Record, ...],
    site: Site,
    motion_type: jra1996.MotionType,
    shortest: float,
    longest: float,
) -> MatchedMotions:
    def target(periods: Floats) -> Floats:
        return code_spectrum(site, motion_type, periods)

    matches = match_records(records, target, shortest, longest, tolerance=TOLERANCE)
    return MatchedMotions(tuple(matches), shortest, longest)

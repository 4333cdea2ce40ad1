"""One pier under one set of records. Each result is computed when it is first asked for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary, ref

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import jra1996
from seisrel_core.assessment.pier_file.building import AS_IT_IS, Case, build_pier, cases_of
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.assessment.pier_file.site_hazard import levels_shown, site_curves
from seisrel_core.assessment.trials.capacity import (
    TrialCapacity,
    best_estimate_trials,
    code_capacity,
)
from seisrel_core.assessment.trials.demand import (
    Oscillators,
    TrialDemand,
    oscillators,
    trial_demand,
)
from seisrel_core.assessment.trials.design_motion import code_spectrum, matched_motions, site_check
from seisrel_core.assessment.trials.scatter import Factors, draw_trials, with_other_capacity
from seisrel_core.checks import Floats
from seisrel_core.concrete.design_check import DesignCheck
from seisrel_core.dynamics.oscillator import elastic_displacement
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record
from seisrel_core.motions.recordings import recording_labels
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.motions.velocity import peak_velocity
from seisrel_core.readers.hazard.reading import best_curve
from seisrel_core.reliability.exceedance import Exceedance, exceedance_over, resampled_copies
from seisrel_core.reliability.hazard import hazard_from_curve
from seisrel_core.reliability.pier_damage import MODES, PierTrials
from seisrel_core.units import GRAVITY

CONFIDENCE = 0.9
LIMITS = tuple(limit for limits in MODES.values() for limit in limits)

_MOTION_TYPES: tuple[jra1996.MotionType, ...] = ("I", "II")
_SPECTRUM_DAMPING = 0.05
_FRAGILITY_LEVELS = 80
_PEAK_VELOCITIES: WeakKeyDictionary[Record, float] = WeakKeyDictionary()


class Assessment:
    """The JRA checks and the reliability of a pier. `records` default to the FEMA P695 set.

    Intensities are in m/s², of peak ground acceleration ("pga") or of the 5%-damped spectral
    acceleration at the pier's period ("sa") or at that of the hazard's `curve` ("curve-sa"); or in
    m/s, of peak ground velocity ("pgv"). `measure` is the hazard's. It covers one `case` of the
    file, by default the direction of [pier] without any jacket; `cases` leads to the others.
    """

    def __init__(
        self, file: PierFile, records: Sequence[Record] | None = None, case: Case = AS_IT_IS
    ) -> None:
        self.file, self.case = file, case
        # The case whose `cases` led here. A strong reference would keep both alive in a cycle.
        self._first: Callable[[], Assessment | None] | None = None
        self._intensities: dict[str, Floats] = {}
        site, motion_type, curves = file.site, file.analysis.motion_type, site_curves(file)
        with _named(case):
            self.pier = build_pier(file, case)
            self.checks: dict[jra1996.MotionType, DesignCheck] = {
                motion: site_check(self.pier, site, motion) for motion in _MOTION_TYPES
            }
        self.check = self.checks[motion_type]
        # All cases take the first one's curve, so that they meet the same earthquakes.
        first = self.check if case == AS_IT_IS else site_check(build_pier(file), site, motion_type)
        self.curve = best_curve(curves, first.period) if curves else None
        self.measure: str = self.curve.measure if self.curve else "sa"
        if self.curve and self.curve.period:
            self.measure = "curve-sa"
        self.uses_default_records = records is None
        given = default_records() if records is None else records
        self.recorded, self.left_out = surface_horizontals(given)
        self.recordings = recording_labels(self.recorded)
        self.design_intensity = self.check.coefficient * GRAVITY
        self.records, self.matched = self.recorded, None
        if file.analysis.motions == "matched":
            self.matched = matched_motions(file, self.recorded)
            self.records = [match.record for match in self.matched.matches]
            if site.region:  # Past its plateau, the 2012 spectrum lies below khc.
                self.design_intensity = float(code_spectrum(site, motion_type, self.check.period))

    @property
    def cases(self) -> dict[Case, "Assessment"]:
        """Every case of the file, this one included, under the same records and draws."""
        if first := self._first and self._first():
            return first.cases
        return {case: self._others.get(case, self) for case in cases_of(self.file)}

    @property
    def measure_period(self) -> float:
        """The period (s) of `measure`, if that is a spectral acceleration."""
        return (self.curve and self.curve.period) or self.check.period

    @cached_property
    def alternative(self) -> "Assessment":
        """This case by the other capacity model, under the same records and draws."""
        if first := self._first and self._first():
            return first.alternative.cases[self.case]
        return self._sibling(with_other_capacity(self.file), self.case)

    @cached_property
    def draws(self) -> tuple[NDArray[np.intp], Factors]:
        return draw_trials(self.file, len(self.records))

    @cached_property
    def capacity(self) -> TrialCapacity:
        analysis, stiffness = self.file.analysis, float(self.check.capacity.stiffness)
        with _named(self.case):
            if analysis.capacity == "code":
                return code_capacity(self.pier, self.draws[1], analysis.motion_type, stiffness)
            return best_estimate_trials(self.pier, self.draws[1])

    @cached_property
    def oscillators(self) -> Oscillators:
        return oscillators(self.pier, self.check, self.capacity)

    @cached_property
    def demand(self) -> TrialDemand:
        """What the probabilities rest on. Its curves stop once they pass every trial's capacity."""
        return self._demand(whole_curves=False)

    @cached_property
    def trials(self) -> PierTrials:
        """With whole curves, so that a ductility is right however far past failure it is."""
        return self._demand(whole_curves=True).trials

    def elastic_force(self, intensity: float, measure: str) -> Floats:
        """Each trial's peak force (N) if the pier stayed elastic, with its record scaled."""
        return self._force(intensity / self.intensities(measure))

    def intensities(self, measure: str) -> Floats:
        """Each record's own intensity, before it is scaled."""
        known = {
            "sa": lambda: self._spectral_accelerations(self.check.period),
            "curve-sa": lambda: self._spectral_accelerations(self.measure_period),
            "pga": lambda: np.array([record.pga for record in self.records]),
            "pgv": lambda: np.array([_peak_velocity(record) for record in self.records]),
        }
        compute = jra1996.look_up("measure", measure, known)
        if measure not in self._intensities:
            self._intensities[measure] = compute()
        return self._intensities[measure]

    def probabilities(self, intensities: ArrayLike, measure: str) -> dict[str, Exceedance]:
        """For each limit, the probability of passing it at each intensity, with its band."""
        return self._banded(self._shares(intensities, measure).transpose(0, 2, 1))

    @cached_property
    def design_scales(self) -> Floats:
        """The factor that brings each of `records` to the design intensity. Matched ones have it
        already, unless the floor on khc lies above their spectrum."""
        if not self.matched:
            return self.design_intensity / self.intensities("sa")
        target = code_spectrum(self.file.site, self.file.analysis.motion_type, self.check.period)
        return np.full(len(self.records), self.design_intensity / target)

    @property
    def design_force(self) -> Floats:
        """`elastic_force` in the design motion."""
        return self._force(self.design_scales)

    @cached_property
    def at_design(self) -> dict[str, Exceedance]:
        """With every record scaled to khc at the pier's period, or matched to the spectrum."""
        return self._banded(self.design_shares)

    @cached_property
    def design_shares(self) -> Floats:
        """`record_shares` in the design motion."""
        return self.demand.trials.shares(self.design_force, 1.0)[..., 0]

    def record_shares(self, intensity: float, measure: str) -> Floats:
        """The share of each record's trials that passes each of LIMITS, as [limit, record]."""
        return self._shares(intensity, measure)[..., 0]

    @cached_property
    def fragility_intensities(self) -> Floats:
        """From below the first damage to past the ultimate state of nearly every trial."""
        trials, unit_force = self.demand.trials, self.elastic_force(1.0, self.measure)
        first = np.minimum(trials.yield_force, trials.concrete_shear) / unit_force
        last = trials.yield_force * np.maximum(trials.ultimate_ductility, 1) / unit_force
        return np.geomspace(0.8 * first.min(), 3 * np.quantile(last, 0.99), _FRAGILITY_LEVELS)

    @cached_property
    def fragility(self) -> dict[str, Exceedance]:
        return self.probabilities(self.fragility_intensities, self.measure)

    @cached_property
    def matrix_intensities(self) -> Floats:
        """The hazard's points (a few of a file's), or else multiples of the design intensity."""
        if not (self.curve and self.file.hazard):
            return self.design_intensity * np.array([0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0])
        return levels_shown(self.curve) if self.file.hazard.file else self.curve.intensity

    @cached_property
    def at_matrix_intensities(self) -> dict[str, Exceedance]:
        return self.probabilities(self.matrix_intensities, self.measure)

    @cached_property
    def record_rates(self) -> Floats:
        """How often a year each of LIMITS is passed, as [limit, record]. It needs a hazard."""
        if not self.curve:
            raise ValueError("the pier file has no [hazard] table")
        hazard = hazard_from_curve(self.curve.intensity, self.curve.rate)
        rates = hazard.annual_rate(self._shares(hazard.intensity, self.measure))
        return np.minimum(rates, self.curve.rate[0])

    @cached_property
    def annual_rates(self) -> dict[str, Exceedance]:
        """The mean of `record_rates` for each limit, with its band."""
        highest = float(self.record_rates.max()) or 1.0
        return self._banded(self.record_rates / highest, scale=highest)

    @cached_property
    def _others(self) -> dict[Case, "Assessment"]:
        cases = (case for case in cases_of(self.file) if case != self.case)
        others = {case: self._sibling(self.file, case) for case in cases}
        for other in others.values():
            other._first = ref(self)
        return others

    def _sibling(self, file: PierFile, case: Case) -> "Assessment":
        other = Assessment(file, self.recorded, case)
        other.uses_default_records, other.left_out = self.uses_default_records, self.left_out
        return other

    def _demand(self, whole_curves: bool) -> TrialDemand:
        analysis, kinds = self.file.analysis, self.oscillators
        with _named(self.case):
            if analysis.p_delta and (theta := np.median(kinds.stability[kinds.kind])) >= 1:
                raise ValueError(f"the pier buckles under its axial load: θ is {theta:.2f}")
            return trial_demand(
                self.records,
                self.draws[0],
                analysis,
                self.check,
                self.capacity,
                kinds,
                whole_curves,
            )

    def _force(self, scales: Floats) -> Floats:
        return self.check.weight / GRAVITY * scales[self.draws[0]] * self.demand.response

    def _spectral_accelerations(self, period: float) -> Floats:
        known = self.demand.spectral_accelerations
        if period not in known:
            sways = [elastic_displacement(one, period, _SPECTRUM_DAMPING) for one in self.records]
            known[period] = (2 * np.pi / period) ** 2 * np.array(sways)
        return known[period]

    def _shares(self, intensities: ArrayLike, measure: str) -> Floats:
        """`record_shares` as [limit, record, level]."""
        return self.demand.trials.shares(self.elastic_force(1.0, measure), intensities)

    def _banded(self, shares: Floats, scale: float = 1.0) -> dict[str, Exceedance]:
        # Many rows are alike, such as those of no damage, and each is resampled once.
        rows = np.ascontiguousarray(shares).reshape(-1, shares.shape[-1])
        as_bytes = rows.view(f"V{rows[0].nbytes}").ravel()
        _, first, places = np.unique(as_bytes, return_index=True, return_inverse=True)
        copies = _resamples(np.unique(self.recordings).size, self.file.analysis.seed)
        found = exceedance_over(rows[first], self.recordings, copies, CONFIDENCE)
        edges = [edge[places].reshape(shares.shape[:-1]) for edge in vars(found).values()]
        by_limit = scale * np.stack(edges, axis=1)
        return {limit: Exceedance(*row) for limit, row in zip(LIMITS, by_limit, strict=True)}


@lru_cache(maxsize=1)
def _resamples(recordings: int, seed: int) -> Floats:
    return resampled_copies(recordings, np.random.default_rng([seed, 1]))


def _peak_velocity(record: Record) -> float:
    if record not in _PEAK_VELOCITIES:
        _PEAK_VELOCITIES[record] = peak_velocity(record)
    return _PEAK_VELOCITIES[record]


@contextmanager
def _named(case: Case) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if case == AS_IT_IS:
            raise
        raise ValueError(f"{', '.join(case.words)}: {error}") from None

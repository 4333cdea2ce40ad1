"""One pier under one set of records. Each result is computed when it is first asked for."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import jra1996
from seisrel_core.assessment.cases import Cases, case_result, naming_errors
from seisrel_core.assessment.pier_file.building import AS_IT_IS, Case, cases_of
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.assessment.pier_file.site_hazard import levels_shown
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
from seisrel_core.assessment.trials.design_motion import code_spectrum
from seisrel_core.assessment.trials.scatter import Draws, draw_trials, given_errors
from seisrel_core.checks import Floats
from seisrel_core.dynamics.oscillator import elastic_displacement
from seisrel_core.messages import Message
from seisrel_core.motions.record import Record
from seisrel_core.motions.velocity import peak_velocity
from seisrel_core.reliability.exceedance import Exceedance, exceedance_over, resampled_copies
from seisrel_core.reliability.hazard import hazard_from_curve
from seisrel_core.reliability.pier_damage import MODES, PierTrials
from seisrel_core.units import GRAVITY

CONFIDENCE = 0.9
LIMITS = tuple(limit for limits in MODES.values() for limit in limits)

_SPECTRUM_DAMPING = 0.05
_FRAGILITY_LEVELS = 80
_PEAK_VELOCITIES: WeakKeyDictionary[Record, float] = WeakKeyDictionary()


class Assessment:
    """The JRA checks of one pier, and its probabilities of damage.

    It covers one case of the file, by the file's capacity model. `cases` leads to the other
    direction and the retrofit, and `alternative` to the other model. Each result is computed when
    it is first asked for, and then kept.

    The limit ``"failure"`` depends on the model. By the code's capacity it is the design limit,
    which errs on the safe side. By the best estimate it is the loss of a fifth of the strength.

    A *measure* of intensity is ``"pga"`` (peak ground acceleration), ``"sa"`` (5%-damped spectral
    acceleration at the pier's period) or ``"curve-sa"`` (at the period of the hazard curve), all in
    m/s²; or ``"pgv"`` (peak ground velocity), in m/s.

    Parameters
    ----------
    file : PierFile
        From `read_pier` or `changed`.
    records : sequence of Record, optional
        Vertical and borehole components are left out. The default is the FEMA P695 set.
    case : Case, optional
        The default is the direction of ``[pier]``, without any jacket.

    Attributes
    ----------
    pier : Pier
        The column at its nominal values, in SI.
    checks : dict of DesignCheck
        The JRA checks for motions of Type ``"I"`` and ``"II"``, in N, m and s.
    check : DesignCheck
        The one for the type of motion that the probabilities use.
    design_intensity : float
        Sa (m/s²) of the design motion, at the pier's period.
    curve : SiteCurve or None
        The hazard curve.
    measure : str
        The measure of that curve, or ``"sa"`` if there is none.
    records : list of Record
        The motions that the trials meet. They are `recorded`, unless they are `matched`.
    recordings : ndarray of int, shape (records,)
        Components with one label are resampled together, for the 90% bands.

    Examples
    --------
    >>> from seisrel_core.assessment.pier_file.reading import EXAMPLE, read_pier
    >>> assessment = Assessment(read_pier(EXAMPLE))
    >>> assessment.check.failure_mode
    'flexure'
    >>> round(float(assessment.at_design["failure"].probability), 2)
    0.06
    """

    def __init__(
        self, file: PierFile, records: Sequence[Record] | None = None, case: Case = AS_IT_IS
    ) -> None:
        self._attach(Cases(file, records), file, case)

    def _attach(self, owner: Cases, file: PierFile, case: Case) -> None:
        self.owner, self.file, self.case = owner, file, case
        self._results = owner.results[file.analysis.capacity, case]
        self.pier, self.checks = owner.design(case)
        self.check = self.checks[file.analysis.motion_type]
        self.recorded, self.left_out = owner.recorded, owner.left_out
        self.records, self.recordings = owner.records, owner.recordings
        self.matched, self.curve = owner.matched, owner.curve
        self.measure: str = self.curve.measure if self.curve else "sa"
        if self.curve and self.curve.period:
            self.measure = "curve-sa"
        self.design_intensity = self.check.coefficient * GRAVITY
        if self.matched and file.site.region:  # Past its plateau, the 2012 spectrum lies below khc.
            target = code_spectrum(file.site, file.analysis.motion_type, self.check.period)
            self.design_intensity = float(target)

    def _view(self, file: PierFile, case: Case) -> Self:
        """Another case of the same owner."""
        other = object.__new__(type(self))
        other._attach(self.owner, file, case)
        return other

    @property
    def cases(self) -> dict[Case, Self]:
        """Every case of the file, this one included, under the same records and draws."""
        return {
            case: self if case == self.case else self._view(self.file, case)
            for case in cases_of(self.file)
        }

    @cached_property
    def alternative(self) -> Self:
        """This case by the other capacity model, under the same records and draws."""
        owner = self.owner
        return self._view(owner.other_file if self.file is owner.file else owner.file, self.case)

    @property
    def uses_default_records(self) -> bool:
        """Whether the records are the stand-in set, and not chosen for the site."""
        return self.owner.uses_default_records

    @uses_default_records.setter
    def uses_default_records(self, value: bool) -> None:
        self.owner.uses_default_records = value

    @property
    def measure_period(self) -> float:
        """The period (s) of `measure`, if that is a spectral acceleration."""
        return (self.curve and self.curve.period) or self.check.period

    @case_result
    def draws(self) -> Draws:
        """Each trial's record, and its random factor for each key of ``[scatter]``."""
        return draw_trials(self.file, len(self.records))

    @case_result
    def capacity(self) -> TrialCapacity:
        """What each trial's pier can take, in N and m."""
        analysis, stiffness = self.file.analysis, float(self.check.capacity.stiffness)
        with naming_errors(self.case):
            if analysis.capacity == "code":
                return code_capacity(self.pier, self.draws.factors, analysis.motion_type, stiffness)
            return best_estimate_trials(self.pier, self.draws.factors, given_errors(self.file))

    @case_result
    def oscillators(self) -> Oscillators:
        """The periods (s) and P-Δ coefficients among the trials."""
        return oscillators(self.pier, self.check, self.capacity)

    @case_result
    def demand(self) -> TrialDemand:
        """What the probabilities rest on. Its curves stop once they pass every trial's capacity."""
        return self._demand(whole_curves=False)

    @case_result
    def trials(self) -> PierTrials:
        """With whole curves, so that a ductility is right however far past failure it is."""
        return self._demand(whole_curves=True).trials

    def elastic_force(self, intensity: float, measure: str) -> Floats:
        """Each trial's peak force (N) if the pier stayed elastic, with its record scaled."""
        return self._force(intensity / self.intensities(measure))

    def intensities(self, measure: str) -> Floats:
        """Each record's own intensity (m/s², or m/s), before it is scaled."""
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
        """The probability of exceeding each limit, with every record scaled to each intensity.

        Parameters
        ----------
        intensities : array_like, shape (levels,)
            In m/s², or in m/s for ``"pgv"``.
        measure : str
            ``"pga"``, ``"sa"``, ``"curve-sa"`` or ``"pgv"``.

        Returns
        -------
        dict of Exceedance
            For each limit, probabilities from 0 to 1 and their 90% band, of shape (levels,).
        """
        return self._banded(self._shares(intensities, measure).transpose(0, 2, 1))

    @case_result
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

    @case_result
    def at_design(self) -> dict[str, Exceedance]:
        """With every record scaled to khc at the pier's period, or matched to the spectrum."""
        return self._banded(self.design_shares)

    @case_result
    def design_shares(self) -> Floats:
        """`record_shares` in the design motion."""
        return self.demand.trials.shares(self.design_force, 1.0)[..., 0]

    def record_shares(self, intensity: float, measure: str) -> Floats:
        """The share of each record's trials that passes each of LIMITS, as [limit, record]."""
        return self._shares(intensity, measure)[..., 0]

    @case_result
    def fragility_intensities(self) -> Floats:
        """From below the first damage to past the ultimate state of nearly every trial."""
        trials, unit_force = self.demand.trials, self.elastic_force(1.0, self.measure)
        first = np.minimum(trials.yield_force, trials.concrete_shear) / unit_force
        last = trials.yield_force * np.maximum(trials.ultimate_ductility, 1) / unit_force
        return np.geomspace(0.8 * first.min(), 3 * np.quantile(last, 0.99), _FRAGILITY_LEVELS)

    @case_result
    def fragility(self) -> dict[str, Exceedance]:
        """`probabilities` at `fragility_intensities`."""
        return self.probabilities(self.fragility_intensities, self.measure)

    @case_result
    def matrix_intensities(self) -> Floats:
        """The hazard's points (a few of a file's), or else multiples of the design intensity."""
        if not (self.curve and self.file.hazard):
            return self.design_intensity * np.array([0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0])
        return levels_shown(self.curve) if self.file.hazard.file else self.curve.intensity

    @case_result
    def at_matrix_intensities(self) -> dict[str, Exceedance]:
        """`probabilities` at `matrix_intensities`."""
        return self.probabilities(self.matrix_intensities, self.measure)

    @case_result
    def record_rates(self) -> Floats:
        """How often a year each of LIMITS is passed, as [limit, record]. It needs a hazard."""
        if not self.curve:
            raise ValueError("the pier file has no [hazard] table")
        hazard = hazard_from_curve(self.curve.intensity, self.curve.rate)
        rates = hazard.annual_rate(self._shares(hazard.intensity, self.measure))
        return np.minimum(rates, self.curve.rate[0])

    @case_result
    def annual_rates(self) -> dict[str, Exceedance]:
        """The mean of `record_rates` for each limit, with its band."""
        highest = float(self.record_rates.max()) or 1.0
        return self._banded(self.record_rates / highest, scale=highest)

    @case_result
    def _intensities(self) -> dict[str, Floats]:
        """Those that have been asked for, by measure."""
        return {}

    def _demand(self, whole_curves: bool) -> TrialDemand:
        analysis, kinds = self.file.analysis, self.oscillators
        with naming_errors(self.case):
            if analysis.p_delta and (theta := np.median(kinds.stability[kinds.kind])) >= 1:
                raise ValueError(
                    Message("the pier buckles under its axial load: θ is {theta:.2f}", theta=theta)
                )
            return trial_demand(
                self.records,
                self.draws.record,
                analysis,
                self.check,
                self.capacity,
                kinds,
                whole_curves,
            )

    def _force(self, scales: Floats) -> Floats:
        return self.check.weight / GRAVITY * scales[self.draws.record] * self.demand.response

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
        """The mean over the records of `shares[limit, ..., record]`, with its band."""
        # Many rows are alike, such as those of no damage, and each is resampled once.
        rows = np.ascontiguousarray(shares).reshape(-1, shares.shape[-1])
        as_bytes = rows.view(f"V{rows[0].nbytes}").ravel()
        _, first, places = np.unique(as_bytes, return_index=True, return_inverse=True)
        copies = _resamples(np.unique(self.recordings).size, self.file.analysis.seed)
        found = exceedance_over(rows[first], self.recordings, copies, CONFIDENCE)
        return {
            limit: Exceedance(
                probability=scale * found.probability[place],
                lower=scale * found.lower[place],
                upper=scale * found.upper[place],
            )
            for limit, place in zip(LIMITS, places.reshape(shares.shape[:-1]), strict=True)
        }


@lru_cache(maxsize=1)
def _resamples(recordings: int, seed: int) -> Floats:
    return resampled_copies(recordings, np.random.default_rng([seed, 1]))


def _peak_velocity(record: Record) -> float:
    if record not in _PEAK_VELOCITIES:
        _PEAK_VELOCITIES[record] = peak_velocity(record)
    return _PEAK_VELOCITIES[record]

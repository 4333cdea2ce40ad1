"""One pier under one set of records. Each result is computed when it is first asked for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel_core import jra1996
from seisrel_core.assessment.building import AS_IT_IS, Case, build_pier, cases_of
from seisrel_core.assessment.schema import PierFile
from seisrel_core.assessment.trial_capacity import (
    Factors,
    TrialCapacity,
    code_capacity,
    draw_trials,
)
from seisrel_core.checks import Floats
from seisrel_core.concrete.design_check import DesignCheck, check_pier
from seisrel_core.dynamics.oscillator import ductility_demand, elastic_displacement
from seisrel_core.dynamics.takeda import takeda_ductility
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record
from seisrel_core.motions.recordings import recording_labels
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.reliability.demand_curves import demand_curves
from seisrel_core.reliability.exceedance import Exceedance, exceedance
from seisrel_core.reliability.hazard import hazard_from_curve
from seisrel_core.reliability.pier_damage import MODES, PierTrials
from seisrel_core.units import GAL, GRAVITY

CONFIDENCE = 0.9
LIMITS = tuple(limit for limits in MODES.values() for limit in limits)

_MOTION_TYPES: tuple[jra1996.MotionType, ...] = ("I", "II")
_SPECTRUM_DAMPING = 0.05
_FRAGILITY_LEVELS = 80


class Assessment:
    """The JRA 1996 checks and the reliability of a pier. `records` default to the FEMA P695 set.

    Intensities are in m/s², of peak ground acceleration ("pga") or of the 5%-damped spectral
    acceleration at the pier's period ("sa"). It covers one `case` of the file, by default the
    direction of [pier] without any jacket; `cases` leads to the others.
    """

    def __init__(
        self, file: PierFile, records: Sequence[Record] | None = None, case: Case = AS_IT_IS
    ) -> None:
        self.file, self.case = file, case
        site = file.site
        with _named(case):
            self.pier = build_pier(file, case)
            self.checks: dict[jra1996.MotionType, DesignCheck] = {
                motion: check_pier(
                    self.pier, site.ground_type, motion, site.bridge_class, site.zone_factor
                )
                for motion in _MOTION_TYPES
            }
        self.check = self.checks[file.analysis.motion_type]
        self.design_intensity = self.check.coefficient * GRAVITY
        self.measure = file.hazard.measure if file.hazard else "sa"
        self.uses_default_records = records is None
        given = default_records() if records is None else records
        self.records, self.left_out = surface_horizontals(given)
        self.recordings = recording_labels(self.records)

    @property
    def cases(self) -> dict[Case, "Assessment"]:
        """Every case of the file, this one included, under the same records and draws."""
        return {case: self._others.get(case, self) for case in cases_of(self.file)}

    @cached_property
    def draws(self) -> tuple[NDArray[np.intp], Factors]:
        return draw_trials(self.file, len(self.records))

    @cached_property
    def capacity(self) -> TrialCapacity:
        with _named(self.case):
            return code_capacity(self.pier, self.draws[1], self.file.analysis.motion_type)

    @cached_property
    def trials(self) -> PierTrials:
        check, capacity = self.check, self.capacity
        # Every oscillator has the nominal stiffness. Limits are displacements, so they become
        # ductilities by its yield displacement, not by that of the trial's own column.
        yielding = capacity.yield_force / check.capacity.stiffness
        plastic_limit = check.allowable_residual / jra1996.RESIDUAL_FACTOR
        return PierTrials(
            curves=demand_curves(self.records, self._ductility),
            drawn=self.draws[0],
            yield_force=capacity.yield_force,
            residual_ductility=1 + plastic_limit / yielding,
            ultimate_ductility=capacity.ultimate_displacement / yielding,
            concrete_shear=capacity.concrete_shear,
            tie_shear=capacity.tie_shear,
            cyclic_shear_factor=jra1996.cyclic_shear_factor(self.file.analysis.motion_type),
            flexibility=(check.period / check.fixed_base_period) ** 2,
        )

    def elastic_force(self, intensity: float, measure: str) -> Floats:
        """Each trial's peak force (N) if the pier stayed elastic, with its record scaled."""
        gain = jra1996.look_up("measure", measure, self._gains)
        return self.check.weight / GRAVITY * intensity * gain[self.trials.drawn]

    def probabilities(self, intensities: ArrayLike, measure: str) -> dict[str, Exceedance]:
        """For each limit, the probability of passing it at each intensity, with its band."""
        shares = [self._shares(level, measure) for level in np.atleast_1d(intensities)]
        return self._banded(np.stack(shares, axis=1))

    @cached_property
    def design_scales(self) -> Floats:
        """The factor that brings each record to the design intensity."""
        return self.design_intensity / self._spectral_accelerations(_SPECTRUM_DAMPING)

    @cached_property
    def at_design(self) -> dict[str, Exceedance]:
        """With every record scaled to the code's coefficient khc at the pier's period."""
        return self._banded(self._shares(self.design_intensity, "sa"))

    @cached_property
    def fragility_intensities(self) -> Floats:
        """From below the first damage to past the ultimate state of nearly every trial."""
        trials, unit_force = self.trials, self.elastic_force(1.0, self.measure)
        first = np.minimum(trials.yield_force, trials.concrete_shear) / unit_force
        last = trials.yield_force * np.maximum(trials.ultimate_ductility, 1) / unit_force
        return np.geomspace(0.8 * first.min(), 3 * np.quantile(last, 0.99), _FRAGILITY_LEVELS)

    @cached_property
    def fragility(self) -> dict[str, Exceedance]:
        return self.probabilities(self.fragility_intensities, self.measure)

    @cached_property
    def matrix_intensities(self) -> Floats:
        """The hazard's points, or else multiples of the design intensity."""
        if self.file.hazard:
            return GAL * np.array(self.file.hazard.acceleration_gal)
        return self.design_intensity * np.array([0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0])

    @cached_property
    def at_matrix_intensities(self) -> dict[str, Exceedance]:
        return self.probabilities(self.matrix_intensities, self.measure)

    @cached_property
    def record_rates(self) -> Floats:
        """How often a year each of LIMITS is passed, as [limit, record]. It needs a hazard."""
        if not self.file.hazard:
            raise ValueError("the pier file has no [hazard] table")
        rates = 1 / np.array(self.file.hazard.return_period_years)
        hazard = hazard_from_curve(self.matrix_intensities, rates)
        shares = [self._shares(level, self.measure) for level in hazard.intensity]
        return np.minimum(hazard.annual_rate(np.stack(shares, axis=-1)), rates[0])

    @cached_property
    def annual_rates(self) -> dict[str, Exceedance]:
        """The mean of `record_rates` for each limit, with its band."""
        highest = float(self.record_rates.max()) or 1.0
        return self._banded(self.record_rates / highest, scale=highest)

    @cached_property
    def _others(self) -> dict[Case, "Assessment"]:
        cases = (case for case in cases_of(self.file) if case != self.case)
        others = {case: Assessment(self.file, self.records, case) for case in cases}
        for other in others.values():
            other.uses_default_records, other.left_out = self.uses_default_records, self.left_out
            other.draws = self.draws
        return others

    def _ductility(self, record: Record, reductions: Floats) -> Floats:
        analysis, period = self.file.analysis, self.check.period
        if analysis.hysteresis == "takeda":
            exponent = analysis.unloading_exponent
            return takeda_ductility(record, period, reductions, analysis.damping, exponent)
        return ductility_demand(record, period, reductions, analysis.damping)

    @cached_property
    def _gains(self) -> dict[str, Floats]:
        """Each record's elastic pseudo-acceleration, for a unit intensity of each measure."""
        response = self._spectral_accelerations(self.file.analysis.damping)
        peaks = np.array([record.pga for record in self.records])
        standard = self.design_intensity / self.design_scales
        return {"sa": response / standard, "pga": response / peaks}

    def _spectral_accelerations(self, damping: float) -> Floats:
        period = self.check.period
        sways = [elastic_displacement(record, period, damping) for record in self.records]
        return (2 * np.pi / period) ** 2 * np.array(sways)

    def _shares(self, intensity: float, measure: str) -> Floats:
        """The share of each record's trials that passes each limit, as [limit, record]."""
        passed = self.trials.passed(self.elastic_force(intensity, measure))
        drawn = self.trials.drawn
        counts = np.array([np.bincount(drawn, passed[limit]) for limit in LIMITS])
        return counts / np.bincount(drawn)

    def _banded(self, shares: Floats, scale: float = 1.0) -> dict[str, Exceedance]:
        rng = np.random.default_rng([self.file.analysis.seed, 1])
        found = exceedance(shares, self.recordings, rng, CONFIDENCE)
        rows = scale * np.stack([found.probability, found.lower, found.upper], axis=1)
        return {limit: Exceedance(*row) for limit, row in zip(LIMITS, rows, strict=True)}


@contextmanager
def _named(case: Case) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if case == AS_IT_IS:
            raise
        raise ValueError(f"{', '.join(case.words)}: {error}") from None

"""The paper's piers and loads, and the lesson's method with a switch for each assumption.

The lesson writes the plain method out in its own cells. The audit uses the one here, and the key
numbers hold the two together. Values are in SI units. A combination is named by the letters of its
variable loads, so "TE" is D + T + E.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from seisrel_core import dynamics, motions, reliability, steel
from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.own_records import own_records
from seisrel_core.compendium.study import Study
from seisrel_core.motions.record import Record
from seisrel_core.reliability.calibration import SMALLEST_PROBABILITY, Calibration
from seisrel_core.reliability.convolution import Distribution
from seisrel_core.reliability.pulse_loads import SECONDS_A_YEAR, PulseLoad
from seisrel_core.units import GRAVITY, SI_FACTORS, TF

Factors = Mapping[str, float]  # by the letter of a variable load
Code = Mapping[str, Factors]  # by the combination that each check is for
Stresses = Mapping[str, Floats]  # by load, as [pier, section, face]

PIERS, SHAPES = 12, 4  # Nos. 5 to 12 repeat the shapes of Nos. 1 to 4.
CHECKS = ("L", "TL", "E", "TE", "LE", "W", "TW", "LW")  # in the order of Table 6
SEISMIC = ("E", "TE", "LE")
COMBINATIONS = (*CHECKS, "EW", "TLE", "TLW", "TEW", "LEW", "TLEW")
TABLES = {"shared": 6, "elastic": 7, "reduced": 8}  # each earthquake load, and its factors' table
HOUR, KGF_CM2 = SI_FACTORS["h"], SI_FACTORS["kgf/cm2"]
_COUNTED = {15: COMBINATIONS, 8: CHECKS, 3: SEISMIC}

# A distribution that is used again need not be tabulated again.
_gumbel, _normal, _pulses = (
    lru_cache(maxsize=256)(make) for make in (reliability.gumbel, stats.norm, PulseLoad)
)
_weibull = lru_cache(maxsize=256)(stats.weibull_min)


def label(combination: str) -> str:
    return " + ".join(["D", *combination])


def assumptions(study: Study) -> SimpleNamespace:
    """The fixed inputs, the reference value of each variation, and the notebook's parameters."""
    inputs = study.inputs
    values = inputs.group("steel") | inputs.group("design") | inputs.group("pulses")
    values |= {name: variation.reference for name, variation in inputs.variations.items()}
    values["yield_target"] = study.parameters["targets"][CHECKS.index("TE")]
    values["old_dead_factor"] = inputs["equations.dead_factor"]
    return SimpleNamespace(**values | study.parameters)


def ground_motions(path: str) -> Sequence[Record]:
    return own_records(path) if path else motions.default_records()


def spans_heights_widths(inputs: Inputs) -> tuple[Floats, Floats, Floats]:
    span, height, width = (
        inputs.si(f"frames.{name}") for name in ("girder_span", "total_height", "total_width")
    )
    return span, height, width


def build_piers(
    inputs: Inputs, given: SimpleNamespace, a: Floats, b: Floats, c: Floats
) -> list[steel.PortalPier]:
    """The frames with their design loads. `a`, `b` and `c` are the outer sizes of eq. 3."""
    span, height, width = spans_heights_widths(inputs)
    return [
        steel.PortalPier(
            height=height[n] - b[n] / 2,
            span=width[n] - c[n],
            breadth=a[n],
            beam_depth=b[n],
            column_width=c[n],
            deck_width=inputs.si("frames.deck_width"),
            modulus=given.modulus,
            density=given.unit_weight / GRAVITY,
            thermal_expansion=given.thermal_expansion,
            dead_load=given.deck_weight * span[n] * TF,
            live_load=(given.lane_load * span[n] + given.line_load) * TF,
            temperature=given.design_temperature,
            seismic_coefficient=given.seismic_coefficient,
            deck_wind_load=given.wind_pressure * span[n] * (a[n] + given.barrier_height),
            wind_pressure=given.wind_pressure,
        )
        for n in range(PIERS)
    ]


def thicker_in_each_member(plates: Floats) -> Floats:
    """From [pier, section], give a column's two sections the larger value, and a beam's too."""
    return plates.reshape(PIERS, 2, 2).max(axis=2).repeat(2, axis=1)


@dataclass(frozen=True, eq=False)
class Earthquakes:
    """Table 4: each pier's period (s), and the Weibull law of its response (m/s²)."""

    period: Floats
    shape: Floats
    scale: Floats
    lower_bound: Floats

    @classmethod
    def printed(cls, inputs: Inputs) -> "Earthquakes":
        names = ("period", "shape", "scale", "lower_bound")
        return cls(*(inputs.si(f"earthquake.{name}") for name in names))

    def at_period(self, period: float, values: Floats) -> float:
        """Interpolate one value for each pier, on logarithmic axes."""
        order = self.period.argsort()
        known = np.log(self.period[order]), np.log(values[order])
        return float(np.exp(np.interp(np.log(period), *known)))

    def weibull(self, period: float) -> Distribution:
        parameters = (self.shape, self.lower_bound, self.scale)
        return _weibull(*(self.at_period(period, values) for values in parameters))


def damping_line(inputs: Inputs) -> Floats:
    """The slope (1/s) and the intercept of the damping ratio against the period."""
    return np.polyfit(inputs["earthquake.damping_periods"], inputs["earthquake.damping_ratios"], 1)


def strength_ratios(
    records: Sequence[Record], periods: Floats, damping: Floats, ductility: float
) -> Floats:
    """The strength needed over the elastic force at 5% damping, as [record, period]."""

    def ratio(record: Record, period: float, damping: float) -> float:
        needed = dynamics.ductility_spectrum(record, period, ductility, damping).yield_strength
        return needed.item() / dynamics.elastic_spectrum(record, period).pseudo_acceleration.item()

    pairs = list(zip(periods, damping, strict=True))
    return np.array([[ratio(record, *pair) for pair in pairs] for record in records])


def worst_points(
    counts: Callable[..., Floats],
    quake: str,
    stresses: Stresses,
    levels: ArrayLike,
    combinations: Sequence[str] = CHECKS,
) -> Stresses:
    """Each load's stress as [pier, level], at the point most likely to pass that level.

    Only the combinations that have a check choose the point, because the others are slow.
    """
    points = {k: values.reshape(PIERS, -1, 1) for k, values in stresses.items()}
    total = np.sum([counts(quake, k, points, levels) for k in combinations if k in CHECKS], axis=0)
    worst = total.argmax(axis=1)
    return {k: np.take_along_axis(values[..., 0], worst, axis=1) for k, values in points.items()}


def lifetime(counts: Floats) -> Floats:
    """Eq. 2, from the expected exceedances with the combinations on the first axis."""
    return np.maximum(-np.expm1(-np.sum(counts, axis=0)), SMALLEST_PROBABILITY)


@dataclass(frozen=True, eq=False)
class Model:
    """The method under one set of assumptions, `given`. Results are remembered.

    `reduction(given, ductility)` gives Cμ Ch for each pier. `starts` holds factors from which a
    search may descend, by earthquake load and check.
    """

    inputs: Inputs
    given: SimpleNamespace
    reduction: Callable[[SimpleNamespace, float], Floats]
    starts: Mapping[tuple[str, str], Factors] = field(default_factory=dict)
    _known: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def but(self, **changes: Any) -> "Model":
        return replace(self, given=SimpleNamespace(**vars(self.given) | changes))

    @cached_property
    def limits(self) -> dict[str, float]:
        stresses = self.inputs.si("equations.increases") * self.given.allowable_stress
        return dict(zip(CHECKS, stresses, strict=True))

    @cached_property
    def piers(self) -> list[steel.PortalPier]:
        span, height, width = spans_heights_widths(self.inputs)
        b, c = 0.0425 * (width + height) + 0.717, 0.0392 * (width + height) + 0.876
        return build_piers(self.inputs, self.given, span / 20, b, c)

    @cached_property
    def old_equations(self) -> list[steel.DesignEquation]:
        dead = {"D": self.given.old_dead_factor}
        return [
            steel.DesignEquation(dead | dict.fromkeys(check, 1.0), self.limits[check])
            for check in self.inputs["equations.allowable_stress_loads"]
        ]

    def equations(self, code: Code) -> list[steel.DesignEquation]:
        dead = {"D": self.inputs["equations.dead_factor"]}
        return [steel.DesignEquation({**dead, **code[k]}, self.limits[k]) for k in code]

    @cached_property
    def first_design(self) -> steel.PortalDesigns:
        """The piers by the old code, whose member forces the other designs may keep."""
        rule = "member" if self.given.sizing == "member" else self.given.first_sizing
        return _or_refuse(steel.size_piers(self.piers, self.old_equations, rule))

    def size(self, equations: Sequence[steel.DesignEquation]) -> steel.PortalDesigns | None:
        if self.given.forces == "kept":
            return steel.resize_plates(self.first_design, equations, self.given.sizing)
        return steel.size_piers(self.piers, equations, self.given.sizing)

    def finished(self, equations: Sequence[steel.DesignEquation]) -> Stresses:
        return _or_refuse(self.size(equations)).stresses

    def earthquake(self, quake: str) -> PulseLoad:
        if quake not in self._known:
            given, table_4 = self.given, Earthquakes.printed(self.inputs)
            as_printed = self.reduction(given, self.inputs["earthquake.ductility"])
            if quake == "reduced":
                scale = self.reduction(given, given.ductility) / as_printed
            else:
                scale = 1 / (given.reduction_scale * as_printed)
            periods = table_4.period
            if quake == "shared":
                periods = np.full(PIERS, given.common_period)
                scale = np.full(PIERS, table_4.at_period(given.common_period, scale))
            scale = scale * given.earthquake_scale / (given.seismic_coefficient * GRAVITY)
            response = reliability.PerStructure([*map(table_4.weibull, periods)], scale)
            self._known[quake] = PulseLoad(
                response, given.earthquake_rate, given.earthquake_duration
            )
        return self._known[quake]

    def load(self, letter: str, combination: str, quake: str, storm: int = 0) -> PulseLoad:
        """One load as it acts in a combination. Storm 0 is the typhoon, and 1 the other kind."""
        given = self.given
        if letter == "E":
            return self.earthquake(quake)
        if letter == "T":
            design, duration = given.design_temperature, given.temperature_duration * HOUR
            rise = _normal(given.temperature_mean / design, given.temperature_std / design)
            return _pulses(rise, given.temperature_presence * SECONDS_A_YEAR / duration, duration)
        if letter == "L":
            mean = given.live_scale * given.live_mean
            if "E" in combination:
                daily = _gumbel(given.ordinary_share * mean, given.live_cov)
                return _pulses(daily, given.ordinary_rate, given.ordinary_duration * HOUR)
            accidental = _gumbel(mean, given.live_cov)
            return _pulses(accidental, given.accidental_rate, given.accidental_duration * HOUR)
        mean, level = given.wind_scale * given.wind_mean, int(_meets_traffic(combination))
        if storm:
            speed = _gumbel(given.other_wind_mean * mean, given.other_wind_cov)
            duration = given.other_wind_duration[level]
        else:
            speed, duration = _gumbel(mean, given.wind_cov), given.typhoon_duration[level]
        return _pulses(reliability.Pressure(speed, given.wind_speed), given.storm_rate, duration)

    def counts(
        self, quake: str, combination: str, stresses: Stresses, limit: ArrayLike, alone: bool = True
    ) -> Floats:
        """The expected exceedances in the life. With `alone`, only while no other load acts."""
        margin = limit - self.given.acting_dead_factor * stresses["D"]
        letters, rate = "LTEW" if alone else combination, np.zeros(())
        for storm in range(2 if _meets_traffic(combination) else 1):
            loads = {k: self.load(k, combination, quake, storm) for k in letters}
            rate = rate + reliability.exceedance_rate(loads, stresses, margin, combination)
        return self.given.service_life * rate

    def probability(self, quake: str, check: str, stresses: Stresses) -> Floats:
        """Each pier's lifetime probability of passing a check's own limit, at its worst point."""
        if self._midspan_is_apart(check) and not (self.given.midspan and len(check) == 2):
            stresses = {k: values[:, :3] for k, values in stresses.items()}
        counts = self.counts(
            quake, check, stresses, self.limits[check], self.given.exclusive_counts
        )
        return -np.expm1(-counts.max(axis=(1, 2)))

    def code_format(self, quake: str, check: str) -> reliability.CodeFormat:
        return reliability.CodeFormat(
            self.piers,
            size=lambda _, factors: self.size(self.equations({check: factors})),
            probability=lambda _, design: self.probability(quake, check, design.stresses),
            targets=self.given.targets[CHECKS.index(check)],
            weights=self.given.weights,
            all_at_once=True,
        )

    def calibrated(self, quake: str, check: str) -> Calibration:
        case = quake if "E" in check else "shared", check
        if case not in self._known:
            self._known[case] = self._search(*case)
        return self._known[case]

    def code(self, quake: str) -> Code:
        """The calibrated factors of all eight checks."""
        return {check: self.calibrated(quake, check).factors for check in CHECKS}

    def all_counts(self, quake: str, stresses: Stresses, levels: ArrayLike) -> Floats:
        """The expected exceedances at each pier's worst point, as [combination, pier, level]."""
        counted = _COUNTED[self.given.combinations]
        there = worst_points(self.counts, quake, stresses, levels, counted)
        return np.array([self.counts(quake, k, there, levels) for k in counted])

    def at_yield(self, quake: str, equations: Sequence[steel.DesignEquation]) -> Floats:
        """The lifetime probability of yield of each pier that these equations size."""
        key = quake, repr(equations)
        if key not in self._known:
            counts = self.all_counts(quake, self.finished(equations), self.limits["TE"])
            self._known[key] = lifetime(counts)[:, 0]
        return self._known[key]

    def omega(self, quake: str, equations: Sequence[steel.DesignEquation]) -> float:
        """Ω at yield of the piers that these equations size."""
        return self.score(self.at_yield(quake, equations))

    def score(self, chances: Floats) -> float:
        """Ω of twelve probabilities of yield."""
        return reliability.scatter(chances, self.given.yield_target, self.given.weights)

    @cached_property
    def _without_midspan(self) -> "Model":
        return self.but(midspan=False)

    def _midspan_is_apart(self, check: str) -> bool:
        """Sideways loads do not stress midspan, so a plate of its own takes no part in them."""
        return self.given.sizing == "section" and ("E" in check or "W" in check)

    def _search(self, quake: str, check: str) -> Calibration:
        code, limits = self.code_format(quake, check), bounds(check)
        if self.given.midspan and self._midspan_is_apart(check) and len(check) == 2:
            # Midspan alone can meet the target, with any large γE or γW. That minimum is avoided.
            start = self._without_midspan.calibrated(quake, check).factors
            return reliability.calibrate(code, limits, start=start)
        # With one plate a member, Ω of D + L + E can have two minima, so that search scans.
        may_mislead = self.given.sizing == "member" and check == "LE"
        known = None if may_mislead else self.starts.get((quake, check))
        best = reliability.calibrate(code, limits, start=known)
        return best if best.converged else reliability.calibrate(code, limits)


def bounds(check: str) -> dict[str, tuple[float, float]]:
    """The range in which each factor is sought."""
    return {letter: (0, 12 if letter == "T" else 6) for letter in check}


def with_seismic_factors_scaled(code: Code, on_earthquake: float, beside_it: float) -> Code:
    """In the checks with an earthquake, scale γE by one number and γT or γL by another."""
    scales = {"E": on_earthquake, "T": beside_it, "L": beside_it}
    seismic = {check: {k: scales[k] * code[check][k] for k in check} for check in SEISMIC}
    return {**code, **seismic}


def printed_factors(study: Study, quake: str, check: str) -> dict[str, float]:
    item = f"table-{TABLES[quake if 'E' in check else 'shared']}"
    return {k: study.published(item, f"{label(check)}: γ{k}") for k in check}


def printed_code(study: Study, quake: str) -> Code:
    return {check: printed_factors(study, quake, check) for check in CHECKS}


def fitted_means(study: Study) -> tuple[float, float]:
    """The mean jam (over the design load) and storm (m/s) that give Table 6's γL and γW.

    With one variable load, a factor is the intensity that is exceeded with the target probability.
    The fit has the reference parameters, so that a changed parameter moves the factors.
    """
    inputs = study.inputs
    usual = SimpleNamespace(**vars(assumptions(study)) | inputs.parameters)
    target = dict(zip(CHECKS, usual.targets, strict=True))
    jam = PulseLoad(_gumbel(1.0, usual.live_cov), usual.accidental_rate, HOUR)
    storm = PulseLoad(_gumbel(1.0, usual.wind_cov), usual.storm_rate, HOUR)
    design_jam = printed_factors(study, "shared", "L")["L"]
    design_speed = usual.wind_speed * np.sqrt(printed_factors(study, "shared", "W")["W"])
    return (
        design_jam / jam.lifetime_level(target["L"], usual.service_life),
        float(design_speed / storm.lifetime_level(target["W"], usual.service_life)),
    )


def _meets_traffic(combination: str) -> bool:
    """Traffic meets both kinds of storm, at Table 5's lower wind level."""
    return "L" in combination and "W" in combination


def _or_refuse(design: steel.PortalDesigns | None) -> steel.PortalDesigns:
    if design is None:
        raise ValueError("no plates let all twelve frames meet these factors")
    return design

"""A site's hazard curve in SI, made from whatever a file states."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.units import GAL, GRAVITY

Measure = Literal["pga", "sa", "pgv"]

_ACCELERATIONS = {"g": GRAVITY, "gal": GAL, "cm/s2": GAL, "m/s2": 1.0, "%g": GRAVITY / 100}
UNITS = {"pga": _ACCELERATIONS, "sa": _ACCELERATIONS, "pgv": {"cm/s": 0.01, "kine": 0.01, "m/s": 1}}
# A curve that ends outside these (m/s², or m/s) has the wrong unit, such as g taken for gal.
_LOWEST_TOPS, _HIGHEST_TOP = {"pga": 0.03, "sa": 0.003, "pgv": 0.001}, 1000.0
_ROUND_OFF = 1e-6
_HIGHEST_RATE = 1e6  # a year
_LONGEST_PERIOD, _LONGEST_SPAN = 20.0, 1e6  # s, years
_MOST_LEVELS = 100_000
_SPECTRAL_NAME = re.compile(r"SA\(?(\d+(?:[.P]\d*)?)\)?")  # SA(0.2), SA0P2
_UNIT_PUNCTUATION = re.compile(r"[\s^*]")
REFERENCE_YEARS = 475
# Judged limits (m/s², or m/s) of the level at 475 years, wide enough for any real site.
_USUAL_LEVELS = {"pga": (0.02, 20.0), "sa": (0.02, 50.0), "pgv": (0.002, 4.0)}


@dataclass(frozen=True)
class HazardOptions:
    """What to take where a file does not say. `site` counts a file's sites from 1."""

    years: float | None = None
    measure: Measure | None = None
    unit: str | None = None
    site: int | None = None
    column: str | None = None
    period_s: float | None = None

    def __post_init__(self) -> None:
        if self.measure not in (None, *UNITS):
            raise ValueError(f"measure must be pga, sa or pgv, got {self.measure!r:.40}")
        if self.site is not None and not (self.site >= 1 and self.site % 1 == 0):
            raise ValueError(f"site must be a whole number from 1, got {self.site!r:.40}")
        for name, most in (("years", _LONGEST_SPAN), ("period_s", _LONGEST_PERIOD)):
            if (value := getattr(self, name)) is not None and not 0 < value <= most:
                raise ValueError(f"{name} must be over 0 and at most {most:g}, got {value!r:.40}")
        if self.period_s and self.measure != "sa":
            raise ValueError(
                Message('period_s is the period of a spectral acceleration: measure = "sa"')
            )
        if self.column is not None and not self.column.strip():
            raise ValueError("column must be a heading or a column's letter, but is empty")


@dataclass(frozen=True, eq=False)
class SiteCurve:
    """How often each level of shaking is exceeded at a site, and where in its file that was read.

    Attributes
    ----------
    source : str
        The format, such as ``"J-SHIS"`` or ``"a table"``.
    measure : {"pga", "sa", "pgv"}
    period : float or None
        The period (s) of a spectral acceleration, if it is known.
    intensity : ndarray, shape (levels,)
        Rising levels, in m/s², or in m/s for PGV.
    rate : ndarray, shape (levels,)
        How often a year each level is exceeded.
    years : float or None
        The span of the file's probabilities, which were turned into rates as for a Poisson
        process. None if the file gave rates or return periods.
    reaches_zero : bool
        The file goes on to a level that is never exceeded.
    on_bedrock : bool
        The levels are those of engineering bedrock.
    sheet, column, site : str
        The workbook's sheet, the headings that were read, and the site's name or place. Each is
        empty where the file has none.
    notes : tuple of str
        What the reader chose or left out.
    """

    source: str
    measure: Measure
    period: float | None
    intensity: Floats
    rate: Floats
    years: float | None = None
    reaches_zero: bool = False
    on_bedrock: bool = False
    sheet: str = ""
    column: str = ""
    site: str = ""
    notes: tuple[str, ...] = ()

    @property
    def level_475(self) -> float | None:
        """The level with a return period of 475 years. None if the curve does not cover that."""
        is_covered = self.rate[-1] <= 1 / REFERENCE_YEARS <= self.rate[0]
        return self._nearest_to_475() if is_covered else None

    @property
    def warnings(self) -> list[str]:
        """The `notes`, after a warning if the level at 475 years is one that no site has."""
        least, most = _USUAL_LEVELS[self.measure]
        least /= max(self.period or 1, 1) ** 2  # Long periods have little acceleration.
        # A curve that stops short of 475 years still bounds the level from one side.
        level = self._nearest_to_475()
        is_low = level < least and self.rate[-1] <= 1 / REFERENCE_YEARS
        is_high = level > most and self.rate[0] >= 1 / REFERENCE_YEARS
        if not (is_low or is_high):
            return list(self.notes)
        warning = Message(
            "The hazard at 475 years is about {level:.4g} {unit}, far outside what any site has. "
            "Check the curve's unit, and the span of its probabilities.",
            level=100 * level,
            unit="cm/s" if self.measure == "pgv" else "gal",
        )
        return [warning, *self.notes]

    def _nearest_to_475(self) -> float:
        log_periods, log_levels = -np.log(self.rate), np.log(self.intensity)
        return float(np.exp(np.interp(np.log(REFERENCE_YEARS), log_periods, log_levels)))


def named_measure(name: str) -> tuple[Measure, float | None] | None:
    """The measure and period in `PGA`, `SA(0.2)` or `SA0P2`; None for any other measure."""
    name = name.strip().upper()
    if name in ("PGA", "PGV"):
        return ("pga" if name == "PGA" else "pgv"), None
    if found := _SPECTRAL_NAME.fullmatch(name):
        period = float(found[1].replace("P", "."))
        return ("sa", period) if period else ("pga", None)
    return None


def site_curve(
    source: str,
    measure: tuple[Measure, float | None],
    levels: Any,
    unit: str,
    values: Any,
    years: float | None,
    on_bedrock: bool = False,
) -> SiteCurve:
    """`values` are probabilities in `years`, or yearly rates if that is None.

    A level of zero, a probability of 1 and a rate of zero carry no rate, and are left out.
    """
    x, y = _numbers("levels", levels), _numbers("values", values)
    if x.size != y.size:
        raise ValueError(f"has {x.size} levels but {y.size} values")
    scales = UNITS[measure[0]]
    if (spelt := plain_unit(str(unit))) not in scales:
        raise ValueError(
            Message(
                "the unit of {measure} must be one of {units}, got {unit!r:.40}",
                measure=measure[0],
                units=", ".join(scales),
                unit=unit,
            )
        )
    if (measure[1] or 0) > _LONGEST_PERIOD:
        raise ValueError(f"a period of {measure[1]:g} s is over {_LONGEST_PERIOD:g} s")
    if years is not None and not 1 / _LONGEST_SPAN <= years <= _LONGEST_SPAN:
        raise ValueError(f"the span of its probabilities cannot be {years:g} years")
    if years is not None and (y > 1).any():
        raise ValueError(
            Message("a probability of {value:g} is over 1; head percentages with %", value=y.max())
        )
    x, y = _in_order(x, y)
    usable = (x > 0) & (y > 0) & ((y < 1) | (years is None))
    rate = y[usable] if years is None else -np.log1p(-y[usable]) / years
    if rate.size < 2 or rate[0] <= rate[-1]:
        raise ValueError(
            Message("the curve needs two levels or more with different, non-zero rates")
        )
    if rate[0] > _HIGHEST_RATE:
        raise ValueError(f"no site is shaken {rate[0]:g} times a year")
    if not _LOWEST_TOPS[measure[0]] <= float(x[usable][-1]) * scales[spelt] <= _HIGHEST_TOP:
        raise ValueError(
            Message(
                "its levels end at {level:g} {unit}; is that really the unit?",
                level=x[usable][-1],
                unit=unit,
            )
        )
    intensity = x[usable] * scales[spelt]
    # Flat stretches get the slightest fall, since a hazard is built from falling rates.
    rate = np.minimum.accumulate(rate) * (1 - 1e-12 * np.arange(rate.size))
    return SiteCurve(source, *measure, intensity, rate, years, bool(y[-1] == 0), on_bedrock)


def _in_order(levels: Floats, values: Floats) -> tuple[Floats, Floats]:
    """By rising level. Refuses rows that cannot all belong to one curve."""
    steps = values[np.diff(values, prepend=np.nan) != 0]
    order = np.argsort(levels, kind="stable")
    x, y = levels[order], values[order]
    if (repeats := np.diff(x) == 0).any():
        raise ValueError(
            Message(
                "the level {level:g} appears twice: give each curve its own column, or its own "
                "label in every row",
                level=x[1:][repeats][0],
            )
        )
    steps = steps[(steps != 0) & (steps != 1)]
    if np.unique(steps).size < steps.size:
        raise ValueError(
            Message(
                "its rates or return periods start again: give each curve its own column, or its "
                "own label in every row"
            )
        )
    if (rises := np.diff(y) > _ROUND_OFF * y[:-1]).any():
        raise ValueError(
            Message(
                "the level {level:g} is exceeded more often than a lower one: check that row, and "
                "that the values are of exceedance",
                level=x[1:][rises][0],
            )
        )
    return x, y


def usual_unit(measure: Measure) -> str:
    """That of OpenQuake and the USGS."""
    return "cm/s" if measure == "pgv" else "g"


def plain_unit(unit: str) -> str:
    """`cm/sec^2` and `CM/S/S` as `cm/s2`."""
    spelt = _UNIT_PUNCTUATION.sub("", unit.lower()).replace("sec", "s").replace("²", "2")
    return spelt.replace("/s/s", "/s2")


def span(stated: float | None, options: HazardOptions) -> float:
    """The years that a file's probabilities refer to."""
    if stated is None:
        if options.years is None:
            raise ValueError(
                Message("does not say over how many years its probabilities are: give years")
            )
        return float(options.years)
    if options.years not in (None, stated):
        raise ValueError(
            Message(
                "its probabilities are in {stated:g} years, but years is {years:g}",
                stated=stated,
                years=options.years,
            )
        )
    return stated


def _numbers(name: str, values: Any) -> Floats:
    if not isinstance(values, list) or len(values) > _MOST_LEVELS:
        raise ValueError(f"its {name} must be a list of at most {_MOST_LEVELS:,} numbers")
    numbers = []
    for value in values:
        try:
            number = np.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError):
            number = np.nan
        if not 0 <= number < np.inf:
            shown = "a number too large to hold" if number == np.inf else f"{value!r:.40}"
            raise ValueError(f"its {name} must be finite numbers, none negative, but has {shown}")
        numbers.append(number)
    return np.array(numbers)

"""A site's hazard curve in SI, made from whatever a file states."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.units import GAL, GRAVITY

Measure = Literal["pga", "sa", "pgv"]

_ACCELERATIONS = {"g": GRAVITY, "gal": GAL, "cm/s2": GAL, "m/s2": 1.0}
UNITS = {"pga": _ACCELERATIONS, "sa": _ACCELERATIONS, "pgv": {"cm/s": 0.01, "kine": 0.01, "m/s": 1}}
# A curve that ends outside these (m/s², or m/s) has the wrong unit, such as g taken for gal.
_LOWEST_TOPS, _HIGHEST_TOP = {"pga": 0.03, "sa": 0.003, "pgv": 0.001}, 1000.0
_ROUND_OFF = 1e-6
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
    if found := re.fullmatch(r"SA\(?(\d+(?:[.P]\d*)?)\)?", name):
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
    if (spelt := plain_unit(unit)) not in scales:
        raise ValueError(f"the unit of {measure[0]} must be {' or '.join(scales)}, got {unit!r}")
    if years is not None and not years > 0:
        raise ValueError(f"the span of its probabilities must be positive, got {years:g} years")
    if years is not None and (y > 1).any():
        raise ValueError(f"a probability of {y.max():g} is over 1; head percentages with %")
    order = np.argsort(x, kind="stable")
    x, y = x[order], y[order]
    if (np.diff(x) == 0).any():
        raise ValueError(f"the level {x[1:][np.diff(x) == 0][0]:g} appears twice")
    if (rises := np.diff(y) > _ROUND_OFF * y[:-1]).any():
        raise ValueError(
            f"not a hazard curve: the level {x[1:][rises][0]:g} is exceeded more often than a "
            "lower one"
        )
    usable = (x > 0) & (y > 0) & ((y < 1) | (years is None))
    rate = y[usable] if years is None else -np.log1p(-y[usable]) / years
    if rate.size < 2 or rate[0] <= rate[-1]:
        raise ValueError("the curve needs two levels or more with different, non-zero rates")
    intensity = x[usable] * scales[spelt]
    if not _LOWEST_TOPS[measure[0]] <= intensity[-1] <= _HIGHEST_TOP:
        raise ValueError(f"its levels end at {x[usable][-1]:g} {unit}; is that really the unit?")
    # Flat stretches get the slightest fall, since a hazard is built from falling rates.
    rate = np.minimum.accumulate(rate) * (1 - 1e-12 * np.arange(rate.size))
    return SiteCurve(source, *measure, intensity, rate, years, bool(y[-1] == 0), on_bedrock)


def plain_unit(unit: str) -> str:
    """`cm/sec^2` and `CM/S/S` as `cm/s2`."""
    spelt = re.sub(r"[\s^*]", "", unit.lower()).replace("sec", "s").replace("²", "2")
    return spelt.replace("/s/s", "/s2")


def span(stated: float | None, options: HazardOptions) -> float:
    """The years that a file's probabilities refer to."""
    if stated is None and options.years is None:
        raise ValueError("does not say over how many years its probabilities are: give years")
    if stated is not None and options.years is not None and stated != options.years:
        raise ValueError(
            f"its probabilities are in {stated:g} years, but years is {options.years:g}"
        )
    return stated if stated is not None else float(options.years or 0)


def chosen_site(count: int, options: HazardOptions) -> int:
    """The index of the site to read."""
    if not count:
        raise ValueError("holds no site")
    if options.site is None and count > 1:
        raise ValueError(f"holds {count} sites: give site, from 1 to {count}")
    if not 1 <= (options.site or 1) <= count:
        raise ValueError(f"has no site {options.site}; it holds {count}")
    return (options.site or 1) - 1


def _numbers(name: str, values: Any) -> Floats:
    try:
        array = np.array([float(value) for value in values if not isinstance(value, bool)])
    except (TypeError, ValueError) as error:
        raise ValueError(f"its {name} are not all numbers ({error})") from None
    if not isinstance(values, list) or not (np.isfinite(array) & (array >= 0)).all():
        raise ValueError(f"its {name} must be a list of finite numbers, none negative")
    return array

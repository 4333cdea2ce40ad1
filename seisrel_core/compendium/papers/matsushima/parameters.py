"""The parameters that the Matsushima notebook accepts, and the earthquakes that they select."""

from collections.abc import Sequence
from types import SimpleNamespace

import numpy as np

from seisrel_core import checks, locations
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.motions.attenuation import Attenuation
from seisrel_core.readers.catalogue import Catalogue, read_catalogue
from seisrel_core.units import GAL, SI_FACTORS

_FOLDER = locations.DATA / "matsushima"
_STRONGEST_GAL = 5000


def check_parameters(p: SimpleNamespace) -> None:
    for name in ("ground_period", "ground_damping", "frequency_band", "ductility_limits"):
        pair = checks.positive(name, getattr(p, name))
        if pair.shape != (2,) or pair[0] > pair[1]:
            raise ValueError(f"{name} must be two values, the lower first")
    checks.within("frequency_band (Hz)", p.frequency_band, 0.01, 40)
    checks.at_least("width of frequency_band (Hz)", np.diff(p.frequency_band), 0.1)
    if checks.at_least("cost_ratios", p.cost_ratios, 0).shape != (2,):
        raise ValueError("cost_ratios must be two values, for damage and for collapse")
    strengths = checks.positive("yield_coefficients", p.yield_coefficients)
    if strengths.ndim != 1 or strengths.size < 3 or (np.diff(strengths) <= 0).any():
        raise ValueError("yield_coefficients must be at least 3 values in rising order")
    for name in ("service_life", "period", "highest_acceleration"):
        checks.single(name, checks.positive(name, getattr(p, name)))
    checks.within("highest_acceleration (gal)", p.highest_acceleration, 150, _STRONGEST_GAL)
    for name in ("hardening", "damping"):
        checks.single(name, checks.fraction(name, getattr(p, name)))
    checks.single("strength_cost", checks.at_least("strength_cost", p.strength_cost, 0))
    checks.count("waves", p.waves, 10)
    checks.count("seed", p.seed, 0)
    _check_hazard(p)


def _check_hazard(p: SimpleNamespace) -> None:
    if checks.at_least("attenuation", p.attenuation, 0).shape != (4,) or 0 in p.attenuation[:2]:
        raise ValueError("attenuation must be four values, a, b, c and d, with a and b above zero")
    events, _ = observed_earthquakes(p.catalogue, p.catalogue_years)
    a, b, c, d = p.attenuation
    peaks = Attenuation(a, b, c * SI_FACTORS["km"], d).predict(events.magnitude, events.distance)
    checks.within("the peak from catalogue and attenuation (gal)", peaks, 0, _STRONGEST_GAL)
    lowest = Inputs(_FOLDER / "inputs.toml").si("bins.lowest") / GAL
    if (felt := int((peaks > lowest).sum())) < 2:
        raise ValueError(
            f"a hazard needs at least 2 earthquakes above {lowest:g} gal, but catalogue, "
            f"catalogue_years and attenuation give {felt}"
        )


def observed_earthquakes(path: str, years: Sequence[float]) -> tuple[Catalogue, tuple[int, int]]:
    """The earthquakes within the years of observation, and the first and last of those years.

    An empty `path` is the stand-in for Tokyo, and empty `years` are the catalogue's own.
    """
    events = read_catalogue(path or _FOLDER / "tokyo_earthquakes.csv")
    span = checks.finite("catalogue_years", years)
    if not span.size:
        stand_in = Inputs(_FOLDER / "inputs.toml")["stand_in.years"]
        span = np.array([events.year.min(), events.year.max()] if path else stand_in)
    if span.shape != (2,) or span[0] > span[1]:
        raise ValueError("catalogue_years must be [] or two years, the earlier first")
    first, last = (int(year) for year in np.floor(span))
    kept = (events.year >= first) & (events.year < last + 1)
    within = Catalogue(events.year[kept], events.magnitude[kept], events.distance[kept])
    return within, (first, last)

"""The hazard curve of a pier file, from its own points or from the file that it names."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from seisrel_core.assessment.pier_file.schema import HazardCurve, PierFile
from seisrel_core.checks import Floats
from seisrel_core.messages import located, message_of
from seisrel_core.readers.hazard.curve import SiteCurve
from seisrel_core.readers.hazard.reading import read_hazard
from seisrel_core.units import GAL

_MOST_LEVELS_SHOWN = 8


def site_curves(file: PierFile) -> list[SiteCurve]:
    """Every curve that [hazard] offers, at the surface. A bad file raises a ValueError."""
    if not (hazard := file.hazard):
        return []
    curves: Sequence[SiteCurve]
    if hazard.file:
        folder = file.source.parent if file.source else Path.cwd()
        path = folder / hazard.file.replace("\\", "/")
        try:
            found = path.stat() if path.is_file() else None
            curves = _read(path, hazard, found and (found.st_mtime_ns, found.st_size))
        except (ValueError, OSError) as error:
            raise ValueError(located("hazard.file", message_of(error))) from None
    else:
        levels = GAL * np.array(hazard.acceleration_gal)
        rates = 1 / np.array(hazard.return_period_years)
        measure = hazard.measure or "sa"
        curves = [SiteCurve("the pier file", measure, hazard.period_s, levels, rates)]
    return [replace(one, intensity=(hazard.amplification or 1) * one.intensity) for one in curves]


def levels_shown(curve: SiteCurve) -> Floats:
    """A few of a curve's levels, at even steps in the logarithm of the rate, with both ends."""
    if curve.rate.size <= _MOST_LEVELS_SHOWN:
        return curve.intensity
    logs = np.log(curve.rate)
    steps = np.linspace(logs[0], logs[-1], _MOST_LEVELS_SHOWN)
    return curve.intensity[np.unique(np.abs(logs - steps[:, None]).argmin(axis=1))]


@lru_cache(maxsize=32)
def _read(path: Path, hazard: HazardCurve, version: object) -> tuple[SiteCurve, ...]:
    """`version` tells an edited file from the one that was read before."""
    curves = read_hazard(
        path,
        years=hazard.years,
        measure=hazard.measure,
        unit=hazard.unit,
        site=hazard.site,
        column=hazard.column,
        period_s=hazard.period_s,
    )
    return tuple(curves)

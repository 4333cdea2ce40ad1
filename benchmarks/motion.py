"""The record that the oscillator benchmarks share."""

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record


def nishi_akashi() -> Record:
    """Kobe 1995, component 090: 4,096 samples at 0.01 s."""
    return next(record for record in default_records() if "NIS090" in record.component)


def refined(record: Record, factor: int) -> Floats:
    """The same motion, linear between samples, at `factor` times as many."""
    places = np.arange((record.acceleration.size - 1) * factor + 1) / factor
    return np.interp(places, np.arange(record.acceleration.size), record.acceleration)

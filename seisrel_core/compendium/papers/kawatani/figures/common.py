"""What the figures of several subjects share."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from seisrel_core.compendium.papers.kawatani.model import PIERS
from seisrel_core.compendium.study import Study

NUMBERS = pd.Index(range(1, PIERS + 1), name="No.")
NO_4 = 3
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_TICKS = 6


def records_in_words(study: Study) -> str:
    return "your records" if study.parameters["records"] else "stand-in records"


def probability_axis(axes: Axes, lowest: float) -> None:
    """A logarithmic y axis up to 1. Fixed ticks in plain text draw faster than the usual ones."""
    decades = math.floor(-math.log10(lowest))
    powers = range(0, decades + 1, math.ceil(decades / _MOST_TICKS))
    names = [f"10⁻{str(power).translate(_SUPERSCRIPTS)}" if power else "1" for power in powers]
    axes.set(yscale="log", ylim=(lowest, 2))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_yticks([10.0**-power for power in powers], names)

"""The figures and tables of results, by subject."""

from seisrel_core.compendium.papers.kawatani.figures.common import NO_4
from seisrel_core.compendium.papers.kawatani.figures.factors import (
    show_by_hand,
    show_factors,
    show_sensitivity,
    show_valleys,
)
from seisrel_core.compendium.papers.kawatani.figures.loads import (
    show_earthquakes,
    show_pulses,
    show_storms,
    show_temperature,
    show_traffic,
)
from seisrel_core.compendium.papers.kawatani.figures.piers import (
    show_checks,
    show_periods,
    show_piers,
    show_wind,
)
from seisrel_core.compendium.papers.kawatani.figures.probabilities import (
    AT_YIELD,
    LEVELS,
    panel_figure,
    show_combinations,
    show_designs,
)

__all__ = [
    "AT_YIELD",
    "LEVELS",
    "NO_4",
    "panel_figure",
    "show_by_hand",
    "show_checks",
    "show_combinations",
    "show_designs",
    "show_earthquakes",
    "show_factors",
    "show_periods",
    "show_piers",
    "show_pulses",
    "show_sensitivity",
    "show_storms",
    "show_temperature",
    "show_traffic",
    "show_valleys",
    "show_wind",
]

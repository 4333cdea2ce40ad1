"""The lesson's figures and tables. A function that takes the `study` shows and saves its item."""

from seisrel_core.compendium.papers.shiraki_matsuho.figures.inputs import (
    list_earthquakes,
    show_bridge,
    show_earthquakes,
    show_modes,
    show_site,
    show_soils,
    show_spectra,
)
from seisrel_core.compendium.papers.shiraki_matsuho.figures.response import (
    show_frequency_responses,
    show_product,
    show_random_response,
    show_soil_trends,
)
from seisrel_core.compendium.papers.shiraki_matsuho.figures.results import (
    panel_figure,
    show_answer,
    show_moments,
    show_probabilities,
    show_tables,
)

__all__ = [
    "list_earthquakes",
    "panel_figure",
    "show_answer",
    "show_bridge",
    "show_earthquakes",
    "show_frequency_responses",
    "show_modes",
    "show_moments",
    "show_probabilities",
    "show_product",
    "show_random_response",
    "show_site",
    "show_soil_trends",
    "show_soils",
    "show_spectra",
    "show_tables",
]

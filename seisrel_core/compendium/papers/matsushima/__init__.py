"""Matsushima et al.: the optimal seismic coefficient."""

from seisrel_core.compendium.papers.matsushima.parameters import (
    check_parameters,
    observed_earthquakes,
)

__all__ = ["check_parameters", "observed_earthquakes"]

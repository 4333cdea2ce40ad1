"""Kawatani et al.: load factors for steel piers."""

from seisrel_core.compendium.papers.kawatani.parameters import check_parameters

__all__ = ["check_parameters"]

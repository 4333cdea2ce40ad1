"""Shiraki & Matsuho: a cable-stayed bridge under random earthquakes."""

from seisrel_core.compendium.papers.shiraki_matsuho.parameters import check_parameters

__all__ = ["check_parameters"]

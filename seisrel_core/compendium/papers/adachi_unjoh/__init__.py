"""Adachi & Unjoh: concrete piers designed for ductility."""

from seisrel_core.compendium.papers.adachi_unjoh.parameters import check_parameters

__all__ = ["check_parameters"]

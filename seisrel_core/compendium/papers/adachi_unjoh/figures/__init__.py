"""The figures and tables of results, in the order of the paper's sections."""

from seisrel_core.compendium.papers.adachi_unjoh.figures import capacity, demand, exceedance, stored

__all__ = ["capacity", "demand", "exceedance", "stored"]

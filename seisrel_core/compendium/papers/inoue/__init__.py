"""Inoue et al.: damage matrices for shear in concrete piers."""

from seisrel_core.compendium.papers.inoue.parameters import check_parameters

__all__ = ["check_parameters"]

"""The findings' measures, the wrong models, and the detective work."""

from seisrel_core.compendium.papers.adachi_unjoh.audit import findings, readings, record_choice

__all__ = ["findings", "readings", "record_choice"]

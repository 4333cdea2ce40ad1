"""Module paths of earlier releases. Importing an old path gives the very module at the new one."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Old path: its next path, both under seisrel_core. A package takes its modules with it, and a
# module that moved twice is followed from one entry to the next.
MOVES = {
    # From version 0.1
    "compendium.cli": "cli.main",
    "compendium.commands": "cli.commands",
    "compendium.diagrams": "output.diagrams",
    "compendium.display": "output.display",
    "compendium.explore": "output.explore",
    "compendium.locations": "locations",
    "compendium.page": "output.page",
    "compendium.pier": "assessment",
    "compendium.pier.recordings": "motions.recordings",
    "compendium.record_options": "cli.record_options",
    "compendium.section_drawing": "output.section_drawing",
    "compendium.spectrum": "survey",
    "compendium.spectrum.journal": "output.journal",
    "compendium.spectrum.progress": "output.progress",
    "compendium.spreadsheet": "output.spreadsheet",
    "compendium.style": "output.style",
    "compendium.swap": "output.files",
    "dynamics.cable_stayed": "structures.cable_stayed",
    "dynamics.cluster": "parallel.cluster",
    "dynamics.ensemble": "parallel.ensemble",
    "dynamics.frame": "structures.frame",
    "dynamics.frame_modes": "structures.frame_modes",
    "dynamics.frame_statics": "structures.frame_statics",
    "dynamics.random_vibration": "structures.random_vibration",
    "dynamics.spectral_moments": "motions.spectral_moments",
    "dynamics.threads": "parallel.threads",
    "motions.catalogue": "readers.catalogue",
    "motions.formats": "readers.formats",
    "motions.reading": "readers.reading",
    "motions.sources": "readers.sources",
    # From version 0.2
    "assessment.building": "assessment.pier_file.building",
    "assessment.capacity_cautions": "assessment.views.cautions.capacity",
    "assessment.case_figures": "assessment.views.figures",
    "assessment.case_tables": "assessment.views.comparisons",
    "assessment.cautions": "assessment.views.cautions",
    "assessment.column_schema": "assessment.pier_file.column_schema",
    "assessment.demand_cautions": "assessment.views.cautions.demand",
    "assessment.design_motion": "assessment.trials.design_motion",
    "assessment.designations": "assessment.pier_file.designations",
    "assessment.figures": "assessment.views.figures",
    "assessment.file": "assessment.pier_file.reading",
    "assessment.geometry": "assessment.pier_file.geometry",
    "assessment.matched_waves": "assessment.views.matched_waves",
    "assessment.model_tables": "assessment.views.comparisons",
    "assessment.reinforcement": "assessment.pier_file.reinforcement",
    "assessment.report": "assessment.views.report",
    "assessment.report_parts": "assessment.views.report",
    "assessment.scatter": "assessment.trials.scatter",
    "assessment.schema": "assessment.pier_file.schema",
    "assessment.site_hazard": "assessment.pier_file.site_hazard",
    "assessment.tables": "assessment.views.tables",
    "assessment.trial_capacity": "assessment.trials.capacity",
    "assessment.trial_demand": "assessment.trials.demand",
    "assessment.verdict": "assessment.views.verdict",
    "compendium.papers.adachi_unjoh_inputs": "compendium.papers.adachi_unjoh.model",
    "compendium.papers.adachi_unjoh_sketches": "compendium.papers.adachi_unjoh.sketches",
    "compendium.papers.inoue_views": "compendium.papers.inoue.figures",
    "compendium.papers.kawatani_sketches": "compendium.papers.kawatani.sketches",
    "compendium.papers.matsushima_views": "compendium.papers.matsushima.figures",
    "compendium.papers.shiraki_matsuho_bridge": "compendium.papers.shiraki_matsuho.model",
    "compendium.papers.shiraki_matsuho_sketches": "compendium.papers.shiraki_matsuho.sketches",
    "compendium.papers.shiraki_matsuho_tables": "compendium.papers.shiraki_matsuho.scores",
    "concrete.best_estimate_kernel": "concrete.best_estimate.kernel",
    "concrete.best_estimate_mechanics": "concrete.best_estimate.mechanics",
    "concrete.best_estimate_ranges": "concrete.best_estimate.ranges",
    "concrete.best_estimate_shape": "concrete.best_estimate.mechanics",
    "output.files": "output.saving.files",
    "output.journal": "output.saving.journal",
    "output.ledger": "output.saving.ledger",
    "output.locks": "output.saving.locks",
    "readers.formats.bare_header": "readers.formats.plain.bare_header",
    "readers.formats.cesmd": "readers.formats.agencies.cesmd",
    "readers.formats.columns": "readers.formats.plain.columns",
    "readers.formats.cosmos": "readers.formats.agencies.cosmos",
    "readers.formats.cutting": "readers.formats.plain.cutting",
    "readers.formats.cwb": "readers.formats.agencies.cwb",
    "readers.formats.esm": "readers.formats.agencies.esm",
    "readers.formats.geonet": "readers.formats.agencies.geonet",
    "readers.formats.headings": "readers.formats.plain.headings",
    "readers.formats.itaca": "readers.formats.agencies.itaca",
    "readers.formats.jma": "readers.formats.agencies.jma",
    "readers.formats.nied": "readers.formats.agencies.nied",
    "readers.formats.peer": "readers.formats.agencies.peer",
    "readers.formats.remarks": "readers.formats.plain.cutting",
    "readers.formats.sections": "readers.formats.plain.sections",
    "readers.formats.smc": "readers.formats.agencies.smc",
    "readers.formats.statements": "readers.formats.plain.statements",
    "readers.formats.table": "readers.formats.plain.table",
    "readers.formats.traces": "readers.formats.agencies.traces",
    "readers.formats.unam": "readers.formats.agencies.unam",
    "concrete.anchorage": "concrete.bars",
    "steel.sizing": "steel.fully_stressed",
    "assessment.inventory.cells": "assessment.inventory.keys",
    "survey.targets": "survey.tables",
}
_PREFIX = "seisrel_core."


def moved_to(name: str) -> str | None:
    """Today's path for the full name of a module that has moved."""
    if not name.startswith(_PREFIX):
        return None
    path = name.removeprefix(_PREFIX)
    for old in sorted(MOVES, key=len, reverse=True):
        if f"{path}.".startswith(f"{old}."):
            return _PREFIX + MOVES[old] + path.removeprefix(old)
    return None


class OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if moved_to(name) else None

    def exec_module(self, module: ModuleType) -> None:
        target = import_module(str(moved_to(module.__name__)))
        if hasattr(target, "__path__"):
            # A package keeps its old name, so that each of its modules is looked up in the table.
            vars(module).update(
                __path__=[], __doc__=target.__doc__, __getattr__=target.__getattribute__
            )
        else:
            sys.modules[module.__name__] = target  # The import system returns what it finds here.

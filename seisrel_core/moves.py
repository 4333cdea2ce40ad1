"""Module paths of earlier releases. Importing an old path gives the very module at the new one."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Old path: today's path, both under seisrel_core. A package takes its modules with it.
MOVES = {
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

"""Imports run downwards only, and the module paths of earlier releases still lead somewhere."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import seisrel_core
from seisrel_core.moves import MOVES, moved_to

PACKAGE = Path(seisrel_core.__file__).parent
ABOVE_THE_CORE = [
    {"cli"},
    {"compendium", "assessment", "survey"},
    {"output"},
    {"readers", "locations"},
]
CORE = [
    {"reliability", "concrete", "steel"},
    {"dynamics"},
    {"structures"},
    {"motions"},
    {"parallel", "jra2012", "jit"},
    {"jra1996"},
    {"checks", "units", "moves"},
    {"messages"},
]
DEPTH = {name: depth for depth, layer in enumerate(ABOVE_THE_CORE + CORE) for name in layer}
MODULES = [path for path in sorted(PACKAGE.rglob("*.py")) if path.parent != PACKAGE]
MODULES += sorted(PACKAGE.glob("[a-z]*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}: a relative import hides its direction"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


@pytest.mark.slow
def test_imports_run_downwards_by_todays_paths():
    wrong = []
    for path in MODULES:
        for name in imports(path):
            if name.startswith("seisrel_core."):
                own, other = part_of(path), name.split(".")[1]
                if moved_to(name) or (other != own and DEPTH.get(other, -1) <= DEPTH[own]):
                    wrong.append(f"{path.relative_to(PACKAGE)} imports {name}")
    assert not wrong


def test_the_core_draws_nothing_and_reads_no_spreadsheets():
    core = [path for path in MODULES if DEPTH[part_of(path)] >= len(ABOVE_THE_CORE)]
    libraries = {name.split(".")[0] for path in core for name in imports(path)}
    assert "numpy" in libraries
    assert not libraries & {"matplotlib", "IPython", "ipywidgets", "openpyxl", "argparse"}


@pytest.mark.slow
def test_kernels_are_compiled_in_one_way():
    users = {path.name for path in MODULES if {"numba.njit", "numba.jit"} & set(imports(path))}
    assert users == {"jit.py"}


@pytest.mark.parametrize("old", MOVES)
def test_an_old_path_gives_the_same_module(old):
    found, target = (import_module(f"seisrel_core.{path}") for path in (old, MOVES[old]))
    assert found is target or (target.__path__ and found.__doc__ == target.__doc__)


@pytest.mark.slow
def test_every_form_of_import_follows_a_move():
    program = """
from seisrel_core.dynamics import frame
from seisrel_core.compendium import locations
from seisrel_core.compendium.spectrum import journal, tables
from seisrel_core.compendium.pier import recordings
from seisrel_core.motions.formats.text import fold
import seisrel_core.compendium.pier.file
assert seisrel_core.compendium.pier.file.__name__ == "seisrel_core.assessment.pier_file.reading"
assert frame.Frame is seisrel_core.structures.Frame
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("stub", sorted(PACKAGE.glob("*/__init__.pyi")), ids=part_of)
def test_a_numerical_package_hands_on_its_names(stub):
    package = import_module(f"seisrel_core.{part_of(stub)}")
    assert package.__all__ and all(hasattr(package, name) for name in package.__all__)

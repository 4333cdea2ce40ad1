"""Execute notebooks in place, so that nbval has stored outputs to compare with.

Usage: python tools/refresh_notebooks.py [NAME ...]
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from seisrel_core.compendium.notebook_files import tidy
from seisrel_core.locations import NOTEBOOKS


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        resources={"metadata": {"path": path.parent}},
    ).execute()
    nbformat.write(tidy(notebook), path)
    print(f"{path.name}: {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    named = [NOTEBOOKS / f"{name}.ipynb" for name in sys.argv[1:]]
    for notebook_path in named or sorted(NOTEBOOKS.glob("*.ipynb")):
        refresh(notebook_path)

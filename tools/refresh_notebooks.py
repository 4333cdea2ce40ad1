"""Execute notebooks in place, so that nbval has stored outputs to compare with.

Usage: python tools/refresh_notebooks.py [NAME ...]
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from seisrel_core.compendium.explore import WIDGET_MIME
from seisrel_core.compendium.locations import NOTEBOOKS


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        for output in cell.get("outputs", []):
            # Without its kernel, a stored widget shows as an error.
            output.get("data", {}).pop(WIDGET_MIME, None)
    nbformat.write(notebook, path)
    print(f"{path.name}: {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    named = [NOTEBOOKS / f"{name}.ipynb" for name in sys.argv[1:]]
    for notebook_path in named or sorted(NOTEBOOKS.glob("*.ipynb")):
        refresh(notebook_path)

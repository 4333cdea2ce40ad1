"""Execute notebooks in place, so that nbval has stored outputs to compare with.

Usage: python tools/refresh_notebooks.py [NAME ...]    An audit's name is audits/PAPER.
It fails, after saving, if a result has moved from what the paper's data expect.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from seisrel_core.compendium.notebook_files import tidy, update_contents
from seisrel_core.compendium.study_views import MOVED
from seisrel_core.locations import NOTEBOOKS


def refresh(path: Path) -> list[str]:
    """Returns the notebook's notes on results that have moved."""
    notebook = nbformat.read(path, as_version=4)
    update_contents(notebook)
    NotebookClient(
        notebook,
        kernel_name="python3",
        resources={"metadata": {"path": path.parent}},
    ).execute()
    nbformat.write(tidy(notebook), path)
    print(f"{path.relative_to(NOTEBOOKS)}: {path.stat().st_size / 1e6:.2f} MB")
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    texts = (output.get("data", {}).get("text/markdown", "") for output in outputs)
    return [text for text in texts if MOVED in text]


if __name__ == "__main__":
    named = [NOTEBOOKS / f"{name}.ipynb" for name in sys.argv[1:]]
    every = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("audits/*.ipynb")])
    notes = [note for path in named or every for note in refresh(path)]
    sys.exit("\n".join(notes) or None)

"""Run one notebook through papermill, in a process of its own.

Usage: python -m seisrel_core.compendium.worker NOTEBOOK FOLDER PARAMETERS_AS_JSON [PAPER ...]
The page links to those papers. Progress and errors go to standard output as `batch` expects them.
"""

import json
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seisrel_core.locations import AUDITS

EVENT_PREFIX = "seisrel-event "


def _emit(**event: Any) -> None:
    print(EVENT_PREFIX + json.dumps(event), flush=True)


def _use_this_python(folder: Path) -> None:
    """Put our own `python3` kernel first: the user's may belong to another environment."""
    spec = folder / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    # Jupyter reads "python" as this interpreter. The last option keeps the user's random.py out.
    command = ["python", "-P", "-m", "ipykernel", "-f", "{connection_file}"]
    command.append("--InteractiveShellApp.ignore_cwd=True")
    spec.write_text(json.dumps({"argv": command, "display_name": "Python 3", "language": "python"}))
    os.environ["JUPYTER_PATH"] = str(folder)


def run_notebook(
    source: Path, folder: Path, parameters: dict[str, Any], papers: Sequence[str] = ()
) -> int:
    import nbformat
    import papermill

    from seisrel_core.compendium.notebook_files import notebook_page, tidy

    notebook = nbformat.read(source, as_version=4)
    cells = list(notebook.cells)
    numbers = {cell.id: number for number, cell in enumerate(cells, 1)}

    def announce(cell: Any, cell_index: int) -> None:
        if cell.id in numbers:  # The cell that papermill injects has no number.
            first_line = cell.source.partition("\n")[0][:60]
            _emit(cell=numbers[cell.id], cells=len(cells), text=first_line)

    with tempfile.TemporaryDirectory() as scratch:
        _use_this_python(Path(scratch))
        try:
            executed = papermill.execute_notebook(
                notebook,  # Given a path, papermill would read its braces as fields to fill in.
                None,
                parameters,
                progress_bar=False,
                request_save_on_cell_execute=False,
                on_cell_execute=announce,
            )
        except papermill.PapermillExecutionError as error:
            _emit(error=f"{error.ename}: {error.evalue}")
            return 1
    is_audit = source.parent == AUDITS
    stem = "audit" if is_audit else source.stem
    nbformat.write(tidy(executed), folder / f"{stem}.ipynb")
    page = notebook_page(executed, source.stem, papers, is_audit)
    (folder / f"{stem}.html").write_text(page, encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(
        run_notebook(Path(sys.argv[1]), Path(sys.argv[2]), json.loads(sys.argv[3]), sys.argv[4:])
    )

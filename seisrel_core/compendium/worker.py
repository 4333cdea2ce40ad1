"""Run one notebook through papermill, in a process of its own.

Usage: python -m seisrel_core.compendium.worker NOTEBOOK EXECUTED_NOTEBOOK PARAMETERS_AS_JSON
Progress and errors go to standard output as `batch` expects them. It imports as little as it can,
because each notebook pays for that again.
"""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

EVENT_PREFIX = "seisrel-event "


def skip_slow_import() -> None:
    """nbformat's jsonschema takes seconds to load an optional checker that no notebook needs."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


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


def run_notebook(source: Path, target: Path, parameters: dict[str, Any]) -> int:
    import nbformat
    import papermill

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
    nbformat.write(executed, target)
    return 0


if __name__ == "__main__":
    skip_slow_import()
    source, target, parameters = sys.argv[1:]
    sys.exit(run_notebook(Path(source), Path(target), json.loads(parameters)))

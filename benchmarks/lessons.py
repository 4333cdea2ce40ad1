"""Run All on each lesson, beside version 0.2's notebook, and one move of its panel.

Usage: python -m benchmarks.lessons [PAPER ...]    It needs the repository's history.

Each lesson runs twice, and the second run counts, so that its kernels are compiled. Version 0.2's
notebook runs on today's code, so the ratio leaves out any gain in the core.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from seisrel_core import locations

EARLIER = "dab0606"
COMPARED = ("adachi_unjoh", "kawatani")
_CPU_SECONDS = "import time; print(time.process_time())"
# Moves each control of the panel to a new value, and prints the slowest redraw.
_MOVE_CONTROLS = """
import gc, time, ipywidgets
slowest = 0
for control in gc.get_objects():
    if type(control) is ipywidgets.FloatSlider:
        step = control.step if control.value < control.max else -control.step
        value = control.value + step
    elif type(control) is ipywidgets.Dropdown:
        value = next((o for o in control.options if o != control.value), control.value)
    else:
        continue
    start = time.perf_counter()
    control.value = value
    slowest = max(slowest, time.perf_counter() - start)
print(slowest)
"""


def run_all(text: str) -> tuple[float, float, float]:
    """Seconds on the clock, CPU seconds of the kernel, and seconds of the slowest redraw."""
    notebook = nbformat.reads(text, as_version=4)
    cpu, redraw = new_code_cell(_CPU_SECONDS), new_code_cell(_MOVE_CONTROLS)
    notebook.cells += [cpu, redraw]
    times = {}

    def note_end(cell: nbformat.NotebookNode, cell_index: int) -> None:
        if cell is cpu:
            times["end"] = time.perf_counter()

    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        resources = {"metadata": {"path": folder}}
        NotebookClient(notebook, resources=resources, on_cell_execute=note_end).execute()
    return times["end"] - start, float(cpu.outputs[-1].text), float(redraw.outputs[-1].text)


def main(papers: list[str]) -> None:
    for paper in papers or locations.papers():
        text = (locations.NOTEBOOKS / f"{paper}.ipynb").read_text(encoding="utf-8")
        run_all(text)
        clock, cpu, redraw = run_all(text)
        line = f"{paper:16} Run All {clock:5.1f} s ({cpu:5.1f} CPU s); panel {redraw:.2f} s"
        if paper in COMPARED:
            command = ["git", "show", f"{EARLIER}:notebooks/{paper}.ipynb"]
            earlier = subprocess.check_output(command, cwd=Path(__file__).parent, encoding="utf-8")
            _, earlier_cpu, _ = run_all(earlier)
            line += f"; {earlier_cpu / cpu:.1f} times as fast as 0.2 ({earlier_cpu:.0f} CPU s)"
        print(line, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

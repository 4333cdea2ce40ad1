"""Notebooks run side by side, with progress, into a scratch folder."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from seisrel_core import locations
from seisrel_core.compendium import results, worker
from seisrel_core.compendium.audit import AUDIT_MANIFEST
from seisrel_core.compendium.study import MANIFEST, OUTPUT_VARIABLE
from seisrel_core.parallel.threads import thread_count


class NotebookError(ChildProcessError):
    """A notebook failed or was interrupted."""


def reproduce(plan: dict[str, dict[str, Any]], output: Path) -> pd.DataFrame:
    """Run each paper with its parameters, replace its results, and return the scorecard."""
    results.check_destination(output, plan)
    with tempfile.TemporaryDirectory(prefix="seisrel-", ignore_cleanup_errors=True) as scratch:
        pages = sorted({*plan, *results.papers_in(output)})
        jobs = [
            _Job(notebook, parameters, Path(scratch, paper))
            for paper, parameters in plan.items()
            for notebook in locations.notebooks_of(paper)
        ]
        jobs.sort(key=_Job.expected_effort, reverse=True)
        try:
            _run_all(jobs, pages)
        except NotebookError as error:
            raise NotebookError(f"{error}\nnothing in {output} was changed") from None
        return results.publish(Path(scratch), output)


def _run_all(jobs: list["_Job"], pages: list[str]) -> None:
    with ThreadPoolExecutor(thread_count()) as pool:
        try:
            running = {pool.submit(job.run): job for job in jobs}
            for future in as_completed(running):
                future.result()
                running[future].write_page(pages)
        except KeyboardInterrupt:
            places = [job.place for job in jobs if job.running] or ["the start"]
            raise NotebookError(f"interrupted at {' and '.join(places)}") from None
        finally:
            for job in jobs:
                job.stop()


class _Job:
    def __init__(self, notebook: Path, parameters: dict[str, Any], folder: Path) -> None:
        self.notebook, self.parameters, self.folder = notebook, parameters, folder
        self.is_audit = notebook.parent == locations.AUDITS
        self.name = f"audits/{notebook.stem}" if self.is_audit else notebook.stem
        self.executed = folder / ("audit.ipynb" if self.is_audit else notebook.name)
        self.place = f"{self.name}.ipynb, before its first cell"
        self._process: subprocess.Popen[str] | None = None
        self._stopped = False
        self._lock = threading.Lock()

    def expected_effort(self) -> tuple[bool, int]:
        """Audits and large papers start first, so that no core waits long for the last one."""
        return self.is_audit, (locations.NOTEBOOKS / self.notebook.name).stat().st_size

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.returncode is None

    def run(self) -> None:
        start = time.monotonic()
        with self._lock:
            if self._stopped:
                return
            self._process = self._launch()
        tqdm.write(f"{self.name}: running", file=sys.stderr)
        with self._process:
            cause = self._follow(self._process)
        if self._process.returncode:
            raise NotebookError(f"{self.place} failed:\n{cause}")
        if not (self.folder / (AUDIT_MANIFEST if self.is_audit else MANIFEST)).is_file():
            raise NotebookError(f"{self.name}.ipynb never called study.finish()")
        tqdm.write(f"{self.name}: done in {time.monotonic() - start:.0f} s", file=sys.stderr)

    def write_page(self, papers: list[str]) -> None:
        """Tidy the executed notebook, and give it a page that links to those of the `papers`."""
        # These are slow to import, so they wait until the first notebooks are running.
        import nbformat

        from seisrel_core.compendium.notebook_files import notebook_page, tidy

        executed = tidy(nbformat.read(self.executed, as_version=4))
        nbformat.write(executed, self.executed)
        page = notebook_page(executed, self.notebook.stem, papers, self.is_audit)
        self.executed.with_suffix(".html").write_text(page, encoding="utf-8")

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            if self._process:
                self._process.kill()  # Its kernel notices within a second, and exits too.

    def _launch(self) -> subprocess.Popen[str]:
        self.folder.mkdir(exist_ok=True)
        arguments = [str(self.notebook), str(self.executed), json.dumps(self.parameters)]
        return subprocess.Popen(
            [sys.executable, "-P", "-m", worker.__name__, *arguments],
            # The matrices are small, so BLAS threads would only get in the other notebooks' way.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, OUTPUT_VARIABLE: str(self.folder)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,  # Ctrl-C comes to this process alone.
        )

    def _follow(self, process: subprocess.Popen[str]) -> str:
        """Show progress until the process ends; return its error, or else its last words."""
        error, last_line = "", "the process was killed"
        with tqdm(desc=self.name, unit="cell", leave=False, disable=None) as bar:
            for line in process.stdout or ():
                if not line.startswith(worker.EVENT_PREFIX):
                    last_line = line.strip() or last_line
                    continue
                event = json.loads(line.removeprefix(worker.EVENT_PREFIX))
                if "error" in event:
                    error = event["error"]
                else:
                    self.place = f"{self.name}.ipynb, cell {event['cell']} ({event['text']})"
                    bar.total = event["cells"]
                    bar.update(event["cell"] - bar.n)
        return error or last_line

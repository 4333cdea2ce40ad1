"""Run what users have from each earlier release against today's code.

Usage: python tools/check_release.py [VERSION ...] [CHECK ...]    It needs the repository's history.

The release's own code writes results, pier reports, half a spectrum run and half an inventory;
today's code then takes them up. Its notebooks and its manual's examples run on today's code.
"""

import ast
import inspect
import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from importlib import import_module
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[1]
RELEASES = {"0.1.0": "36b6ed5", "0.2.0": "dab0606"}
# Runs a command as that version, and kills it after two items. Version 0.1's paths serve in all.
INTERRUPTED = """
import importlib.metadata, itertools, os
importlib.metadata.version = lambda _: "{version}"
from seisrel_core.compendium import cli
from seisrel_core.compendium.spectrum import progress
done = itertools.count(1)
progress.Progress.advance = lambda _: next(done) < 2 or os._exit(0)
cli.main()
"""
# Most of a notebook's time goes on its variants, and on turning its figures into pixels. With a
# few variants, and figures that are made but not painted, all of its own code still runs.
FEW_VARIANTS = 8
SAVE_TIME = f"""
import matplotlib.figure, PIL.Image, seisrel_core.compendium.study
seisrel_core.compendium.study.FEWEST_VARIANTS = {FEW_VARIANTS}
blank = PIL.Image.new("RGB", (1, 1))
matplotlib.figure.Figure.savefig = lambda figure, file, **options: blank.save(file, "png")
"""
SMALL_RUN = "-p trials 4096 -p waves 20"


class Release:
    """A release's files in `tree`, and an empty folder `work` to run in."""

    def __init__(self, version: str, scratch: Path) -> None:
        self.version = version
        self.tree, self.work = scratch / "tree", scratch / "work"
        self.work.mkdir()
        packed = subprocess.check_output(["git", "archive", RELEASES[version]], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(self.tree, filter="data")
        (self.work / "archive").mkdir()
        for seed in range(3):
            motion = np.random.default_rng(seed).normal(0, 100, 500)
            rows = "".join(f"{i / 100},{value:.3f}\n" for i, value in enumerate(motion))
            (self.work / "archive" / f"{seed}.csv").write_text("time (s),NS (gal)\n" + rows)
        with zipfile.ZipFile(self.work / "download.zip", "w") as download:
            download.write(self.work / "archive" / "0.csv", "site.csv")
        shutil.copy(self.tree / "data" / "your_pier" / "pier.toml", self.work)

    def python(self, *arguments: str, old: bool = False) -> str:
        """What it prints, on today's code or else on the release's own."""
        # The release's kernels run only briefly, so they are not worth optimising.
        its_own = {"PYTHONPATH": str(self.tree), "NUMBA_OPT": "1"}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.work,
            env=os.environ | (its_own if old else {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert not done.returncode, f"{' '.join(arguments)}\n{done.stdout}"
        return done.stdout

    def seisrel(self, command: str, old: bool = False) -> str:
        return self.python("-m", "seisrel_core", *command.split(), old=old)

    def interrupt(self, command: str) -> None:
        """Leave an unfinished run of the release's own code."""
        self.python("-c", INTERRUPTED.format(version=self.version), *command.split(), old=True)

    def headings(self, folder: str) -> dict[str, list[str]]:
        """The names of a folder's files, each with its columns if it is a table."""
        return {
            path.name: list(pd.read_csv(path, nrows=0)) if path.suffix == ".csv" else []
            for path in (self.work / folder).glob("[!.]*.*")
        }


def names(release: Release) -> None:
    """Every module imports, and each promised name takes the arguments that it took."""
    package = release.tree / "seisrel_core"
    for path in package.rglob("[a-z]*.py"):
        import_module(".".join(path.relative_to(release.tree).with_suffix("").parts))
    manual = (release.tree / "docs" / "api.md").read_text(encoding="utf-8")
    for module, listed in re.findall(r"^\| `([\w.]+)` \| (.+) \|$", manual, re.M):
        source = package.joinpath(*module.split(".")).with_suffix(".py").read_text(encoding="utf-8")
        old = {getattr(node, "name", ""): node for node in ast.parse(source).body}
        for name in re.findall(r"`(\w+)`", listed):
            today = getattr(import_module(f"seisrel_core.{module}"), name)
            _require_arguments(old.get(name), today)


def _require_arguments(old: ast.stmt | None, today: object) -> None:
    if isinstance(old, ast.FunctionDef) and inspect.isfunction(today):
        taken = list(inspect.signature(today).parameters)
        ordered = [argument.arg for argument in old.args.args]
        assert taken[: len(ordered)] == ordered, f"{old.name} took {ordered}"
        assert {argument.arg for argument in old.args.kwonlyargs} <= set(taken), old.name
    elif isinstance(old, ast.ClassDef):
        for method in old.body:
            if isinstance(method, ast.FunctionDef) and not re.match(r"_(?!_init)", method.name):
                _require_arguments(method, inspect.getattr_static(today, method.name))


def examples(release: Release) -> None:
    for page in sorted([*release.tree.glob("*.md"), *release.tree.glob("docs/**/*.md")]):
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
        if blocks:
            (release.work / "example.py").write_text("\n".join(blocks), encoding="utf-8")
            release.python("example.py")


def piers(release: Release) -> None:
    """Each example pier keeps its tables' columns, and no earlier report is lost."""
    for path in sorted(release.tree.glob("data/your_pier/*.toml")):
        folder = f"{path.stem}-report"
        release.seisrel(f"pier {path} --records archive", old=True)
        before = release.headings(folder)
        release.seisrel(f"pier {path}")
        _require_columns(before, release.headings(folder))
        if release.version == "0.1.0":  # It kept no ledger, so its files are moved aside.
            assert release.headings(f"{folder}/earlier-1") == before


def journal(release: Release) -> None:
    command = "spectrum archive --periods 0.5 -o spectra.csv"
    release.interrupt(command)
    assert "resumed after 2 files" in release.seisrel(command)
    assert pd.read_csv(release.work / "spectra.csv")["file"].nunique() == 3


def inventory(release: Release) -> None:
    """The release's workbook gives its tables again, from an unfinished run of the release."""
    if release.version == "0.1.0":
        return  # It had no inventory.
    release.seisrel("init copied", old=True)
    command = "inventory copied/piers.xlsx --records archive --output"
    release.seisrel(f"{command} whole", old=True)
    release.interrupt(f"{command} resumed")
    assert "resumed after 2 rows" in release.seisrel(f"{command} resumed")
    _require_columns(release.headings("whole"), release.headings("resumed"))
    before, after = (pd.read_csv(release.work / f / "ranking.csv") for f in ("whole", "resumed"))
    assert sorted(after["id"]) == sorted(before["id"])


def results(release: Release) -> None:
    """One paper is run again, and the other must stay in the scorecard as it was."""
    release.seisrel(f"reproduce inoue matsushima {SMALL_RUN}", old=True)
    scorecard = release.work / "results" / "scorecard.csv"
    before, files = pd.read_csv(scorecard, dtype=str), release.headings("results/inoue")
    release.seisrel("reproduce inoue -p trials 4096")
    after = pd.read_csv(scorecard, dtype=str)
    assert list(after)[: before.shape[1]] == list(before) and "inoue" in set(after["paper"])
    old, new = (t.loc[t["paper"] == "matsushima", list(before)].values for t in (before, after))
    pd.testing.assert_frame_equal(pd.DataFrame(old), pd.DataFrame(new))
    _require_columns(files, release.headings("results/inoue"))


def _require_columns(before: dict[str, list[str]], after: dict[str, list[str]]) -> None:
    assert before
    for name, columns in before.items():
        assert name in after and set(columns) <= set(after[name]), f"{name} had {columns}"


def notebooks(release: Release) -> None:
    """No number may move. A verdict may, because it is tried on fewer variants to save time."""
    paths = sorted(release.tree.glob("notebooks/*.ipynb"))
    assert len(paths) >= 7
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            cell.source = re.sub(
                r"(study\.findings\(.*count=)\d+", rf"\g<1>{FEW_VARIANTS}", cell.source
            )
        notebook.cells.insert(0, nbformat.v4.new_code_cell(SAVE_TIME))
        NotebookClient(notebook, resources={"metadata": {"path": release.work}}).execute()
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
        for text in (output.get("data", {}).get("text/markdown", "") for output in outputs):
            if "has moved since this notebook" in text:
                moved = re.findall(r"^- (?!finding ).*", text, re.M)
                assert not moved, f"{path.name}: {moved}"


CHECKS = (names, examples, piers, journal, inventory, results, notebooks)

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    versions = [version for version in RELEASES if version in sys.argv] or RELEASES
    chosen = [check for check in CHECKS if check.__name__ in sys.argv] or list(CHECKS)
    for version in versions:
        with tempfile.TemporaryDirectory(prefix="seisrel-release-") as folder:
            os.environ["XDG_STATE_HOME"] = folder
            found = Release(version, Path(folder))
            for check in chosen:
                check(found)
                print(f"{version}: {check.__name__} ok", flush=True)

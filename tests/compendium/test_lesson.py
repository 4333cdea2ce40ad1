"""A lesson and its audit, on a tiny paper; and an experiment on a real one."""

import os
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from seisrel_core import locations
from seisrel_core.compendium import study as study_module
from seisrel_core.compendium.audit import Audit
from seisrel_core.compendium.evidence import EvidenceError
from seisrel_core.compendium.lesson import Lesson
from seisrel_core.compendium.study import OUTPUT_VARIABLE
from seisrel_core.compendium.study_views import MOVED

INPUTS = """
[paper]
edition = 3
figures = []
tables = []
[answer]
paper = "Nine."
ours = "We get {cube:.0f}."
gap = "A slip."
[key_numbers]
cube = { value = 8, drift = "0.01", label = "Cube" }
[parameters]
side = 2.0
"""
PUBLISHED = """\
item,quantity,published,tolerance,tolerance_reason,basis,expected,pinned,drift,depends_on,note,role,cause,notebook
table-1,cube,9,0.1,rounding,paper,differs,8,0.01,side,A slip.,result,probable slip,lesson
table-1,swapped,9,0.1,rounding,fitted,agrees,,,side,,check,,audit
"""
CUBE = ("table-1", "cube")


@pytest.fixture
def shown(tmp_path, monkeypatch):
    """What the study says, as a reader who explores sees it."""
    (tmp_path / "cubes").mkdir()
    (tmp_path / "cubes" / "inputs.toml").write_text(INPUTS)
    (tmp_path / "cubes" / "published.csv").write_text(PUBLISHED)
    monkeypatch.setattr(locations, "DATA", tmp_path)
    said = []
    monkeypatch.setattr(study_module, "say", said.append)
    return said


@pytest.fixture
def batch(shown, tmp_path, monkeypatch):
    monkeypatch.setenv(OUTPUT_VARIABLE, str(tmp_path))
    return tmp_path


def run_lesson(cube=8, side=2.0):
    lesson = Lesson("cubes", {"side": side}, edition=3)
    lesson.score("table-1", {"cube": cube})
    lesson.key_numbers(cube=cube)
    lesson.finish()


def run_audit(cube=8, with_change=9):
    audit = Audit("cubes", {"side": 2.0}, edition=3)
    audit.key_numbers(cube=cube)
    audit.score("table-1", {"swapped": 9})
    if with_change is not None:
        audit.explain("base and power are swapped.", {CUBE: with_change})
    audit.finish()


def test_each_notebook_scores_its_own_rows_and_the_cause_is_saved(batch):
    run_lesson()
    run_audit()
    (row,) = (batch / "scorecard.csv").read_text().splitlines()[1:]
    assert row.startswith("cubes,table-1,cube,9,8,") and row.endswith(",result,probable slip")
    assert "table-1,cube,9,8,9,100,probable slip" in (batch / "table-explained.csv").read_text()


def test_our_answer_has_the_numbers_of_the_run(batch):
    run_lesson(cube=27, side=3.0)
    assert '"ours": "We get 27."' in (batch / "study.json").read_text()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"cube": 8.1}, "key number cube: computed 8.1"),
        ({"with_change": 8.4}, "closes only 40% of the gap"),
        ({"with_change": float("nan")}, "closes only"),
        ({"with_change": None}, "its cause, probable slip, was never shown"),
    ],
)
def test_an_audit_fails_if_it_leaves_the_lesson_or_does_not_show_a_cause(batch, fault, message):
    with pytest.raises(EvidenceError, match=message):
        run_audit(**fault)


def test_a_reader_is_told_once_of_each_result_that_moved(shown):
    run_lesson(cube=7)
    notes = [text for text in shown if MOVED in text]
    assert len(notes) == 2 and "drifted to 7" in notes[0] and "key number cube" in notes[1]


@pytest.mark.slow
def test_an_experiment_goes_on_in_jupyter_and_fails_under_nbval(tmp_path):
    notebook = nbformat.read(locations.NOTEBOOKS / "inoue.ipynb", as_version=4)
    plain = "reference = matrix(force, capacity)"
    (cell,) = (cell for cell in notebook.cells if plain in cell.source)
    cell.source = cell.source.replace(plain, "reference = matrix(force, capacity, factored=True)")

    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert MOVED in nbformat.writes(notebook)
    assert "A or worse at intensity 7: 97." in nbformat.writes(notebook)

    # Stored with the experiment's own outputs, it would pass a mere comparison of outputs.
    nbformat.write(notebook, tmp_path / "experiment.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-x"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ, capture_output=True, text=True)
    assert done.returncode == 1 and "EvidenceError" in done.stdout

"""The batch run and nbval, on a copy of the package that holds two tiny papers.

Each is in one notebook, as a user's sixth paper from version 0.2 is. test_lesson.py has the pair.
"""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import seisrel_core
from seisrel_core.compendium.report import PAGES

pytestmark = pytest.mark.slow

INPUTS = """
[paper]
title = "Squares <b>"
authors = "None"
question = "What is two squared?"
main_figure = "figure-1"
edition = 2
figures = ["1"]
tables = []
[parameters]
seed = 1
side = 2.0
powers = [2, 3]
[variations.side]
label = "Side"
range = [1.9, 2.1]
reason = "Rounding."
[findings.large]
claim = "The square is over 3."
where = "Abstract"
measure = "Square"
holds = [3, inf]
criterion = "As claimed."
verdict = "holds"
note = "It is."
"""
PUBLISHED = """\
item,quantity,published,tolerance,tolerance_reason,basis,expected,pinned,drift,depends_on,note,role
table-1,square,4,0.1,rounding,paper,agrees,,,side powers,,result
table-1,cube,9,0.1,rounding,assumed,differs,8,0.01,side powers,A misprint.,result
table-1,one,1,0,exact,fitted,agrees,,,,,result
table-1,double,4,0,exact,paper,agrees,,,side,,check
table-1,side,2,,,paper,input,,,,,input
"""
SET_UP = """\
# Set up
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import subplots
study = Study({paper!r}, globals(), edition=2)
study.figure(1, subplots()[0], "Nothing.")
values = dict(square=side ** powers[0], cube=side ** powers[1], one=side / side, double=2 * side)
shift = 0
"""
FINISH = """\
study.findings(lambda v: {"large": v.side**2 + shift}, {"a point": {"large": 0}})
study.finish()
"""
FAULTS = {
    "perturbed": ("values['square'] += 0.2", 5, "square: computed 4.2 differs"),
    "drifted": ("values['cube'] += 0.2", 5, "cube: known difference drifted to 8.2"),
    "forgotten": ("del values['one']", 6, "one: was never computed"),
    "overturned": ("shift = -2", 6, "finding large: fails (share 0.00)"),
    "undrawn": ("study = Study(study.paper, globals(), 2)", 6, "figure-1: was never shown"),
}


class Project:
    def __init__(self, root):
        self.root, self.results = root, root / "results"
        self.environment = {**os.environ, "PYTHONPATH": str(root)}
        self.command = [sys.executable, "-m", "seisrel_core", "reproduce"]

    def write_paper(self, paper, extra="pass"):
        folder = self.root / "data" / paper
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "inputs.toml").write_text(INPUTS)
        (folder / "published.csv").write_text(PUBLISHED)
        cells = [
            new_markdown_cell("## Area\nIt is $a^2$, as in [the next](second.ipynb)."),
            new_code_cell(
                "seed = 1\nside = 2.0\npowers = [2, 3]", metadata={"tags": ["parameters"]}
            ),
            new_code_cell(SET_UP.format(paper=paper), metadata={"tags": ["folded"]}),
            new_code_cell(extra),
            new_code_cell("study.compare('table-1', values)"),
            new_code_cell(FINISH),
        ]
        kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
        path = self.root / "notebooks" / f"{paper}.ipynb"
        path.parent.mkdir(exist_ok=True)
        nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)

    def start(self, command):
        pipe = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(command, cwd=self.root, env=self.environment, **pipe)

    def run(self, *arguments, command=None):
        process = self.start([*(command or self.command), *arguments])
        return process.communicate(timeout=300)[0], process.returncode

    def snapshot(self):
        return {path: path.is_file() and path.read_bytes() for path in self.results.rglob("*")}

    def statuses(self, paper):
        rows = csv.DictReader((self.results / "scorecard.csv").read_text().splitlines())
        return {row["quantity"]: row["status"] for row in rows if row["paper"] == paper}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"))
    package = Path(seisrel_core.__file__).parent
    shutil.copytree(package, project.root / package.name, ignore=shutil.ignore_patterns("*.nb?"))
    project.write_paper("first")
    project.write_paper("second")
    output, code = project.run()
    assert code == 0, output
    return project


@pytest.fixture
def project(finished, tmp_path):
    return Project(Path(shutil.copytree(finished.root, tmp_path / "a {project}")))


def test_a_run_writes_the_scorecard_and_its_provenance(finished):
    lines = (finished.results / "scorecard.csv").read_text().splitlines()
    assert (
        lines[0] == "paper,item,quantity,published,computed,tolerance,basis,status,note,role,cause"
    )
    assert lines[2].startswith("first,table-1,cube,9,8,0.1,assumed,differs,A misprint.")
    expected = {"square": "agrees", "cube": "differs", "one": "agrees", "side": "not-comparable"}
    assert finished.statuses("second") == expected | {"double": "agrees"}
    assert (finished.results / "findings.csv").read_text().splitlines()[:2] == [
        "paper,finding,verdict,share,variants,decided_by,note,reproduced,weak,main",
        "first,The square is over 3.,holds,1,64,,It is.,yes,no,no",
    ]
    run = json.loads((finished.results / "run.json").read_text())
    assert run["seeds"] == {"first": 1, "second": 1}
    assert {"python", "numba"} <= run["versions"]["first"].keys()
    assert len(run["input_hashes"]["first"]["data/first/published.csv"]) == 64


def test_the_report_is_whole_offline_and_keeps_fitted_rows_apart(finished):
    pages = {name: (finished.results / name).read_text() for name in PAGES}
    assert "Squares &lt;b&gt;" in pages["index.html"]
    assert "What is two squared?" in pages["index.html"]
    assert "we reproduce 2, do not reproduce 0" in pages["findings.html"]
    assert "<b>Figure 1.</b> Nothing." in pages["gallery.html"]
    for count in ("Of the 6 printed results", "match 4", "cannot explain 2", "2 that we fitted"):
        assert count in pages["counts.html"]
    for link in re.findall(r'(?:href|src)="([^#"]+)', "".join(pages.values())):
        assert (finished.results / link).is_file(), link
    notebook = (finished.results / "first" / "first.html").read_text()
    assert "<msup>" in notebook and not re.search(r'<script|(?:href|src)="http', notebook)
    for part in ("<summary>Set up</summary>", '<a href="#Area">', 'second/second.html">the next'):
        assert part in notebook
    assert "source_hidden" in (finished.results / "first" / "first.ipynb").read_text()
    assert str(finished.root) not in (finished.results / "first" / "first.ipynb").read_text()


def test_changed_parameters_affect_their_rows_and_nothing_else_is_lost(project):
    mine = project.results / "first" / "my notes.txt"
    mine.write_text("keep")
    (project.results / "scorecard.csv").write_text("annotated")
    output, code = project.run("first", "-p", "powers", "[1, 5]", "-p", "seed", "7")
    assert code == 0, output
    statuses = project.statuses("first")
    assert [statuses[name] for name in ("square", "cube", "one")] == ["not-comparable"] * 2 + [
        "agrees"
    ]
    assert "cube,9,32," in (project.results / "scorecard.csv").read_text()
    assert project.statuses("second")["square"] == "agrees"
    assert mine.read_text() == "keep"
    assert (project.results / "scorecard.kept-1.csv").read_text() == "annotated"
    assert output.count("kept") == 2 and "seisrel: warning: results/scorecard.csv" in output
    assert (
        "This run changed seed = 7, powers = [1, 5]" in (project.results / "index.html").read_text()
    )


@pytest.mark.parametrize("fault", FAULTS)
def test_bad_evidence_fails_the_run_and_leaves_the_results_whole(project, fault):
    extra, cell, message = FAULTS[fault]
    before = project.snapshot()
    project.write_paper("second", extra)
    output, code = project.run("second")
    assert code == 1 and f"second.ipynb, cell {cell} " in output and message in output
    assert "Traceback" not in output
    assert project.snapshot() == before


def test_bad_evidence_fails_nbval(project):
    for fault, (extra, _, _) in FAULTS.items():
        project.write_paper(fault, extra)
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-rf"]
    notebooks = [f"notebooks/{name}.ipynb" for name in ("first", *FAULTS)]
    output, code = project.run(*notebooks, command=nbval)
    assert code == 1
    assert set(re.findall(r"FAILED notebooks/(\w+)", output)) == set(FAULTS)
    assert all(message in output for _, _, message in FAULTS.values())


def test_an_interrupt_names_the_cell_and_leaves_the_results_whole(project):
    before = project.snapshot()
    project.write_paper("first", "import time; open('began', 'w'); time.sleep(200)")
    process = project.start([*project.command, "first"])
    while process.poll() is None and not (project.root / "began").exists():
        time.sleep(0.1)
    process.send_signal(signal.SIGTERM)
    output = process.communicate(timeout=60)[0]
    assert process.returncode != 0 and "interrupted at first.ipynb, cell 4" in output
    assert project.snapshot() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["third"], "unknown paper 'third'; the papers are first, second"),
        (
            ["first", "-p", "sied", "3"],
            "unknown parameter 'sied'; the parameters are first: seed, side",
        ),
        (["-p", "powers", "2,x"], "parameter powers of first: 'x' is not a whole number"),
        (["-p", "side", "nan"], "'nan' is not a number"),
        (["--output", "data"], "is not from seisrel reproduce"),
        (["--output", "results/run.json"], "is a file"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(finished, arguments, message):
    output, code = finished.run(*arguments)
    assert code == 1 and message in output and len(output.splitlines()) == 1

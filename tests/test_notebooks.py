"""The notebooks as they are stored. nbval checks that running them gives these outputs again."""

import pkgutil
import re
from functools import cache
from importlib import import_module

import nbformat
import pytest

from seisrel_core import locations
from seisrel_core.compendium.evidence import ROLES, is_within, read_published
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.notebook_files import contents
from seisrel_core.compendium.study_views import MOVED, answer_text, filled_answer

PRINTED = {  # figures, and tables
    "adachi_unjoh": ("1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17", "1 2 3"),
    "inoue": ("1 2 3", "1 2 3 4 5 6"),
    "kawatani": ("1 2 3 4 5 6 7 8 9 10 11", "1 2 3 4 5 6 7 8"),
    "matsushima": ("1 2 3 4 5 6 7", ""),
    "shiraki_matsuho": (
        "2.1 2.2 3.1 3.2 3.3 4.1 4.2 4.3",
        "2.1 2.2 3.1 3.2 3.3 4.1 4.2 4.3 4.4 4.5 4.6 4.7",
    ),
}
AUDITS = [f"audits/{paper}" for paper in PRINTED]
NAMES = [*PRINTED, *AUDITS, "your_pier", "your_records"]
PAPER_FILES = {"parameters", "model", "sketches", "figures", "scores", "audit"}


def path_of(name):
    return locations.NOTEBOOKS / f"{name}.ipynb"


@cache
def read(name):
    return nbformat.read(path_of(name), as_version=4)


def code_cells(name):
    return [cell for cell in read(name).cells if cell.cell_type == "code"]


def tags(cell):
    return cell.metadata.get("tags", [])


def outputs(name):
    return [output for cell in code_cells(name) for output in cell.outputs]


def texts(name):
    return [o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs(name)]


def inputs(name):
    return Inputs(locations.DATA / name.removeprefix("audits/") / "inputs.toml")


def test_the_papers_have_46_figures_and_29_tables():
    assert locations.papers() == list(PRINTED)
    assert sum(len(figures.split()) for figures, _ in PRINTED.values()) == 46
    assert sum(len(tables.split()) for _, tables in PRINTED.values()) == 29


@pytest.mark.parametrize("paper", PRINTED)
def test_every_figure_and_table_is_required_and_shown(paper):
    figures, tables = map(str.split, PRINTED[paper])
    about, shown = inputs(paper).paper, "\n".join(texts(paper))
    assert (about["figures"], about["tables"]) == (figures, tables)
    assert set(re.findall(r"^Figure ([\d.]+)$", shown, re.M)) == set(figures)
    assert set(re.findall(r"^\*\*Table ([\d.]+)\.\*\*", shown, re.M)) == set(tables)
    assert f"Figure {about['main_figure'].removeprefix('figure-')}" in texts(paper)


@pytest.mark.parametrize("name", [*PRINTED, *AUDITS])
def test_the_parameters_cell_is_the_reference_run(name):
    (cell,) = (cell for cell in code_cells(name) if "parameters" in tags(cell))
    values = {}
    exec(cell.source, {}, values)
    assert values == inputs(name).parameters


@pytest.mark.parametrize("name", NAMES)
def test_it_is_stored_executed_and_small(name):
    cells, shown = code_cells(name), "".join(texts(name))
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not [o for o in outputs(name) if o.output_type == "error" or o.get("name") == "stderr"]
    assert MOVED not in shown
    assert path_of(name).stat().st_size < 1.5e6
    assert str(locations.NOTEBOOKS.parent) + "/" not in shown


@pytest.mark.parametrize("name", [name for name in NAMES if name not in AUDITS])
def test_it_has_a_panel(name):
    assert any(text.startswith("Slider for") for text in texts(name))


@pytest.mark.parametrize("paper", PRINTED)
def test_a_lesson_opens_on_the_answer_and_leaves_the_verdicts_for_later(paper):
    about, shown = inputs(paper), texts(paper)
    _title, opening, listed, *_ = read(paper).cells
    question, picture, _caption, answer = (o.data["text/plain"] for o in opening.outputs)
    assert about.paper["question"] in question and picture == "Figure idea"
    assert answer == answer_text(filled_answer(about, about.pinned_numbers()))
    assert listed.source == contents(read(paper))
    pinned = ", ".join(f"{f.reproduced}/{f.verdict}" for f in about.findings.values())
    assert shown.index(f"Findings: {pinned}") > len(shown) / 2
    assert sum(finding.main for finding in about.findings.values()) == 1


@pytest.mark.parametrize("paper", PRINTED)
def test_the_audit_tests_the_findings_from_the_lessons_numbers(paper):
    verdicts = ", ".join(finding.verdict for finding in inputs(paper).findings.values())
    assert f"Verdicts: {verdicts}" in texts(f"audits/{paper}")
    lesson, audit = (
        next(
            o.metadata["key_numbers"]
            for o in outputs(name)
            if "key_numbers" in o.get("metadata", {})
        )
        for name in (paper, f"audits/{paper}")
    )
    assert len(lesson) >= 3
    for name, number in inputs(paper).key_numbers.items():
        assert is_within(audit[name], lesson[name], number.drift), name


@pytest.mark.parametrize("paper", PRINTED)
def test_open_cells_hold_the_method_and_show_their_result(paper):
    for cell in code_cells(paper):
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert is_folded == ("folded" in tags(cell))
        if is_folded:
            assert cell.source.startswith("# ") and "subplots(" not in cell.source, cell.source
        else:
            assert cell.outputs, cell.source
            assert not re.search(
                r"subplots\(|study\.(score|compare)\(|ASSUMED|\.but\(", cell.source
            )


@pytest.mark.parametrize("paper", PRINTED)
def test_every_paper_has_the_same_files(paper):
    folder = import_module(f"seisrel_core.compendium.papers.{paper}").__path__
    assert {module.name for module in pkgutil.iter_modules(folder)} == PAPER_FILES


@pytest.mark.parametrize("paper", PRINTED)
def test_every_row_has_a_role_and_every_released_parameter_stays(paper):
    folder = locations.DATA / paper
    rows = read_published(folder / "published.csv", inputs(paper).parameters)
    assert {row.role for row in rows.values()} == set(ROLES)
    for edition in (1, 2):
        released = Inputs(folder / f"edition-{edition}" / "inputs.toml")
        assert released.edition == edition
        assert released.parameters.keys() <= inputs(paper).parameters.keys()

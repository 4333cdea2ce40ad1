"""The notebooks as they are stored. nbval checks that running them gives these outputs again."""

import re

import nbformat
import pytest

from seisrel_core import locations
from seisrel_core.compendium.evidence import ROLES, read_published
from seisrel_core.compendium.inputs import Inputs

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
NAMES = [*PRINTED, "your_pier", "your_records"]


def path_of(name):
    return locations.NOTEBOOKS / f"{name}.ipynb"


def code_cells(name):
    cells = nbformat.read(path_of(name), as_version=4).cells
    return [cell for cell in cells if cell.cell_type == "code"]


def texts(name):
    outputs = (output for cell in code_cells(name) for output in cell.outputs)
    return [output.get("data", {}).get("text/plain", "") for output in outputs]


def inputs(paper):
    return Inputs(locations.DATA / paper / "inputs.toml")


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


@pytest.mark.parametrize("paper", PRINTED)
def test_the_parameters_cell_is_the_reference_run(paper):
    (cell,) = (cell for cell in code_cells(paper) if "parameters" in cell.metadata.get("tags", []))
    values = {}
    exec(cell.source, {}, values)
    assert values == inputs(paper).parameters


@pytest.mark.parametrize("name", NAMES)
def test_it_is_stored_executed_and_small_and_has_a_slider(name):
    cells = code_cells(name)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert {output.output_type for cell in cells for output in cell.outputs} == {"display_data"}
    assert any(text.startswith("Slider for") for text in texts(name))
    assert path_of(name).stat().st_size < 1.5e6
    assert str(locations.NOTEBOOKS.parent) + "/" not in "".join(texts(name))


@pytest.mark.parametrize("paper", PRINTED)
def test_it_opens_with_its_findings_and_tests_them(paper):
    verdicts = ", ".join(finding.verdict for finding in inputs(paper).findings.values())
    assert texts(paper)[0] == f"Findings: {verdicts}"
    assert f"Verdicts: {verdicts}" in texts(paper) and "Figure findings" in texts(paper)
    (controls,) = (text for text in texts(paper) if text.startswith("Slider for"))
    assert controls.count("', '") >= 2


@pytest.mark.parametrize("paper", PRINTED)
def test_plotting_and_scoring_are_folded_under_a_label(paper):
    for cell in code_cells(paper):
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert is_folded == ("folded" in cell.metadata.get("tags", []))
        if is_folded:
            assert cell.source.startswith("# "), cell.source
        else:
            assert not re.search(
                r"subplots\(|study\.compare\(|^import |checks\.", cell.source, re.M
            )


@pytest.mark.parametrize("paper", PRINTED)
def test_every_row_has_a_role_and_every_released_parameter_stays(paper):
    folder = locations.DATA / paper
    rows = read_published(folder / "published.csv", inputs(paper).parameters)
    assert {row.role for row in rows.values()} == set(ROLES)
    released = Inputs(folder / "edition-1" / "inputs.toml")
    assert released.edition == 1 and released.parameters.keys() <= inputs(paper).parameters.keys()

"""An assessment as one self-contained HTML page, as CSV tables, and as lines for a terminal."""

import base64
import io
import os
import unicodedata
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.views import (
    comparisons,
    figures,
    matched_waves,
    tables,
    terms,
    verdict,
)
from seisrel_core.assessment.views.doubts import doubts
from seisrel_core.assessment.views.terms import NOTICE as NOTICE
from seisrel_core.assessment.views.terms import STANDING as STANDING
from seisrel_core.assessment.views.verdict import summary as summary
from seisrel_core.output.display import Cells, table_cells
from seisrel_core.output.html import render_page
from seisrel_core.output.language import joined, tr, translate
from seisrel_core.output.saving.files import check_folder, writing_folder
from seisrel_core.output.spreadsheet import write_table

PAGE = "pier-report.html"
Results = dict[str, pd.DataFrame]

_DPI, _PIXELS_PER_INCH = 150, 120  # As drawn, and as shown.
_SIGNATURE = "Made by seisrel"
_TABLES = {
    "records": tables.records,
    "capacities": tables.capacities,
    "checks": tables.code_checks,
    "moment-curvature": tables.moment_curvature_curves,
    "load-displacement": tables.load_displacement,
    "exceedance": tables.exceedance,
    "fragility": tables.fragility_curves,
    "fragility-fits": tables.fragility_fits,
    "damage-matrix": tables.damage_matrix,
    "risk": tables.lifetime_risk,
    "cost": tables.expected_cost,
}
_NOT_IN_A_CASE = ("records", "moment-curvature", "load-displacement", "fragility")


class Picture(NamedTuple):
    source: str
    width: int


class PageTable(NamedTuple):
    """`fails` marks the cells of checks that fail, row by row."""

    cells: Cells
    fails: list[list[bool]]


class CasePage(NamedTuple):
    """What templates/pier/case.html shows. The name is empty if the file has one case."""

    name: str
    findings: list[str]
    tables: dict[str, PageTable]
    pictures: dict[str, Picture]
    bar_ratio: float
    tie_ratio: float


def save_report(assessment: Assessment, folder: str | os.PathLike[str]) -> Path:
    """Write a pier's report: the page ``pier-report.html`` and the tables ``pier-*.csv``.

    The page is in the language of `output.language.speaking`; the tables are always English.
    An earlier report of the same pier file is replaced once the new one is complete. That of
    another pier is kept, in a subfolder.

    Parameters
    ----------
    assessment : Assessment
        The report covers every case of its file, by both capacity models.
    folder : str or path
        It is made if need be. Other files in it stay.

    Returns
    -------
    Path
        That of the page.
    """
    folder = Path(folder)
    check_folder(folder)
    results = {case: _results(one) for case, one in assessment.cases.items()}
    shared = _shared_results(assessment)
    saved = shared | {
        "-".join([title, *case.words]): frame
        for case, found in results.items()
        for title, frame in found.items()
    }
    with writing_folder(folder, "pier") as draft:
        draft.about("pier", assessment.file.identity)
        if (folder / PAGE).is_file() and _SIGNATURE.encode() in (folder / PAGE).read_bytes():
            draft.succeeds("pier", [PAGE, *(f"pier-{title}.csv" for title in ("inputs", *_TABLES))])
        (draft.folder / PAGE).write_text(_html(assessment, results, shared), encoding="utf-8")
        for title, frame in saved.items():
            # Without a byte-order mark, Excel garbles their Greek and Japanese.
            write_table(draft.folder / f"pier-{title}.csv", frame, "utf-8-sig")
    return folder / PAGE


def console_summary(assessment: Assessment, verbose: bool = False) -> list[str]:
    """The page's first screen, less its doubts, as lines of text. `verbose` adds the findings."""
    lines = [joined(pair) for pair in verdict.headline(assessment, brief=not verbose)]
    lines += _overview_lines(comparisons.overview(assessment))
    if verbose:
        return [*lines, *summary(assessment), translate(NOTICE)]
    lines += verdict.meanings(assessment)
    if retrofit := verdict.retrofit_verdict(assessment):
        lines += [retrofit.verdict, *retrofit.reasons]
    lines += verdict.expected_losses(assessment)
    return [*lines, *verdict.retrofit_harms(assessment)]


def _overview_lines(overview: comparisons.Overview) -> list[str]:
    """Columns in line, each model's name over its own."""
    rows = [["", *overview.spans * len(overview.models)]]
    for row in overview.rows:
        rows.append([row.name, *(f"{chance} {band}".strip() for chance, band in row.cells)])
    widths = [max(map(_width, column)) + 2 for column in zip(*rows, strict=True)]
    top, count = " " * widths[0], len(overview.spans)
    for number, model in enumerate(overview.models):
        first = 1 + number * count
        lacking = _width(model) + 2 - sum(widths[first : first + count])
        widths[first + count - 1] += max(lacking, 0)
        top += _padded(model, sum(widths[first : first + count]))
    lines = [top, *("".join(map(_padded, row, widths)) for row in rows)]
    return [line.rstrip() for line in lines]


def _width(text: str) -> int:
    """A Japanese character takes two columns of a terminal."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _results(assessment: Assessment) -> Results:
    wanted = {"risk": assessment.file.hazard, "cost": assessment.file.costs}
    results = {name: make(assessment) for name, make in _TABLES.items() if wanted.get(name, True)}
    if not comparisons.alternative_problem(assessment):
        results["capacity-models"] = comparisons.capacity_models(assessment)
    if assessment.pier.upper:
        results["height"] = comparisons.up_the_height(assessment)
    return results


def _shared_results(assessment: Assessment) -> Results:
    results = {"inputs": tables.inputs(assessment)}
    if len(assessment.cases) > 1:
        results["comparison"] = comparisons.comparison(assessment)
    if assessment.file.jacket and assessment.file.costs:
        results["retrofit"] = comparisons.retrofit(assessment)
    return results


def _html(assessment: Assessment, results: dict[Case, Results], shared: Results) -> str:
    file = assessment.file
    shown = shared | {
        "records": results[assessment.case]["records"],
        "formulas": tables.formulas(),
        "models": comparisons.models(file),
    }
    if "retrofit" in shown:
        shown["retrofit"] = shown["retrofit"].dropna(thresh=2)  # A row that has only its name.
    governing = comparisons.governing_cases(assessment)
    return render_page(
        "pier/report.html",
        file=file,
        name=file.name if "name" in file.model_fields_set else tr("Pier"),
        headline=verdict.headline(assessment),
        passes=[not tables.failed_checks(one) for one in governing],
        elevation=_picture(figures.elevation(assessment)),
        overview=comparisons.overview(assessment),
        notes=[*verdict.meanings(assessment), *verdict.on_the_bands(assessment)],
        retrofit=verdict.retrofit_verdict(assessment),
        losses=verdict.expected_losses(assessment),
        changes=verdict.chief_retrofit_changes(assessment),
        fragility=_picture(figures.both_models(assessment)),
        hazard=[*verdict.hazard_taken(assessment), *verdict.basis(assessment)],
        doubts=doubts(assessment),
        notice=NOTICE,
        all_changes=verdict.retrofit_changes(assessment),
        tables={name: _page_table(table) for name, table in shown.items()},
        cases=[_case_page(one, results[case]) for case, one in assessment.cases.items()],
        model=comparisons.model_name(assessment),
        checks_name=terms.checks_name(file),
        trials=assessment.draws.record.size,
        confidence=CONFIDENCE,
        matched=assessment.matched,
        spectra=_picture(matched_waves.spectra(assessment)) if assessment.matched else None,
        standing=STANDING,
        version=version("seisrel"),
    )


def _case_page(assessment: Assessment, results: Results) -> CasePage:
    drawings = {
        "section": figures.section,
        "capacity": figures.capacity,
        "ductility": figures.demand_and_capacity,
        "fragility": figures.fragility,
    }
    if "height" in results:
        drawings["height"] = figures.up_the_height
    if "risk" in results:
        drawings["risk"] = figures.risk
    shown = {name: table for name, table in results.items() if name not in _NOT_IN_A_CASE}
    shown["damage-matrix"] = shown["damage-matrix"].round(1)
    section = assessment.pier.section
    return CasePage(
        name=translate(terms.case_name(assessment.file, assessment.case)),
        findings=verdict.case_findings(assessment),
        tables={name: _page_table(table) for name, table in shown.items()},
        pictures={name: _picture(draw(assessment)) for name, draw in drawings.items()},
        bar_ratio=float(section.steel_area / section.gross_area),
        tie_ratio=float(section.tie_ratio),
    )


def _page_table(table: pd.DataFrame) -> PageTable:
    fails = [[cell is tables.FAILS for cell in row] for row in table.itertuples(index=False)]
    return PageTable(table_cells(tables.for_reader(table)), fails)


def _picture(figure: Figure) -> Picture:
    source = f"data:image/png;base64,{base64.b64encode(_png(figure)).decode()}"
    return Picture(source, round(figure.get_figwidth() * _PIXELS_PER_INCH))


def _png(figure: Figure) -> bytes:
    """`savefig` would walk through the figure twice."""
    figure.set_dpi(_DPI)
    pixels, size = figure.canvas.print_to_buffer()  # type: ignore[attr-defined]
    buffer = io.BytesIO()
    Image.frombytes("RGBA", size, pixels).convert("RGB").save(buffer, "png", compress_level=3)
    return buffer.getvalue()

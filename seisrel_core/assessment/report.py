"""Save an assessment as one self-contained HTML page, and each of its tables as CSV."""

import base64
import io
import os
from html import escape
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from seisrel_core.assessment import (
    case_figures,
    case_tables,
    figures,
    matched_waves,
    model_tables,
    tables,
)
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.building import Case
from seisrel_core.assessment.cautions import cautions
from seisrel_core.assessment.verdict import hazard_taken, headline, where_it_fails
from seisrel_core.assessment.verdict import summary as summary
from seisrel_core.output.display import folded, table_html
from seisrel_core.output.files import check_folder, writing_folder
from seisrel_core.output.page import page
from seisrel_core.output.spreadsheet import write_table

PAGE = "pier-report.html"
NOTICE = (
    "This is a research tool based on the 1996 edition of the JRA specifications, with some "
    "formulas recalled rather than confirmed. It is not a design approval."
)
STANDING = (
    "The text of the specifications was not available. A recalled formula was written from "
    "memory and not confirmed in any source. The secondary sources mostly describe later editions."
)
Results = dict[str, pd.DataFrame]

_SIGNATURE = "Made by seisrel"
_DPI = 150
_CSS = """
li, h1 { overflow-wrap: anywhere; }
.verdict { border: 2px solid #1b1b1b; padding: 0 1rem; }
.verdict strong { display: block; font-size: 1.25em; }
@page { size: A4; margin: 16mm 16mm 18mm;
        @bottom-center { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
@media print {
  body { font-size: 9.5pt; line-height: 1.35; max-width: none; padding: 0; }
  h1 { margin-top: 0; }
  h2 { margin-top: 1.2rem; padding-top: 0.6rem; }
  h2, h3, summary, p:has(+ table), p:has(+ figure) { break-after: avoid; }
  figure, tr, li, .verdict, table:not(:has(tr:nth-child(21))) { break-inside: avoid; }
  img { max-height: 70mm; object-fit: contain; object-position: left; }
  table { display: table; font-size: 8pt; margin: 0.6rem 0; }
  th, td { padding: 0.1rem 0.4rem; }
  figcaption, .quiet { font-size: 8.5pt; }
  a, summary { color: inherit; text-decoration: none; }
  summary { font-weight: bold; list-style: none; }
  details::details-content { content-visibility: visible; display: contents; }
  .inputs { columns: 2; }
  .inputs td { overflow-wrap: anywhere; }
  .screen-only, .notice a { display: none; }
}
"""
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


def save_report(assessment: Assessment, folder: str | os.PathLike[str]) -> Path:
    """Write pier-report.html and pier-*.csv, and return the page's path.

    An earlier report of the same pier file is replaced once the new one is complete. That of
    another pier is kept, in a subfolder.
    """
    folder = Path(folder)
    check_folder(folder)
    results = {case: _results(one) for case, one in assessment.cases.items()}
    shared = _shared_results(assessment)
    saved = shared | {
        "-".join([title, *case.words]): table
        for case, found in results.items()
        for title, table in found.items()
    }
    with writing_folder(folder, "pier") as draft:
        draft.about("pier", assessment.file.identity)
        if (folder / PAGE).is_file() and _SIGNATURE.encode() in (folder / PAGE).read_bytes():
            draft.succeeds("pier", [PAGE, *(f"pier-{title}.csv" for title in ("inputs", *_TABLES))])
        (draft.folder / PAGE).write_text(_html(assessment, results, shared), encoding="utf-8")
        for title, table in saved.items():
            # Without a byte-order mark, Excel garbles their Greek and Japanese.
            write_table(draft.folder / f"pier-{title}.csv", table, "utf-8-sig")
    return folder / PAGE


def _results(assessment: Assessment) -> Results:
    wanted = {"risk": assessment.file.hazard, "cost": assessment.file.costs}
    results = {name: make(assessment) for name, make in _TABLES.items() if wanted.get(name, True)}
    if not model_tables.alternative_problem(assessment):
        results["capacity-models"] = model_tables.capacity_models(assessment)
    if assessment.pier.upper:
        results["height"] = case_tables.up_the_height(assessment)
    return results


def _shared_results(assessment: Assessment) -> Results:
    results = {"inputs": tables.inputs(assessment)}
    if len(assessment.cases) > 1:
        results["comparison"] = case_tables.comparison(assessment)
    if assessment.file.jacket and assessment.file.costs:
        results["retrofit"] = case_tables.retrofit(assessment)
    return results


def _html(assessment: Assessment, results: dict[Case, Results], shared: Results) -> str:
    file, cases, said = assessment.file, assessment.cases, cautions(assessment, both_models=True)
    verdicts = (
        f"<p><strong>{escape(verdict)}</strong> {escape(reason)}</p>"
        for verdict, reason in headline(assessment)
    )
    body = [
        f"<h1>{escape(file.name)}</h1>",
        f'<div class="verdict">{"".join(verdicts)}</div>',
        _bullets(summary(assessment)),
        f'<p class="notice">{NOTICE} <a href="#formulas">Which formulas?</a></p>',
        f"<h3>Read with care</h3>{_bullets(said)}" if said else "",
    ]
    if len(cases) == 1:
        found = results[assessment.case]
        body += [*_capacity(assessment, found, "h2"), *_probabilities(assessment, found, "h2")]
    else:
        body += _side_by_side(assessment, shared)
        for case, one in cases.items():
            rest = "\n".join(_probabilities(one, results[case], "h3"))
            body += [
                f"<h2>{case_tables.case_name(file, case)}</h2>",
                *_capacity(one, results[case], "h3"),
                folded("Exceedance, fragility, damage and risk", rest),
            ]
    if assessment.matched:
        body += _matching(assessment)
    records = folded("Records", table_html(results[assessment.case]["records"]))
    body += [
        '<h2 id="formulas">What the formulas rest on</h2>',
        f"<p>{STANDING}</p>",
        table_html(tables.formulas()),
        "<p>A check against another program shows that a model is solved correctly. Only an "
        "experiment shows that piers behave so.</p>",
        table_html(case_tables.models(file).reset_index(drop=True)),
        "<h2>Inputs</h2>",
        folded("Pier, with defaults", f'<div class="inputs">{table_html(shared["inputs"])}</div>'),
        f'<div class="screen-only">{records}</div>',
        "<p>pier-records.csv lists the records and their scale factors.</p>",
        f'<p class="quiet">{_SIGNATURE} {version("seisrel")}.</p>',
    ]
    return page(file.name, "\n".join(body), _CSS)


def _matching(assessment: Assessment) -> list[str]:
    found = matched_waves.matched(assessment)
    caption = (
        f"The matched waves against the code's Type {assessment.file.analysis.motion_type} "
        f"spectrum. The largest misfit is {found.misfit:.1%}; pier-records.csv gives each wave's."
    )
    return ["<h2>Matched waves</h2>", _figure(matched_waves.spectra(assessment), caption)]


def _side_by_side(assessment: Assessment, shared: Results) -> list[str]:
    body = [
        "<h2>Side by side</h2>",
        f"<p>For Type {assessment.file.analysis.motion_type} motion. All cases share their records "
        "and random draws. Failure is passing the ultimate displacement or the shear capacity.</p>",
        table_html(shared["comparison"]),
        _figure(case_figures.comparison(assessment), f"Curves have {CONFIDENCE:.0%} bands."),
    ]
    if "retrofit" in shared:
        body += [
            "<h3>Does the retrofit pay?</h3>",
            "<p>Present values for the whole pier, with the retrofit paid for today. Only the "
            "losses in [costs] count.</p>",
            table_html(shared["retrofit"].dropna()),
        ]
    return body


def _capacity(assessment: Assessment, results: Results, h: str) -> list[str]:
    """`h` is the tag of the headings."""
    section = assessment.pier.section
    bars = float(section.steel_area / section.gross_area)
    drawn = (
        "To scale, with the steel that counts. At the base:" if "height" in results else "To scale."
    )
    body = [
        f"<{h}>Section and JRA 1996 capacity</{h}>",
        _figure(
            figures.section(assessment),
            f"{drawn} Bars: {bars:.2%} of the area. Ties: ρs = {section.tie_ratio:.2%}.",
        ),
        _figure(
            figures.capacity(assessment),
            "Moment-curvature and load-displacement at nominal values. Dots are ultimate states. "
            "Type I is a plate-boundary motion of many cycles; Type II is a near inland one. "
            "Type II loses its cover concrete, so it can end before Type I.",
        ),
        table_html(results["capacities"]),
    ]
    if "height" in results:
        body += [
            f"<{h}>Up the height</{h}>",
            f"<p>{escape(where_it_fails(assessment))}</p>",
            _figure(
                case_figures.up_the_height(assessment),
                f"Demand and capacity for Type {assessment.file.analysis.motion_type} motion, at "
                "nominal values. Bars count only where they are fully anchored.",
            ),
            table_html(results["height"]),
        ]
    return [
        *body,
        f"<{h}>{tables.checks_name(assessment.file)}</{h}>",
        "<p>At nominal values. A pier may count on ductility only if it fails in flexure, with "
        "Pu ≤ Ps. μR is the ductility demand by the equal-energy rule.</p>",
        table_html(results["checks"]),
    ]


def _probabilities(assessment: Assessment, results: Results, h: str) -> list[str]:
    file = assessment.file
    hysteresis = {"takeda": "Takeda-type", "bilinear": "bilinear"}[file.analysis.hysteresis]
    motions = (
        "The records are matched to the code's spectrum."
        if assessment.matched
        else "The records are scaled to khc at the pier's period."
    )
    body = [
        f"<{h}>Exceedance in the design motion</{h}>",
        f"<p>Each of {assessment.draws[0].size:,} trials draws a pier and one of "
        f"{len(assessment.records)} record components, with the "
        f"{model_tables.model_name(assessment)} and {hysteresis} hysteresis. {motions} The band "
        "resamples whole recordings; it leaves out doubt about the models themselves.</p>",
        table_html(results["exceedance"]),
        _figure(
            figures.demand_and_capacity(assessment),
            "Displacement demand and capacity. The last bar of demand holds any larger or "
            "unstable ones.",
        ),
        *_both_models(results, h),
        f"<{h}>Fragility</{h}>",
        _figure(
            figures.fragility(assessment),
            f"Fragility curves with {CONFIDENCE:.0%} bands. Sa is at 5% damping, and at the pier's "
            "period unless another is named. PGA and PGV are the peak ground acceleration and "
            "velocity.",
        ),
        "<p>Lognormal fits, for the curves that rise smoothly to 99% or more:</p>",
        table_html(results["fragility-fits"]),
        f"<{h}>Damage matrix</{h}>",
        "<p>The chance that each state is the worst one reached.</p>",
        table_html(results["damage-matrix"].round(1)),
    ]
    if file.hazard:
        caption = "The hazard of the pier file, and the chance of passing each limit at least once."
        body += [
            f"<{h}>Lifetime risk</{h}>",
            *(f"<p>{escape(sentence)}</p>" for sentence in hazard_taken(assessment)),
            _figure(figures.risk(assessment), caption),
            table_html(results["risk"]),
        ]
    if file.costs:
        rate = f"<p>Present values at a discount rate of {100 * file.costs.discount_rate:g}%.</p>"
        body += [f"<{h}>Expected cost</{h}>", rate, table_html(results["cost"])]
    return body


def _both_models(results: Results, h: str) -> list[str]:
    if "capacity-models" not in results:
        return []
    return [
        f"<{h}>The code's capacity and the best estimate</{h}>",
        "<p>The code's formulas are meant to be safe. The best estimate is fitted to tests of "
        "small columns, with their scatter, and ends where a fifth of the strength is lost. Both "
        "meet the same records and materials. All other results follow the first column.</p>",
        table_html(results["capacity-models"]),
    ]


def _bullets(sentences: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def _figure(figure: Figure, caption: str) -> str:
    picture = base64.b64encode(_png(figure)).decode()
    return (
        f'<figure><img src="data:image/png;base64,{picture}" alt="{escape(caption)}" '
        f'width="{figure.get_figwidth() * 120:.0f}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def _png(figure: Figure) -> bytes:
    """`savefig` would walk through the figure twice."""
    figure.set_dpi(_DPI)
    pixels, size = figure.canvas.print_to_buffer()  # type: ignore[attr-defined]
    buffer = io.BytesIO()
    Image.frombytes("RGBA", size, pixels).convert("RGB").save(buffer, "png", compress_level=3)
    return buffer.getvalue()

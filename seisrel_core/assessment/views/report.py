"""Save an assessment as one self-contained HTML page, and each of its tables as CSV."""

import os
from html import escape
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.views import (
    case_figures,
    case_tables,
    figures,
    matched_waves,
    model_tables,
    tables,
)
from seisrel_core.assessment.views.cautions import cautions, told
from seisrel_core.assessment.views.report_parts import (
    CSS,
    bullets,
    heading,
    paragraph,
    picture,
    sheets,
    table,
)
from seisrel_core.assessment.views.verdict import hazard_taken, headline, where_it_fails
from seisrel_core.assessment.views.verdict import summary as summary
from seisrel_core.output.display import folded
from seisrel_core.output.language import joined, retold, tr
from seisrel_core.output.page import page
from seisrel_core.output.saving.files import check_folder, writing_folder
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

    The page is in the language of `output.language.speaking`; the tables are always English.
    An earlier report of the same pier file is replaced once the new one is complete. That of
    another pier is kept, in a subfolder.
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


def console_summary(assessment: Assessment) -> list[str]:
    """The top of the page, as lines of plain text."""
    return [*map(joined, headline(assessment)), *summary(assessment), retold(NOTICE)]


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
    name = file.name if "name" in file.model_fields_set else retold(file.name)
    verdicts = (
        f"<p><strong>{escape(verdict)}</strong> {escape(reason)}</p>"
        for verdict, reason in headline(assessment)
    )
    body = [
        f"<h1>{escape(name)}</h1>",
        f'<div class="verdict">{"".join(verdicts)}</div>',
        bullets(summary(assessment)),
        f'<p class="notice">{retold(NOTICE)} <a href="#formulas">{tr("Which formulas?")}</a></p>',
        heading(3, tr("Read with care")) + bullets(map(told, said)) if said else "",
    ]
    if len(cases) == 1:
        found = results[assessment.case]
        body += [*_capacity(assessment, found, 2), *_probabilities(assessment, found, 2)]
    else:
        body += _side_by_side(assessment, shared)
        for number, (case, one) in enumerate(cases.items(), 1):
            rest = "\n".join(_probabilities(one, results[case], 3))
            parts = [
                *_capacity(one, results[case], 3),
                folded(tr("Exceedance, fragility, damage and risk"), rest),
            ]
            body.append(sheets(number, retold(case_tables.case_name(file, case)), parts))
    if assessment.matched:
        body += _matching(assessment)
    body += _appendix(assessment, shared["inputs"], results[assessment.case]["records"])
    return page(name, "\n".join(body), CSS)


def _appendix(assessment: Assessment, inputs: pd.DataFrame, records: pd.DataFrame) -> list[str]:
    on_checks = tr(
        "A check against another program shows that a model is solved correctly. Only an "
        "experiment shows that piers behave so."
    )
    return [
        f'<h2 id="formulas">{tr("What the formulas rest on")}</h2>',
        paragraph(retold(STANDING)),
        table("formulas", tables.formulas()),
        paragraph(on_checks),
        table("models", case_tables.models(assessment.file).reset_index(drop=True)),
        heading(2, tr("Inputs")),
        folded(tr("Pier, with defaults"), f'<div class="inputs">{table("inputs", inputs)}</div>'),
        f'<div class="screen-only">{folded(tr("Records"), table("records", records))}</div>',
        paragraph(tr("pier-records.csv lists the records and their scale factors.")),
        f'<p class="quiet">{tr("Made by seisrel {version}.", version=version("seisrel"))}</p>',
    ]


def _matching(assessment: Assessment) -> list[str]:
    caption = tr(
        "The matched waves against the code's Type {motion} spectrum. The largest misfit is "
        "{misfit:.1%}; pier-records.csv gives each wave's.",
        motion=assessment.file.analysis.motion_type,
        misfit=matched_waves.matched(assessment).misfit,
    )
    return [heading(2, tr("Matched waves")), picture(matched_waves.spectra(assessment), caption)]


def _side_by_side(assessment: Assessment, shared: Results) -> list[str]:
    basis = tr(
        "For Type {motion} motion. All cases share their records and random draws. Failure is "
        "passing the ultimate displacement or the shear capacity.",
        motion=assessment.file.analysis.motion_type,
    )
    caption = tr("Curves have {confidence:.0%} bands.", confidence=CONFIDENCE)
    body = [
        heading(2, tr("Side by side")),
        paragraph(basis),
        table("comparison", shared["comparison"]),
        picture(case_figures.comparison(assessment), caption),
    ]
    if "retrofit" in shared:
        basis = tr(
            "Present values for the whole pier, with the retrofit paid for today. Only the "
            "losses in [costs] count."
        )
        body += [
            heading(3, tr("Does the retrofit pay?")),
            paragraph(basis),
            table("retrofit", shared["retrofit"].dropna()),
        ]
    return body


def _capacity(assessment: Assessment, results: Results, level: int) -> list[str]:
    """`level` is that of the headings."""
    section = assessment.pier.section
    drawn = (
        tr("To scale, with the steel that counts. At the base:")
        if "height" in results
        else tr("To scale.")
    )
    steel = tr(
        "Bars: {bars:.2%} of the area. Ties: ρs = {ties:.2%}.",
        bars=float(section.steel_area / section.gross_area),
        ties=section.tie_ratio,
    )
    curves = tr(
        "Moment-curvature and load-displacement at nominal values. Dots are ultimate states. "
        "Type I is a plate-boundary motion of many cycles; Type II is a near inland one. "
        "Type II loses its cover concrete, so it can end before Type I."
    )
    body = [
        heading(level, tr("Section and JRA 1996 capacity")),
        picture(figures.section(assessment), joined([drawn, steel])),
        picture(figures.capacity(assessment), curves),
        table("capacities", results["capacities"]),
    ]
    if "height" in results:
        caption = tr(
            "Demand and capacity for Type {motion} motion, at nominal values. Bars count only "
            "where they are fully anchored.",
            motion=assessment.file.analysis.motion_type,
        )
        body += [
            heading(level, tr("Up the height")),
            paragraph(where_it_fails(assessment)),
            picture(case_figures.up_the_height(assessment), caption),
            table("height", results["height"]),
        ]
    rules = tr(
        "At nominal values. A pier may count on ductility only if it fails in flexure, with "
        "Pu ≤ Ps. μR is the ductility demand by the equal-energy rule."
    )
    return [
        *body,
        heading(level, retold(tables.checks_name(assessment.file))),
        paragraph(rules),
        table("checks", results["checks"]),
    ]


def _probabilities(assessment: Assessment, results: Results, level: int) -> list[str]:
    ductilities = tr(
        "Displacement demand and capacity. The last bar of demand holds any larger or "
        "unstable ones."
    )
    curves = tr(
        "Fragility curves with {confidence:.0%} bands. Sa is at 5% damping, and at the pier's "
        "period unless another is named. PGA and PGV are the peak ground acceleration and "
        "velocity.",
        confidence=CONFIDENCE,
    )
    return [
        heading(level, tr("Exceedance in the design motion")),
        paragraph(_trials(assessment)),
        table("exceedance", results["exceedance"]),
        picture(figures.demand_and_capacity(assessment), ductilities),
        *_both_models(results, level),
        heading(level, tr("Fragility")),
        picture(figures.fragility(assessment), curves),
        paragraph(tr("Lognormal fits, for the curves that rise smoothly to 99% or more:")),
        table("fragility-fits", results["fragility-fits"]),
        heading(level, tr("Damage matrix")),
        paragraph(tr("The chance that each state is the worst one reached.")),
        table("damage-matrix", results["damage-matrix"].round(1)),
        *_lifetime(assessment, results, level),
    ]


def _trials(assessment: Assessment) -> str:
    is_takeda = assessment.file.analysis.hysteresis == "takeda"
    return tr(
        "Each of {trials:,} trials draws a pier and one of {components} record components, with "
        "the {model} and {hysteresis} hysteresis. {motions} The band resamples whole recordings; "
        "it leaves out doubt about the models themselves.",
        trials=assessment.draws[0].size,
        components=len(assessment.records),
        model=retold(model_tables.model_name(assessment)),
        hysteresis=tr("Takeda-type") if is_takeda else tr("bilinear"),
        motions=tr("The records are matched to the code's spectrum.")
        if assessment.matched
        else tr("The records are scaled to khc at the pier's period."),
    )


def _lifetime(assessment: Assessment, results: Results, level: int) -> list[str]:
    file, body = assessment.file, []
    if file.hazard:
        caption = tr(
            "The hazard of the pier file, and the chance of passing each limit at least once."
        )
        body += [
            heading(level, tr("Lifetime risk")),
            *map(paragraph, hazard_taken(assessment)),
            picture(figures.risk(assessment), caption),
            table("risk", results["risk"]),
        ]
    if file.costs:
        rate = 100 * file.costs.discount_rate
        body += [
            heading(level, tr("Expected cost")),
            paragraph(tr("Present values at a discount rate of {rate:g}%.", rate=rate)),
            table("cost", results["cost"]),
        ]
    return body


def _both_models(results: Results, level: int) -> list[str]:
    if "capacity-models" not in results:
        return []
    difference = tr(
        "The code's formulas are meant to be safe. The best estimate is fitted to tests of "
        "small columns, with their scatter, and ends where a fifth of the strength is lost. Both "
        "meet the same records and materials. All other results follow the first column."
    )
    return [
        heading(level, tr("The code's capacity and the best estimate")),
        paragraph(difference),
        table("capacity-models", results["capacity-models"]),
    ]

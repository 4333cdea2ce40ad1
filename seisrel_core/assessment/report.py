"""Save an assessment as one self-contained HTML page, and each of its tables as CSV."""

import base64
import os
from html import escape
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from seisrel_core.assessment import figures, tables
from seisrel_core.assessment.assessment import CONFIDENCE, Assessment
from seisrel_core.assessment.cautions import cautions
from seisrel_core.output.display import rounded, table_html
from seisrel_core.output.files import check_folder, writing_folder
from seisrel_core.output.page import page
from seisrel_core.output.spreadsheet import write_table
from seisrel_core.output.style import png_bytes
from seisrel_core.units import GAL

PAGE = "pier-report.html"
NOTICE = (
    "This is a research tool based on the 1996 edition of the JRA specifications, with some "
    "formulas recalled rather than confirmed. It is not a design approval."
)
STANDING = (
    "The text of the specifications was not available. A recalled formula was written from "
    "memory and not confirmed in any source. The secondary sources mostly describe later editions."
)
_SIGNATURE = "Made by seisrel"
_DPI = 150
_TABLES = {
    "inputs": tables.inputs,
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
    wanted = {"risk": assessment.file.hazard, "cost": assessment.file.costs}
    results = {name: make(assessment) for name, make in _TABLES.items() if wanted.get(name, True)}
    with writing_folder(folder, "pier") as draft:
        draft.about("pier", assessment.file.identity)
        if (folder / PAGE).is_file() and _SIGNATURE.encode() in (folder / PAGE).read_bytes():
            draft.succeeds("pier", [PAGE, *(f"pier-{title}.csv" for title in _TABLES)])
        (draft.folder / PAGE).write_text(_html(assessment, results), encoding="utf-8")
        for title, table in results.items():
            # Without a byte-order mark, Excel garbles their Greek and Japanese.
            write_table(draft.folder / f"pier-{title}.csv", table, "utf-8-sig")
    return folder / PAGE


def summary(assessment: Assessment) -> list[str]:
    """The main findings, as plain sentences."""
    checks, file = tables.code_checks(assessment), assessment.file
    failed = checks[checks["result"] == "FAILS"]
    names = ", ".join(f"{row[1].split(',')[0]} (Type {row[0]})" for row in failed.to_numpy())
    modes = "; ".join(f"Type {motion}: {c.failure_mode}" for motion, c in assessment.checks.items())
    said = [
        f"Failure mode, {modes}.",
        f"JRA 1996 checks that fail: {names}." if names else "The JRA 1996 checks all pass.",
        "Probability of failure (the ultimate displacement or the shear capacity is passed) in "
        f"the Type {file.analysis.motion_type} design motion "
        f"(Sa = {assessment.design_intensity / GAL:.0f} gal at {assessment.check.period:.2f} s): "
        f"{_failure(tables.exceedance(assessment))}.",
    ]
    if file.hazard:
        chance = _failure(tables.lifetime_risk(assessment))
        said.append(f"Probability of failure in {file.hazard.life_years:g} years: {chance}.")
    if file.costs:
        total = rounded(float(tables.expected_cost(assessment).iloc[-1, -1]))
        said.append(f"Expected cost of damage over that life: {total} {file.costs.unit}.")
    return said


def _failure(table: pd.DataFrame) -> str:
    chance, lower, upper = table.set_index("limit").loc["failure"].iloc[-3:]
    # A band of no width says only that the records agree, not that the answer is certain.
    if lower is None or f"{lower:.2g}" == f"{upper:.2g}":
        return f"{chance:.3g}%"
    band = f" ({CONFIDENCE:.0%} band {lower:.3g} to {upper:.3g}%)"
    return f"{chance:.3g}%{band}"


def _html(assessment: Assessment, results: dict[str, pd.DataFrame]) -> str:
    file, section = assessment.file, assessment.pier.section
    table = {name: table_html(result) for name, result in results.items()}
    said = cautions(assessment)
    bars = float(section.steel_area / section.gross_area)
    body = [
        f"<h1>{escape(file.name)}</h1>",
        f'<p class="notice">{NOTICE} <a href="#formulas">Which formulas?</a></p>',
        _bullets(summary(assessment)),
        f"<h3>Read with care</h3>{_bullets(said)}" if said else "",
        "<h2>Section and capacity</h2>",
        _figure(
            figures.section(assessment),
            f"To scale. Bars: {bars:.2%} of the area. Ties: ρs = {section.tie_ratio:.2%}.",
        ),
        _figure(
            figures.capacity(assessment),
            "Moment-curvature and load-displacement at nominal values. Dots are ultimate states. "
            "Type I is a plate-boundary motion of many cycles; Type II is a near inland one. "
            "Type II loses its cover concrete, so it can end before Type I.",
        ),
        table["capacities"],
        "<h2>JRA 1996 checks</h2>",
        "<p>At nominal values. A pier may count on ductility only if it fails in flexure, with "
        "Pu ≤ Ps. μR is the ductility demand by the equal-energy rule.</p>",
        table["checks"],
        "<h2>Exceedance in the design motion</h2>",
        f"<p>Each of {assessment.trials.drawn.size:,} trials draws a pier and one of "
        f"{len(assessment.records)} record components, scaled to khc at the pier's period, with "
        f"{file.analysis.hysteresis.replace('takeda', 'Takeda-type')} hysteresis. The band "
        "resamples whole recordings; it leaves out errors of the model.</p>",
        table["exceedance"],
        _figure(figures.demand_and_capacity(assessment), "Flexural demand and capacity."),
        "<h2>Fragility</h2>",
        _figure(
            figures.fragility(assessment),
            f"Fragility curves with {CONFIDENCE:.0%} bands. Sa is at the pier's period and 5% "
            "damping; PGA is the peak ground acceleration.",
        ),
        "<p>Lognormal fits, for the curves that rise smoothly to 99% or more:</p>",
        table["fragility-fits"],
        "<h2>Damage matrix</h2>",
        "<p>The chance that each state is the worst one reached.</p>",
        table_html(results["damage-matrix"].round(1)),
    ]
    if file.hazard:
        caption = "The hazard of the pier file, and the chance of passing each limit at least once."
        body += [
            "<h2>Lifetime risk</h2>",
            _figure(figures.risk(assessment), caption),
            table["risk"],
        ]
    if file.costs:
        rate = f"<p>Present values at a discount rate of {100 * file.costs.discount_rate:g}%.</p>"
        body += ["<h2>Expected cost</h2>", rate, table["cost"]]
    body += [
        '<h2 id="formulas">What the formulas rest on</h2>',
        f"<p>{STANDING}</p>",
        table_html(tables.formulas()),
        "<h2>Inputs</h2>",
        f"<details><summary>Pier, with defaults</summary>{table['inputs']}</details>",
        f"<details><summary>Records</summary>{table['records']}</details>",
        f'<p class="quiet">{_SIGNATURE} {version("seisrel")}.</p>',
    ]
    return page(file.name, "\n".join(body), "li, h1 { overflow-wrap: anywhere; }")


def _bullets(sentences: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def _figure(figure: Figure, caption: str) -> str:
    picture = base64.b64encode(png_bytes(figure, _DPI)).decode()
    return (
        f'<figure><img src="data:image/png;base64,{picture}" alt="{escape(caption)}" '
        f'width="{figure.get_figwidth() * 120:.0f}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )

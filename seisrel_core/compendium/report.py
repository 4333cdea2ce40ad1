"""`index.html`: the findings, a gallery of every figure, and the counts, on one offline page."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel_core.compendium.findings import count_verdicts
from seisrel_core.compendium.study_views import findings_list
from seisrel_core.compendium.summary import findings_headline, headline, result_counts
from seisrel_core.output.display import folded, table_html
from seisrel_core.output.japanese_font import with_quoted_glyphs
from seisrel_core.output.page import page

_CSS = """
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(8.5rem, 1fr));
           gap: 0.5rem; }
.gallery a { border: 1px solid #ddd; padding: 0.25rem; font-size: 0.75rem; text-decoration: none; }
.gallery img { display: block; width: 100%; height: 6rem; object-fit: contain; }
"""
_STAND_INS = """<p class="quiet">The papers' images were not available, so each figure is redrawn
from its caption and text. Unless you gave your own, FEMA P695 records stand in for the papers'
Japanese ones.</p>"""
_SCORECARD = """<p>Each printed number is a row of the <a href="scorecard.csv">scorecard</a>
(<a href="scorecard.xlsx">xlsx</a>). Only <b>results</b> are counted: outcomes of a paper's
analysis, each once. Inputs, arithmetic and repeats are not.
A result <b>agrees</b> within a tolerance that
follows from rounding, sampling error or a missing input. It is <b>fitted</b> if a value, correction
or reading was chosen with it in view. <a href="run.json">run.json</a> has the versions, seeds,
parameters and input hashes.</p>"""


def write_report(
    folder: Path,
    scorecard: pd.DataFrame,
    manifests: Mapping[str, Any],
    findings: pd.DataFrame | None = None,
) -> None:
    """`scorecard` and `findings` hold text, as read from their files."""
    numbers = {name: pd.to_numeric(scorecard[name]) for name in ("published", "computed")}
    scores = scorecard.assign(**numbers)
    findings = pd.DataFrame(columns=["paper", "verdict"]) if findings is None else findings
    own = {paper: findings[findings["paper"] == paper] for paper in manifests}
    answers = (
        f'<a href="#{paper}">{escape(_short(paper, manifest))}</a>: '
        f"{escape(manifest['paper']['title'])}. <b>{count_verdicts(own[paper]['verdict'])}</b>"
        for paper, manifest in manifests.items()
    )
    sections = (
        _paper_section(paper, manifest, own[paper], scores[scores["paper"] == paper])
        for paper, manifest in manifests.items()
    )
    counts = result_counts(scores).rename(lambda paper: _short(paper, manifests[paper]))
    body = f"""<h1>What holds in papers on the seismic reliability of bridges</h1>
<p><b>{findings_headline(findings)}</b> <a href="findings.csv">findings.csv</a></p>
{_bullets(answers)}
<h2 id="gallery">Gallery</h2>
{"".join(_gallery(paper, manifest) for paper, manifest in manifests.items())}
{_STAND_INS}
{"".join(sections)}
<h2 id="scorecard">The printed numbers</h2>
<p><b>{headline(scores)}</b></p>
{table_html(counts)}
{_SCORECARD}"""
    whole = page("seisrel results", with_quoted_glyphs(body), _CSS)
    (folder / "index.html").write_text(whole, encoding="utf-8")


def _short(paper: str, manifest: Mapping[str, Any]) -> str:
    return str(manifest["paper"].get("short", paper))


def _bullets(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{item}</li>" for item in items) + "</ul>"


def _gallery(paper: str, manifest: Mapping[str, Any]) -> str:
    tiles = (
        f'<a href="{paper}/{item}.png" title="{escape(caption.replace("**", ""))}">'
        f'<img src="{paper}/{item}.png" alt="{escape(caption.replace("**", ""))}">{_name(item)}</a>'
        for item, caption in manifest["captions"].items()
        if item.startswith("figure-")
    )
    title = f'<a href="{paper}/{paper}.html">{escape(_short(paper, manifest))}</a>'
    return f'<h3>{title}</h3><div class="gallery">{"".join(tiles)}</div>'


def _paper_section(
    paper: str, manifest: Mapping[str, Any], findings: pd.DataFrame, scores: pd.DataFrame
) -> str:
    about, captions = manifest["paper"], manifest["captions"]
    changes = ", ".join(f"{name} = {manifest['parameters'][name]}" for name in manifest["changed"])
    notices = [f"This run changed {escape(changes)}."] if changes else []
    if findings.empty:
        notices.append(f"These results have no findings. If they are old, run {paper} again.")
    shown = [item for item in (about["main_figure"], "figure-findings") if item in captions]
    figures = (
        f'<figure><img src="{paper}/{item}.png" alt="{_name(item)}" width="720">'
        f"<figcaption>{_name(item)}. {_caption(captions[item])}</figcaption></figure>"
        for item in shown
    )
    differing = scores[scores["status"] == "differs"].drop(columns=["paper", "status"])
    links = (_links(paper, item, caption, manifest["files"]) for item, caption in captions.items())
    return f"""<h2 id="{paper}">{escape(about["title"])}</h2>
<p class="quiet"><span lang="ja">{escape(about.get("title_ja", ""))}</span>
{escape(about["authors"])}</p>
<p><b>{escape(about["question"])}</b></p>
{"".join(f'<p class="notice">{notice}</p>' for notice in notices)}
<p><a href="{paper}/{paper}.html">Read the notebook</a> ·
<a href="{paper}/{paper}.ipynb">.ipynb</a> · <a href="{paper}/scorecard.csv">scorecard</a></p>
{"" if findings.empty else findings_list(findings.to_dict("records"))}
{"".join(figures)}
{folded(f"Every figure and table ({len(captions)})", _bullets(links))}
{folded(f"The rows that differ ({len(differing)})", table_html(differing, digits=4))}
"""


def _caption(markdown: str) -> str:
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(markdown))


def _name(item: str) -> str:
    kind, _, number = item.partition("-")
    if number[0].isdigit():
        return f"{kind.capitalize()} {number}"
    return f"Added {kind}: {escape(number.replace('-', ' '))}"


def _links(paper: str, item: str, caption: str, files: list[str]) -> str:
    kinds = (kind for kind in ("png", "pdf", "csv") if f"{item}.{kind}" in files)
    links = " ".join(f'<a href="{paper}/{item}.{kind}">{kind}</a>' for kind in kinds)
    return f"<b>{_name(item)}</b> {links}. {_caption(caption)}"

"""`index.html`: every paper's question, main figure and verdicts on one offline page."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrel_core.compendium.evidence import BASES, STATUSES
from seisrel_core.output.display import table_html
from seisrel_core.output.page import page
from seisrel_core.output.style import COLOURS, subplots

_BASIS_TITLES = {
    "paper": "Predicted from printed inputs",
    "assumed": "Predicted with assumed inputs",
    "fitted": "Fitted: not evidence",
}
_INTRODUCTION = """
<p>Each number and checkable claim that a paper prints is a row of the
<a href="scorecard.csv">scorecard</a>. A row <b>agrees</b> when the computed value is within a
tolerance that follows from rounding, sampling error or a missing input. One that <b>differs</b>
is a finding, with its explanation. One that is <b>not comparable</b> is only an input, or depends
on a parameter that was changed. <a href="run.json">run.json</a> has the versions, seeds,
parameters and input hashes.</p>
<p class="quiet">The papers' images were not available, so each figure is redrawn from its caption
and text. FEMA P695 records stand in for the Japanese records that the papers used.</p>
"""


def write_report(folder: Path, scorecard: pd.DataFrame, manifests: Mapping[str, Any]) -> None:
    """`scorecard` holds text, as read from its file."""
    scores = scorecard.assign(
        published=pd.to_numeric(scorecard["published"]),
        computed=pd.to_numeric(scorecard["computed"]),
    )
    agreement_figure(scores).savefig(folder / "agreement.png", dpi=150)
    contents = "".join(
        f'<li><a href="#{paper}">{escape(manifest["paper"]["title"])}</a></li>'
        for paper, manifest in manifests.items()
    )
    sections = (
        _paper_section(paper, manifest, scores[scores["paper"] == paper])
        for paper, manifest in manifests.items()
    )
    body = f"""<h1>seisrel: what holds in papers on the seismic reliability of bridges</h1>
<p><b>{headline(scores)}</b></p>
<ol>{contents}</ol>
{_INTRODUCTION}
{_counts(scores)}
<figure><img src="agreement.png" alt="Computed against published values">
<figcaption>Computed against published magnitudes, each in its paper's unit. Claims, zeros and
rows that are not comparable are left out.</figcaption></figure>
{"".join(sections)}"""
    (folder / "index.html").write_text(page("seisrel results", body), encoding="utf-8")


def headline(scores: pd.DataFrame) -> str:
    compared = scores[scores["status"] != "not-comparable"]
    fitted = compared["basis"] == "fitted"
    agrees = compared["status"] == "agrees"
    return (
        f"Of {(~fitted).sum():,} predicted values and claims, {(agrees & ~fitted).sum():,} agree "
        f"with the papers and {(~agrees & ~fitted).sum():,} differ. Another {fitted.sum():,} are "
        "fitted, and are not counted as evidence."
    )


def agreement_figure(scores: pd.DataFrame) -> Figure:
    is_claim = (scores["tolerance"] == "0") & scores["published"].isin([0, 1])
    numbers = scores[~is_claim & (scores["published"] * scores["computed"]).abs().gt(0)]
    figure, panels = subplots(2, 3, height=4.8, sharex="col", height_ratios=[3, 2])
    for (direct, relative), basis in zip(panels.T, BASES, strict=True):
        for status, marker, colour in zip(STATUSES, "ox", COLOURS, strict=False):
            rows = numbers[(numbers["basis"] == basis) & (numbers["status"] == status)]
            published, computed = rows["published"].abs(), rows["computed"].abs()
            look: dict[str, Any] = {"color": colour, "ms": 3, "alpha": 0.7}
            direct.plot(published, computed, marker, label=f"{status} ({len(rows)})", **look)
            relative.plot(published, np.clip(computed / published, 0.1, 10), marker, **look)
        if not any(len(line.get_xdata()) for line in direct.lines):
            direct.set(xlim=(0.1, 10), ylim=(0.1, 10))
        direct.set(xscale="log", yscale="log", title=_BASIS_TITLES[basis])
        direct.set(xlim=direct.get_xlim(), ylim=direct.get_ylim())
        direct.plot(direct.get_xlim(), direct.get_xlim(), color="0.5", linewidth=0.6, zorder=1)
        direct.legend(loc="upper left")
        relative.set(ylim=(0.08, 12), yscale="log", xlabel="Published")
        relative.set_yticks([0.1, 0.5, 1, 2, 10], ["≤ 0.1", "0.5", "1", "2", "≥ 10"])
    panels[0, 0].set_ylabel("Computed")
    panels[1, 0].set_ylabel("Computed / published")
    return figure


def _counts(scores: pd.DataFrame) -> str:
    counts = scores.groupby(["basis", "status"]).size()
    rows = [
        [title, *(int(counts.get((basis, status), 0)) for status in STATUSES)]
        for basis, title in _BASIS_TITLES.items()
    ]
    return table_html(pd.DataFrame(rows, columns=["basis", *STATUSES]))


def _bullets(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{item}</li>" for item in items) + "</ul>"


def _paper_section(paper: str, manifest: Mapping[str, Any], scores: pd.DataFrame) -> str:
    about, captions = manifest["paper"], manifest["captions"]
    main = about["main_figure"]
    changes = ", ".join(f"{name} = {manifest['parameters'][name]}" for name in manifest["changed"])
    notice = (
        f'<p class="notice">This run changed {escape(changes)}. The figures and counts are its '
        "own; the two lists describe the reference run.</p>"
    )
    differing = scores[scores["status"] == "differs"].drop(columns=["paper", "status"])
    return f"""<h2 id="{paper}">{escape(about["title"])}</h2>
<p class="quiet"><span lang="ja">{escape(about.get("title_ja", ""))}</span>
{escape(about["authors"])}</p>
<p><b>{escape(about["question"])}</b></p>
{notice if changes else ""}
<figure><img src="{paper}/{main}.png" alt="{_name(main)}" style="max-height: 34rem">
<figcaption>{_name(main)}. {_caption(captions[main])}</figcaption></figure>
<div class="columns">
<div><h3>What held</h3>{_bullets(map(escape, about["held"]))}</div>
<div><h3>What did not</h3>{_bullets(map(escape, about["did_not_hold"]))}</div>
</div>
{_counts(scores)}
<p><a href="{paper}/{paper}.html">Read the notebook</a> ·
<a href="{paper}/{paper}.ipynb">.ipynb</a> · <a href="{paper}/scorecard.csv">scorecard</a></p>
<details><summary>Every figure and table ({len(captions)})</summary>
{_bullets(_links(paper, name, caption, manifest["files"]) for name, caption in captions.items())}
</details>
<details><summary>The rows that differ ({len(differing)})</summary>
{table_html(differing, digits=4)}</details>
"""


def _caption(markdown: str) -> str:
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(markdown))


def _name(item: str) -> str:
    kind, _, number = item.partition("-")
    return f"{kind.capitalize()} {number}" if number[0].isdigit() else f"Added {kind}"


def _links(paper: str, item: str, caption: str, files: list[str]) -> str:
    kinds = (kind for kind in ("png", "pdf", "csv") if f"{item}.{kind}" in files)
    links = " ".join(f'<a href="{paper}/{item}.{kind}">{kind}</a>' for kind in kinds)
    return f"<b>{_name(item)}</b> {links}. {_caption(caption)}"

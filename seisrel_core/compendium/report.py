"""The report's four offline pages: the answers, the conclusions, the gallery and the counts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel_core.compendium import summary
from seisrel_core.compendium.findings import COLUMNS
from seisrel_core.compendium.study_views import findings_list
from seisrel_core.output import japanese_font
from seisrel_core.output.display import Cells, table_cells
from seisrel_core.output.html import render_page

PAGES = {
    "index.html": "Answers",
    "findings.html": "Conclusions",
    "gallery.html": "Gallery",
    "counts.html": "Counts",
}
# A full stop ends a sentence if a capital or a bracket follows, unlike those of "eq. 6" or "No. 4".
_SENTENCE_END = re.compile(r"(?<=\.)\s+(?=[A-Z(])")
_DIFFERENCE_COLUMNS = ["item", "quantity", "published", "computed", "basis", "cause", "note"]


def write_report(
    folder: Path,
    scorecard: pd.DataFrame,
    manifests: Mapping[str, Any],
    findings: pd.DataFrame | None = None,
) -> None:
    """`scorecard` and `findings` hold text, as read from their files."""
    numbers = {name: pd.to_numeric(scorecard[name]) for name in ("published", "computed")}
    scores = scorecard.assign(**numbers, cause=scorecard.get("cause", ""))
    findings = pd.DataFrame(columns=COLUMNS) if findings is None else findings
    papers = [
        _Paper(name, manifest, findings[findings["paper"] == name], scores[scores["paper"] == name])
        for name, manifest in manifests.items()
    ]
    counts = summary.outcome_counts(scores).rename({paper.name: paper.short for paper in papers})
    quoted = " ".join(f"{paper.about} {paper.findings} {paper.answer}" for paper in papers)
    fields = {
        "pages": PAGES,
        "papers": papers,
        "findings_headline": summary.findings_headline(findings),
        "findings_key": findings_list([]),
        "headline": summary.headline(scores),
        "counts": table_cells(counts),
        "quoted_glyphs": japanese_font.with_quoted_glyphs(quoted).removeprefix(quoted),
    }
    for name in PAGES:
        page = render_page(f"compendium/{name}", this_page=name, **fields)
        (folder / name).write_text(page, encoding="utf-8")


@dataclass(frozen=True)
class _Item:
    """A figure or a table. `files` holds its paths from the report, by extension."""

    item: str
    caption: str
    files: dict[str, str]
    in_audit: bool

    @property
    def name(self) -> str:
        kind, _, number = self.item.partition("-")
        return f"{kind.capitalize()} {number}" if number[0].isdigit() else "Beyond the paper"

    @property
    def summary(self) -> str:
        """The caption's first sentence."""
        return _SENTENCE_END.split(self.caption)[0]


class _Paper:
    """What the pages show of one paper. The manifest of an earlier version lacks some keys."""

    def __init__(
        self, name: str, manifest: Mapping[str, Any], findings: pd.DataFrame, scores: pd.DataFrame
    ) -> None:
        self.name, self.about = name, manifest["paper"]
        self.short = self.about.get("short", name)
        self.answer = manifest.get("answer")
        self.has_audit = "audit.html" in manifest["files"]
        self.changes = ", ".join(f"{p} = {manifest['parameters'][p]}" for p in manifest["changed"])
        self.findings = "" if findings.empty else findings_list(findings.to_dict("records"), False)

        items = {item: self._item(item, manifest) for item in manifest["captions"]}
        self.figures = [found for item, found in items.items() if item.startswith("figure-")]
        self.tables = [found for item, found in items.items() if item.startswith("table-")]
        self.main_figure = items.get(self.about["main_figure"])
        self.featured_tables = [
            (items[item].caption, Cells(**cells))
            for item, cells in manifest.get("featured", {}).items()
        ]
        differs = (scores["status"] == "differs") & scores["role"].isin(["result", ""])
        self.differences = table_cells(scores.loc[differs, _DIFFERENCE_COLUMNS], digits=4)

    def _item(self, item: str, manifest: Mapping[str, Any]) -> _Item:
        files = {
            kind: f"{self.name}/{item}.{kind}"
            for kind in ("png", "pdf", "csv")
            if f"{item}.{kind}" in manifest["files"]
        }
        caption = manifest["captions"][item].replace("**", "")
        return _Item(item, caption, files, item in manifest.get("in_audit", ()))

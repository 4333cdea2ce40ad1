"""The headlines of a run: each paper's answer and ours first, then the counts."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

import pandas as pd

from seisrel_core.compendium.evidence import UNEXPLAINED
from seisrel_core.compendium.findings import count_verdicts

_WIDTH = 100


def findings_headline(findings: pd.DataFrame) -> str:
    if findings.empty:
        return "No conclusion was tested."
    verdicts = count_verdicts(findings["verdict"])
    answers = list(findings.get("reproduced", [""]))
    if "" in answers:  # Version 0.2 did not say whether a conclusion is reproduced.
        return f"Of the papers' {len(findings)} conclusions, {verdicts}."
    return (
        f"Of the papers' {len(findings)} conclusions, we reproduce {answers.count('yes')}, "
        f"do not reproduce {answers.count('no')}, and cannot tell for "
        f"{answers.count('cannot tell')}. When our assumptions vary, {verdicts}."
    )


def result_counts(scores: pd.DataFrame) -> pd.DataFrame:
    """By paper, the rows whose role is `result`, with the fitted ones apart."""
    results = scores[scores["role"] == "result"]
    fitted, status = results["basis"] == "fitted", results["status"]
    kinds = {
        "agree": ~fitted & (status == "agrees"),
        "differ": ~fitted & (status == "differs"),
        "fitted, agree": fitted & (status == "agrees"),
        "fitted, differ": fitted & (status == "differs"),
        "not comparable": status == "not-comparable",
    }
    return pd.DataFrame(kinds).groupby(results["paper"]).sum()


def outcome_counts(scores: pd.DataFrame) -> pd.DataFrame:
    """The same rows, with those that differ parted by whether their cause is shown."""
    counts = result_counts(scores)
    results = scores[scores["role"] == "result"].assign(cause=scores.get("cause", ""))
    is_shown = (results["status"] == "differs") & ~results["cause"].isin(["", UNEXPLAINED])
    shown = is_shown.groupby(results["paper"]).sum()
    columns = {
        "agree, predicted": counts["agree"],
        "agree, fitted": counts["fitted, agree"],
        "differ, cause shown": shown,
        "differ, unexplained": counts["differ"] + counts["fitted, differ"] - shown,
        "not comparable": counts["not comparable"],
    }
    return pd.DataFrame(columns)


def headline(scores: pd.DataFrame) -> str:
    total = outcome_counts(scores).sum().astype(int)
    compared = total.drop("not comparable").sum()
    if not compared:
        return "No printed result can be compared with this run."
    agree = total["agree, predicted"] + total["agree, fitted"]
    return (
        f"Of the {compared} printed results that we can compare, we match {agree}, "
        f"show why we miss {total['differ, cause shown']}, and cannot explain "
        f"{total['differ, unexplained']}. The matches include {total['agree, fitted']} that we "
        "fitted, by a choice made with the number in view; those are no evidence for the papers."
    )


def as_text(
    findings: pd.DataFrame, scores: pd.DataFrame, manifests: Mapping[str, Any] | None = None
) -> str:
    """What `seisrel reproduce` prints."""
    lines = []
    for paper, manifest in (manifests or {}).items():
        lines += [*_answer_lines(paper, manifest), ""]
    lines += [fill(findings_headline(findings), _WIDTH), fill(headline(scores), _WIDTH)]
    if old := sorted(set(scores.loc[scores["role"] == "", "paper"])):
        lines.append(
            f"Not counted, since their rows have no role (run them again): {', '.join(old)}"
        )
    return "\n".join(lines)


def _answer_lines(paper: str, manifest: Mapping[str, Any]) -> list[str]:
    lines = [fill(f"{paper}: {manifest['paper']['question']}", _WIDTH, subsequent_indent="  ")]
    parts = {}
    if manifest["changed"]:
        parts["Note:"] = (
            f"This run changed {', '.join(manifest['changed'])}. "
            "The gap is explained for the reference run."
        )
    if answer := manifest.get("answer"):
        parts |= {"Paper:": answer["paper"], "Ours:": answer["ours"], "Gap:": answer["gap"]}
    else:
        parts["Note:"] = f"These results state no answer. If they are old, run {paper} again."
    for label, text in parts.items():
        lines.append(fill(text, _WIDTH, initial_indent=f"  {label:<7}", subsequent_indent=" " * 9))
    return lines

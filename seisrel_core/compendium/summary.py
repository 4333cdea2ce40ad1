"""The headlines of a run: its findings first, then the counts of its result rows."""

from textwrap import fill

import pandas as pd

from seisrel_core.compendium.findings import count_verdicts


def findings_headline(findings: pd.DataFrame) -> str:
    if findings.empty:
        return "No conclusion was tested."
    return f"Of the papers' {len(findings)} conclusions, {count_verdicts(findings['verdict'])}."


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


def headline(scores: pd.DataFrame) -> str:
    agree, differ, fitted_agree, fitted_differ, _ = map(int, result_counts(scores).sum())
    return (
        f"Printed results that we predict: {agree} of {agree + differ} agree. "
        f"Fitted ones, which are no evidence: "
        f"{fitted_agree} of {fitted_agree + fitted_differ} agree."
    )


def as_text(findings: pd.DataFrame, scores: pd.DataFrame) -> str:
    """What `seisrel reproduce` prints."""
    lines = [findings_headline(findings)]
    for paper, rows in findings.groupby("paper"):
        lines.append(f"\n{paper}")
        for row in rows.itertuples():
            cause = f" [decided by: {row.decided_by}]" if row.decided_by else ""
            cause += " [fitted]" if "Fitted: " in row.note else ""
            lead = f"  {row.verdict:<11}"
            lines.append(
                fill(row.finding + cause, 100, initial_indent=lead, subsequent_indent=" " * 13)
            )
    lines += ["", fill(headline(scores), 100)]
    if not (counts := result_counts(scores)).empty:
        lines.append(counts.rename_axis(None).to_string())
    if old := sorted(set(scores.loc[scores["role"] == "", "paper"])):
        lines.append(
            f"Not counted, since their rows have no role (run them again): {', '.join(old)}"
        )
    return "\n".join(lines)

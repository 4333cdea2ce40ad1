"""What a study shows of its evidence, in a notebook and in the report."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from html import escape
from typing import Any

import pandas as pd

from seisrel_core.compendium.evidence import Score
from seisrel_core.compendium.findings import VERDICT_COLOURS
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.output.display import folded, table_html

_VERDICT_KEY = (
    "A conclusion <b>holds</b> if it is met in 90% or more of the variants of our assumptions, "
    "<b>fails</b> at 10% or less, and otherwise <b>depends</b> on them. It is <b>untestable</b> "
    "if something is missing, or if a plainly wrong model passes too."
)


def findings_list(rows: Iterable[Mapping[str, Any]], key: bool = True) -> str:
    """Rows of findings.csv as a numbered list, which reads well at any width."""
    items = []
    for row in rows:
        colour = VERDICT_COLOURS[row["verdict"]]
        detail = f", most on: {escape(row['decided_by'])}" if row.get("decided_by") else ""
        if str(row.get("share", "")) not in ("", "nan"):
            detail += f" (met in {float(row['share']):.0%} of {row['variants']} variants)"
        items.append(
            f'<li>{escape(row["finding"])}<br><b style="color: {colour}">'
            f"{row['verdict'].capitalize()}</b>{detail}. {escape(row['note'])}</li>"
        )
    legend = f"<p><small>{_VERDICT_KEY}</small></p>" if key else ""
    return f'<ol class="findings tex2jax_ignore">{"".join(items)}</ol>{legend}'


def criteria(inputs: Inputs, wrong_models: Mapping[str, Mapping[str, float]]) -> str:
    """How each finding is tested, and what was varied, in two folds."""
    tests = [
        {
            "finding": number,
            "in the paper": finding.where,
            "measure": finding.measure,
            "holds from": float(finding.holds[0]),
            "to": float(finding.holds[1]),
            "why": finding.criterion,
            "wrong models": "; ".join(f"{k}: {v:.3g}" for k, v in wrong_models[name].items()),
        }
        for number, (name, finding) in enumerate(inputs.findings.items(), 1)
        if finding.holds
    ]
    varied = [
        {"assumption": v.label, "here": v.reference, "varied over": v.describe(), "why": v.reason}
        for v in inputs.variations.values()
    ]
    return folded("How each conclusion is tested", table_html(pd.DataFrame(tests))) + folded(
        f"The {len(varied)} assumptions that are varied", table_html(pd.DataFrame(varied))
    )


def tally(scores: list[Score]) -> str:
    """Results first, with fitted ones apart; checks are named as such."""

    def kind(score: Score) -> str:
        if score.role == "result":
            return "Fitted results" if score.basis == "fitted" else "Results"
        return "Checks" if score.role == "check" else "Rows"

    parts = []
    for title in ("Results", "Fitted results", "Checks", "Rows"):
        counts = Counter(score.status for score in scores if kind(score) == title)
        words = {
            "agrees": "agrees" if counts["agrees"] == 1 else "agree",
            "differs": "differs" if counts["differs"] == 1 else "differ",
            "not-comparable": "cannot be compared",
        }
        if counts:
            said = ", ".join(f"{counts[s]} {word}" for s, word in words.items() if counts[s])
            parts.append(f"{title}: {said}.")
    return " ".join(parts)


def comparison(item: str, scores: list[Score]) -> tuple[str, str]:
    """One line, and the HTML in which it opens to the table. Each distinct note is given once."""
    notes = list(dict.fromkeys(score.note for score in scores))
    table = pd.DataFrame(map(asdict, scores)).drop(columns=["paper", "item"])
    table["published"] = [f"{score.published:.6g}" for score in scores]
    table["note"] = [notes.index(score.note) + 1 for score in scores]
    listed = "".join(f"<li>{escape(note)}</li>" for note in notes)
    line = f"Against the paper's {item.replace('-', ' ').capitalize()}. {tally(scores)}"
    body = f'{table_html(table, digits=4)}<ol class="tex2jax_ignore">{listed}</ol>'
    return line, folded(line, body)

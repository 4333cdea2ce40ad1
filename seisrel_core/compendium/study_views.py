"""What a study shows of its evidence, in a notebook and in the report."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from seisrel_core.compendium.evidence import CAUSES, UNEXPLAINED, Score
from seisrel_core.compendium.findings import VERDICT_COLOURS
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.output.display import Cells, folded, rounded, table_html
from seisrel_core.output.html import render

MOVED = "Your change has moved a result."
_OPEN_ROWS = 12  # More results than this are folded.
_MOST_MOVES = 5
_DIGITS = 4


def filled_answer(inputs: Inputs, key_numbers: Mapping[str, float]) -> dict[str, Any]:
    """The `[answer]` table, with these key numbers in our answer."""
    if inputs.answer is None:
        raise ValueError(f"{inputs.path} has no [answer]")
    return asdict(inputs.answer) | {"ours": inputs.answer.ours.format(**key_numbers)}


def answer_text(answer: Mapping[str, Any]) -> str:
    return (
        f"**The paper's answer.** {answer['paper']}\n\n"
        f"**Our answer, from the reference run.** {answer['ours']}\n\n"
        f"**The gap.** {answer['gap']}"
    )


def key_numbers_table(inputs: Inputs, computed: Mapping[str, float]) -> str:
    rows = [
        (number.label, float(number.value), computed[name])
        for name, number in inputs.key_numbers.items()
    ]
    return table_html(pd.DataFrame(rows, columns=["key number", "lesson, reference run", "here"]))


def moved_note(problems: list[str], outdated: bool) -> str:
    """What a reader sees in place of an error, as Markdown."""
    if outdated:
        listed = "".join(f"\n- {problem}" for problem in problems)
        return f"**A result has moved since this notebook was released.**\n{listed}"
    listed = "".join(f"\n> - {problem}" for problem in problems[:_MOST_MOVES])
    if len(problems) > _MOST_MOVES:
        listed += f"\n> - and {len(problems) - _MOST_MOVES} more"
    return (
        f"> **{MOVED}** That is fine in an experiment, and the notebook goes on. The figures and "
        "tables are now yours, while the fixed text still describes the reference run. If you "
        f"changed nothing, please report this.\n>{listed}"
    )


def findings_list(rows: Iterable[Mapping[str, Any]], key: bool = True, pinned: bool = False) -> str:
    """Rows of findings.csv as a numbered list. `pinned` says that they are not this run's."""
    listed = [{name: _text(cell) for name, cell in row.items()} for row in rows]
    return render(
        "compendium/findings-list.html",
        rows=listed,
        key=key,
        pinned=pinned,
        colours=VERDICT_COLOURS,
    )


def _text(cell: Any) -> str:
    return "" if pd.isna(cell) else str(cell)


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
            "what is missing": finding.missing,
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
    """One sentence on the results among these rows, or on all of them if none is a result."""
    results = [score for score in scores if score.role == "result"]
    counted = results or [score for score in scores if score.role != "input"]
    agreeing = [score for score in counted if score.status == "agrees"]
    fitted = sum(score.basis == "fitted" for score in agreeing)
    differing = Counter(
        score.cause not in ("", UNEXPLAINED) for score in counted if score.status == "differs"
    )
    parts = [
        (len(agreeing), "agrees", "agree", f" ({fitted} fitted)" if fitted else ""),
        (differing[True], "differs", "differ", " for a cause that the audit shows"),
        (differing[False], "differs", "differ", ", unexplained" if results else ""),
        (sum(s.status == "not-comparable" for s in counted), "cannot", "cannot", " be compared"),
    ]
    said = "; ".join(f"{n} {one if n == 1 else many}{rest}" for n, one, many, rest in parts if n)
    return f"{'Results' if results else 'Checks'}: {said}."


def causes_in_words(causes: list[str]) -> str:
    counts = Counter(causes)
    listed = "; ".join(f"{cause}, {counts[cause]}" for cause in CAUSES if counts[cause])
    if not listed:
        return "**No printed result differs in the reference run.**"
    return f"**The results that differ in the reference run, by cause:** {listed}."


def comparison(scores: list[Score]) -> tuple[str, str]:
    """One line, and the HTML of the paper's values beside ours.

    A few results are shown at once. Many results, the checks and the notes are one click away.
    """
    results = [score for score in scores if score.role == "result"]
    notes = list(dict.fromkeys(score.note for score in scores))
    details = [
        [*_side_by_side(score), score.role, score.tolerance, str(notes.index(score.note) + 1)]
        for score in scores
    ]
    headings = ["where", "quantity", "paper", "ours", "outcome"]
    is_short = 0 < len(results) <= _OPEN_ROWS
    line = f"Against the paper. {tally(scores)}"
    html = render(
        "compendium/comparison.html",
        line=line,
        results=Cells(headings, [_side_by_side(score) for score in results]) if is_short else None,
        details=Cells([*headings, "role", "tolerance", "note"], details),
        notes=notes,
    )
    return line, html


def _side_by_side(score: Score) -> list[str]:
    paper, ours = f"{score.published:.6g}", rounded(score.computed, _DIGITS)
    is_claim = score.published == 1 and score.tolerance in ("0", "")
    if is_claim and score.computed in (0, 1, None):
        paper, ours = "yes", {0: "no", 1: "yes", None: ""}[score.computed]  # type: ignore[index]
    outcome = score.status.replace("-", " ")
    if score.cause:
        outcome += f": {score.cause}"
    if score.basis == "fitted" and score.status != "not-comparable":
        outcome += " (fitted)"
    return [score.item.replace("-", " ").capitalize(), score.quantity, paper, ours, outcome]

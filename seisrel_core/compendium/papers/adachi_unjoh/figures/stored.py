"""The stored run on Japanese records, beside the paper and this run."""

from typing import Any

import pandas as pd

from seisrel_core.compendium.evidence import Published, is_within, read_published
from seisrel_core.compendium.papers.adachi_unjoh import scores
from seisrel_core.compendium.papers.adachi_unjoh.figures.demand import records_used
from seisrel_core.compendium.study import Key, Study
from seisrel_core.output.display import rounded, say, show_table

_STORED = "Japanese records (stored)"


def published_rows(study: Study) -> dict[Key, Published]:
    return read_published(study.inputs.path.with_name("published.csv"), study.parameters)


def show_japanese_records(study: Study, computed: scores.Rows) -> None:
    stored, own = scores.stored_run(), records_used(study)
    results = {
        key: row
        for key, row in published_rows(study).items()
        if row.role == "result" and "records" in row.depends_on
    }
    main = [
        (label, results[key].published, computed[key], stored.rows[key])
        for key, label in _main_rows().items()
    ]
    study.table(
        "japanese-records",
        pd.DataFrame(main, columns=["quantity", "paper", own, _STORED]),
        f"The paper's main numbers, with {own} and with {stored.about['components']} components "
        "of one Japanese earthquake. The last column is **stored** from a run with the reference "
        f"parameters, and is outside the counts of results. {stored.about['credit']}",
    )
    runs = {own: computed, _STORED: stored.rows}
    agree = {
        name: sum(_agrees(row, values[key]) for key, row in results.items())
        for name, values in runs.items()
    }
    say(
        f"Of the {len(results)} printed results that depend on the records, {agree[own]} agree "
        f"with {own}. In the stored Japanese run, {agree[_STORED]} agree."
    )
    every = [
        {"quantity": row.quantity, "paper": _text(row, row.published)}
        | {name: _judged(row, values[key]) for name, values in runs.items()}
        for key, row in results.items()
    ]
    show_table(pd.DataFrame(every), fold=f"All {len(results)} results")
    about = stored.about | {"stations": ", ".join(stored.about["stations"])}
    listed = pd.DataFrame(about.items(), columns=["the stored run", ""])
    show_table(listed, fold="Its records, its stations, and the command that makes it")


def _main_rows() -> dict[Key, str]:
    rows = {
        ("figure-14", quantity): f"Chance of exceedance at 0.5-1 s, safety factor {factor:g} (%)"
        for factor, quantity in scores.LEVELS.items()
    }
    for ductility in (2, 5):
        label = f"Scatter (CoV) of the strength reduction at ductility {ductility}"
        rows["section-8", f"CoV of R at μ = {ductility}"] = label
    for percent, periods in scores.GAMMA_TARGETS.items():
        for period in periods:
            label = f"Factor γ for a {percent}% chance at {period:g} s"
            rows["figure-17", scores.gamma_row(period, percent)] = label
    return rows


def _agrees(row: Published, value: Any) -> bool:
    return value is not None and is_within(float(value), row.published, row.tolerance)


def _text(row: Published, value: Any) -> str:
    if row.published == 1 and row.tolerance == "0":
        return "yes" if value else "no"
    return "out of range" if value is None else rounded(float(value))


def _judged(row: Published, value: Any) -> str:
    return f"{_text(row, value)} ({'agrees' if _agrees(row, value) else 'differs'})"

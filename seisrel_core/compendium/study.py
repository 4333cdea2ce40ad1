"""What a paper's notebook holds on to: its inputs, its figures and tables, its scorecard."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrel_core import checks, locations
from seisrel_core.compendium import study_views as views
from seisrel_core.compendium.evidence import EvidenceError, Score, judge, read_published
from seisrel_core.compendium.findings import COLUMNS, Measures, Outcome, try_findings
from seisrel_core.compendium.findings_figure import CAPTION, findings_figure
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.variations import FEWEST_VARIANTS
from seisrel_core.output.display import (
    folded,
    say,
    show_figure,
    show_html,
    show_table,
    with_named_index,
)

# Set by the batch run. Without it nothing is written, so exploring leaves results/ alone.
OUTPUT_VARIABLE = "SEISREL_OUTPUT"
MANIFEST = "study.json"
_PRINT_DPI = 200
_OUTDATED = (
    "*This notebook is from an earlier release, and is scored against that release's rows. "
    "`seisrel init DIR` gives the current one, whose verdicts and counts replace these.*"
)


class Study:
    """`namespace` is the notebook's `globals()`, from which its parameters are read.

    A notebook names the `edition` of the paper's data that it was written for. So a copy from an
    earlier release keeps its own inputs and rows, and a corrected result does not stop it.
    """

    def __init__(self, paper: str, namespace: Mapping[str, Any], edition: int = 1) -> None:
        self.paper = paper
        self.folder = data = locations.DATA / paper
        self.inputs = Inputs(data / "inputs.toml")
        if edition > self.inputs.edition:
            raise ValueError(
                f"this notebook needs a newer seisrel, with edition {edition} of {paper}"
            )
        self._outdated = edition < self.inputs.edition
        if self._outdated:
            data = self.folder / f"edition-{edition}"
            self.inputs = Inputs(data / "inputs.toml")
            say(_OUTDATED)
        reference = self.inputs.parameters
        self.parameters = {name: _plain(namespace[name]) for name in reference}
        if not self._outdated:
            check_parameters(paper, self.parameters)
        self.changed = [name for name in reference if self.parameters[name] != reference[name]]
        self._rows = read_published(data / "published.csv", reference)
        self._computed: dict[tuple[str, str], float | None] = {}
        self._captions: dict[str, str] = {}
        self._findings: pd.DataFrame | None = None
        output = os.environ.get(OUTPUT_VARIABLE)
        self._output = Path(output) if output else None

    def overview(self) -> None:
        """Open a notebook with the reference run's findings, which `findings` later confirms."""
        rows = [
            {"finding": finding.claim, "verdict": finding.verdict, "note": finding.full_note}
            for finding in self.inputs.findings.values()
        ]
        if self.changed:
            say(
                f"**This run changed {', '.join(self.changed)}.** This list and the prose describe "
                "the reference run. The figures, tables and the findings at the end are this run's."
            )
        show_html(views.findings_list(rows), "Findings: " + ", ".join(r["verdict"] for r in rows))

    def findings(
        self,
        measure: Callable[[SimpleNamespace], Measures],
        wrong_models: Mapping[str, Measures],
        held: Measures | None = None,
        count: int = FEWEST_VARIANTS,
    ) -> dict[str, Outcome]:
        """Test each conclusion over `count` joint variants of `[variations]`, and show the result.

        `measure(variant)` gives a number for each finding, by name. `wrong_models` holds the same
        measures under plainly wrong models, by the model's description. A variation stays at its
        value in `held`, or at a parameter of its name that the reader changed. In the reference
        run, a verdict other than the stored one raises EvidenceError.
        """
        checks.count("count", count, FEWEST_VARIANTS)
        variations = self.inputs.variations
        fixed = {name: self.parameters[name] for name in self.changed if name in variations}
        rng = np.random.default_rng([self.parameters.get("seed", 0), len(variations)])
        outcomes, variants = try_findings(
            self.inputs.findings,
            variations,
            measure,
            wrong_models,
            fixed | dict(held or {}),
            count,
            rng,
        )
        rows = [outcome.row(self.paper, self.changed) for outcome in outcomes.values()]
        self._findings = pd.DataFrame(rows, columns=COLUMNS)
        self.figure("findings", findings_figure(outcomes), CAPTION.format(count=count), variants)
        listed = views.findings_list(self._findings.to_dict("records"), key=False)
        line = f"Verdicts: {', '.join(self._findings['verdict'])}"
        wrong = {name: outcome.wrong_models for name, outcome in outcomes.items()}
        html = listed if self.changed else folded(line, listed)
        show_html(html + views.criteria(self.inputs, wrong), line)
        self._report(
            [
                f"finding {name}: {found.verdict} (share {found.share:.2f}), "
                f"but inputs.toml expects '{found.finding.verdict}'"
                for name, found in outcomes.items()
                if found.verdict != found.finding.verdict and not self.changed
            ]
        )
        return outcomes

    def published(self, item: str, quantity: str) -> float:
        """A printed value, to mark on a figure or for a row whose basis is `fitted`."""
        return self._rows[item, quantity].published

    def figure(
        self, number: int | str, figure: Figure, caption: str, data: pd.DataFrame | None = None
    ) -> None:
        """Show and save a figure. A word in place of a number marks one that the paper lacks."""
        name = f"figure-{number}"
        if str(number)[0].isdigit():
            caption += " Redrawn from the paper's caption and text."
        show_figure(figure, f"Figure {number}")
        say(self._caption("Figure", number, caption))
        if self._output:
            figure.set_layout_engine("none")  # Showing it has laid it out already.
            figure.savefig(self._output / f"{name}.png", dpi=_PRINT_DPI)
            figure.savefig(self._output / f"{name}.pdf", metadata={"CreationDate": None})
        if data is not None:
            self._save(name, data)

    def table(
        self,
        number: int | str,
        table: pd.DataFrame,
        caption: str,
        digits: int = 3,
        fold: bool = False,
    ) -> None:
        """Show and save a table. A word in place of a number marks one that the paper lacks."""
        say(self._caption("Table", number, caption))
        show_table(table, digits, fold=f"Open the table ({len(table)} rows)" if fold else "")
        self._save(f"table-{number}", table)

    def compare(self, item: str, computed: Mapping[str, Any] | None = None) -> None:
        """Score computed values, by quantity, and show one line that opens to the table.

        A claim is True or False. None stands for a value that changed parameters put out of
        reach. Raises EvidenceError if a row is not as `published.csv` expects.
        """
        values = {(item, quantity): value for quantity, value in (computed or {}).items()}
        if unknown := [key[1] for key in values if key not in self._rows]:
            raise EvidenceError(f"published.csv has no {item} row for: {'; '.join(unknown)}")
        self._computed |= {key: None if v is None else float(v) for key, v in values.items()}
        keys = [
            key
            for key, row in self._rows.items()
            if key in values or (row.item == item and row.expected == "input")
        ]
        if not keys:
            raise EvidenceError(f"nothing to compare for {item}")
        scores, problems = self._judge(keys)
        if shown := [score for score in scores if score.role != "input"]:
            line, html = views.comparison(item, shown)
            show_html(html, line)
        self._report(problems)

    def finish(self) -> None:
        """Fail if any row, figure or table was never made; otherwise save the scorecard."""
        scores, problems = self._judge(list(self._rows))
        problems += [
            f"{kind}-{number}: was never shown"
            for kind in ("figure", "table")
            for number in self.inputs.paper[f"{kind}s"]
            if f"{kind}-{number}" not in self._captions
        ]
        if self.inputs.findings and self._findings is None:
            problems.append("the findings were never tested")
        self._report(problems)
        counted = [score for score in scores if score.role != "input"]
        say(f"**All the printed numbers.** {views.tally(counted)}")
        if self._findings is not None:
            self._save("findings", self._findings)
        self._save("scorecard", pd.DataFrame(map(asdict, scores)))
        if self._output:
            manifest = {
                "paper": self.inputs.paper,
                "parameters": self.parameters,
                "changed": self.changed,
                "captions": self._captions,
            }
            text = json.dumps(manifest, indent=2, ensure_ascii=False, default=str)
            (self._output / MANIFEST).write_text(text, encoding="utf-8")

    def _judge(self, keys: list[tuple[str, str]]) -> tuple[list[Score], list[str]]:
        verdicts = [
            judge(self.paper, self._rows[key], self._computed.get(key), self.changed)
            for key in keys
        ]
        return [score for score, _ in verdicts], [problem for _, problem in verdicts if problem]

    def _report(self, problems: list[str]) -> None:
        if problems and self._outdated:
            listed = "".join(f"\n- {problem}" for problem in problems)
            say(f"**A result has moved since this notebook was released.**\n{listed}")
        elif problems:
            raise EvidenceError("\n".join(problems))

    def _caption(self, kind: str, number: int | str, caption: str) -> str:
        self._captions[f"{kind.lower()}-{number}"] = caption
        lead = f"{kind} {number}" if str(number)[0].isdigit() else "Beyond the paper"
        return f"**{lead}.** {caption}"

    def _save(self, name: str, table: pd.DataFrame) -> None:
        if self._output:
            with_named_index(table).to_csv(
                self._output / f"{name}.csv", index=False, float_format="%.6g", lineterminator="\n"
            )


def _plain(value: Any) -> Any:
    """Tuples, arrays and numpy scalars as the lists and numbers that TOML gives."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_plain(part) for part in value] if isinstance(value, list | tuple | range) else value

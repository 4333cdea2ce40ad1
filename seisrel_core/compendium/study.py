"""What a paper's notebook holds on to: its inputs, its figures and tables, its scorecard."""

import json
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrel_core import locations
from seisrel_core.compendium.evidence import STATUSES, EvidenceError, Score, judge, read_published
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.output.display import say, show_figure, show_table, with_named_index

# Set by the batch run. Without it nothing is written, so exploring leaves results/ alone.
OUTPUT_VARIABLE = "SEISREL_OUTPUT"
MANIFEST = "study.json"
_PRINT_DPI = 200
_LONG_TABLE = 32  # rows


class Study:
    """`namespace` is the notebook's `globals()`, from which its parameters are read."""

    def __init__(self, paper: str, namespace: Mapping[str, Any]) -> None:
        self.paper = paper
        self.folder = locations.DATA / paper
        self.inputs = Inputs(self.folder / "inputs.toml")
        reference = self.inputs.parameters
        self.parameters = {name: _plain(namespace[name]) for name in reference}
        self.changed = [name for name in reference if self.parameters[name] != reference[name]]
        self._rows = read_published(self.folder / "published.csv", reference)
        self._computed: dict[tuple[str, str], float | None] = {}
        self._captions: dict[str, str] = {}
        output = os.environ.get(OUTPUT_VARIABLE)
        self._output = Path(output) if output else None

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

    def table(self, number: int | str, table: pd.DataFrame, caption: str, digits: int = 3) -> None:
        """Show and save a table. A word in place of a number marks one that the paper lacks."""
        say(self._caption("Table", number, caption))
        show_table(table, digits)
        self._save(f"table-{number}", table)

    def compare(self, item: str, computed: Mapping[str, Any] | None = None) -> None:
        """Score computed values, by quantity, and show them with the item's input rows.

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
        _show_scores(scores)
        _raise_on(problems)

    def finish(self) -> None:
        """Fail if any row, figure or table was never made; otherwise save the scorecard."""
        scores, problems = self._judge(list(self._rows))
        problems += [
            f"{kind}-{number}: was never shown"
            for kind in ("figure", "table")
            for number in self.inputs.paper[f"{kind}s"]
            if f"{kind}-{number}" not in self._captions
        ]
        _raise_on(problems)
        counts = Counter((score.basis, score.status) for score in scores)
        bases = dict.fromkeys(sorted(score.basis for score in scores))
        rows = [[basis, *(counts[basis, status] for status in STATUSES)] for basis in bases]
        show_table(pd.DataFrame(rows, columns=["basis", *STATUSES]))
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
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_plain(part) for part in value] if isinstance(value, list | tuple | range) else value


def _show_scores(scores: list[Score]) -> None:
    """Each distinct note is given once, under the table."""
    notes = list(dict.fromkeys(score.note for score in scores))
    table = pd.DataFrame(map(asdict, scores)).drop(columns=["paper", "item"])
    table["published"] = [f"{score.published:.6g}" for score in scores]
    table["note"] = [notes.index(score.note) + 1 for score in scores]
    counts = Counter(score.status for score in scores)
    summary = ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])
    show_table(table, digits=4, fold=f"Comparison: {summary}" if len(scores) > _LONG_TABLE else "")
    say("\n".join(f"{number}. {note}" for number, note in enumerate(notes, 1)))


def _raise_on(problems: list[str]) -> None:
    if problems:
        raise EvidenceError("\n".join(problems))

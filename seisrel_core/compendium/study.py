"""What a paper's notebook holds on to: its inputs, its figures and tables, its scorecard.

`Lesson` and `Audit` build on `Study`. A paper in one notebook, as in versions 0.1 and 0.2, uses it
as it is.
"""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, fields
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrel_core import checks, locations
from seisrel_core.compendium import study_views as views
from seisrel_core.compendium.evidence import EvidenceError, Published, Score, judge, read_published
from seisrel_core.compendium.findings import COLUMNS, Measures, Outcome, try_findings
from seisrel_core.compendium.findings_figure import CAPTION, findings_figure
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters
from seisrel_core.compendium.variations import FEWEST_VARIANTS
from seisrel_core.output.display import (
    say,
    show_figure,
    show_html,
    show_table,
    table_cells,
    with_named_index,
)

# Set by the batch run. Without it nothing is written, so exploring leaves results/ alone.
OUTPUT_VARIABLE = "SEISREL_OUTPUT"
MANIFEST = "study.json"
Key = tuple[str, str]  # a row's item and quantity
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

    _MANIFEST, _SCORECARD = MANIFEST, "scorecard"

    def __init__(self, paper: str, namespace: Mapping[str, Any], edition: int = 1) -> None:
        self.paper = paper
        self.folder = locations.DATA / paper
        data = edition_folder(paper, edition)
        self.inputs = Inputs(data / "inputs.toml")
        self._outdated = data != self.folder
        reference = self.inputs.parameters
        self.parameters = {name: _plain(namespace[name]) for name in reference}
        if self._outdated:
            say(_OUTDATED)
        else:
            check_parameters(paper, self.parameters)
        self.changed = [name for name in reference if self.parameters[name] != reference[name]]
        self._rows = read_published(data / "published.csv", reference)
        self._computed: dict[Key, float | None] = {}
        self._not_yet_shown: list[Score] = []
        self._reported: set[str] = set()
        self._captions: dict[str, str] = {}
        self._featured: dict[str, Any] = {}
        self._findings: pd.DataFrame | None = None
        self._output = output_folder()

    def overview(self) -> None:
        """List the reference run's findings."""
        rows = [finding.pinned_row() for finding in self.inputs.findings.values()]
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
        run, an outcome other than the pinned one is reported as a result that has moved.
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
        variants = variants.assign(**dict.fromkeys(self._retired_columns(variants), np.nan))
        self.figure("findings", findings_figure(outcomes), CAPTION.format(count=count), variants)
        listed = views.findings_list(self._findings.to_dict("records"))
        line = f"Verdicts: {', '.join(self._findings['verdict'])}"
        wrong = {name: outcome.wrong_models for name, outcome in outcomes.items()}
        show_html(listed + views.criteria(self.inputs, wrong), line)
        if not self.changed:
            self._report(
                f"finding {name}: {surprise}"
                for name, outcome in outcomes.items()
                for surprise in outcome.surprises()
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
            save_figure(figure, self._output / name)
        if data is not None:
            self._save(name, data)

    def table(
        self,
        number: int | str,
        table: pd.DataFrame,
        caption: str,
        digits: int = 3,
        fold: bool = False,
        data: pd.DataFrame | None = None,
    ) -> None:
        """Show and save a table. A word in place of a number marks one that the paper lacks.

        `data` is saved in its place, where a program needs another layout than a reader does.
        """
        say(self._caption("Table", number, caption))
        show_table(table, digits, fold=f"Open the table ({len(table)} rows)" if fold else "")
        self._save(f"table-{number}", table if data is None else data)
        if number in self.inputs.paper.get("featured_tables", ()):
            self._featured[f"table-{number}"] = asdict(table_cells(table, digits))

    def score(self, item: str, computed: Mapping[str, Any] | None = None) -> None:
        """Score computed values, by quantity, for the next `show_comparison`.

        A claim is True or False. None stands for a value that changed parameters put out of
        reach. A row that is not as `published.csv` expects is reported as a result that has moved.
        """
        values = {(item, quantity): value for quantity, value in (computed or {}).items()}
        own_rows = self._own_rows()
        if unknown := [key[1] for key in values if key not in own_rows]:
            self._report([f"published.csv has no {item} row for: {'; '.join(unknown)}"])
        self._computed |= {key: None if v is None else float(v) for key, v in values.items()}
        keys = [
            key
            for key, row in own_rows.items()
            if key in values or (row.item == item and row.expected == "input")
        ]
        scores, problems = self._judge(keys)
        self._not_yet_shown += [score for score in scores if score.role != "input"]
        self._report(problems if keys else [f"nothing to compare for {item}"])

    def show_comparison(self) -> None:
        """Show the paper's values beside ours, for all that was scored since the last time."""
        if self._not_yet_shown:
            line, html = views.comparison(self._not_yet_shown)
            show_html(html, line)
        self._not_yet_shown = []

    def compare(self, item: str, computed: Mapping[str, Any] | None = None) -> None:
        """`score`, then `show_comparison`."""
        self.score(item, computed)
        self.show_comparison()

    def finish(self) -> None:
        """Report any row, figure or table that was never made, and save the scorecard."""
        self.show_comparison()
        scores, problems = self._judge(list(self._own_rows()))
        self._report(problems + self._omissions())
        self._show_totals(scores)
        if self._findings is not None:
            self._save("findings", self._findings)
        columns = [column.name for column in fields(Score)]
        self._save(self._SCORECARD, pd.DataFrame(map(asdict, scores), columns=columns))
        if self._output:
            text = json.dumps(self._manifest(), indent=2, ensure_ascii=False, default=str)
            (self._output / self._MANIFEST).write_text(text, encoding="utf-8")

    def _retired_columns(self, variants: pd.DataFrame) -> list[str]:
        """Columns that earlier editions had. They stay, empty, so that no program breaks."""
        earlier = (edition_folder(self.paper, n) for n in range(1, self.inputs.edition))
        names: list[str] = []
        for inputs in (Inputs(path / "inputs.toml") for path in earlier if path.is_dir()):
            names += inputs.variations
            names += [f"measure: {name}" for name, one in inputs.findings.items() if one.measure]
        return [name for name in names if name not in variants]

    def _own_rows(self) -> dict[Key, Published]:
        """The rows that this notebook must compute."""
        return self._rows

    def _omissions(self) -> list[str]:
        return self._items_not_shown() + self._findings_not_tested()

    def _items_not_shown(self) -> list[str]:
        return [
            f"{kind}-{number}: was never shown"
            for kind in ("figure", "table")
            for number in self.inputs.paper[f"{kind}s"]
            if f"{kind}-{number}" not in self._captions
        ]

    def _findings_not_tested(self) -> list[str]:
        untested = self.inputs.findings and self._findings is None
        return ["the findings were never tested"] if untested else []

    def _show_totals(self, scores: list[Score]) -> None:
        say(f"**All the printed numbers.** {views.tally(scores)}")

    def _manifest(self) -> dict[str, Any]:
        return {
            "paper": self.inputs.paper,
            "parameters": self.parameters,
            "changed": self.changed,
            "captions": self._captions,
            "featured": self._featured,
        }

    def _judge(self, keys: list[Key]) -> tuple[list[Score], list[str]]:
        verdicts = [
            judge(self.paper, self._rows[key], self._computed.get(key), self.changed)
            for key in keys
        ]
        return [score for score, _ in verdicts], [problem for _, problem in verdicts if problem]

    def _report(self, problems: Iterable[str]) -> None:
        """A result that has moved stops a check, but only draws a note while a reader explores."""
        problems = list(problems)
        if problems and _is_being_checked() and not self._outdated:
            raise EvidenceError("\n".join(problems))
        new = [problem for problem in problems if problem not in self._reported]
        self._reported.update(new)
        if new:
            say(views.moved_note(new, self._outdated))

    def _caption(self, kind: str, number: int | str, caption: str) -> str:
        self._captions[f"{kind.lower()}-{number}"] = caption
        lead = f"{kind} {number}" if str(number)[0].isdigit() else "Beyond the paper"
        return f"**{lead}.** {caption}"

    def _save(self, name: str, table: pd.DataFrame) -> None:
        if self._output:
            with_named_index(table).to_csv(
                self._output / f"{name}.csv", index=False, float_format="%.6g", lineterminator="\n"
            )


def edition_folder(paper: str, edition: int) -> Path:
    """Where the data are that a notebook of this edition was written for."""
    folder = locations.DATA / paper
    current = Inputs(folder / "inputs.toml").edition
    if edition > current:
        raise ValueError(f"this notebook needs a newer seisrel, with edition {edition} of {paper}")
    return folder if edition == current else folder / f"edition-{edition}"


def output_folder() -> Path | None:
    output = os.environ.get(OUTPUT_VARIABLE)
    return Path(output) if output else None


def save_figure(figure: Figure, stem: Path) -> None:
    """As PNG and PDF. The figure must have been shown, which lays it out."""
    figure.set_layout_engine("none")
    figure.savefig(f"{stem}.png", dpi=_PRINT_DPI)
    figure.savefig(f"{stem}.pdf", metadata={"CreationDate": None})


def _is_being_checked() -> bool:
    """Whether `seisrel reproduce` or nbval runs this notebook. pytest names nbval's cell."""
    under_nbval = ".ipynb::Cell" in os.environ.get("PYTEST_CURRENT_TEST", "")
    return under_nbval or output_folder() is not None


def _plain(value: Any) -> Any:
    """Tuples, arrays and numpy scalars as the lists and numbers that TOML gives."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_plain(part) for part in value] if isinstance(value, list | tuple | range) else value

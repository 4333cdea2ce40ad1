"""A paper's conclusions, and the verdict on each over the variants of our assumptions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from seisrel_core.checks import Floats
from seisrel_core.compendium.variations import Variation, draw_design, influences

VERDICT_COLOURS = {
    "holds": "#00694d",
    "depends": "#8a5a00",
    "fails": "#b23c00",
    "untestable": "#555555",
}
VERDICTS = tuple(VERDICT_COLOURS)
REPRODUCED = ("yes", "no", "cannot tell")
COLUMNS = (
    "paper",
    "finding",
    "verdict",
    "share",
    "variants",
    "decided_by",
    "note",
    "reproduced",
    "weak",
    "main",
)
_HOLDS_FROM, _FAILS_TO = 0.9, 0.1
NOTICEABLE = 0.03  # of the variance

Measures = Mapping[str, Any]


@dataclass(frozen=True)
class Finding:
    """A `[findings.NAME]` table; docs/adding-a-paper.md describes the keys.

    `verdict`, `reproduced` and `weak` are pinned: they are what the reference run must give.
    """

    claim: str
    where: str
    verdict: str
    note: str
    measure: str = ""
    holds: tuple[float, float] | None = None
    criterion: str = ""
    paper: float | None = None
    log: bool = False
    fitted: str | bool = False
    reproduced: str = ""  # Empty in the data of version 0.2.
    weak: bool = False
    main: bool = False
    missing: str = ""

    def __post_init__(self) -> None:
        if self.verdict not in VERDICTS:
            raise ValueError(f"verdict must be one of {', '.join(VERDICTS)}")
        if self.reproduced and self.reproduced not in REPRODUCED:
            raise ValueError(f"reproduced must be one of {', '.join(REPRODUCED)}")
        if not self.measure and self.verdict != "untestable":
            raise ValueError("needs a measure, unless it is untestable")
        if self.measure and not (self.holds and self.holds[0] < self.holds[1] and self.criterion):
            raise ValueError("a measure needs holds = [low, high], and the criterion's reason")

    @property
    def full_note(self) -> str:
        if self.fitted is True:  # The data of version 0.2 do not name the choice.
            return f"{self.note} Fitted: the test rests on a choice made with the result in view."
        return f"{self.note} Fitted: {self.fitted}" if self.fitted else self.note

    def is_met(self, values: Any) -> Any:
        low, high = self.holds or (np.nan, np.nan)
        return (low <= np.asarray(values)) & (np.asarray(values) <= high)

    def pinned_row(self) -> dict[str, Any]:
        """The columns of findings.csv that are known without a run."""
        return {
            "finding": self.claim,
            "verdict": self.verdict,
            "note": self.full_note,
            "reproduced": self.reproduced,
            "weak": _yes_or_no(self.weak),
            "main": _yes_or_no(self.main),
        }


@dataclass(frozen=True)
class Outcome:
    """A finding's measure in this run, in each variant that gave one, and in wrong models."""

    finding: Finding
    reference: float = np.nan
    values: Floats = field(default_factory=lambda: np.empty(0))
    wrong_models: Mapping[str, float] = field(default_factory=dict)
    influence: pd.Series = field(default_factory=pd.Series)  # by label, largest first

    @property
    def share(self) -> float:
        return float(self.finding.is_met(self.values).mean()) if self.values.size else np.nan

    @property
    def fooled_by(self) -> list[str]:
        return [name for name, value in self.wrong_models.items() if self.finding.is_met(value)]

    @property
    def weak(self) -> bool:
        """Whether a plainly wrong model passes the test too."""
        return bool(self.fooled_by)

    @property
    def reproduced(self) -> str:
        """Whether this run shows the conclusion. A miss on stand-ins is not held against it."""
        if self.finding.is_met(self.reference):
            return "yes"
        return "cannot tell" if self.finding.missing or np.isnan(self.reference) else "no"

    @property
    def verdict(self) -> str:
        """Whether the conclusion survives the variants of our assumptions."""
        if not self.values.size:
            return "untestable"
        if self.weak and not self.finding.reproduced:
            return "untestable"  # The rule that the text of version 0.2's notebooks describes.
        if self.share >= _HOLDS_FROM:
            return "holds"
        if self.share > _FAILS_TO:
            return "depends"
        return "untestable" if self.finding.missing else "fails"

    @property
    def decided_by(self) -> str:
        if self.verdict != "depends":
            return ""
        strong = self.influence[self.influence >= NOTICEABLE]
        return str(strong.index[0]) if len(strong) else "no single assumption"

    def surprises(self) -> list[str]:
        """Where this outcome is not the one that is pinned."""
        pinned, found = self.finding, []
        if self.verdict != pinned.verdict:
            found.append(
                f"{self.verdict} (share {self.share:.2f}), "
                f"but inputs.toml expects '{pinned.verdict}'"
            )
        if pinned.reproduced and self.reproduced != pinned.reproduced:
            found.append(
                f"reproduced is '{self.reproduced}' (measure {self.reference:.4g}), "
                f"but inputs.toml expects '{pinned.reproduced}'"
            )
        if pinned.reproduced and self.weak != pinned.weak:
            found.append(f"weak is {self.weak}, but inputs.toml expects {pinned.weak}")
        return found

    def row(self, paper: str, changed: list[str]) -> tuple[Any, ...]:
        """Under COLUMNS. The stored note explains the reference run, so a changed run says so."""
        note = self.finding.full_note
        if changed:
            note = (
                f"This run changed {', '.join(changed)}. "
                f"The reference run's verdict is '{self.finding.verdict}': {note}"
            )
        if self.weak:
            note += f" A plainly wrong model passes this test too: {self.fooled_by[0]}."
        cells = self.finding.pinned_row() | {
            "paper": paper,
            "verdict": self.verdict,
            "share": np.nan if self.verdict == "untestable" else self.share,
            "variants": self.values.size,
            "decided_by": self.decided_by,
            "note": note,
            "reproduced": self.reproduced,
            "weak": _yes_or_no(self.weak),
        }
        return tuple(cells[column] for column in COLUMNS)


def _yes_or_no(flag: bool) -> str:
    return "yes" if flag else "no"


def try_findings(
    findings: Mapping[str, Finding],
    variations: Mapping[str, Variation],
    measure: Callable[[SimpleNamespace], Measures],
    wrong_models: Mapping[str, Measures],
    held: Measures,
    count: int,
    rng: np.random.Generator,
) -> tuple[dict[str, Outcome], pd.DataFrame]:
    """Each finding's outcome, and a table of the variants with their measures.

    `measure(variant)` gives a number for each finding that has a measure, or NaN if it has none in
    that variant. The variations in `held` keep the value given there.
    """
    tested = [name for name, finding in findings.items() if finding.measure]
    if untried := [name for name in tested if not any(name in m for m in wrong_models.values())]:
        raise ValueError(f"no wrong model was tried on: {', '.join(untried)}")

    def measured(variant: Measures) -> dict[str, float]:
        found = measure(SimpleNamespace(**variant))
        if found.keys() != set(tested):
            raise ValueError(f"the measures must be {', '.join(tested)}; got {', '.join(found)}")
        return {name: float(found[name]) for name in tested}

    design = draw_design(list(variations), count, rng).drop(columns=list(held))
    reference = {name: variation.reference for name, variation in variations.items()} | dict(held)
    variants = [
        reference | {name: variations[name].value(uniform) for name, uniform in row.items()}
        for row in (design.to_dict("records") or [{}] * count)
    ]
    here, table = measured(reference), pd.DataFrame(map(measured, variants))
    outcomes = {name: Outcome(finding) for name, finding in findings.items()}
    for name in tested:
        known = table[name].notna()
        values = table.loc[known, name].to_numpy()
        shares = influences(variations, design[known], values) if values.size else pd.Series()
        if values.size and not (shares >= NOTICEABLE).any():  # It may still sway the pass or fail.
            shares = influences(variations, design[known], 1.0 * findings[name].is_met(values))
        wrong = {model: float(m[name]) for model, m in wrong_models.items() if name in m}
        labelled = shares.rename(lambda key: variations[key].label)
        outcomes[name] = Outcome(findings[name], here[name], values, wrong, labelled)
    return outcomes, pd.DataFrame(variants).join(table.add_prefix("measure: "))


def count_verdicts(verdicts: pd.Series) -> str:
    """Such as `3 hold, 1 depends, 2 cannot be tested`."""
    words = {"holds": "hold", "depends": "depend", "fails": "fail"}
    counts = {verdict: int((verdicts == verdict).sum()) for verdict in VERDICTS}
    return ", ".join(
        f"{n} {(verdict if n == 1 else words[verdict]) if verdict in words else 'cannot be tested'}"
        for verdict, n in counts.items()
        if n
    )

"""A paper's audit, `notebooks/audits/PAPER.ipynb`: the variants, and the causes of differences."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import pandas as pd

from seisrel_core.compendium import study_views as views
from seisrel_core.compendium.evidence import UNEXPLAINED, Score, share_of_gap_closed
from seisrel_core.compendium.lesson import PairedStudy
from seisrel_core.compendium.study import Key
from seisrel_core.output.display import say, show_table

AUDIT_MANIFEST = "audit.json"
AUDIT_SCORECARD = "audit-scorecard"
_MOST_OF_THE_GAP = 0.5
_OPEN_ROWS = 12


class Audit(PairedStudy):
    """Tests the findings, scores other readings, and shows the cause of each difference."""

    _NOTEBOOK = "audit"
    _MANIFEST, _SCORECARD = AUDIT_MANIFEST, AUDIT_SCORECARD

    def __init__(self, paper: str, namespace: Mapping[str, Any], edition: int) -> None:
        super().__init__(paper, namespace, edition)
        self._causes: dict[Key, dict[str, Any]] = {}

    def reference_variant(self, **changes: Any) -> SimpleNamespace:
        """Each of `[variations]` as the lesson has it, but for these `changes`."""
        values = {
            name: self.parameters.get(name, variation.reference)
            for name, variation in self.inputs.variations.items()
        }
        return SimpleNamespace(**values | changes)

    def explain(self, change: str, computed: Mapping[Key, Any]) -> None:
        """Show that one `change` is the cause of differences, by closing most of each one's gap.

        `computed` holds the values with that change made, by (item, quantity). The gap is measured
        from the lesson's pinned value. A row that a changed parameter affects is left out.
        """
        shown, problems = [], []
        for key, value in computed.items():
            row = self._rows.get(key)
            if row is None or row.pinned is None or row.cause in ("", UNEXPLAINED):
                problems.append(f"{', '.join(key)}: published.csv gives it no cause to show")
                continue
            if self._is_affected(key):
                continue
            closed = share_of_gap_closed(row, row.pinned, float(value))
            if not closed > _MOST_OF_THE_GAP and not self.changed:
                problems.append(
                    f"{', '.join(key)}: {float(value):.6g} closes only {closed:.0%} of the gap"
                )
            self._causes[key] = {
                "item": row.item,
                "quantity": row.quantity,
                "paper": row.published,
                "lesson": row.pinned,
                "with the change": float(value),
                "gap closed (%)": 100 * closed,
                "cause": row.cause,
                "change": change,
            }
            shown.append(self._causes[key])
        if shown:
            say(f"**The change:** {change}")
            fold = f"Open the table ({len(shown)} rows)" if len(shown) > _OPEN_ROWS else ""
            show_table(pd.DataFrame(shown).drop(columns="change"), fold=fold)
        self._report(problems)

    def finish(self) -> None:
        if self._causes:
            self._captions["table-explained"] = (
                "Each result that differs for a known cause, and the one change that closes most "
                "of its gap."
            )
            self._save("table-explained", pd.DataFrame(self._causes.values()))
        super().finish()

    def _is_affected(self, key: Key) -> bool:
        return any(name in self.changed for name in self._rows[key].depends_on)

    def _omissions(self) -> list[str]:
        unshown = [
            f"{', '.join(key)}: its cause, {row.cause}, was never shown"
            for key, row in self._rows.items()
            if row.cause not in ("", UNEXPLAINED) and key not in self._causes and not self.changed
        ]
        return self._findings_not_tested() + self._key_numbers_not_given() + unshown

    def _show_totals(self, scores: list[Score]) -> None:
        say(views.causes_in_words([row.cause for row in self._rows.values() if row.cause]))

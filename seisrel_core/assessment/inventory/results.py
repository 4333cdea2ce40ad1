"""A stock's results. Each pier's stay on disk, and only what the order needs is in memory."""

import json
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from seisrel_core.assessment.inventory.fragility import POOR_FIT_POINTS
from seisrel_core.assessment.inventory.outcome import Outcome
from seisrel_core.assessment.inventory.ranking import CLEAR, Order, ranked, recording_sums
from seisrel_core.assessment.inventory.stock import Entry, Problem
from seisrel_core.checks import Floats

# A pier is ranked by the first of these that it has, after all those that have an earlier one.
MEASURES = {
    "loss": "expected loss",
    "failure": "lifetime probability",
    "design": "design probability",
}

_CASE = re.compile(r"^(Longitudinal|Transverse|As it is|Retrofitted)[a-z,; ]*: ")
_NUMBER = re.compile(r"\d[\d.,]*")


@dataclass
class Caution:
    """Sentences that differ only in their numbers are one caution, shown as the first pier's."""

    sentence: str
    id: str
    piers: int = 0
    varies: bool = False


@dataclass(frozen=True)
class RankedPier:
    cells: dict[str, Any]
    carried: list[str | float | None]
    fragility: dict[str, dict[str, Any]]


class Results:
    """`add` every entry, and then read. `spool` is an empty scratch file."""

    def __init__(self, spool: IO[bytes], recordings: NDArray[np.intp], rank_by: str) -> None:
        self.recordings, self.count = recordings, 0
        self.problems: list[Problem] = []
        self.cautions: dict[str, Caution] = {}
        self.damage: dict[str, Floats] = {}
        self.tally: Counter[str] = Counter()
        self.lives: set[float] = set()
        self.draws: set[str] = set()
        self.losses: dict[str, array[float]] = defaultdict(lambda: array("d"))
        self._spool = spool
        self._measures = list(MEASURES)[list(MEASURES).index(rank_by) :]
        self._offsets = {measure: array("q") for measure in self._measures}
        self._sums = {measure: array("d") for measure in self._measures}

    def add(self, entry: Entry, outcome: Outcome) -> None:
        self.problems += entry.problems
        if entry.problems:
            return
        self.count += 1
        measure = next(name for name in self._measures if name in outcome.by_record)
        self._sums[measure].extend(recording_sums(outcome.by_record[measure], self.recordings))
        self._offsets[measure].append(self._spool.tell())
        cells = {"id": entry.id, "tag": entry.tag, "row": entry.row.number, **outcome.cells}
        self._spool.write(json.dumps([cells, entry.carried, outcome.fragility]).encode() + b"\n")
        for column, chances in outcome.damage.items():
            self.damage[column] = self.damage.get(column, 0) + np.array(chances)
        self.draws.add(outcome.draws)
        self._count(cells)
        self._note(entry.id, outcome.cautions)

    @property
    def has_bands(self) -> bool:
        return bool(self.recordings.any())

    @cached_property
    def orders(self) -> dict[str, Order]:
        """For each measure that ranks any pier, in the order of the ranking."""
        rng, width = np.random.default_rng(0), self.recordings.max() + 1
        return {
            measure: ranked(np.frombuffer(sums).reshape(-1, width), self.recordings, rng)
            for measure, sums in self._sums.items()
            if sums
        }

    def __iter__(self) -> Iterator[RankedPier]:
        """From the riskiest."""
        before = 0
        for measure, found in self.orders.items():
            # Chances in design motions of different rarity do not add up to a risk.
            total = found.risk.sum() if measure != "design" else 0
            for place, pier in enumerate(found.order):
                self._spool.seek(self._offsets[measure][pier])
                cells, *rest = json.loads(self._spool.readline())
                cells |= {"rank": before + place + 1, "ranked_by": MEASURES[measure]}
                if total:
                    cells["risk_share_percent"] = float(100 * found.risk[place] / total)
                if self.has_bands:
                    cells |= _certainty(found, place, before)
                yield RankedPier(cells, *rest)
            before += found.order.size

    def _count(self, cells: dict[str, Any]) -> None:
        facts = {
            "fails checks": cells["checks"] == "fails",
            "shear": cells["failure_mode"] != "flexure",
            "hazard": "life_years" in cells,
            "costs": "expected_loss" in cells,
            "retrofit": "retrofitted_checks" in cells,
            "priced retrofit": "retrofit_pays" in cells,
            "pays": cells.get("retrofit_pays") == "yes",
            "may pay": cells.get("retrofit_pays") == "too close to call",
            "poor fit": cells["fragility_misfit_points"] > POOR_FIT_POINTS,
            "named": cells["name"] != cells["id"],
        }
        self.tally.update(fact for fact, holds in facts.items() if holds)
        if facts["hazard"]:
            self.lives.add(cells["life_years"])
        if facts["costs"]:
            self.losses[cells["cost_unit"]].append(cells["expected_loss"])

    def _note(self, pier: str, sentences: list[str]) -> None:
        plain = (_CASE.sub("", sentence) for sentence in sentences)
        for kind, sentence in {_NUMBER.sub("#", one): one for one in plain}.items():
            caution = self.cautions.setdefault(kind, Caution(sentence, pier))
            caution.piers += 1
            caution.varies |= sentence != caution.sentence


def _certainty(found: Order, place: int, before: int) -> dict[str, Any]:
    cells: dict[str, Any] = {
        "rank_from": before + int(found.first[place]),
        "rank_to": before + int(found.last[place]),
    }
    if not np.isnan(ahead := float(found.ahead[place])):
        cells["ahead_of_next_percent"] = 100 * ahead
        cells["too_close_to_call"] = "yes" if ahead < CLEAR else "no"
    return cells

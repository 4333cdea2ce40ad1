"""A stock's results. Each pier's stay on disk, and only what the order needs is in memory."""

import json
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from seisrel_core.assessment.inventory.entry import Entry, Problem
from seisrel_core.assessment.inventory.fragility import POOR_FIT_POINTS
from seisrel_core.assessment.inventory.models import (
    CAPACITIES,
    ModelRanks,
    other_capacity,
    ranks_of,
)
from seisrel_core.assessment.inventory.outcome import PAYS, Outcome
from seisrel_core.assessment.inventory.ranking import CLEAR, Order, ranked, recording_sums
from seisrel_core.assessment.pier_file.schema import Capacity
from seisrel_core.checks import Floats
from seisrel_core.messages import Message

# A pier is ranked by the first of these that it has, after all those that have an earlier one.
MEASURES = {
    "loss": "expected loss",
    "failure": "lifetime probability",
    "design": "design probability",
}
OTHER = "other_"  # starts the heading of each cell by the other capacity model

_VERDICTS = {word: verdict for verdict, word in PAYS.items()}
_NUMBER = re.compile(r"\d[\d.,]*")


@dataclass
class Caution:
    """Sentences that differ only in their numbers are one caution, shown as the first pier's."""

    sentence: str
    id: str
    piers: int = 0
    varies: bool = False


@dataclass
class Totals:
    """Over the piers that have a result by one capacity model. `losses` are by their unit."""

    piers_with_hazard: int = 0
    expected_count: float = 0.0  # of piers that exceed the model's last limit in their life
    losses: dict[str, "array[float]"] = field(default_factory=lambda: defaultdict(_floats))


@dataclass(frozen=True)
class RankedPier:
    cells: dict[str, Any]
    carried: list[str | float | None]
    fragility: dict[str, dict[str, Any]]

    def by_model(self, capacity: Capacity, heading: str) -> Any:
        """The cell under this heading or under its `other_` one, whichever is by that model."""
        is_own = capacity == self.cells["capacity_model"]
        return self.cells.get(heading if is_own else OTHER + heading)


class Results:
    """`add` every entry, and then read. `spool` is an empty scratch file.

    Piers are numbered from 0 as they are added. `capacities` counts them by their own model.
    """

    def __init__(self, spool: IO[bytes], recordings: NDArray[np.intp], rank_by: str) -> None:
        self.recordings, self.count = recordings, 0
        self.problems: list[Problem] = []
        self.cautions: dict[object, Caution] = {}
        self.without_other_model: Caution | None = None
        self.damage: dict[str, Floats] = {}
        self.tally: Counter[str] = Counter()
        self.capacities: Counter[Capacity] = Counter()
        self.totals: dict[Capacity, Totals] = defaultdict(Totals)
        self.lives: set[float] = set()
        self.draws: set[str] = set()
        self.cost_units: dict[str, None] = {}
        self._spool = spool
        self._measures = list(MEASURES)[list(MEASURES).index(rank_by) :]
        self._sums = {measure: _floats() for measure in self._measures}
        self._offsets, self._measure_numbers, self._is_by_code = array("q"), array("b"), array("b")
        self._other_risks = _floats()

    def add(self, entry: Entry, outcome: Outcome) -> None:
        self.problems += entry.problems
        if entry.problems or entry.file is None:
            return
        self.count += 1
        capacity = entry.file.analysis.capacity
        measure = next(name for name in self._measures if name in outcome.by_record)
        self._sums[measure].extend(recording_sums(outcome.by_record[measure], self.recordings))
        self._measure_numbers.append(self._measures.index(measure))
        self._is_by_code.append(capacity == "code")
        cells = {
            "id": entry.id,
            "tag": entry.tag,
            "row": entry.row.number,
            "worksheet": entry.row.sheet.name,
            "capacity_model": capacity,
            **outcome.cells,
        }
        self._add_to_totals(capacity, cells)
        cells |= self._add_other_model(entry.id, outcome.other, other_capacity(capacity), measure)
        if "retrofit_pays" in cells:
            agree = cells.get(OTHER + "retrofit_pays") in (None, cells["retrofit_pays"])
            verdict = _VERDICTS[cells["retrofit_pays"]] if agree else "depends on the model"
            cells["retrofit_verdict"] = verdict
        self._offsets.append(self._spool.tell())
        self._spool.write(json.dumps([cells, entry.carried, outcome.fragility]).encode() + b"\n")
        for column, chances in outcome.damage.items():
            self.damage[column] = self.damage.get(column, 0) + np.array(chances)
        self.draws.add(outcome.draws)
        self._add_to_tally(cells)
        self._add_cautions(entry.id, outcome.cautions)

    @property
    def has_bands(self) -> bool:
        return bool(self.recordings.any())

    @property
    def capacity(self) -> Capacity | None:
        """The piers' own model, or None if the rows differ in it."""
        return next(iter(self.capacities)) if len(self.capacities) == 1 else None

    @property
    def models(self) -> list[Capacity]:
        """Those by which any pier has a result, the piers' own first."""
        return list(self.totals)

    @cached_property
    def orders(self) -> dict[str, Order]:
        """For each measure that ranks any pier, in the order of the ranking."""
        rng, width = np.random.default_rng(0), self.recordings.max() + 1
        return {
            measure: ranked(np.frombuffer(sums).reshape(-1, width), self.recordings, rng)
            for measure, sums in self._sums.items()
            if sums
        }

    @cached_property
    def model_ranks(self) -> ModelRanks | None:
        """Like for like, even if the rows differ in their own model. None with only one model."""
        own, other = self._own_risks, np.array(self._other_risks)
        piers = np.flatnonzero(~np.isnan(other))
        if not piers.size:
            return None
        is_by_code = np.array(self._is_by_code, bool)
        risks = {
            "code": np.where(is_by_code, own, other),
            "best-estimate": np.where(is_by_code, other, own),
        }
        ranks = {name: self._ranks(risks[name])[piers].astype(np.intp) for name in CAPACITIES}
        return ModelRanks(piers, ranks)

    def __iter__(self) -> Iterator[RankedPier]:
        """From the riskiest."""
        return map(self.pier, self._ranking)

    def pier(self, number: int) -> RankedPier:
        self._spool.seek(self._offsets[number])
        cells, carried, fragility = json.loads(self._spool.readline())
        measure = self._measures[self._measure_numbers[number]]
        found, before = self.orders[measure], self._ranked_before[measure]
        cells |= {"rank": int(self._own_ranks[number]), "ranked_by": MEASURES[measure]}
        place = cells["rank"] - before - 1
        # Chances in design motions of different rarity do not add up to a risk.
        if measure != "design" and found.total:
            cells["risk_share_percent"] = float(100 * found.risk[place] / found.total)
        if self.has_bands:
            cells |= _certainty(found, place, before)
        if not np.isnan(other_rank := self._other_ranks[number]):
            cells["other_rank"] = int(other_rank)
        return RankedPier(cells, carried, fragility)

    @cached_property
    def _ranking(self) -> NDArray[np.intp]:
        """The piers' numbers, from the riskiest."""
        numbers = np.array(self._measure_numbers)
        parts = [
            np.flatnonzero(numbers == self._measures.index(measure))[found.order]
            for measure, found in self.orders.items()
        ]
        return np.concatenate(parts)

    @cached_property
    def _ranked_before(self) -> dict[str, int]:
        sizes = [found.order.size for found in self.orders.values()]
        return {measure: sum(sizes[:place]) for place, measure in enumerate(self.orders)}

    @cached_property
    def _own_ranks(self) -> NDArray[np.intp]:
        return np.argsort(self._ranking) + 1

    @cached_property
    def _own_risks(self) -> Floats:
        return np.concatenate([found.risk for found in self.orders.values()])[self._own_ranks - 1]

    @cached_property
    def _other_ranks(self) -> Floats:
        return self._ranks(np.array(self._other_risks))

    def _ranks(self, risks: Floats) -> Floats:
        """Piers of equal risk keep the order of the ranking."""
        return ranks_of(np.array(self._measure_numbers), risks, self._own_ranks.astype(float))

    def _add_other_model(
        self, pier: str, other: Outcome | None, capacity: Capacity, measure: str
    ) -> dict[str, Any]:
        """Returns its cells."""
        if other is None or other.error:
            self._other_risks.append(np.nan)
            if other:
                self.without_other_model = self.without_other_model or Caution(other.error, pier)
                self.without_other_model.piers += 1
            return {}
        self._other_risks.append(float(np.mean(other.by_record[measure])))
        self._add_to_totals(capacity, other.cells)
        return {OTHER + heading: value for heading, value in other.cells.items()}

    def _add_to_totals(self, capacity: Capacity, cells: dict[str, Any]) -> None:
        totals = self.totals[capacity]
        if "life_years" in cells:
            totals.piers_with_hazard += 1
            totals.expected_count += cells["lifetime_probability_percent"] / 100
        if "expected_loss" in cells:
            totals.losses[cells["cost_unit"]].append(cells["expected_loss"])

    def _add_to_tally(self, cells: dict[str, Any]) -> None:
        facts = {
            "fails checks": cells["checks"] == "fails",
            "shear": cells["failure_mode"] != "flexure",
            "hazard": "life_years" in cells,
            "costs": "expected_loss" in cells,
            "retrofit": "retrofitted_checks" in cells,
            "priced retrofit": "retrofit_verdict" in cells,
            "poor fit": cells["fragility_misfit_points"] > POOR_FIT_POINTS,
            "named": cells["name"] != cells["id"],
        }
        self.tally.update(fact for fact, holds in facts.items() if holds)
        self.capacities[cells["capacity_model"]] += 1
        if facts["priced retrofit"]:
            self.tally[cells["retrofit_verdict"]] += 1
        if facts["hazard"]:
            self.lives.add(cells["life_years"])
        if facts["costs"]:
            self.cost_units[cells["cost_unit"]] = None

    def _add_cautions(self, pier: str, sentences: list[str]) -> None:
        by_kind = {_kind(sentence): sentence for sentence in map(_for_any_case, sentences)}
        for kind, sentence in by_kind.items():
            caution = self.cautions.setdefault(kind, Caution(sentence, pier))
            caution.piers += 1
            caution.varies |= sentence != caution.sentence


def _floats() -> "array[float]":
    return array("d")


def _for_any_case(caution: str) -> str:
    """Without the names of the cases that it holds for."""
    if isinstance(caution, Message) and caution.fields.keys() == {"cases", "text"}:
        return caution.fields["text"]
    return caution


def _kind(caution: str) -> object:
    """Its template, and those of the messages in it."""
    if not isinstance(caution, Message):
        return _NUMBER.sub("#", caution)  # Version 0.2's journals have plain text.
    inner = (_kind(value) for value in caution.fields.values() if isinstance(value, Message))
    return caution.template, *inner


def _certainty(found: Order, place: int, before: int) -> dict[str, Any]:
    cells: dict[str, Any] = {
        "rank_from": before + int(found.first[place]),
        "rank_to": before + int(found.last[place]),
    }
    if not np.isnan(ahead := float(found.ahead[place])):
        cells["ahead_of_next_percent"] = 100 * ahead
        cells["too_close_to_call"] = "yes" if ahead < CLEAR else "no"
    return cells

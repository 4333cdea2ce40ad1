"""An inventory as one page that works offline. `templates/inventory.html` lays it out."""

import base64
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from seisrel_core.assessment.assessment import CONFIDENCE
from seisrel_core.assessment.inventory import figures, findings
from seisrel_core.assessment.inventory.account import bad_rows, what_was_read
from seisrel_core.assessment.inventory.outcome import MATRIX_PGA_GAL
from seisrel_core.assessment.inventory.ranking import CLEAR, RESAMPLES, fewest_that_carry
from seisrel_core.assessment.inventory.results import RankedPier, Results
from seisrel_core.assessment.inventory.stock import Stock
from seisrel_core.assessment.pier_file.schema import Capacity
from seisrel_core.assessment.views import terms
from seisrel_core.messages import Message
from seisrel_core.output.display import Cells, rounded
from seisrel_core.output.html import stream_page
from seisrel_core.output.language import tr, translate
from seisrel_core.output.sortable import SortableCell, SortableTable
from seisrel_core.output.spreadsheet import unrounded
from seisrel_core.output.style import png_bytes

PAGE = "inventory.html"

_PROBLEMS_SHOWN, _LONGEST_TITLE, _DPI = 20, 500, 150
_WORDS = terms.FAILURE_MODES | {
    "passes": Message("passes"),
    "fails": Message("fails"),
    "pays": Message("pays"),
    "does not pay": Message("does not pay"),
    "too close to call": Message("too close to call"),
    "depends on the model": Message("depends on the model"),
}
_IN_THE_LIFE: dict[Capacity, Message] = {
    "code": Message("Design limit exceeded in the service life (%)"),
    "best-estimate": Message("Failure in the service life (%)"),
}
_IN_THE_DESIGN_MOTION: dict[Capacity, Message] = {
    "code": Message("Design limit exceeded in the design motion (%)"),
    "best-estimate": Message("Failure in the design motion (%)"),
}
_IF_RETROFITTED: dict[Capacity, Message] = {
    "code": Message("Design limit exceeded if retrofitted (%)"),
    "best-estimate": Message("Failure if retrofitted (%)"),
}

Column = tuple[str, Callable[[RankedPier], SortableCell]]  # a heading, and a pier's cell under it


@dataclass(frozen=True)
class InventoryPage:
    """`command` gives the command line for one pier's report, from that pier's tag."""

    stock: Stock
    results: Results
    command: Callable[[str], str]
    has_default_records: bool = False

    def save(self, folder: Path) -> None:
        with (folder / PAGE).open("w", encoding="utf-8") as stream:
            stream.writelines(stream_page("inventory.html", **self._fields()))

    def _fields(self) -> dict[str, Any]:
        stock, results = self.stock, self.results
        leaders, ranks = findings.leaders(results), results.model_ranks
        ids = [pier.cells["id"] for pier in leaders]
        return {
            "file": stock.path.name,
            "sheet_title": stock.title[:_LONGEST_TITLE],
            "headline": findings.headline(results),
            "leaders": self._leaders_table(leaders),
            "rank_picture": ranks and _picture(figures.rank_against_rank(ranks, ids)),
            "models": [terms.MEANINGS[one] for one in results.models],
            "summary": findings.summary(results),
            "doubts": list(findings.stock_cautions(results, self.has_default_records)),
            "reading_warnings": stock.warnings,
            "bad_rows": len(bad_rows(results.problems)),
            "problems": [problem.text for problem in results.problems[:_PROBLEMS_SHOWN]],
            "on_the_ranking": findings.on_the_ranking(results),
            "bands": self._on_the_bands(),
            "table": self._ranking_table(),
            "command": self.command(next(iter(results)).cells["tag"]),
            "concentration": self._concentration(),
            "damage_table": self._damage_table(),
            "damage_picture": _picture(figures.damage(results)),
            "damage_model": results.capacity and terms.MODEL_NAMES[results.capacity],
            "what_was_read": what_was_read(stock, results.problems),
            "cautions": list(findings.lesser_cautions(results)),
            "notice": terms.NOTICE,
            "version": version("seisrel"),
        }

    def _leaders_table(self, leaders: list[RankedPier]) -> Cells:
        results, ranks = self.results, self.results.model_ranks
        has_lives = all("life_years" in pier.cells for pier in leaders)
        names, start = (
            (_IN_THE_LIFE, "lifetime") if has_lives else (_IN_THE_DESIGN_MOTION, "design")
        )
        columns = {"ID": [pier.cells["id"] for pier in leaders]}
        if not ranks:
            columns[tr("Rank")] = [pier.cells["rank"] for pier in leaders]
        for model in results.models:
            if ranks:
                heading = tr("Rank by the {model}", model=terms.MODEL_NAMES[model])
                columns[heading] = list(ranks.by_model[model][ranks.leaders])
            chances = (pier.by_model(model, f"{start}_probability_percent") for pier in leaders)
            columns[translate(names[model])] = [rounded(chance) for chance in chances]
        return Cells(list(columns), [list(row) for row in zip(*columns.values(), strict=True)])

    def _on_the_bands(self) -> str:
        if not self.results.has_bands:
            return ""
        return Message(
            "Brackets hold {confidence:.0%} bands, which leave out errors of the model and the "
            "hazard. ≈ marks a pier that is too close to call against the next: it is ahead "
            "in under {clear:.0%} of {resamples:,} resamples of the recordings, the same ones "
            "for both.",
            confidence=CONFIDENCE,
            clear=CLEAR,
            resamples=RESAMPLES,
        )

    def _ranking_table(self) -> SortableTable:
        columns = list(self._columns())

        def row(pier: RankedPier) -> list[SortableCell]:
            carried = ("" if value is None else str(unrounded(value)) for value in pier.carried)
            return [*(cell_of(pier) for _, cell_of in columns), *map(SortableCell, carried)]

        headings = [translate(heading) for heading, _ in columns]
        return SortableTable([*headings, *self.stock.carried_headings], map(row, self.results))

    def _columns(self) -> Iterator[Column]:
        results, tally = self.results, self.results.tally
        yield Message("Rank"), _rank
        yield "ID", partial(_text, "id")
        if results.model_ranks:
            yield Message("Rank by the other model"), _other_rank
        for model in results.models if tally["hazard"] else ():
            yield _IN_THE_LIFE[model], partial(_probability, model, "lifetime")
        for model in results.models if tally["hazard"] < results.count else ():
            yield _IN_THE_DESIGN_MOTION[model], partial(_probability, model, "design")
        yield Message("JRA checks"), partial(_word, "checks")
        yield Message("Failure mode"), partial(_word, "failure_mode")
        if tally["priced retrofit"]:
            yield Message("Retrofit"), partial(_word, "retrofit_verdict")
        if tally["costs"]:
            yield from self._loss_columns()
        for model in results.models if tally["retrofit"] and tally["hazard"] else ():
            heading = "retrofitted_lifetime_probability_percent"
            yield _IF_RETROFITTED[model], partial(_number, model, heading)
        if tally["named"]:
            yield Message("Name"), partial(_text, "name")
        if len(self.stock.sheets) > 1:
            yield Message("Worksheet"), partial(_text, "worksheet")

    def _loss_columns(self) -> Iterator[Column]:
        units = list(self.results.cost_units)
        for model in self.results.models:
            heading = tr("Expected loss, {model}", model=terms.MODEL_NAMES[model])
            if len(units) == 1:
                heading += f" ({units[0]})"
            yield heading, partial(_number, model, "expected_loss")
        if len(units) > 1:
            yield Message("Unit"), partial(_text, "cost_unit")

    def _concentration(self) -> dict[str, str] | None:
        measure, found = next(iter(self.results.orders.items()))
        if measure == "design" or not found.total:
            return None
        sentence = Message(
            "Of {count} piers, the first {half} carry half of the risk, and the first {most} "
            "carry {share:.0%}. Risk here is what ranks them: a probability counts as its "
            "expected number of events.",
            count=found.risk.size,
            half=fewest_that_carry(found.risk, 0.5),
            most=fewest_that_carry(found.risk, findings.MOST),
            share=findings.MOST,
        )
        return {"sentence": sentence, "picture": _picture(figures.concentration(found.risk))}

    def _damage_table(self) -> Cells:
        names = {f"pga_{x}_gal": tr("PGA {level} gal", level=x) for x in MATRIX_PGA_GAL}
        names |= {"design": tr("Design motion"), "lifetime": tr("Service life")}
        rows = [
            [names[motion], *(f"{count:.1f}" for count in counts)]
            for motion, counts in self.results.damage.items()
        ]
        return Cells([tr("Motion"), *map(translate, findings.state_names(self.results))], rows)


def _rank(pier: RankedPier) -> SortableCell:
    cells = pier.cells
    text = str(cells["rank"])
    if cells.get("too_close_to_call") == "yes":
        text += " ≈"
    if cells.get("rank_from") != cells.get("rank_to"):
        text += f" ({cells['rank_from']}–{cells['rank_to']})"
    return SortableCell(text, cells["rank"])


def _other_rank(pier: RankedPier) -> SortableCell:
    return SortableCell(rounded(pier.cells.get("other_rank")))


def _text(heading: str, pier: RankedPier) -> SortableCell:
    return SortableCell(pier.cells.get(heading, ""))


def _word(heading: str, pier: RankedPier) -> SortableCell:
    word = pier.cells.get(heading, "")
    return SortableCell(translate(_WORDS.get(word, word)))


def _number(model: Capacity, heading: str, pier: RankedPier) -> SortableCell:
    number = pier.by_model(model, heading)
    return SortableCell(rounded(number), number)


def _probability(model: Capacity, span: str, pier: RankedPier) -> SortableCell:
    chance = pier.by_model(model, f"{span}_probability_percent")
    low = rounded(pier.by_model(model, f"{span}_band_from_percent"))
    high = rounded(pier.by_model(model, f"{span}_band_to_percent"))
    band = f" ({low}–{high})" if low != high else ""
    return SortableCell(rounded(chance) + band, chance)


def _picture(figure: Figure) -> str:
    return f"data:image/png;base64,{base64.b64encode(png_bytes(figure, _DPI)).decode()}"

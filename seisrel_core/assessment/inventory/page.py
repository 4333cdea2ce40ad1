"""An inventory as one page that works offline."""

import base64
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from html import escape
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from seisrel_core.assessment.assessment import CONFIDENCE
from seisrel_core.assessment.inventory import figures, findings
from seisrel_core.assessment.inventory.outcome import MATRIX_PGA_GAL
from seisrel_core.assessment.inventory.ranking import CLEAR, RESAMPLES, fewest_that_carry
from seisrel_core.assessment.inventory.results import RankedPier, Results
from seisrel_core.assessment.inventory.stock import Stock
from seisrel_core.assessment.inventory.tables import as_typed
from seisrel_core.assessment.views.report import NOTICE
from seisrel_core.output import sortable
from seisrel_core.output.display import folded, rounded
from seisrel_core.output.language import retold, tr
from seisrel_core.output.page import page_in_pieces
from seisrel_core.output.sortable import cell
from seisrel_core.output.style import png_bytes

PAGE = "inventory.html"

Cells = Mapping[str, Any]

_TOP_PIERS, _PROBLEMS_SHOWN, _DPI = 10, 20, 150
_CSS = """
body { max-width: 76rem; }
li, h1, p { overflow-wrap: anywhere; }
pre { background: #f3f3f3; padding: 0.75rem; white-space: pre-wrap; overflow-wrap: anywhere; }
th, td { padding: 0.25rem 0.5rem; }
td { white-space: nowrap; }
.bar { display: inline-block; height: 0.7em; margin-right: 0.4rem; background: #0072B2; }
.sortable th button { min-width: 4.5em; }
.sortable tr > :nth-child(2) { position: sticky; left: 0; background: #fff; }
.sortable td:nth-child(2) { white-space: normal; overflow-wrap: anywhere; min-width: 6em; }
.columns > * { min-width: 0; }
"""


@dataclass(frozen=True)
class InventoryPage:
    """`command` gives the command line for one pier's report, from that pier's tag."""

    stock: Stock
    results: Results
    command: Callable[[str], str]

    @property
    def title(self) -> str:
        return tr("Seismic risk of the piers in {file}", file=self.stock.path.name)

    def save(self, folder: Path) -> None:
        with (folder / PAGE).open("w", encoding="utf-8") as stream:
            stream.writelines(page_in_pieces(self.title, self._body(), sortable.CSS + _CSS))

    def _body(self) -> Iterator[str]:
        results = self.results
        yield f"<h1>{escape(self.title)}</h1><p>{escape(self.stock.sheet.title[:500])}</p>"
        yield f'<p class="notice">{retold(NOTICE)}</p>'
        yield _bullets(findings.summary(results))
        yield from self._problems()
        yield from self._riskiest()
        yield from self._ranking()
        yield from self._damage()
        cautions = [*findings.stock_cautions(results), *findings.pier_cautions(results)]
        yield f"<h2>{tr('Read with care')}</h2>{_bullets(cautions)}"
        made = tr("Made by seisrel {version}.", version=version("seisrel"))
        yield f'<p class="quiet">{made}</p>{sortable.script()}'

    def _problems(self) -> Iterator[str]:
        if problems := self.results.problems:
            said = tr(
                "Rows that could not be assessed, and are left out below: {count}. "
                "problems.csv lists them all.",
                count=len({problem.row for problem in problems}),
            )
            first = _bullets(problem.told() for problem in problems[:_PROBLEMS_SHOWN])
            yield f'<div class="notice">{folded(said, first)}</div>'

    def _riskiest(self) -> Iterator[str]:
        measure, found = next(iter(self.results.orders.items()))
        if measure == "design" or not found.risk.any():
            return
        said = tr(
            "Of {count} piers, the first {half} carry half of the risk, and the first {most} "
            "carry {share:.0%}. Risk here is {risk}.",
            count=found.risk.size,
            half=fewest_that_carry(found.risk, 0.5),
            most=fewest_that_carry(found.risk, findings.MOST),
            share=findings.MOST,
            risk=tr("expected loss")
            if measure == "loss"
            else tr("the expected number of failures"),
        )
        top = [pier.cells for pier in islice(self.results, min(_TOP_PIERS, found.risk.size))]
        rows = (
            f"{cell(str(one['rank']))}{cell(one['id'])}<td>"
            f'<span class="bar" style="width: {7 * risk / found.risk[0]:.2f}em"></span>'
            f"{one['risk_share_percent']:.3g}"
            for one, risk in zip(top, found.risk, strict=False)
        )
        table = _table([tr("Rank"), "ID", tr("Share of the risk (%)")], rows)
        picture = _figure(figures.concentration(found.risk), said)
        yield f"<h2>{tr('The piers that carry most of the risk')}</h2><p>{said}</p>"
        yield f'<div class="columns"><div>{table}</div>{picture}</div>'

    def _ranking(self) -> Iterator[str]:
        columns = dict(self._columns())
        yield f"<h2>{tr('Ranking')}</h2><p>"
        yield tr(
            "Failure is passing the ultimate displacement or the shear capacity, not necessarily "
            "a collapse. Choose a heading to sort by it."
        )
        if self.results.has_bands:
            yield " " + tr(
                "Brackets hold {confidence:.0%} bands, which leave out errors of the model and the "
                "hazard. ≈ marks a pier that is too close to call against the next: it is ahead "
                "in under {clear:.0%} of {resamples:,} resamples of the recordings, the same ones "
                "for both.",
                confidence=CONFIDENCE,
                clear=CLEAR,
                resamples=RESAMPLES,
            )
        yield "</p>"

        def row(pier: RankedPier) -> str:
            own = (cell("" if x is None else str(as_typed(x))) for x in pier.carried)
            return "".join([*(show(pier.cells) for show in columns.values()), *own])

        headings = [*columns, *self.stock.carried_headings]
        yield from sortable.sortable_table(headings, map(row, self.results))
        said = tr(
            "For a pier's full report, run this in the folder where the inventory was run, with "
            "that pier's id at the end:"
        )
        command = self.command(next(iter(self.results)).cells["tag"])
        yield f'<p>{said}</p><pre id="command">{escape(command)}</pre>'

    def _columns(self) -> Iterator[tuple[str, Callable[[Cells], str]]]:
        results, tally = self.results, self.results.tally
        words = {
            **{"passes": tr("passes"), "fails": tr("fails"), "flexure": tr("flexure")},
            **{"shear": tr("shear"), "shear after yielding": tr("shear after yielding")},
            **{"yes": tr("pays"), "no": tr("does not pay")},
            "too close to call": tr("too close to call"),
        }

        def word(name: str) -> Callable[[Cells], str]:
            return lambda cells: cell(words.get(cells.get(name, "")) or cells.get(name, ""))

        yield tr("Rank"), _rank
        yield "ID", lambda cells: cell(cells["id"])
        if tally["hazard"]:
            yield tr("Failure in the service life (%)"), _probability("lifetime")
        if tally["costs"]:
            unit, *others = results.losses
            heading = tr("Expected loss") + ("" if others else f" ({unit})")
            yield heading, _number("expected_loss")
            if others:
                yield tr("Unit"), lambda cells: cell(cells.get("cost_unit", ""))
        yield tr("JRA checks"), word("checks")
        yield tr("Failure mode"), word("failure_mode")
        if tally["hazard"] < results.count:
            yield tr("Failure in the design motion (%)"), _probability("design")
        if tally["retrofit"] and tally["hazard"]:
            name = "retrofitted_lifetime_probability_percent"
            yield tr("Failure if retrofitted (%)"), _number(name)
        if tally["retrofit"] and tally["costs"]:
            yield tr("Loss that the retrofit saves"), _number("retrofit_benefit")
        if tally["priced retrofit"]:
            yield tr("Benefit over cost"), _number("retrofit_benefit_cost_ratio")
            yield tr("Retrofit"), word("retrofit_pays")
        if tally["named"]:
            yield tr("Name"), lambda cells: cell(cells["name"])

    def _damage(self) -> Iterator[str]:
        names = {f"pga_{x}_gal": tr("PGA {level} gal", level=x) for x in MATRIX_PGA_GAL}
        names |= {"design": tr("Design motion"), "lifetime": tr("Service life")}
        rows = (
            cell(names[motion]) + "".join(cell(f"{count:.1f}") for count in counts)
            for motion, counts in self.results.damage.items()
        )
        said = tr(
            "The expected number of piers, as they are, whose worst state is each of these: if "
            "all felt the same peak ground acceleration, in each one's design motion, and over "
            "the service life of those that have a hazard. Minor is yield or shear cracking. "
            "Major is a residual displacement over h/100."
        )
        table = _table([tr("Motion"), *figures.state_names()], rows)
        picture = _figure(figures.damage(self.results), tr("Damage matrix of the stock"))
        yield f"<h2>{tr('Damage matrix of the stock')}</h2><p>{said}</p>"
        yield f'<div class="columns"><div>{table}</div>{picture}</div>'


def _rank(cells: Cells) -> str:
    text = f"{cells['rank']}{' ≈' * (cells.get('too_close_to_call') == 'yes')}"
    if cells.get("rank_from") != cells.get("rank_to"):
        text += f" ({cells['rank_from']}–{cells['rank_to']})"
    return cell(text, cells["rank"])


def _number(name: str) -> Callable[[Cells], str]:
    return lambda cells: cell(rounded(cells.get(name)), cells.get(name))


def _probability(name: str) -> Callable[[Cells], str]:
    def show(cells: Cells) -> str:
        chance = cells.get(f"{name}_probability_percent")
        low, high = (rounded(cells.get(f"{name}_band_{end}_percent")) for end in ("from", "to"))
        return cell(rounded(chance) + f" ({low}–{high})" * (low != high), chance)

    return show


def _table(headings: Iterable[str], rows: Iterable[str]) -> str:
    top = "".join(f"<th>{escape(heading)}" for heading in headings)
    return f"<table><tr>{top}{''.join(f'<tr>{row}' for row in rows)}</table>"


def _bullets(sentences: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(one)}</li>" for one in sentences) + "</ul>"


def _figure(figure: Figure, description: str) -> str:
    source = f"data:image/png;base64,{base64.b64encode(png_bytes(figure, _DPI)).decode()}"
    return f'<figure><img src="{source}" alt="{escape(description)}" width="528"></figure>'

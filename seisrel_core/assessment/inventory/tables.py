"""An inventory's tables. Their names and headings are the same in every language."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from seisrel_core.assessment.inventory import fragility
from seisrel_core.assessment.inventory.outcome import STATES
from seisrel_core.assessment.inventory.results import Results
from seisrel_core.output.spreadsheet import FOR_EXCEL, RowWriter, table_writer, unrounded

# New columns go at the end, so that each released one keeps its place.
RANKING = (
    "rank",
    "id",
    "name",
    "checks",
    "failure_mode",
    "lifetime_probability_percent",
    "lifetime_band_from_percent",
    "lifetime_band_to_percent",
    "life_years",
    "expected_loss",
    "cost_unit",
    "ranked_by",
    "risk_share_percent",
    "rank_from",
    "rank_to",
    "too_close_to_call",
    "ahead_of_next_percent",
    "design_probability_percent",
    "design_band_from_percent",
    "design_band_to_percent",
    "failed_checks",
    "direction",
    "period_s",
    "retrofit_benefit",
    "retrofit_band_from",
    "retrofit_band_to",
    "retrofit_cost",
    "retrofit_net_benefit",
    "retrofit_benefit_cost_ratio",
    "retrofit_pays",
    "retrofitted_checks",
    "retrofitted_lifetime_probability_percent",
    "retrofitted_design_probability_percent",
    "fragility_misfit_points",
    "tag",
    "row",
    "worksheet",
    "capacity_model",
    "other_rank",
    "other_lifetime_probability_percent",
    "other_design_probability_percent",
    "other_expected_loss",
    "other_retrofit_benefit",
    "other_retrofitted_lifetime_probability_percent",
    "retrofit_verdict",
)


def write_tables(folder: Path, results: Results, carried: Sequence[str]) -> None:
    suffixes = {"as it is": ""}
    if results.tally["retrofit"]:
        suffixes["retrofitted"] = "-retrofitted"
    with ExitStack() as stack:

        def table(name: str, headings: Sequence[str], encoding: str = FOR_EXCEL) -> RowWriter:
            write = stack.enter_context(table_writer(folder / name, encoding))
            write([headings])
            return write

        headings = [*RANKING, *_distinct(carried)]
        rankings = [table(name, headings) for name in ("ranking.csv", "ranking.xlsx")]
        damage_models = {
            (state, lognormal): table(f"fragility{form}{suffix}.csv", fragility.HEADINGS, "utf-8")
            for state, suffix in suffixes.items()
            for lognormal, form in ((True, ""), (False, "-multilinear"))
        }
        for pier in results:
            for write in rankings:
                write([[*map(pier.cells.get, RANKING), *map(unrounded, pier.carried)]])
            for (state, lognormal), write in damage_models.items():
                if curves := pier.fragility.get(state):
                    write([fragility.pelicun_row(pier.cells["tag"], curves, lognormal)])
        write = table("damage-matrix.csv", ["motion", "piers", "none", *STATES])
        for motion, counts in results.damage.items():
            write([[motion, round(counts.sum()), *counts.round(6)]])


def _distinct(carried: Sequence[str]) -> Iterator[str]:
    taken = set(RANKING)
    for heading in carried:
        name, number = heading, 1
        while name in taken:
            number += 1
            name = f"{heading} ({number})"
        taken.add(name)
        yield name

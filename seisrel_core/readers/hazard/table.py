"""Curves that run down columns: one of levels, and one of how often each is exceeded.

A sheet may hold several tables. A table may hold several curves, side by side or one under another
with a column of labels that tells them apart.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, product
from pathlib import Path

from seisrel_core.messages import Message
from seisrel_core.readers.hazard.choice import names_column, some
from seisrel_core.readers.hazard.curve import HazardOptions
from seisrel_core.readers.hazard.headings import (
    Heading,
    is_period_heading,
    is_time_or_frequency,
    read_heading,
)
from seisrel_core.readers.hazard.layout import Block, find_blocks
from seisrel_core.readers.hazard.series import Series, TableCurve, is_numeric
from seisrel_core.readers.sheets import Grid, Line, Row, column_letters, number_readings

_KINDS_BY_PREFERENCE = ("rate", "return period", "probability", None)  # The first need no span.


def tables_in(path: Path, grid: Grid, lines: Sequence[Line]) -> list["Table"]:
    return [Table(block) for block in find_blocks(path, grid, lines)]


@dataclass(frozen=True)
class Table:
    block: Block

    @cached_property
    def headings(self) -> dict[int, Heading]:
        """Of the columns whose numbers vary. The others can only be labels."""
        found = {}
        for column, text in enumerate(self.block.headings):
            numbers = [row.cell(column).value for row in self.block.rows]
            numbers = list(filter(is_numeric, numbers))
            heading = read_heading(text)
            if len(set(numbers)) > 1 or (numbers and heading.kind):
                found[column] = heading
        return found

    @property
    def roles(self) -> int:
        """How many of the two, levels and frequencies, its headings name."""
        headings = self.headings.values()
        return any(one.is_level for one in headings) + any(bool(one.kind) for one in headings)

    def curves(self, options: HazardOptions) -> Iterator[TableCurve]:
        levels, values = self._columns(options)
        for side_levels, side_values in _side_by_side(levels, values):
            kept, notes = self._one_kind(side_values, options)
            for level, value in product(side_levels, kept):
                if level != value:
                    yield from self._curves_of(level, value, {*levels, *values}, notes)

    def _columns(self, options: HazardOptions) -> tuple[list[int], list[int]]:
        """Those of levels and of frequencies. Unknown columns take the role that none has."""
        levels = [column for column, one in self.headings.items() if one.is_level]
        values = [column for column, one in self.headings.items() if one.kind]
        others = [
            column
            for column, heading in self.headings.items()
            if not (heading.has_role or is_time_or_frequency(heading.text))
            and not (is_period_heading(heading.text) and not heading.years)
        ]
        named = [column for column in others if self._is_named(column, options)]
        others = [column for column in others if not self._counts_rows(column)] or others
        others = [column for column in others if not self._repeats(column)] or others
        if levels and values:
            if self._is_named_any([*levels, *values], options):
                return levels, values
            # Another statistic, or a column that the user names, is like the column before it.
            for column in named or [each for each in others if self.headings[each].statistic]:
                before = max((each for each in levels + values if each < column), default=None)
                if before is not None and (named or not self.headings[column].label):
                    self._inherit(column, before)
                    (values if before in values else levels).append(column)
            return levels, values
        if values:
            return named or others, values
        if levels:
            # With one column of levels for all, the others' headings name only their measure.
            rest = [column for column in levels[1:] if not self.headings[column].unit]
            return levels[:1] if len(rest) == len(levels) - 1 else levels, named + rest or others
        if len(others) < 2:
            return [], []
        first = (named or others)[0] if len(others) == 2 else others[0]
        return [first], [column for column in others if column != first]

    def _inherit(self, column: int, model: int) -> None:
        own = self.headings[column]
        self.headings[column] = replace(
            self.headings[model],
            text=own.text or column_letters(column),
            statistic=own.statistic,
            label=own.label or self.headings[model].label,
            is_spread=own.is_spread,
            other_quantity=own.other_quantity,
        )

    def _aliases(self, *columns: int) -> tuple[str, ...]:
        letters = [column_letters(column) for column in columns]
        sheet = self.block.rows[0].sheet.name
        written = [self.block.headings[column] for column in columns]
        return (*letters, *(f"{sheet}!{name}" for name in letters + written))

    def _is_named(self, column: int, options: HazardOptions) -> bool:
        text, aliases = self.block.headings[column], self._aliases(column)
        return options.column is not None and names_column(options.column, text, aliases)

    def _is_named_any(self, columns: Sequence[int], options: HazardOptions) -> bool:
        return any(self._is_named(column, options) for column in columns)

    def _counts_rows(self, column: int) -> bool:
        texts = [row.cell(column).text for row in self.block.rows]
        return any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))

    def _repeats(self, column: int) -> bool:
        """The same number in two rows running, as a site's latitude is."""
        texts = [row.cell(column).text for row in self.block.rows]
        return 2 * len(list(groupby(texts))) <= len(texts)

    def _one_kind(self, columns: list[int], options: HazardOptions) -> tuple[list[int], list[str]]:
        """A table may give one curve in several ways. A way with another label is pointed out."""
        if len(columns) == 1 or self._is_named_any(columns, options):
            return columns, []
        hidden = self.block.hidden_columns

        def preference(column: int) -> tuple[bool, bool, int]:
            one = self.headings[column]
            doubts = (one.unclear_scale, one.unclear_span, one.other_quantity, one.is_spread)
            return column in hidden, any(doubts), _KINDS_BY_PREFERENCE.index(one.kind)

        best = self.headings[min(columns, key=preference)]
        kept = [column for column in columns if self.headings[column].kind == best.kind]
        labels = {self.headings[column].label for column in kept}
        left = [self.headings[column] for column in columns if column not in kept]
        if not (names := [one.text for one in left if one.label not in labels]):
            return kept, []
        note = Message(
            "These columns of the hazard file were not read: {names}.", names=some(names)
        )
        return kept, [note]

    def _curves_of(
        self, level: int, value: int, used: set[int], notes: list[str]
    ) -> Iterator[TableCurve]:
        rows = [row for row in self.block.rows if _has_any(row, level, value)]
        last = max((n for n, row in enumerate(rows) if _has_number(row, level, value)), default=-1)
        rows = rows[: last + 1]  # The rest is a footer.
        columns = [column for column in range(len(self.block.headings)) if column not in used]
        labels = {column: _filled_down(rows, column) for column in columns}
        facts = [self._facts(column, texts) for column, texts in labels.items()]
        said = [" ".join(filter(None, parts)) for parts in zip(*filter(None, facts), strict=True)]
        said = said or [""] * len(rows)
        names = [texts for texts, fact in zip(labels.values(), facts, strict=True) if not fact]
        for (fact, site), group in _groups(rows, said, names, level, value).items():
            group, left_out = _without_empty_ends(group, level, value)
            if not group:
                continue
            levels, values = self._with_facts(level, value, fact)
            yield TableCurve(
                Series(levels, group, [level]),
                Series(values, group, [value]),
                self.block.title,
                site=site,
                caption=self.block.caption,
                aliases=(*self._aliases(level, value), site, self.block.caption),
                is_hidden=bool({level, value} & self.block.hidden_columns),
                notes=(*notes, *left_out),
            )

    def _facts(self, column: int, texts: list[str]) -> list[str]:
        """What a column says of each row's measure, period, unit, span or statistic, if it does."""
        written, different = self.block.headings[column], set(texts)
        if is_period_heading(written):
            return [f"T={text}" if is_numeric(text) else text for text in texts]
        if 2 * len(different) > len(texts):
            return []
        heading = read_heading(written)
        is_span = read_heading(f"1 {written}").years == 1 and not heading.label
        if (is_span or written == "investigation_time") and all(map(number_readings, different)):
            return [f"in {text} years" for text in texts]
        cells = [read_heading(text) for text in different]
        if any(one.measure or one.statistic == "mean" or one.is_spread for one in cells):
            is_plain = any(not one.label or one.is_spread for one in cells)
            return texts if is_plain or all(one.measure for one in cells) else []
        return texts if all(one.unit and not one.label for one in cells) else []

    def _with_facts(self, level: int, value: int, fact: str) -> tuple[Heading, Heading]:
        levels, values = self.headings[level], self.headings[value]
        levels = levels if levels.text else read_heading(column_letters(level))
        title = self.block.title.understood
        if not values.kind and title.kind:
            values = read_heading(f"{title.text} {values.text}")
        if not values.text:
            values = replace(values, text=column_letters(value))
        if not fact:
            return levels, values
        years = read_heading(fact).years
        if years and values.kind == "probability" and not values.years:
            values = replace(values, years=years)
        return read_heading(f"{levels.text} {fact}"), values


def _side_by_side(levels: list[int], values: list[int]) -> list[tuple[list[int], list[int]]]:
    """Where the two roles take turns, each turn is a table of its own."""
    if not (levels and values):
        return []
    runs = [list(run) for _, run in groupby(sorted(levels + values), key=levels.__contains__)]
    if len(runs) % 2:
        return [(levels, values)]
    pairs = zip(runs[::2], runs[1::2], strict=True)
    return [(one, other) if one[0] in levels else (other, one) for one, other in pairs]


def _has_any(row: Row, *columns: int) -> bool:
    return any(not row.cell(column).is_blank or row.cell(column).is_error for column in columns)


def _has_number(row: Row, *columns: int) -> bool:
    """A footer such as `2020年版` fills one cell, and is no plain number."""
    cells = [row.cell(column) for column in columns]
    if all(is_numeric(cell.value) for cell in cells) and not (row.line and row.line.copies):
        return True
    return any(
        cell.is_error or isinstance(cell.value, float) or number_readings(cell.text.rstrip("%"))
        for cell in cells
    )


def _filled_down(rows: Sequence[Row], column: int) -> list[str]:
    """A label that is typed once holds until the next."""
    texts = [""]
    for row in rows:
        texts.append(row.cell(column).text or texts[-1])
    return texts[1:]


def _groups(
    rows: list[Row], facts: list[str], labels: list[list[str]], level: int, value: int
) -> dict[tuple[str, str], list[Row]]:
    """The rows by their facts and site. A column of labels names sites if that untangles them."""

    def grouped(sites: list[str]) -> dict[tuple[str, str], list[Row]]:
        groups: dict[tuple[str, str], list[Row]] = {}
        for row, fact, site in zip(rows, facts, sites, strict=True):
            groups.setdefault((fact, site), []).append(row)
        return groups

    def tangles(sites: list[str]) -> int:
        groups = grouped(sites).values()
        return sum(_tangles(group, column) for group in groups for column in (level, value))

    sites = [""] * len(rows)
    left = tangles(sites)
    for texts in sorted(labels, key=lambda texts: len(set(texts))):
        split = [f"{site} {text}".strip() for site, text in zip(sites, texts, strict=True)]
        can_help = left and all(len(group) > 1 for group in grouped(split).values())
        if can_help and (fewer := tangles(split)) < left:
            sites, left = split, fewer
    return grouped(sites)


def _tangles(rows: Sequence[Row], column: int) -> int:
    """How often the numbers repeat or turn back. One curve's do neither, but at 0 and 1."""
    readings = (number_readings(row.cell(column).text.rstrip("%年")) for row in rows)
    numbers = [min(each.values()) for each in readings if each]
    numbers = [number for number in numbers if number not in (0, 1)]
    rises = [after > before for before, after in pairwise(numbers) if after != before]
    return len(numbers) - len(set(numbers)) + sum(a != b for a, b in pairwise(rises))


def _without_empty_ends(rows: list[Row], level: int, value: int) -> tuple[list[Row], list[str]]:
    """One curve may be shorter than its neighbours. A gap inside it stays, to be refused."""
    whole = [n for n, row in enumerate(rows) if _has_any(row, level) and _has_any(row, value)]
    if not whole:
        return [], []
    if not (left := rows[: whole[0]] + rows[whole[-1] + 1 :]):
        return rows, []
    note = Message(
        "These rows of the hazard file lack a value, and were left out: {rows}.",
        rows=some([str(row.number) for row in left]),
    )
    return rows[whole[0] : whole[-1] + 1], [note]

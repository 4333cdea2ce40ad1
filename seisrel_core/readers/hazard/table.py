"""Curves that run down columns: one of levels, and one of how often each is exceeded.

A sheet may hold several tables. A table may hold several curves, side by side or one under another
with a column of labels that tells them apart.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, product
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
from seisrel_core.readers.hazard.rows import (
    filled_down,
    grouped_rows,
    has_any,
    without_empty_ends,
    without_footer,
)
from seisrel_core.readers.hazard.series import Series, TableCurve, is_numeric
from seisrel_core.readers.sheets import Grid, Line, column_letters, number_readings

_MOST_POINTS = 100_000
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

    @cached_property
    def _unknown(self) -> list[int]:
        return [
            column
            for column, one in self.headings.items()
            if not (one.has_role or is_time_or_frequency(one.text) or is_period_heading(one.text))
        ]

    @property
    def roles(self) -> int:
        """How many of the two, levels and frequencies, its headings name."""
        headings = self.headings.values()
        return any(one.is_level for one in headings) + any(bool(one.kind) for one in headings)

    def curves(self, options: HazardOptions) -> Iterator[TableCurve]:
        levels, values = self._columns(options)
        used = {*levels, *values}
        strangers = [column for column in self._unknown if column not in used]
        strangers = [column for column in strangers if self._may_be_a_curve(column)]
        for side_levels, side_values in _side_by_side(levels, values):
            if len(side_levels) * len(side_values) * len(self.block.rows) > _MOST_POINTS:
                raise ValueError("holds too many curves; export those of one site")
            kept, left = self._one_kind(side_values, options)
            notes = list(self.block.notes)
            if left + strangers and not options.column:
                names = some([self._name(column) for column in left + strangers])
                notes.append(
                    Message("These columns of the hazard file were not read: {names}.", names=names)
                )
            for level, value in product(side_levels, kept):
                if level != value:
                    yield from self._curves_of(level, value, used, notes)

    def _columns(self, options: HazardOptions) -> tuple[list[int], list[int]]:
        """Those of levels and of frequencies. Unknown columns take the role that none has."""
        levels = [column for column, one in self.headings.items() if one.is_level]
        values = [column for column, one in self.headings.items() if one.kind]
        named = [column for column in self._unknown if self._is_named(column, options)]
        others = list(filter(self._may_be_a_curve, self._unknown)) or self._unknown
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
            text=self._name(column),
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

    def _name(self, column: int) -> str:
        return self.block.headings[column] or column_letters(column)

    def _may_be_a_curve(self, column: int) -> bool:
        """Its numbers do not count the rows, or stay the same for long as a latitude does."""
        texts = [row.cell(column).text for row in self.block.rows]
        texts = list(filter(is_numeric, texts))
        counts = any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))
        return not counts and 2 * len(list(groupby(texts))) > len(texts)

    def _one_kind(self, columns: list[int], options: HazardOptions) -> tuple[list[int], list[int]]:
        """A table may give one curve in several ways. Returns those of the best way, and those
        of other ways whose labels suggest another curve."""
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
        return kept, [column for column in columns if self.headings[column].label not in labels]

    def _curves_of(
        self, level: int, value: int, used: set[int], notes: list[str]
    ) -> Iterator[TableCurve]:
        rows = [row for row in self.block.rows if has_any(row, level, value)]
        rows = without_footer(rows, level, value)
        columns = [column for column in range(len(self.block.headings)) if column not in used]
        labels = {column: filled_down(rows, column) for column in columns}
        facts = [self._facts(column, texts) for column, texts in labels.items()]
        said = [" ".join(filter(None, parts)) for parts in zip(*filter(None, facts), strict=True)]
        said = said or [""] * len(rows)
        names = [texts for texts, fact in zip(labels.values(), facts, strict=True) if not fact]
        names_measures = any(read_heading(fact).measure for fact in set(said))  # but also MMI, say
        for (fact, site), group in grouped_rows(rows, said, names, level, value).items():
            group, left_out = without_empty_ends(group, level, value)
            if not group or (names_measures and not read_heading(fact).measure):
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

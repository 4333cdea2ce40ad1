"""Which rows under the headings are piers.

A template would make a pier of any text under `id`, so titles, totals and footnotes must be told by
what they are like. A row is left out only on two signs together, and one that is kept in spite of
a doubt draws a warning. The signs are:

- its id is unlike most others, which have a digit, or are one word, or are in Latin letters;
- it gives no value, or lacks one that every pier above it gives;
- its numbers are the sum, the mean or an extreme of those above it.
"""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

from seisrel_core.assessment.inventory.keys import REMOVING_WORDS, Key, keys, meant_key
from seisrel_core.messages import Message, located
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import (
    Cell,
    Row,
    Sheet,
    Value,
    heading_key,
    is_other_unit,
    number_readings,
)

_IDS_SAMPLED = 1000
_TOTALS = {"total", "totals", "subtotal", "sum", "計", "合計", "小計", "総計"}
_NOTE_MARKS = ("※", "注", "(注", "note:", "```")
_UNIT_ALONE = re.compile(r"[(\[]?(?P<unit>[A-Za-z]{1,3}2?(/[A-Za-z]{1,3}2?)?)[)\]]?")  # `(kN)`
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Remark:
    """What is said of one row. The user is warned of it unless it `is_routine`."""

    text: str
    is_left_out: bool = False
    is_routine: bool = False


_COMMENT = Remark(Message("is a comment"), is_left_out=True, is_routine=True)
_MORE_HEADINGS = Remark(Message("is taken as part of the headings"), is_left_out=True)
_TITLE = Remark(Message("is taken as a title or a note, and not a pier"), is_left_out=True)
_SUMMARY = Remark(Message("is taken as a total or an average, and not a pier"), is_left_out=True)
_NO_VALUES = Remark(
    Message("gives no value, so it is the template's pier; delete the row if it is a title")
)
_DOUBTFUL = Remark(
    Message("is taken as a pier, but is unlike those above it; delete the row if it is a summary")
)
_HIDDEN = Remark(Message("is hidden, but is taken as a pier; delete the row to leave it out"))


def id_of(row: Row) -> str:
    """Empty if the row has none. A dash is none, but `NA` may be a name."""
    cell = row["id"]
    if cell.is_error or (cell.is_blank and not fold(cell.text).isalpha()):
        return ""
    return cell.text


@dataclass
class _Column:
    """The numbers so far in one column."""

    count: int = 0
    total: float = 0.0
    least: float = math.inf
    most: float = -math.inf

    def add(self, number: float) -> None:
        self.count += 1
        self.total += number
        self.least, self.most = min(self.least, number), max(self.most, number)

    def summaries(self, number: float) -> set[str]:
        """Those that `number` is, to its own decimals."""
        if not self.count:
            return set()
        decimals = len(f"{number:.12g}".partition(".")[2])
        values = {
            "sum": self.total,
            "mean": self.total / self.count,
            "least": self.least,
            "most": self.most,
        }
        rounding = 0.5001 * 10.0**-decimals
        return {name for name, value in values.items() if abs(number - value) <= rounding}


class _Match(IntEnum):
    """How far a row's numbers look like a summary of the piers above it."""

    NONE = 0
    TRIVIAL = 1  # Those piers are all alike in these columns, and so is the row.
    POSSIBLE = 2  # Any pier may be the tallest, or be of the mean height.
    TELLING = 3  # Hardly any is their sum, or their mean in two columns.


def _match(columns: dict[int, _Column], numbers: dict[int, float]) -> _Match:
    by_column = [columns[at].summaries(number) for at, number in numbers.items()]
    shared = set.intersection(*by_column) if by_column else set()
    varying = sum(columns[at].least < columns[at].most for at in numbers)
    if not shared:
        return _Match.NONE
    if shared == {"sum"} or (shared == {"mean"} and varying > 1):
        return _Match.TELLING
    return _Match.POSSIBLE if varying else _Match.TRIVIAL


class RowSorter:
    """Call `remark` for each row of the sheet, from the top."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._keys: dict[int, Key] = {
            column: keys()[heading]
            for heading, column in sheet.columns.items()
            if heading in keys()
        }
        self._units = {column: key.unit for column, key in self._keys.items()}
        self._usual_traits = self._traits_of_most_ids()
        self._all: dict[int, _Column] = defaultdict(_Column)
        self._group: dict[int, _Column] = defaultdict(_Column)  # since the last title or total
        self._group_has_ended = False
        self._always_filled: set[int] | None = None  # None until the first pier

    def remark(self, row: Row) -> Remark | None:
        """None for a plain pier. Raises ValueError for a row that casts doubt on the headings."""
        numbers = self._numbers(row)
        remark = self._judge(row, numbers)
        if remark and remark.is_left_out:
            self._group_has_ended = True
            return remark
        if remark is not _DOUBTFUL:
            self._remember(row, numbers)
        return remark or (_HIDDEN if row.is_hidden else None)

    def _judge(self, row: Row, numbers: dict[int, float]) -> Remark | None:
        name = id_of(row)
        if row["id"].is_error:
            return None  # It is reported as a bad row.
        if row.is_comment:
            return _COMMENT
        is_unlike = not name or not self._usual_traits <= _traits(name)
        if not numbers and self._is_headings(row, is_unlike):
            return _MORE_HEADINGS
        words = fold(name).lower().replace(" ", "")
        if words in _TOTALS:
            return _SUMMARY
        if self._is_merged_across(row):
            return _TITLE
        if not numbers and not self._gives_values(row):
            return self._judge_bare(row, words, is_unlike)
        lacks_values = not (self._always_filled or set()) <= _filled(row)
        if is_unlike or lacks_values or not _DIGIT.search(name):
            return self._judge_figures(row, numbers, is_unlike, lacks_values)
        return None

    def _judge_bare(self, row: Row, words: str, is_unlike: bool) -> Remark | None:
        """A row that gives no key a value."""
        if not words:
            has_text = any(value and _number(value) is None for value in row.values)
            return _TITLE if has_text else None
        if words.startswith(_NOTE_MARKS) and (is_unlike or len(_filled(row)) == 1):
            return _TITLE
        if not self._keys:
            return None
        return _TITLE if is_unlike else _NO_VALUES

    def _judge_figures(
        self, row: Row, numbers: dict[int, float], is_unlike: bool, lacks_values: bool
    ) -> Remark | None:
        """A row with values, and with one sign or more of being no pier."""
        name = id_of(row)
        match = max(_match(columns, numbers) for columns in (self._all, self._group))
        # Beside its id, a pier may name its route or its ground; a row of maxima has only numbers.
        words = [value for value in row.values if value and _number(value) is None]
        is_bare = lacks_values and len(words) <= 1
        if is_unlike and (match == _Match.TELLING or (match == _Match.POSSIBLE and is_bare)):
            return _SUMMARY if name or match == _Match.TELLING else None
        if not name:
            return None  # It is reported as a bad row.
        has_no_digit = not _DIGIT.search(name)
        if is_unlike:
            is_doubtful = lacks_values or match > _Match.NONE
        elif match == _Match.TELLING:
            is_doubtful = lacks_values or has_no_digit
        else:
            is_doubtful = match > _Match.NONE and lacks_values and has_no_digit
        return _DOUBTFUL if is_doubtful else None

    def _is_headings(self, row: Row, is_unlike: bool) -> bool:
        """The headings again, or a row of units or labels right under them."""
        texts = {at: value for at, value in enumerate(row.values) if isinstance(value, str)}
        if any(heading_key(text) == "id" for text in texts.values()):
            self._refuse_other_headings(row, texts)
            if heading_key(row["id"].text) == "id":
                self._refuse_other_meanings(row, texts)
                return True
        if self._always_filled is not None or not is_unlike or self._is_merged_across(row):
            return False
        has_label_for_a_number = any(
            key.takes_numbers and _is_label(row.cell(column)) for column, key in self._keys.items()
        )
        if id_of(row) and not has_label_for_a_number:
            return False
        self._refuse_other_meanings(row, texts)
        return len(texts) > 1

    def _refuse_other_headings(self, row: Row, texts: dict[int, str]) -> None:
        spellings = {heading_key(name): name for name in keys() if "." in name} | {"id": "id"}
        named = {at: spellings.get(heading_key(text)) for at, text in texts.items()}
        moved = [name for at, name in named.items() if name and self._sheet.columns.get(name) != at]
        if moved and len(set(named.values()) - {None}) > 1:
            raise self._refusal(
                Message(
                    "row {row} begins a table with other headings; give each table its own sheet",
                    row=row.number,
                )
            )

    def _refuse_other_meanings(self, row: Row, texts: dict[int, str]) -> None:
        for column, text in texts.items():
            address, key = row.cell(column).address, self._keys.get(column)
            found = _UNIT_ALONE.fullmatch(fold(text))
            if key and key.unit and found and is_other_unit(found["unit"], key.unit):
                raise self._refusal(
                    Message(
                        "{cell} gives the unit {written}, but the key above it is in {unit}",
                        cell=address,
                        written=found["unit"],
                        unit=key.unit,
                    )
                )
            above = self._sheet.others.get(column)
            if above and not id_of(row) and (meant := meant_key(f"{above}.{text}")):
                raise self._refusal(
                    Message(
                        "{cell} seems to continue a heading; write it in one cell, such as {key}",
                        cell=address,
                        key=meant,
                    )
                )

    def _refusal(self, cause: str) -> ValueError:
        return ValueError(located(sheet_label(self._sheet), cause))

    def _is_merged_across(self, row: Row) -> bool:
        """Whether one merged cell covers both the id and a key."""
        if not (row.line and (copies := row.line.copies)):
            return False
        column = self._sheet.columns["id"]
        origin = copies.get(column, (row.number, column))
        return any(copies.get(at, (row.number, at)) == origin for at in self._keys)

    def _gives_values(self, row: Row) -> bool:
        """A failed formula counts as a value only beside an id that is like the others."""
        cells = [row.cell(column) for column in self._keys]
        has_error = any(cell.is_error for cell in cells)
        if has_error and self._usual_traits <= _traits(id_of(row)):
            return True
        return any(not (cell.is_blank or cell.is_error) for cell in cells)

    def _numbers(self, row: Row) -> dict[int, float]:
        found = {}
        for column, value in enumerate(row.values):
            if column not in self._keys:
                continue
            if isinstance(value, str):
                value = value.removesuffix(self._units[column]) or None
            if (number := _number(value)) is not None:
                found[column] = number
        return found

    def _remember(self, row: Row, numbers: dict[int, float]) -> None:
        if self._group_has_ended:
            self._group.clear()
            self._group_has_ended = False
        for column, number in numbers.items():
            self._all[column].add(number)
            self._group[column].add(number)
        if self._always_filled is None:
            self._always_filled = _filled(row)
        self._always_filled &= _filled(row)

    def _traits_of_most_ids(self) -> set[str]:
        """Among the first rows that have an id and give values."""
        names = [
            name
            for row in islice(self._sheet, _IDS_SAMPLED)
            if (name := id_of(row)) and _filled(row) & self._keys.keys()
        ]
        counts = Counter(trait for name in names for trait in _traits(name))
        return {trait for trait, count in counts.items() if 2 * count > len(names)}


def sheet_label(sheet: Sheet) -> str:
    """The file, and a workbook's sheet."""
    if not sheet.name:
        return str(sheet.path)
    return located(sheet.path, Message("sheet {name!r}", name=sheet.name))


def _traits(name: str) -> set[str]:
    plain = name if name.isascii() else fold(name)
    traits = {"digit": _DIGIT.search(plain), "one word": " " not in plain, "Latin": plain.isascii()}
    return {trait for trait, holds in traits.items() if holds}


def _is_label(cell: Cell) -> bool:
    """Words that cannot stand for a number, as a grade such as `SD345` or `none` can."""
    has_words = not (cell.is_blank or cell.is_error or _DIGIT.search(cell.text))
    return has_words and fold(cell.text).lower() not in REMOVING_WORDS


def _filled(row: Row) -> set[int]:
    return {column for column, value in enumerate(row.values) if value is not None}


def _number(value: Value) -> float | None:
    """Roughly, for comparing rows: either reading of `1,200` will do."""
    if not isinstance(value, str):
        return value
    try:
        number = float(value)
    except ValueError:
        return None if value[0].isalpha() else next(iter(number_readings(value).values()), None)
    return number if math.isfinite(number) else None

"""One cell of a table, as text or as a number."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from seisrel_core.messages import Message
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets.grid import UNSAVED_FORMULA, Value
from seisrel_core.readers.sheets.number_formats import Formatted

_NOTHING = {"", "-", "--", "ー", "na", "n/a", "#n/a", "nan", "null"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z_/0]+[!?])")  # #N/A, #REF!, #DIV/0!, #NAME?
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")  # as in 1 200 or 1'200
_GROUP_MARKS = {".": ",", ",": "."}  # by the decimal mark
_NUMBER_FORMS = {
    point: re.compile(
        rf"""[-+]?
        ( ( [1-9]\d{{0,2}} ([{group}]\d{{3}})+ | \d+ )  # a whole part, in thousands or not
          ([{point}]\d*)?
        | [{point}]\d+ )
        ([eE][-+]?\d+)?""",
        re.VERBOSE,
    )
    for point, group in _GROUP_MARKS.items()
}
_SAME_UNITS = {"n/mm2": "mpa", "cm/s2": "gal", "sec": "s", "yr": "years", "year": "years"}


class _Table(Protocol):
    def decimal_mark(self, cell: "Cell") -> str | None: ...


class CellError(ValueError):
    """`problem` is the message without the cell's heading and address."""

    problem: str


@dataclass(frozen=True, slots=True)
class Cell:
    """`value` is text, a workbook's number, or None if the cell is empty or its column absent."""

    value: Value
    heading: str
    row: int
    column: int | None  # from 0
    sheet: _Table

    @property
    def address(self) -> str:
        """As a spreadsheet shows it, such as `C12`."""
        if self.column is None:
            return Message("row {row}", row=self.row)
        return f"{column_letters(self.column)}{self.row}"

    @property
    def text(self) -> str:
        """As a spreadsheet shows it, without outer spaces."""
        return shown(self.value)

    @property
    def is_blank(self) -> bool:
        """Empty, or marked as having no value by a dash, `NA` or the like."""
        if not isinstance(self.value, str):
            return self.value is None
        return fold(self.value).lower() in _NOTHING

    @property
    def is_error(self) -> bool:
        """A formula that failed, such as `#REF!`, or one with no saved value."""
        if not isinstance(self.value, str):
            return False
        return self.value == UNSAVED_FORMULA or bool(_SPREADSHEET_ERROR.fullmatch(self.value))

    @property
    def is_percent(self) -> bool:
        """Shown with a percent sign, by its text or by its format."""
        if isinstance(self.value, Formatted):
            return fold(self.value.suffix) == "%"
        return fold(self.text).endswith("%")

    def number(self, unit: str = "") -> float | None:
        """None if blank. The number may have `unit` after it, as in `400 mm`.

        `10%` is 10 if the unit is `%`, and 0.1 if there is none. A format never rounds the number.
        Raises CellError for other text or another unit, and if `1,234` could mean two things.
        """
        if self.is_blank:
            return None
        if self.is_percent and not unit:
            return float(Decimal(repr(self.number("%"))).scaleb(-2))
        if isinstance(self.value, Formatted):
            if unit and is_other_unit(self.value.suffix, unit):
                raise self.error(
                    Message("is shown as {shown!r}, not in {unit}", shown=self.text, unit=unit)
                )
            return self.value.scaled
        if isinstance(self.value, float):
            return self.value
        readings = number_readings(fold(self.text).removesuffix(unit).strip())
        if not readings:
            raise self.error(Message("is {shown!r:.60}, not a number", shown=self.text))
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if mark := self.sheet.decimal_mark(self):
            return readings[mark]
        small, large = sorted(readings.values())
        raise self.error(
            Message(
                "is {shown!r}, which could be {small:g} or {large:g}: "
                "write it without a thousands mark, or with one more decimal",
                shown=self.text,
                small=small,
                large=large,
            )
        )

    def error(self, problem: str) -> CellError:
        """An error to raise, which names this cell and goes on with `problem`."""
        error = CellError(
            Message(
                "{heading} ({address}) {problem}",
                heading=self.heading,
                address=self.address,
                problem=problem,
            )
        )
        error.problem = problem
        return error


def shown(value: Value) -> str:
    """As a spreadsheet shows it. A workbook's whole number has no decimal point."""
    if isinstance(value, Formatted):
        return value.shown
    return f"{value:.15g}" if isinstance(value, float) else value or ""


def number_readings(text: str) -> dict[str, float]:
    """The number that `text` is under each decimal mark that can read it."""
    text = text if text.isascii() else fold(text).strip()
    text = _GROUPING_SPACE.sub("", text.removeprefix("'"))
    numbers = {
        point: float(text.replace(group, "").replace(point, "."))
        for point, group in _GROUP_MARKS.items()
        if _NUMBER_FORMS[point].fullmatch(text)
    }
    return {point: number for point, number in numbers.items() if math.isfinite(number)}


def column_letters(column: int) -> str:
    """`A` for column 0, and `AA` for column 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def is_other_unit(suffix: str, unit: str) -> bool:
    """A suffix with no Latin letter, such as 本 or 年, is a word for counting and not a unit."""
    written = fold(suffix).lower().rstrip(".")
    is_unit = bool(re.search("[a-z%]", written))
    return is_unit and unit.lower() not in (written, _SAME_UNITS.get(written))

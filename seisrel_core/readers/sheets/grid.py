"""A file as rows of cells, before anything is known of its headings."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from seisrel_core.messages import Message

Value = str | float | None

SEPARATORS = ",;\t|，、"
UNSAVED_FORMULA = (
    "a formula with no saved value"  # What such a cell holds, so that it is not empty.
)

_TEXT_LINE = re.compile(r".*\n|.+")


@dataclass(slots=True)
class Line:
    """A row that is not blank. `number` counts from 1 at the top, and columns count from 0.

    A merged cell's value stands in each column that it covers. `copies` gives, for each such
    column, the row and the column where the value was typed.
    """

    number: int
    values: list[Value]
    is_hidden: bool = False
    copies: dict[int, tuple[int, int]] | None = None

    @property
    def typed(self) -> list[Value]:
        """The values with a merged cell's only once, at its top left."""
        if not self.copies:
            return self.values
        return [None if column in self.copies else v for column, v in enumerate(self.values)]


@dataclass(frozen=True)
class Grid:
    """A sheet of a workbook, which has a `name`, or a text file split at one `separator`.

    Each call of `lines` starts at the top. Hidden rows and columns are there, and are marked.
    A damaged or oversized grid raises ValueError when it is read.
    """

    lines: Callable[[], Iterator[Line]]
    name: str = ""
    separator: str = ""
    is_hidden: bool = False
    hidden_columns: Callable[[], frozenset[int]] = frozenset


def text_grid(text: str, separator: str, multiline: bool = True) -> Grid:
    """Without `multiline`, a quoted cell ends with its line, and cannot swallow the next rows."""
    return Grid(partial(_text_lines, text, separator, multiline), separator=separator)


def _text_lines(text: str, separator: str, multiline: bool) -> Iterator[Line]:
    has_ended = False

    def pieces() -> Iterator[str]:
        nonlocal has_ended
        yield from (found[0] for found in _TEXT_LINE.finditer(text))
        has_ended = True

    reader = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    rows = reader(pieces()) if multiline else (next(reader([piece])) for piece in pieces())
    number = 0
    try:
        for cells in rows:
            if has_ended:  # The reader ran out of lines inside a cell.
                raise csv.Error
            number += 1
            values: list[Value] = [cell.strip() or None for cell in cells]
            if any(values):
                yield Line(number, values)
    except csv.Error:
        problem = Message("row {row} opens a quote that is never closed", row=number + 1)
        raise ValueError(problem) from None

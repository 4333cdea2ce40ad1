"""One row of an inventory as a checked pier file, or as what is wrong with it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from seisrel_core.assessment.inventory.keys import Place, dotted, keys, value_of
from seisrel_core.assessment.inventory.template import Template, Values, nested, with_lists
from seisrel_core.assessment.pier_file.problems import PierFileError
from seisrel_core.assessment.pier_file.reading import validated
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.messages import Message, located, message_of
from seisrel_core.output.language import listed
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import Cell, CellError, Row, Value

_CELLS_NAMED = 4
_LONGEST_NAME = 200
_WORD = re.compile(r"\w+")


@dataclass(frozen=True)
class Problem:
    """`cell` is one address or several. It is `template` for a value that came from there."""

    row: int
    id: str
    cell: str
    key: str
    cause: str
    worksheet: str = ""

    @property
    def text(self) -> str:
        """As one line."""
        where = f"{self.key} ({self.cell})" if self.key and self.cell else self.key or self.cell
        cause = located(where, self.cause) if where else self.cause
        return located(row_label(self.worksheet, self.row, self.id), cause)


def row_label(worksheet: str, row: int, name: str = "") -> str:
    """Such as `sheet 'Coast', row 3, id 'P2'`."""
    parts: list[str] = [Message("sheet {name!r}", name=worksheet)] if worksheet else []
    parts.append(Message("row {row}", row=row))
    if name:
        parts.append(f"id {name!r:.80}")
    return listed(parts, ", ")


def says_not_available(cell: Cell) -> bool:
    """`n/a`, `NaN` and the like, which unlike a dash may mean that the value is not known."""
    return cell.is_blank and not cell.is_error and any(map(_is_latin, fold(cell.text)))


def _is_latin(character: str) -> bool:
    return character.isascii() and character.isalpha()


@dataclass
class Entry:
    """One row. `tag` is its id in a form that is safe in a file's name, a shell and pelicun.

    `given` holds the row's own values, and `values` those and the template's together.
    """

    row: Row
    id: str
    carried: list[Value]
    tag: str = ""
    file: PierFile | None = None
    problems: list[Problem] = field(default_factory=list)
    given: Values = field(default_factory=dict)
    values: Values = field(default_factory=dict)

    def build(self, headings: Sequence[str], template: Template) -> None:
        """Make `file` from the cells under these headings, or else add to `problems`."""
        try:
            self.row.check_width()
            self.given = dict(self._read_cells(headings))
            if self.problems:
                return
            self.values = {("name",): self.id[:_LONGEST_NAME]}
            self.values |= template.filled(self.given, headings)
            self._refuse_unknown_values(headings, template)
            if self.problems:
                return
            self.file = validated(with_lists(nested(self.values)))
        except PierFileError as error:
            for problem in error.problems:
                self._add_at_key(problem.key, problem.cause)
        except ValueError as error:
            self.add_error(message_of(error))
        else:
            # A hazard file's path starts from the folder of the file that names it.
            is_own = ("hazard", "file") in self.given or not template.path
            self.file.read_from(self.row.sheet.path if is_own else template.path)

    def add_problem(self, cell: str, key: str, cause: str) -> None:
        self.problems.append(
            Problem(self.row.number, self.id, cell, key, cause, self.row.sheet.name)
        )

    def add_error(self, error: str) -> None:
        """A later step's message, with its cells if it is `located` at a key."""
        if isinstance(error, Message) and error.fields.get("place") in keys():
            self._add_at_key(error.fields["place"], error.fields["cause"])
        else:
            self.add_problem("", "", error)

    def place_in_sheet(self, place: Place) -> Place:
        """The file counts the layers that there are; the sheet's numbers may have gaps."""
        found: Place = ()
        for part in place:
            if isinstance(part, str):
                found += (part,)
                continue
            depth = len(found)
            numbers = sorted({p[depth] for p in self.values if p[:depth] == found and p[depth:]})
            if part <= len(numbers):
                found += (numbers[part - 1],)
        return found

    def _read_cells(self, headings: Sequence[str]) -> Iterator[tuple[Place, Any]]:
        for heading in headings:
            cell, key = self.row[heading], keys()[heading]
            if cell.is_error:  # A look-up that failed must not pass for an empty cell, or for text.
                self.add_problem(cell.address, heading, not_a_value(cell))
            elif not cell.is_blank:
                try:
                    yield key.place, value_of(cell, key)
                except CellError as error:
                    self.add_problem(cell.address, heading, error.problem)

    def _refuse_unknown_values(self, headings: Sequence[str], template: Template) -> None:
        """`n/a` or `NaN` suits a key that does not apply, but does not ask for the template's."""
        for heading in headings:
            cell, place = self.row[heading], keys()[heading].place
            if isinstance(place[-1], int):
                place = place[:-1]  # The template gives a list whole.
            is_templates = place in self.values and place in template.values
            if is_templates and place not in self.given and says_not_available(cell):
                cause = Message(
                    "is {shown!r}; leave the cell empty to take the template's value",
                    shown=cell.text,
                )
                self.add_problem(cell.address, heading, cause)

    def _add_at_key(self, key: str, cause: str) -> None:
        """`key` is as in `bars[2].size`."""
        parts = (int(part) if part.isdigit() else part for part in _WORD.findall(key))
        place = self.place_in_sheet(tuple(parts))
        self.add_problem(self._addresses(place, cause), dotted(place), cause)

    def _addresses(self, place: Place, cause: str) -> str:
        """Of the keys under `place` that the cause names, or else of them all."""
        inside = [one for one in self.values if one[: len(place)] == place and one != ("name",)]
        words = set(_WORD.findall(cause))
        meant = [one for one in inside if words & set(one[1:])]
        if place and not meant:
            meant = inside
        cells = [self.row[dotted(one)] for one in meant]
        typed = [cell.address for cell in cells if not cell.is_blank]
        if len(typed) > _CELLS_NAMED:
            typed[_CELLS_NAMED:] = ["…"]
        if typed:
            return ", ".join(typed)
        if meant:
            return "template"
        empty = self.row[dotted(place)]
        return "" if empty.column is None else empty.address


def not_a_value(cell: Cell) -> Message:
    """The cause, for a cell that `is_error`."""
    if cell.text.startswith("#"):
        return Message("is {shown!r}, not a value", shown=cell.text)
    return Message("is a formula with no saved value; open the workbook in Excel, and save it")

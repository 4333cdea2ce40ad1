"""The rows of an inventory as checked pier files, or as what is wrong with them."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seisrel_core.assessment.inventory.cells import value_of
from seisrel_core.assessment.inventory.keys import Place, dotted, keys, meant_key
from seisrel_core.assessment.inventory.template import Template, Values, nested, with_lists
from seisrel_core.assessment.pier_file.reading import validated
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.output.language import retold, tr
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import Row, read_sheet

_NAME_LENGTH, _CELLS_NAMED = 40, 4
# pandas would not read these as text, and pelicun keeps the last two for itself.
_RESERVED = {"na", "nan", "none", "null", "true", "false", "inf", "infinity", "all", "collapse"}
_TOTALS = {"total", "totals", "subtotal", "sum", "計", "合計", "小計", "総計"}
_NOTE_MARKS = ("※", "注", "(注", "note:", "```")
_KEY = re.compile(r"[a-z_]+(?:\.\w+|\[\d+\])*")


@dataclass(frozen=True)
class Problem:
    """`cell` is one address or several. It is `template` for a value that came from there."""

    row: int
    id: str
    cell: str
    key: str
    cause: str

    def told(self) -> str:
        """As one line, in the current language."""
        pier = tr("row {row}", row=self.row) + (f", id {self.id!r}" if self.id else "")
        where = f"{self.key} ({self.cell})" if self.key and self.cell else self.key or self.cell
        return ": ".join(filter(None, (pier, where, retold(self.cause))))


@dataclass
class Entry:
    """One row. `tag` is its id in a form that is safe in a file's name, a shell and pelicun."""

    row: Row
    id: str
    tag: str = ""
    file: PierFile | None = None
    problems: list[Problem] = field(default_factory=list)
    values: Values = field(default_factory=dict)

    @property
    def carried(self) -> list[str | float | None]:
        return [self.row.cell(column).value for column in self.row.sheet.others]

    def blame(self, error: str) -> None:
        """Add each line of an error about the pier file, with the cells that it points to."""
        for line in error.splitlines():
            key, _, cause = line.partition(": ")
            place = self._place(key) if cause and _KEY.fullmatch(key) else ()
            cause = cause if place else line
            self.add(self._cells(place, cause), dotted(place), cause)

    def add(self, cell: str, key: str, cause: str) -> None:
        self.problems.append(Problem(self.row.number, self.id, cell, key, cause))

    def _place(self, key: str) -> Place:
        """The file counts the layers that there are; the sheet's numbers may have gaps."""
        place: Place = ()
        for part in re.findall(r"\w+", key):
            depth = len(place)
            there = sorted({p[depth] for p in self.values if p[:depth] == place and p[depth:]})
            if not part.isdigit():
                place += (part,)
            elif int(part) <= len(there):
                place += (there[int(part) - 1],)
        return place

    def _cells(self, place: Place, cause: str) -> str:
        inside = [p for p in self.values if p[: len(place)] == place and p != ("name",)]
        words = set(re.findall(r"\w+", cause))
        named = [p for p in inside if words & set(p[1:])]
        meant = named or (inside if place else [])
        cells = [self.row[dotted(p)] for p in meant]
        if not (typed := [cell.address for cell in cells if not cell.is_blank]):
            empty = self.row[dotted(place)]
            return "template" if meant else "" if empty.column is None else empty.address
        return ", ".join(typed[:_CELLS_NAMED]) + ", …" * (len(typed) > _CELLS_NAMED)


class Stock:
    """Iterate for the entries, which are read as they are asked for.

    Raises ValueError for what spoils every row, such as a misspelt key.
    """

    def __init__(self, path: Path, template: Template | None = None) -> None:
        self.path, self.template = path, template or Template()
        self.sheet = sheet = read_sheet(path, ["id", *keys()], required=["id"])
        self._columns = [heading for heading in sheet.columns if heading in keys()]
        self._refuse_misspelt_keys()
        self._rows_of: dict[str, list[int]] = defaultdict(list)
        self.count = 0
        for row in sheet:
            if _is_remark(row):
                said = f"{path}: row {row.number} is taken as a total or a note, and not a pier"
                warnings.warn(retold(said), stacklevel=1)
                continue
            self.count += 1
            if not row["id"].is_blank or fold(row["id"].text).isalpha():
                self._rows_of[fold(row["id"].text)].append(row.number)
        if not self.count:
            raise ValueError(f"{path}: there are no rows under the headings")
        self._tags = Counter(_plain(name).lower() for name in self._rows_of)

    @property
    def carried_headings(self) -> list[str]:
        return list(self.sheet.others.values())

    def __iter__(self) -> Iterator[Entry]:
        return (self._entry(row) for row in self.sheet if not _is_remark(row))

    def find(self, name: str) -> Entry:
        """By its id, or else by its tag."""
        rows = self._rows_of.get(fold(name).strip()) or next(
            (rows for other, rows in self._rows_of.items() if self._tag(other) == name), None
        )
        if not rows:
            raise ValueError(f"{self.path}: no pier has the id {name!r}")
        return self._entry(next(row for row in self.sheet if row.number == rows[0]))

    def _refuse_misspelt_keys(self) -> None:
        top = Row(self.sheet.heading_row, [], self.sheet)
        slips = [
            f"{self.path}: {heading} ({top.cell(column).address}) is not a key; did you mean "
            f"{meant}? To carry it through as it is, give it a heading that is less like a key"
            for column, heading in self.sheet.others.items()
            if (meant := meant_key(heading))
        ]
        if slips:
            raise ValueError("\n".join(slips))

    def _tag(self, name: str) -> str:
        tag = _plain(name)
        # No plain tag has a dot, so this one is free.
        return tag if self._tags[tag.lower()] == 1 else f"{tag}.row{self._rows_of[name][0]}"

    def _entry(self, row: Row) -> Entry:
        cell = row["id"]
        entry, rows = Entry(row, cell.text), self._rows_of.get(fold(cell.text))
        if not rows:
            entry.add(cell.address, "id", "missing")
            return entry
        entry.tag = self._tag(fold(cell.text))
        if len(rows) > 1:
            other = next(number for number in rows if number != row.number)
            entry.add(cell.address, "id", f"is repeated in row {other}")
        try:
            row.check_width()
            given = dict(self._given(entry))
            if not entry.problems:
                entry.values = {("name",): entry.id[:200]}
                entry.values |= self.template.filled(given, self._columns)
                self._refuse_unknown_values(entry)
            if not entry.problems:
                is_own = ("hazard", "file") in given or not self.template.path
                entry.file = _pier_file(entry.values, self.path if is_own else self.template.path)
        except ValueError as error:
            entry.blame(str(error))
        return entry

    def _given(self, entry: Entry) -> Iterator[tuple[Place, Any]]:
        for heading in self._columns:
            cell = entry.row[heading]
            if cell.text == "#N/A":  # A look-up that failed must not pass for an empty cell.
                entry.add(cell.address, heading, "is '#N/A', not a value")
            elif not cell.is_blank:
                try:
                    yield keys()[heading].place, value_of(cell, keys()[heading])
                except ValueError as error:
                    cause = str(error).removeprefix(str(cell.error("")))
                    entry.add(cell.address, heading, cause)

    def _refuse_unknown_values(self, entry: Entry) -> None:
        """`n/a` or `NaN` suits a key that does not apply, but does not ask for the template's."""
        for heading in self._columns:
            cell, place = entry.row[heading], keys()[heading].place
            is_word = cell.is_blank and re.search("[a-z]", fold(cell.text), re.I)
            if is_word and place in entry.values and place in self.template.values:
                cause = f"is {cell.text!r}; leave the cell empty to take the template's value"
                entry.add(cell.address, heading, cause)


def _is_remark(row: Row) -> bool:
    """The template would make a pier of any text under `id`."""
    words = fold(row["id"].text).lower().replace(" ", "")
    is_alone = sum(value is not None for value in row.values) == 1
    return words in _TOTALS or (is_alone and words.startswith(_NOTE_MARKS))


def _pier_file(values: Values, source: Path | None) -> PierFile:
    """`source` is the file that names its hazard file."""
    file = validated(with_lists(nested(values)))
    file.read_from(source)
    return file


def _plain(name: str) -> str:
    tag = re.sub(r"\W+", "_", name).strip("_")[:_NAME_LENGTH]
    return tag if tag[:1].isalpha() and tag.lower() not in _RESERVED else f"pier_{tag}"

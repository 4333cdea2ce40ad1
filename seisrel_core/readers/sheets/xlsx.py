"""The sheets of an xlsx workbook as grids.

The XML is read here, in one pass. openpyxl's streaming mode gives neither merged cells nor hidden
rows, and cannot tell a formula with no saved value from an empty cell. Its other mode builds every
cell of a merged range or a gap, so a file of a few kB can fill the memory.
"""

import io
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from xml.etree import ElementTree
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from seisrel_core.messages import Message, message_of
from seisrel_core.readers.formats import limits
from seisrel_core.readers.sheets.grid import UNSAVED_FORMULA, Grid, Line, Value
from seisrel_core.readers.sheets.number_formats import Formatted, shown_date, shown_text

_MOST_ROWS, _MOST_COLUMNS = 1 << 20, 1 << 14  # Excel's own limits
_MOST_UNPACKED_BYTES = 1 << 29
_MOST_SETTINGS_BYTES = 1 << 25  # of the styles or the list of sheets, which are read whole
_MOST_ELEMENTS = 3 * limits.FILE_VALUES  # A cell takes two or three.
_LONGEST_FORMAT = 255
_CHUNK_BYTES = 1 << 22
_TRUE = ("1", "true")
# These built-in formats are dates, whose look depends on the reader's country.
_LOCAL_DATES = dict.fromkeys((14, *range(27, 37), *range(50, 59)), "yyyy-mm-dd")
_ESCAPED_CHARACTER = re.compile("_x(00[0-9A-F]{2})_")  # `_x000D_` is a carriage return.
_DAMAGE = (
    ArithmeticError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
    expat.ExpatError,
    zipfile.BadZipFile,
    zlib.error,
)


def workbook_grids(content: bytes) -> list[Grid]:
    """Every worksheet, hidden ones too. Each is parsed when it is first read, and then kept."""
    with _reporting_damage():
        return _Workbook(zipfile.ZipFile(io.BytesIO(content))).grids()


class _TooLarge(ValueError):
    """The workbook may be sound, but it is over a limit."""


@contextmanager
def _reporting_damage(sheet: str = "") -> Iterator[None]:
    try:
        yield
    except _TooLarge:
        raise
    except _DAMAGE as error:
        cause = message_of(error)
        if sheet:
            problem = Message("sheet {name!r} is damaged: {cause}", name=sheet, cause=cause)
        else:
            problem = Message("not a readable xlsx workbook: {cause}", cause=cause)
        raise ValueError(problem) from None


def _too_many_cells() -> _TooLarge:
    return _TooLarge(
        Message(
            "the workbook has over {count:,} cells, empty ones included: copy the table alone to "
            "a new workbook, or save it as CSV",
            count=limits.FILE_VALUES,
        )
    )


@dataclass(frozen=True)
class _Style:
    format: str
    is_date: bool


class _Workbook:
    """What the sheets share: the archive, the texts, the formats and the allowance of cells."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self._cells = archive, 0
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise _too_many_cells()
        main = dict(self._links("").values())["officeDocument"]
        self._settings, self._parts = self._tree(main), self._links(main)
        by_kind = dict(self._parts.values())
        self.styles = self._styles(by_kind.get("styles"))
        self.texts = _SharedTexts()
        if "sharedStrings" in by_kind:
            self.parse(by_kind["sharedStrings"], self.texts)
        self.epoch = MAC_EPOCH if self._is_set("workbookPr", "date1904") else WINDOWS_EPOCH
        # A program that cannot calculate sets this, and may save 0 for each formula.
        self.awaits_calculation = self._is_set("calcPr", "fullCalcOnLoad")

    def grids(self) -> list[Grid]:
        grids = []
        for listed in self._settings.iterfind("{*}sheets/{*}sheet"):
            link = {name.rpartition("}")[2]: value for name, value in listed.items()}["id"]
            kind, part = self._parts.get(link, ("", ""))
            if kind == "worksheet":
                sheet = _Worksheet(self, listed.attrib["name"], part)
                is_hidden = listed.get("state", "visible") != "visible"
                grids.append(Grid(sheet.lines, sheet.name, "", is_hidden, sheet.hidden_columns))
        return grids

    def count_cells(self, count: int) -> None:
        self._cells += count
        if self._cells > limits.FILE_VALUES:
            raise _too_many_cells()

    def parse(self, part: str, reader: "_TextReader") -> None:
        self._refuse_if_huge(part)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
        parser.CharacterDataHandler = reader.characters
        parser.StartDoctypeDeclHandler = _refuse_entities
        with self.archive.open(part) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def _refuse_if_huge(self, part: str) -> None:
        """Counting tags is far quicker than parsing them."""
        cells = elements = 0
        with self.archive.open(part) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                cells += chunk.count(b"<c ") + chunk.count(b"<c/") + chunk.count(b"<c>")
                elements += chunk.count(b"<") - chunk.count(b"</")
                if cells > limits.FILE_VALUES or elements > _MOST_ELEMENTS:
                    raise _too_many_cells()

    def _tree(self, part: str) -> ElementTree.Element:
        if self.archive.getinfo(part).file_size > _MOST_SETTINGS_BYTES:
            raise ValueError(f"{part} is over {_MOST_SETTINGS_BYTES >> 20} MiB")
        return ElementTree.fromstring(self.archive.read(part))

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by the link's id."""
        folder, name = posixpath.split(part)
        links, present = {}, set(self.archive.namelist())
        for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels")):
            kind = link.attrib["Type"].rpartition("/")[2]
            path = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            if path in present or kind == "worksheet":
                links[link.attrib["Id"]] = kind, path
        return links

    def _is_set(self, element: str, attribute: str) -> bool:
        found = self._settings.find("{*}" + element)
        return found is not None and found.get(attribute) in _TRUE

    def _styles(self, part: str | None) -> dict[str, _Style]:
        """Those with a format other than General, by the number that a cell refers to."""
        if part is None:
            return {}
        tree, formats = self._tree(part), BUILTIN_FORMATS | _LOCAL_DATES
        for own in tree.iterfind("{*}numFmts/{*}numFmt"):
            formats[int(own.attrib["numFmtId"])] = own.attrib["formatCode"][:_LONGEST_FORMAT]
        styles = {}
        for number, style in enumerate(tree.iterfind("{*}cellXfs/{*}xf")):
            code = formats.get(int(style.get("numFmtId", 0)), "General")
            if code.lower() not in ("general", "@", ""):
                styles[str(number)] = _Style(code, is_date_format(code))
        return styles


def _refuse_entities(*_: object) -> None:
    raise ValueError("it has a DOCTYPE, which no spreadsheet writes")


class _TextReader:
    """Gathers the text of `v` and `t` elements, but not the reading aids (furigana) in `rPh`."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._is_in_text = self._is_in_reading_aid = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("v", "t"):
            self._is_in_text = not self._is_in_reading_aid
        elif tag == "rPh":
            self._is_in_reading_aid = True
        else:
            self.opened(tag, attributes)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("v", "t"):
            self._is_in_text = False
        elif tag == "rPh":
            self._is_in_reading_aid = False
        else:
            self.closed(tag)

    def characters(self, text: str) -> None:
        if self._is_in_text:
            self._pieces.append(text)

    def take_text(self) -> str:
        text = "".join(self._pieces)
        self._pieces.clear()
        if "_x" in text:
            text = _ESCAPED_CHARACTER.sub(lambda found: chr(int(found[1], 16)), text)
        return text.strip()

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        """Any other element begins."""

    def closed(self, tag: str) -> None:
        """Any other element ends."""


class _SharedTexts(_TextReader):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[str] = []

    def closed(self, tag: str) -> None:
        if tag == "si":
            self.items.append(self.take_text())


class _SheetReader(_TextReader):
    def __init__(self, book: _Workbook) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self.hidden_columns: set[int] = set()
        self.merged: list[str] = []
        self._book, self._line, self._column = book, Line(0, []), -1
        self._cell: dict[str, str] = {}
        self._has_formula = False

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) - 1 if letters else self._column + 1
            self._cell, self._has_formula = attributes, False
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            number = int(float(attributes.get("r", self._line.number + 1)))
            if not 0 < number <= _MOST_ROWS:
                raise ValueError(f"it has a row {number:,}, but a sheet ends at row {_MOST_ROWS:,}")
            self._line, self._column = Line(number, [], _is_hidden(attributes, "ht")), -1
        elif tag == "col" and _is_hidden(attributes, "width"):
            first, last = max(int(attributes["min"]), 1), min(int(attributes["max"]), _MOST_COLUMNS)
            self._book.count_cells(max(last - first, 0))
            self.hidden_columns.update(range(first - 1, last))
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])

    def closed(self, tag: str) -> None:
        if tag == "c" and (value := self._value(self.take_text())) is not None:
            self.put(self._line, self._column, value)
        elif tag == "row" and self._line.values:
            self.lines.append(self._line)

    def put(self, line: Line, column: int, value: Value) -> None:
        if (lacking := column + 1 - len(line.values)) > 0:
            self._book.count_cells(lacking)
            line.values += [None] * lacking
        line.values[column] = value

    def _value(self, saved: str) -> Value:
        kind, style = self._cell.get("t", "n"), self._book.styles.get(self._cell.get("s", "0"))
        is_placeholder = not saved or (saved == "0" and self._book.awaits_calculation)
        if self._has_formula and kind == "n" and is_placeholder:
            return UNSAVED_FORMULA
        if not saved:
            return None
        if kind == "n":
            return self._number(float(saved), style) if style else float(saved)
        if kind == "b":
            return str(saved in _TRUE)
        text = self._book.texts.items[int(saved)] if kind == "s" else saved
        if text and style and kind != "e":
            return shown_text(text, style.format)
        return text or None

    def _number(self, stored: float, style: _Style) -> Value:
        if not style.is_date:
            return Formatted(stored, style.format)
        try:
            moment = from_excel(stored, self._book.epoch, is_timedelta_format(style.format))
        except (OverflowError, ValueError):
            return "#VALUE!"
        return shown_date(moment, style.format) if isinstance(moment, datetime) else str(moment)


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in _TRUE or attributes.get(size) == "0"


@dataclass
class _Worksheet:
    book: _Workbook
    name: str
    part: str

    def lines(self) -> Iterator[Line]:
        return iter(self._content.lines)

    def hidden_columns(self) -> frozenset[int]:
        return frozenset(self._content.hidden_columns)

    @cached_property
    def _content(self) -> _SheetReader:
        reader = _SheetReader(self.book)
        with _reporting_damage(self.name):
            self.book.parse(self.part, reader)
            reader.lines.sort(key=attrgetter("number"))
            self._spread_merged_cells(reader)
        return reader

    def _spread_merged_cells(self, reader: _SheetReader) -> None:
        """A row with nothing of its own stays blank: it only makes the row above it taller."""
        numbers = [line.number for line in reader.lines]
        width = max((len(line.values) for line in reader.lines), default=0)
        for cells in reader.merged:
            left, top, right, bottom = range_boundaries(cells)
            top, first = top or 1, (left or 1) - 1  # `A:B` and `1:2` name whole columns and rows.
            lines = reader.lines[
                bisect_left(numbers, top) : bisect_right(numbers, bottom or _MOST_ROWS)
            ]
            columns = range(first, min(right or width, width))
            self.book.count_cells(len(lines) * max(len(columns), 1))
            has_value = lines and lines[0].number == top and first < len(lines[0].values)
            value = lines[0].values[first] if has_value else None
            for line in lines:
                covered = columns[1:] if line.number == top else columns
                for column in covered:
                    reader.put(line, column, value)
                if value is not None:
                    line.copies = line.copies or {}
                    line.copies.update(dict.fromkeys(covered, (top, first)))

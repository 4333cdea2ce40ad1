"""The sheets of an xlsx workbook as tab-separated text, for the text readers."""

from seisrel_core.messages import Message
from seisrel_core.readers.sheets import (
    UNSAVED_FORMULA,
    Formatted,
    Grid,
    Line,
    Value,
    column_letters,
    read_grids,
)


def sheet_texts(content: bytes, notes: list[str] | None = None) -> dict[str, str]:
    """Each visible sheet by name, with a line for each row. A formula gives its saved value.

    Hidden rows and columns are read, since a record has no gaps; `notes` is told of them.
    """
    texts = {}
    for grid in read_grids(content):
        if not grid.is_hidden:
            texts[grid.name] = _text(grid)
        if notes is not None:
            notes += _hidden_parts(grid)
    return texts


def _text(grid: Grid) -> str:
    lines: list[str] = []
    for line in grid.lines():
        lines += [""] * (line.number - 1 - len(lines))
        lines.append("\t".join(map(_cell_text, _values(line))))
    return "\n".join(lines) + "\n"


def _values(line: Line) -> list[Value]:
    """A merged number counts in each cell that it covers, and a merged title only once."""
    if not line.copies:
        return line.values
    pairs = zip(line.values, line.typed, strict=True)
    return [value if isinstance(value, float) else typed for value, typed in pairs]


def _cell_text(value: Value) -> str:
    if isinstance(value, Formatted):
        return _cell_text(value.scaled) + ("%" if value.suffix == "%" else "")
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if value is None or value == UNSAVED_FORMULA:
        return ""  # The text readers refuse a gap, but might take words for the end of a header.
    return " ".join(value.split())


def _hidden_parts(grid: Grid) -> list[str]:
    if grid.is_hidden:
        return [Message("sheet {name!r} is hidden, and was not read", name=grid.name)]
    notes: list[str] = []
    if rows := [line.number for line in grid.lines() if line.is_hidden]:
        notes.append(
            Message(
                "sheet {name!r} has hidden rows, from row {row}; they were read",
                name=grid.name,
                row=rows[0],
            )
        )
    width = max((len(line.values) for line in grid.lines()), default=0)
    if columns := sorted(column for column in grid.hidden_columns() if column < width):
        notes.append(
            Message(
                "sheet {name!r} has hidden columns, from column {column}; they were read",
                name=grid.name,
                column=column_letters(columns[0]),
            )
        )
    return notes

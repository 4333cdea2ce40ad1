"""A site's past earthquakes, from a table of year, magnitude and epicentral distance."""

import re
import warnings
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.numbers import NUMBER, is_comment
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import Cell, Grid, Row, Sheet, heading_key, read_grids
from seisrel_core.units import SI_FACTORS

# Matched against a heading in lower case, with everything but its letters and digits removed.
_HEADINGS = {
    "year": re.compile("year|年|西暦|発生年"),
    "magnitude": re.compile("(magnitude|mag|マグニチュード)?(m|mj|mjma|mw|ms)?(?<=.)"),
    "distance": re.compile("((epicentral)?distance|震央距離|距離)(?P<unit>.*)"),
}
_RANGES = {"year": (-3000, 3000), "magnitude": (0, 10), "distance": (0, 20_100e3)}
_AMBIGUOUS_COMMA = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Catalogue:
    """One entry for each earthquake; `distance` (m) is from the site to the epicentre."""

    year: Floats
    magnitude: Floats
    distance: Floats


def read_catalogue(path: str | Path) -> Catalogue:
    """Read a site's past earthquakes from a CSV file or an xlsx workbook.

    Parameters
    ----------
    path : str or Path
        A table with columns headed year, magnitude, and distance (km) or (m), in any order. Other
        columns, title rows, comments and blank rows are passed over. A workbook must have the
        table on one visible sheet only; hidden rows are read, with a warning.

    Returns
    -------
    Catalogue
        The arrays ``year``, ``magnitude`` and ``distance`` (m), each of shape (earthquakes,).

    Raises
    ------
    ValueError
        For any other fault. It names the file and the line: no earthquake is dropped.
    """
    file = Path(path).expanduser()
    try:
        limits.check_file_size(file.stat().st_size)
        return _earthquakes(_find_table(file))
    except OSError as error:
        raise ValueError(f"catalogue {file}: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"catalogue {file.name}: {error}") from None


def _find_table(file: Path) -> Sheet:
    grids = [grid for grid in read_grids(file.read_bytes(), multiline=False) if not grid.is_hidden]
    tables = [table for grid in grids if (table := _table_in(file, grid))]
    if not tables:
        raise ValueError("no row of headings; the table needs year, magnitude and distance (km)")
    if len(tables) > 1 and tables[0].name:
        names = " and ".join(repr(table.name) for table in tables)
        raise ValueError(f"sheets {names} each hold a catalogue; keep one, or hide the others")
    return tables[0]


def _table_in(file: Path, grid: Grid) -> Sheet | None:
    for line in islice(grid.lines(), limits.HEADER_LINES):
        headings = [heading_key(cell) for cell in line.typed if isinstance(cell, str)]
        if all(any(map(pattern.fullmatch, headings)) for pattern in _HEADINGS.values()):
            return Sheet(file, grid, line.number, line.typed)
    return None


def _earthquakes(table: Sheet) -> Catalogue:
    columns = {name: _column(name, table) for name in _HEADINGS}
    distance_scale = _metres(table.others[columns["distance"]])
    scales = {"year": 1.0, "magnitude": 1.0, "distance": distance_scale}
    rows = [row for row in table.rows_and_comments() if not is_comment(fold(row.cell(0).text))]
    if not rows:
        raise ValueError("no earthquakes follow the headings")
    if hidden := [row.number for row in rows if row.is_hidden]:
        warning = f"catalogue {table.path.name}: its hidden rows were read, from row {hidden[0]}"
        warnings.warn(warning, stacklevel=1)
    events = []
    for row in rows:
        try:
            _check_width(row, max(columns.values()))
            events.append(
                [_number(name, row.cell(at), scales[name]) for name, at in columns.items()]
            )
        except ValueError as error:
            raise ValueError(f"{'row' if table.name else 'line'} {row.number}: {error}") from None
    return Catalogue(*np.transpose(events))


def _check_width(row: Row, last_column: int) -> None:
    separator, width, cells = row.sheet.separator, row.sheet.width, row.values
    if separator and (any(cells[width:]) or len(cells) <= last_column):
        is_quoted = separator in row.cell(len(cells) - 1).text
        hint = "; a quoted cell must end on its own line" if is_quoted else ""
        raise ValueError(f"{len(cells)} cells under {width} headings{hint}")


def _column(name: str, table: Sheet) -> int:
    pattern = _HEADINGS[name]
    found = [at for at, heading in table.others.items() if pattern.fullmatch(heading_key(heading))]
    if len(found) > 1:
        raise ValueError(
            f"columns {found[0] + 1} and {found[1] + 1} both give the {name}; keep one"
        )
    return found[0]


def _metres(heading: str) -> float:
    unit = _HEADINGS["distance"].sub(r"\g<unit>", heading_key(heading)).removeprefix("in")
    if unit not in ("km", "m"):
        raise ValueError("the distance needs its unit: head it 'distance (km)' or 'distance (m)'")
    return SI_FACTORS[unit]


def _number(name: str, cell: Cell, scale: float) -> float:
    is_stored_number = isinstance(cell.value, float)
    number = cell.number() if is_stored_number else _written_number(name, fold(cell.text))
    value, (low, high) = (number or 0.0) * scale, _RANGES[name]
    if not low <= value <= high:
        raise ValueError(
            f"{name} must be between {low / scale:g} and {high / scale:g}, got {cell.text}"
        )
    return value


def _written_number(name: str, written: str) -> float:
    if not written:
        raise ValueError(f"the {name} is empty")
    if _AMBIGUOUS_COMMA.fullmatch(written):
        raise ValueError(
            f"the comma in {name} {written!r} may mark decimals or thousands; remove it"
        )
    text = written.replace(",", ".").upper().replace("D", "E")
    if not NUMBER.fullmatch(text):
        raise ValueError(
            f"{name} {written!r:.40} is not a number (use no unit or thousands separator)"
        )
    return float(text)

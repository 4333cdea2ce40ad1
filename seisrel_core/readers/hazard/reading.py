"""The hazard curves in a file. The format is told from the content."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from seisrel_core.messages import Message, located, message_of
from seisrel_core.readers.formats.text import decode_text
from seisrel_core.readers.hazard import across, services
from seisrel_core.readers.hazard.choice import chosen_curves, some
from seisrel_core.readers.hazard.curve import HazardOptions, Measure, SiteCurve
from seisrel_core.readers.hazard.headings import is_time_or_frequency
from seisrel_core.readers.hazard.series import TableCurve, is_numeric, offer
from seisrel_core.readers.hazard.table import Table, tables_in
from seisrel_core.readers.sheets import Grid, Line, number_readings, read_grids, text_grid
from seisrel_core.readers.sheets.grid import SEPARATORS

_MOST_BYTES = 200 << 20
_MOST_ROWS, _MOST_COLUMNS, _MOST_CELLS = 10_000, 2000, 1_000_000  # of a plain table
_ROWS_THAT_SHOW_THE_SEPARATOR, _CELLS_THAT_SHOW_IT = 200, 50
_MOST_SPACED_TEXT = 5_000_000  # characters
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A comment's mark, spaces at a line's ends, and those between a heading and its unit.
_SPACES_THAT_SEPARATE_NOTHING = re.compile(r"(?m)^#? +|^#|(?<! ) +(?=$|[(\[])")
_DIGIT = re.compile(r"\d")
_JSON_START = re.compile(r"\s*(\{|\[\s*[\[\]{\d\"])")  # but not a title such as [Site A]
_WIDE_GAP = re.compile(r" {2,}")


def read_hazard(
    path: str | os.PathLike[str],
    years: float | None = None,
    measure: Measure | None = None,
    unit: str | None = None,
    site: int | None = None,
    column: str | None = None,
    period_s: float | None = None,
) -> list[SiteCurve]:
    """Read one site's hazard curves from J-SHIS, USGS or OpenQuake output, or from a table.

    The options say what the file does not, and choose where it holds several curves.

    Parameters
    ----------
    path : str or path
        A JSON, CSV, text or xlsx file.
    years : float, optional
        The span of the probabilities. It must agree with any that the file states.
    measure : {"pga", "sa", "pgv"}, optional
        Keeps only such curves, and names the measure of a table that names none.
    unit : str, optional
        Of a table's levels: ``g``, ``%g``, ``gal``, ``m/s2``, ``cm/s``, ``kine`` or ``m/s``.
    site : int, optional
        Which of several sites, counted from 1.
    column : str, optional
        Which of several curves: a heading or words of it, a column's letter, a sheet's name,
        ``"Sheet2!C"``, a site's name, or a USGS edition.
    period_s : float, optional
        Keeps only Sa at this period (s), and is the period of Sa that states none.

    Returns
    -------
    list of SiteCurve
        One for each measure and period. ``intensity`` is in m/s² (m/s for PGV) and ``rate`` in
        1/year, both of shape (levels,). ``sheet``, ``column``, ``site``, ``years`` and
        ``level_475`` say what was read, and ``warnings`` what to check.

    Raises
    ------
    ValueError
        If the file cannot be read, or could be read in two ways. The message names the file, the
        cause, and any option that settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "curve.csv")
    ...     _ = path.write_text("PGA (gal),return period\\n100,50\\n300,475\\n600,2500")
    ...     (curve,) = read_hazard(path)
    >>> curve.measure, round(curve.level_475, 2)
    ('pga', 3.0)
    """
    try:
        if period_s and not measure:
            measure = "sa"
        return _read(Path(path), HazardOptions(years, measure, unit, site, column, period_s))
    except FileNotFoundError:
        raise ValueError(located(path, Message("no such file or directory"))) from None
    except OSError as error:
        raise ValueError(located(path, (error.strerror or str(error)).lower())) from None
    except ValueError as error:
        cause = message_of(error)
        if isinstance(cause, Message) and cause.fields.get("place") == str(Path(path)):
            cause = cause.fields["cause"]  # The table reader has named the file already.
        raise ValueError(located(path, cause)) from None


def best_curve(curves: Sequence[SiteCurve], period: float) -> SiteCurve:
    """Choose the curve that best suits a structure: Sa at the nearest period, or PGA, or PGV.

    Parameters
    ----------
    curves : sequence of SiteCurve
        One site's curves, as `read_hazard` returns them.
    period : float
        The structure's natural period (s).

    Returns
    -------
    SiteCurve
        Periods are compared by their ratio. Sa with no stated period counts as being at `period`.
    """
    if not curves:
        raise ValueError("curves must hold at least one curve")
    if not 0 < period < math.inf:
        raise ValueError(f"period must be positive, got {period}")

    def distance(curve: SiteCurve) -> tuple[int, float]:
        order = ("sa", "pga", "pgv").index(curve.measure)
        return order, abs(math.log((curve.period or period) / period))

    return min(curves, key=distance)


def _read(path: Path, options: HazardOptions) -> list[SiteCurve]:
    with path.open("rb") as stream:
        content = stream.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ValueError("over 200 MB; export the curve of one site")
    notes: list[str] = []
    if content.startswith(_WORKBOOKS):
        sheets = read_grids(content)
        if hidden := [grid.name for grid in sheets if grid.is_hidden]:
            notes.append(
                Message(
                    "Hidden sheets of the hazard file were not read: {names}.", names=some(hidden)
                )
            )
        found = _table_curves(path, [grid for grid in sheets if not grid.is_hidden], options, notes)
    else:
        text = decode_text(content, notes)
        if not _DIGIT.search(text) and '"status"' not in text:  # A service's error says more.
            raise ValueError(Message("not a hazard curve: it holds no numbers"))
        if text.lstrip().startswith("<"):
            raise ValueError(Message("is XML or HTML, which is not read: ask for JSON or CSV"))
        if _JSON_START.match(text):
            return chosen_curves(services.read_reply(text, options), options)
        found = _table_curves(path, [_best_split(text)], options, notes)
    curves = chosen_curves([offer(curve, options) for curve in found], options)
    return [replace(curve, notes=(*curve.notes, *notes)) for curve in curves]


def _best_split(text: str) -> Grid:
    """The text under the separator that gives the most rows of numbers. Spaces come last."""
    grids = [text_grid(text, separator) for separator in SEPARATORS]
    if len(text) < _MOST_SPACED_TEXT:
        tidy = _SPACES_THAT_SEPARATE_NOTHING.sub("", text)
        grids += [text_grid(_WIDE_GAP.sub("\t", tidy), "\t"), text_grid(tidy, " ")]
    return max(grids, key=_rows_of_numbers)


def _rows_of_numbers(grid: Grid) -> float:
    """A row of two numbers or more counts by their share of its cells."""
    count = 0.0
    with suppress(ValueError):  # A wrong separator may well make the quotes look wrong.
        for line in islice(grid.lines(), _ROWS_THAT_SHOW_THE_SEPARATOR):
            cells = [str(value) for value in line.values[:_CELLS_THAT_SHOW_IT] if value]
            numbers = list(filter(is_numeric, cells))
            if len(numbers) > 1 and not any(cell[-1] in SEPARATORS for cell in numbers):
                plain = [cell for cell in numbers if number_readings(cell.rstrip("%"))]
                count += (len(numbers) + len(plain)) / 2 / len(cells)
    return count


def _check_width(line: Line) -> None:
    if len(line.values) > _MOST_COLUMNS:
        raise ValueError(
            f"row {line.number} has over {_MOST_COLUMNS} cells; export one site's curve"
        )


def _table_curves(
    path: Path, grids: Sequence[Grid], options: HazardOptions, notes: list[str]
) -> list[TableCurve]:
    """The curves of every sheet. Tables with unknown headings count only if there is no other."""
    curves: list[TableCurve] = []
    unnamed: list[TableCurve] = []
    tables: list[Table] = []
    too_large = False
    for grid in grids:
        lines = list(_top_lines(grid))
        if any(line.is_hidden for line in lines):
            lines = [line for line in lines if not line.is_hidden]
            notes.append(Message("Hidden rows of the hazard file were not read."))
        if exported := list(across.exported_curves(path, grid, lines, options)):
            curves += exported
            continue
        if next(islice(grid.lines(), _row_limit(lines), None), None):
            too_large = True
            continue
        own = tables_in(path, grid, lines)
        tables += own
        if named := [table for table in own if table.roles == 2]:
            curves += _curves_of(named, options)
            continue
        for curve in across.typed_curves(path, grid, lines):
            (curves if curve.values.heading.kind else unnamed).append(curve)
    if too_large and not curves:
        raise ValueError("has too many rows for a table of hazard; export one site's curve")
    if too_large:
        notes.append(Message("A sheet of the hazard file is too large, and was not read."))
    half_named = [table for table in tables if table.roles == 1]
    if curves and not options.column:
        return curves
    if found := curves + (unnamed or _curves_of(half_named or ([] if curves else tables), options)):
        return found
    raise ValueError(_why_no_curve(tables))


def _row_limit(lines: Sequence[Line]) -> int:
    width = max((len(line.values) for line in lines), default=1)
    return min(_MOST_ROWS, _MOST_CELLS // width)


def _top_lines(grid: Grid) -> Iterator[Line]:
    cells = 0
    for line in islice(grid.lines(), _MOST_ROWS):
        _check_width(line)
        cells += len(line.values)
        if cells > _MOST_CELLS:
            return
        yield line


def _curves_of(tables: Sequence[Table], options: HazardOptions) -> list[TableCurve]:
    return [curve for table in tables for curve in table.curves(options)]


def _why_no_curve(tables: Sequence[Table]) -> Message:
    for table in tables:
        for heading in filter(is_time_or_frequency, table.block.headings):
            return Message(
                "not a hazard curve: {heading} is the axis of a record or a spectrum",
                heading=heading,
            )
    return Message(
        "no hazard curve was found: expected J-SHIS or USGS JSON, or a table with two rows of "
        "numbers or more under headings such as 'PGA (gal)' and 'annual rate'"
    )

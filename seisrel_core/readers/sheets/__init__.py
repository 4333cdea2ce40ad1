"""Tables from CSV or xlsx, as people save them and as a spreadsheet shows them.

| Module | Job |
|---|---|
| `grid` | Rows of cells, with no idea of headings; those of a text file |
| `xlsx`, `number_formats` | Those of a workbook, and how its numbers are shown |
| `cells` | A cell as text or as a number |
| `table` | The table under the caller's headings |

A caller that knows its headings uses `read_sheet`. One that finds its own walks `read_grids`, and
then makes a `Sheet` of the row that it chose.
"""

from seisrel_core.readers.sheets.cells import (
    Cell,
    CellError,
    column_letters,
    is_other_unit,
    number_readings,
)
from seisrel_core.readers.sheets.grid import UNSAVED_FORMULA, Grid, Line, Value, text_grid
from seisrel_core.readers.sheets.number_formats import Formatted
from seisrel_core.readers.sheets.table import (
    Row,
    Sheet,
    heading_key,
    read_grids,
    read_sheet,
    read_sheets,
)

__all__ = [
    "UNSAVED_FORMULA",
    "Cell",
    "CellError",
    "Formatted",
    "Grid",
    "Line",
    "Row",
    "Sheet",
    "Value",
    "column_letters",
    "heading_key",
    "is_other_unit",
    "number_readings",
    "read_grids",
    "read_sheet",
    "read_sheets",
    "text_grid",
]

"""The sheets of an xlsx workbook as tab-separated text, for the text readers."""

import io
import warnings
from typing import Any

from seisrel_core.readers.formats import limits


def sheet_texts(content: bytes) -> dict[str, str]:
    """Each visible sheet by name. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _text(sheet) for sheet in visible}
    except Exception as error:  # openpyxl has no error class of its own for a bad file.
        raise ValueError(f"not a readable xlsx workbook: {error}") from None


def _text(sheet: Any) -> str:
    sheet.reset_dimensions()  # Some programs store a wrong size, which would cut the rows short.
    lines: list[str] = []
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row)
        limits.check_table_size(len(lines), cells)
        lines.append("\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row))
    return "\n".join(lines) + "\n"

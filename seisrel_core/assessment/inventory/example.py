"""The example inventory, as a workbook to edit."""

import csv
import io

from openpyxl import Workbook
from openpyxl.styles import Font

from seisrel_core import locations

EXAMPLE = locations.DATA / "your_pier" / "piers.csv"
WORKBOOK = "piers.xlsx"


def example_workbook() -> bytes:
    title, *rows = csv.reader(EXAMPLE.read_text(encoding="utf-8").splitlines())
    book, content = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    for row in (title, *rows):
        sheet.append([_typed(text) for text in row])
    for heading, texts in zip(sheet[2], zip(*rows, strict=True), strict=True):
        heading.font = Font(bold=True)
        sheet.column_dimensions[heading.column_letter].width = max(map(len, texts)) + 3
    sheet.title, sheet.freeze_panes = "piers", "B3"
    book.save(content)
    return content.getvalue()


def _typed(text: str) -> str | float | None:
    try:
        return float(text)
    except ValueError:
        return text or None

"""CSV in which users' text stays text: no cell can become a spreadsheet formula."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")
_SIGNED_NUMBER = re.compile(r"[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


def safe_cell(value: object) -> str:
    """A number to 6 significant figures; text that would start a formula gets a leading `'`."""
    if isinstance(value, float):
        return "" if value != value else f"{value + 0.0:.6g}"
    text = "" if value is None else _CONTROL.sub(" ", str(value))
    # Japanese spreadsheets take full-width signs as formulas too.
    starts_formula = unicodedata.normalize("NFKC", text).lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if starts_formula and not _SIGNED_NUMBER.fullmatch(text) else text


def write_rows(stream: TextIO, rows: Iterable[Iterable[object]]) -> None:
    csv.writer(stream, lineterminator="\n").writerows(map(safe_cell, row) for row in rows)


def write_table(path: Path, table: "pd.DataFrame", encoding: str = "utf-8") -> None:
    """Save the headings and rows of `table`, without its index."""
    with path.open("w", encoding=encoding, newline="") as stream:
        write_rows(stream, [table.columns])
        write_rows(stream, table.itertuples(index=False))

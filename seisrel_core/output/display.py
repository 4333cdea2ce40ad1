"""Notebook output that is small, and reads the same on every machine."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial import KDTree

from seisrel_core.output.html import render
from seisrel_core.output.style import png_bytes

SCREEN_DPI = 110


def say(markdown: str, metadata: dict[str, Any] | None = None) -> None:
    """Prose whose numbers are computed."""
    display({"text/markdown": markdown, "text/plain": markdown}, metadata=metadata, raw=True)


def show_figure(figure: Figure, description: str = "Figure") -> None:
    display(
        {"image/png": with_palette(png_bytes(figure, SCREEN_DPI)), "text/plain": description},
        metadata={"image/png": {"alt": description}},
        raw=True,
    )


def with_palette(png: bytes) -> bytes:
    """Under half the size. The commonest colours stay exact, so pale bands keep their hue."""
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))
    codes, place, counts = np.unique(
        pixels.view(np.uint32), return_inverse=True, return_counts=True
    )
    colours = codes.view(np.uint8).reshape(-1, 4)[:, :3]
    palette = colours[np.argsort(-counts, kind="stable")[:256]]
    nearest = KDTree(palette).query(colours)[1].astype(np.uint8)
    image, buffer = Image.fromarray(nearest[place].reshape(pixels.shape[:2])), io.BytesIO()
    image.putpalette(palette.tobytes())
    image.save(buffer, "png")
    return buffer.getvalue()


def show_table(table: pd.DataFrame, digits: int = 3, fold: str = "") -> None:
    """Numbers are rounded to `digits` significant figures; the index shows only if it is named.

    With `fold`, only that line shows until it is clicked.
    """
    html = table_html(table, digits)
    show_html(folded(fold, html) if fold else html, fold or "Table")


def show_html(html: str, text: str, metadata: dict[str, Any] | None = None) -> None:
    """`text` stands in for it where HTML cannot show, and is what nbval compares."""
    display({"text/html": html, "text/plain": text}, metadata=metadata, raw=True)


def folded(line: str, html: str) -> str:
    return render("fold.html", line=line, html=html)


def table_html(table: pd.DataFrame, digits: int = 3) -> str:
    return render("table.html", cells=table_cells(table, digits))


@dataclass(frozen=True)
class Cells:
    """A table as finished text, for the macro `table` of `parts.html`."""

    headings: list[str]
    rows: list[list[str]]


def table_cells(table: pd.DataFrame, digits: int = 3) -> Cells:
    text = with_named_index(table).map(lambda cell: rounded(cell, digits))
    return Cells([_heading(column) for column in text.columns], text.to_numpy().tolist())


def _heading(column: object) -> str:
    """A heading of several levels goes on one line."""
    levels = column if isinstance(column, tuple) else (column,)
    return ", ".join(str(level) for level in levels if level != "")


def with_named_index(table: pd.DataFrame) -> pd.DataFrame:
    """A named index becomes columns; an unnamed one is only a row count, and is left out."""
    return table.reset_index() if any(table.index.names) else table


def rounded(value: object, digits: int = 3) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if pd.isna(value):
        return ""
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e7 else f"{value + 0.0:.{digits}g}"

"""The one figure style: journal widths, colour-blind-safe colours, the paper's values in black."""

import io
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

# Okabe and Ito's palette, without black (kept for published values) and with yellow last.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777", "#F0E442")
LINES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "v", "P", "X", "<", ">")

# Kept for what the paper prints, and used for nothing else.
PAPER: dict[str, Any] = {"marker": "D", "linestyle": "none", "fillstyle": "none", "color": "black"}

_COLUMN_INCHES, _PAGE_INCHES = 4.4, 7.2
_SETTINGS: dict[Any, Any] = {
    "text.hinting": "no_hinting",  # so that one layout serves the screen and print
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "image.cmap": "cividis",
    "pdf.fonttype": 42,
}


def subplots(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure in the shared style, one column or one page wide; `height` is in inches.

    It is not registered with pyplot, so it shows only when asked to and needs no closing.
    """
    mpl.rcParams.update(_SETTINGS)
    width = _COLUMN_INCHES if columns == 1 else _PAGE_INCHES
    height = height or (3.0 if rows == 1 else 2.4 * rows)
    figure = Figure(figsize=(options.pop("width", width), height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure, figure.subplots(rows, columns, **options)


def mark_published(
    axes: Axes, x: ArrayLike, y: ArrayLike, label: str | None = "Paper", **options: Any
) -> None:
    """Mark values that the paper prints, always as open black diamonds."""
    axes.plot(x, y, label=label, **(PAPER | {"zorder": 5} | options))


def plot_band(
    axes: Axes,
    x: ArrayLike,
    y: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    style: int = 0,
    **options: Any,
) -> None:
    """A curve and its shaded band, in the colour and line style of this number."""
    colour, line = COLOURS[style % len(COLOURS)], LINES[style % len(LINES)]
    axes.fill_between(x, lower, upper, color=colour, alpha=0.15, linewidth=0)
    axes.plot(x, y, color=colour, linestyle=line, **options)


def png_bytes(figure: Figure, dpi: float = 110) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None})
    return buffer.getvalue()

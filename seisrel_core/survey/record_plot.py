"""`seisrel info --plot`: each component as it was read, with its name, step and peak."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from seisrel_core.checks import Floats
from seisrel_core.motions.record import Record
from seisrel_core.output.language import speaking
from seisrel_core.output.saving.files import check_folder, writing_file
from seisrel_core.output.style import COLOURS, subplots
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.sources import PathLike, expand_wildcards
from seisrel_core.survey.tables import refuse_record
from seisrel_core.units import GAL

KINDS = (".png", ".svg", ".pdf")
MOST_IN_AN_IMAGE, ON_A_PAGE = 60, 9

_MOST_POINTS, _LONGEST_NAME = 4000, 90
_PANEL_INCHES, _MARGIN_INCHES = 1.15, 0.5


@dataclass(frozen=True)
class _Panel:
    title: str
    time: Floats  # s
    gal: Floats


class RecordPlot:
    """Checks `path` at once, takes records one by one, and writes on `save`."""

    def __init__(self, path: Path, inputs: Iterable[PathLike], options: ReadOptions) -> None:
        for way in (options, ReadOptions("gal", 0.01, "rows")):  # It may state no unit or step.
            refuse_record(path, way)
        if path.exists() and path.resolve() in {p.resolve() for p in expand_wildcards(inputs)}:
            raise ValueError(f"{path}: is one of the inputs; choose another name for --plot")
        if path.suffix.lower() not in KINDS or path.is_dir():
            raise ValueError(f"{path}: --plot needs a file name that ends in {', '.join(KINDS)}")
        check_folder(path.parent)
        self.path, self.count = path, 0
        self._is_paged = path.suffix.lower() == ".pdf"
        self._panels: list[_Panel] = []

    def add(self, record: Record) -> None:
        self.count += 1
        if self._is_paged or self.count <= MOST_IN_AN_IMAGE:
            self._panels.append(_panel(record))

    def save(self) -> None:
        # Japanese names need its font.
        font = speaking("en" if all(panel.title.isascii() for panel in self._panels) else "ja")
        with font, writing_file(self.path) as new, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            if self._is_paged:
                with PdfPages(new) as pages:
                    for first in range(0, self.count, ON_A_PAGE):
                        pages.savefig(_figure(self._panels[first : first + ON_A_PAGE]))
            else:
                _figure(self._panels).savefig(new, dpi=130)
        if self.count > len(self._panels):
            warnings.warn(
                f"{self.path} shows the first {MOST_IN_AN_IMAGE} of {self.count} components; "
                "a .pdf holds them all",
                stacklevel=1,
            )


def _panel(record: Record) -> _Panel:
    """A long record keeps the extremes of each stretch, so that no spike is lost."""
    gal, size = record.acceleration / GAL, record.acceleration.size
    kept = np.arange(size)
    if size > _MOST_POINTS:
        stretch = math.ceil(2 * size / _MOST_POINTS)
        rows = np.pad(gal, (0, -size % stretch), "edge").reshape(-1, stretch)
        starts = stretch * np.arange(len(rows))
        kept = np.unique(np.r_[0, starts + rows.argmin(1), starts + rows.argmax(1), size - 1])
    name = record.label
    name = name if len(name) <= _LONGEST_NAME else "..." + name[-_LONGEST_NAME:]
    facts = f"step {record.dt:g} s, {size} samples, peak {record.pga / GAL:.4g} gal"
    if record.vertical:
        facts += ", vertical"
    if record.borehole:
        facts += ", borehole"
    return _Panel(f"{name}\n{facts}", record.time[kept], gal[kept])


def _figure(panels: list[_Panel]) -> Figure:
    height = _MARGIN_INCHES + _PANEL_INCHES * len(panels)
    figure, grid = subplots(len(panels), width=7.2, height=height, squeeze=False)
    # Equal panels need no layout solver, which is slow for many.
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.11, 0.45 / height, 0.98, 1 - 0.42 / height, hspace=1.0)
    for axes, panel in zip(grid.flat, panels, strict=True):
        axes.plot(panel.time, panel.gal, linewidth=0.5)
        top = int(np.abs(panel.gal).argmax())
        axes.plot(panel.time[top], panel.gal[top], "o", color=COLOURS[1], fillstyle="none")
        axes.set_title(panel.title, fontsize=7.5, pad=3, parse_math=False)
        axes.set_ylabel("gal")
        axes.margins(x=0.01, y=0.15)
        axes.tick_params(labelsize=7)
    grid.flat[-1].set_xlabel("Time (s)")
    return figure

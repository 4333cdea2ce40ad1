"""Flow charts, for redrawing a paper's outline of its method."""

from collections.abc import Sequence
from itertools import pairwise, product

from matplotlib.figure import Figure

from seisrel_core.output.style import COLOURS, subplots

_BOX = {"boxstyle": "round,pad=0.5", "facecolor": "#E8F1F8", "edgecolor": COLOURS[0]}
_ARROW = {"arrowstyle": "->", "shrinkA": 1, "shrinkB": 1}


def flow_chart(rows: Sequence[Sequence[str]]) -> Figure:
    """Rows of boxes from the top down, each box with an arrow to every box of the next row."""
    figure, axes = subplots(height=0.65 * len(rows), width=5.6)
    boxes = [
        [
            axes.text((place + 0.5) / len(row), -depth, text, ha="center", va="center", bbox=_BOX)
            for place, text in enumerate(row)
        ]
        for depth, row in enumerate(rows)
    ]
    for upper, lower in pairwise(boxes):
        for start, end in product(upper, lower):
            arrow = _ARROW | {"patchA": start.get_bbox_patch(), "patchB": end.get_bbox_patch()}
            axes.annotate("", (0.5, 1), (0.5, 0), xycoords=end, textcoords=start, arrowprops=arrow)
    axes.set(xlim=(0, 1), ylim=(0.6 - len(rows), 0.4))
    axes.set_axis_off()
    return figure

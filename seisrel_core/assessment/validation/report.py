"""The folder that `seisrel validate --output` writes."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from seisrel_core.assessment.validation import statistics
from seisrel_core.concrete.best_estimate import FAILURE_MODES
from seisrel_core.output import style
from seisrel_core.output.saving.files import writing_folder
from seisrel_core.output.spreadsheet import write_table

_PANELS = {
    "force": "Flexural strength (kN)",
    "yield": "Yield displacement (mm)",
    "ultimate": "Ultimate displacement (mm)",
    "shear": "Shear strength (kN)",
}
_COLOURS = dict(zip([*FAILURE_MODES, ""], [*style.COLOURS[:3], "0.4"], strict=True))


def save_validation(tests: pd.DataFrame, capacity: str, source: Path, folder: Path) -> None:
    """Write the comparison of the table at `source`. That of another table or model is kept."""
    found = statistics.ratio_statistics(tests)
    refused = [(one.id, one.row, one.reason) for one in tests.attrs.get("refused", [])]
    tables = {
        "tests": tests,
        "statistics": found,
        "modes": statistics.mode_confusion(tests),
        "left-out": pd.DataFrame(refused, columns=["id", "row", "reason"]),
    }
    with writing_folder(folder, "validation") as draft:
        draft.about("validation", f"{source.resolve()} {capacity}")
        for name, table in tables.items():
            write_table(draft.folder / f"validation-{name}.csv", table, "utf-8-sig")
        scatter = statistics.scatter_table(found, capacity)
        (draft.folder / "validation-scatter.toml").write_text(scatter, encoding="utf-8")
        figure = comparison_figure(tests, capacity)
        (draft.folder / "validation.png").write_bytes(style.png_bytes(figure, dpi=160))


def comparison_figure(tests: pd.DataFrame, capacity: str) -> Figure:
    """Measured against calculated, for the four quantities."""
    figure, panels = style.subplots(2, 2, height=7.4)
    for axes, (name, title) in zip(panels.flat, _PANELS.items(), strict=True):
        axes.set(title=title, xlabel=f"Calculated ({capacity})", ylabel="Measured")
        _draw(axes, tests, name)
    keys = [
        (f"Failed in {mode}" if mode else "Mode not given", "o", colour, colour)
        for mode, colour in _COLOURS.items()
        if (tests["observed_mode"] == mode).any()
    ]
    keys += [("Lower bound", "^", "0.4", "0.4"), ("Open: not like a pier", "o", "0.4", "none")]
    handles = [
        Line2D([], [], label=label, marker=marker, color=edge, markerfacecolor=face, linestyle="")
        for label, marker, edge, face in keys
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure


def _draw(axes: Axes, tests: pd.DataFrame, name: str) -> None:
    x = f"{name}_{'kN' if name in ('force', 'shear') else 'mm'}"
    y = f"measured_{x}"
    shown = tests.assign(bound=tests.get(f"{name}_is_lower_bound", False)).dropna(subset=y)
    if name == "shear":  # A flexural failure says little of the shear strength.
        shown = shown[shown["observed_mode"] != "flexure"]
    if shown.empty:
        axes.text(0.5, 0.5, "No test measures it", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    for (like, mode, bound), points in shown.groupby(["like_a_pier", "observed_mode", "bound"]):
        axes.scatter(
            points[x],
            points[y],
            s=14,
            marker="^" if bound else "o",
            edgecolors=_COLOURS[mode],
            facecolors=_COLOURS[mode] if like else "none",
            linewidths=0.6,
        )
    ends = shown[[x, y]].min().min() / 1.5, shown[[x, y]].max().max() * 1.5
    axes.plot(ends, ends, color="0.3", linewidth=0.8, zorder=0.9)
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 3) if ends[1] > 100 * ends[0] else (1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())

"""One figure of a paper's findings: its value, our spread, and what moves it."""

from collections.abc import Mapping
from textwrap import fill, shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from seisrel_core.compendium.findings import NOTICEABLE, VERDICT_COLOURS, Outcome
from seisrel_core.output.style import COLOURS, PAPER, mark_published, subplots

CAPTION = (
    "Each conclusion over {count} joint variants of our assumptions. It holds where a dot lies in "
    "the green band. The bars show which assumptions move it. The ranges are judgements, so a "
    "share of the variants is not a probability."
)
_BAND = "#d9f0e8"
_DOTS: dict[str, Any] = {"marker": "o", "ms": 2.5, "alpha": 0.55, "color": COLOURS[0], "ls": ""}
_THIS_RUN: dict[str, Any] = {"marker": "|", "ms": 14, "mew": 1.8, "color": "#003a5c", "ls": ""}
_WRONG: dict[str, Any] = {"marker": "x", "ms": 5, "mew": 1.3, "color": COLOURS[1], "ls": ""}
_BARS = 3
_FAR = 2  # A wrong model further than this many widths from the rest is drawn at the edge.


def findings_figure(outcomes: Mapping[str, Outcome]) -> Figure:
    """Findings are numbered as in the table; those that have no measure are left out."""
    shown = {n: one for n, one in enumerate(outcomes.values(), 1) if one.values.size}
    rows = max(len(shown), 1)
    figure, panels = subplots(
        rows, 2, height=0.5 + 1.3 * rows, squeeze=False, width_ratios=[2.1, 1]
    )
    for (number, outcome), (spread, causes) in zip(shown.items(), panels, strict=False):
        _draw_spread(spread, outcome)
        _draw_causes(causes, outcome)
        share = "" if outcome.verdict == "untestable" else f" (met in {outcome.share:.0%})"
        fitted = ", fitted" if outcome.finding.fitted else ""
        title = f"{number}. {outcome.verdict.capitalize()}{fitted}{share}: {outcome.finding.claim}"
        spread.set_title(fill(title, 82), color=VERDICT_COLOURS[outcome.verdict], fontsize=8)
    handles = [
        Line2D([], [], label="Paper", **PAPER),
        Line2D([], [], label="This run", **_THIS_RUN | {"ms": 9}),
        Line2D([], [], label="A variant", **_DOTS),
        Line2D([], [], label="A plainly wrong model", **_WRONG),
        Patch(label="The conclusion holds", color=_BAND),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=5)
    return figure


def _draw_spread(axes: Axes, outcome: Outcome) -> None:
    finding = outcome.finding
    low, high = _limits(outcome)
    heights = (np.arange(outcome.values.size) * 0.618) % 1 * 0.5 - 0.1
    axes.axvspan(*np.clip(finding.holds or (), low, high), color=_BAND, linewidth=0, zorder=0)
    axes.plot(np.clip(outcome.values, low, high), heights, clip_on=False, **_DOTS)
    axes.plot(np.clip(outcome.reference, low, high), 0.15, clip_on=False, **_THIS_RUN)
    if finding.paper is not None:
        mark_published(axes, finding.paper, 0.65, None)
    for value in outcome.wrong_models.values():
        edge = {"marker": "<" if value < low else ">"} if value < low or value > high else {}
        axes.plot(np.clip(value, low, high), -0.35, clip_on=False, **_WRONG | edge)
    if finding.log:
        axes.set_xscale("log")
        if high / low < 300:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low > 5 else "all"))
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(xlim=(low, high), ylim=(-0.6, 0.9), yticks=[])
    axes.set_xlabel(fill(finding.measure, 90), fontsize=7.5)
    axes.spines["left"].set_visible(False)
    axes.grid(False)


def _limits(outcome: Outcome) -> tuple[float, float]:
    finding = outcome.finding
    paper = [] if finding.paper is None else [finding.paper]

    def scaled(values: list[float]) -> Any:
        kept = np.array([v for v in values if np.isfinite(v) and (v > 0 or not finding.log)])
        return np.log10(kept) if finding.log else kept

    core = scaled([*outcome.values, outcome.reference, *paper, *(finding.holds or ())])
    wrong = scaled(list(outcome.wrong_models.values()))
    width = np.ptp(core) or 1.0
    shown = np.concatenate([core, wrong[np.abs(wrong - np.median(core)) < _FAR * width]])
    margin = 0.08 * (np.ptp(shown) or 1.0)
    low, high = shown.min() - margin, shown.max() + margin
    return (10**low, 10**high) if finding.log else (low, high)


def _draw_causes(axes: Axes, outcome: Outcome) -> None:
    strong = outcome.influence[outcome.influence >= NOTICEABLE].head(_BARS)
    axes.barh(range(len(strong)), 100 * strong, height=0.85, color="#c9dff0")
    varies = not np.allclose(outcome.values, outcome.values[0], rtol=1e-8, atol=0)
    nothing = "No single assumption" if varies else "The same in every variant"
    for place, label in enumerate(list(strong.index) or [nothing]):
        axes.text(2, place, shorten(label, 42, placeholder="…"), va="center", fontsize=7)
    axes.set(xlim=(0, 100), ylim=(_BARS - 0.5, -0.5), yticks=[], xticks=[0, 50, 100])
    axes.set_xlabel("Share of the spread explained (%)", fontsize=7.5)
    axes.grid(False)

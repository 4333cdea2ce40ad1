"""Figures of an ensemble. Records go by number, since a file's name may have no glyphs."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from seisrel_core.checks import Floats
from seisrel_core.dynamics.spectra import equal_energy_reduction
from seisrel_core.motions.record import Record
from seisrel_core.output.style import COLOURS, LINES, subplots
from seisrel_core.survey.ensemble_spectra import EnsembleSpectra
from seisrel_core.units import GAL, GRAVITY

_MOST_WAVEFORMS = 6


def waveforms(records: Sequence[Record]) -> Figure:
    """Up to six records, evenly spaced in the order of their peaks."""
    ranked = sorted(range(len(records)), key=lambda place: -records[place].pga)
    count = min(len(ranked), _MOST_WAVEFORMS)
    figure, panels = subplots(count, width=7.2, height=0.6 + count, sharex=True, squeeze=False)
    for axes, rank in zip(panels.flat, np.linspace(0, len(ranked) - 1, count), strict=True):
        place = ranked[round(rank)]
        record = records[place]
        axes.plot(record.time, record.acceleration / GAL, linewidth=0.5)
        axes.set_title(f"Record {place + 1}: peak {record.pga / GAL:.4g} gal")
    panels.flat[-1].set(xlabel="Time (s)", xlim=(0, None))
    figure.supylabel("Acceleration (gal)", size="medium")
    return figure


def elastic(spectra: EnsembleSpectra) -> Figure:
    figure, (force, sway) = subplots(1, 2)
    _plot_ensemble(force, *_curves(spectra, "psa_elastic_gal", 0))
    _plot_ensemble(sway, *_curves(spectra, "sd_elastic_m", 0))
    force.set(title=f"(a) Pseudo-acceleration, h = {spectra.grid.damping:g}", ylabel="PSA (gal)")
    sway.set(title="(b) Displacement", ylabel="Sd (m)")
    _legend_below(figure, force)
    return figure


def strength_reduction(spectra: EnsembleSpectra) -> Figure:
    """A panel for each ductility, with the equal-energy and equal-displacement rules."""
    targets = spectra.grid.ductilities
    columns = min(len(targets), 2)
    rows = math.ceil(len(targets) / columns)
    figure, panels = subplots(rows, columns, squeeze=False, width=7.2 if columns > 1 else 6)
    for place, (axes, ductility) in enumerate(zip(panels.flat, targets, strict=False)):
        _plot_ensemble(axes, *_curves(spectra, "strength_reduction", place))
        energy = float(equal_energy_reduction(ductility))
        axes.axhline(energy, color=COLOURS[1], linestyle="--", label="Equal energy")
        axes.axhline(ductility, color="black", linestyle="-.", label="Equal displacement")
        axes.set(title=f"μ = {ductility:g}", ylabel="Strength reduction R")
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.15 * ductility))
    for unused in panels.flat[len(targets) :]:
        unused.remove()
    _legend_below(figure, panels.flat[0])
    return figure


def yield_strength(spectra: EnsembleSpectra) -> Figure:
    figure, axes = subplots(width=5.5)
    periods, force = _curves(spectra, "psa_elastic_gal", 0)
    axes.plot(periods, force.mean(axis=0) * GAL / GRAVITY, ".-", color="black", label="Elastic")
    for place, ductility in enumerate(spectra.grid.ductilities):
        _, strengths = _curves(spectra, "yield_strength_g", place)
        mean = strengths.mean(axis=0)
        line = LINES[place % len(LINES)]
        axes.plot(periods, mean, marker=".", linestyle=line, label=f"μ = {ductility:g}")
    axes.set(ylabel="Mean yield strength / weight", yscale="log")
    _period_axis(axes)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    figure.legend(loc="outside right center")
    return figure


def _curves(spectra: EnsembleSpectra, column: str, target: int) -> tuple[Floats, Floats]:
    """The periods in rising order, and a column at one of the ductilities as [record, period]."""
    periods = np.array(spectra.grid.periods)
    values = spectra.by_record[column].to_numpy().reshape(spectra.count, periods.size, -1)
    order = np.argsort(periods)
    return periods[order], values[:, order, target]


def _plot_ensemble(axes: Axes, periods: Floats, curves: Floats) -> None:
    mean = curves.mean(axis=0)
    if len(curves) > 1:
        lines = [np.column_stack([periods, curve]) for curve in curves]
        each = LineCollection(lines, colors="0.78", linewidths=0.4, zorder=1, label="Each record")
        axes.add_collection(each)
        spread = curves.std(axis=0, ddof=1)
        band = (periods, mean - spread, mean + spread)
        axes.fill_between(*band, alpha=0.25, linewidth=0, zorder=1.5, label="± 1 std. dev.")
    label = f"Mean of {len(curves)}" if len(curves) > 1 else "The record"
    axes.plot(periods, mean, ".-", color=COLOURS[0], label=label)
    _period_axis(axes)
    axes.set_ylim(0, 1.05 * curves.max())


def _period_axis(axes: Axes) -> None:
    axes.set(xlabel="Period (s)", xscale="log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _legend_below(figure: Figure, axes: Axes) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)

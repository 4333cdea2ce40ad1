"""An assessment's figures. They hold none of the user's text, which may need other fonts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.views import tables
from seisrel_core.output.language import retold, tr
from seisrel_core.output.section_drawing import draw_jacket, draw_section
from seisrel_core.output.style import COLOURS, LINES, subplots
from seisrel_core.reliability.pier_damage import MODES
from seisrel_core.units import GAL

_LIMIT_COLOURS = (COLOURS[0], COLOURS[4], COLOURS[1])
_LARGEST_LAST_BAR = 0.02


def section(assessment: Assessment) -> Figure:
    """One panel for each segment, with the steel that counts in it."""
    pier, jacket = assessment.pier, assessment.file.jacket if assessment.case.retrofitted else None
    count, shape = len(pier.segments), float(pier.section.depth / pier.section.breadth)
    columns = min(count, 3)
    rows, width = -(-count // columns), 5.5 if count == 1 else 7.2
    height = rows * float(
        np.clip(0.7 + (width - 0.5) / columns * shape, 1.6, 4 if count == 1 else 3)
    )
    figure, panels = subplots(rows, columns, width=width, height=height, squeeze=False)
    tops = [*(segment.start for segment in pier.upper), pier.height]
    for axes, segment, top in zip(panels.flat, pier.segments, tops, strict=False):
        draw_section(axes, segment.section)
        if jacket and jacket.covers(segment.start):
            draw_jacket(
                axes, segment.section, jacket.thickness_mm / 1e3, jacket.material == "steel"
            )
        if pier.upper:
            axes.set_title(tr("{start:.2f} to {top:.2f} m", start=segment.start, top=top))
    for axes in panels.flat[count:]:
        axes.remove()
    return figure


def capacity(assessment: Assessment) -> Figure:
    figure, (bending, sway) = subplots(1, 2, height=3.3)
    curves = tables.moment_curvature_curves(assessment)
    corners = tables.load_displacement(assessment)
    for (motion, check), colour in zip(assessment.checks.items(), COLOURS[1::-1], strict=True):
        look = {"color": colour, "label": tr("Type {motion}", motion=motion)}
        curve = curves[curves["motion type"] == motion]
        bending.plot("curvature (1/km)", "moment (kN·m)", "-o", data=curve, markevery=[-1], **look)
        corner = corners[corners["motion type"] == motion]
        sway.plot("displacement (mm)", "load (kN)", "-o", data=corner, markevery=[-1], **look)
        shear = {
            "color": colour,
            "linestyle": ":",
            "label": tr("Shear Ps, Type {motion}", motion=motion),
        }
        sway.axhline(check.shear_capacity / 1e3, **shear)
        allowable = check.allowable_ductility * check.capacity.yield_displacement
        mark = {
            "color": colour,
            "markersize": 10,
            "label": tr("μa δy, Type {motion}", motion=motion),
        }
        sway.plot(allowable * 1e3, check.capacity.yield_force / 1e3, "|", **mark)
        if motion == "I":  # It is the same for both, and here it ends the legend's first column.
            before = {"color": "0.4", "linestyle": "--", "linewidth": 1, "label": tr("Shear Ps0")}
            sway.axhline(check.initial_shear_capacity / 1e3, **before)
    flexure = assessment.check.flexure
    for curvature, moment, marker, label in (
        (
            flexure.cracking_curvature,
            flexure.cracking_moment,
            "s",
            tr("Cracking (uncracked section)"),
        ),
        (flexure.first_yield_curvature, flexure.first_yield_moment, "^", tr("First yield")),
    ):
        bending.plot(curvature * 1e3, moment / 1e3, marker, color="0.2", label=label)
    above = any(check.hinge for check in assessment.checks.values())
    bending.set(
        title=tr("(a) Governing section") if above else tr("(a) Base section"),
        xlabel=tr("Curvature (1/km)"),
        ylabel=tr("Moment (kN·m)"),
    )
    sway.set(title=tr("(b) Pier"), xlabel=tr("Displacement (mm)"), ylabel=tr("Lateral load (kN)"))
    for axes in (bending, sway):
        axes.set_ylim(bottom=0)
        _legend_below(axes, 2)
    return figure


def demand_and_capacity(assessment: Assessment) -> Figure:
    figure, axes = _subplots(height=3.2)
    trials = assessment.demand.trials
    capacity = np.maximum(np.minimum(trials.ultimate_ductility, trials.shear_ductility), 1)
    demand, last = trials.ductility(assessment.design_force), capacity.max()
    if np.mean(demand > last) > _LARGEST_LAST_BAR:  # Those curves stop there; these go on.
        demand = assessment.trials.ductility(assessment.design_force)
        last = demand.max(where=np.isfinite(demand), initial=last)
    demand = np.minimum(demand, last)
    samples = {tr("Demand"): demand, tr("Capacity"): capacity}
    low, high = np.quantile(list(samples.values()), [0.0005, 0.9995])
    edges = np.geomspace(low / 1.1, high * 1.1, 45)
    for label, values in samples.items():
        weights = np.full(values.size, 100 / values.size)
        axes.hist(values, edges, weights=weights, histtype="stepfilled", alpha=0.55, label=label)
    axes.axvline(
        assessment.check.allowable_ductility, color="0.2", linestyle="--", label=tr("Allowable")
    )
    axes.set(xlabel=tr("Displacement ductility"), ylabel=tr("Share of trials (%)"))
    log_x(axes)
    _legend_below(axes, 3)
    return figure


def fragility(assessment: Assessment) -> Figure:
    figure, panels = _subplots(1, 3, sharey=True, height=3.3)
    levels = assessment.fragility_intensities / GAL
    curves = np.array([found.probability for found in assessment.fragility.values()])
    # The last few trials can hold out to intensities far beyond any earthquake.
    end = 1.2 * levels[(curves >= 0.98 * curves[:, -1:]).all(axis=0).argmax()]
    if assessment.measure == "sa":
        end = max(end, 1.2 * assessment.design_intensity / GAL)
    for axes, letter, (mode, limits) in zip(panels, "abc", MODES.items(), strict=True):
        colours = (*_LIMIT_COLOURS[: len(limits) - 1], _LIMIT_COLOURS[-1])
        for limit, colour, line in zip(limits, colours, LINES[len(limits) - 1 :: -1], strict=True):
            found, label = assessment.fragility[limit], retold(limit).capitalize()
            axes.plot(levels, 100 * found.probability, line, color=colour, label=label)
            axes.fill_between(
                levels, 100 * found.lower, 100 * found.upper, color=colour, alpha=0.2, lw=0
            )
        if assessment.measure == "sa":
            axes.axvline(assessment.design_intensity / GAL, color="0.3", lw=0.8, label=tr("Design"))
        title = f"({letter}) {retold(mode, 'damage-matrix').capitalize()}"
        axes.set(title=title, xlabel=tables.intensity_heading(assessment))
        log_x(axes, steps=(1,) if end > 150 * levels[0] else (1, 3))
        axes.set_xlim(right=end)
        _legend_below(axes, 2)
    panels[0].set_ylabel(tr("Probability of passing the limit (%)"))
    return figure


def risk(assessment: Assessment) -> Figure:
    figure, (site, life) = _subplots(1, 2)
    table = tables.lifetime_risk(assessment)
    if curve := assessment.curve:
        site.plot(
            curve.intensity / GAL, curve.rate, "-o", markersize=4 if curve.rate.size < 20 else 2
        )
    site.set_yscale("log")
    # Plain labels: mathtext takes longer to start than the figure takes to draw.
    site.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    site.yaxis.set_minor_locator(NullLocator())
    site.set(title=tr("(a) Hazard at the site"), xlabel=tables.intensity_heading(assessment))
    site.set_ylabel(tr("Annual rate of exceedance (1/year)"))
    log_x(site, steps=(1,) if np.ptp(np.log10(assessment.matrix_intensities)) > 2 else (1, 2, 5))
    chance, lower, upper = table.iloc[:, 2:].T.to_numpy(float)
    rows = np.flatnonzero(chance)
    life.hlines(rows, lower[rows], upper[rows], color=COLOURS[5], linewidth=3)
    life.plot(chance[rows], rows, "o")
    names = zip(table["limit"].map(retold).str.capitalize(), chance, strict=True)
    labels = [name if p else tr("{limit} (none)", limit=name) for name, p in names]
    life.set_yticks(range(chance.size), labels)
    life.set(title=tr("(b) Lifetime risk"), xlabel=retold(table.columns[2]).capitalize())
    life.set(xlim=(chance[rows].min(initial=1) / 5, 130), ylim=(-0.5, chance.size - 0.5))
    log_x(life, steps=(1,))
    life.invert_yaxis()
    return figure


def log_x(axes: Axes, steps: tuple[int, ...] = (1, 2, 5)) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=steps))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_locator(NullLocator())  # They double the time to draw.


def _subplots(rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A tight layout measures every label once, where a constrained one does so twice."""
    figure, panels = subplots(rows, columns, **options)
    figure.set_layout_engine("tight", pad=0.4, w_pad=1.2)
    return figure, panels


def _legend_below(axes: Axes, columns: int) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns, columnspacing=1)

"""An assessment's figures. They hold none of the user's text, which may need other fonts."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.views import comparisons, tables, terms
from seisrel_core.checks import Floats
from seisrel_core.output.language import tr, translate
from seisrel_core.output.section_drawing import draw_elevation, draw_jacket, draw_section
from seisrel_core.output.style import COLOURS, plot_band, subplots
from seisrel_core.reliability.pier_damage import MODES
from seisrel_core.units import GAL

# The colours and lines of a group's limits, mildest first, by how many it has.
_LIMIT_LOOKS = {
    2: [(COLOURS[0], "--"), (COLOURS[1], "-")],
    3: [(COLOURS[0], "-."), (COLOURS[4], "--"), (COLOURS[1], "-")],
}
_TYPE_COLOURS = {"I": COLOURS[1], "II": COLOURS[0]}
_MODEL_COLOURS = {"code": COLOURS[0], "best-estimate": COLOURS[1]}
_LARGEST_LAST_BAR = 0.02


def elevation(assessment: Assessment) -> Figure:
    """The pier from the side, as it is and retrofitted, with where the code says that it fails."""
    file, governing = assessment.file, comparisons.governing_cases(assessment)
    figure, panels = subplots(
        1, len(governing), width=3.5, height=2.2, squeeze=False, sharex=True, sharey=True
    )
    _fix_margins(figure, left=0, right=1, bottom=0.16, top=0.9, wspace=0)
    for axes, one in zip(panels.flat, governing, strict=True):
        motion, _, _ = tables.closest_check(one)
        check = one.checks[motion]
        height = check.segments[check.first_failure].start
        jacket = file.jacket if one.case.retrofitted else None
        width, depth = file.section.sizes_mm
        draw_elevation(
            axes,
            height=one.pier.height,
            depth=(width if one.case.transverse else depth) / 1e3,
            bars=[(bars.cover_mm / 1e3, bars.ends_at_m) for bars in file.bars],
            jacket=(
                jacket.starts_at_m,
                jacket.ends_at_m or file.pier.height_m,
                jacket.thickness_mm / 1e3,
            )
            if jacket
            else None,
            failure_height=height,
        )
        axes.set_title(translate(terms.case_name(file, one.case)), loc="center", fontsize=8.5)
        mode = translate(terms.FAILURE_EVENTS[check.failure_mode]).capitalize()
        label = f"{mode}\n{translate(terms.place_name(height))}"
        axes.text(
            0.5, -0.02, label, transform=axes.transAxes, ha="center", va="top", color=COLOURS[1]
        )
    return figure


def both_models(assessment: Assessment) -> Figure:
    """The fragility by each capacity model, as it is and retrofitted, in the worse direction."""
    figure, axes = subplots(width=4.2, height=2.5)
    _fix_margins(figure, left=0.125, right=0.95, bottom=0.17, top=0.84)
    file, handles, rising = assessment.file, [], []
    for capacity, model in comparisons.models_with_results(assessment).items():
        colour = _MODEL_COLOURS[capacity]
        handles.append(Line2D([], [], color=colour, label=translate(terms.EVENT_NAMES[capacity])))
        for retrofitted in comparisons.states(file):
            worse = lifetime.worse_direction(model, retrofitted)
            levels, chance, lower, upper = _last_limit_curve(worse)
            axes.plot(levels, chance, "--" if retrofitted else "-", color=colour)
            axes.fill_between(levels, lower, upper, color=colour, alpha=0.15, linewidth=0)
            rising.append(levels[(chance > 0.5).argmax()])
    if file.jacket:
        handles.append(Line2D([], [], color="0.3", label=tr("As it is")))
        handles.append(Line2D([], [], color="0.3", linestyle="--", label=tr("Retrofitted")))
    axes.set(xlabel=tables.intensity_heading(assessment), ylabel=tr("Probability (%)"))
    log_x(axes, steps=(1, 3))
    axes.set(xlim=(min(rising) / 1.5, None), ylim=(0, 101))
    figure.legend(handles=handles, loc="upper center", ncols=2, borderaxespad=0)
    return figure


def section(assessment: Assessment) -> Figure:
    """One panel for each segment, with the steel that counts in it."""
    pier, jacket = assessment.pier, assessment.file.jacket if assessment.case.retrofitted else None
    count, shape = len(pier.segments), float(pier.section.depth / pier.section.breadth)
    columns = min(count, 3)
    rows = ceil(count / columns)
    width, tallest = (5.5, 4) if count == 1 else (7.2, 3)
    height = rows * float(np.clip(0.7 + (width - 0.5) / columns * shape, 1.6, tallest))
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
    figure, (bending, sway) = _subplots(1, 2, height=3.3)
    curves = tables.moment_curvature_curves(assessment)
    corners = tables.load_displacement(assessment)
    for motion, check in assessment.checks.items():
        colour = _TYPE_COLOURS[motion]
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
    figure, axes = subplots(height=3.2)
    _fix_margins(figure, left=0.13, right=0.97, bottom=0.24, top=0.97)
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
    figure, panels = subplots(1, 3, sharey=True, height=3.3)
    _fix_margins(figure, left=0.075, right=0.975, bottom=0.27, top=0.93, wspace=0.1)
    levels = assessment.fragility_intensities / GAL
    curves = np.array([found.probability for found in assessment.fragility.values()])
    # The last few trials can hold out to intensities far beyond any earthquake.
    end = 1.2 * levels[(curves >= 0.98 * curves[:, -1:]).all(axis=0).argmax()]
    if assessment.measure == "sa":
        end = max(end, 1.2 * assessment.design_intensity / GAL)
    for axes, letter, (mode, limits) in zip(panels, "abc", MODES.items(), strict=True):
        for limit, (colour, line) in zip(limits, _LIMIT_LOOKS[len(limits)], strict=True):
            found, label = assessment.fragility[limit], _limit_label(assessment, limit)
            axes.plot(levels, 100 * found.probability, line, color=colour, label=label)
            axes.fill_between(
                levels, 100 * found.lower, 100 * found.upper, color=colour, alpha=0.2, lw=0
            )
        if assessment.measure == "sa":
            axes.axvline(assessment.design_intensity / GAL, color="0.3", lw=0.8, label=tr("Design"))
        title = f"({letter}) {translate(terms.LIMIT_GROUPS[mode]).capitalize()}"
        axes.set(title=title, xlabel=tables.intensity_heading(assessment))
        log_x(axes, steps=(1,) if end > 150 * levels[0] else (1, 3))
        axes.set_xlim(right=end)
        _legend_below(axes, 2)
    panels[0].set_ylabel(tr("Probability of exceeding the limit (%)"))
    return figure


def risk(assessment: Assessment) -> Figure:
    figure, (site, life) = _subplots(1, 2)
    table = tables.lifetime_risk(assessment)
    if curve := assessment.curve:
        site.plot(
            curve.intensity / GAL, curve.rate, "-o", markersize=4 if curve.rate.size < 20 else 2
        )
        if level := curve.level_475:
            label = tr(
                "{level:.0f} {unit} at 475 years",
                level=level / GAL,
                unit=tables.measure_unit(assessment),
            )
            site.plot(level / GAL, 1 / 475, "D", color=COLOURS[1], markersize=6, label=label)
            site.legend(loc="lower left")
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
    names = zip((_limit_label(assessment, limit) for limit in LIMITS), chance, strict=True)
    labels = [name if p else tr("{limit} (none)", limit=name) for name, p in names]
    life.set_yticks(range(chance.size), labels)
    life.set(title=tr("(b) Lifetime risk"), xlabel=translate(table.columns[2]).capitalize())
    life.set(xlim=(chance[rows].min(initial=1) / 5, 130), ylim=(-0.5, chance.size - 0.5))
    log_x(life, steps=(1,))
    life.invert_yaxis()
    return figure


def up_the_height(assessment: Assessment) -> Figure:
    figure, (bending, shear) = subplots(1, 2, sharey=True, height=3.6)
    _fix_margins(figure, left=0.08, right=0.97, bottom=0.24, top=0.93, wspace=0.08)
    check, height = assessment.check, assessment.pier.height
    starts = np.array([one.start for one in check.segments])
    flexural = np.array([one.flexural_strength for one in check.segments])
    degraded = np.array([one.shear_capacity for one in check.segments])
    initial = np.array([one.initial_shear_capacity for one in check.segments])
    edges, moments = np.append(starts, height), flexural * (height - starts)
    steps = {"orientation": "horizontal", "baseline": None, "color": COLOURS[0], "linewidth": 1.8}
    bending.stairs(moments / 1e3, edges, label=tr("Capacity Mu, Ps"), **steps)
    shear.stairs(degraded / 1e3, edges, **steps)
    shear.stairs(initial / 1e3, edges, label=tr("Ps0, before yielding"), linestyle=":", **steps)
    demands = (
        (
            float(check.capacity.yield_force),
            "-",
            COLOURS[1],
            tr("Demand at the flexural strength Pu"),
        ),
        (check.lateral_demand, "--", "0.35", tr("Design demand khe W")),
    )
    for load, line, colour, label in demands:
        bending.plot([load * height / 1e3, 0], [0, height], line, color=colour, label=label)
        shear.plot([load / 1e3] * 2, [0, height], line, color=colour)
    axes, values = {
        "flexure": (bending, moments),
        "shear after yielding": (shear, degraded),
        "shear": (shear, initial),
    }[check.failure_mode]
    first = values[check.first_failure] / 1e3, starts[check.first_failure]
    axes.plot(*first, "X", color="black", markersize=8, clip_on=False, label=tr("Fails first"))
    ends = sorted({bars.ends_at_m for bars in assessment.file.bars if bars.ends_at_m})
    for index, end in enumerate(ends):
        bending.axhline(end, color="0.6", lw=0.8, label="" if index else tr("Bars end, as drawn"))
        shear.axhline(end, color="0.6", lw=0.8)
    bending.set(
        title=tr("(a) Flexure"), xlabel=tr("Moment (kN·m)"), ylabel=tr("Height above the base (m)")
    )
    shear.set(title=tr("(b) Shear"), xlabel=tr("Shear force (kN)"), ylim=(0, height))
    for axes in (bending, shear):
        axes.set_xlim(0, 1.05 * axes.get_xlim()[1])
        axes.locator_params("x", nbins=5)
    figure.legend(loc="lower center", ncols=3)
    return figure


def comparison(assessment: Assessment) -> Figure:
    """Each case's fragility and the lifetime cost, by the file's own capacity model."""
    file = assessment.file
    weighs_costs = bool(file.jacket and file.costs)
    figure, panels = subplots(1, 1 + weighs_costs, height=3.5, squeeze=False)
    curves = panels[0, 0]
    for style, (case, one) in enumerate(assessment.cases.items()):
        label = translate(terms.case_name(file, case))
        plot_band(curves, *_last_limit_curve(one), style=style, label=label)
    name = translate(terms.PROBABILITY_NAMES[file.analysis.capacity])
    curves.set(xlabel=tables.intensity_heading(assessment), ylabel=f"{name.capitalize()} (%)")
    log_x(curves, steps=(1, 3))
    if weighs_costs:
        curves.set_title(tr("(a) Fragility"))
        benefit, states = lifetime.retrofit_benefit(assessment), [tr("As it is"), tr("Retrofitted")]
        losses, totals = [benefit.loss_as_it_is, benefit.loss_retrofitted], panels[0, 1]
        totals.bar(states, losses, 0.5, color=COLOURS[4], label=tr("Expected loss"))
        if benefit.cost is not None:
            totals.bar(
                states[1],
                benefit.cost,
                0.5,
                losses[1],
                color="0.5",
                label=tr("Retrofit", context="cost"),
            )
        totals.set(
            title=tr("(b) Cost by the {model}", model=comparisons.model_name(assessment)),
            ylabel=tr("Present value, in the unit of [costs]"),
        )
    figure.legend(loc="outside lower center", ncols=3 if weighs_costs else 2)
    return figure


def _last_limit_curve(assessment: Assessment) -> tuple[Floats, Floats, Floats, Floats]:
    """Levels, and the probability (%) with its band, to a little past where it stops rising."""
    levels = assessment.fragility_intensities
    found = assessment.fragility["failure"]
    shown = levels <= 1.3 * levels[(found.probability >= 0.99 * found.probability[-1]).argmax()]
    chance, lower, upper = 100 * np.array([found.probability, found.lower, found.upper])[:, shown]
    return levels[shown] / GAL, chance, lower, upper


def _limit_label(assessment: Assessment, limit: str) -> str:
    return translate(terms.STATE_NAMES[assessment.file.analysis.capacity][limit]).capitalize()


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


def _fix_margins(figure: Figure, **margins: float) -> None:
    """For a figure whose labels vary little in size. It is then drawn without measuring them."""
    figure.set_layout_engine(None)
    figure.subplots_adjust(**margins)


def _legend_below(axes: Axes, columns: int) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns, columnspacing=1)

"""Figures of a pier up its height, and of its cases side by side."""

import numpy as np
from matplotlib.figure import Figure

from seisrel_core.assessment import lifetime
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.views import tables
from seisrel_core.assessment.views.case_tables import case_name
from seisrel_core.assessment.views.figures import log_x
from seisrel_core.output.language import retold, tr
from seisrel_core.output.style import COLOURS, plot_band, subplots
from seisrel_core.units import GAL


def up_the_height(assessment: Assessment) -> Figure:
    figure, (bending, shear) = subplots(1, 2, sharey=True, height=3.6)
    check, height = assessment.check, assessment.pier.height
    starts, flexural, degraded, initial = np.array([[*vars(x).values()] for x in check.segments]).T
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
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def comparison(assessment: Assessment) -> Figure:
    """Each case's fragility, and the lifetime cost with and without the jacket."""
    file = assessment.file
    weighs_costs = bool(file.jacket and file.costs)
    figure, panels = subplots(1, 1 + weighs_costs, height=3.5, squeeze=False)
    curves = panels[0, 0]
    for case, one in assessment.cases.items():
        levels, found = one.fragility_intensities / GAL, one.fragility["failure"]
        shown = levels <= 1.3 * levels[(found.probability >= 0.99 * found.probability[-1]).argmax()]
        values = 100 * np.array([found.probability, found.lower, found.upper])[:, shown]
        style = case.retrofitted + 2 * case.transverse
        plot_band(curves, levels[shown], *values, style=style, label=retold(case_name(file, case)))
    curves.set(xlabel=tables.intensity_heading(assessment), ylabel=tr("Probability of failure (%)"))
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
                label=retold("Retrofit", "cost"),
            )
        totals.set(
            title=tr("(b) Lifetime cost"), ylabel=tr("Present value, in the unit of [costs]")
        )
    figure.legend(loc="outside lower center", ncols=3 if weighs_costs else 2)
    return figure

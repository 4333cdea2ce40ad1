"""The figures of results. A function that takes the `study` shows and saves its figure."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.matsushima.scores import paper_range
from seisrel_core.compendium.study import Study
from seisrel_core.dynamics.oscillator import History
from seisrel_core.motions.kanai_tajimi import filter_gain
from seisrel_core.motions.record import Record
from seisrel_core.output.style import COLOURS, mark_published, subplots
from seisrel_core.reliability.cost import knee
from seisrel_core.reliability.fragility import Fragility
from seisrel_core.units import GAL

STRENGTH = r"Yield coefficient, $\alpha_y$"
COST = r"Total / construction cost, $\beta_T$"
_BAND: dict[str, Any] = {"color": "0.5", "alpha": 0.16, "linewidth": 0}
_PEAK = "Peak acceleration (gal)"
_RANGE = "Paper's optimum"

Drawn = tuple[Figure, pd.DataFrame]
Pair = Sequence[float]


def show_peaks(study: Study, edges: Floats, peaks: Floats, span: tuple[int, int]) -> None:
    """Figure 2. Accelerations are in m/s², and `span` is the first and last year."""
    centres, counts = (edges[1:] + edges[:-1]) / 2 / GAL, np.histogram(peaks, edges)[0]
    figure, axes = subplots(height=2.6)
    axes.bar(centres, counts, 0.92 * np.diff(edges) / GAL)
    axes.set(xlabel=_PEAK, ylabel="Number of earthquakes", xlim=(0, None))
    axes.yaxis.get_major_locator().set_params(integer=True)
    source = "your catalogue" if study.parameters["catalogue"] else "a stand-in list for Tokyo"
    caption = f"The estimated peak accelerations of {span[0]} to {span[1]}, from {source}."
    data = pd.DataFrame({"bin centre (gal)": centres, "earthquakes": counts})
    study.figure(2, figure, caption, data)


def show_counts(study: Study, centres: Floats, counted: Floats, fitted: Floats) -> None:
    """Figure 3: each bin's expected earthquakes in the service life."""
    life, gal = study.parameters["service_life"], centres / GAL
    figure, axes = subplots()
    label = "Catalogue" if study.parameters["catalogue"] else "Stand-in list"
    axes.bar(gal, counted, 0.92 * study.inputs["bins.width"], label=label)
    axes.semilogy(gal, fitted, "o-", color=COLOURS[1], label="Exponential fit")
    axes.set(xlabel=_PEAK, ylabel=f"Expected count in {life:g} years", xlim=(0, None))
    axes.set_ylim(max(fitted.min(), 1e-6 * fitted.max()) / 2, 2 * counted.max())
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend()
    data = {"bin centre (gal)": gal, "catalogue count": counted, "fitted count": fitted}
    caption = (
        f"The number of earthquakes to expect in {life:g} years, on a logarithmic axis. The last "
        "point also holds all stronger earthquakes."
    )
    study.figure(3, figure, caption, pd.DataFrame(data))


def show_ground(study: Study, wave: Record) -> None:
    given = study.parameters
    title = "The first of your records" if given["records"] else "One wave"
    figure, data = ground_figure(
        given["ground_period"], given["ground_damping"], given["frequency_band"], wave, title
    )
    caption = "The uncertain ground, and a wave that it gives. We added panels (c) and (d)."
    if given["records"]:
        caption += " Panels (a) to (c) describe the simulated waves, which your records replace."
    study.figure(4, figure, caption, data)


def show_response(study: Study, history: History, strength: float) -> None:
    given = study.parameters
    figure, data = response_figure(history, strength, given["period"], given["ductility_limits"])
    study.figure("response", figure, "The structure's response to the wave of Figure 4.", data)


def example_place(study: Study, strengths: Floats, centres: Floats) -> tuple[int, int]:
    """The strength and the bin that are nearest to the paper's example."""
    row = np.abs(strengths - study.inputs["example.yield_coefficient"]).argmin()
    column = np.abs(centres - study.inputs.si("example.acceleration")).argmin()
    return int(row), int(column)


def show_ductilities(study: Study, ductilities: Floats, peak: float, strength: float) -> None:
    heights, bounds = np.histogram(ductilities, 25)
    figure, axes = subplots()
    axes.stairs(heights, bounds, fill=True)
    mark_limits(axes.axvline, study.parameters["ductility_limits"])
    axes.set(xlabel="Ductility, μ", ylabel="Number of waves", xlim=(0, None))
    axes.yaxis.get_major_locator().set_params(integer=True)
    figure.legend(loc="outside upper right", ncols=2)
    data = {"ductility from": bounds[:-1], "ductility to": bounds[1:], "waves": heights}
    caption = (
        f"The ductilities that {_motions(study)} give at {peak / GAL:.0f} gal, with a yield "
        f"coefficient of {strength:g}."
    )
    study.figure(5, figure, caption, pd.DataFrame(data))


def show_chances(
    study: Study, centres: Floats, strength: float, motions: int, once: Floats, in_life: Floats
) -> None:
    """Figure 6. `once` and `in_life` are [damage or collapse, bin]."""
    life, gal = study.parameters["service_life"], centres / GAL
    figure, (left, right) = subplots(1, 2)
    data = pd.DataFrame({"bin centre (gal)": gal})
    looks = {"damage": "o--", "collapse": "s-"}
    for (state, look), chance, lifetime in zip(looks.items(), once, in_life, strict=True):
        left.plot(gal, chance, look, label=state.capitalize())
        right.plot(gal, lifetime, look)
        data[f"{state} in one earthquake"] = chance
        data[f"{state}, standard error"] = np.sqrt(chance * (1 - chance) / motions)
        data[f"{state} in the service life"] = lifetime
    for axes, title in ((left, "(a) In one earthquake"), (right, f"(b) In {life:g} years")):
        axes.set(xlabel=_PEAK, ylabel="Probability", title=title)
    figure.legend(loc="outside upper right", ncols=2)
    caption = (
        f"The chances of damage and of collapse with a yield coefficient of {strength:g}, under "
        f"{_motions(study)}. In (b), the last bin also holds all stronger earthquakes."
    )
    study.figure(6, figure, caption, data)


def show_costs(
    study: Study,
    strengths: Floats,
    costs: Mapping[str, Floats],
    steepest: Callable[[Floats], float],
) -> None:
    """Figure 7, with a panel for each formula."""
    figure, panels = subplots(1, 2, height=3.2)
    for axes, (label, cost), letter in zip(panels, costs.items(), "ab", strict=True):
        bend = knee(strengths, cost) or np.nan
        draw_cost(axes, strengths, cost, steepest(cost), bend, paper_range(study))
        axes.set_title(f"({letter}) {label}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    data = {"yield coefficient": strengths} | {f"βT, {k}": cost for k, cost in costs.items()}
    earthquakes = "your catalogue" if study.parameters["catalogue"] else "stand-in earthquakes"
    caption = (
        f"The expected cost falls as the structure gets stronger, here with {earthquakes} and "
        f"{_motions(study)}. The two vertical scales differ."
    )
    study.figure(7, figure, caption, pd.DataFrame(data))


def show_total(study: Study, strengths: Floats, construction: Floats, damage: Floats) -> None:
    figure, axes = subplots(width=5.2)
    draw_total(axes, strengths, construction + damage, paper_range(study))
    axes.plot(strengths, construction, "--", color=COLOURS[2], label="Construction")
    axes.plot(strengths, damage, ":", color=COLOURS[1], label="Expected damage")
    axes.legend(loc="upper right")
    caption = (
        "With an assumed price on strength, the total cost is U-shaped and has a true minimum. "
        "Costs are in units of the basic construction cost."
    )
    data = {"yield coefficient": strengths, "construction": construction, "expected damage": damage}
    study.figure("total-cost", figure, caption, pd.DataFrame(data))


def panel_figure(
    study: Study, strengths: Floats, cost: Floats, steepest: float, finer: Floats, total: Floats
) -> Figure:
    """Equation 6 at the `strengths`, beside the `total` cost at `finer` ones."""
    figure, (left, right) = subplots(1, 2, height=3.2)
    bend = knee(strengths, cost) or np.nan
    draw_cost(left, strengths, cost, steepest, bend, paper_range(study))
    left.set_title(f"Equation 6: steepest at {steepest:g}, knee at {found(bend)}")
    figure.legend(loc="outside upper center", ncols=5)
    draw_total(right, finer, total, paper_range(study))
    return figure


def _motions(study: Study) -> str:
    return "your records" if study.parameters["records"] else "simulated waves"


def found(coefficient: float) -> str:
    return "none" if np.isnan(coefficient) else f"{coefficient:g}"


def mark_limits(line: Callable[..., object], limits: Pair) -> None:
    """`line` is the `axvline` or `axhline` of some axes."""
    for label, limit, dashes in zip(("Damage", "Collapse"), limits, ("--", "-"), strict=True):
        line(limit, color=COLOURS[1], linestyle=dashes, label=f"{label} limit")


def mark_range(axes: Axes, ends: Floats) -> None:
    """A vertical band, since the paper prints its optimum but not the cost there."""
    axes.axvspan(*ends, **_BAND)
    top = axes.get_xaxis_transform()
    mark_published(axes, ends, [0.96, 0.96], _RANGE, linestyle="-", linewidth=0.8, transform=top)


def ground_figure(periods: Pair, dampings: Pair, band: Pair, wave: Record, title: str) -> Drawn:
    figure, panels = subplots(2, 2, height=4.2)
    parts: list[dict[str, Any]] = []
    ranges = {"Ground period (s)": periods, "Ground damping ratio": dampings}
    for axes, panel, (label, (low, high)) in zip(panels[0], "ab", ranges.items(), strict=True):
        if high > low:
            axes.fill_between([low, high], 1 / (high - low), alpha=0.6)
            parts.append({"panel": panel, label: [low, high], "density": 1 / (high - low)})
        else:
            axes.axvline(low)
        axes.set(xlabel=label, ylabel="Probability density", xlim=(0, 1.5 * high), ylim=(0, None))
        axes.set_title(f"({panel}) Uniform from {low:g} to {high:g}")

    spectra, sample = panels[1]
    hertz = np.linspace(band[0], band[1], 200)
    parts.append({"panel": "c", "frequency (Hz)": hertz})
    for period, damping in product(periods, dampings):
        label, gain = f"{period:g} s, {damping:g}", filter_gain(hertz, 1 / period, damping)
        spectra.plot(hertz, gain, label=label)
        parts[-1][f"S/S0 at {label}"] = gain
    spectra.set(xlabel="Frequency (Hz)", ylabel="S / S₀", title="(c) Spectra at the limits")
    spectra.legend(title="Period, damping", title_fontsize=7.5)

    shape = wave.acceleration / wave.pga
    sample.plot(wave.time, shape, linewidth=0.4)
    sample.set(xlabel="Time (s)", ylabel="Acceleration / peak", title=f"(d) {title}")
    parts.append({"panel": "d", "time (s)": wave.time, "acceleration / peak": shape})
    return figure, pd.concat(map(pd.DataFrame, parts))


def response_figure(history: History, strength: float, period: float, limits: Pair) -> Drawn:
    """`strength` is the yield force per unit mass (m/s²)."""
    moved = history.displacement * (2 * np.pi / period) ** 2 / strength
    force = history.restoring_force / strength
    x, y = "Displacement / yield displacement", "Force / yield force"
    figure, (left, right) = subplots(1, 2, width_ratios=[1.5, 1])
    left.plot(history.time, moved, linewidth=0.7)
    peak = np.abs(moved).argmax()
    left.plot(history.time[peak], moved[peak], "o", color=COLOURS[2], label="Peak: the ductility")
    mark_limits(left.axhline, limits)
    figure.legend(loc="outside upper center", ncols=3)
    mark_limits(left.axhline, [-limit for limit in limits])
    left.set(xlabel="Time (s)", ylabel=x, title="(a) In time")
    right.plot(moved, force, linewidth=0.6)
    right.set(xlabel=x, ylabel=y, title="(b) The spring's loops")
    return figure, pd.DataFrame({"time (s)": history.time, x.lower(): moved, y.lower(): force})


def draw_cost(
    axes: Axes, strengths: Floats, cost: Floats, steepest: float, knee: float, paper: Floats
) -> None:
    """A cost curve with both readings of its optimum, against the paper's range."""
    axes.plot(strengths, cost, "o-", label="Expected cost")
    step = np.searchsorted(strengths, steepest) + np.array([-1, 0])
    wide: dict[str, Any] = {"color": COLOURS[1], "linewidth": 6, "alpha": 0.5, "zorder": 1}
    axes.plot(strengths[step], cost[step], label="Steepest step (the paper's rule)", **wide)
    axes.plot(strengths[[0, -1]], cost[[0, -1]], ":", color="0.5", label="Chord")
    ring: dict[str, Any] = {"color": COLOURS[2], "ms": 11, "mfc": "none", "mew": 1.6}
    axes.plot(knee, np.interp(knee, strengths, cost), "o", label="Knee (our rule)", **ring)
    mark_range(axes, paper)
    axes.set(xlabel=STRENGTH, ylabel=COST, ylim=(0, 1.15 * cost.max()))


def draw_total(axes: Axes, strengths: Floats, total: Floats, paper: Floats) -> None:
    least = total.argmin()
    axes.plot(strengths, total, "o-", markevery=[least], ms=6, label="Total")
    mark_range(axes, paper)
    axes.set(xlabel=STRENGTH, ylabel="Total cost", ylim=(0, 2.5 * total[least]))
    axes.set_xlim(0, max(0.8, 1.3 * strengths[least]))
    axes.set_title(f"With a price on strength: least at {strengths[least]:.2f}")


def fragility_figure(
    ratios: Floats, sets: Mapping[str, tuple[Floats, Sequence[Fragility]]], limits: Pair
) -> Drawn:
    """Each set of motions has counted shares, as [limit, ratio], and a curve for each limit."""
    figure, panels = subplots(1, 2, sharey=True)
    data = pd.DataFrame({"peak acceleration / (αy g)": ratios})
    for index, (axes, limit) in enumerate(zip(panels, limits, strict=True)):
        medians = [curves[index].median for _, curves in sets.values()]
        shown = np.geomspace(min(medians) / 8, max(medians) * 6, 400)
        for name, colour, look in zip(sets, COLOURS, ("o-", "s--"), strict=False):
            share, curve = (part[index] for part in sets[name])
            axes.semilogx(ratios, share, look[0], color=colour, ms=3, alpha=0.6)
            label = f"{name}\nmedian {curve.median:.2f}, β {curve.dispersion:.2f}"
            axes.semilogx(shown, curve.probability(shown), look[1:], color=colour, label=label)
            data[f"μ > {limit:g}, {name}, counted"] = share
            data[f"μ > {limit:g}, {name}, fitted"] = curve.probability(ratios)
        axes.set(xlabel=r"Peak acceleration / ($\alpha_y\,g$)", xlim=shown[[0, -1]])
        axes.set_title(f"({'ab'[index]}) Ductility over {limit:g}")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.legend(loc="upper left")
    panels[0].set_ylabel("Probability")
    return figure, data


def top_bin_figure(
    data: pd.DataFrame, sets: Sequence[str], used: str, strength: float, paper: Floats
) -> Figure:
    """The first column holds the top bins, and the others are named `quantity, formula, set`."""
    figure, (left, right) = subplots(1, 2, height=3.4)
    tops = data.iloc[:, 0]
    looks: dict[str, dict[str, Any]] = {
        "Equation 6": {"ms": 3.5},
        "Poisson": {"ms": 7, "mfc": "none", "linestyle": "none"},
    }
    for axes, quantity in ((left, "cost"), (right, "knee")):
        for formula, look in looks.items():
            for name, colour, shape in zip(sets, COLOURS, ("o", "s"), strict=False):
                values = data[f"{quantity}, {formula}, {name}"]
                label = f"{formula}, {name.lower()}"
                axes.plot(tops, values, marker=shape, color=colour, label=label, **look)
        axes.set(xlabel="Top of the last bin (gal)", xmargin=0.08)
    rule = data[f"steepest, Equation 6, {used}"]
    right.plot(tops, rule, "--", color="0.3", label="Steepest step of eq. 6 (the paper's rule)")
    right.axhspan(*paper, **_BAND)
    side = right.get_yaxis_transform()
    mark_published(right, [0.03] * 2, paper, _RANGE, linestyle="-", lw=0.8, transform=side)
    left.set(ylabel=COST, ylim=(0, None), title=f"(a) The cost at αy = {strength:g}")
    right.set(ylabel=STRENGTH, ylim=(0, 1.15 * right.get_ylim()[1]), title="(b) The knee")
    figure.legend(*right.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def optimum_figure(slopes: Floats, prices: Floats, optimum: Floats, paper: Floats) -> Drawn:
    """`optimum[price of collapse, cost of strength]` as a map."""
    figure, axes = subplots(width=5.2, height=3.4)
    levels = np.arange(optimum.min() // 0.05, optimum.max() // 0.05 + 2) * 0.05
    shading = axes.contourf(slopes, prices, optimum, levels)
    bar = figure.colorbar(shading, label="Optimal yield coefficient")
    if reached := [end for end in paper if optimum.min() < end < optimum.max()]:
        axes.clabel(axes.contour(slopes, prices, optimum, reached, colors="white"), fmt="%.2f")
        white = {"fillstyle": "full", "markerfacecolor": "white"}
        mark_published(bar.ax, [0.5] * len(reached), reached, _RANGE, **white)
        figure.legend(*bar.ax.get_legend_handles_labels(), loc="outside upper right")
    axes.set(xscale="log", yscale="log", xlabel="Cost of strength, k")
    axes.set_ylabel("Cost of collapse, α₂")
    axes.set_xticks([0.2, 0.5, 1, 2, 5, 10], ["0.2", "0.5", "1", "2", "5", "10"])
    axes.yaxis.set_major_formatter("{x:g}")
    data = {
        "cost of collapse": np.repeat(prices, slopes.size),
        "cost of strength": np.tile(slopes, prices.size),
        "optimal yield coefficient": optimum.ravel(),
    }
    return figure, pd.DataFrame(data)

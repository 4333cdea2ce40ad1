"""The paper's sections 2 and 3: real materials, and the error of the capacity formula."""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from seisrel_core import concrete
from seisrel_core.compendium.papers.adachi_unjoh import model, scores, sketches
from seisrel_core.compendium.papers.adachi_unjoh.sketches import panels_with_margins
from seisrel_core.compendium.study import Study
from seisrel_core.output.display import show_table
from seisrel_core.output.style import COLOURS, mark_published, plot_band

_LOADINGS = {
    "many_cycles": ("I", "(a) 10 cycles a step: Type I motion"),
    "few_cycles": ("II", "(b) Up to 5 cycles a step: Type II motion"),
}


def show_sections(study: Study) -> None:
    assumed = model.reference_variant(study.inputs)
    study.figure(
        1,
        sketches.sections_figure(model.drawn_sections(study.inputs, smear=1)),
        "The three assumed cross-sections hold the same concrete and steel in different shapes. "
        f"Each has {assumed.area:g} m², with {assumed.steel_ratio}% of main bars and "
        f"{assumed.tie_ratio}% of ties. The wall's depth and the gap between its layers of bars "
        "are fitted to the paper's results. The piers are pushed up and down the page.",
    )


def show_moment_curvature(study: Study, section: concrete.Section, found: concrete.Flexure) -> None:
    curvature, moment = concrete.moment_curvature(section)
    figure, axes = panels_with_margins(width=5.2, height=2.5)
    axes.plot(curvature, moment / 1e6, label="The section")
    corners = np.array([0, found.yield_curvature, found.ultimate_curvature])
    top = float(found.ultimate_moment) / 1e6
    axes.plot(corners, [0, top, top], "--o", markevery=[1, 2], label="The code's two lines")
    for x, text in zip(corners[1:], (r"$\phi_y$", r"$\phi_u,\ M_u$"), strict=True):
        axes.text(x, 1.06 * top, text, ha="center")
    first_yield = float(found.first_yield_curvature), float(found.first_yield_moment) / 1e6
    axes.plot(*first_yield, "s", color=COLOURS[0], label="The first bar yields")
    axes.set(xlabel="Curvature (1/m)", ylabel="Moment (MN·m)", xlim=0, ylim=(0, 1.2 * top))
    axes.legend(loc="lower right")
    caption = "Once its bars yield, the assumed rectangle bends much further at nearly one moment."
    study.figure("moment-curvature", figure, caption)


def input_names(study: Study) -> list[str]:
    return [name.replace("_", " ") for name in study.inputs.group("scatter")]


def show_scatter(study: Study) -> None:
    index = pd.Index(input_names(study), name="input")
    table = pd.DataFrame(study.inputs.group("scatter").values(), index, ["mean / nominal", "CoV"])
    study.table(1, table, "The scatter of materials, axial load and dimensions, as printed.")
    listing = study.inputs.listing("nominal", "bars", "capacity")
    show_table(listing, fold="The other inputs, and where each comes from")


def show_one_at_a_time(study: Study, alone: pd.DataFrame) -> None:
    table = alone.set_axis(pd.Index(input_names(study), name="input at its mean")).round(3)
    caption = "The rectangle's real over design values, with one input at a time at its mean."
    study.table("causes", table, caption, digits=4, fold=True)


def show_real_sections(study: Study, ratios: Mapping[str, pd.DataFrame]) -> None:
    rectangle = ratios["rectangle"]
    figure, panels = panels_with_margins(2, 3, height=3.8, gaps=(0.2, 0.7))
    for axes, letter, name in zip(panels.flat, "abcde", rectangle, strict=False):
        counts, edges = np.histogram(rectangle[name], np.arange(0.6, 1.5, 0.015))
        axes.stairs(counts, edges, fill=True, label="Trials")
        axes.axvline(1, color="0.3", linestyle=":", label="As designed")
        axes.axvline(rectangle[name].mean(), color=COLOURS[1], label="Mean")
        top = 1.12 * max(counts.max(), 1)
        printed = study.published("table-2", f"rectangle, {name}, mean")
        mark_published(axes, printed, top, "Paper's mean")
        axes.set(title=f"({letter}) {name.capitalize()}", xlabel="Real / design")
        axes.set(ylim=(0, 1.1 * top), xticks=[0.75, 1, 1.25], yticks=[])
    for axes in panels[:, 0]:
        axes.set_ylabel("Trials")
    panels[1, 2].legend(*panels[0, 0].get_legend_handles_labels(), loc="center")
    panels[1, 2].set_axis_off()
    caption = (
        "Real materials make the assumed rectangle stronger (d), but less ductile (c). "
        f"These are {len(rectangle):,} trials."
    )
    study.figure(2, figure, caption, rectangle)
    study.table(2, scores.summary(ratios), "The scatter of the three assumed sections.", digits=4)


def show_specimens(study: Study) -> pd.DataFrame:
    table = pd.DataFrame(study.inputs["specimens.rows"], columns=study.inputs["specimens.columns"])
    effective_depth = table["depth (cm)"] - table["cover (cm)"]
    table.insert(5, "shear span ratio", table["height (cm)"] / effective_depth)
    study.table(3, table, "The test columns as printed, with the span ratio recomputed.", fold=True)
    return table


def read_tests(compare_tests: Callable[..., pd.DataFrame], path: str) -> dict[str, pd.DataFrame]:
    """By motion type, the tests that give a displacement and did not fail in shear."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        tables = {k: compare_tests(Path(path).expanduser(), motion_type=k) for k in ("I", "II")}
    if remarks := list(dict.fromkeys(str(warning.message) for warning in caught)):
        show_table(pd.DataFrame({"note": remarks}), fold=f"Read with care ({len(remarks)})")
    return {
        kind: table[table["measured_ultimate_mm"].notna() & (table["observed_mode"] != "shear")]
        for kind, table in tables.items()
    }


def show_formula_error(study: Study, tests: Mapping[str, pd.DataFrame]) -> None:
    figure, panels = panels_with_margins(
        1, 2, sharex=True, sharey=True, height=3.4 if tests else 2.8
    )
    lengths = [x for t in tests.values() for x in (*t["ultimate_mm"], *t["measured_ultimate_mm"])]
    calculated = np.array([min(lengths) / 1.3, 1.6 * max(lengths)] if lengths else [0.0, 150.0])
    scale, marked, bands = "log" if lengths else "linear", 0.6 * calculated[1], []
    for axes, (name, (kind, title)) in zip(panels, _LOADINGS.items(), strict=True):
        mean, deviation = study.inputs[f"capacity_error.{name}"]
        bands.append((name, mean, deviation))
        lines = np.outer([mean, mean - deviation, mean + deviation], calculated)
        plot_band(axes, calculated, *lines)
        mark_published(axes, marked, marked * mean, f"Paper: {mean} ± {deviation}")
        axes.plot(calculated, calculated, ":", color="0.3", label="Measured = calculated")
        if tests:
            _draw_tests(axes, tests[kind])
        else:
            note = "The test points are not available"
            axes.text(0.98, 0.04, note, ha="right", style="italic", transform=axes.transAxes)
        axes.legend(loc="lower right" if tests else "upper left")
        axes.set(title=title, xlabel=r"Calculated $\delta_u$ (mm)", xscale=scale, yscale=scale)
        axes.set(xlim=calculated, ylim=calculated * [1, 1.55])
    panels[0].set_ylabel(r"Measured $\delta_u$ (mm)")
    caption = (
        "Tested columns go further than the code's formula says on average, but they scatter "
        "widely. The band is the paper's mean ± one standard deviation."
    )
    if tests:
        caption += (
            " The points are **your tests** that give a displacement and did not fail in shear. "
            "The table has no count of cycles, so each is set against both of the code's formulas. "
            "Its ultimate displacement is at a 20% loss of strength, which as a rule comes later "
            "than the paper's. So points above the band do not contradict the paper."
        )
    data = pd.DataFrame(bands, columns=["loading", "measured / calculated", "standard deviation"])
    study.figure(3, figure, caption, data)
    if tests:
        columns = ["id", "ultimate_mm", "measured_ultimate_mm", "ultimate_is_lower_bound"]
        points = pd.concat({k: t[columns] for k, t in tests.items()}, names=["motion type", None])
        study.table("column-tests", points.droplevel(1), "The points of Figure 3.", fold=True)


def _draw_tests(axes: Axes, tests: pd.DataFrame) -> None:
    x, y = tests["ultimate_mm"], tests["measured_ultimate_mm"]
    stood = tests["ultimate_is_lower_bound"]
    ratio = (y / x)[~stood]
    found = f": {ratio.mean():.2f} ± {ratio.std():.2f}" if len(ratio) > 1 else ""
    look: dict[str, Any] = {"markersize": 3, "alpha": 0.7}
    label = f"{len(ratio)} failed{found}"
    axes.plot(x[~stood], y[~stood], "o", color=COLOURS[1], label=label, **look)
    label = f"{stood.sum()} never failed: lower bounds"
    axes.plot(x[stood], y[stood], "^", color=COLOURS[2], fillstyle="none", label=label, **look)

"""The load factors: the calibration by hand, Tables 6 to 8, and how firmly each factor is held."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from scipy.interpolate import RectBivariateSpline

from seisrel_core import reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.kawatani import model
from seisrel_core.compendium.papers.kawatani.figures.common import (
    probability_axis,
    records_in_words,
)
from seisrel_core.compendium.papers.kawatani.model import (
    CHECKS,
    KGF_CM2,
    SEISMIC,
    TABLES,
    Code,
    Factors,
    Model,
    label,
    printed_factors,
)
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import COLOURS, LINES, MARKERS, mark_published, subplots
from seisrel_core.reliability.pulse_loads import PulseLoad

_OMEGA_LEVELS = [0, 0.1, 0.3, 1, 3, 10]
_VALLEYS = [("shared", "TL"), ("shared", "TE"), ("reduced", "TE"), ("reduced", "LE")]


def written(study: Study, factors: Factors) -> str:
    """Such as 1.05D + 0.79E."""
    terms = {"D": study.inputs["equations.dead_factor"], **factors}
    return " + ".join(f"{factor:.2f}{letter}" for letter, factor in terms.items())


def show_by_hand(
    study: Study, piers: Sequence[int], sweep: Floats, chances: Floats, omegas: Sequence[float]
) -> None:
    """`chances` is [factor of the sweep, pier], and `piers` holds their places from zero."""
    best, target = sweep[np.argmin(omegas)], study.parameters["targets"][CHECKS.index("E")]
    data = pd.DataFrame({"γE": sweep, "Ω": omegas})
    figure, (left, right) = subplots(1, 2, height=2.6)
    for n, curve, line in zip(piers, np.transpose(chances), LINES * 3, strict=False):
        data[f"probability, No. {n + 1}"] = curve
        left.plot(sweep, curve, line, color=COLOURS[n % model.SHAPES], label=f"No. {n + 1}")
    left.axhline(target, color="black", linestyle="--", linewidth=0.8, label="Target")
    left.set(ylabel="Lifetime probability", title="(a) Each pier's chance")
    probability_axis(left, 1e-8)
    left.legend(loc="lower left")
    right.plot(sweep, omegas, color="0.25")
    right.plot(best, min(omegas), "o", color=COLOURS[1], ms=6, label=f"Least Ω, at {best:.2f}")
    right.set(ylabel="Ω", ylim=(0, None), title="(b) Their distance from the target")
    right.legend(loc="upper left")
    for axes in (left, right):
        axes.axvline(best, color="0.4", linewidth=0.8)
        axes.set_xlabel("Earthquake factor γE")
    caption = "One earthquake factor is calibrated for three piers, by finding the least Ω."
    study.figure("by-hand", figure, caption, data)


def show_factors(
    study: Study,
    quake: str,
    code: Code,
    omega_of: Callable[[Factors, str, str], float],
    load_sets: Callable[[str, str], Sequence[Mapping[str, PulseLoad]]],
) -> None:
    """Table 6, 7 or 8. The two functions are the lesson's."""
    given, inputs = study.parameters, study.inputs
    shown, saved = [], []
    for check in CHECKS if quake == "shared" else SEISMIC:
        ours, theirs = code[check], printed_factors(study, quake, check)
        place, omega = CHECKS.index(check), round(omega_of(ours, quake, check), 2)
        pairs = {f"γ{k}": f"{ours[k]:.2f} ({theirs[k]:.2f})" for k in check}
        shown.append({"check": label(check), "Ω": f"{omega:.2f}"} | pairs)
        meetings = sum(
            reliability.coincidence_rate([loads[k] for k in check])
            for loads in load_sets(quake, check)
        )
        limit = inputs["equations.increases"][place] * inputs.si("steel.allowable_stress")
        saved.append(
            {
                "computed": written(study, ours),
                "paper": written(study, theirs),
                "target": float(given["targets"][place]),
                "limit (kgf/cm²)": round(limit / KGF_CM2),
                "times in the life": given["service_life"] * meetings,
                "Ω": omega,
                "Ω of the paper's": round(omega_of(theirs, quake, check), 2),
                "remark": _on_bounds(ours) or ("scale fitted" if check in ("L", "W") else ""),
            }
        )
    table = pd.DataFrame(shown).fillna("")
    order = [name for name in ("check", "γL", "γT", "γE", "γW", "Ω") if name in table]
    caption = f"The load factors under the {quake} earthquake load, with the paper's in brackets."
    if quake != "reduced":
        caption += f" That load rests on {records_in_words(study)}."
    if any("bound" in row["remark"] for row in saved):
        caption += " A factor reached the end of the range that was searched."
    study.table(TABLES[quake], table[order], caption, data=pd.DataFrame(saved))


def _on_bounds(factors: Factors) -> str:
    ranges = model.bounds("".join(factors))
    at_end = [k for k, (low, high) in ranges.items() if not low + 0.005 < factors[k] < high - 0.005]
    return "; ".join(f"{letter} is on a bound" for letter in at_end)


def show_valleys(study: Study, ours: Model) -> None:
    figure, panels = subplots(2, 2, height=5.0)
    colours, grids = colormaps["Blues_r"](np.linspace(0.25, 1, len(_OMEGA_LEVELS))), []
    for axes, (quake, check), letter in zip(panels.flat, _VALLEYS, "abcd", strict=True):
        code, least = ours.code_format(quake, check), ours.calibrated(quake, check)
        printed = printed_factors(study, quake, check)
        first, second = printed.keys()
        across, up = (sorted([least.factors[k], printed[k]]) for k in (first, second))
        x = np.linspace(0.3 * across[0], 1.4 * across[1], 13)
        y = np.linspace(0.7 * up[0], 1.25 * up[1], 13)
        grid = np.array([[code.scatter({first: u, second: v}) for u in x] for v in y])
        # Ω is nearly quadratic across a valley, so a spline fills in a coarse grid.
        fine_x, fine_y = (np.linspace(ends[0], ends[-1], 150) for ends in (x, y))
        rise = RectBivariateSpline(y, x, np.maximum(grid - least.scatter, 0))(fine_y, fine_x)
        filled = axes.contourf(
            fine_x, fine_y, np.maximum(rise, 0), _OMEGA_LEVELS, colors=colours, extend="max"
        )
        axes.plot(
            *least.factors.values(), "o", color=COLOURS[1], mec="white", ms=6, label="Least Ω"
        )
        mark_published(axes, printed[first], printed[second], markersize=6)
        axes.set(xlabel=f"γ{first}", ylabel=f"γ{second}")
        axes.set_title(f"({letter}) {label(check)}, Table {TABLES[quake]}")
        index = pd.MultiIndex.from_product([[TABLES[quake]], [label(check)], y, x])
        grids.append(pd.DataFrame({"Ω": grid.ravel()}, index))
    figure.colorbar(filled, ax=panels, label="Ω above its least value", shrink=0.6, format="%g")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    data = pd.concat(grids).rename_axis(["table", "combination", "second factor", "first factor"])
    caption = "Ω over the two factors of four checks. It is interpolated from 13 × 13 points."
    study.figure("omega", figure, caption, data)


def show_sensitivity(study: Study, summary: pd.DataFrame, trials: pd.DataFrame) -> None:
    """Both tables are from `audit.factor_ranges`."""
    figure, axes = subplots(width=5.8, height=5.2)
    for n, (number, part) in enumerate(summary.groupby("table")):
        axes.hlines(part.index, part.lowest.clip(0.05), part.highest, COLOURS[n], lw=0.8)
        axes.hlines(part.index, part["10%"].clip(0.05), part["90%"], COLOURS[n], lw=6, alpha=0.35)
        axes.plot(part.computed, part.index, MARKERS[n], color=COLOURS[n], label=f"Table {number}")
    mark_published(axes, summary.paper, summary.index)
    axes.set_yticks(summary.index, summary.combination + ":  " + summary.factor)
    axes.set(xscale="log", xlabel="Load factor", xlim=(0.05, 13), ylim=(len(summary) - 0.3, -0.7))
    ticks = [0.1, 0.2, 0.5, 1, 2, 5, 10]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    figure.legend(loc="outside upper center", ncols=4)
    caption = (
        "How far each load factor moves when our assumptions change. The filled mark is this run, "
        "the bar holds the middle 80% of the variants, and the line all of them. One that meets "
        "the left edge goes on towards zero."
    )
    study.figure("sensitivity", figure, caption, trials)
    study.table("sensitivity", summary.round(2), "The range of each factor.", fold=True)

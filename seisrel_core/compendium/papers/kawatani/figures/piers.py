"""The checks and the piers: Figures 2 and 3, and Tables 1 to 5."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace

import pandas as pd

from seisrel_core import steel
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.kawatani import model, scores, sketches
from seisrel_core.compendium.papers.kawatani.figures.common import NO_4, NUMBERS, records_in_words
from seisrel_core.compendium.papers.kawatani.model import CHECKS, HOUR, label
from seisrel_core.compendium.study import Study
from seisrel_core.output.display import show_table
from seisrel_core.units import GAL

_SIZES_IN_WORDS = {
    "L": "girder span",
    "W": "deck width",
    "H": "height",
    "B": "width",
    "h": "frame height",
    "l": "frame span",
}
_TABLE_4_IN_WORDS = {
    "T, energy method (s)": "our period (s)",
    "T, paper (s)": "paper's period (s)",
    "h": "damping ratio",
    "Cμ Ch": "reduction C",
    "α (input)": "shape m",
    "β (input, gal)": "scale β (gal)",
    "x0 (input, gal)": "lower bound x₀ (gal)",
}


def show_checks(study: Study, combinations: Sequence[Sequence[str]]) -> None:
    names = ["".join(loads) for loads in combinations]
    has_check = ["yes" if name in CHECKS else "" for name in names]
    table = pd.DataFrame({"combination": map(label, names), "has a design equation": has_check})
    study.table(1, table, "The sixteen combinations of loads.", fold=True)
    data = pd.DataFrame(
        {
            "code": study.inputs["equations.codes"],
            "factored loads": [" + ".join(f"γ{k} α{k} {k}n" for k in "D" + e) for e in CHECKS],
            "limit over σa": study.inputs["equations.increases"],
        }
    )
    shown = pd.DataFrame(
        {
            "check": map(label, CHECKS),
            "limit over the allowable stress": data["limit over σa"],
            "target probability": map(float, study.parameters["targets"]),
            "paper's code No.": data["code"],
        }
    )
    study.table(2, shown, "The eight checks of the new code.", data=data.sort_values("code"))


def show_piers(study: Study, given: SimpleNamespace, piers: Sequence[steel.PortalPier]) -> None:
    inputs = study.inputs
    span, height, width = model.spans_heights_widths(inputs)
    viaduct = sketches.draw_viaduct(piers[NO_4], span[NO_4], in_words=True)
    study.figure(2, viaduct, "A three-span girder on steel portal piers, to the sizes of No. 4.")
    caption = "A pier as a frame, with the four sections that we check. Each colour is one plate."
    study.figure(3, sketches.draw_skeleton(piers[NO_4], in_words=True), caption)
    outline = {"L": span, "W": inputs.si("frames.deck_width"), "H": height, "B": width}
    sizes = pd.DataFrame(map(scores.dimensions, piers), NUMBERS)
    table = pd.DataFrame(outline, NUMBERS).join(sizes).round(2)
    shown = table.rename(columns=_SIZES_IN_WORDS).add_suffix(" (m)")
    study.table(3, shown, "The sizes of the piers.", 4, fold=True, data=table.add_suffix(" (m)"))
    assumed = pd.DataFrame(
        [(v.label, getattr(given, name), v.reason) for name, v in inputs.variations.items()],
        columns=["assumption", "value", "origin, and the range that the audit tries"],
    )
    show_table(inputs.listing("steel", "design", "pulses"), fold="The fixed inputs")
    show_table(assumed, fold="The inputs that we had to assume")


def show_periods(
    study: Study,
    first: steel.PortalDesigns,
    periods: Sequence[steel.SwayPeriods],
    damping: Floats,
    reduction: Floats,
) -> None:
    printed = model.Earthquakes.printed(study.inputs)
    base, top, beam_end, midspan = (1e3 * first.thickness).round(1).T
    columns = {
        "column plate (mm)": top,
        "beam plate (mm)": beam_end,
        "T, energy method (s)": [round(period.energy_method, 3) for period in periods],
        "T, eigenvalue (s)": [round(period.eigenvalue, 3) for period in periods],
        "T, paper (s)": printed.period,
        "h": damping.round(5),
        "Cμ Ch": reduction.round(2),
        "α (input)": printed.shape,
        "β (input, gal)": printed.scale / GAL,
        "x0 (input, gal)": printed.lower_bound / GAL,
        "base plate (mm)": base,
        "midspan plate (mm)": midspan,
    }
    data = pd.DataFrame(columns, NUMBERS)
    shown = data[list(_TABLE_4_IN_WORDS)].rename(columns=_TABLE_4_IN_WORDS)
    caption = (
        "Each pier's period, damping and earthquake load. The last three columns are the paper's, "
        f"and C is from {records_in_words(study)}."
    )
    study.table(4, shown, caption, digits=4, fold=True, data=data)


def show_wind(
    study: Study, given: SimpleNamespace, speed: float, chances: Mapping[str, float]
) -> None:
    level = [int("L" in check) for check in chances]
    table = pd.DataFrame(
        {
            "combination": map(label, chances),
            "speed at the limit state (m/s)": [speed if k == "W" else None for k in chances],
            "limit state probability": [float(f"{chance:.2g}") for chance in chances.values()],
            "speed level (input, m/s)": given.wind_levels[level],
            "W1 lasts (input, h)": given.typhoon_duration[level] / HOUR,
            "W2 lasts (input, h)": given.other_wind_duration[level] / HOUR,
        }
    )
    in_words = {
        "W1 lasts (input, h)": "a typhoon stays above it (input, hours)",
        "W2 lasts (input, h)": "another storm does (input, hours)",
    }
    caption = "Wind on the weakest pier of the old code."
    study.table(5, table.rename(columns=in_words), caption, data=table)

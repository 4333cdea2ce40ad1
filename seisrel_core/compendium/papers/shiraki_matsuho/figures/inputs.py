"""Figures and tables of the bridge, the soil and the two earthquakes."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.shiraki_matsuho import sketches
from seisrel_core.compendium.papers.shiraki_matsuho.model import (
    AS_DESCRIBED,
    QUAKES,
    Earthquake,
    table_cases,
)
from seisrel_core.compendium.papers.shiraki_matsuho.scores import OMEGA, mode_table
from seisrel_core.compendium.study import Study
from seisrel_core.motions.attenuation import Attenuation
from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.output.display import show_table
from seisrel_core.output.style import COLOURS, LINES, mark_published, subplots
from seisrel_core.structures.frame_modes import Modes
from seisrel_core.units import GAL


def show_bridge(study: Study, modes: Modes) -> None:
    """Figures 2.1 and 2.2, and Table 2.1."""
    figure, data = sketches.frame_figure(modes.frame)
    caption = (
        "The bridge as a plane frame, with the 27 sections at which moments are computed. "
        "The geometry and the numbering are inferred from the paper's tables."
    )
    study.figure("2.1", figure, caption, data)
    figure, data = sketches.mass_figure(modes.frame, modes)
    caption = "The bridge's mass, gathered at 29 points. A circle's area shows its fitted mass."
    study.figure("2.2", figure, caption, data)
    listing = study.inputs.listing("bridge", "cables", "identified", "loading")
    caption = "The members' properties, and the inputs that the paper leaves out."
    study.table("2.1", listing, caption, fold=True)
    others = ("ground_study", "soil", "peak_law", "duration_law", "distance", "place")
    listing = study.inputs.listing(*others, "thresholds", "program")
    show_table(listing, fold="The other inputs, and where each comes from")


def show_modes(study: Study, modes_of: Mapping[str, Modes], direction: Floats) -> None:
    figure, data = sketches.modes_figure(modes_of[AS_DESCRIBED].frame, modes_of)
    caption = (
        "The bridge's three slowest modes of vibration, and its first tower mode. "
        "The left frame has the paper's frequencies, and the right one follows its text."
    )
    study.figure("modes", figure, caption, data)
    caption = "The modes of both frames. Modes 24 to 26 mix, so row 24 pools their β."
    study.table("2.2", mode_table(study, modes_of, direction), caption, 4, fold=True)


def show_soils(study: Study, soils: Mapping[float, KanaiTajimi], peaks: Sequence[float]) -> None:
    """Figure 3.1 and Table 4.1. `soils` is by ground frequency, and `peaks` are in gal."""
    grounds = list(soils.values())
    caption = "The soil as a filter: flat noise goes in at the bedrock, and a peak comes out."
    study.figure("3.1", sketches.filter_figure(grounds[0], grounds[-1]), caption)
    table = pd.DataFrame(
        {
            "ωg (rad/s)": list(soils),
            "ζg": [ground.filters[0][1] for ground in grounds],
            "G0 (cm²/s³)": [ground.intensity / GAL**2 for ground in grounds],
            "expected peak (gal)": peaks,
        }
    )
    study.table("4.1", table[::-1], "The expected peak acceleration on each soil.", 4)


def show_site(study: Study, peak_law: Attenuation) -> None:
    figure, (site, axes) = subplots(1, 2, height=3.5, width_ratios=[1.15, 1])
    sketches.draw_site(site, study.inputs)
    site.set_title("(a) The site and its two sources")
    distances, levels = np.linspace(15, 110, 50), study.inputs.parameters["peak_accelerations"]
    for level, line in zip(levels, LINES, strict=False):
        needed = peak_law.magnitude_for(level * GAL, distances * 1e3)
        axes.plot(distances, needed, line, color="0.45", linewidth=1, label=f"{level} gal")
    for name, colour in zip(QUAKES, COLOURS, strict=False):
        stated = [study.published("table-3.1", f"{name} {level} gal M") for level in levels]
        km = study.inputs[f"distance.{name}"]
        axes.axvline(km, color=colour, linestyle="--", linewidth=1)
        axes.text(km + 1.5, 6.45, QUAKES[name], color=colour, fontsize=7.5)
        mark_published(axes, [km] * 3, stated, "Paper, Table 3.1" if name == "Hyuga" else None)
    axes.set_title("(b) The magnitude that gives each peak")
    axes.set(xlabel="Distance (km)", ylabel="Magnitude")
    axes.legend(loc="center right", bbox_to_anchor=(1.03, 0.33))
    caption = (
        "The site at Uwajima with its two sources of earthquakes, and the magnitude that gives "
        "each peak. Dashed circles mark the distances that the paper assumes. The site's position "
        "is from memory, and the paper's other epicentres are not available."
    )
    study.figure("3.2", figure, caption, sketches.epicentres(study.inputs))


def list_earthquakes(
    study: Study, quakes: Mapping[str, Earthquake], peak_law: Attenuation
) -> pd.DataFrame:
    """The six earthquakes, under the names that the scorecard gives them."""
    cases = table_cases(study.parameters["peak_accelerations"])
    printed = table_cases(study.inputs.parameters["peak_accelerations"])
    rows = {}
    for number, (name, peak) in cases.items():
        ground, duration = quakes[number]
        magnitude = peak_law.magnitude_for(peak * GAL, study.inputs.si(f"distance.{name}"))
        rows["{} {} gal".format(*printed[number])] = {
            "earthquake": name,
            "peak (gal)": peak,
            "M": float(magnitude),
            "Ts (s)": float(duration),
            "G0 (cm²/s³)": ground.intensity / GAL**2,
            "filters [ωg (rad/s), ζg]": str([list(each) for each in ground.filters]),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def show_earthquakes(study: Study, listed: pd.DataFrame) -> None:
    """Tables 3.1 to 3.3."""
    study.table("3.1", listed.iloc[:, :4], "The magnitude and duration of each earthquake.", 4)
    for number, name in zip(("3.2", "3.3"), QUAKES, strict=True):
        caption = f"The bedrock's noise and the soil filters of the {QUAKES[name]} earthquake."
        study.table(number, listed[listed.earthquake == name], caption, 4, fold=True)


def show_spectra(study: Study, grounds: Mapping[str, KanaiTajimi]) -> None:
    figure, axes = subplots()
    data = pd.DataFrame({"omega (rad/s)": OMEGA})
    for (name, ground), line, place in zip(
        grounds.items(), LINES, ("near", "distant"), strict=False
    ):
        density = data[f"{name} (cm²/s³)"] = ground.density(OMEGA) / GAL**2
        axes.plot(OMEGA, density, line, label=f"{QUAKES[name]} ({place})")
    stated = [study.published("figure-3.3", f"{name} main peak (rad/s)") for name in QUAKES]
    mark_published(axes, stated, [0, 0], "Paper: main peaks", clip_on=False)
    axes.set(xlabel="Circular frequency (rad/s)", ylabel="Spectral density (cm²/s³)", ylim=0)
    axes.legend()
    peak = study.parameters["peak_accelerations"][0]
    caption = f"The spectra of a near and a distant earthquake that both peak at {peak:g} gal."
    study.figure("3.3", figure, caption, data)

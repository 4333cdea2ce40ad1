"""Figures of how the bridge responds: by frequency, in time, and on each soil."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.shiraki_matsuho.model import AS_DESCRIBED
from seisrel_core.compendium.papers.shiraki_matsuho.scores import OMEGA
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import COLOURS, LINES, MARKERS, mark_published, subplots
from seisrel_core.structures.random_vibration import ModalSystem
from seisrel_core.units import GAL

KEY_SECTIONS = {10: "Mid-span, section 10", 23: "Tower base, section 23"}
_PRODUCT_TO = 30  # rad/s; the mid-span moment has almost no variance above this.


def show_product(
    study: Study, omega: Floats, ground: Floats, gain: Floats, response: Floats
) -> None:
    """The ground's density (m²/s³), the squared frequency response, and their product."""
    curves = {
        "(a) The ground, $G_F$": ("ground (cm²/s³)", ground / GAL**2),
        "×  (b) The bridge, $|H|^2$": ("bridge ((tf·m/gal)²)", gain * GAL**2),
        "=  (c) The moment, $G_R$": ("moment ((tf·m)²·s)", response),
    }
    shown = omega <= _PRODUCT_TO
    data = pd.DataFrame({"omega (rad/s)": omega} | dict(curves.values()))[shown]
    figure, panels = subplots(1, 3, height=2.4)
    colours = (COLOURS[1], "0.3", COLOURS[2])
    for axes, (title, (label, values)), colour in zip(panels, curves.items(), colours, strict=True):
        axes.plot(omega[shown], values[shown], color=colour, linewidth=1.1)
        axes.set(title=title, xlabel="ω (rad/s)", ylabel=label.split(" ", 1)[1][1:-1], ylim=0)
    panels[2].fill_between(omega[shown], response[shown], color=COLOURS[2], alpha=0.3, linewidth=0)
    panels[2].ticklabel_format(axis="y", style="plain")
    panels[2].text(0.95, 0.6, "area = σ²", transform=panels[2].transAxes, ha="right")
    caption = (
        "The ground's spectrum, times the bridge's squared frequency response, gives the spectrum "
        "of the mid-span moment. Each spike is one mode."
    )
    study.figure("response-spectrum", figure, caption, data)


def show_random_response(
    study: Study, time: Floats, wave: NDArray[np.complex128], sigma: float, limit: float
) -> None:
    """The real part of `wave` is a moment (tf·m), and its modulus is the envelope."""
    figure, axes = subplots(width=7.2, height=2.7)
    envelope = np.abs(wave)
    axes.axhspan(-sigma, sigma, color="0.9", linewidth=0, zorder=0, label="±σ")
    axes.plot(time, wave.real, color="0.25", linewidth=0.9, label="Moment")
    axes.plot(time, envelope, color=COLOURS[2], label="Envelope")
    axes.plot(time, -envelope, color=COLOURS[2])
    axes.hlines([-limit, limit], 0, time[-1], COLOURS[3], "dashed", label="Threshold, ±L")
    axes.set(xlabel="Time (s)", ylabel="Mid-span moment (tf·m)", xlim=(0, time[-1]))
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=4)
    columns = {"time (s)": time, "moment (tf·m)": wave.real, "envelope (tf·m)": envelope}
    caption = "One random history of the mid-span moment, with its envelope and its threshold."
    study.figure("random-response", figure, caption, pd.DataFrame(columns))


def show_frequency_responses(study: Study, systems: Mapping[str, ModalSystem]) -> None:
    """Figures 4.2 and 4.3, of the chosen model, with the frame of the text beside it."""
    model = study.parameters["model"]
    gains = {name: np.abs(systems[name].transfer(OMEGA)) * GAL for name in (model, AS_DESCRIBED)}
    for number, sections, place in (
        ("4.2", [10], "mid-span"),
        ("4.3", [23, 27], "each tower base"),
    ):
        figure, panels = subplots(1, len(sections), height=2.6, squeeze=False, sharey=True)
        data = pd.DataFrame({"omega (rad/s)": OMEGA})
        for axes, section in zip(panels.flat, sections, strict=True):
            for name, gain in gains.items():
                axes.plot(OMEGA, gain[:, section - 1], label=name, **model_look(name))
            stated = study.published(f"figure-{number}", f"section {section} highest peak (rad/s)")
            mark_published(axes, stated, 0, "Paper: stated peak", clip_on=False)
            axes.set(title=f"Section {section}", xlabel="Circular frequency (rad/s)")
            data[f"section {section} (tf·m/gal)"] = gains[model][:, section - 1]
        panels[0, 0].set(ylabel="|H| (tf·m/gal)", ylim=0)
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
        caption = f"The moment at {place} when the ground shakes by 1 gal at each frequency."
        study.figure(number, figure, caption, data)


def show_soil_trends(study: Study, on_soils: Mapping[str, Mapping[float, pd.DataFrame]]) -> None:
    """Figure 4.1, from a table for each model and each ground frequency."""
    model = study.parameters["model"]
    frequencies = list(on_soils[model])
    data = pd.DataFrame({"ground frequency (rad/s)": frequencies})
    labels = {"peak": "Expected peak", "CQC": "CQC", "RMS": "R.M.S."}
    figure, panels = subplots(1, 2)
    for axes, (section, title), letter in zip(panels, KEY_SECTIONS.items(), "ab", strict=True):
        for (column, label), line, marker in zip(labels.items(), LINES, MARKERS, strict=False):
            values = [table[column][section] for table in on_soils[model].values()]
            look = {"markersize": 8, "fillstyle": "none"} if column == "CQC" else {}
            axes.plot(
                frequencies, values, line, color=COLOURS[0], marker=marker, label=label, **look
            )
            data[f"section {section} {label} (tf·m)"] = values
        peaks = [table.peak[section] for table in on_soils[AS_DESCRIBED].values()]
        label = f"Expected peak, {AS_DESCRIBED}"
        axes.plot(frequencies, peaks, marker="o", label=label, **model_look(AS_DESCRIBED))
        axes.set(title=f"({letter}) {title}", xticks=frequencies, ylabel="Moment (tf·m)", ylim=0)
        axes.set_xlabel("Ground frequency ωg (rad/s), soft to stiff")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    caption = (
        "The moments at mid-span and at the tower base, as the soil goes from soft to stiff. "
        f"The blue lines are for the {model} frame."
    )
    study.figure("4.1", figure, caption, data)


def model_look(name: str) -> dict[str, object]:
    """The frame of the text is thin and green in every figure, as in that of the modes."""
    if name == AS_DESCRIBED:
        return {"color": COLOURS[2], "linewidth": 0.9}
    return {"color": COLOURS[0]}

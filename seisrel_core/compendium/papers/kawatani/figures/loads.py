"""The load models: Figures 4 to 8."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.kawatani.figures.common import (
    probability_axis,
    records_in_words,
)
from seisrel_core.compendium.papers.kawatani.model import SHAPES, TABLES
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import COLOURS, LINES, subplots
from seisrel_core.reliability.pulse_loads import PulseLoad
from seisrel_core.units import GAL

_NAMES = {"D": "Dead", "L": "Live", "T": "Temperature", "E": "Earthquake", "W": "Wind"}
_STEPS = 400
# For the sketch only: each load's number of intervals, and the share of them that hold a pulse.
_SKETCHED = {"L": (40, 0.3), "T": (16, 0.75), "E": (200, 0.02), "W": (50, 0.08)}


def show_earthquakes(
    study: Study, quakes: Mapping[str, PulseLoad], design_acceleration: float
) -> None:
    design_gal, periods = design_acceleration / GAL, study.inputs["earthquake.period"]
    scale = study.parameters["earthquake_scale"]
    near, far = (np.linspace(0, end * scale, 641) for end in (160, 600))
    data = pd.DataFrame({"response acceleration (gal)": near})
    figure, (body, tail) = subplots(1, 2, height=3.0)
    for quake, line in (("elastic", "--"), ("reduced", "-")):
        response = quakes[quake].intensity
        for n in range(SHAPES):
            weibull, in_gal = response.distributions[n], response.scales[n] * design_gal
            # The density is infinite at the lower bound, so each point is the mean over its step.
            density = np.diff(weibull.cdf(near / in_gal), prepend=0) / near[1]
            data[f"Table {TABLES[quake]}, No. {n + 1}"] = density
            name = f"No. {n + 1}, period {periods[n]:.2f} s" if quake == "reduced" else None
            body.plot(near, density, line, color=COLOURS[n], linewidth=1.1, label=name)
            tail.plot(far, weibull.sf(far / in_gal), line, color=COLOURS[n], linewidth=1.1)
        tail.plot([], [], line, color="0.3", label=f"The {quake} load")
    tail.axvline(design_gal, color="0.4", linewidth=0.8)
    tail.annotate(" design value", (design_gal, 0.4), fontsize=7.5)
    body.set(ylabel="Probability density (1/gal)", xlim=(0, near[-1]), ylim=(0, None))
    tail.set(ylabel="Probability of a larger one", xlim=(0, far[-1]))
    probability_axis(tail, 1e-6)
    body.set_title("(a) Common earthquakes")
    tail.set_title("(b) Rare earthquakes")
    figure.supxlabel("Acceleration of the pier in one earthquake (gal)", fontsize=8.5)
    figure.legend(loc="outside upper center", ncols=3)
    caption = (
        "An earthquake shakes a stiff pier harder than a flexible one. "
        f"The dashed curves rest on {records_in_words(study)}."
    )
    study.figure(7, figure, caption, data)


def show_pulses(study: Study, loads: Mapping[str, PulseLoad]) -> None:
    rng = np.random.default_rng(study.parameters["seed"])
    traces = {"D": np.ones(_STEPS)}
    for letter, (count, share) in _SKETCHED.items():
        acting = rng.permutation(count) < count * share
        intensity = loads[letter].intensity
        if letter == "E":
            heights = intensity.scales[0] * intensity.distributions[0].isf(rng.random(count))
        else:
            heights = intensity.isf(rng.random(count))
        traces[letter] = np.repeat(acting * heights, _STEPS // count)
    meeting = np.count_nonzero([traces[letter] for letter in _SKETCHED], axis=0) > 1
    figure, axes = subplots(height=2.6, width=5.6)
    axes.stairs(len(traces) * meeting, fill=True, color="0.9")
    floors = np.arange(len(traces))[::-1]
    for floor, trace, colour in zip(floors, traces.values(), COLOURS, strict=False):
        top = floor + 0.8 * trace / np.abs(trace).max()
        axes.stairs(top, baseline=floor, fill=True, color=colour)
    axes.set_yticks(floors + 0.4, ["Dead load", "Traffic", "Temperature", "Earthquake", "Wind"])
    axes.set(xticks=[], xlim=(0, _STEPS), ylim=(0, len(traces)), xlabel="Time")
    axes.grid(False)
    caption = (
        "Loads come and go as pulses, and meet in the grey bands. The heights are drawn from our "
        "load models, but the durations are not to scale."
    )
    study.figure(
        4, figure, caption, pd.DataFrame(traces).rename(columns=_NAMES).rename_axis("step")
    )


def show_traffic(study: Study, accident: PulseLoad, rush_hour: PulseLoad) -> None:
    jams = {
        "Accidental (mean fitted)": accident.intensity,
        "Ordinary (assumed)": rush_hour.intensity,
    }
    load = np.linspace(0, max(jam.isf(1e-4) for jam in jams.values()), 300)
    data = pd.DataFrame(
        {"Live load over its design value": load} | {k: jam.pdf(load) for k, jam in jams.items()}
    )
    names = ["After an accident (fitted)", "Rush hour (assumed)"]
    figure = _densities(data, names, "Traffic load over its design value", design_value=1)
    caption = "The traffic load in the two kinds of jam. The paper's histogram is not available."
    study.figure(5, figure, caption, data)


def show_temperature(study: Study, given: SimpleNamespace, heat: PulseLoad) -> None:
    design, share = given.design_temperature, heat.intensity
    ratio = share.mean() + share.std() * np.linspace(-4, 4, 200)
    quantity, name = "Temperature rise (°C)", "Normal (assumed)"
    data = pd.DataFrame({quantity: design * ratio, name: share.pdf(ratio) / design})
    caption = "The rise in temperature in one pulse. The paper's observations are not available."
    study.figure(6, _densities(data, [name], quantity, design), caption, data)


def show_storms(study: Study, storms: Sequence[PulseLoad]) -> None:
    variate = np.linspace(-1.5, 7, 35)
    data = pd.DataFrame({"reduced variate": variate})
    figure, axes = subplots(height=2.2)
    names = {
        "W1, typhoons on like tracks (mean fitted)": "Typhoons (fitted)",
        "W2, other storms (assumed)": "Other storms (assumed)",
    }
    for (column, name), storm, line in zip(names.items(), storms, LINES, strict=False):
        data[column] = storm.intensity.speed.ppf(np.exp(-np.exp(-variate)))
        axes.plot(data[column], variate, line, label=name)
    years = np.array([2, 10, 50, 200, 1000])
    axes.set_yticks(_gumbel_variate(1 / years), years)
    axes.set(xlabel="The year's highest wind speed (m/s)", ylabel="Exceeded once in (years)")
    axes.legend(loc="lower right")
    caption = (
        "How often each wind speed is exceeded. A Gumbel distribution is straight on these axes. "
        "The paper's records from Osaka are not available."
    )
    study.figure(8, figure, caption, data)


def _gumbel_variate(chance_a_year: Floats) -> Floats:
    return -np.log(-np.log1p(-chance_a_year))


def _densities(
    data: pd.DataFrame, names: Sequence[str], quantity: str, design_value: float
) -> Figure:
    """The first column is the quantity, and each other column a density."""
    figure, axes = subplots(height=2.0)
    for column, name, line in zip(data.columns[1:], names, LINES, strict=False):
        axes.plot(data.iloc[:, 0], data[column], line, label=name)
    axes.axvline(design_value, color="0.4", linewidth=0.8, label="Design value")
    axes.set(xlabel=quantity, ylabel="Probability density", ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=3, columnspacing=1, handlelength=1.5)
    return figure

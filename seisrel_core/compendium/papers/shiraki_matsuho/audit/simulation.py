"""The paper's formula for the probability of failure, against a simulation."""

import numpy as np
import pandas as pd

from seisrel_core.checks import Floats
from seisrel_core.compendium.study import Study
from seisrel_core.output.display import say
from seisrel_core.output.style import COLOURS, MARKERS, subplots
from seisrel_core.reliability.exceedance import exceedance
from seisrel_core.reliability.first_passage import envelope_failure_probability

_PLACES = ("Mid-span, section 10", "Tower base, section 23")
_BLOCK = 20  # Successive trials are correlated, so they are resampled in blocks.
_FEWEST_FAILURES = 20


def show_first_passage(
    study: Study, peaks: Floats, spreads: Floats, duration: float, rng: np.random.Generator
) -> None:
    """`peaks` are in standard deviations, [trial, mid-span or tower base]; `spreads` are σ1."""
    parts = [
        _compare(place, values, spread, duration, rng)
        for place, values, spread in zip(_PLACES, peaks.T, spreads, strict=True)
    ]
    figure, (*panels, ratio) = subplots(1, 3, height=2.9, sharex=True)
    panels[1].sharey(panels[0])
    for index, (axes, place, part) in enumerate(zip(panels, _PLACES, parts, strict=True)):
        heights, look = part["threshold / CQC"], {"color": COLOURS[index], "marker": MARKERS[index]}
        axes.semilogy(heights, part.formula, color=COLOURS[index], label="Eq. 2.14")
        axes.plot(heights, part.simulated, linestyle="", label="Simulated", **look)
        axes.set(title=f"({'ab'[index]}) {place}", xlabel="Threshold / CQC value")
        axes.legend(loc="lower left")
        ratio.plot(heights, part["formula / simulated"], label=place.split(",")[0], **look)
        band = part.formula / part.upper, part.formula / part.lower
        ratio.fill_between(heights, *band, color=COLOURS[index], alpha=0.2, linewidth=0)
    panels[0].set_ylabel("Probability of failure")
    ratio.set(title="(c) Their ratio", xlabel="Threshold / CQC value", ylim=0)
    ratio.set_ylabel("Eq. 2.14 / simulated")
    ratio.axhline(1, color="0.4", linewidth=0.8)
    ratio.legend(loc="upper left")
    caption = (
        f"The paper's formula for the probability of failure, against {len(peaks):,} simulated "
        "earthquakes. The bands hold 90% of the sampling error."
    )
    study.figure("first-passage", figure, caption, pd.concat(parts))
    nearest = [part.loc[(part.simulated - 0.01).abs().idxmin()] for part in parts]
    sentences = [
        f"{row.section}: where the simulation gives {row.simulated:.3f}, the formula gives "
        f"{row['formula / simulated']:.1f} times as much (90% band "
        f"{row.formula / row.upper:.1f} to {row.formula / row.lower:.1f})."
        for row in nearest
    ]
    say(" ".join(sentences))


def _compare(
    place: str, peaks: Floats, spread: float, duration: float, rng: np.random.Generator
) -> pd.DataFrame:
    highest = np.sort(peaks)[-_FEWEST_FAILURES]
    heights = np.arange(min(2, np.floor(highest) - 0.5), highest, 0.1)
    simulated = exceedance(peaks > heights[:, None], np.arange(peaks.size) // _BLOCK, rng)
    formula = envelope_failure_probability(heights, 1, spread, duration)
    return pd.DataFrame(
        {
            "section": place,
            "threshold / CQC": heights,
            "formula": formula,
            "simulated": simulated.probability,
            "lower": simulated.lower,
            "upper": simulated.upper,
            "formula / simulated": formula / simulated.probability,
        }
    )

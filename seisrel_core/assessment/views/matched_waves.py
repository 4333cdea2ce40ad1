"""The matched waves: their spectra against the code's, and files of them."""

import os
import re
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.trials.design_motion import TOLERANCE, MatchedMotions, code_spectrum
from seisrel_core.assessment.views.figures import log_x
from seisrel_core.output.language import tr
from seisrel_core.output.saving.files import writing_folder
from seisrel_core.output.spreadsheet import table_writer
from seisrel_core.output.style import COLOURS, subplots
from seisrel_core.units import GAL

_NOT_IN_A_NAME = re.compile(r"[^A-Za-z0-9]+")


def matched(assessment: Assessment) -> MatchedMotions:
    if not assessment.matched:
        raise ValueError('there are no matched waves: give motions = "matched" in [analysis]')
    return assessment.matched


def spectra(assessment: Assessment) -> Figure:
    figure, (whole, misfit) = subplots(1, 2, sharex=True)
    file, matches = assessment.file, matched(assessment).matches
    for index, match in enumerate(matches):
        target = code_spectrum(file.site, file.analysis.motion_type, match.periods) / GAL
        look = {"color": COLOURS[0], "linewidth": 0.5, "alpha": max(0.15, len(matches) ** -0.4)}
        whole.plot(match.periods, target * match.ratio, label="" if index else tr("Waves"), **look)
        misfit.plot(match.periods, 100 * (match.ratio - 1), **look)
    whole.plot(match.periods, target, color=COLOURS[1], label=tr("Code"))
    whole.axvline(assessment.check.period, color="0.3", lw=0.8, label=tr("Pier", context="period"))
    for limit in (-TOLERANCE, TOLERANCE):
        misfit.axhline(100 * limit, color=COLOURS[1], linestyle="--", linewidth=1)
    whole.set(title=tr("(a) Spectra at 5% damping"), xlabel=tr("Period (s)"), ylabel="Sa (gal)")
    misfit.set(
        title=tr("(b) Misfit"), xlabel=tr("Period (s)"), ylabel=tr("Above the code's spectrum (%)")
    )
    whole.set_ylim(bottom=0)
    whole.legend()
    log_x(whole)
    return figure


def save_waves(assessment: Assessment, folder: str | os.PathLike[str]) -> Path:
    """A CSV of time and acceleration for each wave, numbered as the rows of pier-records.csv."""
    matches = matched(assessment).matches
    with writing_folder(Path(folder), "motions") as draft:
        draft.about("motions", assessment.file.identity)
        for number, match in enumerate(matches, 1):
            wave = match.record
            name = _NOT_IN_A_NAME.sub("-", f"{Path(wave.file).stem} {wave.component}")
            name = f"matched-{number:03d}-{name.strip('-')[-60:]}".rstrip("-")
            # Nine figures keep the step even and the wave at rest at its end.
            times, values = np.char.mod("%.9g", [wave.time, wave.acceleration / GAL]).tolist()
            with table_writer(draft.folder / f"{name}.csv") as write:
                write([("time (s)", "acceleration (gal)"), *zip(times, values, strict=True)])
    return Path(folder)

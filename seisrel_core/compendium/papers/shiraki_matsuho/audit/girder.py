"""What it takes to match the girder's tables, and how easily the match is lost."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.shiraki_matsuho import model as kamome
from seisrel_core.compendium.papers.shiraki_matsuho import scores
from seisrel_core.compendium.papers.shiraki_matsuho.model import GIRDER, QUAKES, Method, Tables
from seisrel_core.compendium.study import Study
from seisrel_core.motions.attenuation import Attenuation
from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.reliability.first_passage import threshold_for_probability
from seisrel_core.units import GAL


def worked_back(study: Study, method: Method) -> list[float]:
    """Each mirror pair's threshold (tf·m), from Table 4.7's Pf and CQC with this method's σ1."""
    sections = [pair[0] for pair in study.inputs["thresholds.sections"]]
    paper = scores.printed_response(study, "4.7").loc[sections]
    system, (ground, duration) = method.system(), method.earthquakes()["4.7"]
    _, moments = kamome.combine(system.effects, method.pairs(system, ground))
    spread = moments.frequency_spread[np.subtract(sections, 1)]
    return threshold_for_probability(paper.Pf, paper.CQC, spread, duration).tolist()


def thresholds_table(study: Study, method: Method) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "sections": [", ".join(map(str, pair)) for pair in study.inputs["thresholds.sections"]],
            "stored (tf·m)": study.inputs["thresholds.moments"],
            "worked back (tf·m)": worked_back(study, method),
        }
    )


def refitted_tables(study: Study, method: Method) -> Tables:
    """Tables 4.2 to 4.7, with thresholds worked back for this very method."""
    return method.tables(kamome.thresholds(study.inputs, worked_back(study, method)))


def match_table(study: Study, readings: Mapping[str, Tables]) -> pd.DataFrame:
    """How near each reading comes to the girder's printed values."""
    printed = pd.concat({n: t.iloc[GIRDER] for n, t in scores.printed_tables(study).items()})
    rows = []
    for reading, tables in readings.items():
        chances = scores.girder_probability_ratios(study, tables)
        ratios = pd.concat({number: t.iloc[GIRDER] for number, t in tables.items()}) / printed
        intact = ratios.loc[["4.4", "4.7"]]  # the two tables that needed no repair
        rows.append(
            {
                "reading": reading,
                f"Pf matched, of {len(chances)}": chances.between(*scores.MATCH).sum(),
                "lowest Pf ratio": chances.min(),
                "highest Pf ratio": chances.max(),
                "worst moment (%)": _worst_percent(ratios[["RMS", "CQC", "peak"]]),
                "worst CQC / R.M.S. (%)": _worst_percent(intact.CQC / intact.RMS),
            }
        )
    return pd.DataFrame(rows)


def independent_ratios(study: Study, tables: Tables) -> pd.DataFrame:
    """Ours over the printed probability for each distinct moment: one half, one strength."""
    ratios = scores.girder_probability_ratios(study, tables).unstack("table")
    distinct = ratios.sort_index().loc[:10, ["4.4", "4.7"]]
    return distinct.set_axis(list(QUAKES.values()), axis=1)


def mode_count_table(study: Study, method: Method) -> pd.DataFrame:
    """What the tower's moments in Table 4.2 would be with fewer modes than in Table 4.4."""
    printed, ground = scores.printed_tables(study), method.earthquakes()["4.4"].ground
    growth = printed["4.4"].RMS / printed["4.2"].RMS
    columns = {"paper": (growth / growth[10]).loc[20:23]}
    full = method.system().response(ground).srss
    for kept in (15, 16, 17, 18):
        columns[f"{kept} modes"] = (full / method.system(kept).response(ground).srss)[19:23]
    return pd.DataFrame(columns)


def cutoffs_table(study: Study) -> pd.DataFrame:
    """The cut-off that each table of G0 implies, and its error in the other tables."""
    levels = study.inputs.parameters["peak_accelerations"]
    soil = study.inputs.group("ground_study")
    grounds = {  # filters, G0, duration and peak
        number: [(*scores.printed_quake(study, name, level), float(level)) for level in levels]
        for number, name in zip(("3.2", "3.3"), QUAKES, strict=True)
    }
    grounds["4.1"] = [
        (
            [[frequency, soil["damping"]]],
            soil["intensity"],
            soil["duration"],
            study.published("table-4.1", f"peak at {frequency:g} rad/s (gal)"),
        )
        for frequency in soil["frequencies"]
    ]

    def errors(cutoff: Floats, number: str) -> list[float]:
        found = []
        for filters, intensity, duration, peak in grounds[number]:
            ground = KanaiTajimi(tuple((w, zeta) for w, zeta in filters), cutoff[0], intensity)
            found.append(float(ground.moments().expected_peak(duration)) / GAL / peak - 1)
        return found

    rows = []
    for number in grounds:
        cutoff = least_squares(errors, [100], gtol=1e-14, args=[number]).x
        worst = {
            f"worst peak in Table {other} (%)": round(100 * np.abs(errors(cutoff, other)).max(), 1)
            for other in grounds
        }
        rows.append({"fitted to": f"Table {number}", "cut-off (rad/s)": cutoff[0]} | worst)
    return pd.DataFrame(rows)


def score_ground_readings(study: Study, method: Method) -> None:
    """Eqs. 3.1, 3.9 and 3.10 as our copy of the text has them, and one cut-off for all tables."""
    inputs, soil = study.inputs, method.soils()[2]
    ((frequency, damping),) = soil.filters
    readings = {
        "as read": replace(soil, filters=((frequency, damping**0.5),)),
        "at the cut-off of Table 3.3": replace(soil, cutoff=study.parameters["site_cutoff"]),
    }
    for reading, ground in readings.items():
        peak = ground.moments().expected_peak(inputs["ground_study.duration"]) / GAL
        study.score("table-4.1", {f"peak at 30 rad/s (gal), {reading}": peak})

    as_read, peak_law = inputs.group("as_read"), Attenuation(**inputs.group("peak_law"))
    read_peak = replace(
        peak_law, magnitude_exponent=as_read["peak_magnitude_exponent"], decay=as_read["peak_decay"]
    )
    read_duration = replace(method.duration_law, decay=as_read["duration_decay"])
    weakest = study.parameters["peak_accelerations"][0] * GAL
    for name in QUAKES:
        distance = inputs.si(f"distance.{name}")
        magnitude = peak_law.magnitude_for(weakest, distance)
        rows = {
            f"{name} 180 gal M, as read": read_peak.magnitude_for(weakest, distance),
            f"{name} 180 gal Ts, as read": read_duration.predict(magnitude, distance),
        }
        study.score("table-3.1", rows)


def _worst_percent(ratios: pd.DataFrame | pd.Series) -> float:
    return 100 * np.nanmax(np.abs(ratios.to_numpy() - 1))

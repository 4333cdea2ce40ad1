"""The printed tables as arrays, and our values under the names of the rows in published.csv."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.shiraki_matsuho.model import (
    GIRDER,
    MIDSPAN,
    QUAKES,
    SECTIONS,
    TOWER_BASE,
    TOWERS,
    Earthquake,
    Tables,
    failure,
    first_tower_mode,
    thresholds,
)
from seisrel_core.compendium.study import Study
from seisrel_core.motions.attenuation import Attenuation
from seisrel_core.motions.ground import SoilLayer, ground_period, ground_type
from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.structures.frame_modes import Modes
from seisrel_core.structures.random_vibration import ModalSystem
from seisrel_core.units import GAL, TF

OMEGA = np.linspace(0, 60, 1201)  # rad/s, for drawing spectra and finding their peaks
MATCH = (0.8, 1.25)  # The tolerance of a probability, as ours over the printed one.
MODES = pd.RangeIndex(1, 30, name="mode")
ROUND_OFF = 1e-14  # A printed probability under this is what is left of 1 − (1 − Pf).
FROM_PRINTED = "Pf from printed CQC"
_BETAS = [f"mode {n} |beta|" for n in [*range(1, 24), "24-26", 27, 28, 29]]
_UNITS = {"RMS": " (tf·m)", "CQC": " (tf·m)", "peak": " (tf·m)", "Pf": ""}


def printed_modes(study: Study) -> tuple[Floats, Floats]:
    """Table 2.2's frequencies (rad/s), and its participation factors as in `comparable_beta`."""
    names = [f"mode {n} omega" for n in MODES], _BETAS
    omega, beta = (np.array([study.published("table-2.2", n) for n in part]) for part in names)
    return omega, beta


def comparable_beta(modes: Modes, direction: Floats) -> Floats:
    """|β| in √(tf s²/m). Modes of one frequency can swap or mix: 20-21 are sorted, 24-26 pooled."""
    beta = np.abs(modes.participation(direction)) / np.sqrt(TF)
    return np.r_[
        beta[:19], np.sort(beta[19:21]), beta[21:23], np.hypot.reduce(beta[23:26]), beta[26:]
    ]


def mode_table(study: Study, modes_of: Mapping[str, Modes], direction: Floats) -> pd.DataFrame:
    def by_mode(beta: Floats) -> Floats:
        return np.insert(beta, 24, [np.nan, np.nan])

    omega, beta = printed_modes(study)
    table = pd.DataFrame({"paper ω (rad/s)": omega, "paper |β| (√(tf s²/m))": by_mode(beta)}, MODES)
    for name, modes in modes_of.items():
        table[f"{name} ω (rad/s)"], table[f"{name} T (s)"] = modes.frequencies, modes.periods
        table[f"{name} |β|"] = by_mode(comparable_beta(modes, direction)).round(2)
    return table


def mode_rows(modes: Modes, direction: Floats) -> dict[str, float]:
    """Table 2.2's rows of the scorecard."""
    return (
        {f"mode {n} omega": value for n, value in enumerate(modes.frequencies, 1)}
        | {f"mode {n} period": value for n, value in enumerate(modes.periods, 1)}
        | dict(zip(_BETAS, comparable_beta(modes, direction), strict=True))
    )


def quake_rows(table: pd.DataFrame) -> dict[str, float]:
    """Cells by their scorecard names, such as `Bungo 180 gal Ts`."""
    return {
        f"{case} {str(name).split()[0]}": value
        for case, row in table.iterrows()
        for name, value in row.items()
    }


def printed_quake(study: Study, name: str, peak: int) -> tuple[list[list[float]], float, float]:
    """The filters, G0 (m²/s³) and duration (s) of Table 3.2 or 3.3."""
    item = "table-3.2" if name == "Bungo" else "table-3.3"
    intensity, duration = (study.published(item, f"{name} {peak} gal {q}") for q in ("G0", "Ts"))
    return study.inputs.parameters[f"{name.lower()}_filters"], intensity * GAL**2, duration


def printed_response(study: Study, number: str) -> pd.DataFrame:
    """One of Tables 4.2 to 4.7, repaired, and blank where the available text has lost a cell."""

    def cell(section: int, column: str) -> float:
        with suppress(KeyError):
            return study.published(f"table-{number}", f"section {section} {column}")
        return np.nan

    return pd.DataFrame({c: [cell(s, c) for s in SECTIONS] for c in _UNITS}, SECTIONS)


def side_by_side(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(index=SECTIONS)
    for column, unit in _UNITS.items():
        table[column + unit], table[f"paper {column}{unit}"] = ours[column], paper[column]
    return table.assign(**{FROM_PRINTED: ours[FROM_PRINTED]})


def response_rows(ours: pd.DataFrame, paper: pd.DataFrame) -> dict[str, float]:
    """The scorecard's rows: each cell that is both printed and computed."""
    printed = paper.assign(**{FROM_PRINTED: paper.Pf})
    scored = ours[printed.columns].where(printed.notna()).stack().dropna()
    return {f"section {section} {column}": value for (section, column), value in scored.items()}


def response_ratios(
    ours: Mapping[str, pd.DataFrame], papers: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """Computed over published, by table and section, with the `paper Pf` if above round-off."""
    parts = {}
    for number, paper in papers.items():
        chance = paper.Pf.where(paper.Pf >= ROUND_OFF)
        printed = paper.assign(**{"Pf": chance, FROM_PRINTED: chance})
        parts[number] = (ours[number][printed.columns] / printed).assign(**{"paper Pf": chance})
    return pd.concat(parts, names=["table"])


def ratio_spans(ratios: pd.DataFrame) -> pd.DataFrame:
    """The range of each of `response_ratios`, in the girder and in the towers."""
    part = np.where(ratios.index.get_level_values("section") < 20, "girder", "towers")
    grouped = ratios.drop(columns="paper Pf").groupby(part)
    spans = grouped.agg(lambda values: f"{values.min():.3g} to {values.max():.3g}")
    return spans.T.rename_axis("quantity")


def printed_tables(study: Study) -> dict[str, pd.DataFrame]:
    return {f"4.{n}": printed_response(study, f"4.{n}") for n in range(2, 8)}


def with_formula_check(study: Study, tables: Tables, quakes: Mapping[str, Earthquake]) -> Tables:
    """Adds eq. 2.14 fed the printed CQC value, which tests the formula apart from our moments."""
    checked = {}
    for number, paper in printed_tables(study).items():
        sigma, (_, duration) = paper.CQC[paper.Pf >= ROUND_OFF], quakes[number]
        chances = failure(thresholds(study.inputs), sigma, tables[number].spread, duration)
        checked[number] = tables[number].assign(**{FROM_PRINTED: chances})
    return checked


def girder_probability_ratios(study: Study, tables: Tables) -> pd.Series:
    """Ours over the printed probability, by table and section, where that is above round-off."""
    ratios = {
        number: (tables[number].Pf / paper.Pf.where(paper.Pf >= ROUND_OFF)).iloc[GIRDER]
        for number, paper in printed_tables(study).items()
    }
    return pd.concat(ratios, names=["table"]).dropna()


def key_numbers(study: Study, tables: Tables, described: Tables) -> dict[str, float]:
    """`described` holds the tables of the frame of the text."""
    near, far = tables["4.4"], tables["4.7"]
    return {
        "moment_ratio": far.CQC[10] / near.CQC[10],
        "far_chance": 1e6 * far.Pf[10],
        "near_chance": 1e6 * near.Pf[10],
        "described_ratio": described["4.7"].CQC[10] / described["4.4"].CQC[10],
        "tower_moment": far.CQC[23],
        "matched": girder_probability_ratios(study, tables).between(*MATCH).sum(),
    }


def score_modes(study: Study, modes: Modes, direction: Floats) -> None:
    study.score("table-2.1")
    study.score("table-2.2", mode_rows(modes, direction))
    tower_mode = first_tower_mode(modes)
    closeness = modes.frequencies[[16, 18, 20, 25]] / modes.frequencies[[15, 17, 19, 23]]
    statements = {
        "first period (s)": modes.periods[0],
        "first tower mode": tower_mode + 1,
        "first tower period (s)": modes.periods[tower_mode],
        "modes 16-17, 18-19, 20-21 and 24-26 are within 2%": max(closeness) < 1.02,
        "tower height (m)": modes.frame.points[:, 1].max(),
    }
    study.score("section-2.1", statements)


def score_soils(study: Study, soils: Mapping[float, KanaiTajimi], peaks: Sequence[float]) -> None:
    """Table 4.1. `soils` is by ground frequency (rad/s), and `peaks` are theirs in gal."""
    rows = {f"peak at {w:g} rad/s (gal)": peak for w, peak in zip(soils, peaks, strict=True)}
    study.score("table-4.1", rows)
    if 30 in soils:
        scaled = soils[30].scaled_to_peak(180 * GAL, study.inputs["ground_study.duration"])
        study.score("section-3.2", {"G0 for 180 gal (cm2/s3)": scaled.intensity / GAL**2})


def score_site(study: Study, peak_law: Attenuation) -> None:
    period = ground_period([SoilLayer("cohesive", **study.inputs.group("soil"))])
    is_type_2 = ground_type(period) == "II"
    study.score("section-3.3", {"ground period (s)": period, "the ground is type II": is_type_2})
    peak = peak_law.predict(7, 70e3) / GAL
    study.score("section-3.2", {"peak of magnitude 7 at 70 km (gal)": peak})


def score_earthquakes(study: Study, listed: pd.DataFrame) -> None:
    """Tables 3.1 to 3.3, from `figures.list_earthquakes`."""
    study.score("table-3.1", quake_rows(listed[["M", "Ts (s)"]]))
    for number, name in zip(("3.2", "3.3"), QUAKES, strict=True):
        part = listed[listed.earthquake == name]
        study.score(f"table-{number}", quake_rows(part[["M", "Ts (s)", "G0 (cm²/s³)"]]))


def score_spectra(study: Study, grounds: Mapping[str, KanaiTajimi]) -> None:
    """What the text says of Figure 3.3."""
    density = {name: ground.density(OMEGA) for name, ground in grounds.items()}
    rows: dict[str, object] = {}
    for name in QUAKES:
        rows[f"{name} main peak (rad/s)"] = OMEGA[density[name].argmax()]
        rows[f"{name} number of peaks"] = find_peaks(density[name])[0].size
    for at in (10, 45):
        is_higher = grounds["Hyuga"].density(at) > grounds["Bungo"].density(at)
        rows[f"Hyuga is higher at {at} rad/s"] = is_higher
    mean = {name: each.moments().first / each.moments().zeroth for name, each in grounds.items()}
    rows["Bungo has the higher mean frequency"] = mean["Bungo"] > mean["Hyuga"]
    study.score("figure-3.3", rows)


def highest_peak(system: ModalSystem, section: int) -> float:
    """Where the frequency response of this section (from 1) is largest, in rad/s."""
    return OMEGA[np.abs(system.transfer(OMEGA))[:, section - 1].argmax()]


def score_frequency_responses(study: Study, system: ModalSystem) -> None:
    for number, section in (("4.2", 10), ("4.3", 23), ("4.3", 27)):
        row = f"section {section} highest peak (rad/s)"
        study.score(f"figure-{number}", {row: highest_peak(system, section)})
    crests = OMEGA[find_peaks(np.abs(system.transfer(OMEGA))[:, MIDSPAN])[0]]
    is_near_10 = ((crests > 9) & (crests < 11)).any()
    study.score("figure-4.2", {"section 10 has a peak between 9 and 11 rad/s": is_near_10})


def score_soil_trends(study: Study, on_soils: Mapping[float, pd.DataFrame]) -> None:
    """What the text says of Figure 4.1, from a table for each ground, from soft to stiff."""
    peaks = np.array([table.peak for table in on_soils.values()])
    steps, overall = np.diff(peaks, axis=0), peaks[-1] - peaks[0]
    falling, rising = steps.max(axis=0) < 0, steps.min(axis=0) > 0
    statements = {
        "the mid-span peak falls": falling[MIDSPAN],
        "every girder peak falls": overall[GIRDER].max() < 0,
        "the tower-base peak rises": rising[TOWER_BASE],
        "every tower peak rises": overall[TOWERS].min() > 0,
    }
    study.score("figure-4.1", statements)


def score_tables(study: Study, checked: Tables) -> None:
    """Tables 4.2 to 4.7, as `with_formula_check` gives them."""
    study.score("section-2.4")
    for number, paper in printed_tables(study).items():
        study.score(f"table-{number}", response_rows(checked[number], paper))


def base_governs(tables: Tables) -> bool:
    return all(table.Pf[23] > table.Pf[10] for table in tables.values())


def hyuga_is_worse(tables: Tables, columns: list[str]) -> bool:
    """At mid-span and the tower base, at each of the three peak accelerations."""
    found = [table.loc[[10, 23], columns] for table in tables.values()]
    return all((far >= near).all(axis=None) for near, far in zip(found[:3], found[3:], strict=True))


def score_remarks(study: Study, tables: Tables, system: ModalSystem, ground: KanaiTajimi) -> None:
    """What sections 2.2 and 4.2 say in words. `ground` is that of Table 4.6."""
    pairs = system.pair_moments(ground)[0]
    study.score("section-2.2", {"every modal correlation is positive": pairs.min() > 0})

    gaps = pd.DataFrame({number: (t.CQC - t.RMS).abs() for number, t in tables.items()})
    shares = gaps / pd.DataFrame({number: t.RMS for number, t in tables.items()})
    growth = shares[["4.4", "4.7"]].to_numpy() - shares[["4.2", "4.5"]].to_numpy()
    growth = growth.round(6)  # A linear model leaves only round-off.
    psi = system.effects[:, shares["4.6"].iloc[TOWERS].idxmax() - 1]
    cross = np.triu(pairs * np.outer(psi, psi), 1)
    close_pairs = cross.diagonal(1)[15:18:2].sum()  # modes 16 with 17, and 18 with 19
    base_variances = pairs.diagonal() * system.effects[:, TOWER_BASE] ** 2
    statements = {
        "CQC and RMS differ more in the towers": all(
            shares.iloc[TOWERS].max() > shares.iloc[GIRDER].max()
        ),
        "the gap between CQC and RMS grows more in the towers": all(
            growth[TOWERS].max(0) > growth[GIRDER].max(0)
        ),
        "modes of nearly equal frequency make most of the gap between CQC and RMS": (
            abs(close_pairs) > abs(cross.sum()) / 2
        ),
        "strongest mode at the tower base": base_variances.argmax() + 1,
        "mid-span governs the girder": all(
            table.Pf.iloc[GIRDER].idxmax() == 10 for table in tables.values()
        ),
        "the base governs the tower": all(t.Pf[23] > t.Pf[22] for t in tables.values()),
        "Hyuga is worse than Bungo": hyuga_is_worse(tables, ["CQC", "peak", "Pf"]),
        "the tower base governs": base_governs(tables),
    }
    study.score("section-4.2", statements)

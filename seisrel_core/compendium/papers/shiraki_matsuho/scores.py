"""Shiraki & Matsuho's printed tables as arrays, and ours laid out beside them."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from seisrel_core.checks import Floats
from seisrel_core.compendium.study import Study
from seisrel_core.structures.frame_modes import Modes
from seisrel_core.units import GAL, TF

SECTIONS = pd.RangeIndex(1, 28, name="section")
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
        failure = paper.Pf.where(paper.Pf >= ROUND_OFF)
        printed = paper.assign(**{"Pf": failure, FROM_PRINTED: failure})
        parts[number] = (ours[number][printed.columns] / printed).assign(**{"paper Pf": failure})
    return pd.concat(parts, names=["table"])


def ratio_spans(ratios: pd.DataFrame) -> pd.DataFrame:
    """The range of each of `response_ratios`, in the girder and in the towers."""
    part = np.where(ratios.index.get_level_values("section") < 20, "girder", "towers")
    grouped = ratios.drop(columns="paper Pf").groupby(part)
    spans = grouped.agg(lambda values: f"{values.min():.3g} to {values.max():.3g}")
    return spans.T.rename_axis("quantity")

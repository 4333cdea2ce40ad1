"""Which frame the authors computed, and what might give their tower moments."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from seisrel_core.checks import ConvergenceError, Floats
from seisrel_core.compendium.papers.shiraki_matsuho import model as kamome
from seisrel_core.compendium.papers.shiraki_matsuho import scores
from seisrel_core.compendium.papers.shiraki_matsuho.model import (
    AS_COMPUTED,
    AS_DESCRIBED,
    QUAKES,
    SWAY_RESTORED,
    TOWER_BASE,
    Method,
    Tables,
)
from seisrel_core.compendium.study import Study
from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.structures.frame_modes import Modes
from seisrel_core.structures.random_vibration import ModalSystem
from seisrel_core.units import TF

_GUESS = np.array([5, 10, 10, 10, 10, 15 * TF, 4 * TF, 40 * TF, 20 * TF])  # as `fitted_values`
_TOWER = slice(19, 23)  # the left tower's four sections


class Fit(NamedTuple):
    values: Floats  # as `fitted_values`
    modes: Modes
    worst_frequency: float  # its error against Table 2.2, in per cent


def identify(
    study: Study, departures: Collection[str], lower_reach: float | None = None, **changes: Any
) -> Fit:
    """Fit the nine missing values to Table 2.2. `changes` are fields of the bridge."""
    omega, beta = scores.printed_modes(study)
    direction = study.inputs.si("loading.direction")

    def trial(factors: Floats) -> Modes:
        bridge = kamome.kamome_bridge(study.inputs, _GUESS * factors, **changes)
        if lower_reach:
            upper, lower = bridge.stays
            bridge = replace(bridge, stays=[upper, replace(lower, reach=lower_reach)])
        return kamome.modes_with(departures, bridge)

    def misfit(factors: Floats) -> Floats:
        """In units of the tolerances: 1% in a frequency, and 0.25 in a participation factor."""
        modes = trial(factors)
        beta_error = scores.comparable_beta(modes, direction) - beta
        return np.r_[np.log(modes.frequencies / omega) / 0.01, beta_error / 0.25]

    fit = least_squares(misfit, np.ones(9), bounds=(1 / 3, 3), diff_step=1e-5, ftol=1e-4)
    if not fit.success:
        raise ConvergenceError(f"the identification stopped early: {fit.message}")
    modes = trial(fit.x)
    return Fit(_GUESS * fit.x, modes, 100 * np.abs(modes.frequencies / omega - 1).max())


def departures_table(fits: Mapping[str, Fit]) -> pd.DataFrame:
    rows = [(name, fit.worst_frequency) for name, fit in fits.items()]
    return pd.DataFrame(rows, columns=["model", "worst frequency after refitting (%)"])


def identification_table(study: Study, fit: Fit) -> pd.DataFrame:
    stored = kamome.fitted_values(study.inputs)
    if not np.allclose(fit.values, stored, rtol=0.01):
        raise ValueError("the identification does not give the values stored in inputs.toml")
    names = [f"tower member {n} (m)" for n in range(1, 6)]
    names += ["girder (tf/m)", "tower (tf/m)", "upper anchor (tf)", "lower anchor (tf)"]
    units = np.repeat([1, TF], [5, 4])
    columns = {"start": _GUESS / units, "stored": stored / units, "refitted": fit.values / units}
    return pd.DataFrame({"value": names} | columns)


def tower_moments_table(study: Study, computed: Modes, stiffer: Modes) -> pd.DataFrame:
    """The towers' printed fingerprint beside three ways to compute their moments."""
    index = pd.MultiIndex.from_product(
        [["R.M.S. (tf·m)", "peak / CQC", "CQC / R.M.S."], list(QUAKES), kamome.SECTIONS[_TOWER]],
        names=["measure", "earthquake", "section"],
    )
    table = pd.DataFrame({"paper": _printed_fingerprint(study).ravel()}, index)
    for name, modes, sway in (
        ("with sway", computed, True),
        ("without sway", computed, False),
        ("without sway, stiffer tower", stiffer, False),
    ):
        moments = kamome.section_moments(modes, sway)[:, _TOWER]
        table[name] = _fingerprint(study, modes, moments).ravel()
    return table


def explanations_table(study: Study, computed: Modes, described: Modes) -> pd.DataFrame:
    """Each candidate may put sections 20 to 23 at the four member ends that suit it best."""

    def partly(along_x: int, along_y: int, rotation: int) -> Floats:
        shapes = computed.shapes * (along_x, along_y, rotation)
        return _fingerprint(study, computed, kamome.tower_forces(replace(computed, shapes=shapes)))

    def force(kind: str) -> Floats:
        return _fingerprint(study, computed, kamome.tower_forces(computed, kind))

    whole = kamome.tower_forces(computed)
    candidates = {
        "other section levels": force("moment"),
        "15 modes": _fingerprint(study, computed, whole, kept=15),
        "all 29 modes": _fingerprint(study, computed, whole, kept=29),
        "damping of 0.5%": _fingerprint(study, computed, whole, damping=0.005),
        "vertical motion in full": _fingerprint(study, computed, whole, direction=(1, 1)),
        "the as-described frame": _fingerprint(study, described, kamome.tower_forces(described)),
        "shear in place of moment": force("shear"),
        "axial force in place of moment": force("axial"),
        "sway with the wrong sign": partly(-1, -1, 1),
        "the sway term alone": partly(1, 1, 0),
        "no sway term": partly(0, 0, 1),
    }
    target, placements = _printed_fingerprint(study), np.array(list(combinations(range(9), 4)))
    rows = []
    for name, values in candidates.items():
        # [measure, placement]: the worst over both earthquakes and the four sections
        misses = np.abs(np.log(target[:, :, None] / values[..., placements])).max(axis=(1, 3))
        rows.append((name, np.exp(misses[0].min()), 100 * np.expm1(misses[1:].max(axis=0).min())))
    return pd.DataFrame(rows, columns=["explanation", "worst R.M.S. (factor)", "worst ratio (%)"])


def models_table(by_model: Mapping[str, Tables]) -> pd.DataFrame:
    rows = [
        (name, quake, *table.CQC[[10, 23]], *table.Pf[[10, 23]], table.Pf.idxmax())
        for name, tables in by_model.items()
        for quake, table in zip(QUAKES, (tables["4.4"], tables["4.7"]), strict=True)
    ]
    columns = ["mid-span CQC (tf·m)", "tower-base CQC (tf·m)", "mid-span Pf", "tower-base Pf"]
    return pd.DataFrame(rows, columns=["model", "earthquake", *columns, "likeliest section"])


def foot_table(methods: Mapping[str, Method]) -> pd.DataFrame:
    """Whole moments at the tower's clamped foot, against the threshold of its base."""
    rows = []
    for frame, name in ((AS_COMPUTED, SWAY_RESTORED), (AS_DESCRIBED, AS_DESCRIBED)):
        table = replace(methods[name], tower_members=kamome.FOOT_MEMBERS).tables()["4.7"]
        rows.append((frame, table.CQC[23], table.Pf[23]))
    return pd.DataFrame(rows, columns=["model", "CQC (tf·m)", "Pf at the threshold of section 23"])


def score_other_models(
    study: Study, methods: Mapping[str, Method], by_model: Mapping[str, Tables]
) -> None:
    """The printed values under the two models that the lesson's tables do not use."""
    restored, described = by_model[SWAY_RESTORED], by_model[AS_DESCRIBED]
    first = methods[AS_DESCRIBED].modes.frequencies[0]
    study.score("table-2.2", {"mode 1 omega, as described": first})
    rows = {f"section {n} RMS, sway restored": restored["4.7"].RMS[n] for n in range(20, 24)}
    rows |= {f"section {n} RMS, as described": described["4.7"].RMS[n] for n in (10, 23)}
    study.score("table-4.7", rows)

    method, duration = methods[SWAY_RESTORED], study.inputs["ground_study.duration"]
    system = method.system()
    moments = [kamome.combine(system.effects, method.pairs(system, s))[1] for s in method.soils()]
    peaks = [each.expected_peak(duration)[TOWER_BASE] for each in moments]
    study.score("figure-4.1", {"the tower-base peak rises, sway restored": min(np.diff(peaks)) > 0})
    highest = scores.highest_peak(system, 23)
    study.score("figure-4.3", {"section 23 highest peak (rad/s), sway restored": highest})
    statements = {
        "Hyuga is worse than Bungo, as described": scores.hyuga_is_worse(
            described, ["CQC", "peak"]
        ),
        "the tower base governs, sway restored": scores.base_governs(restored),
        "the tower base governs, as described": scores.base_governs(described),
    }
    study.score("section-4.2", statements)


def _printed_fingerprint(study: Study) -> Floats:
    tables = [scores.printed_response(study, number).iloc[_TOWER] for number in ("4.4", "4.7")]
    rms, cqc, peak = (np.array([t[column] for t in tables]) for column in ("RMS", "CQC", "peak"))
    return np.array([rms, peak / cqc, cqc / rms])


def _fingerprint(
    study: Study,
    modes: Modes,
    forces: Floats,
    kept: int | None = None,
    damping: float | None = None,
    direction: tuple[float, float] | None = None,
) -> Floats:
    """R.M.S., peak over CQC, and CQC over R.M.S., as [measure, earthquake, section].

    It takes the reference parameters, and the printed G0 and duration at 220 gal.
    """
    reference = study.inputs.parameters
    kept = kept or reference["modes_kept"]
    beta = modes.participation(direction or study.inputs.si("loading.direction"))
    effects = beta[:, None] * forces / TF
    system = ModalSystem(modes.frequencies[:kept], damping or reference["damping"], effects[:kept])
    found = []
    for name in QUAKES:
        filters, intensity, duration = scores.printed_quake(study, name, 220)
        ground = KanaiTajimi(tuple((w, z) for w, z in filters), reference["site_cutoff"], intensity)
        response = system.response(ground)
        peak = response.moments.expected_peak(duration)
        found.append([response.srss, peak / response.cqc, response.cqc / response.srss])
    return np.swapaxes(found, 0, 1)

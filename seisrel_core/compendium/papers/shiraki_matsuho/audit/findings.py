"""The measure of each finding, in a variant and in models that are plainly wrong."""

from collections.abc import Sequence
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd

from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.shiraki_matsuho import model as kamome
from seisrel_core.compendium.papers.shiraki_matsuho.model import (
    GIRDER,
    MIDSPAN,
    QUAKES,
    TOWER_BASE,
    TOWERS,
    Method,
)
from seisrel_core.compendium.study import Study
from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.structures.random_vibration import ModalSystem
from seisrel_core.units import GAL

_RIGID = 1e5  # rad/s, far above any cut-off


def varied_method(study: Study, variant: SimpleNamespace) -> Method:
    inputs = study.inputs
    method = Method.of(inputs, study.parameters | vars(variant), variant.model)
    geometry = SimpleNamespace(**vars(variant), lower_reach=inputs["cables.reaches"][1])
    return replace(
        method,
        bridge=kamome.varied_bridge(inputs, geometry),
        direction=np.array([1, variant.vertical]),
        duration_law=replace(method.duration_law, decay=-variant.duration_exponent),
    )


def measures(method: Method, peak: float) -> dict[str, float]:
    """One number for each finding. The two earthquakes both have this `peak` (gal)."""
    system = method.system()
    exact = [system.pair_moments(method.earthquake(name, peak).ground) for name in QUAKES]
    clipped = [np.maximum(pairs, 0) for pairs in exact]
    return (
        _distant_is_worse(system, *(clipped if method.clipped else exact))
        | _soil_measures(method, system, method.soils())
        | _gain_of_cqc(system, exact, clipped)
    )


def wrong_models(method: Method, peak: float) -> dict[str, dict[str, float]]:
    """The measures under models that are plainly wrong, each where it bears on the finding."""
    system, soils = method.system(), method.soils()
    near, far = (method.earthquake(name, peak) for name in QUAKES)

    def on_bridge(wrong: ModalSystem) -> dict[str, float]:
        found = _soil_measures(method, wrong, soils)
        del found["soil_matters"]  # That one is not about the bridge.
        pairs = (wrong.pair_moments(quake.ground) for quake in (near, far))
        return found | _distant_is_worse(wrong, *pairs)

    static = (system.effects / system.frequencies[:, None] ** 2).sum(axis=0, keepdims=True)
    rigid = ModalSystem(np.array([_RIGID]), method.parameters.damping, static * _RIGID**2)
    # White noise that stops at the soil's frequency.
    flat = [replace(soil, filters=((_RIGID, 1),), cutoff=soil.filters[0][0]) for soil in soils]
    only_longer = near.ground.scaled_to_peak(peak * GAL, far.duration)
    exact = [system.pair_moments(quake.ground) for quake in (near, far)]
    in_step = [np.sqrt(np.einsum("njj,nkk->njk", pairs, pairs)) for pairs in exact]
    halved = [pairs * (1 + np.eye(len(system.effects))) / 2 for pairs in exact]
    return {
        "a rigid bridge": on_bridge(rigid),
        "a bridge with only its first mode": on_bridge(method.system(kept=1)),
        "a soil with no resonance": _soil_measures(method, system, flat),
        "earthquakes that differ only in duration": _distant_is_worse(
            system, exact[0], system.pair_moments(only_longer)
        ),
        "all modes fully correlated": _gain_of_cqc(system, exact, in_step),
        "every correlation halved": _gain_of_cqc(system, exact, halved),
    }


def measures_table(study: Study, found: dict[str, float]) -> pd.DataFrame:
    """Each finding's measure in one model, and whether the finding is met there."""
    return pd.DataFrame(
        {
            "conclusion": finding.claim,
            "measure": finding.measure,
            "value": float(found[name]),
            "met": "yes" if finding.is_met(found[name]) else "no",
        }
        for name, finding in study.inputs.findings.items()
        if finding.measure
    )


def _deviations(system: ModalSystem, pairs: Floats) -> Floats:
    return np.sqrt(np.sum(system.effects * (pairs[0] @ system.effects), axis=0))


def _distant_is_worse(system: ModalSystem, near: Floats, far: Floats) -> dict[str, float]:
    ratios = _deviations(system, far) / _deviations(system, near)
    return {"distant_is_worse": ratios[[MIDSPAN, TOWER_BASE]].min()}


def _soil_measures(
    method: Method, system: ModalSystem, soils: Sequence[KanaiTajimi]
) -> dict[str, float]:
    duration = method.inputs["ground_study.duration"]
    moments = [kamome.combine(system.effects, method.pairs(system, soil))[1] for soil in soils]
    peaks = np.array([each.expected_peak(duration) for each in moments])
    steps, growth = peaks[1:] / peaks[:-1], peaks[-1] / peaks[0]
    softest, stiffest = (soil.moments().expected_peak(duration) for soil in (soils[0], soils[-1]))
    return {
        "soil_matters": float(stiffest / softest),
        "girder_falls": steps[:, MIDSPAN].max(),
        "tower_rises": steps[:, TOWER_BASE].min(),
        "every_section": np.sum(growth[GIRDER] >= 1) + np.sum(growth[TOWERS] <= 1),
    }


def _gain_of_cqc(
    system: ModalSystem, exact: Sequence[Floats], used: Sequence[Floats]
) -> dict[str, float]:
    """The R.M.S. value's worst error less that of CQC with the pairs `used`, in points."""
    truth = np.array([_deviations(system, pairs) for pairs in exact])
    rms = np.array([kamome.combine(system.effects, pairs)[0] for pairs in exact])
    cqc = np.array([_deviations(system, pairs) for pairs in used])
    return {"cqc_is_better": 100 * (np.abs(rms / truth - 1).max() - np.abs(cqc / truth - 1).max())}

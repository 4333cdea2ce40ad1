"""One number for each finding, under a variant of our assumptions or under a wrong model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd

from seisrel_core import dynamics, motions, reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.adachi_unjoh import model
from seisrel_core.compendium.papers.adachi_unjoh.model import (
    Curve,
    Setting,
    Shaking,
    Simulation,
    between,
    percents,
)
from seisrel_core.compendium.papers.adachi_unjoh.scores import MOSTLY
from seisrel_core.motions.record import Record

Measures = dict[str, float]

_QUICK_TRIALS, _QUICK_SECTIONS = 4096, 512
_EVEN_HEIGHTS = np.arange(5.0, 45, 5)  # m; even, so that short piers get no extra votes
_SHORT, _LONG = (0.3, 0.4), (1.75, 2.0)  # s, on either side of the paper's 0.5-1.5 s
_WIDE_GAMMAS = np.linspace(0.5, 1.2, 11)  # past 1, so that no variant is cut short
_TINY = 0.01  # per cent, so that no ratio has a zero in it
_SECOND_DECIMAL = 0.01  # to which the paper says that Table 2's means have converged


def quick_setting(
    setting: Setting, records: Sequence[Record], damping: float, seed: int
) -> Setting:
    """With fewer trials and rounded periods, for the many variants."""
    rng = np.random.default_rng([seed, 1])
    uniforms = reliability.uniform_trials(rng, len(setting.uniforms), _QUICK_TRIALS)
    return replace(
        setting,
        uniforms=uniforms,
        shaking=model.quick_shaking(records, damping),
        trials_per_section=_QUICK_TRIALS // _QUICK_SECTIONS,
    )


def varied(setting: Setting, records: Sequence[Record], variant: SimpleNamespace) -> Setting:
    weights = model.record_sets(records)[variant.record_set].astype(float)
    if variant.resample:
        rng = np.random.default_rng(variant.resample)
        weights *= reliability.resampled_weights(motions.recording_labels(records), rng)
    return replace(setting, variant=variant, weights=weights)


def measures(setting: Setting, spectra: Floats) -> Measures:
    simulation = Simulation(setting)
    return of_materials(simulation) | of_spectra(spectra, setting.weights) | of_piers(simulation)


def of_materials(simulation: Simulation) -> Measures:
    setting = simulation.setting
    means = pd.DataFrame([simulation.over_design(shape).mean() for shape in model.SHAPES])
    moment, ductility = means["ultimate moment"], means["curvature ductility"]
    alone = setting.over_design("rectangle", model.one_at_a_time(setting.scatter))
    effect = abs(alone.set_axis(list(setting.scatter)) - 1) + 1e-6  # No effect at all is a tie.
    lead = effect.loc["steel_strength"] / effect.drop("steel_strength").max()
    return {
        "stronger_less_ductile": min(moment.min() - 1, 1 - ductility.max()),
        "shape": min(_SECOND_DECIMAL - np.ptp(moment), np.ptp(ductility) - _SECOND_DECIMAL),
        "bars": min(lead["ultimate moment"], lead["curvature ductility"]),
        "safer_on_average": max(
            simulation.iddr_by_rule(rule, with_error=False).mean()
            for rule in ("equal energy", "equal displacement")
        ),
    }


def of_spectra(spectra: Floats, weights: Floats | None = None) -> Measures:
    mean, cov = model.mean_and_cov(spectra, weights)
    cov = cov.mean()
    # One record has no scatter to measure.
    distance = max(abs(cov[2] - 0.25), abs(cov[5] - 0.40)) if cov[5] > 1e-9 else np.nan
    return {"cov": distance, "rule_is_safe": mean[5].min()}


def of_piers(simulation: Simulation) -> Measures:
    curves = {factor: all_shapes(simulation, factor) for factor in (1.0, 1.5)}
    covered = in_scope(curves[1.5], simulation.setting.variant.scope)
    worse = [max(pier.percent / 5, pier.mean_iddr / 0.5) for pier in covered]
    whole = curves[1.0][: _EVEN_HEIGHTS.size]  # The rectangles come first.
    cut = simulation.sweep("rectangle", _EVEN_HEIGHTS, 1.0, share=0.6)
    return {
        "limits": float(np.quantile(worse, MOSTLY)) if worse else np.nan,
        "ten_percent": float(np.quantile(percents([*curves[1.0], *curves[1.5]]), MOSTLY)),
        "less_capacity": (between(cut, 0.75, 1.5) + _TINY) / (between(whole, 0.75, 1.5) + _TINY),
        **_of_the_dip(simulation),
        **_of_gamma(simulation),
    }


def all_shapes(simulation: Simulation, safety_factor: float) -> Curve:
    return [
        pier
        for shape in model.SHAPES
        for pier in simulation.sweep(shape, _EVEN_HEIGHTS, safety_factor)
    ]


def in_scope(piers: Curve, scope: str) -> Curve:
    return [pier for pier in piers if 0.5 <= pier.period <= 1.5] if scope == "0.5-1.5 s" else piers


def _of_the_dip(simulation: Simulation) -> Measures:
    def exceedance(periods: Sequence[float], shaken_at: Sequence[float] | None = None) -> Floats:
        heights = simulation.heights_for(periods)
        piers = simulation.sweep("rectangle", heights, 1.0, shaken_at=shaken_at or periods)
        return percents(piers) + _TINY

    short, middle, long = map(exceedance, (_SHORT, model.DESIGN_PERIODS, _LONG))
    stiff_at_1_s, ductile_and_slow = exceedance([_SHORT[0], 0.5], shaken_at=[1.0, _LONG[-1]])
    return {
        "dip": min(short.mean(), long.mean()) / middle.mean(),
        "dip_causes": min(short[0] / stiff_at_1_s, long[-1] / ductile_and_slow),
    }


def _of_gamma(simulation: Simulation) -> Measures:
    def needed(period: float) -> float:
        piers = simulation.gamma_sweep(period, 1.5, _WIDE_GAMMAS)
        return model.gamma_for(10, percents(piers), _WIDE_GAMMAS)

    short, middle, long = map(needed, model.QUOTED_PERIODS)
    return {"gamma_rises": long - short, "gamma_values": max(abs(short - 0.8), abs(middle - 0.85))}


def wrong_shakings(setting: Setting) -> dict[str, Shaking]:
    by_rule = np.tile(dynamics.equal_energy_reduction(model.DUCTILITIES), (len(setting.weights), 1))
    real = setting.shaking
    return {
        "the equal-energy rule is exact": Shaking(
            lambda _period, _drawn, reduction: dynamics.equal_energy_ductility(reduction),
            lambda _period: by_rule,
        ),
        "records that ignore the period": Shaking(
            lambda _period, drawn, reduction: real.demands(1.0, drawn, reduction),
            lambda _period: real.reductions(1.0),
        ),
    }


def wrong_models(setting: Setting, damping: float) -> dict[str, Mapping[str, float]]:
    """Each leaves out what some findings are about, and is tried on all of those."""
    scatter = dict(setting.scatter)
    nominal = {name: (1.0, cov) for name, (_, cov) in scatter.items()}
    nominal_bars = scatter | {"steel_strength": nominal["steel_strength"]}
    one_shape = of_materials(Simulation(replace(setting, one_shape=True)))
    noise = [Record(row, 0.01) for row in np.random.default_rng(0).normal(size=(50, 2000))]
    wrong: dict[str, Mapping[str, float]] = {
        "no overstrength": of_materials(Simulation(replace(setting, scatter=nominal))),
        "bars at their nominal strength": of_materials(
            Simulation(replace(setting, scatter=nominal_bars))
        ),
        "one section for all shapes": {"shape": one_shape["shape"]},
        "white noise for records": of_spectra(model.reduction_spectra(noise, damping)),
    }
    at_5 = model.DUCTILITIES.index(5)
    for name, shaking in wrong_shakings(setting).items():
        found = of_piers(Simulation(replace(setting, shaking=shaking)))
        wrong[name] = found | {"rule_is_safe": shaking.reductions(1.0)[:, at_5].mean()}
    return wrong

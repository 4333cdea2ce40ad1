"""The audit's runs under both sets of motions, its variants, and its figures."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd

from seisrel_core import motions, reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.own_records import own_records
from seisrel_core.compendium.papers.matsushima import figures
from seisrel_core.compendium.papers.matsushima.model import (
    CANDIDATES,
    SWEPT_RATIOS,
    Analysis,
    Pair,
    bin_ratios,
    interpolated,
)
from seisrel_core.compendium.papers.matsushima.scores import key_numbers, paper_range
from seisrel_core.compendium.study import Study
from seisrel_core.output.style import subplots
from seisrel_core.reliability.hazard import Hazard
from seisrel_core.units import GAL

SETS = ("simulated", "recorded")


class Runs:
    """The lesson's run, under simulated waves and under records. Results are by set of motions.

    The waves are drawn in the lesson's order, so that they are the lesson's own.
    """

    def __init__(self, study: Study) -> None:
        self.study, given = study, SimpleNamespace(**study.parameters)
        self.given, self.analysis = given, Analysis(study.inputs, given)
        self.records = own_records(given.records) if given.records else motions.default_records()
        self.used = "recorded" if given.records else "simulated"
        plural = "s" if len(self.records) > 1 else ""
        self.names = {
            "simulated": "Simulated waves",
            "recorded": f"{len(self.records)} record{plural}",
        }
        self.about_records = "your records" if given.records else "stand-in records (FEMA P695)"
        self.lowest = study.inputs.si("bins.lowest")
        self.peaks, self.years = self.analysis.peaks(given.attenuation)
        self.hazard = self.hazard_up_to(given.highest_acceleration)

        self._rng = np.random.default_rng(given.seed)
        self._sweeps: dict[tuple[tuple[float, ...], float], Floats] = {}
        self.by_bin = self._chances_by_bin()
        self.swept = {
            "simulated": self._sweep(given.frequency_band, stretch=1),
            "recorded": self.analysis.ductilities(self.records, SWEPT_RATIOS),
        }
        self.swept_chances = {name: self.analysis.chances(self.swept[name]) for name in SETS}
        self.formulas: dict[str, Callable[[Pair, Floats], Floats]] = {
            "Equation 6": self.analysis.equation_6,
            "Poisson": self.analysis.poisson_cost,
        }

    def hazard_up_to(self, top_gal: float, scale: float = 1) -> Hazard:
        """`scale` multiplies every earthquake's peak, and the top with it."""
        top = scale * top_gal * GAL
        return self.analysis.hazard(scale * self.peaks, self.years, self.lowest, top)

    def counts(self, hazard: Hazard) -> Floats:
        return hazard.rate * self.given.service_life

    def cost(self, formula: str, name: str) -> Floats:
        """From each bin's own motions, as in the paper."""
        return self.formulas[formula](self.by_bin[name], self.counts(self.hazard))

    def swept_cost(
        self, formula: str, name: str, hazard: Hazard, strengths: Floats | None = None
    ) -> Floats:
        """From one set of motions for all the bins, so any hazard and strengths can be tried."""
        ratios = bin_ratios(hazard, self.analysis.strengths if strengths is None else strengths)
        chances = interpolated(self.swept_chances[name], ratios)
        return self.formulas[formula](chances, self.counts(hazard))

    def key_numbers(self) -> dict[str, float]:
        cost, poisson = self.cost("Equation 6", self.used), self.cost("Poisson", self.used)
        damage = self.swept_cost("Poisson", self.used, self.hazard, CANDIDATES)
        least = CANDIDATES[np.argmin(damage + self.given.strength_cost * CANDIDATES)]
        return key_numbers(self.analysis.steepest(cost), cost, poisson, least)

    def measure(self, variant: SimpleNamespace) -> dict[str, float]:
        hazard = self._varied_hazard(variant)
        if hazard is None:
            return {"steepest": np.nan}
        ratios = bin_ratios(hazard, self.analysis.strengths)
        chances = interpolated(self._varied_chances(variant), ratios)
        cost = self.analysis.equation_6(chances, self.counts(hazard))
        return {"steepest": self.analysis.steepest(cost, variant.along)}

    def wrong_models(self) -> dict[str, dict[str, float]]:
        strengths = self.analysis.strengths
        as_printed = self.given.service_life / (self.hazard.intensity / GAL)
        costs = {
            "a cost of 1 / αy": 1 / strengths,
            "a cost of exp(−αy / 0.1)": np.exp(-strengths / 0.1),
            "eq. 4 with the exponent Td / Ai": self.analysis.equation_6(
                self.by_bin[self.used], as_printed
            ),
        }
        return {name: {"steepest": self.analysis.steepest(cost)} for name, cost in costs.items()}

    def _chances_by_bin(self) -> dict[str, Pair]:
        analysis, band = self.analysis, self.given.frequency_band
        ratios = bin_ratios(self.hazard, analysis.strengths)
        analysis.simulate(self._rng, 1, band)  # the wave of Figure 4
        simulated = [
            analysis.ductilities(analysis.simulate(self._rng, self.given.waves, band), column)
            for column in ratios.T
        ]
        return {
            "simulated": analysis.chances(np.stack(simulated, axis=1)),
            "recorded": analysis.chances(analysis.ductilities(self.records, ratios)),
        }

    def _sweep(self, band: Sequence[float], stretch: float) -> Floats:
        key = tuple(band), stretch
        if key not in self._sweeps:
            waves = self.analysis.simulate(self._rng, self.given.waves, band, stretch)
            self._sweeps[key] = self.analysis.ductilities(waves, SWEPT_RATIOS)
        return self._sweeps[key]

    def _varied_hazard(self, variant: SimpleNamespace) -> Hazard | None:
        lowest = variant.lowest * GAL
        peaks, years = self.analysis.peaks(variant.attenuation)
        peaks = lowest + variant.excess_factor * (peaks[peaks > lowest] - lowest)
        if peaks.size < 2:
            return None
        top, counted = variant.highest_acceleration * GAL, variant.counts == "counted"
        return self.analysis.hazard(peaks, years / variant.rate_factor, lowest, top, counted)

    def _varied_chances(self, variant: SimpleNamespace) -> Pair:
        if self.used == "recorded":
            ductilities, sources = self.swept["recorded"], motions.recording_labels(self.records)
        else:
            ductilities = self._sweep(variant.frequency_band, variant.stretch)
            sources = np.arange(self.given.waves)
        if not variant.motion_sample:
            return self.analysis.chances(ductilities)
        rng = np.random.default_rng(int(variant.motion_sample))
        return self.analysis.chances(ductilities, reliability.resampled_weights(sources, rng))


def show_stronger_earthquakes(runs: Runs) -> None:
    rows = []
    for scale in (1, 1.5, 2, 2.5, 3):
        hazard = runs.hazard_up_to(runs.given.highest_acceleration, scale)
        steepest = runs.analysis.steepest(runs.swept_cost("Equation 6", runs.used, hazard))
        rows.append((scale, scale * runs.peaks.max() / GAL, steepest))
    columns = ["factor on every peak", "strongest peak (gal)", "steepest step"]
    caption = (
        "The paper's rule, if every earthquake of our list had shaken the site harder. The top bin "
        "rises by the same factor."
    )
    runs.study.table("stronger-earthquakes", pd.DataFrame(rows, columns=columns), caption)


def show_records(runs: Runs) -> None:
    strengths = runs.analysis.strengths
    figure, panels = subplots(1, 2)
    data = pd.DataFrame({"yield coefficient": strengths})
    for axes, formula, letter in zip(panels, runs.formulas, "ab", strict=True):
        for name, look in zip(SETS, ("o-", "s--"), strict=True):
            data[f"βT, {formula}, {runs.names[name]}"] = cost = runs.cost(formula, name)
            label = f"{runs.names[name]}: knee {figures.found(runs.analysis.knee(cost))}"
            axes.plot(strengths, cost, look, label=label)
        figures.mark_range(axes, paper_range(runs.study))
        axes.set(xlabel=figures.STRENGTH, ylabel=figures.COST, ylim=(0, None))
        axes.set_title(f"({letter}) {formula}")
        axes.legend(loc="center right", bbox_to_anchor=(1, 0.62))
    caption = f"The expected cost under simulated waves, and under {runs.about_records}."
    runs.study.figure("records", figure, caption, data)


def show_fragility(runs: Runs) -> dict[str, list[reliability.Fragility]]:
    """Returns the fitted curves of damage and of collapse, by set of motions."""
    limits = runs.given.ductility_limits
    curves, drawn = {}, {}
    for name in SETS:
        swept = runs.swept[name]
        curves[name] = [reliability.incremental_fragility(SWEPT_RATIOS, swept.T, x) for x in limits]
        shares = np.array([np.mean(swept > limit, axis=-1) for limit in limits])
        drawn[runs.names[name]] = shares[:, ::3], curves[name]
    figure, data = figures.fragility_figure(SWEPT_RATIOS[::3], drawn, limits)
    caption = (
        f"The chance of passing each limit, under simulated waves and under {runs.about_records}. "
        "The markers are counted, and the curves are fitted."
    )
    runs.study.figure("fragility", figure, caption, data)
    return curves


def show_top_bin(runs: Runs) -> None:
    analysis, printed = runs.analysis, paper_range(runs.study)
    width = runs.study.inputs["bins.width"]
    first = np.ceil(runs.peaks.max() / GAL / width) * width
    tops = np.arange(first, max(first, runs.given.highest_acceleration) + 801, width)
    data = pd.DataFrame({"top of the last bin (gal)": tops})
    probe = np.abs(analysis.strengths - printed[0]).argmin()
    for name in SETS:
        for formula in runs.formulas:
            costs = [runs.swept_cost(formula, name, runs.hazard_up_to(top)) for top in tops]
            label = f"{formula}, {runs.names[name]}"
            data[f"cost, {label}"] = [cost[probe] for cost in costs]
            data[f"knee, {label}"] = [analysis.knee(cost) for cost in costs]
            data[f"steepest, {label}"] = [analysis.steepest(cost) for cost in costs]
    names, used = list(runs.names.values()), runs.names[runs.used]
    figure = figures.top_bin_figure(data, names, used, analysis.strengths[probe], printed)
    caption = "How the cost and its knee move with the top of the last bin, which we assumed."
    runs.study.figure("top-bin", figure, caption, data)


def show_optimum(runs: Runs, curves: Sequence[reliability.Fragility]) -> None:
    """For a smooth map, from the fitted `curves` and narrow bins that reach far into the tail."""
    fit = reliability.fit_exponential_hazard(runs.peaks, runs.years, runs.lowest)
    narrow = fit.binned(runs.lowest + fit.mean_excess * np.linspace(0, 20, 401))
    candidates = np.linspace(CANDIDATES[0], CANDIDATES[-1], 1481).round(3)
    passed = [curve.probability(bin_ratios(narrow, candidates)) for curve in curves]
    _undamaged, damage, collapse = reliability.state_probabilities(passed)

    strength_costs, collapse_costs = np.geomspace(0.2, 10, 41), np.geomspace(1, 100, 41)
    optima = []
    for collapse_cost in collapse_costs:
        prices = [runs.given.cost_ratios[0], collapse_cost]
        priced = replace(runs.analysis, given=SimpleNamespace(cost_ratios=prices))
        cost = priced.poisson_cost((damage, collapse), runs.counts(narrow))
        totals = cost + np.outer(strength_costs, candidates)
        optima.append(candidates[totals.argmin(axis=1)])
    printed = paper_range(runs.study)
    figure, data = figures.optimum_figure(strength_costs, collapse_costs, np.array(optima), printed)
    caption = (
        "The yield coefficient of least total cost, for any price of strength and of collapse. "
        "White lines bound the paper's range, where the map reaches it."
    )
    runs.study.figure("optimum", figure, caption, data)

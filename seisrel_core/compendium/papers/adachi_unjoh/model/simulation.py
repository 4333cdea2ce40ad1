"""The lesson's method again, with a switch for each assumption."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from seisrel_core import concrete, dynamics, jra1996, reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers.adachi_unjoh.model import curves
from seisrel_core.compendium.papers.adachi_unjoh.model.assumed import (
    nominal_section,
    reference_variant,
)
from seisrel_core.compendium.papers.adachi_unjoh.model.curves import Curve, PierResult
from seisrel_core.compendium.papers.adachi_unjoh.model.shaking import Shaking, exact_shaking
from seisrel_core.concrete import Flexure, PierCapacity, Section
from seisrel_core.motions.record import Record
from seisrel_core.units import GRAVITY

Rule = Callable[[Any], Any]
RULES: dict[str, tuple[Rule, Rule]] = {  # the design's R(μ), and the response's μ(R)
    "equal energy": (dynamics.equal_energy_reduction, dynamics.equal_energy_ductility),
    "equal displacement": (lambda ductility: ductility, lambda reduction: reduction),
    "mixed rules": (dynamics.equal_energy_reduction, lambda reduction: reduction),
}
WORKED_HEIGHT = 10.0  # m, the pier of the paper's section 5
_TRIED_HEIGHTS = np.geomspace(1, 200, 400)  # m
_TRIED_PERIODS = np.geomspace(0.01, 100, 2000)  # s
_RECORD, _ERROR, _MATERIALS = 0, 1, slice(2, None)  # rows of the trials' uniform numbers


def draw_trials(seed: int, section_trials: int, trials: int) -> tuple[Floats, Floats]:
    """Uniform numbers as [variable, trial]: six for a section, and eight for a pier.

    A pier's first picks its record, and its second the error of the capacity formula.
    """
    rng = np.random.default_rng(seed)
    for_sections = reliability.uniform_trials(rng, 6, section_trials)
    return for_sections, reliability.uniform_trials(rng, 8, trials)


@dataclass(frozen=True)
class Setting:
    """All that a simulation starts from. `variant` holds the values of `[variations]`."""

    inputs: Inputs
    variant: SimpleNamespace
    scatter: Mapping[str, Any]
    uniforms: Floats
    shaking: Shaking
    weights: Floats  # each record's chance of being drawn
    ground_type: Any
    trials_per_section: int = 1  # neighbouring trials that share their materials
    one_shape: bool = False  # a wrong model, in which every section is the rectangle

    @classmethod
    def reference(
        cls, inputs: Inputs, parameters: Mapping[str, Any], records: Sequence[Record]
    ) -> "Setting":
        """The lesson's, with the lesson's own trials."""
        sizes = parameters["section_trials"], parameters["trials"]
        _, uniforms = draw_trials(parameters["seed"], *sizes)
        return cls(
            inputs,
            reference_variant(inputs),
            inputs.group("scatter"),
            uniforms,
            exact_shaking(records, parameters["damping"]),
            np.ones(len(records)),
            parameters["ground_type"],
        )

    def assuming(self, **changes: Any) -> "Setting":
        return replace(self, variant=SimpleNamespace(**vars(self.variant) | changes))

    def drawn(self, shape: str) -> Section:
        return nominal_section(self.inputs, "rectangle" if self.one_shape else shape, self.variant)

    def factors(self, uniforms: Floats) -> dict[str, Floats]:
        rows = zip(self.scatter.items(), uniforms, strict=True)
        found = {name: reliability.normal_values(u, mean, cov) for (name, (mean, cov)), u in rows}
        if self.variant.tie_strength == "independent":  # the same steel, from another batch
            found["tie_strength"] = np.random.default_rng(0).permutation(found["steel_strength"])
        return found

    def over_design(self, shape: str, factors: Mapping[str, Floats]) -> pd.DataFrame:
        drawn = self.drawn(shape)
        real = concrete.analyse_section(real_section(drawn, factors))
        return curves.over_design(concrete.analyse_section(drawn), real)


def real_section(drawn: Section, factors: Mapping[str, Any]) -> Section:
    """The drawn section, with each input of Table 1 multiplied by its factor."""
    strength = drawn.concrete_strength * factors["concrete_strength"]
    return replace(
        drawn,
        depth=drawn.depth * factors["dimensions"],
        width=None if drawn.width is None else drawn.width * factors["dimensions"],
        layers=tuple(replace(bars, area=bars.area * factors["bar_area"]) for bars in drawn.layers),
        concrete_strength=strength,
        concrete_modulus=jra1996.concrete_modulus(strength),
        steel_strength=drawn.steel_strength * factors["steel_strength"],
        steel_modulus=drawn.steel_modulus * factors["steel_modulus"],
        tie_ratio=drawn.tie_ratio * factors["bar_area"],
        tie_strength=drawn.tie_strength * factors.get("tie_strength", factors["steel_strength"]),
        axial_load=drawn.axial_load * factors["axial_load"],
    )


class Simulation:
    """The trials of one setting. Each shape's sections are analysed once, when first needed."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self._variant = setting, setting.variant
        self._bias, self._deviation = setting.inputs["capacity_error.few_cycles"]
        as_printed = self._variant.error_scatter == "CoV"
        cov = self._deviation if as_printed else self._deviation / self._bias
        self._error = reliability.normal_values(setting.uniforms[_ERROR], self._bias, cov)
        sections = setting.uniforms.shape[1] // setting.trials_per_section
        self._factors = setting.factors(setting.uniforms[_MATERIALS, :sections])
        self.record = reliability.draw_records(setting.uniforms[_RECORD], setting.weights)
        self._analysed: dict[str, list[tuple[Section, Flexure]]] = {}
        if self._variant.khc == "plateau":
            khc: Any = jra1996.plateau_coefficient(setting.ground_type)
        else:
            khc = jra1996.standard_coefficient(_TRIED_PERIODS, setting.ground_type)
        self._khc_by_period_squared = khc * _TRIED_PERIODS**2

    def over_design(self, shape: str) -> pd.DataFrame:
        (_, design), (_, real) = self._sections(shape)
        return curves.over_design(design, real)

    def iddr_by_rule(self, rule: str, with_error: bool) -> Floats:
        """Eq. 9 for the worked pier at SF = 1, with errors within three standard deviations."""
        design, real = self._piers("rectangle", WORKED_HEIGHT)
        reduction, demand = RULES[rule]
        force = reduction(design.ductility) * design.yield_force
        (demands,) = self._for_each_trial(demand(force / real.yield_force))
        (capacities,) = self._for_each_trial(self._capacity(design, real))
        iddr = (demands - 1) / (capacities * (self._error if with_error else 1) - 1)
        return iddr[abs(self._error - self._bias) <= 3 * self._deviation] if with_error else iddr

    def sweep(
        self,
        shape: str,
        heights: ArrayLike,
        safety_factor: float,
        share: float = 1.0,
        shaken_at: ArrayLike | None = None,
    ) -> Curve:
        """Section 6. `share` cuts the plastic range, and `shaken_at` replaces the periods (s)."""
        design, real = (_cut(pier, share) for pier in self._piers(shape, heights))
        reduction = dynamics.equal_energy_reduction(design.allowable_ductility(safety_factor))
        periods = self._period(design, reduction) if shaken_at is None else shaken_at
        return self._shake(heights, design, real, reduction, periods)

    def gamma_sweep(self, period: float, safety_factor: float, gammas: Floats) -> Curve:
        """Section 7: for each γ, the rectangle that has this period (s) when designed by eq. 11."""
        table = self.mean_reductions(period)

        def rule(ductility: Floats) -> Floats:
            return gammas[:, None] * np.interp(ductility, curves.DUCTILITIES, table)

        heights = [
            np.interp(period, row, _TRIED_HEIGHTS) for row in self._reach(safety_factor, rule)
        ]
        design, real = self._piers("rectangle", heights)
        reduction = rule(design.allowable_ductility(safety_factor))
        return self._shake(heights, design, real, reduction, np.full(gammas.size, period))

    def heights_for(self, periods: ArrayLike) -> Floats:
        """Of the rectangles that have these periods (s), designed by equal energy with SF = 1."""
        reach = self._reach(1.0, dynamics.equal_energy_reduction)
        return np.interp(np.asarray(periods), reach, _TRIED_HEIGHTS)

    def mean_reductions(self, period: float) -> Floats:
        table = self.setting.shaking.reductions(period)
        return np.average(table, axis=0, weights=self.setting.weights)

    def design(self, shape: str, height: ArrayLike) -> PierCapacity:
        drawn, _ = self._sections(shape)
        return self._pier(*drawn, height)

    def _reach(self, safety_factor: float, rule: Rule) -> Floats:
        """The longest period (s) of the rectangles up to each of the tried heights."""
        design = self.design("rectangle", _TRIED_HEIGHTS)
        periods = self._period(design, rule(design.allowable_ductility(safety_factor)))
        return np.maximum.accumulate(periods, axis=-1)

    def _sections(self, shape: str) -> list[tuple[Section, Flexure]]:
        if shape not in self._analysed:
            drawn = self.setting.drawn(shape)
            both = drawn, real_section(drawn, self._factors)
            self._analysed[shape] = [(one, concrete.analyse_section(one)) for one in both]
        return self._analysed[shape]

    def _pier(self, section: Section, flexure: Flexure, height: ArrayLike) -> PierCapacity:
        uncracked_top = self._variant.uncracked_top
        return concrete.pier_capacity(section, height, flexure=flexure, uncracked_top=uncracked_top)

    def _piers(self, shape: str, heights: ArrayLike) -> list[PierCapacity]:
        """As designed, as [height, 1], and real, as [height, section]."""
        column = np.reshape(heights, (-1, 1))
        return [self._pier(section, flexure, column) for section, flexure in self._sections(shape)]

    def _for_each_trial(self, of_sections: Floats) -> Floats:
        return np.repeat(of_sections, self.setting.trials_per_section, axis=-1)

    def _period(self, design: PierCapacity, reduction: Any) -> Any:
        """Solves T² khc(T) = 4π² R δy / g, which follows from W = R Py / khc."""
        right = 4 * np.pi**2 * reduction * design.yield_displacement / GRAVITY
        return np.interp(right, self._khc_by_period_squared, _TRIED_PERIODS)

    def _capacity(self, design: PierCapacity, real: PierCapacity) -> Floats:
        """Eqs. 4 and 6, before the error of the formula."""
        if self._variant.yield_stiffness == "fixed":
            return real.ultimate_displacement / (real.yield_force / design.stiffness)
        return real.ductility

    def _shake(
        self,
        heights: ArrayLike,
        design: PierCapacity,
        real: PierCapacity,
        reduction: Floats,
        periods: ArrayLike,
    ) -> Curve:
        reductions = self._for_each_trial(reduction * design.yield_force / real.yield_force)
        capacities = self._error * self._for_each_trial(self._capacity(design, real))
        piers = zip(np.ravel(heights), np.ravel(periods), reductions, capacities, strict=True)
        results = []
        for height, period, real_reduction, capacity in piers:
            demand = self.setting.shaking.demands(period, self.record, real_reduction)
            iddr = ((demand - 1) / np.maximum(capacity - 1, 1e-9)).clip(0, self._variant.iddr_cap)
            results.append(PierResult(height, period, demand >= capacity, iddr.mean()))
        return results


def _cut(pier: PierCapacity, share: float) -> PierCapacity:
    if share == 1:
        return pier
    plastic = pier.ultimate_displacement - pier.yield_displacement
    return replace(pier, ultimate_displacement=pier.yield_displacement + share * plastic)

"""The paper's pier as numbers, and the lesson's method with a switch for each assumption.

The lesson writes the plain method out in its own cells. The audit uses the one here, and the key
numbers hold the two together. Forces are in kN and strengths in N/mm², as in the paper.
"""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy import special

from seisrel_core import reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.reliability.damage import DamageMatrix

INTENSITIES = (5, 6, 7)
AT_6, AT_7 = 1, 2  # their places in an array
STATES = {"AS": "collapse", "A": "heavy", "B": "medium", "C": "light", "D": "none"}

Pair = tuple[Floats, Floats]


@dataclass(frozen=True)
class PrintedPier:
    """What the paper prints of its pier. `cov` holds coefficients of variation, by variable."""

    concrete_capacity: float
    tie_capacity: float
    concrete_strength: float
    steel_strength: float
    cov: dict[str, float]
    member_factor: float
    material_factor: float
    short_span_factor: float
    weak_concrete_share: float
    low_grade: float


def printed_pier(inputs: Inputs) -> PrintedPier:
    variables = ("weight", "cutoff_weight", "concrete_strength", "steel_strength")
    return PrintedPier(
        concrete_capacity=inputs["capacity.concrete"],
        tie_capacity=inputs["capacity.ties"],
        concrete_strength=inputs["pier.concrete_strength"],
        steel_strength=inputs["pier.steel_strength"],
        cov={name: inputs[f"pier.{name}_std"] / inputs[f"pier.{name}"] for name in variables},
        member_factor=inputs["capacity.member_factor"],
        material_factor=inputs["capacity.material_factor"],
        short_span_factor=inputs["capacity.short_span_factor"],
        weak_concrete_share=inputs["variants.concrete_share"],
        low_grade=inputs["variants.steel_strength"],
    )


class Draws(NamedTuple):
    """One value a trial of each: four standard normal numbers, and a standard Gumbel one."""

    weight: Floats
    concrete: Floats
    steel: Floats
    typical: Floats
    extreme: Floats

    def first(self, trials: int) -> "Draws":
        return Draws(*(values[:trials] for values in self))


def draw_trials(rng: np.random.Generator, trials: int) -> Draws:
    """From scrambled Sobol points, which are spread more evenly than random ones."""
    *for_normals, for_gumbel = reliability.uniform_trials(rng, len(Draws._fields), trials)
    weight, concrete, steel, typical = special.ndtri(for_normals)
    return Draws(weight, concrete, steel, typical, extreme=-np.log(-np.log(for_gumbel)))


def lognormal_factor(z: Floats, cov: float, power: float = 1) -> Floats:
    """A lognormal variable of this coefficient of variation, to a power, scaled to a mean of 1."""
    zeta = power * np.sqrt(np.log1p(cov**2))
    return np.exp(zeta * z - zeta**2 / 2)


@dataclass(frozen=True)
class Simulation:
    """`parameters` are the notebook's. `variant` has a value for each of `[variations]`.

    `concrete_power` is the power of its strength that the concrete's capacity follows.
    """

    pier: PrintedPier
    parameters: SimpleNamespace
    draws: Draws
    variant: SimpleNamespace
    concrete_power: float = 1 / 3

    def forces(self) -> Pair:
        """The typical force and the extreme one, as [intensity, trial]."""
        given, variant, draws = self.parameters, self.variant, self.draws
        mean = np.reshape(given.coefficient_mean, (-1, 1))
        std = np.reshape(given.coefficient_std, (-1, 1))
        mode = np.reshape(given.coefficient_maximum, (-1, 1))
        scale = variant.width * reliability.largest_of_normal(mean, std, mode).scale
        if variant.anchor == "mean":
            mode = mode - np.euler_gamma * scale
        gumbel = -np.log(-special.log_ndtr(draws.typical)) if variant.same_draw else draws.extreme
        typical = mean + variant.mean_shift + (std + variant.std_shift) * draws.typical
        weight = given.weight * lognormal_factor(draws.weight, self.pier.cov["weight"])
        return typical * weight, (mode + scale * gumbel) * weight

    def capacities(self, concrete_strength: float, steel_strength: float) -> Pair:
        """What the concrete carries and what the ties add, in each trial."""
        pier, variant, draws = self.pier, self.variant, self.draws
        weakening = self.parameters.concrete_strength / concrete_strength
        concrete_cov = pier.cov["concrete_strength"] * weakening**variant.scatter_growth
        steel_ratio = steel_strength / pier.steel_strength
        concrete = (
            pier.concrete_capacity
            * (concrete_strength / pier.concrete_strength) ** self.concrete_power
            * steel_ratio**variant.bar_power
            * lognormal_factor(draws.concrete, concrete_cov, self.concrete_power)
        )
        steel_scatter = lognormal_factor(draws.steel, pier.cov["steel_strength"])
        return concrete, pier.tie_capacity * steel_ratio * steel_scatter

    def table_capacities(self) -> dict[int, Pair]:
        """The capacities of Tables 4, 5 and 6, by the table's number."""
        concrete, steel = self.parameters.concrete_strength, self.parameters.steel_grade
        return {
            4: self.capacities(concrete, steel),
            5: self.capacities(self.pier.weak_concrete_share * concrete, steel),
            6: self.capacities(concrete, self.pier.low_grade),
        }

    def matrix(self, force: Pair, capacity: Pair, factored: bool = False) -> DamageMatrix:
        """With `factored`, states A and C use the capacities over their safety factors."""
        (typical, extreme), (concrete, ties) = force, capacity
        design_concrete, design_ties = concrete, ties
        if factored:
            design_concrete = concrete / self.pier.member_factor / self.pier.material_factor
            design_ties = ties / self.pier.member_factor
        limits = {
            "C": (extreme, design_concrete),
            "B": (typical, concrete),
            "A": (extreme, design_concrete + design_ties),
            "AS": (typical, concrete + ties),
        }
        return reliability.damage_matrix(limits, undamaged="D")

    def matrices(self, factored: bool = False) -> dict[int, DamageMatrix]:
        """Tables 4, 5 and 6, by number."""
        force = self.forces()
        return {
            number: self.matrix(force, capacity, factored)
            for number, capacity in self.table_capacities().items()
        }

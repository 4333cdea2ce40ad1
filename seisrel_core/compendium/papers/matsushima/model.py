"""The lesson's method with a switch for each assumption, for the audit.

The lesson writes the plain method out in its own cells, and the key numbers hold the two together.
A ratio is a peak ground acceleration over the yield strength per unit mass.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import dynamics, motions, reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers.matsushima.parameters import observed_earthquakes
from seisrel_core.motions.record import Record
from seisrel_core.reliability.hazard import Hazard
from seisrel_core.units import GAL, GRAVITY, SI_FACTORS

SWEPT_RATIOS = np.geomspace(0.1, 100, 181)
CANDIDATES = np.linspace(0.02, 1.5, 297).round(3)  # yield coefficients, for a least cost

Pair = tuple[Floats, Floats]  # for damage, and for collapse


@dataclass(frozen=True)
class Analysis:
    """`given` holds the notebook's parameters."""

    inputs: Inputs
    given: SimpleNamespace

    @property
    def strengths(self) -> Floats:
        return np.array(self.given.yield_coefficients, dtype=float)

    def peaks(self, attenuation: Sequence[float]) -> tuple[Floats, int]:
        """Each earthquake's peak at the site (m/s²), and the years of observation."""
        events, (first, last) = observed_earthquakes(
            self.given.catalogue, self.given.catalogue_years
        )
        a, b, c, d = attenuation
        formula = motions.Attenuation(a * GAL, b, c * SI_FACTORS["km"], d)
        return formula.predict(events.magnitude, events.distance), last - first + 1

    def hazard(
        self, peaks: Floats, years: float, lowest: float, top: float, counted: bool = False
    ) -> Hazard:
        """Bins from `lowest` to `top` (m/s²), or to the strongest peak if that is higher."""
        width = self.inputs.si("bins.width")
        edges = np.arange(lowest, max(top, peaks.max()) + 0.999 * width, width)
        if counted:
            return reliability.counted_hazard(peaks, years, edges)
        return reliability.fit_exponential_hazard(peaks, years, lowest).binned(edges)

    def simulate(
        self, rng: np.random.Generator, count: int, band: ArrayLike, stretch: float = 1
    ) -> list[Record]:
        """Waves within `band` (Hz), whose envelope is stretched in time."""
        dt, duration = self.inputs.si("wave.dt"), self.inputs.si("wave.duration")
        time = np.arange(round(stretch * duration / dt)) * dt
        envelope = motions.jennings_envelope(time / stretch, **self.inputs.group("envelope"))
        shortest, longest = self.given.ground_period
        least, most = self.given.ground_damping
        periods = rng.uniform(shortest, longest, size=(count, 1))
        dampings = rng.uniform(least, most, size=(count, 1))

        def spectra(omega: Floats) -> Floats:
            return motions.filter_gain(omega, 2 * np.pi / periods, dampings)

        samples = motions.synthesize(spectra, 2 * np.pi * np.array(band), envelope, dt, count, rng)
        return [motions.Record(sample, dt) for sample in samples]

    def ductilities(self, ensemble: Sequence[Record], ratios: Floats) -> Floats:
        """As [..., motion], where `ratios` gives the leading axes."""
        period, damping, hardening = self.given.period, self.given.damping, self.given.hardening
        found = []
        for motion in ensemble:
            strength = motion.pga / ratios
            peak = dynamics.peak_displacement(motion, period, strength, damping, hardening)
            found.append(peak / (strength * (period / (2 * np.pi)) ** 2))
        return np.stack(found, axis=-1)

    def chances(self, ductilities: Floats, weights: Floats | None = None) -> Pair:
        """Equation 3, over the last axis. `weights` imitate another sample of motions."""
        counts = np.ones(ductilities.shape[-1]) if weights is None else weights
        beyond = np.array([ductilities > limit for limit in self.given.ductility_limits])
        # Written so that the share is exactly 1 where all fail, which equation 4 turns on.
        damaged, collapsed = beyond @ counts / (beyond @ counts + ~beyond @ counts)
        return np.maximum(damaged - collapsed, 0), collapsed

    def equation_6(self, chances: Pair, counts: Floats) -> Floats:
        """`chances` are [strength, bin], and `counts` are the bins' earthquakes in a lifetime."""
        damage, collapse = (reliability.repeated_probability(p, counts).sum(-1) for p in chances)
        damage_cost, collapse_cost = self.given.cost_ratios
        return 1 + damage_cost * damage + collapse_cost * collapse

    def poisson_cost(self, chances: Pair, counts: Floats) -> Floats:
        (damage, collapse), (damage_cost, collapse_cost) = chances, self.given.cost_ratios
        return 1 + (damage_cost * damage + collapse_cost * collapse) @ counts

    def steepest(self, cost: Floats, along: float = 0.5) -> float:
        """The paper's rule. `along` is where on the steepest step its coefficient is read."""
        step = np.abs(np.diff(cost) / np.diff(self.strengths)).argmax()
        return round(float(np.interp(step + along, range(cost.size), self.strengths)), 9)

    def knee(self, cost: Floats) -> float:
        return reliability.knee(self.strengths, cost) or np.nan


def bin_ratios(hazard: Hazard, strengths: Floats) -> Floats:
    """As [strength, bin]."""
    return hazard.intensity / (strengths[:, None] * GRAVITY)


def interpolated(swept: Pair, ratios: Floats) -> Pair:
    """The chances at any ratios, from those at `SWEPT_RATIOS`."""
    damage, collapse = swept
    return np.interp(ratios, SWEPT_RATIOS, damage), np.interp(ratios, SWEPT_RATIOS, collapse)

"""The oscillators that stand for a pier's trials, and what the records do to them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from seisrel_core import jra1996
from seisrel_core.assessment.pier_file.schema import Analysis
from seisrel_core.assessment.trials.capacity import TrialCapacity
from seisrel_core.checks import Floats
from seisrel_core.concrete.design_check import DesignCheck, Pier
from seisrel_core.motions.record import Record
from seisrel_core.reliability.demand_curves import DemandCurves, oscillator_demand
from seisrel_core.reliability.pier_damage import PierTrials

# A trial this soft falls as soon as it yields. One that is softer still cannot vibrate.
_HIGHEST_STABILITY = 0.9


@dataclass(frozen=True)
class Oscillators:
    """One for each stiffness among the trials; `kind` gives each trial's."""

    kind: NDArray[np.intp]
    period: Floats  # s
    flexibility: Floats  # The whole system's over the column's.
    stability: Floats  # θ, whether or not P-Δ is switched on.


@dataclass(frozen=True)
class TrialDemand:
    trials: PierTrials
    response: Floats  # Each trial's elastic pseudo-acceleration (m/s²), its record unscaled.
    spectral_accelerations: dict[float, Floats]  # The records' at 5%, by period.


def gravity_load(pier: Pier) -> float:
    """What sways with the top (N): the axial load, less half of the column's own weight."""
    return max(np.asarray(pier.section.axial_load).item() - pier.own_weight / 2, 0.0)


def oscillators(pier: Pier, check: DesignCheck, capacity: TrialCapacity) -> Oscillators:
    """The bearings and foundation keep the flexibility that `period_s` gave them."""
    stiffness, kind = np.unique(capacity.stiffness, return_inverse=True)
    column = check.fixed_base_period**2 * (check.capacity.stiffness / stiffness)
    period = np.sqrt(check.period**2 + (column - check.fixed_base_period**2))
    flexibility = period**2 / column
    arm = pier.height - pier.segments[np.bincount(capacity.hinge).argmax()].start
    stability = gravity_load(pier) * flexibility / (stiffness * arm)
    return Oscillators(kind, period, flexibility, stability)


def trial_demand(
    records: Sequence[Record],
    drawn: NDArray[np.intp],
    analysis: Analysis,
    check: DesignCheck,
    capacity: TrialCapacity,
    kinds: Oscillators,
    whole_curves: bool = False,
) -> TrialDemand:
    """Unless `whole_curves`, a demand past all of its record's trials is only known to be so."""
    # Limits are displacements, so they become ductilities by the oscillator's yield displacement.
    yielding = capacity.peak_force / capacity.stiffness
    shear_ends = capacity.shear_displacement
    is_one_kind = kinds.period.size == 1
    flexibility = kinds.flexibility[0] if is_one_kind else kinds.flexibility[kinds.kind]
    trials = PierTrials(
        curves=DemandCurves(np.empty(0)),
        drawn=drawn,
        rows=kinds.kind * len(records) + drawn,
        yield_force=capacity.peak_force,
        yield_ductility=capacity.yield_force / capacity.peak_force,
        residual_ductility=1 + check.allowable_residual / jra1996.RESIDUAL_FACTOR / yielding,
        ultimate_ductility=capacity.ultimate_displacement / yielding,
        shear_ductility=shear_ends / yielding,
        concrete_shear=capacity.concrete_shear,
        tie_shear=capacity.tie_shear,
        cyclic_shear_factor=capacity.cyclic_shear_factor,
        flexibility=flexibility,
    )
    ceilings = np.full((kinds.period.size, len(records)), np.inf if whole_curves else 1.0)
    np.maximum.at(ceilings.reshape(-1), trials.curve_rows, trials.last_limit)
    found = oscillator_demand(
        records,
        kinds.period,
        analysis.damping,
        analysis.hysteresis,
        analysis.unloading_exponent,
        np.minimum(kinds.stability, _HIGHEST_STABILITY) if analysis.p_delta else 0.0,
        ceilings,
        spectral_period=check.period,
        # Takeda's histories cost the most, and its demand changes smoothly with the strength.
        quick=analysis.hysteresis == "takeda",
    )
    return TrialDemand(
        trials=replace(trials, curves=found.curves),
        response=found.elastic_acceleration[trials.curve_rows],
        spectral_accelerations={check.period: found.spectral_acceleration},
    )

"""What each trial's pier can take at its governing section, by either capacity model."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from seisrel_core import jra1996
from seisrel_core.assessment.trials.scatter import Factors
from seisrel_core.checks import Floats
from seisrel_core.concrete.bars import Values
from seisrel_core.concrete.best_estimate import (
    MODEL_ERRORS,
    BestEstimate,
    ModelFactors,
    calibrated_capacity,
)
from seisrel_core.concrete.best_estimate.mechanics import ColumnMechanics, column_mechanics
from seisrel_core.concrete.bridging import hinge_shares
from seisrel_core.concrete.design_check import Pier, shear_capacity
from seisrel_core.concrete.section import Section
from seisrel_core.concrete.stepped import Segment, stepped_capacity
from seisrel_core.messages import Message, message_of

# The concrete law needs Ec above σck / 0.002, which the code's table misses past about 73 MPa.
_LOWEST_MODULUS_RATIO = 505
_SHORTEST_SPAN = 2.0  # depths


@dataclass(frozen=True, kw_only=True)
class TrialCapacity:
    """In N and m, for each trial. `hinge` is the segment that governs in flexure.

    The shares of the shear capacity are [segment, trial], or [trial] for a uniform column.
    `stiffness` is the nominal one times the trial's error. `ultimate_displacement` is that of
    flexure alone. The code fails in shear by force; the best estimate caps the force at
    `peak_force`, and fails at `shear_displacement`.
    """

    hinge: NDArray[np.intp]
    weakest: NDArray[np.intp]  # The segment that sets `peak_force`.
    yield_force: Floats
    ultimate_displacement: Floats
    concrete_shear: Floats
    tie_shear: Floats
    cyclic_shear_factor: float
    stiffness: Floats
    peak_force: Floats
    shear_displacement: Floats
    shear_strength: Floats  # The least of any segment, before yielding.


def code_capacity(
    pier: Pier, factors: Factors, motion_type: jra1996.MotionType, stiffness: float
) -> TrialCapacity:
    """By the formulas of JRA 1996, times their errors. `stiffness` (N/m) is the nominal one."""
    try:
        segments = sampled_segments(pier, factors)
        column = stepped_capacity(segments, pier.height, motion_type)
    except ValueError as problem:
        raise _under_scatter(problem) from None
    shares = [
        shear_capacity(
            pier.uniform(nominal),
            sampled.section.concrete_strength,
            factors["steel_area"] * sampled.section.tie_strength,
        )
        for nominal, sampled in zip(pier.segments, segments, strict=True)
    ]
    by_share = np.stack(shares, axis=1) if pier.upper else np.array(shares[0])
    concrete, ties = factors["shear_capacity"] * by_share
    ultimate = column.capacity.ultimate_displacement
    force = factors["flexural_strength"] * column.capacity.yield_force
    return TrialCapacity(
        hinge=column.governing,
        weakest=column.governing,
        yield_force=force,
        ultimate_displacement=factors["ultimate_displacement"] * ultimate,
        concrete_shear=concrete,
        tie_shear=ties,
        cyclic_shear_factor=jra1996.cyclic_shear_factor(motion_type),
        stiffness=factors["stiffness"] * stiffness,
        peak_force=force,
        shear_displacement=np.full(force.shape, np.inf),
        shear_strength=np.atleast_2d(concrete + ties).min(axis=0),
    )


def best_estimate_trials(
    pier: Pier, factors: Factors, stated: Container[str] = ()
) -> TrialCapacity:
    """Each segment is a cantilever that stands on its own foot. The one that takes the least load
    governs, and the rest of the column adds its elastic sway.

    `stated` are the keys of [scatter] that the file gives itself, which are taken as they are.
    """
    nominal = [calibrated_capacity(one) for one in _mechanics(pier, pier.segments, 1.0)]
    try:
        mechanics = _mechanics(pier, sampled_segments(pier, factors), factors["steel_area"])
    except ValueError as problem:
        raise _under_scatter(problem) from None
    each = [
        calibrated_capacity(one, errors=_errors(factors, stated, median))
        for one, median in zip(mechanics, nominal, strict=True)
    ]
    found = _by_segment(each)
    rest = np.maximum(_flexibility(pier, each) - 1 / found.stiffness, 0)
    hinge, weakest = found.yield_force.argmin(axis=0), found.peak_force.argmin(axis=0)
    in_flexure = _buckling(pier, found) + rest * found.yield_force
    in_shear = np.where(found.mode, found.ultimate_displacement + rest * found.peak_force, np.inf)
    concrete = found.initial_shear_strength * [one.concrete_share for one in mechanics]
    trial = np.arange(hinge.size)
    return TrialCapacity(
        hinge=hinge,
        weakest=weakest,
        yield_force=found.yield_force[hinge, trial],
        ultimate_displacement=in_flexure[hinge, trial],
        concrete_shear=concrete.min(axis=0),
        tie_shear=np.full(hinge.size, np.inf),
        cyclic_shear_factor=1.0,
        stiffness=factors["stiffness"] / _flexibility(pier, nominal),
        peak_force=found.peak_force[weakest, trial],
        shear_displacement=in_shear[weakest, trial],
        shear_strength=found.initial_shear_strength.min(axis=0),
    )


def _errors(factors: Factors, stated: Container[str], median: BestEstimate) -> ModelFactors:
    """The default factors are drawn with MODEL_ERRORS. A power widens them to a segment's own."""

    def widened(key: str, own: Values, drawn_with: Values) -> Floats:
        return factors[key] if key in stated else factors[key] ** (own / drawn_with)

    own = median.log_deviations
    return ModelFactors(
        strength=factors["flexural_strength"],
        stiffness=factors["stiffness"],
        ultimate_displacement=widened(
            "ultimate_displacement", own.ultimate_displacement, MODEL_ERRORS.ultimate_displacement
        ),
        shear=widened("shear_capacity", own.shear, MODEL_ERRORS.shear),
    )


def _under_scatter(problem: ValueError) -> ValueError:
    return ValueError(Message("with the variation in [scatter], {text}", text=message_of(problem)))


def _by_segment(cantilevers: Sequence[BestEstimate]) -> BestEstimate:
    """The same values in one result, as [segment, trial]."""
    names = (field.name for field in fields(BestEstimate))
    return BestEstimate(
        **{name: np.array([getattr(one, name) for one in cantilevers]) for name in names}
    )


def _span(pier: Pier, segment: Segment) -> float:
    """The height (m) of the cantilever that stands for a nominal segment.

    Shear deforms a length of column round its crack, however near the top that is. So a short
    length above the segment's foot does not shorten the displacement at which it fails.
    """
    shortest = min(_SHORTEST_SPAN * float(segment.section.depth), pier.height)
    return max(pier.height - segment.start, shortest)


def _mechanics(pier: Pier, segments: Sequence[Segment], area: Values) -> list[ColumnMechanics]:
    """Of the pier's own segments, or of sampled ones. `area` is the factor on their ties."""
    each = []
    for nominal, one in zip(pier.segments, segments, strict=True):
        span = _span(pier, nominal)
        found = column_mechanics(one.section, span, area * one.tie_area, one.tie_spacing)
        true_arm = pier.height - one.start
        each.append(replace(found, nominal_force=found.nominal_force * (span / true_arm)))
    return each


def _buckling(pier: Pier, cantilevers: BestEstimate) -> Floats:
    """The sway (m) of each segment's own arm when its bars buckle, as [segment, trial].

    A hinge that reaches into less ductile segments has the mean of their drifts and its own.
    """
    spans = np.array([[_span(pier, one)] for one in pier.segments])
    arms = np.array([[pier.height - one.start] for one in pier.segments])
    drifts = cantilevers.buckling_displacement / spans
    return arms * np.minimum(drifts, hinge_shares(pier.segments, pier.height) @ drifts)


def _flexibility(pier: Pier, cantilevers: Sequence[BestEstimate]) -> Floats:
    """In m/N. A cantilever's grows as a cube, and a segment gives the part between its ends."""
    arms = np.array([*(pier.height - one.start for one in pier.segments), 0.0])
    spans = np.array([_span(pier, one) for one in pier.segments])
    shares = (arms[:-1] ** 3 - arms[1:] ** 3) / spans**3
    return np.asarray(shares @ (1 / np.array([one.stiffness for one in cantilevers])))


def sampled_segments(pier: Pier, factors: Factors) -> list[Segment]:
    """One trial has the same factors all the way up, in old and new materials alike."""
    return [replace(one, section=sampled_section(one.section, factors)) for one in pier.segments]


def sampled_section(nominal: Section, factors: Factors) -> Section:
    """Ties share the main bars' factors. The modulus follows the strength, as in the code."""
    size, area, steel = factors["dimensions"], factors["steel_area"], factors["steel_yield"]
    strength = factors["concrete_strength"] * nominal.concrete_strength
    stiffening = jra1996.concrete_modulus(strength) / jra1996.concrete_modulus(
        nominal.concrete_strength
    )
    return replace(
        nominal,
        depth=size * nominal.depth,
        width=_times(size, nominal.width),
        wall=_times(size, nominal.wall),
        core_cover=_times(size, nominal.core_cover),
        layers=tuple(
            replace(x, cover=size * x.cover, area=area * x.area, strength=_times(steel, x.strength))
            for x in nominal.layers
        ),
        concrete_strength=strength,
        concrete_modulus=np.maximum(
            stiffening * nominal.concrete_modulus, _LOWEST_MODULUS_RATIO * strength
        ),
        steel_strength=steel * nominal.steel_strength,
        steel_modulus=factors["steel_modulus"] * nominal.steel_modulus,
        tie_ratio=area * nominal.tie_ratio,
        tie_strength=steel * nominal.tie_strength,
        axial_load=factors["axial_load"] * nominal.axial_load,
    )


def _times(factor: Floats, value: Values | None) -> Floats | None:
    return None if value is None else factor * value

"""The scatter of each trial, and what the pier can then take, at its governing section."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from seisrel_core import jra1996
from seisrel_core.assessment.schema import DISPLACEMENT_ERRORS, PierFile
from seisrel_core.checks import Floats
from seisrel_core.concrete.bars import Values
from seisrel_core.concrete.design_check import Pier, shear_capacity
from seisrel_core.concrete.section import Section
from seisrel_core.concrete.stepped import Segment, stepped_capacity
from seisrel_core.reliability.sampling import choices, normal_values, uniform_trials

Factors = dict[str, Floats]

_FEWEST_TRIALS_A_RECORD = 8  # Sobol points then reach every record.
# A normal factor with a large CoV can go negative in a rare trial.
_LOWEST_FACTOR = 0.1
# The concrete law needs Ec above σck / 0.002, which the code's table misses past about 73 MPa.
_LOWEST_MODULUS_RATIO = 505


@dataclass(frozen=True, kw_only=True)
class TrialCapacity:
    """In N and m, for each trial. `hinge` is the segment that governs in flexure.

    The shares of the shear capacity are [segment, trial], or [trial] for a uniform column.
    """

    hinge: NDArray[np.intp]
    yield_force: Floats
    ultimate_displacement: Floats
    concrete_shear: Floats
    tie_shear: Floats


def draw_trials(file: PierFile, records: int) -> tuple[NDArray[np.intp], Factors]:
    """Each trial's record, and its factor for each key of [scatter]. They do not depend on the
    column, so the cases of a file differ by no sampling noise."""
    analysis, scatter = file.analysis, dict(file.scatter)
    error = scatter.pop("ultimate_displacement") or DISPLACEMENT_ERRORS[analysis.motion_type]
    del scatter["flexural_strength"], scatter["stiffness"]
    scatter = {"ultimate_displacement": error, **scatter}
    rng = np.random.default_rng(analysis.seed)
    count = max(analysis.trials, _FEWEST_TRIALS_A_RECORD * records)
    which_record, *uniforms = uniform_trials(rng, 1 + len(scatter), count)
    factors = {
        name: np.maximum(normal_values(uniform, factor.mean, factor.cov), _LOWEST_FACTOR)
        for (name, factor), uniform in zip(scatter.items(), uniforms, strict=True)
    }
    return choices(which_record, records), factors


def code_capacity(pier: Pier, factors: Factors, motion_type: jra1996.MotionType) -> TrialCapacity:
    """By the formulas of JRA 1996, times their errors."""
    try:
        segments = sampled_segments(pier, factors)
        column = stepped_capacity(segments, pier.height, motion_type)
    except ValueError as problem:
        raise ValueError(f"with the variation in [scatter], {problem}") from None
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
    return TrialCapacity(
        hinge=column.governing,
        yield_force=column.capacity.yield_force,
        ultimate_displacement=factors["ultimate_displacement"] * ultimate,
        concrete_shear=concrete,
        tie_shear=ties,
    )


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

"""The published formulas under the best-estimate capacity, with no constant fitted here.

docs/validation.md gives each one's source, and says which are recalled.
"""

from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.concrete.bars import BarLayer, bar_rows
from seisrel_core.concrete.best_estimate import shape
from seisrel_core.concrete.best_estimate.kernel import section_states
from seisrel_core.concrete.section import Section
from seisrel_core.units import SI_FACTORS

TENSILE_RATIO = 1.5  # Assumed where the bars' tensile strength is not known.

_MPA = SI_FACTORS["MPa"]
_SPECIMEN_DEPTH = 0.4  # m; concrete's shear strength falls with size from here on.

_SPECIMEN_DEPTH_IN_BARS = 40.0  # Few tests are more than this many bar diameters deep.


@dataclass(frozen=True)
class ColumnMechanics:
    """In N and m at the height of the load, one value for each sample."""

    nominal_force: Floats
    stiffness: Floats  # The secant at first yield.
    shear_strength: Floats  # Before any yielding.
    buckling_displacement: Floats
    shear_failure_displacement: Floats
    cover_ratio: Floats  # To the outermost bars' centres, over the depth.
    spacing_ratio: Floats  # The ties' spacing over the bars' diameter.
    concrete_share: Floats  # Of the shear strength.


def column_mechanics(
    section: Section,
    height: ArrayLike,
    tie_area: ArrayLike,
    tie_spacing: ArrayLike,
    tensile_ratio: ArrayLike = TENSILE_RATIO,
) -> ColumnMechanics:
    """The arguments are those of `best_estimate_capacity`."""
    height, spacing = checks.positive("height", height), checks.positive("tie_spacing", tie_spacing)
    tie_area = checks.at_least("tie_area", tie_area, 0)
    curvature, yield_moment, moment = _flexure(section, tensile_ratio)
    depth, web, load = np.asarray(section.depth), shape.web(section), section.axial_load
    strength, diameter = np.asarray(section.concrete_strength), bar_diameter(section)
    root_strength = np.sqrt(strength * _MPA)
    cover, axial = outer_cover(section), axial_ratio(section)
    tie_strength = checks.positive("tie_strength", section.tie_strength)

    # Priestley: the bars' strain reaches 0.022 fy db into the footing. Cracked, G is 0.2 Ec.
    penetration = 0.022 * np.asarray(section.steel_strength) / _MPA * diameter
    flexibility = curvature * (height + penetration) ** 2 / 3 * height / yield_moment
    flexibility = flexibility + height / (5 / 6 * web.area * 0.2 * section.concrete_modulus)

    # Sezen & Moehle (2004), with the JSCE's size effect on the concrete's share.
    cracking, arm = 0.5 * root_strength, 0.8 * depth
    stress = cracking * np.sqrt(np.maximum(1 + load / (cracking * section.gross_area), 0))
    size = np.minimum(_SPECIMEN_DEPTH / (depth - cover), 1) ** 0.25
    concrete = size * stress / np.clip(height / arm, 2, 4) * 0.8 * web.area
    shear = concrete + tie_area * tie_strength * arm / spacing

    # Berry & Eberhard (2005). Ties more than six diameters apart do not hold a bar.
    core_width = section.breadth - 2 * cover + diameter
    volumetric = section.tie_ratio if web.is_round else 2 * tie_area / (spacing * core_width)
    unheld = shape.unheld_length(section, spacing)
    restraint = (150 if web.is_round else 40) * (unheld <= 6 * diameter)
    confinement = 1 + restraint * volumetric * tie_strength / strength * diameter / depth
    slenderness = np.minimum(height / depth, 10)  # A taller pier is given no more drift.
    buckling = 0.0325 * confinement * np.clip(1 - axial, 0, 1) * (1 + slenderness / 10)
    # A pier's bars are thinner for its size, which shortens Priestley's hinge, 0.08 h + Lsp.
    as_tested = penetration * np.maximum(depth / diameter / _SPECIMEN_DEPTH_IN_BARS, 1)
    buckling = buckling * (0.08 * height + penetration) / (0.08 * height + as_tested)

    # Elwood & Moehle (2005).
    shear_stress = moment / height / (web.area * (1 - cover / depth))
    drift = 0.03 + 4 * tie_area / (spacing * web.width)
    drift = np.maximum(drift - (shear_stress / root_strength + np.maximum(axial, 0)) / 40, 0.01)

    values = moment / height, 1 / flexibility, shear, buckling * height, drift * height
    ratios = cover / depth, unheld / diameter, concrete / np.where(shear > 0, shear, np.inf)
    return ColumnMechanics(*np.broadcast_arrays(*values, *ratios))


def axial_ratio(section: Section) -> Floats:
    return section.axial_load / (section.gross_area * section.concrete_strength)


def bar_diameter(section: Section) -> Floats:
    """That (m) of a bar of the mean area."""
    return np.sqrt(4 / np.pi * section.steel_area / sum(one.along.size for one in section.layers))


def outer_cover(section: Section) -> Floats:
    return np.asarray(reduce(np.minimum, (np.asarray(layer.cover) for layer in section.layers)))


def _yield_strength(section: Section, layer: BarLayer) -> Floats:
    own = section.steel_strength if layer.strength is None else layer.strength
    return checks.positive("steel_strength", own)


def _flexure(section: Section, tensile_ratio: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """The curvature and moment at first yield, and the nominal moment."""
    properties = [
        section.gross_area,
        checks.positive("concrete_strength", section.concrete_strength),
        checks.positive("concrete_modulus", section.concrete_modulus),
        checks.positive("steel_modulus", section.steel_modulus),
        checks.at_least("tensile_ratio", tensile_ratio, 1),
        checks.finite("axial_load", section.axial_load),
    ]
    layers = []
    for layer in section.layers:
        strength = _yield_strength(section, layer)
        layers += [section.reach(layer) / section.depth, np.asarray(layer.area, float), strength]
    columns = np.broadcast_arrays(*properties, *layers)
    flat, split = [column.ravel() for column in columns], len(properties)
    rows = bar_rows(section.layers)[0]
    states = section_states(
        np.stack(flat[:split], 1), np.stack(flat[split:], 1), rows, shape.strips(section)
    )
    if (failed := np.flatnonzero((states <= 0).any(axis=0))).size:
        load, count = flat[split - 1][failed[0]], states.shape[1]
        place = f" (sample {failed[0]}; {failed.size} of {count} fail)" if count > 1 else ""
        raise ValueError(f"the section cannot carry an axial load of {load / 1e3:.6g} kN{place}")
    gradient, yielding, nominal = states.reshape(3, *columns[0].shape)
    return gradient / section.depth, yielding * section.depth, nominal * section.depth

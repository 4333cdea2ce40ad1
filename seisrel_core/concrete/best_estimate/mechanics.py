"""The published formulas under the best-estimate capacity. Its fitted constants are elsewhere.

None of the papers themselves was consulted. This is how far each formula is confirmed:

- The nominal moment is Priestley's, with its strains recalled. The laws of the materials in
  `kernel` are assumed.
- The sway at yield, the strain penetration and the hinge length are Priestley's, confirmed in
  Montejo and Kowalsky's program (github.com/LuisMontejo/CUMBIA). The shear modulus is recalled.
- The drift at bar buckling is Berry and Eberhard's (2005), recalled. Its limit on slenderness, the
  ties' gradual loss of hold, and the use of the hinge length for size are ours.
- The shear strength is Sezen and Moehle's (2004). The concrete's share and the fall with ductility
  are confirmed in programs that cite it, and the ties' share is recalled. The size effect has the
  JSCE's exponent, and starts at a depth of our choice.
- The web's crushing is ACI 318's limit on a section, confirmed in programs that apply it.
- The drift at shear failure is Elwood and Moehle's, confirmed in OpenSees' `ShearCurve`.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.concrete.bars import bar_rows
from seisrel_core.concrete.best_estimate.kernel import section_states
from seisrel_core.concrete.flexure import at_samples
from seisrel_core.concrete.section import Section
from seisrel_core.messages import Message
from seisrel_core.units import SI_FACTORS

TENSILE_RATIO = 1.5  # Assumed where the bars' tensile strength is not known.

_MPA = SI_FACTORS["MPa"]
_SPECIMEN_DEPTH = 0.4  # m; concrete's shear strength falls with size from here on.

_SPECIMEN_DEPTH_IN_BARS = 40.0  # Few tests are more than this many bar diameters deep.
# Strips are thinnest at the faces, where a wall's shallow compression zone lies.
_EDGES = (1 - np.cos(np.linspace(0, np.pi, 49))) / 2


class Web(NamedTuple):
    """The concrete that carries shear (m and m²), and whether hoops alone confine the core."""

    width: Floats
    area: Floats
    is_round: bool


@dataclass(frozen=True)
class ColumnMechanics:
    """In N and m at the height of the load, one value for each sample."""

    nominal_force: Floats
    stiffness: Floats  # The secant at first yield.
    shear_strength: Floats  # Before any yielding.
    crushing_shear: Floats  # The web crushes at this, however many ties it has.
    buckling_displacement: Floats
    shear_failure_displacement: Floats
    cover_ratio: Floats  # To the outermost bars' centres, over the depth.
    tie_ratio: Floats  # Av / (b s)
    concrete_share: Floats  # Of the shear strength.
    depth: Floats
    unlikeness: Floats  # 0 for a column like a pier, rising to 1 for one that plainly is not.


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
    tie_strength = checks.positive("tie_strength", section.tie_strength)
    curvature, yield_moment, nominal_moment = _flexure(section, tensile_ratio)
    depth, cover, diameter = np.asarray(section.depth), outer_cover(section), bar_diameter(section)

    # Priestley: the bars' strain reaches 0.022 fy db into the footing. Cracked, G is 0.2 Ec.
    penetration = 0.022 * np.asarray(section.steel_strength) / _MPA * diameter
    bending = curvature * (height + penetration) ** 2 / 3 * height / yield_moment
    shearing = height / (5 / 6 * web(section).area * 0.2 * section.concrete_modulus)

    force = nominal_moment / height
    concrete, ties = _shear_shares(section, height, tie_area * tie_strength / spacing)
    shear = concrete + ties
    buckling = _buckling_drift(section, height, tie_area, spacing, penetration)
    shear_failure = _shear_failure_drift(section, force, tie_area / spacing)
    values = {
        "nominal_force": force,
        "stiffness": 1 / (bending + shearing),
        "shear_strength": shear,
        # ACI 318's limit, 0.83 √f'c b d, with d = 0.8 D.
        "crushing_shear": 0.83
        * np.sqrt(section.concrete_strength * _MPA)
        * 0.8
        * web(section).area,
        "buckling_displacement": buckling * height,
        "shear_failure_displacement": shear_failure * height,
        "cover_ratio": cover / depth,
        "tie_ratio": tie_area / (spacing * web(section).width),
        "concrete_share": concrete / np.where(shear > 0, shear, np.inf),
        "depth": depth,
        "unlikeness": unlikeness(section, height),
    }
    return ColumnMechanics(**broadcast_together(values))


def broadcast_together(values: dict[str, Any]) -> dict[str, Any]:
    """The same names, with arrays that all have the samples' shape."""
    return dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))


def _shear_shares(section: Section, height: Floats, tie_force: Floats) -> tuple[Floats, Floats]:
    """The concrete's and the ties' (N), from the ties' yield force in each metre of height.

    Sezen & Moehle (2004), with the JSCE's size effect on the concrete's share.
    """
    depth = np.asarray(section.depth)
    cracking, arm = 0.5 * np.sqrt(section.concrete_strength * _MPA), 0.8 * depth
    compression = section.axial_load / (cracking * section.gross_area)
    stress = cracking * np.sqrt(np.maximum(1 + compression, 0))
    size = np.minimum(_SPECIMEN_DEPTH / (depth - outer_cover(section)), 1) ** 0.25
    concrete = size * stress / np.clip(height / arm, 2, 4) * 0.8 * web(section).area
    return concrete, tie_force * arm


def _buckling_drift(
    section: Section, height: Floats, tie_area: Floats, spacing: Floats, penetration: Floats
) -> Floats:
    """Berry & Eberhard (2005). Their ties stop holding a bar at six diameters apart; here they
    do so gradually, from five to seven."""
    depth, diameter = np.asarray(section.depth), bar_diameter(section)
    if web(section).is_round:
        restraint, volumetric = 150, section.tie_ratio
    else:
        core_width = section.breadth - 2 * outer_cover(section) + diameter
        restraint, volumetric = 40, 2 * tie_area / (spacing * core_width)
    held = np.interp(unheld_length(section, spacing) / diameter, [5, 7], [1, 0])
    effective_ratio = volumetric * section.tie_strength / section.concrete_strength
    confinement = 1 + held * restraint * effective_ratio * diameter / depth
    slenderness = np.minimum(height / depth, 4)  # More slender tests reached no more drift.
    drift = 0.0325 * confinement * np.clip(1 - axial_ratio(section), 0, 1) * (1 + slenderness / 10)
    # A pier's bars are thinner for its size, which shortens Priestley's hinge, 0.08 h + Lsp.
    as_tested = penetration * np.maximum(depth / diameter / _SPECIMEN_DEPTH_IN_BARS, 1)
    return drift * (0.08 * height + penetration) / (0.08 * height + as_tested)


def _shear_failure_drift(section: Section, force: Floats, tie_area_per_metre: Floats) -> Floats:
    """Elwood & Moehle (2005)."""
    concrete = web(section)
    stress = force / (concrete.area * (1 - outer_cover(section) / section.depth))
    stress_ratio = stress / np.sqrt(section.concrete_strength * _MPA)
    drift = 0.03 + 4 * tie_area_per_metre / concrete.width
    return np.maximum(drift - (stress_ratio + np.maximum(axial_ratio(section), 0)) / 40, 0.01)


def web(section: Section) -> Web:
    """Of a hollow section, only the two walls along the loading count."""
    if section.wall is None:
        return Web(section.breadth, section.gross_area, section.shape == "circle")
    walls = 2 * np.asarray(section.wall)
    return Web(walls, np.minimum(walls * section.depth, section.gross_area), False)


def unheld_length(section: Section, tie_spacing: Floats) -> Floats:
    """Of a main bar (m). A core that reaches the face is in a plate, which holds all of it."""
    if section.core_cover is None:
        return tie_spacing
    return np.where(np.asarray(section.core_cover) == 0, 0.0, tie_spacing)


def unlikeness(section: Section, height: ArrayLike) -> Floats:
    """Like a pier is an axial ratio up to 0.2, concrete up to 50 MPa and a span of 2.5 depths or
    more. Past any of these it rises to 1, gradually so that no result jumps."""
    loaded = np.interp(axial_ratio(section), [0.2, 0.3], [0, 1])
    strong = np.interp(section.concrete_strength / _MPA, [50, 70], [0, 1])
    squat = np.interp(np.divide(height, section.depth), [2, 2.5], [1, 0])
    return np.maximum(np.maximum(loaded, strong), squat)


def axial_ratio(section: Section) -> Floats:
    return section.axial_load / (section.gross_area * section.concrete_strength)


def bar_diameter(section: Section) -> Floats:
    """That (m) of a bar of the mean area. A plate's fibres are not bars."""
    bars = [layer for layer in section.layers if not layer.plate] or section.layers
    area = sum(np.asarray(layer.area) for layer in bars)
    return np.sqrt(4 / np.pi * area / sum(layer.along.size for layer in bars))


def outer_cover(section: Section) -> Floats:
    return np.asarray(reduce(np.minimum, (np.asarray(layer.cover) for layer in section.layers)))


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
        strength = section.strength_of(layer)
        layers += [section.reach(layer) / section.depth, np.asarray(layer.area, float), strength]
    columns = np.broadcast_arrays(*properties, *layers)
    flat, split = [column.ravel() for column in columns], len(properties)
    rows = bar_rows(section.layers).table
    states = section_states(
        np.stack(flat[:split], 1), np.stack(flat[split:], 1), rows, strips(section)
    )
    if (failed := np.flatnonzero((states <= 0).any(axis=0))).size:
        load = np.broadcast_to(section.axial_load, columns[0].shape).flat[failed[0]]
        cause = Message("the section cannot carry an axial load of {load:.6g} kN", load=load / 1e3)
        raise ValueError(at_samples(cause, failed, columns[0].size))
    gradient, yielding, nominal = states.reshape(3, *columns[0].shape)
    return gradient / section.depth, yielding * section.depth, nominal * section.depth


def strips(section: Section) -> Floats:
    """[(depth / D, share of the area), strip], from the compression face down.

    All the samples share them, so an oval or hollow section has its samples' mean proportions.
    """
    width, radius = (float(np.mean(x / section.depth)) for x in (section.breadth, section.radius))
    above = _area_above(_EDGES, width, 1.0, radius)
    if section.wall is not None:
        wall = float(np.mean(np.asarray(section.wall) / section.depth))
        above -= _area_above(_EDGES - wall, width - 2 * wall, 1 - 2 * wall, max(radius - wall, 0))
    return np.array([(_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(above) / above[-1]])


def _area_above(levels: Floats, width: float, depth: float, radius: float) -> Floats:
    """Between each level and the top of a rectangle with rounded corners."""

    def corners(level: Floats) -> Floats:
        """What two corners take from the rectangle, from its end to this level."""
        level = np.clip(level, 0, radius)
        chord = np.sqrt(level * (2 * radius - level))
        segment = radius**2 * np.arctan2(chord, radius - level) - (radius - level) * chord
        return 2 * radius * level - segment

    levels = np.clip(levels, 0, depth)
    return width * levels - corners(levels) - corners(np.array(depth)) + corners(depth - levels)

"""A fixed-base steel portal frame of thin-walled boxes, loaded across the bridge's axis.

Members bend and stretch; shear strain, stiffeners and the depth of the joints are ignored.
"""

from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.structures.frame import Frame, Member
from seisrel_core.structures.frame_modes import natural_modes
from seisrel_core.structures.frame_statics import LoadCase, solve_static
from seisrel_core.units import GRAVITY

LOADS = ("D", "L", "T", "E", "W")  # dead, live, temperature, earthquake, wind
SECTIONS = ("column base", "column top", "beam end", "midspan")
_COLUMN_PIECES, _DECK_PIECES = 4, 8  # for the lumped masses; the stresses are exact with any
_DESIGN_VALUES = (
    "dead_load",
    "live_load",
    "temperature",
    "seismic_coefficient",
    "deck_wind_load",
    "wind_pressure",
)


@dataclass(frozen=True, kw_only=True)
class PortalPier:
    """Centre-line dimensions (m), the steel, and the design value of each load.

    The deck's dead, live and lateral loads act at the beam's axis, spread evenly over
    `deck_width`, or over the whole beam if that is shorter.
    """

    height: float
    span: float
    breadth: float  # of every box, along the bridge
    beam_depth: float
    column_width: float
    deck_width: float
    modulus: float  # Pa
    density: float  # kg/m³
    thermal_expansion: float  # 1/°C
    dead_load: float  # N, from the deck; the frame's own weight is added
    live_load: float  # N
    temperature: float  # °C of uniform rise
    seismic_coefficient: float  # times the dead load and the frame's weight
    deck_wind_load: float  # N
    wind_pressure: float  # Pa, on one column's face and shared by both

    def __post_init__(self) -> None:
        for field in fields(self):
            checks.single(field.name, checks.positive(field.name, getattr(self, field.name)))


@dataclass(frozen=True)
class Plates:
    """Wall thicknesses (m).

    `base` replaces `column` in the columns' lower half, and `midspan` replaces `beam` in the
    beam's middle half.
    """

    column: float
    beam: float
    base: float | None = None
    midspan: float | None = None

    def __post_init__(self) -> None:
        given = [plate for plate in (self.base, self.midspan) if plate is not None]
        checks.positive("plate thickness", [self.column, self.beam, *given])


@dataclass(frozen=True)
class SwayPeriods:
    energy_method: float  # s
    eigenvalue: float  # s


def box_section(breadth: float, depth: float, thickness: float) -> tuple[float, float]:
    """Area (m²) and second moment (m⁴) of a thin-walled box, from its mid-wall dimensions."""
    return 2 * thickness * (breadth + depth), thickness * depth**2 * (breadth / 2 + depth / 6)


def stress_parts(pier: PortalPier, plates: Plates) -> Floats:
    """Tensile stress (Pa) under each design load, as [part, load, section, face].

    The two parts add up to the stress. If all the plates are thickened in proportion, the first
    (applied forces) falls in that proportion and the second (own weight, temperature) stays.
    Sections are on the left half, and faces are outer then inner; lateral loads act to the right.
    """
    unit_pier = replace(pier, **dict.fromkeys(_DESIGN_VALUES, 1.0))
    down, across, windward, own_weight, own_inertia, thermal = _unit_stresses(unit_pier, plates)
    zero = np.zeros_like(down)
    return np.array(
        [
            (pier.dead_load * down, own_weight),
            (pier.live_load * down, zero),
            (zero, pier.temperature * thermal),
            pier.seismic_coefficient * np.array([pier.dead_load * across, own_inertia]),
            (pier.deck_wind_load * across + pier.wind_pressure * windward, zero),
        ]
    ).swapaxes(0, 1)


def sway_periods(pier: PortalPier, plates: Plates) -> SwayPeriods:
    """The sway period by Rayleigh's method, and from the mode with the most lateral mass.

    Rayleigh's shape is the deflection under one horizontal force at midspan (Kawatani et al.,
    section 4.2.4).
    """
    frame, on_deck = _model(pier, plates)
    per_metre = pier.density * np.array([member.area for member in frame.members])
    per_metre += on_deck * pier.dead_load / GRAVITY / frame.lengths[on_deck].sum()
    masses = np.bincount(frame.ends.ravel(), np.repeat(per_metre * frame.lengths / 2, 2))
    midspan = len(masses) // 2
    shape = solve_static(frame, [LoadCase(nodal={midspan: (1, 0, 0)})]).displacements[0, :, :2]
    energy = 2 * np.pi * np.sqrt(masses @ (shape**2).sum(axis=1) / shape[midspan, 0])
    modes = natural_modes(frame, dict(enumerate(masses)))
    sway = np.abs(modes.participation((1, 0))).argmax()
    return SwayPeriods(float(energy), float(modes.periods[sway]))


@lru_cache(maxsize=1024)
def _unit_stresses(pier: PortalPier, plates: Plates) -> Floats:
    """[case, section, face] under unit loads, so that piers differing only in load share it."""
    frame, on_deck = _model(pier, plates)
    members = range(len(frame.members))
    columns = [*members[:_COLUMN_PIECES], *members[-_COLUMN_PIECES:]]
    deck = np.flatnonzero(on_deck).tolist()
    share = 1 / frame.lengths[on_deck].sum()
    weights = [pier.density * GRAVITY * member.area for member in frame.members]
    column_wind = pier.breadth / 2
    cases = [
        LoadCase(distributed=dict.fromkeys(deck, (0, -share))),
        LoadCase(distributed=dict.fromkeys(deck, (share, 0))),
        LoadCase(distributed=dict.fromkeys(columns, (column_wind, 0))),
        LoadCase(distributed={member: (0, -weights[member]) for member in members}),
        LoadCase(distributed={member: (weights[member], 0) for member in members}),
        LoadCase(thermal_strain=dict.fromkeys(members, pier.thermal_expansion)),
    ]
    response = solve_static(frame, cases)
    stresses = np.empty((len(cases), len(SECTIONS), 2))
    places = ((0, 0), (_COLUMN_PIECES - 1, 1), (_COLUMN_PIECES, 0), (len(members) // 2, 0))
    for section, (number, position) in enumerate(places):
        member, forces = frame.members[number], response.member_forces(position)
        depth = pier.column_width if number in columns else pier.beam_depth
        bending = forces.moment[:, number] * depth / (2 * member.inertia)
        stresses[:, section] = forces.axial[:, [number]] / member.area + np.outer(bending, (-1, 1))
    return stresses


def _model(pier: PortalPier, plates: Plates) -> tuple[Frame, np.ndarray]:
    """The frame, numbered from the left base to the right, and which members carry the deck."""
    half = pier.span / 2
    # A sliver of beam beside the deck would only spoil the conditioning.
    edge = pier.deck_width / 2 if pier.deck_width < 0.999 * pier.span else half
    along = np.unique([-half, *np.linspace(-edge, edge, _DECK_PIECES + 1), half])
    if plates.midspan and np.abs(along - half / 2).min() > 1e-4 * half:
        along = np.union1d(along, [-half / 2, half / 2])
    up = np.linspace(0, pier.height, _COLUMN_PIECES + 1)[:-1]
    nodes = [(-half, y) for y in up] + [(x, pier.height) for x in along]
    nodes += [(half, y) for y in up[::-1]]
    centres = np.abs(along[1:] + along[:-1]) / 2
    upright = np.repeat([plates.base or plates.column, plates.column], _COLUMN_PIECES // 2)
    level = np.where(centres < half / 2, plates.midspan or plates.beam, plates.beam)
    column = [box_section(pier.breadth, pier.column_width, plate) for plate in upright]
    beam = [box_section(pier.breadth, pier.beam_depth, plate) for plate in level]
    sections = column + beam + column[::-1]
    members = [Member(n, n + 1, pier.modulus, *section) for n, section in enumerate(sections)]
    on_deck = np.pad(centres < edge, _COLUMN_PIECES)
    return Frame(nodes, members, {0: "xyr", len(nodes) - 1: "xyr"}), on_deck

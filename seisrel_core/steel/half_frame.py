"""The portal frame by the force method, quick enough to solve again at each step of a sizing.

The frame is cut at midspan, where the redundants are the thrust, the moment and the shear. Each of
SECTIONS gives its plate to one stretch of the left half: a half of the column, or a quarter of the
beam. Area and second moment are both proportional to the plate, so every integral is taken once.
"""

from typing import NamedTuple

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.jit import kernel
from seisrel_core.steel.portal import LOADS, SECTIONS, PortalPier, box_section
from seisrel_core.units import GRAVITY

_STRETCHES = len(SECTIONS)
_PARTS = 1 + _STRETCHES  # of a load: what is applied, then the steel of each stretch
_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2  # exact for the cubics here
_DEAD, _LIVE, _HEAT, _QUAKE, _WIND = range(len(LOADS))


class HalfFrame(NamedTuple):
    """For plates of 1 m. Movements are at the cut, and are multiplied by the modulus."""

    flexibility: Floats  # [stretch, redundant, redundant]
    movement: Floats  # [load, part, stretch, redundant]
    expansion: Floats  # [load], along the beam
    redundant_stress: Floats  # [redundant, section, face]
    released_stress: Floats  # [load, part, section, face]


def half_frame(pier: PortalPier) -> HalfFrame:
    """Places are distances along the members, from the base up and then to midspan."""
    height, end = pier.height, pier.height + pier.span / 2
    steps = np.array([0, height / 2, height, (height + end) / 2, end])
    deck = max(end - pier.deck_width / 2, height)
    edges = np.union1d(steps, deck)
    gauss = (edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS).ravel()
    places = np.concatenate([gauss, [0, height, height, end]])
    stretch = np.concatenate([np.searchsorted(steps, gauss) - 1, np.arange(_STRETCHES)])
    depths = np.repeat([pier.column_width, pier.beam_depth], 2)
    area, inertia = np.array([box_section(pier.breadth, depth, 1.0) for depth in depths]).T

    def position(place: Floats) -> Floats:
        return np.array([np.maximum(place - height, 0), np.minimum(place, height)])

    def forces(right: Floats | float, up: Floats | float, at: Floats) -> Floats:
        """Tension, and the moment that stretches the inner face, from a force further along."""
        x, y = position(at) - position(places)
        return np.array([np.where(stretch < 2, up, right), x * up - y * right])

    def spread(start: float, stop: float, right: float, up: float) -> Floats:
        first = np.clip(places, start, stop)
        return forces(right * (stop - first), up * (stop - first), (first + stop) / 2)

    cut, one = np.full(places.size, end), np.ones(places.size)
    redundants = np.array([forces(1, 0, cut), [0 * one, one], forces(0, 1, cut)])
    deck_width = 2 * (end - deck)
    down = spread(deck, end, right=0, up=-1) / deck_width
    across = spread(deck, end, right=1, up=0) / deck_width
    released = np.zeros((len(LOADS), _PARTS, 2, places.size))
    released[_DEAD, 0], released[_LIVE, 0] = pier.dead_load * down, pier.live_load * down
    released[_QUAKE, 0] = pier.seismic_coefficient * pier.dead_load * across
    released[_WIND, 0] = pier.deck_wind_load * across
    released[_WIND, 0] += spread(0, height, pier.wind_pressure * pier.breadth / 2, 0)
    for n, weight in enumerate(pier.density * GRAVITY * area):
        released[_DEAD, 1 + n] = spread(steps[n], steps[n + 1], 0, -weight)
        released[_QUAKE, 1 + n] = spread(
            steps[n], steps[n + 1], pier.seismic_coefficient * weight, 0
        )

    lengths = np.pad(np.repeat(np.diff(edges) / 2, 2), (0, _STRETCHES))
    strains = redundants * lengths / np.array([area, inertia])[:, stretch]
    virtual = np.einsum("rfp,ps->srfp", strains, np.eye(_STRETCHES)[stretch])
    movement = np.einsum("srfp,lkfp->lksr", virtual, released)
    # Symmetry: gravity and heat leave no shear at the cut, and sway leaves nothing else.
    movement[:_QUAKE, ..., 2] = movement[_QUAKE:, ..., :2] = 0
    expansion = np.zeros(len(LOADS))
    expansion[_HEAT] = pier.modulus * pier.thermal_expansion * pier.temperature * pier.span / 2

    def stress(state: Floats) -> Floats:
        axial, moment = state[..., 0, -_STRETCHES:], state[..., 1, -_STRETCHES:]
        return (axial / area)[..., None] + (moment * depths / (2 * inertia))[..., None] * [-1, 1]

    flexibility = np.einsum("srfp,qfp->srq", virtual, redundants)
    return HalfFrame(flexibility, movement, expansion, stress(redundants), stress(released))


@kernel(error_model="numpy")
def solve_frame(frames: HalfFrame, n: int, plates: Floats, stresses: Floats) -> None:
    """Fill `stresses`, as [load, section, face], for frame `n` of a stack; tension is positive."""
    flexibility, movement, expansion, redundant_stress, released_stress = frames
    thin = (1 / plates[0], 1 / plates[1], 1 / plates[2], 1 / plates[3])
    f00 = f01 = f11 = f22 = 0.0
    for s in range(_STRETCHES):
        f00 += flexibility[n, s, 0, 0] * thin[s]
        f01 += flexibility[n, s, 0, 1] * thin[s]
        f11 += flexibility[n, s, 1, 1] * thin[s]
        f22 += flexibility[n, s, 2, 2] * thin[s]
    inverse = 1 / (f00 * f11 - f01 * f01)
    amounts = (1.0, plates[0], plates[1], plates[2], plates[3])
    for load in range(_WIND + 1):
        parts = _PARTS if load in (_DEAD, _QUAKE) else 1
        along, turn, rise = expansion[n, load], 0.0, 0.0
        for part in range(parts):
            for s in range(_STRETCHES):
                along += movement[n, load, part, s, 0] * amounts[part] * thin[s]
                turn += movement[n, load, part, s, 1] * amounts[part] * thin[s]
                rise += movement[n, load, part, s, 2] * amounts[part] * thin[s]
        thrust, moment = (f01 * turn - f11 * along) * inverse, (f01 * along - f00 * turn) * inverse
        shear = -rise / f22
        for s in range(_STRETCHES):
            for face in range(2):
                total = thrust * redundant_stress[n, 0, s, face]
                total += moment * redundant_stress[n, 1, s, face]
                total += shear * redundant_stress[n, 2, s, face]
                for part in range(parts):
                    total += released_stress[n, load, part, s, face] * amounts[part]
                stresses[load, s, face] = total * thin[s]

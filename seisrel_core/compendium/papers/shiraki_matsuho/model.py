"""The Kamome Bridge from its stored inputs, and where the paper's 27 sections lie on it."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.structures.cable_stayed import CableStayedBridge, Stay
from seisrel_core.structures.frame import Frame
from seisrel_core.structures.frame_modes import Modes

# Sections 1-19 are the girder's inner nodes. Sections 20-27 are the lower ends of these members.
TOWER_MEMBERS = (24, 23, 22, 21, 29, 28, 27, 26)
# The same, with each tower's base at its clamped foot in place of the deck.
FOOT_MEMBERS = (24, 23, 22, 20, 29, 28, 27, 25)
# Places in an array of the 27 sections.
GIRDER, TOWERS, MIDSPAN, TOWER_BASE = slice(0, 19), slice(19, 27), 9, 22


def fitted_values(inputs: Inputs) -> Floats:
    """Five tower lengths (m), the girder's and tower's weights (N/m), two anchor weights (N)."""
    return np.concatenate(list(inputs.group("identified").values()))


def kamome_bridge(inputs: Inputs, values: Floats, **changes: Any) -> CableStayedBridge:
    """The bridge as the text describes it, with nine `values` as in `fitted_values`."""
    lengths, masses = values[:5], values[5:] / inputs.si("loading.gravity")
    cables = inputs["cables.levels"], inputs["cables.reaches"], inputs.si("cables.areas")
    return CableStayedBridge(
        **inputs.group("bridge") | changes,
        levels=np.cumsum([0, *lengths]) - lengths[0],
        stays=list(map(Stay, *cables, masses[2:])),
        girder_mass=masses[0],
        tower_mass=masses[1],
    )


def stiffer_tower(inputs: Inputs) -> Floats:
    """Tower inertias with the larger one carried up past section 22, as Table 2.1 has it."""
    return inputs.si("bridge.tower_inertias")[[0, 1, 1, 3, 4]]


def varied_bridge(inputs: Inputs, variant: SimpleNamespace) -> CableStayedBridge:
    """The bridge of one draw of `[variations]`."""
    factors = [variant.tower_height, variant.girder_weight, variant.tower_weight]
    values = fitted_values(inputs) * np.repeat([*factors, variant.cable_weight], [5, 1, 1, 2])
    bridge = kamome_bridge(inputs, values)
    if variant.section_22 == "larger":
        bridge = replace(bridge, tower_inertias=stiffer_tower(inputs))
    upper, lower = bridge.stays
    return replace(bridge, stays=[upper, replace(lower, reach=variant.lower_reach)])


def with_swapped_areas(bridge: CableStayedBridge) -> CableStayedBridge:
    upper, lower = bridge.stays
    return replace(bridge, stays=[replace(upper, area=lower.area), replace(lower, area=upper.area)])


def with_grounded_cables(frame: Frame) -> Frame:
    """Each cable becomes two, each with one end on the bridge and the other held still.

    This is unphysical, which is why the frame solver does not offer it.
    """
    nodes, supports = list(frame.points), dict(frame.supports)
    members = [member for member in frame.members if member.inertia]
    for cable in (member for member in frame.members if not member.inertia):
        for live, held in ((cable.start, cable.end), (cable.end, cable.start)):
            supports[len(nodes)] = "xy"
            members.append(replace(cable, start=live, end=len(nodes)))
            nodes.append(nodes[held])
    return Frame(nodes, members, supports, frame.ties)


def girder_moments(modes: Modes) -> Floats:
    """Moments [mode, section 1-19]. Over a tower, the girder is cut on its main-span side."""
    start, end = modes.member_forces(0).moment, modes.member_forces(1).moment
    return np.hstack([start[:, 1:11], end[:, 10:19]])


def tower_forces(modes: Modes, kind: str = "moment") -> Floats:
    """A force [mode, member end] at the nine loaded member ends of a tower, down to its foot."""
    members = [*TOWER_MEMBERS[:4], FOOT_MEMBERS[3]]
    ends = [getattr(modes.member_forces(end), kind)[:, members] for end in (1, 0)]
    return np.stack(ends, axis=-1).reshape(len(modes.frequencies), -1)[:, 1:]


def section_points(frame: Frame) -> Floats:
    """x and height (m) of the 27 sections."""
    return frame.points[[*range(1, 20), *frame.ends[TOWER_MEMBERS, 0]]]


def first_tower_mode(modes: Modes) -> int:
    """The index of the first mode with most of its kinetic energy in the towers."""
    return int(np.argmax((modes.shapes**2 * modes.masses)[..., 0].sum(axis=1) > 0.5))

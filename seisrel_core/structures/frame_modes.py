"""Natural modes of a plane frame with lumped masses."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.structures.frame import Frame, MemberForces


@dataclass(frozen=True, eq=False)
class Modes:
    """Circular `frequencies` (rad/s, rising) and `shapes` [mode, node, direction].

    Shapes have unit modal mass, so they are in 1/√kg; their signs are arbitrary.
    """

    frame: Frame = field(repr=False)
    masses: Floats = field(repr=False)
    frequencies: Floats
    shapes: Floats = field(repr=False)

    @property
    def periods(self) -> Floats:
        return 2 * np.pi / self.frequencies

    def participation(self, ground_motion: ArrayLike) -> Floats:
        """Participation factors φᵀMr (√kg) when the ground moves by (x, y), such as (1, 0)."""
        motion = checks.finite("ground_motion", ground_motion)
        if motion.shape != (2,):
            raise ValueError(f"ground_motion must be (x, y), got shape {motion.shape}")
        return (self.shapes * self.masses)[..., :2].sum(axis=1) @ motion

    def member_forces(self, position: ArrayLike) -> MemberForces:
        """Forces [mode, member] of each shape, from 0 at a member's start to 1 at its end."""
        return self.frame.section_forces(self.frame.basic_forces(self.shapes), position)


def natural_modes(frame: Frame, masses: Mapping[int, ArrayLike]) -> Modes:
    """Find all the natural modes of a frame with lumped masses.

    There is one mode for each free direction that has mass. Directions without mass are
    condensed out, which is exact.

    Parameters
    ----------
    frame : Frame
        The structure. Its members have no mass of their own.
    masses : mapping of int to float or (float, float, float)
        By node, one mass (kg) for both x and y, or (mx, my, rotary inertia) in kg and kg·m².

    Returns
    -------
    Modes
        Rising circular ``frequencies`` (rad/s) and their ``periods`` (s), of shape (modes,), and
        ``shapes`` (1/√kg) of shape (modes, nodes, 3), with unit modal mass.
    """
    nodal = _nodal_masses(frame, masses)
    lumped = nodal.ravel() @ frame.expansion
    moving = np.flatnonzero(lumped)
    if not moving.size:
        cause = "every mass is on a held direction" if nodal.any() else "no node has a mass"
        raise ValueError(f"the frame has no modes: {cause}")

    # Condensing by flexibility keeps the lowest modes the most accurate ones.
    root_mass = np.sqrt(lumped[moving])
    placement = frame.expansion[:, moving].T
    unit_forces = placement / placement.sum(axis=1, keepdims=True)
    deflections = frame.displacements(unit_forces.reshape(moving.size, -1, 3))
    deflections = deflections.reshape(moving.size, -1) * root_mass[:, None]
    inverse_squares, vectors = np.linalg.eigh(deflections @ unit_forces.T * root_mass)
    if inverse_squares[0] < 1e-14 * inverse_squares[-1]:
        node = unit_forces[np.abs(vectors[:, 0]).argmax()].argmax() // 3
        raise ValueError(
            f"the mass at node {node} is too small or too stiffly held to resolve (its frequency "
            "is over 1e7 times the lowest): set it to zero in that direction"
        )
    shapes = (vectors / inverse_squares).T @ deflections
    frequencies = inverse_squares[::-1] ** -0.5
    return Modes(frame, nodal, frequencies, shapes[::-1].reshape(moving.size, -1, 3))


def _nodal_masses(frame: Frame, masses: Mapping[int, ArrayLike]) -> Floats:
    nodal = np.zeros((len(frame.points), 3))
    for node, value in masses.items():
        frame.check_node("masses", node)
        mass = checks.at_least(f"the mass at node {node}", value, 0)
        if mass.shape not in ((), (3,)):
            raise ValueError(f"the mass at node {node} must be one number or (mx, my, inertia)")
        nodal[node] = mass if mass.ndim else (mass, mass, 0)
        if nodal[node, 2] and frame.unresisted_rotations[node]:
            raise ValueError(f"node {node} has rotary inertia, but only bars and hinges meet there")
    return nodal

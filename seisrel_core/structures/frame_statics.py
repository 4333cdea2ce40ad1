"""A plane frame under nodal loads, uniform member loads and temperature."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.structures.frame import Frame, MemberForces


@dataclass(frozen=True, kw_only=True)
class LoadCase:
    """Loads that act together on a `Frame`.

    Parameters
    ----------
    nodal : mapping of int to (float, float, float)
        (Fx, Fy, M) by node, in N and N·m.
    distributed : mapping of int to (float, float)
        A uniform (wx, wy) by member, along the global axes, in N per metre of the member.
    thermal_strain : mapping of int to float
        α·ΔT by member.
    thermal_curvature : mapping of int to float
        By member, α times the temperature of the local -y face less that of the +y face, over
        the depth (1/m).
    """

    nodal: Mapping[int, ArrayLike] = field(default_factory=dict)
    distributed: Mapping[int, ArrayLike] = field(default_factory=dict)
    thermal_strain: Mapping[int, float] = field(default_factory=dict)
    thermal_curvature: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class StaticResponse:
    """`displacements` (m, rad) and `reactions` (N, N·m) are [case, node, direction]."""

    frame: Frame
    displacements: Floats
    reactions: Floats
    basic_forces: Floats = field(repr=False)
    axial_loads: Floats = field(repr=False)
    transverse_loads: Floats = field(repr=False)

    def member_forces(self, position: ArrayLike) -> MemberForces:
        """Forces [case, member] at `position`, from 0 at a member's start to 1 at its end."""
        unloaded = self.frame.section_forces(self.basic_forces, position)
        share, lengths = np.asarray(position, dtype=float), self.frame.lengths
        return MemberForces(
            unloaded.axial + self.axial_loads * lengths * (0.5 - share),
            unloaded.shear - self.transverse_loads * lengths * (0.5 - share),
            unloaded.moment - self.transverse_loads * lengths**2 * share * (1 - share) / 2,
        )


def solve_static(frame: Frame, cases: Sequence[LoadCase]) -> StaticResponse:
    """Find a frame's displacements, reactions and member forces under each load case.

    Parameters
    ----------
    frame : Frame
        The structure. A mechanism raises a ValueError that names a loose node.
    cases : sequence of LoadCase
        All are solved with one factorisation.

    Returns
    -------
    StaticResponse
        ``displacements`` (m, rad) and ``reactions`` (N, N·m) have shape (cases, nodes, 3), for
        x, y and rotation. ``member_forces(position)`` gives the axial force, shear and moment.

    Examples
    --------
    The tip of a cantilever moves by PL³/3EI.

    >>> from seisrel_core.structures import Frame, LoadCase, Member, solve_static
    >>> column = Member(0, 1, modulus=2e11, area=0.1, inertia=0.01)
    >>> frame = Frame([(0, 0), (0, 6)], [column], supports={0: "xyr"})
    >>> response = solve_static(frame, [LoadCase(nodal={1: (1e5, 0, 0)})])
    >>> print(f"{response.displacements[0, 1, 0]:.4f} m")
    0.0036 m
    """
    if not cases:
        raise ValueError("cases must hold at least one load case")
    nodes, members, lengths = len(frame.points), len(frame.members), frame.lengths
    forces = _gather(cases, "nodal", "node", (nodes, 3))
    distributed = _gather(cases, "distributed", "member", (members, 2))
    strain = _gather(cases, "thermal_strain", "member", (members,))
    curvature = _gather(cases, "thermal_curvature", "member", (members,))
    spinning = forces[..., 2].any(axis=0) & frame.unresisted_rotations
    if spinning.any():
        raise ValueError(
            f"node {spinning.argmax()} carries a moment, but only bars and hinges meet there"
        )

    cosine, sine = frame.chords.T / lengths
    axial = distributed[..., 0] * cosine + distributed[..., 1] * sine
    transverse = distributed[..., 1] * cosine - distributed[..., 0] * sine
    # A member load acts as its simply supported reactions and the end rotations it then causes.
    # A bar has no end moments, so its rotations do not matter.
    rigidity = np.array([member.modulus * member.inertia or np.inf for member in frame.members])
    rotation = transverse * lengths**3 / (24 * rigidity) - curvature * lengths / 2
    free_deformations = np.stack([strain * lengths, rotation, -rotation], axis=-1)
    touches = (frame.ends.T[:, None] == np.arange(nodes)[:, None]).sum(axis=0)
    forces[..., :2] += touches @ (distributed * lengths[:, None] / 2)

    def out_of_balance(basic_forces: Floats) -> Floats:
        flat = basic_forces.reshape(len(cases), -1) @ frame.compatibility.reshape(3 * members, -1)
        return forces - flat.reshape(forces.shape)

    clamped = frame.basic_forces(np.zeros_like(forces), free_deformations)
    displacements = frame.displacements(out_of_balance(clamped))
    basic_forces = frame.basic_forces(displacements, free_deformations)
    reactions = -out_of_balance(basic_forces) * frame.held
    return StaticResponse(frame, displacements, reactions, basic_forces, axial, transverse)


def _gather(cases: Sequence[LoadCase], kind: str, target: str, shape: tuple[int, ...]) -> Floats:
    loads = np.zeros((len(cases), *shape))
    for number, case in enumerate(cases):
        for index, value in getattr(case, kind).items():
            name = f"load case {number}, {kind} load on {target} {index!r}"
            if not isinstance(index, int | np.integer) or not 0 <= index < shape[0]:
                raise ValueError(f"{name}: {target}s run from 0 to {shape[0] - 1}")
            load = checks.finite(name, value)
            if load.shape != shape[1:]:
                raise ValueError(f"{name} must have shape {shape[1:]}, got {load.shape}")
            loads[number, index] = load
    return loads

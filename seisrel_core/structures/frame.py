"""A linear plane frame: its description and its stiffness.

x points right, y up, and rotations `r` are anticlockwise. A member's local x runs from its start
to its end. Nodes and members are numbered from zero. There is no geometric stiffness.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import eigh, lapack

from seisrel_core import checks
from seisrel_core.checks import Floats

DIRECTIONS = "xyr"
_MOTIONS = ("move along x", "move along y", "rotate")
# Round-off can leave a mechanism with healthy-looking pivots, but not with a healthy condition.
_WORST_CONDITION = 1e14


@dataclass(frozen=True)
class Member:
    """A straight member of constant section, between two nodes of a `Frame`.

    Parameters
    ----------
    start, end : int
        Node numbers, from zero.
    modulus : float
        Young's modulus (Pa).
    area : float
        Area of the section (m²).
    inertia : float
        Second moment of the section (m⁴). Zero makes a truss bar.
    shear_stiffness : float
        G·As (N). The default ignores shear deformation.
    start_hinge, end_hinge : bool
        Whether the moment is released at that end.
    """

    start: int
    end: int
    modulus: float
    area: float
    inertia: float = 0.0
    _: KW_ONLY
    shear_stiffness: float = math.inf
    start_hinge: bool = False
    end_hinge: bool = False

    def __post_init__(self) -> None:
        for name, holds, condition in (
            ("modulus", 0 < self.modulus < math.inf, "positive and finite"),
            ("area", 0 < self.area < math.inf, "positive and finite"),
            ("inertia", 0 <= self.inertia < math.inf, "zero or positive, and finite"),
            ("shear_stiffness", self.shear_stiffness > 0, "positive"),
        ):
            if not holds:
                raise ValueError(
                    f"member from node {self.start} to {self.end}: {name} must be {condition}, "
                    f"got {getattr(self, name):g}"
                )

    def basic_stiffness(self, length: float) -> list[list[float]]:
        """Axial force and end moments per elongation and end rotations from the chord."""
        start = end = carry_over = 0.0
        if self.inertia and not (self.start_hinge and self.end_hinge):
            bending = length / (6 * self.modulus * self.inertia)
            shear = 1 / (self.shear_stiffness * length)
            near, far = 2 * bending + shear, shear - bending
            if self.start_hinge:
                end = 1 / near
            elif self.end_hinge:
                start = 1 / near
            else:
                determinant = 3 * bending * (bending + 2 * shear)
                start = end = near / determinant
                carry_over = -far / determinant
        axial = self.modulus * self.area / length
        return [[axial, 0, 0], [0, start, carry_over], [0, carry_over, end]]


@dataclass(frozen=True)
class MemberForces:
    """Axial force (N, tension positive), shear (N) and moment (N·m) as arrays [..., member].

    A positive moment stretches the local -y face (a left-to-right beam sags); shear is its slope.
    """

    axial: Floats
    shear: Floats
    moment: Floats


@dataclass(frozen=True, eq=False)
class Frame:
    """A linear plane frame: its nodes, members and supports.

    x points right and y up, and rotations ``r`` are anticlockwise. Solve it with `solve_static`
    or `natural_modes`.

    Parameters
    ----------
    nodes : array_like, shape (nodes, 2)
        The (x, y) of each node (m).
    members : sequence of Member
        They are numbered from zero, in this order.
    supports : mapping of int to str
        The directions in which a node is held. ``{0: "xyr"}`` clamps node 0.
    ties : sequence of (int, int, str)
        ``(a, b, "xy")`` makes two nodes at one place share those directions, as a bearing does.
    """

    nodes: ArrayLike
    members: Sequence[Member]
    supports: Mapping[int, str]
    ties: Sequence[tuple[int, int, str]] = ()

    def __post_init__(self) -> None:
        points = np.array(checks.finite("nodes", self.nodes))
        if points.ndim != 2 or points.shape[1] != 2:
            raise ValueError(f"nodes must be rows of (x, y), got shape {points.shape}")
        points.flags.writeable = False
        # Copies, since the stiffness is cached.
        object.__setattr__(self, "nodes", points)
        object.__setattr__(self, "members", tuple(self.members))
        object.__setattr__(self, "supports", dict(self.supports))
        object.__setattr__(self, "ties", tuple(self.ties))
        if not self.members:
            raise ValueError("a frame needs at least one member")
        for number, member in enumerate(self.members):
            self.check_node(f"member {number}", member.start)
            self.check_node(f"member {number}", member.end)
        if not self.lengths.all():
            raise ValueError(f"member {self.lengths.argmin()} has zero length")
        for node, directions in self.supports.items():
            self.check_node("supports", node)
            _axes(f"the support at node {node}", directions)
        for first, second, directions in self.ties:
            self.check_node("ties", first)
            self.check_node("ties", second)
            _axes(f"the tie of nodes {first} and {second}", directions)
            if np.hypot(*(points[first] - points[second])) > 1e-9 * self.lengths.max():
                raise ValueError(f"tied nodes {first} and {second} must be at the same place")

    @property
    def points(self) -> Floats:
        """Node coordinates (m), [node, xy]."""
        return np.asarray(self.nodes)

    def check_node(self, name: str, node: int) -> None:
        if not isinstance(node, int | np.integer) or not 0 <= node < len(self.points):
            raise ValueError(
                f"{name}: there is no node {node!r}; nodes run from 0 to {len(self.points) - 1}"
            )

    @cached_property
    def ends(self) -> NDArray[np.intp]:
        """Start and end node, [member, 2]."""
        return np.array([(member.start, member.end) for member in self.members])

    @cached_property
    def chords(self) -> Floats:
        """The vector from start to end (m), [member, xy]."""
        return self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]

    @cached_property
    def lengths(self) -> Floats:
        return np.hypot(*self.chords.T)

    @cached_property
    def basic_stiffness(self) -> Floats:
        """Each member's `basic_stiffness`, [member, 3, 3]."""
        pairs = zip(self.members, self.lengths.tolist(), strict=True)
        return np.array([member.basic_stiffness(length) for member, length in pairs])

    @cached_property
    def compatibility(self) -> Floats:
        """Elongation and end rotations from the chord per nodal displacement.

        The shape is [member, 3, node · direction].
        """
        count = len(self.members)
        along = self.chords / self.lengths[:, None]
        turn = along[:, ::-1] * (-1, 1) / self.lengths[:, None]
        at_end = np.stack([along, -turn, -turn], axis=1)
        matrix = np.zeros((count, 3, len(self.points), 3))
        member, (start, end) = np.arange(count), self.ends.T
        matrix[member, :, start, :2], matrix[member, :, end, :2] = -at_end, at_end
        matrix[member, 1, start, 2] = matrix[member, 2, end, 2] = 1
        return matrix.reshape(count, 3, -1)

    @cached_property
    def unresisted_rotations(self) -> NDArray[np.bool_]:
        """By node: only bars and hinges meet there, so its rotation is left out of the problem."""
        resisted = np.zeros(len(self.points) * 3, dtype=bool)
        stiff_ends = self.ends[self.basic_stiffness[:, (1, 2), (1, 2)] > 0]
        resisted[self._leaders[3 * stiff_ends + 2]] = True
        return ~(resisted[self._leaders] | self.held.ravel())[2::3]

    @cached_property
    def held(self) -> NDArray[np.bool_]:
        """[node, direction]: held by a support, directly or through a tie."""
        held = np.zeros(len(self.points) * 3, dtype=bool)
        for node, directions in self.supports.items():
            for axis in _axes("supports", directions):
                held[self._leaders[3 * node + axis]] = True
        return held[self._leaders].reshape(-1, 3)

    @cached_property
    def expansion(self) -> Floats:
        """Nodal displacements per free degree of freedom, [node · direction, freedom]."""
        free = ~self.held.ravel() & (self._leaders == np.arange(self._leaders.size))
        free[2::3] &= ~self.unresisted_rotations
        return (self._leaders[:, None] == np.flatnonzero(free)).astype(float)

    @cached_property
    def stiffness(self) -> Floats:
        """The stiffness matrix of the free degrees of freedom."""
        strains = self.compatibility @ self.expansion
        return np.tensordot(strains, self.basic_stiffness @ strains, axes=((0, 1), (0, 1)))

    def displacements(self, forces: Floats) -> Floats:
        """Nodal displacements under nodal forces, both [case, node, direction]."""
        if not self.stiffness.size:
            return np.zeros_like(forces)
        factor, scale = self._factor
        scaled = forces.reshape(len(forces), -1) @ self.expansion * scale
        solution = lapack.dpotrs(factor, scaled.T)[0].T * scale
        return (solution @ self.expansion.T).reshape(forces.shape)

    def basic_forces(self, displacements: Floats, free_deformations: ArrayLike = 0.0) -> Floats:
        """Axial force and anticlockwise end moments [..., member, 3].

        `displacements` is [..., node, direction]; `free_deformations` cause no force.
        """
        flat = displacements.reshape(*displacements.shape[:-2], -1)
        deformations = np.inner(flat, self.compatibility) - np.asarray(free_deformations)
        return (self.basic_stiffness @ deformations[..., None])[..., 0]

    def section_forces(self, basic_forces: Floats, position: ArrayLike) -> MemberForces:
        """Forces at `position` (0 at the start, 1 at the end) of members with no load on them."""
        position = checks.within("position", position, 0, 1)
        axial, start, end = np.moveaxis(basic_forces, -1, 0)
        return MemberForces(axial, (start + end) / self.lengths, position * (start + end) - start)

    @cached_property
    def _leaders(self) -> NDArray[np.intp]:
        """For each nodal direction, the one that stands for all those tied to it."""
        leaders = np.arange(len(self.points) * 3)
        for first, second, directions in self.ties:
            for axis in _axes("ties", directions):
                leaders[leaders == leaders[3 * second + axis]] = leaders[3 * first + axis]
        return leaders

    @cached_property
    def _factor(self) -> tuple[Floats, Floats]:
        """Cholesky factor of the stiffness scaled to a unit diagonal, and that scale."""
        diagonal = self.stiffness.diagonal()
        scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1))
        scaled = self.stiffness * scale * scale[:, None]
        factor, failed = lapack.dpotrf(scaled)
        if failed or lapack.dpocon(factor, np.abs(scaled).sum(0).max())[0] < 1 / _WORST_CONDITION:
            loosest = self.expansion @ eigh(scaled, subset_by_index=(0, 0))[1][:, 0]
            node, axis = divmod(int(np.abs(loosest).argmax()), 3)
            raise ValueError(
                f"the frame is a mechanism: node {node} can {_MOTIONS[axis]} without resistance "
                "(or with so little that round-off hides it)"
            )
        return factor, scale


def _axes(name: str, directions: str) -> list[int]:
    if not isinstance(directions, str) or not directions or set(directions) - set(DIRECTIONS):
        raise ValueError(f"{name}: directions must be letters of 'xyr', got {directions!r}")
    return [DIRECTIONS.index(letter) for letter in directions]

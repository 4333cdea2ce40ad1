"""A cable-stayed bridge in elevation, as a plane frame with lumped masses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.structures.frame import Frame, Member
from seisrel_core.structures.frame_modes import Modes, natural_modes


@dataclass(frozen=True)
class Stay:
    """A pair of cables from a tower's `level` (an index) to the girder, `reach` (m) either side.

    `mass` (kg) is added at each girder anchor and once at the tower.
    """

    level: int
    reach: float
    area: float
    mass: float


@dataclass(frozen=True, kw_only=True, eq=False)
class CableStayedBridge:
    """A girder on end rollers, with like towers that are clamped at their feet. Units are SI.

    `stations` are the x of the girder's nodes, among which are `towers` and the cable anchors.
    `levels` are the heights of a tower's nodes, from the foot up, with the deck at zero.
    `tower_inertias` has one value between each two levels. The girder's mass (kg/m) moves
    vertically and the towers' horizontally. `rigid_joints` makes girder and towers share their
    rotation as well as their translations.
    """

    stations: ArrayLike
    towers: ArrayLike
    levels: ArrayLike
    stays: Sequence[Stay]
    modulus: float
    cable_modulus: float
    girder_area: float
    girder_inertia: float
    girder_mass: float
    tower_area: float
    tower_inertias: ArrayLike
    tower_mass: float
    rigid_joints: bool = True

    def __post_init__(self) -> None:
        for name in ("stations", "levels"):
            values = checks.finite(name, getattr(self, name))
            if values.ndim != 1 or values.size < 2 or np.any(np.diff(values) <= 0):
                raise ValueError(f"{name} must be a rising row of at least two values")
        heights = np.asarray(self.levels)
        if 0 not in heights:
            raise ValueError("levels must include the deck, at zero")
        if checks.positive("tower_inertias", self.tower_inertias).shape != (heights.size - 1,):
            raise ValueError(f"tower_inertias must hold {heights.size - 1} values")
        for stay in self.stays:
            if checks.count("a stay's level", stay.level, 0) >= heights.size:
                raise ValueError(f"a stay's level must be under {heights.size}, got {stay.level}")

    def frame(self) -> Frame:
        """Nodes and members run along the girder, then up each tower; the cables come last."""
        stations, levels = np.asarray(self.stations), np.asarray(self.levels)
        nodes = [(x, 0.0) for x in stations]
        girder = (self.modulus, self.girder_area, self.girder_inertia)
        beams = [Member(node, node + 1, *girder) for node in range(stations.size - 1)]
        supports = {0: "y", stations.size - 1: "y"}
        cables, ties = [], []
        for x, foot in self._feet():
            nodes += [(x, height) for height in levels]
            supports[foot] = "xyr"
            deck = foot + levels.tolist().index(0)
            ties.append((self._station(x), deck, "xyr" if self.rigid_joints else "xy"))
            for node, inertia in enumerate(np.asarray(self.tower_inertias), foot):
                beams.append(Member(node, node + 1, self.modulus, self.tower_area, inertia))
            cables += [
                Member(foot + stay.level, anchor, self.cable_modulus, stay.area)
                for stay in self.stays
                for anchor in self._anchors(x, stay)
            ]
        return Frame(nodes, beams + cables, supports, ties)

    def masses(self) -> dict[int, Floats]:
        """(mx, my, 0) in kg by node, from tributary lengths and the stays."""
        girder = self.girder_mass * _tributary(self.stations)
        tower = self.tower_mass * _tributary(self.levels)
        masses = {node: np.array([0, mass, 0]) for node, mass in enumerate(girder)}
        for x, foot in self._feet():
            masses |= {node: np.array([mass, 0, 0]) for node, mass in enumerate(tower, foot)}
            for stay in self.stays:
                masses[foot + stay.level][0] += stay.mass
                for anchor in self._anchors(x, stay):
                    masses[anchor][1] += stay.mass
        return masses

    def modes(self) -> Modes:
        return natural_modes(self.frame(), self.masses())

    def _feet(self) -> list[tuple[float, int]]:
        """Each tower's x and lowest node."""
        first, step = np.size(self.stations), np.size(self.levels)
        places = checks.finite("towers", self.towers).ravel().tolist()
        return [(x, first + number * step) for number, x in enumerate(places)]

    def _anchors(self, tower: float, stay: Stay) -> list[int]:
        return [self._station(tower - stay.reach), self._station(tower + stay.reach)]

    def _station(self, x: float) -> int:
        gaps = np.abs(np.asarray(self.stations) - x)
        if not gaps.min() < 1e-6:
            raise ValueError(f"a tower or cable anchor at x = {x:g} m is not one of the stations")
        return int(gaps.argmin())


def _tributary(positions: ArrayLike) -> Floats:
    return np.convolve(np.diff(np.asarray(positions, dtype=float)), [0.5, 0.5])

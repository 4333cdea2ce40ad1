"""The geometry and materials of a reinforced concrete section. Every number may be an array."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisrel_core import checks
from seisrel_core.checks import Floats

Values = float | Floats


@dataclass(frozen=True)
class BarLayer:
    """Equal bars round the section, `cover` (m) from the face to their centres.

    `area` (m²) is that of all the layer's bars together. `across` and `along` place each bar
    between -1 and 1 of the layer's half-width and half-depth, so bars move with sampled sizes.
    """

    cover: Values
    area: Values
    across: Floats
    along: Floats


def rectangular_layer(cover: Values, area: Values, face_bars: int, side_bars: int) -> BarLayer:
    """`face_bars` on each of the two bending faces, corners included; `side_bars` on each side."""
    face = np.linspace(-1, 1, checks.count("face_bars", face_bars, 2))
    side = np.linspace(-1, 1, checks.count("side_bars", side_bars, 0) + 2)[1:-1]
    face_ones, side_ones = np.ones_like(face), np.ones_like(side)
    across = np.concatenate([face, face, side_ones, -side_ones])
    along = np.concatenate([face_ones, -face_ones, side, side])
    return BarLayer(cover, area, across, along)


def circular_layer(cover: Values, area: Values, bars: int) -> BarLayer:
    """A ring of bars, one of them at the extreme tension fibre."""
    angles = np.linspace(0, 2 * np.pi, checks.count("bars", bars, 4), endpoint=False)
    return BarLayer(cover, area, np.sin(angles), -np.cos(angles))


@dataclass(frozen=True, kw_only=True)
class Section:
    """A solid section in m, Pa and N. A wall is a wide rectangle.

    `depth` lies in the direction of loading; it is a circle's diameter, and a circle has no
    `width`. `tie_ratio` is the volumetric ratio ρs = 4 Ah / (s d). `axial_load` is compression.
    """

    shape: Literal["rectangle", "circle"]
    depth: Values
    width: Values | None = None
    layers: tuple[BarLayer, ...]
    concrete_strength: Values
    concrete_modulus: Values
    steel_strength: Values
    steel_modulus: Values
    tie_ratio: Values
    tie_strength: Values
    axial_load: Values

    def __post_init__(self) -> None:
        if self.shape not in ("rectangle", "circle"):
            raise ValueError(f"shape must be rectangle or circle, got {self.shape!r}")
        if (self.width is None) != (self.shape == "circle"):
            raise ValueError("width must be given for a rectangle, and not for a circle")
        if not self.layers:
            raise ValueError("layers must hold at least one layer of bars")
        half_size = np.minimum(checks.positive("depth", self.depth), self.breadth) / 2
        for number, layer in enumerate(self.layers, 1):
            checks.positive(f"area of bar layer {number}", layer.area)
            if np.any(checks.positive(f"cover of bar layer {number}", layer.cover) >= half_size):
                raise ValueError(f"cover of bar layer {number} reaches the centre of the section")
        if np.any(self.steel_area >= self.gross_area):
            raise ValueError("the area of the bars exceeds that of the section")

    @property
    def breadth(self) -> Floats:
        """The overall size (m) across the direction of loading."""
        return checks.positive("width", self.depth if self.width is None else self.width)

    @property
    def gross_area(self) -> Floats:
        return self.breadth * self.depth * (np.pi / 4 if self.shape == "circle" else 1.0)

    @property
    def steel_area(self) -> Floats:
        return np.asarray(sum(np.asarray(layer.area, dtype=float) for layer in self.layers))

    def reach(self, layer: BarLayer) -> Floats:
        """The distance (m) from the centre to a layer's extreme bars, along the loading."""
        return np.asarray(self.depth, dtype=float) / 2 - np.asarray(layer.cover, dtype=float)

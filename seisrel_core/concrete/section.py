"""The geometry and materials of a reinforced concrete section. Every number may be an array."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.concrete.bars import BarLayer as BarLayer
from seisrel_core.concrete.bars import Values as Values
from seisrel_core.concrete.bars import circular_layer as circular_layer
from seisrel_core.concrete.bars import rectangular_layer as rectangular_layer
from seisrel_core.concrete.scalars import anywhere, not_negative, positive

Shape = Literal["rectangle", "circle", "oval"]


@dataclass(frozen=True, kw_only=True)
class Section:
    """The outline, bars, materials and axial load of a reinforced concrete section.

    Any number may be an array of samples. The arrays broadcast, and results take their shape.

    Attributes
    ----------
    shape : {"rectangle", "circle", "oval"}
        A wall is a wide rectangle. An oval has half circles at the two ends of its longer axis.
    depth : float or ndarray
        In the direction of loading (m). It is a circle's diameter.
    width : float or ndarray, optional
        Across the loading (m). A circle has none.
    layers : tuple of BarLayer
        The main bars, from `rectangular_layer` or `circular_layer`.
    concrete_strength, concrete_modulus : float or ndarray
        The cylinder strength and Young's modulus (Pa).
    steel_strength, steel_modulus : float or ndarray
        The main bars' yield stress and Young's modulus (Pa).
    tie_ratio : float or ndarray
        The volumetric ratio ρs = 4 Ah / (s d).
    tie_strength : float or ndarray
        The ties' yield stress (Pa).
    axial_load : float or ndarray
        In N. Compression is positive.
    wall : float or ndarray, optional
        The thickness (m) of a hollow section.
    core_cover : float or ndarray, optional
        From the face to the edge of the confined core (m), where that is not at the outermost bar,
        as under a jacket.
    """

    shape: Shape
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
    wall: Values | None = None
    core_cover: Values | None = None

    def __post_init__(self) -> None:
        if self.shape not in ("rectangle", "circle", "oval"):
            raise ValueError(f"shape must be rectangle, circle or oval, got {self.shape!r}")
        if (self.width is None) != (self.shape == "circle"):
            raise ValueError("width must be given for a rectangle or oval, and not for a circle")
        if not self.layers:
            raise ValueError("layers must hold at least one layer of bars")
        room = np.minimum(positive("depth", self.depth), self.breadth) / 2
        end = "the centre of the section"
        if self.wall is not None:
            if anywhere(positive("wall", self.wall) >= room):
                raise ValueError("wall reaches the centre of the section")
            room, end = positive("wall", self.wall), "the void"
        for number, layer in enumerate(self.layers, 1):
            if anywhere(positive(f"cover of bar layer {number}", layer.cover) >= room):
                raise ValueError(f"cover of bar layer {number} reaches {end}")
            if self.shape == "oval" and (np.abs(layer.across * layer.along) > 1 - 1e-9).any():
                raise ValueError(f"shape must be rectangle for the corner bars of layer {number}")
        core = self.core_cover
        if core is not None and anywhere(not_negative("core_cover", core) >= room):
            raise ValueError(f"core_cover reaches {end}")
        if anywhere(self.steel_area >= self.gross_area):
            raise ValueError("the area of the bars exceeds that of the section")

    @property
    def breadth(self) -> Floats:
        """The overall size (m) across the direction of loading."""
        return positive("width", self.depth if self.width is None else self.width)

    @property
    def radius(self) -> Floats:
        """That (m) of the outline's curved parts; zero for a rectangle."""
        if self.shape == "rectangle":
            return np.zeros(())
        return np.minimum(self.breadth, self.depth) / 2

    @property
    def gross_area(self) -> Floats:
        """The concrete's area (m²), without the void."""
        solid = outline_area(self.shape, self.breadth, self.depth)
        return solid if self.wall is None else solid - outline_area(self.shape, *self.void)

    @property
    def gross_inertia(self) -> Floats:
        """The concrete's second moment of area (m⁴), without the void."""
        solid = _outline_inertia(self.shape, self.breadth, positive("depth", self.depth))
        return solid if self.wall is None else solid - _outline_inertia(self.shape, *self.void)

    @property
    def void(self) -> tuple[Floats, Floats]:
        """The width and depth (m) of the void, which has the outline's shape; zero if solid."""
        if self.wall is None:
            return np.zeros(()), np.zeros(())
        walls = 2 * positive("wall", self.wall)
        return self.breadth - walls, self.depth - walls

    @property
    def steel_area(self) -> Floats:
        numbered = enumerate(self.layers, 1)
        return np.asarray(sum(positive(f"area of bar layer {n}", x.area) for n, x in numbered))

    @property
    def confined_as(self) -> Literal["rectangle", "circle"]:
        """The shape of the compression face: an oval's is round if it is loaded lengthwise."""
        if self.shape == "oval":
            return "rectangle" if anywhere(self.breadth > self.depth) else "circle"
        return self.shape

    def reach(self, layer: BarLayer) -> Floats:
        """The distance (m) from the centre to a layer's extreme bars, along the loading."""
        return positive("depth", self.depth) / 2 - positive("cover", layer.cover)

    def strength_of(self, layer: BarLayer) -> Floats:
        """A layer's yield stress (Pa)."""
        own = layer.strength
        return positive("steel_strength", self.steel_strength if own is None else own)

    def turned(self) -> Self:
        """The same section, loaded at right angles. The ties' ratio is kept."""
        if self.width is None:
            return self
        layers = tuple(replace(x, across=x.along, along=x.across) for x in self.layers)
        return replace(self, width=self.depth, depth=self.width, layers=layers)


def outline_area(shape: Shape, width: Values, depth: Values) -> Floats:
    """The area (m²) inside an outline of this overall size (m)."""
    box = np.multiply(width, depth)
    if shape == "oval":
        return box - (1 - np.pi / 4) * np.minimum(width, depth) ** 2
    return box * (np.pi / 4 if shape == "circle" else 1.0)


def _outline_inertia(shape: Shape, width: Floats, depth: Floats) -> Floats:
    if shape != "oval":
        return outline_area(shape, width, depth) * depth**2 / (16 if shape == "circle" else 12)
    radius = np.minimum(width, depth) / 2
    offset = depth / 2 - radius
    straight = (width - 2 * radius) * depth**3 / 12 + 4 * radius * offset**3 / 3
    return straight + np.pi * radius**2 * (radius**2 / 4 + offset**2) + 8 * radius**3 * offset / 3

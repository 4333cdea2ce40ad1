"""Layers of bars, where each bar lies, and the length over which bond anchors it."""

from dataclasses import dataclass
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from seisrel_core import checks
from seisrel_core.checks import Floats

Values = float | Floats

# Assumed uniform bond stresses, as multiples of √σck in MPa. They are no code's values.
_DEFORMED_BOND, _SMOOTH_BOND = 0.5, 0.25


@dataclass(frozen=True)
class BarLayer:
    """Equal bars round the section, `cover` (m) from the outer face to their centres.

    `area` (m²) is that of all the layer's bars together. `across` and `along` place each bar
    between -1 and 1 of the layer's half-width and half-depth, so bars move with sampled sizes.
    `strength` (Pa) is their yield stress, where it is not the section's `steel_strength`.
    With `plate`, they are the fibres of a steel jacket.
    """

    cover: Values
    area: Values
    across: Floats
    along: Floats
    strength: Values | None = None
    plate: bool = False


def rectangular_layer(
    cover: Values, area: Values, face_bars: int, side_bars: int, staggered: bool = False
) -> BarLayer:
    """Place equal bars evenly round a rectangle.

    Parameters
    ----------
    cover : float or ndarray
        From the outer face to the bars' centres (m).
    area : float or ndarray
        Of all the layer's bars together (m²).
    face_bars : int
        On each of the two faces across the loading, corners included.
    side_bars : int
        On each of the other two sides, between the corners.
    staggered : bool
        Put the bars between those of another layer, and leave the corners to that one.

    Returns
    -------
    BarLayer
        For the ``layers`` of a `Section`.
    """
    face_bars = checks.count("face_bars", face_bars, 2)
    side_bars = checks.count("side_bars", side_bars, 0)
    across, along = _rectangle(face_bars, side_bars, staggered)
    return BarLayer(cover, area, across.copy(), along.copy())


def circular_layer(cover: Values, area: Values, bars: int, staggered: bool = False) -> BarLayer:
    """Place equal bars evenly round a ring, with one at the extreme tension fibre.

    Parameters
    ----------
    cover : float or ndarray
        From the outer face to the bars' centres (m).
    area : float or ndarray
        Of all the layer's bars together (m²).
    bars : int
        Their number, at least 4.
    staggered : bool
        Turn the ring by half a pitch, to lie between the bars of another layer.

    Returns
    -------
    BarLayer
        For the ``layers`` of a `Section`.
    """
    across, along = _ring(checks.count("bars", bars, 4), staggered)
    return BarLayer(cover, area, across.copy(), along.copy())


def perimeter_layer(
    cover: float,
    area: Values,
    bars: int,
    width: float,
    depth: float,
    *,
    rounded: bool = True,
    staggered: bool = False,
) -> BarLayer:
    """Bars evenly spaced round an oval of this overall size (m), or round a rectangle.

    The first is in the middle of the tension face, or half a pitch on from it.
    """
    half_width = float(checks.positive("half the width less the cover", width / 2 - cover))
    half_depth = float(checks.positive("half the depth less the cover", depth / 2 - cover))
    radius = min(half_width, half_depth) if rounded else 0.0
    face, arc, side = half_width - radius, np.pi / 2 * radius, half_depth - radius
    turns = (np.arange(checks.count("bars", bars, 4)) + staggered / 2) / bars
    # Each bar is mirrored into the first quarter, which runs along the face, the arc and the side.
    run = (1 - np.abs(4 * (turns % 0.5) - 1)) * (face + arc + side)
    angle = np.clip(run - face, 0, arc) / (radius or 1)
    across = np.minimum(run, face) + radius * np.sin(angle)
    along = side + radius * np.cos(angle) - np.maximum(run - face - arc, 0)
    across *= np.where(turns < 0.5, 1, -1) / half_width
    along *= np.where(np.abs(turns - 0.5) < 0.25, 1, -1) / half_depth
    return BarLayer(cover, area, across, along)


def bar_anchorage(
    diameter: float, yield_stress: float, concrete_strength: float, smooth: bool = False
) -> float:
    """σsy φ / (4 τ), in m from m and Pa: about 32 diameters for SD295 in 21 MPa concrete."""
    bond = (_SMOOTH_BOND if smooth else _DEFORMED_BOND) * sqrt(concrete_strength * 1e6)
    return yield_stress * diameter / (4 * bond)


def plate_anchorage(thickness: float, yield_stress: float, concrete_strength: float) -> float:
    """σsy t / τ, in m from m and Pa, for a smooth plate that is bonded on one face."""
    return yield_stress * thickness / (_SMOOTH_BOND * sqrt(concrete_strength * 1e6))


class BarRows(NamedTuple):
    table: Floats  # [row, (layer, `along`, share of the layer's area)]
    mean_squares: tuple[float, ...]  # each layer's mean of `along` squared


def bar_rows(layers: tuple[BarLayer, ...]) -> BarRows:
    """The bars merged by height, which is all that bending about one axis needs."""
    return _rows(tuple(np.asarray(layer.along, dtype=float).tobytes() for layer in layers))


@lru_cache(maxsize=256)
def _rows(patterns: tuple[bytes, ...]) -> BarRows:
    rows, squares = [], []
    for index, pattern in enumerate(patterns):
        along = np.frombuffer(pattern)
        heights, counts = np.unique(along.round(12), return_counts=True)
        rows.append(np.column_stack([np.full(counts.size, index), heights, counts / counts.sum()]))
        squares.append(float(np.mean(along**2)))
    return BarRows(np.vstack(rows), tuple(squares))


@lru_cache(maxsize=256)
def _rectangle(face_bars: int, side_bars: int, staggered: bool) -> tuple[Floats, Floats]:
    face, side = np.linspace(-1, 1, face_bars), np.linspace(-1, 1, side_bars + 2)[1:-1]
    if staggered:
        face, side = (np.linspace(-1, 1, 2 * count + 1)[1::2] for count in (face_bars, side_bars))
    face_ones, side_ones = np.ones_like(face), np.ones_like(side)
    across = np.concatenate([face, face, side_ones, -side_ones])
    return across, np.concatenate([face_ones, -face_ones, side, side])


@lru_cache(maxsize=256)
def _ring(bars: int, staggered: bool) -> tuple[Floats, Floats]:
    angles = np.linspace(0, 2 * np.pi, bars, endpoint=False) + staggered * np.pi / bars
    return np.sin(angles), -np.cos(angles)

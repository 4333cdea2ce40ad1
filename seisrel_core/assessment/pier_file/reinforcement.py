"""Each layer of a pier file in SI, with the heights between which it carries its full force."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from seisrel_core.assessment.pier_file.column_schema import Bars, Jacket, Materials, Outline
from seisrel_core.concrete.bars import (
    BarLayer,
    bar_anchorage,
    circular_layer,
    perimeter_layer,
    plate_anchorage,
    rectangular_layer,
)
from seisrel_core.units import SI_FACTORS

_MM, _MM2, _MPA = (SI_FACTORS[unit] for unit in ("mm", "mm2", "MPa"))
_PLATE_FIBRES = 120
_ROUNDING = 1e-9
_ANCHORS = "jacket.anchors"


@dataclass(frozen=True)
class Run:
    """A layer that counts in full from `low` to `high`, an `anchorage` inside each free end (m).

    `key` names its table. Its cover runs from the face of the concrete that it was cast in. A
    `gradual` layer counts on towards its ends, for the force that bond has put into it there.
    """

    key: str
    layer: BarLayer
    anchorage: float
    low: float = 0.0
    high: float = inf
    gradual: bool = False

    def counts_at(self, height: float) -> bool:
        return self.share_at(height) > 0

    def share_at(self, height: float) -> float:
        """The share of the layer's area that counts at a height (m)."""
        if not (self.gradual and self.anchorage):
            return float(self.low <= height < self.high)
        lacking = max(self.low - height, height - self.high, 0.0)
        share = 1 - lacking / self.anchorage
        return share if share > _ROUNDING else 0.0

    def layer_at(self, height: float) -> BarLayer:
        return replace(self.layer, area=self.share_at(height) * self.layer.area)

    def steps(self, column_size: float) -> list[float]:
        """The heights (m) at which the column is cut into segments for this layer's sake."""
        if not self.gradual:
            return [self.low, self.high]
        if self.key == _ANCHORS:  # They change at their plate's steps.
            return []
        end = self.high + self.anchorage
        if not self.layer.plate:
            return [self.low, end]
        # A thicker plate takes longer to load. Its steps do not move with its thickness, or it
        # would count for less than a thinner one at some heights.
        start, rises = self.low - self.anchorage, [column_size]
        while rises[-1] < self.anchorage:
            rises.append(2 * rises[-1])
        return [start + rise for rise in rises if start + rise < end]


def column_runs(bars: Sequence[Bars], outline: Outline, materials: Materials) -> list[Run]:
    runs = []
    for index, one in enumerate(bars):
        steel = one.steel_yield_MPa or materials.steel_yield_MPa
        length = _anchorage(one, steel, materials.concrete_strength_MPa)
        layer = _layer(one, outline, bars[:index], one.steel_yield_MPa)
        high = (one.ends_at_m or inf) - length
        runs.append(Run(f"bars[{index + 1}]", layer, length, high=high))
    return runs


def jacket_runs(jacket: Jacket, outline: Outline, materials: Materials) -> list[Run]:
    if jacket.material == "steel":
        return _plate_runs(jacket, outline, materials)
    runs, bars = [], jacket.bars or []
    concrete = jacket.concrete_strength_MPa or materials.concrete_strength_MPa
    for index, one in enumerate(bars):
        steel = one.steel_yield_MPa or jacket.steel_yield_MPa
        length = _anchorage(one, steel, concrete)
        layer = _layer(one, outline.grown(jacket.thickness_mm), bars[:index], steel)
        low = 0.0 if one.anchored else jacket.starts_at_m + length
        high = (one.ends_at_m or jacket.ends_at_m or inf) - length
        runs.append(Run(f"jacket.bars[{index + 1}]", layer, length, low, high, gradual=True))
    return runs


def _plate_runs(jacket: Jacket, outline: Outline, materials: Materials) -> list[Run]:
    """The plate stops short of the footing. Anchor bars hand over to it as bond loads it.
    Both are put just inside the concrete's face."""
    thickness, strength = jacket.thickness_mm * _MM, jacket.steel_yield_MPa * _MPA
    length = plate_anchorage(thickness, strength, materials.concrete_strength_MPa * _MPA)
    width, depth = (size * _MM for size in outline.sizes_mm)
    rounded = outline.model_shape != "rectangle"
    area = outline.perimeter_mm() * _MM * thickness
    ring = perimeter_layer(thickness / 2, area, _PLATE_FIBRES, width, depth, rounded=rounded)
    low, high = jacket.starts_at_m + length, (jacket.ends_at_m or inf) - length
    plate = replace(ring, strength=strength, plate=True)
    runs = [Run("jacket", plate, length, low, high, gradual=True)]
    if anchors := jacket.anchors:
        area = anchors.count * anchors.bar_area_mm2 * _MM2
        ring = perimeter_layer(thickness / 2, area, anchors.count, width, depth, rounded=rounded)
        strength = (anchors.steel_yield_MPa or jacket.steel_yield_MPa) * _MPA
        bars = replace(ring, strength=strength)
        runs.append(Run(_ANCHORS, bars, length, high=0.0, gradual=True))
    return runs


def _anchorage(bars: Bars, steel_MPa: float, concrete_MPa: float) -> float:
    if bars.anchorage_mm is not None:
        return bars.anchorage_mm * _MM
    diameter = bars.bar_diameter_mm * _MM
    return bar_anchorage(diameter, steel_MPa * _MPA, concrete_MPa * _MPA, bars.is_round)


def _layer(
    bars: Bars, outline: Outline, earlier: Sequence[Bars], steel_MPa: float | None
) -> BarLayer:
    cover, area = bars.cover_mm * _MM, bars.bar_area_mm2 * _MM2 * bars.number
    between = any(other.cover_mm == bars.cover_mm for other in earlier)
    if outline.shape == "circle":
        layer = circular_layer(cover, area, bars.number, between)
    elif outline.shape == "oval":
        width, depth = (size * _MM for size in outline.sizes_mm)
        layer = perimeter_layer(cover, area, bars.number, width, depth, staggered=between)
    else:
        layer = rectangular_layer(cover, area, bars.per_face or 0, bars.per_side or 0, between)
    return replace(layer, strength=None if steel_MPa is None else steel_MPa * _MPA)

"""Adachi & Unjoh's assumed inputs as objects: the three sections, and the sets of stand-ins."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel_core import concrete, jra1996
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.motions.record import Record

SHAPES = ("rectangle", "circle", "wall")
_RECORD_SETS = {
    "far-field": ("set", "farfield"),
    "near-field, no pulse": ("set", "nearfield_no_pulse"),
    "near-field, pulse": ("set", "nearfield_pulse"),
    "site class D": ("site_class", "D"),
}


def nominal_section(
    inputs: Inputs, shape: str, assumed: SimpleNamespace, smear: int = 10
) -> concrete.Section:
    """The rectangle, circle or wall on the drawing, for these values of `[variations]`.

    Each bar of a straight face is split into `smear`, which spreads those on the sides evenly.
    The axial load is a share of the concrete's squash load, unless `assumed.axial_load` is "steel".
    """
    nominal, area = inputs.group("nominal"), assumed.area
    steel_area = assumed.steel_ratio / 100 * area
    gap = assumed.wall_layer_gap if shape == "wall" else assumed.layer_gap
    covers = (assumed.cover, assumed.cover + gap)
    outline: dict[str, Any]
    if shape == "circle":
        outline = {"shape": "circle", "depth": np.sqrt(4 * area / np.pi)}
        (bars,) = inputs["bars.circle"]
        layers = [concrete.circular_layer(cover, steel_area / 2, bars) for cover in covers]
    else:
        depth = getattr(assumed, f"{shape}_depth")
        outline = {"shape": "rectangle", "depth": depth, "width": area / depth}
        face, side = inputs[f"bars.{shape}"]
        counts = face * smear, round(side * smear * assumed.side_bars)
        layers = [concrete.rectangular_layer(cover, steel_area / 2, *counts) for cover in covers]
    squash_loads = {
        "concrete": nominal["concrete_strength"] * area,
        "steel": nominal["steel_strength"] * steel_area,
    }
    return concrete.Section(
        **outline,
        layers=tuple(layers),
        concrete_strength=nominal["concrete_strength"],
        concrete_modulus=jra1996.concrete_modulus(nominal["concrete_strength"]),
        steel_strength=nominal["steel_strength"],
        steel_modulus=nominal["steel_modulus"],
        tie_ratio=assumed.tie_ratio / 100,
        tie_strength=nominal["steel_strength"],
        axial_load=nominal["axial_ratio"]
        * squash_loads[getattr(assumed, "axial_load", "concrete")],
    )


def reference_variant(inputs: Inputs, **changes: Any) -> SimpleNamespace:
    """Each of `[variations]` as the lesson has it, but for these `changes`."""
    values = {name: variation.reference for name, variation in inputs.variations.items()}
    return SimpleNamespace(**values | changes)


def drawn_sections(inputs: Inputs, smear: int = 10) -> dict[str, concrete.Section]:
    """The lesson's three sections, by shape."""
    assumed = reference_variant(inputs)
    return {shape: nominal_section(inputs, shape, assumed, smear) for shape in SHAPES}


def record_sets(records: Sequence[Record]) -> dict[str, NDArray[np.bool_]]:
    """Which records belong to each named set. Sets with no member are left out."""
    sets = {"all": np.ones(len(records), dtype=bool)}
    for name, (key, value) in _RECORD_SETS.items():
        sets[name] = np.array([record.metadata.get(key) == value for record in records])
    return {name: members for name, members in sets.items() if members.any()}

"""A table of column tests, read into SI. docs/validation.md gives its layout."""

import re
import warnings
from dataclasses import dataclass
from difflib import get_close_matches
from math import nan, pi
from pathlib import Path

import numpy as np

from seisrel_core import jra1996
from seisrel_core.concrete.best_estimate import FAILURE_MODES
from seisrel_core.concrete.design_check import Pier
from seisrel_core.concrete.section import BarLayer, Section, circular_layer, rectangular_layer
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import Row, read_sheet
from seisrel_core.units import SI_FACTORS

MEASURED = tuple(
    f"measured_{name}" for name in ("force_kN", "shear_kN", "yield_mm", "ultimate_mm", "largest_mm")
)

_STEEL_MODULUS = 200e9
_BETWEEN_WORDS = re.compile(r"[\W_]+")  # as in "flexure shear", "flexure/shear" or "flexure_shear"
_SHAPES = {
    **dict.fromkeys(["rectangle", "rectangular", "square", "wall", "矩形"], "rectangle"),
    **dict.fromkeys(["circle", "circular", "octagon", "octagonal", "円形"], "circle"),
}
# The bounds are wide, but catch a value given in another unit.
_BOUNDS = {
    "width_mm": (50, 50_000),
    "depth_mm": (50, 50_000),
    "cover_mm": (1, 1000),
    "bars": (4, 10_000),
    "per_face": (2, 2000),
    "per_side": (0, 2000),
    "bar_diameter_mm": (2, 80),
    "corner_bar_diameter_mm": (2, 80),
    "tie_diameter_mm": (1, 60),
    "tie_spacing_mm": (3, 5000),
    "tie_legs": (1, 500),
    "tie_effective_length_mm": (10, 50_000),
    "shear_span_mm": (50, 200_000),
    "axial_load_kN": (-1e7, 1e7),
    "concrete_strength_MPa": (5, 200),
    "steel_yield_MPa": (100, 2000),
    "steel_tensile_MPa": (100, 2500),
    "tie_yield_MPa": (100, 2500),
}
_HEADINGS = ("id", "reference", "shape", *_BOUNDS, *MEASURED, "observed_mode")
_REQUIRED = (
    "shape",
    "depth_mm",
    "cover_mm",
    "bar_diameter_mm",
    "tie_diameter_mm",
    "tie_spacing_mm",
    "shear_span_mm",
    "axial_load_kN",
    "concrete_strength_MPa",
    "steel_yield_MPa",
)


@dataclass(frozen=True)
class Specimen:
    """One tested column. `measured` keeps the table's headings and units, with NaN for a blank."""

    id: str
    row: int
    reference: str
    pier: Pier
    tensile_ratio: float | None  # The bars' tensile strength over their yield strength.
    measured: dict[str, float]
    observed_mode: str


@dataclass(frozen=True)
class Refusal:
    """A row that was left out. `is_mistake` if the row is at fault, and not the model's range."""

    id: str
    row: int
    reason: str
    is_mistake: bool

    def __str__(self) -> str:
        return f"test {self.id} (row {self.row}) is left out: {self.reason}"


def read_specimens(path: str | Path) -> tuple[list[Specimen], list[Refusal]]:
    """The rows that describe a column, and those that do not. A row with no id takes its number."""
    sheet = read_sheet(path, _HEADINGS, _REQUIRED)
    absent = [name for name in _HEADINGS if name not in sheet.columns]
    for heading in sheet.unknown:
        for meant in get_close_matches(heading, absent, 1, 0.8):
            warnings.warn(f"{path}: column {heading!r} is not read; is it {meant}?", stacklevel=1)
    specimens, refusals = [], []
    for row in sheet:
        name = row["id"].text or str(row.number)
        try:
            row.check_width()
            specimens.append(_specimen(name, row))
        except ValueError as error:
            refusals.append(Refusal(name, row.number, str(error), is_mistake=True))
    if not specimens and not refusals:
        raise ValueError(f"{path}: there are no tests under the headings")
    return specimens, refusals


def _specimen(name: str, row: Row) -> Specimen:
    shape = _SHAPES.get(fold(row["shape"].text).lower())
    if shape is None:
        raise row["shape"].error(f"is {row['shape'].text!r:.60}, not rectangle or circle")
    depth, span = _si(row, "depth_mm"), _si(row, "shear_span_mm")
    if span < depth / 2:
        raise row["shear_span_mm"].error("is under half the depth: this is not a column")
    strength, steel = _si(row, "concrete_strength_MPa"), _si(row, "steel_yield_MPa")
    tensile = _tensile_ratio(name, row, steel)
    tie_area, tie_spacing, tie_ratio, tie_strength = 0.0, span, 0.0, steel
    if 0 not in (row["tie_diameter_mm"].number("mm"), row["tie_spacing_mm"].number("mm")):
        one_leg, tie_spacing = pi / 4 * _si(row, "tie_diameter_mm") ** 2, _si(row, "tie_spacing_mm")
        tie_area = one_leg * _si(row, "tie_legs", 2.0 if shape == "circle" else None)
        tie_ratio = 4 * one_leg / (tie_spacing * _si(row, "tie_effective_length_mm"))
        tie_strength = _si(row, "tie_yield_MPa", steel)
    section = Section(
        shape="circle" if shape == "circle" else "rectangle",
        depth=depth,
        width=None if shape == "circle" else _si(row, "width_mm"),
        layers=_layers(row, shape),
        concrete_strength=strength,
        # The code's table stops at 60 MPa, and its concrete law needs Ec above σck / 0.002.
        concrete_modulus=max(float(jra1996.concrete_modulus(strength)), 505 * strength),
        steel_strength=steel,
        steel_modulus=_STEEL_MODULUS,
        tie_ratio=tie_ratio,
        tie_strength=tie_strength,
        axial_load=_si(row, "axial_load_kN"),
    )
    pier = Pier(
        section=section,
        height=span,
        superstructure_weight=float(section.axial_load),
        own_weight=0.0,
        tie_area=tie_area,
        tie_spacing=tie_spacing,
    )
    measured = {heading: _measurement(name, row, heading) for heading in MEASURED}
    reference = row["reference"].text
    return Specimen(name, row.number, reference, pier, tensile, measured, _mode(name, row))


def _layers(row: Row, shape: str) -> tuple[BarLayer, ...]:
    cover, diameter = _si(row, "cover_mm"), _si(row, "bar_diameter_mm")
    area = pi / 4 * diameter**2
    if shape == "circle":
        bars = _count(row, "bars")
        return (circular_layer(cover, bars * area, bars),)
    face, side = _count(row, "per_face"), _count(row, "per_side")
    bars = 2 * (face + side)
    if not row["bars"].is_blank and _count(row, "bars") != bars:
        warnings.warn(
            f"{row.sheet.path}: {row['bars'].error('is not 2 × (per_face + per_side)')}; "
            f"{bars} bars are taken",
            stacklevel=1,
        )
    ring = rectangular_layer(cover, bars * area, face, side)
    corner_area = pi / 4 * _si(row, "corner_bar_diameter_mm", diameter) ** 2
    if corner_area == area:
        return (ring,)
    corners = rectangular_layer(cover, 4 * corner_area, 2, 0)
    if bars == 4:
        return (corners,)
    between = np.abs(ring.across * ring.along) < 1
    return corners, BarLayer(cover, (bars - 4) * area, ring.across[between], ring.along[between])


def _si(row: Row, heading: str, default: float | None = None) -> float:
    cell, (lowest, highest) = row[heading], _BOUNDS[heading]
    unit = heading.rpartition("_")[2] if heading.endswith(("_mm", "_kN", "_MPa")) else ""
    value = cell.number(unit)
    if value is None:
        if default is None:
            raise cell.error("is missing")
        return default
    if not lowest <= value <= highest:
        raise cell.error(f"is {value:g}, outside {lowest:g} to {highest:g}")
    return value * SI_FACTORS[unit]


def _count(row: Row, heading: str) -> int:
    if not (value := _si(row, heading)).is_integer():
        raise row[heading].error(f"is {value:g}, not a whole number")
    return int(value)


def _tensile_ratio(name: str, row: Row, steel: float) -> float | None:
    """It moves the strength so little that a bad value need not cost the row."""
    if row["steel_tensile_MPa"].is_blank:
        return None
    try:
        if (ratio := _si(row, "steel_tensile_MPa") / steel) < 1:
            raise row["steel_tensile_MPa"].error("is below steel_yield_MPa")
    except ValueError as error:
        _not_used(name, row, error)
        return None
    return ratio


def _measurement(name: str, row: Row, heading: str) -> float:
    """A bad measurement costs only its own comparison."""
    try:
        value = row[heading].number(heading.rpartition("_")[2])
        if value is not None and value <= 0:
            raise row[heading].error(f"is {value:g}, not positive")
    except ValueError as error:
        _not_used(name, row, error)
        return nan
    return value or nan


def _mode(name: str, row: Row) -> str:
    cell = row["observed_mode"]
    mode = _BETWEEN_WORDS.sub("-", fold(cell.text).lower()).replace("flexural", "flexure")
    if mode not in FAILURE_MODES and not cell.is_blank:
        _not_used(name, row, cell.error(f"is {cell.text!r:.60}, not {' or '.join(FAILURE_MODES)}"))
    return mode if mode in FAILURE_MODES else ""


def _not_used(name: str, row: Row, error: ValueError) -> None:
    warnings.warn(f"{row.sheet.path}: test {name}: {error}, so it is not used", stacklevel=1)

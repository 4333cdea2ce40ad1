"""Version 1 of the pier file. Stored files must keep their meaning: add keys, never change one."""

from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from seisrel_core.assessment import geometry
from seisrel_core.assessment.column_schema import Bar as Bar
from seisrel_core.assessment.column_schema import (
    Bars,
    Column,
    Cost,
    Jacket,
    Materials,
    Outline,
    Table,
    Ties,
    Transverse,
)
from seisrel_core.assessment.column_schema import Size as Size
from seisrel_core.assessment.column_schema import SteelStrength as SteelStrength
from seisrel_core.assessment.column_schema import Weight as Weight
from seisrel_core.assessment.designations import BAR_AREAS as BAR_AREAS
from seisrel_core.assessment.designations import category, lower
from seisrel_core.jra1996 import BridgeClass, GroundType, MotionType

VERSION = 1


class Site(Table):
    ground_type: Annotated[GroundType, BeforeValidator(category)]
    zone_factor: float = Field(default=1.0, ge=0.5, le=1.5)
    bridge_class: Annotated[BridgeClass, BeforeValidator(category)] = "B"


class Analysis(Table):
    motion_type: Annotated[MotionType, BeforeValidator(category)] = "II"
    hysteresis: Annotated[Literal["bilinear", "takeda"], BeforeValidator(lower)] = "bilinear"
    unloading_exponent: float = Field(default=0.4, ge=0, le=0.7)
    damping: float = Field(default=0.05, ge=0, le=0.3)
    trials: int = Field(default=16_384, ge=100, le=200_000)
    seed: int = Field(default=0, ge=0)


class Factor(Table):
    """A normal factor on a nominal value."""

    mean: float = Field(ge=0.3, le=3)
    cov: float = Field(ge=0, le=0.3)


class Scatter(Table):
    """The defaults are Table 1 of Adachi & Unjoh. `ultimate_displacement` follows their section 3
    for the type of motion. No paper gives the error of the shear formula, so it has none."""

    concrete_strength: Factor = Factor(mean=1.2, cov=0.10)
    steel_yield: Factor = Factor(mean=1.2, cov=0.07)
    steel_area: Factor = Factor(mean=0.97, cov=0.01)
    steel_modulus: Factor = Factor(mean=0.97, cov=0.01)
    axial_load: Factor = Factor(mean=1.05, cov=0.05)
    dimensions: Factor = Factor(mean=1.0, cov=0.01)
    ultimate_displacement: Factor | None = None
    shear_capacity: Factor = Factor(mean=1.0, cov=0.0)


DISPLACEMENT_ERRORS = {
    "I": Factor(mean=1.23, cov=0.24 / 1.23),
    "II": Factor(mean=1.16, cov=0.25 / 1.16),
}


class HazardCurve(Table):
    measure: Annotated[Literal["pga", "sa"], BeforeValidator(lower)]
    acceleration_gal: list[Annotated[float, Field(ge=5, le=20_000)]] = Field(max_length=100)
    return_period_years: list[Annotated[float, Field(ge=0.01, le=1e9)]]
    life_years: float = Field(gt=0, le=1000)

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.acceleration_gal) != len(self.return_period_years):
            raise ValueError("acceleration_gal and return_period_years differ in length")
        for key in ("acceleration_gal", "return_period_years"):
            values = getattr(self, key)
            if len(values) < 2 or any(low >= high for low, high in pairwise(values)):
                raise ValueError(f"{key} must be at least 2 values in rising order")
        return self


class Costs(Table):
    unit: str = Field(min_length=1, max_length=40)
    minor: Cost
    major: Cost
    failure: Cost
    discount_rate: float = Field(default=0.0, ge=0, le=0.3)


@dataclass
class _Origin:
    """Equal piers are equal wherever they were read from."""

    path: Path | None = field(default=None, compare=False)


class PierFile(Table):
    version: int
    name: str = Field(default="Pier", min_length=1, max_length=200)
    pier: Column
    section: Outline
    bars: list[Bars] = Field(min_length=1, max_length=10)
    ties: Ties
    materials: Materials
    site: Site
    analysis: Analysis = Analysis()
    scatter: Scatter = Scatter()
    hazard: HazardCurve | None = None
    costs: Costs | None = None
    transverse: Transverse | None = None
    jacket: Jacket | None = None
    _origin: _Origin = PrivateAttr(default_factory=_Origin)

    @property
    def source(self) -> Path | None:
        """The file that this was read from, if any."""
        return self._origin.path

    def read_from(self, path: Path | None) -> None:
        self._origin.path = path and path.resolve()

    @property
    def identity(self) -> str:
        """The same for a pier whose values are edited, and different for another pier."""
        return f"{self.source} {self.name}" if self.source else self.model_dump_json()

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        height, (width, depth) = self.pier.height_m, self.section.sizes_mm
        other_height = (self.transverse and self.transverse.height_m) or height
        top = max(height, other_height)
        geometry.check_column(self.section, self.bars, self.ties, self.materials, top)
        if 1000 * height < depth / 2:
            raise ValueError("pier.height_m is under half the section's depth: it is not a column")
        if self.transverse and 1000 * other_height < width / 2:
            raise ValueError(
                "transverse.height_m is under half the section's width: it is not a column"
            )
        if self.jacket:
            geometry.check_jacket(self.jacket, self.section, self.materials, top)
        if self.costs and not self.hazard:
            raise ValueError("costs needs a [hazard] table")
        return self

"""Version 1 of the pier file. Stored files must keep their meaning: add keys, never change one."""

from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_serializer, model_validator

from seisrel_core.assessment.pier_file import geometry
from seisrel_core.assessment.pier_file.column_schema import Bar as Bar
from seisrel_core.assessment.pier_file.column_schema import (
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
from seisrel_core.assessment.pier_file.column_schema import Size as Size
from seisrel_core.assessment.pier_file.column_schema import SteelStrength as SteelStrength
from seisrel_core.assessment.pier_file.column_schema import Weight as Weight
from seisrel_core.assessment.pier_file.designations import BAR_AREAS as BAR_AREAS
from seisrel_core.assessment.pier_file.designations import category, lower
from seisrel_core.jra1996 import BridgeClass, GroundType, MotionType
from seisrel_core.jra2012 import Region
from seisrel_core.messages import Message

VERSION = 1

Capacity = Literal["code", "best-estimate"]
_LARGEST_NORMAL_COV = 1.0


class Site(Table):
    ground_type: Annotated[GroundType, BeforeValidator(category)]
    zone_factor: float = Field(default=1.0, ge=0.5, le=1.5)
    bridge_class: Annotated[BridgeClass, BeforeValidator(category)] = "B"
    edition: Literal[1996, 2012] = 1996
    region: Annotated[Region, BeforeValidator(category)] | None = None

    @model_validator(mode="after")
    def _region_suits_the_edition(self) -> Self:
        if self.edition == 2012 and not self.region:
            raise ValueError(Message('edition = 2012 needs region: "A1", "A2", "B1", "B2" or "C"'))
        if self.edition == 1996 and self.region:
            raise ValueError(
                Message("region needs edition = 2012; the 1996 edition takes zone_factor")
            )
        return self


class Analysis(Table):
    motion_type: Annotated[MotionType, BeforeValidator(category)] = "II"
    hysteresis: Annotated[Literal["bilinear", "takeda"], BeforeValidator(lower)] = "bilinear"
    unloading_exponent: float = Field(default=0.4, ge=0, le=0.7)
    damping: float = Field(default=0.05, ge=0, le=0.3)
    trials: int = Field(default=16_384, ge=100, le=200_000)
    seed: int = Field(default=0, ge=0)
    capacity: Annotated[Capacity, BeforeValidator(lower)] = "code"
    p_delta: bool = False
    motions: Annotated[Literal["scaled", "matched"], BeforeValidator(lower)] = "scaled"


class Factor(Table):
    """A factor on a nominal value. `mean` and `cov` are arithmetic for either distribution."""

    mean: float = Field(ge=0.05, le=20)
    cov: float = Field(ge=0, le=3)
    distribution: Annotated[Literal["normal", "lognormal"], BeforeValidator(lower)] = "normal"

    @model_validator(mode="after")
    def _stays_positive(self) -> Self:
        if self.distribution == "normal" and self.cov > _LARGEST_NORMAL_COV:
            raise ValueError(
                f'cov = {self.cov:g} needs distribution = "lognormal"; a cov of 10% is 0.1'
            )
        return self


class Scatter(Table):
    """The materials' defaults are Table 1 of Adachi & Unjoh. The last four keys are the errors of
    the capacity model, whose defaults are in `scatter.factors_used`."""

    concrete_strength: Factor = Factor(mean=1.2, cov=0.10)
    steel_yield: Factor = Factor(mean=1.2, cov=0.07)
    steel_area: Factor = Factor(mean=0.97, cov=0.01)
    steel_modulus: Factor = Factor(mean=0.97, cov=0.01)
    axial_load: Factor = Factor(mean=1.05, cov=0.05)
    dimensions: Factor = Factor(mean=1.0, cov=0.01)
    ultimate_displacement: Factor | None = None
    shear_capacity: Factor = Factor(mean=1.0, cov=0.0)
    flexural_strength: Factor | None = None
    stiffness: Factor | None = None

    @model_validator(mode="after")
    def _materials_are_near_nominal(self) -> Self:
        for key, factor in self:
            if key not in MODEL_ERROR_KEYS and not 0.3 <= factor.mean <= 3:
                raise ValueError(f"{key}.mean must be from 0.3 to 3, got {factor.mean:g}")
        return self

    @model_serializer(mode="wrap")
    def _without_the_default_shear(self, dump: Any) -> Any:
        """That default is the code's alone, so a copy must not take it as given."""
        content = dump(self)
        if "shear_capacity" not in self.model_fields_set:
            content.pop("shear_capacity", None)
        return content


MODEL_ERROR_KEYS = ("flexural_strength", "stiffness", "ultimate_displacement", "shear_capacity")
DISPLACEMENT_ERRORS = {
    "I": Factor(mean=1.23, cov=0.24 / 1.23),
    "II": Factor(mean=1.16, cov=0.25 / 1.16),
}


class HazardCurve(Table):
    """The points of a curve, or a `file` that holds them."""

    measure: Annotated[Literal["pga", "sa", "pgv"], BeforeValidator(lower)] | None = None
    acceleration_gal: list[Annotated[float, Field(ge=5, le=20_000)]] | None = Field(
        default=None, max_length=100
    )
    return_period_years: list[Annotated[float, Field(ge=0.01, le=1e9)]] | None = None
    life_years: float = Field(gt=0, le=1000)
    file: str | None = Field(default=None, min_length=1, max_length=1000)
    years: float | None = Field(default=None, gt=0, le=1e6)
    unit: str | None = Field(default=None, min_length=1, max_length=20)
    site: int | None = Field(default=None, ge=1)
    amplification: float | None = Field(default=None, ge=0.2, le=10)
    column: str | None = Field(default=None, min_length=1, max_length=200)
    period_s: float | None = Field(default=None, gt=0, le=20)

    @model_serializer(mode="wrap")
    def _without_unused_later_keys(self, dump: Any) -> Any:
        """A journal knows a pier by its dump, so a file that lacks these must dump as in 0.2."""
        content = dump(self)
        for key in ("column", "period_s"):
            if getattr(self, key) is None:
                content.pop(key, None)
        return content

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        points = ("acceleration_gal", "return_period_years")
        if self.period_s and self.measure in ("pga", "pgv"):
            raise ValueError(
                Message('period_s is the period of a spectral acceleration: measure = "sa"')
            )
        if self.file:
            self.require(Message("a curve from a file"), ("file",), points)
            return self
        keys_of_a_file = ("years", "unit", "site", "column")
        self.require(Message("a curve with no file"), ("measure", *points), keys_of_a_file)
        if self.measure == "pgv":
            raise ValueError('measure = "pgv" needs a file, such as a table of "PGV (cm/s)"')
        if len(self.acceleration_gal or []) != len(self.return_period_years or []):
            raise ValueError(Message("acceleration_gal and return_period_years differ in length"))
        for key in points:
            values = getattr(self, key)
            if len(values) < 2 or any(low >= high for low, high in pairwise(values)):
                raise ValueError(
                    Message("{key} must be at least 2 values in rising order", key=key)
                )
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
            raise ValueError(
                Message("pier.height_m is under half the section's depth: it is not a column")
            )
        if self.transverse and 1000 * other_height < width / 2:
            raise ValueError(
                Message("transverse.height_m is under half the section's width: it is not a column")
            )
        if self.jacket:
            geometry.check_jacket(self.jacket, self.section, self.materials, top)
        if self.costs and not self.hazard:
            raise ValueError(Message("costs needs a [hazard] table"))
        return self

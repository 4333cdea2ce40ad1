"""Version 1 of the pier file. Stored files must keep their meaning: add keys, never change one."""

from dataclasses import dataclass, field
from itertools import combinations, pairwise
from math import pi, sin, sqrt
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, model_validator

from seisrel_core.jra1996 import BridgeClass, GroundType, MotionType, look_up
from seisrel_core.readers.formats.text import fold

VERSION = 1

# Nominal areas (mm²) of JIS G 3112 deformed bars.
BAR_AREAS = {
    **{"D6": 31.67, "D10": 71.33, "D13": 126.7, "D16": 198.6, "D19": 286.5, "D22": 387.1},
    **{"D25": 506.7, "D29": 642.4, "D32": 794.2, "D35": 956.6, "D38": 1140.0, "D41": 1340.0},
    "D51": 2027.0,
}


def _upper(value: Any) -> Any:
    return fold(value).strip().upper() if isinstance(value, str) else value


def _lower(value: Any) -> Any:
    return fold(value).strip().lower() if isinstance(value, str) else value


def _roman(value: Any) -> Any:
    return {"1": "I", "2": "II", "3": "III"}.get(str(value), _upper(value))


# The bounds are wide, but catch a value given in another unit.
Size = Annotated[float, Field(ge=200, le=50_000)]
Weight = Annotated[float, Field(gt=0, le=1e7)]
SteelStrength = Annotated[float, Field(ge=150, le=1000)]
Cost = Annotated[float, Field(ge=0, le=1e18)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)

    def _require(self, whose: str, needed: tuple[str, ...], unused: tuple[str, ...]) -> None:
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f"{whose} needs {' and '.join(missing)}")
        if extra := [key for key in unused if getattr(self, key) is not None]:
            raise ValueError(f"{whose} takes {' and '.join(needed)}, not {' or '.join(extra)}")


class Column(Table):
    height_m: float = Field(ge=0.5, le=200)
    superstructure_weight_kN: Weight
    own_weight_kN: float | None = Field(default=None, ge=0, le=1e7)
    axial_load_kN: float | None = Field(default=None, ge=0, le=1e7)
    period_s: float | None = Field(default=None, gt=0, le=10)


class Outline(Table):
    shape: Annotated[Literal["rectangle", "wall", "circle"], BeforeValidator(_lower)]
    width_mm: Size | None = None
    depth_mm: Size | None = None
    diameter_mm: Size | None = None

    @model_validator(mode="after")
    def _sizes_suit_the_shape(self) -> Self:
        straight, round_ = ("width_mm", "depth_mm"), ("diameter_mm",)
        keys = (round_, straight) if self.shape == "circle" else (straight, round_)
        self._require(f"a {self.shape}", *keys)
        return self

    @property
    def sizes_mm(self) -> tuple[float, float]:
        """Across and along the loading."""
        return self.width_mm or self.diameter_mm or 0, self.depth_mm or self.diameter_mm or 0


class Bar(Table):
    size: Annotated[str, BeforeValidator(_upper)] | None = None
    area_mm2: float | None = Field(default=None, ge=10, le=5000)

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.size is None) == (self.area_mm2 is None):
            raise ValueError('give either size (such as "D32") or area_mm2, for one bar')
        if self.size is not None:
            look_up("size", self.size, BAR_AREAS)
        return self

    @property
    def bar_area_mm2(self) -> float:
        return self.area_mm2 or BAR_AREAS[str(self.size)]

    @property
    def bar_diameter_mm(self) -> float:
        return sqrt(4 * self.bar_area_mm2 / pi)


class Bars(Bar):
    cover_mm: float = Field(gt=0)
    per_face: int | None = Field(default=None, ge=2, le=2000)
    per_side: int | None = Field(default=None, ge=0, le=2000)
    count: int | None = Field(default=None, ge=4, le=2000)

    def check_fit(self, outline: Outline) -> None:
        straight, round_ = ("per_face", "per_side"), ("count",)
        keys = (round_, straight) if outline.shape == "circle" else (straight, round_)
        self._require(f"a {outline.shape}", *keys)
        across, along = (size - 2 * self.cover_mm for size in outline.sizes_mm)
        if min(across, along) <= 0:
            raise ValueError(f"cover_mm = {self.cover_mm:g} reaches the centre of the section")
        if self.cover_mm < self.bar_diameter_mm / 2:
            raise ValueError(f"cover_mm = {self.cover_mm:g} leaves the bars outside the concrete")
        pitches = (
            {"count": across * sin(pi / self.count)}
            if self.count
            else {
                "per_face": across / ((self.per_face or 2) - 1),
                "per_side": along / ((self.per_side or 0) + 1),
            }
        )
        for key, pitch in pitches.items():
            if pitch < self.bar_diameter_mm:
                raise ValueError(
                    f"{key} = {getattr(self, key)} makes the bars overlap: "
                    f"they are {self.bar_diameter_mm:.0f} mm thick and {pitch:.0f} mm apart"
                )


class Ties(Bar):
    spacing_mm: float = Field(gt=0, le=2000)
    legs: int = Field(ge=2, le=500)
    effective_length_mm: float = Field(ge=50)


class Materials(Table):
    concrete_strength_MPa: float = Field(ge=10, le=60)
    steel_yield_MPa: SteelStrength
    tie_yield_MPa: SteelStrength | None = None
    concrete_modulus_MPa: float | None = Field(default=None, ge=10_000, le=60_000)
    steel_modulus_MPa: float = Field(default=206_000, ge=150_000, le=250_000)


class Site(Table):
    ground_type: Annotated[GroundType, BeforeValidator(_roman)]
    zone_factor: float = Field(default=1.0, ge=0.5, le=1.5)
    bridge_class: Annotated[BridgeClass, BeforeValidator(_upper)] = "B"


class Analysis(Table):
    motion_type: Annotated[MotionType, BeforeValidator(_roman)] = "II"
    hysteresis: Annotated[Literal["bilinear", "takeda"], BeforeValidator(_lower)] = "bilinear"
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
    measure: Annotated[Literal["pga", "sa"], BeforeValidator(_lower)]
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
        for number, layer in enumerate(self.bars, 1):
            try:
                layer.check_fit(self.section)
            except ValueError as error:
                raise ValueError(f"bars[{number}]: {error}") from None
        for (i, one), (j, other) in combinations(enumerate(self.bars, 1), 2):
            if 2 * abs(one.cover_mm - other.cover_mm) < one.bar_diameter_mm + other.bar_diameter_mm:
                raise ValueError(f"bars[{i}] and bars[{j}] overlap: their cover_mm are too close")
        ties, (width, depth) = self.ties, self.section.sizes_mm
        if ties.spacing_mm < ties.bar_diameter_mm:
            raise ValueError(f"ties.spacing_mm = {ties.spacing_mm:g} makes the ties overlap")
        if ties.legs * ties.bar_diameter_mm > width:
            raise ValueError(f"ties.legs = {ties.legs} do not fit in the section's width")
        if ties.effective_length_mm > max(width, depth):
            raise ValueError("ties.effective_length_mm is longer than the section")
        if 1000 * self.pier.height_m < depth / 2:
            raise ValueError("pier.height_m is under half the section's depth: it is not a column")
        if self.costs and not self.hazard:
            raise ValueError("costs needs a [hazard] table")
        return self

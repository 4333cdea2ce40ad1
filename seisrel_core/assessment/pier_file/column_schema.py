"""The tables of the pier file that describe the column: its outline, bars, ties and jacket."""

from math import inf, pi, sin, sqrt
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from seisrel_core.assessment.pier_file import designations
from seisrel_core.concrete.section import Shape
from seisrel_core.messages import Message
from seisrel_core.output.language import listed

# The bounds are wide, but catch a value given in another unit.
Size = Annotated[float, Field(ge=200, le=50_000)]
Height = Annotated[float, Field(ge=0.5, le=200)]
Weight = Annotated[float, Field(gt=0, le=1e7)]
Load = Annotated[float, Field(ge=0, le=1e7)]
Period = Annotated[float, Field(gt=0, le=10)]
ConcreteStrength = Annotated[float, Field(ge=10, le=60)]
SteelStrength = Annotated[float, Field(ge=150, le=1000), BeforeValidator(designations.yield_stress)]
Cost = Annotated[float, Field(ge=0, le=1e18)]

_JACKET_THICKNESSES_MM = {"concrete": (50, 2000), "steel": (1, 60)}
_JACKET_NAMES = {"concrete": Message("a concrete jacket"), "steel": Message("a steel jacket")}
_SHAPE_NAMES = {
    "rectangle": Message("a rectangle"),
    "wall": Message("a wall"),
    "circle": Message("a circle"),
    "oval": Message("an oval"),
}


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)

    def require(self, whose: str, needed: tuple[str, ...], unused: tuple[str, ...]) -> None:
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(
                Message("{term} needs {keys}", term=whose, keys=listed(missing, " and "))
            )
        if extra := [key for key in unused if getattr(self, key) is not None]:
            raise ValueError(
                Message(
                    "{term} takes {keys}, not {given}",
                    term=whose,
                    keys=listed(needed, " and "),
                    given=listed(extra, " or "),
                )
            )


class Column(Table):
    height_m: Height
    superstructure_weight_kN: Weight
    own_weight_kN: Load | None = None
    axial_load_kN: Load | None = None
    period_s: Period | None = None


class Transverse(Table):
    """The loading at right angles to that of [pier]."""

    height_m: Height | None = None
    superstructure_weight_kN: Weight
    own_weight_kN: Load | None = None
    axial_load_kN: Load | None = None
    period_s: Period | None = None


class Outline(Table):
    shape: Annotated[
        Literal["rectangle", "wall", "circle", "oval"], BeforeValidator(designations.shape)
    ]
    width_mm: Size | None = None
    depth_mm: Size | None = None
    diameter_mm: Size | None = None
    wall_mm: float | None = Field(default=None, ge=50)

    @model_validator(mode="after")
    def _sizes_suit_the_shape(self) -> Self:
        if self.shape == "circle":
            self.require(self.called, needed=("diameter_mm",), unused=("width_mm", "depth_mm"))
        else:
            self.require(self.called, needed=("width_mm", "depth_mm"), unused=("diameter_mm",))
        if self.wall_mm and 2 * self.wall_mm >= min(self.sizes_mm):
            raise ValueError(
                Message(
                    "wall_mm = {wall:g} leaves no void; leave it out for a solid section",
                    wall=self.wall_mm,
                )
            )
        return self

    @property
    def called(self) -> str:
        return _SHAPE_NAMES[self.shape]

    @property
    def model_shape(self) -> Shape:
        return "rectangle" if self.shape == "wall" else self.shape

    @property
    def sizes_mm(self) -> tuple[float, float]:
        """Across and along the loading of [pier]."""
        return self.width_mm or self.diameter_mm or 0, self.depth_mm or self.diameter_mm or 0

    def perimeter_mm(self, inset: float = 0.0) -> float:
        """The length of a line that runs `inset` (mm) inside the face."""
        sizes = [size - 2 * inset for size in self.sizes_mm]
        corners = 0 if self.model_shape == "rectangle" else (4 - pi) * min(sizes)
        return 2 * sum(sizes) - corners

    def grown(self, thickness_mm: float) -> Self:
        """With this much more concrete all round."""
        keys = ("width_mm", "depth_mm", "diameter_mm")
        sizes = {key: size + 2 * thickness_mm for key in keys if (size := getattr(self, key))}
        wall = self.wall_mm and self.wall_mm + thickness_mm
        return self.model_copy(update=sizes | {"wall_mm": wall})


class Bar(Table):
    size: Annotated[str, BeforeValidator(designations.bar_size)] | None = None
    area_mm2: float | None = Field(default=None, ge=10, le=5000)

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.size is None) == (self.area_mm2 is None):
            raise ValueError(Message('give either size (such as "D32") or area_mm2, for one bar'))
        if self.size is not None:
            designations.bar_area(self.size)
        return self

    @property
    def bar_area_mm2(self) -> float:
        return self.area_mm2 or designations.bar_area(str(self.size))

    @property
    def bar_diameter_mm(self) -> float:
        return sqrt(4 * self.bar_area_mm2 / pi)

    @property
    def is_round(self) -> bool:
        return str(self.size).startswith(designations.ROUND)


class Bars(Bar):
    cover_mm: float = Field(gt=0)
    per_face: int | None = Field(default=None, ge=2, le=2000)
    per_side: int | None = Field(default=None, ge=0, le=2000)
    count: int | None = Field(default=None, ge=4, le=2000)
    ends_at_m: float | None = Field(default=None, gt=0, le=200)
    anchorage_mm: float | None = Field(default=None, ge=0, le=10_000)
    steel_yield_MPa: SteelStrength | None = None

    @model_validator(mode="after")
    def _anchorage_is_in_millimetres(self) -> Self:
        if self.anchorage_mm and self.anchorage_mm < 100:
            raise ValueError(f"anchorage_mm = {self.anchorage_mm:g} must be 0, or at least 100")
        return self

    @property
    def number(self) -> int:
        return self.count or 2 * ((self.per_face or 0) + (self.per_side or 0))

    @property
    def is_anchored(self) -> bool:
        """Whether the bars run into the footing."""
        return True

    def check_fit(self, outline: Outline) -> None:
        if outline.model_shape == "rectangle":
            self.require(outline.called, needed=("per_face", "per_side"), unused=("count",))
        else:
            self.require(outline.called, needed=("count",), unused=("per_face", "per_side"))
        cover, diameter = self.cover_mm, self.bar_diameter_mm
        if 2 * cover >= min(outline.sizes_mm):
            raise ValueError(
                Message("cover_mm = {cover:g} reaches the centre of the section", cover=cover)
            )
        if cover < diameter / 2:
            raise ValueError(
                Message("cover_mm = {cover:g} leaves the bars outside the concrete", cover=cover)
            )
        if cover + diameter / 2 > (outline.wall_mm or inf):
            raise ValueError(
                Message(
                    "cover_mm = {cover:g} puts the bars in the void: it runs from the outer face, "
                    "and section.wall_mm is {wall:g}",
                    cover=cover,
                    wall=outline.wall_mm,
                )
            )
        for key, (length, gaps) in self.rows(outline).items():
            if length / gaps < diameter:
                raise ValueError(
                    Message(
                        "{key} = {count} makes the bars overlap: "
                        "they are {thick:.0f} mm thick and {apart:.0f} mm apart",
                        key=key,
                        count=getattr(self, key),
                        thick=diameter,
                        apart=length / gaps,
                    )
                )

    def rows(self, outline: Outline) -> dict[str, tuple[float, int]]:
        """For each key that counts bars, the length (mm) of their row and the gaps in it."""
        across, along = (size - 2 * self.cover_mm for size in outline.sizes_mm)
        if not self.count:
            face, side = (self.per_face or 2) - 1, (self.per_side or 0) + 1
            return {"per_face": (across, face), "per_side": (along, side)}
        if outline.shape == "circle":
            return {"count": (self.count * across * sin(pi / self.count), self.count)}
        return {"count": (outline.perimeter_mm(self.cover_mm), self.count)}


class Ties(Bar):
    spacing_mm: float = Field(gt=0, le=2000)
    legs: int = Field(ge=2, le=500)
    effective_length_mm: float = Field(ge=50)
    transverse_legs: int | None = Field(default=None, ge=2, le=500)
    transverse_effective_length_mm: float | None = Field(default=None, ge=50)

    def legs_along(self, transverse: bool) -> int:
        """Unless the file says more, only the hoop's own two legs run the other way."""
        return (self.transverse_legs or 2) if transverse else self.legs

    def span_mm(self, transverse: bool) -> float:
        own = self.transverse_effective_length_mm if transverse else None
        return own or self.effective_length_mm


class Materials(Table):
    concrete_strength_MPa: ConcreteStrength
    steel_yield_MPa: SteelStrength
    tie_yield_MPa: SteelStrength | None = None
    concrete_modulus_MPa: float | None = Field(default=None, ge=10_000, le=60_000)
    steel_modulus_MPa: float = Field(default=206_000, ge=150_000, le=250_000)


class JacketBars(Bars):
    """`cover_mm` runs from the jacket's face."""

    anchored: bool

    @property
    def is_anchored(self) -> bool:
        return self.anchored


class Anchors(Bar):
    """The bars that tie a steel jacket to the footing, evenly spaced round it."""

    count: int = Field(ge=4, le=2000)
    steel_yield_MPa: SteelStrength | None = None


class Jacket(Table):
    material: Annotated[Literal["concrete", "steel"], BeforeValidator(designations.lower)]
    thickness_mm: float
    steel_yield_MPa: SteelStrength
    tie_yield_MPa: SteelStrength | None = None
    concrete_strength_MPa: ConcreteStrength | None = None
    starts_at_m: float = Field(default=0.0, ge=0, le=200)
    ends_at_m: float | None = Field(default=None, gt=0, le=200)
    cost: Cost | None = None
    bars: list[JacketBars] | None = Field(default=None, min_length=1, max_length=10)
    ties: Ties | None = None
    anchors: Anchors | None = None

    @model_validator(mode="after")
    def _keys_suit_the_material(self) -> Self:
        whose = _JACKET_NAMES[self.material]
        least, most = _JACKET_THICKNESSES_MM[self.material]
        if not least <= self.thickness_mm <= most:
            raise ValueError(
                Message(
                    "thickness_mm of {term} must be from {least} to {most}, got {value:g}",
                    term=whose,
                    least=least,
                    most=most,
                    value=self.thickness_mm,
                )
            )
        if self.material == "concrete":
            self.require(whose, ("bars", "ties"), ("anchors",))
        for key in ("bars", "ties", "tie_yield_MPa", "concrete_strength_MPa"):
            if self.material == "steel" and getattr(self, key) is not None:
                raise ValueError(f"{whose} takes no {key}; its anchor bars go in [jacket.anchors]")
        if self.starts_at_m >= (self.ends_at_m or inf):
            raise ValueError(Message("ends_at_m must be above starts_at_m"))
        if self.starts_at_m and (self.anchors or any(x.anchored for x in self.bars or [])):
            raise ValueError(
                Message("starts_at_m is above the footing, so no bars can be anchored in it")
            )
        return self

    def covers(self, height_m: float) -> bool:
        return self.starts_at_m <= height_m < (self.ends_at_m or inf)

"""The ground type of the Japanese highway bridge specifications, from a soil profile."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from seisrel_core import checks
from seisrel_core.jra1996 import GroundType

# Shear-wave velocity (m/s) at one blow, and the highest blow count that the formula covers.
_SOILS = {"cohesive": (100.0, 25), "sandy": (80.0, 50)}


@dataclass(frozen=True)
class SoilLayer:
    """`thickness` is in m; `blow_count` is the layer's mean standard penetration N."""

    soil: Literal["cohesive", "sandy"]
    thickness: float
    blow_count: float

    def __post_init__(self) -> None:
        if self.soil not in _SOILS:
            raise ValueError(f"soil must be 'cohesive' or 'sandy', got {self.soil!r}")
        checks.positive("thickness", self.thickness)
        checks.within(f"blow_count of {self.soil} soil", self.blow_count, 1, _SOILS[self.soil][1])

    @property
    def shear_wave_velocity(self) -> float:
        """In m/s (Shiraki & Matsuho, eqs. 3.7 and 3.8, with the exponent 1/3)."""
        return _SOILS[self.soil][0] * self.blow_count ** (1 / 3)


def ground_period(layers: Sequence[SoilLayer]) -> float:
    """Fundamental period (s) of the layers above the bedrock (Shiraki & Matsuho, eq. 3.6)."""
    return 4.0 * sum(layer.thickness / layer.shear_wave_velocity for layer in layers)


def ground_type(period: float) -> GroundType:
    """Type I (stiff) under 0.2 s, type II under 0.6 s, and type III (soft) from there on."""
    checks.at_least("period", period, 0)
    return "I" if period < 0.2 else "II" if period < 0.6 else "III"

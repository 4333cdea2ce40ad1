"""The ground type of the Japanese highway bridge specifications, from a soil profile."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from seisrel_core import checks
from seisrel_core.jra1996 import GroundType

_VELOCITY_AT_ONE_BLOW = {"cohesive": 100.0, "sandy": 80.0}  # m/s, of shear waves
_MOST_BLOWS = {"cohesive": 25, "sandy": 50}  # that the formula covers


@dataclass(frozen=True)
class SoilLayer:
    """One layer of a soil profile.

    Parameters
    ----------
    soil : {"cohesive", "sandy"}
        The kind of soil.
    thickness : float
        The layer's thickness (m).
    blow_count : float
        Its mean standard penetration N: from 1 to 25 if cohesive, and from 1 to 50 if sandy.
    """

    soil: Literal["cohesive", "sandy"]
    thickness: float
    blow_count: float

    def __post_init__(self) -> None:
        if self.soil not in _MOST_BLOWS:
            raise ValueError(f"soil must be 'cohesive' or 'sandy', got {self.soil!r}")
        checks.positive("thickness", self.thickness)
        checks.within(f"blow_count of {self.soil} soil", self.blow_count, 1, _MOST_BLOWS[self.soil])

    @property
    def shear_wave_velocity(self) -> float:
        """In m/s (Shiraki & Matsuho, eqs. 3.7 and 3.8, with the exponent 1/3)."""
        return _VELOCITY_AT_ONE_BLOW[self.soil] * self.blow_count ** (1 / 3)


def ground_period(layers: Sequence[SoilLayer]) -> float:
    """Find the fundamental period of the ground, 4 Σ H / Vs (Shiraki & Matsuho, eq. 3.6).

    Parameters
    ----------
    layers : sequence of SoilLayer
        The layers above the bedrock.

    Returns
    -------
    float
        The period (s).

    Examples
    --------
    >>> from seisrel_core.motions import SoilLayer, ground_period, ground_type
    >>> period = ground_period([SoilLayer("sandy", thickness=12, blow_count=8)])
    >>> round(period, 2), ground_type(period)
    (0.3, 'II')
    """
    return 4.0 * sum(layer.thickness / layer.shear_wave_velocity for layer in layers)


def ground_type(period: float) -> GroundType:
    """Classify the ground as the Japanese highway bridge specifications do.

    Parameters
    ----------
    period : float
        The ground's fundamental period (s), from `ground_period`.

    Returns
    -------
    {"I", "II", "III"}
        Type I (stiff) under 0.2 s, type II under 0.6 s, and type III (soft) from there on.
    """
    checks.at_least("period", period, 0)
    if period < 0.2:
        return "I"
    return "II" if period < 0.6 else "III"

"""The length over which bond brings a bar or a plate to its yield stress."""

from math import sqrt

# Assumed uniform bond stresses, as multiples of √σck in MPa. They are no code's values.
_DEFORMED_BOND, _SMOOTH_BOND = 0.5, 0.25


def bar_anchorage(
    diameter: float, yield_stress: float, concrete_strength: float, smooth: bool = False
) -> float:
    """σsy φ / (4 τ), in m from m and Pa: about 32 diameters for SD295 in 21 MPa concrete."""
    bond = (_SMOOTH_BOND if smooth else _DEFORMED_BOND) * sqrt(concrete_strength * 1e6)
    return yield_stress * diameter / (4 * bond)


def plate_anchorage(thickness: float, yield_stress: float, concrete_strength: float) -> float:
    """σsy t / τ, in m from m and Pa, for a smooth plate that is bonded on one face."""
    return yield_stress * thickness / (_SMOOTH_BOND * sqrt(concrete_strength * 1e6))

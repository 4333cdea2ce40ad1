"""The parameters that the Inoue notebook accepts."""

from types import SimpleNamespace

import numpy as np

from seisrel_core import checks

_RANGES = {
    "concrete_strength": ("N/mm²", 5, 100),
    "steel_grade": ("N/mm²", 100, 1500),
    "section_width": ("m", 0.01, 30),
    "section_depth": ("m", 0.01, 30),
    "tie_spacing": ("m", 0.01, 30),
}


def check_parameters(p: SimpleNamespace) -> None:
    for name, (unit, lowest, highest) in _RANGES.items():
        checks.single(name, checks.within(f"{name} ({unit})", getattr(p, name), lowest, highest))
    for name, lowest in (("tie_area", 0), ("tension_steel_area", 10)):
        checks.single(name, checks.at_least(f"{name} (mm²)", getattr(p, name), lowest))
    checks.single("weight", checks.positive("weight", p.weight))
    checks.single(
        "decompression_ratio", checks.finite("decompression_ratio", p.decompression_ratio)
    )
    for name in ("coefficient_mean", "coefficient_std", "coefficient_maximum"):
        if checks.positive(name, getattr(p, name)).shape != (3,):
            raise ValueError(f"{name} must have 3 values, for intensities 5, 6 and 7")
    gap = np.subtract(p.coefficient_maximum, p.coefficient_mean)
    checks.positive("coefficient_maximum less coefficient_mean", gap)
    checks.count("trials", p.trials, 100)
    checks.count("seed", p.seed, 0)

"""The parameters that the notebook of Kawatani et al. accepts."""

from types import SimpleNamespace

from seisrel_core import checks

_RANGES = {
    "service_life": (" (years)", 1, 1000),
    "temperature_mean": (" (°C)", -40, 40),
    "temperature_std": (" (°C)", 0.1, 20),
    "earthquake_rate": (" (a year)", 0.001, 1000),
    "ductility": ("", 1, 10),
    **dict.fromkeys(
        ["live_scale", "ordinary_share", "earthquake_scale", "wind_scale"], ("", 0.05, 5)
    ),
    **dict.fromkeys(["live_cov", "wind_cov"], ("", 0.01, 1)),
}


def check_parameters(p: SimpleNamespace) -> None:
    if checks.within("targets", p.targets, 1e-10, 0.5).shape != (8,):
        raise ValueError("targets must have 8 values, one for each design equation")
    if checks.at_least("weights", p.weights, 0).shape != (12,) or not any(p.weights):
        raise ValueError("weights must have 12 values, one for each frame, and not all zero")
    for name, (unit, low, high) in _RANGES.items():
        checks.single(name, checks.within(name + unit, getattr(p, name), low, high))
    checks.count("seed", p.seed, 0)
    if p.sizing not in ("section", "member"):
        raise ValueError(f"sizing must be 'section' or 'member', got {p.sizing!r}")
    if not isinstance(p.records, str):
        raise ValueError(f"records must be a path, or empty for the default set, got {p.records!r}")

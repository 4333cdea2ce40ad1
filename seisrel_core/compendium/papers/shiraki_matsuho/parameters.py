"""The limits of the parameters of Shiraki & Matsuho's notebook."""

from types import SimpleNamespace

from seisrel_core import checks


def check_parameters(p: SimpleNamespace) -> None:
    if p.model not in ("as-computed", "as-described"):
        raise ValueError(f"model must be 'as-computed' or 'as-described', got {p.model!r}")
    if checks.count("modes_kept", p.modes_kept) > 29:
        raise ValueError(f"modes_kept must be at most 29, got {p.modes_kept}")
    if checks.within("peak_accelerations", p.peak_accelerations, 50, 600).shape != (3,):
        raise ValueError(f"peak_accelerations must hold three values, got {p.peak_accelerations}")
    for name in ("bungo_filters", "hyuga_filters"):
        if checks.positive(name, getattr(p, name)).shape[1:] != (2,):
            raise ValueError(f"{name} must be a list of [frequency, damping] pairs")
    for name in ("site_cutoff", "ground_cutoff"):
        checks.single(name, checks.within(name, getattr(p, name), 10, 2000))
    checks.single("damping", checks.within("damping", p.damping, 0.002, 0.5))
    checks.count("trials", p.trials, 500)
    checks.count("seed", p.seed, 0)

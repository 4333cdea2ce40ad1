"""The parameters that the notebook `adachi_unjoh` accepts."""

from pathlib import Path
from types import SimpleNamespace

from seisrel_core import checks, jra1996
from seisrel_core.motions.default_ensemble import default_records


def check_parameters(p: SimpleNamespace) -> None:
    checks.count("seed", p.seed, 0)
    checks.count("section_trials", p.section_trials, 100)
    checks.count("trials", p.trials, 100)
    checks.single("damping", checks.fraction("damping", p.damping))
    jra1996.plateau_coefficient(p.ground_type)
    factors = checks.within("safety_factors", p.safety_factors, 1, 10)
    if factors.ndim != 1 or factors.size == 0:
        raise ValueError("safety_factors must be a list of at least one value")
    if checks.within("heights (m)", p.heights, 2, 100).size == 0:
        raise ValueError("heights must have at least one value")
    for name in ("records", "column_tests"):
        if not isinstance(path := getattr(p, name), str):
            raise ValueError(f"{name} must be a path, or empty; got {path!r}")
    if p.column_tests and not Path(p.column_tests).expanduser().is_file():
        raise ValueError(f"column_tests: there is no file {p.column_tests}")
    if p.site_classes != "all":
        if p.records:
            raise ValueError("site_classes picks among the stand-ins, so cannot go with records")
        default_records(p.site_classes)

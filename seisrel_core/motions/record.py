"""One component of a ground motion."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from seisrel_core import checks
from seisrel_core.checks import Floats


@dataclass(frozen=True, eq=False)
class Record:
    """One component of a ground motion: its acceleration at a constant time step.

    The acceleration is taken as linear between samples. It is copied, and cannot be changed.

    Parameters
    ----------
    acceleration : array_like, shape (samples,)
        Ground acceleration (m/s²), of at least 2 samples.
    dt : float
        The time step (s).
    file, component, station : str
        Where it came from. The first two make its ``label``.
    vertical, borehole : bool
        True only where the source says so.
    metadata : mapping
        Whatever else is known.

    Examples
    --------
    >>> from seisrel_core import Record
    >>> record = Record([0.0, 1.5, -2.0, 0.5], dt=0.01, file="site.csv", component="NS")
    >>> record.label, record.pga
    ('site.csv NS', 2.0)
    """

    acceleration: Floats = field(repr=False)
    dt: float
    _: KW_ONLY
    file: str = ""
    component: str = ""
    station: str = ""
    vertical: bool = False
    borehole: bool = False
    metadata: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        samples = np.array(checks.finite(f"{self.label}: acceleration", self.acceleration))
        if samples.ndim != 1 or samples.size < 2:
            raise ValueError(
                f"{self.label}: acceleration must be one row of at least 2 samples, "
                f"got shape {samples.shape}"
            )
        step = checks.positive(f"{self.label}: dt", self.dt)
        if step.ndim:
            raise ValueError(f"{self.label}: dt must be one number, got shape {step.shape}")
        samples.flags.writeable = False
        object.__setattr__(self, "acceleration", samples)
        object.__setattr__(self, "dt", float(step))

    @property
    def label(self) -> str:
        """The record's name in messages and legends."""
        return f"{self.file} {self.component}".strip() or "record"

    @property
    def pga(self) -> float:
        """Peak ground acceleration (m/s²)."""
        return float(np.abs(self.acceleration).max())

    @property
    def time(self) -> Floats:
        """Sample times (s), from zero."""
        return np.arange(self.acceleration.size, dtype=float) * self.dt

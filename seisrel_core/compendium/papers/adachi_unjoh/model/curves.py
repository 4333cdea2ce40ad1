"""What a simulation of many piers gives, and the ways in which the paper reads it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from seisrel_core.checks import Floats
from seisrel_core.concrete import Flexure
from seisrel_core.reliability.exceedance import exceedance_over, resampled_copies

PERIODS = np.logspace(-1, 0.7, 18)  # s, those of the paper's section 4
DUCTILITIES = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 14]  # at which R is tabulated
MAPPED_DUCTILITIES = [1, 2, 3, 4, 5, 6, 8]  # those of Figure 4
GAMMAS = np.linspace(0.5, 1, 11)
DESIGN_PERIODS = [0.5, 0.75, 1.0, 1.25, 1.5]  # s, those of Figure 17
QUOTED_PERIODS = [0.5, 1.0, 1.5]  # s, at which the paper prints γ
BAND = ["exceedance (%)", "lower (%)", "upper (%)"]


@dataclass(frozen=True)
class PierResult:
    """The trials of one pier: its height (m), its period (s), and what became of it."""

    height: float
    period: float
    exceeded: NDArray[np.bool_]
    mean_iddr: float

    @property
    def percent(self) -> float:
        return 100 * np.count_nonzero(self.exceeded) / self.exceeded.size


Curve = Sequence[PierResult]  # piers of rising height, or of rising γ


def percents(curve: Curve) -> Floats:
    return np.array([pier.percent for pier in curve])


def period_weights(curve: Curve, shortest: float, longest: float) -> Floats:
    """Each pier's weight in the curve's mean over these periods (s), as far as it reaches."""
    periods = np.array([pier.period for pier in curve])
    first, last = np.clip([shortest, longest], periods.min(), periods.max())
    grid = np.linspace(first, last, 101)
    return np.array([np.interp(grid, periods, one).mean() for one in np.eye(len(curve))])


def between(curve: Curve, shortest: float, longest: float) -> float:
    """The exceedance (%), averaged over these periods (s)."""
    return float(period_weights(curve, shortest, longest) @ percents(curve))


def gamma_for(
    percent: float, exceedance: ArrayLike, gammas: Floats = GAMMAS, beyond: float | None = None
) -> float:
    """The γ at which the exceedance (%) first reaches `percent`, or `beyond` if off the grid."""
    return float(np.interp(percent, np.maximum.accumulate(exceedance), gammas, beyond, beyond))


def over_design(design: Flexure, real: Flexure) -> pd.DataFrame:
    """The five properties of Table 2 as real over design values, with a row for each trial."""
    yielding = real.yield_curvature / design.yield_curvature
    ultimate = real.ultimate_curvature / design.ultimate_curvature
    return pd.DataFrame(
        {
            "yield curvature": yielding,
            "ultimate curvature": ultimate,
            "curvature ductility": ultimate / yielding,
            "ultimate moment": real.ultimate_moment / design.ultimate_moment,
            "yield stiffness": real.yield_stiffness / design.yield_stiffness,
        }
    )


def one_at_a_time(scatter: Mapping[str, Any]) -> dict[str, Floats]:
    """Factors for as many trials as there are inputs. Each trial moves one input to its mean."""
    factors = 1 + np.diag([mean - 1 for mean, _ in scatter.values()])
    return dict(zip(scatter, factors, strict=True))


def mean_and_cov(
    spectra: Floats, weights: Floats | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of R given as [record, period, ductility], each as a table of [period, ductility]."""
    count = len(spectra) if weights is None else np.count_nonzero(weights)
    mean = np.average(spectra, axis=0, weights=weights)
    variance = np.average((spectra - mean) ** 2, axis=0, weights=weights)
    cov = np.sqrt(variance * count / max(count - 1, 1)) / mean
    return (
        pd.DataFrame(mean, PERIODS, MAPPED_DUCTILITIES),
        pd.DataFrame(cov, PERIODS, MAPPED_DUCTILITIES),
    )


class Bands:
    """90% bands from resampling whole recordings. `recording` labels each trial's."""

    def __init__(self, recording: NDArray[np.intp], seed: int) -> None:
        self._recording = recording
        self._copies = resampled_copies(np.unique(recording).size, np.random.default_rng(seed))

    def of(self, exceeded: ArrayLike) -> Floats:
        """The columns of `BAND`, along the last axis."""
        found = exceedance_over(exceeded, self._recording, self._copies)
        return 100 * np.stack([found.probability, found.lower, found.upper], axis=-1)

    def table(self, curve: Curve) -> pd.DataFrame:
        """A curve under the headings of the saved tables."""
        band = self.of([pier.exceeded for pier in curve])
        return pd.DataFrame(
            {
                "height (m)": [pier.height for pier in curve],
                "period (s)": [pier.period for pier in curve],
                **dict(zip(BAND, band.T, strict=True)),
                "mean IDDR": [pier.mean_iddr for pier in curve],
            }
        )

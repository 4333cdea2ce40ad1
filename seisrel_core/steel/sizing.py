"""The plates with which a portal pier just meets a set of design equations.

Only stress is checked: there is no least thickness and no buckling. Stresses depend on the plates
through their ratio and one scale, so each frame is solved once over the ratio and sized from that.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.steel.portal import LOADS, Plates, PortalPier, stress_parts

_LOG_RATIOS = np.linspace(-3.5, 3.5, 141)  # ln(beam plate / column plate)
_SOLVED_EVERY = 7


@dataclass(frozen=True)
class DesignEquation:
    """Σ γ · (stress under the design load) ≤ `limit` (Pa), with `factors` γ by letter of LOADS.

    Allowable-stress design is the case in which every factor is 1.
    """

    factors: Mapping[str, float]
    limit: float

    def __post_init__(self) -> None:
        if unknown := self.factors.keys() - set(LOADS):
            raise ValueError(f"factors must be among {', '.join(LOADS)}, got {sorted(unknown)}")
        checks.at_least("factors", list(self.factors.values()), 0)
        checks.positive("the dead-load factor", self.factors.get("D", 0))
        checks.positive("limit", self.limit)


@dataclass(frozen=True)
class PortalDesign:
    """The plates, and each design load's stress (Pa) as [section, face].

    A stress is positive in the sense of the dead-load stress at that point. Earthquake and wind
    act in their worse direction, and temperature is a rise.
    """

    plates: Plates
    stresses: dict[str, Floats]


def size_plates(pier: PortalPier, equations: Sequence[DesignEquation]) -> PortalDesign | None:
    """Thicknesses at which the columns and the beam each reach a limit, and no point passes one.

    Temperature is checked as a rise and as a fall. Where no ratio stresses both members fully,
    the lightest frame is taken. The result is None if the pier's own weight and the temperature,
    which thicker plates do not relieve, pass a limit by themselves.
    """
    if not equations:
        raise ValueError("equations must hold at least one design equation")
    shares = np.array([[e.factors.get(load, 0) / e.limit for load in LOADS] for e in equations])
    signed, demands = _stress_tables(pier)
    needed = _column_plate_needed(shares, demands)
    governing = needed.max(axis=0)
    if np.isinf(governing).all():
        return None
    column_steel = 2 * pier.height * (pier.breadth + pier.column_width)
    beam_steel = pier.span * (pier.breadth + pier.beam_depth)
    weight = governing * (column_steel + beam_steel * np.exp(_LOG_RATIOS))
    with np.errstate(invalid="ignore", divide="ignore"):
        gap = np.log(needed[1] / needed[0])
        crossings = np.flatnonzero((gap[:-1] * gap[1:] <= 0) & np.isfinite(gap[:-1] + gap[1:]))
    if crossings.size:
        low = crossings[weight[crossings].argmin()]
        high, share = low + 1, gap[low] / (gap[low] - gap[low + 1])
    else:
        low = high = weight.argmin()
        share = 0.0

    def between(table: Floats) -> Floats:
        return (1 - share) * table[..., low] + share * table[..., high]

    column = float(_column_plate_needed(shares, between(demands)[..., None]).max())
    applied, inherent = between(signed)
    stresses = dict(zip(LOADS, applied / column + inherent, strict=True))
    return PortalDesign(Plates(column, column * float(np.exp(between(_LOG_RATIOS)))), stresses)


def _column_plate_needed(shares: Floats, demands: Floats) -> Floats:
    """[member, ratio]: the column plate (m) that this member calls for at this ratio of plates."""
    applied, inherent = shares @ demands.reshape(2, len(LOADS), -1)
    room = 1 - inherent
    needed = np.divide(applied, room, out=np.full_like(room, np.inf), where=room > 0)
    return needed.max(axis=0).reshape(2, -1, demands.shape[-1]).max(axis=1)


@lru_cache(maxsize=256)
def _stress_tables(pier: PortalPier) -> tuple[Floats, Floats]:
    """`stress_parts` for a column plate of 1 m, and the same as a design check adds them.

    The ratio of the plates is the last axis.
    """
    solved = _LOG_RATIOS[::_SOLVED_EVERY]
    parts = [stress_parts(pier, Plates(1.0, np.exp(ratio))) for ratio in solved]
    table = np.moveaxis(CubicSpline(solved, parts)(_LOG_RATIOS), 0, -1)
    # D, L and T take the sense of the deck's dead load; E and W take their own.
    senses = np.sign(table[0, [0, 0, 0, 3, 4]])
    signed = np.ascontiguousarray(table * senses)
    demands = signed.copy()
    demands[:, 2] = np.abs(signed[:, 2])
    return signed, demands

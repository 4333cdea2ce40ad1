"""The plates with which a portal pier just meets a set of design equations.

Only stress is checked: there is no least thickness and no buckling. Stresses depend on the plates
through their ratio and one scale, so each frame is solved once over the ratio and sized from that.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.jit import kernel
from seisrel_core.steel.portal import LOADS, SECTIONS, Plates, PortalPier, stress_parts

_LOG_RATIOS = np.linspace(-3.5, 3.5, 141)  # ln(beam plate / column plate)
_SOLVED_EVERY = 7
_COLUMN_SECTIONS = 2  # the first of SECTIONS; the rest are in the beam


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
    column_steel = 2 * pier.height * (pier.breadth + pier.column_width)
    beam_steel = pier.span * (pier.breadth + pier.beam_depth)
    position, column = _search_ratios(shares, demands, beam_steel / column_steel)
    if column == np.inf:
        return None
    applied, inherent = _between(signed, position)
    stresses = dict(zip(LOADS, applied / column + inherent, strict=True))
    log_ratio = _LOG_RATIOS[0] + position * (_LOG_RATIOS[1] - _LOG_RATIOS[0])
    return PortalDesign(Plates(column, column * math.exp(log_ratio)), stresses)


@kernel(error_model="numpy")
def _search_ratios(shares: Floats, demands: Floats, beam_share: float) -> tuple[float, float]:
    """The chosen ratio, as a fractional index of the table, and the column plate (m) there."""
    weight, gap = np.empty(len(demands)), np.empty(len(demands))
    for ratio in range(len(demands)):
        by_column, by_beam = _column_plate_needed(shares, demands[ratio])
        weight[ratio] = max(by_column, by_beam) * (1 + beam_share * np.exp(_LOG_RATIOS[ratio]))
        gap[ratio] = np.log(by_beam / by_column)
    position, lightest = float(weight.argmin()), np.inf
    for low in range(len(demands) - 1):
        crosses = gap[low] * gap[low + 1] <= 0 and np.isfinite(gap[low] + gap[low + 1])
        if crosses and gap[low] != gap[low + 1] and weight[low] < lightest:
            position, lightest = low + gap[low] / (gap[low] - gap[low + 1]), weight[low]
    return position, max(_column_plate_needed(shares, _between(demands, position)))


@kernel()
def _column_plate_needed(shares: Floats, demands: Floats) -> tuple[float, float]:
    """The column plate (m) that the columns, and that the beam, call for at one ratio of plates."""
    by_column = by_beam = 0.0
    for equation in range(len(shares)):
        for section in range(len(SECTIONS)):
            for face in range(2):
                applied, room = 0.0, 1.0
                for load in range(len(LOADS)):
                    applied += shares[equation, load] * demands[0, load, section, face]
                    room -= shares[equation, load] * demands[1, load, section, face]
                needed = applied / room if room > 0 else np.inf
                if section < _COLUMN_SECTIONS:
                    by_column = max(by_column, needed)
                else:
                    by_beam = max(by_beam, needed)
    return by_column, by_beam


@kernel()
def _between(table: Floats, position: float) -> Floats:
    low = min(int(position), len(table) - 2)
    return table[low] + (position - low) * (table[low + 1] - table[low])


@lru_cache(maxsize=256)
def _stress_tables(pier: PortalPier) -> tuple[Floats, Floats]:
    """`stress_parts` by ratio for a column plate of 1 m, and as a design check adds them."""
    solved = _LOG_RATIOS[::_SOLVED_EVERY]
    parts = [stress_parts(pier, Plates(1.0, np.exp(ratio))) for ratio in solved]
    table = CubicSpline(solved, parts)(_LOG_RATIOS)
    # D, L and T take the sense of the deck's dead load; E and W take their own.
    signed = np.ascontiguousarray(table * np.sign(table[:, :1, [0, 0, 0, 3, 4]]))
    demands = signed.copy()
    demands[:, :, 2] = np.abs(signed[:, :, 2])
    return signed, demands

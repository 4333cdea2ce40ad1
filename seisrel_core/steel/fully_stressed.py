"""Portal piers, one or many at once, sized so that every plate just meets a design equation.

Only stress at the four SECTIONS is checked: there is no least thickness and no buckling, and the
places where the plate changes are not checked.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seisrel_core import checks
from seisrel_core.checks import ConvergenceError, Floats
from seisrel_core.jit import kernel
from seisrel_core.steel.half_frame import HalfFrame, half_frame, solve_frame
from seisrel_core.steel.portal import LOADS, SECTIONS, Plates, PortalPier

SIZING_RULES = ("section", "member")
_FIRST_PLATE, _THICKEST = 0.02, 1.0  # m
_TOLERANCE = 1e-10  # on the stress ratio; a calibration differentiates the result
_MOST_STEPS = 100_000
_LEAP_EVERY, _LONGEST_LEAP = 6, 0.2  # steps, and the logarithm of a plate's change
_SIZED, _TOO_THICK, _UNSETTLED = range(3)
_LOAD_COUNT, _SECTION_COUNT = len(LOADS), len(SECTIONS)
_DEAD, _TEMPERATURE = LOADS.index("D"), LOADS.index("T")
_REVERSING = (LOADS.index("E"), LOADS.index("W"))
_BASE, _TOP, _BEAM_END, _MIDSPAN = range(_SECTION_COUNT)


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


@dataclass(frozen=True)
class PortalDesigns:
    """Plates (m) as [pier, section], and each design load's stress (Pa) as [pier, section, face].

    Stresses are signed as in `PortalDesign`.
    """

    thickness: Floats
    stresses: dict[str, Floats]

    def plates(self, pier: int) -> Plates:
        base, top, end, midspan = self.thickness[pier].tolist()
        return Plates(top, end, base, midspan)


def size_piers(
    piers: Sequence[PortalPier], equations: Sequence[DesignEquation], by: str = "section"
) -> PortalDesigns | None:
    """Size the plates of portal piers so that each plate just meets the design equations.

    Each plate is scaled by its stress over the limit, and the frame is solved again, until both
    settle. Temperature is checked as a rise and as a fall.

    Parameters
    ----------
    piers : sequence of PortalPier
        The frames and their design loads.
    equations : sequence of DesignEquation
        Every pier must meet all of them.
    by : {"section", "member"}
        "section" gives the column base, column top, beam end and midspan a plate each.
        "member" gives one plate to the columns and one to the beam.

    Returns
    -------
    PortalDesigns or None
        ``thickness`` (m) has shape (piers, 4). ``stresses`` maps each load's letter to its stress
        (Pa), of shape (piers, 4, 2), on the outer and the inner face. The result is None if a
        pier needs a plate over 1 m, as when its own weight and the temperature pass a limit.

    Raises
    ------
    ConvergenceError
        If the plates do not settle.
    """
    shares = _shares(equations, by)
    if not len(piers):
        raise ValueError("piers must hold at least one pier")
    thickness = np.full((len(piers), _SECTION_COUNT), _FIRST_PLATE)
    stresses = np.empty((len(piers), _LOAD_COUNT, _SECTION_COUNT, 2))
    outcome = _size_all(_stacked(tuple(piers)), shares, by == "member", thickness, stresses)
    if outcome == _UNSETTLED:
        raise ConvergenceError(f"the plates did not settle in {_MOST_STEPS} steps for {equations}")
    if outcome == _TOO_THICK:
        return None
    return PortalDesigns(thickness, dict(zip(LOADS, stresses.swapaxes(0, 1), strict=True)))


def size_plates(pier: PortalPier, equations: Sequence[DesignEquation]) -> PortalDesign | None:
    """`size_piers` for one pier, with one plate for its columns and one for its beam."""
    designs = size_piers([pier], equations, by="member")
    if designs is None:
        return None
    plates = designs.plates(0)
    stresses = {load: stress[0] for load, stress in designs.stresses.items()}
    return PortalDesign(Plates(plates.column, plates.beam), stresses)


def resize_plates(
    designs: PortalDesigns, equations: Sequence[DesignEquation], by: str = "section"
) -> PortalDesigns:
    """Size the plates for other equations, keeping the member forces of an earlier design.

    The frame is not solved again, so the forces from temperature and from its own weight stay
    those of the old plates.

    Parameters
    ----------
    designs : PortalDesigns
        The earlier design, from `size_piers`.
    equations : sequence of DesignEquation
        The equations that the new plates must meet.
    by : {"section", "member"}
        As in `size_piers`.

    Returns
    -------
    PortalDesigns
        The new plates (m) and stresses (Pa), in the shapes of ``designs``.
    """
    worse = designs.stresses | {"T": np.abs(designs.stresses["T"])}
    demands = np.array([worse[load] for load in LOADS])
    ratios = np.einsum("el,lpsf->epsf", _shares(equations, by), demands).max(axis=(0, 3))
    if by == "member":
        by_member = ratios.reshape(-1, 2, 2).max(axis=2)  # [pier, column or beam]
        ratios = by_member.repeat(2, axis=1)
    stresses = {load: stress / ratios[..., None] for load, stress in designs.stresses.items()}
    return PortalDesigns(designs.thickness * ratios, stresses)


def _shares(equations: Sequence[DesignEquation], by: str) -> Floats:
    """Each factor over its equation's limit, as [equation, load]."""
    if by not in SIZING_RULES:
        raise ValueError(f"by must be one of {', '.join(SIZING_RULES)}, got {by!r}")
    if not equations:
        raise ValueError("equations must hold at least one design equation")
    return np.array([[e.factors.get(load, 0) / e.limit for load in LOADS] for e in equations])


@lru_cache(maxsize=32)
def _stacked(piers: tuple[PortalPier, ...]) -> HalfFrame:
    """One `HalfFrame` whose arrays have the piers on a first axis."""
    frames = [half_frame(pier) for pier in piers]
    return HalfFrame(
        flexibility=np.array([frame.flexibility for frame in frames]),
        movement=np.array([frame.movement for frame in frames]),
        expansion=np.array([frame.expansion for frame in frames]),
        redundant_stress=np.array([frame.redundant_stress for frame in frames]),
        released_stress=np.array([frame.released_stress for frame in frames]),
    )


@kernel()
def _size_all(
    frames: HalfFrame, shares: Floats, by_member: bool, thickness: Floats, stresses: Floats
) -> int:
    for n in range(len(thickness)):
        outcome = _size_one(frames, n, shares, by_member, thickness[n], stresses[n])
        if outcome != _SIZED:
            return outcome
    return _SIZED


@kernel(error_model="numpy")
def _size_one(
    frames: HalfFrame, n: int, shares: Floats, by_member: bool, plates: Floats, stresses: Floats
) -> int:
    ratios, before = np.empty(_SECTION_COUNT), np.zeros(_SECTION_COUNT)
    for step in range(1, _MOST_STEPS):
        solve_frame(frames, n, plates, stresses)
        _stress_ratios(shares, stresses, ratios)
        if by_member:
            ratios[_BASE] = ratios[_TOP] = max(ratios[_BASE], ratios[_TOP])
            ratios[_BEAM_END] = ratios[_MIDSPAN] = max(ratios[_BEAM_END], ratios[_MIDSPAN])
        largest = now = overlap = 0.0
        for s in range(_SECTION_COUNT):
            miss = ratios[s] - 1
            largest = max(largest, abs(miss))
            now, overlap = now + miss * miss, overlap + miss * before[s]
            before[s] = miss
        if largest < _TOLERANCE:
            return _SIZED
        # The misses shrink geometrically, so now and then the rest of the series is taken at once.
        power = 1.0
        if step % _LEAP_EVERY == 0 and overlap > now and step < _MOST_STEPS // 100:
            power = max(min(overlap / (overlap - now), _LONGEST_LEAP / largest), 1.0)
        for s in range(_SECTION_COUNT):
            plates[s] *= ratios[s] if power == 1 else ratios[s] ** power
            if plates[s] > _THICKEST:
                return _TOO_THICK
    return _UNSETTLED


@kernel()
def _stress_ratios(shares: Floats, stresses: Floats, ratios: Floats) -> None:
    """Give the stresses the signs of a design, and fill in each section's worst ratio."""
    for s in range(_SECTION_COUNT):
        ratios[s] = 0.0
        for face in range(2):
            sense = 1.0 if stresses[_DEAD, s, face] >= 0 else -1.0
            for load in range(_LOAD_COUNT):
                value = stresses[load, s, face]
                stresses[load, s, face] = abs(value) if load in _REVERSING else sense * value
            for equation in range(len(shares)):
                used = 0.0
                for load in range(_LOAD_COUNT):
                    value = stresses[load, s, face]
                    used += shares[equation, load] * (abs(value) if load == _TEMPERATURE else value)
                ratios[s] = max(ratios[s], used)

"""Compiled equilibrium of a section under plane strain ε(y) = strain + curvature · y.

y runs from the centre towards the compression face, and compression is positive. Concrete is
integrated in closed form (straight parts) or by Gauss quadrature (round parts), and a void is
taken away in the same manner. Bars are summed by row.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.jit import kernel

SOLVED, OVERLOADED, NEVER_CRUSHES, NOT_CONVERGED = range(4)
# The columns of `limit_states`.
FIRST_YIELD_CURVATURE, FIRST_YIELD_MOMENT, ULTIMATE_CURVATURE, ULTIMATE_MOMENT = range(4)
# The rows of `bars`.
_HEIGHT, _AREA, _STRENGTH = range(3)

_TOLERANCE = 1e-10  # of the bars' yield force plus the axial load
_MAX_ITERATIONS = 200
_MAX_BAR_STRAIN = 1.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)

_compiled = kernel(error_model="numpy", fastmath={"reassoc", "contract"})

# Axial force, moment, and the force's derivatives by strain and by curvature.
Resultants = tuple[float, float, float, float]


class Sample(NamedTuple):
    """One section: a row of the `properties` array.

    `width` is that of the flat part of the compression face, and `radius` that of the round parts.
    `wall` is zero if solid. `core` is the height of the core's edge, or zero for the top bar's.
    """

    half_depth: float
    width: float
    modulus: float
    peak_stress: float
    peak_strain: float
    falling_slope: float
    ultimate_strain: float
    spalling_strain: float
    steel_strength: float
    steel_modulus: float
    axial_load: float
    radius: float
    wall: float
    core: float


@_compiled
def _sample(p: Floats) -> Sample:
    """`Sample(*p)`, which numba cannot compile."""
    return Sample(
        p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8], p[9], p[10], p[11], p[12], p[13]
    )


@_compiled
def _exponent(s: Sample) -> float:
    return s.modulus * s.peak_strain / (s.modulus * s.peak_strain - s.peak_stress)


@_compiled
def _stress_integrals(s: Sample, strain: float) -> tuple[float, float, float]:
    """σ, ∫σ dε and ∫σ ε dε from zero up to a strain."""
    if strain <= 0:
        return 0.0, 0.0, 0.0
    n = _exponent(s)
    rising = min(strain, s.peak_strain)
    softening = ((rising / s.peak_strain) ** (n - 1) if strain < s.peak_strain else 1.0) / n
    fall = min(strain, s.spalling_strain) - rising
    stress = s.modulus * rising * (1 - softening) - s.falling_slope * fall
    fall_area = fall * (s.peak_stress - s.falling_slope * fall / 2)
    area = s.modulus * rising**2 * (1 / 2 - softening / (n + 1)) + fall_area
    first_moment = s.modulus * rising**3 * (1 / 3 - softening / (n + 2))
    first_moment += fall_area * rising + fall**2 * (s.peak_stress / 2 - s.falling_slope * fall / 3)
    return (stress if strain <= s.spalling_strain else 0.0), area, first_moment


@_compiled
def _rectangle(
    s: Sample, half_depth: float, width: float, strain: float, curvature: float
) -> Resultants:
    top_stress, top_area, top_moment = _stress_integrals(s, strain + curvature * half_depth)
    low_stress, low_area, low_moment = _stress_integrals(s, strain - curvature * half_depth)
    scale = width / curvature
    force = scale * (top_area - low_area)
    moment = (scale * (top_moment - low_moment) - strain * force) / curvature
    by_curvature = scale * half_depth * (top_stress + low_stress) - force / curvature
    return force, moment, scale * (top_stress - low_stress), by_curvature


@_compiled
def _circle_parameter(height: float) -> float:
    """u such that y/R = (3u − u³)/2, which removes the square root at the circle's edge."""
    return 2 * math.sin(math.asin(height) / 3) if abs(height) < 1 else math.copysign(1.0, height)


@_compiled
def _circle(
    s: Sample, radius: float, low: float, high: float, strain: float, curvature: float
) -> Resultants:
    """The part of a disc between the heights `low` and `high`, as shares of its radius."""
    n = _exponent(s)
    edges = (
        _circle_parameter(min(max(-strain / (curvature * radius), low), high)),
        _circle_parameter(min(max((s.peak_strain - strain) / (curvature * radius), low), high)),
        _circle_parameter(min(max((s.spalling_strain - strain) / (curvature * radius), low), high)),
    )
    force = moment = by_strain = by_curvature = 0.0
    for branch in range(2):
        half = (edges[branch + 1] - edges[branch]) / 2
        if half <= 0:
            continue
        for node in range(_NODES.size):
            u = edges[branch] + half * (1 + _NODES[node])
            y = radius * u * (3 - u * u) / 2
            area = 1.5 * half * _WEIGHTS[node] * (radius * (1 - u * u)) ** 2 * math.sqrt(4 - u * u)
            local = max(strain + curvature * y, 0.0)
            if branch == 0:
                softening = (local / s.peak_strain) ** (n - 1)
                stress = s.modulus * local * (1 - softening / n)
                tangent = s.modulus * (1 - softening)
            else:
                stress = s.peak_stress - s.falling_slope * (local - s.peak_strain)
                tangent = -s.falling_slope
            force += stress * area
            moment += stress * area * y
            by_strain += tangent * area
            by_curvature += tangent * area * y
    # The spalled edge moves inwards as the strain grows.
    edge = (s.spalling_strain - strain) / curvature
    if low * radius < edge < high * radius:
        stress = s.peak_stress - s.falling_slope * (s.spalling_strain - s.peak_strain)
        lost = 2 * stress * math.sqrt(radius**2 - edge**2) / curvature
        by_strain -= lost
        by_curvature -= lost * edge
    return force, moment, by_strain, by_curvature


@_compiled
def _added(total: Resultants, part: Resultants, sign: float, centre: float) -> Resultants:
    """With a part whose own resultants are about the height `centre`."""
    force, moment, by_strain, by_curvature = total
    part_force, part_moment, part_by_strain, part_by_curvature = part
    return (
        force + sign * part_force,
        moment + sign * (part_moment + centre * part_force),
        by_strain + sign * part_by_strain,
        by_curvature + sign * (part_by_curvature + centre * part_by_strain),
    )


@_compiled
def _solid(s: Sample, inset: float, strain: float, curvature: float) -> Resultants:
    """All the concrete inside the outline, or inside a line that is `inset` from it."""
    half_depth = s.half_depth - inset
    if s.radius == 0:
        return _rectangle(s, half_depth, s.width - 2 * inset, strain, curvature)
    radius, offset = s.radius - inset, s.half_depth - s.radius
    if offset > 0:  # An oval that is loaded lengthwise.
        total = _rectangle(s, offset, 2 * radius, strain, curvature)
        for low in (-1.0, 0.0):
            centre = (2 * low + 1) * offset
            end = _circle(s, radius, low, low + 1, strain + curvature * centre, curvature)
            total = _added(total, end, 1.0, centre)
        return total
    total = _circle(s, radius, -1.0, 1.0, strain, curvature)
    if s.width > 0:
        total = _added(total, _rectangle(s, half_depth, s.width, strain, curvature), 1.0, 0.0)
    return total


@_compiled
def _resultants(s: Sample, bars: Floats, strain: float, curvature: float) -> Resultants:
    concrete = _solid(s, 0.0, strain, curvature)
    if s.wall > 0:
        concrete = _added(concrete, _solid(s, s.wall, strain, curvature), -1.0, 0.0)
    force, moment, by_strain, by_curvature = concrete
    for row in range(bars.shape[1]):
        y, area, strength = bars[_HEIGHT, row], bars[_AREA, row], bars[_STRENGTH, row]
        elastic = s.steel_modulus * (strain + curvature * y)
        stress = min(max(elastic, -strength), strength)
        stiffness = s.steel_modulus * area if stress == elastic else 0.0
        force += stress * area
        moment += stress * area * y
        by_strain += stiffness
        by_curvature += stiffness * y
    return force, moment, by_strain, by_curvature


@_compiled
def _balance(
    s: Sample,
    bars: Floats,
    origin: tuple[float, float],
    direction: tuple[float, float],
    too_little: float,
    too_much: float,
    t: float,
) -> tuple[float, float, bool]:
    """Where the line (strain, curvature) = origin + t · direction carries the axial load.

    Newton's method from `t`, bisecting when a step leaves the bracket. Returns t, the moment
    and whether it converged.
    """
    tolerance = _TOLERANCE * (s.steel_strength * bars[_AREA].sum() + s.axial_load)
    first_strain, first_curvature = origin
    strain_rate, curvature_rate = direction
    for _ in range(_MAX_ITERATIONS):
        force, moment, by_strain, by_curvature = _resultants(
            s, bars, first_strain + t * strain_rate, first_curvature + t * curvature_rate
        )
        excess = force - s.axial_load
        if abs(excess) <= tolerance:
            return t, moment, True
        if excess < 0:
            too_little = t
        else:
            too_much = t
        t -= excess / (by_strain * strain_rate + by_curvature * curvature_rate)
        if not (t - too_little) * (t - too_much) < 0:
            t = (too_little + too_much) / 2
    return t, 0.0, False


@_compiled
def _place_bars(bars: Floats, layers: Floats, rows: Floats) -> None:
    """Fill `bars` with the rows' heights, areas and strengths, from those of the layers."""
    for row in range(rows.shape[0]):
        layer, height, share = rows[row, 0], rows[row, 1], rows[row, 2]
        first = 3 * int(layer)
        reach, area, strength = layers[first], layers[first + 1], layers[first + 2]
        bars[_HEIGHT, row] = height * reach
        bars[_AREA, row] = share * area
        bars[_STRENGTH, row] = strength


@_compiled
def _core_edge(s: Sample, bars: Floats) -> float:
    return s.core if s.core > 0 else bars[_HEIGHT].max()


@_compiled
def _limit_states(s: Sample, bars: Floats, like: Floats, out: Floats) -> int:
    """The searches start from the limit states of a `like` section, unless those are zero."""
    bottom, top = bars[_HEIGHT].min(), _core_edge(s, bars)
    yield_strain = math.inf
    for row in range(bars.shape[1]):
        if bars[_HEIGHT, row] == bottom:
            yield_strain = min(yield_strain, bars[_STRENGTH, row] / s.steel_modulus)
    # Both limits at once: first yield lies below this curvature, and the ultimate state above.
    balanced = (yield_strain + s.ultimate_strain) / (top - bottom)
    balanced_force, _, _, _ = _resultants(s, bars, s.ultimate_strain - balanced * top, balanced)
    if balanced_force <= s.axial_load:
        return OVERLOADED
    guess = like[FIRST_YIELD_CURVATURE]
    if not 0 < guess < balanced:
        guess = min(1.5 * yield_strain / (top - bottom), 0.9 * balanced)
    out[FIRST_YIELD_CURVATURE], out[FIRST_YIELD_MOMENT], solved = _balance(
        s, bars, (-yield_strain, 0.0), (-bottom, 1.0), 0.0, balanced, guess
    )
    if not solved:
        return NOT_CONVERGED
    largest = max(_MAX_BAR_STRAIN / (top - bottom), balanced)
    guess = like[ULTIMATE_CURVATURE]
    if not balanced < guess < largest:
        guess = 3 * balanced
    out[ULTIMATE_CURVATURE], out[ULTIMATE_MOMENT], solved = _balance(
        s, bars, (s.ultimate_strain, 0.0), (-top, 1.0), largest, balanced, guess
    )
    if not solved:
        return NEVER_CRUSHES if out[ULTIMATE_CURVATURE] > 0.999 * largest else NOT_CONVERGED
    return SOLVED


@_compiled
def limit_states(
    properties: Floats, layers: Floats, rows: Floats
) -> tuple[Floats, NDArray[np.int64]]:
    """[sample, (φy0, My0, φu, Mu)] and each sample's status.

    `layers` is [sample, (reach, area, strength) of each layer]; `rows` is [row of bars, (layer,
    height as a share of the reach, share of the area)].
    """
    points = np.zeros((properties.shape[0], 4))
    status = np.empty(properties.shape[0], np.int64)
    bars = np.empty((3, rows.shape[0]))
    for i in range(properties.shape[0]):
        _place_bars(bars, layers[i], rows)
        status[i] = _limit_states(_sample(properties[i]), bars, points[max(i - 1, 0)], points[i])
    return points, status


@_compiled
def moments(
    properties: Floats, layers: Floats, rows: Floats, curvatures: Floats
) -> tuple[Floats, NDArray[np.int64]]:
    """The moment at each [sample, curvature], from zero to the ultimate one, and the status."""
    result = np.zeros_like(curvatures)
    status = np.full(properties.shape[0], SOLVED, np.int64)
    bars = np.empty((3, rows.shape[0]))
    for i in range(properties.shape[0]):
        s = _sample(properties[i])
        _place_bars(bars, layers[i], rows)
        for j in range(curvatures.shape[1]):
            curvature = curvatures[i, j]
            if curvature == 0:
                continue
            all_tension = -curvature * s.half_depth
            crushing = s.ultimate_strain * (1 + 1e-6) - curvature * _core_edge(s, bars)
            _, result[i, j], solved = _balance(
                s, bars, (0.0, curvature), (1.0, 0.0), all_tension, crushing, all_tension
            )
            if not solved:
                status[i] = NOT_CONVERGED
    return result, status

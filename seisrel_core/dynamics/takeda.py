"""A Takeda-type oscillator: an elastoplastic skeleton whose stiffness degrades.

It unloads at k μ^−α, where μ is the peak ductility on the side that it leaves. Past zero force it
heads for the peak on the other side, or for the yield point if that side has not yielded. A
reversal before zero force retraces the unloading line. Time stepping is by central difference.
"""

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.dynamics.oscillator import elastic_displacement
from seisrel_core.jit import kernel
from seisrel_core.motions.record import Record

UNLOADING_EXPONENT = 0.4
_STEPS_PER_PERIOD = 100

# Columns of the memory kept for each side, in yield units and as seen from that side.
_PEAK, _UNLOADING, _ORIGIN, _RELOADING = range(4)


def takeda_ductility(
    record: Record,
    period: float,
    reduction: ArrayLike,
    damping: float = 0.05,
    exponent: float = UNLOADING_EXPONENT,
) -> Floats:
    """Peak over yield displacement, at a strength of the record's elastic force / `reduction`."""
    period = checks.single("period", checks.positive("period", period))
    yielding = elastic_displacement(record, period, damping) / checks.positive(
        "reduction", reduction
    )
    substeps = int(np.ceil(_STEPS_PER_PERIOD * record.dt / period))
    step = record.dt / substeps
    turn, gains = 2 * np.pi * step / period, step**2 / yielding.ravel()
    peaks = _peaks(record.acceleration, substeps, turn, float(damping), gains, _checked(exponent))
    return checks.finite(f"{record.label}: the response", peaks.reshape(yielding.shape))


def takeda_force(path: ArrayLike, exponent: float = UNLOADING_EXPONENT) -> Floats:
    """Force over yield force along a path of displacement over yield displacement, from rest."""
    return _forces(checks.finite("path", path).flatten(), _checked(exponent))


def _checked(exponent: float) -> float:
    return checks.single("exponent", checks.fraction("exponent", exponent))


@kernel()
def _new_memory(springs: int) -> Floats:
    """[spring, side, column], before any yielding."""
    memory = np.ones((springs, 2, 4))
    memory[:, :, _ORIGIN] = 0.0
    return memory


@kernel(error_model="numpy", inline="always")
def _move(memory: Floats, i: int, u: float, force: float, du: float, exponent: float) -> float:
    """Spring i's force after a move of `du` from (u, force), mirrored to be a forward move."""
    side, sign = (0, 1.0) if du >= 0 else (1, -1.0)
    u, force, du = sign * u, sign * force, sign * du
    unloading = force < 0
    slope = memory[i, 1 - side if unloading else side, _UNLOADING]
    moved = min(force + slope * du, 1.0)
    if unloading and moved >= 0:
        memory[i, side, _ORIGIN] = u - force / slope
        memory[i, side, _RELOADING] = 1 / (memory[i, side, _PEAK] - memory[i, side, _ORIGIN])
        moved = 1.0
    if moved >= 0:
        moved = min(moved, memory[i, side, _RELOADING] * (u + du - memory[i, side, _ORIGIN]))
    if u + du > memory[i, side, _PEAK]:
        memory[i, side, _PEAK] = u + du
        memory[i, side, _UNLOADING] = (u + du) ** -exponent
    return sign * moved


@kernel()
def _forces(path: Floats, exponent: float) -> Floats:
    forces, memory = np.empty_like(path), _new_memory(1)
    u = force = 0.0
    for i in range(path.size):
        force = forces[i] = _move(memory, 0, u, force, path[i] - u, exponent)
        u = path[i]
    return forces


@kernel(error_model="numpy")
def _peaks(
    ground: Floats, substeps: int, turn: float, damping: float, gains: Floats, exponent: float
) -> Floats:
    """Peak ductilities, for a step Δ with `turn` = ωΔ and `gains` = Δ² / yield displacement."""
    inertia = 1 + damping * turn
    decay, spring, gains = (1 - damping * turn) / inertia, turn**2 / inertia, gains / inertia
    memory = _new_memory(gains.size)
    u, force, peaks = np.zeros_like(gains), np.zeros_like(gains), np.zeros_like(gains)
    du = gains * ground[0] / 2  # The step before the first, for a start from rest.
    for sample in range(ground.size - 1):
        rise = (ground[sample + 1] - ground[sample]) / substeps
        for step in range(substeps):
            push = ground[sample] + step * rise
            # Oscillators are innermost: they do not wait for each other, and branch alike.
            for i in range(gains.size):
                du[i] = decay * du[i] - gains[i] * push - spring * force[i]
                force[i] = _move(memory, i, u[i], force[i], du[i], exponent)
                u[i] += du[i]
                peaks[i] = max(peaks[i], abs(u[i]))
    return peaks

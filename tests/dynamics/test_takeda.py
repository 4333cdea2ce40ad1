"""The Takeda-type rules against hand-worked loops and a second, implicit implementation."""

import copy

import numpy as np
import pytest
from scipy.optimize import brentq

from seisrel_core.dynamics.oscillator import ductility_demand, elastic_displacement
from seisrel_core.dynamics.takeda import takeda_ductility, takeda_force
from seisrel_core.motions.record import Record


class Polyline:
    """At each reversal, lay out the corners of the whole path ahead; then interpolate on it."""

    def __init__(self, exponent):
        self.exponent, self.u, self.force, self.heading = exponent, 0.0, 0.0, 0
        self.peak, self.origin = {1: 1.0, -1: 1.0}, {1: 0.0, -1: 0.0}

    def after(self, u):
        new = copy.copy(self)
        s = 1 if u >= self.u else -1
        if s != self.heading:
            new.heading, new.corners = s, self._corners(s)
        new.u, new.force = u, s * np.interp(s * u, *zip(*new.corners, strict=True))
        new.peak = self.peak | {s: max(self.peak[s], s * u)}
        if s * self.force < 0 <= s * new.force:
            new.origin = self.origin | {s: new.corners[1][0]}
        return new

    def _corners(self, s):
        u, force = s * self.u, s * self.force
        if force < 0:
            return [(u, force), (u - force * self.peak[-s] ** self.exponent, 0), (self.peak[s], 1)]
        steep, gentle = self.peak[s] ** -self.exponent, 1 / (self.peak[s] - self.origin[s])
        gap = gentle * (u - self.origin[s]) - force
        run = gap / (steep - gentle) if steep > gentle + 1e-12 else 0.0
        run = min(max(run, 0), (1 - force) / steep)
        meeting = (u + run, force + steep * run)
        return [(u, force), meeting, (max(self.peak[s], meeting[0]), 1)]


def shaking():
    time = np.arange(301) * 0.02
    noise = np.convolve(np.random.default_rng(3).standard_normal(301), np.hanning(7), "same")
    return Record(noise * np.sin(np.pi * time / 6), 0.02)


@pytest.mark.slow
def test_a_loop_by_hand():
    # From μ = 4 at α = 0.5 it unloads at 1/2 to zero force at u = 2, then heads for (−1, −1).
    path = [0.5, 4, 3, 3.5, 2, 0.5, -1, -9, -6, -1, 4]
    expected = [0.5, 1, 0.5, 0.75, 0, -0.5, -1, -1, 0, 0.5, 1]
    assert takeda_force(path, 0.5) == pytest.approx(expected)


@pytest.mark.parametrize("exponent", [0.0, 0.4, 0.6])
@pytest.mark.parametrize("seed", range(4))
def test_random_paths_match_the_polyline(seed, exponent):
    path = np.cumsum(np.random.default_rng(seed).normal(0, 0.5, 500))
    spring, expected = Polyline(exponent), []
    for u in path:
        spring = spring.after(u)
        expected.append(spring.force)
    assert takeda_force(path, exponent) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("period", "reduction"), [(0.4, 3.0), (1.0, 5.0)])
def test_peak_matches_implicit_newmark(period, reduction):
    record, omega, dt = shaking(), 2 * np.pi / period, 0.004
    yielding = elastic_displacement(record, period) / reduction
    ground = np.interp(np.arange(1501) * dt, record.time, record.acceleration) / yielding
    spring, v, a = Polyline(0.4), 0.0, -ground[0]

    def imbalance(du, spring, v, a, load):
        inertia = 4 * du / dt**2 - 4 * v / dt - a
        resistance = 0.1 * omega * (2 * du / dt - v) + omega**2 * spring.after(spring.u + du).force
        return inertia + resistance + load

    for load in ground[1:]:
        du = brentq(imbalance, -2, 2, args=(spring, v, a, load))
        spring, v, a = spring.after(spring.u + du), 2 * du / dt - v, 4 * (du / dt - v) / dt - a
    expected = max(spring.peak.values())
    assert expected > 2
    assert takeda_ductility(record, period, reduction) == pytest.approx(expected, rel=0.01)


class Elastoplastic:
    u = force = 0.0

    def after(self, u):
        new = Elastoplastic()
        new.u, new.force = u, min(max(self.force + u - self.u, -1), 1)
        return new


@pytest.mark.parametrize(
    ("model", "spring", "reduction", "theta", "falls"),
    [
        (takeda_ductility, Polyline(0.4), 3.0, 0.03, False),
        (takeda_ductility, Polyline(0.4), 8.0, 0.2, True),
        (ductility_demand, Elastoplastic(), 3.0, 0.05, False),
        (ductility_demand, Elastoplastic(), 8.0, 0.2, True),
    ],
)
def test_p_delta_matches_implicit_newmark(model, spring, reduction, theta, falls):
    record, omega, dt = shaking(), 2 * np.pi / 0.5, 0.004
    yielding = elastic_displacement(record, 0.5) / reduction
    ground = np.interp(np.arange(1501) * dt, record.time, record.acceleration) / yielding
    v, a, peak = 0.0, -ground[0], 0.0

    def imbalance(du, spring, v, a, load):
        net = spring.after(spring.u + du).force - theta * (spring.u + du)
        inertia = 4 * du / dt**2 - 4 * v / dt - a
        return inertia + 0.1 * omega * (2 * du / dt - v) + omega**2 * net + load

    for load in ground[1:]:
        du = brentq(imbalance, -9, 9, args=(spring, v, a, load))
        spring, v, a = spring.after(spring.u + du), 2 * du / dt - v, 4 * (du / dt - v) / dt - a
        if (peak := max(peak, abs(spring.u))) > 4 / theta:
            peak = np.inf
            break
    assert np.isinf(peak) == falls
    assert model(record, 0.5, reduction, stability=theta) == pytest.approx(peak, rel=0.01)
    assert model(record, 0.5, reduction) != pytest.approx(peak, rel=0.02)


def test_lanes_do_not_disturb_each_other():
    reductions = np.random.default_rng(0).uniform(0.5, 9, 29)
    alone = [takeda_ductility(shaking(), 0.4, each, stability=0.08) for each in reductions]
    assert takeda_ductility(shaking(), 0.4, reductions, stability=0.08).tolist() == alone


def test_it_is_linear_below_yield():
    assert takeda_ductility(shaking(), 0.5, [[0.3, 0.9]]) == pytest.approx(
        np.array([[0.3, 0.9]]), rel=3e-3
    )


@pytest.mark.parametrize(
    ("arguments", "name"),
    [((0.0, 2), "period"), ((1.0, np.nan), "reduction"), ((1.0, 2, 0.05, 1.5), "exponent")],
)
def test_bad_arguments_are_named(arguments, name):
    with pytest.raises(ValueError, match=name):
        takeda_ductility(shaking(), *arguments)

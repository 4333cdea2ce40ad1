import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisrel_core.structures.frame import Frame, Member
from seisrel_core.structures.frame_modes import natural_modes
from seisrel_core.structures.frame_statics import LoadCase, solve_static

E, A, INERTIA, L, MASS = 2e11, 0.02, 3e-4, 6.0, 2e3
EI = E * INERTIA
COLUMN = Frame([(0, 0), (0, L)], [Member(0, 1, E, A, INERTIA)], {0: "xyr"})


def test_a_tip_mass_sways_and_bounces():
    modes = natural_modes(COLUMN, {1: MASS})
    stiffness = np.array([3 * EI / L**3, E * A / L])
    assert_allclose(modes.periods, 2 * np.pi * np.sqrt(MASS / stiffness))
    assert_allclose(modes.participation((1, 0)) ** 2, [MASS, 0], atol=1e-9)
    assert_allclose(modes.shapes[0, 1, 2] / modes.shapes[0, 1, 0], -1.5 / L)


def test_a_simply_supported_beam_tends_to_the_continuous_one():
    count = 60
    members = [Member(n, n + 1, E, A, INERTIA) for n in range(count)]
    frame = Frame([(x, 0) for x in np.linspace(0, L, count + 1)], members, {0: "xy", count: "y"})
    modes = natural_modes(frame, dict.fromkeys(range(1, count), (0, MASS / count, 0)))
    exact = (np.arange(1, 5) * np.pi / L) ** 2 * np.sqrt(EI * L / MASS)
    assert_allclose(modes.frequencies[:4], exact, rtol=1e-5)
    assert_allclose(modes.participation((0, 1))[0] ** 2, 8 / np.pi**2 * MASS, rtol=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_all_modes_add_up_to_the_static_response(seed):
    rng = np.random.default_rng(seed)
    nodes = rng.uniform(-10, 10, (7, 2))
    nodes[4] = nodes[3]
    members = [Member(n, n + 1, E, A, INERTIA) for n in (0, 1, 2, 4, 5)]
    frame = Frame(nodes, members, {0: "xyr", 6: "xy"}, ties=[(3, 4, "xy")])
    masses = {node: rng.uniform(1, 2, 3) * MASS for node in (1, 3, 4, 5)}
    modes = natural_modes(frame, masses)
    modal_mass = np.einsum("inx,nx,jnx->ij", modes.shapes, modes.masses, modes.shapes)
    assert_allclose(modal_mass, np.eye(10), atol=1e-7)
    inertia = LoadCase(nodal={node: mass * (1, 0.5, 0) for node, mass in masses.items()})
    amplitudes = modes.participation((1, 0.5)) / modes.frequencies**2
    static = solve_static(frame, [inertia]).member_forces(0.25).moment[0]
    assert_allclose(amplitudes @ modes.member_forces(0.25).moment, static, rtol=1e-6)


@pytest.mark.parametrize(
    ("masses", "message"),
    [
        ({}, "no node has a mass"),
        ({0: MASS}, "every mass is on a held direction"),
        ({1: -1}, "mass at node 1 must be at least 0"),
        ({1: (1, 1)}, "mass at node 1 must be one number or"),
        ({2: 1}, "there is no node 2"),
        ({1: (MASS, 1e-20, 0)}, "mass at node 1 is too small"),
    ],
)
def test_bad_masses_are_named(masses, message):
    with pytest.raises(ValueError, match=message):
        natural_modes(COLUMN, masses)


def test_a_mechanism_has_no_modes():
    with pytest.raises(ValueError, match="mechanism: node"):
        natural_modes(Frame(COLUMN.nodes, COLUMN.members, {0: "xy"}), {1: MASS})

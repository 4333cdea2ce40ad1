import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisrel_core.structures.frame import Frame, Member
from seisrel_core.structures.frame_statics import LoadCase, solve_static

E, A, INERTIA, L = 2e11, 0.02, 3e-4, 6.0
EI = E * INERTIA
W, P = 5e3, 4e4


def beam(supports, **options):
    return Frame([(0, 0), (L, 0)], [Member(0, 1, E, A, INERTIA, **options)], supports)


def portal(height, beam_inertia, feet, area=1e4):
    members = [
        Member(0, 1, E, area, INERTIA),
        Member(1, 2, E, area, beam_inertia),
        Member(3, 2, E, area, INERTIA),
    ]
    return Frame([(0, 0), (0, height), (L, height), (L, 0)], members, {0: feet, 3: feet})


def one_case(frame, **loads):
    return solve_static(frame, [LoadCase(**loads)])


@pytest.mark.parametrize("shear_stiffness", [np.inf, 2e7])
def test_cantilever_deflection(shear_stiffness):
    frame = beam({0: "xyr"}, shear_stiffness=shear_stiffness)
    cases = [LoadCase(nodal={1: (P, -P, 0)}), LoadCase(distributed={0: (W, -W)})]
    tip = solve_static(frame, cases).displacements[:, 1]
    point = P * L**3 / (3 * EI) + P * L / shear_stiffness
    uniform = W * L**4 / (8 * EI) + W * L**2 / (2 * shear_stiffness)
    assert_allclose(tip[0], [P * L / (E * A), -point, -P * L**2 / (2 * EI)])
    assert_allclose(tip[1], [W * L**2 / (2 * E * A), -uniform, -W * L**3 / (6 * EI)])


def test_forces_along_a_clamped_beam():
    response = one_case(beam({0: "xyr", 1: "xyr"}), distributed={0: (W, -W)})
    start, middle = response.member_forces(0), response.member_forces(0.5)
    assert_allclose([start.moment.item(), middle.moment.item()], [-W * L**2 / 12, W * L**2 / 24])
    assert_allclose([start.shear.item(), start.axial.item()], W * L / 2)
    assert_allclose(response.reactions[0, 0], [-W * L / 2, W * L / 2, W * L**2 / 12])


@pytest.mark.parametrize(("hinge", "clamped_end"), [("end_hinge", 0), ("start_hinge", 1)])
def test_a_hinge_makes_a_propped_cantilever(hinge, clamped_end):
    response = one_case(beam({0: "xyr", 1: "xyr"}, **{hinge: True}), distributed={0: (0, -W)})
    assert_allclose(response.member_forces(clamped_end).moment, -W * L**2 / 8)
    assert_allclose(response.member_forces(1 - clamped_end).moment, 0, atol=1e-8)
    assert_allclose(response.reactions[0, 1 - clamped_end, 1], 3 * W * L / 8)


def test_temperature_in_restrained_and_free_beams():
    loads = {"thermal_strain": {0: 3e-4}, "thermal_curvature": {0: 2e-4}}
    forces = one_case(beam({0: "xyr", 1: "xyr"}), **loads).member_forces(0.3)
    assert_allclose([forces.axial.item(), forces.moment.item()], [-E * A * 3e-4, -EI * 2e-4])
    tip = one_case(beam({0: "xyr"}), **loads).displacements[0, 1]
    assert_allclose(tip, [3e-4 * L, 2e-4 * L**2 / 2, 2e-4 * L])


def test_fixed_portal_under_sway_gravity_and_temperature():
    height, beam_inertia, strain = 4.0, 5e-4, 4e-4
    k = beam_inertia / INERTIA * height / L
    cases = [
        LoadCase(nodal={1: (P, 0, 0)}),
        LoadCase(distributed={1: (0, -W)}),
        LoadCase(thermal_strain={1: strain}),
    ]
    response = solve_static(portal(height, beam_inertia, "xyr"), cases)
    foot = [
        P * height / 2 * (3 * k + 1) / (6 * k + 1),
        W * L**2 / (12 * (k + 2)),
        3 * E * beam_inertia * strain / height * (k + 1) / (k * (k + 2)),
    ]
    assert_allclose(abs(response.member_forces(0).moment[:, 0]), foot, rtol=1e-5)
    sway = P * height**3 / (12 * EI) * (3 * k + 2) / (6 * k + 1)
    assert_allclose(response.displacements[0, 1, 0], sway, rtol=1e-5)


def test_two_bar_truss():
    bars = [Member(0, 2, E, A), Member(1, 2, E, A)]
    frame = Frame([(0, 0), (8, 0), (4, 3)], bars, {0: "xy", 1: "xy"})
    response = one_case(frame, nodal={2: (0, -P, 0)})
    assert_allclose(response.member_forces(0.5).axial, -P / 1.2)
    assert_allclose(response.displacements[0, 2, 1], -P * 5 / (2 * E * A * 0.6**2))
    with pytest.raises(ValueError, match="node 2 carries a moment"):
        one_case(frame, nodal={2: (0, 0, 1)})


def test_a_tie_in_translation_is_a_hinge():
    members = [Member(0, 1, E, A, INERTIA), Member(2, 3, E, A, INERTIA)]
    nodes = [(0, 0), (L, 0), (L, 0), (2 * L, 0)]
    frame = Frame(nodes, members, {0: "xyr", 3: "xyr"}, ties=[(1, 2, "xy")])
    moved = one_case(frame, nodal={2: (0, P, 0)}).displacements[0]
    assert_allclose(moved[1:3, 1], P * L**3 / (6 * EI))
    assert_allclose(moved[1, 2], -moved[2, 2])


@pytest.mark.parametrize("seed", range(10))
def test_random_frames_balance_and_do_not_depend_on_the_axes(seed):
    rng = np.random.default_rng(seed)
    nodes = rng.uniform(-10, 10, (6, 2))
    members = [Member(n, n + 1, E, A, INERTIA, shear_stiffness=1e9) for n in range(5)]
    members += [Member(0, 3, E, A), Member(4, 1, E, A, INERTIA, end_hinge=True)]
    line_loads = rng.normal(0, W, (7, 2))

    def solve(angle):
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        frame = Frame(nodes @ turn, members, {0: "xyr", 5: "xy"})
        loads = dict(enumerate(line_loads @ turn))
        return one_case(frame, distributed=loads, thermal_strain={2: 1e-4})

    response = solve(0)
    frame, reactions = response.frame, response.reactions[0]
    points = np.vstack([nodes, nodes[frame.ends].mean(axis=1)])
    forces = np.vstack([reactions[:, :2], line_loads * frame.lengths[:, None]])
    moment = points[:, 0] @ forces[:, 1] - points[:, 1] @ forces[:, 0] + reactions[:, 2].sum()
    assert_allclose([*forces.sum(axis=0), moment], 0, atol=1e-3)
    turned = solve(rng.uniform(0, 6)).member_forces(0.3)
    assert_allclose(turned.moment, response.member_forces(0.3).moment, atol=1e-3)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (beam({0: "y", 1: "y"}), r"node \d can move along x"),
        (beam({0: "xyr"}, start_hinge=True), "node 1 can (move along y|rotate)"),
        (Frame([(0, 0), (1, 0)], [Member(0, 1, E, A)], {0: "xy"}), "node 1 can move along y"),
        (Frame([(0, 0), (1, 0), (5, 5)], [Member(0, 1, E, A, 1)], {0: "xyr"}), "node 2 can move"),
    ],
)
def test_a_mechanism_names_its_node(frame, message):
    with pytest.raises(ValueError, match=f"mechanism: {message}"):
        one_case(frame)


@pytest.mark.parametrize("seed", range(20))
def test_round_off_does_not_hide_a_mechanism(seed):
    rng = np.random.default_rng(seed)
    members = [Member(n, n + 1, E, A, 10 ** rng.uniform(-6, -2)) for n in range(20)]
    with pytest.raises(ValueError, match="mechanism"):
        one_case(Frame(rng.uniform(-50, 50, (21, 2)), members, {0: "xy"}))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Member(0, 1, E, -1), "node 0 to 1: area must be positive"),
        (lambda: Member(0, 1, np.nan, A), "modulus must be positive"),
        (lambda: Frame([(0, 0), (0, 0)], [Member(0, 1, E, A)], {}), "member 0 has zero length"),
        (lambda: Frame([(0, 0), (1, 0)], [Member(0, 2, E, A)], {}), "member 0: there is no node 2"),
        (lambda: Frame([(0, 0), (1, 0)], [Member(0, 1, E, A)], {}, [(0, 1, "x")]), "same place"),
        (lambda: beam({0: "xz"}), "support at node 0: directions"),
        (lambda: one_case(beam({0: "xyr"}), nodal={-1: (0, 0, 0)}), "nodes run from 0 to 1"),
        (lambda: one_case(beam({0: "xyr"}), distributed={0: W}), r"member 0 must have shape \(2"),
        (lambda: one_case(beam({0: "xyr"}), thermal_strain={0: np.nan}), "must be finite"),
        (lambda: one_case(beam({0: "xyr"})).member_forces(3), "position must be between"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()

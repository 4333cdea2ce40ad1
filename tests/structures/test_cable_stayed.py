from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

from seisrel_core.structures.cable_stayed import CableStayedBridge, Stay
from seisrel_core.structures.frame_statics import LoadCase, solve_static

BRIDGE = CableStayedBridge(
    stations=[0, 10, 50, 90, 100],
    towers=[50],
    levels=[-5, 0, 30],
    stays=[Stay(level=2, reach=40, area=0.01, mass=700)],
    modulus=2e11,
    cable_modulus=2e11,
    girder_area=1,
    girder_inertia=1e-9,
    girder_mass=1000,
    tower_area=1,
    tower_inertias=[0.5, 0.3],
    tower_mass=400,
)


def test_cables_carry_a_limp_girder():
    loads = LoadCase(nodal=dict.fromkeys((1, 3), (0, -3e5, 0)))
    axial = solve_static(BRIDGE.frame(), [loads]).member_forces(0).axial[0]
    assert_allclose(axial[1:3], -4e5, rtol=1e-5)
    assert_allclose(axial[4:], [-6e5, -6e5, 5e5, 5e5], rtol=1e-5)


def test_masses_add_up():
    assert_allclose(sum(BRIDGE.masses().values()), [35 * 400 + 700, 100 * 1000 + 2 * 700, 0])
    assert BRIDGE.modes().frequencies.size == 5


@pytest.mark.parametrize("rigid", [True, False])
def test_only_a_rigid_joint_turns_the_girder(rigid):
    frame = replace(BRIDGE, stays=[], rigid_joints=rigid).frame()
    turned = solve_static(frame, [LoadCase(nodal={6: (0, 0, 1e6)})]).displacements[0, :, 2]
    assert_allclose(turned[[6, 2]], [5e-5, 5e-5 * rigid], atol=1e-11)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"towers": [51]}, "x = 51 m is not one of the stations"),
        ({"levels": [-5, 1, 30]}, "must include the deck"),
        ({"levels": [0, 30, 20]}, "levels must be a rising row"),
        ({"tower_inertias": [1]}, "must hold 2 values"),
        ({"stays": [Stay(3, 40, 0.01, 0)]}, "level must be under 3"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        replace(BRIDGE, **change).frame()

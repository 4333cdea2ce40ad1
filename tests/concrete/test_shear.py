from dataclasses import replace

import numpy as np
import pytest

from seisrel_core.concrete.shear import ShearSection, concrete_shear, tie_shear

# With d = 1 m and 1% of steel, βd = βp = 1.
UNIT = ShearSection(2.0, 1.0, 0.02, 400e-6, 0.2)


def test_worked_example_of_a_slab_strip_from_the_jsce_forum():
    # jsce.jp/pro, on clause 6.3.3 of the 2002 edition: 160.3 kN, from factors rounded to 3 digits.
    strip = ShearSection(1.0, 0.5045, 1435e-6, 0.0, 1.0)
    capacity = concrete_shear(strip, 24e6, material_factor=1.3, member_factor=1.3)
    assert capacity == pytest.approx(160.3e3, rel=0.002)


def test_concrete_share_grows_as_the_cube_root_of_strength_up_to_its_cap():
    np.testing.assert_allclose(concrete_shear(UNIT, [8e6, 27e6, 64e6]), [0.8e6, 1.2e6, 1.44e6])


@pytest.mark.parametrize(("ratio", "factor"), [(0.4, 1.4), (3, 2), (-0.2, 0.6), (-1, 0)])
def test_axial_force_factor(ratio, factor):
    assert concrete_shear(UNIT, 27e6, ratio) == pytest.approx(1.2e6 * factor)


def test_size_and_steel_factors_stop_at_one_and_a_half():
    small = ShearSection(0.1, 0.1, 500e-6, 0.0, 0.1)
    assert concrete_shear(small, 27e6) == pytest.approx(1.5 * 1.5 * 0.6e6 * 0.01)


def test_ties_carry_their_yield_force_across_the_crack():
    section = replace(UNIT, effective_depth=1.15)  # z = 1 m: five sets of 400 mm²
    np.testing.assert_allclose(tie_shear(section, [295e6, 490e6]), [590e3, 800e3])
    assert tie_shear(section, 490e6, 1.25, yield_limit=None) == pytest.approx(784e3)


@pytest.mark.parametrize(
    "change", [{"width": 0}, {"tension_steel_area": 20_000}, {"tie_area": 400}, {"tie_area": -1}]
)
def test_impossible_sections_are_refused_by_name(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        replace(UNIT, **change)

import pytest

from seisrel_core import jra1996


@pytest.mark.parametrize(
    ("motion", "ground", "start", "end", "plateau"),
    [
        ("I", "I", None, 1.4, 0.7),
        ("I", "II", 0.18, 1.6, 0.85),
        ("I", "III", 0.29, 2.0, 1.0),
        ("II", "I", 0.3, 0.7, 2.0),
        ("II", "II", 0.4, 1.2, 1.75),
        ("II", "III", 0.5, 1.5, 1.5),
    ],
)
def test_the_sloping_branches_meet_the_plateau_at_the_corners(motion, ground, start, end, plateau):
    def khc0(period):
        return jra1996.standard_coefficient(period, ground, motion)

    rise = 1 / 3 if motion == "I" else 2 / 3
    assert khc0(0.9 * end) == plateau == jra1996.plateau_coefficient(ground, motion)
    assert khc0(2 * end) == pytest.approx(plateau * 2 ** (-2 * rise), rel=0.006)
    if start:
        assert khc0(0.8 * start) == pytest.approx(plateau * 0.8**rise, rel=0.006)


def test_floors():
    assert jra1996.standard_coefficient(0.01, "III", "I") == 0.7
    assert jra1996.design_coefficient([0.5, 5.0], "I", "II", 0.7) == pytest.approx([1.4, 0.6])


def test_the_modulus_is_that_of_adachi_and_unjohs_table_1():
    assert jra1996.concrete_modulus(23.5e6) == pytest.approx(2.45e10, abs=0.005e10)


def test_shear_stress_in_and_below_the_tables():
    assert jra1996.shear_stress(27e6, 3.0, 0.01) == pytest.approx(0.36e6 * 0.7 * 1.5)
    assert jra1996.shear_stress(21e6 / 8, 0.5, 0.002 / 8) == pytest.approx(0.33e6 * 0.9 / 4)


def test_unknown_names_list_the_valid_ones():
    with pytest.raises(ValueError, match="ground_type must be one of I, II, III, got 2"):
        jra1996.standard_coefficient(1.0, 2)
    with pytest.raises(ValueError, match="bridge_class must be one of A, B"):
        jra1996.safety_factor("C", "II")

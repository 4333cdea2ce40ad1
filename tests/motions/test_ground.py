import pytest

from seisrel_core.motions.ground import SoilLayer, ground_period, ground_type


def test_period_is_four_travel_times():
    layers = [SoilLayer("cohesive", 10, 8), SoilLayer("sandy", 24, 27)]
    assert ground_period(layers) == pytest.approx(4 * (10 / 200 + 24 / 240))
    assert ground_period([]) == 0


def test_types_change_at_their_limits():
    assert [ground_type(t) for t in (0, 0.19, 0.2, 0.59, 0.6)] == ["I", "I", "II", "II", "III"]


@pytest.mark.parametrize(
    ("layer", "message"),
    [
        (("peat", 1, 5), "soil must be"),
        (("sandy", 0, 5), "thickness must be positive"),
        (("cohesive", 1, 30), "blow_count of cohesive soil must be between 1 and 25"),
    ],
)
def test_bad_layers_are_named(layer, message):
    with pytest.raises(ValueError, match=message):
        SoilLayer(*layer)

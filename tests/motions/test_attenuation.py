import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisrel_core.motions.attenuation import Attenuation


def test_distance_enters_in_kilometres():
    law = Attenuation(coefficient=2, magnitude_exponent=0.5, distance_offset=10e3, decay=1.5)
    assert_allclose(law.predict([6, 8], 90e3), [2, 20])


def test_magnitude_inverts_the_prediction():
    rng = np.random.default_rng(0)
    law = Attenuation(0.245, 0.333, 10e3, 0.924)
    magnitudes, distances = rng.uniform(4, 9, 50), rng.uniform(0, 3e5, 50)
    assert_allclose(law.magnitude_for(law.predict(magnitudes, distances), distances), magnitudes)


@pytest.mark.parametrize(
    ("magnitude", "distance", "message"),
    [(70, 7e3, "magnitude must be"), (7, -1, "distance must be"), (7, 0, "distance_offset must")],
)
def test_bad_input_is_named(magnitude, distance, message):
    with pytest.raises(ValueError, match=message):
        Attenuation(1, 0.3, 0, 1).predict(magnitude, distance)

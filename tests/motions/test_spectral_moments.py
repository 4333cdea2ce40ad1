import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from seisrel_core.motions.spectral_moments import (
    SpectralMoments,
    peak_factor,
    resonance_quadrature,
)


def test_band_limited_white_noise():
    moments = SpectralMoments(*(60.0 ** (k + 1) / (k + 1) for k in range(3)))
    assert_allclose(moments.crossing_rate, 60 / np.sqrt(3) / np.pi)
    assert_allclose(moments.frequency_spread, 60 / np.sqrt(12))


@pytest.mark.parametrize("crossings", [100, 1e4])
def test_peak_factor_is_the_mean_of_the_poisson_peak(crossings):
    mean = quad(lambda r: -np.expm1(-crossings * np.exp(-(r**2) / 2)), 0, 12)[0]
    assert_allclose(peak_factor(crossings), mean, rtol=0.015)


@pytest.mark.parametrize("damping", [1e-5, 0.005, 0.3, 0.99])
def test_quadrature_integrates_a_resonance(damping):
    omega, weights = resonance_quadrature(7.0, damping, 1e7)
    gain = 1 / ((49 - omega**2) ** 2 + (14 * damping * omega) ** 2)
    assert_allclose(weights @ gain, np.pi / (4 * damping * 7**3), rtol=1e-9)


def test_impossible_input_is_refused():
    with pytest.raises(ValueError, match="no spectrum has these moments"):
        SpectralMoments(1, 5, 4)
    with pytest.raises(ValueError, match="zero crossings in the duration"):
        SpectralMoments(1, 1, 4).expected_peak(0.1)

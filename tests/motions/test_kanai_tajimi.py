import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal
from scipy.integrate import quad

from seisrel_core.motions.kanai_tajimi import KanaiTajimi, filter_gain


def test_gain_is_the_absolute_acceleration_of_an_oscillator():
    omega = np.linspace(0, 80, 50)
    frequencies, dampings = np.array([[9.0], [27.0]]), np.array([[0.15], [0.6]])
    gains = filter_gain(omega, frequencies, dampings)
    for gain, w, h in zip(gains, frequencies.flat, dampings.flat, strict=True):
        response = signal.freqs([2 * h * w, w**2], [1, 2 * h * w, w**2], omega)[1]
        assert_allclose(gain, abs(response) ** 2)


@pytest.mark.parametrize("damping", [0.005, 0.4, 1.0, 3.0])
def test_variance_tends_to_the_closed_form(damping):
    spectrum = KanaiTajimi(((15.0, damping),), cutoff=1e12, intensity=0.003)
    exact = np.pi * 0.003 * 15 * (1 + 4 * damping**2) / (4 * damping)
    assert_allclose(spectrum.moments().zeroth, exact, rtol=1e-9)


def test_moments_of_two_filters_match_adaptive_quadrature():
    spectrum = KanaiTajimi(((9.0, 0.4), (23.5, 0.15)), cutoff=150)
    moments = spectrum.moments()
    slow = [quad(lambda w, k: w**k * spectrum.density(w), 0, 150, (k,))[0] for k in range(3)]
    assert_allclose([moments.zeroth, moments.first, moments.second], slow, rtol=1e-8)
    assert spectrum.density(150.1) == 0


def test_scaling_reaches_the_target_peak():
    scaled = KanaiTajimi(((30.0, 0.4),), cutoff=200, intensity=7).scaled_to_peak(1.8, 8)
    assert_allclose(scaled.moments().expected_peak(8), 1.8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([9, 0.4], 150), "filters must be rows"),
        (([], 150), "filters must be rows"),
        (([[9, 0]], 150), "filters must be positive"),
        (([[9, 0.4]], np.inf), "cutoff must be finite"),
        (([[9, 0.4]], 150, [1, 2]), "intensity must be one number"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        KanaiTajimi(*arguments)

import numpy as np
import pytest
from scipy import integrate, signal, stats

from seisrel_core.motions.kanai_tajimi import filter_gain
from seisrel_core.motions.synthesis import jennings_envelope, synthesize

DT, BAND = 0.01, (1.0, 60.0)


def target(omega):
    return 0.002 * filter_gain(omega, 20, 0.4)


def test_envelope_at_known_times():
    values = jennings_envelope([0, 2, 4, 15, 25], 4, 15, 0.1)
    np.testing.assert_allclose(values, [0, 0.25, 1, 1, np.exp(-1)])


def test_ensemble_has_the_target_spectrum_and_nothing_outside_the_band():
    waves = synthesize(target, BAND, np.ones(3001), DT, 300, np.random.default_rng(0))
    hertz, power = signal.welch(waves, 1 / DT, nperseg=512)
    omega, measured = 2 * np.pi * hertz, power.mean(axis=0) / (2 * np.pi)
    inside = (omega > 4) & (omega < 56)
    np.testing.assert_allclose(measured[inside], target(omega[inside]), rtol=0.05)
    assert measured[omega > 70].max() < 1e-4 * measured.max()


def test_ensemble_is_gaussian_with_the_variance_of_the_spectrum_times_the_envelope_squared():
    envelope = jennings_envelope(np.arange(1500) * DT, 3, 7, 0.3)
    waves = synthesize(target, BAND, envelope, DT, 3000, np.random.default_rng(1))
    variance = integrate.quad(target, *BAND)[0] * envelope**2
    each_second = waves.var(axis=0).reshape(15, -1).mean(axis=1)
    np.testing.assert_allclose(each_second, variance.reshape(15, -1).mean(axis=1), rtol=0.04)
    assert stats.kstest(waves[:, 500] / np.sqrt(variance[500]), "norm").pvalue > 0.001


@pytest.mark.parametrize("seed", range(3))
def test_fft_equals_the_sum_of_cosines_with_a_spectrum_for_each_wave(seed):
    ground = np.random.default_rng(seed).uniform(10, 30, (4, 1))
    time, step = np.arange(400) * DT, 2 * np.pi / 4
    waves = synthesize(
        lambda omega: filter_gain(omega, ground, 0.4),
        (step, 30 * step),
        np.ones(400),
        DT,
        4,
        np.random.default_rng(seed),
    )
    omega = step * np.arange(1, 31)
    phase = np.random.default_rng(seed).uniform(0, 2 * np.pi, (4, 30))
    amplitude = np.sqrt(2 * filter_gain(omega, ground, 0.4) * step)
    cosines = amplitude[..., None] * np.cos(omega[:, None] * time + phase[..., None])
    np.testing.assert_allclose(waves, cosines.sum(axis=1), atol=1e-10)


@pytest.mark.parametrize("band", [(60, 1), (1, 400), (0, 60), (1, 2, 3), (1.0, 1.1)])
def test_a_band_that_the_samples_cannot_carry_is_refused(band):
    with pytest.raises(ValueError, match="band"):
        synthesize(target, band, np.ones(100), DT, 1, np.random.default_rng(0))

from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.reliability.first_passage import (
    envelope_failure_probability,
    simulated_peaks,
    threshold_for_probability,
)
from seisrel_core.structures.random_vibration import ModalSystem

GROUND = KanaiTajimi(((15.0, 0.4),), cutoff=80, intensity=0.003)
SYSTEM = ModalSystem([8, 30], 0.1, [[1, 0], [0, 5]])


@pytest.mark.parametrize("ratio", [0.01, 1, 3, 8, 12, 30])
def test_shiraki_matsuho_eq_2_14_in_300_digits(ratio):
    with localcontext(prec=300):
        r = Decimal(ratio)
        outside = (-r * r / 2).exp()
        crossings = 2 * 3 * r * 10 * outside / Decimal(2 * np.pi).sqrt()
        exact = float(1 - (1 - outside) ** 2 * (-crossings).exp())
    assert_allclose(envelope_failure_probability(2 * ratio, 2, 3, 10), exact, rtol=1e-12)


def test_threshold_inverts_the_probability():
    rng = np.random.default_rng(0)
    probability, process = 10 ** rng.uniform(-100, -0.2, 50), rng.uniform(1, 20, (3, 50))
    threshold = threshold_for_probability(probability, *process)
    assert_allclose(envelope_failure_probability(threshold, *process), probability, rtol=1e-9)


def test_windows_of_one_step_sample_the_stationary_variance():
    samples = simulated_peaks(SYSTEM, GROUND, 0.009, 10**6, np.random.default_rng(0))
    # 9,000 s of history leave a standard error of 0.6% in the slower mode.
    assert_allclose(np.sqrt(np.mean(samples**2, axis=0)), SYSTEM.response(GROUND).cqc, rtol=0.025)


def test_simulated_passages_lie_just_under_rice_bound_and_well_under_the_envelope():
    moments = SYSTEM.response(GROUND).moments
    peaks = simulated_peaks(SYSTEM, GROUND, 5, 10_000, np.random.default_rng(0))
    simulated = (peaks > 3.3 * moments.deviation).mean(axis=0)
    rice = moments.crossing_rate * 5 * np.exp(-(3.3**2) / 2)
    assert np.all((simulated > 0.6 * rice) & (simulated < rice))
    assert np.all(envelope_failure_probability(3.3, 1, moments.frequency_spread, 5) > 2 * simulated)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="deviation must be positive"):
        envelope_failure_probability(1, 0, 1, 1)
    with pytest.raises(ValueError, match="probability needs a threshold outside"):
        threshold_for_probability(0.99, 1, 0.01, 1)
    with pytest.raises(ValueError, match="raise the damping"):
        simulated_peaks(ModalSystem([1], 1e-6, [[1]]), GROUND, 5, 10, np.random.default_rng(0))

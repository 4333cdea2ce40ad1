import numba
import numpy as np
import pytest

from seisrel_core import Record, strength_reduction
from seisrel_core.checks import ConvergenceError
from seisrel_core.dynamics.oscillator import ductility_demand, peak_displacement
from seisrel_core.dynamics.spectra import (
    ductility_spectrum,
    equal_energy_ductility,
    equal_energy_reduction,
)
from seisrel_core.motions.default_ensemble import default_records

PERIODS = np.array([0.1, 0.3, 0.6, 1.0, 2.0, 4.0])
DUCTILITIES = np.array([1.5, 2, 4, 6, 8])


@pytest.fixture(scope="module")
def records():
    return default_records()[::9]


def test_sudden_load_gives_the_closed_form_reduction():
    # Elastic force 2p, and work equals strain energy at a strength of p / (1 − 1/2μ).
    computed = strength_reduction(Record(np.ones(600), 0.01), [0.2, 0.5], DUCTILITIES, damping=0)
    np.testing.assert_allclose(computed, [2 - 1 / DUCTILITIES] * 2, rtol=1e-3)


def test_the_search_finds_the_largest_strength_that_a_dense_scan_does(records):
    crossed_again = 0
    for record in records:
        for period, found in zip(
            PERIODS, strength_reduction(record, PERIODS, DUCTILITIES), strict=True
        ):
            scan = np.exp(np.arange(0, np.log(1.4 * found.max()), 0.002))
            reached = ductility_demand(record, period, scan) >= DUCTILITIES[:, None]
            np.testing.assert_allclose(found, scan[reached.argmax(axis=1)], rtol=0.003)
            crossed_again += np.sum(np.diff(reached).sum(axis=1) > 1)
    assert crossed_again >= 5, "these records no longer test a non-monotonic ductility"


def test_the_automatic_step_is_within_one_per_cent_of_a_fine_one(records):
    for record in records[:4]:
        fine = ductility_spectrum(record, PERIODS, DUCTILITIES, substeps=30).strength_reduction
        np.testing.assert_allclose(
            strength_reduction(record, PERIODS, DUCTILITIES), fine, rtol=0.01
        )


def test_the_yield_strength_reaches_its_ductility_with_hardening(records):
    strength = ductility_spectrum(records[0], PERIODS, DUCTILITIES, 0.02, 0.1).yield_strength
    peaks = peak_displacement(records[0], PERIODS[:, None], strength, 0.02, 0.1)
    reached = peaks * (2 * np.pi / PERIODS[:, None]) ** 2 / strength
    np.testing.assert_allclose(reached / DUCTILITIES, 1, rtol=2e-3)


def test_results_do_not_depend_on_the_thread_count(records, monkeypatch):
    results = []
    for threads in (1, 2, 5):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        results.append(strength_reduction(records[1], PERIODS, DUCTILITIES))
    assert np.array_equal(results[0], results[1]) and np.array_equal(results[0], results[2])


def test_order_is_kept_and_a_ductility_of_one_needs_the_elastic_force(records):
    shuffled = strength_reduction(records[2], [1.0, 0.1], [4, 1, 2])
    ordered = strength_reduction(records[2], [0.1, 1.0], [2, 4])
    np.testing.assert_array_equal(shuffled[::-1, [2, 0]], ordered)
    np.testing.assert_array_equal(shuffled[:, 1], 1)
    assert strength_reduction(records[2], 1.0, 1).tolist() == [[1]]


def test_equal_energy_rule_and_its_inverse():
    assert equal_energy_reduction(5) == 3
    np.testing.assert_allclose(equal_energy_ductility([0.5, 1, 3]), [0.5, 1, 5])


def test_an_unreachable_ductility_is_an_error():
    with pytest.raises(ConvergenceError, match=r"reaches ductility 1e\+09 at period 5 s"):
        strength_reduction(Record([0, 1, -1, 0], 0.01), 5, 1e9)


@pytest.mark.parametrize(
    ("periods", "ductilities", "damping", "message"),
    [
        ([1, -1], 2, 0.05, "periods must be positive"),
        ([], 2, 0.05, "periods must be a number or a non-empty list"),
        (1, 0.9, 0.05, "ductilities must be at least 1"),
        (1, np.inf, 0.05, "ductilities must be finite"),
        (1, "four", 0.05, "ductilities must be numeric"),
        (1, 2, [0.02, 0.05], "damping must be one number"),
    ],
)
def test_bad_arguments_are_named(periods, ductilities, damping, message):
    with pytest.raises(ValueError, match=message):
        strength_reduction(Record([0, 1, 0], 0.01), periods, ductilities, damping)

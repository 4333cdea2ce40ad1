"""Matched records, measured afresh: spectra by SciPy, and drift by integration."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.signal import lsim

from seisrel_core import jra1996
from seisrel_core.dynamics.matching import match_records, match_spectrum
from seisrel_core.dynamics.matching_kernel import overlaps, solve, wavelets
from seisrel_core.dynamics.spectra import elastic_spectrum
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record
from seisrel_core.units import GRAVITY

KOBE = next(record for record in default_records() if "NIS090" in record.component)
SHAKING, NOISE = KOBE.acceleration, np.random.default_rng(0).normal(0, 1e-3, 12000)


def code(ground="II", motion="II"):
    return lambda periods: GRAVITY * jra1996.standard_coefficient(periods, ground, motion)


def assert_usable(match, target, shortest, longest):
    record = match.record
    periods = np.exp(np.random.default_rng(1).uniform(np.log(shortest), np.log(longest), 300))
    misfit = np.abs(elastic_spectrum(record, periods).pseudo_acceleration / target(periods) - 1)
    assert match.converged and misfit.max() < min(0.1, match.misfit + 0.005)
    velocity = cumulative_trapezoid(record.acceleration, dx=record.dt, initial=0)
    displacement = cumulative_trapezoid(velocity, dx=record.dt)
    assert abs(velocity[-1]) < 1e-5 and abs(displacement[-1]) < 1e-3
    assert record.pga < 1.2 * GRAVITY and abs(velocity).max() < 3 and abs(displacement).max() < 3


@pytest.mark.slow
@pytest.mark.parametrize("ground", ["I", "II", "III"])
@pytest.mark.parametrize("motion", ["I", "II"])
def test_default_records_reach_each_design_spectrum(ground, motion):
    records = default_records()[3 * len(ground) + len(motion) :: 17]
    matches = match_records(records, code(ground, motion), 0.1, 5)
    for record, match in zip(records, matches, strict=True):
        assert_usable(match, code(ground, motion), 0.1, 5)
        assert (match.record.label, match.record.metadata) == (record.label, record.metadata)


@pytest.mark.slow
@pytest.mark.parametrize(
    "record",
    [
        Record(np.concatenate([NOISE, SHAKING, 0.3 * SHAKING, NOISE]), 0.01, file="long"),
        Record(1e-5 * SHAKING + 0.3, 0.01, file="weak, with an offset"),
        Record(SHAKING + np.linspace(0, 0.5, SHAKING.size), 0.01, file="tilting"),
        Record(SHAKING[600:900], 0.01, file="short"),
        Record(SHAKING[::5], 0.05, file="coarse"),
        Record(np.diff(SHAKING, 2), 0.005, file="small and near"),
        Record([0.0, 1.0], 0.01, file="two samples"),
    ],
    ids=lambda record: record.file,
)
@pytest.mark.parametrize("periods", [(0.1, 5), (1.5, 6), (0.7, 0.7)])
def test_awkward_records(record, periods):
    assert_usable(match_spectrum(record, code(), *periods), code(), *periods)


@pytest.mark.slow
@pytest.mark.parametrize(("damping", "tolerance"), [(0.02, 0.1), (0.05, 0.05)])
def test_the_reported_ratio_is_that_of_an_independent_integrator(damping, tolerance):
    match = match_spectrum(KOBE, code(), 0.4, 3, damping, tolerance)
    assert match.misfit < tolerance
    for period, ratio in zip(match.periods[::200], match.ratio[::200], strict=True):
        omega = 2 * np.pi / period
        system = ([omega**2], [1, 2 * damping * omega, omega**2])
        peak = np.abs(lsim(system, match.record.acceleration, match.record.time)[1]).max()
        assert peak / code()(period) == pytest.approx(ratio, rel=5e-3)


def test_it_keeps_the_wave_and_is_the_same_at_any_amplitude():
    record = Record(SHAKING[500:], 0.01)
    match = match_spectrum(record, code("I"), 0.2, 3)
    start = round(match.delay / 0.01)
    shared = match.record.acceleration[start : start + record.acceleration.size]
    assert start > 0 and np.corrcoef(shared, record.acceleration)[0, 1] > 0.7
    half = match_spectrum(replace(record, acceleration=record.acceleration / 2), code("I"), 0.2, 3)
    assert np.array_equal(half.record.acceleration, match.record.acceleration)
    assert half.scale == 2 * match.scale


def test_a_spectrum_that_no_motion_has_is_reported_as_missed():
    match = match_spectrum(KOBE, lambda periods: np.where(periods < 1, 10, 1), 0.9, 1.1)
    assert not match.converged and match.misfit > 0.3


def test_overlaps_are_the_integrals_of_the_wavelets():
    poles, times = np.array([6.0, 7.0, 20.0]) * complex(-0.05, 1), np.array([30.0, 28.77, 29.5])
    waves = np.array([wavelets(31000, 0.001, poles, times, row) for row in np.eye(3)])
    assert overlaps(poles, times) == pytest.approx(0.001 * waves @ waves.T, abs=1e-4)
    system = waves @ waves.T
    assert solve(system.copy(), times) == pytest.approx(np.linalg.solve(system, times))


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"shortest": 0}, "shortest"),
        ({"longest": 0.1}, "longest"),
        ({"damping": 5}, "damping"),
        ({"tolerance": 10}, "tolerance"),
        ({"target": lambda periods: 1 - periods}, "target must be positive"),
        ({"target": lambda periods: [1.0, 2.0]}, "one value for each period"),
        ({"record": Record(np.zeros(9), 0.01, file="a.txt")}, "a.txt.*zero"),
        ({"record": Record(np.ones(9), 0.01, file="a.txt")}, "a.txt.*constant"),
        ({"record": Record([0, 1], 1e-7, file="a.txt")}, "a.txt.*samples"),
    ],
)
def test_bad_input_is_named(bad, message):
    with pytest.raises(ValueError, match=message):
        match_spectrum(**{"record": KOBE, "target": code(), "shortest": 0.2, "longest": 2} | bad)

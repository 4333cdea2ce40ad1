import numpy as np
import pytest
from scipy import stats

from seisrel_core import Record
from seisrel_core.dynamics.oscillator import ductility_demand
from seisrel_core.reliability.exceedance import (
    draw_records,
    exceedance,
    resampled_weights,
    total_effects,
    trial_demands,
)
from seisrel_core.reliability.sampling import choices, normal_values, uniform_trials


def test_normal_demand_against_normal_capacity_gives_the_closed_form():
    rng = np.random.default_rng(0)
    record, demand, capacity = uniform_trials(rng, 3, 20_000)
    exceeded = normal_values(demand, 2, 0.3) >= normal_values(capacity, 3.5, 0.2)
    result = exceedance(exceeded, choices(record, 50), rng)
    exact = stats.norm.sf(1.5 / np.hypot(0.6, 0.7))
    assert result.probability == pytest.approx(exact, rel=0.02)
    assert result.lower < exact < result.upper


def test_records_are_drawn_evenly():
    counts = np.bincount(choices(uniform_trials(np.random.default_rng(1), 1, 20_000)[0], 100))
    assert counts.size == 100 and abs(counts - 200).max() <= 4


def test_the_band_covers_the_truth_where_a_band_of_trials_alone_would_not():
    rng, source = np.random.default_rng(2), np.repeat(np.arange(50), 100)
    covered = covered_by_binomial = 0
    for _ in range(200):
        exceeded = rng.random(source.size) < rng.beta(1, 4, 50)[source]
        band = exceedance(exceeded, source, rng, resamples=500)
        covered += band.lower <= 0.2 <= band.upper
        covered_by_binomial += abs(band.probability - 0.2) <= 1.645 * np.sqrt(0.16 / source.size)
    assert 0.83 <= covered / 200 <= 0.95
    assert covered_by_binomial / 200 < 0.5


def test_each_trial_gets_its_own_record_and_strength():
    rng = np.random.default_rng(3)
    records = [Record(rng.normal(size=300), 0.01) for _ in range(4)]
    drawn, reductions = rng.choice([0, 1, 3], 30), rng.uniform(1, 5, (2, 30))
    expected = [
        ductility_demand(records[index], 0.5, column)
        for index, column in zip(drawn, reductions.T, strict=True)
    ]
    np.testing.assert_array_equal(trial_demands(records, drawn, 0.5, reductions).T, expected)


def test_total_effects_of_the_ishigami_function():
    def ishigami(points):
        x, y, z = np.pi * (2 * points - 1)
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    points = uniform_trials(np.random.default_rng(4), 6, 8192)
    shares = total_effects(ishigami, points[:3], points[3:])
    np.testing.assert_allclose(shares, [0.5576, 0.4424, 0.2437], atol=0.01)


def test_labels_must_match_the_trials():
    with pytest.raises(ValueError, match="source must label each trial"):
        exceedance([True, False], [1, 2, 3], np.random.default_rng(0))


def test_records_are_drawn_in_proportion_to_their_weights():
    uniforms = np.arange(1000) / 1000
    assert np.bincount(draw_records(uniforms, [0, 1, 0, 3, 0]), minlength=5).tolist() == [
        0,
        250,
        0,
        750,
        0,
    ]
    np.testing.assert_array_equal(draw_records(uniforms, np.ones(7)), choices(uniforms, 7))
    with pytest.raises(ValueError, match="at least one record"):
        draw_records(uniforms, [0, 0])


def test_resampled_means_scatter_by_the_standard_error_of_the_recordings():
    rng, source = np.random.default_rng(5), np.repeat(np.arange(50), 2)
    values = rng.normal(size=50)[source]
    means = [np.average(values, weights=resampled_weights(source, rng)) for _ in range(2000)]
    assert np.std(means) == pytest.approx(values.std() / np.sqrt(51), rel=0.05)

"""The tabulated demand against time histories run at each trial's own strength."""

from functools import partial

import numpy as np
import pytest

from seisrel_core.dynamics.oscillator import ductility_demand
from seisrel_core.dynamics.spectra import elastic_spectrum
from seisrel_core.dynamics.takeda import takeda_ductility
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.reliability.demand_curves import demand_curves, oscillator_demand

RECORDS, PERIOD = default_records()[::12], 0.7
MODELS = {"bilinear": ductility_demand, "takeda": takeda_ductility}
DRAWN = np.arange(len(RECORDS))
REDUCTIONS = np.geomspace(0.5, 20, 300)[:, None]

pytestmark = pytest.mark.parametrize("hysteresis", MODELS)


def histories(hysteresis, record, reductions, **options):
    return MODELS[hysteresis](record, PERIOD, reductions, **options)


def test_it_gives_the_curves_and_spectra_of_the_single_functions(hysteresis):
    found = oscillator_demand(RECORDS, PERIOD, 0.02, hysteresis)
    expected = demand_curves(RECORDS, partial(histories, hysteresis, damping=0.02))
    assert found.curves.log_ratio == pytest.approx(expected.log_ratio, abs=1e-9)
    for ours, damping in ((found.elastic_acceleration, 0.02), (found.spectral_acceleration, 0.05)):
        spectra = [elastic_spectrum(r, PERIOD, damping).pseudo_acceleration[0] for r in RECORDS]
        assert ours == pytest.approx(spectra)


@pytest.mark.parametrize("stability", [0.0, 0.04])
def test_a_ceiling_changes_nothing_under_it(hysteresis, stability):
    full, capped = (
        oscillator_demand(
            RECORDS, PERIOD, hysteresis=hysteresis, stability=stability, ceiling=ceiling
        ).curves.ductility(DRAWN, REDUCTIONS)
        for ceiling in (np.inf, 6)
    )
    assert (full != capped).any()
    assert np.array_equal(np.minimum(full, 6), np.minimum(capped, 6))


def test_each_record_may_have_its_own_ceiling(hysteresis):
    ceilings = np.linspace(2, 12, len(RECORDS))
    full, capped = (
        oscillator_demand(
            RECORDS, PERIOD, hysteresis=hysteresis, ceiling=ceiling, quick=True
        ).curves.ductility(DRAWN, REDUCTIONS)
        for ceiling in (np.inf, ceilings)
    )
    assert (full != capped).any()
    assert np.array_equal(np.minimum(full, ceilings), np.minimum(capped, ceilings))


@pytest.mark.parametrize("period", [0.3, 1.5])
def test_quick_curves_keep_every_third_strength_and_interpolate_between(hysteresis, period):
    full, quick = (
        oscillator_demand(RECORDS, period, 0.05, hysteresis, stability=0.03, quick=quick).curves
        for quick in (False, True)
    )
    own, stable = quick.log_ratio[:, ::3], ~full.unstable[:, ::3]
    errors = (own - full.log_ratio[:, ::3])[stable]
    assert abs(errors.mean()) < 0.002 and np.quantile(np.abs(errors), 0.9) < 0.01
    assert quick.log_ratio[:, 1:-1:3] == pytest.approx((2 * own[:, :-1] + own[:, 1:]) / 3)
    assert np.array_equal(quick.unstable[:, 2::3], quick.unstable[:, 3::3])


def test_several_oscillators_give_the_rows_of_each_in_turn(hysteresis):
    periods, thetas = [0.5, 1.2], [0.02, 0.1]
    both = oscillator_demand(
        RECORDS, periods, 0.03, hysteresis, stability=thetas, spectral_period=1.2
    )
    for kind, (period, theta) in enumerate(zip(periods, thetas, strict=True)):
        alone = oscillator_demand(RECORDS, period, 0.03, hysteresis, stability=theta)
        rows = kind * len(RECORDS) + DRAWN
        assert both.elastic_acceleration[rows] == pytest.approx(alone.elastic_acceleration)
        expected = alone.curves.ductility(DRAWN, REDUCTIONS)
        assert both.curves.ductility(rows, REDUCTIONS) == pytest.approx(expected)
    assert both.spectral_acceleration == pytest.approx(alone.spectral_acceleration)


def test_with_p_delta_both_ways_follow_the_time_histories(hysteresis):
    run = partial(histories, hysteresis, stability=0.1)
    direct = np.stack([run(record, REDUCTIONS[:, 0]) for record in RECORDS], axis=1)
    assert 0.1 < np.isinf(direct).mean() < 0.7
    fast = oscillator_demand(RECORDS, PERIOD, hysteresis=hysteresis, stability=0.1).curves
    for curves in (fast, demand_curves(RECORDS, run, stability=0.1)):
        found = curves.ductility(DRAWN, REDUCTIONS)
        assert (np.isinf(found) != np.isinf(direct)).mean() < 0.01
        assert ((found > 4) != (direct > 4)).mean() < 0.005
        assert found[direct < 1] == pytest.approx(direct[direct < 1], rel=5e-3)


def test_instability_is_never_interpolated_unannounced(hysteresis):
    with pytest.raises(ValueError, match="stability"):
        demand_curves(RECORDS[:1], partial(histories, hysteresis, stability=0.1))


@pytest.mark.parametrize(
    "bad",
    [
        {"records": []},
        {"period": 0},
        {"hysteresis": "x"},
        {"stability": 1},
        {"ceiling": np.nan},
        {"damping": 1},
    ],
)
def test_bad_arguments_are_named(hysteresis, bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        oscillator_demand(**{"records": RECORDS, "period": 1, "hysteresis": hysteresis} | bad)

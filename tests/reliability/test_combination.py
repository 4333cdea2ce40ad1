import numpy as np
import pytest
from scipy import stats

from seisrel_core.reliability.combination import (
    exceedance_rate,
    exclusive_combinations,
    lifetime_exceedance,
)
from seisrel_core.reliability.pulse_loads import (
    SECONDS_A_YEAR,
    Pressure,
    PulseLoad,
    coincidence_rate,
    gumbel,
)


def pulses(intensity, presence, years):
    return PulseLoad(intensity, presence / years, years * SECONDS_A_YEAR)


LOADS = {
    "slow": pulses(stats.norm(1, 0.2), 0.6, 0.31),
    "traffic": pulses(gumbel(1, 0.3), 0.3, 0.13),
    "shock": pulses(stats.weibull_min(0.9, 0.2, 0.5), 0.05, 0.047),
}
EFFECTS = {"slow": 0.6, "traffic": 1.0, "shock": 1.2}


@pytest.fixture(scope="module")
def history():
    """The three processes drawn interval by interval, and read at the start of every pulse."""
    rng, years = np.random.default_rng(4), 100_000
    drawn = {}
    for name, load in LOADS.items():
        step = load.duration / SECONDS_A_YEAR
        starts = np.arange(-rng.random() * step, years, step)
        on = rng.random(starts.size) < load.rate * step
        drawn[name] = starts, on, on * load.intensity.rvs(starts.size, random_state=rng)
    times = np.concatenate([starts[on & (starts > 0)] for starts, on, _ in drawn.values()])
    acting, total = {}, 0
    for name, (starts, on, intensity) in drawn.items():
        interval = np.searchsorted(starts, times, side="right") - 1
        acting[name] = on[interval]
        total += EFFECTS[name] * intensity[interval]
    return years, times, acting, total


@pytest.mark.parametrize("combination", exclusive_combinations(LOADS)[1:])
def test_each_exclusive_rate_against_simulation(history, combination):
    years, _, acting, total = history
    now = np.all([on == (name in combination) for name, on in acting.items()], axis=0)
    for margin in (-1, np.quantile(total[now], 0.8)):
        counted = np.sum(now & (total > margin))
        expected = years * exceedance_rate(LOADS, EFFECTS, margin, combination)
        # Counts cluster within long pulses, so their variance is up to about thrice Poisson's.
        assert counted == pytest.approx(expected, abs=4 * np.sqrt(3 * expected))


@pytest.mark.parametrize("margin", [4.0, 5.0])
def test_lifetime_probability_is_a_close_upper_bound_on_simulation(history, margin):
    years, times, _, total = history
    life = 5
    failed = np.unique(times[total > margin] // life).size
    expected = lifetime_exceedance(LOADS, EFFECTS, margin, life) * years / life
    assert 0.7 * expected < failed < expected + 3 * np.sqrt(expected)


def test_two_exponential_loads_in_closed_form():
    loads = {"a": pulses(stats.expon(), 0.1, 0.01), "b": pulses(stats.expon(), 0.002, 0.001)}
    margin = np.array([10, 20, 30])
    alone = (10 * 0.998 + 2 * 0.9) * np.exp(-margin)
    together = 10 * 2 * 0.011 * (1 + margin) * np.exp(-margin)
    assert lifetime_exceedance(loads, {"a": 1, "b": 1}, margin, 50) == pytest.approx(
        -np.expm1(-50 * (alone + together)), 2e-3, 0
    )


def test_a_permanent_load_beyond_the_limit_is_certain_failure():
    rare = {"a": pulses(stats.expon(), 1e-6, 0.001)}
    assert lifetime_exceedance(rare, {"a": 1}, -0.1, 1) == 1


def test_wens_rate_for_three_loads():
    rates, durations = np.array([2, 5, 0.5]), np.array([1e-3, 2e-4, 1e-6])
    loads = [pulses(stats.norm(), r * d, d) for r, d in zip(rates, durations, strict=True)]
    assert coincidence_rate(loads[:1]) == pytest.approx(2)
    assert coincidence_rate(loads) == pytest.approx(
        rates.prod() * durations @ np.roll(durations, 1), 1e-12, 0
    )


def test_combinations_are_all_the_subsets():
    assert exclusive_combinations("ab") == [(), ("a",), ("b",), ("a", "b")]
    assert len(set(exclusive_combinations("LTEW"))) == 16


def test_lifetime_level_inverts_the_lifetime_probability():
    level = LOADS["shock"].lifetime_level(0.05, 50)
    shock = {"shock": LOADS["shock"]}
    assert lifetime_exceedance(shock, {"shock": 1}, level, 50) == pytest.approx(0.05, 1e-3)


def test_gumbel_has_the_given_moments():
    assert gumbel(20, 0.3).stats() == pytest.approx((20, 36))


def test_pressure_of_a_rayleigh_speed_is_exponential():
    pressure, exact = Pressure(stats.rayleigh(scale=10), 20), stats.expon(scale=0.5)
    for method in ("sf", "cdf", "isf", "ppf"):
        assert getattr(pressure, method)(0.3) == pytest.approx(getattr(exact, method)(0.3))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pulses(stats.norm(), 1.2, 1), "overlap"),
        (lambda: PulseLoad(stats.norm(), 0, 1), "rate must be positive"),
        (lambda: PulseLoad(stats.norm(0, -1), 1, 1), "intensity"),
        (lambda: PulseLoad(stats.norm([0, 1]), 1, 1), "one distribution"),
        (lambda: PulseLoad(stats.norm(), 0.01, 1).lifetime_level(0.5, 1), "any pulse"),
        (lambda: exceedance_rate(LOADS, EFFECTS, 1, ["snow"]), "loads has no entry"),
        (lambda: lifetime_exceedance(LOADS, {"slow": 1}, 1, 50), "effects has no entry"),
        (lambda: lifetime_exceedance(LOADS, EFFECTS | {"snow": 1}, 1, 50), "snow"),
        (lambda: lifetime_exceedance(LOADS, EFFECTS, 1, 0), "years"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()

"""Many structures in one call give what each gives alone."""

import numpy as np
import pytest
from scipy import stats

from seisrel_core import reliability

MEANS, SCALES = np.array([1.0, 2.0, -1.0]), np.array([0.5, 1.0, 3.0])
VARIABLE = reliability.PerStructure([stats.norm(mean) for mean in MEANS], SCALES)


@pytest.mark.parametrize("others", [0, 1, 2])
@pytest.mark.parametrize("first", [True, False])
def test_sums_of_normals_in_closed_form(others, first):
    own, level = np.array([[1.0, -2.0], [0.7, 1.5], [-1.0, 0.2]]), np.array([2.0, 1.0])
    terms = [(VARIABLE, own)] + [(stats.norm(), 0.8)] * others
    distributions, coefficients = zip(*(terms if first else terms[::-1]), strict=True)
    scaled = own * SCALES[:, None]
    exact = stats.norm.sf(level, scaled * MEANS[:, None], np.sqrt(scaled**2 + 0.64 * others))
    found = reliability.sum_exceedance(distributions, coefficients, level)
    assert found == pytest.approx(exact, rel=3e-3)


def test_a_pulse_load_may_differ_by_structure():
    load = reliability.PulseLoad(VARIABLE, rate=2, duration=60)
    rate = reliability.exceedance_rate({"E": load}, {"E": np.ones(3)}, 2.0, "E")
    assert rate == pytest.approx(2 * stats.norm.sf(2 / SCALES - MEANS), rel=1e-3)


def test_calibrating_all_at_once_finds_the_closed_form():
    # P = exp(−γ s), so Ω is least at γ = ln(1/P*) Σ w s / Σ w s².
    strengths, weights = np.array([1.0, 2.0, 4.0]), np.array([3.0, 1.0, 1.0])
    rules = (lambda s, factors: s * factors["Q"]), (lambda _, design: np.exp(-design))
    exact = np.log(1e3) * (weights @ strengths) / (weights @ strengths**2)
    for at_once in (False, True):
        code = reliability.CodeFormat(strengths, *rules, 1e-3, weights, all_at_once=at_once)
        assert reliability.calibrate(code, {"Q": (0, 9)}).factors["Q"] == pytest.approx(exact, 1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reliability.PerStructure([stats.norm()], [1, 2]), "scales must be one"),
        (lambda: reliability.PerStructure([stats.norm()], 0), "scales must be positive"),
        (lambda: reliability.sum_exceedance([VARIABLE], [np.ones(2)], 1), "the 3 structures"),
        (
            lambda: reliability.CodeFormat(
                [1, 2], lambda *_: 1, lambda *_: 0.5, 0.1, all_at_once=True
            ).scatter({}),
            "for each structure",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()

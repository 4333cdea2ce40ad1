from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from seisrel_core.reliability.calibration import CodeFormat, calibrate, scatter

BOUNDS = {"a": (0.0, 5.0), "b": (0.0, 5.0)}
EFFECTS = [(1, 0.2), (1, 1), (0.3, 1), (0.6, 2)]


def constructed(a, b, target=1e-4):
    """Every structure meets the target exactly, and only, at the factors (a, b)."""
    return CodeFormat(
        EFFECTS,
        size=lambda effects, factors: np.dot(effects, [factors["a"], factors["b"]]),
        probability=lambda effects, strength: target ** (strength / np.dot(effects, [a, b])) ** 2,
        targets=target,
    )


def exponential(means, targets, weights=1.0):
    """Strength γ against exponential loads: eq. 1 is then a linear least-squares problem."""
    return CodeFormat(
        means, lambda _, factors: factors["a"], lambda m, r: np.exp(-r / m), targets, weights
    )


def test_scatter_is_equation_1():
    assert scatter([1e-2, 1e-4, 1e-7], 1e-4, [2, 1, 1]) == pytest.approx(2 * 0.5**2 + 0.75**2)


@pytest.mark.slow
@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(0.3, 4), st.floats(0.3, 4))
def test_known_factors_are_recovered(a, b):
    result = calibrate(constructed(a, b), BOUNDS)
    assert result.factors == pytest.approx({"a": a, "b": b}, 1e-4)
    assert result.probabilities == pytest.approx([1e-4] * 4, 1e-3)
    assert result.converged
    assert result.caution == ""


def test_weights_and_several_limit_states_in_closed_form():
    means = np.array([[0.2, 0.1], [0.3, 0.2], [0.5, 0.25]])
    targets, weights = np.array([1e-2, 1e-5]), np.array([3, 1, 0.5])
    slopes = -1 / (means * np.log(targets))
    exact = weights @ slopes.sum(axis=1) / (weights @ (slopes**2).sum(axis=1))
    result = calibrate(exponential(means, targets, weights), {"a": (0, 5)})
    assert result.factors["a"] == pytest.approx(exact, 1e-5)
    assert result.scatter == pytest.approx(weights @ ((exact * slopes - 1) ** 2).sum(axis=1))


def test_the_scan_leaves_the_level_ground_where_a_start_stalls():
    code = CodeFormat([0], lambda _, f: f["a"], lambda _, r: ndtr((1 - r) / 0.01), ndtr(-3))
    assert calibrate(code, {"a": (0, 5)}).factors["a"] == pytest.approx(1.03, 1e-5)
    stalled = calibrate(code, {"a": (0, 5)}, start={"a": 4.5})
    assert stalled.caution == "not converged: Ω does not change with a"


def test_a_solution_on_a_bound_is_reported():
    result = calibrate(constructed(1.2, 1.6), {"a": (0, 5), "b": (0, 1.4)})
    assert result.factors["b"] == pytest.approx(1.4, 1e-4)
    assert result.converged
    assert result.caution == "b is on a bound"


def test_running_out_of_steps_is_reported():
    result = calibrate(constructed(1.2, 1.6), BOUNDS, max_steps=2)
    assert not result.converged
    assert "2 steps" in result.caution


def test_a_structure_that_cannot_be_sized_is_reported():
    code = constructed(1.2, 1.6)
    picky = replace(code, size=lambda s, f: None if s == EFFECTS[0] else code.size(s, f))
    assert "cannot be sized" in calibrate(picky, BOUNDS).caution


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exponential([], 0.1), "structures"),
        (lambda: exponential([1], 1.0), "targets"),
        (lambda: exponential([1, 2], 0.1, [1, 1, 1]), "weights"),
        (lambda: exponential([1, 2], 0.1, [0, 0]), "weights"),
        (lambda: exponential([1], [0.1, 0.2]).scatter({"a": 1}), "shape of targets"),
        (lambda: exponential([-1], 0.1).scatter({"a": 1}), "probability must be between"),
        (lambda: calibrate(exponential([1], 0.1), {"a": (2, 1)}), "bounds"),
        (lambda: calibrate(exponential([1], 0.1), {}), "bounds"),
        (lambda: calibrate(exponential([1], 0.1), {"a": (0, 1)}, start={"b": 1}), "start"),
        (lambda: calibrate(exponential([1], 0.1), {"a": (0, 1)}, start={"a": 2}), "start of a"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()

"""The compiled section against thin strips and a general root finder."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from seisrel_core import checks, jra1996
from seisrel_core.concrete import fibre_kernel
from seisrel_core.concrete.flexure import analyse_section, moment_curvature
from seisrel_core.concrete.materials import confined_concrete
from seisrel_core.concrete.pier import hinge_length, pier_capacity
from seisrel_core.concrete.section import Section, circular_layer, rectangular_layer


def rectangle(**changes):
    values = {
        "shape": "rectangle",
        "width": 5.0,
        "depth": 2.2,
        "layers": tuple(rectangular_layer(cover, 0.072, 34, 7) for cover in (0.12, 0.22)),
        "concrete_strength": 23.5e6,
        "concrete_modulus": 24.5e9,
        "steel_strength": 295e6,
        "steel_modulus": 206e9,
        "tie_ratio": 0.0053,
        "tie_strength": 295e6,
        "axial_load": 12.9e6,
    }
    return Section(**values | changes)


def random_section(seed):
    rng = np.random.default_rng(seed)
    depth, strength = rng.uniform(0.5, 4), rng.uniform(18e6, 50e6)
    width = None if seed % 2 else depth * rng.uniform(0.6, 6)
    area = depth * (width or np.pi / 4 * depth)
    steel = area * rng.uniform(0.003, 0.012)
    covers = depth * rng.uniform(0.03, 0.08) * np.arange(1, rng.integers(2, 4))
    return rectangle(
        shape="rectangle" if width else "circle",
        width=width,
        depth=depth,
        layers=tuple(
            rectangular_layer(cover, steel, 12, 5) if width else circular_layer(cover, steel, 25)
            for cover in covers
        ),
        concrete_strength=strength,
        concrete_modulus=jra1996.concrete_modulus(strength),
        steel_strength=rng.uniform(235e6, 490e6),
        tie_ratio=rng.uniform(0.0005, 0.025),
        axial_load=rng.uniform(0, 0.15) * strength * area,
    )


class Strips:
    """The model written out again, sharing nothing with the kernel or `materials`."""

    def __init__(self, s, motion_type):
        self.s, self.spalls = s, motion_type == "II"
        alpha, beta = (1, 1) if s.shape == "circle" else (0.2, 0.4)
        pressure = min(s.tie_ratio, 0.018) * s.tie_strength
        self.fcc = s.concrete_strength + 3.8 * alpha * pressure
        self.ecc = 0.002 + 0.033 * beta * pressure / s.concrete_strength
        self.edes = 11.2 * s.concrete_strength**2 / pressure
        self.ecu = self.ecc + 0.2 * self.fcc / self.edes * self.spalls
        self.bars = np.concatenate([x.along * (s.depth / 2 - x.cover) for x in s.layers])
        self.areas = np.concatenate(
            [np.full(x.along.size, x.area / x.along.size) for x in s.layers]
        )

    def resultants(self, strain, curvature):
        s, half = self.s, self.s.depth / 2
        top = min(half, (self.ecu - strain) / curvature) if self.spalls else half
        edges = np.linspace(max(-half, -strain / curvature), top, 4001)
        y = (edges[1:] + edges[:-1]) / 2
        e = np.maximum(strain + curvature * y, 0)
        n = s.concrete_modulus * self.ecc / (s.concrete_modulus * self.ecc - self.fcc)
        rising = s.concrete_modulus * e * (1 - (e / self.ecc) ** (n - 1) / n)
        stress = np.where(
            e < self.ecc, rising, np.maximum(self.fcc - self.edes * (e - self.ecc), 0)
        )
        concrete = stress * np.diff(edges) * (s.width or 2 * np.sqrt(np.maximum(half**2 - y**2, 0)))
        elastic = s.steel_modulus * (strain + curvature * self.bars)
        steel = self.areas * np.clip(elastic, -s.steel_strength, s.steel_strength)
        return concrete.sum() + steel.sum() - s.axial_load, concrete @ y + steel @ self.bars

    def point(self, height, strain, low, high):
        curvature = brentq(lambda k: self.resultants(strain - k * height, k)[0], low, high)
        return curvature, self.resultants(strain - curvature * height, curvature)[1]

    def limit_states(self):
        steel = self.s.steel_strength / self.s.steel_modulus
        balanced = (steel + self.ecu) / np.ptp(self.bars)
        first_yield = self.point(self.bars.min(), -steel, 1e-6, balanced)
        return *first_yield, *self.point(self.bars.max(), self.ecu, balanced, 3.0)

    def moment(self, curvature):
        highest = 1.001 * self.ecu - curvature * self.bars.max()
        lowest = -curvature * self.s.depth / 2
        strain = brentq(lambda e: self.resultants(e, curvature)[0], lowest, highest, xtol=1e-14)
        return self.resultants(strain, curvature)[1]


@pytest.mark.parametrize("motion_type", ["I", "II"])
@pytest.mark.parametrize("seed", range(24))
def test_limit_states_match_thin_strips(seed, motion_type):
    section = random_section(seed)
    found = astuple(analyse_section(section, motion_type))[2:]
    assert found == pytest.approx(Strips(section, motion_type).limit_states(), rel=1e-4)


@pytest.mark.parametrize("motion_type", ["I", "II"])
@pytest.mark.parametrize("seed", range(6))
def test_curve_matches_thin_strips_and_ends_at_the_ultimate_state(seed, motion_type):
    section = random_section(seed)
    curvatures, moments = moment_curvature(section, motion_type, points=12)
    strips = Strips(section, motion_type)
    assert moments[1:] == pytest.approx([strips.moment(k) for k in curvatures[1:]], rel=1e-4)
    flexure = analyse_section(section, motion_type)
    assert (curvatures[0], moments[0]) == (0, 0)
    assert curvatures[-1] == pytest.approx(flexure.ultimate_curvature)
    assert moments[-1] == pytest.approx(flexure.ultimate_moment)


@pytest.mark.parametrize("motion_type", ["I", "II"])
def test_a_wall_with_a_thin_compression_zone_matches_thin_strips(motion_type):
    layers = (rectangular_layer(0.1, 0.11, 70, 3),)
    wall = rectangle(width=9.0, depth=1.2, layers=layers, axial_load=6e6)
    found = astuple(analyse_section(wall, motion_type))[2:]
    assert found == pytest.approx(Strips(wall, motion_type).limit_states(), rel=1e-4)


def test_first_yield_is_the_cracked_elastic_closed_form_where_concrete_is_linear():
    # A modulus just over the secant one makes the rising branch a straight line.
    law = confined_concrete("rectangle", 23.5e6, 24.5e9, 0.0053, 295e6)
    modulus = 1.001 * law.peak_stress / law.peak_strain
    # Each face has 0.05 m² of bars. Choose the neutral axis, and find the load that puts it there.
    axis, depths = 0.9, np.array([0.1, 2.1])
    curvature = 295e6 / 206e9 / (2.1 - axis)
    concrete = modulus * curvature * axis**2 * 5 / 2
    bars = 0.05 * 206e9 * curvature * (axis - depths)
    layers = (rectangular_layer(0.1, 0.1, 9, 0),)
    section = rectangle(layers=layers, concrete_modulus=modulus, axial_load=concrete + bars.sum())
    flexure = analyse_section(section)
    assert flexure.first_yield_curvature == pytest.approx(curvature)
    moment = concrete * (1.1 - axis / 3) + bars @ (1.1 - depths)
    assert flexure.first_yield_moment == pytest.approx(moment)


def test_cracking_of_a_nearly_plain_section_is_the_elastic_closed_form():
    flexure = analyse_section(rectangle(layers=(rectangular_layer(0.1, 1e-6, 2, 0),)))
    stress = 0.23e6 * 23.5 ** (2 / 3) + 12.9e6 / 11
    assert flexure.cracking_moment == pytest.approx(stress * 5 * 2.2**2 / 6, rel=1e-5)
    assert flexure.cracking_curvature == pytest.approx(stress / 24.5e9 / 1.1, rel=1e-5)


def test_cracking_counts_the_bars():
    flexure = analyse_section(rectangle(layers=(rectangular_layer(0.1, 0.2, 9, 0),)))
    inertia = 5 * 2.2**3 / 12 + 206 / 24.5 * 0.2 * 1.0**2
    assert flexure.cracking_moment / flexure.cracking_curvature == pytest.approx(24.5e9 * inertia)


def test_every_property_broadcasts():
    def build(column, row):
        base = rectangle()
        scaled = {k: v * column for k, v in vars(base).items() if isinstance(v, float)}
        layers = [replace(x, cover=x.cover * row, area=x.area * column) for x in base.layers]
        return replace(base, **scaled, layers=tuple(layers))

    columns, rows = np.array([[0.95], [1.1]]), np.array([0.9, 1.0, 1.2])
    batch = np.array(astuple(analyse_section(build(columns, rows))))
    curves = moment_curvature(build(columns, rows), points=8)[1]
    for i, j in np.ndindex(2, 3):
        single = build(columns[i, 0], rows[j])
        alone = np.array(astuple(analyse_section(single)))
        assert batch[:, i, j] == pytest.approx(alone, rel=1e-9)
        assert curves[i, j] == pytest.approx(moment_curvature(single, points=8)[1], rel=1e-9)


def test_confined_concrete_by_hand():
    law = confined_concrete("circle", 24e6, 25e9, 0.01, 300e6)
    assert law.peak_stress == pytest.approx(35.4e6)
    assert law.peak_strain == pytest.approx(0.006125)
    assert law.falling_slope == pytest.approx(2150.4e6)
    assert law.ultimate_strain == pytest.approx(0.006125 + 7.08 / 2150.4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"axial_load": 2e8}, "cannot carry an axial load of 200000 kN"),
        ({"axial_load": [1e6, 9e8]}, "sample 1; 1 of 2 fail"),
        ({"axial_load": -1.0}, "axial_load must be at least 0"),
        ({"axial_load": 0.0, "layers": (rectangular_layer(0.1, 0.1, 9, 0),)}, "no ultimate state"),
        ({"steel_strength": [3e8, np.nan]}, "steel_strength must be finite"),
        ({"concrete_modulus": 5e9}, "concrete_modulus is too low"),
        ({"tie_ratio": 0.0}, "tie_ratio must be positive"),
        ({"depth": 0.4}, "cover of bar layer 2 reaches the centre"),
        ({"layers": (rectangular_layer(0.1, 12.0, 9, 0),)}, "area of the bars exceeds"),
        ({"layers": ()}, "at least one layer"),
        ({"width": None}, "width must be given"),
        ({"shape": "oval"}, "shape must be"),
    ],
)
def test_errors_name_the_cause(changes, message):
    with pytest.raises(ValueError, match=message):
        analyse_section(rectangle(**changes))


def test_an_unconverged_sample_is_an_error(monkeypatch):
    failure = np.zeros((1, 4)), np.array([fibre_kernel.NOT_CONVERGED])
    monkeypatch.setattr(fibre_kernel, "limit_states", lambda *_: failure)
    with pytest.raises(checks.ConvergenceError, match="did not converge"):
        analyse_section(rectangle())


def test_hinge_length_keeps_its_bounds():
    assert hinge_length([1.0, 4.0, 30.0], 2.0) == pytest.approx([0.2, 0.6, 1.0])


def test_pier_displacements_period_and_allowable_ductility():
    f, pier = analyse_section(rectangle()), pier_capacity(rectangle(), 10.0)
    yield_curvature = f.first_yield_curvature * f.ultimate_moment / f.first_yield_moment
    assert pier.yield_force == pytest.approx(f.ultimate_moment / 10)
    assert pier.yield_displacement == pytest.approx(yield_curvature * 100 / 3)
    plastic = (f.ultimate_curvature - yield_curvature) * 1.1 * 9.45
    assert pier.ultimate_displacement - pier.yield_displacement == pytest.approx(plastic)
    assert pier.allowable_ductility(1.5) == pytest.approx(
        1 + plastic / 1.5 / pier.yield_displacement
    )
    # The code's own formula: T = 2.01 √δ, for the sway δ (m) under the weight.
    assert pier.period(9e6) == pytest.approx(2.01 * np.sqrt(9e6 / pier.stiffness), rel=2e-3)


def test_uncracked_top_matches_numerical_integration():
    f = analyse_section(rectangle())
    moments = [0, f.cracking_moment, f.first_yield_moment]
    curvatures = [0, f.cracking_curvature, f.first_yield_curvature]
    sway = quad(lambda y: y * np.interp(y / 10 * moments[2], moments, curvatures), 0, 10)[0]
    pier = pier_capacity(rectangle(), 10.0, uncracked_top=True)
    assert pier.yield_displacement == pytest.approx(sway * f.ultimate_moment / moments[2])

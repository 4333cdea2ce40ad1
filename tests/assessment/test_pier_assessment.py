"""The assessment against direct time histories and closed forms."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import EXAMPLE, changed, read_pier
from seisrel_core.assessment.pier_file.schema import Scatter
from seisrel_core.assessment.views import tables
from seisrel_core.assessment.views.cautions import cautions
from seisrel_core.dynamics.oscillator import elastic_displacement, peak_displacement
from seisrel_core.dynamics.takeda import takeda_ductility
from seisrel_core.motions.record import Record
from seisrel_core.motions.recordings import recording_labels
from seisrel_core.reliability.exceedance import trial_demands
from seisrel_core.units import GRAVITY

FROZEN = Path(__file__).with_name("version-1.toml")


def shaking(seed):
    noise = np.convolve(np.random.default_rng(seed).standard_normal(800), np.hanning(9), "same")
    return Record(0.4 * noise * np.hanning(800), 0.02)


RECORDS = [shaking(seed) for seed in range(16)]


def example(**scatter):
    """The example pier at nominal values, but for the given factors."""
    fixed = {name: {"mean": 1, "cov": 0} for name in Scatter.model_fields}
    return changed(
        changed(read_pier(EXAMPLE), "scatter", **fixed | scatter), "analysis", trials=4096
    )


def test_tabulated_demand_matches_a_time_history_for_each_trial():
    found = Assessment(changed(read_pier(EXAMPLE), "analysis", trials=512), RECORDS)
    trials, force = found.trials, found.elastic_force(found.design_intensity, "sa")
    direct = trial_demands(RECORDS, trials.drawn, found.check.period, force / trials.yield_force)
    assert trials.ductility(force) == pytest.approx(direct, rel=0.02)


@pytest.mark.parametrize("measure", ["sa", "pga"])
def test_exceedance_matches_scaled_records_and_the_normal_capacity_error(measure):
    found = Assessment(example(ultimate_displacement={"mean": 1.0, "cov": 0.2}), RECORDS)
    check, level = found.check, {"sa": 25.0, "pga": 12.0}[measure]
    stiffness = (2 * np.pi / check.period) ** 2
    strength = check.capacity.yield_force / check.weight * GRAVITY
    chances = []
    for record in RECORDS:
        size = (
            record.pga
            if measure == "pga"
            else stiffness * elastic_displacement(record, check.period)
        )
        scaled = Record(record.acceleration * level / size, record.dt)
        demand = peak_displacement(scaled, check.period, strength) * stiffness / strength
        chances.append(norm.cdf(demand / check.capacity.ductility, 1, 0.2))
    ultimate = found.probabilities(level, measure)["ultimate"]
    assert 0.05 < np.mean(chances) < 0.95
    assert ultimate.probability == pytest.approx(np.mean(chances), abs=0.005)
    standard_error = np.std(chances) / np.sqrt(len(RECORDS))
    assert ultimate.upper - ultimate.lower == pytest.approx(2 * 1.645 * standard_error, rel=0.15)


def test_takeda_and_a_flexible_support_reach_the_demand():
    file = changed(example(), "analysis", hysteresis="takeda", unloading_exponent=0.5)
    found = Assessment(changed(file, "pier", period_s=0.7), RECORDS[:1])
    reduction = 64 ** (33 / 127)  # One of the strengths that are run, not interpolated.
    system = takeda_ductility(RECORDS[0], 0.7, reduction, 0.05, 0.5)
    column = 1 + (system - 1) * (0.7 / found.check.fixed_base_period) ** 2
    force = reduction * found.trials.yield_force
    assert found.trials.ductility(force) == pytest.approx(column, rel=0.01)


def test_shear_is_capped_by_yield_and_weakened_after_it():
    file = changed(example(shear_capacity={"mean": 1.0, "cov": 0.2}), "ties", legs=2)
    found = Assessment(file, RECORDS)
    check = found.check
    strength = float(check.capacity.yield_force)
    levels = np.array([0.9, 1.1, 5]) * strength / check.weight * GRAVITY
    ratios = [0.9 * strength / check.initial_shear_capacity, *[strength / check.shear_capacity] * 2]
    failure = found.probabilities(levels, "sa")["shear failure"].probability
    assert failure == pytest.approx(norm.cdf(ratios, 1, 0.2), abs=0.002)


def test_risk_and_cost_match_a_power_law_hazard():
    curve = {"acceleration_gal": [100, 10_000], "return_period_years": [10, 1e5]}
    file = changed(example(steel_yield={"mean": 1, "cov": 0.07}), "hazard", measure="sa", **curve)
    found = Assessment(changed(file, "costs", minor=0, major=7, failure=7), RECORDS)
    yield_intensity = found.trials.yield_force / found.check.weight * GRAVITY
    rate = np.mean(0.1 * yield_intensity**-2.0)
    risk = tables.lifetime_risk(found).set_index("limit")
    assert risk.loc["yield"].iloc[:2].tolist() == pytest.approx(
        [rate, 100 * (1 - np.exp(-100 * rate))], rel=0.005
    )
    cost = 7 * risk.loc["major"].iloc[0] * (1 - np.exp(-2)) / 0.02
    assert tables.expected_cost(found).iloc[-1, -1] == pytest.approx(cost)


def test_each_mode_of_the_damage_matrix_sums_to_100():
    matrix = tables.damage_matrix(Assessment(read_pier(FROZEN), RECORDS))
    sums = matrix.drop(columns="worst state").groupby("mode").sum()
    assert sums.to_numpy() == pytest.approx(100, abs=1e-3)


@pytest.mark.parametrize(
    ("names", "recordings"),
    [
        (["a/X.NS", "a/X.EW", "a/Y.NS2", "a/Y.EW2"], 2),
        (["RSN1_A090.AT2", "RSN1_A000.AT2", "RSN12_B.AT2"], 2),
        (["IT.A..HGE.D.1.ASC", "IT.A..HGN.D.1.ASC", "IT.A..HGN.D.2.ASC"], 2),
        (["jma.csv"] * 2, 1),
        (["twelve waves.xlsx"] * 12, 12),
        (["", ""], 2),
    ],
)
def test_components_of_a_recording_are_resampled_together(names, recordings):
    labels = recording_labels([replace(RECORDS[0], file=name) for name in names])
    assert sorted(set(labels)) == list(range(recordings))


@pytest.mark.parametrize(
    ("table", "values", "words"),
    [
        ("ties", {"legs": 3}, "these ties span at least 2380 mm"),
        ("ties", {"legs": 2}, "fails in shear"),
        ("ties", {"spacing_mm": 40}, "1.99% confines as 1.8%"),
        ("pier", {"axial_load_kN": 0}, "tension bars stretch"),
        ("pier", {"height_m": 5}, "under 2.5 depths"),
        ("pier", {"period_s": 0.93}, "4.0 times the whole system's"),
    ],
)
def test_a_caution_appears_only_where_it_applies(table, values, words):
    plain = changed(example(), "analysis", trials=100)
    assert words not in " ".join(cautions(Assessment(plain, RECORDS[:2])))
    assert words in " ".join(cautions(Assessment(changed(plain, table, **values), RECORDS[:2])))


def test_the_strongest_concrete_survives_its_scatter():
    found = Assessment(changed(read_pier(EXAMPLE), "materials", concrete_strength_MPa=60), RECORDS)
    overstrength = found.trials.yield_force.mean() / found.check.capacity.yield_force
    assert overstrength == pytest.approx(1.14, abs=0.02)  # As in Adachi & Unjoh's Table 2.
    assert "over 40 MPa" in " ".join(cautions(found))


def test_a_weak_record_is_pointed_out_but_gives_the_same_answer():
    weak = replace(RECORDS[0], acceleration=RECORDS[0].acceleration / 100)
    strong, scaled = (Assessment(example(), [record]) for record in (RECORDS[0], weak))
    assert scaled.design_scales == pytest.approx(100 * strong.design_scales)
    assert "1 of 1 components are scaled by over 10" in " ".join(cautions(scaled))
    assert scaled.annual_rates["major"].probability == pytest.approx(
        strong.annual_rates["major"].probability
    )


def test_a_hazard_that_is_too_short_is_pointed_out():
    curve = {"acceleration_gal": [300, 500], "return_period_years": [100, 500]}
    said = " ".join(cautions(Assessment(changed(example(), "hazard", **curve), RECORDS)))
    assert "add shorter return periods" in said
    assert "add longer return periods" in said

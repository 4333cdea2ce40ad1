"""The assessment against direct time histories and closed forms; then the two commands."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from seisrel_core.compendium import locations
from seisrel_core.compendium.cli import main
from seisrel_core.compendium.pier import tables
from seisrel_core.compendium.pier.assessment import Assessment
from seisrel_core.compendium.pier.file import EXAMPLE, changed, read_pier
from seisrel_core.compendium.pier.report import save_report
from seisrel_core.compendium.pier.schema import Scatter
from seisrel_core.dynamics.oscillator import elastic_displacement, peak_displacement
from seisrel_core.dynamics.takeda import takeda_ductility
from seisrel_core.motions.record import Record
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
    system = takeda_ductility(RECORDS[0], 0.7, 3.0, 0.05, 0.5)
    column = 1 + (system - 1) * (0.7 / found.check.fixed_base_period) ** 2
    assert found.trials.ductility(3 * found.trials.yield_force) == pytest.approx(column, rel=0.01)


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


def test_components_of_a_recording_are_resampled_together():
    names = ["a/X.NS", "a/X.EW", "RSN1_A090.AT2", "RSN1_A000.AT2", "RSN12_B.AT2", "", ""]
    records = [replace(RECORDS[0], file=name) for name in names]
    labels = Assessment(example(), records).recordings
    assert (labels[0], labels[2], len(set(labels))) == (labels[1], labels[3], 5)


def test_a_hazard_that_is_too_short_is_pointed_out():
    curve = {"acceleration_gal": [300, 500], "return_period_years": [100, 500]}
    said = " ".join(tables.cautions(Assessment(changed(example(), "hazard", **curve), RECORDS)))
    assert "add shorter return periods" in said
    assert "add longer return periods" in said


def test_the_report_stands_alone_and_keeps_text_as_text(tmp_path):
    file = changed(read_pier(FROZEN), "costs", unit="<i>円").model_copy(update={"name": "=1+<b>"})
    records = [replace(record, station="<u>") for record in RECORDS]
    html = save_report(Assessment(file, records), tmp_path).read_text(encoding="utf-8")
    assert "not a design approval" in html
    assert "1996 edition" in html
    assert html.count('<img src="data:image/png') == 5
    assert not re.search(r"<b>|<i>|<u>|<script|https?:|>nan<|>inf<", html)
    with (tmp_path / "pier-inputs.csv").open(encoding="utf-8") as stream:
        assert dict(csv.reader(stream))["name"] == "'=1+<b>"


def test_the_command_on_one_record_replaces_an_older_report(tmp_path, capsys):
    np.savetxt(tmp_path / "a.txt", RECORDS[0].acceleration)
    for name in ("pier-risk.csv", "mine.csv"):
        (tmp_path / name).write_text("old")
    pier = str(FROZEN.with_name("version-1-circle.toml"))
    command = ["pier", pier, "--records", str(tmp_path / "a.txt"), "--output", str(tmp_path)]
    assert main(command) == 1
    assert "pass --unit" in capsys.readouterr().err
    assert (tmp_path / "pier-risk.csv").exists()

    assert main([*command, "--unit", "m/s2", "--dt", "0.02"]) == 0
    out, err = capsys.readouterr()
    assert "only one recording" in err
    assert "band" not in out
    assert not (tmp_path / "pier-risk.csv").exists()
    assert (tmp_path / "mine.csv").read_text() == "old"
    assert (tmp_path / "pier-exceedance.csv").read_text().splitlines()[1].endswith(",100,,")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("axial_load_kN = 4200", "axial_load_kN = 90000", "cannot carry an axial load of 90000 kN"),
        ("period_s = 0.6", "period_s = 0.1", "below the fixed-base one"),
    ],
)
def test_the_command_names_the_file_and_writes_nothing(tmp_path, capsys, old, new, message):
    path = tmp_path / "bad.toml"
    path.write_text(FROZEN.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert main(["pier", str(path), "--output", str(tmp_path / "out")]) == 1
    assert re.fullmatch(f"seisrel: error: .*bad.toml: .*{message}.*\n", capsys.readouterr().err)
    assert not (tmp_path / "out").exists()


def test_init_never_overwrites(tmp_path):
    folder = tmp_path / "new" / "橋"
    assert main(["init", str(folder)]) == 0
    notebooks = {path.name for path in locations.NOTEBOOKS.glob("*.ipynb")}
    assert {path.name for path in folder.iterdir()} == notebooks | {"pier.toml"}
    assert read_pier(folder / "pier.toml") == read_pier(EXAMPLE)

    (folder / "pier.toml").write_text("mine")
    (folder / "your_pier.ipynb").unlink()
    assert main(["init", str(folder)]) == 0
    assert (folder / "pier.toml").read_text() == "mine"
    assert (folder / "your_pier.ipynb").exists()
    assert main(["init", str(folder / "pier.toml")]) == 1

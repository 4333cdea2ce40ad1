"""Hazard files, from the pier file to the risk. Every curve here is invented."""

import json

import numpy as np
import pytest

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import EXAMPLE, read_pier
from seisrel_core.assessment.pier_file.site_hazard import site_curves
from seisrel_core.assessment.views import report, tables
from seisrel_core.assessment.views.cautions import cautions
from seisrel_core.cli.main import main
from seisrel_core.dynamics.oscillator import elastic_displacement
from seisrel_core.motions.record import Record
from seisrel_core.motions.velocity import peak_velocity
from seisrel_core.units import GRAVITY

TEXT = EXAMPLE.read_text(encoding="utf-8")
RECORDS = [
    Record(np.random.default_rng(seed).standard_normal(400) * np.hanning(400), 0.02)
    for seed in range(3)
]
VELOCITIES = np.linspace(0, 300, 46)


def written(folder, curve, keys=""):
    (folder / "curve.json").write_text(curve if isinstance(curve, str) else json.dumps(curve))
    hazard = f'trials = 600\n[hazard]\nfile = "curve.json"\nlife_years = 50\n{keys}\n'
    (folder / "p.toml").write_text(TEXT[: TEXT.index("[hazard]")] + hazard, encoding="utf-8")
    return folder / "p.toml"


def assessed(*arguments):
    return Assessment(read_pier(written(*arguments)), RECORDS)


def jshis(levels=VELOCITIES, last_is_zero=False):
    chances = -np.expm1(-30 * 0.5 * np.maximum(levels, 1e-3) ** -2.0)
    chances[-1] *= not last_is_zero
    sim = {"type": "bv", "unit": "cm/s", "value": levels.tolist()}
    return {"status": "Success", "sim": sim, "prob": {"value": chances.tolist()}}


def yield_intensities(found, sizes):
    """Each record's trials' intensities at yield, where the records' own are `sizes`."""
    period, drawn = found.check.period, found.draws[0]
    pushes = (
        np.array([elastic_displacement(r, period) for r in RECORDS]) * (2 * np.pi / period) ** 2
    )
    strengths = found.capacity.yield_force / found.check.weight * GRAVITY
    return [strengths[drawn == i] * sizes[i] / pushes[i] for i in range(len(RECORDS))]


def test_a_velocity_curve_gives_the_closed_form_and_a_short_matrix(tmp_path):
    found = assessed(tmp_path, jshis(), "years = 30\namplification = 1.5")
    at_yield = yield_intensities(found, [100 * peak_velocity(record) for record in RECORDS])
    rate = np.mean([np.mean(0.5 * (levels / 1.5) ** -2.0) for levels in at_yield])
    assert found.annual_rates["yield"].probability == pytest.approx(rate, rel=0.01)
    headings = list(tables.damage_matrix(found))[2:]
    assert len(headings) <= 8 and headings[-1] == "PGV 450 cm/s (%)"
    assert "PGV, from curve.json (J-SHIS; " in " ".join(report.summary(found))
    said = " ".join(cautions(found))
    assert "not Poisson" in said and "bedrock" not in said
    assert "bedrock" in " ".join(cautions(assessed(tmp_path, jshis(), "years = 30")))


def test_records_are_scaled_by_sa_at_the_period_of_the_nearest_curve(tmp_path):
    xs = np.geomspace(0.01, 30, 20)
    total = {"component": "Total", "values": {"xs": list(xs), "ys": list(1e-4 * xs**-2)}}
    curves = [{"imt": {"value": name}, "data": [total]} for name in ("PGA", "SA0P1", "SA1P0")]
    found = assessed(tmp_path, {"response": {"hazardCurves": curves}})
    sizes = [elastic_displacement(record, 1.0) * (2 * np.pi) ** 2 / GRAVITY for record in RECORDS]
    rate = np.mean([np.mean(1e-4 * levels**-2) for levels in yield_intensities(found, sizes)])
    assert found.annual_rates["yield"].probability == pytest.approx(rate, rel=0.01)
    assert tables.intensity_heading(found) == "Sa(1 s) (gal)"
    assert (
        assessed(tmp_path, {"response": {"hazardCurves": curves}}, 'measure = "pga"').measure
        == "pga"
    )


@pytest.mark.parametrize("reaches_zero", [False, True])
def test_a_curve_that_stops_early_is_pointed_out_unless_it_reaches_zero(tmp_path, reaches_zero):
    found = assessed(tmp_path, jshis(VELOCITIES[:9], reaches_zero), "years = 30")
    assert ("stops too early" in " ".join(cautions(found))) != reaches_zero


@pytest.mark.parametrize(
    ("curve", "message"), [("a,b\n1,2\n", "no hazard curve was found"), (jshis(), "give years")]
)
def test_a_bad_file_is_refused_by_name_before_the_records(tmp_path, capsys, curve, message):
    command = ["pier", str(written(tmp_path, curve)), "--output", str(tmp_path / "out")]
    assert main([*command, "--records", "missing.AT2"]) == 1
    error = capsys.readouterr().err
    assert "hazard.file" in error and "curve.json" in error and message in error
    assert not (tmp_path / "out").exists()


def test_column_and_period_settle_a_table_and_the_amplified_level_is_said_back(tmp_path):
    table = "return period,Sa north (gal),Sa south (gal)\n50,100,200\n475,300,600\n5000,700,900"
    keys = 'column = "south"\nperiod_s = 0.8\namplification = 1.5'
    (curve,) = site_curves(read_pier(written(tmp_path, table, keys)))
    assert (curve.column, curve.period) == ("Sa south (gal) / return period", 0.8)
    assert curve.level_475 == pytest.approx(9.0)


def test_the_pier_files_own_points_take_a_period(tmp_path):
    points = "acceleration_gal = [100, 900]\nreturn_period_years = [10, 1000]"
    hazard = f'[hazard]\nlife_years = 50\nmeasure = "sa"\nperiod_s = 1.0\n{points}'
    (tmp_path / "p.toml").write_text(TEXT[: TEXT.index("[hazard]")] + hazard, encoding="utf-8")
    assert site_curves(read_pier(tmp_path / "p.toml"))[0].period == 1.0


def test_peak_velocity_is_that_of_the_motion_despite_an_offset_and_a_drift():
    time = np.arange(4000) * 0.01
    velocity = 0.7 * np.exp(-(((time - 15) / 4) ** 2)) * np.cos(2 * np.pi * (time - 15) / 2)
    for error in (0, 0.3 + 0.01 * time):
        record = Record(np.gradient(velocity, 0.01) + error, 0.01)
        assert peak_velocity(record) == pytest.approx(0.7, rel=0.002)
    with pytest.raises(ValueError, match="no velocity"):
        peak_velocity(Record(0.3 + 0.01 * time, 0.01))

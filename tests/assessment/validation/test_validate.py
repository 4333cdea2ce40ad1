"""Every column and measurement here is made up."""

import io
import runpy
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from seisrel_core import concrete
from seisrel_core.assessment.validation import statistics
from seisrel_core.assessment.validation.comparison import compare_tests
from seisrel_core.assessment.validation.predictions import specimen_mechanics
from seisrel_core.assessment.validation.specimens import read_specimens
from seisrel_core.cli.main import main
from seisrel_core.concrete.best_estimate import Calibration, calibrated_capacity

COLUMN = {
    **{"id": "A", "shape": "rectangle", "width_mm": 400, "depth_mm": 500, "cover_mm": 40},
    **{"per_face": 4, "per_side": 2, "bar_diameter_mm": 20, "tie_diameter_mm": 10},
    **{"tie_spacing_mm": 80, "tie_legs": 4, "tie_effective_length_mm": 150},
    **{"shear_span_mm": 2000, "axial_load_kN": 500, "concrete_strength_MPa": 30},
    "steel_yield_MPa": 400,
}


def table(tmp_path, *changes):
    pd.DataFrame([COLUMN | change for change in changes]).to_csv(tmp_path / "t.csv", index=False)
    return tmp_path / "t.csv"


def test_the_code_gives_what_the_design_check_does(tmp_path):
    path = table(tmp_path, {"corner_bar_diameter_mm": 25})
    pier = read_specimens(path)[0][0].pier
    assert pier.section.steel_area == pytest.approx(np.pi / 4 * (8 * 20**2 + 4 * 25**2) * 1e-6)
    assert pier.section.tie_ratio == pytest.approx(4 * 78.54 / (80 * 150), rel=1e-4)
    check, row = concrete.check_pier(pier, "II", "II"), compare_tests(path).iloc[0]
    assert row["ultimate_mm"] == pytest.approx(1e3 * check.capacity.ultimate_displacement)
    assert row["shear_kN"] == pytest.approx(check.initial_shear_capacity / 1e3)
    assert row["ultimate_low_mm"] / row["ultimate_mm"] == pytest.approx(1.16 - 1.645 * 0.25, 1e-3)
    assert (row["mode"], row["like_a_pier"]) == (check.failure_mode, True)


def test_a_bad_row_is_named_and_the_others_go_on(tmp_path, capsys):
    no_ties = {"id": "C", "tie_spacing_mm": 0}
    path = table(tmp_path, {"id": "=A"}, {"id": "B", "depth_mm": 0.5}, no_ties)
    assert main(["validate", str(path)]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("id,force_kN,yield_mm,ultimate_mm,ultimate_low_mm,ultimate_high_mm,")
    assert list(pd.read_csv(io.StringIO(out))["id"]) == ["'=A"]
    assert "test B (row 3) is left out: depth_mm (D3) is 0.5, outside 50 to" in err
    assert "test C (row 4) is left out: the code's concrete law needs ties" in err
    assert main(["validate", str(table(tmp_path, no_ties)), "--capacity", "best-estimate"]) == 0
    assert capsys.readouterr().out.endswith(",shear\n")


def test_a_misspelt_heading_and_a_bad_measurement_are_warned_of(tmp_path):
    path = table(tmp_path, {"tie_yeild_MPa": 300, "measured_yield_mm": -1, "steel_tensile_MPa": 0})
    with pytest.warns(UserWarning) as warned:
        assert compare_tests(path)["measured_yield_mm"].isna().all()
    assert "is it tie_yield_MPa?" in str(warned[0].message)
    assert "steel_tensile_MPa" in str(warned[1].message)
    assert "not positive" in str(warned[2].message)


@pytest.mark.slow
def test_the_saved_statistics_count_a_survivor_as_a_lower_bound(tmp_path):
    ultimate = compare_tests(table(tmp_path, {}), "best-estimate")["ultimate_mm"][0]
    failed = [{"measured_ultimate_mm": ratio * ultimate} for ratio in (0.5, 1.0, 1.5)]
    survivor = {"measured_largest_mm": 3 * ultimate, "observed_mode": "Flexure"}
    path, out = table(tmp_path, *failed, survivor), tmp_path / "out"
    assert main(["validate", str(path), "--capacity", "best-estimate", "--output", str(out)]) == 0
    row = pd.read_csv(out / "validation-statistics.csv").iloc[3]
    assert list(row[["tests", "lower_bounds", "mean", "cov", "inside_band"]]) == pytest.approx(
        [3, 1, 1, 0.5, 2 / 3], rel=1e-5
    )
    centre, deviation = stats.norm.fit(stats.CensoredData(np.log([0.5, 1, 1.5]), right=[np.log(3)]))
    expected = stats.lognorm(deviation, scale=np.exp(centre))
    pasted = tomllib.loads((out / "validation-scatter.toml").read_text())["scatter"]
    assert list(pasted) == ["ultimate_displacement"]
    assert pasted["ultimate_displacement"]["mean"] == pytest.approx(expected.mean(), abs=2e-3)
    assert pasted["ultimate_displacement"]["cov"] == pytest.approx(
        expected.std() / expected.mean(), abs=2e-3
    )
    assert list(pd.read_csv(out / "validation-modes.csv").iloc[0, 2:]) == [1, 0, 0]
    assert (out / "validation.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_calibration_finds_known_constants_and_holds_programmes_out(tmp_path):
    tool = runpy.run_path(str(Path(__file__).parents[3] / "tools" / "calibrate_capacity.py"))
    rng, truth = np.random.default_rng(0), Calibration(1.2, 0.8, 1.1, 2.0, 0.4, 1.1, 0.6, 4.0)
    changes = [
        {
            "reference": ("Alpha", "Beta", "Gamma")[i % 3],
            "cover_mm": rng.uniform(30, 90),
            "tie_spacing_mm": rng.uniform(60, 300),
            "tie_diameter_mm": rng.uniform(3, 12),
            "shear_span_mm": rng.uniform(1250, 2200),
        }
        for i in range(60)
    ]
    specimens = []
    for specimen in read_specimens(table(tmp_path, *changes))[0]:
        true = calibrated_capacity(specimen_mechanics(specimen), truth)
        noise = np.exp(rng.normal(0, 0.01, 4))
        strong = 1.5 if specimen.reference == "Gamma" else 1.0
        measured = specimen.measured | {
            "measured_force_kN": noise[0] * strong * true.yield_force / 1e3,
            "measured_yield_mm": noise[1] * strong * true.yield_displacement * 1e3,
            "measured_ultimate_mm": noise[2] * true.ultimate_displacement * 1e3,
            "measured_shear_kN": noise[3] * true.peak_force / 1e3,
        }
        mode = concrete.FAILURE_MODES[true.mode]
        specimens.append(replace(specimen, measured=measured, observed_mode=mode))
    found, _, held_out = tool["calibrate"](specimens)
    for name in ("stiffness", "drift", "cover", "spacing", "shear"):
        assert getattr(found, name) == pytest.approx(getattr(truth, name), rel=0.08)
    # Had Gamma helped to fit its own strength, its ratio would be lower.
    force = statistics.ratios(held_out, "force").groupby("reference")["ratio"].mean()
    assert force["Gamma"] == pytest.approx(1.5, rel=0.02)

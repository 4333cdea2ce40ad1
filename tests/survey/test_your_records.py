"""The notebook `your_records`, with a user's parameters."""

import nbformat
import numpy as np
import pytest

from seisrel_core.cli.main import main
from seisrel_core.locations import NOTEBOOKS


def run_notebook(**parameters):
    names = {}
    for cell in nbformat.read(NOTEBOOKS / "your_records.ipynb", as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
            if "parameters" in cell.metadata.get("tags", []):
                assert parameters.keys() <= names.keys()
                names |= parameters
    return names


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "地震").mkdir()
    for seed in range(2):
        gal = 100 * np.random.default_rng(seed).normal(size=(300, 3))
        np.savetxt(f"地震/${seed}^$.csv", gal, "%.2f", ",", header="NS,EW,UD", comments="")
    return tmp_path / "地震"


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_it_saves_the_same_tables_as_the_command(tmp_path):
    grid = {"periods": [1, 0.2], "ductilities": [1, 2, 4], "hardening": 0.05}
    names = run_notebook(records="地震", unit="gal", dt=0.01, output="out", **grid)
    assert names["notes"][0].startswith("Left out 2 vertical components")
    options = "--unit gal --dt 0.01 --periods 1,0.2 --ductility 1,2,4 --hardening 0.05"
    assert main(f"spectrum 地震 {options} -o spectra.csv --summary summary.csv".split()) == 0
    for name in ("spectra.csv", "summary.csv"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / name).read_bytes()
    assert (tmp_path / "out" / "strength-reduction.pdf").exists()

    # With no yielding, both rules are exact.
    assert not names["shares"].xs(1, axis=1, level="ductility").any(axis=None)
    mean = names["drawn"]["strength-reduction"].axes[2].lines[0].get_xydata()
    expected = names["summary"].query("ductility == 4").sort_values("period_s")
    np.testing.assert_allclose(mean, expected[["period_s", "strength_reduction_mean"]])


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_one_vertical_record_at_one_period(folder):
    np.savetxt("up.txt", 100 * np.sin(np.arange(200) / 5), header="UD (gal)")
    parameters = {"records": "up.txt", "dt": 0.01, "periods": 0.5, "ductilities": 2}
    with pytest.raises(ValueError, match="no record is a horizontal motion"):
        run_notebook(**parameters)
    assert len(run_notebook(**parameters, all_components=True)["summary"]) == 1


def test_every_record_without_a_spectrum_is_listed(folder):
    (folder / "still.csv").write_text("NS,EW\n" + "0.0,0.0\n" * 30)
    with pytest.raises(ValueError, match=r"still.csv NS: .*all zero\n.*still.csv EW: .*all zero"):
        run_notebook(records="地震", unit="gal", dt=0.01, periods=[1], ductilities=[2])

import subprocess
import sys

import numpy as np
import pytest

from seisrel_core.cli.main import main
from seisrel_core.survey import record_plot

RECORD = "t,NS (gal),=UD (gal)\n0,10,1\n0.01,-200,2\n0.02,30,-3\n"


def test_good_files_are_listed_and_each_bad_one_is_one_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"@地震 1.csv": RECORD, "plain": "1\n2\n", "empty": ""}.items():
        (tmp_path / name).write_text(text)
    assert main(["info", "plain", "@地震 1.csv", "empty"]) == 1
    out, err = capsys.readouterr()
    assert out.splitlines() == [
        "file,component,dt_s,npts,pga_gal",
        "'@地震 1.csv,NS,0.01,3,200",
        "'@地震 1.csv,'=UD,0.01,3,3",
    ]
    first, second = err.splitlines()
    assert first.startswith("seisrel: error: plain: ") and "--unit" in first and "--dt" in first
    assert second == "seisrel: error: empty: the file is empty"

    assert main(["info", "plain", "--unit", "m/s2", "--dt", "0.02", "--details"]) == 0
    assert capsys.readouterr().out.splitlines()[1] == "plain,1,0.02,2,200,,,,table"


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--help"], ["spectrum", "--help"], ["info", "a.csv"]])
def test_quick_commands_load_nothing_heavy(tmp_path, arguments):
    (tmp_path / "a.csv").write_text(RECORD)
    command = [sys.executable, "-X", "importtime", "-c"]
    script = "from seisrel_core.cli.main import main; raise SystemExit(main())"
    run = subprocess.run(
        [*command, script, *arguments], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert "seisrel_core" in loaded and run.stdout
    assert not loaded & {"numba", "matplotlib", "pandas", "scipy", "openpyxl", "distributed"}


def test_it_says_how_each_table_was_read(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    gal = 300 * np.sin(np.arange(200) / 9)
    np.savetxt("rows", gal.reshape(-1, 8), "%8.2f", header="wave\n200 0.02", comments="")
    (tmp_path / "headed").write_text(RECORD)
    assert main(["info", "rows", "headed", "--unit", "gal", "--details"]) == 0
    assert capsys.readouterr().err.splitlines() == [
        "seisrel: note: rows: read lines 3-27: one record along the rows, 8 samples a row; bare "
        "numbers above give the count 200 and step 0.02 s; unit gal from --unit; step 0.02 s from "
        "the file",
        "seisrel: note: headed: read lines 2-4: times in column 1, a record in each of columns "
        "2,3; unit gal from the file; step 0.01 s from the file",
    ]


@pytest.mark.slow
def test_the_plot_names_each_component_and_keeps_its_peak(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    drawn, draw = [], record_plot._figure
    monkeypatch.setattr(record_plot, "_figure", lambda p: drawn.append(draw(p)) or drawn[-1])
    gal = np.where(np.arange(9001) == 7777, -250.0, np.sin(np.arange(9001)))
    np.savetxt("$地震$", np.c_[gal, gal / 2], "%.2f", header="NS UD", comments="")
    command = ["info", "$地震$", "--unit", "gal", "--dt", "0.01", "--plot"]
    assert main([*command, "seen.png"]) == main([*command, "seen.pdf"]) == 0
    assert main([*command, "seen.svg"]) == main([*command, "seen.svg"]) == 0
    assert (tmp_path / "seen.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "seen.pdf").read_bytes().startswith(b"%PDF")
    _, up = drawn[0].axes
    assert up.get_title("left") == "$地震$ UD\nstep 0.01 s, 9001 samples, peak 125 gal, vertical"
    time, values = up.lines[0].get_data()
    assert (time[values.argmin()], values.min()) == pytest.approx((77.77, -125))


@pytest.mark.parametrize(
    ("name", "cause"), [("a.csv", "is a record"), ("b.png", "is a record"), ("c.txt", "ends in")]
)
def test_the_plot_never_takes_a_records_place(tmp_path, monkeypatch, capsys, name, cause):
    monkeypatch.chdir(tmp_path)
    files = {"a.csv": RECORD, "b.png": "1.0\n-2.0\n"}
    for own, text in files.items():
        (tmp_path / own).write_text(text)
    assert main(["info", "--plot", name, "a.csv"]) == 1
    assert cause in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files

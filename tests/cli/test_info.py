import subprocess
import sys

import pytest

from seisrel_core.cli.main import main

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

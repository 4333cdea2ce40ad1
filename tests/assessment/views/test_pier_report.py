"""The saved report, and `seisrel pier`."""

import csv
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.pier_file.reading import changed, read_pier
from seisrel_core.assessment.views import report
from seisrel_core.cli.main import main
from seisrel_core.motions.record import Record
from seisrel_core.output.saving.files import KeptWarning

FROZEN = Path(__file__).parents[1] / "version-1.toml"
RECORDS = [
    Record(np.random.default_rng(seed).standard_normal(400) * np.hanning(400), 0.02, station="<u>")
    for seed in range(4)
]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.slow
def test_the_report_stands_alone_and_keeps_text_as_text(tmp_path):
    file = changed(read_pier(FROZEN), "costs", unit="<i>円").model_copy(update={"name": "=1+<b>"})
    html = report.save_report(Assessment(file, RECORDS), tmp_path).read_text(encoding="utf-8")
    assert "not a design approval" in html
    assert "1996 edition" in html
    assert "δy and δu</td><td>recalled" in html
    assert html.count('<img src="data:image/png') == 7
    assert not re.search(r"<b>|<i>|<u>|<script|https?:|>nan<|>inf<", html)
    with (tmp_path / "pier-inputs.csv").open(encoding="utf-8") as stream:
        assert dict(csv.reader(stream))["name"] == "'=1+<b>"


@pytest.mark.slow
def test_the_command_on_one_record_keeps_an_older_report(tmp_path, capsys):
    np.savetxt(tmp_path / "a.txt", RECORDS[0].acceleration)
    for name in ("pier-risk.csv", "mine.csv"):
        (tmp_path / name).write_text("old")
    (tmp_path / report.PAGE).write_text("Made by seisrel 0.1.0.")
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
    assert (tmp_path / "earlier-1" / "pier-risk.csv").read_text() == "old"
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


def test_a_table_that_cannot_be_replaced_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_html", lambda *_: "Made by seisrel")
    file = read_pier(FROZEN)
    report.save_report(Assessment(file, RECORDS), tmp_path)
    before, rename = contents(tmp_path), Path.rename

    def locked(path, target):
        if path == tmp_path / "pier-risk.csv":
            raise PermissionError("open in a spreadsheet")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(PermissionError):
        report.save_report(Assessment(changed(file, "ties", legs=6), RECORDS), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pier-records.csv", report.PAGE])
def test_the_users_own_file_is_not_replaced(tmp_path, capsys, name):
    (tmp_path / name).write_text("mine")
    assert main(["pier", str(FROZEN), "--output", str(tmp_path / name / "below")]) == 1
    assert f"{name} is a file" in capsys.readouterr().err
    with pytest.warns(KeptWarning, match=name):
        report.save_report(Assessment(read_pier(FROZEN), RECORDS), tmp_path)
    assert (tmp_path / name.replace(".", ".kept-1.")).read_text() == "mine"


def test_another_piers_report_is_kept_and_the_same_piers_is_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_html", lambda *_: "Made by seisrel")
    first, second = (read_pier(shutil.copy(FROZEN, tmp_path / name)) for name in ("1", "2"))
    folder = tmp_path / "report"
    for file in (first, changed(first, "ties", legs=6)):
        report.save_report(Assessment(file, RECORDS), folder)
    before = contents(folder)
    with pytest.warns(KeptWarning, match="earlier-1"):
        report.save_report(Assessment(second, RECORDS), folder)
    assert contents(folder / "earlier-1").items() < before.items()
    assert len(contents(folder / "earlier-1")) == len(before) - 1  # All but the ledger.

"""`seisrel inventory` from its arguments to its files, with a few short records."""

import html
import json
import re
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from seisrel_core.assessment.inventory import job
from seisrel_core.assessment.inventory.outcome import PierAnalysis
from seisrel_core.assessment.pier_file.reading import EXAMPLE
from seisrel_core.assessment.views.terms import PROBABILITY_NAMES
from seisrel_core.cli.main import main
from seisrel_core.output import progress

pytestmark = pytest.mark.slow

HEADINGS = "id,pier.height_m,ties.spacing_mm,hazard.life_years,costs.minor,路線,rank"
PIERS = f"""{HEADINGS},jacket.material,jacket.thickness_mm,jacket.steel_yield_MPa,jacket.cost
dear,10,150,,400000,東名,35.1234567
<b>=1+1,10,,none,,=cmd(),
../weak,8,600,,,<script>alert(1)</script>,,steel,9,SM400,3
=A1,10,300,,,,
"""
PGV_CURVE = "PGV (cm/s),annual rate\n5,0.1\n50,0.002\n300,0.00001\n"
OPTIONS = ["--template", "pier.toml", "--records", "my records", "--output", "out"]


def write_record(number, seed):
    gal = np.random.default_rng(seed).normal(size=300) * 100
    lines = "".join(f"{value:.2f}\n" for value in gal)
    Path(f"my records/r{number}.txt").write_text(f"dt = 0.04\nNS (gal)\n{lines}")


def edit(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), "utf-8")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "QUIET_SECONDS", np.inf)
    Path("my records").mkdir()
    for number in range(4):
        write_record(number, number)
    Path("piers.csv").write_text(PIERS, "utf-8")
    Path("pier.toml").write_bytes(EXAMPLE.read_bytes())
    edit("pier.toml", "damping = 0.05", "trials = 128")

    def run(*options, status=0):
        assert main(["inventory", "piers.csv", *OPTIONS, *options]) == status
        return capsys.readouterr()

    return run


@pytest.fixture
def interrupt(run, monkeypatch):
    def interrupt():
        left = iter([1, 1])

        def advance(_):
            if not next(left, 0):
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(progress.Progress, "advance", advance)
            run(status=130)

    return interrupt


def ranking():
    return pd.read_csv("out/ranking.csv", index_col="id")


def tables():
    return {path.name: path.read_bytes() for path in Path("out").glob("*.csv")}


def test_the_ranking_and_a_report_that_agrees_with_its_row(run):
    said = run()
    table, page = ranking(), Path("out/inventory.html").read_text("utf-8")
    assert list(table.index) == ["../weak", "'=A1", "dear", "<b>=1+1"]
    assert list(table["ranked_by"]) == ["lifetime probability"] * 3 + ["design probability"]
    assert f"Ranks by the {PROBABILITY_NAMES['code']} in the design motion: 4." in said.out
    assert table["risk_share_percent"].sum() == pytest.approx(100, abs=1e-3)
    assert table.loc["dear", ["路線", "rank (2)"]].tolist() == ["東名", 35.1234567]
    assert "<b>" not in page and page.count("<script>") == 1 and "http" not in page
    cells = [cell for row in openpyxl.load_workbook("out/ranking.xlsx").active for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=A1", "=cmd()")} == {"s"}

    matrix = pd.read_csv("out/damage-matrix.csv", index_col="motion")
    assert matrix.iloc[:, 1:].sum(axis=1).tolist() == pytest.approx(matrix["piers"].tolist(), 1e-5)
    for motion in ("lifetime", "design"):
        expected = table[f"{motion}_probability_percent"].sum() / 100
        assert matrix.loc[motion, "failure"] == pytest.approx(expected, abs=1e-4)

    command = shlex.split(html.unescape(re.search('id="command">(.*?)<', page)[1]))
    assert main(command[1:]) == 0
    row = table.loc["../weak"]

    def report(name):
        return pd.read_csv(f"weak-report/pier-{name}.csv", index_col=0)

    for name, start in (("risk", "lifetime_"), ("exceedance", "design_")):
        own = row[[heading for heading in table if heading.startswith(start)]]
        assert own.tolist() == report(name).loc["failure"].iloc[-3:].tolist()
    before, after = (report(name).iloc[-1, -1] for name in ("cost", "cost-retrofitted"))
    assert [before, before - after] == pytest.approx(
        [row["expected_loss"], row["retrofit_benefit"]], rel=1e-4
    )
    assert row["failure_mode"] in report("checks")["result"].tolist()
    fit = pd.read_csv("out/fragility.csv", index_col="ID").loc[row["tag"]]
    median, dispersion = report("fragility-fits").loc["failure"].iloc[1:3]
    assert [fit["LS3-Theta_0"] * 980.665, fit["LS3-Theta_1"]] == pytest.approx(
        [median, dispersion], rel=1e-4
    )


def test_ranking_by_loss_in_japanese_with_a_bad_row(run):
    edit("piers.csv", "=A1,10", "=A1,tall")
    said = run("--rank-by", "loss", "--lang", "ja", status=1)
    assert list(ranking().index) == ["dear", "../weak", "<b>=1+1"]
    assert "5 行目、id '=A1': pier.height_m (B5): 数値が必要です" in said.err
    assert pd.read_csv("out/problems.csv").iloc[0, :3].tolist() == [5, "'=A1", "B5"]
    page = Path("out/inventory.html").read_text("utf-8")
    prose = re.sub(r"(?s)<(script|style|pre)\b.*?</\1>|<.*?>", "|", page) + said.out + said.err
    assert "期待損失の大きい順" in page and not re.findall(r"[a-z]+ [a-z]+ [a-z]+", prose)


def test_the_other_model_is_what_a_run_by_it_alone_gives(run):
    said, both = run(), ranking()
    page = Path("out/inventory.html").read_text("utf-8")
    assert "There are two capacity models" in page and "under both capacity models" in said.out
    for words, start in (("to exceed the design limit", ""), ("to fail", "other_")):
        expected = both[f"{start}lifetime_probability_percent"].sum() / 100
        assert f"{expected:.3g} of 3 piers are expected {words}" in said.out

    edit("pier.toml", "trials = 128", 'trials = 128\ncapacity = "best-estimate"')
    said, alone = run("--one-capacity"), ranking()
    assert "one capacity model only" in said.out and "design limit" not in said.out
    assert alone["other_rank"].isna().all() and set(alone["capacity_model"]) == {"best-estimate"}
    for name in ("rank", "lifetime_probability_percent", "expected_loss", "retrofit_benefit"):
        np.testing.assert_allclose(both[f"other_{name}"], alone.loc[both.index, name], rtol=1e-5)
    agree = both.loc["../weak", "retrofit_pays"] == alone.loc["../weak", "retrofit_pays"]
    assert (both.loc["../weak", "retrofit_verdict"] != "depends on the model") == agree


def test_rows_that_differ_in_their_model_are_still_compared_like_for_like(run):
    sheet = "id,pier.height_m,ties.spacing_mm,analysis.capacity\nA,8,600,{}\nB,9,500,\nC,9,100,\n"
    Path("piers.csv").write_text(sheet.format("code"))
    alike = run()
    Path("piers.csv").write_text(sheet.format("best-estimate"))
    mixed = run()
    assert "rows differ in analysis.capacity" in mixed.err and "differ" not in alike.err
    assert set(mixed.out.splitlines()[:7]) == set(alike.out.splitlines()[:7])


def test_a_check_analyses_nothing_and_says_what_a_run_says(run, monkeypatch):
    run()
    whole = tables()
    monkeypatch.setattr(PierAnalysis, "assessment", None)
    assert main(["inventory", "piers.csv", "--template", "pier.toml", "--check"]) == 0
    checked = {path.name: path.read_bytes() for path in Path("piers-check").glob("*.csv")}
    assert checked == {name: whole[name] for name in ("rows.csv", "values.csv")}


def test_rows_that_were_saved_with_one_model_get_the_other_on_resuming(run, interrupt):
    run()
    whole = tables()
    interrupt()
    journal = Path("out", job.JOURNAL)
    settings, *rows = map(json.loads, journal.read_text().splitlines())
    for row in rows:
        del row["result"]["other"]
    journal.write_text("".join(json.dumps(line) + "\n" for line in (settings, *rows)))
    assert "resumed after 3 rows" in run().err and tables() == whole


def test_no_good_row_leaves_nothing(run):
    Path("piers.csv").write_text("id,pier.height_m\nA,0\n")
    assert "no row could be assessed" in run(status=1).err
    assert "pier.height_m (B2): must be" in run("--pier", "A", status=1).err
    assert "no pier has the id 'B'" in run("--pier", "B", status=1).err
    assert not Path("out").exists()


def test_resuming_gives_the_same_files_and_nothing_stale(run, interrupt):
    interrupt()
    journal = Path("out", job.JOURNAL)
    saved = journal.read_bytes()
    assert "resumed after 3 rows" in run().err and not journal.exists()
    resumed = tables()
    run()
    assert tables() == resumed

    journal.write_bytes(saved)
    edit("piers.csv", "../weak,8", "../weak,9")
    edit("piers.csv", "東名", "名神")
    assert "resumed after 2 rows" in run().err
    assert ranking().loc["dear", "路線"] == "名神"

    journal.write_bytes(saved)
    edit("pier.toml", "major = 60", "major = 61")
    assert "resumed" not in run().err

    journal.write_bytes(saved)
    write_record(0, seed=99)
    assert "other settings (records was" in run(status=1).err


def test_spawned_processes_give_the_same_files(run, monkeypatch):
    run()
    on_threads = tables()
    monkeypatch.setattr(job, "FEWEST_FOR_PROCESSES", 1)
    monkeypatch.setattr("seisrel_core.output.long_run.thread_count", lambda: 2)
    monkeypatch.setattr("seisrel_core.parallel.workers.thread_count", lambda: 1)
    monkeypatch.setattr(PierAnalysis, "assessment", None)  # This process cannot do the work.
    run()
    assert tables() == on_threads


def test_the_analysis_keys_and_a_hazard_file_beside_the_file_that_names_it(run, interrupt):
    Path("site").mkdir()
    Path("site/pgv.csv").write_text(PGV_CURVE)
    Path("piers.csv").write_text(
        "id,analysis.capacity,analysis.p_delta,site.edition,site.region,hazard.file\n"
        "plain\nvelocity,,,,,site\\pgv.csv\nbest,best-estimate,TRUE,2012,A1\nlost,,,,,no.csv\n"
    )
    interrupt()
    edit("site/pgv.csv", "0.1\n", "0.2\n")
    said = run(status=1).err
    assert "resumed after 1 rows" in said and "id 'lost': hazard.file (F5): " in said
    assert ranking()["lifetime_probability_percent"].nunique() == 3
    demands = pd.read_csv("out/fragility.csv", index_col="ID")["Demand-Type"]
    assert demands["velocity"] == "Peak Ground Velocity"


def test_a_cluster_gets_the_records_once_and_needs_no_disk(run, monkeypatch):
    distributed = pytest.importorskip("distributed")
    Path("pgv.csv").write_text(PGV_CURVE)
    sheet = "id,pier.height_m,hazard.file\n" + "".join(f"P{n},{n},pgv.csv\n" for n in range(8, 12))
    Path("piers.csv").write_text(sheet)
    run()
    here, copies, analyse = tables(), set(), PierAnalysis.assessment

    def watched(analysis, file):
        copies.add(analysis.records[0])
        assert Path(file.hazard.file).name != "pgv.csv"
        return analyse(analysis, file)

    monkeypatch.setattr(PierAnalysis, "assessment", watched)
    options = {"processes": False, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.LocalCluster(n_workers=1, protocol="tcp", **options) as cluster:
        run("--scheduler", cluster.scheduler_address)
    assert tables() == here and len(copies) == 1

"""`seisrel spectrum`: its numbers, its messages, and long runs that are killed."""

import errno
import fcntl
import hashlib
import io
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import termios
import time
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest

from seisrel_core import Record, read_records, strength_reduction
from seisrel_core.cli.main import main
from seisrel_core.output import progress
from seisrel_core.output.saving.journal import open_journal
from seisrel_core.parallel import cluster
from seisrel_core.readers.sources import Source
from seisrel_core.survey import files, job
from seisrel_core.survey.tables import SpectrumGrid

COUNT = 24
COMMAND = ["spectrum", "records", "--periods", "0.2,1", "--ductility", "2,4"]
# Runs the command, and is killed with no chance to tidy up once it has finished ten files.
KILLED_RUN = """
import itertools, os, signal
from seisrel_core.cli import main as cli
from seisrel_core.output import progress
done = itertools.count(1)
progress.Progress.advance = lambda _: next(done) < 10 or os.kill(os.getpid(), signal.SIGKILL)
cli.main()
"""
LONG_RUN = """
import sys
from seisrel_core.cli import main as cli
from seisrel_core.output import progress
from seisrel_core.readers import sources
from seisrel_core.survey import files
sources._SMALL_FILE_BYTES = 5000
progress.QUIET_SECONDS, files.FILES_BEFORE_FORKING, files.FILES_BEFORE_SPAWNING = 1e9, 4, 4
start, can_fork = files.in_processes, files.can_fork
files.can_fork = lambda: {forks} and can_fork()
files.in_processes = lambda work, fork: print("fork:", fork) or start(work, fork)
sys.exit(cli.main())
"""


def motion(seed):
    return np.round(np.random.default_rng(seed).normal(size=200) * 100, 2)


def write(path, gal, heading="NS (gal)"):
    path.write_text(f"dt = 0.01\n{heading}\n" + "".join(f"{value}\n" for value in gal))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "QUIET_SECONDS", np.inf)
    (tmp_path / "records").mkdir()
    for seed in range(COUNT):
        write(tmp_path / f"records/r{seed:02}", motion(seed))
    return tmp_path / "records"


@pytest.fixture
def run(capsys):
    def run(*more, status=0, command=COMMAND):
        assert main([*command, *more]) == status
        return capsys.readouterr()

    return run


@pytest.fixture
def analysed(monkeypatch):
    names, analyse = [], SpectrumGrid.analyse
    monkeypatch.setattr(
        SpectrumGrid, "analyse", lambda grid, r: names.append(r.file) or analyse(grid, r)
    )
    return names


@pytest.fixture
def interrupt(monkeypatch, run):
    """Stop a run with Ctrl-C after ten files."""

    def interrupt(*more):
        steps = iter(range(9))

        def advance(_):
            if next(steps, None) is None:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(progress.Progress, "advance", advance)
            run("-o", "out.csv", *more, status=130)

    return interrupt


def test_rows_and_summary(run):
    table = pd.read_csv(io.StringIO(run("--summary", "mean.csv", "--damping", "0.02").out))
    assert ",".join(table).startswith("file,component,period_s,ductility,sd_elastic_m,strength_re")
    expected = strength_reduction(Record(motion(3) / 100, 0.01), [0.2, 1], [2, 4], 0.02)
    own = table[table.file == "records/r03"]
    np.testing.assert_allclose(own.strength_reduction, expected.ravel(), rtol=1e-5)
    force = own.sd_elastic_m * (2 * np.pi / own.period_s) ** 2
    np.testing.assert_allclose(own.psa_elastic_gal, 100 * force, rtol=1e-5)
    np.testing.assert_allclose(own.yield_strength_g, force / expected.ravel() / 9.80665, rtol=2e-5)
    np.testing.assert_allclose(own.equal_energy_rule**2, [3, 7, 3, 7], rtol=1e-5)

    summary, groups = pd.read_csv("mean.csv"), table.groupby(["period_s", "ductility"])
    assert (summary.records == COUNT).all()
    for column in ("sd_elastic{}_m", "strength_reduction{}", "psa_elastic{}_gal"):
        for statistic in ("mean", "std"):
            by_pandas = groups[column.format("")].agg(statistic)
            np.testing.assert_allclose(summary[column.format(f"_{statistic}")], by_pandas, 1e-4)


def test_verticals_are_left_out_unless_asked_for(run, folder):
    write(folder / "up", motion(0), "UD (gal)")
    out, err = run()
    assert "records/up" not in out and "Left out 1 vertical component: records/up UD" in err
    assert "records/up,UD" in run("--all-components").out
    assert "records/up,UD" in run("--summary", "one.csv", command=["spectrum", "records/up"]).out
    assert pd.read_csv("one.csv").strength_reduction_std.isna().all()


def test_bad_files_are_listed_and_the_rest_is_saved(run, folder):
    write(folder / "r05", np.zeros(50))
    (folder / "r06").write_text("")
    errors = [line for line in run("-o", "out.csv", status=1).err.splitlines() if "error" in line]
    assert errors == [
        "seisrel: error: records/r05 NS: the acceleration is all zero",
        "seisrel: error: records/r06: the file is empty",
    ]
    assert pd.read_csv("out.csv").file.nunique() == COUNT - 2


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--periods", "0.1,0", "periods must be positive"),
        ("--ductility", "0.5", "ductilities must be at least 1"),
        ("--damping", "5", "damping must be a ratio"),
        ("--output", "records/r01", "is one of the inputs"),
        ("--output", "absent/out.csv", "a folder that exists"),
        ("--scheduler", "", "address is empty"),
    ],
)
def test_a_bad_option_is_refused_before_any_work(run, analysed, option, value, cause):
    (line,) = run(option, value, status=1).err.splitlines()
    assert cause in line and not analysed


def test_a_failed_run_keeps_the_earlier_output(run, tmp_path):
    (tmp_path / "out.csv").write_text("earlier")
    run("-o", "out.csv", command=["spectrum", "absent"], status=1)
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_an_output_among_the_records_is_not_read_as_one(run, folder):
    for _ in range(2):
        run("-o", "records/z.csv")
    assert pd.read_csv(folder / "z.csv").file.nunique() == COUNT


def test_a_record_is_refused_as_an_output(run, folder):
    before = (folder / "r00").read_bytes()
    for option in ("-o", "--summary"):
        command = ["spectrum", option, "records/r00", "records/r01", "records/r02"]
        assert "records/r00: is a record" in run(command=command, status=1).err
    assert (folder / "r00").read_bytes() == before


def test_users_files_in_the_way_are_kept(run, tmp_path):
    for name in ("out.csv", "mean.csv", "out.csv.journal"):
        (tmp_path / name).write_text(f"my {name}")
    err = run("-o", "out.csv", "--summary", "mean.csv").err
    kept = {path.read_text() for path in tmp_path.glob("*.kept-1.*")}
    assert kept == {"my out.csv", "my mean.csv", "my out.csv.journal"}
    assert err.count("seisrel: warning: ") == 3 and "kept as out.kept-1.csv" in err
    assert not run("-o", "out.csv", "--summary", "mean.csv", "--damping", "0.1").err


@pytest.mark.slow
def test_a_workbook_holds_the_same_table_with_text_as_text(run, folder):
    write(folder / "r00", motion(0), "=1+1 南北 (gal)")
    expected = pd.read_csv(io.StringIO(run("--summary", "mean.csv").out))
    for _ in range(2):
        assert not run("-o", "records/out.xlsx").err
    run("--summary", "mean.xlsx", command=["spectrum", "records/r*", *COMMAND[2:]])
    found = pd.read_excel(folder / "out.xlsx")
    expected["component"] = expected["component"].str.removeprefix("'")
    assert found["component"][0].startswith("=1+1 南北")
    pd.testing.assert_frame_equal(found, expected, check_dtype=False)
    pd.testing.assert_frame_equal(pd.read_excel("mean.xlsx"), pd.read_csv("mean.csv"))


def test_wildcards_are_expanded(run, folder):
    folder.rename("set [2]")
    out = run(command=["spectrum", "set [2]/r0?", *COMMAND[2:]]).out
    assert pd.read_csv(io.StringIO(out)).file.nunique() == 10
    assert "x*: no such file" in run(command=["spectrum", "x*"], status=1).err


def test_a_record_given_twice_draws_a_warning(run, folder):
    write(folder / "z", motion(3))
    expected = "records/z NS: the same record as records/r03 NS"
    assert expected in run().err and expected in run(command=["info", "records"]).err
    with pytest.warns(UserWarning, match=expected):
        read_records("records")


def test_progress_reaches_a_log(run, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "LOG_SECONDS", 0)
    assert run().err.splitlines()[-1].startswith(f"seisrel: {COUNT} of {COUNT} files in ")


@pytest.mark.parametrize(("size", "shown"), [((24, 80), "1/3 ["), ((0, 0), "1 of 3 files")])
def test_progress_reaches_a_terminal(monkeypatch, size, shown):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, size)
    with os.fdopen(terminal, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        report = progress.Progress(3, "file")
        report.advance()
        report.close()
        print("end", file=stream, flush=True)
        text = b""
        while b"end" not in text:
            text += os.read(screen, 4096)
    os.close(screen)
    assert shown.encode() in text


@pytest.mark.slow
def test_a_killed_run_resumes_without_losing_or_repeating_a_record(run, analysed, folder, tmp_path):
    (folder / "r02").write_text("")
    whole = run("--summary", "whole.csv", status=1)
    saving = ["-o", "out.csv", "--summary", "mean.csv"]
    killed = subprocess.run([sys.executable, "-c", KILLED_RUN, *COMMAND, *saving], check=False)
    assert killed.returncode == -signal.SIGKILL and not (tmp_path / "out.csv").exists()

    analysed.clear()
    err = run(*saving, status=1).err
    assert sorted(analysed) == [f"records/r{seed}" for seed in range(10, COUNT)]
    assert whole.err in err and "resumed after 10 files" in err
    assert (tmp_path / "out.csv").read_text() == whole.out
    assert (tmp_path / "mean.csv").read_text() == (tmp_path / "whole.csv").read_text()
    assert [path.name for path in tmp_path.glob("out.csv*")] == ["out.csv"]


@pytest.mark.slow
def test_a_journal_cut_at_any_byte_gives_the_same_output(run, interrupt, tmp_path):
    whole, journal = run().out, tmp_path / "out.csv.journal"
    interrupt()
    content = journal.read_bytes()
    for size in [0, 5, len(content) - 1, *np.random.default_rng(0).integers(0, len(content), 8)]:
        journal.write_bytes(content[:size])
        run("-o", "out.csv")
        assert (tmp_path / "out.csv").read_text() == whole


def test_a_file_changed_since_the_kill_is_analysed_again(run, interrupt, folder, tmp_path):
    interrupt()
    write(folder / "r04", motion(99))
    assert "resumed after 4 files" in run("-o", "out.csv").err
    assert (tmp_path / "out.csv").read_text() == run().out


@pytest.mark.slow
@pytest.mark.parametrize(
    "change", [["--periods", "0.3"], ["--damping", "0.1"], ["--unit", "gal"], ["--all-components"]]
)
def test_other_settings_do_not_resume(run, interrupt, tmp_path, change):
    interrupt()
    saved = (tmp_path / "out.csv.journal").read_bytes()
    assert f"other settings ({change[0][2:]} was" in run("-o", "out.csv", *change, status=1).err
    assert (tmp_path / "out.csv.journal").read_bytes() == saved
    run("-o", "out.csv", *change, "--restart")
    assert (tmp_path / "out.csv").read_text() == run(*change).out


def test_two_runs_cannot_share_an_output(run, tmp_path):
    with open_journal(tmp_path / "out.csv.journal", {}, restart=False):
        assert "another run is writing" in run("-o", "out.csv", status=1).err


def test_a_scheduler_without_dask_names_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install 'dask[distributed]'" in run("--scheduler", "anywhere", status=1).err


@pytest.mark.slow
def test_a_cluster_gives_the_same_results_even_when_a_worker_is_killed(run, monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed")
    whole = run().out
    local = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
        silence_logs=100,
    )
    with local:
        address = local.scheduler_address
        assert address.startswith("tcp://127.0.0.1:")
        victim, sources, held = local.workers[0], job.SourceWalk, []

        def sources_with_a_kill(*arguments, **options):
            for number, source in enumerate(sources(*arguments, **options)):
                if number == 0:
                    os.kill(victim.pid, signal.SIGSTOP)  # So that it dies with work in hand.
                if number == 12:
                    worker = local.scheduler.workers[victim.worker_address]
                    held.append(any(worker.processing or time.sleep(0.01) for _ in range(3000)))
                    os.kill(victim.pid, signal.SIGKILL)
                yield source

        with monkeypatch.context() as patch:
            patch.setattr(job, "SourceWalk", sources_with_a_kill)
            assert run("--scheduler", address).out == whole
        assert held == [True]
        assert run("--scheduler", address).out == whole
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    assert "cannot reach the Dask scheduler" in run("--scheduler", address, status=1).err


def test_files_in_batches_give_the_same_rows(run, monkeypatch):
    one_by_one = run().out
    monkeypatch.setattr(files, "_FILES_A_THREAD_TO_GROW", 1)
    assert max(map(len, files._batches([Source("a", b"1")] * COUNT))) > 1
    assert run().out == one_by_one


@pytest.mark.slow
@pytest.mark.parametrize("forks", [sys.platform == "linux", False])
def test_a_long_run_moves_to_processes_and_gives_the_same_files(run, folder, tmp_path, forks):
    (folder / "r20").write_text("")
    for kind in ("zip", "tar", "gztar"):
        shutil.make_archive(str(tmp_path / "packed" / "z"), kind, folder)
    shutil.copytree(tmp_path / "packed", folder, dirs_exist_ok=True)
    whole = run("--summary", "whole.csv", status=1)
    script = LONG_RUN.format(forks=forks)
    saving = ["-o", "out.csv", "--summary", "mean.csv"]
    done = subprocess.run(
        [sys.executable, "-c", script, *COMMAND, *saving],
        env=os.environ | {"NUMBA_NUM_THREADS": "2"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout, done.stderr) == (1, f"fork: {forks}\n", whole.err)
    assert (tmp_path / "out.csv").read_text() == whole.out
    assert (tmp_path / "mean.csv").read_text() == (tmp_path / "whole.csv").read_text()


def test_a_journal_with_the_keys_of_earlier_releases_resumes(run, interrupt, folder, tmp_path):
    interrupt()
    journal = tmp_path / "out.csv.journal"
    settings, *entries = map(json.loads, journal.read_text().splitlines())
    for entry, path in zip(entries, sorted(folder.iterdir()), strict=False):
        entry["key"] = f"records/{path.name} {hashlib.sha256(path.read_bytes()).hexdigest()}"
        entry["result"] |= {"key": "", "recalled": False}
    journal.write_text("".join(json.dumps(line) + "\n" for line in [settings, *entries]))
    assert "resumed after 10 files" in run("-o", "out.csv").err
    assert (tmp_path / "out.csv").read_text() == run().out


@pytest.mark.slow
@pytest.mark.parametrize("number", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def test_a_drive_without_locks_saves_and_resumes(run, monkeypatch, folder, number):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    def ctrl_c(_):
        raise KeyboardInterrupt

    whole = run().out
    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.chdir(folder)  # The outputs lie among the records.
    command = ["spectrum", ".", *COMMAND[2:], "-o", "out.csv", "--summary", "mean.csv"]
    with monkeypatch.context() as patch:
        patch.setattr(progress.Progress, "advance", ctrl_c)
        run(command=command, status=130)
    (note,) = run(command=command).err.splitlines()
    assert "resumed after 1 files" in note
    assert (folder / "out.csv").read_text() == whole.replace("records/", "")
    assert (folder / "mean.csv").exists() and not list(folder.glob(".*"))


@contextmanager
def file_size_limit(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("output", "ductilities", "size", "named"),
    [
        ("out.csv", "2", 3000, "cannot write to out.csv.journal: File too large; the finished"),
        ("out.csv", "2,3,4,5,6,7,8,9", 20_000, "File too large (out.csv); nothing there"),
        ("out.xlsx", "2,3,4,5,6,7,8,9", 20_000, "(out.xlsx); nothing there"),
    ],
)
def test_a_size_limit_is_named_and_loses_nothing(run, tmp_path, output, ductilities, size, named):
    options = ["--ductility", ductilities]
    whole = pd.read_csv(io.StringIO(run(*options).out))
    run("-o", output)
    earlier = (tmp_path / output).read_bytes()
    with file_size_limit(size):
        (line,) = run(*options, "-o", output, status=1).err.splitlines()
    assert "File too large" in line and named in line
    assert (tmp_path / output).read_bytes() == earlier
    assert "resumed after" in run(*options, "-o", output).err
    saved = pd.read_csv(output) if output.endswith(".csv") else pd.read_excel(output)
    pd.testing.assert_frame_equal(saved, whole, check_dtype=False)


def test_redirected_output_without_room_is_named(run, monkeypatch, tmp_path):
    with (tmp_path / "redirected").open("w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        with file_size_limit(100):
            err = run(status=1).err
    assert err == "seisrel: error: cannot write to standard output: File too large\n"

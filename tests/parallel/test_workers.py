import os
import subprocess
import sys

import pytest

from seisrel_core.parallel import workers

# It has no guard against being imported, and dies with no chance to stop its workers.
SCRIPT = """
import os
from seisrel_core.parallel.workers import in_processes
with in_processes(abs) as workers:
    print(sum(workers.map(range(-100, 0))), flush=True)
    os._exit(0)
"""


@pytest.mark.slow
def test_processes_neither_repeat_their_parents_script_nor_outlive_it(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    # The workers share the pipe, so it closes only when they have ended.
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py"],
        env=os.environ | {"NUMBA_NUM_THREADS": "1"},
        capture_output=True,
        timeout=120,
    )
    assert done.stdout.split() == [b"5050"]


IMPATIENT = """
import multiprocessing, os, signal, threading, time
from seisrel_core.parallel.workers import can_fork, in_processes
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
try:
    with in_processes(time.sleep, can_fork()) as workers:
        for _ in workers.map([0] + [0.5] * 20):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print(signal.getsignal(signal.SIGINT).__name__, multiprocessing.active_children())
"""


@pytest.mark.slow
def test_a_second_ctrl_c_does_not_keep_the_run_from_ending():
    done = subprocess.run([sys.executable, "-c", IMPATIENT], capture_output=True, timeout=60)
    assert (done.stdout, done.stderr) == (b"default_int_handler []\n", b"")


@pytest.mark.parametrize(("platform", "count"), [("win32", 61), ("linux", 128)])
def test_windows_gets_no_more_processes_than_it_allows(monkeypatch, platform, count):
    def pool(size, *_):
        raise NotImplementedError(size)

    with monkeypatch.context() as patch, pytest.raises(NotImplementedError) as asked:
        patch.setattr(workers, "thread_count", lambda: 128)
        patch.setattr(workers, "ProcessPoolExecutor", pool)
        patch.setattr(sys, "platform", platform)
        with workers.in_processes(abs):
            pass
    assert asked.value.args == (count,)

import os
import subprocess
import sys

# It has no guard against being imported, and dies with no chance to stop its workers.
SCRIPT = """
import os
from seisrel_core.parallel.workers import in_processes
with in_processes(abs) as workers:
    print(sum(workers.map(range(-100, 0))), flush=True)
    os._exit(0)
"""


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

"""The kernel cache, on a package of two small modules."""

import os
import shutil
import subprocess
import sys

import pytest

from seisrel_core import jit

OUTER = """
from seisrel_core.inner import factor
from seisrel_core.jit import kernel

@kernel()
def scaled(x):
    return factor() * x
"""
INNER = "from seisrel_core.jit import kernel\n@kernel()\ndef factor():\n    return {}\n"
PROGRAM = "from seisrel_core.outer import scaled as f; print(f(10), len(f.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "seisrel_core"
    folder.mkdir()
    (folder / "__init__.py").touch()
    shutil.copy(jit.__file__, folder)
    (folder / "outer.py").write_text(OUTER)
    (folder / "inner.py").write_text(INNER.format(2))
    return folder


def value_and_cache_hits(package, program=PROGRAM, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", "-c", program]
    return subprocess.check_output(command, cwd=package.parent, env=environment, text=True).split()


@pytest.mark.slow
def test_a_change_to_a_called_kernel_in_another_file_is_noticed(package):
    assert value_and_cache_hits(package) == ["20", "0"]
    assert value_and_cache_hits(package) == ["20", "1"]
    (package / "inner.py").write_text(INNER.format(3))
    assert value_and_cache_hits(package) == ["30", "0"]


@pytest.mark.slow
def test_a_cached_kernel_with_an_array_and_a_hash_loads_without_scipy(package):
    body = "len(np.empty(2)) + 0 * hash(np.ones(1)[0])"
    (package / "inner.py").write_text("import numpy as np\n" + INNER.format(body))
    assert value_and_cache_hits(package) == ["20", "0"]
    program = PROGRAM + "; import sys; print('scipy.linalg' in sys.modules)"
    assert value_and_cache_hits(package, program) == ["20", "1", "False"]


@pytest.mark.slow
def test_kernels_run_where_no_cache_can_be_written(package):
    blocked = package / "__pycache__"
    blocked.touch()  # A file in a folder's place stops root too.
    found = value_and_cache_hits(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert found == ["20", "0"]

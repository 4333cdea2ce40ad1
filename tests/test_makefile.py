"""Which environment `make` installs into."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def make(*arguments, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("CONDA", "MAKE"))}
    return subprocess.run(
        ["make", *arguments], cwd=ROOT, env=environment | variables, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("name", "has_conda", "used"), [("base", True, False), ("", True, False), ("mine", False, True)]
)
def test_a_conda_environment_is_used_unless_it_is_base(tmp_path, name, has_conda, used):
    if has_conda:
        (tmp_path / "condabin").mkdir()
    plan = make("-n", "reproduce", CONDA_PREFIX=str(tmp_path), CONDA_DEFAULT_ENV=name).stdout
    assert f'"{tmp_path if used else ".venv"}/bin/seisrel" reproduce' in plan


def test_a_conda_environments_python_is_checked_before_anything_is_installed(tmp_path):
    variables = {"CONDA_PREFIX": str(tmp_path), "CONDA_DEFAULT_ENV": "mine"}
    assert "has no Python" in make("install", **variables).stderr
    python = tmp_path / "bin" / "python"
    python.parent.mkdir()
    python.write_text('#!/bin/sh\nexec python3 -c "import sys; sys.version_info = (3, 10); $2"\n')
    python.chmod(0o755)
    done = make("install", **variables)
    assert done.returncode and "needs Python 3.11 to 3.14" in done.stderr and not done.stdout

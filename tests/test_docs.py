"""The manual's examples run, and the names that it promises exist."""

import re
import shutil
import subprocess
import sys
import zipfile
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import seisrel_core

ROOT = Path(__file__).parents[1]
PAGES = {
    page.name: page.read_text(encoding="utf-8")
    for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}
EXAMPLES = {
    name: "\n".join(blocks)
    for name, text in PAGES.items()
    if (blocks := re.findall(r"^```python\n(.*?)^```", text, re.M | re.S))
}


@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_run(page, tmp_path):
    motion = np.random.default_rng(0).normal(0, 100, 500)
    table = "time (s),NS (gal)\n" + "".join(f"{i / 100},{a:.3f}\n" for i, a in enumerate(motion))
    (tmp_path / "archive").mkdir()
    (tmp_path / "archive" / "site.csv").write_text(table)
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.writestr("site.csv", table)
    shutil.copy(ROOT / "data" / "your_pier" / "pier.toml", tmp_path)
    (tmp_path / "example.py").write_text(EXAMPLES[page], encoding="utf-8")
    subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)


def test_the_promised_names_exist():
    rows = re.findall(r"^\| `([\w.]+)` \| (.+) \|$", PAGES["api.md"], re.M)
    assert len(rows) > 20
    for module, names in rows:
        for name in re.findall(r"`(\w+)`", names):
            assert hasattr(import_module(f"seisrel_core.{module}"), name)
    for name in seisrel_core.__all__:
        assert f"`{name}`" in PAGES["api.md"] and callable(getattr(seisrel_core, name))

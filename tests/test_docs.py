"""The manual's examples run, and the names that it promises exist."""

import doctest
import inspect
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


@pytest.mark.slow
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


PROMISED = [
    (module, name)
    for module, names in re.findall(r"^\| `([\w.]+)` \| (.+) \|$", PAGES["api.md"], re.M)
    for name in re.findall(r"`(\w+)`", names)
]


def test_the_top_level_names_are_promised():
    assert len(PROMISED) > 60
    for name in seisrel_core.__all__:
        assert name in dict(map(reversed, PROMISED)) and callable(getattr(seisrel_core, name))


@pytest.mark.parametrize(("module", "name"), PROMISED)
def test_a_promised_name_is_handed_on_and_its_parameters_are_documented(module, name):
    found = getattr(import_module(f"seisrel_core.{module}"), name)
    package = import_module(f"seisrel_core.{module.partition('.')[0]}")
    if hasattr(package, "__all__"):
        assert getattr(package, name) is found
    if not callable(found) or (inspect.isclass(found) and issubclass(found, Warning)):
        return
    text = inspect.getdoc(found)
    listed = re.findall(r"\w+", " ".join(re.findall(r"^([\w, *]+?)(?: :.*)?$", text, re.M)))
    assert set(inspect.signature(found).parameters) <= set(listed)
    assert inspect.isclass(found) or re.search(r"^(Returns|Yields)\n-", text, re.M)


WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(ROOT.glob("seisrel_core/**/*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_docstrings_examples_hold(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(module))
    assert attempted and not failed


@pytest.mark.slow
def test_the_tutorials_commands_print_what_it_shows():
    subprocess.run([sys.executable, ROOT / "tools" / "tutorial.py", "--check"], check=True)

"""Files that repeat a fact stay in step with its source."""

import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from seisrel_core import locations
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.summary import findings_headline, headline

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def scores():
    """A notebook fails unless each of its rows has the status that published.csv expects."""
    tables = {p: pd.read_csv(locations.DATA / p / "published.csv") for p in locations.papers()}
    rows = pd.concat(tables, names=["paper", None]).reset_index("paper")
    rows = rows.reset_index(drop=True).fillna({"cause": ""})
    return rows.assign(status=rows["expected"].replace("input", "not-comparable"))


@pytest.fixture(scope="module")
def findings():
    """Nor does it pass unless each verdict is the one in inputs.toml."""
    rows = [
        (paper, finding["verdict"], finding["reproduced"])
        for paper in locations.papers()
        for finding in tomllib.loads(read(f"data/{paper}/inputs.toml"))["findings"].values()
    ]
    return pd.DataFrame(rows, columns=["paper", "verdict", "reproduced"])


def test_environment_yml_installs_pyproject_at_the_pinned_versions():
    python, pip, packages = yaml.safe_load(read("environment.yml"))["dependencies"]
    assert (python, pip) == (f"python{PROJECT['requires-python']},<3.15", "pip")
    assert "(3, 15)" in read("Makefile")
    assert packages == {"pip": ["--constraint constraints.txt", "--editable ."]}


def test_every_dependency_is_pinned_within_its_range():
    lines = [line for line in read("constraints.txt").splitlines() if not line.startswith("#")]
    pins = dict(re.fullmatch(r"([\w.-]+)==([\w.]+)", line).groups() for line in lines)
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        if requirement.name != PROJECT["name"]:
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load(read("CITATION.cff"))
    assert (citation["version"], citation["license"]) == (PROJECT["version"], PROJECT["license"])
    assert len(citation["references"]) == len(locations.papers())


def test_the_readmes_give_the_headlines(findings, scores):
    for sentence in (findings_headline(findings), headline(scores)):
        assert sentence in " ".join(read("README.md").split())
        numbers = re.findall(r"\d+", sentence)
        assert re.search(r" 件\D+".join(numbers), read("README.ja.md"))


@pytest.mark.parametrize("readme", ["README.md", "README.ja.md"])
@pytest.mark.parametrize("paper", locations.papers())
def test_the_readmes_give_our_answer_to_each_paper(paper, readme):
    inputs = Inputs(locations.DATA / paper / "inputs.toml")
    first_field = re.search(r"{.+?}", inputs.answer.ours)[0]
    (line,) = (line for line in read(readme).splitlines() if f"papers/{paper}.md" in line)
    *_, ours, _ = line.split("|")
    assert first_field.format(**inputs.pinned_numbers()) in ours


def test_the_changelog_opens_on_this_version():
    assert re.search(r"^## (.+)", read("CHANGELOG.md"), re.M)[1] == PROJECT["version"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target

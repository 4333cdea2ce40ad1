"""Build the manual, the stored notebooks and the API reference into one offline site.

Usage: python tools/build_site.py [FOLDER]    The default is site/. Any warning is an error.

The pages are written for GitHub, so they are copied to a scratch folder in their own layout. There
they get what only the site needs: a table of contents, and reference pages from the docstrings.
"""

import inspect
import re
import shutil
import sys
import tempfile
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

from seisrel_core import locations
from seisrel_core.compendium.notebook_files import CONTENTS, for_a_page
from seisrel_core.output.japanese_font import JAPANESE, font_face
from seisrel_core.output.maths_font import font_path

ROOT = Path(__file__).resolve().parents[1]
PAPERS = locations.papers()
SECTIONS = {
    "Start here": ["docs/tutorial", "docs/results", "README.ja"],
    "The papers": [f"docs/papers/{paper}" for paper in PAPERS],
    "Lessons": [f"notebooks/{name}" for name in [*PAPERS, "your_records", "your_pier"]],
    "Audits": [f"notebooks/audits/{paper}" for paper in PAPERS],
    "Your own data": [
        f"docs/{page}"
        for page in ("your-records", "your-pier", "existing-piers", "hazard", "inventory")
    ],
    "Methods": [
        f"docs/{page}" for page in ("validation", "jra1996", "inputs", "performance", "glossary")
    ],
    "For programmers": ["docs/api", "docs/architecture", "docs/adding-a-paper", "CHANGELOG"],
}
# A row of the table in docs/api.md: a module, and the names that it promises.
_API_ROW = re.compile(r"^\| `(?P<module>[\w.]+)` \| (?P<names>.+) \|$", re.M)
_NAME = re.compile(r"`(\w+)`")


def promised_names() -> dict[str, list[str]]:
    """The full names that docs/api.md promises, by package."""
    by_package: dict[str, list[str]] = defaultdict(list)
    for row in _API_ROW.finditer((ROOT / "docs" / "api.md").read_text(encoding="utf-8")):
        package = row["module"].partition(".")[0]
        by_package[package] += [
            f"seisrel_core.{row['module']}.{n}" for n in _NAME.findall(row["names"])
        ]
    return dict(by_package)


def reference_page(package: str, names: list[str]) -> str:
    title = f"seisrel_core.{package}"
    lines = [title, "=" * len(title), "", str(import_module(title).__doc__).partition("\n")[0], ""]
    for name in names:
        module, _, attribute = name.rpartition(".")
        found = getattr(import_module(module), attribute)
        if inspect.isclass(found):
            lines += [f".. autoclass:: {name}", "   :members:", ""]
        else:
            lines += [f".. auto{'function' if callable(found) else 'data'}:: {name}", ""]
    return "\n".join(lines)


def table_of_contents(caption: str, pages: list[str], hidden: bool = True) -> str:
    options = [f":caption: {caption}", ":hidden:" if hidden else ":maxdepth: 1"]
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```", ""])


def copy_notebook(path: Path, target: Path) -> None:
    notebook = for_a_page(nbformat.read(path, as_version=4))
    # The site lists a page's sections by itself.
    notebook.cells = [c for c in notebook.cells if CONTENTS not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if label := cell.metadata.get("fold"):
            prompts = {"code_prompt_show": f"Code: {label}", "code_prompt_hide": f"Code: {label}"}
            cell.metadata = {"tags": ["hide-input"], "mystnb": prompts}
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def add_fonts(source: Path) -> None:
    """For a reader whose machine has no maths font, or no Japanese one."""
    static = source / "docs" / "_static"
    shutil.copy(font_path(), static)
    pages = [*source.rglob("*.md"), *source.rglob("*.ipynb")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    (static / "japanese.css").write_text(font_face(set(JAPANESE.findall(text))), encoding="utf-8")


def stage(source: Path) -> None:
    for folder in ("docs", "data"):
        shutil.copytree(ROOT / folder, source / folder)
    for name in ("README.md", "README.ja.md", "CHANGELOG.md", "CITATION.cff", "LICENSE"):
        shutil.copy(ROOT / name, source)
    for path in [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/audits/*.ipynb")]:
        copy_notebook(path, source / path.relative_to(ROOT))
    add_fonts(source)

    (source / "README.md").rename(source / "index.md")
    for page in source.rglob("*.md"):
        text = page.read_text(encoding="utf-8")
        page.write_text(re.sub(r"README\.md(?=[#)])", "index.md", text), encoding="utf-8")
    with (source / "index.md").open("a", encoding="utf-8") as index:
        index.writelines(table_of_contents(*section) for section in SECTIONS.items())

    (source / "docs" / "reference").mkdir()
    packages = promised_names()
    for package, names in packages.items():
        page = source / "docs" / "reference" / f"{package}.rst"
        page.write_text(reference_page(package, names), encoding="utf-8")
    with (source / "docs" / "api.md").open("a", encoding="utf-8") as api:
        pages = [f"reference/{package}" for package in packages]
        api.write(table_of_contents("The reference", pages, hidden=False))


def main(output: Path) -> int:
    with tempfile.TemporaryDirectory(prefix="seisrel-site-") as scratch:
        source, doctrees = Path(scratch, "source"), Path(scratch, "doctrees")
        stage(source)
        options = ["-q", "-W", "--keep-going", "-c", source / "docs", "-d", doctrees]
        status = build_main(list(map(str, [*options, source, Path(scratch, "site")])))
        if not status:
            shutil.copytree(Path(scratch, "site"), output, dirs_exist_ok=True)
            print(f"The site: {output / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else "site")))

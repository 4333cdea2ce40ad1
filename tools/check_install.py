"""Install seisrel into a fresh environment outside the checkout, and use it from there.

Usage: python tools/check_install.py [--git] [--all-papers] [--minimums]

It needs only the standard library, so it can run while the checkout is still being installed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
QUICK_PAPER = "inoue"


def run(folder: Path, *command: str | Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=folder, env=environment, check=True)


def build_wheel(folder: Path, pip: Path) -> Path:
    run(folder, pip, "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def lowest_pins(folder: Path) -> Path:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    path = folder / "minimums.txt"
    path.write_text("\n".join(line.replace(">=", "==") for line in project["dependencies"]))
    return path


def check(folder: Path, from_git: bool, papers: list[str], pins: Path) -> list[str]:
    """The files that the installed package should have made, but did not."""
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    source = f"git+{ROOT.as_uri()}" if from_git else build_wheel(folder, scripts / "pip")
    options = ["--quiet", "--no-compile", "--constraint", str(pins)]
    run(folder, scripts / "pip", "install", *options, source)
    (folder / "random.py").write_text("raise SystemExit('a file of the user was imported')")
    run(folder, scripts / "seisrel", "init", "mine")
    run(folder, scripts / "seisrel", "pier", "mine/pier.toml", "--output", "pier")
    run(folder, scripts / "seisrel", "reproduce", *papers)

    expected = ["results/index.html", "results/scorecard.csv", "pier/pier-report.html"]
    expected += [f"mine/{notebook.name}" for notebook in ROOT.glob("notebooks/*.ipynb")]
    for paper in papers:
        expected += [f"mine/audits/{paper}.ipynb", f"results/{paper}/audit.html"]
        about = tomllib.loads((ROOT / "data" / paper / "inputs.toml").read_text("utf-8"))["paper"]
        figures = product(about["figures"], ("png", "pdf"))
        expected += [f"results/{paper}/figure-{number}.{kind}" for number, kind in figures]
        expected += [f"results/{paper}/table-{number}.csv" for number in about["tables"]]
    bundled = next(folder.glob("env/**/seisrel_core/bundled")).relative_to(folder)
    expected += [f"{bundled}/{path.relative_to(ROOT)}" for path in ROOT.glob("data/**/*.*")]
    return [name for name in expected if not (folder / name).is_file()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true", help="install the last commit, not a wheel")
    parser.add_argument("--all-papers", action="store_true", help=f"not just {QUICK_PAPER}")
    parser.add_argument("--minimums", action="store_true", help="at the lowest versions allowed")
    args = parser.parse_args()
    every = [path.parent.name for path in sorted(ROOT.glob("data/*/published.csv"))]
    with tempfile.TemporaryDirectory(prefix="seisrel-{install}-") as scratch:
        folder = Path(scratch)
        pins = lowest_pins(folder) if args.minimums else ROOT / "constraints.txt"
        missing = check(folder, args.git, every if args.all_papers else [QUICK_PAPER], pins)
    if missing:
        sys.exit(f"missing after the installed run: {', '.join(missing)}")
    print("The installed package works outside the checkout.")


if __name__ == "__main__":
    main()

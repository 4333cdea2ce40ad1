"""Run the tutorial in an empty folder, and renew its output and the manual's pictures.

Usage: python tools/tutorial.py [--check]

With --check it changes nothing, and fails if a command prints anything but what the page shows.
The pictures need Chromium, on PATH or named by SEISREL_CHROMIUM.
"""

import difflib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from seisrel_core.output.display import with_palette

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGE = DOCS / "tutorial.md"
# A picture in docs/images: the page that it shows, and the window's width and height in pixels.
SCREENSHOTS = {
    "answer.png": ("results/index.html", 1100, 550),
    "pier-report.png": ("pier-1970s-report/pier-report.html", 1280, 800),
    "inventory.png": ("piers-ranking/inventory.html", 1100, 900),
}
COPIES = {"record.png": "kobe.png", "overlap.png": "results/inoue/figure-overlap.png"}

_BLOCK = re.compile(r"^```(?P<kind>console|python)\n(?P<body>.*?)^```", re.M | re.S)
_DECIMAL = re.compile(r"\d+\.\d+")
_PROMPT = "$ "
# Lines of progress depend on the machine's speed.
_PROGRESS = re.compile(r": running$|: done in \d+ s$|^seisrel: \d+ of \d+ \w+ in \d+ s$")


def output_of(command: str, folder: Path) -> str:
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {
        "PATH": path,
        "PYTHONUNBUFFERED": "1",
        "XDG_STATE_HOME": str(folder),
    }
    done = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    if done.returncode:
        sys.exit(f"{command}\n{done.stdout}")
    return "".join(f"{line}\n" for line in done.stdout.splitlines() if not _PROGRESS.search(line))


def with_fresh_output(text: str, folder: Path) -> str:
    def run(block: re.Match[str]) -> str:
        if block["kind"] == "python":
            subprocess.run([sys.executable, "-c", block["body"]], cwd=folder, check=True)
            return block[0]
        commands = [line for line in block["body"].splitlines() if line.startswith(_PROMPT)]
        shown = (f"{line}\n{output_of(line.removeprefix(_PROMPT), folder)}" for line in commands)
        return f"```console\n{''.join(shown)}```"

    return _BLOCK.sub(run, text)


def take_pictures(folder: Path) -> None:
    from playwright.sync_api import sync_playwright

    pictures = {name: (folder / source).read_bytes() for name, source in COPIES.items()}
    chromium = os.environ.get("SEISREL_CHROMIUM") or shutil.which("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for name, (source, width, height) in SCREENSHOTS.items():
            page = browser.new_page(viewport={"width": width, "height": height})
            page.goto((folder / source).as_uri())
            pictures[name] = page.screenshot()
    for name, png in pictures.items():
        (DOCS / "images" / name).write_bytes(with_palette(png))


def rounded_lines(text: str) -> list[str]:
    """The last digits of a long decimal can differ from one machine to another."""
    return _DECIMAL.sub(lambda number: f"{float(number[0]):.4g}", text).splitlines()


def main(check: bool) -> str | None:
    stored = PAGE.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory(prefix="seisrel-tutorial-") as scratch:
        fresh = with_fresh_output(stored, Path(scratch))
        if check:
            changes = difflib.unified_diff(rounded_lines(stored), rounded_lines(fresh), lineterm="")
            return "\n".join(changes) or None
        PAGE.write_text(fresh, encoding="utf-8")
        take_pictures(Path(scratch))
    return None


if __name__ == "__main__":
    sys.exit(main("--check" in sys.argv))

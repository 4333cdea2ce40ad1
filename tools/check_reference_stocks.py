"""Check how `seisrel inventory` reads stocks whose right reading is known.

Usage: python tools/check_reference_stocks.py FOLDER [FOLDER ...]

Each stock is read with `--check`, and the example pier as its template. FOLDER holds the stocks and
expected.csv, with the columns `file`, `outcome`, `ids`, `heights_m` and `must_name`. Outcomes:
  read    these piers and no others, with these heights
  either  the same, or a refusal
  warn    these piers, and a message that names the row of `must_name` and of any other pier
  refuse  a refusal
"""

import csv
import io
import math
import re
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from seisrel_core.assessment.pier_file.reading import EXAMPLE
from seisrel_core.cli.main import main as seisrel

Row = dict[str, str]


def read_rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def names_the_row(messages: str, text: str) -> bool:
    return any(text in line and re.search(r"\brow \d", line) for line in messages.splitlines())


def miss(stock: Path, expected: Row, output: Path) -> str:
    """What is wrong with the reading. Empty if nothing is."""
    if not stock.is_file():
        return "no such file"
    command = ["inventory", str(stock), "--template", str(EXAMPLE), "--check"]
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as stream:
        status = seisrel([*command, "--output", str(output)])
    messages, outcome = stream.getvalue().replace(str(stock), ""), expected["outcome"]
    values = read_rows(output / "values.csv") if output.exists() else []
    heights = {row["id"]: float(row["value"]) for row in values if row["key"] == "pier.height_m"}
    if status and not heights:
        return "" if outcome in ("either", "refuse") else f"refused: {messages.strip()}"
    if outcome == "refuse":
        return "read, but should be refused"
    wanted = zip(expected["ids"].split(), map(float, expected["heights_m"].split()), strict=True)
    for name, height in wanted:
        if not math.isclose(found := heights.pop(name, math.nan), height):
            return f"pier {name} has the height {found:g}, not {height:g}"
    if outcome != "warn":
        return f"other rows are taken as piers: {', '.join(heights)}" if heights else ""
    unnamed = [
        text for text in (expected["must_name"], *heights) if not names_the_row(messages, text)
    ]
    return f"no message names the row of {', '.join(unnamed)}" if unnamed else ""


def main(folders: list[str]) -> int:
    cases = [(Path(one), row) for one in folders for row in read_rows(Path(one, "expected.csv"))]
    if not cases:
        sys.exit(__doc__)
    misses = 0
    with tempfile.TemporaryDirectory() as scratch:
        for number, (folder, expected) in enumerate(cases):
            wrong = miss(folder / expected["file"], expected, Path(scratch, str(number)))
            print(f"{expected['file']}: {wrong or 'ok'}")
            misses += bool(wrong)
    print(f"{len(cases) - misses} of {len(cases)} stocks are right")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Check the hazard reader against files with known answers.

Usage: python tools/check_reference_hazards.py FOLDER [FOLDER ...]

FOLDER holds the files and expected.csv, with the columns file, options (JSON), outcome, measure,
period_s, level_SI and rate_per_year. The best curve for a period of 0.6 s must pass through that
level at that rate. The outcome is `read`, `refuse`, or `either` where a refusal is right too if it
names an option that settles it.
"""

import csv
import json
import math
import re
import sys
from pathlib import Path

import numpy as np

from seisrel_core.readers.hazard.reading import best_curve, read_hazard

PERIOD = 0.6  # s
TOLERANCE = 1e-4  # The answers are given to 6 figures.
REMEDY = re.compile(r"give (years|measure|unit|site|column|period_s)")


def miss(path: Path, expected: dict[str, str]) -> str:
    """What is wrong with the reading of this file, or nothing."""
    if not path.is_file():
        return "the file is missing"
    outcome = expected["outcome"]
    try:
        curve = best_curve(read_hazard(path, **json.loads(expected["options"] or "{}")), PERIOD)
    except ValueError as error:
        is_right = outcome == "refuse" or (outcome == "either" and REMEDY.search(str(error)))
        return "" if is_right else f"refused: {error}"
    if outcome == "refuse":
        return "read, but should be refused"
    period = float(expected["period_s"] or 0)
    if curve.measure != expected["measure"] or not math.isclose(curve.period or 0, period):
        return f"read as {curve.measure} with the period {curve.period}"
    level, wanted = float(expected["level_SI"]), float(expected["rate_per_year"])
    rate = math.exp(np.interp(math.log(level), np.log(curve.intensity), np.log(curve.rate)))
    is_covered = curve.intensity[0] <= level * (1 + TOLERANCE)
    is_covered &= curve.intensity[-1] >= level * (1 - TOLERANCE)
    if not is_covered:
        return f"its levels do not reach {level:g}"
    if not math.isclose(rate, wanted, rel_tol=TOLERANCE):
        return f"the rate at {level:g} is {rate:g}, not {wanted:g}"
    return ""


def main(folders: list[str]) -> int:
    cases = []
    for folder in folders:
        with Path(folder, "expected.csv").open(encoding="utf-8-sig", newline="") as stream:
            cases += [(Path(folder, row["file"]), row) for row in csv.DictReader(stream)]
    if not cases:
        sys.exit(__doc__)
    misses = 0
    for path, expected in cases:
        wrong = miss(path, expected)
        print(f"{path.name}: {wrong or 'ok'}")
        misses += bool(wrong)
    print(f"{len(cases) - misses} of {len(cases)} hazard files are right")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

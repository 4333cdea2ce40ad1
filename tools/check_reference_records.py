"""Check `seisrel info` and `seisrel spectrum` against real records with known answers.

Usage: python tools/check_reference_records.py FOLDER [FOLDER ...]

FOLDER holds the records, which are other people's and so are not in this repository, and:
  expected.csv           file, options, dt_s, npts, pga_gal: one row a component, in file order
  expected_spectrum.csv  file, period_s, ductility, sd_elastic_m, strength_reduction (optional)

expected.csv may add `vertical` and `borehole` (0 or 1), `first_samples_gal`, and `outcome`: `read`,
`refuse`, or `either` where a refusal is right too if it names an option that settles it.
"""

import csv
import io
import re
import shlex
import sys
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np

from seisrel_core.cli.main import build_parser
from seisrel_core.cli.main import main as seisrel
from seisrel_core.cli.record_options import records_from
from seisrel_core.units import GAL

Row = dict[str, str]
Verdict = tuple[bool, str]

REMEDY = re.compile(r"pass --|pip install")  # How a refusal says what would settle it.

# Peaks are given to 6 figures. Spectra are held to the accuracy that the solvers claim.
INFO_TOLERANCES = {"dt_s": 1e-9, "npts": 0.0, "pga_gal": 1e-5}
SPECTRUM_TOLERANCES = {
    "period_s": 0.0,
    "ductility": 0.0,
    "sd_elastic_m": 0.001,
    "strength_reduction": 0.01,
}


def by_file(table: Path) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    with table.open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            groups.setdefault(row["file"], []).append(row)
    if not groups:
        raise SystemExit(f"{table}: no rows to check")
    return groups


def output_of(*arguments: str) -> tuple[list[Row], str]:
    """The rows that a command prints, or else its errors."""
    with redirect_stdout(io.StringIO()) as text, redirect_stderr(io.StringIO()) as messages:
        status = seisrel(arguments)
    if status:
        return [], messages.getvalue().strip()
    return list(csv.DictReader(text.getvalue().splitlines())), ""


def compare(expected: list[Row], computed: list[Row], tolerances: dict[str, float]) -> Verdict:
    if len(computed) != len(expected):
        return False, f"{len(computed)} rows, expected {len(expected)}"
    errors = {
        column: max(
            abs(float(found[column]) / float(row[column]) - 1)
            for row, found in zip(expected, computed, strict=True)
        )
        for column in tolerances
    }
    worst = "".join(f"; {column} within {error:.3%}" for column, error in errors.items() if error)
    passed = all(errors[column] <= tolerances[column] for column in tolerances)
    return passed, f"{len(expected)} rows{worst}"


def check_reading(arguments: list[str], expected: list[Row]) -> Verdict:
    outcome = expected[0].get("outcome", "read")
    computed, refusal = output_of("info", "--details", *arguments)
    if outcome == "refuse":
        return bool(refusal), refusal or "was read, and should be refused"
    if refusal:
        return outcome == "either" and bool(REMEDY.search(refusal)), refusal
    passed, said = compare(expected, computed, INFO_TOLERANCES)
    if not passed:
        return passed, said
    with warnings.catch_warnings(action="ignore"):
        records = records_from(arguments[0], build_parser().parse_args(["info", *arguments]))
    for row, found, record in zip(expected, computed, records, strict=True):
        for flag in ("vertical", "borehole"):
            if flag in row and bool(found[flag]) != (row[flag] == "1"):
                return False, f"component {record.component} has the wrong `{flag}`"
        first = np.array(row.get("first_samples_gal", "").split(), float)
        if not np.allclose(record.acceleration[: first.size] / GAL, first, 1e-5, 1e-9):
            return False, f"component {record.component} starts with other samples"
    return True, said


def verdicts(folder: Path) -> Iterator[tuple[str, Verdict]]:
    arguments = {}
    for name, rows in by_file(folder / "expected.csv").items():
        arguments[name] = [str(folder / name), *shlex.split(rows[0]["options"])]
        yield name, check_reading(arguments[name], rows)
    spectra = folder / "expected_spectrum.csv"
    for name, rows in by_file(spectra).items() if spectra.exists() else ():
        command = ["spectrum", *arguments.get(name, [str(folder / name)])]
        cases = (["--periods", row["period_s"], "--ductility", row["ductility"]] for row in rows)
        computed = [found for case in cases for found in output_of(*command, *case)[0]]
        yield f"{name} spectrum", compare(rows, computed, SPECTRUM_TOLERANCES)


def main(*folders: Path) -> int:
    failures = 0
    for folder in folders:
        for name, (passed, said) in verdicts(folder):
            print(f"{'ok  ' if passed else 'FAIL'} {name}: {said}")
            failures += not passed
    return int(failures > 0)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    raise SystemExit(main(*map(Path, sys.argv[1:])))

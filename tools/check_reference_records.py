"""Check `seisrel info` and `seisrel spectrum` against real records with known answers.

Usage: python tools/check_reference_records.py FOLDER

FOLDER holds the records, which are other people's and so are not in this repository, and:
  expected.csv           file, options, dt_s, npts, pga_gal: one row a component, in file order
  expected_spectrum.csv  file, period_s, ductility, sd_elastic_m, strength_reduction
"""

import csv
import io
import shlex
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path

from seisrel_core.cli.main import main as seisrel

Row = dict[str, str]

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


def output_of(*arguments: str) -> list[Row]:
    with redirect_stdout(io.StringIO()) as text:
        status = seisrel(arguments)
    return [] if status else list(csv.DictReader(text.getvalue().splitlines()))


def comparisons(folder: Path) -> Iterator[tuple[str, list[Row], list[Row], dict[str, float]]]:
    options = {}
    for name, rows in by_file(folder / "expected.csv").items():
        options[name] = shlex.split(rows[0]["options"])
        yield name, rows, output_of("info", str(folder / name), *options[name]), INFO_TOLERANCES
    for name, rows in by_file(folder / "expected_spectrum.csv").items():
        command = ["spectrum", str(folder / name), *options.get(name, [])]
        computed = [
            found
            for row in rows
            for found in output_of(
                *command, "--periods", row["period_s"], "--ductility", row["ductility"]
            )
        ]
        yield f"{name} spectrum", rows, computed, SPECTRUM_TOLERANCES


def main(folder: Path) -> int:
    failures = 0
    for name, expected, computed, tolerances in comparisons(folder):
        if len(computed) != len(expected):
            print(f"FAIL {name}: {len(computed)} rows, expected {len(expected)}")
            failures += 1
            continue
        errors = {
            column: max(
                abs(float(found[column]) / float(row[column]) - 1)
                for row, found in zip(expected, computed, strict=True)
            )
            for column in tolerances
        }
        failed = not all(errors[column] <= tolerances[column] for column in tolerances)
        failures += failed
        worst = "".join(
            f"; {column} within {error:.3%}" for column, error in errors.items() if error
        )
        print(f"{'FAIL' if failed else 'ok  '} {name}: {len(expected)} rows{worst}")
    return int(failures > 0)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    raise SystemExit(main(Path(sys.argv[1])))

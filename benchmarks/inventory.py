"""`seisrel inventory` as a whole process, on piers with a cut-off, Takeda's rule and P-Δ.

python -m benchmarks.inventory [PIERS]         both models in one run against a run for each, and
                                               then the memory at 1,000 rows
python -m benchmarks.inventory --memory [ROWS] peak memory at ROWS and a tenth, with cheap settings

The target is twice the speed of version 0.2.0's two runs. That version is taken from the
repository's history, or from the folder given as --release.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisrel_core.assessment.pier_file.reading import EXAMPLE
from seisrel_core.output.spreadsheet import table_writer

ROOT = Path(__file__).resolve().parents[1]
RELEASE_COMMIT = "dab0606"  # version 0.2.0
TARGET = 2.0
CAPACITIES = ("code", "best-estimate")
ROUNDS = 3
FEWEST = 2  # A run of this many piers stands for the start-up.


@dataclass(frozen=True)
class Usage:
    cpu: float  # s, workers included
    megabytes: float  # at the peak of the largest process


@dataclass(frozen=True)
class Case:
    """A way to run the stock: the rows' capacity model, the code's folder, and more options."""

    capacity: str
    tree: Path = ROOT
    options: tuple[str, ...] = ()


def write_stock(path: Path, count: int, capacity: str = "code", trials: int | None = None) -> None:
    """Variations on the example pier, which is their template. No two have one period."""
    rng = np.random.default_rng(0)
    rows = []
    for number in range(1, count + 1):
        height = round(rng.uniform(7, 18), 3)
        rows.append(
            {
                "id": f"P{number}",
                "pier.height_m": height,
                "pier.superstructure_weight_kN": round(rng.uniform(4000, 9000)),
                "section.depth_mm": rng.choice([1800, 2000, 2200, 2500]),
                "bars.2.ends_at_m": round(height * rng.uniform(0.45, 0.65), 2),
                "ties.spacing_mm": rng.choice([125, 150, 200, 300]),
                "site.ground_type": rng.choice(["I", "II", "III"]),
                "analysis.hysteresis": "takeda",
                "analysis.p_delta": "true",
                "analysis.capacity": capacity,
                "analysis.trials": trials,
                "route": f"Route {rng.integers(1, 30)}",
            }
        )
    with table_writer(path) as write:
        write([rows[0].keys(), *(row.values() for row in rows)])


def write_short_records(folder: Path) -> None:
    folder.mkdir()
    for number, gal in enumerate(np.random.default_rng(0).normal(0, 100, (4, 100))):
        lines = "".join(f"{value:.2f}\n" for value in gal)
        (folder / f"{number}.txt").write_text(f"dt = 0.04\nNS (gal)\n{lines}")


def run(folder: Path, *options: str, tree: Path = ROOT) -> Usage:
    """Rank the folder's piers.csv with the code in `tree`."""
    command = [sys.executable, "-m", "seisrel_core", "inventory", "piers.csv"]
    command += ["--template", str(EXAMPLE), *options]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit((folder / "log").read_text())
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Usage(usage.ru_utime + usage.ru_stime, megabytes)


def cpu_a_pier(folder: Path, count: int, cases: list[Case]) -> list[float]:
    """Each case's CPU time (s) without the start-up, from its best round.

    They take turns, so that a busy moment on the machine falls on all of them. The first round
    also compiles the kernels.
    """
    seconds = np.empty((ROUNDS, 2, len(cases)))
    for turn, size, place in np.ndindex(seconds.shape):
        case, piers = cases[place], (FEWEST, FEWEST + count)[size]
        write_stock(folder / "piers.csv", piers, case.capacity)
        seconds[turn, size, place] = run(folder, *case.options, tree=case.tree).cpu
    start_up, whole = seconds.min(axis=0)
    return list((whole - start_up) / count)


def unpack_release(folder: Path) -> Path | None:
    """None outside a clone that has the history."""
    packed = subprocess.run(["git", "archive", RELEASE_COMMIT], cwd=ROOT, capture_output=True)
    if packed.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def compare_speed(folder: Path, count: int, release: Path | None) -> None:
    if release:
        name, alone = "0.2.0", [Case(one, release) for one in CAPACITIES]
    else:
        name = "this version, since 0.2.0 is not in the history"
        alone = [Case(one, options=("--one-capacity",)) for one in CAPACITIES]
    both, *apart = cpu_a_pier(folder, count, [Case("best-estimate"), *alone])
    print(f"Both models in one run: {both:.3f} CPU s a pier, over {count} piers")
    print(f"A run for each, by {name}: {apart[0]:.3f} + {apart[1]:.3f} CPU s a pier")
    print(f"One run is {sum(apart) / both:.2f} times as fast; against 0.2.0 the target is {TARGET}")


def compare_memory(folder: Path, count: int) -> None:
    write_short_records(folder / "records")
    peaks = []
    for rows in (FEWEST, count // 10, count):  # The first run compiles the kernels.
        write_stock(folder / "piers.csv", rows, trials=100)
        peaks.append(run(folder, "--records", "records").megabytes)
    _, small, large = peaks
    print(
        f"Peak memory: {small:.0f} MB at {count // 10} rows and {large:.0f} MB at {count}, "
        f"a ratio of {large / small:.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?")
    parser.add_argument("--memory", action="store_true")
    parser.add_argument("--release", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if args.memory:
            compare_memory(folder, args.count or 10_000)
            return
        release = args.release.resolve() if args.release else unpack_release(folder / "release")
        compare_speed(folder, args.count or 20, release)
        compare_memory(folder, 1000)


if __name__ == "__main__":
    main()

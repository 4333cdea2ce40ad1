"""`seisrel inventory` on Takeda piers under the 100 default records, as a whole process.

python -m benchmarks.inventory [PIERS]         100 by default; the target is 1,000 in 2 minutes
python -m benchmarks.inventory --memory [ROWS] peak memory at ROWS and a tenth, with cheap settings
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from seisrel_core.assessment.pier_file.reading import EXAMPLE
from seisrel_core.output.spreadsheet import table_writer

TARGET = 0.12  # s of wall time a pier, on 2 cores


def write_stock(path: Path, count: int, trials: int | None = None) -> None:
    """Variations on the example pier, which is their template. No two have one period."""
    rng = np.random.default_rng(0)
    columns = {
        "id": [f"P{number}" for number in range(1, count + 1)],
        "pier.height_m": rng.uniform(7, 18, count).round(3).tolist(),
        "pier.superstructure_weight_kN": rng.uniform(4000, 9000, count).round().tolist(),
        "section.depth_mm": rng.choice([1800, 2000, 2200, 2500], count).tolist(),
        "ties.spacing_mm": rng.choice([125, 150, 200, 300], count).tolist(),
        "site.ground_type": rng.choice(["I", "II", "III"], count).tolist(),
        "analysis.hysteresis": ["takeda"] * count,
        "analysis.trials": [trials] * count,
        "route": [f"Route {number}" for number in rng.integers(1, 30, count)],
    }
    with table_writer(path) as write:
        write([columns, *zip(*columns.values(), strict=True)])


def write_short_records(folder: Path) -> None:
    folder.mkdir()
    for number, gal in enumerate(np.random.default_rng(0).normal(0, 100, (4, 100))):
        lines = "".join(f"{value:.2f}\n" for value in gal)
        (folder / f"{number}.txt").write_text(f"dt = 0.04\nNS (gal)\n{lines}")


def measure(folder: Path, count: int, cheap: bool = False) -> tuple[float, float, float]:
    """Wall and CPU time (s), workers included, and the peak memory of the largest process (MB)."""
    write_stock(folder / "piers.csv", count, 100 if cheap else None)
    command = [sys.executable, "-m", "seisrel_core", "inventory", "piers.csv"]
    command += ["--template", str(EXAMPLE), *["--records", "records"] * cheap]
    with (folder / "log").open("w") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit((folder / "log").read_text())
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?")
    parser.add_argument("--memory", action="store_true")
    args = parser.parse_args()
    count = args.count or (10_000 if args.memory else 100)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_short_records(folder / "records")
        measure(folder, 2, args.memory)  # Compiles the kernels.
        if args.memory:
            for rows in (count // 10, count):
                print(f"{rows} rows: {measure(folder, rows, cheap=True)[2]:.0f} MB at the peak")
            return
        wall, cpu, megabytes = measure(folder, count)
    print(
        f"{count} piers in {wall:.1f} s, start-up included: {wall / count / TARGET:.2f} of the "
        f"target's {TARGET} s a pier.\n{cpu / count:.3f} CPU s a pier, {cpu / wall:.2f} cores in "
        f"use, {megabytes:.0f} MB in the largest process"
    )


if __name__ == "__main__":
    main()

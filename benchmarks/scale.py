"""Time and peak memory against the number of records, and against the number of trials.

Usage: python -m benchmarks.scale [RECORDS ...]

Each case runs in a fresh process, and is timed after a small run has loaded the kernels.
"""

import csv
import io
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

from seisrel_core.cli.main import main as seisrel
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.units import GRAVITY

SIZES = (100, 1_000, 10_000)
DISTINCT_RECORDS = 100
MEMORY_GROWTH_ALLOWED = 1.25


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # On Linux, getrusage would count the parent's memory too.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float  # of this process and of its workers that have ended
    main_cpu_seconds: float
    peak_megabytes: float


class Stopwatch:
    def __init__(self) -> None:
        self._start, self._own_cpu = time.perf_counter(), time.process_time()
        self._workers_cpu = _workers_cpu()

    def cost(self) -> Cost:
        own = time.process_time() - self._own_cpu
        workers = _workers_cpu() - self._workers_cpu
        return Cost(time.perf_counter() - self._start, own + workers, own, peak_megabytes())


def _workers_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def in_fresh_process(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def write_default_records(folder: Path) -> list[Path]:
    """As PEER AT2 files, so that parsing is part of the time."""
    paths = []
    for number, record in enumerate(default_records()[:DISTINCT_RECORDS]):
        cells = [f"{value:15.7E}" for value in record.acceleration / GRAVITY]
        rows = ("".join(cells[start : start + 5]) + "\n" for start in range(0, len(cells), 5))
        paths.append(folder / f"{number}.AT2")
        paths[-1].write_text(
            f"PEER NGA STRONG MOTION DATABASE RECORD\nEvent, Station, {number}\n"
            "ACCELERATION TIME SERIES IN UNITS OF G\n"
            f"NPTS= {len(cells)}, DT= {record.dt} SEC\n{''.join(rows)}"
        )
    return paths


def link_archive(originals: list[Path], archive: Path, size: int) -> None:
    """An archive repeats the distinct files, as links; each is read and analysed anew."""
    archive.mkdir()
    for number in range(size):
        (archive / f"{number:07}.AT2").hardlink_to(originals[number % len(originals)])


def spectrum_run(archive: Path, output: Path, warm_up: Path) -> Cost:
    def run(source: Path) -> None:
        with redirect_stderr(io.StringIO()) as messages:
            if seisrel(["spectrum", str(source), "--output", str(output)]):
                raise RuntimeError(messages.getvalue())

    run(warm_up)
    watch = Stopwatch()
    run(archive)
    return watch.cost()


def results_without_names(output: Path) -> list[int]:
    with output.open(newline="") as stream:
        return [hash(tuple(row[1:])) for row in csv.reader(stream)][1:]


def scale_records(sizes: Sequence[int], folder: Path) -> list[str]:
    originals = write_default_records(folder)
    print("seisrel spectrum, 18 periods x 4 ductilities, from AT2 files to CSV")
    print(f"{'records':>8} {'time (s)':>9} {'ms a record':>12} {'peak (MB)':>10}")
    failures, peaks = [], []
    first_results: list[int] = []
    for size in sizes:
        archive, output = folder / f"archive-{size}", folder / "spectra.csv"
        link_archive(originals, archive, size)
        cost = in_fresh_process(spectrum_run, archive, output, originals[0])
        seconds, peak = cost.seconds, cost.peak_megabytes
        print(f"{size:8,} {seconds:9.2f} {1e3 * seconds / size:12.2f} {peak:10.0f}", flush=True)
        peaks.append(peak)
        results = results_without_names(output)
        first_results = first_results or results
        repeated = all(found == first for found, first in zip(results, cycle(first_results)))
        if not repeated or len(results) * sizes[0] != len(first_results) * size:
            failures.append(f"the results of {size} records do not repeat those of {sizes[0]}")
    if peaks[-1] > MEMORY_GROWTH_ALLOWED * peaks[0]:
        failures.append(f"memory grew from {peaks[0]:.0f} to {peaks[-1]:.0f} MB")
    return failures


def pier_run(multiple: int) -> tuple[int, float, float, tuple[float, float, float]]:
    # Imported here, so that the processes that time spectra do not hold them.
    from seisrel_core.assessment.assessment import Assessment
    from seisrel_core.assessment.pier_file.reading import EXAMPLE, changed, read_pier

    pier = read_pier(EXAMPLE)
    trials = multiple * pier.analysis.trials
    _ = Assessment(changed(pier, "analysis", trials=100)).at_design
    start = time.perf_counter()
    assessment = Assessment(changed(pier, "analysis", trials=trials))
    _, found = assessment.fragility, assessment.at_design["ultimate"]
    band = (float(found.lower), float(found.probability), float(found.upper))
    return trials, time.perf_counter() - start, peak_megabytes(), band


def scale_trials() -> list[str]:
    print("\nThe example pier on the default records: sections, exceedance and fragility")
    print(f"{'trials':>8} {'time (s)':>9} {'us a trial':>12} {'peak (MB)':>10} {'P(ultimate)':>12}")
    bands = []
    for multiple in (1, 10):
        trials, seconds, peak, band = in_fresh_process(pier_run, multiple)
        each = 1e6 * seconds / trials
        print(f"{trials:8,} {seconds:9.2f} {each:12.1f} {peak:10.0f} {band[1]:12.4f}", flush=True)
        bands.append(band)
    (lower, _, upper), (_, finer, _) = bands
    return [] if lower <= finer <= upper else ["ten times the trials leave the confidence band"]


def main(sizes: Sequence[int] = SIZES) -> None:
    if any(size < 1 or size % DISTINCT_RECORDS for size in sizes):
        sys.exit(f"each size must be a multiple of {DISTINCT_RECORDS} records")
    with tempfile.TemporaryDirectory() as folder:
        failures = scale_records(sorted(set(sizes)), Path(folder))
    if failures := failures + scale_trials():
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or SIZES)

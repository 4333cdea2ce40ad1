"""`seisrel spectrum` on an archive: two cores against one, and against the analysis alone.

Usage: python -m benchmarks.archive [RECORDS]

Each case runs in a fresh process that is held to its cores, after a small run has loaded the
kernels. The cases take turns, and the shortest time of each counts. The main process's share of
the CPU time tells how many cores it could keep busy, for a folder and for each kind of archive.
"""

import os
import shutil
import sys
import tarfile
import tempfile
from itertools import cycle, islice
from pathlib import Path

from benchmarks.scale import (
    Cost,
    Stopwatch,
    in_fresh_process,
    link_archive,
    spectrum_run,
    write_default_records,
)

RECORDS, ROUNDS = 1000, 3
SPEED_UP_TARGET, OVERHEAD_TARGET = 1.8, 1.3


def analysis_alone(originals: Path, count: int) -> Cost:
    """The same spectra on the same threads, of records that are already in memory."""
    from seisrel_core import read_records
    from seisrel_core.cli.main import build_parser
    from seisrel_core.parallel.ensemble import map_records
    from seisrel_core.survey.tables import SpectrumGrid

    defaults = build_parser().parse_args(["spectrum", "archive"])
    grid, records = SpectrumGrid(defaults.periods, defaults.ductility), read_records(originals)
    grid.analyse(records[0])
    watch = Stopwatch()
    for _ in map_records(grid.analyse, islice(cycle(records), count)):
        pass
    return watch.cost()


def all_in_workers(source: Path, output: Path, warm_up: Path) -> Cost:
    """As in a very long run, where the few files that the main process analyses do not count."""
    from seisrel_core.survey import files

    files.FILES_BEFORE_FORKING = 1  # That leaves the warm-up here, to load the kernels.
    return spectrum_run(source, output, warm_up)


def packed_copies(folder: Path) -> dict[str, Path]:
    copies = {"zip": Path(shutil.make_archive(str(folder), "zip", folder))}
    copies["tar"], copies["tar.gz"] = folder.with_suffix(".tar"), folder.with_suffix(".tar.gz")
    # The folder's files are hard links, which a tar would otherwise store as links.
    with tarfile.open(copies["tar"], "w", dereference=True) as archive:
        archive.add(folder, folder.name)
    with tarfile.open(copies["tar.gz"], "w:gz", dereference=True, compresslevel=1) as archive:
        archive.add(folder, folder.name)
    return copies


def print_times(one: list[Cost], two: list[Cost], alone: list[Cost]) -> None:
    on_one = min(cost.seconds for cost in one)
    on_two = min(cost.seconds for cost in two)
    analysis = min(cost.seconds for cost in alone)
    by_cpu = min(cost.cpu_seconds for cost in two) / min(cost.cpu_seconds for cost in alone)
    print(f"1 core {on_one:.2f} s, 2 cores {on_two:.2f} s, the analysis alone {analysis:.2f} s")
    print(
        f"2 cores are {on_one / on_two:.2f} times as fast as 1 (target: {SPEED_UP_TARGET} or more)"
    )
    print(
        f"and take {on_two / analysis:.2f} times the analysis (target: {OVERHEAD_TARGET} or less),"
    )
    print(f"or {by_cpu:.2f} times by CPU time")


def print_shares(costs: dict[str, Cost], count: int) -> None:
    print(f"{'CPU ms a file':<14} {'in all':>7} {'main process':>13} {'cores it can feed':>18}")
    for kind, cost in costs.items():
        whole, main_process = cost.cpu_seconds, cost.main_cpu_seconds
        print(
            f"{kind:<14} {1e3 * whole / count:7.2f} {1e3 * main_process / count:13.2f} "
            f"{whole / main_process:18.0f}"
        )


def main(count: int = RECORDS) -> None:
    if not hasattr(os, "sched_setaffinity") or len(os.sched_getaffinity(0)) < 2:
        print("Not measured: this needs two cores, and a system that can hold a process to them.")
        return
    cores = sorted(os.sched_getaffinity(0))

    def use(number: int) -> None:
        """Fresh processes inherit both."""
        os.sched_setaffinity(0, cores[:number])
        os.environ["NUMBA_NUM_THREADS"] = str(number)

    with tempfile.TemporaryDirectory() as name:
        originals, archive, output = (Path(name, part) for part in ("at2", "archive", "out.csv"))
        originals.mkdir()
        paths = write_default_records(originals)
        link_archive(paths, archive, count)
        one, two, alone = [], [], []
        for _ in range(ROUNDS):
            use(1)
            one.append(in_fresh_process(spectrum_run, archive, output, paths[0]))
            use(2)
            two.append(in_fresh_process(spectrum_run, archive, output, paths[0]))
            alone.append(in_fresh_process(analysis_alone, originals, count))
        costs = {
            kind: in_fresh_process(all_in_workers, source, output, paths[0])
            for kind, source in ({"folder": archive} | packed_copies(archive)).items()
        }
    print(f"seisrel spectrum, {count:,} AT2 files to CSV, 18 periods x 4 ductilities")
    print_times(one, two, alone)
    print_shares(costs, count)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))

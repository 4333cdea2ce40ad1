"""`seisrel spectrum` on an archive: two cores against one, and against the analysis alone.

Usage: python -m benchmarks.archive [RECORDS]

Each case runs in a fresh process that is held to its cores, after a small run has loaded the
kernels. The cases take turns, and the shortest time of each counts.
"""

import os
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

from benchmarks.scale import in_fresh_process, link_archive, spectrum_run, write_default_records

RECORDS, ROUNDS = 1000, 3
SPEED_UP_TARGET, OVERHEAD_TARGET = 1.8, 1.3


def analysis_alone(originals: Path, count: int) -> float:
    """The same spectra on the same threads, of records that are already in memory."""
    from seisrel_core import read_records
    from seisrel_core.cli.main import build_parser
    from seisrel_core.parallel.ensemble import map_records
    from seisrel_core.survey.tables import SpectrumGrid

    defaults = build_parser().parse_args(["spectrum", "archive"])
    grid, records = SpectrumGrid(defaults.periods, defaults.ductility), read_records(originals)
    grid.analyse(records[0])
    start = time.perf_counter()
    for _ in map_records(grid.analyse, islice(cycle(records), count)):
        pass
    return time.perf_counter() - start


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
        link_archive(write_default_records(originals), archive, count)
        rounds = []
        for _ in range(ROUNDS):
            use(1)
            one = in_fresh_process(spectrum_run, archive, output)[0]
            use(2)
            two = in_fresh_process(spectrum_run, archive, output)[0]
            rounds.append((one, two, in_fresh_process(analysis_alone, originals, count)))
    one, two, alone = map(min, zip(*rounds, strict=True))
    print(f"seisrel spectrum, {count:,} AT2 files to CSV, 18 periods x 4 ductilities")
    print(f"1 core {one:.2f} s, 2 cores {two:.2f} s, the analysis alone on 2 cores {alone:.2f} s")
    print(f"2 cores are {one / two:.2f} times as fast as 1 (target: {SPEED_UP_TARGET} or more)")
    print(f"and take {two / alone:.2f} times the analysis (target: {OVERHEAD_TARGET} or less)")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))

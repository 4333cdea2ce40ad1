"""Check that results do not depend on the thread count, and list what other seeds change.

Usage: python tools/check_repeatable.py [PAPER ...]    It runs the papers four times.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from seisrel_core.compendium.results import read_text_table

SEEDS = ("2", "3")  # No paper has one of these as its own.
# For each table: the column that names a row, and the one that judges it.
TABLES = {"scorecard": ("quantity", "status"), "findings": ("finding", "verdict")}


def tables(arguments: list[str], threads: int = 2) -> dict[str, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, "-m", "seisrel_core", "reproduce", *arguments, "--output", folder],
            env={**os.environ, "NUMBA_NUM_THREADS": str(threads)},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        return {name: read_text_table(Path(folder, f"{name}.csv")) for name in TABLES}


def main(papers: list[str]) -> bool:
    reference, single = tables(papers), tables(papers, threads=1)
    differing = sum((single[name] != reference[name]).any(axis=1).sum() for name in TABLES)
    print(f"one thread: {differing} rows changed")
    for seed in SEEDS:
        for name, table in tables([*papers, "-p", "seed", seed]).items():
            label, judgement = TABLES[name]
            moved = table[table[judgement] != reference[name][judgement]]
            print(f"seed {seed}: {len(moved)} of {len(table)} rows of the {name} changed")
            for row in moved[["paper", label, judgement]].itertuples(index=False):
                print("   ", *row, sep=" | ")
    return bool(differing)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

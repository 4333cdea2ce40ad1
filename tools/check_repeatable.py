"""Check that the scorecard does not depend on the thread count, nor any status on the seed.

Usage: python tools/check_repeatable.py [PAPER ...]    It runs the papers seven times.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

SEEDS = ("2", "3", "4", "5", "6")  # No paper has one of these as its own.


def scorecard(arguments: list[str], threads: int = 2) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, "-m", "seisrel_core", "reproduce", *arguments, "--output", folder],
            env={**os.environ, "NUMBA_NUM_THREADS": str(threads)},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        return pd.read_csv(Path(folder, "scorecard.csv"), dtype=str, keep_default_na=False)


def main(papers: list[str]) -> bool:
    reference = scorecard(papers)
    differing = {"one thread": (scorecard(papers, threads=1) != reference).any(axis=1).sum()}
    for seed in SEEDS:
        statuses = scorecard([*papers, "-p", "seed", seed])["status"]
        differing[f"seed {seed}"] = (statuses != reference["status"]).sum()
    for name, count in differing.items():
        print(f"{name}: {count} of {len(reference)} rows changed")
    return any(differing.values())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

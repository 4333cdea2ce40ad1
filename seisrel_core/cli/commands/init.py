"""Copy the notebooks and two example piers into a folder, to edit.

A file that is already there is kept as it is.
"""

import argparse
from pathlib import Path

from seisrel_core import locations
from seisrel_core.output.console import csv_stdout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")


def run(args: argparse.Namespace) -> int:
    from seisrel_core.output.files import create

    folder, stdout = args.folder, csv_stdout()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder}: not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    originals = sorted(locations.NOTEBOOKS.glob("*.ipynb"))
    for original in (*originals, *sorted((locations.DATA / "your_pier").glob("*.toml"))):
        target = folder / original.name
        print("wrote" if create(target, original.read_bytes()) else "kept ", target, file=stdout)
    print("In that folder, run `jupyter lab`, or `seisrel pier pier.toml`.", file=stdout)
    print("pier-1970s.toml has a bar cut-off, both directions and a retrofit.", file=stdout)
    return 0

"""Copy the notebooks and an example pier into a folder, to edit.

A file that is already there is kept as it is.
"""

import argparse
from pathlib import Path

from seisrel_core import locations
from seisrel_core.output.console import csv_stdout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")


def run(args: argparse.Namespace) -> int:
    folder, stdout = args.folder, csv_stdout()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder}: not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    originals = sorted(locations.NOTEBOOKS.glob("*.ipynb"))
    for original in (*originals, locations.DATA / "your_pier" / "pier.toml"):
        target = folder / original.name
        print("wrote" if _copy_if_absent(original, target) else "kept ", target, file=stdout)
    print("In that folder, run `jupyter lab`, or `seisrel pier pier.toml`.", file=stdout)
    return 0


def _copy_if_absent(original: Path, target: Path) -> bool:
    content = original.read_bytes()
    if target.is_dir():
        return False
    try:
        stream = target.open("xb")
    except FileExistsError:
        return False
    try:
        with stream:
            stream.write(content)
    except BaseException:
        target.unlink()  # A later run would keep half a copy as if it were the user's.
        raise
    return True

"""Copy the notebooks, example piers and an example inventory into a folder, to edit.

A file that is already there is kept as it is.
"""

import argparse
from pathlib import Path

from seisrel_core import locations
from seisrel_core.output.console import csv_stdout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")


def run(args: argparse.Namespace) -> int:
    from seisrel_core.assessment.inventory.example import WORKBOOK, example_workbook
    from seisrel_core.output.saving.files import create

    folder, stdout = args.folder, csv_stdout()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder}: not a folder")
    (folder / locations.AUDITS.name).mkdir(parents=True, exist_ok=True)
    originals = sorted(locations.NOTEBOOKS.glob("*.ipynb"))
    originals += sorted((locations.DATA / "your_pier").glob("*.toml"))
    contents = {original.name: original.read_bytes() for original in originals}
    for audit in sorted(locations.AUDITS.glob("*.ipynb")):
        contents[f"{locations.AUDITS.name}/{audit.name}"] = audit.read_bytes()
    for name, content in (contents | {WORKBOOK: example_workbook()}).items():
        print("wrote" if create(folder / name, content) else "kept ", folder / name, file=stdout)
    print("In that folder, run `jupyter lab`, or `seisrel pier pier.toml`.", file=stdout)
    print("pier-1970s.toml has a bar cut-off, both directions and a retrofit.", file=stdout)
    print(f"`seisrel inventory {WORKBOOK}` ranks a stock of piers.", file=stdout)
    return 0

"""The options of the commands that read records."""

import argparse

from seisrel_core.output.console import csv_stdout as csv_stdout  # Released from here.
from seisrel_core.output.console import message as message
from seisrel_core.readers.formats.layout import LAYOUTS


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say")
    group.add_argument("--unit", metavar="U", help="unit of acceleration: gal, g, m/s2, ...")
    group.add_argument("--dt", metavar="S", type=float, help="time step in seconds")
    group.add_argument(
        "--layout",
        choices=LAYOUTS,
        help="a table without times is one record along its rows, or one in each column",
    )


def add_files_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="+", type=_path, help="a record, folder, zip or tar.gz"
    )


def _path(text: str) -> str:
    if not text:
        raise argparse.ArgumentTypeError("an empty name")
    return text

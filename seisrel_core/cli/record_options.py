"""The options of the commands that read records."""

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from seisrel_core.output.console import csv_stdout as csv_stdout  # Released from here.
from seisrel_core.output.console import message as message
from seisrel_core.readers.formats.layout import LAYOUTS

if TYPE_CHECKING:
    from seisrel_core.motions.record import Record
    from seisrel_core.readers.sources import PathLike

_NAMES = ("unit", "dt", "layout")


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say")
    group.add_argument("--unit", metavar="U", help="unit of acceleration: gal, g, m/s2, ...")
    group.add_argument("--dt", metavar="S", type=float, help="time step in seconds")
    group.add_argument(
        "--layout",
        choices=LAYOUTS,
        help="a table without times is one record along its rows, or one in each column",
    )


def given(args: argparse.Namespace) -> dict[str, Any]:
    """The reading options on the command line, as keywords of `read_records`."""
    return {name: value for name in _NAMES if (value := getattr(args, name, None)) is not None}


def any_given(args: argparse.Namespace) -> bool:
    return bool(given(args))


def records_from(
    paths: "PathLike | Iterable[PathLike]", args: argparse.Namespace
) -> "list[Record]":
    """Every component at `paths`, read with the options of `add_reading_options`."""
    from seisrel_core.readers.reading import read_records

    return read_records(paths, **given(args))


def add_files_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="+", type=_path, help="a record, folder, zip or tar.gz"
    )


def _path(text: str) -> str:
    if not text:
        raise argparse.ArgumentTypeError("an empty name")
    return text

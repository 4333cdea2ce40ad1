"""The options of the commands that read records."""

import argparse
from collections.abc import Iterable
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from seisrel_core.output.console import csv_stdout as csv_stdout  # Released from here.
from seisrel_core.output.console import message as message
from seisrel_core.readers.formats.options import BLOCKS, LAYOUTS, ORIENTATIONS, ReadOptions

if TYPE_CHECKING:
    from seisrel_core.motions.record import Record
    from seisrel_core.readers.sources import PathLike


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say")
    group.add_argument("--unit", metavar="U", help="unit of acceleration: gal, g, m/s2, ...")
    group.add_argument("--dt", metavar="S", type=float, help="time step in seconds")
    group.add_argument(
        "--layout",
        choices=LAYOUTS,
        help="a table without times is one record along its rows, or one in each column",
    )
    add = group.add_argument
    add("--skip-lines", metavar="N", type=int, help="a table's samples start after line N")
    add("--last-line", metavar="N", type=int, help="and end on line N")
    add("--columns", metavar="C,C", help="the columns to take, from 1: 3 or 2,4-6")
    add("--fixed-width", metavar="FORMAT", help="a Fortran format, such as 10F7.2")
    add("--blocks", choices=BLOCKS, help="blocks below each other are a record each, or one")
    add("--scale", metavar="F", type=float, help="multiply every value by F")
    add(
        "--orientation",
        metavar="O,O",
        help=f"{', '.join(ORIENTATIONS)}: one for all components, or one for each",
    )


def given(args: argparse.Namespace) -> dict[str, Any]:
    """The reading options on the command line, as keywords of `read_records`."""
    values = {field.name: getattr(args, field.name, None) for field in fields(ReadOptions)}
    return {name: value for name, value in values.items() if value is not None}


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

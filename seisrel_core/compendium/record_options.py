"""What the commands that read records share: their options, and how they report."""

import argparse
import io
import sys
from typing import TextIO

from seisrel_core.motions.formats.layout import LAYOUTS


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


def message(kind: str, text: str) -> str:
    return f"seisrel: {kind}: {text}"


def csv_stdout() -> TextIO:
    """Redirected CSV is UTF-8 in every locale, so that no file name can stop a run."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    return sys.stdout


def _path(text: str) -> str:
    if not text:
        raise argparse.ArgumentTypeError("an empty name")
    return text

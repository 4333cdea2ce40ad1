"""The `seisrel` command."""

import argparse
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from seisrel_core.checks import ConvergenceError
from seisrel_core.cli import commands
from seisrel_core.messages import message_of
from seisrel_core.output.console import warnings_as_messages
from seisrel_core.output.language import translate
from seisrel_core.output.saving.files import NO_ROOM, naming


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seisrel",
        description="Reproduce five papers on the seismic reliability of bridges, "
        "and run their methods on your own records and pier.",
    )
    parser.add_argument("--version", action="version", version=f"seisrel {version('seisrel')}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        text = module.__doc__ or ""
        subparser = subparsers.add_parser(found.name, help=text.split("\n")[0], description=text)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    try:
        with warnings_as_messages():
            status = int(args.run(args))
        with naming("standard output"):
            print(end="", flush=True)
        return status
    except BrokenPipeError:  # The reader, such as `head`, has gone.
        _discard_output()
        return 1
    except (ValueError, OSError, ConvergenceError) as error:
        for line in _explanation(error).splitlines():
            print(f"seisrel: error: {line}", file=sys.stderr)
        try:
            print(end="", flush=True)
        except OSError:
            _discard_output()
        return 1
    except KeyboardInterrupt:
        print("seisrel: interrupted", file=sys.stderr)
        return 130


def _explanation(error: Exception) -> str:
    """The system's errors name their file and cause, in place of a number."""
    if not isinstance(error, OSError) or not error.strerror:
        return translate(message_of(error))
    if error.filename:
        return f"{error.filename}: {error.strerror}"
    if error.errno in NO_ROOM:  # Saving names its own files, which leaves these two places.
        return f"cannot write to standard output or to the temporary folder: {error.strerror}"
    return error.strerror


def _discard_output() -> None:
    """Keep Python from trying to write it again, and complaining, as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

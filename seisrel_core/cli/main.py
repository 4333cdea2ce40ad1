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
from seisrel_core.output.console import warnings_as_messages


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
            return int(args.run(args))
    except BrokenPipeError:
        # The reader (`head`, say) has gone; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError, ConvergenceError) as error:
        for line in str(error).splitlines():
            print(f"seisrel: error: {line}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("seisrel: interrupted", file=sys.stderr)
        return 130

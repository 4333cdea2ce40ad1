"""Run the papers' notebooks, test their conclusions, and score the published values.

The previous results stay as they are unless every notebook succeeds.
"""

import argparse
import signal
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("papers", nargs="*", metavar="PAPER", help="default: all of them")
    parser.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter in each notebook that has it; write a list as 5,10,20",
    )
    parser.add_argument(
        "--output", type=Path, default=Path("results"), metavar="DIR", help="default: results"
    )


def run(args: argparse.Namespace) -> int:
    from seisrel_core.compendium.parameters import plan_run

    plan = plan_run(args.papers, args.parameter)

    from seisrel_core.compendium.batch import reproduce
    from seisrel_core.compendium.results import manifests_in, read_text_table
    from seisrel_core.compendium.summary import as_text
    from seisrel_core.compendium.worker import skip_slow_import
    from seisrel_core.output.console import csv_stdout

    skip_slow_import()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    scorecard = reproduce(plan, args.output)
    findings = read_text_table(args.output / "findings.csv")
    print(as_text(findings, scorecard, manifests_in(args.output)), file=csv_stdout())
    print(f"\nReport: {args.output / 'index.html'}\nScorecard: {args.output / 'scorecard.csv'}")
    return 0

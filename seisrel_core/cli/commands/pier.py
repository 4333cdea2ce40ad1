"""Assess a reinforced concrete pier, and save an HTML report and CSV tables.

Gives the JRA 1996 checks, exceedance probability, fragility, a damage matrix and, with a hazard,
lifetime risk and cost, in one or both directions, with and without a jacket. `seisrel init DIR`
writes example pier files. A research tool, not a design approval.
"""

import argparse
import sys
from pathlib import Path

from seisrel_core.cli import record_options
from seisrel_core.output.console import csv_stdout, message


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pier", metavar="PIER.toml", type=Path, help="the pier file")
    parser.add_argument(
        "--records",
        metavar="PATH",
        action="append",
        help="a record, folder, zip or tar.gz; may be repeated (default: the FEMA P695 set)",
    )
    parser.add_argument(
        "--output", metavar="DIR", type=Path, help="default: PIER-report in the current folder"
    )
    record_options.add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    from seisrel_core.assessment.file import read_pier

    file = read_pier(args.pier)
    output = args.output or Path(f"{args.pier.stem}-report")
    if not args.records and (args.unit, args.dt, args.layout) != (None, None, None):
        raise ValueError("--unit, --dt and --layout describe the files of --records")

    from seisrel_core.assessment import report
    from seisrel_core.assessment.assessment import Assessment
    from seisrel_core.assessment.cautions import cautions
    from seisrel_core.readers.reading import read_records

    report.check_folder(output)
    records = None
    if args.records:
        records = read_records(args.records, args.unit, args.dt, layout=args.layout)
    try:
        assessment = Assessment(file, records)
        page = report.save_report(assessment, output)
    except ValueError as error:
        raise ValueError(f"{args.pier}: {error}") from None
    for caution in cautions(assessment):
        _warn(caution)
    lines = [*report.summary(assessment), report.NOTICE, f"Report: {page}"]
    print(*lines, sep="\n", file=csv_stdout())
    return 0


def _warn(text: str) -> None:
    print(message("warning", text), file=sys.stderr)

"""Assess a reinforced concrete pier, and save an HTML report and CSV tables.

Gives the JRA checks, exceedance probability, fragility, a damage matrix and, with a hazard,
lifetime risk and cost, in one or both directions, with and without a jacket. `seisrel init DIR`
writes example pier files. A research tool, not a design approval.
"""

import argparse
import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from seisrel_core.cli import record_options
from seisrel_core.messages import Message, located, message_of
from seisrel_core.output.console import csv_stdout, message
from seisrel_core.output.language import LANGUAGES, retold_message, speaking, tr, translate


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
    parser.add_argument(
        "--save-motions",
        metavar="DIR",
        type=Path,
        help='with motions = "matched", save each wave there as CSV',
    )
    parser.add_argument(
        "--lang", choices=LANGUAGES, default="en", help="of the page, summary and warnings (en)"
    )
    record_options.add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    # Python would search the libraries' objects for cycles over and over, and again as it exits.
    # That is a seventh of the run, which makes little garbage.
    atexit.register(gc.freeze)
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        with speaking(args.lang):
            try:
                return _run(args)
            except ValueError as error:
                raise ValueError(retold_message(translate(message_of(error)))) from None
    finally:
        if was_collecting:
            gc.enable()


def _run(args: argparse.Namespace) -> int:
    from seisrel_core.assessment.pier_file.reading import read_pier
    from seisrel_core.assessment.pier_file.site_hazard import site_curves

    file = read_pier(args.pier)
    output = args.output or Path(f"{args.pier.stem}-report")
    if not args.records and record_options.any_given(args):
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in record_options.given(args))
        raise ValueError(located(flags, Message("these options describe the files of --records")))
    with _named(args.pier):
        site_curves(file)
        if args.save_motions and file.analysis.motions != "matched":
            raise ValueError(Message('--save-motions needs motions = "matched" in [analysis]'))

    from seisrel_core.assessment.assessment import Assessment
    from seisrel_core.assessment.views import matched_waves, report
    from seisrel_core.assessment.views.cautions import cautions, told

    for folder in filter(None, (output, args.save_motions)):
        report.check_folder(folder)
    records = record_options.records_from(args.records, args) if args.records else None
    with _named(args.pier):
        assessment = Assessment(file, records)
        saved = [tr("Report: {path}", path=report.save_report(assessment, output))]
    if args.save_motions:
        waves = matched_waves.save_waves(assessment, args.save_motions)
        saved.append(tr("Matched waves: {path}", path=waves))
    for caution in cautions(assessment, both_models=True):
        _warn(told(caution))
    print(*report.console_summary(assessment), *saved, sep="\n", file=csv_stdout())
    return 0


@contextmanager
def _named(path: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(located(path, message_of(error))) from None


def _warn(text: str) -> None:
    print(message("warning", text), file=sys.stderr)

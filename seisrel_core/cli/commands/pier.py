"""Assess a reinforced concrete pier, and save an HTML report and CSV tables.

Gives the JRA checks, the probability of exceeding the code's design limit, and the best estimate of
the probability of failure. With a hazard it adds the lifetime risk and cost, and with a jacket
whether that pays. `seisrel init DIR` writes example pier files. A research tool, not a design
approval.
"""

import argparse
import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from seisrel_core.checks import ConvergenceError
from seisrel_core.cli import record_options
from seisrel_core.messages import Message, located, message_of
from seisrel_core.output.console import csv_stdout, message
from seisrel_core.output.language import LANGUAGES, speaking, tr, translate

if TYPE_CHECKING:
    from seisrel_core.assessment.assessment import Assessment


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
    parser.add_argument(
        "--verbose", action="store_true", help="print every case's findings, and every caution"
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
            except (ValueError, ConvergenceError) as error:
                raise ValueError(translate(message_of(error))) from None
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
    from seisrel_core.output.saving.files import check_folder

    for folder in filter(None, (output, args.save_motions)):
        check_folder(folder)
    records = record_options.records_from(args.records, args) if args.records else None
    with _named(args.pier):
        assessment = Assessment(file, records)
        saved = [tr("Report: {path}", path=report.save_report(assessment, output))]
    if args.save_motions:
        waves = matched_waves.save_waves(assessment, args.save_motions)
        saved.append(tr("Matched waves: {path}", path=waves))
    print_summary(assessment, args.verbose)
    print(*saved, sep="\n", file=csv_stdout())
    return 0


def print_summary(assessment: "Assessment", verbose: bool = False) -> None:
    """The answer, and then its chief doubts as warnings. `verbose` gives all of both."""
    from seisrel_core.assessment.views import cautions, doubts, report

    print(*report.console_summary(assessment, verbose), sep="\n", file=csv_stdout(), flush=True)
    found = doubts.doubts(assessment)
    shown = [*found.chief, *found.others] if verbose else list(found.chief)
    if assessment.left_out and not verbose:
        shown.append(cautions.left_out_sentence(assessment.left_out))
    for caution in shown:
        print(message("warning", translate(caution)), file=sys.stderr)
    if not verbose:
        last = tr(
            "This is a research tool, not a design approval. The report and --verbose give the "
            "other cautions ({count}).",
            count=len(found.chief) + len(found.others) - len(shown),
        )
        print(last, file=csv_stdout())


@contextmanager
def _named(path: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(located(path, message_of(error))) from None

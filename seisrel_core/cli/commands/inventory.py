"""Rank a spreadsheet of piers by risk, and save tables, fragilities and one HTML page.

A row is a pier. The columns are `id` and the pier file's keys with dots, such as pier.height_m
and bars.1.size; other columns are carried through. `seisrel init DIR` writes an example. Each pier
is assessed by both capacity models. Every bad row is listed on standard error, and the exit status
is then 1. A run that was stopped resumes when the same command is given again. A research tool, not
a design approval.
"""

import argparse
import os
import shlex
import subprocess
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from seisrel_core.cli import record_options
from seisrel_core.messages import Message, located, message_of
from seisrel_core.output.console import csv_stdout
from seisrel_core.output.language import LANGUAGES, one_per_line, speaking, tr, translate

if TYPE_CHECKING:
    from seisrel_core.assessment.inventory.outcome import PierAnalysis
    from seisrel_core.assessment.inventory.stock import Stock


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("piers", metavar="PIERS", type=Path, help="a CSV file or an xlsx workbook")
    add("--template", metavar="PIER.toml", type=Path, help="gives whatever a row leaves empty")
    add("--records", metavar="PATH", action="append", help="as for `seisrel pier`")
    add("--output", metavar="DIR", type=Path, help="default: PIERS-ranking in the current folder")
    add("--lang", choices=LANGUAGES, default="en", help="of the page and the warnings (en)")
    add(
        "--rank-by",
        choices=("failure", "loss"),
        default="failure",
        help="the lifetime probability (the default), or the expected loss",
    )
    add("--check", action="store_true", help="only say what is read, in PIERS-check")
    add("--one-capacity", action="store_true", help="skip each pier's other capacity model")
    add("--verbose", action="store_true", help="print every caution, not only the chief ones")
    add("--pier", metavar="ID", help="write this pier's full report instead, in ID-report")
    record_options.add_reading_options(parser)
    add = parser.add_argument_group("for long runs").add_argument
    add("--restart", action="store_true", help="discard an unfinished run in this folder")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster (needs Dask)")


def run(args: argparse.Namespace) -> int:
    with speaking(args.lang):
        try:
            return _run(args)
        except ValueError as error:
            raise ValueError(translate(message_of(error))) from None


def _run(args: argparse.Namespace) -> int:
    from seisrel_core.assessment.inventory.stock import Stock
    from seisrel_core.assessment.inventory.template import read_template
    from seisrel_core.output.progress import Progress

    if not args.records and record_options.any_given(args):
        raise ValueError(Message("--unit, --dt and the like describe the files of --records"))
    if args.check and args.pier is not None:
        raise ValueError(Message("--check reads every row, so it does not go with --pier"))
    template = args.template and read_template(args.template)
    with closing(Progress(None, "thousand row")) as progress:
        stock = Stock(args.piers, template, progress.advance)
    if args.check:
        from seisrel_core.assessment.inventory.account import check_stock

        return 0 if check_stock(stock, args.output or Path(f"{args.piers.stem}-check")) else 1

    from seisrel_core.assessment.inventory.job import InventoryJob
    from seisrel_core.assessment.inventory.outcome import PierAnalysis
    from seisrel_core.motions.default_ensemble import default_records

    records = record_options.records_from(args.records, args) if args.records else default_records()
    analysis = PierAnalysis(
        records, are_default=not args.records, both_models=not args.one_capacity
    )
    if args.pier is not None:
        _report_one(stock, analysis, args)
        return 0
    output = args.output or Path(f"{args.piers.stem}-ranking")
    job = InventoryJob(stock, analysis, output, partial(_command, args), args.rank_by, args.verbose)
    return 0 if job.run(args.scheduler, args.restart) else 1


def _report_one(stock: "Stock", analysis: "PierAnalysis", args: argparse.Namespace) -> None:
    from seisrel_core.assessment.views import report
    from seisrel_core.cli.commands.pier import print_summary

    entry = stock.find(args.pier)
    if not entry.file:
        raise ValueError(one_per_line(located(stock.path, one.text) for one in entry.problems))
    assessment = analysis.assessment(entry.file)
    page = report.save_report(assessment, args.output or Path(f"{entry.tag}-report"))
    print_summary(assessment, args.verbose)
    print(tr("Report: {path}", path=page), file=csv_stdout())


def _command(args: argparse.Namespace, tag: str) -> str:
    """The same inputs, with --pier."""
    options = [("template", args.template), *(("records", path) for path in args.records or [])]
    options += record_options.given(args).items()
    if args.lang != "en":
        options.append(("lang", args.lang))
    words = ["seisrel", "inventory", str(args.piers)]
    for name, value in [*options, ("pier", tag)]:
        if value is not None and value is not False:
            words += [f"--{name.replace('_', '-')}", str(value)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

"""List the components in record files, as CSV.

Reads K-NET, KiK-net, JMA, PEER, ESM, ITACA, CESMD, COSMOS, USC, SMC, CWB, GeoNet, UNAM, text, CSV
and xlsx; with ObsPy, SAC and miniSEED too. Standard error says how each plain table was read. Every
bad file is listed there, and the exit status is then 1.
"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from seisrel_core.cli import record_options
from seisrel_core.output.console import csv_stdout, message
from seisrel_core.units import GAL

if TYPE_CHECKING:
    from seisrel_core.motions.record import Record

HEADINGS = ("file", "component", "dt_s", "npts", "pga_gal")
DETAILS = ("station", "vertical", "borehole", "format")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    record_options.add_files_argument(parser)
    parser.add_argument("--details", action="store_true", help=f"add {', '.join(DETAILS)}")
    parser.add_argument(
        "--plot", metavar="FILE", type=Path, help="draw each component, as .png, .svg or .pdf"
    )
    record_options.add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    from seisrel_core.motions.repeats import Repeats, sighting
    from seisrel_core.output.spreadsheet import write_rows
    from seisrel_core.readers.reading import ReadOptions, nothing_found, read_source
    from seisrel_core.readers.sources import iter_sources

    options = ReadOptions(**record_options.given(args))
    headings = HEADINGS + DETAILS if args.details else HEADINGS
    stdout, found, failed = csv_stdout(), False, False
    repeats, plot = Repeats(), None
    if args.plot:
        from seisrel_core.survey.record_plot import RecordPlot

        plot = RecordPlot(args.plot, args.files, options)
    for source in iter_sources(args.files, ignore=[args.plot] if plot else []):
        reading = read_source(source, options)
        for warning in [*reading.warnings, *repeats.among(map(sighting, reading.records))]:
            print(message("warning", warning), file=sys.stderr)
        if reading.error:
            print(message("error", reading.error), file=sys.stderr)
            failed = True
        for account in _accounts(reading.records, args.details):
            print(message("note", f"{source.name}: read {account}"), file=sys.stderr)
        for record in reading.records:
            if plot:
                plot.add(record)
            if not found:
                write_rows(stdout, [headings])
            write_rows(stdout, [_row(record)[: len(headings)]])
            found = True
    if not (found or failed):
        raise ValueError(nothing_found(args.files))
    if plot and found:
        plot.save()
    return int(failed)


def _row(record: "Record") -> list[str | float]:
    """The values under HEADINGS and DETAILS."""
    return [
        record.file,
        record.component,
        f"{record.dt:.10g}",
        record.acceleration.size,
        record.pga / GAL,
        record.station,
        "yes" if record.vertical else "",
        "yes" if record.borehole else "",
        record.metadata["format"],
    ]


def _accounts(records: "list[Record]", every: bool) -> list[str]:
    """How each table was read. One with times and a heading on every column speaks for itself."""
    tables = [record.metadata for record in records if "read_as" in record.metadata]
    accounts = (table["read_as"] for table in tables if every or "self_described" not in table)
    return list(dict.fromkeys(accounts))

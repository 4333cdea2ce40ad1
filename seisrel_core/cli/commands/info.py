"""List the components in record files, as CSV.

Reads K-NET, KiK-net, JMA, PEER AT2, ESM, CESMD V2, text, CSV and xlsx. Every bad file is listed
on standard error, and the exit status is then 1.
"""

import argparse
import sys

from seisrel_core.cli import record_options
from seisrel_core.output.console import csv_stdout, message

HEADINGS = ("file", "component", "dt_s", "npts", "pga_gal")
DETAILS = ("station", "vertical", "borehole", "format")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    record_options.add_files_argument(parser)
    parser.add_argument("--details", action="store_true", help=f"add {', '.join(DETAILS)}")
    record_options.add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    from seisrel_core.motions.repeats import Repeats, sighting
    from seisrel_core.output.spreadsheet import write_rows
    from seisrel_core.readers.reading import ReadOptions, nothing_found, read_source
    from seisrel_core.readers.sources import iter_sources
    from seisrel_core.units import GAL

    options = ReadOptions(args.unit, args.dt, args.layout)
    headings = HEADINGS + DETAILS if args.details else HEADINGS
    stdout, found, failed = csv_stdout(), False, False
    repeats = Repeats()
    for source in iter_sources(args.files):
        reading = read_source(source, options)
        for warning in [*reading.warnings, *repeats.among(map(sighting, reading.records))]:
            print(message("warning", warning), file=sys.stderr)
        if reading.error:
            print(message("error", reading.error), file=sys.stderr)
            failed = True
        for record in reading.records:
            row = (
                *(record.file, record.component, f"{record.dt:.10g}", record.acceleration.size),
                *(record.pga / GAL, record.station),
                "yes" if record.vertical else "",
                "yes" if record.borehole else "",
                record.metadata["format"],
            )
            write_rows(
                stdout, [row[: len(headings)]] if found else [headings, row[: len(headings)]]
            )
            found = True
    if not (found or failed):
        raise ValueError(nothing_found(args.files))
    return int(failed)

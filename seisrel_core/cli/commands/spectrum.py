"""Compute elastic and constant-ductility spectra of records, as CSV.

Vertical and borehole components are left out of an ensemble, and reported. Every bad file is
listed on standard error, and the exit status is then 1. With --output, a run that was stopped
resumes when the same command is given again.
"""

import argparse
from pathlib import Path

from seisrel_core.cli import record_options

PERIODS = "0.1,0.15,0.2,0.25,0.3,0.4,0.5,0.6,0.7,0.8,1,1.25,1.5,2,2.5,3,4,5"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    record_options.add_files_argument(parser)
    add = parser.add_argument
    add("--periods", metavar="T,T", type=_numbers, default=PERIODS, help="in s (18 from 0.1 to 5)")
    add("--ductility", metavar="MU,MU", type=_numbers, default="2,4,6,8", help="(%(default)s)")
    add("--damping", metavar="H", type=float, default=0.05, help="ratio (%(default)s)")
    add("--hardening", metavar="R", type=float, default=0.0, help="post-yield stiffness ratio (0)")
    add("--all-components", action="store_true", help="keep vertical and borehole components")
    add("--summary", metavar="TABLE", type=Path, help="also save the ensemble's mean and scatter")
    record_options.add_reading_options(parser)
    add = parser.add_argument_group("for long runs").add_argument
    add(
        "--output",
        "-o",
        metavar="TABLE",
        type=Path,
        help="save as .csv or .xlsx; can resume",
    )
    add("--restart", action="store_true", help="discard an unfinished run for this output")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster (needs Dask)")


def run(args: argparse.Namespace) -> int:
    from seisrel_core.readers.reading import ReadOptions
    from seisrel_core.readers.sources import expand_wildcards
    from seisrel_core.survey.files import FileAnalysis
    from seisrel_core.survey.job import SpectrumJob
    from seisrel_core.survey.tables import SpectrumGrid

    analysis = FileAnalysis(
        SpectrumGrid(args.periods, args.ductility, args.damping, args.hardening),
        ReadOptions(**record_options.given(args)),
        args.all_components,
        keep_lone=len(expand_wildcards(args.files)) == 1,
    )
    job = SpectrumJob(args.files, analysis, args.output, args.summary)
    return 0 if job.run(args.scheduler, args.restart) else 1


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"needs numbers with commas between, got {text!r}"
        ) from None

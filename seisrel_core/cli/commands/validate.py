"""Calculate the capacities of tested columns, and compare them with what was measured.

Prints CSV: each test's force, yield and ultimate displacement (with a 90% band), shear strength
and failure mode. A row that cannot be analysed is named, and the others go on. The exit status is
1 if a row has a mistake in it.
"""

import argparse
import sys
from pathlib import Path

from seisrel_core.output.console import csv_stdout

_LAYOUT = """The table's headings: id, shape (rectangle or circle), depth_mm, cover_mm (to the bars'
centres), bar_diameter_mm, tie_diameter_mm, tie_spacing_mm, tie_legs, tie_effective_length_mm,
shear_span_mm, axial_load_kN, concrete_strength_MPa, steel_yield_MPa; for a rectangle width_mm,
per_face, per_side; for a circle bars. Optional: corner_bar_diameter_mm, steel_tensile_MPa,
tie_yield_MPa, reference, measured_force_kN, measured_shear_kN, measured_yield_mm,
measured_ultimate_mm, measured_largest_mm, observed_mode."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _LAYOUT
    parser.add_argument("tests", metavar="TESTS.csv", type=Path, help="a table, as CSV or xlsx")
    parser.add_argument(
        "--capacity",
        choices=["code", "best-estimate"],
        default="code",
        help="the JRA 1996 formulas (the default), or the model fitted to tests",
    )
    parser.add_argument(
        "--motion-type", choices=["I", "II"], default="II", help="for the code (default: II)"
    )
    parser.add_argument(
        "--output",
        metavar="DIR",
        type=Path,
        help="also save a figure, the statistics, the confusion of modes and a [scatter] table",
    )


def run(args: argparse.Namespace) -> int:
    from seisrel_core.assessment.validation.comparison import CALCULATED, compare_tests
    from seisrel_core.output.saving.files import check_folder
    from seisrel_core.output.spreadsheet import write_rows

    if args.output:
        check_folder(args.output)
    tests = compare_tests(args.tests, args.capacity, args.motion_type)
    if args.output:
        from seisrel_core.assessment.validation.report import save_validation

        save_validation(tests, args.capacity, args.tests, args.output)
        print(f"Comparison saved in {args.output}", file=sys.stderr)
    write_rows(csv_stdout(), [CALCULATED, *tests[list(CALCULATED)].itertuples(index=False)])
    return int(any(refusal.is_mistake for refusal in tests.attrs["refused"]))

"""Calculated beside measured values for a table of column tests (Adachi & Unjoh, section 3)."""

import warnings
from collections.abc import Iterable
from math import isnan
from pathlib import Path

import pandas as pd

from seisrel_core import jra1996
from seisrel_core.assessment.validation.predictions import MODELS, Prediction
from seisrel_core.assessment.validation.specimens import Refusal, Specimen, read_specimens
from seisrel_core.checks import ConvergenceError
from seisrel_core.concrete.best_estimate.mechanics import unlikeness

_ROUNDING = 1e-8

CALCULATED = (
    "id",
    "force_kN",
    "yield_mm",
    "ultimate_mm",
    "ultimate_low_mm",
    "ultimate_high_mm",
    "shear_kN",
    "mode",
)


def compare_tests(
    path: str | Path, capacity: str = "code", motion_type: jra1996.MotionType = "II"
) -> pd.DataFrame:
    """Calculate the capacity of each tested column in a table, beside what was measured.

    A row that cannot be analysed is named in a warning and left out. ``attrs["refused"]`` lists
    these.

    Parameters
    ----------
    path : str or Path
        A CSV or xlsx table, laid out as docs/validation.md describes.
    capacity : {"code", "best-estimate"}
        The model.
    motion_type : {"I", "II"}
        It bears on the code's model only.

    Returns
    -------
    DataFrame
        One row for each test, with units in the headings. It has the columns of `CALCULATED`, the
        table's ``reference``, ``observed_mode`` and measured values, and these:

        - ``ultimate_is_lower_bound``: it never failed, so its largest displacement stands in.
        - ``force_is_lower_bound``: it failed in shear, before its flexural strength.
        - ``shear_is_lower_bound``: it did not fail in shear before yielding.
        - ``like_a_pier``: an axial ratio up to 0.2, concrete up to 50 MPa, and a span of 2.5
          depths or more.
    """
    jra1996.look_up("capacity", capacity, MODELS)
    specimens, refusals = read_specimens(path)
    table = compare_specimens(specimens, capacity, motion_type)
    table.attrs["refused"] = sorted(refusals + table.attrs["refused"], key=lambda each: each.row)
    for refusal in table.attrs["refused"]:
        warnings.warn(f"{path}: {refusal}", stacklevel=1)
    if table.empty:
        raise ValueError(f"{path}: none of its tests can be analysed")
    return table


def compare_specimens(
    specimens: Iterable[Specimen], capacity: str, motion_type: jra1996.MotionType = "II"
) -> pd.DataFrame:
    """As `compare_tests`, for specimens that are already read, and with no warnings."""
    predict = jra1996.look_up("capacity", capacity, MODELS)
    jra1996.cyclic_shear_factor(motion_type)  # A wrong type is not the fault of each row.
    rows, refusals = [], []
    for specimen in specimens:
        try:
            rows.append(comparison_row(specimen, predict(specimen, motion_type)))
        except (ValueError, ConvergenceError) as error:
            refusals.append(Refusal(specimen.id, specimen.row, str(error), is_mistake=False))
    table = pd.DataFrame(rows)
    table.attrs["refused"] = refusals
    return table


def comparison_row(specimen: Specimen, found: Prediction) -> dict[str, object]:
    measured, mode = dict(specimen.measured), specimen.observed_mode
    largest = measured.pop("measured_largest_mm")
    never_failed = isnan(measured["measured_ultimate_mm"]) and not isnan(largest)
    if never_failed:
        measured["measured_ultimate_mm"] = largest
    return {
        "id": specimen.id,
        "force_kN": found.force / 1e3,
        "yield_mm": 1e3 * found.yielding,
        "ultimate_mm": 1e3 * found.ultimate,
        "ultimate_low_mm": 1e3 * found.low,
        "ultimate_high_mm": 1e3 * found.high,
        "shear_kN": found.shear / 1e3,
        "mode": found.mode,
        "reference": specimen.reference,
        **measured,
        "observed_mode": mode,
        "force_is_lower_bound": mode == "shear",
        "ultimate_is_lower_bound": never_failed,
        "shear_is_lower_bound": mode != "shear",
        "like_a_pier": bool(unlikeness(specimen.pier.section, specimen.pier.height) < _ROUNDING),
    }

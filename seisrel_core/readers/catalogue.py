"""A site's past earthquakes, from a CSV file of year, magnitude and epicentral distance."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisrel_core.checks import Floats
from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.numbers import NUMBER, is_comment
from seisrel_core.readers.formats.text import decode_text, plain_lines
from seisrel_core.units import SI_FACTORS

# Matched against a heading in lower case, with everything but its letters and digits removed.
_HEADINGS = {
    "year": re.compile("year|年|西暦|発生年"),
    "magnitude": re.compile("(magnitude|mag|マグニチュード)?(m|mj|mjma|mw|ms)?(?<=.)"),
    "distance": re.compile("((epicentral)?distance|震央距離|距離)(?P<unit>.*)"),
}
_RANGES = {"year": (-3000, 3000), "magnitude": (0, 10), "distance": (0, 20_100e3)}
_DELIMITERS = ",;\t|"


@dataclass(frozen=True)
class Catalogue:
    """One entry for each earthquake; `distance` (m) is from the site to the epicentre."""

    year: Floats
    magnitude: Floats
    distance: Floats


def read_catalogue(path: str | Path) -> Catalogue:
    """Read the columns headed year, magnitude and distance (km) or (m), in any order.

    Other columns, title rows, comments and blank rows are passed over. Any other fault is a
    ValueError that names the file and the line: no earthquake is dropped.
    """
    file = Path(path).expanduser()
    try:
        limits.check_file_size(file.stat().st_size)
        return _parse(plain_lines(decode_text(file.read_bytes())))
    except OSError as error:
        raise ValueError(f"catalogue {file}: {error.strerror}") from None
    except (ValueError, csv.Error) as error:
        raise ValueError(f"catalogue {file.name}: {error}") from None


def _parse(lines: list[str]) -> Catalogue:
    start, delimiter, headings = _find_headings(lines)
    columns = {name: _column(name, headings) for name in _HEADINGS}
    scales = {"year": 1.0, "magnitude": 1.0, "distance": _metres(headings[columns["distance"]])}
    events = []
    for number, line in enumerate(lines[start:], start + 1):
        cells = _cells(line, delimiter)
        if not any(cells) or is_comment(cells[0]):
            continue
        try:
            if any(cells[len(headings) :]) or len(cells) <= max(columns.values()):
                hint = "; a quoted cell must end on its own line" if line.count('"') % 2 else ""
                raise ValueError(f"{len(cells)} cells under {len(headings)} headings{hint}")
            events.append([_number(name, cells[at], scales[name]) for name, at in columns.items()])
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    if not events:
        raise ValueError("no earthquakes follow the headings")
    return Catalogue(*np.transpose(events))


def _find_headings(lines: list[str]) -> tuple[int, str, list[str]]:
    """The line's number, its delimiter and its headings, reduced to letters and digits."""
    for number, line in enumerate(lines[: limits.HEADER_LINES], 1):
        for delimiter in _DELIMITERS:
            headings = [re.sub(r"[\W_]", "", cell.lower()) for cell in _cells(line, delimiter)]
            if all(any(map(pattern.fullmatch, headings)) for pattern in _HEADINGS.values()):
                return number, delimiter, headings
    raise ValueError("no row of headings; a CSV file needs year, magnitude and distance (km)")


def _cells(line: str, delimiter: str) -> list[str]:
    """One line at a time, so that a stray quote cannot swallow the earthquakes after it."""
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _column(name: str, headings: list[str]) -> int:
    found = [place for place, heading in enumerate(headings) if _HEADINGS[name].fullmatch(heading)]
    if len(found) > 1:
        raise ValueError(
            f"columns {found[0] + 1} and {found[1] + 1} both give the {name}; keep one"
        )
    return found[0]


def _metres(heading: str) -> float:
    unit = _HEADINGS["distance"].sub(r"\g<unit>", heading).removeprefix("in")
    if unit not in ("km", "m"):
        raise ValueError("the distance needs its unit: head it 'distance (km)' or 'distance (m)'")
    return SI_FACTORS[unit]


def _number(name: str, cell: str, scale: float) -> float:
    if not cell:
        raise ValueError(f"the {name} is empty")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise ValueError(f"the comma in {name} {cell!r} may mark decimals or thousands; remove it")
    text = cell.replace(",", ".").upper().replace("D", "E")
    if not NUMBER.fullmatch(text):
        raise ValueError(
            f"{name} {cell!r:.40} is not a number (use no unit or thousands separator)"
        )
    value, (low, high) = float(text) * scale, _RANGES[name]
    if not low <= value <= high:
        raise ValueError(f"{name} must be between {low / scale:g} and {high / scale:g}, got {cell}")
    return value

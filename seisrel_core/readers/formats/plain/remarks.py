"""Text beside a table's numbers: a column of remarks or time stamps, or a note in the margin."""

import csv
import re
from collections import Counter
from itertools import islice

from seisrel_core.readers.formats import limits

_NUMBER = re.compile(r"\s*[-+]?[.,]?\d[\d.,]*([ED][-+]?\d+)?\s*", re.I)
# A cell such as `12.5 gal` or `(12.5)` is a faulty value, to be refused, and not a remark.
_FAULTY_NUMBER = re.compile(r"\s*[-+(]?[.,]?\d[\d., ]*(E[-+]?\d+)?-?[^\d:]*2?\s*", re.I)
_DIGIT, _WORD = re.compile(r"\d"), re.compile(r"[^-+.,;\deE\s]|\d-\d+-|(?<![\d.])[eE]")
_SAMPLE_ROWS = 40
_LONGEST_ROW = 2000


def without_remarks(lines: list[str], notes: list[str], skipped: int = 0) -> list[str]:
    """The lines with text cells emptied, in rows that have a number in every column of numbers."""
    top = lines[: limits.HEADER_LINES]
    sample = list(islice(filter(_DIGIT.search, reversed(top)), _SAMPLE_ROWS))
    body = "\n".join(sample)
    delimiter = next((mark for mark in "\t;," if mark in body), None)
    if delimiter is None or (delimiter == "," and "." not in body):
        return lines
    worded = [_split(line, delimiter) for line in filter(_WORD.search, top)]
    if not any(_is_number(cell) for row in worded for cell in row):
        return lines
    rows = [_split(line, delimiter) for line in sample]
    uses = Counter(place for row in rows for place, cell in enumerate(row) if _is_number(cell))
    numeric = {place for place, count in uses.items() if count > len(rows) / 2}
    # Above a single column, `2011,Tohoku` is more likely a title than a sample with a remark.
    throughout = sum(_has_remark(row, numeric) for row in rows) > len(rows) / 2
    if not (throughout or (len(numeric) > 1 and any(_has_remark(r, numeric) for r in worded))):
        return lines

    cleaned, first = list(lines), ""
    for index, line in enumerate(lines):
        if _has_remark(row := _split(line, delimiter), numeric):
            first = first or f"{_beside(row, numeric)!r:.40} on line {skipped + index + 1}"
            kept = (f'"{cell}"' if place in numeric else "" for place, cell in enumerate(row))
            cleaned[index] = delimiter.join(kept)
    notes.append(f"text beside the numbers was not read, starting with {first}")
    return cleaned


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter)) if len(line) <= _LONGEST_ROW else []


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _beside(row: list[str], numeric: set[int]) -> str:
    return next(
        (cell for place, cell in enumerate(row) if place not in numeric and cell.strip()), ""
    )


def _has_remark(row: list[str], numeric: set[int]) -> bool:
    if not numeric or len(row) <= max(numeric) or not all(_is_number(row[n]) for n in numeric):
        return False
    text = _beside(row, numeric)
    return bool(text) and not text.startswith("#") and not _FAULTY_NUMBER.fullmatch(text[:60])

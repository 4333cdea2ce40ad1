"""Step 1: the part of a text that the options select, as plain rows without remarks.

Every line keeps its number.
"""

import csv
import re
from collections import Counter
from itertools import islice
from statistics import mode

import numpy as np

from seisrel_core.messages import Message
from seisrel_core.readers.formats import fortran, limits
from seisrel_core.readers.formats.layout import rises
from seisrel_core.readers.formats.numbers import LONGEST_LINE, is_blank, is_comment
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain.headings import has_text, heading_cells

# A number with a decimal point or a decimal comma.
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_DECIMAL_COMMAS = re.compile(r"\d,\d+ +[-\d]")  # `0,01 -1,25`
_ARRAY_START = re.compile(r"\s*[A-Za-z_][\w.]*\s*=\s*(?:\w+\.array\()?\[")  # `ag = np.array([`
_ARRAY_END = re.compile(r"(?:;|\.\.\.|\][)';\s]*)\s*$")  # `;`, `...` or `]);` at a line's end.
_DIGIT = re.compile(r"\d")
# A cell that is meant as a number, with any points and commas.
_NUMBER_CELL = re.compile(r"\s*[-+]?[.,]?\d[\d.,]*([ED][-+]?\d+)?\s*", re.I)
# A cell such as `12.5 gal` or `(12.5)` is a faulty value, to be refused, and not a remark.
_FAULTY_NUMBER = re.compile(r"\s*[-+(]?[.,]?\d[\d., ]*(E[-+]?\d+)?-?[^\d:]*2?\s*", re.I)
# A sign of text: a character that no number has, a date, or an e that is no exponent.
_TEXT = re.compile(r"[^-+.,;\deE\s]|\d-\d+-|(?<![\d.])[eE]")
_ROWS_TO_FIND_DELIMITER, _ROWS_TO_FIND_WIDTH, _ROWS_TO_FIND_REMARKS = 200, 60, 40
_LONGEST_SETTING = 80


def selected(lines: list[str], options: ReadOptions) -> list[str]:
    """The lines, cut as --skip-lines, --last-line, --fixed-width and --columns ask."""
    skipped = options.skip_lines or 0
    if skipped and not any(line.strip() for line in lines[skipped:]):
        raise ValueError(f"has nothing after the {skipped} lines of --skip-lines")
    body = lines[skipped : options.last_line]
    if skipped + len(body) < len(lines):
        body.append("")
    body = _without_array_syntax(body)
    if options.fixed_width:
        rows = fortran.split_rows(body, options.fixed_width)
        if not any(rows):
            raise ValueError(f"no line holds numbers in the format {options.fixed_width}")
        body = [
            line if row is None else "\t".join(row) for line, row in zip(body, rows, strict=True)
        ]
    if options.columns:
        body = _only_columns(body, options)
    return lines[:skipped] + body


def _without_array_syntax(lines: list[str]) -> list[str]:
    """`ag = [ … ];`, as MATLAB and Python scripts hold a record."""
    top = lines[: limits.HEADER_LINES]
    if "[" not in "".join(top) or not any(map(_ARRAY_START.match, top)):
        return lines
    plain, inside = [], False
    for line in lines:
        if opening := _ARRAY_START.match(line):
            rest = line[opening.end() :]
            if "]" in rest and len(rest) < _LONGEST_SETTING:  # A short list is a setting.
                plain.append(line)
                continue
            inside = True
            line = rest if _DIGIT.search(rest) else line.partition("=")[0] + "="
        plain.append(_ARRAY_END.sub("", line.split("%")[0]) if inside else line)
        inside = inside and "]" not in line
    return plain


def _only_columns(lines: list[str], options: ReadOptions) -> list[str]:
    """Cells count as the user sees them, text and empty ones too. Times in front are kept."""
    asked = [number - 1 for number in options.column_numbers]
    delimiter = "\t" if options.fixed_width else _delimiter(lines)
    rows = [_split(line, delimiter) for line in lines]
    complete = _complete_rows(lines, rows, asked)
    first, last = complete[0], complete[-1]
    places = asked
    if 0 not in asked and options.layout != "rows" and _are_times([rows[n][0] for n in complete]):
        places = [0, *asked]

    kept = list(lines)
    for index, row in enumerate(rows[first:], first):
        if any(map(_NUMBER.fullmatch, row)) and not is_comment(lines[index]):
            # Below the end of the columns asked for, longer ones may go on.
            has_ended = index > last and not any(_cells_at(row, asked))
            kept[index] = "" if has_ended else "\t".join(_cells_at(row, places))
    above = [index for index in range(first) if has_text(lines[index])]
    for index in above[-2:]:  # A row of names and a row of units.
        if cells := heading_cells(lines[index], len(rows[first]), delimiter):
            kept[index] = "\t".join(_cells_at(cells, places))
    return [*kept, ""]


def _complete_rows(lines: list[str], rows: list[list[str]], places: list[int]) -> list[int]:
    """The index of each row of samples that has a number in all of `places`."""
    complete = [
        index
        for index, row in enumerate(rows)
        if all(map(_NUMBER.fullmatch, _cells_at(row, places))) and not is_comment(lines[index])
    ]
    if not complete:
        raise ValueError(f"no line has a number in each of --columns (up to {max(places) + 1})")
    widths = [len(rows[index]) for index in complete[:_ROWS_TO_FIND_WIDTH]]
    # Narrower or wider lines above are the header's, whatever numbers they hold.
    return complete[widths.index(mode(widths)) :]


def _cells_at(row: list[str], places: list[int]) -> list[str]:
    return [row[place] if place < len(row) else "" for place in places]


def _delimiter(lines: list[str]) -> str | None:
    last_lines = [line for line in lines if not is_blank(line)][-_ROWS_TO_FIND_DELIMITER:]
    sample = "\n".join(last_lines[2:])  # In a short file, the first two may be titles.
    marks = ";\t" if "." not in sample and _DECIMAL_COMMAS.search(sample) else ";\t,"
    return next((mark for mark in marks if mark in sample), None)


def _split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.split()
    quoted = '"' in line and len(line) < csv.field_size_limit()
    cells = next(csv.reader([line], delimiter=delimiter)) if quoted else line.split(delimiter)
    return [cell.strip() for cell in cells]


def _are_times(cells: list[str]) -> bool:
    try:
        return rises(np.array([float(cell.replace(",", ".")) for cell in cells]))
    except ValueError:
        return False


def without_remarks(lines: list[str], notes: list[str], skipped: int = 0) -> list[str]:
    """The lines without a column of remarks or time stamps, or a note in the margin.

    Text cells are emptied, but only in rows that have a number in every column of numbers.
    """
    top = lines[: limits.HEADER_LINES]
    sample = list(islice(filter(_DIGIT.search, reversed(top)), _ROWS_TO_FIND_REMARKS))
    body = "\n".join(sample)
    delimiter = next((mark for mark in "\t;," if mark in body), None)
    if delimiter is None or (delimiter == "," and "." not in body):
        return lines
    numeric = _numeric_places_beside_remarks(top, sample, delimiter)
    if not numeric:
        return lines

    cleaned, first = list(lines), ""
    for index, line in enumerate(lines):
        row = _raw_cells(line, delimiter)
        if remark := _remark(row, numeric):
            first = first or f"{remark!r:.40} on line {skipped + index + 1}"
            kept = (f'"{cell}"' if place in numeric else "" for place, cell in enumerate(row))
            cleaned[index] = delimiter.join(kept)
    notes.append(
        Message("text beside the numbers was not read, starting with {first}", first=first)
    )
    return cleaned


def _numeric_places_beside_remarks(top: list[str], sample: list[str], delimiter: str) -> set[int]:
    """The places where most rows of `sample` hold numbers. Empty if `top` shows no remarks."""
    with_text = [_raw_cells(line, delimiter) for line in filter(_TEXT.search, top)]
    if not any(map(_number_places, with_text)):
        return set()
    rows = [_raw_cells(line, delimiter) for line in sample]
    uses = Counter(place for row in rows for place in _number_places(row))
    numeric = {place for place, count in uses.items() if count > len(rows) / 2}
    in_most_rows = sum(bool(_remark(row, numeric)) for row in rows) > len(rows) / 2
    # Above a single column, `2011,Tohoku` is more likely a title than a sample with a remark.
    in_margin = len(numeric) > 1 and any(_remark(row, numeric) for row in with_text)
    return numeric if in_most_rows or in_margin else set()


def _raw_cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter)) if len(line) <= LONGEST_LINE else []


def _number_places(row: list[str]) -> set[int]:
    return {place for place, cell in enumerate(row) if _NUMBER_CELL.fullmatch(cell)}


def _remark(row: list[str], numeric: set[int]) -> str:
    """The first text in a row that has a number in each of the `numeric` places."""
    if not numeric or not numeric <= _number_places(row):
        return ""
    others = (cell for place, cell in enumerate(row) if place not in numeric and cell.strip())
    text = next(others, "")
    return "" if text.startswith("#") or _FAULTY_NUMBER.fullmatch(text[:60]) else text

"""The part of a text that the options select, as plain rows. Every line keeps its number."""

import csv
import re
from collections import Counter

import numpy as np

from seisrel_core.readers.formats import fortran, limits
from seisrel_core.readers.formats.layout import rises
from seisrel_core.readers.formats.numbers import is_blank, is_comment
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain.headings import heading_cells

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_ARRAY_START = re.compile(r"\s*[A-Za-z_][\w.]*\s*=\s*(?:\w+\.array\()?\[")
_ARRAY_END = re.compile(r"(?:;|\.\.\.|\][)';\s]*)\s*$")
_SAMPLE_ROWS, _FIRST_ROWS = 200, 60


def selected(lines: list[str], options: ReadOptions) -> list[str]:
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
            if "]" in rest and len(rest) < 80:  # A short list is a setting.
                plain.append(line)
                continue
            inside, line = True, rest if re.search(r"\d", rest) else line.partition("=")[0] + "="
        plain.append(_ARRAY_END.sub("", line.split("%")[0]) if inside else line)
        inside = inside and "]" not in line
    return plain


def _only_columns(lines: list[str], options: ReadOptions) -> list[str]:
    """Cells count as the user sees them, text and empty ones too. Times in front are kept."""
    places = [number - 1 for number in options.column_numbers]
    delimiter = "\t" if options.fixed_width else _delimiter(lines)
    rows = [_split(line, delimiter) for line in lines]
    whole = [
        index
        for index, row in enumerate(rows)
        if len(row) > max(places) and all(_NUMBER.fullmatch(row[place]) for place in places)
        if not is_comment(lines[index])
    ]
    if not whole:
        raise ValueError(f"no line has a number in each of --columns (up to {max(places) + 1})")
    width = Counter(len(rows[index]) for index in whole[:_FIRST_ROWS]).most_common(1)[0][0]
    # Narrower or wider lines above are the header's, whatever numbers they hold.
    first = next(index for index in whole if len(rows[index]) == width)
    leading = [rows[index][0] for index in whole if index >= first]
    if 0 not in places and options.layout != "rows" and _are_times(leading):
        places.insert(0, 0)

    def taken(row: list[str]) -> str:
        return "\t".join(row[place] if place < len(row) else "" for place in places)

    kept = list(lines)
    for index in range(first, len(lines)):
        if not (is_blank(lines[index]) or is_comment(lines[index])):
            row = rows[index]
            is_row = any(map(_NUMBER.fullmatch, row))
            # Below the end of the columns taken, longer ones may go on.
            ended = index > whole[-1] and not any(
                taken(row).split("\t")[-len(options.column_numbers) :]
            )
            kept[index] = "" if is_row and ended else taken(row) if is_row else lines[index]
    above = [index for index in range(first) if re.search(r"\w", lines[index])]
    for index in above[-2:]:
        if cells := heading_cells(lines[index], width, delimiter):
            kept[index] = taken(cells)
    return [*kept, ""]


def _delimiter(lines: list[str]) -> str | None:
    sample = "\n".join([line for line in lines if not is_blank(line)][-_SAMPLE_ROWS:][2:])
    decimal_commas = "." not in sample and re.search(r"\d,\d+ +[-\d]", sample)
    return next((mark for mark in (";\t" if decimal_commas else ";\t,") if mark in sample), None)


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

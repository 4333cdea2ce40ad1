"""Fixed-width rows, described by a Fortran format such as `10F7.2` or `(6X,5E14.6)`."""

import re
from dataclasses import dataclass

from seisrel_core.readers.formats.numbers import NUMBER

# A format as a header states it.
STATED = re.compile(r"(?<![\w.])\d{1,2}F\d{1,2}\.[1-9](?![\w.])", re.I)

# A repeated group, as `2(3F9.2)`.
_GROUP = re.compile(r"(\d{0,2})\(([^()]*)\)")
# A repeat count, and then `X`, or a letter with its width and decimals.
_ITEM = re.compile(r"(?:1P)?(\d{0,3})(?:X|(ES|[FEDGIA])([1-9]\d?)(?:\.(\d\d?))?)")
_LONGEST = 2000


@dataclass(frozen=True)
class Field:
    place: slice
    decimals: int


def fields_of(description: str) -> list[Field]:
    """The fields that hold numbers. `X` and `A` fields are passed over."""
    text = description.upper().replace(" ", "")
    while len(text) < _LONGEST and _GROUP.search(text):
        text = _GROUP.sub(lambda group: ",".join([group[2]] * int(group[1] or 1)), text, count=1)
    fields, start = [], 0
    items = [_ITEM.fullmatch(item) for item in text.split(",") if item != "1P"]
    for item in filter(None, items):
        repeats, kind, width = int(item[1] or 1), item[2], int(item[3] or 1)
        if kind not in (None, "A"):
            decimals = 0 if kind == "I" else int(item[4] or 0)
            starts = range(start, start + repeats * width, width)
            fields += [Field(slice(at, at + width), decimals) for at in starts]
        start += repeats * width
    if not (fields and all(items)):
        raise ValueError(
            f"fixed_width must be a Fortran format such as 10F7.2 or 6X,5E14.6; got {description!r}"
        )
    return fields


def split_rows(lines: list[str], description: str) -> list[list[str] | None]:
    """The cells of each line, or None where the fields do not hold numbers.

    As in Fortran, text past the last field is not read, and a table printed without points takes
    them from the format: `12345` under `F7.2` is 123.45.
    """
    fields = fields_of(description)
    rows: list[list[str] | None] = []
    for line in lines:
        cells = [line[field.place].strip() for field in fields]
        filled = list(filter(None, cells))
        rows.append(cells if filled and all(map(NUMBER.fullmatch, filled)) else None)
    found = list(filter(None, rows))
    if 2 * sum("." in "".join(cells) for cells in found) < len(found):
        for cells in found:
            cells[:] = [
                f"{cell}E-{field.decimals}"
                if field.decimals and cell.lstrip("+-").isdigit()
                else cell
                for cell, field in zip(cells, fields, strict=True)
            ]
    return rows

"""Taiwan's CWB (now CWA): `#Name: value` lines, then times and the columns of `#DataSequence`."""

import re

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import (
    Channel,
    check_count,
    check_step,
    first_number,
    header_fields,
    positive_field,
)
from seisrel_core.readers.formats.layout import even_step, rises
from seisrel_core.readers.formats.numbers import read_rest

# Two fields that only this header has.
SIGNATURE = re.compile(r"^\W*#\s*(Data ?Sequence\s*:|AmplitudeMAX)", re.I | re.M)

# `#Name: value`
_FIELD = re.compile(r"#\s*([^:]+):(.*)")
_PEAK = "AMPLITUDEMAX."
_HEADER_END = 120
# A field's unit, and the spaces in its name.
_NOT_THE_NAME = re.compile(r"[(\[].*| ")
# The `(+)` of `Time U(+); N(+); E(+)`.
_SIGN = re.compile(r"\([^)]*\)")
# A word of that list.
_COLUMN_NAME = re.compile(r"[^\s;,]+")


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    fields, start = header_fields(lines[:_HEADER_END], _FIELD)
    header = {_NOT_THE_NAME.sub("", name): value for name, value in fields.items()}
    unit = header.get("AMPLITUDEUNIT", "")
    labels.refuse_other_quantity(unit)
    sequence = _COLUMN_NAME.findall(_SIGN.sub(" ", header.get("DATASEQUENCE", "")))
    names = [name for name in sequence if not labels.is_time(name)]
    names = names or [name.removeprefix(_PEAK) for name in header if name.startswith(_PEAK)]

    block = read_rest(lines, start)
    columns, step = list(block.columns().T), None
    if "SAMPLERATE" in header:
        step = 1 / positive_field("SampleRate", header["SAMPLERATE"])
    if len(columns) == len(names) + 1 and rises(columns[0]):
        timed = even_step(columns.pop(0), block.line_numbers)
        check_step(timed, step)
        step = step or timed
    if len(columns) != len(names):
        raise ValueError(
            f"its header names {len(names)} components, but a row has {block.width} values"
        )
    if step and (length := first_number(header.get("RECORDLENGTH", ""))):
        # The length may be rounded to whole seconds, or leave out the last sample.
        slack = step + ("." not in header["RECORDLENGTH"]) * min(1, length / 50)
        if columns[0].size * step < length - 1.01 * slack:
            check_count(columns[0].size, length / step)
    return [
        Channel(
            column,
            labels.unit_in(unit),
            step,
            name,
            header.get("STATIONCODE", ""),
            stated_peak=_peak(header.get(_PEAK + name.upper(), "")),
            metadata={"format": "CWB", **fields},
        )
        for name, column in zip(names, columns, strict=True)
    ]


def _peak(extremes: str) -> float | None:
    """From `1.256~ -2.273`."""
    return max(abs(first_number(part) or 0) for part in extremes.split("~")) or None

"""What a format's reader returns, and the header fields that readers share."""

import re
from dataclasses import dataclass, field
from typing import Self

from seisrel_core.checks import Floats
from seisrel_core.messages import Message

# A number in a header, where a spreadsheet may have left a decimal comma. The comma of
# `rate,100` or `400,0.01` only ends a cell.
_DECIMAL_COMMA = r",\d++(?!\.\d)"
HEADER_NUMBER = (
    rf"[-+]?(?:\d+(?:\.\d*|{_DECIMAL_COMMA})?|\.\d+|(?<![^-= ;]){_DECIMAL_COMMA})(?:[ED][-+]?\d+)?"
)

# Sensors in a shallow pit or a basement count as at the surface.
BOREHOLE_DEPTH = 5.0
_LONGEST_HEADER_GAP = 60


class NotAcceleration(ValueError):
    """A sound file of another kind, as downloads carry beside their accelerograms."""

    @classmethod
    def holding(cls, quantity: str) -> Self:
        return cls(Message("holds {term}, not an acceleration history", term=quantity))


class NoNumbers(ValueError):
    """Text without a row of numbers."""


@dataclass(frozen=True)
class Multiple:
    """Words such as `0.01 gal` or `counts`, by which the values are not in a plain unit.

    `factor` is None unless the words leave no doubt how many of `unit` one value is.
    """

    words: str
    unit: str | None = None
    factor: float | None = None


@dataclass(frozen=True)
class Channel:
    """Samples and their stated peak in the file's own unit. None is for what it does not state.

    `direction` is `horizontal`, `vertical` or empty. `row_length` is set for a record that was
    taken to run along the rows of a table.
    """

    samples: Floats
    unit: str | None
    dt: float | None
    component: str = ""
    station: str = ""
    borehole: bool = False
    stated_peak: float | None = None
    metadata: dict[str, str] = field(default_factory=dict)
    direction: str = ""
    multiple: Multiple | None = None
    row_length: int = 0


def first_number(text: str) -> float | None:
    found = re.search(HEADER_NUMBER, text, re.I)
    return float(found[0].upper().replace("D", "E").replace(",", ".")) if found else None


def positive_field(label: str, text: str | None) -> float:
    value = first_number(text or "")
    if value is None or not 0 < value < 1e15:
        found = "it is missing" if text is None else f"got {text.strip()!r:.40}"
        raise ValueError(f"the header needs a positive number for {label}; {found}")
    return value


def bare(line: str) -> str:
    """A header line without the quotes and empty cells that a spreadsheet adds."""
    return line.replace('"', "").strip(" \t,;")


def header_fields(lines: list[str], field: re.Pattern[str]) -> tuple[dict[str, str], int]:
    """The names (in capitals) and values that `field` matches, and the index after the last."""
    fields, end = {}, 0
    for number, line in enumerate(lines, 1):
        if found := field.match(bare(line)):
            fields[" ".join(found[1].upper().split())], end = bare(found[2]), number
        elif number > end + _LONGEST_HEADER_GAP:
            break
    return fields, end


def without_padding(samples: Floats, count: int, width: int, notes: list[str]) -> Floats:
    """Exactly `count` samples, where zeros may fill up the last row."""
    fills_last_row = 0 < samples.size - count < width and samples.size % width == 0
    if fills_last_row and not samples[count:].any():
        notes.append(Message("the zeros after its {count} samples were not read", count=count))
        return samples[:count]
    check_count(samples.size, count)
    return samples


def check_step(found: float | None, stated: float | None) -> None:
    if found and stated and abs(found / stated - 1) > 1e-3:
        raise ValueError(f"its times step by {found:g} s, but its header says {stated:g} s")


def check_count(found: int, stated: float) -> None:
    if found != round(stated):
        cause = Message(
            "holds {count} samples, but its header says {stated:.0f}", count=found, stated=stated
        )
        raise ValueError(f"truncated: {cause}" if found < stated else cause)

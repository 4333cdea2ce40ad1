"""What a format's reader returns, and the header fields that readers share."""

import re
from dataclasses import dataclass, field

from seisrel_core.checks import Floats

# A number in a header, where a spreadsheet may have left a decimal comma. The comma of
# `rate,100` or `400,0.01` only ends a cell.
_DECIMAL_COMMA = r",\d++(?!\.\d)"
HEADER_NUMBER = (
    rf"[-+]?(?:\d+(?:\.\d*|{_DECIMAL_COMMA})?|\.\d+|(?<![^-= ;]){_DECIMAL_COMMA})(?:[ED][-+]?\d+)?"
)


class NotAcceleration(ValueError):
    """A sound file of another kind, as downloads carry beside their accelerograms."""


class NoNumbers(ValueError):
    """Text without a row of numbers."""


@dataclass(frozen=True)
class Channel:
    """Samples and their stated peak in the file's own unit. None is for what it does not state."""

    samples: Floats
    unit: str | None
    dt: float | None
    component: str = ""
    station: str = ""
    borehole: bool = False
    stated_peak: float | None = None
    metadata: dict[str, str] = field(default_factory=dict)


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


def check_count(found: int, stated: float) -> None:
    if found != round(stated):
        cause = "truncated: " if found < stated else ""
        raise ValueError(f"{cause}holds {found} samples, but its header says {stated:.0f}")

"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments after `|`, then cm/s² in 8E10.4."""

import re

from seisrel_core.checks import Floats
from seisrel_core.messages import Message
from seisrel_core.readers.formats import directions, labels
from seisrel_core.readers.formats.channel import BOREHOLE_DEPTH, Channel, without_padding
from seisrel_core.readers.formats.layout import even_step
from seisrel_core.readers.formats.numbers import is_blank, read_block

# The first line, or else the values that stand for an undefined integer and real.
SIGNATURE = re.compile(
    r"^\W*[12] (UN)?CORRECTED ACCELEROGRAM *$|^ +-32768 [\s\S]*(\.170*[ED]\+39|1\.70*[ED]\+38)",
    re.I | re.M,
)
# Some files pad their text with zero bytes.
START = re.compile(rb"\d ((UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA)")

# The eight integers that end the text, and the fields of that text.
_INTEGER_ROW = re.compile(r"(\s+-?\d+){8}\s*")
_KIND = re.compile(r"^\W*\d ([A-Z][A-Z ]+)", re.M)
_COMPONENT = re.compile(r"component *= *(\S+)", re.I)
_STATION = re.compile(r"station *= *(.*?) *(?:component|$)", re.I | re.M)
_INTEGER_ROWS, _REAL_ROWS, _UNDEFINED_REAL = 6, 10, 1e38
# Places in the headers, from zero. That of the sensor's height (m) is recalled, not checked.
_FROM_UP, _COUNT, _PROBLEM, _STRUCTURE, _FLOOR, _ON_BRIDGE, _ON_DAM = 12, 16, 17, 18, 24, 26, 27
_RATE, _HEIGHT, _HIGHEST, _LOWEST = 1, 15, 29, 31


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    filled = [index for index, line in enumerate(lines[:1000]) if not is_blank(line)]
    rows = (n for n, index in enumerate(filled) if _INTEGER_ROW.fullmatch(f" {lines[index]}"))
    first = next(rows, len(filled))
    text = "\n".join(lines[index] for index in filled[:first])
    kind = _field(_KIND, text).strip()
    labels.refuse_other_quantity(kind)
    integers, reals, start = _numeric_header(lines, filled[first:], kind)

    block = read_block(lines, start)
    if reals[_RATE] < _UNDEFINED_REAL:
        samples = without_padding(block.values, int(integers[_COUNT]), block.width, notes)
        step = 1 / float(reals[_RATE]) if reals[_RATE] else 0.0
    else:
        samples, step = _from_pairs(block.values, int(integers[_COUNT]), notes)
    name = _field(_COMPONENT, text)
    _note_doubts(kind, name, integers, notes)
    is_azimuth = name.isdecimal() and int(name) > 0 and int(name) != integers[_FROM_UP]
    peaks = [abs(peak) for peak in reals[[_HIGHEST, _LOWEST]] if abs(peak) < _UNDEFINED_REAL]
    channel = Channel(
        samples,
        "cm/s2",
        step,
        name,
        _field(_STATION, text),
        borehole=bool(reals[_HEIGHT] < -BOREHOLE_DEPTH),
        stated_peak=float(max(peaks)) if len(peaks) == 2 else None,
        metadata={"format": "SMC"},
        direction=directions.VERTICAL if integers[_FROM_UP] in (0, 180) and not is_azimuth else "",
    )
    return [channel]


def _field(pattern: re.Pattern[str], text: str) -> str:
    found = pattern.search(text)
    return found[1] if found else ""


def _numeric_header(lines: list[str], filled: list[int], kind: str) -> tuple[Floats, Floats, int]:
    """The integers and reals, which start on line `filled[0]`, and the samples' first line."""
    below = filled[_INTEGER_ROWS + _REAL_ROWS :]
    body = [index for index in below if not lines[index].startswith("|")]
    if not body:
        raise ValueError("truncated: the SMC header is incomplete")
    if "ACCELEROGRAM" not in kind:
        raise ValueError(
            "an SMC file whose first line does not say that it is an accelerogram; if it is, "
            f"pass --skip-lines {body[0]} with --unit and --dt"
        )
    integers = read_block(lines, filled[0], filled[_INTEGER_ROWS]).values
    reals = read_block(lines, filled[_INTEGER_ROWS], below[0]).values
    if (integers.size, reals.size) != (48, 50):
        raise ValueError("the SMC header needs 48 integers and 50 reals")
    return integers, reals, body[0]


def _from_pairs(values: Floats, count: int, notes: list[str]) -> tuple[Floats, float]:
    """A file without a sampling rate holds pairs of time and value."""
    pairs = without_padding(values, 2 * count if values.size >= 2 * count else count, 8, notes)
    try:
        return pairs[1::2], even_step(pairs[::2], range(pairs.size))
    except (ValueError, ZeroDivisionError):
        raise ValueError(
            "an SMC record digitised at uneven time steps; use the corrected file "
            "(2 CORRECTED ACCELEROGRAM)"
        ) from None


def _note_doubts(kind: str, name: str, integers: Floats, notes: list[str]) -> None:
    if kind.startswith("UN"):
        notes.append(Message("is uncorrected (SMC type 1); the file of type 2 is filtered"))
    if integers[_PROBLEM] == 1:
        notes.append(Message("its header flags a problem; see the comments in the file"))
    places = {
        "an upper floor": integers[_STRUCTURE] == 1 and integers[_FLOOR] > 1,
        "a deck": integers[_ON_BRIDGE] in (3, 4),
        "a crest": integers[_ON_DAM] == 2,
    }
    for place in filter(places.get, places):
        notes.append(
            Message(
                "component {name} is a structure's response ({place}), not the ground's",
                name=name,
                place=place,
            )
        )

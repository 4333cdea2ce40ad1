"""What headings and titles say, in English or Japanese: unit, quantity, direction, step."""

import re

from seisrel_core.readers.formats.channel import HEADER_NUMBER, NotAcceleration, first_number
from seisrel_core.readers.formats.text import fold
from seisrel_core.units import GAL, GRAVITY

UNITS = {
    "gal": GAL,
    "g": GRAVITY,
    "m/s2": 1.0,
    "cm/s2": GAL,
    "mm/s2": 1e-3,
    "mg": 1e-3 * GRAVITY,
    "%g": 1e-2 * GRAVITY,
    "in/s2": 0.0254,
    "ft/s2": 0.3048,
}

_SECOND = r"s(?:ec(?:ond)?)?"
_PER_SECOND_SQUARED = (
    rf"(?: ?/ ?|_per_|_|p){_SECOND}(?:(?:\^|\*\*)?2|[/_]{_SECOND}|s)|[ .*·]?s\^?-2|/?s2"
)
_LENGTH_UNIT = rf"(mm|cm|m|in|ft)(?:{_PER_SECOND_SQUARED})"
_ANY_UNIT = rf"{_LENGTH_UNIT}|gals?|ガル|mg|%g|g(?:'?s)?"
_WORD_END = r"(?![a-z0-9/*^]| ?[x×*/] ?\d)"
_UNIT_MENTION = re.compile(rf"(?<![a-z0-9/%μ])(?:{_ANY_UNIT}){_WORD_END}", re.I)
# A lone g is a unit only in brackets, alone in its cell or after a word that leads to one.
_LEADS_TO_UNIT = re.compile(r"(^|[(\[,;\t]|\b(units?|of|in|acc\w*)|_|単位)[\s:=/,.\"]*$", re.I)
_AMOUNT_BEFORE = re.compile(r"(?<![a-wyz\d])[\d.]*\d\.?[ *x×]*$|\de[-+]?\d+ *$", re.I)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")

_ACCELERATION = re.compile(r"(?<![a-z])acc|加速度", re.I)
_OTHER_QUANTITIES = {
    "velocity": re.compile(
        r"(?<![a-z])(?<!wave )(vel(oc\w*)?|kine)(?![a-z])|(?<![加波])速度"
        rf"|(?<![\d.] )(?<![a-z\d])[cm]?m[/_]{_SECOND}{_WORD_END}",
        re.I,
    ),
    "displacement": re.compile(r"(?<![a-z])disp?(l\w*)?(?![a-z])|変位|[(\[][cm]m[)\]]", re.I),
}
_SPECTRUM = re.compile(r"spectr(um|a)|スペクトル", re.I)
_SPECTRUM_AXIS = re.compile(r"\W*(period|freq|周期|振動数|周波数)", re.I)
_TIME = re.compile(
    r"(?<![a-z])(t|time\w*|sec|seconds?|zeit|temps|tiempo)(?![a-z])|時間|時刻|秒", re.I
)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|millisec\w*)(?![a-z])|ミリ秒", re.I)
_VERTICAL = re.compile(
    r"(?<![a-z])(u-?d|up|dwn|down|dn|v|ver|vrt|vert\w*|z|[b-fhs][cghln]z|acc?z|az)(?![a-z])"
    r"|(?<=[a-z])(?-i:UD)$|^(?-i:U)$|上下|鉛直",
    re.I,
)
_CHANNEL = re.compile(
    r"(?<![a-z])(n-?s|e-?w|[xyne]|h\d|ch(an)?\d*|acc\w*|a[xy\d])(?![a-z])|南北|東西|水平|加速度",
    re.I,
)
_STEP = re.compile(
    r"(?:(?<![a-z])(?:dt|delta[ _]?t|time[ _]?(?:step|interval)|sampling[ _](?:interval|period)"
    rf"|spacing of)|Δt|時間刻み|時間間隔)([^\d\n.]{{0,12}}?)({HEADER_NUMBER}) ?(ms)?",
    re.I,
)
_RATE = re.compile(rf"(?:sampl|サンプリング)[^\d\n]{{0,24}}?({HEADER_NUMBER})[ ,;\t]*(k?Hz)?", re.I)
_UNDERGROUND = re.compile(r"depth|deep|down-?hole|borehole|地中", re.I)
_STRUCTURE = re.compile(r"roof|\d(nd|rd|th) (floor|level)|deck|girder|crest|tower|top of", re.I)
_COUNT = re.compile(r"(?:(?<![a-z])(?:npts|ndata)|データ数)[\s:=,;\"]*(\d+)", re.I)


def parse_unit(text: str) -> str | None:
    """The key of UNITS for any usual spelling of an acceleration unit."""
    text = fold(text).strip().lower()
    if length := re.fullmatch(_LENGTH_UNIT, text):
        return f"{length[1]}/s2"
    if not re.fullmatch(_ANY_UNIT, text):
        return None
    return "gal" if text == "ガル" else text.rstrip("'s")


def unit_in(text: str) -> str | None:
    """The one unit that `text` gives its values. `818 gal` and `0.1 gal` are amounts, not units."""
    found = []
    for mention in _UNIT_MENTION.finditer(text):
        before = text[max(0, mention.start() - 30) : mention.start()].rpartition("\n")[2]
        short = mention[0].lower().rstrip("'s") in {"g", "mg"}
        if not _AMOUNT_BEFORE.search(before) and (not short or _LEADS_TO_UNIT.search(before)):
            found.append(parse_unit(mention[0]) or "")
    return found[0] if len({UNITS[unit] for unit in found}) == 1 else None


def other_quantity(text: str) -> str | None:
    """`velocity` or `displacement`, if `text` names one of them and not acceleration."""
    if _ACCELERATION.search(text) or unit_in(text):
        return None
    return next((name for name, words in _OTHER_QUANTITIES.items() if words.search(text)), None)


def refuse_other_quantity(description: str) -> None:
    """For the words in which a header says what its data is."""
    if quantity := "a spectrum" if _SPECTRUM.search(description) else other_quantity(description):
        raise NotAcceleration(f"holds {quantity}, not an acceleration history")


def without_unit(heading: str) -> str:
    name = _BRACKETED.sub(lambda part: "" if unit_in(part[0]) else part[0], heading)
    return " ".join(name.split())


def is_time(heading: str) -> bool:
    return bool(_TIME.search(heading)) and not (unit_in(heading) or other_quantity(heading))


def is_spectrum_axis(heading: str) -> bool:
    return bool(_SPECTRUM_AXIS.match(heading))


def seconds_per_unit(heading: str) -> float:
    return 1e-3 if _MILLISECONDS.search(heading) else 1.0


def is_vertical(component: str) -> bool:
    return bool(_VERTICAL.search(_BRACKETED.sub(_unless_volts, component)))


def _unless_volts(bracketed: re.Match[str]) -> str:
    return "" if bracketed[1] == "V" else bracketed[0]


def names_column(heading: str) -> bool:
    """Whether this is surely a column's heading, and not a word of a title."""
    known = unit_in(heading) or other_quantity(heading) or _CHANNEL.search(heading)
    return bool(known) or is_time(heading) or is_vertical(heading)


def step_in(title: str) -> float | None:
    """The step (s) in words such as `dt = 0.01` or `sampling rate: 100 Hz`."""
    if step := _STEP.search(title):
        return (first_number(step[2]) or 0.0) * seconds_per_unit(f"{step[1]} {step[3]}")
    for rate in _RATE.finditer(title):
        if "hz" in rate[0].lower() and (frequency := first_number(rate[1])):
            return (1e-3 if "khz" in rate[0].lower() else 1) / frequency
    return None


def count_in(title: str) -> int | None:
    return int(count[1]) if (count := _COUNT.search(title)) else None


def location_in(header: str) -> str:
    """The words after `Location:`, by which CESMD places a sensor in an array or a structure."""
    found = re.search(r"LOCATION *:(.*)", header, re.I)
    return " ".join(found[1].split()) if found else ""


def note_if_on_structure(component: str, location: str, notes: list[str]) -> None:
    if _STRUCTURE.search(location):
        notes.append(
            f"component {component} is a structure's response ({location}), not the ground's"
        )


def is_underground(location: str) -> bool:
    """For a sensor's location or a column's heading."""
    return bool(_UNDERGROUND.search(location)) and first_number(location) != 0

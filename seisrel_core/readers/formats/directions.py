"""Whether words name a vertical or a horizontal component, and a sensor under the ground.

The shorter a word, the more it needs around it. `V` is a vertical as an agency's component code,
as a whole heading, or beside `L` and `T`. In a title, a word counts only where it names the
component or the sensor. Anywhere else it is a hint, which the caller warns of and does not use.
"""

import re
from functools import lru_cache
from itertools import filterfalse

from seisrel_core.messages import Message
from seisrel_core.readers.formats.channel import BOREHOLE_DEPTH, first_number

VERTICAL, HORIZONTAL = "vertical", "horizontal"


def _words(latin: str, other: str) -> re.Pattern[str]:
    """Any of the `latin` words as a whole word, or any of the `other` ones anywhere."""
    return re.compile(rf"(?<![a-z])(?:{latin})(?![a-z])|{other}", re.I)


# Codes and words that have hardly another meaning: `UD`, `KobeUD`, `HNZ`, `N90E`.
_CLEAR = {
    VERTICAL: _words(
        r"u[-/_]?d|up[-/ ]?down|verti[ck]al\w*|vert|vrt|dwn|acc?z|(?-i:[B-FHS][CGHLN]Z)",
        r"(?-i:(?<=[a-z])UD(?![A-Za-z]))|上下|鉛直|垂直",
    ),
    HORIZONTAL: _words(
        r"n[-/_]?s|e[-/_]?w|[ns]\d{1,3}[ew]|horiz\w*|h[12]|north-south|east-west"
        r"|longitudinal|transverse|(?-i:[BEH][GHLN][NE12])",
        r"(?-i:(?<=[a-z])(?:NS|EW)(?![A-Za-z]))|南北|東西|水平",
    ),
}
# Letters and words with many meanings. A small t is time, and a small u a displacement.
_SHORT = {
    VERTICAL: _words(r"up|down|dn|v|ver|z|az|[b-fhs][cghln]z|(?-i:U)", r"(?-i:UD)$"),
    HORIZONTAL: _words(
        r"[xynel]|(?-i:T)|a[xy]|we|sn|north|south|east|west|hor|long\w*|trans?v?\w*",
        r"橋軸|直角",
    ),
}
_ANY_CLEAR = re.compile("|".join(words.pattern for words in _CLEAR.values()), re.I)
_ANY_SHORT = "|".join(words.pattern for words in _SHORT.values())
# One direction or a list of them: `NS, EW and UD`.
_LIST = re.compile(
    rf"(?:{_ANY_CLEAR.pattern})\d?(?:(?:[\s,/&・、と]|and|or){{1,9}}(?:{_ANY_CLEAR.pattern})\d?)*",
    re.I,
)
# Words that say that the word beside them is the component, with any number: `channel 3`.
_COMPONENT = _words(
    r"(?:comp(?:onent[es]?)?|orient\w*|dir(?:ection)?|ch(?:an(?:nel)?|(?!\. *[a-z]))|axis)"
    r"(?:\W{0,3}\d+)?",
    r"成分|方向",
).pattern
# Words that add nothing to a direction: `UD acceleration`, `上下動`.
_MOTION = _words(r"acc[a-z]*\d*|ground|motion|record|wave", r"加速度|動|波形?|記録").pattern
_FIELD_END = r"[ .*#=-]*$|\s*[,;:\t()\[\]、]|\s\s"
_ENDS_FIELD = re.compile(rf"{_FIELD_END}|[ _-]*\d|[._]", re.I)  # Or a number or suffix follows.
_COMPONENT_BEFORE = re.compile(rf"(?:{_COMPONENT})\W*$", re.I)
# In Japanese, a particle would go on to say something about it: `上下動を除く`.
_COMPONENT_AFTER = re.compile(rf"(?:[-_ .]*(?:{_COMPONENT}|{_MOTION}))++(?![ぁ-ねは-ん])", re.I)
_NEGATION = re.compile(r"\b(?:no(?!\W*\d)|not|without)\b", re.I)  # But not `No. 3`.
_VALUE_OF_FIELD = re.compile(r"([^,;]*)[:=] *$")  # The `Fault dip:` before a word.
# A short word that a title calls its component: `Orientation : V`, `Z-axis`, or `, UP` at the end.
_SHORT_COMPONENT = re.compile(
    rf"(?:{_COMPONENT})\W{{1,24}}({_ANY_SHORT})\d?(?={_FIELD_END})"
    rf"|({_ANY_SHORT})[-_. ]*(?:{_COMPONENT})(?={_FIELD_END}| of| acc)"
    r"|, *(up|down) *$",
    re.I,
)
_DIRECTION_OR_AXIS = re.compile(r"dir|axis|方向", re.I)
_DOWNWARD_DIP = re.compile(r"(?:^\W*|, *)dip *[:=] *-90(?!\d)", re.I)  # As seismologists say it.
_SHORT_HINT = re.compile(rf"(?<![a-z])(?:up|down|(?-i:[UVZ]))(?={_FIELD_END})", re.I | re.M)
_HORIZONTAL_AZIMUTH = re.compile(r"(?<![\d.])(?:0\d\d|180|270|360)(?![\d.])")  # `090`
_DOWN = re.compile(r"(?<![a-z])d$", re.I)  # `D` or `acc_d`
_ANY_DIRECTION = re.compile(f"{_ANY_CLEAR.pattern}|{_ANY_SHORT}|{_DOWN.pattern}", re.I)
_LAST_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z]$)")  # Where `AccZ` parts.
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")  # With what they hold, such as a unit.
_LIST_ITEM = re.compile(r"[^\s,;:=/]+")  # A word between spaces or marks.
_FIELD_SEPARATOR = re.compile(r"[,;\t()\[\]、]|\s\s")

_KIK_NET_BOREHOLE = re.compile(r"(?<![a-z])(?:n-?s|e-?w|u-?d)1(?![\d.]\d|\d)", re.I)  # `NS1`
_KIK_NET_SURFACE = re.compile(r"(?:ns|ew|ud)2", re.I)
_KIK_NET = re.compile(r"(?i:kik-?net)|[A-Z]{3}H\d\d")  # Its name, or a station such as `IBRH11`.
_MERE_NUMBERING = re.compile(r"(?:ns|ew|ud)[3-9]", re.I)  # KiK-net has no `NS3`.
_BELOW_GROUND_LEVEL = re.compile(r"(?<![a-z])G\.?L\.? ?- ?(\d+\.?\d*) ?m?", re.I)  # `GL-32m`
_GROUND_LEVEL = re.compile(r"(?<![a-z])G\.?L\.? ?[-+±]? ?\d[\d.]* ?m?", re.I)  # Also `GL±0`.
_BOREHOLE = re.compile(r"down-?hole|bore-?hole|地中|孔[底内中]|坑底", re.I)
# `Sensor depth (m): 100`
_SENSOR_DEPTH = re.compile(
    r"(?:(?:sensor|instrument|installation)[ _]depth|設置深[度さ])[^\d\n]{0,12}(\d+\.?\d*)", re.I
)
# A depth in metres, of anything: `depth 30 m`, `30 m deep`, `地下30m`.
_DEPTH = re.compile(
    r"(?:^|[,;(] *|at (?:a )?)(?:depth|深[度さ])(?: of)?[ :=-]*(\d+\.?\d*) ?m(?![a-z/])"
    r"|(?<![\d.])(\d+\.?\d*) ?m (?:depth|deep|below)|地(?:表面?)?下 ?(\d+\.?\d*) ?m",
    re.I | re.M,
)
_METRES_OR_FEET = re.compile(r"[1-9]\d* ?(m|ft)")  # A length other than 0.
# The surface, but not `below the surface`.
_SURFACE = re.compile(r"(?<!below )(?<!below the )(?<!sub)surface|地表(?!面?下)", re.I)
_LOCATION = re.compile(r"LOCATION *:(.*)", re.I)  # A field of CESMD's header.
# Places on a building, a bridge or a dam.
_STRUCTURE = re.compile(r"roof|\d(nd|rd|th) (floor|level)|deck|girder|crest|tower|top of", re.I)
# All that a label may hold beside its direction or depth.
_FILLER = re.compile(
    rf"{_COMPONENT}|{_MOTION}|sensor|location|{_GROUND_LEVEL.pattern}|{_BOREHOLE.pattern}"
    rf"|{_SURFACE.pattern}",
    re.I,
)
_MARKS = " \t#%!*=:;,._-+/\"'<>"
_LONGEST_LISTED = 5


def of_code(code: str) -> str:
    """For the field in which an agency names its component."""
    if _CLEAR[VERTICAL].search(code) or _SHORT[VERTICAL].search(code):
        return VERTICAL
    return HORIZONTAL if code and code.lower() not in ("other", "othr") else ""


@lru_cache(256)  # Every step asks about the same few headings.
def of_label(label: str) -> str:
    """For one heading or a sheet's name; empty if it names no direction.

    A short word must be all that the label says: `acc_z (gal)`, but not `Case V`.
    """
    if direction := _clear_direction(label):
        return direction
    rest = _without_filler(label)
    return next((direction for direction, words in _SHORT.items() if words.fullmatch(rest)), "")


def of_headings(headings: list[str]) -> list[str]:
    """For labels side by side, which explain each other.

    Beside two horizontals, a label that differs from them only in its letter is of the same sensor:
    the `top_z` of `top_x, top_y, top_z`, or the `D` of `N, E, D`.
    """
    found = [of_label(heading) for heading in headings]
    if {"U", "V"} <= set(map(_without_filler, headings)):
        return list(map(_clear_direction, headings))  # As in `U, V, W`: either may be the one.
    names = [_LAST_CAPITAL.sub(" ", _BRACKETS.sub(" ", heading).strip()) for heading in headings]
    loose = [own or _loose_direction(name) for own, name in zip(found, names, strict=True)]
    if loose.count(HORIZONTAL) < 2:
        return found
    stems = {_stem(name) for name, own in zip(names, loose, strict=True) if own == HORIZONTAL}
    letters = ["".join(_ANY_DIRECTION.findall(name)).upper() for name in names]
    for place, name in enumerate(names):
        if found[place] or _stem(name) not in stems:
            continue
        if letters[place] in ("U", "V") and "X" in letters:
            continue  # X and Y go with Z, so `Case X, Case Y, Case V` are only names.
        is_third = len(names) == 3 or loose[:place][-2:] == [HORIZONTAL, HORIZONTAL]
        is_down = is_third and _DOWN.search(name)
        found[place] = VERTICAL if is_down and VERTICAL not in loose else loose[place]
    return found


def _clear_direction(label: str) -> str:
    return _first_found(_CLEAR, label)


@lru_cache(256)
def _loose_direction(name: str) -> str:
    return _first_found(_SHORT, name) or (HORIZONTAL if _HORIZONTAL_AZIMUTH.search(name) else "")


def _stem(name: str) -> str:
    """The letters of a label, without its direction."""
    return "".join(filter(str.isalpha, _ANY_DIRECTION.sub("", name)))


def _first_found(vocabulary: dict[str, re.Pattern[str]], text: str) -> str:
    return next((direction for direction, words in vocabulary.items() if words.search(text)), "")


def _without_filler(label: str) -> str:
    return _FILLER.sub(" ", _BRACKETS.sub(" ", label)).strip(_MARKS)


def is_only_a_label(text: str) -> bool:
    """Whether it says no more than a direction, a level and a unit in brackets."""
    return not _without_filler(_ANY_CLEAR.sub(" ", text))


def in_title(title: str) -> list[tuple[str, str]]:
    """Each word by which a title names its components, and its direction, in the order written.

    Words that it calls the component (`UD component`) are preferred to those that only end a
    field (`Kobe 1995 UD`). One that describes another word (`vertical array`) names nothing.
    """
    called: list[tuple[str, str]] = []
    ending: list[tuple[str, str]] = []
    for line in title.splitlines():
        if listed := _short_words_in(line):
            called += listed
            continue
        for found in _LIST.finditer(line):
            before, after = line[: found.start()][-40:], line[found.end() :][:40]
            words = [(word, of_label(word)) for word in _ANY_CLEAR.findall(found[0])]
            if _is_denied(before, after):
                continue
            if _COMPONENT_BEFORE.search(before) or _COMPONENT_AFTER.match(after):
                called += words
            elif _ENDS_FIELD.match(after) and not _describes_something_else(found[0], before):
                ending += words
    only_verticals = all(direction == VERTICAL for _, direction in ending)
    if only_verticals and _CLEAR[HORIZONTAL].search(title):
        return called  # As in `ratio of horizontal to vertical`.
    return called or ending


def _is_denied(before: str, after: str) -> bool:
    """Whether the field of the word between these says `no` or `not`."""
    field = f"{_FIELD_SEPARATOR.split(before)[-1]} {_FIELD_SEPARATOR.split(after)[0]}"
    return bool(_NEGATION.search(field))


def _describes_something_else(word: str, before: str) -> bool:
    """A whole word, unlike a code, may be the value of any field: `Fault dip: vertical`."""
    name = _VALUE_OF_FIELD.search(before)
    return (
        bool(name and _without_filler(name[1])) and word.isalpha() and len(word) > _LONGEST_LISTED
    )


def _short_words_in(line: str) -> list[tuple[str, str]]:
    """The short words that count: a whole line, a list such as `N, E, U`, or a named field."""
    if _DOWNWARD_DIP.search(line):
        return [("dip -90", VERTICAL)]
    if not _ANY_CLEAR.search(line) and (direction := of_label(line)):
        return [(_without_filler(line), direction)]
    items = _LIST_ITEM.findall(_BRACKETS.sub(" ", line))
    items = [item for item in items if len(item) <= _LONGEST_LISTED]
    listed = []
    if len(items) >= 3:
        listed = [pair for pair in zip(items, of_headings(items), strict=True) if pair[1]]
    if len(listed) > 3 and listed[0][0] == "T":
        listed = listed[1:]  # In front it is time, and elsewhere transverse.
    if len(listed) >= 3 and [direction for _, direction in listed].count(VERTICAL) == 1:
        return listed
    fields = filterfalse(_is_direction_of_something_else, _SHORT_COMPONENT.finditer(line))
    named = ["".join(found.groups("")) for found in fields]
    return [(word, of_label(word)) for word in named]


def _is_direction_of_something_else(found: re.Match[str]) -> bool:
    """Anything has a direction or an axis, and the word before says what: `Loading direction V`."""
    before = _FIELD_SEPARATOR.split(found.string[: found.start()][-40:])[-1]
    owner = _FILLER.sub("", "".join(before.split()[-1:]))
    return bool(_DIRECTION_OR_AXIS.match(found[0])) and len(found[1] or "") == 1 and owner.isalpha()


def vertical_hint(text: str) -> str:
    """A word that may mean a vertical, wherever it stands."""
    found = _CLEAR[VERTICAL].search(text) or _SHORT_HINT.search(text)
    return found[0] if found else ""


def says_vertical(text: str) -> bool:
    """By a clear word, wherever it stands."""
    return bool(_CLEAR[VERTICAL].search(text))


def in_name(name: str) -> set[str]:
    """The directions that a file's or folder's name clearly mentions."""
    return {direction for direction, words in _CLEAR.items() if words.search(name)}


def is_underground(location: str) -> bool:
    """For a sensor's location or a column's heading."""
    for pattern in (_BELOW_GROUND_LEVEL, _SENSOR_DEPTH, _DEPTH):
        if depth := pattern.search(location):
            return _is_deep(depth)
    if _SURFACE.search(location) and not _METRES_OR_FEET.search(location):
        return False
    is_deep = (
        _BOREHOLE.search(location) or "depth" in location.lower() or "deep" in location.lower()
    )
    return bool(is_deep) and first_number(location) != 0


def _is_deep(depth: re.Match[str]) -> bool:
    return float(next(filter(None, depth.groups()))) > BOREHOLE_DEPTH


def in_boreholes(headings: list[str]) -> list[bool]:
    """KiK-net's `NS1` is in the borehole, unless `NS3` beside it shows a mere numbering."""
    numbered = any(map(_MERE_NUMBERING.search, headings))
    return [
        is_underground(heading) or (not numbered and _is_kik_net_borehole(heading))
        for heading in headings
    ]


def _is_kik_net_borehole(text: str) -> bool:
    """`NS1` alone or with a KiK-net station. In `Case NS1` it is a number like any other."""
    if not _KIK_NET_BOREHOLE.search(text) or _SURFACE.search(text):
        return False
    return bool(_KIK_NET.search(text)) or is_only_a_label(_KIK_NET_BOREHOLE.sub(" ", text))


def names_level(text: str) -> bool:
    """Whether it places its sensor at all, at the surface or below."""
    marks = _SURFACE, _GROUND_LEVEL, _BOREHOLE, _KIK_NET_SURFACE
    return any(mark.search(text) for mark in marks)


def title_says_underground(title: str) -> bool:
    """Earthquakes, piles and bedrock have depths too, so the words must be about the sensor."""
    if _SURFACE.search(title) or _KIK_NET_SURFACE.search(title):
        return False
    depths = [*_SENSOR_DEPTH.finditer(title), *_BELOW_GROUND_LEVEL.finditer(title)]
    if not all(map(_is_deep, depths)):
        return False
    if _SENSOR_DEPTH.search(title) or (_KIK_NET.search(title) and _is_kik_net_borehole(title)):
        return True
    return any(map(_line_says_underground, title.splitlines()))


def _line_says_underground(line: str) -> bool:
    """A level counts in a field of its own, or right beside the direction: `Kobe GL-83m NS`."""
    if (depth := _DEPTH.search(line)) and is_only_a_label(_DEPTH.sub(" ", line)):
        return _is_deep(depth)
    for field in _FIELD_SEPARATOR.split(line):
        level = _BELOW_GROUND_LEVEL.search(field) or _BOREHOLE.search(field)
        if level and (is_only_a_label(field) or _is_beside_direction(level)):
            return True
    return _is_kik_net_borehole(line)


def _is_beside_direction(word: re.Match[str]) -> bool:
    gaps = (
        word.string[min(word.end(), other.end()) : max(word.start(), other.start())]
        for other in _ANY_CLEAR.finditer(word.string)
    )
    return any(not gap.strip(_MARKS) for gap in gaps)


def borehole_hint(text: str) -> str:
    """Words that may mean a sensor under the ground, wherever they stand."""
    if _SURFACE.search(text) or _KIK_NET_SURFACE.search(text):
        return ""
    depth = _BELOW_GROUND_LEVEL.search(text) or _DEPTH.search(text)
    if depth:
        return depth[0].strip(_MARKS) if _is_deep(depth) else ""
    found = _BOREHOLE.search(text) or _KIK_NET_BOREHOLE.search(text)
    return found[0] if found else ""


def location_in(header: str) -> str:
    """The words after `Location:`, by which CESMD places a sensor in an array or a structure."""
    found = _LOCATION.search(header)
    return " ".join(found[1].split()) if found else ""


def note_if_on_structure(component: str, location: str, notes: list[str]) -> None:
    if _STRUCTURE.search(location):
        notes.append(
            Message(
                "component {name} is a structure's response ({place}), not the ground's",
                name=component,
                place=location,
            )
        )

"""Whether words name a vertical or a horizontal component, and a sensor under the ground.

The shorter the text, the less a word needs around it. `V` is enough as an agency's component code
or a column's heading; in a title it must stand where a component is named.
"""

import re

from seisrel_core.readers.formats.channel import BOREHOLE_DEPTH, first_number

VERTICAL, HORIZONTAL = "vertical", "horizontal"


def _words(pattern: str, japanese: str = "(?!)") -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])|{japanese}", re.I)


# These mean a direction wherever they stand.
_CLEAR = {
    VERTICAL: _words(
        r"u[-/_]?d|up[-/ ]?down|verti[ck]al\w*|vert|vrt|dwn|acc?z|(?-i:[B-FHS][CGHLN]Z)"
        r"|dip *[:=] *-90(?!\d)",
        r"(?-i:(?<=[a-z])UD(?![A-Za-z]))|上下|鉛直|垂直",
    ),
    HORIZONTAL: _words(
        r"n[-/_]?s|e[-/_]?w|[ns]\d{1,3}[ew]|horiz\w*|h[12]|north-south|east-west"
        r"|longitudinal|transverse|(?-i:[BEH][GHLN][NE12])",
        r"(?-i:(?<=[a-z])(?:NS|EW)(?![A-Za-z]))|南北|東西|水平",
    ),
}
# These mean one only as a label.
_SHORT = {
    VERTICAL: _words(r"up|down|dn|v|ver|z|az|[b-fhs][cghln]z|(?-i:U)", r"(?-i:UD)$"),
    HORIZONTAL: _words(
        r"[xynel]|(?-i:T)|a[xy]|we|sn|north|south|east|west|hor|long\w*|trans?v?\w*",
        r"橋軸|直角",
    ),
}
_OTHER_SENSE = re.compile(
    r"(?<![a-z])(?:(?:scal|amplifi|speed|sped|set|back|pick|follow|start|ma[dk]e|buil[dt]|clos|warm|cut"
    r"|shut|break|slow|ramp|mock|step|round|positive|top|bottom|blow|sum|and)"
    r"[a-z]{0,3}[-_ (]{0,2}(?:up|down)"
    r"|(?:up|down)[-_ ](?:to|is|sampl\w*|scal\w*|stream|hole|dip|town)"
    r"|ver[-_. ]*\d+|(?<=\w[-_ ])(?<!comp )v\.?\d+|(?-i:v)\d+|v\d*\.\d+"
    r"|[vz] *[=:] *[-\d.]+|\d ?(?-i:v)|v/[gh]|h/v|u\.s"
    r"|(?:case|type|site|zone|class|level|phase|part|model|rev|vol\w*|chapter|table|intensity"
    r"|version|soil|mmi|output[ \d.]*|units?)\W*[uvz]|vertical[- ]array)(?![a-z])"
    r"|(?:示方書|道示|電圧)\W*V|上下[流部水線]|鉛直アレ",
    re.I,
)
_VOLTS = re.compile(r"[(\[]V[)\]]")  # Where a heading has its unit.
_NAMES_COMPONENT = r"(?<![a-z])(?:comp(?:onent[es]?)?|orient\w*|dir(?:ection)?|chan(?:nel)?|axis)"
_COMPONENT_LINE = re.compile(rf"{_NAMES_COMPONENT}(?![a-z])|成分|方向", re.I)
_SHORT_IN_TITLE = re.compile(
    rf"(?:{_NAMES_COMPONENT}|成分|方向)[\W\d]{{1,24}}(up|down|dn|[uvz])(?![a-z])"
    rf"|(?<![a-z])(up|down|ver|[uvz])[-_. ]*(?:{_NAMES_COMPONENT}|acc|成分|方向)"
    r"|(?<![a-z])((?-i:UP|DOWN))(?![a-z])"
    r"|(?<![a-z])(up|down|(?-i:[UVZ])|(?<=_)[vz]) *(?:$|[,;(\[)\]])",
    re.I,
)
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")

_KIK_NET_BOREHOLE = re.compile(r"(?<![a-z])(?:n-?s|e-?w|u-?d)1(?![\d.]\d|\d)", re.I)
_BELOW_GROUND_LEVEL = re.compile(r"(?<![a-z])G\.?L\.? ?- ?(\d+\.?\d*)", re.I)
_GROUND_LEVEL = re.compile(r"(?<![a-z])G\.?L\.? ?[-+±]? ?\d", re.I)
_BOREHOLE = re.compile(r"down-?hole|bore-?hole|地中(?![梁壁連構])|孔[底内中]|坑底", re.I)
_SENSOR_DEPTH = re.compile(
    r"(?:(?:sensor|instrument|installation)[ _]depth|設置深[度さ])[^\d\n]{0,12}(\d+\.?\d*)"
    r"|(?:^|[,;(] *|at (?:a )?)(?:depth|深[度さ])(?: of)?[ :=-]*(\d+\.?\d*) ?m(?![a-z/])"
    r"|(?<![\d.])(\d+\.?\d*) ?m (?:depth|deep|below)|地(?:表面?)?下 ?(\d+\.?\d*) ?m",
    re.I | re.M,
)
_SURFACE = re.compile(r"(?<!below )(?<!below the )(?<!sub)surface|地表(?!面?下)", re.I)
_STRUCTURE = re.compile(r"roof|\d(nd|rd|th) (floor|level)|deck|girder|crest|tower|top of", re.I)


def of_code(code: str) -> str:
    """For the field in which an agency names its component."""
    if _CLEAR[VERTICAL].search(code) or _SHORT[VERTICAL].search(code):
        return VERTICAL
    return HORIZONTAL if code and code.lower() not in ("other", "othr") else ""


def of_label(label: str) -> str:
    """For a column's heading or a sheet's name; empty if it names no direction."""
    label = _OTHER_SENSE.sub(" ", _VOLTS.sub(" ", label))
    for patterns in (_CLEAR, _SHORT):
        for direction, pattern in patterns.items():
            if pattern.search(label):
                return direction
    return ""


def in_title(title: str) -> list[tuple[str, str]]:
    """Each word that names a direction, and that direction, in the order written.

    Lines that say `component`, `orientation` or the like are preferred to the others.
    """
    named: list[tuple[str, str]] = []
    others: list[tuple[str, str]] = []
    for line in title.splitlines():
        (named if _COMPONENT_LINE.search(line) else others).extend(_in_line(line))
    return named or others


def _in_line(line: str) -> list[tuple[str, str]]:
    line = _OTHER_SENSE.sub(" ", line).strip(" #%!*\t")
    words = re.findall(r"[^\s,;:=/]+", _BRACKETS.sub(" ", line))
    listed = [(word, of_label(word)) for word in words if len(word) <= 5 and word != "T"]
    listed = [(word, direction) for word, direction in listed if direction]
    if len(words) == 1 and "," not in line and (direction := of_label(words[0])):
        return [(words[0], direction)] if len(words[0]) <= 8 else _in_prose(line)
    if len(listed) >= 3 and sum(direction == VERTICAL for _, direction in listed) == 1:
        if "T" in words[words.index(listed[0][0]) :]:  # Transverse, unless it leads as time.
            return [(word, of_label(word)) for word in words if of_label(word)]
        return listed
    return _in_prose(line)


def _in_prose(line: str) -> list[tuple[str, str]]:
    found = {
        word.start(): (word[0], direction)
        for direction, pattern in _CLEAR.items()
        for word in pattern.finditer(line)
    }
    if not any(direction == VERTICAL for _, direction in found.values()):
        for word in _SHORT_IN_TITLE.finditer(line):
            found[word.start()] = (word[word.lastindex or 0], VERTICAL)
    return [found[place] for place in sorted(found)]


def of_sole_component(title: str) -> str:
    """Among several directions, the one called the component: `Station NS01, UD component`."""
    any_one = "|".join(pattern.pattern for pattern in _CLEAR.values())
    listed = rf"(?:{any_one})(?:(?:[\s,/&・、と]|and|or)+(?:{any_one}))+"
    called = rf"({any_one})[-_ ]?(?:{_NAMES_COMPONENT}|acc|motion|成分|方向|動)"
    alone = re.sub(listed, " ", _OTHER_SENSE.sub(" ", title), flags=re.I)
    found = set(map(of_label, re.findall(called, alone, re.I)))
    return found.pop() if len(found) == 1 else ""


def is_underground(location: str) -> bool:
    """For a sensor's location or a column's heading."""
    if level := _BELOW_GROUND_LEVEL.search(location) or _SENSOR_DEPTH.search(location):
        return float(level[level.lastindex or 0]) > BOREHOLE_DEPTH
    if _SURFACE.search(location) and not re.search(r"[1-9]\d* ?(m|ft)", location):
        return False
    deep = _BOREHOLE.search(location) or re.search("depth|deep", location, re.I)
    return bool(deep) and first_number(location) != 0


def in_boreholes(headings: list[str]) -> list[bool]:
    """KiK-net's `NS1` is in the borehole, unless `NS3` beside it shows a mere numbering."""
    numbered = any(re.search(r"(ns|ew|ud)[3-9]", heading, re.I) for heading in headings)
    return [
        is_underground(heading)
        or bool(_KIK_NET_BOREHOLE.search(heading) and not (numbered or _SURFACE.search(heading)))
        for heading in headings
    ]


def names_level(text: str) -> bool:
    """Whether it places its sensor at all, at the surface or below."""
    marked = _SURFACE.search(text) or _GROUND_LEVEL.search(text) or _BOREHOLE.search(text)
    return bool(marked or re.search(r"(ns|ew|ud)2", text, re.I))


def title_says_underground(title: str) -> bool:
    """An earthquake has a depth too, so a title must speak of the sensor, or give metres."""
    if _SURFACE.search(title):
        return False
    depths = [*_BELOW_GROUND_LEVEL.finditer(title), *_SENSOR_DEPTH.finditer(title)]
    if depths:
        return all(float(depth[depth.lastindex or 0]) > BOREHOLE_DEPTH for depth in depths)
    both_sensors = re.search(r"(ns|ew|ud)2", title, re.I)
    return not both_sensors if _KIK_NET_BOREHOLE.search(title) else bool(_BOREHOLE.search(title))


def location_in(header: str) -> str:
    """The words after `Location:`, by which CESMD places a sensor in an array or a structure."""
    found = re.search(r"LOCATION *:(.*)", header, re.I)
    return " ".join(found[1].split()) if found else ""


def note_if_on_structure(component: str, location: str, notes: list[str]) -> None:
    if _STRUCTURE.search(location):
        notes.append(
            f"component {component} is a structure's response ({location}), not the ground's"
        )

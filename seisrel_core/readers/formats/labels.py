"""The unit and the quantity that a heading names, in English or Japanese."""

import re
from functools import lru_cache

from seisrel_core.messages import Message
from seisrel_core.readers.formats import directions
from seisrel_core.readers.formats.channel import Multiple, NotAcceleration
from seisrel_core.readers.formats.text import fold
from seisrel_core.units import GAL, GRAVITY

UNITS = {
    "gal": GAL,
    "g": GRAVITY,
    "m/s2": 1.0,
    "cm/s2": GAL,
    "mm/s2": 1e-3,
    "nm/s2": 1e-9,
    "mg": 1e-3 * GRAVITY,
    "%g": 1e-2 * GRAVITY,
    "in/s2": 0.0254,
    "ft/s2": 0.3048,
}

_SECOND = r"s(?:ec(?:ond)?)?"
# `/s2`, `/sec/sec`, `_s2`, ` s-2`
_PER_SECOND_SQUARED = (
    rf"(?: ?/ ?|_per_|_|p){_SECOND}(?:(?:\^|\*\*)?2|[/_]{_SECOND}|s)|[ .*·]?s\^?-2|/?s2"
)
_LENGTH_UNIT = rf"(mm|cm|nm|m|in|ft)(?:(?<=cm)s(?=/))?(?:{_PER_SECOND_SQUARED})"
_ANY_UNIT = rf"{_LENGTH_UNIT}|gals?|ガル|mg|%g|g(?:'?s)?"
_WORD_END = r"(?![a-z0-9/*^]| ?[x×*/] ?\d)"  # Nothing follows that would change the unit.
_UNIT_MENTION = re.compile(rf"(?<![a-z0-9/%μ])(?:{_ANY_UNIT}){_WORD_END}", re.I)
# A lone g is a unit only in brackets, alone in its cell or after a word that leads to one.
_LEADS_TO_UNIT = re.compile(r"(^|[(\[,;\t]|\b(units?|of|in|acc\w*)|_|単位)[\s:=/,.\"]*$", re.I)
# A number just before a unit, as in `818 gal` or `1e-2 gal`.
_AMOUNT_BEFORE = re.compile(r"(?<![a-wyz\d])[\d.]*\d\.?[ *x×]*$|\de[-+]?\d+ *$", re.I)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")  # What round or square brackets hold.

_POWER_OF_TEN = re.compile(r"10 ?(?:\^|\*\*|(?=-)) ?\(?([-+]?\d+)\)?")  # `10^-3`, `10-3`
# A power of ten, a fraction such as `1/100`, or a plain number.
_FACTOR = r"(?:10 ?(?:\^|\*\*) ?\(?[-+]?\d+\)?|10-\d|1 ?/ ?\d+|\d*\.?\d+(?:e[-+]?\d+)?)"
# `0.01 gal` and `g/10` say what one value is; `x10 gal` and `gal*100` may mean either way.
_MULTIPLE = re.compile(
    rf"(?P<times>[x×*] ?)?(?P<before>{_FACTOR}) ?[x×*]? ?(?P<unit>{_ANY_UNIT})(?![a-z0-9/])"
    rf"|(?<![a-z])(?P<leading>{_ANY_UNIT}) ?(?P<sign>[x×*/]) ?(?P<after>{_FACTOR})"
    r"|(?<![a-z])(?:counts?|カウント|milli-?g(?:al)?|mgal|(?:micro-?|[μu])(?:g|gal|m/s\S*))(?![a-z])",
    re.I,
)
# The one or two words that end a line after a column's name or `in`: `NS 0.01 gal`.
_AFTER_NAME = re.compile(
    r"(?:^(?:(?:acc[a-z.]*|加速度|ns|ew|ud)[ _:]*)?|\bin )((?!in )\S+(?: (?!in )\S+)?) *$",
    re.I | re.M,
)

# `acc` and what starts with it, but not `account`, `access` or `accident`.
_ACCELERATION = re.compile(r"(?<![a-z])(acc(?![ou]|e[ps]|id)|aceler)|加速度", re.I)
# A velocity may name its source: `integrated from the acceleration`.
_INTEGRATED = re.compile(
    r"integra\w+ (?:from |of |the )*acc\w*|加速度\w{0,2}(?:を|の|から)積分", re.I
)
_IN_BRACKETS = r"(?: *[(\[][^)\]\n]{1,12}[)\]])?"  # An optional unit.
_SPEED = r" *(?:kine|カイン|[cm]?m/s(?:ec)?)(?![a-z/2^])"
# Names of one number, and not of a history. UNAM's `vel. de muestreo` is the sampling rate.
_PEAK_NAME = (
    r"(?:max\w*|peak)[ ._]*(?:ground )?(?:vel|disp)\w*|最大(?:速度|変位)|pg[vd]|[vd]_?max|vs\d*"
    r"|vel\w*\.? (?:pulse|de muestreo)"
)
# What speaks of velocity without saying that the values are velocities.
_INCIDENTAL = re.compile(
    # A peak, with any amount: `PGV (cm/s): 50`.
    rf"(?<![a-z])(?:{_PEAK_NAME})\.?{_IN_BRACKETS}"
    rf"(?:[ :=]*-?\d[\d.]*(?:{_SPEED})?{_IN_BRACKETS})?"
    # A field with a number: `velocity = 400 m/s`.
    rf"|(?:(?:vel|disp)\w*\.?|(?<!加)速度|変位)?{_IN_BRACKETS}"
    rf" *[:=] *[-+]?\.?\d[\d.]*(?:{_SPEED})?{_IN_BRACKETS}"
    # An amount: `velocity of 50 cm/s`, `50kine`.
    rf"|(?:(?:vel\w*|(?<!加)速度)(?: of| is)? *)?(?:(?<![a-z\d])\d[\d.]*|\d\d)[_-]?{_SPEED}",
    re.I,
)
# Each by its name or by its unit.
_OTHER_QUANTITIES = {
    Message("velocity"): re.compile(
        r"(?<![a-z])(vel(oc\w*)?|kine)(?![a-z])|(?<![加波])速度"
        rf"|(?<![\d.] )(?<![a-z\d])[cm]?m[/_]{_SECOND}{_WORD_END}",
        re.I,
    ),
    Message("displacement"): re.compile(
        r"(?<![a-z])disp?(l\w*)?(?![a-z])|変位|[(\[][cm]m[)\]]", re.I
    ),
}
# A quick test, which spares most text the slow ones above.
_MAY_NAME_OTHER_QUANTITY = re.compile(r"vel|dis|kine|速度|変位|m[/_]s|m[)\]]", re.I)
_SPECTRUM = re.compile(r"spectr(um|a)|スペクトル", re.I)
# How the heading of a spectrum's first column starts.
_SPECTRUM_AXIS = re.compile(r"\W*(period|freq|周期|振動数|周波数)", re.I)
# Time or its unit, in a heading.
_TIME = re.compile(
    r"(?<![a-z])(t|time\w*|sec|seconds?|zeit|temps|tiempo)(?![a-z])|時間|時刻|秒", re.I
)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|millisec\w*)(?![a-z])|ミリ秒", re.I)
# A column's name without a direction: `ch1`, `a2`, `acc`.
_CHANNEL = re.compile(r"(?<![a-z])(h\d|ch(an)?\d*|acc\w*|a\d)(?![a-z])|加速度", re.I)


def parse_unit(text: str) -> str | None:
    """The key of UNITS for any usual spelling of an acceleration unit."""
    text = fold(text).strip().lower()
    if length := re.fullmatch(_LENGTH_UNIT, text):
        return f"{length[1]}/s2"
    if not re.fullmatch(_ANY_UNIT, text):
        return None
    return "gal" if text == "ガル" else text.rstrip("'s")


@lru_cache(256)  # The files of an archive share their words.
def unit_in(text: str) -> str | None:
    """The one unit that `text` gives its values. `818 gal` and `0.1 gal` are amounts, not units."""
    found = []
    for mention in _UNIT_MENTION.finditer(text):
        before = text[max(0, mention.start() - 30) : mention.start()].rpartition("\n")[2]
        short = mention[0].lower().rstrip("'s") in {"g", "mg"}
        if not _AMOUNT_BEFORE.search(before) and (not short or _LEADS_TO_UNIT.search(before)):
            found.append(parse_unit(mention[0]) or "")
    return found[0] if len({UNITS[unit] for unit in found}) == 1 else None


def multiple_in(text: str) -> Multiple | None:
    """A unit with a factor, or one that is not in UNITS, where a heading would have its unit."""
    places = [*_BRACKETED.findall(text), *_AFTER_NAME.findall(text)]
    found = (as_multiple(place) for place in places if _MULTIPLE.fullmatch(place.strip()))
    return next(filter(None, found), None)


def as_multiple(text: str) -> Multiple | None:
    """For the words that follow `unit:`."""
    found = _MULTIPLE.search(text)
    if not found or _UNIT_MENTION.search(text[: found.start()]):
        return None
    unit = parse_unit(found["unit"] or found["leading"] or "")
    if unit is None:
        return Multiple(found[0])
    factor = _factor(found["before"] or found["after"])
    if found["sign"] == "/":
        return Multiple(found[0], unit, 1 / factor if factor else None)
    if found["times"] or found["sign"]:
        return Multiple(found[0], unit)
    # `(300 gal)` or `(0.3 g)` after a wave's name is its peak, and `(100 gal)` may be.
    if factor in (0, 1) or not ("/" in found["before"] or f"{factor:e}".startswith("1.0000")):
        return None
    return Multiple(found[0], unit, factor if factor < 1 else None)


def _factor(text: str) -> float:
    if power := _POWER_OF_TEN.fullmatch(text):
        return float(f"1e{power[1]}")
    top, _, bottom = text.partition("/")
    return float(top) / (float(bottom or 1) or float("inf"))


def without_incidentals(text: str) -> str:
    """Without remarks such as `scaled to 50 kine` or `Vs30 (m/s): 400`."""
    return _INCIDENTAL.sub(" ", text) if _MAY_NAME_OTHER_QUANTITY.search(text) else text


def says_acceleration(text: str) -> bool:
    """By the word itself."""
    return bool(_ACCELERATION.search(_INTEGRATED.sub("", text)))


def names_acceleration(text: str) -> bool:
    """By the word or by a unit."""
    return says_acceleration(text) or bool(unit_in(text))


def other_quantity(text: str) -> str | None:
    """`velocity` or `displacement`, if `text` names one of them and not acceleration."""
    if not _MAY_NAME_OTHER_QUANTITY.search(text) or names_acceleration(text):
        return None
    text = without_incidentals(text)
    return next((name for name, words in _OTHER_QUANTITIES.items() if words.search(text)), None)


def refuse_other_quantity(description: str) -> None:
    """For the words in which a header says what its data is."""
    if _SPECTRUM.search(description):
        raise NotAcceleration.holding(Message("a spectrum"))
    if quantity := other_quantity(description):
        raise NotAcceleration.holding(quantity)


def quantities_by_initial(headings: list[str]) -> list[str]:
    """`velocity`, `displacement` or nothing for each heading, where they run as `A V D`.

    Alone, `V` would be a vertical. It is a velocity right after `A`, or with `A` and `D` anywhere.
    The three may share an ending, as `ag vg dg` do.
    """
    names = [without_unit(heading).lower() for heading in headings]
    names = ["a" if says_acceleration(name) and name.isalpha() else name for name in names]
    velocity, displacement = _OTHER_QUANTITIES
    found = [""] * len(names)
    for place, name in enumerate(names):
        if not name or unit_in(headings[place]):
            continue
        initial, ending = name[0], name[1:]
        before = names[place - 1] if place else ""
        follows_velocity = place and (found[place - 1] == velocity or other_quantity(before))
        has_all_three = {f"a{ending}", f"v{ending}", f"d{ending}"} <= set(names)
        if initial == "v" and (before == f"a{ending}" or has_all_three):
            found[place] = velocity
        elif (initial == "d" and has_all_three) or (name in ("d", "u", "x") and follows_velocity):
            found[place] = displacement
    return found


def without_unit(heading: str) -> str:
    name = _BRACKETED.sub(lambda part: "" if unit_in(part[0]) else part[0], heading)
    return " ".join(name.split())


@lru_cache(256)
def is_time(heading: str) -> bool:
    return bool(_TIME.search(heading)) and not (unit_in(heading) or other_quantity(heading))


def is_spectrum_axis(heading: str) -> bool:
    return bool(_SPECTRUM_AXIS.match(heading))


def seconds_per_unit(heading: str) -> float:
    return 1e-3 if _MILLISECONDS.search(heading) else 1.0


@lru_cache(256)
def names_column(heading: str) -> bool:
    """Whether this is surely a column's heading, and not a word of a title."""
    known = _CHANNEL.search(heading) or directions.of_label(heading) or unit_in(heading)
    return bool(known or other_quantity(heading)) or is_time(heading)


@lru_cache(256)
def names_motion(heading: str) -> bool:
    """Whether it says that its column is an acceleration, by name, unit or direction."""
    return names_acceleration(heading) or bool(directions.of_label(heading) or multiple_in(heading))

"""Part of step 5: what a title states of the step, count, duration, unit, factor and quantity.

A name and its value must follow each other directly. How far the value is trusted depends on what
stands around the two, which `Trust` grades, and not on lists of words that might mislead.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from seisrel_core.readers.formats import directions, labels
from seisrel_core.readers.formats.channel import HEADER_NUMBER, Multiple, first_number
from seisrel_core.readers.formats.layout import is_usual_step
from seisrel_core.units import GAL, GRAVITY


class Trust(IntEnum):
    HINT = 0  # Free text that may be about anything. It draws a warning at most.
    PHRASE = 1  # Clear words in free text. They give way to the table's times and to the user.
    FIELD = 2  # A field that is understood whole, such as `dt = 0.01`.


@dataclass(frozen=True)
class Statement:
    """A step (s) or a count, and the words that give it."""

    value: float
    words: str
    trust: Trust


@dataclass(frozen=True)
class Quantity:
    """Velocity or displacement."""

    name: str
    trust: Trust


_NUMBER = rf"(?P<number>{HEADER_NUMBER})"
_SECONDS = r"m?s(?:ec(?:onds?)?)?(?![a-z])|(?:ミリ)?秒"
# Between a name and its value: any unit, as `(s)` or `_hz`; then `is`, marks or a line of dots.
_IS = (
    rf"(?: ?[(\[][^()\[\]\d\n]{{0,12}}[)\]]|[ _](?:in )?(?:{_SECONDS}|hz))?(?: is| of|は)?"
    r"(?:[ \t:=,;\"]|\.(?=\.)|(?<=\.)\.){0,80}?"
)
# What ends the field before: the line's start, a separator, or another `name = value unit`.
_FIELD_BEFORE = re.compile(
    r"(?:^\W*|[,;\t(\[|、]\W*|\s\s|[=:]\s*\S+(?: \S+)? )(?:(?:data|record)[ _]?)?$", re.I
)
# What starts the field after: the line's end, a separator, or another `name =`.
_FIELD_AFTER = re.compile(r"\W*$|\.?\s*[,;\t()\[\]|、]|\.?\s\s|\s+[^\s=:]+\s*[=:]")

_POINTS = r"(?:(?:data )?points|samples|pts)(?![a-z])"
# A name may go on to say that it is the samples': `interval between samples`, `step of the record`.
_OF_THE_SAMPLES = rf"(?: (?:of|between) (?:the )?(?:{_POINTS}|data|record))?"

# Names of the step or rate, by how much they need around them.
_STEP = re.compile(
    r"(?<![a-z])(?:"
    # These speak of the samples even in a sentence.
    r"(?P<clear>(?:time step |時間刻み ?)?(?:dt|del(?:ta)?[ _]?t|[Δ⊿∆]t)"
    r"|sampl(?:ing|e)[ _]?(?:interval|period|rate|freq[a-z.]*)|samples per second"
    r"|equal spacing|at intervals|(?:intervalo|vel\.) de muestreo"
    r"|サンプリング(?:間隔|周期|周波数|レート)?)"
    # An analysis has these too, so they must fill a field.
    r"|(?P<technical>time[ _]?(?:step|interval|increment)(?: size)?|sampling(?: time)?"
    r"|時間(?:刻み幅?|きざみ|ピッチ|増分)|刻み時間|(?:時間|データ)間隔)"
    # Anything has these, so their line must hold nothing but fields.
    r"|(?P<common>step(?: size)?|interval|increment|delta|rate|fs|刻み幅?)"
    rf"){_OF_THE_SAMPLES}{_IS}{_NUMBER}(?:/(?P<divisor>[1-9]\d*))?"
    rf"(?:[ ,;\t]*[(\[]?(?:{_SECONDS}|k?hz|sps|samples/s\w*)[)\]]?)?",
    re.I,
)
# The number first: `100 samples/s`, `0.01 sec intervals`, `0.01秒刻み`.
_STEP_AFTER_NUMBER = re.compile(
    rf"(?<![\w.,])(?P<number>\d*\.?\d+) ?(?P<clear>sps|(?:samples|points|pts) ?(?:/|per) ?s[a-z]*"
    rf"|Hz ?(?:sampling|サンプリング)|(?:{_SECONDS})\.? ?(?:intervals?|steps?|刻み|間隔))",
    re.I | re.A,
)
_PER_SECOND = re.compile(r"hz|sps|(?:/|per) ?s", re.I)  # The unit of a rate.
_RATE_NAME = re.compile(r"rate|freq|fs|vel|周波数|レート", re.I)  # Where it has no unit.
_ANY_NUMBER = re.compile(r"\d*\.?\d+(?:[eE][-+]?\d+)?")  # Without its sign.
# A second step or rate in the same sentence: `resampled from 200 sps to 100`.
_ANOTHER_STEP = re.compile(r"(?:\bto|->|→) ?\.?\d|\bfrom ?$", re.I)

# A whole number, perhaps with thousands: `3000`, `3,000`, `3000.0`.
_WHOLE = r"(?P<number>\d{1,3}(?:,\d{3})+(?![\d.,])|\d{1,9})(?!\d|\.\d*[1-9])(?:\.0*)?"
# Names of the count, graded as those of the step are.
_COUNT = re.compile(
    r"(?<![a-z])(?:(?P<clear>npts)"
    r"|(?P<technical>(?:total )?(?:(?:number|num\.?|no\.?|#)[ _]?of|num|n)[ _]?"
    r"(?:(?:data|time|acc\w*)[ _]?)?(?:data|points|samples|values|steps|rows)"
    r"|(?:データ|サンプル)[点個総]?数|ステップ数)"
    r"|(?P<common>n(?:[ptnd]|pt|steps?)?(?= *[:=])|(?:total )?(?:count|points|samples|steps)"
    r"|data[ _]?(?:length|size|number|count|points)|総?[点個]数|データ長)"
    rf"){_IS}{_WHOLE}(?: ?(?:{_POINTS}|[点個]))?",
    re.I,
)
# The number first: `3000 points`, but not `100 points per second`.
_COUNT_AFTER_NUMBER = re.compile(rf"(?<![\d.,]){_WHOLE} ?(?P<common>{_POINTS})(?! ?/| per)", re.I)
_FEWEST_IN_A_RECORD = 60  # A common name with less is about something else.
# Two numbers that end a line, as in `EL CENTRO 1940 NS    0.020  2688`.
_STEP_AND_COUNT = re.compile(
    r"[ \t,](?:(0?\.0[0-5]\d*)[ \t,]+(\d{2,7})|(\d{2,7})[ \t,]+(0?\.0[0-5]\d*))[ \t,]*$", re.M
)
# `Duration: 30 s`, as a field.
_DURATION = re.compile(
    rf"(?:^\W*|, *)(?:(?:total |record )?duration|record ?length|継続時間|記録時間){_IS}{_NUMBER}",
    re.I | re.M,
)

# The word `unit` and the rest of its line.
_UNIT_FIELD = re.compile(
    r"(?:(?<![a-z])(?:units?|unidad(?:es)?)(?![a-z])|単位)(?P<value>[^\n]{0,40})", re.I
)
# In `PGA (g): 0.3`, the unit is that of the number.
_NUMBER_WITH_UNIT = re.compile(
    r"(?:[(\[][^()\[\]\n]*[)\]][ \t]*[:=,\t]"
    r"|(?:max|peak|pga|最大)[^\d\n(\[]{0,20}[(\[][^()\[\]\n]*[)\]])"
    r"(?:[ \t/]|\([^)\n]*\))*[-+]?\.?\d.*",
    re.I,
)
_CLOSING_BRACKET = re.compile(r"[)\]]")
_ROUND_AMOUNT = re.compile(r"0\.\d+ ?g$|10+ ?[a-wyzガ]", re.I)  # `0.1 g` or `100 gal`
# A factor for the values: `scale factor: 0.01`, `1 count = 0.01 gal`.
_FACTOR = re.compile(
    r"(?:(?:scal(?:e|ing)[ _]?|conversion |^\W*)factor|^\W*scale|multipl(?:y by|ier)|divide by"
    r"|1 (?:count|digit|lsb)|(?:/|per )(?:count|digit|lsb)|gal ?[x×*]|換算係数|倍率)"
    rf"{_IS}{_NUMBER}",
    re.I | re.M,
)
# The values are called velocities or displacements:
_DECLARED = re.compile(
    # as `velocity time history`,
    r"(?:vel|disp)\w*\W+(?:time|hist|record|wave|data|series|trace)|(?:速度|変位)(?:波|時刻|記録|デー)"
    # by a line that says nothing else,
    r"|^\W*(?:\w+ *[:=] *)?(?:vel\w*|disp\w*|速度|変位)\W*$"
    # or by their unit.
    r"|(?:[(\[_]|\bin |^\W*)(?:kine|[cm]?m[/_]s)|[(\[][cm]m[)\]]",
    re.I | re.M,
)
# The word only describes the next one: `low velocity zone`, `displacement-based`, `変位法`.
_DESCRIBES_NEXT_WORD = re.compile(
    r"(?:vel|disp)\w*-[a-z]{3}|(?<=\w )(?:vel|disp)\w* (?!from|\w+ed\b)[a-z]{4}"
    r"|(?:速度|変位)[一-龠ァ-ヶ]",
    re.I,
)


@lru_cache(64)  # Each column of a table asks again.
def steps_in(title: str) -> tuple[Statement, ...]:
    """Each step (s) in words such as `dt = 0.01` or `sampling rate: 100 Hz`."""
    steps = []
    for found in _matches(title, _STEP, _STEP_AFTER_NUMBER):
        step = _seconds(found)
        if 0 < step < 1:
            steps.append(Statement(step, found[0], _trust_in_step(found, step)))
    return tuple(steps)


def _matches(title: str, *patterns: re.Pattern[str]) -> list[re.Match[str]]:
    """Line by line, so that a match's `string` is its line."""
    lines = filter(_ANY_NUMBER.search, title.splitlines())
    return [found for line in lines for pattern in patterns for found in pattern.finditer(line)]


def _seconds(found: re.Match[str]) -> float:
    number = (first_number(found["number"]) or 0.0) / float(found.groupdict().get("divisor") or 1)
    words = found[0].replace(found["number"], " ")
    is_rate = _PER_SECOND.search(words) or (number >= 10 and _RATE_NAME.search(words))
    if is_rate and number:
        return (1e-3 if "khz" in words.lower() else 1) / number
    return number * labels.seconds_per_unit(words)


def _trust_in_step(found: re.Match[str], step: float) -> Trust:
    before, after = _around(found)
    if _kind_of_name(found) == "common":
        return Trust.FIELD if _is_among_fields(found) and is_usual_step(step) else Trust.HINT
    if _fills_field(found):
        return Trust.FIELD
    goes_on = _ANOTHER_STEP.search(before) or _ANOTHER_STEP.search(after)
    is_phrase = _kind_of_name(found) == "clear" and is_usual_step(step) and not goes_on
    return Trust.PHRASE if is_phrase else Trust.HINT


def _kind_of_name(found: re.Match[str]) -> str:
    return next(kind for kind in ("clear", "technical", "common") if found.groupdict().get(kind))


def _around(found: re.Match[str]) -> tuple[str, str]:
    """The rest of the line, before and after."""
    return found.string[: found.start()], found.string[found.end() :]


def _fills_field(found: re.Match[str]) -> bool:
    before, after = _around(found)
    # Japanese has no spaces between words, so one space parts two fields.
    after_space = before.endswith(" ") and not (found[0].isascii() and before.isascii())
    return bool((after_space or _FIELD_BEFORE.search(before[-80:])) and _FIELD_AFTER.match(after))


def _is_among_fields(found: re.Match[str]) -> bool:
    """Whether it fills a field, on a line with no title beside it."""
    sides = [side for side in _around(found) if any(map(str.isalpha, side))]
    return _fills_field(found) and all("=" in side or ":" in side for side in sides)


@lru_cache(64)
def counts_in(title: str) -> tuple[Statement, ...]:
    """Each number of samples, in words such as `NPTS = 3000` or `3000 points`."""
    counts = []
    for found in _matches(title, _COUNT, _COUNT_AFTER_NUMBER):
        count, kind = int(found["number"].replace(",", "")), _kind_of_name(found)
        if kind == "clear" or (kind == "technical" and _fills_field(found)):
            counts.append(Statement(count, found[0], Trust.FIELD))
        elif count >= _FEWEST_IN_A_RECORD:
            trust = Trust.PHRASE if _is_among_fields(found) else Trust.HINT
            counts.append(Statement(count, found[0], trust))
    return tuple(counts)


def trusted(statements: Sequence[Statement]) -> list[Statement]:
    """Without the mere hints."""
    return [statement for statement in statements if statement.trust > Trust.HINT]


def trusted_counts(title: str) -> list[int]:
    return [int(count.value) for count in trusted(counts_in(title))]


def step_and_count_in(title: str) -> tuple[float, int]:
    """Two numbers at the end of a title's line that may be its step and count, or else zeros."""
    found = _STEP_AND_COUNT.search(title)
    return (float(found[1] or found[4]), int(found[2] or found[3])) if found else (0.0, 0)


def duration_in(title: str) -> float | None:
    return first_number(found["number"]) if (found := _DURATION.search(title)) else None


def declares_unit(title: str) -> bool:
    """Whether a unit is surely the values': in `unit: g`, `acceleration in g` or `NS (g)`."""
    return any(
        _UNIT_FIELD.search(line)
        or labels.says_acceleration(line)
        or directions.is_only_a_label(line)
        for line in title.splitlines()
        if labels.unit_in(_NUMBER_WITH_UNIT.sub("", line))
    )


def unit_of(title: str, peaks: Sequence[float]) -> str | Multiple | None:
    """The unit of the values, which have these `peaks`. A field named `unit` comes first."""
    for field in _UNIT_FIELD.finditer(title):
        if unit := labels.as_multiple(field["value"]) or labels.unit_in(field[0]):
            return unit
    prose = _NUMBER_WITH_UNIT.sub("", title)
    multiple = labels.multiple_in(prose)
    if multiple and not _is_peak(multiple, peaks):
        return multiple
    if unit := labels.unit_in(prose):
        return unit
    # The unit of a peak serves, if that peak is the one among the values.
    for field in _NUMBER_WITH_UNIT.findall(title):
        after = _CLOSING_BRACKET.split(field, maxsplit=1)[1]
        numbers = [abs(float(text)) for text in _ANY_NUMBER.findall(after)]
        if any(abs(number - peak) < 0.02 * peak for number in numbers for peak in peaks):
            return labels.unit_in(field[: -len(after)])
    return None


def _is_peak(multiple: Multiple, peaks: Sequence[float]) -> bool:
    """As in `wave 3 (0.1 g)` or `(100 gal)`, whether the values are in g, gal or m/s²."""
    if not (multiple.unit and _ROUND_AMOUNT.match(multiple.words)):
        return False
    amount = (first_number(multiple.words) or 0) * labels.UNITS[multiple.unit]
    sizes = [amount / unit for unit in (GRAVITY, GAL, 1)]
    return any(abs(size - peak) < 0.03 * peak for size in sizes for peak in peaks)


def factor_in(title: str) -> str:
    """Words such as `scale factor: 0.01`, which may or may not have been applied."""
    found = _FACTOR.search(title)
    return found[0] if found and first_number(found["number"]) != 1 else ""


def quantity_in(title: str) -> Quantity | None:
    """What the values are, if the title speaks of something else and not of acceleration."""
    for field in _UNIT_FIELD.finditer(title):
        if name := labels.other_quantity(f"({field['value'].strip(' :=,()[]')})"):
            return None if labels.unit_in(title) else Quantity(name, Trust.FIELD)
    if not (name := labels.other_quantity(title)):
        return None
    words = labels.without_incidentals(title)
    if _DECLARED.search(words):
        return Quantity(name, Trust.FIELD)
    stands_free = labels.other_quantity(_DESCRIBES_NEXT_WORD.sub(" ", words))
    return Quantity(name, Trust.PHRASE if stands_free else Trust.HINT)

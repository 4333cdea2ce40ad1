"""What the lines above a plain table state: step, count, duration, unit, factor and quantity."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import HEADER_NUMBER, Multiple, first_number
from seisrel_core.units import GAL, GRAVITY

_NUMBER = rf"(?P<number>{HEADER_NUMBER})"
_STEP = re.compile(
    r"(?:(?<![a-z])(?:dt|del(?:ta)?[ _]?t|time[ _]?(?:step|interval|increment)|spacing of"
    r"|sampl(?:ing|e)[ _]?(?:interval|period)|intervalo de muestreo)"
    r"|[Δ⊿∆]t|時間(?:刻み|きざみ|ピッチ)|刻み時間|(?:時間|データ)間隔|時間増分|サンプリング(?:間隔|周期))"
    rf"(?P<between>(?: {{2,}}+|[^\d\n.]){{0,12}}?){_NUMBER}"
    r"(?:/(?P<divisor>[1-9]\d*))? ?(?P<ms>ms)?",
    re.I,
)
# These words have other uses, so they count only with a value that a step could have.
_LIKELY_STEP = re.compile(
    r"(?:(?<![a-z])(?:step(?: size)?|intervals?(?: of)?|increment|delta|sampling(?: time| rate)?)"
    r"|刻み幅?)"
    r"(?: ?[(\[]s(?:ec)?[)\]])?[ \t:=,]*(0?\.[01]\d*)(?![\d.]| ?(?:g|hz|[cm]?m))"
    r"|(?<![\d.])(0?\.[01]\d*) ?(?:s(?:ec\w*)?\.? (?:interval|step)|秒(?:刻み|間隔))",
    re.I,
)
_RATE = re.compile(
    r"(?P<name>sampl|サンプリング|muestreo|(?<![a-z])fs(?= ?[=:(])|^\W*rate)"
    rf"(?P<between>(?: {{2,}}+|[^\d\n]){{0,24}}?){_NUMBER}[ ,;\t]*(?P<unit>k?Hz|sps)?"
    r"|(?<![\d.])(?P<leading>\d+\.?\d*) ?"
    r"(?:sps|(?:samples|points|pts) ?(?:/|per) ?s|Hz ?(?:sampl|サンプ))",
    re.I | re.M,
)
_IS = r"(?: ?[(\[][^\W\d]*[)\]])?[ \t:=,;\"]*"
_WHOLE = r"(\d{1,3}(?:,\d{3})+(?![\d.,])|\d{1,9})(?!\d|\.\d*[1-9])"
_NOT_A_TOTAL = r"(?! ?(?:/|per|an? |each|in each|on each|fft|window|moving))"
_COUNT = re.compile(
    r"(?:(?<![a-z])(?:npts|(?:(?:number|num\.?|no\.?|#)[ _]?of|num|n)[ _]?"
    r"(?:(?:data|time|acc\w*)[ _]?)?(?:data|points|samples|values|steps|rows))"
    r"|(?:データ|サンプル)[点個総]?数|ステップ数)"
    rf"{_IS}{_WHOLE}",
    re.I,
)
_LIKELY_COUNT = re.compile(
    r"(?:(?<![a-z-])(?<!spt )(?:n|np|nt|nn|nd|npt|nsteps?) *[:=] *"
    r"|(?:^|[,;])\W*(?:total )?(?:data[ _]?(?:length|size|number|count|points)|count|points"
    rf"|samples|steps|総?[点個]数|データ長){_IS}|[点個]数 *[:=] *){_WHOLE}(?! ?[a-z]*\d*\.\d| ?s)"
    rf"|(?<![\d.,])(?<!first )(?<!last )(?<!every ){_WHOLE} ?"
    rf"(?:(?:data )?(?:points|samples|pts)(?![a-z]){_NOT_A_TOTAL})",
    re.I | re.M,
)
_FEWEST_LIKELY = 60
_DURATION = re.compile(
    rf"(?:^\W*|, *)(?:(?:total |record )?duration|record ?length|継続時間|記録時間){_IS}{_NUMBER}",
    re.I | re.M,
)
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
_FACTOR = re.compile(
    r"(?:(?:scal(?:e|ing)[ _]?|conversion |^\W*)factor|^\W*scale|multipl(?:y by|ier)|divide by"
    r"|1 (?:count|digit|lsb)|(?:/|per )(?:count|digit|lsb)|gal ?[x×*]|換算係数|倍率)"
    rf"{_IS}{_NUMBER}",
    re.I | re.M,
)
# As in `EL CENTRO 1940 NS    0.020  2688`.
_STEP_AND_COUNT = re.compile(
    r"[ \t,](?:(0?\.0[0-5]\d*)[ \t,]+(\d{2,7})|(\d{2,7})[ \t,]+(0?\.0[0-5]\d*))[ \t,]*$", re.M
)
_DECLARED = re.compile(
    r"(?:vel|disp)\w*\W+(?:time|hist|record|wave|data|series|trace)|(?:速度|変位)(?:波|時刻|記録|デー)"
    r"|^\W*(?:\w+ *[:=] *)?(?:vel\w*|disp\w*|速度|変位)\W*$"
    r"|(?:[(\[_]|\bin |^\W*)(?:kine|[cm]?m[/_]s)|[(\[][cm]m[)\]]",
    re.I | re.M,
)


@dataclass(frozen=True)
class Quantity:
    """Velocity or displacement, and whether the title declares it or only mentions it."""

    name: str
    declared: bool


def steps_in(title: str) -> list[float]:
    """Each different step (s) in words such as `dt = 0.01` or `sampling rate: 100 Hz`."""
    steps = [
        (first_number(step["number"]) or 0.0)
        * labels.seconds_per_unit(f"{step['between']} {step['ms']}")
        / int(step["divisor"] or 1)
        for step in _STEP.finditer(title)
    ]
    steps = steps or list(filter(None, map(_step_of_rate, _RATE.finditer(title))))
    steps = steps or [float(step[1] or step[2]) for step in _LIKELY_STEP.finditer(title)]
    distinct: list[float] = []
    for step in filter(None, steps):
        if all(abs(step - other) > 5e-3 * abs(step) for other in distinct):
            distinct.append(step)
    return distinct


def _step_of_rate(rate: re.Match[str]) -> float | None:
    frequency, words = first_number(rate["number"] or rate["leading"]), rate[0].lower()
    if not frequency:
        return None
    if rate["leading"] or "hz" in words or "sps" in words:
        return (1e-3 if "khz" in words else 1) / frequency
    return (
        1 / frequency
        if frequency >= 10 and re.search("rate|freq|per sec|周波数|muestreo|fs", words)
        else None
    )


def counts_in(title: str) -> list[int]:
    """Each number of samples that the title gives."""
    counts = [int(count.replace(",", "")) for count in _COUNT.findall(title)]
    likely = [int("".join(count).replace(",", "")) for count in _LIKELY_COUNT.findall(title)]
    return counts or [count for count in likely if count >= _FEWEST_LIKELY]


def step_and_count_in(title: str) -> tuple[float, int]:
    """Two numbers at the end of a title's line that may be its step and count, or else zeros."""
    found = _STEP_AND_COUNT.search(title)
    return (float(found[1] or found[4]), int(found[2] or found[3])) if found else (0.0, 0)


def duration_in(title: str) -> float | None:
    return first_number(found["number"]) if (found := _DURATION.search(title)) else None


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
        after = re.split(r"[)\]]", field, maxsplit=1)[1]
        numbers = [abs(float(text)) for text in re.findall(r"\d*\.?\d+(?:[eE][-+]?\d+)?", after)]
        if any(abs(number - peak) < 0.02 * peak for number in numbers for peak in peaks):
            return labels.unit_in(field[: -len(after)])
    return None


def _is_peak(multiple: Multiple, peaks: Sequence[float]) -> bool:
    """As in `wave 3 (0.1 g)` or `(100 gal)`, whether the values are in g, gal or m/s²."""
    if not (multiple.unit and re.match(r"0\.\d+ ?g$|10+ ?[a-wyzガ]", multiple.words, re.I)):
        return False
    amount = (first_number(multiple.words) or 0) * labels.UNITS[multiple.unit]
    sizes = [amount / unit for unit in (GRAVITY, GAL, 1)]
    return any(abs(size - peak) < 0.03 * peak for size in sizes for peak in peaks)


def factor_in(title: str) -> str:
    """Words such as `scale factor: 0.01`, which may or may not have been applied."""
    found = _FACTOR.search(title)
    return found[0] if found and first_number(found["number"]) != 1 else ""


def quantity_in(title: str) -> Quantity | None:
    """What the values are, if the title says that they are not accelerations."""
    for field in _UNIT_FIELD.finditer(title):
        if name := labels.other_quantity(f"({field['value'].strip(' :=,()[]')})"):
            return None if labels.unit_in(title) else Quantity(name, declared=True)
    if name := labels.other_quantity(title):
        return Quantity(name, bool(_DECLARED.search(labels.without_incidentals(title))))
    return None

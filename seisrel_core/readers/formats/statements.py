"""What the lines above a plain table state: step, count, duration, unit, factor and quantity."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import HEADER_NUMBER, Multiple, first_number
from seisrel_core.units import GAL, GRAVITY

_NUMBER = rf"(?P<number>{HEADER_NUMBER})"
_STEP = re.compile(
    r"(?:(?<![a-z])(?:dt|delta[ _]?t|time[ _]?(?:step|interval|increment)|spacing of"
    r"|sampl(?:ing|e)[ _]?(?:interval|period)|intervalo de muestreo)"
    r"|[Δ⊿∆]t|時間刻み|刻み時間|時間間隔|時間増分|サンプリング(?:間隔|周期))"
    rf"(?P<between>(?: {{2,}}+|[^\d\n.]){{0,12}}?){_NUMBER}"
    r"(?:/(?P<divisor>[1-9]\d*))? ?(?P<ms>ms)?",
    re.I,
)
# These words have other uses, so they count only with a value that a step could have.
_LIKELY_STEP = re.compile(
    r"(?:(?<![a-z])(?:step(?: size)?|intervals?(?: of)?|increment|delta|sampling(?: time)?)"
    r"|刻み幅?)"
    r"(?: ?[(\[]s(?:ec)?[)\]])?[ \t:=,]*(0?\.[01]\d*)(?![\d.]| ?(?:g|hz|[cm]?m))"
    r"|(?<![\d.])(0?\.[01]\d*) ?(?:s(?:ec\w*)?\.? (?:interval|step)|秒(?:刻み|間隔))",
    re.I,
)
_RATE = re.compile(
    r"(?P<name>sampl|サンプリング|muestreo|(?<![a-z])fs(?= ?[=:(]))"
    rf"(?P<between>(?: {{2,}}+|[^\d\n]){{0,24}}?){_NUMBER}[ ,;\t]*(?P<unit>k?Hz|sps)?"
    r"|(?<![\d.])(?P<leading>\d+\.?\d*) ?"
    r"(?:sps|(?:samples|points|pts) ?(?:/|per) ?s|Hz ?(?:sampl|サンプ))",
    re.I,
)
_IS = r"(?: ?[(\[][a-z]*[)\]])?[ \t:=,;\"]*"
_WHOLE = r"(\d{1,3}(?:,\d{3})+(?![\d.,])|\d{1,9})(?!\d|\.\d*[1-9])"
_NOT_A_TOTAL = r"(?! ?(?:/|per|an? |each|in each|on each|fft|window|moving))"
_COUNT = re.compile(
    r"(?:(?<![a-z])(?:npts|ndata|nsamples|(?:number|num\.?|no\.?|#)[ _]?of[ _]?(?:data[ _]?)?"
    r"(?:data|points|samples|values|(?:time )?steps))|データ[点個総]?数|サンプル数|ステップ数)"
    rf"{_IS}{_WHOLE}",
    re.I,
)
_LIKELY_COUNT = re.compile(
    r"(?:(?<![a-z-])(?<!spt )(?:n|np|nt|nn|nd|npt|nsteps?)|点数|個数"
    r"|(?:^|[,;])\W*(?:total )?(?:data )?(?:count|points|samples))"
    rf" *[:=] *{_WHOLE}|(?<![\d.,])(?<!first )(?<!last )(?<!every ){_WHOLE} ?"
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
    r"[(\[][^()\[\]\n]*[)\]][ \t]*[:=,\t](?:[ \t/]|\([^)\n]*\))*[-+]?\.?\d.*"
)
_FACTOR = re.compile(
    rf"(?:scal(?:e|ing)[ _]?factor|multipl(?:y by|ier)|divide by|conversion factor|換算係数|倍率)"
    rf"{_IS}{_NUMBER}",
    re.I,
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
    """As in `wave 3 (0.1 g)`, whether the values are in g, gal or m/s²."""
    if not (multiple.unit == "g" and multiple.factor and multiple.words.startswith("0.")):
        return False
    sizes = [multiple.factor * GRAVITY / unit for unit in (GRAVITY, GAL, 1)]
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

"""What a heading says. Each phrase that is understood is cut out, and the rest is judged.

A number counts as a span, a period or a multiplier only in a phrase that says so. What is left is
a label, such as a site's name, unless it looks like arithmetic or names another quantity.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.hazard.curve import Measure, plain_unit

Kind = Literal["rate", "return period", "probability"]


def _phrase(pattern: str) -> re.Pattern[str]:
    """`<<` and `>>` are the edges of a Latin word, and NUMBER is a number that starts here."""
    pattern = pattern.replace("<<", "(?<![a-z])").replace(">>", "(?![a-z])")
    pattern = pattern.replace("NUMBER", r"(?<![\d.]) (?: \d+ (?:[.,]\d+)? | \.\d+ )")
    return re.compile(pattern.replace("YEARS", r"y(?:ea)?r?s?(?![a-z])"), re.VERBOSE)


# Phrases that say what the numbers are.
_MEASURES: dict[Measure, re.Pattern[str]] = {  # The first that is found counts.
    "sa": _phrase(r"<<p?sa>> | spectral (\s acc[a-z]*)? | (加速度)? 応答 (加速度|スペクトル)*"),
    "pgv": _phrase(r"<<pgv>> | (peak [a-z\s]*)? velocity | (最大)? (?<!加)速度"),
    "pga": _phrase(r"<<pga>> | peak [a-z\s.]* acc[a-z]* | 最大 \w{0,4} 加速度"),
}
_KINDS: dict[Kind, re.Pattern[str]] = {
    "return period": _phrase(r"(return|recurrence) (\s? [a-z]+)? | 再現(期間)? | <<rp>>"),
    "probability": _phrase(r"prob[a-z]* | 確率 | <<(poe|aep)>> | <<p(?=[(\[])"),
    "rate": _phrase(r"frequency | 頻度 | (発生|超過)率 | λ | <<(rate|lambda|m?afe)>>"),
}
# cm/s2, m/sec^2, m s^-2, cm/s/s, gal, %g
_UNIT = _phrase(r"<<( c?m [/\s] s(ec)? (\^?2|/s(ec)?|\s?\^?-[12])? | gal | kine | %?\s?g )>>")
_PERCENT = _phrase(r"% | percent(age)?>> | pct")
_PER_YEAR = _phrase(
    r"""annu[a-z]+ | yearly | (per|1?\s?/) \s? (YEARS|年|a>>) | <<YEARS \^?-1
    | (?<![a-z]) 年間? (?=\s?(超過|発生|[あ当]たり))  # but not T年超過確率
    | (?=<<(aep|m?afe)>>)"""
)
_IN_YEARS = _phrase(r"<<YEARS | 年")
_SPAN = _phrase(r"(?:per|/)? \s? (NUMBER) [\s-]* (?:YEARS|年間?)")  # in 50 years, 30年
_NAME_OR_SPAN = _phrase(  # In "地点2 年超過確率", the 2 may name the site.
    r"""(?: (?<!\d)[2-46-9] | \d[1-46-9] | \.\d+  # A real span is 1 or a multiple of 5,
      | ([^\W\d]|[a-z]\s) \d+ \s )                # and is not closer to the word before it.
    \s? (?=年超過)"""
)
# An edition's year, which is no span: 2020年, 2年度, 平成29年, R2年
_DATE = _phrase(
    r"(?<![\d.]) (19|20)\d\d \s? 年(?!間) | \d+ 年[版度] | (昭和|平成|令和|<<[hr]) \d+ 年"
)
_SITE_VELOCITY = _phrase(  # Its m/s is not the levels' unit.
    r"a?vs \s? 30 [\s=:]* \d* \s? (m/s)? | [2-9]\d\d \s? m/s (?![\w/^])"
)
_DEFINITION = _phrase(r"\( =? \s? 1 \s?/\s? (rate|λ|p) \)")  # return period (1/rate)
# ×10^-3, 10-3, 1e-3, E-03
_POWER_OF_TEN = _phrase(
    r"[x×*]? \s? (?<![\d.]) (?: 10 (?:\^|\*\*|(?=-)) | 1(?:\.0)?e | <<e(?=-) ) ([-+]?\d\d?)(?!\d)"
)
_INVERSE_PERIOD = _phrase(r"1 \s?/\s? (t r?>> | rp>> | return \s period | 再現期間)")
_DAMPING = _phrase(  # h=0.05, 減衰定数5%, 5%-damped
    r"""(?: <<h | [ξζ] | damp[a-z]* | 減衰[^\W\d]* ) [\s=:]* (NUMBER) \s? (%?)
    | (NUMBER) \s? (%) [\s-]* (?: damp[a-z]* | 減衰 )"""
)
_FRACTILE = _phrase(
    r"""NUMBER \s? (%(?!\s?g>>) | (th)? \s? percentile)  # 84%, but not 5 %g
    | NUMBER th (?!\s?[a-z])                            # 84th, but not 4th edition
    | (<<mean|平均値?) \s? [-+] \s? [\d.]* \s? (σ|sigma|sd>>)  # mean+1σ is not the mean
    """
)
_MEAN = _phrase(r"<<mean>> | 平均値?")
_TIMED_PERIOD = _phrase(  # 1.0 s, T=0p2s, 5 Hz, 200 ms
    r"""(?:<<t \s? =? \s?)? (?<![\d.]) (?<!\d[-~〜])  # but not the end of a range
    (\d+(?:[.,p]\d+)?|\.\d+) [\s-]? (ms|hz|秒|s(?:ec[a-z]*)?)>>"""
)
_BARE_PERIOD = _phrase(  # T=1, T0.5, SA(1), SA0P2 and SA1; but T1 is a name, and SA10 is unclear
    r"""(?: <<t \s?=\s? | <<t (?=\d[.p]\d)
          # Or right after the measure's own name: not in Station 2 or レベル2,
          | (?:(?<=<<sa)|(?<=<<psa)|(?<=acceleration)|(?<=加速度)|(?<=応答)|(?<=スペクトル))
            [\s()\[\],@-]* (?=\d[.p]\d | \d(?!\d) | (?<=[(\[])[\d.])
            (?! \d+ \s? (?!p\d) [^\W\d] )  # nor where it counts a word: 1st mode, 2種地盤.
    )
    (\d+(?:[.p]\d+|,\d+(?=\)))?|\.\d+) (?![\d.t*×]|[-~〜]\d)  # nor 2T, nor a range
    """
)
_DIGITS_AFTER_SA = _phrase(r"(?<=sa) \d+")
# Whole headings: a column of periods, and the axis of a record or a spectrum.
_OF_VIBRATION = _phrase(r"\W* (<<t>> | [a-z\s]* period | \w* 周期) \W* (s|sec|秒)? \W*")
_SECONDS_OR_HERTZ = _phrase(r"[(\[\s] (s|sec|秒|hz) [)\]]? $")

# What may be left over, and would change the meaning. These only ever lead to a refusal.
_SPREAD = _phrase(r"<<(std[a-z]*|sigma|deviation)>> | 偏差 | (?<![\d+-])σ")
_OTHER_QUANTITY = _phrase(r"<<(log|ln)>> | <<non.?exc | 非超過 | <<(month|day|ppm) | [千万‰]")
_VERTICAL = _phrase(r"vertical | 上下 | 鉛直")
_ARITHMETIC = _phrase(  # x1000, per 100, 1.5×, g/980
    r"""(<<x|[×*^÷]|<<per) \s? \d[\d.]* | [\d.]+ \s? [×*]
    | (?<![\d/]) (1\s?/|/\s?[\d.]+) (?![\d/])  # but not a date
    | (?<![\w.=]) ((?<![a-z]\s)10+ | 0\.0*1) (?![\w.])  # a power of ten, but not "site 10"
    """
)
_PER_WORD = _phrase(r"<<per \s [a-z]+ | thousand")
_PER_SOMETHING = _phrase(  # An unknown unit of time: per century, /decade, (kyr), 百年
    r"(<<per\s|/) \s? [^\W\d]+ | [(\[] (?!(tr|ari|total)>>) [^\W\d]{2,} [)\]] | [十百]"
)
_COUNTED_IN_A_SPAN = _phrase(r"(<<per|<<in|/) \s? \d | [あ当]たり")
_FREE_NUMBER = _phrase(r"(?<![a-z\d.]) \d[\d.]*")  # but not the 50 of RotD50

# What is left after these words is the label.
_GRAMMAR = _phrase(r"<<(of|in|at|exceed[a-z]*)>> | 超過")
_WORD = re.compile(r"[^\W_]+(?:\.\d+)?")
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴-⁹]+")
_LONGEST_HEADING = 300


@dataclass(frozen=True)
class Heading:
    """`text` is as written. The fields that start with `unclear` quote what was not understood."""

    text: str = ""
    measure: Measure | None = None
    period: float | None = None  # s
    unit: str | None = None
    kind: Kind | None = None
    years: float | None = None
    is_percent: bool = False
    multiplier: float = 1.0
    statistic: str = ""  # "mean", or a fractile as written
    label: str = ""  # the words that are left
    is_spread: bool = False
    unclear_scale: str = ""
    unclear_span: str = ""
    unclear_period: str = ""
    unclear_motion: str = ""
    other_quantity: str = ""

    @property
    def is_level(self) -> bool:
        return not self.kind and bool(self.measure or self.unit)

    @property
    def has_role(self) -> bool:
        return bool(self.kind or self.is_level)


class _Text:
    """A heading from which phrases are cut."""

    def __init__(self, text: str) -> None:
        self.rest = normalised(text[:_LONGEST_HEADING])

    def cut(self, phrase: re.Pattern[str]) -> list[re.Match[str]]:
        found = list(phrase.finditer(self.rest))
        self.rest = phrase.sub(" ", self.rest)
        return found

    def quote(self, phrase: re.Pattern[str]) -> str:
        found = phrase.search(self.rest)
        return found[0].strip() if found else ""


def normalised(text: str) -> str:
    """Lower case and half width, with `^` before a superscript and single spaces."""
    text = fold(_SUPERSCRIPT.sub(r"^\g<0>", text))
    return " ".join(text.lower().replace("_", " ").split())


def is_period_heading(text: str) -> bool:
    """Such as `T`, `Period (s)` or `固有周期`."""
    return not read_heading(text).kind and bool(_OF_VIBRATION.fullmatch(normalised(text)))


def is_time_or_frequency(text: str) -> bool:
    """The axis of a record or of a spectrum."""
    return not read_heading(text).period and bool(_SECONDS_OR_HERTZ.search(normalised(text)))


@lru_cache(maxsize=4096)
def read_heading(written: str) -> Heading:
    text, whole = _Text(written), _Text(written)
    names = [found[0] for phrase in (_DATE, _SITE_VELOCITY) for found in text.cut(phrase)]
    text.cut(_DEFINITION)
    is_inverse = bool(text.cut(_INVERSE_PERIOD))
    multiplier, unclear_scale = _multiplier(text)
    other_damping = _other_damping(text)
    fractiles = [found[0] for found in text.cut(_FRACTILE)]
    is_mean = bool(text.cut(_MEAN))
    years, unclear_span = _span(text)
    units = list(dict.fromkeys(plain_unit(_with_slash(found[0])) for found in text.cut(_UNIT)))
    measure = next((name for name, words in _MEASURES.items() if words.search(text.rest)), None)
    is_vibration = "hz" in text.rest
    periods = _periods(text) if measure in ("sa", None) else []
    suffixes = [found[0] for found in text.cut(_DIGITS_AFTER_SA)]
    for phrase in _MEASURES.values():
        text.cut(phrase)
    kinds = [kind for kind, words in _KINDS.items() if text.cut(words) and not is_vibration]
    is_percent = bool(text.cut(_PERCENT))
    in_years = "".join(found[0] for found in text.cut(_IN_YEARS))
    text.cut(_GRAMMAR)
    words = _WORD.findall(text.rest)

    kind = kinds[0] if kinds else None
    if is_inverse:
        kind, years = kind or "rate", years or 1.0
    elif not (kind or measure or units):
        if years and is_percent:
            kind = "probability"
        elif in_years and not years and text.rest.strip(" ()[]") in ("t", "tr"):
            kind = "return period"
    if kind == "rate" and not years:
        unclear_span = unclear_span or text.quote(_PER_SOMETHING) or text.quote(_FREE_NUMBER)
        unclear_span = unclear_span or in_years
    elif kind == "return period" and not (years or in_years):
        unclear_span = unclear_span or text.quote(_PER_SOMETHING)
    else:
        unclear_scale = unclear_scale or text.quote(_PER_WORD)
    if kind == "rate" and years not in (None, 1) and words and not whole.quote(_COUNTED_IN_A_SPAN):
        unclear_span = whole.quote(_SPAN)  # It may be the words' own: rate (100-year design life).
    if len(kinds) > 1 or len(units) > 1:
        unclear_scale = ", ".join(kinds if len(kinds) > 1 else units)
    if measure == "sa" and "5%" in fractiles and (is_mean or "percentile" not in written):
        fractiles.remove("5%")  # The usual damping.
    period = periods[0] if len(periods) == 1 else None
    unclear_period = "" if periods else "".join(suffixes) or text.quote(_FREE_NUMBER)
    return Heading(
        text=" ".join(written.split()),
        measure="pga" if measure == "sa" and period == 0 else measure,
        period=period or None,
        unit=units[0] if units else None,
        kind=kind,
        years=years,
        is_percent=is_percent,
        multiplier=multiplier,
        statistic=" ".join(fractiles) or ("mean" if is_mean else ""),
        label=" ".join(names + suffixes + words),
        is_spread=bool(text.quote(_SPREAD)),
        unclear_scale=unclear_scale or text.quote(_ARITHMETIC),
        unclear_span=unclear_span,
        unclear_period=", ".join(map(str, periods)) if len(periods) > 1 else unclear_period,
        unclear_motion=other_damping or whole.quote(_VERTICAL),
        other_quantity=whole.quote(_OTHER_QUANTITY),
    )


def _number(text: str) -> float:
    return float(text.replace("p", ".").replace(",", "."))


def _with_slash(unit: str) -> str:
    """`cm s2` (from `cm_s2`) and `m s^-2` as `cm/s2` and `m/s2`."""
    unit = unit.strip().replace("m s", "m/s")
    return unit.replace("-1", "").replace("-2", "2")


def _multiplier(text: _Text) -> tuple[float, str]:
    """`×10^-3` is the numbers' unit. So is `×10^3` before a unit; alone, it may mean either way."""
    powers = text.cut(_POWER_OF_TEN)
    if not powers:
        return 1.0, ""
    power = powers[0]
    before, after = power.string[: power.start()].rstrip(), power.string[power.end() :].lstrip()
    has_unit = _UNIT.match(after) or _IN_YEARS.match(after)
    is_divisor = before.endswith(("/", "per"))
    if len(powers) > 1 or is_divisor or not (int(power[1]) < 0 or has_unit):
        return 1.0, power[0].strip()
    return 10.0 ** int(power[1]), ""


def _other_damping(text: _Text) -> str:
    """A damping that is not 5%, as written."""
    for found in text.cut(_DAMPING):
        if _number(found[1] or found[3]) not in (5, 0.05):
            return found[0]
    return ""


def _span(text: _Text) -> tuple[float | None, str]:
    """The years that the values are counted in, or else what makes that unclear."""
    doubtful = text.quote(_NAME_OR_SPAN)
    found = text.cut(_SPAN)
    spans = {float(each[1].replace(",", "")): each[0].strip() for each in found}
    if yearly := text.cut(_PER_YEAR):
        spans[1.0] = yearly[0][0].strip()
        doubtful = doubtful or ("十" if "十年" in yearly[0].string else "")
    if len(spans) > 1 or doubtful:
        return None, doubtful or ", ".join(filter(None, spans.values()))
    return next(iter(spans), None), ""


def _periods(text: _Text) -> list[float]:
    """Each different period of vibration, in s."""
    periods = []
    for found in text.cut(_TIMED_PERIOD):
        value = _number(found[1])
        if found[2] == "hz":
            periods.append(1 / value if value else float("inf"))
        else:
            periods.append(value / 1000 if found[2] == "ms" else value)
    if not periods:
        periods = [_number(found[1]) for found in text.cut(_BARE_PERIOD)]
    return list(dict.fromkeys(periods))

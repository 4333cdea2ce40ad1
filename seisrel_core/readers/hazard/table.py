"""A plain table: a column of levels, and one of how often each is exceeded. Headings say which."""

import re

from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.hazard.curve import (
    HazardOptions,
    Measure,
    SiteCurve,
    plain_unit,
    site_curve,
    span,
)
from seisrel_core.readers.sheets import Sheet

_NOT_A_LETTER = r"(?<![a-z]){}(?![a-z])"
_MEASURES: dict[Measure, str] = {
    "sa": _NOT_A_LETTER.format("p?sa") + "|spectral|応答",
    "pgv": _NOT_A_LETTER.format("pgv") + "|velocity|(?<!加)速度",
    "pga": _NOT_A_LETTER.format("pga") + "|peak.*acc|最大加速度",
}
_ANY_LEVEL = (
    _NOT_A_LETTER.format("(iml?|level|intensity|ground.motion|acc|acceleration)") + "|加速度"
)
_UNIT = _NOT_A_LETTER.format(r"(c?m[/_]s(?:ec)?(?:\^?2|/s)?|gal|kine|%?g)")
_YEARLY = r"annual|per.y|/ ?y|年超過|年間超過|年あたり|年当たり"
_FREQUENCIES = {
    "return period": r"return|recurrence|再現|" + _NOT_A_LETTER.format("rp"),
    "probability": r"prob|確率|" + _NOT_A_LETTER.format("(poe|aep)"),
    "rate": r"frequency|頻度|発生率|超過率|λ|" + _NOT_A_LETTER.format("(rate|lambda|m?afe)"),
}


def is_level(heading: str) -> bool:
    text = fold(heading).lower()
    patterns = (*_MEASURES.values(), _ANY_LEVEL)
    return not frequency_kind(heading) and any(re.search(p, text) for p in patterns)


def frequency_kind(heading: str) -> str:
    text = fold(heading).lower()
    return next((kind for kind, words in _FREQUENCIES.items() if re.search(words, text)), "")


def read_table(sheet: Sheet, options: HazardOptions) -> list[SiteCurve]:
    """A curve for each column of levels."""
    headings = [name for name in sheet.columns if frequency_kind(name)]
    kinds = [frequency_kind(name) for name in headings]
    # Where a table gives the same curve in several ways, take the one that needs no span.
    kind = next(kind for kind in ("rate", "return period", "probability") if kind in kinds)
    alike = [name for name in headings if frequency_kind(name) == kind]
    if len(alike) > 1:
        raise ValueError(f"holds several curves ({', '.join(alike)}): keep one such column")
    values, years = _frequencies(alike[0], _column(sheet, alike[0]), options)
    return [
        site_curve("a table", *_described(name, options, _column(sheet, name)), values, years)
        for name in sheet.columns
        if is_level(name)
    ]


def _column(sheet: Sheet, heading: str) -> list[float]:
    numbers = []
    for row in sheet:
        row.check_width()
        if (number := row[heading].number()) is None:
            raise row[heading].error("is empty")
        numbers.append(number)
    return numbers


def _frequencies(
    heading: str, values: list[float], options: HazardOptions
) -> tuple[list[float], float | None]:
    """Yearly rates, or probabilities with their span."""
    text, kind = fold(heading).lower(), frequency_kind(heading)
    if kind == "return period":
        if min(values, default=1) <= 0:
            raise ValueError(f"{heading} must be positive")
        return [1 / value for value in values], None
    if re.search("%|percent|pct", text):
        values = [value / 100 for value in values]
    counted = re.search(r"(\d+(?:\.\d+)?)[ _-]*(y|年)", text)
    if kind == "rate":
        if "hz" in text:
            raise ValueError(f"not a hazard curve: {heading} is a frequency of vibration")
        return [value / (float(counted[1]) if counted else 1) for value in values], None
    yearly = re.search(f"{_YEARLY}|aep", text)
    return values, span(float(counted[1]) if counted else 1.0 if yearly else None, options)


def _described(
    heading: str, options: HazardOptions, levels: list[float]
) -> tuple[tuple[Measure, float | None], list[float], str]:
    text = fold(heading).lower()
    measure = next((m for m, words in _MEASURES.items() if re.search(words, text)), options.measure)
    if measure is None:
        raise ValueError(f"{heading} does not say what it measures: give measure")
    stated = re.search(_UNIT, text)
    unit = plain_unit(stated[1].replace("_", "/")) if stated else options.unit
    if unit is None:
        raise ValueError(f"{heading} states no unit: head it as in 'PGA (gal)', or give unit")
    if options.unit and plain_unit(options.unit) != plain_unit(unit):
        raise ValueError(f"{heading} is in {unit}, but unit is {options.unit}")
    found = re.search(r"\d+(?:[.p]\d+)?", re.sub(rf"{_UNIT}|\d+ ?%|h ?= ?[\d.]+", "", text))
    period = float(found[0].replace("p", ".")) if found and measure == "sa" else None
    return (("pga", None) if period == 0 else (measure, period)), levels, unit

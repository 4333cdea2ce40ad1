"""A curve from two runs of a table's cells: its levels, and how often each is exceeded."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from seisrel_core.messages import Message
from seisrel_core.readers.hazard.choice import Offer
from seisrel_core.readers.hazard.curve import (
    HazardOptions,
    Measure,
    SiteCurve,
    plain_unit,
    site_curve,
    span,
)
from seisrel_core.readers.hazard.headings import Heading, normalised, read_heading
from seisrel_core.readers.hazard.openquake import Title
from seisrel_core.readers.sheets import Cell, CellError, Formatted, Row, Value, number_readings
from seisrel_core.readers.sheets.cells import shown

_STARTS_AS_A_NUMBER = re.compile(r"['<>~]? ?[-+]?[.,]?\d")  # also '0.1 and <1e-6
_HOLDS_A_SEPARATOR = re.compile(r"[;\t|、]")
_ONLY_A_NUMBER = re.compile(r"[-+\d.,eE%/ ]+")
_FRACTION = re.compile(r"1 ?(?:/|in) ?([1-9][\d,]{0,12})")  # 1/475, 1 in 2,500
_SCIENTIFIC = re.compile(r"(\d+\.?\d*) ?[x×*] ?10(?:\^|(?=-))([-+]?\d\d?)")  # 2.1×10^-3
_WITH_WORDS = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)? ?%?) ?(\D.*)")  # 475年, 10% in 50 years


@dataclass(frozen=True)
class Series:
    """Part of one column, or part of one row. A row's cells are named by the `headings` above."""

    heading: Heading
    rows: Sequence[Row]
    columns: Sequence[int]
    headings: Sequence[Value] = ()

    def cells(self) -> list[Cell]:
        if self.headings:
            return [self.rows[0].cell(each, shown(self.headings[each])) for each in self.columns]
        return [row.cell(self.columns[0], self.heading.text) for row in self.rows]


@dataclass(frozen=True)
class TableCurve:
    """`unit` and `holds_rates` are what the format is known to use where nothing says otherwise."""

    levels: Series
    values: Series
    title: Title
    source: str = "a table"
    site: str = ""
    caption: str = ""
    aliases: tuple[str, ...] = ()
    statistic: str = ""
    unit: str | None = None
    holds_rates: bool = False
    is_hidden: bool = False
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return " / ".join(filter(None, [self.levels.heading.text, self.values.heading.text]))

    @property
    def sheet(self) -> str:
        return self.values.rows[0].sheet.name

    @property
    def variant(self) -> str:
        """`mean`, a fractile or a realisation. `mean annual rate` is only the rate's full name."""
        stated = self.statistic or self.title.statistic
        return stated or self.levels.heading.statistic or self.values.heading.statistic

    @property
    def is_spread(self) -> bool:
        headings = (self.levels.heading, self.values.heading, read_heading(self.variant))
        return any(heading.is_spread for heading in (*headings, self.title.understood))


def is_numeric(value: Value) -> bool:
    """Meant as a number, though it may not be readable as one. `50 year PGA` is a heading."""
    if not isinstance(value, str):
        return value is not None
    text = value if value.isascii() else normalised(value)
    if not _STARTS_AS_A_NUMBER.match(text) or _HOLDS_A_SEPARATOR.search(text):
        return False
    if _ONLY_A_NUMBER.fullmatch(text):
        return True
    heading = read_heading(text)
    return not (heading.kind or heading.measure) and len(heading.label.split()) <= 3


def offer(curve: TableCurve, options: HazardOptions) -> Offer:
    levels, values = curve.levels.heading, curve.values.heading
    measure, period = _measure(curve, options)
    return Offer(
        partial(_read, curve, options),
        measure,
        period,
        curve.name,
        curve.aliases,
        curve.sheet,
        curve.site,
        label=f"{levels.label} {values.label}",
        caption=curve.caption,
        variant=curve.variant,
        years=values.years if values.kind == "probability" else None,
        unit=levels.unit,
        is_spread=curve.is_spread,
        is_hidden=curve.is_hidden,
    )


def _measure(curve: TableCurve, options: HazardOptions) -> tuple[Measure | None, float | None]:
    """From the headings, or else the export's settings, or else the user, or else a plain title."""
    headings, title = (curve.levels.heading, curve.values.heading), curve.title.understood
    sources = [(heading.measure, heading.period) for heading in headings]
    sources += [curve.title.measure or (None, None), (options.measure, options.period_s)]
    sources += [(title.measure, title.period)]
    measure = next((measure for measure, _ in sources if measure), None)
    if measure == "sa" and headings[0].measure == "sa" and headings[1].measure == "pga":
        return "pga", None  # A column of Sa's levels may serve PGA too.
    period = next((period for _, period in sources if period), None)
    return measure, period if measure in ("sa", None) else None


def _read(curve: TableCurve, options: HazardOptions) -> SiteCurve:
    curve = replace(curve, levels=_with_cells_unit(curve.levels))
    curve = replace(curve, values=_with_cells_unit(curve.values))
    measure, period = _measure(curve, options)
    _refuse_what_is_unclear(curve, measure, period, options)
    if measure is None:
        raise ValueError(
            Message(
                "{heading} does not say what it measures: give measure (pga, sa or pgv), and unit "
                "if it has none",
                heading=curve.levels.heading.text or curve.name,
            )
        )
    unit = _unit(curve, options)
    for row in curve.values.rows:
        row.check_width()
    levels, values = _numbers(curve.levels), _numbers(curve.values)
    values, years, notes = _frequencies(curve, values, options)
    made = site_curve(curve.source, (measure, period), levels, unit, values, years)
    if curve.variant not in ("", "mean") and not options.column:
        notes.append(Message("The hazard curve is of {name}, not the mean.", name=curve.variant))
    notes += [*_hints(curve, made), *curve.notes]
    return replace(made, sheet=curve.sheet, column=curve.name, site=curve.site, notes=tuple(notes))


def _refuse_what_is_unclear(
    curve: TableCurve, measure: Measure | None, period: float | None, options: HazardOptions
) -> None:
    if curve.is_spread:
        raise ValueError(
            Message("holds the standard deviation of the hazard, and not the hazard: use the mean")
        )
    levels, values = curve.levels.heading, curve.values.heading
    is_rp = values.kind == "return period"
    # Each doubt: the heading, the words in it, and the option that settles it, if one does.
    doubts: list[tuple[Heading, str, str | None]] = [
        (levels, levels.other_quantity, None),
        (values, values.other_quantity, None),
        (values, values.unclear_scale, None),
        (values, values.unclear_span, None if is_rp else "years"),
        (levels, levels.unclear_scale, "unit"),
        (levels, levels.unclear_motion, "column"),
        (values, values.unclear_motion, "column"),
    ]
    if measure == "sa" and period is None:
        doubts += [(heading, heading.unclear_period, "period_s") for heading in (levels, values)]
    if values.years not in (None, 1) and (is_rp or (values.kind == "rate" and values.is_percent)):
        doubts.append((values, f"{values.years:g}", None))
    for heading, words, option in doubts:
        if words and option is None:
            raise ValueError(
                Message(
                    "{words!r} in the heading {heading!r} could change its numbers: give the plain "
                    "values, under headings such as 'PGA (gal)' and 'annual rate'",
                    words=words,
                    heading=heading.text,
                )
            )
        if words and option and getattr(options, option) is None:
            raise ValueError(
                Message(
                    "{words!r} in the heading {heading!r} could change its meaning: give {option}",
                    words=words,
                    heading=heading.text,
                    option=option,
                )
            )


def _unit(curve: TableCurve, options: HazardOptions) -> str:
    heading = curve.levels.heading
    if heading.unit and options.unit and not heading.unclear_scale:
        if plain_unit(options.unit) != heading.unit:
            raise ValueError(
                Message(
                    "{heading} is in {stated}, but unit is {unit}",
                    heading=heading.text,
                    stated=heading.unit,
                    unit=options.unit,
                )
            )
        return heading.unit
    if unit := curve.unit or options.unit or heading.unit or curve.title.understood.unit:
        return unit
    raise ValueError(
        Message(
            "{heading} states no unit: head it as in 'PGA (gal)', or give unit",
            heading=heading.text or curve.name,
        )
    )


def _frequencies(
    curve: TableCurve, values: list[float], options: HazardOptions
) -> tuple[list[float], float | None, list[str]]:
    """Yearly rates and None, or probabilities and their span; and notes."""
    heading, title = curve.values.heading, curve.title.understood
    if heading.kind == "return period":
        if min(values) <= 0:
            raise ValueError(Message("{heading} must be over 0 years", heading=heading.text))
        return [1 / value for value in values], None, []
    if heading.kind == "rate":
        years = options.years if heading.unclear_span else heading.years
        if years == 0:
            raise ValueError(f"{heading.text} counts in no time at all")
        return [value / (years or 1) for value in values], None, []
    stated = heading.years or (None if heading.unclear_span else curve.title.years)
    if heading.kind == "probability" or curve.title.years or options.years:
        if stated is None and options.years is None and title.kind == "probability":
            stated = title.years
        return values, span(stated, options), []
    if curve.holds_rates:
        note = Message(
            "The hazard file does not say what its values are. They were read as yearly rates, "
            "as the USGS writes them. Give hazard.years if they are probabilities."
        )
        return values, None, [note]
    raise ValueError(
        Message(
            "does not say what the values of {heading} are: give years if they are probabilities "
            "(1 for yearly ones), or head them 'annual rate' or 'return period'",
            heading=curve.name,
        )
    )


def _hints(curve: TableCurve, made: SiteCurve) -> list[str]:
    """A warning for each line of the title that suggests another reading."""
    headings = (curve.levels.heading, curve.values.heading)
    notes: list[str] = []
    for line in curve.title.lines:
        if any(line.text in heading.text for heading in headings):
            continue
        suggestions = [
            line.is_spread or line.unclear_motion,
            line.multiplier not in (1, *(heading.multiplier for heading in headings)),
            line.is_percent and made.years and not headings[1].is_percent,
            line.period and made.measure == "sa" and made.period is None,
            line.years and made.years and line.years != made.years,
            line.years not in (None, 1) and headings[1].kind == "rate" and not headings[1].years,
        ]
        if any(suggestions):
            note = Message(
                "The hazard file's title, {title!r:.120}, may change what its table means. Only "
                "the headings were used: check them.",
                title=line.text,
            )
            notes.append(note)
    return notes


def _words_after(cell: Cell) -> tuple[Cell, str]:
    """`475年` as the cell `475` and its words."""
    if isinstance(cell.value, Formatted):
        return cell, "" if cell.is_percent else cell.value.suffix.strip()
    has_words = isinstance(cell.value, str) and not _ONLY_A_NUMBER.fullmatch(cell.value)
    if has_words and (found := _WITH_WORDS.fullmatch(normalised(cell.text))):
        words = read_heading(found[2])
        if not words.label and (words.unit or words.years or read_heading(f"1 {found[2]}").years):
            return replace(cell, value=found[1].strip()), found[2]
    return cell, ""


def _with_cells_unit(series: Series) -> Series:
    """Words after the numbers belong to the heading, so they must be the same in every cell."""
    cells = series.cells()
    words = [_words_after(cell)[1] for cell in cells]
    stated = [read_heading(each) for each in words]
    for cell, own in zip(cells, stated, strict=True):
        if (own.unit, own.years) != (stated[0].unit, stated[0].years):
            differs = (own.unit or own.years, stated[0].unit or stated[0].years)
            if all(differs) or not (series.heading.unit or series.heading.years):
                raise cell.error(Message("has another unit or span than the first cell"))
    if not (added := next((each for each in stated if each.unit or each.years), None)):
        return series
    return replace(series, heading=read_heading(f"{series.heading.text} {added.text}"))


def _numbers(series: Series) -> list[float]:
    heading, cells = series.heading, [_words_after(cell)[0] for cell in series.cells()]
    is_percent = heading.is_percent and not heading.is_level
    has_signs = any(cell.is_percent for cell in cells)
    numbers = []
    for cell in cells:
        number = _number(cell, heading.kind == "return period")
        if has_signs and not (cell.is_percent or is_percent or number == 0):
            raise cell.error(Message("has no % sign, though others in its column have"))
        if cell.is_percent and heading.unit == "%g":
            number *= 100
        numbers.append(number / 100 if is_percent and not cell.is_percent else number)
    return [number * heading.multiplier for number in numbers]


def _number(cell: Cell, is_return_period: bool) -> float:
    try:
        number = cell.number()
    except CellError:
        text = normalised(cell.text)
        if is_return_period and (readings := number_readings(text)):
            return max(readings.values())  # 2,475 years is not two and a half.
        if found := _FRACTION.fullmatch(text):
            return 1 / float(found[1].replace(",", ""))
        if found := _SCIENTIFIC.fullmatch(text):
            return float(f"{found[1]}e{found[2]}")
        raise
    if number is None:
        raise cell.error(Message("is empty"))
    return number

"""Step 5: the count, quantity, unit, step, depth and direction of each series.

The order of trust is: the table's own times and headings, a field that is understood whole, the
user's options, and last a phrase in the title. A mere hint draws a warning and changes nothing.
With --skip-lines the user has described the table, and the options come before its fields too.
"""

from dataclasses import dataclass, replace
from math import isclose

from seisrel_core.messages import Message, message_of
from seisrel_core.readers.formats import directions, fortran, labels
from seisrel_core.readers.formats.channel import Channel, Multiple, check_step, without_padding
from seisrel_core.readers.formats.layout import is_integral
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import statements
from seisrel_core.readers.formats.plain.columns import Series
from seisrel_core.readers.formats.plain.sections import ASK_BLOCKS, Section
from seisrel_core.readers.formats.plain.statements import Statement, Trust

LONGEST_TITLE = 20_000


@dataclass(frozen=True)
class Titles:
    """The words about one block: those above the first block that serve all, and its own."""

    shared: str
    own: str

    @property
    def both(self) -> str:
        return f"{self.shared}\n{self.own}".strip()[-LONGEST_TITLE:]


def of_stated_length(
    series: list[Series], section: Section, titles: Titles, options: ReadOptions, notes: list[str]
) -> list[Series]:
    """The series, checked against any count: without padding, or parted as --blocks asks."""
    longest = max(series, key=lambda each: each.values.size)
    size, total = longest.values.size, sum(each.values.size for each in series)
    stated = _stated_counts(longest, section, titles)
    if any(count.value in (size, total) for count in stated):
        return series
    binding = [count for count in stated if _is_binding(count, longest)]
    if binding:
        return _cut_to_count(series, longest, int(binding[0].value), section, options, notes)
    # Only a larger count would mean that samples are lost.
    if doubts := [count for count in stated if count.value > size or count.trust > Trust.HINT]:
        notes.append(
            Message(
                "holds {count} samples; its title may say {stated}",
                count=size,
                stated=int(doubts[0].value),
            )
        )
    return series


def _stated_counts(series: Series, section: Section, titles: Titles) -> list[Statement]:
    stated = list(statements.counts_in(titles.own))
    if not statements.trusted(stated):
        stated += statements.counts_in(titles.shared)
    is_one_run = section.block.width == 1 or series.row_length
    if section.bare.count and is_one_run and not statements.trusted(stated):
        stated.append(Statement(section.bare.count, "", Trust.FIELD))
    _, count = statements.step_and_count_in(titles.both)
    # A hint that happens to fit must not excuse a field that does not.
    return statements.trusted(stated) or [*stated, Statement(count, "", Trust.HINT)]


def _is_binding(count: Statement, series: Series) -> bool:
    """Times show that each row is a sample, so then a count can only prove that rows are lost."""
    if series.step:
        return count.trust == Trust.FIELD and count.value > series.values.size
    return count.trust > Trust.HINT


def _cut_to_count(
    series: list[Series],
    longest: Series,
    count: int,
    section: Section,
    options: ReadOptions,
    notes: list[str],
) -> list[Series]:
    size = longest.values.size
    if len(series) == 1 and count and size % count == 0:
        if options.blocks == "separate":
            return [replace(longest, values=part) for part in longest.values.reshape(-1, count)]
        if options.blocks == "joined":
            return series
        if options.skip_lines is None:
            raise ValueError(f"holds {size} samples, but its header says {count}: {ASK_BLOCKS}")
    try:
        values = without_padding(longest.values, count, longest.row_length or 1, notes)
    except ValueError as error:
        # A count of steps leaves out the first sample.
        if options.skip_lines is None and options.last_line is None and size != count + 1:
            above = section.block.line_numbers[0] - 1
            raise ValueError(f"{error}. To read it as it is, pass --skip-lines {above}") from None
        notes.append(message_of(error))
        return series
    return [replace(longest, values=values)]


def other_quantity(heading: str, titles: Titles, options: ReadOptions, notes: list[str]) -> str:
    """`velocity`, `displacement` or nothing. A heading is nearer to the values than the title."""
    if name := labels.other_quantity(heading):
        return name
    last_line = titles.own.rpartition("\n")[2]
    nearest = heading or last_line
    if labels.names_acceleration(nearest) and (heading or not statements.quantity_in(nearest)):
        return ""
    found = statements.quantity_in(last_line) if not heading else None
    if not (found and found.trust == Trust.FIELD):
        found = statements.quantity_in(titles.own) or statements.quantity_in(titles.both)
    if found is None:
        return ""
    if options.skip_lines is not None or found.trust == Trust.HINT:
        notes.append(
            Message(
                "its header speaks of {term}; check that it holds accelerations", term=found.name
            )
        )
        return ""
    if found.trust == Trust.PHRASE:
        raise ValueError(
            f"its title mentions {found.name}, and nothing says acceleration. If it holds "
            "accelerations, pass --skip-lines with the number of lines above the samples"
        )
    return found.name


def integrates(series: Series, left: Series, options: ReadOptions) -> bool:
    """Velocity and displacement often follow an acceleration, unheaded or as `V` and `D`."""
    step = series.step or options.dt
    is_named = series.heading.lower() != "v" and labels.names_motion(series.heading)
    if not step or options.columns or is_named:
        return False
    return is_integral(series.values, left.values, step)


def unit_of(
    heading: str, peaks: list[float], titles: Titles, options: ReadOptions, notes: list[str]
) -> str | Multiple | None:
    """The unit that the file gives values with these `peaks`; None leaves it to --unit."""
    last_line = titles.own.rpartition("\n")[2]
    places = heading, last_line if labels.names_column(last_line) else "", titles.own, titles.shared
    for place in places:
        if unit := statements.unit_of(place, peaks):
            break
    if not (isinstance(unit, str) and options.unit):
        return unit
    is_field = labels.unit_in(heading) or statements.declares_unit(titles.both)
    if is_field and options.skip_lines is None:
        return unit
    if labels.UNITS[unit] != labels.UNITS[options.unit]:
        notes.append(
            Message(
                "its header says {stated}, but --unit {unit} was used",
                stated=unit,
                unit=options.unit,
            )
        )
    return None


def pending_factor(series: Series, titles: Titles, options: ReadOptions, notes: list[str]) -> str:
    """The title's words for a factor or a decimal point, which whole numbers have yet to get."""
    factor, stated_format = statements.factor_in(titles.both), fortran.STATED.search(titles.both)
    if options.scale is not None or not (factor or stated_format):
        return ""
    if series.values.any() and not (series.values % 1).any():
        return factor or f"format {stated_format and stated_format[0]}"
    if factor:
        notes.append(
            Message(
                "says {factor}, which was not applied; pass --scale if it should be",
                factor=repr(factor),
            )
        )
    return ""


def step_of(
    series: Series, section: Section, titles: Titles, options: ReadOptions, notes: list[str]
) -> float | None:
    """The step (s) that the file gives the series; None leaves it to --dt."""
    stated = _stated_steps(series, section, titles)
    trusted = statements.trusted(stated)
    fields = [each for each in trusted if each.trust == Trust.FIELD]
    step = series.step
    if step:
        if fields and not series.heading and options.skip_lines is None:
            check_step(step, _choose(trusted, step).value)  # Unheaded times may not be seconds.
    elif not options.dt or (fields and options.skip_lines is None):
        step = _step_from_words(stated, options.dt, notes)
    if used := step or options.dt:
        _note_other_step(used, trusted or stated, notes)
        _note_short_duration(used * (series.values.size + 2), titles, notes)
    return step


def _step_from_words(stated: list[Statement], dt: float | None, notes: list[str]) -> float | None:
    """Where there are no times: a field's step, or else a phrase's. Hints alone are refused."""
    if not stated:
        return None
    if not (trusted := statements.trusted(stated)):
        raise ValueError(
            f"states no time step, though its title says {stated[0].words!r}: "
            f"pass --dt {stated[0].value:g} if that is the step of the samples"
        )
    chosen = _choose(trusted, dt)
    if chosen.words and all(each.trust == Trust.PHRASE for each in trusted):
        notes.append(
            Message(
                "its step was taken from the words {words} in its title; --dt overrides that",
                words=repr(chosen.words),
            )
        )
    return chosen.value


def _stated_steps(series: Series, section: Section, titles: Titles) -> list[Statement]:
    """From the nearest words that give one, or else from bare numbers."""
    stated: list[Statement] = []
    for words in (titles.own, titles.shared, series.heading):
        stated += statements.steps_in(words)
        if statements.trusted(stated):
            return stated
    if series.step:
        return stated
    if section.bare.step:
        trust = Trust.FIELD if section.bare.count else Trust.PHRASE
        return [Statement(section.bare.step, "", trust)]
    step, count = statements.step_and_count_in(titles.both)
    return [Statement(step, "", Trust.PHRASE)] if count == series.values.size else stated


def _choose(steps: list[Statement], known: float | None) -> Statement:
    """The one that agrees with the step that is `known`, or the one on which all agree."""
    if agreeing := [step for step in steps if known and isclose(step.value, known, rel_tol=1e-3)]:
        return agreeing[0]
    first = steps[0]
    if others := [step for step in steps if not isclose(step.value, first.value, rel_tol=5e-3)]:
        raise ValueError(
            f"its header gives steps of {first.value:g} and {others[0].value:g} s: "
            "pass the right one as --dt"
        )
    return first


def _note_other_step(used: float, stated: list[Statement], notes: list[str]) -> None:
    if stated and not any(isclose(step.value, used, rel_tol=1e-3) for step in stated):
        notes.append(
            Message(
                "its header gives a step of {stated:g} s, but {used:g} s was used",
                stated=stated[0].value,
                used=used,
            )
        )


def _note_short_duration(length: float, titles: Titles, notes: list[str]) -> None:
    duration = statements.duration_in(titles.both)
    if duration and length < 0.95 * duration:
        notes.append(
            Message(
                "lasts {length:.3g} s, but its header says {stated:g} s; it may be truncated",
                length=length,
                stated=duration,
            )
        )


def with_depths(channels: list[Channel], is_headed: bool, titles: Titles) -> list[Channel]:
    """If any heading tells the sensors apart, the title is not about them all."""
    headings = [channel.component if is_headed else "" for channel in channels]
    below = directions.in_boreholes(headings)
    if not any(below):
        title = titles.own if directions.names_level(titles.own) else titles.both
        if directions.title_says_underground(title):
            below = [not directions.names_level(heading) for heading in headings]
    return [replace(channel, borehole=own) for channel, own in zip(channels, below, strict=True)]


def with_directions(channels: list[Channel], title: str) -> list[Channel]:
    """Where no heading gives a direction: the title's list of them, or the one that it names."""
    if any(channel.direction for channel in channels):
        return channels
    named = directions.in_title(title)
    if len(named) != len(channels):
        named = list(dict.fromkeys(named))
    if len(named) == len(channels) > 1:
        return [
            replace(channel, component=channel.component or word, direction=direction)
            for channel, (word, direction) in zip(channels, named, strict=True)
        ]
    kinds = {direction for _, direction in named}
    # Three columns are seldom all vertical, whatever the title says.
    if len(kinds) != 1 or (len(channels) == 3 and directions.VERTICAL in kinds):
        return channels
    (direction,) = kinds
    return [replace(channel, direction=direction) for channel in channels]


def note_unused_hints(channels: list[Channel], title: str, notes: list[str]) -> None:
    """Warn of words that may mean a vertical or a borehole, where no component was taken so."""
    unmarked = [channel.component for channel in channels if not channel.direction]
    has_vertical = any(channel.direction == directions.VERTICAL for channel in channels)
    word = directions.vertical_hint("\n".join([title, *unmarked]))
    if word and unmarked and not has_vertical:
        notes.append(
            Message(
                "{words} may mean a vertical, but does not clearly name a component; all were "
                "taken as horizontal. Pass --orientation to settle it",
                words=repr(word),
            )
        )
    word = directions.borehole_hint("\n".join([title, *(each.component for each in channels)]))
    if word and not any(channel.borehole for channel in channels):
        notes.append(
            Message(
                "{words} may mean a borehole, but does not clearly place the sensor; all were "
                "taken as at the surface. Pass --orientation to settle it",
                words=repr(word),
            )
        )

"""Plain text and CSV. Every number is a sample, a time, a row number or a header value.

`cutting` applies the options, `sections` parts the lines into headers and blocks, and `columns`
makes records of each block. Here the words above a block give each record its meaning. Where two
readings fit, the error names the options that settle it.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from seisrel_core.readers.formats import directions, fortran, labels, limits
from seisrel_core.readers.formats.channel import (
    Channel,
    Multiple,
    NotAcceleration,
    check_step,
    without_padding,
)
from seisrel_core.readers.formats.layout import is_integral
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import statements
from seisrel_core.readers.formats.plain.columns import Series, arrange
from seisrel_core.readers.formats.plain.cutting import selected
from seisrel_core.readers.formats.plain.headings import empty_columns, is_row, split_header
from seisrel_core.readers.formats.plain.remarks import without_remarks
from seisrel_core.readers.formats.plain.sections import ASK_BLOCKS, Section, find_sections

_LONGEST_TITLE, _LONGEST_NAME = 20_000, 40


@dataclass(frozen=True)
class _Words:
    """The words about one block: those above the first that serve all, and its own."""

    shared: str
    own: str

    @property
    def title(self) -> str:
        return f"{self.shared}\n{self.own}".strip()[-_LONGEST_TITLE:]


def read(lines: list[str], options: ReadOptions, notes: list[str]) -> list[Channel]:
    lines = selected(lines, options)
    skipped = options.skip_lines or 0
    lines = lines[:skipped] + without_remarks(lines[skipped:], notes, skipped)
    sections = find_sections(lines, options, notes)
    shared = ""
    if len(sections) > 1:
        # The first block's own title is as long as the second's; what stands above serves all.
        words = sections[0].words
        split = max(0, len(words) - len(sections[1].words))
        shared, sections[0] = "\n".join(words[:split]), replace(sections[0], header=words[split:])

    channels: list[Channel] = []
    passed_over = None
    for section in sections:
        try:
            channels += _read_section(lines, section, shared, len(sections) > 1, options, notes)
        except NotAcceleration as error:
            passed_over = error
            notes.append(f"the block from line {section.block.line_numbers[0]} {error}")
    if passed_over and not channels:
        raise passed_over
    limits.check_channels(len(channels))
    return _with_directions(channels, shared[-_LONGEST_TITLE:], options, notes)


def _read_section(
    lines: list[str],
    section: Section,
    shared: str,
    is_one_of_many: bool,
    options: ReadOptions,
    notes: list[str],
) -> list[Channel]:
    block = section.block
    own, headings = split_header(section.header, block)
    own = own[-_LONGEST_TITLE:]
    if headings:
        if labels.is_spectrum_axis(headings[0]):
            raise NotAcceleration("holds a spectrum, not an acceleration history")
        if not options.columns:
            empty = empty_columns(lines, block.line_numbers[0] - 1, block)
            notes.extend(f"column {name!r} is empty" for name in empty)
    counts = statements.counts_in(own) or statements.counts_in(shared)
    counted = [*counts, section.bare.count or 0]
    series, how = arrange(block, headings, list(filter(None, counted)), options, notes)
    is_one_run = block.width == 1 or series[0].row_length
    if is_one_run:
        # Over a single run of samples, a heading is the title's last line.
        own = "\n".join([own, " ".join(headings)]).strip()
    words = _Words(shared, own)

    if not counts and section.bare.count and is_one_run:
        counts = [section.bare.count]
    series = _of_stated_length(series, counts, block.line_numbers[0] - 1, options, notes)
    limits.check_channels(len(series))
    found, quantity = [], ""
    peaks = [float(np.abs(each.values).max()) for each in series]
    metadata = {"format": "table", "read_as": _account(section, how, options)}
    if series[0].step and all(headings) and len(section.words) == 1 and not own:
        metadata["self_described"] = "yes"
    for left, each in zip([None, *series], series, strict=False):
        heading = each.heading if block.width > 1 else ""
        if quantity := _other_quantity(heading, words, options, notes):
            if len(series) > 1:
                notes.append(f"column {heading!r} holds {quantity} and was not read")
            continue
        if left and _integrates(each, left, options):
            notes.append(
                "a column that is the integral of the one before it was not read, as velocity or "
                "displacement; --columns overrides that"
            )
            continue
        unit, multiple = _unit(each, peaks, words, options, notes)
        name = labels.without_unit(each.heading) or (_name(own) if is_one_of_many else "")
        step = _step(each, section, words, options, notes)
        direction = directions.of_label(heading) if heading else ""
        found.append(
            Channel(
                *(each.values, unit, step, name),
                metadata=metadata,
                direction=direction,
                multiple=multiple,
                row_length=each.row_length,
            )
        )
    if not found:
        raise NotAcceleration(f"holds {quantity}, not an acceleration history")
    found = _with_depths(found, headings if block.width > 1 else [], words)
    return _with_directions(found, own, options, notes)


def _account(section: Section, how: str, options: ReadOptions) -> str:
    numbers, bare = section.block.line_numbers, section.bare
    said = [f"lines {numbers[0]}-{numbers[-1]}: {how}"]
    if options.columns:
        said[0] += " (counting only those of --columns, and any times)"
    values = [f"count {bare.count}"] * bool(bare.count) + [f"step {bare.step} s"] * bool(bare.step)
    if values:
        said.append(f"bare numbers above give the {' and '.join(values)}")
    elif any(map(is_row, section.header)):
        said.append("the bare numbers above are not samples")
    return "; ".join(said)


def _name(title: str) -> str:
    """A block goes by its direction, or else by its title."""
    if len(found := directions.in_title(title)) == 1 and not re.search(r"GL|地中|地表", title):
        return found[0][0]
    worded = [line for line in title.splitlines() if not is_row(line)]
    return " ".join(worded[0].strip(" #%!*=").split())[:_LONGEST_NAME] if worded else ""


def _of_stated_length(
    series: list[Series],
    counts: list[int],
    header_lines: int,
    options: ReadOptions,
    notes: list[str],
) -> list[Series]:
    longest = max(series, key=lambda each: each.values.size)
    size = longest.values.size
    if not counts or size in counts or sum(each.values.size for each in series) in counts:
        return series
    if len(series) == 1 and not longest.step and counts[0] and size % counts[0] == 0:
        parts = size // counts[0]
        if options.blocks == "separate":
            return [replace(longest, values=part) for part in np.split(longest.values, parts)]
        if options.blocks == "joined":
            return series
        if options.skip_lines is None:
            raise ValueError(f"holds {size} samples, but its header says {counts[0]}: {ASK_BLOCKS}")
    try:
        return [
            replace(
                longest,
                values=without_padding(longest.values, counts[0], longest.row_length or 1, notes),
            )
        ]
    except ValueError as error:
        # A count of steps leaves out the first sample.
        if options.skip_lines is None and options.last_line is None and size != counts[0] + 1:
            way_on = f"To read it as it is, pass --skip-lines {header_lines}"
            raise ValueError(f"{error}. {way_on}") from None
        notes.append(str(error))
    return series


def _other_quantity(heading: str, words: _Words, options: ReadOptions, notes: list[str]) -> str:
    """`velocity`, `displacement` or nothing. A heading is nearer to the values than the title."""
    if name := labels.other_quantity(heading):
        return name
    last_line = words.own.rpartition("\n")[2]
    nearest = heading or last_line
    if labels.names_acceleration(nearest) and (heading or not statements.quantity_in(nearest)):
        return ""
    found = statements.quantity_in(last_line) if not heading else None
    if not (found and found.declared):
        found = statements.quantity_in(words.own) or statements.quantity_in(words.title)
    if found is None:
        return ""
    if options.skip_lines is not None:
        notes.append(f"its header speaks of {found.name}; check that it holds accelerations")
        return ""
    if not found.declared:
        raise ValueError(
            f"its title mentions {found.name}, and nothing says acceleration. If it holds "
            "accelerations, pass --skip-lines with the number of lines above the samples"
        )
    return found.name


def _integrates(series: Series, left: Series, options: ReadOptions) -> bool:
    """Velocity and displacement often follow an acceleration, unheaded or as `V` and `D`."""
    step = series.step or options.dt
    is_named = series.heading.lower() != "v" and labels.names_motion(series.heading)
    if not step or options.columns or is_named:
        return False
    return is_integral(series.values, left.values, step)


def _unit(
    series: Series, peaks: list[float], words: _Words, options: ReadOptions, notes: list[str]
) -> tuple[str | None, Multiple | None]:
    unit = statements.unit_of(series.heading, peaks)
    unit = unit or statements.unit_of(words.own, peaks) or statements.unit_of(words.shared, peaks)
    if isinstance(unit, Multiple):
        return None, unit
    if options.skip_lines is not None and options.unit:
        if unit and labels.UNITS[unit] != labels.UNITS[options.unit]:
            notes.append(f"its header says {unit}, but --unit {options.unit} was used")
        unit = None

    factor, stated_format = statements.factor_in(words.title), fortran.STATED.search(words.title)
    if (factor or stated_format) and options.scale is None:
        if not (series.values % 1).any() and series.values.any():
            # Whole numbers have yet to be scaled, or to be given their decimal point.
            return unit, Multiple(factor or f"format {stated_format and stated_format[0]}", unit)
        if factor:
            notes.append(f"says {factor!r}, which was not applied; pass --scale if it should be")
    return unit, None


def _step(
    series: Series, section: Section, words: _Words, options: ReadOptions, notes: list[str]
) -> float | None:
    stated = statements.steps_in(words.own) or statements.steps_in(words.shared)
    stated = stated or statements.steps_in(series.heading)
    stated = stated or ([section.bare.step] if section.bare.step and not series.step else [])
    titled_step, titled_count = statements.step_and_count_in(words.title)
    if titled_step and titled_count == series.values.size and not series.step:
        stated = stated or [titled_step]
    elif titled_step and titled_count > series.values.size:
        notes.append(f"holds {series.values.size} samples; its title may say {titled_count}")
    known = series.step or options.dt
    nearest = min(stated, key=lambda step: abs(step - (known or 0)), default=None)
    if options.skip_lines is not None and known:
        if nearest and abs(nearest / known - 1) > 1e-3:
            notes.append(f"its header gives a step of {nearest:g} s, but {known:g} s was used")
        return series.step
    check_step(series.step, nearest)
    if len(stated) > 1 and not (known and nearest and abs(nearest / known - 1) < 1e-3):
        steps = " and ".join(f"{step:g}" for step in stated)
        raise ValueError(f"its header gives steps of {steps} s: pass the right one as --dt")
    step, duration = series.step or nearest, statements.duration_in(words.title)
    if (
        duration
        and (length := (series.values.size + 2) * (step or known or np.inf)) < 0.95 * duration
    ):
        notes.append(
            f"lasts {length:.3g} s, but its header says {duration:g} s; it may be truncated"
        )
    return step


def _with_depths(channels: list[Channel], headings: list[str], words: _Words) -> list[Channel]:
    """If any heading tells the sensors apart, the title is not about them all."""
    below = directions.in_boreholes([channel.component for channel in channels])
    if not (headings and any(below)):
        titled = directions.title_says_underground(words.own)
        titled = titled or (
            not directions.names_level(words.own)
            and directions.title_says_underground(words.shared)
        )
        below = [
            titled and not directions.names_level(c.component if headings else "") for c in channels
        ]
    return [replace(channel, borehole=own) for channel, own in zip(channels, below, strict=True)]


def _with_directions(
    channels: list[Channel], title: str, options: ReadOptions, notes: list[str]
) -> list[Channel]:
    """Where no heading gives a direction: the title's list of them, or the one that it names."""
    if any(channel.direction for channel in channels) or not (named := directions.in_title(title)):
        return channels
    kinds = {direction for _, direction in named}
    named = named if len(named) == len(channels) else list(dict.fromkeys(named))
    if len(named) == len(channels) > 1:
        return [
            replace(channel, component=channel.component or word, direction=direction)
            for channel, (word, direction) in zip(channels, named, strict=True)
        ]
    if len(kinds) == 1 and (len(channels) != 3 or kinds == {directions.HORIZONTAL}):
        return [replace(channel, direction=named[0][1]) for channel in channels]
    if len(channels) == 1 and (direction := directions.of_sole_component(title)):
        return [replace(channels[0], direction=direction)]
    if not options.orientation:
        notes.append(
            "its title mentions a vertical, but not which component that is; all were taken as "
            "horizontal. Pass --orientation"
        )
    return channels

"""The steps that the package's docstring lists, in their order."""

from dataclasses import replace

import numpy as np

from seisrel_core.messages import Message
from seisrel_core.readers.formats import directions, labels, limits
from seisrel_core.readers.formats.channel import Channel, Multiple, NotAcceleration
from seisrel_core.readers.formats.numbers import is_row
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import bare_header, meaning, statements
from seisrel_core.readers.formats.plain.columns import Series, arrange
from seisrel_core.readers.formats.plain.cutting import selected, without_remarks
from seisrel_core.readers.formats.plain.headings import empty_columns, split_header
from seisrel_core.readers.formats.plain.meaning import LONGEST_TITLE, Titles
from seisrel_core.readers.formats.plain.sections import Section, find_sections

_LONGEST_NAME = 40


def read(lines: list[str], options: ReadOptions, notes: list[str]) -> list[Channel]:
    """The channels in the lines of a plain table, in file order."""
    lines = selected(lines, options)
    skipped = options.skip_lines or 0
    lines = lines[:skipped] + without_remarks(lines[skipped:], notes, skipped)
    shared_title, sections = _take_shared_title(find_sections(lines, options, notes))

    channels: list[Channel] = []
    passed_over = None
    for section in sections:
        try:
            channels += _channels_of(
                lines, section, shared_title, len(sections) > 1, options, notes
            )
        except NotAcceleration as error:
            passed_over = error
            notes.append(f"the block from line {section.block.line_numbers[0]} {error}")
    if passed_over and not channels:
        raise passed_over
    limits.check_channels(len(channels))
    if len(sections) > 1:
        channels = meaning.with_directions(_compare_block_names(channels), shared_title)
    if not options.orientation:
        header = [shared_title, *(line for section in sections for line in section.words)]
        meaning.note_unused_hints(channels, "\n".join(header)[-LONGEST_TITLE:], notes)
    return channels


def _compare_block_names(channels: list[Channel]) -> list[Channel]:
    """The names of blocks explain each other as headings do: `000`, `090` and `UP`."""
    names = [channel.component for channel in channels]
    return [
        replace(channel, direction=channel.direction or direction)
        if not directions.in_name(channel.component)  # Those words were judged in its title.
        else channel
        for channel, direction in zip(channels, directions.of_headings(names), strict=True)
    ]


def _take_shared_title(sections: list[Section]) -> tuple[str, list[Section]]:
    """The first block's own title is as long as the second's; what stands above it serves all."""
    if len(sections) == 1:
        return "", sections
    first, second = sections[:2]
    split = max(0, len(first.words) - len(second.words))
    shared = "\n".join(first.words[:split])[-LONGEST_TITLE:]
    return shared, [replace(first, header=first.words[split:]), *sections[1:]]


def _channels_of(
    lines: list[str],
    section: Section,
    shared_title: str,
    is_one_of_many: bool,
    options: ReadOptions,
    notes: list[str],
) -> list[Channel]:
    """Steps 3 to 5, for one block of numbers."""
    block = section.block
    title, headings = _title_and_headings(lines, section, options, notes)
    counts = statements.trusted_counts(title) or statements.trusted_counts(shared_title)
    if section.bare.count:
        counts.append(section.bare.count)
    if not counts:
        _check_first_sample(section, Titles(shared_title, title), options, notes)
    series, layout = arrange(block, headings, counts, options, notes)
    metadata = {"format": "table", "read_as": _account(section, layout, options)}
    if block.width == 1 or series[0].row_length:
        # Over a single run of samples, a heading is the title's last line.
        title, headings = f"{title}\n{' '.join(headings)}".strip(), []
    if series[0].step and all(headings) and len(section.words) == 1 and not title:
        metadata["self_described"] = "yes"

    titles = Titles(shared_title, title)
    series = meaning.of_stated_length(series, section, titles, options, notes)
    channels = [
        replace(channel, metadata=metadata)
        for channel in _accelerations(series, section, titles, options, notes)
    ]
    channels = meaning.with_depths(channels, bool(headings), titles)
    if is_one_of_many:
        name = _block_name(title)
        channels = [replace(each, component=each.component or name) for each in channels]
    return meaning.with_directions(channels, title)


def _title_and_headings(
    lines: list[str], section: Section, options: ReadOptions, notes: list[str]
) -> tuple[str, list[str]]:
    block = section.block
    title, headings = split_header(section.header, block)
    if headings and labels.is_spectrum_axis(headings[0]):
        raise NotAcceleration.holding(Message("a spectrum"))
    if headings and not options.columns:
        for name in empty_columns(lines, block.line_numbers[0] - 1, block):
            notes.append(Message("column {name} is empty", name=repr(name)))
    return title[-LONGEST_TITLE:], headings


def _check_first_sample(
    section: Section, titles: Titles, options: ReadOptions, notes: list[str]
) -> None:
    """It may be the step, unless the header gives that, or the user has placed the samples."""
    has_step = section.bare.step or statements.trusted(statements.steps_in(titles.both))
    if not (has_step or options.table_flags):
        bare_header.check_step_on_top(section.block, options.dt, notes)


def _accelerations(
    series: list[Series], section: Section, titles: Titles, options: ReadOptions, notes: list[str]
) -> list[Channel]:
    """A channel for each series that is neither a velocity nor a displacement."""
    limits.check_channels(len(series))
    peaks = [float(np.abs(each.values).max()) for each in series]
    headings = [each.heading if section.block.width > 1 else "" for each in series]
    places = _places_of_accelerations(series, headings, titles, options, notes)
    named_directions = directions.of_headings([headings[place] for place in places])
    channels = []
    for place, direction in zip(places, named_directions, strict=True):
        each = series[place]
        unit, multiple = meaning.unit_of(headings[place], peaks, titles, options, notes), None
        if isinstance(unit, Multiple):
            unit, multiple = None, unit
        elif factor := meaning.pending_factor(each, titles, options, notes):
            multiple = Multiple(factor, unit)
        channel = Channel(
            each.values,
            unit,
            meaning.step_of(each, section, titles, options, notes),
            labels.without_unit(each.heading),
            direction=direction,
            multiple=multiple,
            row_length=each.row_length,
        )
        channels.append(channel)
    return channels


def _places_of_accelerations(
    series: list[Series],
    headings: list[str],
    titles: Titles,
    options: ReadOptions,
    notes: list[str],
) -> list[int]:
    by_initial = labels.quantities_by_initial(headings)
    places, quantity = [], ""
    for place, heading in enumerate(headings):
        quantity = by_initial[place] or meaning.other_quantity(heading, titles, options, notes)
        if quantity:
            if len(series) > 1:
                notes.append(
                    Message(
                        "column {name} holds {term} and was not read",
                        name=repr(heading),
                        term=quantity,
                    )
                )
        elif place and meaning.integrates(series[place], series[place - 1], options):
            notes.append(
                "a column that is the integral of the one before it was not read, as velocity or "
                "displacement; --columns overrides that"
            )
        else:
            places.append(place)
    if not places:
        raise NotAcceleration.holding(quantity)
    return places


def _account(section: Section, layout: str, options: ReadOptions) -> str:
    """How the block was read, in words for the user."""
    numbers, bare = section.block.line_numbers, section.bare
    account = f"lines {numbers[0]}-{numbers[-1]}: {layout}"
    if options.columns:
        account += " (counting only those of --columns, and any times)"
    values = []
    if bare.count:
        values.append(f"count {bare.count}")
    if bare.step:
        values.append(f"step {bare.step} s")
    if values:
        account += f"; bare numbers above give the {' and '.join(values)}"
    elif any(map(is_row, section.header)):
        account += "; the bare numbers above are not samples"
    return account


def _block_name(title: str) -> str:
    """A block goes by its direction, or else by its title."""
    named = directions.in_title(title)
    if len(named) == 1 and not any(level in title for level in ("GL", "地中", "地表")):
        return named[0][0]
    first_line = next((line for line in title.splitlines() if not is_row(line)), "")
    return " ".join(first_line.strip(" #%!*=").split())[:_LONGEST_NAME]

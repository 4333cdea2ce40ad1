"""Step 5: the count, quantity, unit, step, depth and direction of each series."""

from dataclasses import dataclass, replace

import numpy as np

from seisrel_core.readers.formats import directions, fortran, labels
from seisrel_core.readers.formats.channel import Channel, Multiple, check_step, without_padding
from seisrel_core.readers.formats.layout import is_integral
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import statements
from seisrel_core.readers.formats.plain.columns import Series
from seisrel_core.readers.formats.plain.sections import ASK_BLOCKS, Section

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
            hint = f"To read it as it is, pass --skip-lines {header_lines}"
            raise ValueError(f"{error}. {hint}") from None
        notes.append(str(error))
    return series


def other_quantity(heading: str, titles: Titles, options: ReadOptions, notes: list[str]) -> str:
    """`velocity`, `displacement` or nothing. A heading is nearer to the values than the title."""
    if name := labels.other_quantity(heading):
        return name
    last_line = titles.own.rpartition("\n")[2]
    nearest = heading or last_line
    if labels.names_acceleration(nearest) and (heading or not statements.quantity_in(nearest)):
        return ""
    found = statements.quantity_in(last_line) if not heading else None
    if not (found and found.declared):
        found = statements.quantity_in(titles.own) or statements.quantity_in(titles.both)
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


def integrates(series: Series, left: Series, options: ReadOptions) -> bool:
    """Velocity and displacement often follow an acceleration, unheaded or as `V` and `D`."""
    step = series.step or options.dt
    is_named = series.heading.lower() != "v" and labels.names_motion(series.heading)
    if not step or options.columns or is_named:
        return False
    return is_integral(series.values, left.values, step)


def unit_of(
    series: Series, peaks: list[float], titles: Titles, options: ReadOptions, notes: list[str]
) -> tuple[str | None, Multiple | None]:
    unit = statements.unit_of(series.heading, peaks)
    unit = unit or statements.unit_of(titles.own, peaks) or statements.unit_of(titles.shared, peaks)
    if isinstance(unit, Multiple):
        return None, unit
    if options.skip_lines is not None and options.unit:
        if unit and labels.UNITS[unit] != labels.UNITS[options.unit]:
            notes.append(f"its header says {unit}, but --unit {options.unit} was used")
        unit = None

    factor, stated_format = statements.factor_in(titles.both), fortran.STATED.search(titles.both)
    if (factor or stated_format) and options.scale is None:
        if not (series.values % 1).any() and series.values.any():
            # Whole numbers have yet to be scaled, or to be given their decimal point.
            return unit, Multiple(factor or f"format {stated_format and stated_format[0]}", unit)
        if factor:
            notes.append(f"says {factor!r}, which was not applied; pass --scale if it should be")
    return unit, None


def step_of(
    series: Series, section: Section, titles: Titles, options: ReadOptions, notes: list[str]
) -> float | None:
    stated = _stated_steps(series, section, titles, notes)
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
    step = series.step or nearest
    _check_duration(series, step or known, titles, notes)
    return step


def _stated_steps(
    series: Series, section: Section, titles: Titles, notes: list[str]
) -> list[float]:
    stated = statements.steps_in(titles.own) or statements.steps_in(titles.shared)
    stated = stated or statements.steps_in(series.heading)
    stated = stated or ([section.bare.step] if section.bare.step and not series.step else [])
    titled_step, titled_count = statements.step_and_count_in(titles.both)
    if titled_step and titled_count == series.values.size and not series.step:
        return stated or [titled_step]
    if titled_step and titled_count > series.values.size:
        notes.append(f"holds {series.values.size} samples; its title may say {titled_count}")
    return stated


def _check_duration(series: Series, step: float | None, titles: Titles, notes: list[str]) -> None:
    duration = statements.duration_in(titles.both)
    if step and duration and (length := (series.values.size + 2) * step) < 0.95 * duration:
        notes.append(
            f"lasts {length:.3g} s, but its header says {duration:g} s; it may be truncated"
        )


def with_depths(channels: list[Channel], headings: list[str], titles: Titles) -> list[Channel]:
    """If any heading tells the sensors apart, the title is not about them all."""
    below = directions.in_boreholes([channel.component for channel in channels])
    if not (headings and any(below)):
        titled = directions.title_says_underground(titles.own)
        titled = titled or (
            not directions.names_level(titles.own)
            and directions.title_says_underground(titles.shared)
        )
        below = [
            titled and not directions.names_level(c.component if headings else "") for c in channels
        ]
    return [replace(channel, borehole=own) for channel, own in zip(channels, below, strict=True)]


def with_directions(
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

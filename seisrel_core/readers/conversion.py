"""A file's channels as records in SI, with the options filling in what the file leaves out."""

from collections import Counter
from dataclasses import replace

import numpy as np

from seisrel_core import checks
from seisrel_core.messages import Message
from seisrel_core.motions.record import Record
from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.channel import Channel, Multiple
from seisrel_core.readers.formats.directions import HORIZONTAL, VERTICAL
from seisrel_core.readers.formats.labels import UNITS
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.plausibility import doubts


def to_records(
    file: str, channels: list[Channel], options: ReadOptions, notes: list[str]
) -> list[Record]:
    factors = [_factor(channel, options, notes) for channel in channels]
    _require_unit_and_step(channels, options)
    channels = _oriented(_distinctly_named(channels), options.orientations, notes)
    return [
        _record(file, channel, factor, options, notes)
        for channel, factor in zip(channels, factors, strict=True)
    ]


def _factor(channel: Channel, options: ReadOptions, notes: list[str]) -> float:
    """What the values are multiplied by, before their unit is applied."""
    if options.scale is not None:
        if channel.unit and not channel.multiple and options.scale != 1:
            notes.append(
                Message(
                    "states its unit as {stated}, and was scaled by {factor:g}",
                    stated=channel.unit,
                    factor=options.scale,
                )
            )
        return options.scale
    return _confirmed(channel.multiple, options.unit, notes) if channel.multiple else 1.0


def _confirmed(multiple: Multiple, unit: str | None, notes: list[str]) -> float:
    """A factor in a heading is applied only once the user has named the unit that it is of."""
    said = f"gives its values as {multiple.words!r}"
    if multiple.unit is None or multiple.factor is None:
        raise ValueError(
            f"{said}: pass --unit {multiple.unit or 'U'} and --scale F, so that each value "
            "times F is in that unit"
        )
    if unit and np.isclose(UNITS[unit], multiple.factor * UNITS[multiple.unit], 1e-9, 0):
        return 1.0
    meaning = f"{multiple.factor:g} {multiple.unit}"
    if not unit or UNITS[unit] != UNITS[multiple.unit]:
        raise ValueError(
            f"{said}: pass --unit {multiple.unit} if a value of 1 is {meaning}, or add --scale"
        )
    notes.append(f"{said}, so a value of 1 was taken as {meaning}; --scale overrides that")
    return multiple.factor


def _require_unit_and_step(channels: list[Channel], options: ReadOptions) -> None:
    missing = {}
    if options.unit is None and any(channel.unit is None for channel in channels):
        missing["unit"] = "--unit (such as gal, g or m/s2)"
    if options.dt is None and any(channel.dt is None for channel in channels):
        missing["time step"] = "--dt (in seconds)"
    if missing:
        raise ValueError(f"states no {' or '.join(missing)}: pass {' and '.join(missing.values())}")


def _distinctly_named(channels: list[Channel]) -> list[Channel]:
    """A channel's place in the file stands in for a missing name, and tells equal names apart."""
    uses = Counter(channel.component for channel in channels)
    return [
        channel
        if channel.component and uses[channel.component] == 1
        else replace(channel, component=f"{channel.component} {place}".strip())
        for place, channel in enumerate(channels, 1)
    ]


def _oriented(channels: list[Channel], given: tuple[str, ...], notes: list[str]) -> list[Channel]:
    """One orientation for each column overrules a table's words. Otherwise it fills in."""
    if not given:
        return channels
    is_table = channels[0].metadata["format"] == "table"
    one_each = len(given) == len(channels)
    if not (one_each or len(given) == 1):
        if is_table or not all(channel.direction for channel in channels):
            raise ValueError(f"has {len(channels)} components, but --orientation has {len(given)}")
        return channels
    oriented = []
    for channel, name in zip(channels, given if one_each else given * len(channels), strict=True):
        direction = VERTICAL if name.endswith("vertical") else HORIZONTAL
        wanted = replace(channel, direction=direction, borehole=name.startswith("borehole"))
        if name == "borehole":  # This alone says nothing against a vertical.
            wanted = replace(wanted, direction=channel.direction)
        stated = "borehole" if channel.borehole > wanted.borehole else channel.direction
        if stated not in ("", wanted.direction):
            overruled = is_table and one_each
            fields = {"name": channel.component, "stated": stated, "given": name}
            if overruled:
                note = Message(
                    "component {name} is marked {stated}; was taken as {given}", **fields
                )
            else:
                note = Message(
                    "component {name} is marked {stated}; --orientation {given} was not used",
                    **fields,
                )
            notes.append(note)
            wanted = wanted if overruled else channel
        oriented.append(wanted)
    return oriented


def _record(
    file: str, channel: Channel, factor: float, options: ReadOptions, notes: list[str]
) -> Record:
    unit = channel.unit or options.unit or ""
    dt = options.dt if channel.dt is None else channel.dt
    step, (shortest, longest) = float(dt or 0), limits.STEP_RANGE
    if not shortest <= step <= longest:
        checks.within("the time step (s)", step, shortest, longest)
    if options.unit and UNITS[options.unit] != UNITS[unit]:
        notes.append(
            Message(
                "states its unit as {stated}, so --unit {unit} was not used",
                stated=unit,
                unit=options.unit,
            )
        )
    if options.dt and abs(options.dt / step - 1) > 1e-4:
        notes.append(
            Message(
                "has a step of {stated:g} s, so --dt {given:g} was not used",
                stated=step,
                given=options.dt,
            )
        )
    limits.check_samples(channel.samples.size)
    if np.abs(channel.samples).max() >= 1e30 / max(1, abs(factor)):
        raise ValueError("holds values too large to be accelerations")

    metadata = {**channel.metadata, "unit": unit}
    if "read_as" in metadata:
        times = f"{factor:g} " * (factor != 1)
        metadata["read_as"] += (
            f"; unit {times}{unit} from {'the file' if channel.unit else '--unit'}"
            f"; step {step:g} s from {'the file' if channel.dt else '--dt'}"
        )
    size = factor * UNITS[unit]
    record = Record(
        channel.samples * size,
        step,
        file=file,
        component=channel.component,
        station=channel.station,
        vertical=channel.direction == VERTICAL,
        borehole=channel.borehole,
        metadata=metadata,
    )
    stated_peak = None if channel.stated_peak is None else abs(channel.stated_peak * size)
    notes.extend(doubts(record, stated_peak, bool(channel.unit), channel.row_length))
    return record

"""Refuse a column that cannot be built, by the keys that are at fault."""

from collections.abc import Sequence
from itertools import combinations
from math import inf

from seisrel_core.assessment.pier_file.column_schema import Bars, Jacket, Materials, Outline, Ties
from seisrel_core.assessment.pier_file.problems import wrong_value
from seisrel_core.assessment.pier_file.reinforcement import Run, column_runs, jacket_runs
from seisrel_core.messages import Message, message_of


def check_column(
    outline: Outline, bars: Sequence[Bars], ties: Ties, materials: Materials, top_m: float
) -> None:
    _check_layers("bars", bars, outline, top_m)
    if all(layer.ends_at_m for layer in bars):
        raise wrong_value("bars", Message("every layer has ends_at_m, so none reaches the top"))
    _check_ties("ties", ties, outline)
    if any(layer.ends_at_m for layer in bars):
        _check_anchorage(column_runs(bars, outline, materials))


def check_jacket(jacket: Jacket, outline: Outline, materials: Materials, top_m: float) -> None:
    if jacket.starts_at_m >= top_m:
        raise ValueError(f"jacket.starts_at_m is not below the pier's height of {top_m:g} m")
    if (jacket.ends_at_m or 0) > top_m:
        raise ValueError(
            Message("jacket.ends_at_m is above the pier's height of {height:g} m", height=top_m)
        )
    if jacket.bars and jacket.ties:
        for number, layer in enumerate(jacket.bars, 1):
            key = f"jacket.bars[{number}]"
            if layer.cover_mm + layer.bar_diameter_mm / 2 > jacket.thickness_mm:
                cause = Message(
                    "cover_mm = {cover:g} puts the bars in the old concrete: jacket.thickness_mm "
                    "is {thickness:g}",
                    cover=layer.cover_mm,
                    thickness=jacket.thickness_mm,
                )
                raise wrong_value(key, cause)
            if (layer.ends_at_m or 0) > (jacket.ends_at_m or inf):
                raise wrong_value(key, "ends_at_m is above jacket.ends_at_m")
        grown = outline.grown(jacket.thickness_mm)
        _check_layers("jacket.bars", jacket.bars, grown, top_m)
        _check_ties("jacket.ties", jacket.ties, grown)
    runs = jacket_runs(jacket, outline, materials)
    if jacket.material == "concrete":
        _check_anchorage(runs)
    elif anchors := jacket.anchors:
        if anchors.count * anchors.bar_diameter_mm > outline.perimeter_mm():
            raise ValueError(f"jacket.anchors.count = {anchors.count} makes the bars overlap")
        _check_anchorage(runs[:1])  # A short plate still confines, but cannot hold anchors.


def _check_layers(key: str, layers: Sequence[Bars], outline: Outline, top_m: float) -> None:
    for number, layer in enumerate(layers, 1):
        try:
            layer.check_fit(outline)
        except ValueError as error:
            raise wrong_value(f"{key}[{number}]", message_of(error)) from None
        if (layer.ends_at_m or 0) > top_m:
            cause = Message(
                "ends_at_m = {end:g} is above the pier's height of {height:g} m; leave it out for "
                "bars that reach the top",
                end=layer.ends_at_m,
                height=top_m,
            )
            raise wrong_value(f"{key}[{number}]", cause)
    for (i, one), (j, other) in combinations(enumerate(layers, 1), 2):
        first, second = f"{key}[{i}]", f"{key}[{j}]"
        alike = (one.ends_at_m, one.is_anchored) == (other.ends_at_m, other.is_anchored)
        if one.cover_mm == other.cover_mm and not alike:
            # Every other bar of one row is cut off, or anchored.
            row = [layer for layer in layers if layer.cover_mm == one.cover_mm]
            for count, (length, _) in one.rows(outline).items():
                if sum(x.rows(outline)[count][1] * x.bar_diameter_mm for x in row) > length:
                    raise ValueError(
                        f"{first} and {second} overlap: at one cover_mm, their {count} do not fit "
                        "together"
                    )
        elif 2 * abs(one.cover_mm - other.cover_mm) < one.bar_diameter_mm + other.bar_diameter_mm:
            raise ValueError(
                Message(
                    "{first} and {second} overlap: their cover_mm are too close",
                    first=first,
                    second=second,
                )
            )


def _check_ties(key: str, ties: Ties, outline: Outline) -> None:
    wall_mm = outline.wall_mm
    if ties.spacing_mm < ties.bar_diameter_mm:
        raise ValueError(
            Message(
                "{key} = {spacing:g} makes the ties overlap",
                key=f"{key}.spacing_mm",
                spacing=ties.spacing_mm,
            )
        )
    for prefix, width in zip(("", "transverse_"), outline.sizes_mm, strict=True):
        legs = getattr(ties, f"{prefix}legs") or 0
        span = getattr(ties, f"{prefix}effective_length_mm") or 0
        if legs * ties.bar_diameter_mm > (2 * wall_mm if wall_mm else width):
            room = "walls" if wall_mm else "width"
            raise ValueError(f"{key}.{prefix}legs = {legs} do not fit in the section's {room}")
        if span > max(outline.sizes_mm):
            name = f"{key}.{prefix}effective_length_mm"
            raise ValueError(Message("{key} is longer than the section", key=name))


def _check_anchorage(runs: Sequence[Run]) -> None:
    for run in runs:
        if run.high <= run.low:
            cause = Message(
                "ends_at_m is too low for the steel to count anywhere, since each free end needs "
                "{length:.2f} m of anchorage",
                length=run.anchorage,
            )
            raise wrong_value(run.key, cause)

"""What engineers type for bars, steels and classes, in the pier file's own terms."""

import re
from math import pi
from typing import Any

from seisrel_core.messages import Message
from seisrel_core.readers.formats.text import fold

# Nominal areas (mm²) of JIS G 3112 deformed bars.
BAR_AREAS = {
    **{"D6": 31.67, "D10": 71.33, "D13": 126.7, "D16": 198.6, "D19": 286.5, "D22": 387.1},
    **{"D25": 506.7, "D29": 642.4, "D32": 794.2, "D35": 956.6, "D38": 1140.0, "D41": 1340.0},
    "D51": 2027.0,
}
# Yield stresses (MPa). A bar's grade names its own, which old drawings give in kgf/mm². A plate's
# grade names its tensile strength instead; its yield stress here is recalled, for up to 40 mm.
STEEL_GRADES = {
    **{"SR235": 235, "SR295": 295, "SD295": 295, "SD295A": 295, "SD295B": 295, "SD345": 345},
    **{"SD390": 390, "SD490": 490, "SR24": 235, "SR30": 295, "SD24": 235, "SD30": 295},
    **{"SD30A": 295, "SD30B": 295, "SD35": 345, "SD40": 390, "SD50": 490},
    **{"SS400": 235, "SM400": 235, "SM490": 315, "SM490Y": 355},
}
ROUND = "φ"

# A diameter with its sign before or after it: φ13, R13 or 13φ.
_ROUND_BAR = re.compile(r"[ΦØ∅⌀R](\d+(?:\.\d+)?)|(\d+(?:\.\d+)?)[ΦØ∅⌀]")
# The words around a class, as in 第3種, タイプII, II種地盤 and B種の橋.
_AROUND_A_CLASS = re.compile(r"^(第|タイプ|TYPE)|(種地盤|種の橋|種)$")
# Spaces, and a hyphen after a letter, as in SD 345 and D-16.
_SEPARATOR = re.compile(r"\s|(?<=[A-ZΦ])-")
_ROUND_DIAMETERS = (4, 60)
_SHAPES = {
    "矩形": "rectangle",
    "壁式": "wall",
    "円形": "circle",
    "小判形": "oval",
    "小判型": "oval",
}


def lower(value: Any) -> Any:
    return fold(value).strip().lower() if isinstance(value, str) else value


def shape(value: Any) -> Any:
    return _SHAPES.get(lower(value), lower(value)) if isinstance(value, str) else value


def category(value: Any) -> Any:
    """A ground type, motion type or bridge class, from such as 2, Ⅱ種地盤, タイプII or B種の橋."""
    if type(value) not in (str, int):
        return value
    bare = _AROUND_A_CLASS.sub("", _compact(str(value)))
    return {"1": "I", "2": "II", "3": "III"}.get(bare, bare if isinstance(value, str) else value)


def bar_size(value: Any) -> Any:
    """As "D32", or as "φ13" for a round bar."""
    if not isinstance(value, str):
        return value
    found = _ROUND_BAR.fullmatch(_compact(value))
    return f"{ROUND}{found[1] or found[2]}" if found else _compact(value)


def bar_area(size: str) -> float:
    """One bar's area (mm²), for a size as `bar_size` gives it."""
    if size in BAR_AREAS:
        return BAR_AREAS[size]
    least, most = _ROUND_DIAMETERS
    if size.startswith(ROUND) and least <= (diameter := float(size[1:])) <= most:
        return pi * diameter**2 / 4
    raise ValueError(
        Message(
            "size must be one of {sizes}, or a round bar from {least} to {most}, got {value}",
            sizes=", ".join(BAR_AREAS),
            least=f"{ROUND}{least}",
            most=f"{ROUND}{most}",
            value=repr(size),
        )
    )


def yield_stress(value: Any) -> Any:
    """A grade's yield stress (MPa). A number stays as it is."""
    if not isinstance(value, str):
        return value
    grade = _compact(value)
    if grade.startswith("SM"):
        grade = grade.rstrip("ABC")  # The letter grades the toughness.
    if grade not in STEEL_GRADES:
        raise ValueError(
            Message(
                "must be a number without quotes, or one of {grades}, got {value}",
                grades=", ".join(STEEL_GRADES),
                value=f"{value!r:.60}",
            )
        )
    return STEEL_GRADES[grade]


def _compact(text: str) -> str:
    return _SEPARATOR.sub("", fold(text).upper())

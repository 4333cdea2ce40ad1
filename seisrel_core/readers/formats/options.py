"""What a user can say about files that do not describe themselves."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from seisrel_core import checks
from seisrel_core.readers.formats import fortran, limits
from seisrel_core.readers.formats.labels import UNITS, parse_unit

LAYOUTS = ("rows", "columns")
BLOCKS = ("separate", "joined")
ORIENTATIONS = ("horizontal", "vertical", "borehole", "borehole-vertical")

_COLUMN_SPAN = re.compile(r"([1-9]\d{0,3})(?:-([1-9]\d{0,3}))?")  # `2` or `4-6`


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_records`, checked. Lines and columns count from 1."""

    unit: str | None = None
    dt: float | None = None
    layout: str | None = None
    skip_lines: int | None = None
    last_line: int | None = None
    columns: Sequence[int] | str | int | None = None
    fixed_width: str | None = None
    blocks: str | None = None
    scale: float | None = None
    orientation: Sequence[str] | str | None = None

    def __post_init__(self) -> None:
        if self.unit is not None:
            if (unit := parse_unit(str(self.unit))) is None:
                raise ValueError(f"unit must be one of {', '.join(UNITS)}, got {self.unit!r}")
            object.__setattr__(self, "unit", unit)
        if self.dt is not None:
            object.__setattr__(self, "dt", float(checks.within("dt", self.dt, *limits.STEP_RANGE)))
        for name, choices in (("layout", LAYOUTS), ("blocks", BLOCKS)):
            if (value := getattr(self, name)) not in (None, *choices):
                raise ValueError(f"{name} must be {' or '.join(choices)}, got {value!r}")
        if self.skip_lines is not None:
            object.__setattr__(self, "skip_lines", checks.count("skip_lines", self.skip_lines, 0))
        if self.last_line is not None:
            last = checks.count("last_line", self.last_line, (self.skip_lines or 0) + 1)
            object.__setattr__(self, "last_line", last)
        if self.fixed_width is not None:
            fortran.fields_of(str(self.fixed_width))
        if self.scale is not None:
            if not (scale := checks.single("scale", checks.finite("scale", self.scale))):
                raise ValueError("scale must be a number other than 0")
            object.__setattr__(self, "scale", scale)
        # In one spelling, so that a journal's settings can be compared.
        object.__setattr__(self, "columns", self.column_numbers or None)
        object.__setattr__(self, "orientation", self.orientations or None)

    @property
    def column_numbers(self) -> tuple[int, ...]:
        """From a number, a list, or text such as `2,4-6`."""
        numbers: list[int] = []
        for part in _parts(self.columns):
            span = _COLUMN_SPAN.fullmatch(part)
            found = range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)
            if not found or set(found) & set(numbers):
                raise ValueError(
                    f"columns must be different numbers from 1, such as 2,4-6; got {self.columns!r}"
                )
            numbers += found
        return tuple(numbers)

    @property
    def orientations(self) -> tuple[str, ...]:
        """One for all components, or one for each. `h` and `v` are short for the first two."""
        short = {"h": "horizontal", "v": "vertical"}
        names = tuple(short.get(part.lower(), part.lower()) for part in _parts(self.orientation))
        if not set(names) <= set(ORIENTATIONS):
            raise ValueError(
                f"orientation must be {', '.join(ORIENTATIONS)}, or a list of them; "
                f"got {self.orientation!r}"
            )
        return names

    @property
    def table_flags(self) -> list[str]:
        """The options given that say where a plain table's samples are."""
        names = ("skip_lines", "last_line", "columns", "fixed_width", "blocks")
        return [f"--{name.replace('_', '-')}" for name in names if getattr(self, name) is not None]


def _parts(given: object) -> list[str]:
    if given is None:
        return []
    listed = given if isinstance(given, list | tuple | range) else str(given).split(",")
    return [str(part).strip() for part in listed] or [""]

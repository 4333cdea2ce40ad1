"""The text above a table. OpenQuake and its QGIS plug-in state their settings there.

A setting such as `investigation_time=50` is a fact. So is a line that is understood whole, such as
`Sa(1.0 s)`, unless the user says otherwise. Any other title can only draw a warning.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from seisrel_core.messages import Message
from seisrel_core.readers.hazard.curve import Measure, named_measure
from seisrel_core.readers.hazard.headings import Heading, read_heading
from seisrel_core.readers.sheets import Line

MOST_TITLE_ROWS = 100
_SETTING = re.compile(r"\b(imt|investigation_time|kind)\s*=\s*['\"]*([\w.()+-]{1,40})", re.I)
_OLDER_KIND = re.compile(r"#\s*([\w.-]+),? +investigation_time")  # "# mean, investigation_time=…"


@dataclass(frozen=True)
class Title:
    """`measure`, `years` and `statistic` are settings. `lines` are the free text."""

    measure: tuple[Measure, float | None] | None = None
    years: float | None = None
    statistic: str = ""
    lines: tuple[Heading, ...] = ()

    @property
    def understood(self) -> Heading:
        """What the lines with no word left over say together."""
        return read_heading(" ".join(line.text for line in self.lines if not line.label))


def read_title(lines: Sequence[Line], sheet_name: str = "") -> Title:
    texts = [" ".join(_words(line)) for line in lines]
    joined = " ".join(texts)
    settings = {key.lower(): value for key, value in _SETTING.findall(joined)}
    measure = None
    if "imt" in settings and not (measure := named_measure(settings["imt"])):
        raise other_measure(settings["imt"])
    years = None
    if time := settings.get("investigation_time"):
        try:
            years = float(time)
        except ValueError:
            raise ValueError(f"its investigation_time is {time!r}, not a number") from None
    older = _OLDER_KIND.match(joined)
    free = [read_heading(text) for text in texts if not _SETTING.search(text)]
    sheet = read_heading(sheet_name)
    if sheet.measure or sheet.period or sheet.is_spread:
        free.append(sheet)
    return Title(measure, years, settings.get("kind") or (older[1] if older else ""), tuple(free))


def other_measure(name: str) -> ValueError:
    return ValueError(Message("its measure is {name}; only PGA, SA and PGV are read", name=name))


def _words(line: Line) -> list[str]:
    return [f"{v:g}" if isinstance(v, float) else v for v in line.typed if v is not None]

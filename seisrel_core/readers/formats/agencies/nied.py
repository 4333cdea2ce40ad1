"""K-NET and KiK-net, in NIED's ASCII and CSV formats. Both store the sensor's offset."""

import re
from itertools import pairwise

from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import (
    HEADER_NUMBER,
    Channel,
    bare,
    check_count,
    first_number,
    positive_field,
)
from seisrel_core.readers.formats.numbers import read_block, read_rest

# Two of the header's labels, and the first line of a CSV file.
ASCII_SIGNATURE = re.compile(r"^\W*Origin[\s,;]Time[\s\S]*^\W*Station[\s,;]Code", re.I | re.M)
CSV_SIGNATURE = re.compile(r"^\W*#(K-NET|KiK-net) CSV", re.I | re.M)

_LABELS = (
    *("Origin Time", "Lat.", "Long.", "Depth. (km)", "Mag.", "Station Code", "Station Lat."),
    *("Station Long.", "Station Height(m)", "Record Time", "Sampling Freq(Hz)"),
    *("Duration Time(s)", "Dir.", "Scale Factor", "Max. Acc. (gal)", "Last Correction", "Memo."),
)
_FIELDS = {
    label: re.compile(r"[\s,;]*".join(map(re.escape, label.split())) + "(.*)", re.I)
    for label in _LABELS
}
# `7845(gal)/8223790`
_SCALE = re.compile(rf"({HEADER_NUMBER})\s*\((.*)\)\s*/\s*({HEADER_NUMBER})", re.I)
_KIK_NET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}
_HEADER_END = 120
# Whichever a spreadsheet has saved.
_DELIMITER = re.compile("[,;\t]")


def read_ascii(lines: list[str], notes: list[str]) -> list[Channel]:
    header, start = {}, 0
    for number, line in enumerate(lines[:_HEADER_END], 1):
        text = bare(line)
        if not text[:1].isalpha():
            continue
        for label, pattern in _FIELDS.items():
            if label not in header and (field := pattern.match(text)):
                header[label], start = bare(field[1]), number
                break
        if len(header) == len(_LABELS):
            break
    scale = _SCALE.search(header.get("Scale Factor", ""))
    if not scale:
        raise ValueError("the header has no Scale Factor of the form 7845(gal)/8223790")
    labels.refuse_other_quantity(scale[2])
    factor = positive_field("Scale Factor", scale[1]) / positive_field("Scale Factor", scale[3])
    rate = positive_field("Sampling Freq(Hz)", header.get("Sampling Freq(Hz)"))
    duration = positive_field("Duration Time(s)", header.get("Duration Time(s)"))
    counts = read_rest(lines, start).values
    check_count(counts.size, rate * duration)
    component = _component(header.get("Dir.", ""))
    channel = Channel(
        (counts - counts.mean()) * factor,
        labels.parse_unit(scale[2]),
        1 / rate,
        component,
        header.get("Station Code", ""),
        borehole=component.endswith("1"),
        stated_peak=first_number(header.get("Max. Acc. (gal)", "")),
        metadata={"format": "KiK-net" if component[-1:].isdigit() else "K-NET", **header},
    )
    return [channel]


def read_csv(lines: list[str], notes: list[str]) -> list[Channel]:
    """Each header line of names has its values on the next; a row starts with a date and time."""
    marked = [(n, bare(line)) for n, line in enumerate(lines[:_HEADER_END], 1) if "#" in line]
    rows = [_DELIMITER.split(text.lstrip("#")) for _, text in marked]
    below = {names[0]: values[0] for names, values in pairwise(rows)}
    rate = positive_field("SamplingFrequency(Hz)", below.get("SamplingFrequency(Hz)"))
    duration = positive_field("DurationTime(s)", below.get("DurationTime(s)"))
    start, headings = marked[-1][0], rows[-1][2:]
    delimiter = next((mark for mark in "\t;" if mark in marked[-1][1]), ",")
    undated = [line.partition(delimiter)[2] or line for line in lines]
    columns = read_block(undated, start).columns().T[1:]
    if not headings or len(columns) != len(headings):
        raise ValueError(
            f"has {len(headings)} components in its header, {len(columns)} in its rows"
        )
    check_count(columns.shape[1], rate * duration)
    components = [_component(labels.without_unit(heading)) for heading in headings]
    return [
        Channel(
            column - column.mean(),
            labels.unit_in(heading),
            1 / rate,
            component,
            below.get("Code", ""),
            borehole=component.endswith("1"),
            metadata={"format": "NIED CSV", "Origin Time": below.get("OriginTime", "")},
        )
        for heading, component, column in zip(headings, components, columns, strict=True)
    ]


def _component(direction: str) -> str:
    """As NIED's extensions: NS for K-NET; NS1 in KiK-net's borehole and NS2 at its surface."""
    return _KIK_NET.get(direction, direction.replace("-", ""))

"""Mexico's standard accelerogram file (ASA 2.0), as UNAM gives it: a column for each channel."""

import re

from seisrel_core.messages import Message
from seisrel_core.readers.formats import labels
from seisrel_core.readers.formats.channel import (
    Channel,
    check_count,
    first_number,
    header_fields,
    positive_field,
)
from seisrel_core.readers.formats.numbers import read_block

# The title.
SIGNATURE = re.compile(r"^\W*ARCHIVO ESTANDAR DE ACELERACION", re.I | re.M)

# `NAME : value`
_FIELD = re.compile(r"([A-Z][^:]*):(.*)")
_HEADER_END = 400


def read(lines: list[str], notes: list[str]) -> list[Channel]:
    rulers = [
        n for n, line in enumerate(lines[:_HEADER_END], 1) if line.lstrip().startswith("---------+")
    ]
    if not rulers:
        raise ValueError("truncated: the ASA header is incomplete")
    header, _ = header_fields(lines[: rulers[0]], _FIELD)

    def listed(start: str) -> list[str]:
        """The values of `/a/b/c`, on the lines for channels 1-6 and 7-12."""
        joined = "/".join(value for name, value in header.items() if name.startswith(start))
        return [part.strip() for part in joined.split("/") if part.strip()]

    columns, names = read_block(lines, rulers[-1]).columns().T, listed("ORIENTACION")
    if len(names) != len(columns):
        raise ValueError(f"has {len(names)} components in its header, {len(columns)} in its rows")
    steps = [1 / positive_field("VEL. DE MUESTREO", rate) for rate in listed("VEL. DE MUESTREO")]
    steps = steps or [positive_field("INTERVALO", step) for step in listed("INTERVALO DE MUESTREO")]
    count = max((first_number(text) or 0 for text in listed("NUM. TOTAL DE MUESTRAS")), default=0)
    if columns.shape[1] < count:
        check_count(columns.shape[1], count)
    if columns.shape[1] > count > 0:
        notes.append(
            Message(
                "holds {count} samples, but its header says {stated:.0f}",
                count=columns.shape[1],
                stated=count,
            )
        )
    unit = labels.unit_in(header.get("UNIDADES DE LOS DATOS", ""))
    peaks = listed("ACEL. MAX.(GAL)") if unit in ("gal", "cm/s2") else []
    return [
        Channel(
            column,
            unit,
            steps[place] if place < len(steps) else None,
            name,
            header.get("CLAVE DE LA ESTACION", ""),
            stated_peak=first_number(peaks[place]) if place < len(peaks) else None,
            metadata={"format": "UNAM ASA"},
        )
        for place, (name, column) in enumerate(zip(names, columns, strict=True))
    ]

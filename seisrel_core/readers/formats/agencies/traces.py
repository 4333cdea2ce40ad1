"""SAC, miniSEED and ObsPy's text formats, through ObsPy; and its `Trace`. No unit is guessed."""

import io
import re
import threading
import warnings
from collections import Counter
from typing import Any

import numpy as np

from seisrel_core.messages import Message
from seisrel_core.readers.formats import directions, labels, limits
from seisrel_core.readers.formats.channel import (
    BOREHOLE_DEPTH,
    Channel,
    NotAcceleration,
    check_count,
)

# ObsPy's name for each format, and ours. It is never left to guess: it would try to unpickle.
_NAMES = {
    "SAC": "SAC",
    "SACXY": "alphanumeric SAC",
    "MSEED": "miniSEED",
    "SLIST": "SLIST",
    "TSPAIR": "TSPAIR",
    "SH_ASC": "Seismic Handler ASCII",
}
_STARTS = {
    # A sequence number, a quality letter, the codes, and a year from 1792 to 2303 in either order.
    "MSEED": re.compile(rb"[\d \0]{6}[DRQM][ \0].{12,13}[\x07\x08]", re.S),
    "SLIST": re.compile(rb"TIMESERIES .*\bSLIST"),
    "TSPAIR": re.compile(rb"TIMESERIES .*\bTSPAIR"),
    "SH_ASC": re.compile(rb"DELTA: \S+\s+LENGTH: "),
    # 14 rows of five reals, one of them undefined, and then a row of five integers.
    "SACXY": re.compile(
        rb"(?=[^A-DF-Z]*-12345)(?:(?: *-?\d*\.\d*(?:[eE][-+]\d+)?){5} *\r?\n){14}"
        rb"(?: *-?\d+){5} *\r?\n"
    ),
}
_SACXY_HEADER_LINES, _SAC_VERSION = 30, slice(304, 308)
_SAC_UNDEFINED = [np.array(-12345, kind).tobytes() for kind in ("<f4", ">f4")]
# ObsPy's warnings that mean lost samples.
_LOSS = re.compile("skip|last record|end of file|not be read|integrity", re.I)
# SEED channel codes: of a high-gain seismometer, and of any sensor that points up, north or east.
_SEISMOMETER = re.compile(r"[BEHS]H[ZNE123]")
_ORIENTED = re.compile(r"\w\w[ZNE]")
_SAC_QUANTITIES = {6: "displacement", 7: "velocity"}
# ObsPy's miniSEED library reports through callbacks that all threads share.
_ONE_AT_A_TIME = threading.Lock()


def format_of(content: bytes) -> str | None:
    versions = {int.from_bytes(content[_SAC_VERSION], order) for order in ("little", "big")}
    if versions & {6, 7} and any(undefined in content[:280] for undefined in _SAC_UNDEFINED):
        return "SAC"
    return next((name for name, start in _STARTS.items() if start.match(content, 0, 2000)), None)


def is_trace(given: object) -> bool:
    return hasattr(given, "stats") and hasattr(given, "data")


def read(content: bytes, kind: str, notes: list[str]) -> list[Channel]:
    name = _NAMES[kind]
    if kind == "SACXY":  # ObsPy cannot read a short last row.
        *header, rows = content.split(b"\n", _SACXY_HEADER_LINES)
        content = b"\n".join([*header, b" ".join(rows.split())])
    with _ONE_AT_A_TIME, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            import obspy
        except ImportError:
            raise ValueError(f"a {name} file, which needs ObsPy: pip install obspy") from None
        try:
            stream = obspy.read(io.BytesIO(content), format=kind, check_compression=False)
        except Exception as error:  # ObsPy has no one error class for a bad file.
            raise ValueError(f"a truncated or damaged {name} file ({error!s:.200})") from None
    if kind == "MSEED":
        complaints = [str(w.message) for w in caught if "MSEED" in w.category.__name__]
        complaints = list(filter(_LOSS.search, complaints))
        if complaints or len(content) % min(t.stats.mseed.record_length for t in stream):
            cause = complaints[0] if complaints else "it ends inside a record"
            raise ValueError(f"a truncated or damaged miniSEED file ({cause:.200})")
    limits.check_channels(len(stream))
    for identifier, pieces in Counter(trace.id for trace in stream).items():
        if pieces > 1 and identifier.strip("."):
            raise ValueError(
                f"{identifier} is in {pieces} pieces, with gaps or overlaps; merge them in ObsPy"
            )
    return [from_trace(trace, notes, name) for trace in stream]


def from_trace(trace: Any, notes: list[str], source: str = "ObsPy trace") -> Channel:
    stats, sac = trace.stats, trace.stats.get("sac", {})
    if np.ma.is_masked(trace.data):
        raise ValueError("has gaps; fill or cut them in ObsPy")
    if trace.data.dtype.kind not in "iuf":
        raise NotAcceleration("holds text, not an acceleration history")
    check_count(len(trace.data), stats.npts)
    if quantity := _SAC_QUANTITIES.get(sac.get("idep")):
        raise NotAcceleration(Message("holds {term}, not an acceleration history", term=quantity))
    if sac.get("leven") == 0 or sac.get("iftype", 1) != 1:
        raise ValueError("a SAC file that is not an evenly spaced time series")
    stated = str(stats.get("ascii", {}).get("unit", ""))
    labels.refuse_other_quantity(f"({stated})")
    unit, code = labels.parse_unit(stated), str(stats.channel)

    if unit is None and _SEISMOMETER.fullmatch(code):
        notes.append(
            Message(
                "{code} is a seismometer's channel; check that it holds acceleration", code=code
            )
        )
    if stats.calib not in (0, 1):
        notes.append(
            Message(
                "its calibration factor {factor:g} is not applied; see --scale", factor=stats.calib
            )
        )
    multiple = labels.as_multiple(stated)
    if not (multiple or unit) and trace.data.dtype.kind != "f":
        notes.append(
            Message("holds whole numbers; if they are a recorder's counts, they need --scale")
        )
    return Channel(
        np.asarray(trace.data, dtype=float),
        unit,
        float(f"{stats.delta:.7g}" if sac else stats.delta),  # SAC stores it in 32 bits.
        code,
        str(stats.station),
        borehole=bool(sac.get("stdp", 0) > BOREHOLE_DEPTH) or directions.in_boreholes([code])[0],
        metadata={"format": source, "id": trace.id, "start": str(stats.starttime)},
        direction=_direction(code, sac.get("cmpinc")),
        multiple=multiple,
    )


def _direction(code: str, from_up: float | None) -> str:
    """Programs disagree on where SAC's inclination starts, so a channel's code comes first."""
    if _ORIENTED.fullmatch(code):
        return directions.VERTICAL if code.endswith("Z") else directions.HORIZONTAL
    if named := directions.of_label(code):
        return named
    return {0: directions.VERTICAL, 180: directions.VERTICAL, 90: directions.HORIZONTAL}.get(
        -1 if from_up is None else round(from_up), ""
    )

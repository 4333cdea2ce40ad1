"""Which reader a file's content calls for. Only text in no known format is a plain table."""

from dataclasses import replace

import numpy as np

from seisrel_core.messages import Message, message_of
from seisrel_core.readers.formats import directions, unread
from seisrel_core.readers.formats.agencies import (
    cesmd,
    cosmos,
    cwb,
    esm,
    geonet,
    itaca,
    jma,
    nied,
    peer,
    smc,
    traces,
    unam,
)
from seisrel_core.readers.formats.channel import Channel, NoNumbers, NotAcceleration
from seisrel_core.readers.formats.options import ReadOptions
from seisrel_core.readers.formats.plain import read_table
from seisrel_core.readers.formats.text import decode_text, plain_lines
from seisrel_core.readers.formats.workbook import sheet_texts

# A signature is searched for only if the letters of the header hold one of the words before it.
# GeoNet and SMC stand before CESMD, whose first line they share.
_READERS = (
    (("origin",), nied.ASCII_SIGNATURE, nied.read_ascii),
    (("netcsv",), nied.CSV_SIGNATURE, nied.read_csv),
    (("site",), jma.SIGNATURE, jma.read),
    (("event_name", "sampling_interval_s"), esm.SIGNATURE, esm.read),
    (("code/name",), itaca.SIGNATURE, itaca.read),
    (("sequence", "amplitudemax"), cwb.SIGNATURE, cwb.read),
    (("archivo",), unam.SIGNATURE, unam.read),
    (("(formatv",), cosmos.SIGNATURE, cosmos.read),
    (("accelerogram",), geonet.SIGNATURE, geonet.read),
    (("accelerogram", "component", "*"), smc.SIGNATURE, smc.read),
    (("accelerogram", "fourier", "equally"), cesmd.SIGNATURE, cesmd.read),
    (("peer", "pacific", "npts"), peer.SIGNATURE, peer.read),
)
# These need only their header as lines; splitting the rest would hold the interpreter lock.
_ONE_BLOCK = {nied.read_ascii, esm.read, itaca.read, cwb.read, peer.read}
_HEADER_LINES, _SIGNATURE_LINES, _SIGNATURE_WIDTH = 200, 60, 120
_NOT_LETTERS = b"0123456789.+- \t\n"


def read_channels(content: bytes, options: ReadOptions, notes: list[str]) -> list[Channel]:
    """The channels of one file, in file order. Warnings are appended to `notes`."""
    unread.refuse_binary(content)
    # Absurd values overflow on the way to being refused.
    with np.errstate(all="ignore"):
        if content.startswith(b"PK\x03\x04"):
            return _read_sheets(sheet_texts(content, notes), options, notes)
        if kind := traces.format_of(content):
            if options.skip_lines is None or kind in ("SAC", "MSEED"):
                return _noting_unused(traces.read(content, kind, notes), options, notes)
        elif smc.START.match(content):
            content = content.rstrip(b"\0").replace(b"\0", b" ")
        return _read_text(decode_text(content, notes), options, notes)


def _read_text(text: str, options: ReadOptions, notes: list[str]) -> list[Channel]:
    if not text or text.isspace():
        raise NoNumbers("the file is empty")
    try:
        if channels := _read_known(text, notes):
            return _noting_unused(channels, options, notes)
    except ValueError as error:
        if options.skip_lines is None:
            raise
        notes.append(
            Message(
                "was read as a plain table, as --skip-lines asks, although: {text}",
                text=message_of(error),
            )
        )
    return read_table(plain_lines(text), options, notes)


def _read_known(text: str, notes: list[str]) -> list[Channel] | None:
    lines = plain_lines(text, _HEADER_LINES)
    top = "\n".join([line[:_SIGNATURE_WIDTH] for line in lines[:_SIGNATURE_LINES]])
    letters = top.encode("ascii", "ignore").translate(None, _NOT_LETTERS).lower().decode()
    for words, signature, read in _READERS:
        if any(map(letters.__contains__, words)) and signature.search(top):
            return [
                replace(each, direction=each.direction or directions.of_code(each.component))
                for each in read(lines if read in _ONE_BLOCK else plain_lines(text), notes)
            ]
    unread.refuse_text(top)
    return None


def _noting_unused(
    channels: list[Channel], options: ReadOptions, notes: list[str]
) -> list[Channel]:
    if channels and options.table_flags:
        name = channels[0].metadata["format"]
        notes.append(
            Message(
                "is in {name} format, so {keys} went unused",
                name=name,
                keys=" and ".join(options.table_flags),
            )
        )
    return channels


def _read_sheets(sheets: dict[str, str], options: ReadOptions, notes: list[str]) -> list[Channel]:
    found: dict[str, list[Channel]] = {}
    passed_over: ValueError = NoNumbers("the workbook is empty")
    for name, text in sheets.items():
        if not text.strip():
            continue
        try:
            found[name] = _read_text(text, options, notes)
        except (NoNumbers, NotAcceleration) as error:
            notes.append(
                Message(
                    "sheet {name} was not read: {text}", name=repr(name), text=message_of(error)
                )
            )
            passed_over = error
        except ValueError as error:
            raise ValueError(f"sheet {name!r}: {error}") from None
    if not found:
        raise passed_over
    below = dict(zip(found, directions.in_boreholes(list(found)), strict=True))
    named = dict(zip(found, directions.of_headings(list(found)), strict=True))
    return [
        replace(
            channel,
            component=f"{name} {channel.component}".strip()
            if len(found) > 1
            else channel.component,
            direction=channel.direction or named[name],
            borehole=channel.borehole or below[name],
        )
        for name, channels in found.items()
        for channel in channels
    ]

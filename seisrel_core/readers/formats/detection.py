"""Which reader a file's content calls for."""

from dataclasses import replace

import numpy as np

from seisrel_core.readers.formats import cesmd, cosmos, esm, jma, nied, peer, table
from seisrel_core.readers.formats.channel import Channel, NoNumbers, NotAcceleration
from seisrel_core.readers.formats.text import decode_text, plain_lines
from seisrel_core.readers.formats.workbook import sheet_texts

_READERS = (
    (nied.ASCII_SIGNATURE, nied.read_ascii),
    (nied.CSV_SIGNATURE, nied.read_csv),
    (jma.SIGNATURE, jma.read),
    (esm.SIGNATURE, esm.read),
    (cosmos.SIGNATURE, cosmos.read),
    (cesmd.SIGNATURE, cesmd.read),
    (peer.SIGNATURE, peer.read),
)
_SIGNATURE_LINES, _SIGNATURE_WIDTH = 40, 120
_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"


def read_channels(content: bytes, layout: str | None, notes: list[str]) -> list[Channel]:
    """The channels of one file, in file order. Warnings are appended to `notes`."""
    if content.startswith(_OLD_EXCEL_START):
        raise ValueError("an xls or password-protected workbook; save it as plain xlsx or CSV")
    # Absurd values overflow on the way to being refused.
    with np.errstate(all="ignore"):
        if content.startswith(b"PK\x03\x04"):
            return _read_sheets(sheet_texts(content), layout, notes)
        return _read_text(decode_text(content), layout, notes)


def _read_text(text: str, layout: str | None, notes: list[str]) -> list[Channel]:
    if not text or text.isspace():
        raise NoNumbers("the file is empty")
    lines = plain_lines(text)
    top = "\n".join(line[:_SIGNATURE_WIDTH] for line in lines[:_SIGNATURE_LINES])
    for signature, read in _READERS:
        if signature.search(top):
            return read(lines, notes)
    return table.read(lines, layout, notes)


def _read_sheets(sheets: dict[str, str], layout: str | None, notes: list[str]) -> list[Channel]:
    found: dict[str, list[Channel]] = {}
    passed_over: ValueError = NoNumbers("the workbook is empty")
    for name, text in sheets.items():
        if not text.strip():
            continue
        try:
            found[name] = _read_text(text, layout, notes)
        except (NoNumbers, NotAcceleration) as error:
            notes.append(f"sheet {name!r} was not read: {error}")
            passed_over = error
        except ValueError as error:
            raise ValueError(f"sheet {name!r}: {error}") from None
    if not found:
        raise passed_over
    return [
        replace(channel, component=f"{name} {channel.component}".strip())
        if len(found) > 1
        else channel
        for name, channels in found.items()
        for channel in channels
    ]

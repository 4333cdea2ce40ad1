"""Which components were recorded together, and so are resampled together."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from seisrel_core.motions.record import Record

_KNET_DIRECTION = re.compile(r"(?i)\.(NS|EW)2?(\.gz)?$")
# The last letter of a SEED channel, ITACA's `_H1`, and the letter of an SMC or USC file.
_DIRECTION = re.compile(
    r"(?<=\.[BEH][GLN])[EN123](?=[._]|$)|(?<=_H)[12](?=\.cor\.acc$)"
    r"|(?<=\d)[a-c](?=\.smc$)|(?<=\.[a-z]0)[a-c]$"
)


def recording_labels(horizontals: Sequence[Record]) -> NDArray[np.intp]:
    """A number from 0 up for each component, shared within a recording.

    Components are of one recording if they share a PEER number, a file, or an agency's file name.
    A file of more than two horizontals is taken as a collection of separate motions.
    """
    names = [_name(record) for record in horizontals]
    sizes = Counter(names)
    names = [
        name if name.startswith("RSN") or (name and sizes[name] <= 2) else f"#{place}"
        for place, name in enumerate(names)
    ]
    return np.unique(names, return_inverse=True)[1]


def _name(record: Record) -> str:
    if "record_number" in record.metadata:
        return f"RSN{record.metadata['record_number']}"
    if number := re.match(r"RSN\d+", PurePath(record.file).name):
        return number[0]
    return _DIRECTION.sub("", _KNET_DIRECTION.sub("", record.file))

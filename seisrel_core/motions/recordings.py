"""Which components were recorded together, and so are resampled together."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from seisrel_core.motions.record import Record

_PEER_NUMBER = re.compile(r"RSN\d+")  # RSN953_NORTHR_MUL009.AT2
_KNET_DIRECTION = re.compile(r"\.(NS|EW)2?(\.gz)?$", re.I)  # .NS, or KiK-net's .NS2
_OTHER_DIRECTION = re.compile(
    r"""
      (?<=\.[BEH][GLN]) [EN123] (?=[._]|$)  # the last letter of a SEED channel, as in .HNE
    | (?<=_H) [12] (?=\.cor\.acc$)          # ITACA's _H1
    | (?<=\d) [a-c] (?=\.smc$)              # the letter of an SMC file
    | (?<=\.[a-z]0) [a-c] $                 # the letter of a USC file
    """,
    re.VERBOSE,
)


def recording_labels(horizontals: Sequence[Record]) -> NDArray[np.intp]:
    """A number from 0 up for each component, shared within a recording.

    Components are of one recording if they share a PEER number, a file, or an agency's file name.
    A file of more than two horizontals is taken as a collection of separate motions.
    """
    names = [_name(record) for record in horizontals]
    sizes = Counter(names)
    for place, name in enumerate(names):
        is_one_recording = name.startswith("RSN") or (name and sizes[name] <= 2)
        if not is_one_recording:
            names[place] = f"#{place}"
    return np.unique(names, return_inverse=True)[1]


def _name(record: Record) -> str:
    if "record_number" in record.metadata:
        return f"RSN{record.metadata['record_number']}"
    if number := _PEER_NUMBER.match(PurePath(record.file).name):
        return number[0]
    return _OTHER_DIRECTION.sub("", _KNET_DIRECTION.sub("", record.file))

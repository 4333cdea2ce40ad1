"""The same motion given twice, as when an archive lies beside its extracted copy."""

import hashlib
from collections.abc import Iterable, Sequence

from seisrel_core.messages import Message, located
from seisrel_core.motions.record import Record


def sighting(record: Record) -> tuple[str, str]:
    """A record's label, and a mark that is equal for the same component with the same samples."""
    mark = hashlib.blake2b(record.acceleration.tobytes(), digest_size=8)
    mark.update(f"{record.dt} {record.component}".encode())
    return record.label, mark.hexdigest()


class Repeats:
    """Remembers the first label under which each motion was seen."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def among(self, sightings: Iterable[Sequence[str]]) -> list[str]:
        """A warning for each motion that came before."""
        warnings: list[str] = []
        for label, mark in sightings:
            if mark in self._first:
                first = self._first[mark]
                cause = Message("the same record as {first}, so it counts twice", first=first)
                warnings.append(located(label, cause))
            self._first.setdefault(mark, label)
        return warnings

"""Which components belong in an ensemble: horizontal motions at the ground surface."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from seisrel_core.motions.record import Record

_NAMES_SHOWN = 6


def reason_to_leave_out(record: Record) -> str:
    """`borehole`, `vertical`, or empty for a record that is not known to be either."""
    if record.borehole:
        return "borehole"
    return "vertical" if record.vertical else ""


@dataclass
class LeftOut:
    """A tally of the components left out, of a fixed size; `str` gives it as a sentence."""

    counts: dict[str, int] = field(default_factory=dict)
    first_labels: list[str] = field(default_factory=list)

    def add(self, label: str, reason: str) -> None:
        self.counts[reason] = self.counts.get(reason, 0) + 1
        if len(self.first_labels) < _NAMES_SHOWN:
            self.first_labels.append(label)

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __str__(self) -> str:
        if not self:
            return "No component was left out."
        kinds = " and ".join(f"{count} {reason}" for reason, count in sorted(self.counts.items()))
        noun = "component" if len(self) == 1 else "components"
        unnamed = len(self) - len(self.first_labels)
        more = f" and {unnamed} more" if unnamed else ""
        return f"Left out {kinds} {noun}: {', '.join(self.first_labels)}{more}."


def surface_horizontals(records: Iterable[Record]) -> tuple[list[Record], LeftOut]:
    """Choose the records for an ensemble, by leaving out vertical and borehole components.

    Parameters
    ----------
    records : iterable of Record
        A component whose direction is unknown is kept.

    Returns
    -------
    kept : list of Record
        In their order.
    left_out : LeftOut
        A tally of the others. ``str(left_out)`` is a sentence that names the first few.

    Raises
    ------
    ValueError
        If no record remains.
    """
    kept, left_out = [], LeftOut()
    for record in records:
        if reason := reason_to_leave_out(record):
            left_out.add(record.label, reason)
        else:
            kept.append(record)
    if not kept:
        raise ValueError(f"no record is a horizontal motion at the surface. {left_out}")
    return kept, left_out

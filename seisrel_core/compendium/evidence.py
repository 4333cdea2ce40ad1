"""Published values, and the verdict on a computed value against one."""

import csv
import math
from collections.abc import Collection
from dataclasses import dataclass, fields
from pathlib import Path

BASES = ("paper", "assumed", "fitted")
STATUSES = ("agrees", "differs", "not-comparable")
ROLES = ("result", "check", "input")
UNEXPLAINED = "unexplained"
CAUSES = ("stand-in data", "missing input", "probable slip", UNEXPLAINED)
NOTEBOOKS = ("lesson", "audit")
_EXPECTATIONS = ("agrees", "differs", "input")
_UNCOMPARED = {"input": "An input.", "": "An input, or not checkable here."}


class EvidenceError(AssertionError):
    """A result is not what `published.csv` expects of it."""


@dataclass(frozen=True)
class Published:
    """A row of `published.csv`; docs/architecture.md describes the columns."""

    item: str
    quantity: str
    published: float
    tolerance: str
    tolerance_reason: str
    basis: str
    expected: str
    pinned: float | None
    drift: str
    depends_on: tuple[str, ...]
    note: str
    role: str = ""
    cause: str = ""
    notebook: str = "lesson"


@dataclass(frozen=True)
class Score:
    """A row of `scorecard.csv`."""

    paper: str
    item: str
    quantity: str
    published: float
    computed: float | None
    tolerance: str
    basis: str
    status: str
    note: str
    role: str = ""
    cause: str = ""


def is_within(value: float, reference: float, tolerance: str) -> bool:
    """`tolerance` is a difference (`0.03`), a share of the reference (`5%`) or a factor (`x2`)."""
    size = float(tolerance.removeprefix("x").removesuffix("%"))
    if not math.isfinite(size) or size < (1 if tolerance.startswith("x") else 0):
        raise ValueError(f"tolerance {tolerance!r} is out of range")
    if tolerance.startswith("x"):
        low, high = sorted((reference / size, reference * size))
        return low <= value <= high
    allowed = size / 100 * abs(reference) if tolerance.endswith("%") else size
    # The last term keeps a value exactly on the limit from failing on binary round-off.
    return abs(value - reference) <= allowed * (1 + 1e-9)


def read_published(path: Path, parameters: Collection[str]) -> dict[tuple[str, str], Published]:
    """The rows by (item, quantity), in file order."""
    rows: dict[tuple[str, str], Published] = {}
    columns = [column.name for column in fields(Published)]
    with path.open(encoding="utf-8-sig", newline="") as file:
        reader = csv.reader(file)
        found = next(reader, None)
        first_edition, second_edition = (
            columns[: columns.index("role")],
            columns[: columns.index("cause")],
        )
        if found not in (columns, first_edition, second_edition):
            raise ValueError(f"{path}: the columns must be {','.join(columns)}")
        columns = found or []
        for cells in filter(None, reader):
            try:
                if len(cells) != len(columns):
                    raise ValueError(f"{len(cells)} cells for {len(columns)} columns")
                row = _parse(dict(zip(columns, cells, strict=True)), parameters)
                if (row.item, row.quantity) in rows:
                    raise ValueError(f"{row.item} {row.quantity!r} appears twice")
            except ValueError as error:
                raise ValueError(f"{path}, line {reader.line_num}: {error}") from None
            rows[row.item, row.quantity] = row
    return rows


def _parse(cells: dict[str, str], parameters: Collection[str]) -> Published:
    row = Published(
        **cells  # type: ignore[arg-type]
        | {
            "published": float(cells["published"]),
            "pinned": float(cells["pinned"]) if cells["pinned"] else None,
            "depends_on": tuple(cells["depends_on"].split()),
        }
    )
    if row.basis not in BASES:
        raise ValueError(f"basis must be one of {', '.join(BASES)}")
    if "role" in cells and row.role not in ROLES:
        raise ValueError(f"role must be one of {', '.join(ROLES)}")
    if row.role == "input" and row.expected != "input":
        raise ValueError("an input is not compared, so its expected must be input")
    if row.expected not in _EXPECTATIONS:
        raise ValueError(f"expected must be one of {', '.join(_EXPECTATIONS)}")
    if "cause" in cells:
        _check_cause_and_notebook(row)
    if unknown := set(row.depends_on) - set(parameters):
        raise ValueError(f"depends_on names no parameter: {', '.join(sorted(unknown))}")
    if row.expected == "input":
        return row
    is_within(row.published, row.published, row.tolerance)
    if not row.tolerance_reason:
        raise ValueError("a tolerance needs its reason")
    if row.expected == "differs":
        if row.pinned is None or not row.drift or not row.note:
            raise ValueError("a known difference needs pinned, drift and a note")
        is_within(row.pinned, row.pinned, row.drift)
    return row


def _check_cause_and_notebook(row: Published) -> None:
    if row.role == "result" and row.expected == "differs":
        if row.cause not in CAUSES:
            raise ValueError(f"a result that differs needs a cause: {', '.join(CAUSES)}")
    elif row.cause:
        raise ValueError("only a result that differs has a cause")
    if row.notebook not in NOTEBOOKS:
        raise ValueError(f"notebook must be {' or '.join(NOTEBOOKS)}")
    if row.role == "result" and row.notebook != "lesson":
        raise ValueError("a result is compared in the lesson; another reading of it is a check")


def share_of_gap_closed(row: Published, before: float, after: float) -> float:
    """How much nearer to the published value `after` is than `before`: 1 is all the way.

    A row whose tolerance is a factor is measured in logarithms.
    """

    def gap(value: float) -> float:
        if not row.tolerance.startswith("x"):
            return abs(value - row.published)
        ratio = value / row.published
        return abs(math.log(ratio)) if ratio > 0 else math.inf

    return 1 - gap(after) / gap(before)


def judge(
    paper: str, row: Published, computed: float | None, changed: Collection[str]
) -> tuple[Score, str | None]:
    """The scorecard row, and what is wrong with it if it is not as expected."""
    problem = None
    notes = [row.note]
    if row.expected == "input":
        status = "not-comparable"
        notes.insert(0, _UNCOMPARED.get(row.role, "Cannot be computed here."))
    elif overrides := [name for name in row.depends_on if name in changed]:
        status = "not-comparable"
        notes = [f"Changed from the reference run: {', '.join(overrides)}."]
    elif computed is None:
        status, problem = "differs", "was never computed"
    else:
        status = "agrees" if is_within(computed, row.published, row.tolerance) else "differs"
        problem = _surprise(row, computed, status)
        notes.append(f"Tolerance: {row.tolerance_reason}.")
    if computed is not None and not math.isfinite(computed):
        problem = f"is {computed}"
    note = " ".join(filter(None, notes))
    score = Score(
        paper,
        row.item,
        row.quantity,
        row.published,
        computed,
        row.tolerance,
        row.basis,
        status,
        note,
        row.role,
        row.cause if status == "differs" else "",
    )
    return score, problem and f"{row.item}, {row.quantity}: {problem}"


def _surprise(row: Published, computed: float, status: str) -> str | None:
    if status != row.expected:
        return (
            f"computed {computed:.6g} {status} against the published {row.published:g} "
            f"(tolerance {row.tolerance}), but published.csv expects '{row.expected}'"
        )
    if status == "differs" and row.pinned is not None:
        drifted = not is_within(computed, row.pinned, row.drift)
        if drifted:
            return f"known difference drifted to {computed:.6g} from {row.pinned:g} (± {row.drift})"
    return None

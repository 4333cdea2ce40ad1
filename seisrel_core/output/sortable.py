"""A table that the reader can sort and filter. It is whole without scripts.

A page includes `sortable.css` in its style, and `sortable.html` with a SortableTable as `table`.
The rows are written as they come, so they need not all be in memory.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

PAGE_ROWS = 50


@dataclass(frozen=True, slots=True)
class SortableCell:
    """`sort` is what the cell is ordered by, where `text` is rounded or is more than a number."""

    text: str
    sort: float | None = None


@dataclass(frozen=True)
class SortableTable:
    headings: Sequence[str]
    rows: Iterable[Iterable[SortableCell]]
    page_rows: int = PAGE_ROWS

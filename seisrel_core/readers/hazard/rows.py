"""Which rows of a table make one curve. `level` and `value` are the curve's two columns."""

from collections.abc import Sequence
from itertools import pairwise

from seisrel_core.messages import Message
from seisrel_core.readers.hazard.choice import some
from seisrel_core.readers.hazard.series import is_numeric
from seisrel_core.readers.sheets import Row, number_readings


def has_any(row: Row, *columns: int) -> bool:
    return any(not row.cell(column).is_blank or row.cell(column).is_error for column in columns)


def without_footer(rows: list[Row], level: int, value: int) -> list[Row]:
    """A footer has no numbers in these columns, or else starts with words after a blank row."""
    numbered = [n for n, row in enumerate(rows) if _has_number(row, level, value)]
    rows = rows[: numbered[-1] + 1] if numbered else []
    for index in range(len(rows) - 1, 0, -1):
        first = rows[index].cell(min(level, value))
        if is_numeric(first.value) or first.is_error or first.is_blank:
            break
        if rows[index].number > rows[index - 1].number + 1:
            return rows[:index]
    return rows


def _has_number(row: Row, *columns: int) -> bool:
    """A footer such as `2020年版` fills one cell, and is no plain number."""
    cells = [row.cell(column) for column in columns]
    if all(is_numeric(cell.value) for cell in cells) and not (row.line and row.line.copies):
        return True
    return any(
        cell.is_error or isinstance(cell.value, float) or number_readings(cell.text.rstrip("%"))
        for cell in cells
    )


def filled_down(rows: Sequence[Row], column: int) -> list[str]:
    """A label that is typed once holds until the next."""
    texts = [""]
    for row in rows:
        texts.append(row.cell(column).text or texts[-1])
    return texts[1:]


def grouped_rows(
    rows: list[Row], facts: list[str], labels: list[list[str]], level: int, value: int
) -> dict[tuple[str, str], list[Row]]:
    """The rows by their facts and site. A column of labels names sites if that untangles them."""

    def grouped(sites: list[str]) -> dict[tuple[str, str], list[Row]]:
        groups: dict[tuple[str, str], list[Row]] = {}
        for row, fact, site in zip(rows, facts, sites, strict=True):
            groups.setdefault((fact, site), []).append(row)
        return groups

    def tangles_within(sites: list[str]) -> int:
        groups = grouped(sites).values()
        return sum(tangles(group, column) for group in groups for column in (level, value))

    sites = [""] * len(rows)
    left = tangles_within(sites)
    for texts in sorted(labels, key=lambda texts: len(set(texts))):
        split = [f"{site} {text}".strip() for site, text in zip(sites, texts, strict=True)]
        can_help = left and all(len(group) > 1 for group in grouped(split).values())
        if can_help and (fewer := tangles_within(split)) < left:
            sites, left = split, fewer
    return grouped(sites)


def tangles(rows: Sequence[Row], column: int) -> int:
    """How often the numbers repeat or turn back. One curve's do neither, but at 0 and 1."""
    readings = (number_readings(row.cell(column).text.rstrip("%年")) for row in rows)
    numbers = [min(each.values()) for each in readings if each]
    numbers = [number for number in numbers if number not in (0, 1)]
    rises = [after > before for before, after in pairwise(numbers) if after != before]
    return len(numbers) - len(set(numbers)) + sum(a != b for a, b in pairwise(rises))


def without_empty_ends(rows: list[Row], level: int, value: int) -> tuple[list[Row], list[str]]:
    """One curve may be shorter than its neighbours. A gap inside it stays, to be refused."""
    whole = [n for n, row in enumerate(rows) if has_any(row, level) and has_any(row, value)]
    if not whole:
        return [], []
    if not (left := rows[: whole[0]] + rows[whole[-1] + 1 :]):
        return rows, []
    note = Message(
        "These rows of the hazard file lack a value, and were left out: {rows}.",
        rows=some([str(row.number) for row in left]),
    )
    return rows[whole[0] : whole[-1] + 1], [note]

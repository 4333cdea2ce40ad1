"""A pier file's content from a row's values, and from the template where the row has none."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seisrel_core.assessment.inventory.keys import REMOVED, Place, dotted, keys
from seisrel_core.assessment.pier_file import designations
from seisrel_core.assessment.pier_file.problems import PierFileError, wrong_value
from seisrel_core.assessment.pier_file.reading import MAX_BYTES, parse_toml, validated
from seisrel_core.assessment.pier_file.schema import VERSION
from seisrel_core.messages import Message, located, message_of
from seisrel_core.readers.formats.text import decode_text

Values = dict[Place, Any]

_POINTS = ("acceleration_gal", "return_period_years")
_FILE_KEYS = ("file", "years", "unit", "site", "column", "period_s")
_STRAIGHT, _ROUND = ("width_mm", "depth_mm"), ("diameter_mm",)
_IN_ROWS, _ALL_ROUND = ("per_face", "per_side"), ("count",)
_UNUSED_BY_SHAPE = {
    "rectangle": _ROUND + _ALL_ROUND,
    "wall": _ROUND + _ALL_ROUND,
    "circle": _STRAIGHT + _IN_ROWS,
    "oval": _ROUND + _IN_ROWS,
}
_FAULTS_OF_THE_TEMPLATE = ("version", "unknown key", "structure")  # No row can mend these.
_OPTIONAL_TABLES = ("hazard", "costs", "transverse", "jacket")


@dataclass(frozen=True)
class Template:
    values: Values = field(default_factory=dict)
    path: Path | None = None

    def filled(self, row: Values, columns: Collection[str]) -> Values:
        """The row's values, and those of the template that do not contradict them."""
        dropped = set(self._contradicted(row))
        given = {place: value for place, value in row.items() if value is not REMOVED}
        kept = {place: value for place, value in self.values.items() if not _under(place, dropped)}
        values = {("version",): VERSION} | kept | given
        touched = {place[0] for place in given}
        for table in _OPTIONAL_TABLES:
            if table not in touched and _is_unused(table, values, columns):
                values = {place: value for place, value in values.items() if place[0] != table}
        return values

    def _contradicted(self, row: Values) -> Iterator[Place]:
        for place, value in row.items():
            table, name = place[:-1], place[-1]
            yield table if isinstance(name, int) else place
            if value is REMOVED:
                if _is_essential(place) and (*table, "area_mm2") not in row:
                    yield table
            elif name in ("size", "area_mm2"):
                yield from ((*table, other) for other in ("size", "area_mm2"))
            elif place == ("hazard", "file") and place not in self.values:
                yield from (("hazard", other) for other in (*_POINTS, "measure", "period_s"))
            elif place == ("hazard", "measure") and self._differs(place, value):
                yield "hazard", "period_s"
            elif place[0] == "hazard" and place[1] in _POINTS:
                if ("hazard", "file") in self.values:
                    yield from (("hazard", other) for other in _FILE_KEYS)
            elif place == ("section", "shape"):
                unused = _UNUSED_BY_SHAPE.get(designations.shape(value), ())
                yield from (p for p in self.values if p[-1] in unused and "anchors" not in p)
            elif place == ("jacket", "material") and self._differs(place, value):
                yield table

    def _differs(self, place: Place, word: str) -> bool:
        return bool(designations.lower(word) != designations.lower(self.values.get(place, word)))


def read_template(path: Path) -> Template:
    """A pier file that need not be complete. An unknown key is refused here, not in each row."""
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        cause = Message("no such pier file; `seisrel init DIR` writes an example")
        raise ValueError(located(path, cause))
    try:
        content = parse_toml(decode_text(path.read_bytes()))
    except ValueError as error:
        raise ValueError(located(path, message_of(error))) from None
    try:
        validated({"version": VERSION} | content)
    except PierFileError as error:
        if wrong := [one for one in error.problems if one.kind in _FAULTS_OF_THE_TEMPLATE]:
            raise PierFileError(wrong, str(path)) from None
    values = dict(flattened(content))
    values.pop(("name",), None)  # Each pier has its own.
    return Template(values, path)


def flattened(content: Any, place: Place = ()) -> Iterator[tuple[Place, Any]]:
    if isinstance(content, list) and content and all(isinstance(one, dict) for one in content):
        content = dict(enumerate(content, 1))
    if isinstance(content, dict):
        for name, inner in content.items():
            yield from flattened(inner, (*place, name))
    else:
        yield place, content


def nested(values: Mapping[Place, Any]) -> dict[Any, Any]:
    """Tables within tables. Layers and points are still keyed by their numbers."""
    tree: dict[Any, Any] = {}
    for (*tables, name), value in sorted(values.items(), key=lambda item: len(item[0])):
        branch = tree
        for table in tables:
            branch = branch.setdefault(table, {})
            if not isinstance(branch, dict):
                cause = Message("is given both whole and by number")
                raise wrong_value(dotted(tuple(tables)), cause)
        branch[name] = value
    return tree


def with_lists(tree: Any) -> Any:
    """As TOML gives it. Gaps in the numbers close up."""
    if not isinstance(tree, dict):
        return tree
    if tree and all(isinstance(name, int) for name in tree):
        return [with_lists(tree[number]) for number in sorted(tree)]
    return {name: with_lists(inner) for name, inner in tree.items()}


def _under(place: Place, tables: Collection[Place]) -> bool:
    return any(place[:length] in tables for length in range(1, len(place) + 1))


def _is_essential(place: Place) -> bool:
    """Whether a table means nothing without this key, so that to remove it is to remove all."""
    is_optional = place[0] in (*_OPTIONAL_TABLES, "bars", "scatter")
    defines = place[-1] in ("size", "file", *_POINTS) or keys()[dotted(place)].is_required
    return is_optional and defines


def _is_unused(table: str, values: Values, columns: Collection[str]) -> bool:
    """Whether the template only began this table, for the rows that complete it."""
    if table == "costs" and not any(place[0] == "hazard" for place in values):
        return True
    places = {keys()[heading].place[:2] for heading in columns}
    lacking = {place for place in places if place[0] == table and place not in values}
    if table == "hazard":
        has_curve = (table, "file") in values or all((table, key) in values for key in _POINTS)
        if not has_curve and any(place[1] in ("file", *_POINTS) for place in lacking):
            return True
    return any(dotted(place) in keys() and keys()[dotted(place)].is_required for place in lacking)

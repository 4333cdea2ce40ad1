"""The headings that an inventory may have, taken from the pier file's schema."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import heading_key

Place = tuple[str | int, ...]  # Layers and points count from 1.

_MOST_ITEMS = 100
_ALIKE = 0.86


@dataclass(frozen=True)
class Key:
    """`kinds` are the plain types that it takes. `is_list` says that it takes several values."""

    place: Place
    kinds: frozenset[type]
    is_list: bool = False
    is_required: bool = False


def dotted(place: Place) -> str:
    return ".".join(map(str, place))


@cache
def keys() -> dict[str, Key]:
    """By heading. A list has a heading for the whole of it, and a numbered one for each value."""
    return {dotted(key.place): key for key in _keys_of(PierFile, ())}


def meant_key(heading: str) -> str | None:
    """The key that an unknown heading seems to be a slip for, or None for an honest extra."""
    by_spelling = {heading_key(name): name for name, key in keys().items() if _is_offered(key)}
    spelt, parts = heading_key(heading), fold(heading).lower().strip().split(".")
    # Without its table, as `height_m`. One word, such as `size`, may well be the user's own.
    for name in by_spelling.values():
        last = name.rpartition(".")[2]
        if "_" in last and heading_key(last) == spelt:
            return name
    tables = {name.partition(".")[0] for name in keys() if "." in name}
    table = re.sub(r"[\[\]\d]", "", parts[0])
    is_dotted = len(parts) > 1 and all(part.strip() for part in parts)
    in_a_table = is_dotted and difflib.get_close_matches(table, tables, 1, 0.75)
    # A near miss of a short key is more likely another word, such as `names` or `revision`.
    long_keys = [spelling for spelling, name in by_spelling.items() if "." in name]
    close = difflib.get_close_matches(spelt, long_keys, 1, 0 if in_a_table else _ALIKE)
    return by_spelling[close[0]] if close else None


def _is_offered(key: Key) -> bool:
    return all(isinstance(part, str) or part <= 3 for part in key.place)


def _keys_of(table: type[BaseModel], place: Place) -> Iterator[Key]:
    for name, field in table.model_fields.items():
        here, leaves = (*place, name), list(_leaves(field.annotation))
        kinds = frozenset(kind for kind, _ in leaves)
        is_list = any(listed for _, listed in leaves)
        places = [(*here, n) for n in range(1, _longest(field) + 1)] if is_list else [here]
        if inner := [kind for kind in kinds if issubclass(kind, BaseModel)]:
            for each in places:
                yield from _keys_of(inner[0], each)
        else:
            yield Key(here, kinds, is_list, field.is_required())
            yield from (Key(each, kinds) for each in places if is_list)


def _leaves(annotation: Any, listed: bool = False) -> Iterator[tuple[type, bool]]:
    """The classes inside unions, lists and the like, and whether each is in a list."""
    origin = get_origin(annotation)
    if origin is Literal:
        yield from ((type(value), listed) for value in get_args(annotation))
    elif origin:
        for inner in get_args(annotation):
            yield from _leaves(inner, listed or origin is list)
    elif isinstance(annotation, type) and annotation is not type(None):
        yield annotation, listed


def _longest(field: FieldInfo) -> int:
    return min(getattr(rule, "max_length", _MOST_ITEMS) for rule in [*field.metadata, None])

"""The keys that an inventory's columns may have, from the pier file's schema, and their values."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import Cell, Formatted, heading_key

Place = tuple[str | int, ...]  # Layers and points count from 1.

REMOVED = object()  # The value of a cell that says that the template's is not to apply.

_MOST_ITEMS = 100
_ALIKE = 0.86
REMOVING_WORDS = {"none", "なし", "無し"}
_TRUTHS = dict.fromkeys(("true", "yes", "1", "はい", "あり", "有", "○"), True)
_TRUTHS |= dict.fromkeys(("false", "no", "0", "いいえ", "なし", "無", "×"), False)
_UNITS = ("mm", "mm2", "m", "kN", "MPa", "s", "gal", "years")
# Commas part a list's values only if nothing else does, so `900; 1,400` is two of them.
_LIST_MARKS = (r"[;|、\n]", r",\s", r"\s", ",")
_ITEM_NUMBER = re.compile(r"(?<=\.)\d+(?=\.|$)")  # the 2 of `bars.2.size`
_SUBSCRIPT = re.compile(r"[\[\]\d]")  # as in `bars[2]`


@dataclass(frozen=True)
class Key:
    """`kinds` are the plain types that it takes. `is_list` says that it takes several values."""

    place: Place
    kinds: frozenset[type]
    is_list: bool = False
    is_required: bool = False

    @property
    def takes_numbers(self) -> bool:
        return int in self.kinds or float in self.kinds

    @property
    def unit(self) -> str:
        """The one that its name ends in, if any."""
        name = next(part for part in reversed(self.place) if isinstance(part, str))
        ending = name.rpartition("_")[2]
        return ending if ending in _UNITS else ""


def dotted(place: Place) -> str:
    return ".".join(map(str, place))


@cache
def keys() -> dict[str, Key]:
    """By heading. A list has a heading for the whole of it, and a numbered one for each value."""
    return {dotted(key.place): key for key in _keys_of(PierFile, ())}


def value_of(cell: Cell, key: Key) -> Any:
    """What TOML would give for a cell that is not blank, or REMOVED."""
    if isinstance(cell.value, Formatted) and key.place != ("name",):
        if key.takes_numbers:
            return [_number(cell, key)] if key.is_list else _number(cell, key)
        if not any(map(str.isalpha, cell.text)):  # Ground type 2 may be shown as `2.0`.
            cell = replace(cell, value=float(cell.value))
    word = fold(cell.text).lower()
    if bool in key.kinds and word in _TRUTHS:
        return _TRUTHS[word]
    if word in REMOVING_WORDS:
        return REMOVED
    if key.is_list:
        return [_single(replace(cell, value=item), key) for item in _items(fold(cell.text))]
    return _single(cell, key)


def _single(cell: Cell, key: Key) -> Any:
    # A word, such as the grade SD345 in place of a stress, is for the schema to judge.
    is_word = fold(cell.text)[:1].isalpha()
    return _number(cell, key) if key.takes_numbers and not is_word else cell.text


def _number(cell: Cell, key: Key) -> float | None:
    number = cell.number(key.unit)
    if number is not None and number.is_integer() and float not in key.kinds:
        return int(number)
    return number


def _items(text: str) -> list[str]:
    text = text.strip("[]() ")
    for mark in _LIST_MARKS:
        if re.search(mark, text):
            return [item.strip() for item in re.split(mark, text) if item.strip()]
    return [text]


def is_numbered_too_high(heading: str) -> bool:
    """Whether an unknown heading would be a key with a lower number, as `bars.11.size` would."""
    return _ITEM_NUMBER.sub("1", fold(heading)) in keys()


def meant_key(heading: str) -> str | None:
    """The key that an unknown heading seems to be a slip for, or None for an honest extra."""
    by_spelling = _suggestions()
    spelt, parts = heading_key(heading), fold(heading).lower().strip().split(".")
    if name := _without_their_tables().get(spelt):
        return name
    is_dotted = len(parts) > 1 and all(part.strip() for part in parts)
    table = _SUBSCRIPT.sub("", parts[0])
    in_a_table = is_dotted and difflib.get_close_matches(table, _tables(), 1, 0.75)
    close = difflib.get_close_matches(spelt, by_spelling, 1, 0 if in_a_table else _ALIKE)
    return by_spelling[close[0]] if close else None


@cache
def _suggestions() -> dict[str, str]:
    """By spelling. A near miss of a key with no table is more likely another word, as `names`."""
    return {
        heading_key(name): name
        for name, key in keys().items()
        if len(key.place) > 1 and all(isinstance(part, str) or part <= 3 for part in key.place)
    }


@cache
def _without_their_tables() -> dict[str, str]:
    """By the spelling of such as `height_m`. One word, such as `size`, may well be the user's."""
    found: dict[str, str] = {}
    for name in _suggestions().values():
        if "_" in (last := name.rpartition(".")[2]):
            found.setdefault(heading_key(last), name)
    return found


@cache
def _tables() -> set[str]:
    return {name.partition(".")[0] for name in keys() if "." in name}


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

"""A cell's text as the value that TOML would give for its key."""

import re
from dataclasses import replace
from typing import Any

from seisrel_core.assessment.inventory.keys import Key
from seisrel_core.readers.formats.text import fold
from seisrel_core.readers.sheets import Cell

REMOVED = object()

_REMOVING = {"none", "なし", "無し"}
_TRUTHS = dict.fromkeys(("true", "yes", "1", "はい", "あり", "有", "○"), True)
_TRUTHS |= dict.fromkeys(("false", "no", "0", "いいえ", "なし", "無", "×"), False)
_UNITS = ("mm", "mm2", "m", "kN", "MPa", "s", "gal", "years")


def value_of(cell: Cell, key: Key) -> Any:
    """For a cell that is not blank. It is REMOVED where the template's value is not to apply."""
    word = fold(cell.text).lower()
    if bool in key.kinds and word in _TRUTHS:
        return _TRUTHS[word]
    if word in _REMOVING:
        return REMOVED
    if not key.is_list:
        return _single(cell, key)
    items = (replace(cell, value=item) for item in _items(fold(cell.text)))
    return [_single(item, key) for item in items]


def _single(cell: Cell, key: Key) -> Any:
    # A word, such as the grade SD345 in place of a stress, is for the schema to judge.
    if not key.kinds & {int, float} or fold(cell.text)[:1].isalpha():
        return cell.text
    name = next(part for part in reversed(key.place) if isinstance(part, str))
    unit = name.rpartition("_")[2]
    number = cell.number(unit if unit in _UNITS else "")
    is_whole = number is not None and number.is_integer() and float not in key.kinds
    return int(number or 0) if is_whole else number


def _items(text: str) -> list[str]:
    """Commas part the values only if nothing else does, so `900; 1,400` is two of them."""
    text = text.strip("[]() ")
    for mark in (r"[;|、\n]", r",\s", r"\s", ","):
        if re.search(mark, text):
            return [item.strip() for item in re.split(mark, text) if item.strip()]
    return [text]

"""What is wrong with a pier file: a key, a kind and a cause for each fault."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from pydantic import BaseModel

from seisrel_core.messages import Message, located, message_of
from seisrel_core.output.language import listed, one_per_line

Kind = Literal["version", "unknown key", "structure", "missing", "value"]


@dataclass(frozen=True)
class Problem:
    """`key` is as in `bars[2].size`, counted from 1. It is empty for a fault of the whole file."""

    key: str
    kind: Kind
    cause: str

    @property
    def text(self) -> str:
        return located(self.key, self.cause) if self.key else self.cause


class PierFileError(ValueError):
    """All the `problems` of one pier file. Its message has a line for each."""

    def __init__(self, problems: Sequence[Problem], path: str = "") -> None:
        lines = (located(path, one.text) if path else one.text for one in problems)
        super().__init__(one_per_line(lines))
        self.problems, self.path = tuple(problems), path

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems, self.path)


def wrong_value(key: str, cause: str) -> PierFileError:
    """For a check of the whole file, which can name the table that is at fault."""
    return PierFileError([Problem(key, "value", cause)])


def problem_of(error: Any, schema: type[BaseModel]) -> Problem:
    """One of pydantic's errors in the file's own terms."""
    place, value = error["loc"], f"{error['input']!r:.60}"
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place)
    key = " ".join("".join(parts).removeprefix(".").split())  # A quoted key may hold a newline.
    match error["type"]:
        case "extra_forbidden":
            return Problem(key, "unknown key", _unknown_key(place, schema))
        case "missing":
            return Problem(key, "missing", Message("missing"))
        case "model_type":
            return Problem(key, "structure", Message("must be a table, got {value}", value=value))
        case "list_type" if key.endswith("bars"):
            cause = Message("head each layer with [[{key}]], in double brackets", key=key)
            return Problem(key, "structure", cause)
        case "value_error":
            raised = error["ctx"]["error"]
            if isinstance(raised, PierFileError):
                return raised.problems[0]
            return Problem(key, "value", message_of(raised))
        case _:
            return Problem(key, "value", _unmet_rule(error, value))


def _unmet_rule(error: Any, value: str) -> str:
    rule = error.get("ctx", {})
    match error["type"]:
        case "float_type":
            return Message("must be a valid number, got {value}", value=value)
        case "int_type":
            return Message("must be a valid integer, got {value}", value=value)
        case "bool_type":
            return Message("must be a valid boolean, got {value}", value=value)
        case "string_type":
            return Message("must be a valid string, got {value}", value=value)
        case "greater_than":
            return Message(
                "must be greater than {bound:.12g}, got {value}", bound=rule["gt"], value=value
            )
        case "greater_than_equal":
            return Message(
                "must be greater than or equal to {bound:.12g}, got {value}",
                bound=rule["ge"],
                value=value,
            )
        case "less_than_equal":
            return Message(
                "must be less than or equal to {bound:.12g}, got {value}",
                bound=rule["le"],
                value=value,
            )
        case "literal_error":
            choices = listed(rule["expected"].split(" or "), " or ")
            return Message("must be {choices}, got {value}", choices=choices, value=value)
        case _:
            # Rarer rules keep pydantic's English, as in "List should have at most 10 items".
            requirement = error["msg"].split(" should ", 1)[-1]
            return f"must {requirement}, got {value}"


def _unknown_key(place: tuple[Any, ...], schema: type[BaseModel]) -> Message:
    table: Any = schema
    for part in place[:-1]:
        if isinstance(part, str):
            table = table.model_fields[part].annotation
            while inside := get_args(table):  # A list, or an optional table.
                table = inside[0]
    known = list(table.model_fields)
    if close := difflib.get_close_matches(place[-1], known, 1):
        return Message("unknown key; did you mean {key}?", key=close[0])
    return Message("unknown key; the keys here are {keys}", keys=", ".join(known))

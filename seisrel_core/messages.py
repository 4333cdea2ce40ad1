"""Sentences that keep their template and fields, so that they can be translated or sorted later.

    raise ValueError(Message("{name} must be positive, got {value:g}", name=name, value=value))

Code that does not know the reader's language (the core, a reader, a worker) makes a `Message`.
`output.language.translate` puts it into that language when it is shown.
"""

from collections.abc import Mapping
from typing import Any, Self


class Message(str):
    """English text, which is `template.format(**fields)`. A field may be another message."""

    template: str
    fields: Mapping[str, Any]

    def __new__(cls, template: str, /, **fields: Any) -> Self:
        message = super().__new__(cls, template.format(**fields))
        message.template, message.fields = template, fields
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        """Lets a message be pickled on its way from a worker."""
        return (self.template,), dict(self.fields)


def message_of(error: BaseException) -> str:
    """The message that an error or a warning was raised with; `str` would lose its template."""
    if len(error.args) == 1 and isinstance(error.args[0], Message):
        return error.args[0]
    return str(error)


def located(place: object, cause: str) -> Message:
    """`place: cause`, where the place is a file, a row or a key."""
    named = place if isinstance(place, str) else str(place)
    return Message("{place}: {cause}", place=named, cause=cause)


def to_json(text: str) -> Any:
    """A message as plain values, for a journal. Other text stays as it is."""
    if not isinstance(text, Message):
        return text
    fields = {name: _field_to_json(value) for name, value in text.fields.items()}
    return {"template": text.template, "fields": fields}


def from_json(saved: Any) -> Any:
    """The inverse of `to_json`."""
    if not isinstance(saved, dict):
        return saved
    fields = {name: from_json(value) for name, value in saved["fields"].items()}
    return Message(saved["template"], **fields)


def _field_to_json(value: Any) -> Any:
    if isinstance(value, str):
        return to_json(value)
    if hasattr(value, "item"):  # a numpy scalar
        return value.item()
    return value if isinstance(value, int | float) else str(value)

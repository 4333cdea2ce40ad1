"""One pier as it goes to a worker, with the key under which its result is kept."""

import hashlib
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.messages import Message, located, message_of


@dataclass(frozen=True)
class Task:
    """A bad row has no file, and only keeps its place in the run."""

    key: str = "a bad row"
    file: PierFile | None = None
    hazard_file: bytes | None = None
    is_for_other_model_only: bool = False


def task_for(file: PierFile | None, travels: bool) -> Task:
    """The key covers the row, the template and the hazard file. A task that `travels` to another
    machine takes that file along."""
    if file is None:
        return Task()
    content, digest = None, ""
    if path := _hazard_path(file):
        if not path.is_file():
            raise _unreadable(path, Message("no such hazard file"))
        try:
            digest = _digest(path, path.stat().st_mtime_ns)
            content = path.read_bytes() if travels else None
        except OSError as error:
            raise _unreadable(path, str(error.strerror)) from None
    key = hashlib.sha256((file.model_dump_json() + digest).encode()).hexdigest()
    return Task(key, file, content)


@contextmanager
def unpacked(file: PierFile, hazard_file: bytes | None) -> Iterator[PierFile]:
    """The pier, with a scratch copy of a hazard file that came with it."""
    if hazard_file is None or file.hazard is None:
        yield file
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "hazard")
        copy.write_bytes(hazard_file)
        try:
            hazard = file.hazard.model_copy(update={"file": str(copy)})
            yield file.model_copy(update={"hazard": hazard})
        except ValueError as error:
            named = _with_path(message_of(error), str(copy), str(_hazard_path(file)))
            raise ValueError(named) from None


def _with_path(text: Any, copy: str, original: str) -> Any:
    """A message, or one of its fields, that names the user's file and not the scratch copy."""
    if isinstance(text, Message):
        fields = {name: _with_path(value, copy, original) for name, value in text.fields.items()}
        return Message(text.template, **fields)
    return text.replace(copy, original) if isinstance(text, str) else text


def _unreadable(path: Path, cause: str) -> ValueError:
    return ValueError(located("hazard.file", located(path, cause)))


def _hazard_path(file: PierFile) -> Path | None:
    if not (file.hazard and file.hazard.file and file.source):
        return None
    return file.source.parent / file.hazard.file.replace("\\", "/")


@lru_cache(maxsize=32)
def _digest(path: Path, modified: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()

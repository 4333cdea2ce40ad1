"""The results of a long run so far, so that it can resume after a kill.

A journal is JSON lines: the run's settings, then one line for each finished item. A line counts
only when it is whole, so a kill at any moment costs no more than the items then in work.
"""

import json
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from seisrel_core.output.saving.files import keep_aside
from seisrel_core.output.saving.locks import Busy, locked

_START = b'{"version": '
_OPEN_OR_CREATE = os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0)


class Journal:
    """Call `recall` for each item in order until it gives None; `append` the rest in order."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def recall(self, key: str) -> Any:
        """The next item's result, if it has this key. If not, all that follows is forgotten."""
        position = self._stream.tell()
        entry = _read_line(self._stream)
        if entry and entry.get("key") == key:
            return entry["result"]
        self._stream.seek(position)
        self._stream.truncate()
        return None

    def append(self, key: str, result: Any) -> None:
        _write_line(self._stream, {"key": key, "result": result})


@contextmanager
def open_journal(path: Path, settings: Mapping[str, Any], restart: bool) -> Iterator[Journal]:
    """Start or resume the journal at `path`. It is removed when the block ends without error.

    The first setting should be `version`, seisrel's own: it alone may differ on resuming.
    """
    with ExitStack() as stack:
        try:
            stack.enter_context(locked(lock_path(path)))
        except Busy:
            raise ValueError(f"{path}: another run is writing this output") from None
        if os.path.lexists(path) and not _is_journal(path):
            keep_aside(path)
        with os.fdopen(os.open(path, _OPEN_OR_CREATE, 0o666), "r+b") as stream:
            saved = None if restart else _read_line(stream)
            resumes_at = stream.tell()
            if saved and _read_line(stream):
                _require_same(path, saved, json.loads(json.dumps(settings)))
                stream.seek(resumes_at)
            else:
                stream.seek(0)
                stream.truncate()
                _write_line(stream, {"version": None, **settings})
            yield Journal(stream)
        path.unlink()


def lock_path(journal: Path) -> Path:
    return journal.with_name(f".{journal.name}.lock")


def _is_journal(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as stream:
        return _START.startswith(stream.read(len(_START)))


def _require_same(path: Path, saved: dict[str, Any], settings: dict[str, Any]) -> None:
    changes = [
        f"{name} was {saved.get(name)!s:.80}"
        for name, value in settings.items()
        # A setting that an older release lacked counts as unset.
        if name != "version" and saved.get(name, value and None) != value
    ]
    if changes:
        raise ValueError(
            f"{path}: an unfinished run has other settings ({'; '.join(changes)}). "
            "Repeat them to resume it, or pass --restart to discard it"
        )
    if saved.get("version") != settings.get("version"):
        warnings.warn(
            f"{path}: seisrel {saved.get('version')} began this run, and its results are kept; "
            "pass --restart to compute them again",
            stacklevel=1,
        )


def _read_line(stream: BinaryIO) -> dict[str, Any] | None:
    line = stream.readline()
    try:
        entry = json.loads(line)
    except ValueError:
        return None
    return entry if line.endswith(b"\n") and isinstance(entry, dict) else None


def _write_line(stream: BinaryIO, entry: Mapping[str, Any]) -> None:
    stream.write(json.dumps(entry).encode() + b"\n")
    stream.flush()

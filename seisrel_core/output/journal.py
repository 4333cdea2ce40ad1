"""The results of a long run so far, so that it can resume after a kill.

A journal is JSON lines: the run's settings, then one line for each finished item. A line counts
only when it is whole, so a kill at any moment costs no more than the items then in work.
"""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO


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
    """Start or resume the journal at `path`. It is removed when the block ends without error."""
    with os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b") as stream:
        _lock(stream, path)
        saved = None if restart else _read_line(stream)
        resumes_at = stream.tell()
        if saved and _read_line(stream):
            _require_same(path, saved, json.loads(json.dumps(settings)))
            stream.seek(resumes_at)
        else:
            stream.seek(0)
            stream.truncate()
            _write_line(stream, settings)
        yield Journal(stream)
    path.unlink()


def _require_same(path: Path, saved: dict[str, Any], settings: dict[str, Any]) -> None:
    changes = [
        f"{name} was {saved.get(name)!s:.80}"
        for name, value in settings.items()
        if saved.get(name) != value
    ]
    if changes:
        raise ValueError(
            f"{path}: an unfinished run has other settings ({'; '.join(changes)}). "
            "Repeat them to resume it, or pass --restart to discard it"
        )


def _lock(stream: BinaryIO, path: Path) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise ValueError(f"{path}: another run is writing this output") from None
    except OSError:
        pass  # Some network drives have no locks.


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

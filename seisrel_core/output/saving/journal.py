"""The results of a long run so far, so that it can resume after a kill.

A journal is JSON lines: the run's settings, then one line for each finished item. A line counts
only when it is whole, so a kill at any moment costs no more than the items then in work.
"""

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from seisrel_core.output.saving.files import keep_aside, naming
from seisrel_core.output.saving.locks import locked, marker_path

_START = b'{"version": '
_HOW_TO_RESUME = "the finished work is kept, so make room and give the same command again"
_OPEN_OR_CREATE = os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0)


class Journal:
    """Call `recall` for each item in order until it gives None; `append` the rest in order."""

    def __init__(self, path: Path, stream: BinaryIO) -> None:
        self._path, self._stream = path, stream

    def recall(self, key: str | Iterable[str]) -> Any:
        """The next item's result, if it has this key or one of these.

        If not, all that follows is forgotten.
        """
        accepted = [key] if isinstance(key, str) else key
        position = self._stream.tell()
        entry = _read_line(self._stream)
        if entry and any(entry.get("key") == one for one in accepted):
            return entry["result"]
        self._stream.seek(position)
        self._stream.truncate()
        return None

    def append(self, key: str, result: Any) -> None:
        self.append_line(journal_line(key, result))

    def append_line(self, line: bytes) -> None:
        """Append a `journal_line`, which a worker may have made."""
        with naming(self._path, _HOW_TO_RESUME):
            self._stream.write(line)
            self._stream.flush()


def journal_line(key: str, result: Any) -> bytes:
    return _as_line({"key": key, "result": result})


@contextmanager
def open_journal(path: Path, settings: Mapping[str, Any], restart: bool) -> Iterator[Journal]:
    """Start or resume the journal at `path`. It is removed when the block ends without error.

    The first setting should be `version`, seisrel's own: it alone may differ on resuming.
    """
    with locked(_lock_path(path), refusal=f"{path}: another run is writing this output"):
        if os.path.lexists(path) and not _is_journal(path):
            keep_aside(path)
        stream = os.fdopen(os.open(path, _OPEN_OR_CREATE, 0o666), "r+b")
        try:
            journal = Journal(path, stream)
            saved = None if restart else _read_line(stream)
            resumes_at = stream.tell()
            if saved and _read_line(stream):
                _require_same(path, saved, json.loads(json.dumps(settings)))
                stream.seek(resumes_at)
            else:
                stream.seek(0)
                stream.truncate()
                journal.append_line(_as_line({"version": None, **settings}))
            yield journal
        finally:
            with suppress(OSError):  # Closing repeats a write that has failed, and was reported.
                stream.close()
        path.unlink()


def journal_files(journal: Path) -> list[Path]:
    """The journal, and the files that lie beside it while it is open."""
    return [journal, _lock_path(journal), marker_path(_lock_path(journal))]


def _lock_path(journal: Path) -> Path:
    return journal.with_name(f".{journal.name}.lock")


def _is_journal(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as stream:
        return _START.startswith(stream.read(len(_START)))


def _require_same(path: Path, saved: dict[str, Any], settings: dict[str, Any]) -> None:
    changes = []
    for name, value in settings.items():
        # A setting that an older release lacked matches only while it is unset.
        differs = saved[name] != value if name in saved else bool(value)
        if differs and name != "version":
            changes.append(f"{name} was {saved.get(name)!s:.80}")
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


def _as_line(entry: Mapping[str, Any]) -> bytes:
    return json.dumps(entry).encode() + b"\n"

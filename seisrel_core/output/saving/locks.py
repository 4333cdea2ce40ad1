"""Locks between processes, on every platform and on drives that have no locks of their own.

The drive's own lock is free as soon as its holder is killed. Where there is none, a marker file
names the holder's machine and process, and is taken over once that process is known to be gone.
"""

import errno
import inspect
import os
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP)
_POLL_SECONDS = 0.05
# Newer versions of filelock turn to markers of their own, but for only one of those errors.
_HAS_FALLBACK = "fallback_to_soft" in inspect.signature(FileLock.__init__).parameters


class Busy(ValueError):
    """Another process holds the lock."""


@contextmanager
def locked(path: Path, wait: float = 0, refusal: str = "") -> Iterator[None]:
    """Hold the lock file `path`, waiting up to `wait` seconds for it, and then remove it.

    `refusal` replaces the usual message of `Busy`.
    """
    refusal = refusal or f"{path.parent}: another run is writing here"
    lock = FileLock(path, fallback_to_soft=False) if _HAS_FALLBACK else FileLock(path)
    with ExitStack() as stack:
        try:
            lock.acquire(timeout=wait)
        except Timeout:
            raise Busy(refusal) from None
        except (NotImplementedError, OSError) as error:
            if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
                raise
            _remove(path)
            stack.enter_context(_marked(marker_path(path), wait, refusal))
        else:
            stack.callback(lock.release)
            stack.callback(_remove, path)  # Windows refuses this, and removes it on release.
        yield


def marker_path(lock: Path) -> Path:
    return lock.with_name(f"{lock.name}.owner")


@contextmanager
def _marked(marker: Path, wait: float, refusal: str) -> Iterator[None]:
    deadline = time.monotonic() + wait
    while True:
        with suppress(FileExistsError):
            marker.touch(exist_ok=False)
            break
        if _holder_is_gone(marker):
            marker.unlink(missing_ok=True)
        elif time.monotonic() >= deadline:
            raise Busy(f"{refusal}. If none is, delete {marker}")
        else:
            time.sleep(_POLL_SECONDS)
    try:
        marker.write_text(f"{os.getpid()} {socket.gethostname()}", encoding="utf-8")
        yield
    finally:
        _remove(marker)


def _holder_is_gone(marker: Path) -> bool:
    """Only a process on this machine can be asked; on Windows, asking would interrupt it."""
    try:
        process, _, machine = marker.read_text(encoding="utf-8").partition(" ")
        if os.name == "posix" and machine == socket.gethostname():
            os.kill(int(process), 0)  # Signal 0 is not sent. It only finds the process.
    except ProcessLookupError:
        return True
    except (OSError, ValueError):
        return False
    return False


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()

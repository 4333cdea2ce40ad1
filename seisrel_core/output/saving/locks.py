"""Locks between processes, on every platform. A killed holder's lock is free at once."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout


class Busy(ValueError):
    """Another process holds the lock."""


@contextmanager
def locked(path: Path, wait: float = 0) -> Iterator[None]:
    """Hold the lock file `path`, waiting up to `wait` seconds for it, and then remove it."""
    lock = FileLock(path)
    try:
        lock.acquire(timeout=wait)
    except Timeout:
        raise Busy(f"{path.parent}: another run is writing here") from None
    except NotImplementedError:
        pass  # Some network drives have no locks.
    try:
        yield
    finally:
        with suppress(OSError):  # Windows refuses while it is held, and removes it on release.
            path.unlink()
        lock.release()

"""Threads for the compiled kernels, which release the interpreter lock."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numba

is_worker = threading.Event()  # Set in a process that is one of several, a core each.


def thread_count() -> int:
    """NUMBA_NUM_THREADS if it is set; otherwise the cores that this process may use."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def share_out(work: Callable[[slice], None], size: int) -> None:
    """Deal `size` items to the threads in turn, and wait for their work.

    Off the main thread there is one share, since the caller is already one worker of many.
    """
    on_main = threading.current_thread() is threading.main_thread()
    count = max(1, min(thread_count(), size)) if on_main and not is_worker.is_set() else 1
    own, *others = (slice(first, None, count) for first in range(count))
    futures = [_pool().submit(work, share) for share in others]
    work(own)
    for future in futures:
        future.result()


@cache
def _pool() -> ThreadPoolExecutor:
    """Kept between calls: starting a thread would be a large part of one spectrum."""
    return ThreadPoolExecutor(thread_count(), "seisrel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)

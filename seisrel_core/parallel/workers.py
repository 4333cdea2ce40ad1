"""Where the items of a long run are worked on: threads, processes or a Dask cluster."""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any, Generic, TypeVar

from seisrel_core.parallel.cluster import cluster_executor
from seisrel_core.parallel.ensemble import map_records
from seisrel_core.parallel.threads import is_worker, thread_count

Item = TypeVar("Item")
Result = TypeVar("Result")

_ITEMS_A_THREAD, _FEWEST_ITEMS_SENT = 4, 16
_MOST_PROCESSES_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more there.
_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")

_work_of_this_process: Callable[[Any], Any]


@dataclass(frozen=True)
class Workers(Generic[Item, Result]):
    """Each has its own copy of the work, and of the data in it. Only the items travel."""

    task: Callable[[Item], Result]
    executor: Executor | None = None
    threads: int | None = None  # 0 for a cluster that no worker has joined yet

    def map(self, items: Iterable[Item]) -> Iterator[Result]:
        """The results in order, with few items in hand at a time."""
        in_flight = None
        if self.threads is not None:
            in_flight = max(_ITEMS_A_THREAD * self.threads, _FEWEST_ITEMS_SENT)
        return map_records(self.task, items, self.executor, in_flight=in_flight)


@contextmanager
def on_cluster(work: Callable[[Item], Result], address: str) -> Iterator[Workers[Item, Result]]:
    """`work` must be picklable. The scheduler keeps it, for workers that join or restart."""
    with cluster_executor(address) as (executor, threads):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # Unlike scattered data, a task's result can be made again if its holders die.
            held = executor._client.submit(partial(_same, work), pure=False)  # type: ignore[attr-defined]
        yield Workers(_call, _WithFirstArgument(executor, held), threads)  # type: ignore[arg-type]


@contextmanager
def in_processes(
    work: Callable[[Item], Result], fork: bool = False
) -> Iterator[Workers[Item, Result]]:
    """A process for each core, for work that holds the interpreter lock.

    They are spawned, as on Windows, so `work` must be picklable and come from an imported module.
    Forked ones start at once, with the kernels loaded; see `can_fork`.
    """
    count, context = process_count(), multiprocessing.get_context("fork" if fork else "spawn")
    pool = ProcessPoolExecutor(count, context, _start, (_Parcel(work),))
    with _on_ctrl_c(_interrupt_once):
        try:
            with _on_ctrl_c(signal.SIG_IGN), _one_thread_each(), _without_the_main_script():
                for _ in range(count):  # A process starts when a task finds none idle.
                    pool.submit(int)
            yield Workers(_do_own_work, pool, count)
        except BrokenProcessPool:
            raise OSError("a worker process died; check the memory, and run again") from None
        finally:
            with _on_ctrl_c(signal.SIG_IGN):
                pool.shutdown(cancel_futures=True)


def process_count() -> int:
    """One for each core, as far as the system allows."""
    if sys.platform == "win32":
        return min(thread_count(), _MOST_PROCESSES_ON_WINDOWS)
    return thread_count()


def can_fork() -> bool:
    """Only Linux forks safely, and only while no other thread could be holding a lock."""
    return sys.platform == "linux" and threading.active_count() == 1


class _WithFirstArgument(Executor):
    """Dask swaps a future for its result only where it is an argument of the task."""

    def __init__(self, executor: Executor, first: Any) -> None:
        self._executor, self._first = executor, first

    def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        return self._executor.submit(function, self._first, *arguments, **keywords)


class _Parcel:
    """Arrives as bytes, so that the next process can start while this one does its imports."""

    def __init__(self, content: Any) -> None:
        self.pickled = pickle.dumps(content)


def _same(work: Any) -> Any:
    return work


def _call(work: Callable[[Item], Result], item: Item) -> Result:
    return work(item)


def _start(parcel: _Parcel) -> None:
    global _work_of_this_process
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C, and stops us.
    is_worker.set()
    gc.freeze()  # Collecting a forked parent's objects would copy every page that holds one.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _work_of_this_process = pickle.loads(parcel.pickled)


def _end_with_parent() -> None:
    """A killed parent cannot stop its pool, whose processes would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do_own_work(item: Any) -> Any:
    return _work_of_this_process(item)


def _interrupt_once(*_: object) -> None:
    """A second Ctrl-C would break off the pool's shutdown, and Python would then never exit."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


@contextmanager
def _on_ctrl_c(handler: Any) -> Iterator[None]:
    before = signal.getsignal(signal.SIGINT)
    is_ours = before in (signal.default_int_handler, _interrupt_once)
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Libraries read these as they are imported, so a process must inherit them."""
    before = {name: os.environ[name] for name in _THREAD_LIMITS if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    try:
        yield
    finally:
        for name in _THREAD_LIMITS:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _without_the_main_script() -> Iterator[None]:
    """A spawned process would run the caller's script again, unless that guards against it."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script

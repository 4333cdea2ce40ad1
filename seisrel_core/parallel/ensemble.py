"""One analysis over many records."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import TypeVar

from seisrel_core import checks
from seisrel_core.parallel.threads import thread_count

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_records(
    function: Callable[[Item], Result],
    records: Iterable[Item],
    executor: Executor | None = None,
    *,
    in_flight: int | None = None,
) -> Iterator[Result]:
    """Apply a function to each of many records, in parallel, and yield the results in order.

    Few records are held at once, so memory does not grow with a generator's length. An error
    from ``records`` or ``function`` is raised in its turn, after the results that come before it.

    Parameters
    ----------
    function : callable
        It takes one record. For processes or a cluster, it must be picklable.
    records : iterable
        Records, or any other items.
    executor : concurrent.futures.Executor, optional
        Where the work is done. By default it is done on one thread for each core.
    in_flight : int, optional
        The most records held at once: by default, four a thread. Raise it to keep a large cluster
        busy.

    Yields
    ------
    object
        ``function(record)`` for each record.

    Examples
    --------
    >>> from seisrel_core import Record
    >>> from seisrel_core.parallel import map_records
    >>> records = (Record([0.0, peak], dt=0.01) for peak in (1.0, -3.0))
    >>> list(map_records(lambda record: record.pga, records))
    [1.0, 3.0]
    """
    limit = 4 * thread_count() if in_flight is None else checks.count("in_flight", in_flight)
    pending: deque[Future[Result]] = deque()
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(thread_count()))
        try:
            for future in _submitted(executor, function, records):
                pending.append(future)
                if len(pending) >= limit:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()


def _submitted(
    executor: Executor, function: Callable[[Item], Result], records: Iterable[Item]
) -> Iterator[Future[Result]]:
    try:
        for record in records:
            yield executor.submit(function, record)
    except Exception as error:
        failed: Future[Result] = Future()
        failed.set_exception(error)
        yield failed

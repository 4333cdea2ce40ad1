"""One analysis over many records."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import TypeVar

from seisrel_core.dynamics.threads import thread_count

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_records(
    function: Callable[[Item], Result],
    records: Iterable[Item],
    executor: Executor | None = None,
    *,
    in_flight: int | None = None,
) -> Iterator[Result]:
    """Yield `function(record)` in the order of `records`, on threads or on any executor.

    At most `in_flight` records (by default four a thread) are held at once, so memory does not
    grow with a generator's length. Raise it to keep a large cluster busy.
    """
    limit = in_flight or 4 * thread_count()
    pending: deque[Future[Result]] = deque()
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(thread_count()))
        try:
            for record in records:
                pending.append(executor.submit(function, record))
                if len(pending) >= limit:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()

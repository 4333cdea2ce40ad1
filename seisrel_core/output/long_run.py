"""A run over many items: in order, in flat memory, with progress, and resuming from a journal."""

import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, TypeVar

from seisrel_core.output.console import message
from seisrel_core.output.saving.journal import Journal
from seisrel_core.parallel.threads import thread_count
from seisrel_core.parallel.workers import Workers, in_processes, on_cluster

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def workers_for(
    work: Callable[[Item], Result], scheduler: str | None, processes: bool = False
) -> Iterator[Workers[Item, Result]]:
    """The cluster at `scheduler`, or else this machine's threads or processes."""
    if scheduler is not None:
        with on_cluster(work, scheduler) as workers:
            if not workers.threads:
                print_message("note", f"waiting for a worker to join {scheduler}")
            yield workers
    elif processes and thread_count() > 1:
        with in_processes(work) as workers:
            yield workers
    else:
        yield Workers(work)


def resumed(
    compute: Callable[[Iterator[Item]], Iterable[Result]],
    items: Iterable[Item],
    journal: Journal | None,
    key: Callable[[Item], str],
    to_json: Callable[[Result], Any],
    from_json: Callable[[Any], Result],
) -> Generator[tuple[Result, bool], None, None]:
    """Each item's result and whether it was recalled: from the journal as far as its keys match,
    and from there on computed. A key must change with all that the item's result depends on."""
    if journal is None:
        yield from ((result, False) for result in compute(iter(items)))
        return
    remaining = yield from recalled(items, journal, key, lambda saved: (from_json(saved), True))
    keys: deque[str] = deque()

    def noting_keys() -> Iterator[Item]:
        for item in remaining:
            keys.append(key(item))
            yield item

    for result in compute(noting_keys()):
        journal.append(keys.popleft(), to_json(result))
        yield result, False


def recalled(
    items: Iterable[Item],
    journal: Journal,
    key: Callable[[Item], str | Iterable[str]],
    from_json: Callable[[Any], Result],
) -> Generator[Result, None, Iterator[Item]]:
    """Yield the journal's results as far as its keys match. Return the items that are left."""
    remaining = iter(items)
    for item in remaining:
        saved = journal.recall(key(item))
        if saved is None:
            return chain([item], remaining)
        yield from_json(saved)
    return remaining


def print_message(kind: str, text: str) -> None:
    """Print a note, warning or error on standard error."""
    print(message(kind, text), file=sys.stderr)

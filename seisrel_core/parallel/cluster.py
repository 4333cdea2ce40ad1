"""A Dask cluster as an executor, for archives too large for one machine."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version

CONNECT_SECONDS = 10.0


@contextmanager
def cluster_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor of the scheduler at `address`, and how many threads its workers have now.

    The scheduler hands a dead worker's tasks to the others. Losing the cluster is an OSError.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
    if not address.strip():
        raise ValueError("the scheduler address is empty")  # Dask would start a cluster instead.
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"cannot reach the Dask scheduler at {address}: {error}") from None

    def installed() -> str:  # Nested, so that it reaches even a worker that lacks seisrel.
        try:
            return version("seisrel")
        except PackageNotFoundError:
            return "no seisrel"

    with client:
        # A worker that is dying as it is asked gives no answer, and gets no work either.
        others = set(client.run(installed, on_error="ignore").values()) - {installed()}
        if others:
            raise ValueError(f"workers need seisrel {installed()}, but have {', '.join(others)}")
        try:
            # Results are asked for once, so hashing each file to share them would gain nothing.
            yield client.get_executor(pure=False), sum(client.nthreads().values())
        except KilledWorker:
            raise OSError(f"workers at {address} keep dying; check their memory") from None
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise OSError(f"lost the Dask scheduler at {address}") from None

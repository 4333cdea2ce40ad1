"""A Dask cluster as an executor, for archives too large for one machine."""

import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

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

    with client:
        _require_same_software(client)
        try:
            # Results are asked for once, so hashing each file to share them would gain nothing.
            yield client.get_executor(pure=False), sum(client.nthreads().values())
        except KilledWorker:
            raise OSError(f"workers at {address} keep dying; check their memory") from None
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise OSError(f"lost the Dask scheduler at {address}") from None


def _require_same_software(client: Any) -> None:
    """Only names are sent: a function's bytecode would crash a worker on another Python."""
    own = "{}.{}".format(*sys.version_info)
    reports = client.get_versions(check=False)["workers"].values()
    # A worker that is dying as it is asked gives no answer, and gets no work either.
    pythons = {".".join(r["host"]["python"].split(".")[:2]) for r in reports if "host" in r}
    if others := pythons - {own}:
        raise ValueError(f"workers need Python {own}, but have {', '.join(sorted(others))}")
    answers = client.run(version, "seisrel", on_error="return").values()
    found = {"no seisrel" if isinstance(answer, ImportError) else answer for answer in answers}
    if others := {answer for answer in found if isinstance(answer, str)} - {version("seisrel")}:
        wanted = version("seisrel")
        raise ValueError(f"workers need seisrel {wanted}, but have {', '.join(sorted(others))}")

"""numba's `njit`, with a cache that is keyed on every source that a kernel can reach.

numba's own cache looks only at the date of the kernel's file, so it would go on running an old
copy of a function or constant from another file.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^\s*from seisrel_core([\w.]*) import (\([^)]*\)|.*)", re.M)


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile on first use, releasing the interpreter lock. `options` go to `njit`."""

    def decorate(function: Function) -> Function:
        compiled: Any = njit(nogil=True, **options)(function)
        # With no folder to write in, numba raises, and the kernel is compiled in each run.
        with suppress(RuntimeError, OSError):
            compiled._cache = _SourceKeyedCache(function)
        return cast(Function, compiled)

    return decorate


class _SourceKeyedCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = source_digest(Path(function.__code__.co_filename))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first import all that its compiler knows, SciPy's BLAS included. Machine code
        # needs only the runtime, and the symbols that `hashing` registers for sets and dicts.
        from numba.cpython import hashing  # noqa: F401

        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # A full disk costs only the next run's compiling.
            super().save_overload(sig, data)


@cache
def source_digest(module: Path) -> str:
    """SHA-256 of a module and of all the package's modules that it imports, however indirectly."""
    reached, waiting = {module}, [module]
    while waiting:
        found = set(_imported(waiting.pop())) - reached
        reached |= found
        waiting += found
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(reached))).hexdigest()


def _imported(module: Path) -> Iterator[Path]:
    for dotted, names in _IMPORT.findall(module.read_text(encoding="utf-8")):
        base = _PACKAGE.joinpath(*dotted.split("."))
        candidates = [base, *(base / name for name in re.findall(r"\w+", names))]
        yield from filter(Path.is_file, (path.with_suffix(".py") for path in candidates))

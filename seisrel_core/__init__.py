"""seisrel's library and tools. Everything is in SI units.

The numerical core is `reliability`, `concrete`, `steel`, `dynamics`, `structures`, `motions` and
`parallel`, with the design code in `jra1996` and `jra2012`: arrays in, arrays out. The rest reads
files (`readers`), shows and saves results (`output`), or is a tool built on those (`compendium`,
`assessment`, `survey` and `cli`). docs/architecture.md has the map.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from seisrel_core.moves import OldPaths

if TYPE_CHECKING:
    from seisrel_core.dynamics.spectra import strength_reduction
    from seisrel_core.motions.record import Record
    from seisrel_core.readers.reading import read_records

__all__ = ["Record", "read_records", "strength_reduction"]

sys.meta_path.insert(0, OldPaths())

# Imported on first use, so that reading a file does not load numba.
_HOMES = {
    "Record": "motions.record",
    "read_records": "readers.reading",
    "strength_reduction": "dynamics.spectra",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

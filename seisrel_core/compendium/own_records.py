"""The reader's own records, in place of a notebook's stand-ins."""

import os
import warnings

import pandas as pd

from seisrel_core.motions.record import Record
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.output.display import say, show_table
from seisrel_core.readers.reading import RecordWarning, read_records


def own_records(path: str | os.PathLike[str]) -> list[Record]:
    """The surface horizontals at any path that `read_records` takes. Says what was left out."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RecordWarning)
        try:
            records, left_out = surface_horizontals(read_records(path))
        except ValueError as error:
            raise ValueError(f"parameter records: {error}") from None
    say(f"**This run uses your own records.** Surface horizontal components: {len(records)}.")
    notes = [str(warning.message) for warning in caught if warning.category is RecordWarning]
    if notes := notes + ([str(left_out)] if left_out else []):
        show_table(pd.DataFrame({"note": notes}), fold=f"Read with care ({len(notes)})")
    return records

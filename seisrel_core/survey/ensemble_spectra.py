"""The spectra of an ensemble that fits in memory, as the tables that `seisrel spectrum` writes."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from seisrel_core.motions.record import Record
from seisrel_core.output.saving.files import writing_folder
from seisrel_core.output.spreadsheet import write_table
from seisrel_core.parallel.ensemble import map_records
from seisrel_core.readers.reading import ReadOptions
from seisrel_core.survey.tables import (
    RECORD_HEADINGS,
    SUMMARY_HEADINGS,
    SpectrumGrid,
    Summary,
    refuse_record,
)


class EnsembleSpectra:
    """`by_record` and `summary`. One ValueError lists every record that has no spectrum."""

    def __init__(self, grid: SpectrumGrid, records: Iterable[Record]) -> None:
        self.grid = grid
        summary, errors = Summary(grid), []
        rows: list[tuple[object, ...]] = []
        for found in map_records(grid.spectrum_or_error, records):
            if isinstance(found, str):
                errors.append(found)
            else:
                summary.add(found)
                rows.extend(grid.record_rows(found))
        if errors or not rows:
            raise ValueError("\n".join(errors) or "records is empty")
        self.count = summary.count
        self.by_record = pd.DataFrame(rows, columns=RECORD_HEADINGS)
        self.summary = pd.DataFrame(summary.rows(), columns=SUMMARY_HEADINGS, dtype=float)
        self.summary["records"] = self.count

    def save(self, folder: str | Path, figures: Mapping[str, Figure]) -> list[Path]:
        """Both tables as CSV, and each figure under its name as PNG and PDF."""
        folder = Path(folder).expanduser()
        tables = {"spectra.csv": self.by_record, "summary.csv": self.summary}
        images = {f"{name}.{kind}": figures[name] for name in figures for kind in ("png", "pdf")}
        with writing_folder(folder, "spectra") as draft:
            for name, table in tables.items():
                refuse_record(folder / name, ReadOptions())
                write_table(draft.folder / name, table)
            for name, figure in images.items():
                figure.savefig(draft.folder / name, dpi=300)
        return [folder / name for name in (*tables, *images)]

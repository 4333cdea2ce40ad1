"""What already lies where spectra are to be saved."""

from pathlib import Path
from zipfile import BadZipFile

from seisrel_core.readers.reading import ReadOptions, read_source
from seisrel_core.readers.sources import iter_sources
from seisrel_core.survey.tables import RECORD_HEADINGS, SUMMARY_HEADINGS


def is_spectrum_table(path: Path) -> bool:
    """Whether it starts with the headings of the spectra or of their summary."""
    ours = tuple(",".join(row) for row in (RECORD_HEADINGS, SUMMARY_HEADINGS))
    return _first_row(path).startswith(ours)


def refuse_record(path: Path, options: ReadOptions) -> None:
    """A record named as an output is a slip, as in `-o records/*.csv`."""
    if path.is_file() and not is_spectrum_table(path):
        readings = (read_source(source, options) for source in iter_sources([path]))
        if any(reading.records for reading in readings):
            raise ValueError(f"{path}: is a record, and cannot be an output; choose another name")


def _first_row(path: Path) -> str:
    with path.open("rb") as stream:
        if path.suffix.lower() != ".xlsx":
            return stream.readline(1000).decode("utf-8-sig", "replace")
        from openpyxl import load_workbook

        try:
            rows = load_workbook(stream, read_only=True).worksheets[0].iter_rows(values_only=True)
            return ",".join(map(str, next(rows, ())))
        except (BadZipFile, KeyError, ValueError, OSError, SyntaxError, IndexError):
            return ""

"""The tables of spectra: their rows, their mean and scatter, and telling them from records."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from seisrel_core import checks
from seisrel_core.checks import ConvergenceError, Floats
from seisrel_core.dynamics.spectra import ductility_spectrum, equal_energy_reduction
from seisrel_core.motions.record import Record
from seisrel_core.output.spreadsheet import write_rows
from seisrel_core.readers.reading import ReadOptions, read_source
from seisrel_core.readers.sources import iter_sources
from seisrel_core.units import GAL, GRAVITY

RECORD_HEADINGS = (
    "file",
    "component",
    "period_s",
    "ductility",
    "sd_elastic_m",
    "strength_reduction",
    "psa_elastic_gal",
    "yield_strength_g",
    "equal_energy_rule",
    "equal_displacement_rule",
)
SUMMARY_HEADINGS = (
    "period_s",
    "ductility",
    "records",
    "sd_elastic_mean_m",
    "sd_elastic_std_m",
    "strength_reduction_mean",
    "strength_reduction_std",
    "psa_elastic_mean_gal",
    "psa_elastic_std_gal",
    "yield_strength_mean_g",
    "yield_strength_std_g",
    "equal_energy_rule",
    "equal_displacement_rule",
)


@dataclass(frozen=True)
class RecordSpectrum:
    """One record's results in plain lists, so that they can be saved as JSON."""

    file: str
    component: str
    displacement: list[float]  # m, elastic, by period
    strength_reduction: list[list[float]]  # [period][ductility]


@dataclass(frozen=True)
class SpectrumGrid:
    """The oscillators: periods (s), target ductilities, and damping and hardening ratios."""

    periods: list[float]
    ductilities: list[float]
    damping: float = 0.05
    hardening: float = 0.0

    def __post_init__(self) -> None:
        lists = {
            "periods": checks.positive("periods", self.periods),
            "ductilities": checks.at_least("ductilities", self.ductilities, 1),
        }
        for name, values in lists.items():
            if values.ndim > 1 or not values.size:
                raise ValueError(f"{name} must be a number or a non-empty list of numbers")
            object.__setattr__(self, name, values.ravel().tolist())
        for name in ("damping", "hardening"):
            checks.single(name, checks.fraction(name, getattr(self, name)))

    def analyse(self, record: Record) -> RecordSpectrum:
        found = ductility_spectrum(
            record, self.periods, self.ductilities, self.damping, self.hardening
        )
        displacement, reduction = found.elastic.displacement, found.strength_reduction
        return RecordSpectrum(
            record.file, record.component, displacement.tolist(), reduction.tolist()
        )

    def spectrum_or_error(self, record: Record) -> RecordSpectrum | str:
        """An error comes back as one line, so that a batch can list them all."""
        try:
            return self.analyse(record)
        except (ValueError, ConvergenceError) as error:
            return f"{record.label}: " + str(error).removeprefix(f"{record.label}: ")

    def quantities(self, spectrum: RecordSpectrum) -> Floats:
        """Sd (m), reduction, PSA (gal) and yield strength (g), as [period × ductility, 4]."""
        displacement = np.array(spectrum.displacement)[:, None]
        reduction = np.array(spectrum.strength_reduction)
        force = displacement * (2 * np.pi / np.array(self.periods)[:, None]) ** 2
        values = np.empty((*reduction.shape, 4))
        values[..., 0], values[..., 1] = displacement, reduction
        values[..., 2], values[..., 3] = force / GAL, force / reduction / GRAVITY
        return values.reshape(-1, 4)

    def rows(self, values: list[list[Any]]) -> Iterator[tuple[Any, ...]]:
        """Period and ductility, the values for them, and the two rules' strength reductions."""
        by_energy = equal_energy_reduction(self.ductilities).tolist()
        targets = zip(self.ductilities, by_energy, strict=True)
        oscillators = product(self.periods, targets)
        for (period, (ductility, equal_energy)), own in zip(oscillators, values, strict=True):
            equal_displacement = ductility
            yield period, ductility, *own, equal_energy, equal_displacement

    def record_rows(self, spectrum: RecordSpectrum) -> Iterator[tuple[object, ...]]:
        """Under RECORD_HEADINGS."""
        for row in self.rows(self.quantities(spectrum).tolist()):
            yield spectrum.file, spectrum.component, *row

    def record_lines(self, spectrum: RecordSpectrum) -> str:
        """`record_rows` as CSV. Only the names and four numbers differ from record to record."""
        names = _as_csv([(spectrum.file, spectrum.component, "")]).rstrip("\n")
        numbers = self._line_formats % tuple(self.quantities(spectrum).ravel().tolist())
        return names + names.join(numbers.splitlines(keepends=True))

    @cached_property
    def _line_formats(self) -> str:
        count = len(self.periods) * len(self.ductilities)
        return _as_csv(self.rows([["%.6g"] * 4] * count))


def _as_csv(rows: Iterable[Iterable[object]]) -> str:
    write_rows(text := io.StringIO(), rows)
    return text.getvalue()


class Summary:
    """Mean and sample standard deviation, updated record by record (Welford's method)."""

    def __init__(self, grid: SpectrumGrid) -> None:
        self.grid, self.count = grid, 0
        self._mean = np.zeros((len(grid.periods) * len(grid.ductilities), 4))
        self._squares = np.zeros_like(self._mean)

    def add(self, spectrum: RecordSpectrum) -> None:
        values = self.grid.quantities(spectrum)
        self.count += 1
        change = values - self._mean
        self._mean += change / self.count
        self._squares += change * (values - self._mean)

    def rows(self) -> Iterator[tuple[object, ...]]:
        """Under SUMMARY_HEADINGS. One record has no scatter, so those cells are None."""
        scatter = np.sqrt(self._squares / max(self.count - 1, 1))
        pairs = np.stack([self._mean, scatter], axis=-1).astype(object)
        if self.count < 2:
            pairs[..., 1] = None
        return self.grid.rows([[self.count, *row.ravel()] for row in pairs])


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

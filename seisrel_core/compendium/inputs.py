"""A paper's `inputs.toml`: its description, reference parameters, findings and input values."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from seisrel_core.compendium.findings import Finding
from seisrel_core.compendium.variations import Variation
from seisrel_core.units import SI_FACTORS

Table = TypeVar("Table")


@dataclass(frozen=True)
class Answer:
    """The `[answer]` table: a paper's headline. `ours` is a template for the key numbers."""

    paper: str
    ours: str
    gap: str
    learned: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class KeyNumber:
    """A number of the reference run that the lesson and the audit must both give."""

    value: float
    drift: str  # how far either may lie from it, written as a tolerance
    label: str


class Inputs:
    """Values by dotted name. Each is stored as `{value, unit, origin}`."""

    def __init__(self, path: Path) -> None:
        content = tomllib.loads(path.read_text(encoding="utf-8"))
        self.path = path
        self.paper: dict[str, Any] = content.pop("paper")
        self.parameters: dict[str, Any] = content.pop("parameters")
        self.edition: int = self.paper.get("edition", 1)
        self.answer = self._answer(content.pop("answer", None))
        self.key_numbers = self._tables(KeyNumber, "key_numbers", content.pop("key_numbers", {}))
        self.findings = self._tables(Finding, "findings", content.pop("findings", {}))
        # A variation with a parameter's name varies about that parameter's value.
        varied = {
            name: ({"reference": self.parameters[name]} if name in self.parameters else {}) | table
            for name, table in content.pop("variations", {}).items()
        }
        self.variations = self._tables(Variation, "variations", varied)
        self._entries = dict(self._flatten(content, ""))

    def __getitem__(self, name: str) -> Any:
        """The value as stored, in its own unit."""
        return self._entry(name)["value"]

    def si(self, name: str) -> Any:
        """The value in SI units: a float, or an array for a list."""
        entry = self._entry(name)
        if entry["unit"] not in SI_FACTORS:
            raise ValueError(f"{self.path.name}: {name}: no SI factor for unit {entry['unit']!r}")
        value = np.asarray(entry["value"], dtype=float) * SI_FACTORS[entry["unit"]]
        return value if value.ndim else float(value)

    def group(self, prefix: str) -> dict[str, Any]:
        """Every value under `prefix`, in SI units, by the rest of its name. Text stays as it is."""
        return {
            name.removeprefix(f"{prefix}."): self[name]
            if isinstance(self[name], str)
            else self.si(name)
            for name in self._entries
            if name.startswith(f"{prefix}.")
        }

    def listing(self, *prefixes: str) -> pd.DataFrame:
        """Name, value, unit and origin of the inputs under these prefixes, for display."""
        rows = [
            (name, str(entry["value"]), entry["unit"], entry["origin"])
            for name, entry in self._entries.items()
            if name.startswith(prefixes or "")
        ]
        return pd.DataFrame(rows, columns=["input", "value", "unit", "origin"])

    def pinned_numbers(self) -> dict[str, float]:
        return {name: number.value for name, number in self.key_numbers.items()}

    def _answer(self, table: Mapping[str, Any] | None) -> Answer | None:
        try:
            return None if table is None else Answer(**table)
        except TypeError as error:
            raise ValueError(f"{self.path}: [answer]: {error}") from None

    def _tables(self, kind: type[Table], key: str, tables: Mapping[str, Any]) -> dict[str, Table]:
        built = {}
        for name, table in tables.items():
            try:
                built[name] = kind(**table)
            except (TypeError, ValueError) as error:
                raise ValueError(f"{self.path}: [{key}.{name}]: {error}") from None
        return built

    def _entry(self, name: str) -> Mapping[str, Any]:
        if name not in self._entries:
            raise KeyError(f"{self.path.parent.name}/{self.path.name} has no input {name!r}")
        return self._entries[name]

    def _flatten(self, table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for key, entry in table.items():
            if isinstance(entry, dict) and "value" not in entry:
                yield from self._flatten(entry, f"{prefix}{key}.")
            elif isinstance(entry, dict) and entry.keys() == {"value", "unit", "origin"}:
                yield prefix + key, entry
            else:
                raise ValueError(f"{self.path.name}: {prefix}{key} needs a value, unit and origin")

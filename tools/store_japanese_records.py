"""Run Adachi & Unjoh's study on the Japanese records of 2021, and store the results.

Usage: python tools/store_japanese_records.py FOLDER

FOLDER holds the K-NET and KiK-net files that `ABOUT` describes. They are NIED's, so the project
keeps only what it computes from them. Run this again after a change to the paper's inputs or model.
"""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers.adachi_unjoh.audit.record_choice import run_on
from seisrel_core.compendium.papers.adachi_unjoh.scores import STORED_FILE
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.readers.reading import read_records

ORIGIN_TIME = "2021/02/13 23:08:00"
ABOUT = {
    "records": (
        "The surface horizontals of the earthquake off Fukushima on 13 February 2021, at their "
        "full length. The stations' ground types are not known."
    ),
    "credit": (
        "The records are from K-NET and KiK-net, of Japan's National Research Institute for Earth "
        "Science and Disaster Resilience (NIED), doi:10.17598/NIED.0004."
    ),
    "copy used": (
        "github.com/fiorellalan/Seismic-Intensity-Measure, commit 2b58d67, folder "
        "Examples/Input/Tohoku2021/ALL. The stations are that folder's, with none left out."
    ),
    "command": "python tools/store_japanese_records.py FOLDER",
}


def stored_text(folder: Path) -> str:
    records, _ = surface_horizontals(read_records(folder))
    if others := [r.label for r in records if r.metadata.get("Origin Time") != ORIGIN_TIME]:
        raise ValueError(f"{others[0]} is not a NIED record of the earthquake of {ORIGIN_TIME}")
    rows, measures = run_on(records, Inputs(STORED_FILE.with_name("inputs.toml")))
    stations = sorted({record.metadata["Station Code"] for record in records})
    tables = [_table("about", ABOUT | {"components": len(records), "stations": stations})]
    for item in dict.fromkeys(item for item, _ in rows):
        own = {quantity: value for (name, quantity), value in rows.items() if name == item}
        tables.append(_table(f"rows.{item}", _rounded(own)))
    tables.append(_table("findings", _rounded(measures)))
    heading = "# Made by the command below. A claim is 1 where it holds, and 0 where it does not.\n"
    return "\n".join([heading, *tables])


def _rounded(values: Mapping[str, Any]) -> dict[str, float]:
    return {name: float(f"{float(value):.4g}") for name, value in values.items()}


def _table(name: str, values: Mapping[str, Any]) -> str:
    """JSON's strings, numbers and lists are also TOML's."""
    lines = [
        f"{json.dumps(key, ensure_ascii=False)} = {json.dumps(value, ensure_ascii=False)}\n"
        for key, value in values.items()
    ]
    return f"[{name}]\n{''.join(lines)}"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        STORED_FILE.write_text(stored_text(Path(sys.argv[1])), encoding="utf-8")
    except (OSError, ValueError) as error:
        sys.exit(str(error))

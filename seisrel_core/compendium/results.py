"""The results folder: fresh papers replace their old selves, and everything else stays."""

import json
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel_core import locations
from seisrel_core.compendium import provenance
from seisrel_core.compendium.report import write_report
from seisrel_core.compendium.study import MANIFEST
from seisrel_core.output.swap import swap_in

FORMAT = 1


def check_destination(output: Path, papers: Iterable[str]) -> None:
    """Refuse, before the run, a folder that cannot take the results or holds someone else's."""
    nearest = next(path for path in (output, *output.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise ValueError(f"{nearest} is a file, so the results cannot go to {output}")
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise ValueError(f"cannot write to {nearest}: {error.strerror}") from None
    stored = _stored_papers(output)
    for paper in stored.keys() - set(papers):
        _read_manifest(stored[paper])
    names = [paper for paper in papers if paper not in stored]
    if not stored:
        names += ["index.html", "scorecard.csv", "run.json"]
    if not _is_ours(output / "run.json"):
        for path in (output / name for name in names):
            if path.is_file() or (path.is_dir() and any(path.iterdir())):
                raise ValueError(f"{path} is not from seisrel reproduce; choose another --output")


def publish(fresh: Path, output: Path) -> pd.DataFrame:
    """Complete the papers in `fresh` with those already in `output`, and move them there."""
    for folder in fresh.iterdir():
        _record_provenance(folder)
        _carry_over_foreign_files(output / folder.name, folder)
    folders = dict(sorted((_stored_papers(output) | _stored_papers(fresh)).items()))
    manifests = {paper: _read_manifest(folder) for paper, folder in folders.items()}
    scorecard = pd.concat(
        pd.read_csv(folder / "scorecard.csv", dtype=str, keep_default_na=False)
        for folder in folders.values()
    )
    scorecard.to_csv(fresh / "scorecard.csv", index=False, lineterminator="\n")
    run = {
        "format": FORMAT,
        "seeds": {p: m["parameters"].get("seed") for p, m in manifests.items()},
    }
    for key in ("parameters", "changed", "versions", "input_hashes"):
        run[key] = {paper: manifest[key] for paper, manifest in manifests.items()}
    _write_json(fresh / "run.json", run)
    write_report(fresh, scorecard, manifests)
    swap_in(fresh, output)
    return scorecard


def _stored_papers(root: Path) -> dict[str, Path]:
    return {name: root / name for name in locations.papers() if (root / name / MANIFEST).is_file()}


def _is_ours(run_file: Path) -> bool:
    try:
        return "input_hashes" in json.loads(run_file.read_bytes())
    except (OSError, ValueError, TypeError):
        return False


def _read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        version = manifest["format"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged; run {folder.name} again as well") from None
    if version != FORMAT:
        raise ValueError(f"{path} has format {version}; this seisrel reads format {FORMAT}")
    if not (folder / "scorecard.csv").is_file():
        raise ValueError(f"{folder} has lost its scorecard.csv; run {folder.name} again as well")
    return dict(manifest)


def _record_provenance(folder: Path) -> None:
    manifest = {"format": FORMAT, **json.loads((folder / MANIFEST).read_bytes())}
    manifest["versions"] = provenance.versions()
    manifest["input_hashes"] = provenance.input_hashes(folder.name, manifest["parameters"])
    manifest["files"] = sorted(path.name for path in folder.iterdir())
    _write_json(folder / MANIFEST, manifest)


def _carry_over_foreign_files(old: Path, new: Path) -> None:
    """Keep whatever the reader has put beside the old results."""
    if not old.is_dir():
        return
    try:
        generated = _read_manifest(old)["files"]
    except (ValueError, OSError):
        generated = []
    ours = {*generated, *(path.name for path in new.iterdir())}
    shutil.copytree(
        old,
        new,
        symlinks=True,
        dirs_exist_ok=True,
        ignore=lambda folder, _: ours if Path(folder) == old else (),
    )


def _write_json(path: Path, content: dict[str, Any]) -> None:
    path.write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")

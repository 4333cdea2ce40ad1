"""The results folder: fresh papers replace their old selves, and everything else stays."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel_core import locations
from seisrel_core.compendium import provenance
from seisrel_core.compendium.audit import AUDIT_MANIFEST, AUDIT_SCORECARD
from seisrel_core.compendium.evidence import Score
from seisrel_core.compendium.findings import COLUMNS
from seisrel_core.compendium.report import write_report
from seisrel_core.compendium.study import MANIFEST
from seisrel_core.output.saving.files import check_folder, copy_into, writing_folder
from seisrel_core.output.spreadsheet import write_table

FORMAT = 1


def check_destination(output: Path, papers: Iterable[str]) -> None:
    """Refuse, before the run, a folder that cannot take the results or serves another purpose."""
    check_folder(output)
    stored = _stored_papers(output)
    for paper in stored.keys() - set(papers):
        _read_manifest(stored[paper])
    if not _is_ours(output / "run.json"):
        for path in (output / paper for paper in papers if paper not in stored):
            if (path / "published.csv").exists():
                raise ValueError(f"{path} is not from seisrel reproduce; choose another --output")


def publish(fresh: Path, output: Path) -> pd.DataFrame:
    """Complete the papers in `fresh` with those already in `output`, and move them there."""
    with writing_folder(output, "report") as draft:
        copy_into(fresh, draft.folder)
        for folder in draft.folder.iterdir():
            _merge_audit(folder)
            _record_provenance(folder)
            with suppress(ValueError, OSError, KeyError):
                names = [*_read_manifest(output / folder.name)["files"], MANIFEST]
                draft.succeeds(f"{folder.name}/", (f"{folder.name}/{name}" for name in names))
        if _is_ours(output / "run.json"):
            draft.succeeds("report", ["index.html", "scorecard.csv", "run.json", "agreement.png"])
        folders = dict(sorted((_stored_papers(output) | _stored_papers(draft.folder)).items()))
        return _summarise(folders, draft.folder)


def _summarise(folders: dict[str, Path], target: Path) -> pd.DataFrame:
    manifests = {paper: _read_manifest(folder) for paper, folder in folders.items()}
    scorecard = _gather(folders, "scorecard.csv", [column.name for column in fields(Score)], target)
    findings = _gather(folders, "findings.csv", list(COLUMNS), target)
    numbers = {name: pd.to_numeric(scorecard[name]) for name in ("published", "computed")}
    write_table(target / "scorecard.xlsx", scorecard.assign(**numbers))
    run = {
        "format": FORMAT,
        "seeds": {p: m["parameters"].get("seed") for p, m in manifests.items()},
    }
    for key in ("parameters", "changed", "versions", "input_hashes"):
        run[key] = {paper: manifest[key] for paper, manifest in manifests.items()}
    _write_json(target / "run.json", run)
    write_report(target, scorecard, manifests, findings)
    return scorecard


def _gather(folders: dict[str, Path], name: str, columns: list[str], target: Path) -> pd.DataFrame:
    """Join the papers' tables. What an earlier release did not write stays empty."""
    paths = [folder / name for folder in folders.values()]
    tables = [pd.DataFrame(columns=columns), *map(read_text_table, filter(Path.is_file, paths))]
    joined = pd.concat(tables, ignore_index=True).reindex(columns=columns).fillna("")
    joined.to_csv(target / name, index=False, lineterminator="\n")
    return joined


def read_text_table(path: Path) -> pd.DataFrame:
    try:
        return pd.read_csv(path, dtype=str, keep_default_na=False)
    except ValueError:
        raise ValueError(f"{path} is damaged; run {path.parent.name} again as well") from None


def papers_in(output: Path) -> list[str]:
    return list(_stored_papers(output))


def manifests_in(output: Path) -> dict[str, dict[str, Any]]:
    return {paper: _read_manifest(folder) for paper, folder in _stored_papers(output).items()}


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


def _merge_audit(folder: Path) -> None:
    """Add the audit's rows and captions to the lesson's, so that a paper has one of each file."""
    audit_manifest, audit_rows = folder / AUDIT_MANIFEST, folder / f"{AUDIT_SCORECARD}.csv"
    if not audit_manifest.is_file():
        return
    manifest, audit = (
        json.loads(path.read_bytes()) for path in (folder / MANIFEST, audit_manifest)
    )
    if twice := manifest["captions"].keys() & audit["captions"].keys():
        raise ValueError(f"both notebooks of {folder.name} make {', '.join(sorted(twice))}")
    manifest["captions"] |= audit["captions"]
    manifest["featured"] |= audit["featured"]
    manifest["in_audit"] = list(audit["captions"])
    _write_json(folder / MANIFEST, manifest)
    scorecard = folder / "scorecard.csv"
    rows = pd.concat([read_text_table(scorecard), read_text_table(audit_rows)])
    rows.to_csv(scorecard, index=False, lineterminator="\n")
    audit_manifest.unlink()
    audit_rows.unlink()


def _record_provenance(folder: Path) -> None:
    manifest = {"format": FORMAT, **json.loads((folder / MANIFEST).read_bytes())}
    manifest["versions"] = provenance.versions()
    manifest["input_hashes"] = provenance.input_hashes(folder.name, manifest["parameters"])
    manifest["files"] = sorted(path.name for path in folder.iterdir())
    _write_json(folder / MANIFEST, manifest)


def _write_json(path: Path, content: dict[str, Any]) -> None:
    path.write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")

"""The one way to write files: nothing of the user's is lost, and runs are never mixed."""

import errno
import itertools
import json
import os
import re
import resource
import warnings
from pathlib import Path

import pytest

import seisrel_core
from seisrel_core.output.console import warnings_as_messages
from seisrel_core.output.saving import files, ledger
from seisrel_core.output.saving.files import KeptWarning, writing_file, writing_folder

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ["a.csv", "page.html", "part/b.csv"]


def save(folder, text, names=NAMES):
    with writing_folder(folder, "report") as draft:
        for name in names:
            (draft.folder / name).parent.mkdir(exist_ok=True)
            (draft.folder / name).write_text(text)


def visible(folder):
    found = {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if p.is_file()}
    return {name: path.read_text() for name, path in found.items() if not name.startswith(".")}


def test_own_files_are_replaced_and_stale_ones_removed(tmp_path):
    save(tmp_path, "old", [*NAMES, "stale.csv"])
    (tmp_path / "part" / "mine").write_text("mine")
    save(tmp_path, "new")
    assert visible(tmp_path) == dict.fromkeys(NAMES, "new") | {"part/mine": "mine"}
    assert [path.name for path in tmp_path.glob(".*")] == [ledger.NAME]


def test_edited_files_folders_and_links_in_the_way_are_kept(tmp_path):
    save(tmp_path, "old", ["a.csv", "stale.csv"])
    for name in ("a.csv", "a.kept-1.csv", "stale.csv", "part"):
        (tmp_path / name).write_text(f"my {name}")
    (tmp_path / "page.html").symlink_to("a.kept-1.csv")
    with pytest.warns(KeptWarning) as warned:
        save(tmp_path, "new")
    assert len(warned) == 4
    assert visible(tmp_path) == dict.fromkeys(NAMES, "new") | {
        "a.kept-1.csv": "my a.kept-1.csv",
        "a.kept-2.csv": "my a.csv",
        "page.kept-1.html": "my a.kept-1.csv",
        "part.kept-1": "my part",
        "stale.kept-1.csv": "my stale.csv",
    }


def test_a_ledger_cannot_reach_outside_its_folder(tmp_path):
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "out").mkdir()
    products = {"report": {"files": {"../mine": ledger.digest(tmp_path / "mine")}}}
    (tmp_path / "out" / ledger.NAME).write_text(json.dumps({"format": 1, "products": products}))
    save(tmp_path / "out", "new")
    assert (tmp_path / "mine").read_text() == "mine"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("renames", range(2 * len(NAMES) + 1))
def test_a_kill_at_any_rename_mixes_nothing_and_the_next_run_finishes_it(tmp_path, renames):
    save(tmp_path, "old")
    if not (child := os.fork()):
        calls = itertools.count()
        for name in ("rename", "replace"):
            move = getattr(Path, name)
            setattr(Path, name, lambda *a, m=move: os._exit(9) if next(calls) == renames else m(*a))
        try:
            save(tmp_path, "new")
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    left = visible(tmp_path)
    assert len(set(left.values())) <= 1
    assert "page.html" not in left or len(left) == len(NAMES)
    files.check_folder(tmp_path)
    assert visible(tmp_path) == dict.fromkeys(NAMES, "new")
    save(tmp_path, "newer")
    assert [path.name for path in tmp_path.glob(".*")] == [ledger.NAME]


def test_a_full_disk_is_one_plain_line_and_leaves_nothing(tmp_path):
    expected = r"^cannot save in \S+out: No space left on device; nothing there was changed$"
    with pytest.raises(OSError, match=expected), writing_folder(tmp_path / "a" / "out", "report"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert not list(tmp_path.iterdir())


def test_a_single_file_leaves_no_ledger_beside_it_nor_disturbs_another_draft(tmp_path):
    for text in ("one", "two"):
        with writing_file(tmp_path / "a") as first:
            first.write_text(text)
            with writing_file(tmp_path / "b") as second:
                second.write_text(text)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "two", "b": "two"}


def test_only_our_own_warnings_are_printed_as_ours(capsys):
    with warnings.catch_warnings(record=True) as others, warnings_as_messages():
        warnings.simplefilter("always")
        warnings.warn("ours", KeptWarning, stacklevel=1)
        warnings.warn("old", type("Old", (UserWarning, DeprecationWarning), {}), stacklevel=1)
        warnings.warn("theirs", stacklevel=1)
    err = capsys.readouterr().err
    assert err.count("seisrel: warning") == 1 and "seisrel: warning: ours" in err
    assert "old" not in err and "theirs" in err + "".join(str(w.message) for w in others)


def test_every_module_that_writes_files_goes_through_a_draft():
    writes = re.compile(r"write_text|write_bytes|to_csv\(|savefig\(|write_table\(|open\(\"[wxa]")
    doctest_lines = re.compile(r"^ *(>>>|\.\.\.) .*", re.M)
    # These write to memory, or to a draft or scratch folder that their caller gives them.
    given = {"ledger", "locks", "spreadsheet", "style", "study", "report", "page", "task"}
    given |= {"batch", "worker"}
    for path in Path(seisrel_core.__file__).parent.rglob("*.py"):
        source = doctest_lines.sub("", path.read_text(encoding="utf-8"))
        if writes.search(source) and path.stem not in given:
            assert re.search(r"writing_(file|folder)\(|draft", source), path


def test_a_full_disk_names_the_file_that_was_being_written(tmp_path):
    save(tmp_path, "old")
    expected = r"No space left on device \(b.csv\); nothing there was changed$"
    with pytest.raises(OSError, match=expected), writing_folder(tmp_path, "report") as draft:
        (draft.folder / "a.csv").write_text("whole, and larger")
        os.utime(draft.folder / "a.csv", (0, 0))
        (draft.folder / "b.csv").write_text("cut")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert visible(tmp_path) == dict.fromkeys(NAMES, "old")


def test_a_folder_that_cannot_be_written_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def refuse(path, *_):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(ValueError, match="Permission denied"):
        patch.setattr(os, "open", refuse)
        files.check_folder(tmp_path)
    assert [path.parent for path in tries] == [tmp_path]


def test_a_scratch_file_leaves_nothing_and_says_where_it_ran_out_of_room(tmp_path):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    with files.scratch_file(tmp_path) as scratch:
        scratch.write(b"first\n")
        scratch.seek(0)
        assert scratch.readline() == b"first\n"
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, before[1]))
        try:
            with pytest.raises(OSError, match=f"a scratch file in {tmp_path}: File too large"):
                scratch.write(bytes(100_000))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert not list(tmp_path.iterdir())


def test_tempfile_is_not_used_in_a_users_folder():
    """There it retries for ever on Windows; `scratch_file` does not."""
    in_a_folder = re.compile(r"(Temporary\w+|mk[sd]temp)\([^)]*\bdir=")
    for path in Path(seisrel_core.__file__).parent.rglob("*.py"):
        assert not in_a_folder.search(path.read_text(encoding="utf-8")), path

"""Folders and archives: every file is read or reported, within the limits."""

import gzip
import io
import os
import pickle
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest

from seisrel_core.readers import sources as sources_module
from seisrel_core.readers.formats import limits
from seisrel_core.readers.sources import (
    Source,
    SourceWalk,
    count_sources,
    iter_sources,
    read_entries,
)

FILES = {"a.NS": b"first", "sub/地震 b.EW": b"second"}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files, mode="w:gz"):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=mode) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def unread(path):
    """The entries as a worker gets them."""
    sources_module._kept_open.cache_clear()
    walk = SourceWalk([path])
    walk.leave_unread = True
    return pickle.loads(pickle.dumps(list(walk)))


@pytest.fixture
def found(tmp_path, monkeypatch):
    def found(content):
        path = tmp_path / "download"
        path.write_bytes(content)
        sources = list(iter_sources([path]))
        for small in (0, len(content)):  # Workers get the members, and then the whole file.
            monkeypatch.setattr(sources_module, "_SMALL_FILE_BYTES", small)
            assert list(read_entries(unread(path))) == sources
        assert [entry.name for entry in tmp_path.iterdir()] == ["download"]
        return {s.name.removeprefix(str(path)).lstrip("/"): s.problem or s.content for s in sources}

    return found


@pytest.mark.parametrize("pack", [zipped, tarred, lambda files: tarred(files, "w")])
def test_archives_are_read_in_memory(found, pack):
    assert found(pack(FILES)) == FILES


def test_archives_inside_archives(found):
    inner = {"x.tar.gz": tarred(FILES), "y.zip": zipped(FILES), "z.gz": gzip.compress(b"third")}
    expected = {f"{outer}/{name}": FILES[name] for outer in ("x.tar.gz", "y.zip") for name in FILES}
    for pack in (zipped, tarred):
        assert found(pack(inner)) == expected | {"z.gz": b"third"}


def test_shift_jis_names_in_a_zip(found):
    stored = "神戸.csv".encode("cp932")
    assert found(zipped({"ABCD.csv": b"x"}).replace(b"ABCD.csv", stored)) == {"神戸.csv": b"x"}


@pytest.mark.parametrize("pack", [zipped, tarred, lambda files: tarred(files, "w")[:4608]])
def test_a_cut_archive_is_never_taken_for_a_whole_one(found, pack):
    rng = np.random.default_rng(0)
    content = pack({name: rng.bytes(600) for name in "abc"})
    for size in {*rng.integers(300, len(content), 25), 1536}:
        assert any("truncated or damaged" in str(what) for what in found(content[:size]).values())


def test_one_damaged_member_does_not_hide_the_others(found):
    content = bytearray(zipped({"a": b"1.0\n" * 100, "b": b"good"}))
    content[34] ^= 0xFF
    result = found(bytes(content))
    assert "damaged" in result["a"] and result["b"] == b"good"


def test_limits(found, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 200_000)
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 1_000_000)
    assert "larger than the limit of 0.2 MB" in found(b"0\n" * 100_001)[""]
    assert "larger than the limit" in found(zipped({"a": b"0\n" * 100_001}))["a"]
    many = {str(number): b"0\n" * 50_000 for number in range(20)}
    assert list(found(zipped(many)).values()) == ["expands past the limit of 1 MB for its size"]
    assert "expands past the limit" in found(tarred(many))[""]
    nested = b"1\n"
    for _ in range(limits.ARCHIVE_DEPTH + 1):
        nested = gzip.compress(nested)
    assert "packed more than" in found(nested)[""]


def test_a_folder_comes_in_name_order_and_reports_what_it_cannot_enter(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / ".git").mkdir()
    for name in ("z", "sub/b", "a", "out.csv", ".git/config"):
        (tmp_path / name).write_text(name)
    (tmp_path / "sub/loop").symlink_to(tmp_path)
    (tmp_path / "broken").symlink_to(tmp_path / "nowhere")
    sources = list(iter_sources([tmp_path], ignore=[tmp_path / "out.csv"]))
    names = [(s.name.removeprefix(f"{tmp_path}/"), bool(s.problem)) for s in sources]
    assert names == [
        *[(".git", True), ("a", False), ("broken", True)],
        *[("sub/b", False), ("sub/loop", True), ("z", False)],
    ]
    assert count_sources([tmp_path]) == len(names) + 1


@pytest.mark.slow
@pytest.mark.parametrize("pack", [zipped, tarred])
def test_memory_does_not_grow_with_an_archives_content(tmp_path, pack):
    content = np.random.default_rng(0).integers(48, 58, 50_000, np.uint8).tobytes()

    def peak(count):
        path = tmp_path / str(count)
        path.write_bytes(pack({f"r{number}": content for number in range(count)}))
        tracemalloc.start()
        assert sum(source.content == content for source in iter_sources([path])) == count
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    assert peak(60) - peak(6) < 4 * len(content)


@pytest.mark.parametrize("pack", [zipped, lambda files: tarred(files, "w")])
def test_members_are_left_for_workers_who_notice_a_replaced_archive(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(sources_module, "_SMALL_FILE_BYTES", 0)
    path = tmp_path / "download"
    path.write_bytes(pack(FILES))
    entries = unread(path)
    assert len(entries) == 2 and not any(isinstance(entry, Source) for entry in entries)
    os.utime(path, (0, 0))
    assert all("archive changed" in source.problem for source in read_entries(entries))


def test_a_worker_finds_damage_that_lies_past_a_members_start(found):
    samples = np.random.default_rng(0).bytes(50_000)
    content = bytearray(zipped({"a": samples, "b": b"good"}))
    content[40_000] ^= 0xFF
    result = found(bytes(content))
    assert "damaged" in result["a"] and result["b"] == b"good"

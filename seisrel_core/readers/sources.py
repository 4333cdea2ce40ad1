"""The files in paths, folders and archives, one at a time and without extracting to disk."""

import glob
import gzip
import io
import lzma
import os
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.text import decode_name

PathLike = str | os.PathLike[str]

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_START = b"\x1f\x8b"
_UTF8_NAME_FLAG = 0x800
_ENCRYPTED_FLAG = 0x1
_CHUNK = 1 << 16
_DAMAGE = (
    *(EOFError, NotImplementedError, UnicodeError, gzip.BadGzipFile, lzma.LZMAError),
    *(tarfile.TarError, zipfile.BadZipFile, zlib.error),
)


@dataclass(frozen=True)
class Source:
    """A file's content, or the `problem` that kept it from being read.

    `collected` is true for a file found in a folder or archive, false for one asked for by name.
    """

    name: str
    content: bytes = field(default=b"", repr=False)
    collected: bool = False
    problem: str = ""


def iter_sources(paths: Iterable[PathLike], ignore: Iterable[Path] = ()) -> Iterator[Source]:
    """Folders and zips come in name order, tars as stored. Files in `ignore` are passed over."""
    ignored = {path.resolve() for path in ignore}
    names = {path.name for path in ignored}
    for given in expand_wildcards(paths):
        for path, collected in _walk(given, False, ()):
            may_be_ignored = path.name in names or (names and os.path.islink(path))  # noqa: PTH114
            if not (may_be_ignored and Path(os.path.realpath(path)) in ignored):
                yield from _open(path, collected)


def expand_wildcards(paths: Iterable[PathLike]) -> list[Path]:
    """Windows' shells leave `*` and `?` to the program. A name that exists is taken as it is."""
    found = []
    for path in (Path(given).expanduser() for given in paths):
        matches: list[str] = []
        if not os.path.lexists(path):
            # Brackets are more often part of a folder's name than a pattern.
            for pattern in (str(path).replace("[", "[[]"), str(path)):
                matches = matches or sorted(glob.glob(pattern))  # noqa: PTH207
        found += [Path(match) for match in matches] or [path]
    return found


def count_sources(paths: Iterable[PathLike]) -> int | None:
    """A quick estimate for a progress bar; None where only unpacking would tell."""
    total = 0
    for given in expand_wildcards(paths):
        for path, _ in _walk(given, False, ()):
            if path.suffix.lower() in {".tar", ".tgz", ".gz"}:
                return None
            try:
                total += _zip_length(path) if path.suffix.lower() == ".zip" else 1
            except (OSError, *_DAMAGE):
                return None
    return total


def _zip_length(path: Path) -> int:
    with zipfile.ZipFile(path) as archive:
        return sum(not member.is_dir() for member in archive.infolist())


def _walk(path: Path, collected: bool, above: tuple[Path, ...]) -> Iterator[tuple[Path, bool]]:
    """A folder that is hidden, unreadable or inside itself is yielded, for `_open` to report."""
    try:
        enter = path.is_dir() and path.resolve() not in above
        enter = enter and not (collected and path.name.startswith("."))
        entries = _entries(path) if enter else None
    except OSError:
        entries = None
    if entries is None:
        yield path, collected
        return
    above = (*above, path.resolve())
    for name, is_file in entries:
        yield from [(path / name, True)] if is_file else _walk(path / name, True, above)


def _entries(folder: Path) -> list[tuple[str, bool]]:
    """Names in order, and whether each is a plain file, which the listing itself tells."""
    with os.scandir(folder) as entries:
        return sorted((entry.name, entry.is_file(follow_symlinks=False)) for entry in entries)


def _open(path: Path, collected: bool) -> Iterator[Source]:
    name = decode_name(os.fsencode(path))
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            yield Source(name, b"", collected, "a hidden, unreadable or looping folder")
        elif collected and not stat.S_ISREG(mode):
            yield Source(name, b"", collected, "not a regular file")
        else:
            with path.open("rb") as stream:
                budget = _Budget(os.fstat(stream.fileno()).st_size)
                yield from _unpack(name, stream, collected, budget, depth=0)
    except _OverBudget as error:
        yield Source(name, b"", collected, str(error))
    except OSError as error:
        yield Source(name, b"", collected, (error.strerror or str(error)).lower())


class _OverBudget(Exception):
    """Ends the outermost archive, not only the member being read."""


class _Budget:
    """How many more bytes may come out of one archive, those inside it included."""

    def __init__(self, packed_size: int) -> None:
        self.allowed = max(limits.ARCHIVE_BYTES, limits.ARCHIVE_RATIO * packed_size)
        self.left = self.allowed

    def require(self, size: int) -> None:
        if size > self.left:
            raise _OverBudget(f"expands past the limit of {self.allowed / 1e6:.0f} MB for its size")

    def spend(self, size: int) -> None:
        self.require(size)
        self.left -= size


class _Metered(io.RawIOBase):
    """A stream that spends a budget, if given one, and knows where its non-zero bytes end."""

    def __init__(self, stream: Any, budget: _Budget | None = None) -> None:
        self._stream, self._budget = stream, budget
        self.position = self.content_end = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(min(len(buffer), _CHUNK))
        if self._budget:
            self._budget.spend(len(data))
        if content := len(data.rstrip(b"\0")):
            self.content_end = self.position + content
        self.position += len(data)
        buffer[: len(data)] = data
        return len(data)


def _unpack(
    name: str, stream: "io.BufferedReader[Any]", collected: bool, budget: _Budget, depth: int
) -> Iterator[Source]:
    try:
        start = stream.peek(tarfile.BLOCKSIZE)
        is_tar = start[257:262] == b"ustar"
        if not (is_tar or start.startswith((_GZIP_START, *_ZIP_STARTS))):
            yield Source(name, _read_all(stream), collected)
        elif depth >= limits.ARCHIVE_DEPTH:
            raise ValueError(f"packed more than {limits.ARCHIVE_DEPTH} times over")
        elif is_tar:
            yield from _tar_members(name, stream, budget, depth + 1)
        elif start.startswith(_GZIP_START):
            inner = io.BufferedReader(_Metered(gzip.GzipFile(fileobj=stream), budget))
            yield from _unpack(name, inner, collected, budget, depth + 1)
        else:
            whole = stream if stream.seekable() else io.BytesIO(_read_all(stream))
            yield from _zip_members(name, whole, collected, budget, depth + 1)
    except _DAMAGE as error:
        yield Source(name, b"", collected, f"a truncated or damaged archive ({error})")
    except ValueError as error:
        yield Source(name, b"", collected, str(error))


def _read_all(stream: IO[bytes]) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(4 * _CHUNK):
        size += len(piece)
        limits.check_file_size(size)
        pieces.append(piece)
    return b"".join(pieces)


def _tar_members(name: str, stream: IO[bytes], budget: _Budget, depth: int) -> Iterator[Source]:
    meter = _Metered(stream)
    archive: Any
    with tarfile.open(fileobj=meter, mode="r|", encoding="utf-8") as archive:
        while member := archive.next():
            archive.members.clear()  # tarfile would remember every member.
            budget.require(member.size)
            stored = member.name.removeprefix("./").encode("utf-8", "surrogateescape")
            inner_name = f"{name}/{decode_name(stored)}"
            if member.isfile() and not member.issparse():
                inner = io.BufferedReader(_Metered(archive.extractfile(member)))
                yield from _unpack(inner_name, inner, True, budget, depth)
            elif not member.isdir():
                yield Source(inner_name, b"", True, "a link or special file, not followed")
        # tarfile takes a cut or damaged header for the end; the true end is a run of zeros.
        while meter.read(_CHUNK):
            pass
        if meter.content_end > archive.offset or meter.position <= archive.offset:
            raise tarfile.ReadError("it has no proper end")


def _zip_members(
    name: str, stream: IO[bytes], collected: bool, budget: _Budget, depth: int
) -> Iterator[Source]:
    with zipfile.ZipFile(stream) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        expanded = sum(member.file_size for member in members)
        budget.require(expanded)
        if "[Content_Types].xml" in archive.namelist():  # A workbook is one file.
            limits.check_file_size(expanded)
            stream.seek(0)
            yield Source(name, _read_all(stream), collected)
            return
        for member in sorted(members, key=lambda member: member.filename.split("/")):
            # Windows in Japan stores Shift-JIS names, which zipfile reads as code page 437.
            encoding = "utf-8" if member.flag_bits & _UTF8_NAME_FLAG else "cp437"
            inner_name = f"{name}/{decode_name(member.orig_filename.encode(encoding))}"
            if member.flag_bits & _ENCRYPTED_FLAG:
                yield Source(inner_name, b"", True, "protected by a password; unpack it first")
                continue
            try:
                opened = archive.open(member)
            except _DAMAGE as error:
                yield Source(inner_name, b"", True, f"cannot be unpacked ({error})")
                continue
            with opened:
                inner = io.BufferedReader(_Metered(opened, budget))
                yield from _unpack(inner_name, inner, True, budget, depth)

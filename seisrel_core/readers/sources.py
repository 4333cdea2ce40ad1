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
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.text import decode_name

PathLike = str | os.PathLike[str]

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_START = b"\x1f\x8b"
_UTF8_NAME_FLAG = 0x800
_ENCRYPTED_FLAG = 0x1
_TAR_MARK, _TAR_MARK_PLACE = b"ustar", slice(257, 262)
_CHUNK = 1 << 16
_SMALL_FILE_BYTES = 2_000_000  # A worker takes a smaller file whole, even if it is an archive.
_PRIVATE_TO_A_PROCESS = ("/dev/", "/proc/")  # A worker's /dev/stdin is not its parent's.
_DAMAGE = (
    EOFError,
    NotImplementedError,
    UnicodeError,
    gzip.BadGzipFile,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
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

    @property
    def size(self) -> int:
        return len(self.content)

    def read(self) -> Iterable["Source"]:
        return [self]


@dataclass(frozen=True)
class UnreadFile:
    """A file on this machine, for a worker to read. An archive gives several sources."""

    path: str
    size: int
    collected: bool

    def read(self) -> Iterable[Source]:
        return read_entries(_open(Path(self.path), self.collected, leave_unread=lambda: False))


@dataclass(frozen=True)
class UnreadMember:
    """A plain file in a zip, or at an offset in an uncompressed tar, for a worker to read."""

    name: str
    size: int
    archive: str
    modified_ns: int  # of the archive, when it was listed
    place: zipfile.ZipInfo | int

    def read(self) -> Iterable[Source]:
        try:
            return [Source(self.name, self._content(), collected=True)]
        except (OSError, ValueError, *_DAMAGE) as error:
            return [Source(self.name, collected=True, problem=_problem(error))]

    def _content(self) -> bytes:
        archive = Path(self.archive)
        if archive.stat().st_mtime_ns != self.modified_ns:
            raise ValueError("its archive changed while it was being read")
        if isinstance(self.place, zipfile.ZipInfo):
            with _kept_open(archive).open(self.place) as member:
                return _read_all(member)
        limits.check_file_size(self.size)
        with archive.open("rb") as stream:
            stream.seek(self.place)
            return stream.read(self.size)


Entry = Source | UnreadFile | UnreadMember


class SourceWalk:
    """The files of `iter_sources`, in its order. Each entry's `read` gives its sources.

    Once `leave_unread` is set, an entry only says where a file lies, so that worker processes can
    read their own. What is inside a large compressed tar or a nested archive is still read here.
    """

    def __init__(self, paths: Iterable[PathLike], ignore: Iterable[Path] = ()) -> None:
        self._paths, self._ignore = paths, ignore
        self.leave_unread = False

    def __iter__(self) -> Iterator[Entry]:
        ignored = {path.resolve() for path in self._ignore}
        names = {path.name for path in ignored}
        for given in expand_wildcards(self._paths):
            is_private = str(given).startswith(_PRIVATE_TO_A_PROCESS)
            leave_unread = (lambda: False) if is_private else (lambda: self.leave_unread)
            for path, collected in _walk(given, False, ()):
                may_be_ignored = path.name in names or (names and os.path.islink(path))  # noqa: PTH114
                if not (may_be_ignored and Path(os.path.realpath(path)) in ignored):
                    yield from _open(path, collected, leave_unread)


def iter_sources(paths: Iterable[PathLike], ignore: Iterable[Path] = ()) -> Iterator[Source]:
    """Folders and zips come in name order, tars as stored. Files in `ignore` are passed over."""
    return read_entries(SourceWalk(paths, ignore))


def read_entries(entries: Iterable[Entry]) -> Iterator[Source]:
    for entry in entries:
        yield from entry.read()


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
        if is_file:
            yield path / name, True
        else:
            yield from _walk(path / name, True, above)


def _entries(folder: Path) -> list[tuple[str, bool]]:
    """Names in order, and whether each is a plain file, which the listing itself tells."""
    with os.scandir(folder) as entries:
        return sorted((entry.name, entry.is_file(follow_symlinks=False)) for entry in entries)


def _open(path: Path, collected: bool, leave_unread: Callable[[], bool]) -> Iterator[Entry]:
    try:
        status = path.stat()
        is_regular = stat.S_ISREG(status.st_mode)
        if stat.S_ISDIR(status.st_mode):
            yield Source(_name(path), b"", collected, "a hidden, unreadable or looping folder")
        elif collected and not is_regular:
            yield Source(_name(path), b"", collected, "not a regular file")
        elif is_regular and leave_unread() and _suits_one_worker(path, status.st_size):
            yield UnreadFile(str(path), status.st_size, collected)
        else:
            with path.open("rb") as stream:
                on_disk = _OnDisk(str(path), status, leave_unread) if is_regular else None
                budget = _Budget(status.st_size)
                yield from _unpack(_name(path), stream, collected, budget, 0, on_disk)
    except (_OverBudget, OSError) as error:
        yield Source(_name(path), b"", collected, _problem(error))


def _name(path: Path) -> str:
    return decode_name(os.fsencode(path))


def _problem(error: Exception) -> str:
    if isinstance(error, _DAMAGE):
        return f"a truncated or damaged archive ({error})"
    if isinstance(error, OSError):
        return (error.strerror or str(error)).lower()
    return str(error)


def _suits_one_worker(path: Path, size: int) -> bool:
    """A large archive is shared out by its members."""
    if size <= _SMALL_FILE_BYTES:
        return True
    with path.open("rb") as stream:
        return not _is_packed(stream.read(tarfile.BLOCKSIZE))


def _is_packed(start: bytes) -> bool:
    return start[_TAR_MARK_PLACE] == _TAR_MARK or start.startswith((_GZIP_START, *_ZIP_STARTS))


@lru_cache(maxsize=1)
def _kept_open(archive: Path) -> zipfile.ZipFile:
    """A worker reads a zip's directory once, not once for each member."""
    return zipfile.ZipFile(archive)


@dataclass(frozen=True)
class _OnDisk:
    """An archive that is a file of its own, so that another process can find its members."""

    path: str
    status: os.stat_result
    leave_unread: Callable[[], bool]

    def member(self, name: str, size: int, place: zipfile.ZipInfo | int) -> UnreadMember:
        return UnreadMember(name, size, self.path, self.status.st_mtime_ns, place)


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
    name: str,
    stream: "io.BufferedReader[Any]",
    collected: bool,
    budget: _Budget,
    depth: int,
    on_disk: _OnDisk | None = None,
) -> Iterator[Entry]:
    try:
        start = stream.peek(tarfile.BLOCKSIZE)
        if not _is_packed(start):
            yield Source(name, _read_all(stream), collected)
        elif depth >= limits.ARCHIVE_DEPTH:
            raise ValueError(f"packed more than {limits.ARCHIVE_DEPTH} times over")
        elif start[_TAR_MARK_PLACE] == _TAR_MARK:
            yield from _tar_members(name, stream, budget, depth + 1, on_disk)
        elif start.startswith(_GZIP_START):
            inner = io.BufferedReader(_Metered(gzip.GzipFile(fileobj=stream), budget))
            yield from _unpack(name, inner, collected, budget, depth + 1)
        else:
            whole = stream if stream.seekable() else io.BytesIO(_read_all(stream))
            yield from _zip_members(name, whole, collected, budget, depth + 1, on_disk)
    except (ValueError, *_DAMAGE) as error:
        yield Source(name, b"", collected, _problem(error))


def _read_all(stream: IO[bytes]) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(4 * _CHUNK):
        size += len(piece)
        limits.check_file_size(size)
        pieces.append(piece)
    return b"".join(pieces)


def _tar_members(
    name: str, stream: IO[bytes], budget: _Budget, depth: int, on_disk: _OnDisk | None
) -> Iterator[Entry]:
    """On disk, the headers can be read without the content that lies between them."""
    meter = _Metered(stream)
    archive: Any
    with (
        tarfile.open(fileobj=stream, mode="r:", encoding="utf-8")
        if on_disk
        else tarfile.open(fileobj=meter, mode="r|", encoding="utf-8")
    ) as archive:
        while member := archive.next():
            archive.members.clear()  # tarfile would remember every member.
            budget.require(member.size)
            stored = member.name.removeprefix("./").encode("utf-8", "surrogateescape")
            inner_name = f"{name}/{decode_name(stored)}"
            if member.isdir():
                continue
            if not member.isfile() or member.issparse():
                yield Source(inner_name, b"", True, "a link or special file, not followed")
            elif on_disk and on_disk.leave_unread() and _is_plain_in_tar(member, stream, on_disk):
                yield on_disk.member(inner_name, member.size, member.offset_data)
            else:
                inner = io.BufferedReader(_Metered(archive.extractfile(member)))
                yield from _unpack(inner_name, inner, True, budget, depth)
        # tarfile takes a cut or damaged header for the end; the true end is a run of zeros.
        if on_disk:
            meter.position = stream.seek(archive.offset)
        while meter.read(_CHUNK):
            pass
        if meter.content_end > archive.offset or meter.position <= archive.offset:
            raise tarfile.ReadError("it has no proper end")


def _is_plain_in_tar(member: tarfile.TarInfo, stream: IO[bytes], tar: _OnDisk) -> bool:
    """Whether it is whole, and no archive itself."""
    if member.offset_data + member.size > tar.status.st_size:
        return False
    stream.seek(member.offset_data)
    return not _is_packed(stream.read(min(member.size, tarfile.BLOCKSIZE)))


def _is_plain_in_zip(member: zipfile.ZipInfo, archive: zipfile.ZipFile) -> bool:
    """Whether it can be opened, and is no archive itself."""
    try:
        with archive.open(member) as opened:
            return not _is_packed(opened.read(tarfile.BLOCKSIZE))
    except _DAMAGE:
        return False


def _zip_members(
    name: str,
    stream: IO[bytes],
    collected: bool,
    budget: _Budget,
    depth: int,
    on_disk: _OnDisk | None,
) -> Iterator[Entry]:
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
            if on_disk and on_disk.leave_unread() and _is_plain_in_zip(member, archive):
                budget.spend(member.file_size)
                yield on_disk.member(inner_name, member.file_size, member)
                continue
            try:
                opened = archive.open(member)
            except _DAMAGE as error:
                yield Source(inner_name, b"", True, f"cannot be unpacked ({error})")
                continue
            with opened:
                inner = io.BufferedReader(_Metered(opened, budget))
                yield from _unpack(inner_name, inner, True, budget, depth)

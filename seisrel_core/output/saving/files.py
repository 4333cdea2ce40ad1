"""The one way to write files. What seisrel did not write is never destroyed.

New files are made in a hidden draft folder beside their destination. Once all are whole, every
old file is moved out, and only then is any new one moved in, so that no kill can leave two runs
mixed. The next run completes a move that was killed. An old file is deleted only if the ledger
shows it to be ours and unchanged; anything else in the way gets another name, with a warning.
"""

import errno
import io
import os
import secrets
import shutil
import signal
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO, Any

from seisrel_core.messages import Message
from seisrel_core.output.saving import ledger
from seisrel_core.output.saving.ledger import Product
from seisrel_core.output.saving.locks import Busy, locked

DRAFT_PREFIX = ".seisrel-draft-"
_READY, _PRIVATE = "ready.json", "private"
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_WAIT_SECONDS = 60


class KeptWarning(UserWarning):
    """A file was in the way of an output, and now has another name."""


class Draft:
    """Make the new files under `folder`, with the names that they are to have."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.subjects: dict[str, str] = {}
        self.unrecorded: dict[str, list[str]] = {}

    def about(self, product: str, subject: str) -> None:
        """Name a product's source. An earlier one from another source is kept, not replaced."""
        self.subjects[product] = ledger.short_digest(subject)

    def succeeds(self, product: str, names: Iterable[str]) -> None:
        """Name the files of an earlier product that has no ledger, so that they stay together."""
        self.unrecorded[product] = list(names)


def check_folder(folder: Path) -> None:
    """Refuse, before any work, a folder that cannot be written."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise ValueError(f"{nearest} is a file, so nothing can be saved in {folder}")
    try:
        with scratch_file(nearest):
            pass
    except OSError as error:
        raise ValueError(f"cannot write to {nearest}: {error.strerror}") from None
    recover(folder)


@contextmanager
def scratch_file(folder: Path) -> Iterator[IO[bytes]]:
    """An empty file in a user's folder, which is gone once it is closed or its process is killed.

    On Windows, `tempfile` takes a folder that cannot be written for a name that is in use, and
    tries 2³¹ other names (cpython issue 66305). This tries one.
    """
    path = folder / f".seisrel-scratch-{secrets.token_hex(8)}"
    delete_on_close = getattr(os, "O_TEMPORARY", 0)  # Only Windows has it, or needs it.
    raw = _Scratch(
        path, "x+", opener=lambda _, flags: os.open(path, flags | delete_on_close, 0o600)
    )
    stream = io.BufferedRandom(raw)
    try:
        if not delete_on_close:
            path.unlink()
        yield stream
    finally:
        with suppress(OSError):  # What could not be written is no longer needed.
            stream.close()


class _Scratch(io.FileIO):
    """Says where it lies when a write fails."""

    def write(self, data: Any) -> int:
        with naming(f"a scratch file in {Path(self.name).parent}"):
            return super().write(data)


@contextmanager
def naming(target: object, advice: str = "") -> Iterator[None]:
    """The system's error for a full disk or a size limit names no file. This adds the name."""
    try:
        yield
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        text = f"cannot write to {target}: {error.strerror}"
        raise OSError(f"{text}; {advice}" if advice else text) from None


@contextmanager
def writing_folder(folder: Path, product: str, *, private: bool = False) -> Iterator[Draft]:
    """Replace the files of `product` in `folder` by the draft's, all together or not at all.

    Each subfolder of the draft is a product of its own. A product's old files that the draft
    lacks are removed. With `private`, the ledger is kept outside the folder.
    """
    check_folder(folder)
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    root = folder / f"{DRAFT_PREFIX}{secrets.token_hex(4)}"
    try:
        root.mkdir(parents=True)
        with locked(root / "lock"):
            draft = Draft(root / "new")
            draft.folder.mkdir()
            yield draft
            if any(draft.folder.iterdir()):
                _seal(draft, product, private)
                _move_in(root, folder)
    except Exception as error:
        cause = _lack_of_room(error)
        if cause is None:
            raise
        name = product if private else _last_written(root / "new", cause)
        raise _not_saved(folder, cause, name) from None
    finally:
        shutil.rmtree(root, ignore_errors=True)
        with suppress(OSError):
            for path in made:
                path.rmdir()


@contextmanager
def writing_file(path: Path) -> Iterator[Path]:
    """Where to write the new content of one file. If nothing is written, `path` stays as it is."""
    with writing_folder(path.parent, path.name, private=True) as draft:
        yield draft.folder / path.name


def create(path: Path, content: bytes) -> bool:
    """Write a file for the user to edit, unless the name is taken. Returns whether it did."""
    if os.path.lexists(path):
        return False
    with writing_file(path) as new:
        new.write_bytes(content)
    return True


def keep_aside(path: Path) -> None:
    """Free a name that a user's file has."""
    kept = path.rename(_free_name(path))
    warnings.warn(_kept(path, kept), KeptWarning, stacklevel=1)


def recover(folder: Path) -> None:
    """Complete what a killed run was moving into `folder`, and clear what it left unfinished."""
    for root in sorted(folder.glob(f"{DRAFT_PREFIX}*")):
        if root.is_symlink() or not (root / "new").is_dir():
            continue
        with suppress(Busy):
            with locked(root / "lock"):
                _move_in(root, folder)
            shutil.rmtree(root, ignore_errors=True)


def _seal(draft: Draft, product: str, private: bool) -> None:
    """Write down all that `_move_in` needs, so that another process can finish it."""
    root = draft.folder.parent
    products: dict[str, Product] = {}
    for path in sorted(filter(Path.is_file, draft.folder.rglob("*"))):
        name = path.relative_to(draft.folder)
        key = f"{name.parts[0]}/" if name.parent.parts else product
        products.setdefault(key, Product(subject=draft.subjects.get(key, "")))
        products[key].files[name.as_posix()] = ledger.digest(path)
    earlier = {key: Product(dict.fromkeys(names, "")) for key, names in draft.unrecorded.items()}
    ledger.write(root / "unrecorded.json", earlier)
    if private:
        (root / _PRIVATE).touch()
    ledger.write(root / _READY, products)  # Half of it reads as empty.


def _move_in(root: Path, folder: Path) -> None:
    if not (products := ledger.read(root / _READY)):
        return
    private = (root / _PRIVATE).exists()
    book = ledger.private_path(folder) if private else folder / ledger.NAME
    with locked(folder / ".seisrel-lock", _WAIT_SECONDS), _uninterrupted():
        recorded, done = ledger.read(book), []
        moves, notes = _moves(root, folder, products, recorded)
        try:
            ledger.write(root / "ledger.json", recorded | products)
            for source, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                done.append((source.rename(target), source))
            if not private:
                (root / "ledger.json").replace(book)
        except OSError as error:  # A table open in a spreadsheet, on Windows.
            for moved, home in reversed(done):
                moved.rename(home)
            name = Path(error.filename).name if error.filename else ledger.NAME
            raise _not_saved(folder, error, name) from None
        (root / _READY).unlink()
        if private:
            with suppress(OSError):  # Without a ledger, the next run keeps this file too.
                book.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(root / "ledger.json", book)
    for note in notes:
        warnings.warn(note, KeptWarning, stacklevel=1)


def _moves(
    root: Path, folder: Path, products: dict[str, Product], recorded: dict[str, Product]
) -> tuple[list[tuple[Path, Path]], list[Message]]:
    """Renames, out before in, and what to tell the user. Pages leave first and arrive last."""
    out, arriving, notes = {}, [], []
    unrecorded = ledger.read(root / "unrecorded.json")
    archives = (folder / f"earlier-{number}" for number in count(1))
    archive = next(path for path in archives if not os.path.lexists(path))
    discarded = root / f"old-{secrets.token_hex(4)}"
    for key, new in products.items():
        old = recorded.get(key) or unrecorded.get(key, Product(subject=new.subject))
        keep_whole = old.subject != new.subject or (key in unrecorded and key not in recorded)
        waiting = [name for name in new.files if (root / "new" / name).exists()]
        arriving += waiting
        for name in {*waiting, *(old.files.keys() - new.files.keys())}:
            path = folder / name
            if os.path.lexists(path.parent) and not path.parent.is_dir():
                path = path.parent
            if not os.path.lexists(path) or path in out:
                continue
            if keep_whole and name in old.files:
                out[path] = archive / name
                notes.append(_kept_together(folder, archive))
            elif old.holds(folder, name) or new.holds(folder, name):
                out[path] = discarded / name
            else:
                out[path] = _free_name(path)
                notes.append(_kept(path, out[path]))
    leaving = sorted(out, key=lambda path: (path.suffix != ".html", path))
    arriving.sort(key=lambda name: (name.endswith(".html"), -name.count("/"), name))
    moves = [(path, out[path]) for path in leaving]
    moves += [(root / "new" / name, folder / name) for name in arriving]
    return moves, sorted(set(notes))


def _free_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _kept(path: Path, now: Path) -> Message:
    return Message(
        "{path} was not written by seisrel, or was changed since; it is kept as {kept}",
        path=path,
        kept=now,
    )


def _kept_together(folder: Path, archive: Path) -> Message:
    return Message(
        "{folder} held other results; they are kept in {archive}", folder=folder, archive=archive
    )


def _lack_of_room(error: Exception) -> OSError | None:
    """The error as the system's, if it tells of a full disk or a size limit."""
    if isinstance(error, OSError):
        return error if error.errno in NO_ROOM else None
    # A workbook's sheets are first written by lxml, whose errors read "IO_ENOSPC" and the like.
    for number in NO_ROOM:
        if error.args == (f"IO_{errno.errorcode[number]}",):
            return OSError(number, f"{os.strerror(number)} in the temporary folder")
    return None


def _last_written(drafts: Path, error: OSError) -> str:
    """The file that found no room: the largest under a size limit, and otherwise the newest."""
    if error.filename:
        return Path(error.filename2 or error.filename).name
    found = {path: path.stat() for path in drafts.rglob("*") if path.is_file()}
    if not found:
        return ""
    if error.errno == errno.EFBIG:
        last = max(found, key=lambda path: found[path].st_size)
    else:
        last = max(found, key=lambda path: found[path].st_mtime_ns)
    return last.relative_to(drafts).as_posix()


def _not_saved(folder: Path, error: OSError, name: str) -> OSError:
    cause = error.strerror or str(error)
    if name:
        cause += f" ({name})"
    return type(error)(f"cannot save in {folder}: {cause}; nothing there was changed")


@contextmanager
def _uninterrupted() -> Iterator[None]:
    on_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if on_main else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def swap_in(fresh: Path, output: Path, product: str = "files") -> None:
    """Copy the files under `fresh` into `output`, as `writing_folder` does."""
    with writing_folder(output, product) as draft:
        copy_into(fresh, draft.folder)


def copy_into(source: Path, target: Path) -> None:
    """Unlike `shutil.copytree`, this stops at the first error and raises it as it is."""
    for path in filter(Path.is_file, source.rglob("*")):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)

"""The one way to write files. What seisrel did not write is never destroyed.

New files are made in a hidden draft folder beside their destination. Once all are whole, every
old file is moved out, and only then is any new one moved in, so that no kill can leave two runs
mixed. The next run completes a move that was killed. An old file is deleted only if the ledger
shows it to be ours and unchanged; anything else in the way gets another name, with a warning.
"""

import errno
import os
import secrets
import shutil
import signal
import tempfile
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from seisrel_core.output.saving import ledger
from seisrel_core.output.saving.ledger import Product
from seisrel_core.output.saving.locks import Busy, locked

DRAFT_PREFIX = ".seisrel-draft-"
_READY, _PRIVATE = "ready.json", "private"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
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
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise ValueError(f"cannot write to {nearest}: {error.strerror}") from None
    recover(folder)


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
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        raise _not_saved(folder, error) from None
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
    warnings.warn(_kept(path, path.rename(_free_name(path))), KeptWarning, stacklevel=1)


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
            raise _not_saved(folder, error) from None
        (root / _READY).unlink()
        if private:
            with suppress(OSError):  # Without a ledger, the next run keeps this file too.
                book.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(root / "ledger.json", book)
    for note in notes:
        warnings.warn(note, KeptWarning, stacklevel=1)


def _moves(
    root: Path, folder: Path, products: dict[str, Product], recorded: dict[str, Product]
) -> tuple[list[tuple[Path, Path]], list[str]]:
    """Renames, out before in, and what to tell the user. Pages leave first and arrive last."""
    out, arriving, notes = {}, [], []
    unrecorded = ledger.read(root / "unrecorded.json")
    archive = next(path for n in count(1) if not os.path.lexists(path := folder / f"earlier-{n}"))
    bin_ = root / f"old-{secrets.token_hex(4)}"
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
                notes.append(f"{folder} held other results; they are kept in {archive}")
            elif old.holds(folder, name) or new.holds(folder, name):
                out[path] = bin_ / name
            else:
                out[path] = _free_name(path)
                notes.append(_kept(path, out[path]))
    leaving = sorted(out.items(), key=lambda move: (move[0].suffix != ".html", move[0]))
    arriving.sort(key=lambda name: (name.endswith(".html"), -name.count("/"), name))
    return leaving + [(root / "new" / name, folder / name) for name in arriving], sorted({*notes})


def _free_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _kept(path: Path, now: Path) -> str:
    return f"{path} was not written by seisrel, or was changed since; it is kept as {now}"


def _not_saved(folder: Path, error: OSError) -> OSError:
    cause = error.strerror or str(error)
    if error.filename and error.errno not in _NO_ROOM:
        cause += f" ({Path(error.filename).name})"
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

"""Replace files in a folder all together, or not at all."""

import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def swap_in(fresh: Path, output: Path) -> None:
    """Each entry of `fresh` replaces its namesake in `output`.

    They are copied to that disk first, so that only renames touch the old ones.
    """
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".incoming-", dir=output) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        shutil.copytree(fresh, new, symlinks=True)
        old.mkdir()
        done: list[tuple[Path, Path]] = []
        with _uninterrupted():
            try:
                for name in sorted(path.name for path in new.iterdir()):
                    for source, target in (
                        (output / name, old / name),
                        (new / name, output / name),
                    ):
                        if source.exists():
                            done.append((source.rename(target), source))
            except OSError:  # A table open in a spreadsheet, on Windows.
                for moved, home in reversed(done):
                    moved.rename(home)
                raise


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

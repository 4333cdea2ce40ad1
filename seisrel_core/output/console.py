"""What the commands print."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from seisrel_core.messages import message_of
from seisrel_core.output.language import translate

_PACKAGE = Path(__file__).parents[1]
_FOR_DEVELOPERS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ResourceWarning)


def message(kind: str, text: str) -> str:
    return f"seisrel: {kind}: {text}"


def csv_stdout() -> TextIO:
    """Redirected CSV is UTF-8 in every locale, so that no file name can stop a run."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    return sys.stdout


@contextmanager
def warnings_as_messages() -> Iterator[None]:
    """Our warnings become plain lines. Other libraries' keep their form, less the deprecations."""
    with warnings.catch_warnings():
        standard = warnings.showwarning

        def show(text: Any, category: type[Warning], filename: str, *rest: Any) -> None:
            if issubclass(category, _FOR_DEVELOPERS):
                return
            is_plain = category is UserWarning and Path(filename).is_relative_to(_PACKAGE)
            if is_plain or category.__module__.startswith("seisrel_core."):
                print(message("warning", translate(message_of(text))), file=sys.stderr)
            else:
                standard(text, category, filename, *rest)

        warnings.filterwarnings("always", category=UserWarning, module="seisrel_core")
        warnings.showwarning = show  # type: ignore[assignment]
        yield

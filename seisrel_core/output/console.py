"""What the commands print."""

import io
import sys
from typing import TextIO


def message(kind: str, text: str) -> str:
    return f"seisrel: {kind}: {text}"


def csv_stdout() -> TextIO:
    """Redirected CSV is UTF-8 in every locale, so that no file name can stop a run."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    return sys.stdout

"""What a paper's notebook needs but does not teach, in a module of the paper's name."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from types import SimpleNamespace
from typing import Any


def check_parameters(paper: str, parameters: Mapping[str, Any]) -> None:
    """Run the paper's own `check_parameters`, if it has a module; that raises a ValueError."""
    if paper.isidentifier() and find_spec(name := f"{__name__}.{paper}"):
        import_module(name).check_parameters(SimpleNamespace(**parameters))

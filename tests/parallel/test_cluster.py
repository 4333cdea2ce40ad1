"""The check of the workers' software, against a stand-in client."""

import sys
from importlib.metadata import PackageNotFoundError, version
from types import SimpleNamespace

import pytest

from seisrel_core.parallel.cluster import _require_same_software

PYTHON = ".".join(map(str, sys.version_info))


@pytest.mark.parametrize(
    ("python", "seisrel", "cause"),
    [
        ("3.9.1.final.0", None, "need Python 3.1., but have 3.9"),
        (PYTHON, "0.0.1", "but have 0.0.1"),
        (PYTHON, PackageNotFoundError("seisrel"), "but have no seisrel"),
    ],
)
def test_other_software_is_refused_without_sending_code(python, seisrel, cause):
    def run(function, *_, **__):
        assert python == PYTHON and function is version  # Pickled by name, not as bytecode.
        return {"one": seisrel, "dying": OSError()}

    workers = {"one": {"host": {"python": python}}, "dying": {}}
    client = SimpleNamespace(get_versions=lambda check: {"workers": workers}, run=run)
    with pytest.raises(ValueError, match=cause):
        _require_same_software(client)

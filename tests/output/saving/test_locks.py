"""On a drive without locks, a run still keeps others out, and a killed one does not."""

import errno
import fcntl
import os
import socket
import subprocess

import pytest

from seisrel_core.output.saving.files import writing_file
from seisrel_core.output.saving.locks import Busy, locked, marker_path

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True, params=[errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def no_locks(request, monkeypatch):
    def flock(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", flock)


def test_a_second_holder_is_refused_until_the_first_is_done(tmp_path):
    lock = tmp_path / "lock"
    with locked(lock), pytest.raises(Busy, match="another run is writing"), locked(lock):
        pass
    with locked(lock):
        pass
    assert not list(tmp_path.iterdir())


def test_a_live_draft_is_not_cleared_away_as_a_killed_one(tmp_path):
    with writing_file(tmp_path / "a") as first:
        first.write_text("a")
        with writing_file(tmp_path / "b") as second:
            second.write_text("b")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "a", "b": "b"}


def test_a_dead_holder_is_replaced_only_if_it_was_on_this_machine(tmp_path):
    lock, ended = tmp_path / "lock", subprocess.Popen(["true"])
    ended.wait()
    marker_path(lock).write_text(f"{ended.pid} not-{socket.gethostname()}")
    with pytest.raises(Busy, match=r"If none is, delete \S+lock\.owner"), locked(lock):
        pass
    marker_path(lock).write_text(f"{ended.pid} {socket.gethostname()}")
    with locked(lock):
        assert marker_path(lock).read_text().startswith(f"{os.getpid()} ")

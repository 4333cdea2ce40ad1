import pytest

from seisrel_core import read_records


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "wave.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_records(path, **options)

    return read

import pytest


@pytest.fixture(autouse=True, scope="session")
def own_ledgers(tmp_path_factory):
    """Keep the tests' ledgers of single files out of the user's home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield

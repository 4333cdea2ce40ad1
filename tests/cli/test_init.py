from seisrel_core import locations
from seisrel_core.assessment.pier_file.reading import EXAMPLE, read_pier
from seisrel_core.cli.main import main


def test_init_never_overwrites(tmp_path):
    folder = tmp_path / "new" / "橋"
    assert main(["init", str(folder)]) == 0
    notebooks = {path.name for path in locations.NOTEBOOKS.glob("*.ipynb")}
    examples = {"pier.toml", "pier-1970s.toml", "piers.xlsx"}
    assert {path.name for path in folder.iterdir()} >= notebooks | examples
    assert read_pier(folder / "pier.toml") == read_pier(EXAMPLE)

    (folder / "pier.toml").write_text("mine")
    (folder / "your_pier.ipynb").unlink()
    assert main(["init", str(folder)]) == 0
    assert (folder / "pier.toml").read_text() == "mine"
    assert (folder / "your_pier.ipynb").exists()
    assert main(["init", str(folder / "pier.toml")]) == 1


def test_init_does_not_write_through_a_link(tmp_path):
    (tmp_path / "pier.toml").symlink_to(tmp_path / "elsewhere.toml")
    assert main(["init", str(tmp_path)]) == 0
    assert not (tmp_path / "elsewhere.toml").exists()
